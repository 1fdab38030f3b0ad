"""Choosing the points at which a problem is tried. The choice is seeded, so a verdict can be repeated."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from random import Random

import sympy as sp

from ..algebra.balls import Ball, RealBall, working_precision
from ..algebra.exact import Exact
from ..names import natural
from ..terms.arithmetic import NO_VALUE
from ..terms.kinds import Call, Integral, Jet, Number, Power, Product, Slot, Sum, Term, Variable
from ..terms.passes import found_in, parts_of
from .evaluation import Evaluation, Inadmissible, Point, Value, exact
from .hypotheses import Kinds
from .integration import integrated, switches_in
from .outcomes import Outcome, fractions_in, needed_bits, outcome_at
from .problems import Problem
from .roots import root_choices

Draw = Callable[[], Exact]

_STYLES = 10
_ON_CURVE = (0, 5, 2, 5, 3, 5, 4, 5, 6, 7)
"""The styles for a curve, on which nodes close together are far more often admissible."""
_TRIES_ON_DIVERGENCE = 4
"""An integral that has no value at so many points is given up, since each try is costly."""
_PLAIN_TRIES = 20
"""After so many points, each letter may get a style of its own."""
_LARGEST_LANDMARK = 10**30
_OFFSETS = (Exact(0), *(sign * Exact(1, 2**bits) for bits in (7, 30) for sign in (1, -1)))
"""From a boundary to the points that are tried beside it."""
_WHOLE_OFFSETS = (Exact(0), Exact(1), Exact(-1))
_SCAN = [Exact(sign * k**3, 61) for sign, ks in ((-1, range(24, 0, -1)), (1, range(1, 25))) for k in ks]
_BISECTIONS, _AIMS_PER_BOUNDARY = 45, 3
_ROUGH_BITS = 128


class Sampler:
    """Tries one problem at points of several kinds."""

    def __init__(self, problem: Problem, kinds: Kinds, seed: int) -> None:
        self.problem, self.kinds, self.random = problem, kinds, Random(seed)
        self.parts = parts_of(*problem.terms)
        determined = {letter for _, letter in problem.zeros}
        self.variables = sorted(
            (u for u in self.parts if isinstance(u, Variable) and u not in determined), key=lambda u: natural(u.name)
        )
        self.has_complex = any(kinds.of(u) == "complex" for u in (*self.variables, *determined))
        self.is_constant = not self.variables and not any(isinstance(part, Jet) for part in self.parts)
        self._needed = needed_bits(self.parts)
        numbers = {abs(exact(value)) for value in fractions_in(self.parts) if value}
        sizes = {v for u in numbers for v in (u, 1 / u) if 2 < v < _LARGEST_LANDMARK}
        self._landmarks = sorted(sizes | {-u for u in sizes}) or [Exact(1)]

    @property
    def is_rational(self) -> bool:
        """Whether each side is a rational function of the variables and of the values of functions."""
        is_plain = all(
            isinstance(part, Sum | Product | Number | Variable | Jet) for part in parts_of(*self.problem.sides)
        )
        return is_plain and not self.problem.zeros

    def outcomes(self, point: Point) -> Iterator[Outcome]:
        """One for each solution of the relations that is admissible."""
        with suppress(Inadmissible):
            for roots in list(root_choices(self.problem, point, self.kinds, self.random)):
                with suppress(Inadmissible):
                    yield outcome_at(self.problem, point, roots, self._needed)

    def varied(self, tries: int) -> Iterator[Outcome]:
        """At points of all signs and sizes, and near the numbers in the problem."""
        lucky = None
        if NO_VALUE in self.problem.sides or any(NO_VALUE in side.operands for side in self.problem.sides):
            return
        may_diverge = not self.problem.conditions and any(isinstance(part, Integral) for part in self.parts)
        for k in range(1 if self.is_constant else tries):
            if may_diverge and k == _TRIES_ON_DIVERGENCE:
                return
            styles = dict.fromkeys((u.stem for u in self.variables), self._style(k))
            if k > _PLAIN_TRIES and k % 3:  # the conditions may want a different size for each letter
                mixed = {stem: self._style(self.random.randrange(_STYLES)) for stem in styles}
                styles = lucky if lucky and k % 3 == 2 else mixed
            for outcome in self.outcomes(self._point(styles, k)):
                may_diverge = False
                lucky = styles if outcome.evaluation.seen.is_real else lucky
                yield outcome

    def aimed(self, starts: Sequence[Point], tries: int) -> Iterator[Outcome]:
        """At and beside the ends of the domain, the kinks, and the seams between cases, from some earlier points."""
        determined = {letter for _, letter in self.problem.zeros}
        roots = (
            part.operands[0]
            for part in self.parts
            if isinstance(part, Power) or (isinstance(part, Call) and part.function is sp.log)
        )
        boundaries = dict.fromkeys([*switches_in(*self.problem.conditions, *self.problem.sides), *roots])
        own = {
            u: letters
            for u in boundaries
            if (letters := found_in(Variable, u)) and determined.isdisjoint(letters) and not found_in(Slot, u)
        }
        order = self.random.sample(list(own), len(own))
        for k in range(min(tries, len(order) * _AIMS_PER_BOUNDARY)):
            boundary = order[k % len(order)]
            start = (
                self.random.choice(starts)
                if starts
                else self._point(dict.fromkeys((u.stem for u in self.variables), self._style(k)), k)
            )
            letter = self.random.choice(sorted(own[boundary], key=lambda u: u.name))
            offsets = _OFFSETS if self.kinds.of(letter) in ("real", "complex") else _WHOLE_OFFSETS
            for root in self._crossings(boundary, letter, start):
                for offset in offsets:
                    moved = {**start.variables, letter: self._fitted(letter, root + offset, start.draw)}
                    yield from self.outcomes(Point(moved, start.draw))

    def _crossings(self, boundary: Term, letter: Variable, start: Point) -> list[Exact]:
        """Values of one variable at which a term is zero or changes its sign."""

        def at(place: Exact) -> Value | None:
            with suppress(Inadmissible), working_precision(_ROUGH_BITS):
                value = Evaluation(start, integrated, {**start.variables, letter: place}).of(boundary)
                return value.real.mid() if isinstance(value, Ball) else value
            return None

        a, b = at(Exact(0)), at(Exact(1))
        if isinstance(a, Exact) and isinstance(b, Exact) and a != b and at(a / (a - b)) == 0:
            return [a / (a - b)]
        signs = [(place, value > 0) for place in _SCAN if (value := at(place)) is not None]
        changes = [(low, high, rises) for (low, before), (high, rises) in pairwise(signs) if before != rises]
        found = []
        for low, high, rises in self.random.sample(changes, min(2, len(changes))):
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                low, high = (low, middle) if ((at(middle) or 0) > 0) == rises else (middle, high)
            found.append(high)
        return found

    def whole_points(self) -> Iterator[Point]:
        """Points that can be checked by hand."""
        count = len(self.variables)
        layouts = [range(count), range(1, count + 1), range(-1, -count - 1, -1), [k * k + 1 for k in range(count)]]
        for numbers in layouts:
            values: dict[Term, Value] = {
                u: self._fitted(u, Exact(n), lambda: Exact(1)) for u, n in zip(self.variables, numbers, strict=True)
            }
            yield Point(values, lambda: Exact(self.random.randint(-5, 5)))

    def _point(self, styles: dict[str, Draw], k: int) -> Point:
        values = [styles[u.stem]() for u in self.variables]
        if self.problem.conditions and k % 2:  # nodes are often to be in order
            values = self._in_order(values, by_letter=k % 4 == 1, falling=k % 8 == 7)
        draw = self._style(k % 2)
        return Point({u: self._fitted(u, value, draw) for u, value in zip(self.variables, values, strict=True)}, draw)

    def _in_order(self, values: list[Exact], *, by_letter: bool, falling: bool) -> list[Exact]:
        groups = [u.stem if by_letter else "" for u in self.variables]
        ordered = {
            name: iter(sorted((v for v, own in zip(values, groups, strict=True) if own == name), reverse=falling))
            for name in set(groups)
        }
        return [next(ordered[name]) for name in groups]

    def _style(self, k: int) -> Draw:
        uniform = self.random.randint
        landmark, centre = self.random.choice(self._landmarks), Exact(uniform(-30, 30), 20)
        styles: list[Draw] = [
            lambda: Exact(uniform(1, 996), 997),
            lambda: Exact(uniform(-4000, 4000), 409),
            lambda: Exact(uniform(-996, 996), 997),
            lambda: Exact(uniform(410, 8000), 409),
            lambda: Exact(uniform(-4000, -1), 409),
            lambda: centre + Exact(uniform(-99, 99), 1000),
            lambda: landmark * Exact(uniform(50, 250), 101),
            lambda: self.random.choice([landmark, self.random.choice(self._landmarks)]) + Exact(uniform(-96, 96), 97),
            lambda: Exact(uniform(-99, 99), 7) * Exact(10) ** uniform(-3, 2),
            lambda: Exact(uniform(-3, 3)),
        ]
        return styles[_ON_CURVE[k % _STYLES] if self.problem.places else k % _STYLES]

    def _fitted(self, letter: Variable, value: Exact, draw: Draw) -> Value:
        """The value, made whole or complex if that is stated of the letter."""
        kind = self.kinds.of(letter)
        if kind == "complex":
            return Ball(*(RealBall(part).mid() for part in (value, draw())))
        whole = Exact(value.floor())
        return {"real": value, "natural": abs(whole) + 1, "even": 2 * whole, "odd": 2 * whole + 1}.get(kind, whole)
