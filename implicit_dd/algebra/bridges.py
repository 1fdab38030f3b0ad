"""Formulas that enclose a function in and around a removable singularity, where its own formula is 0/0.

If N vanishes k times where d = 0, then N/d^k is a Taylor polynomial of n terms plus d^n/(k + n)! times a mean of
N^(k+n)(θd) over 0 ≤ θ ≤ 1. A bridge is that formula, with a slack symbol in place of the mean. With the ball [-1, 1]
for each slack symbol, it encloses the function and all its derivatives.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from math import factorial

import sympy as sp
from sympy import Expr, S, Symbol

from .balls import Ball, Balls, RealBall, around_zero
from .holes import Hole, candidates, filled, has_no_slope, multiplicity, removable_parts, taylor_coefficients
from .jets import as_jet
from .local import Place, value_at
from .singular_calls import at_singular_point
from .walk import differentiate, is_finite, operands, substitute, symbols_in

_REACH = 0.5
"""Further from a hole than this, the function's own formula serves."""
_MOST_MULTIPLICITY = 12


class Bridges:
    """Those of some expressions. A hole is examined only once a point comes near it."""

    def __init__(self, exprs: Sequence[Expr], coordinates: Sequence[Symbol], points: Iterable[Place] = ()) -> None:
        self._exprs, self._coordinates, self._points = tuple(exprs), tuple(coordinates), tuple(points)

    @cached_property
    def _candidates(self) -> list[Hole]:
        return list(dict.fromkeys(hole for f in self._exprs for hole in candidates(f, self._coordinates, self._points)))

    def holes_near(self, point: Sequence[Ball]) -> tuple[Hole, ...]:
        """The nearest one of each coordinate."""
        if not self._candidates:
            return ()
        balls = Balls(dict(zip(self._coordinates, point, strict=True)))
        gaps = {hole: gap for hole in self._candidates if (gap := balls(hole.distance).abs_lower()) < _REACH}
        nearest: dict[Symbol, Hole] = {}
        for hole in sorted(gaps, key=gaps.__getitem__):
            if hole.coordinate not in nearest and any(removable_parts(f, hole) for f in self._exprs):
                nearest[hole.coordinate] = hole
        return tuple(nearest[v] for v in self._coordinates if v in nearest)

    def across(self, holes: Sequence[Hole], terms: int) -> tuple[Expr, ...]:
        """The expressions, bridged where they can be. In a hole, so many Taylor coefficients are exact."""
        exprs = self._exprs
        for hole in holes:
            exprs = tuple(f if (bridge := _bridged(f, hole, terms)) is None else bridge for f in exprs)
        return exprs

    def slack(self, exprs: Sequence[Expr], point: Sequence[Ball]) -> dict[Symbol, Ball]:
        """The balls for the slack symbols of some bridges, for use at this point."""
        ball = around_zero(RealBall(1), real=all(z.imag.is_zero() for z in point))
        return dict.fromkeys(_slack_symbols(tuple(exprs), self._coordinates), ball)


@lru_cache(maxsize=256)
def _slack_symbols(exprs: tuple[Expr, ...], coordinates: tuple[Symbol, ...]) -> list[Symbol]:
    return sorted(symbols_in(*exprs) - set(coordinates), key=sp.default_sort_key)


@lru_cache(maxsize=256)
def _bridged(f: Expr, hole: Hole, terms: int) -> Expr | None:
    def bridge(part: Expr) -> Expr | None:
        if has_no_slope(part, {hole.coordinate: hole.place}):
            return _of_call(part, hole, terms)
        if part.is_Pow and part.exp.has(hole.coordinate):
            exponent = _bridged(part.exp * sp.log(part.base), hole, terms)
            return None if exponent is None else sp.exp(exponent, evaluate=False)
        return _of_quotient(part, hole, terms)

    return filled(f, hole, bridge) if removable_parts(f, hole) is not None else None


def _of_call(call: Expr, hole: Hole, terms: int) -> Expr | None:
    """For sinc and its kin. If their coefficients fall, a geometric series bounds the tail."""
    jet = as_jet(call)
    assert jet and jet.row and jet.row.removable
    *others, argument = jet.arguments
    length = terms + _MOST_MULTIPLICITY  # the call may be part of a numerator
    *head, first, second, third, fourth = (jet.row.removable(k, *others) for k in range(length + 4))
    sizes = [abs(Balls()(c)) for c in (first, second, third, fourth) if c.is_number and c.is_real]
    if len(sizes) < 4 or sizes[2] > sizes[0] or sizes[3] > sizes[1] or (u := _bridged(argument, hole, terms)) is None:
        return None
    tail = (abs(first) + abs(second)) * sp.Dummy() * u**length / (1 - sp.Dummy() * u)
    return sp.Add(*(c * u**k for k, c in enumerate(head)), tail)


def _of_quotient(part: Expr, hole: Hole, terms: int) -> Expr | None:
    top, bottom = _fraction(part, hole)
    if not (times := multiplicity(bottom, hole, _MOST_MULTIPLICITY)):
        return None
    above, below = (_divided(u, hole, times, terms) for u in (top, bottom))
    return None if above is None or below is None else above / below


def _divided(u: Expr, hole: Hole, times: int, terms: int) -> Expr | None:
    """u/d^times."""
    order = times + terms
    coefficients = taylor_coefficients(u, hole, order - 1)
    if coefficients is None or any(c != 0 for c in coefficients[:times]):
        return None
    if (derivative := _bridged(u, hole, order + 1)) is None:
        return None
    for _ in range(order):
        derivative = differentiate(derivative, hole.coordinate)
    between = hole.place + sp.Mul((1 + sp.Dummy()) / 2, hole.distance)
    remainder = substitute(derivative, {hole.coordinate: between}) / factorial(order)
    return sp.Add(*(c * hole.distance**k for k, c in enumerate([*coefficients[times:], remainder])))


def _fraction(u: Expr, hole: Hole) -> tuple[Expr, Expr]:
    """A numerator and a denominator, neither with a pole in the hole."""
    at = {hole.coordinate: hole.place}
    if is_finite(value_at(u, at)):
        return u, S.One
    if u.is_Pow and u.exp.is_Integer:
        top, bottom = _fraction(u.base, hole)
        return (top**u.exp, bottom**u.exp) if u.exp > 0 else (bottom**-u.exp, top**-u.exp)
    if u.is_Mul or u.is_Add:
        tops, bottoms = zip(*(_fraction(arg, hole) for arg in u.args), strict=True)
        bottom = sp.Mul(*bottoms)
        if u.is_Mul:
            return sp.Mul(*tops), bottom
        return sp.Add(*(top * sp.Mul(*bottoms[:k], *bottoms[k + 1 :]) for k, top in enumerate(tops))), bottom
    if as_jet(u) and is_finite(centre := value_at(operands(u)[-1], at)):
        other_form = at_singular_point(u, centre)
        if other_form is not None and other_form != u:
            return _fraction(other_form, hole)
    return u, S.One
