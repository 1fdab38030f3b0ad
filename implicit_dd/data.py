"""`table`: the divided differences of given data."""

from collections import defaultdict
from collections.abc import Sequence
from math import factorial

from sympy import Expr

from .algebra import definition
from .algebra.forms import shortest
from .algebra.intake import as_list, identified
from .algebra.walk import symbols_in
from .arguments import Reader
from .differences.grid import within
from .differences.weights import weighted_sum
from .errors import ImplicitDDError
from .guard import guarded
from .implicit.tables import DataTable
from .limits import BITS_PER_NODE, MAX_SIZE, checked_order, too_laborious, too_large
from .reading.arguments import several


@guarded
def table(nodes: object, values: object, *, x: object = "x", max_size: int = MAX_SIZE) -> DataTable:
    """The exact table of divided differences of the `values` at the `nodes`, which are numbers, symbols or text.

    At a node that repeats, the further values are f', f'' and so on. A float is the decimal that it shows.

    >>> data = table([0, 0, 1, 2], [2, 1, 3, 10])
    >>> data[0, 3], data.rows[1]
    (3/2, (1, 1, 7))
    >>> data.polynomial
    3*x**2*(x - 1)/2 + x + 2

    `table[i, j]` is [x_i…x_j]f, and `polynomial` is Newton's form of the interpolant, in the variable `x`.

    `ImplicitDDError` is raised unless there is one value for each node, and if the data hold `x` itself. More than
    1,001 nodes, or entries with more than `max_size` nodes in their trees, raise `LimitError`.
    """
    nodes, values = (own if isinstance(own, str) else as_list(own, "the data") for own in (nodes, values))
    given = [item for own in (nodes, values) for item in several(own, "the data") if isinstance(item, Expr)]
    reader = Reader(symbols_in(*given), ())
    variable = reader.symbol(x, "the variable")
    points, data = identified(_items(nodes, "the nodes", reader)), _items(values, "the values", reader)
    if len(points) != len(data):
        raise ImplicitDDError(f"there must be one value for each node, but there are {len(data)} for {len(points)}")
    if variable in symbols_in(*points, *data) or not variable.is_Symbol:
        raise ImplicitDDError(f"the data hold {variable}; give the polynomial another variable with x= (--x)")
    checked_order(len(points) - 1)
    taylor: dict[Expr, list[Expr]] = defaultdict(list)
    for node, value in zip(points, data, strict=True):
        taylor[node].append(value / factorial(len(taylor[node])))
    is_rational = all(item.is_Rational for item in (*points, *data))
    rows = (_in_fractions if is_rational else _in_symbols)(points, taylor, max_size)
    return DataTable(tuple(points), tuple(map(tuple, rows)), "f", variable)


def _items(items: object, what: str, reader: Reader) -> list[Expr]:
    listed = reader.expressions(items, what) if isinstance(items, str) else as_list(items, what)
    if not listed:
        raise ImplicitDDError(f"{what} must not be empty")
    return [reader.expression(item, f"each of {what}", decimal=True) for item in listed]


def _in_fractions(nodes: Sequence[Expr], taylor: dict[Expr, list[Expr]], max_size: int) -> list[list[Expr]]:
    rows, bits = [], 0
    for row in definition.table(nodes, lambda node, order: taylor[node][order]):
        rows.append(row)
        bits += sum(entry.p.bit_length() + entry.q.bit_length() for entry in row)
        if bits > BITS_PER_NODE * max_size // len(nodes).bit_length():
            raise too_laborious(f"the fractions in a table of {len(nodes)} nodes", f"{bits:,} bits")
    return rows


def _in_symbols(nodes: Sequence[Expr], taylor: dict[Expr, list[Expr]], max_size: int) -> list[list[Expr]]:
    """Each entry from the data at once, since fractions of fractions would double with each order."""
    refusal = too_large(f"the table of {len(nodes)} nodes", max_size)
    keep, count = within(max_size // len(nodes), refusal), len(nodes)
    if count**4 > 2 * max_size:
        raise refusal

    def entry(own: Sequence[Expr]) -> Expr:
        return keep(shortest(weighted_sum([own], lambda point, orders: taylor[point[0]][orders[0]])))

    values = [taylor[node][0] for node in nodes]
    return [values, *([entry(nodes[i : i + k + 1]) for i in range(count - k)] for k in range(1, count))]
