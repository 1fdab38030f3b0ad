"""One branch of the curve, and certified divided differences on it."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.balls import Ball, Balls, RealBall, around_zero, input_bits, precision, working_precision
from ..algebra.bridges import Bridges
from ..algebra.definition import Coefficient
from ..algebra.digits import Enclosure, cancellation, certain, numbers
from ..algebra.local import coefficients_around, value_at
from ..algebra.powers import power
from ..algebra.scales import bits_to_resolve
from ..algebra.taylor import Index, box
from ..algebra.walk import is_finite, substitute, symbols_in
from ..algebra.zero import is_zero
from ..differences.numeric import Certifier, Entries, PrincipalValues
from ..errors import ImplicitDDError, PointError
from ..limits import checked_order
from ..progress import tracked
from .continuation import Stalled, follow
from .ends import distance, written
from .formulas import BRIDGE_TERMS
from .roots import Root, Roots, Vector, are_real
from .system import System, listed
from .turns import Turn

Place = tuple[Expr, ...]
"""A value for each x."""

_LEAST_BITS = 128
_CLOSE = 0.125
"""How far a rough root may be off: absolutely, or relatively if it is larger than 1."""


def _refuse_parameters(parameters: Sequence[Symbol]) -> None:
    if parameters:
        raise ImplicitDDError(
            f"no value for the parameter {listed(parameters)}; give it with parameters= (--set {parameters[0]}=…)"
        )


class Branch(Certifier):
    """The solution through a point, continued from there along a straight segment to wherever it is asked for."""

    def __init__(self, system: System, through: Sequence[Expr], rough: bool = False) -> None:
        """With `rough`, any real solution that Newton's method reaches from the y's of `through` will do."""
        _refuse_parameters(system.parameters)
        self._points = [] if rough else [dict(zip(system.coordinates, through, strict=True))]
        self._system, self._roots = system, Roots(system, self._points)
        self._turns: dict[Place, Turn] = {}
        q = len(system.variables)
        self._start: Place = tuple(through[:q])
        self._known = {self._start: self._any_root(through[q:]) if rough else self._root_near(through[q:])}
        with working_precision(self._known[self._start].bits):
            self._name = written([*map(Balls(), self._start), *self._known[self._start].enclosure])

    @classmethod
    def anywhere(cls, system: System, start: Place, random: Random) -> "Branch":
        """Some real branch above `start`."""
        for size in (1, 4, 1, 20):
            with suppress(PointError):
                guess = [sp.Rational(random.randint(-100, 100) * size, 67) for _ in system.unknowns]
                return cls(system, [*start, *guess], rough=True)
        raise PointError("no real solution was found")

    @classmethod
    def near(cls, system: System, point: Sequence[Expr]) -> "Branch":
        """The branch through the simple root that the y's of a point are close to."""
        if symbols := sorted({*system.parameters, *symbols_in(*point)}, key=str):
            raise PointError(
                f"({listed(point)}) is not on the curve, and no root near it can be found without a value for "
                f"{listed(symbols)}"
            )
        branch, rough = cls(system, point), point[len(system.variables) :]
        with working_precision(_LEAST_BITS):
            root = branch._known[branch._start].enclosure
            if distance(root, [*map(Balls(), rough)]) > _CLOSE * max(1, *(abs(y).mid() for y in root)):
                place = written([*map(Balls(), point)])
                raise PointError(f"{place} is not on the curve, and the nearest root is too far off: {branch._name}")
        return branch

    def taylor_coefficients(self, of: Expr, indices: Sequence[Index], bits: int, factor: int = 1) -> list[Expr]:
        """Those of f(x, y) at the start, each times `factor`, as decimals."""
        highest = checked_order(max(map(sum, indices), default=0))
        _refuse_parameters(sorted(symbols_in(of) - set(self._system.coordinates), key=str))

        def entries(coefficient: Coefficient, _: Balls) -> list[Ball]:
            if len(indices) == 1:  # the lower ones first, which keeps the recursion shallow
                for index in box(indices[0]):
                    coefficient(self._start, index)
            return [coefficient(self._start, index) * factor for index in indices]

        return numbers(self._certain([[x] * (highest // len(self._start) + 1) for x in self._start], of, bits, entries))

    def values(self, place: Place) -> Vector:
        """The y's at a place, as closely as the precision in force allows."""
        self.reach([place])
        if place in self._turns:
            return [self._turns[place].value()]
        self._known[place] = self._roots.tightened(place, self._known[place])
        return self._known[place].enclosure

    def _certain(self, axes: Sequence[Sequence[Expr]], of: Expr, bits: int, entries: Entries) -> list[Enclosure]:
        order = checked_order(sum(len(nodes) - 1 for nodes in axes))
        system, places = self._system, list(product(*map(dict.fromkeys, axes)))
        self.reach(places)
        bridges = Bridges([of, *system.equations], system.coordinates, self._points)

        def compute() -> list[Ball]:
            number = Balls(estimated=self._roots.estimated)
            values = {place: [*map(number, place), *self.values(place)] for place in tracked(places, "nodes")}

            @cache
            def expansion(place: Place, smooth: bool) -> Callable[[Index], Ball]:
                if smooth and place in self._turns:
                    node = written(values[place][: len(place)])
                    raise PointError(f"the branch through {self._name} turns vertical at the repeated node {node}")
                return self._expansion(of, values[place], bridges, order if smooth else 0)

            def coefficient(place: Place, orders: Index) -> Ball:
                return expansion(place, any(orders))(orders)

            return entries(coefficient, number)

        detail = input_bits(of, *system.equations) + bits_to_resolve(*(node for nodes in axes for node in nodes))
        return certain(compute, bits, lost=cancellation(axes), detail=detail, estimated=self._roots.estimated)

    def _expansion(self, of: Expr, point: Vector, bridges: Bridges, order: int) -> Callable[[Index], Ball]:
        """The Taylor coefficients of f(x, y) at a point of the branch. They are nan unless it is smooth there."""
        system, estimated = self._system, self._roots.estimated
        centre = dict(zip(system.coordinates, point, strict=True))
        radius = RealBall(2) ** (-precision() // 2)
        holes = bridges.holes_near(point)
        if holes := tuple(hole for hole in holes if Balls(centre)(hole.distance).abs_lower() < 2 * radius):
            of, *equations = bridges.across(holes, order + 2)
            system = replace(system, equations=tuple(equations))
            centre |= bridges.slack([of, *equations], point)
        return coefficients_around(
            of, system.equations, centre, system.variables, system.slopes, smooth=order > 0, estimated=estimated
        )

    def reach(self, places: Iterable[Place]) -> None:
        """Follow each ray from the start once, past all the places on it."""
        rays: dict[Place, dict[Expr, list[Place]]] = {}
        for place in (place for place in places if place not in self._known and place not in self._turns):
            offsets = [x - x0 for x, x0 in zip(place, self._start, strict=True)]
            leading = next((offset for offset in offsets if not is_zero(offset)), None)
            if leading is None:
                self._known[place] = self._known[self._start]
                continue
            length = _length(leading)
            direction = tuple(sp.S.NegativeOne if u == -length else sp.expand(u / length) for u in offsets)
            rays.setdefault(direction, {}).setdefault(length, []).append(place)
        for direction, ray in rays.items():
            with working_precision(_LEAST_BITS + 4 * bits_to_resolve(*ray)):
                stops = sorted(ray, key=lambda length: Balls()(length).real.mid())
            try:
                roots = follow(self._roots, self._start, self._known[self._start], direction, stops)
            except Stalled as stall:
                roots, (first, *later) = stall.found, [ray[stop] for stop in stops[len(stall.found) :]]
                turn = stall.end.turn_at(first[0])
                if later or not turn:
                    event = stall.end.message([places[0] for places in (later if turn else [first, *later])])
                    raise PointError(f"the branch through {self._name} {event}") from None
                self._turns.update(dict.fromkeys(first, turn))
            for stop, root in zip(stops, roots, strict=False):
                self._known.update(dict.fromkeys(ray[stop], root))

    def _any_root(self, guess: Sequence[Expr]) -> Root:
        with working_precision(_LEAST_BITS):
            root = self._roots.found_from([*map(Balls(), self._start)], [*map(Balls(), guess)], most_steps=40)
        if not root or not are_real(root.enclosure):
            raise PointError("no real solution was found")
        return root

    def _root_near(self, rough: Sequence[Expr]) -> Root:
        """The solution that is nearest to a rough value."""
        system, point = self._system, [*self._start, *rough]
        at = dict(zip(system.coordinates, point, strict=True))
        bits = 192 + 4 * bits_to_resolve(*system.equations, *point)
        with working_precision(bits):
            xs, guess = [*map(Balls(), self._start)], [Balls()(y).mid() for y in rough]
            place, is_on_the_curve = written(xs + guess), False
            bridges, centre = self._roots.bridges, [*map(Balls(), point)]
            equations = bridges.across([hole for hole in bridges.holes_near(centre) if hole.is_at(at)], BRIDGE_TERMS)
            balls = Balls(dict(zip(at, centre, strict=True)) | bridges.slack(equations, centre), smooth=True)
            if all(balls(g).contains(0) for g in equations):
                residuals = [value_at(g, at) for g in equations]
                if is_on_the_curve := not all(map(is_finite, residuals)) or all(map(is_zero, residuals)):
                    system.check_point(point)
            for obstacle in balls.obstacles_in(*equations):
                raise PointError(f"the equation is not smooth at {place}: {obstacle} there")
            found = self._roots_around(xs, guess)
            nearest = [root.enclosure for root in found[:2]]
            size = min(max(abs(y).mid() for y in ys) for ys in (guess, *nearest[:1]))
            if not nearest or not distance(nearest[0], guess) < max(1, size) * 0.5:
                raise self._no_start(xs, guess, nearest, is_on_the_curve)
            if is_on_the_curve and distance(nearest[0], guess) > RealBall(2) ** (-bits // 4):
                raise self._no_start(xs, guess, nearest, is_on_the_curve)
            if nearest[1:] and distance(nearest[1], guess) < distance(nearest[0], guess) * 1.25:
                both = " and ".join(written(xs + ys) for ys in nearest)
                raise PointError(f"{place} is about as near to two branches, through {both}; give more digits")
            return found[0]

    def _no_start(self, xs: Vector, guess: Vector, found: list[Vector], is_on_the_curve: bool) -> PointError:
        place = written(xs + guess)
        if is_on_the_curve:
            blur = around_zero(RealBall(2) ** (-precision() // 2), real=False)
            balls = self._roots.balls(xs + [y + blur for y in guess])
            obstacles = balls.obstacles_in(*self._system.equations, self._system.determinant)
            cause = f"{obstacles[0]} there" if obstacles else "no root can be isolated there"
            return PointError(f"{place} is on the curve, but the branch cannot be followed from it: {cause}")
        other = f"; the nearest found is {written(xs + found[0])}" if found else ", or only a singular one"
        return PointError(f"{place} is not on the curve, and no root is near{other}")

    def _roots_around(self, xs: Vector, guess: Vector) -> list[Root]:
        """What Newton's method finds from the guess and, as it can pass a root by, from beside it. Nearest first."""
        bits = precision()
        first = self._roots.found_from(xs, guess, most_steps=bits)
        found = [first] if first else []
        reach = distance(first.enclosure, guess) if first else RealBall(0.125)
        if reach > RealBall(2) ** (-bits // 2):
            for k, shift in product(range(len(guess)), (-1, -0.5, 0.5, 1)):
                start = [y + shift * reach if j == k else y for j, y in enumerate(guess)]
                other = self._roots.found_from(xs, start, most_steps=bits)
                if other and not any(all(map(Ball.overlaps, other.enclosure, known.enclosure)) for known in found):
                    found.append(other)
        return sorted(found, key=lambda root: distance(root.enclosure, guess))


def certifier_for(system: System, of: Expr, through: Sequence[Expr] | None) -> tuple[Certifier, Expr]:
    """The branch through a point or, without one, the explicit function. With it comes `of` as that takes it."""
    if through is not None:
        return Branch(system, through), of
    if (explicit := system.explicit) is None:
        raise ImplicitDDError("the equation has to be solved, so give a point of the branch with through= (--through)")
    f = substitute(of, {system.unknowns[0]: explicit})
    _refuse_parameters(sorted(symbols_in(f) - set(system.variables), key=str))
    return PrincipalValues(system.variables), f


def _length(offset: Expr) -> Expr:
    """|offset| for a number that is not zero, without `Abs` where it is real."""
    if offset.is_Rational:
        return abs(offset)
    with working_precision(4200 + 8 * bits_to_resolve(offset)):
        z = Balls()(offset)
    if z.imag.is_zero():
        return offset if z.real > 0 else -offset
    real, imaginary = offset.as_real_imag()
    return power(sp.expand(real**2 + imaginary**2), sp.S.Half)
