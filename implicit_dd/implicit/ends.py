"""Where a path along a branch ended, and what can be established about why."""

from functools import cached_property

import sympy as sp
from sympy import Expr

from ..algebra.balls import Ball, Balls, Obstacle, RealBall, around_zero, magnitude, precision, working_precision
from ..algebra.jets import as_jet
from ..algebra.scales import parts_and_slopes
from ..algebra.seams import Flaw
from ..algebra.walk import differentiate, subexpressions
from .roots import Roots, Vector, are_real
from .system import System, listed
from .turns import Turn

_NEAR, _FAR = 2.0**24, 2.0**56
"""The distances from the end, in lengths of the last step, between which the behaviour of a quantity is measured."""
_LEAST_POWER = 0.02
"""A quantity that goes as a smaller power of the distance counts as steady."""
_MOST_MULTIPLICITY = 32
"""Of the root at a turning point."""


class End:
    """The last stretch of a path. `trail` holds its points, x's and y's, and `step` is the length that failed."""

    def __init__(self, roots: Roots, trail: list[Vector], step: RealBall, start: Vector) -> None:
        self._roots, self._system, self._bits = roots, roots.system, precision()
        self._q, self._start, self._step = len(start), start, step
        self._last = trail[-1]
        self._near, self._far = (
            next((p for p in reversed(trail) if self._gap(p) > step * factor), trail[0]) for factor in (_NEAR, _FAR)
        )
        self._at_near, self._at_far = roots.balls(self._near), roots.balls(self._far)

    @property
    def place(self) -> str:
        """As in x = 1."""
        names = listed(self._system.variables)
        travelled = float(distance(self._start, self._last[: self._q]))
        return f"{names if self._q == 1 else f'({names})'} = {written(self._last[: self._q], travelled * 1e-15)}"

    def message(self, nodes: list[tuple[Expr, ...]]) -> str:
        """What happens to the branch, where, and which of the nodes on the path it keeps from being reached."""
        with working_precision(self._bits):
            places = [[Balls()(x) for x in node] for node in nodes]
            travelled, blur = distance(self._start, self._last[: self._q]), self._step * _NEAR
            node = next((p for p in places if distance(p, self._start) >= travelled - blur), places[-1])
            relation = "at" if distance(node, self._last[: self._q]) <= blur else "before"
            event, remark = self._event()
            if relation == "before" and not remark and self.place.endswith(f" {written(node)}"):
                remark = 'they differ in later digits, and a float is its exact binary value, unlike text such as "0.1"'
            return f"{event} {self.place}, {relation} the node {written(node)}" + (f": {remark}" if remark else "")

    def turn_at(self, node: tuple[Expr, ...]) -> Turn | None:
        """The value at a node, if the branch ends there with a vertical tangent."""
        system = self._system
        with working_precision(self._bits):
            if len(system.unknowns) > 1 or self._gap([*map(Balls(), node)]) > self._step * _NEAR:
                return None
            # At an m-fold root, the slope goes as the power 1/m - 1 of the distance.
            rise = 1 + min(self._power(slope) for _, slope in system.slopes[system.unknowns[0]])
            if not 1 / _MOST_MULTIPLICITY < rise < 1 - _LEAST_POWER:
                return None
            return Turn.found(self._roots, node, self._last, round(1 / rise))

    @cached_property
    def is_fold(self) -> bool:
        """Whether a real solution of g = g_y = 0 at which the curve simply turns back is proved to lie here."""
        system = self._system
        if len(system.coordinates) != 2 or not are_real(self._last):
            return False
        turning = System((system.equations[0], system.determinant), system.coordinates, ())
        if turning.determinant == 0:
            return False
        root = Roots(turning).found_from([], self._last, most_steps=20)
        return bool(root and are_real(root.enclosure) and self._gap(root.enclosure) < self._step * _NEAR)

    @cached_property
    def detail(self) -> int:
        """The most binary places between 1 and a part of the equations that stays as it is towards the end.

        A term that small, as in y² = x² + e⁻²⁰⁰, can turn what looks like an obstacle into a near miss.
        """
        if self._near is self._far:
            return 0
        steady = (part for part in parts_and_slopes(self._system.equations) if self._is_steady(part))
        return max((int(abs(magnitude(self._at_near(part)))) + 1 for part in steady), default=0)

    def _event(self) -> tuple[str, str]:
        """What happens at the end, and a remark."""
        system = self._system
        if self.is_fold:
            return "turns vertical at", ""
        growth = max(-self._power(y) for y in system.unknowns)
        if growth > _LEAST_POWER:
            is_pole = abs(growth - max(1, round(growth))) < _LEAST_POWER
            return "has a pole at" if is_pole else "grows without bound at", ""
        for obstacle in self._obstacles():
            kind = "a branch cut" if obstacle.flaw is Flaw.CUT else "a singularity"
            return f"meets {kind} of the equation at", f"{obstacle} there"
        if distance(self._near[self._q :], self._far[self._q :]) > 1:
            return "grows without bound at", ""
        if self._power(system.determinant) <= _LEAST_POWER:
            for call in filter(self._is_at_removable_point, subexpressions(*system.equations)):
                return "cannot be followed past", f"the formula for the derivative of {call} is 0/0 there"
            return "cannot be followed past", "no step can be proved there, although no obstacle was found"
        if len(system.unknowns) > 1:
            return "meets a singular Jacobian at", ""
        slopes = [differentiate(system.equations[0], x) for x in system.variables]
        if all(self._at_near(slope).contains(0) or self._power(slope) > _LEAST_POWER for slope in slopes):
            return "meets a singular point at", ""
        return "turns vertical at", ""

    def _obstacles(self) -> list[Obstacle]:
        """Those in a box round the end, as large as the last stretch."""
        box = [
            z + Ball(*(around_zero(2 * abs(gap), real=True).real for gap in ((z - w).real, (z - w).imag)))
            for z, w in zip(self._last, self._near, strict=True)
        ]
        if self._near is self._far:  # the path never left its start
            box = [z + around_zero(self._step * _NEAR, are_real([z])) for z in self._last]
        return self._roots.balls(box).obstacles_in(*self._system.equations)

    def _power(self, expr: Expr) -> float:
        """The power of the distance to the end that `expr` goes as; 0 if that cannot be measured."""
        near, far = self._at_near(expr), self._at_far(expr)
        if self._near is self._far or near.contains(0) or far.contains(0):
            return 0
        return float(abs(near / far).log() / (self._gap(self._near) / self._gap(self._far)).log())

    def _is_at_removable_point(self, expr: Expr) -> bool:
        jet = as_jet(expr)
        if not (jet and jet.row and jet.row.removable) or expr.is_number:
            return False
        return bool(self._at_near(jet.arguments[-1]).contains(0) or self._power(jet.arguments[-1]) > _LEAST_POWER)

    def _is_steady(self, expr: Expr) -> bool:
        is_evaluable = not expr.has(sp.Derivative) or expr.has(sp.zeta)
        return is_evaluable and not self._at_near(expr).contains(0) and abs(self._power(expr)) < _LEAST_POWER

    def _gap(self, point: Vector) -> RealBall:
        return distance(point[: self._q], self._last[: self._q])


def distance(a: Vector, b: Vector) -> RealBall:
    return max(abs(u.mid() - v.mid()).mid() for u, v in zip(a, b, strict=True))


def written(coordinates: Vector, noise: float = 0.0) -> str:
    """Numbers for a message. Parts below `noise` are left out."""

    def part(x: RealBall, size: RealBall) -> str:
        if x.contains(0) or abs(x.mid()) < size:
            return "0"
        is_double = abs(magnitude(x)) < 1000
        return f"{float(x.mid()):.12g}" if is_double else x.mid().str(12, radius=False)

    def number(z: Ball) -> str:
        real, imaginary = (part(x, max(RealBall(noise), abs(z).mid() * 1e-15)) for x in (z.real, z.imag))
        return real if imaginary == "0" else f"{real}{'' if imaginary[0] == '-' else '+'}{imaginary}i"

    text = ", ".join(map(number, coordinates))
    return text if len(coordinates) == 1 else f"({text})"
