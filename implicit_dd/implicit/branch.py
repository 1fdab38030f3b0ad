"""One branch of the curve, and certified divided differences on it."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from random import Random

import sympy as sp
from sympy import Expr

from ..algebra.balls import Ball, Balls, RealBall, around_zero, input_bits, magnitude, precision, working_precision
from ..algebra.definition import Coefficient, by_definition, table
from ..algebra.digits import Enclosure, cancellation, certain
from ..algebra.intake import identified
from ..algebra.taylor import Index, Taylor, unit_moves
from ..algebra.walk import differentiate
from ..algebra.zero import is_zero
from ..errors import ImplicitDDError, PointError
from ..limits import checked_order
from ..progress import tracked
from .continuation import Roots, Stalled, Vector, follow
from .system import System, listed

Place = tuple[Expr, ...]
"""A value for each x."""


class Branch:
    """The solution through a point, continued from there along a straight segment to wherever it is asked for."""

    def __init__(self, system: System, through: Sequence[Expr], rough: bool = False) -> None:
        """With `rough`, any real solution that Newton's method reaches from the y's of `through` will do."""
        if system.parameters:
            raise ImplicitDDError(
                f"no value for the parameter {listed(system.parameters)}; "
                f"give it with parameters= (--set {system.parameters[0]}=…)"
            )
        self._system, self._roots = system, Roots(system)
        q = len(system.variables)
        self._start: Place = tuple(through[:q])
        self._boxes = {self._start: self._any_root(through[q:]) if rough else self._root_near(through[q:])}
        self._name = _point([*map(Balls(), self._start), *self._boxes[self._start]])

    @classmethod
    def anywhere(cls, system: System, start: Place, random: Random) -> "Branch":
        """Some real branch above `start`."""
        for size in (1, 4, 1, 20):
            with suppress(PointError):
                guess = [sp.Rational(random.randint(-100, 100) * size, 67) for _ in system.unknowns]
                return cls(system, [*start, *guess], rough=True)
        raise PointError("no real solution was found")

    def divided_difference(self, axes: Sequence[Sequence[Expr]], of: Expr, bits: int) -> Enclosure:
        """The divided difference of f(x, y) on the grid of these nodes."""
        axes = [identified(nodes) for nodes in axes]
        return self._certain(axes, of, bits, lambda c, number: [by_definition(axes, c, number)])[0]

    def table(self, nodes: Sequence[Expr], of: Expr, bits: int, first_only: bool = False) -> list[list[Enclosure]]:
        """Row k holds [x_i…x_(i+k)]f for each i, or for i = 0 alone."""
        nodes = identified(nodes)
        widths = [1 if first_only else len(nodes) - k for k in range(len(nodes))]

        def entries(coefficient: Coefficient, number: Balls) -> list[Ball]:
            rows = table(nodes, lambda node, order: coefficient((node,), (order,)), number)
            return [entry for row, width in zip(rows, widths, strict=True) for entry in row[:width]]

        found = iter(self._certain([nodes], of, bits, entries))
        return [[next(found) for _ in range(width)] for width in widths]

    def values(self, place: Place) -> Vector:
        """The y's at a place, as closely as the precision in force allows."""
        self.reach([place])
        self._boxes[place] = self._roots.tightened(place, self._boxes[place], precision())
        return self._boxes[place]

    def _certain(
        self, axes: Sequence[Sequence[Expr]], of: Expr, bits: int, entries: Callable[[Coefficient, Balls], list[Ball]]
    ) -> list[Enclosure]:
        checked_order(sum(len(nodes) - 1 for nodes in axes))
        system, places = self._system, list(product(*map(dict.fromkeys, axes)))
        self.reach(places)
        moves = unit_moves(system.variables, [Ball(1)] * len(axes))

        def compute() -> list[Ball]:
            number = Balls(estimated=self._roots.estimated)
            values = {place: [*map(number, place), *self.values(place)] for place in tracked(places, "nodes")}

            @cache
            def expansion(place: Place, smooth: bool) -> Taylor:
                at = Balls(dict(zip(system.coordinates, values[place], strict=True)), self._roots.estimated, smooth)
                return at.taylor(moves, system.slopes)

            def coefficient(place: Place, orders: Index) -> Ball:
                taylor = expansion(place, any(orders))
                value = taylor(of, (0,) * len(orders))
                return taylor(of, orders) if value.is_finite() else value

            return entries(coefficient, number)

        detail = input_bits(of, *system.equations, *(node for nodes in axes for node in nodes))
        return certain(compute, bits, lost=cancellation(axes), detail=detail, estimated=self._roots.estimated)

    def reach(self, places: Iterable[Place]) -> None:
        """Follow each ray from the start once, past all the places on it."""
        rays: dict[Place, dict[Expr, list[Place]]] = {}
        for place in (place for place in places if place not in self._boxes):
            offsets = [x - x0 for x, x0 in zip(place, self._start, strict=True)]
            leading = next((offset for offset in offsets if not is_zero(offset)), None)
            if leading is None:
                self._boxes[place] = self._boxes[self._start]
                continue
            with working_precision(4200 + 8 * input_bits(leading)):
                z = Balls()(leading)
                distance = abs(leading) if not z.imag.is_zero() else leading if z.real > 0 else -leading
            direction = tuple(
                sp.S.NegativeOne if offset == -distance else sp.expand(offset / distance) for offset in offsets
            )
            rays.setdefault(direction, {}).setdefault(distance, []).append(place)
        for direction, ray in rays.items():
            with working_precision(128 + 4 * input_bits(*ray)):
                stops = sorted(ray, key=lambda distance: Balls()(distance).real.mid())
            try:
                boxes = follow(self._roots, self._start, self._boxes[self._start], direction, stops)
            except Stalled as stall:
                raise self._obstacle(stall.trail, [ray[stop][0] for stop in stops]) from None
            for stop, box in zip(stops, boxes, strict=True):
                self._boxes.update(dict.fromkeys(ray[stop], box))

    def _obstacle(self, trail: list[Vector], places: list[Place]) -> PointError:
        """Name what stopped the path, from how the branch behaved on the last stretch."""
        system, q = self._system, len(self._start)
        with working_precision(256 + 2 * input_bits(*system.equations)):
            start, end = trail[0], trail[-1]
            travelled = _distance(start[:q], end[:q])
            earlier = next((p for p in reversed(trail) if _distance(p[:q], end[:q]) > travelled * 2.0**-50), start)
            before, after = (self._roots.balls(p[:q], p[q:]) for p in (earlier, end))

            def fades(expr: Expr) -> bool:
                return bool(abs(after(expr)).mid() * 16 <= abs(before(expr)).mid())

            if _distance(earlier[q:], end[q:]) > 1e-2 * (1 + max(abs(y).mid() for y in earlier[q:])):
                event = "has a pole"
            elif not fades(system.determinant):
                event = "meets a singularity or a branch cut of the equation"
            elif len(system.unknowns) > 1:
                event = "meets a singular Jacobian"
            elif all(fades(differentiate(system.equations[0], x)) for x in system.variables):
                event = "meets a singular point"
            else:
                event = "turns vertical"
            ahead = (p for p in places if _distance([*map(Balls(), p)], start[:q]) >= travelled * (1 - 2.0**-40))
            node = [*map(Balls(), next(ahead, places[-1]))]
            relation = "at" if _distance(node, end[:q]) <= travelled * 2.0**-50 else "before"
            names = listed(system.variables) if q == 1 else f"({listed(system.variables)})"
            where = _point(end[:q], float(travelled) * 1e-15)
            return PointError(
                f"the branch through {self._name} {event} at {names} = {where}, {relation} the node {_point(node)}"
            )

    def _any_root(self, guess: Sequence[Expr]) -> Vector:
        with working_precision(128):
            root = self._converge([*map(Balls(), self._start)], [Balls()(y).mid() for y in guess], 128, 40)
        if not root or not all(y.imag.is_zero() for y in root):
            raise PointError("no real solution was found")
        return root

    def _root_near(self, rough: Sequence[Expr]) -> Vector:
        """A box around the solution that is nearest to a rough value."""
        system, point = self._system, [*self._start, *rough]
        bits = 192 + 4 * input_bits(*system.equations, *point)
        with working_precision(bits):
            xs, guess = [*map(Balls(), self._start)], [Balls()(y).mid() for y in rough]
            if all(self._roots.balls(xs, [*map(Balls(), rough)])(g).contains(0) for g in system.equations):
                system.check_point(point)
            if not all(self._roots.balls(xs, guess)(g).is_finite() for g in system.equations):
                raise PointError(
                    f"the equation is not smooth at {_point(xs + guess)}: a singularity or branch cut is there"
                )
            root, place = self._converge(xs, guess, bits, bits), _point(xs + guess)
            found = [root] if root else []
            reach = _distance(root, guess) if root else RealBall(0.125)
            if reach > RealBall(2) ** (-bits // 2):  # Newton's method can pass a nearer root by
                for k, shift in product(range(len(guess)), (-1, -0.5, 0.5, 1)):
                    start = [(y + shift * reach * (j == k)).mid() for j, y in enumerate(guess)]
                    other = self._converge(xs, start, bits, bits)
                    if other and not any(all(map(Ball.overlaps, other, known)) for known in found):
                        found.append(other)
            found.sort(key=lambda box: _distance(box, guess))
            size = min((max(abs(y).mid() for y in ys) for ys in (guess, *found[:1])), default=0)
            if not found or not _distance(found[0], guess) < max(1, size) * 0.5:
                nearest = f"; the nearest found is {_point(xs + found[0])}" if found else ", or only a singular one"
                raise PointError(f"{place} is not on the curve, and no root is near{nearest}")
            if found[1:] and _distance(found[1], guess) < _distance(found[0], guess) * 1.25:
                both = " and ".join(_point(xs + box) for box in found[:2])
                raise PointError(f"{place} is about as near to two branches, through {both}; give more digits")
            return found[0]

    def _converge(self, xs: Vector, ys: Vector, bits: int, most_steps: int) -> Vector | None:
        """The proved box around the solution that Newton's method finds from here."""
        for _ in range(most_steps):
            step = self._roots.newton_step(xs, ys)
            if step is None or max(map(magnitude, ys)) > 10_000:
                return None
            ys = [(y - s).mid() for y, s in zip(ys, step, strict=True)]
            if all(s.contains(0) for s in step) or max(map(magnitude, step)) < max(map(magnitude, ys)) - 2 * bits // 3:
                break
        step = self._roots.newton_step(xs, ys)
        if step is None:
            return None
        radius = 4 * max(
            s.abs_upper() + y.abs_upper() * RealBall(2) ** (16 - bits) for s, y in zip(step, ys, strict=True)
        )
        box = [
            y + around_zero(radius + RealBall(2) ** (-4 * bits), all(z.imag.is_zero() for z in xs + ys + step))
            for y in ys
        ]
        image = self._roots.krawczyk(xs, box)
        inside = image and all(
            b.real.contains_interior(z.real)
            and (z.imag.is_zero() if b.imag.is_zero() else b.imag.contains_interior(z.imag))
            for b, z in zip(box, image, strict=True)
        )
        return image if inside else None


def _distance(a: Vector, b: Vector) -> RealBall:
    return max(abs(u.mid() - v.mid()).mid() for u, v in zip(a, b, strict=True))


def _point(coordinates: Vector, noise: float = 0.0) -> str:
    """Numbers for a message."""

    def written(z: Ball) -> str:
        size = max(noise, float(abs(z).mid()) * 1e-15, 1e-300 * z.contains(0))
        real, imaginary = (
            0.0 if x.contains(0) or abs(float(x.mid())) < size else float(x.mid()) for x in (z.real, z.imag)
        )
        return f"{real:.12g}" + (f"{imaginary:+.12g}i" if imaginary else "")

    text = ", ".join(map(written, coordinates))
    return text if len(coordinates) == 1 else f"({text})"
