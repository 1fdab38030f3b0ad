"""One step along a branch, with proof that it is the same branch throughout.

A step takes a Taylor polynomial p(t) of the branch and a box E, and applies the interval Newton test to all t in
the step at once: if g_y(x(t), p(t) + E)⁻¹·g(x(t), p(t)) lies inside E, then for each t the tube p(t) + E holds
exactly one solution, and g_y is regular there. The solution at the start lies in the tube too, so no step can land
on a neighbouring branch.
"""

from dataclasses import dataclass

from ..algebra.balls import Ball, RealBall, around_zero, precision
from ..algebra.tape import BallPolynomial
from .roots import Root, Roots, Vector, are_real, solved, with_floor

_OVERLAP = 1 + 2.0**-20
"""A tube reaches a little past both its ends, so that no rounding leaves a gap between two."""


@dataclass(frozen=True)
class Tube:
    """p(t) + E."""

    polynomials: list[BallPolynomial]
    spread: Vector

    def root_at(self, t: Ball) -> Root:
        centre = [p(t) for p in self.polynomials]
        return Root(centre, self.spread, [y + e for y, e in zip(centre, self.spread, strict=True)], precision())


class Expansion:
    """The branch near one of its points, along the line x + t·rates, to so many terms."""

    def __init__(self, roots: Roots, xs: Vector, rates: Vector, root: Root, terms: int) -> None:
        self.terms, self.bits = terms, precision()
        self._tape, self._root = roots.equations_and_slopes, root
        self._line = [[x, rate] for x, rate in zip(xs, rates, strict=True)]
        self._curve = _taylor_coefficients(roots, self._line, root, terms)
        self._polynomials = [BallPolynomial(p) for p in self._curve]
        self._at_start = self._tape.series(self._line + self._curve, terms)

    def tube(self, length: RealBall) -> Tube | None:
        """A proved tube for 0 ≤ t ≤ length, if one is found."""
        count, step = len(self._curve), _Step(length)
        line = [[x + step.whole * rate, rate] for x, rate in self._line]
        curve = [step.coefficients(p) for p in self._polynomials]
        along = step.ranges(self._at_start, self._tape.series(line + curve, self.terms + 1))
        drift = along and solved(along[count:], along[:count])
        if not along or not drift:
            return None
        spread = self._spread(drift, [p[0] for p in curve])

        def holds(over: Vector | None) -> bool:
            image = over and solved(over[count:], along[:count])
            return bool(image and all(map(Ball.contains, spread, image)))

        def widened(ys: list[Vector]) -> list[Vector]:
            return [[p[0] + e, *p[1:]] for p, e in zip(ys, spread, strict=True)]

        # Plain ball arithmetic is enough unless the terms of g_y cancel.
        is_proved = holds(self._tape.balls([u[0] for u in line + widened(curve)])) or holds(
            step.ranges(
                self._tape.series(self._line + widened(self._curve), self.terms),
                self._tape.series(line + widened(curve), self.terms + 1),
            )
        )
        return Tube(self._polynomials, spread) if is_proved else None

    def _spread(self, drift: Vector, ys: Vector) -> Vector:
        """E: room for the drift from p, for the root at the start, and for rounding at the end."""
        offsets = [y - p[0] for y, p in zip(self._root.enclosure, self._curve, strict=True)]
        rounding = RealBall(2) ** (-3 * self.bits // 4)
        radii = [
            2 * z.abs_upper() + 256 * offset.abs_upper() + rounding * y.abs_upper()
            for z, offset, y in zip(drift, offsets, ys, strict=True)
        ]
        real = are_real(drift + offsets + ys)
        return [around_zero(radius, real) for radius in with_floor(radii)]


class _Step:
    """The interval of t, and bounds over it. Polynomials are moved to its middle, where they give the closest."""

    def __init__(self, length: RealBall) -> None:
        half = length / 2
        self._from_middle = Ball(RealBall(0, half * _OVERLAP))
        self.whole = half + self._from_middle
        self._to_middle = BallPolynomial([half, 1])

    def coefficients(self, p: BallPolynomial) -> Vector:
        """The Taylor coefficients of p around any t."""
        return p(self._to_middle)(BallPolynomial([self._from_middle, 1])).coeffs() or [Ball(0)]

    def ranges(self, at_start: list[Vector] | None, anywhere: list[Vector] | None) -> Vector | None:
        """Bounds for some functions, from their Taylor coefficients at 0 and around any t."""
        if at_start is None or anywhere is None:
            return None
        bounds = []
        for first, over in zip(at_start, anywhere, strict=True):
            by_taylor = BallPolynomial(first)(self._to_middle)(self._from_middle)
            by_taylor += over[-1] * self.whole ** len(first)
            bounds.append(by_taylor if by_taylor.rad() < over[0].rad() else over[0])
        return bounds


def _taylor_coefficients(roots: Roots, line: list[Vector], root: Root, terms: int) -> list[Vector]:
    """Those of the y's, roughly, by Newton's method on series. Each round doubles the right ones."""
    curve, known = [[y.mid()] for y in root.enclosure], 1
    while known < terms:
        length = min(2 * known, terms)
        steps = roots.newton_steps.series(line + curve, length)
        if steps is None:
            break
        curve = [p + [-c.mid() for c in step[known:]] for p, step in zip(curve, steps, strict=True)]
        known = length
    return curve
