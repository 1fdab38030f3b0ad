"""Following a branch along a straight segment: the choice of steps, of their degree, and of the precision."""

from collections import deque
from collections.abc import Sequence

from sympy import Expr

from ..algebra.balls import Ball, Balls, RealBall, input_bits, magnitude, working_precision
from ..algebra.scales import bits_to_resolve
from ..errors import LimitError
from ..progress import report
from .ends import End, written
from .roots import Root, Roots, Vector
from .tubes import Expansion, Tube

MOST_STEPS = 50_000
"""Along one segment. A step of many terms counts for several."""

_FEWEST_TERMS, _MOST_TERMS = 8, 64
_STEPS_BETWEEN_REVIEWS = 16
"""How often another number of terms is tried."""
_STEPS_BETWEEN_FORECASTS = 500
_LEAST_BITS, _BITS_PER_HALVING, _LIMB = 96, 3, 64
_RESOLUTION, _FINEST_RESOLUTION = 80, 6_000
"""How often a step is halved, at least and at most, before the path counts as ended."""
_HEAVY, _MOST_HEAVY_WORK, _MOST_HEAVY_HALVINGS = 4, 3_000, 12
"""For steps that need many terms and still shrink, as they do towards a 0/0 in the equation."""
_TRAIL = 2_000


class Stalled(Exception):
    """No step, however short, can be proved. `found` are the roots at the stops before that."""

    def __init__(self, end: End, found: list[Root]) -> None:
        self.end, self.found = end, found


def follow(
    roots: Roots, start: Sequence[Expr], root: Root, direction: Sequence[Expr], stops: Sequence[Expr]
) -> list[Root]:
    """The roots at start + t·direction, for each t in `stops`, which are positive and rise."""
    return _Path(roots, start, root, direction, stops).walk()


class _Path:
    """A walk from t = 0. The length of a step is 2^(level/2), or nearly so."""

    def __init__(
        self, roots: Roots, start: Sequence[Expr], root: Root, direction: Sequence[Expr], stops: Sequence[Expr]
    ) -> None:
        self._roots, self._start, self._direction, self._stops = roots, start, direction, stops
        self._t, self._root, self._terms = RealBall(0), root, _FEWEST_TERMS
        self._found: list[Root] = []
        self._trail: deque[Vector] = deque(maxlen=_TRAIL)
        self._marks = [self._t]
        self._numbers = Balls(estimated=roots.estimated)
        # Off the real line, the digits of the ends say how narrowly the path can miss an obstacle.
        is_on_the_line = len(start) == 1 and start[0].is_extended_real and direction[0].is_Rational
        self._detail = input_bits(*roots.system.equations, *(() if is_on_the_line else (*start, *direction)))
        self._node_detail = bits_to_resolve(*start, *stops)
        with working_precision(_LEAST_BITS + 4 * self._node_detail):
            self._span = int(magnitude(Balls()(stops[-1]))) + 1
        self._bits, self._level = 0, 2 * self._span

    def walk(self) -> list[Root]:
        steps, work, light_work, light_level = 0, 0, 0, self._level
        while len(self._found) < len(self._stops):
            if work >= len(self._marks) * _STEPS_BETWEEN_FORECASTS and work + self._forecast() / 2 > MOST_STEPS:
                raise self._too_slow(f"it would take more than the limit of {MOST_STEPS:,} steps")
            if self._cost() < _HEAVY:
                light_work, light_level = work, self._level
            elif work - light_work > _MOST_HEAVY_WORK and self._level < light_level - 2 * _MOST_HEAVY_HALVINGS:
                raise self._too_slow("the steps get ever shorter, as the terms of the equation cancel more and more")
            steps += 1
            self._step(review=steps % _STEPS_BETWEEN_REVIEWS == 0)
            work += self._cost()
        return self._found

    def _cost(self) -> int:
        """The work of a step, in steps of the fewest terms."""
        weight = self._terms // _FEWEST_TERMS
        return weight if self._roots.equations_and_slopes.is_light else 3 * weight**3

    def _step(self, review: bool) -> None:
        """Advance, by a longer step than the last one if that can be proved, and otherwise by a shorter one."""
        expansion = None
        self._level += 1
        while True:
            self._raise_precision()
            with working_precision(self._bits):
                if expansion is None or expansion.bits < self._bits:
                    xs = self._xs(self._t)
                    if self._root.bits < self._bits:
                        self._root = self._roots.refined(xs, self._root) or self._root
                    self._trail.append(xs + self._root.enclosure)
                    expansion = self._expansion(self._terms)
                tube = expansion.tube(self._length(self._level))
                if tube and review:
                    tube, review = self._with_better_terms() or tube, False
                if tube and self._advance(tube):
                    return
                self._level -= 1
                self._check_resolution()

    def _with_better_terms(self) -> Tube | None:
        """A tube of half the terms if that is as long, or of twice as many if that is much longer.

        Many terms keep the polynomial clear of a close neighbour, and are wasted elsewhere.
        """
        most = _MOST_TERMS if self._roots.equations_and_slopes.is_light else _MOST_TERMS // 2
        for terms, level in ((self._terms // 2, self._level), (2 * self._terms, self._level + 3)):
            if _FEWEST_TERMS <= terms <= most and (tube := self._expansion(terms).tube(self._length(level))):
                self._terms, self._level = terms, level
                return tube
        return None

    def _advance(self, tube: Tube) -> bool:
        """Move to the end of the tube, and take the roots at the stops in it. False if one cannot be pinned down."""
        length, found = self._length(self._level), []
        for stop in self._stops[len(self._found) :]:
            offset = self._numbers(stop).real - self._t
            if not offset <= length:
                break
            found.append(self._roots.refined(self._xs(self._t + offset), tube.root_at(Ball(offset))))
        end = self._roots.refined(self._xs(self._t + length), tube.root_at(Ball(length)))
        if end is None or not all(found):
            return False
        self._found += [root for root in found if root]
        self._t, self._root = self._t + length, end
        report("path", min(1.0, float(self._t / self._numbers(self._stops[-1]).real.mid())))
        return True

    def _expansion(self, terms: int) -> Expansion:
        rates = [self._numbers(rate) for rate in self._direction]
        return Expansion(self._roots, self._xs(self._t), rates, self._root, terms)

    def _xs(self, t: RealBall) -> Vector:
        pairs = zip(self._start, self._direction, strict=True)
        return [self._numbers(x) + t * self._numbers(rate) for x, rate in pairs]

    def _length(self, level: int) -> RealBall:
        """A short binary number, so that t stays exact. The last step ends at the last stop."""
        length = (3 if level % 2 else 2) * RealBall(2) ** (level // 2 - 1)
        remaining = (self._numbers(self._stops[-1]).real - self._t).abs_upper()
        return remaining if remaining < length else length

    def _raise_precision(self) -> None:
        """The shorter the steps, the closer the trouble, and the more bits it takes to tell things apart."""
        halvings = max(0, self._span) - min(self._span, self._level // 2)
        wanted = _LEAST_BITS + 2 * self._detail + self._node_detail + _BITS_PER_HALVING * halvings
        if wanted > self._bits:
            self._bits = wanted + _LIMB - wanted % _LIMB
            self._numbers = Balls(estimated=self._roots.estimated)

    def _check_resolution(self) -> None:
        """End the path if the steps have become too short for any detail of the equation to account for them."""
        ahead = magnitude(self._numbers(self._stops[len(self._found)]).real - self._t)
        nearest = max(min(0, ahead, magnitude(self._t)), -2 * self._node_detail)
        if self._level / 2 >= nearest - _RESOLUTION - 2 * self._detail:
            return
        end = End(self._roots, list(self._trail), self._length(self._level), self._xs(RealBall(0)))
        if end.is_fold or end.detail <= self._detail:
            raise Stalled(end, self._found)
        if 2 * end.detail > _FINEST_RESOLUTION:
            raise LimitError(
                f"near {end.place}, the equation has terms of sizes too different to follow the branch "
                f"(the limit is {_FINEST_RESOLUTION:,} bits)"
            )
        self._detail = end.detail

    def _too_slow(self, reason: str) -> LimitError:
        return LimitError(f"cannot follow the branch from {written(self._trail[-1])} on to its nodes: {reason}")

    def _forecast(self) -> float:
        """The steps still to come, if they have settled to a steady length; else 0."""
        self._marks.append(self._t)
        if len(self._marks) < 3:
            return 0
        with working_precision(self._bits):
            first, second, third = self._marks[-3:]
            if not 1 / 16 < float((third - second) / (second - first)) < 2:
                return 0
            remaining = self._numbers(self._stops[-1]).real - third
            return float(remaining / (third - second)) * _STEPS_BETWEEN_FORECASTS
