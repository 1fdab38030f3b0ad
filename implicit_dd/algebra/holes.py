"""Removable singularities: where the formula is 0/0 or ∞ - ∞, and the function is analytic all the same."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..errors import LimitError
from .charts import Axis, NoExpansion, expand
from .forms import factor_as_expr
from .germs import TooShort
from .jets import as_jet
from .local import Place, obstacles_at, value_at
from .rings import Ring
from .walk import BROKEN, differentiate, is_finite, operands, rebuilt, subexpressions
from .zero import is_zero

_SPARE_TERMS = (2, 6, 16, 40)
"""The terms to add, in turn, for those that cancel."""
_WORK_TO_FACTOR = 10_000
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)


@dataclass(frozen=True)
class Hole:
    """The points at which a coordinate equals `place`, which may hold the other coordinates."""

    coordinate: Symbol
    place: Expr

    @property
    def distance(self) -> Expr:
        return self.coordinate - self.place

    def is_at(self, at: Place) -> bool:
        gap = value_at(self.distance, at)
        return is_finite(gap) and is_zero(gap)


def without_removable_points(f: Expr, at: Place, degree: int, rest: Expr = sp.S.Zero) -> Expr:
    """f with a Taylor polynomial of this degree for each part that has a removable singularity at the point.

    `rest` is the coefficient that the next power gets.
    """
    values: dict[Basic, Basic] = {}
    value_at(f, at, values)
    if BROKEN.isdisjoint(values.values()) and not any(has_no_slope(part, at) for part in values):
        return f
    parts = {hole: removable_parts(f, hole) for hole in candidates(f, at, [at]) if hole.is_at(at)}
    if None in parts.values():
        return f
    for hole in filter(parts.get, parts):
        whole = filled(f, hole, partial(taylor_polynomial, hole=hole, degree=degree, rest=rest))
        f = f if whole is None else whole
    return f


@lru_cache(maxsize=1024)
def removable_parts(f: Expr, hole: Hole) -> tuple[Expr, ...] | None:
    """The smallest parts of f that are singular in the hole only as formulas. None if f itself is singular."""
    parts = []

    def note(part: Expr) -> Expr | None:
        if (value := taylor_polynomial(part, hole, 0)) is not None:
            parts.append(part)
        return value

    return None if filled(f, hole, note) is None else tuple(parts)


def candidates(f: Expr, coordinates: Collection[Symbol], points: Iterable[Place]) -> list[Hole]:
    """Where f may have holes: at the points, at 0 and 1, and at the zeros of its linear parts and factors."""
    suspects = [part for part in subexpressions(f) if _may_be_singular(part) and part.has(*coordinates)]
    if not suspects:
        return []
    present = [v for v in coordinates if any(part.has(v) for part in suspects)]
    holes = [Hole(v, place) for at in points for v, place in at.items() if v in present]
    holes += [Hole(v, place) for v in present for place in (sp.S.Zero, sp.S.One)]
    sums = [part for part in subexpressions(f) if part.is_Add]
    sums += [factor for part in suspects if part.is_Pow for factor in _factors(part.base)]
    for u in sums:
        slopes = ((v, differentiate(u, v)) for v in reversed(present))
        if linear := next(((v, slope) for v, slope in slopes if slope != 0 and not slope.has(*coordinates)), None):
            v, slope = linear
            holes.append(Hole(v, -value_at(u, {v: sp.S.Zero}) / slope))
    return [hole for hole in dict.fromkeys(holes) if is_finite(hole.place)]


def taylor_coefficients(f: Expr, hole: Hole, degree: int) -> list[Expr] | None:
    """Those in the distance from the hole, up to `degree`. None if f is not analytic there."""
    with suppress(NoExpansion, TooShort):
        right, is_one_sided = _coefficients_on_side(f, hole, degree, 1)
        if right is None or not is_one_sided:
            return right
        left, _ = _coefficients_on_side(f, hole, degree, -1)
        return right if left and all(is_zero(a - b) for a, b in zip(left, right, strict=True)) else None
    return None


def multiplicity(f: Expr, hole: Hole, most: int) -> int:
    """How many times f vanishes in the hole. 0 also if that is more than `most`, or if f is not analytic there."""
    return next((k for k, c in enumerate(taylor_coefficients(f, hole, most) or []) if c != 0), 0)


def _coefficients_on_side(f: Expr, hole: Hole, degree: int, sign: int) -> tuple[list[Expr] | None, bool]:
    """With whether they rest on the side."""
    axis = Axis(hole.coordinate, hole.place, sign)
    for spare in _SPARE_TERMS:
        with suppress(TooShort):
            found = expand(f, [axis], degree * axis.root + spare, divided=True)
            (axis,), ((pole, _),) = found.axes, found.bottom.known
            terms = {sp.Rational(i - pole, axis.root): c for (i, _), c in found.top.known.items()}
            if found.on_a_cut or not all(k.is_Integer and k >= 0 for k in terms):
                return None, False
            if all(i - pole > degree * axis.root for i, _ in found.top.unknown):
                return [terms.get(k, sp.S.Zero) * sign**k for k in range(degree + 1)], bool(found.one_sided)
    raise TooShort


def taylor_polynomial(f: Expr, hole: Hole, degree: int, rest: Expr = sp.S.Zero) -> Expr | None:
    if (coefficients := taylor_coefficients(f, hole, degree)) is None:
        return None
    return sp.Add(*(c * hole.distance**k for k, c in enumerate([*coefficients, rest])))


def filled(f: Expr, hole: Hole, stand_in: Callable[[Expr], Expr | None]) -> Expr | None:
    """f with stand-ins for its smallest removable parts, or None if it is singular in the hole."""
    at = {hole.coordinate: hole.place}
    if not (f.has(hole.coordinate) and operands(f)) or isinstance(f, sp.Piecewise):
        return f
    if has_no_slope(f, at):
        return stand_in(f)
    children = {u: new for u in operands(f) if (new := filled(u, hole, stand_in)) is not None}
    if children.keys() == set(operands(f)):
        new = [children[u] for u in operands(f)]
        if f.is_Add or f.is_Mul or _is_regular(f, new, at):
            return rebuilt(f, new)
    if not (f.is_Add or f.is_Mul):
        return stand_in(f)
    outside = {u: new for u, new in children.items() if f.is_Add or not u.has(hole.coordinate)}
    inside = [u for u in f.args if u not in outside]
    found = stand_in(f.func(*inside)) if len(inside) > 1 else None
    return None if found is None else f.func(*outside.values(), found)


def _is_regular(f: Expr, new: list[Expr], at: Place) -> bool:
    """Whether a call or a power has a value at new operands, and is smooth in those that are mere stand-ins."""
    change = sp.Dummy()
    moved = rebuilt(f, [u if u == old else u + change for u, old in zip(new, operands(f), strict=True)])
    at = {**at, change: sp.S.Zero}
    return is_finite(value_at(moved, at)) and not (moved.has(change) and obstacles_at([moved], at, [change]))


def has_no_slope(part: Expr, at: Place) -> bool:
    """Whether this is a call at the point where the formula for its derivative is 0/0, as sinc's is at 0."""
    jet = as_jet(part)
    if not (jet and jet.row and jet.row.removable) or any(jet.orders):
        return False
    *others, u = jet.arguments
    return not any(other.has(*at) for other in others) and value_at(u, at) == 0


def _may_be_singular(part: Expr) -> bool:
    if part.is_Pow:
        return not (part.base.is_number or (part.exp.is_Rational and part.exp > 0))
    jet = as_jet(part)
    return bool(jet and jet.row and jet.function not in _ENTIRE)


def _factors(u: Expr) -> Iterator[Expr]:
    with suppress(LimitError, ZeroDivisionError):
        ring = Ring([u], _WORK_TO_FACTOR)
        _, factors = ring.factored(ring(u).numerator)
        yield from (factor_as_expr(ring, k) for k in factors)
