"""Choosing the points at which a problem is tried. The choice is seeded, so a verdict can be repeated."""

from collections.abc import Callable, Iterator, Sequence
from random import Random

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.walk import subexpressions, symbols_in
from ..names import natural, split_name
from .clock import check_time
from .points import Inadmissible, Outcome, Point, certified_outcome, exact_outcome, is_rational
from .problems import Problem, undefined_jets
from .sentences import Kinds
from .settings import COFACTOR

WIDE_RANGE = 2**64


class Sampler:
    """Tries one problem at points of several kinds."""

    def __init__(self, problem: Problem, kinds: Kinds, seed: int) -> None:
        self.problem, self.kinds, self.random = problem, kinds, Random(seed)
        self.is_rational = is_rational(problem) and "complex" not in kinds.values()
        determined = {symbol for _, symbol in problem.zeros}
        parts = [
            *problem.parts,
            *(u for place, _ in problem.on_curve for u in place),
            *(key for key in problem.solved if not key.is_Symbol),
        ]
        self.symbols = sorted(symbols_in(*parts) - determined, key=lambda symbol: natural(symbol.name))
        numbers = (abs(u) for u in subexpressions(*problem.parts) if u.is_Rational and u != 0)
        constants = {v for u in numbers for v in (u, 1 / u) if 2 < v < 10**30}
        bounds = {u for a, _, b in problem.inequalities for u in (a, b) if u.is_Rational}
        self._landmarks = sorted(constants | bounds | {-u for u in constants}) or [sp.S.One]

    def outcome(self, point: Point) -> Outcome | None:
        """None where the point is not admissible."""
        check_time()
        try:
            return (
                exact_outcome(self.problem, point)
                if self.is_rational
                else certified_outcome(self.problem, point, self.random)
            )
        except Inadmissible:
            return None

    def varied(self, tries: int) -> Iterator[tuple[Point, Outcome]]:
        """The admissible ones among points of all signs and sizes, and near the constants in the problem."""
        letters = [split_name(symbol.name)[0] for symbol in self.symbols]
        lucky = None
        for k in range(tries):
            draw = self._style(k)
            styles = dict.fromkeys(letters, draw)
            if k > 20 and k % 3:  # the conditions may want a different size for each letter
                mixed = {letter: self._style(self.random.randrange(10)) for letter in styles}
                styles = lucky if lucky and k % 3 == 2 else mixed
            values = [styles[letter]() for letter in letters]
            if self.problem.inequalities and k % 2:
                values.sort(reverse=k % 8 == 7)
            symbols = {s: self._fitted(s, value, draw) for s, value in zip(self.symbols, values, strict=True)}
            point = Point(symbols, self._style(k % 2))
            if outcome := self.outcome(point):
                lucky = styles if outcome.is_real else lucky
                yield point, outcome

    def wide(self, count: int) -> int:
        """At how many of so many points with huge coordinates a rational problem agrees; -1 if it fails at one."""

        def draw() -> Expr:
            return sp.Integer(self.random.randrange(WIDE_RANGE))

        everywhere = Problem(self.problem.left, self.problem.right)
        try:
            agree = [
                exact_outcome(everywhere, Point({s: draw() for s in self.symbols}, draw)).agrees for _ in range(count)
            ]
        except Inadmissible:
            return 0
        return count if all(agree) else -1

    def simple(self) -> Iterator[tuple[Point, Outcome]]:
        """Points that can be checked by hand: small whole numbers and short polynomials."""
        jets = undefined_jets(self.problem.left, self.problem.right).values()
        functions = sorted({jet.function for jet in jets}, key=lambda f: (f == COFACTOR, f.__name__))
        is_pinned = any(not key.is_Symbol for key in self.problem.solved)
        count = len(self.symbols)
        layouts = [range(count), range(1, count + 1), range(-1, -count - 1, -1), [k * k + 1 for k in range(count)]]
        for trial in range(40 if self.is_rational else 12):
            numbers = layouts[trial % 4] if trial < 32 else self.random.sample(range(-9 - count, 10 + count), count)
            polynomials = (
                {}
                if is_pinned
                else {f: _polynomial(1 + trial // 4 + k, f == COFACTOR and trial < 8) for k, f in enumerate(functions)}
            )
            values = {
                s: self._fitted(s, sp.Integer(n), lambda: sp.S.One) for s, n in zip(self.symbols, numbers, strict=True)
            }
            point = Point(values, lambda: sp.Integer(self.random.randint(-5, 5)), polynomials)
            if outcome := self.outcome(point):
                yield point, outcome

    def _style(self, k: int) -> Callable[[], Expr]:
        uniform = self.random.randint
        landmark, centre = self.random.choice(self._landmarks), sp.Rational(uniform(-30, 30), 20)
        styles: list[Callable[[], Expr]] = [
            lambda: sp.Rational(uniform(1, 96), 97),
            lambda: sp.Rational(uniform(-400, 400), 41),
            lambda: sp.Rational(uniform(-96, 96), 97),
            lambda: sp.Rational(uniform(42, 800), 41),
            lambda: sp.Rational(uniform(-400, -1), 41),
            lambda: centre + sp.Rational(uniform(-99, 99), 1000),
            lambda: landmark * sp.Rational(uniform(50, 250), 101),
            lambda: (
                self.random.choice([landmark, self.random.choice(self._landmarks)]) + sp.Rational(uniform(-96, 96), 97)
            ),
            lambda: sp.Rational(uniform(-99, 99), 7) * sp.Integer(10) ** uniform(-3, 2),
            lambda: sp.Integer(uniform(-3, 3)),
        ]
        return styles[(0, 5, 2, 5, 3, 5, 4, 5, 6, 7)[k % 10] if self.problem.on_curve else k % len(styles)]

    def _fitted(self, symbol: Symbol, value: Expr, draw: Callable[[], Expr]) -> Expr:
        """The value, made whole or complex if that is stated of the symbol."""
        kind = self.kinds.of(symbol.name)
        if kind in ("real", "complex"):
            return value + sp.I * draw() if kind == "complex" else value
        whole = sp.floor(value)
        return {"natural": abs(whole) + 1, "even": 2 * whole, "odd": 2 * whole + 1}.get(kind, whole)


def _polynomial(degree: int, constant: bool) -> Callable[[Sequence[Expr]], Expr]:
    def value(arguments: Sequence[Expr]) -> Expr:
        if constant or len(arguments) == 1:
            return sp.S.One if constant else arguments[0] ** degree
        return 1 + sp.Add(*((k + 1) * u for k, u in enumerate(arguments))) ** (degree - 1 or 1)

    return value
