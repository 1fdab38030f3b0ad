"""The solutions y of g(x, y) = 0 at a fixed x, each in a box that is proved to hold exactly one.

The proof is the interval Newton test: if g_y is regular all over the box Y around m, and m - g_y(Y)⁻¹·g(m) lies
inside Y, then Y holds exactly one solution, and that smaller box holds it too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Expr

from ..algebra.balls import Ball, BallMatrix, Balls, RealBall, around_zero, precision, working_precision
from ..algebra.bridges import Bridges
from ..algebra.local import Place
from ..algebra.tidy import cramer_numerators
from .formulas import Formulas
from .system import System

Vector = list[Ball]

_SPARE_BITS = 16
_MOST_POLISHING_STEPS = 30
_RUNAWAY = RealBall(2) ** 10_000
"""Newton's method is given up once it has grown a guess by this factor."""


@dataclass(frozen=True)
class Root:
    """The only solution in centre + spread. It lies in `enclosure`, which was found with so many `bits`."""

    centre: Vector
    spread: Vector
    enclosure: Vector
    bits: int


class Roots:
    """Newton's method and its proof for one system, at the precision in force."""

    def __init__(self, system: System, points: Sequence[Place] = ()) -> None:
        """`points` are further places at which to look for removable singularities."""
        self.system = system
        self.estimated: set[str] = set()
        self.bridges = Bridges(system.equations, system.coordinates, points)
        self.equations_and_slopes = Formulas(system, _equations_and_slopes, self.bridges, self.estimated)
        self.newton_steps = Formulas(system, _newton_steps, self.bridges, self.estimated)

    def balls(self, coordinates: Vector) -> Balls:
        """For any expression at this point."""
        return Balls(dict(zip(self.system.coordinates, coordinates, strict=True)), self.estimated, smooth=True)

    def found_from(self, xs: Vector, guess: Vector, most_steps: int) -> Root | None:
        """The solution that Newton's method reaches from a guess, if it can be proved."""
        ys, small = [y.mid() for y in guess], RealBall(2) ** (-2 * precision() // 3)
        far = _RUNAWAY * max(1, *(y.abs_upper() for y in ys))
        for _ in range(most_steps):
            steps = self.newton_steps.balls(xs + ys)
            if steps is None:
                return None
            ys = [_stepped(y, step, small) for y, step in zip(ys, steps, strict=True)]
            if any(y.abs_lower() > far for y in ys):
                return None
            if all(s.contains(0) or s.abs_upper() < small * y.abs_upper() for s, y in zip(steps, ys, strict=True)):
                return self._proved(xs, ys)
        return None

    def refined(self, xs: Vector, root: Root) -> Root | None:
        """The same root, enclosed as closely as the precision in force allows."""
        found = self.found_from(xs, root.enclosure, _MOST_POLISHING_STEPS)
        if found is None:
            return None
        offsets = [y - centre for y, centre in zip(found.enclosure, root.centre, strict=True)]
        is_same = all(map(Ball.contains, root.spread, offsets))
        return replace(root, enclosure=found.enclosure, bits=found.bits) if is_same else None

    def tightened(self, place: Sequence[Expr], root: Root) -> Root:
        """Like `refined`, at an exact place. The early steps, which gain few bits, are taken with few."""
        if precision() <= root.bits:
            return root
        xs, guess = [Balls(estimated=self.estimated)(x) for x in place], root.enclosure
        bits = 2 * root.bits
        while bits < precision():
            with working_precision(bits):
                if steps := self.newton_steps.balls(xs + [y.mid() for y in guess]):
                    guess = [(y.mid() - step).mid() for y, step in zip(guess, steps, strict=True)]
            bits *= 2
        return self.refined(xs, replace(root, enclosure=guess)) or root

    def _proved(self, xs: Vector, ys: Vector) -> Root | None:
        count = len(ys)
        at = self.equations_and_slopes.balls(xs + ys)
        steps = at and solved(at[count:], at[:count])
        if not at or not steps:
            return None
        real = are_real(ys + steps)
        rounding = RealBall(2) ** (_SPARE_BITS - precision())
        radii = [4 * (s.abs_upper() + y.abs_upper() * rounding) for s, y in zip(steps, ys, strict=True)]
        spread = [around_zero(radius, real) for radius in with_floor(radii)]
        over = self.equations_and_slopes.balls(xs + [y + e for y, e in zip(ys, spread, strict=True)])
        steps = over and solved(over[count:], at[:count])
        if not steps or not all(map(Ball.contains, spread, steps)):
            return None
        return Root(ys, spread, [y - step for y, step in zip(ys, steps, strict=True)], precision())


def _equations_and_slopes(system: System) -> list[Expr]:
    return [*system.equations, *(slope for row in system.jacobian for slope in row)]


def _newton_steps(system: System) -> list[Expr]:
    return [top / system.determinant for top in cramer_numerators(system.jacobian, system.equations)]


def _stepped(y: Ball, step: Ball, small: RealBall) -> Ball:
    """y - step, or 0 if next to nothing is left. A root at 0 would otherwise be approached for ever."""
    rest = (y - step).mid()
    return Ball(0) if rest.abs_upper() < small * step.abs_lower() else rest


def solved(matrix: Vector, right: Vector) -> Vector | None:
    """matrix⁻¹·right for a matrix given row by row, if every matrix in its balls is regular."""
    if len(right) == 1:
        solution = [right[0] / matrix[0]]
    else:
        solution = BallMatrix(len(right), len(right), matrix).solve(BallMatrix(len(right), 1, right), nonstop=True)
        solution = list(solution.entries())
    return solution if all(z.is_finite() for z in solution) else None


def are_real(balls: Vector) -> bool:
    return all(z.imag.is_zero() for z in balls)


def with_floor(radii: list[RealBall]) -> list[RealBall]:
    """Radii for a box, none of them zero: the rounding in one unknown may spill over into another."""
    largest = max(radius.abs_upper() for radius in radii)
    floor = largest * RealBall(2) ** (-precision() // 2) if largest > 0 else RealBall(2) ** (-4 * precision())
    return [radius if radius > 0 else floor for radius in radii]
