"""Divided differences by their definition, in any arithmetic.

This is the textbook table. It divides by differences of nodes, so it serves where that is harmless (exact
numbers, or balls at a precision raised to match) and as the yardstick for identities.
"""

from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from typing import Any

Number = Any
Node = Hashable
Coefficient = Callable[[tuple[Any, ...], tuple[int, ...]], Number]
"""The Taylor coefficient of a function at a point, by the orders of the derivative."""


def _same(node: Any) -> Number:
    return node


def table(
    nodes: Sequence[Node], coefficient: Callable[[Any, int], Number], number: Callable[[Any], Number] = _same
) -> Iterator[list[Number]]:
    """Row k holds [x_i…x_(i+k)]f for each i. Nodes repeat where they are equal; `number` gives their values."""
    values = [number(node) for node in nodes]
    first: dict[Node, int] = {}
    names = [first.setdefault(node, k) for k, node in enumerate(nodes)]
    row = [coefficient(node, 0) for node in nodes]
    yield row
    for k in range(1, len(nodes)):
        above, row = row, []
        for i in range(len(nodes) - k):
            if names[i] != names[i + k]:
                row.append((above[i + 1] - above[i]) / (values[i + k] - values[i]))
            elif names[i : i + k].count(names[i]) == k:
                row.append(coefficient(nodes[i], k))
            else:
                row.append(_last_entry(nodes[i : i + k + 1], coefficient, number))
        yield row


def by_definition(
    axes: Sequence[Sequence[Node]], coefficient: Coefficient, number: Callable[[Any], Number] = _same
) -> Number:
    """The divided difference on a grid, one variable after the other.

    >>> from fractions import Fraction
    >>> by_definition([[1, 2, 4]], lambda point, orders: Fraction(1, point[0]))
    Fraction(1, 8)
    """

    def along(point: tuple[Node, ...], orders: tuple[int, ...]) -> Number:
        if len(point) == len(axes):
            return coefficient(point, orders)
        inner = cache(lambda node, order: along((*point, node), (*orders, order)))
        return _last_entry(axes[len(point)], inner, number)

    return along((), ())


def _last_entry(
    nodes: Sequence[Node], coefficient: Callable[[Any, int], Number], number: Callable[[Any], Number]
) -> Number:
    """That of the table with equal nodes side by side. No more than two rows are held at a time."""
    (row,) = deque(table(list(Counter(nodes).elements()), coefficient, number), maxlen=1)
    return row[0]
