"""Orders, nodes and values, in all the forms that the public functions take. Stored pickles find `Reader` here."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Integral

import sympy as sp
from sympy import Expr, Symbol

from .algebra.holes import without_removable_points
from .algebra.intake import as_expression
from .algebra.local import value_at
from .algebra.taylor import box
from .algebra.walk import is_finite, substitute, symbols_in
from .differences.nodes import Reader
from .differences.tables import Point
from .errors import ImplicitDDError, PointError, ReadingWarning, warn
from .implicit.system import System, listed
from .limits import checked_order
from .reading.arguments import has_text, is_several, several, unbracketed

_DECIMAL = re.compile(r"\d\.|\.\d|\d[eE]-\d")
_CONSTANTS = {"e": sp.E, "i": sp.I, "I": sp.I}


def by_variable(value: object, variables: Sequence[Symbol], what: str) -> list[object | None]:
    """A dict by variable, or by its name, as a list. With one variable, the value itself will do."""
    if not isinstance(value, Mapping):
        if len(variables) == 1:
            return [value]
        example = ", ".join(f'"{x}": …' for x in variables)
        raise ImplicitDDError(f"with several variables, {what} must be a dict: {{{example}}}")
    by_name = {str(key): item for key, item in value.items()}
    if unknown := by_name.keys() - {x.name for x in variables}:
        raise ImplicitDDError(f"{what}: {min(unknown)} is not one of {', '.join(x.name for x in variables)}")
    return [by_name.get(x.name) for x in variables]


def order_or_nodes(value: object, reader: Reader) -> int | list[Expr]:
    """An order, or a list of nodes. Nothing at all is order 0."""
    if value is None:
        return 0
    if isinstance(value, Symbol):
        raise ImplicitDDError(
            f"the order must be a whole number here, not {value}; "
            "a symbol is for the closed form, the expansion or the recursion of one y in one x"
        )
    if is_several(value) or (isinstance(value, str) and not value.strip().lstrip("-").isdigit()):
        return reader.expressions(value, "the nodes")
    return checked_order(int(value) if isinstance(value, str | Integral) and not isinstance(value, bool) else value)


def point_in(system: System, value: object, reader: Reader, *, numerical: bool = False) -> list[Expr]:
    """The x's and the y's of a point, from a sequence, a text or a dict. For an explicit y, a bare x will do."""
    names = system.coordinates
    items = by_variable(value, names, "the point") if isinstance(value, Mapping) else value
    explicit = None if is_several(value) else system.explicit
    if explicit is not None and not isinstance(items, str):
        items = [items]
    point = (reader.numbers if numerical else reader.expressions)(items, "the point's coordinates")
    if len(point) == len(system.variables) and explicit is not None:
        at = dict(zip(system.variables, _with_constants(system, point, items), strict=True))
        if not is_finite(y := value_at(without_removable_points(explicit, at, 0), at)):
            raise PointError(
                f"{explicit} has no value at {listed(point)}; for a pole, use branches (series --branches)"
            )
        return [*at.values(), y]
    if len(point) != len(names):
        raise ImplicitDDError(f"a point has the {len(names)} coordinates ({listed(names)}), not {len(point)}")
    return _with_constants(system, point, items)


def place_in(system: System, value: object, reader: Reader) -> list[Expr]:
    """(x0, y0) or (x0,), where each may be infinite."""
    items = by_variable(value, system.coordinates, "the point") if isinstance(value, Mapping) else value
    given = reader.formulas(unbracketed(items).rstrip(", ")) if isinstance(items, str) else several(items, "the point")
    parts = [part for item in given if item is not None for part in reader.formulas(item)]
    if len(parts) not in (1, 2) or given[0] is None:
        x, y = system.coordinates
        raise ImplicitDDError(f"the point must be ({x}0, {y}0), or ({x}0,) for all branches over it, not {value!r}")
    point = [_infinity(part) or reader.expression(part, "each of the point's coordinates") for part in parts]
    if isinstance(x0 := given[0], float) and point[0].is_finite and point[0] != sp.Rational(repr(float(x0))):
        warn(f'the float {x0} is taken as its exact binary value; for the decimal, write "{x0}"', ReadingWarning)
    return _with_constants(system, point, items)


def is_rough(system: System, value: object, point: Sequence[Expr]) -> bool:
    """Whether a point is off the curve, and one of its y's was written as a decimal."""
    items = by_variable(value, system.coordinates, "the point") if isinstance(value, Mapping) else value
    q = len(system.variables)
    ys = (items.split(",") if isinstance(items, str) else several(items, "the point"))[q:]
    if not any(_DECIMAL.search(y) if isinstance(y, str) else _is_decimal(y) for y in ys):
        return False
    return not any(u.is_infinite for u in point) and system.misses(point)


def _is_decimal(value: object) -> bool:
    return isinstance(value, Decimal) or (value is not None and as_expression(value, "a coordinate").has(sp.Float))


def _infinity(value: object) -> Expr | None:
    number = as_expression(value, "each of the point's coordinates")
    return {sp.oo: sp.oo, sp.zoo: sp.oo, -sp.oo: -sp.oo}.get(number)


def _with_constants(system: System, point: list[Expr], written: object) -> list[Expr]:
    """In text, e is Euler's number and i the imaginary unit, unless the equation has such a symbol."""
    if symbols_in(*point) & set(system.coordinates):
        raise ImplicitDDError(f"the coordinates of a point must not hold {listed(system.coordinates)} themselves")
    taken = {symbol.name for symbol in system.parameters}
    constants = {Symbol(name): value for name, value in _CONSTANTS.items() if name not in taken}
    return [substitute(u, constants) for u in point] if has_text(written) else point


def step_of(spacing: object, reader: Reader, variables: Sequence[Symbol], nodes: object) -> Expr | None:
    """The h of x_k = x_0 + kh, if there is one."""
    if spacing is None:
        return None
    if len(variables) > 1:
        raise ImplicitDDError("spacing is for one variable")
    if not isinstance(nodes, Symbol) and not isinstance(order_or_nodes(nodes, reader), int):
        raise ImplicitDDError("spacing goes with an order, and not with a list of nodes")
    step = reader.expression(spacing, "the spacing", decimal=True)
    if {symbol.name for symbol in step.free_symbols} & {x.name for x in variables}:
        raise ImplicitDDError(f"the spacing must not hold the variable {variables[0]}")
    if step == 0 and isinstance(nodes, Symbol):
        raise ImplicitDDError("for any order the spacing must not be 0; leave it out, and make the nodes equal later")
    return step


def values_on_grid(
    values: object, unknowns: Sequence[Symbol], last: Point, reader: Reader
) -> dict[Symbol, dict[Point, Expr]]:
    """The y's at each grid point, from a dict by unknown, a dict by grid point, or nested lists.

    Without a dict by unknown, a system has a tuple (y, z, …) at each point.
    """
    if isinstance(values, Mapping) and all(isinstance(key, str | Symbol) for key in values):
        tables = by_variable(values, unknowns, "the values")
        return {y: values_on_grid(table, [y], last, reader)[y] for y, table in zip(unknowns, tables, strict=True)}
    shape = [n + 1 for n in last]
    mismatch = ImplicitDDError(
        f"the values do not match the nodes: there must be {' × '.join(map(str, shape))} of them"
        + (f", each a tuple ({', '.join(map(str, unknowns))})" if len(unknowns) > 1 else "")
    )
    if isinstance(values, Mapping):
        by_point = {key if isinstance(key, tuple) else (key,): item for key, item in values.items()}
        if by_point.keys() != set(box(last)):
            raise mismatch
        flat = [by_point[p] for p in box(last)]
    else:
        flat = [reader.expressions(values, "the values") if isinstance(values, str) else values]
        for size in shape:
            rows = [
                several(row.tolist() if isinstance(row, sp.MatrixBase) and len(shape) > 1 else row, "the values")
                for row in flat
            ]
            if any(len(row) != size for row in rows):
                raise mismatch
            flat = [item for row in rows for item in row]
    tuples = [several(item, "the values") for item in flat]
    if any(len(item) != len(unknowns) for item in tuples):
        raise mismatch
    return {
        y: {p: reader.expression(item[k], "a value") for p, item in zip(box(last), tuples, strict=True)}
        for k, y in enumerate(unknowns)
    }
