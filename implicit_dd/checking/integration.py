"""The value of an integral at a point, piece by piece: exactly for a polynomial, and otherwise by quadrature."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any

import sympy as sp

from ..algebra.balls import Ball
from ..algebra.exact import MOST_VARIABLES, Exact, Polynomial, definite_integral, indeterminate
from ..algebra.quadrature import certified_integral, double_exponential_integral, gauss_integral
from ..terms.arithmetic import INFINITY, ZERO, divide, scaled, subtract
from ..terms.derivatives import derivative
from ..terms.kinds import Call, Comparison, Integral, Slot, Term
from ..terms.passes import depends_on, found_in, parts_of, substitute
from .evaluation import Evaluation, Inadmissible, NotPolynomial, Value

End = Value | None
"""None is infinite."""


def switches_in(*terms: Term) -> Iterator[Term]:
    """What changes its sign where a term goes from one formula to another."""
    for part in parts_of(*terms):
        if isinstance(part, Comparison):
            yield subtract(part.left, part.right)
        elif isinstance(part, Call) and part.function in (sp.Abs, sp.sign, sp.Heaviside):
            yield part.arguments[0]
        elif isinstance(part, Call) and part.function in (sp.Max, sp.Min):
            yield from (subtract(a, b) for a, b in combinations(part.arguments, 2))


@lru_cache(maxsize=256)
def _survey(integral: Integral) -> tuple[frozenset[Term], list[Term] | None]:
    """The parts of the integrand that move with its variables, and its seams, unless one is not linear."""
    (slot,), body = integral.function.slots, integral.function.body
    moving: set[Term] = {slot, *(inner.function.slots[0] for inner in found_in(Integral, body))}
    inner_slots = moving - {slot}
    for part in parts_of(body):
        if not moving.isdisjoint(part.operands):
            moving.add(part)
    switches = [switch for switch in switches_in(body) if depends_on(switch, slot)]
    if any(
        depends_on(derivative(switch, slot), slot) or inner_slots & set(found_in(Slot, switch)) for switch in switches
    ):
        return frozenset(moving), None
    return frozenset(moving), [scaled(-1, divide(substitute(u, {slot: ZERO}), derivative(u, slot))) for u in switches]


def integrated(integral: Integral, outside: Evaluation) -> Value:
    sign, low, high = 1, integral.low, integral.high
    if low is INFINITY or high is scaled(-1, INFINITY):
        sign, low, high = -1, high, low
    ends: list[End] = [None if depends_on(end, INFINITY) else outside.of(end) for end in (low, high)]
    seams = [outside.of(seam) for seam in _survey(integral)[1] or ()]
    if seams and any(isinstance(value, Polynomial) for value in (*ends, *seams)):
        raise NotPolynomial
    if seams and all(end is not None for end in ends) and _real(ends[0]) > _real(ends[1]):
        sign, ends = -sign, ends[::-1]
    inside = [
        u
        for u in sorted(seams, key=_real)
        if (ends[0] is None or _real(u) > _real(ends[0])) and (ends[1] is None or _real(u) < _real(ends[1]))
    ]
    cuts = [ends[0], *inside, ends[1]]
    pieces = [
        (a, b) for a, b in pairwise(cuts) if not (seams and a is not None and b is not None and _real(a) == _real(b))
    ]
    return sign * sum((_Piece(integral, outside, a, b).value() for a, b in pieces), Exact())


def _real(value: Value) -> Value:
    return Ball(value).real.mid()


def _between(low: End, high: End) -> Value:
    if low is None:
        return Exact() if high is None else high - 1
    return low + 1 if high is None else (low + high) / 2


class _Piece:
    """The part of an integral between two seams."""

    def __init__(self, integral: Integral, outside: Evaluation, low: End, high: End) -> None:
        self.outside, self.low, self.high = outside, low, high
        (self.slot,), self.body = integral.function.slots, integral.function.body
        self.moving, seams = _survey(integral)
        self.probe = outside.probe
        if seams:
            self.probe = self._at(_between(low, high), outside.probe or outside)

    def _at(self, place: Value, outside: Evaluation, **settings: Any) -> Evaluation:
        return replace(outside, values={self.slot: place}, outside=outside, moving=self.moving, **settings)

    def value(self) -> Value:
        depth = self.outside.depth
        try:
            if depth >= MOST_VARIABLES or isinstance(self.low, Ball) or isinstance(self.high, Ball):
                raise NotPolynomial
            integrand = self._at(indeterminate(depth), self.outside, depth=depth + 1, probe=self.probe).of(self.body)
            if self.low is not None and self.high is not None:
                return definite_integral(integrand, depth, (self.low, self.high))
            if integrand == 0:
                return Exact()
            raise Inadmissible
        except NotPolynomial:
            if depth:
                raise
        return self._by_quadrature()

    def _by_quadrature(self) -> Ball:
        low, high = (None if end is None else Ball(end) for end in (self.low, self.high))

        def integrand(place: Ball) -> Ball:
            return Ball(self._at(place, self.outside, probe=self.probe).of(self.body))

        def analytic(place: Ball) -> Ball:
            try:
                return Ball(self._at(place, self.outside, probe=self.probe, must_be_smooth=True).of(self.body))
            except Inadmissible:
                return Ball("nan")

        is_nested = self.outside.outside is not None or bool(found_in(Integral, self.body))
        if low is not None and high is not None and not is_nested:
            integrand((low + high) / 2)  # to see whether it is real
            if (certain := certified_integral(analytic, low, high)) is not None:
                return certain
        self.outside.seen.is_estimated = True
        if low is not None and high is not None and is_nested:
            return gauss_integral(integrand, low, high)
        return double_exponential_integral(integrand, low, high)
