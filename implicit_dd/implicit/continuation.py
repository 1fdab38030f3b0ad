"""Following a branch along a straight segment, with proof that it is the same branch throughout.

Each step takes a Taylor polynomial p(t) of the branch and a box E, and applies Krawczyk's test to all t in
the step at once: if -C·g(x(t), p(t)) + (I - C·g_y(x(t), p(t) + E))·E lies inside E, then for each t the tube
p(t) + E holds exactly one solution, and g_y is regular there. The solution at the start lies in the tube too,
so no step can land on a neighbouring branch.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import comb

import sympy as sp
from sympy import Expr

from ..algebra.balls import Ball, BallMatrix, Balls, RealBall, around_zero, input_bits, magnitude, working_precision
from ..algebra.taylor import Index, Taylor
from ..errors import LimitError
from ..progress import report
from .system import System

Vector = list[Ball]

_MOST_STEPS = 20_000
_DEGREES = (3, 6, 12, 24, 48)


class Stalled(Exception):
    """No step, however short, can be proved. `trail` holds the last points reached, x's and y's."""

    def __init__(self, trail: list[Vector]) -> None:
        self.trail = trail


class Roots:
    """Newton's and Krawczyk's iterations for the y's at fixed x's, at the precision in force."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.estimated: set[str] = set()

    def balls(self, xs: Vector, ys: Vector) -> Balls:
        return Balls(dict(zip(self.system.coordinates, xs + ys, strict=True)), self.estimated, smooth=True)

    def preconditioner(self, at: Balls) -> BallMatrix | None:
        """About the inverse of g_y, exactly representable."""
        jacobian = [[at(slope).mid() for slope in row] for row in self.system.jacobian]
        if not all(at(slope).is_finite() for row in self.system.jacobian for slope in row):
            return None
        inverse = BallMatrix(jacobian).inv(nonstop=True)
        return inverse.mid() if all(z.is_finite() for z in inverse.entries()) else None

    def newton_step(self, xs: Vector, ys: Vector) -> Vector | None:
        at = self.balls(xs, ys)
        inverse = self.preconditioner(at)
        step = None if inverse is None else times(inverse, [at(g) for g in self.system.equations])
        return step if step and all(z.is_finite() for z in step) else None

    def krawczyk(self, xs: Vector, ys: Vector) -> Vector | None:
        """A box that holds every solution that the box `ys` holds. If it lies inside, there is exactly one."""
        middle = [y.mid() for y in ys]
        at, over = self.balls(xs, middle), self.balls(xs, ys)
        if (inverse := self.preconditioner(at)) is None or not all(over(g).is_finite() for g in self.system.equations):
            return None
        spread = times(
            defect(inverse, [[over(s) for s in row] for row in self.system.jacobian]),
            [y - m for y, m in zip(ys, middle, strict=True)],
        )
        step = times(inverse, [at(g) for g in self.system.equations])
        return [m - s + e for m, s, e in zip(middle, step, spread, strict=True)]

    def tightened(self, point: Sequence[Expr], ys: Vector, bits: int) -> Vector:
        """A box around one solution, shrunk as far as `bits` of precision allow."""
        floor = 64 + 2 * input_bits(*self.system.equations)
        precision, width = 0, _width(ys)
        while width > -float("inf"):
            scale = max(0.0, *map(magnitude, ys))
            precision = min(bits, max(precision, floor + int(2 * max(0.0, scale - width))))
            with working_precision(precision):
                smaller = self.krawczyk([Balls()(x) for x in point], ys)
            new_width = _width(smaller) if smaller else width
            if smaller and new_width < width:
                ys = smaller
            if precision == bits and (new_width >= width or new_width < max(-bits, *map(magnitude, ys)) - bits + 16):
                break
            precision, width = precision if new_width < width else 2 * precision, min(width, new_width)
        return ys


def times(matrix: BallMatrix, vector: Vector) -> Vector:
    return list((matrix * BallMatrix([[z] for z in vector])).entries())


def defect(inverse: BallMatrix, jacobian: list[Vector]) -> BallMatrix:
    """I - C·g_y."""
    size = range(len(jacobian))
    return BallMatrix([[int(i == j) for j in size] for i in size]) - inverse * BallMatrix(jacobian)


def _width(ys: Vector) -> float:
    return max(magnitude(y.rad()) if y.is_finite() else float("inf") for y in ys)


@dataclass
class _Tube:
    """p(t) + E."""

    polynomials: list[Vector]
    box: Vector

    def at(self, t: Ball) -> Vector:
        return [_shifted(p, t, 0) + e for p, e in zip(self.polynomials, self.box, strict=True)]


def _shifted(p: Vector, t: Ball, k: int) -> Ball:
    """The k-th Taylor coefficient of the polynomial p at t."""
    value = Ball(0)
    for j in reversed(range(k, len(p))):
        value = value * t + p[j] * comb(j, k)
    return value


def follow(
    roots: Roots, start: Sequence[Expr], ys: Vector, direction: Sequence[Expr], stops: Sequence[Expr]
) -> list[Vector]:
    """Boxes for the y's at start + t·direction, for each t in `stops`, which are positive and rise."""
    system = roots.system
    detail = input_bits(*system.equations)
    finest = 80 + 2 * max(detail, input_bits(*start, *stops))
    found: list[Vector] = []
    trail: list[Vector] = []
    with working_precision(finest):
        t, length = sp.S.Zero, magnitude(Balls()(stops[-1]))
    exponent, degree = int(length) + 1, 0
    exponents: list[int] = []
    for _ in range(_MOST_STEPS):
        point = [x + t * d for x, d in zip(start, direction, strict=True)]
        bits = 128 + 2 * detail + 3 * max(0, int(max(0.0, length)) - exponent)
        ys = roots.tightened(point, ys, bits)
        with working_precision(bits):
            number = Balls()
            xs, rates = [number(x) for x in point], [number(d) for d in direction]
            trail.append(xs + ys)
            report("path", min(1.0, float((number(t) / number(stops[-1])).real.mid())))
            prove = _prover(roots, xs, ys, rates, _DEGREES[degree])
            with working_precision(finest + bits):
                remaining = magnitude(Balls()(stops[len(found)] - t))
            least = max(-finest, min(0.0, remaining) - 80 - 2 * detail) + min(0.0, length)
            tried = exponent
            while not (tube := prove(RealBall(2) ** exponent)) and exponent > tried - 12:
                exponent -= 1
            if exponent < least:
                raise Stalled(trail)
            if not tube:
                continue
            step = sp.Integer(2) ** exponent
            while len(found) < len(stops) and number(stops[len(found)] - t - step).real <= 0:
                found.append(tube.at(number(stops[len(found)] - t)))
            if len(found) == len(stops):
                return found
            t, ys = t + step, tube.at(number(step))
        # Many short steps of one size mean a close neighbour, which a higher degree keeps better clear of.
        exponents.append(exponent)
        if len(exponents) > 16 and abs(exponents[-16] - exponent) < 3 and degree + 1 < len(_DEGREES):
            degree, exponents = degree + 1, []
        exponent += 1
    raise LimitError(f"following the branch takes more than the limit of {_MOST_STEPS:,} steps")


def _prover(roots: Roots, xs: Vector, ys: Vector, rates: Vector, degree: int) -> Callable[[RealBall], _Tube | None]:
    """The test of a step from this point, as a function of the step's length."""
    system = roots.system
    middle = [y.mid() for y in ys]
    here = roots.balls(xs, middle)
    inverse = roots.preconditioner(here)
    line: dict[sp.Symbol, dict[Index, Ball]] = {
        x: {(1,): rate} for x, rate in zip(system.variables, rates, strict=True)
    }
    branch = here.taylor(line, system.slopes)
    columns = [[branch(y, (k,)).mid() for y in system.unknowns] for k in range(degree)]
    polynomials = [list(p) for p in zip(*columns, strict=True)]
    if inverse is None or not all(c.is_finite() for p in polynomials for c in p):
        return lambda _: None

    def expansion(t: Ball, box: Vector) -> Taylor:
        """Around (x(t), p(t) + box), in the distance along the curve p."""
        at = roots.balls([x + t * r for x, r in zip(xs, rates, strict=True)], _Tube(polynomials, box).at(t))
        curve: dict[sp.Symbol, dict[Index, Ball]] = {
            y: {(k,): _shifted(p, t, k) for k in range(1, degree)}
            for y, p in zip(system.unknowns, polynomials, strict=True)
        }
        return at.taylor(line | curve)

    def enclosure(expr: Expr, t: Ball, near: Taylor, over: Taylor) -> Ball:
        """`expr` for all t in the step, by Taylor's theorem."""
        if not over(expr, (0,)).is_finite():
            return over(expr, (0,))
        return _shifted([*(near(expr, (k,)) for k in range(degree)), over(expr, (degree,))], t, 0)

    no_box = [Ball(0)] * len(ys)
    on_curve = expansion(Ball(0), no_box)

    def prove(length: RealBall) -> _Tube | None:
        t = Ball(RealBall(length / 2, length / 2))
        along = expansion(t, no_box)
        drift = times(inverse, [enclosure(g, t, on_curve, along) for g in system.equations])
        if not all(z.is_finite() for z in drift):
            return None
        radius = max(z.abs_upper() + y.rad() for z, y in zip(drift, ys, strict=True)) * 2
        real = all(z.imag.is_zero() for z in (*drift, *ys, *rates, *xs, *(c for p in polynomials for c in p)))
        box = [around_zero(radius, real)] * len(ys)
        near, over = expansion(Ball(0), box), expansion(t, box)
        if not all(over(g, (0,)).is_finite() for g in system.equations):
            return None
        shrink = defect(inverse, [[enclosure(s, t, near, over) for s in row] for row in system.jacobian])
        image = [e - z for e, z in zip(times(shrink, box), drift, strict=True)]
        contracts = all(sum(abs(z.real) + abs(z.imag) for z in row) < 0.45 for row in shrink.tolist())
        return (
            _Tube(polynomials, box)
            if contracts and all(e.contains(z) for e, z in zip(box, image, strict=True))
            else None
        )

    return prove
