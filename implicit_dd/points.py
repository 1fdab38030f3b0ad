"""A point of a curve, in all the forms that the public functions take."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

import sympy as sp
from sympy import Expr, Symbol

from .algebra.holes import without_removable_points
from .algebra.intake import as_expression
from .algebra.local import value_at
from .algebra.walk import is_finite, substitute, symbols_in
from .arguments import by_variable
from .differences.nodes import Reader
from .errors import ImplicitDDError, PointError, ReadingWarning, warn
from .implicit.system import System, listed
from .reading.arguments import has_text, is_several, several, unbracketed

_DECIMAL = re.compile(r"\d\.|\.\d|\d[eE]-\d")
_CONSTANTS = {"e": sp.E, "i": sp.I, "I": sp.I}


def point_in(system: System, value: object, reader: Reader, *, numerical: bool = False) -> list[Expr]:
    """The x's and the y's of a point, from a sequence, a text or a dict. For an explicit y, a bare x will do."""
    names = system.coordinates
    items = _in_order(system, value)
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
    items = _in_order(system, value)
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
    items = _in_order(system, value)
    q = len(system.variables)
    ys = (items.split(",") if isinstance(items, str) else several(items, "the point"))[q:]
    if not any(_DECIMAL.search(y) if isinstance(y, str) else _is_decimal(y) for y in ys):
        return False
    return not any(u.is_infinite for u in point) and system.misses(point)


def _in_order(system: System, value: object) -> object:
    """A dict as the list of its coordinates."""
    return by_variable(value, system.coordinates, "the point") if isinstance(value, Mapping) else value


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
