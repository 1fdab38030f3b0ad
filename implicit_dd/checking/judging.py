"""The verdict on one problem: search for a counterexample, then for a proof, and failing both, confirm."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from math import log10

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.walk import fold, is_finite, substitute, symbols_in
from ..algebra.zero import is_proved_zero
from ..export.text import text
from ..names import split_name
from .points import Outcome, Point
from .problems import Problem, undefined_jets
from .sampling import WIDE_RANGE, Sampler
from .sentences import Kinds
from .settings import COFACTOR, Y_FUNCTION, X, Y
from .verdicts import Counterexample, Undecidable

_TRIES = 270
_WIDE_POINTS = 3
_LEAST_POINTS = 3


@dataclass
class Finding:
    """How a problem fared. With no points and no counterexample, no point was admissible."""

    points: int = 0
    proved: bool = False
    log_chance: float | None = None
    """For a rational identity, log10 of a bound on the chance that a false one would have passed."""
    counterexample: Counterexample | None = None
    sensitive: frozenset[str] = frozenset()
    """The letters whose values change the difference of the sides at the counterexample."""
    letters: frozenset[str] = frozenset()
    """The letters of all symbols and functions that the point gives values to."""
    free_symbols: frozenset[str] = frozenset()
    """The letters of the symbols that no hypothesis fixes."""


def judge(problem: Problem, kinds: Kinds, seed: int, *, prove: bool) -> Finding:
    """Try the problem at points, and with `prove` by exact algebra too."""
    if not all(map(is_finite, problem.parts)):
        return Finding()
    sampler = Sampler(problem, kinds, seed)
    allows_complex = (
        "complex" in kinds.values() or problem.left.has(sp.I) or problem.right.has(sp.I)
        if not sampler.is_rational
        else False
    )
    wanted = 2 if sampler.is_rational else 8 if problem.on_curve else 36 if prove else 10
    points, off_the_reals = 0, None
    for point, outcome in sampler.varied(_TRIES // 4 if problem.on_curve else _TRIES):
        if not (outcome.is_real or allows_complex):
            if not outcome.agrees and (outcome.left.is_real or outcome.right.is_real):
                off_the_reals = off_the_reals or _counterexample(problem, point, outcome)
            continue
        if not outcome.agrees:
            return _refutation(sampler, point, outcome, allows_complex)
        points += 1
        if points == 1 + bool(problem.zeros) and prove and _is_proved(problem, kinds):
            return Finding(points, proved=True)
        if points >= wanted:
            break
    if off_the_reals and points:
        raise Undecidable(
            "it holds where all its parts are real, but with principal values it fails "
            f"{described(off_the_reals)}; state the domain, as in x > 0"
        )
    if 0 < points < _LEAST_POINTS and not sampler.is_rational:
        raise Undecidable("too few admissible points were found to confirm it")
    if not (points and sampler.is_rational):
        return Finding(points)
    wide = sampler.wide(_WIDE_POINTS)
    if wide <= 0:
        raise Undecidable("it holds at some admissible points, but is no identity")
    degree = _degrees(problem.left - problem.right)[0]
    return Finding(points + wide, log_chance=wide * min(0.0, log10(max(1, degree)) - log10(WIDE_RANGE)))


def _is_proved(problem: Problem, kinds: Kinds) -> bool:
    """Exact algebra, with the symbols real, and positive or negative where the conditions say so."""
    facts = {
        s: {"complex" if kinds.of(s.name) == "complex" else "real": True}
        for s in symbols_in(*problem.parts)
        if s.is_Symbol
    }
    for symbol in facts:
        facts[symbol] |= {"integer": True} if kinds.of(symbol.name) not in ("real", "complex") else {}
    ordered = [
        (a, sign, b) if sign[0] == "<" else (b, sign, a) for a, sign, b in problem.inequalities if sign[0] in "<>"
    ]

    def known() -> dict[Symbol, Symbol]:
        return {symbol: Symbol(symbol.name + "'" * symbol.is_Dummy, **fact) for symbol, fact in facts.items()}

    for _ in range(2):
        for low, sign, high in ordered + ordered[::-1]:
            for symbol, other, strict, weak in (
                (high, low, "positive", "nonnegative"),
                (low, -high, "negative", "nonpositive"),
            ):
                bound = substitute(other, known())
                if (
                    symbol in facts
                    and "real" in facts[symbol]
                    and len(facts[symbol].keys() - {"real", "integer"}) == 0
                    and bound.is_nonnegative
                ):
                    facts[symbol][strict if bound.is_positive or "=" not in sign else weak] = True
    names = known()
    zeros = [(substitute(zero, names), names.get(symbol, symbol)) for zero, symbol in problem.zeros]
    return is_proved_zero(substitute(problem.left - problem.right, names), zeros)


def _degrees(expr: Expr) -> tuple[int, int]:
    """Bounds for the degrees of numerator and denominator, as the Schwartz–Zippel lemma needs."""

    def visit(node: Expr, parts: list[tuple[int, int]]) -> tuple[int, int]:
        below = sum(d for _, d in parts)
        if node.is_Add:
            return below + max(n - d for n, d in parts), below
        if node.is_Mul:
            return sum(n for n, _ in parts), below
        if node.is_Pow:
            n, d = (abs(int(node.exp)) * degree for degree in parts[0])
            return (n, d) if node.exp > 0 else (d, n)
        return int(not node.is_Rational), 0

    return fold(expr, visit)


def _refutation(sampler: Sampler, point: Point, outcome: Outcome, allows_complex: bool) -> Finding:
    if sampler.problem.unused:
        raise Undecidable(f"cannot make full use of the hypothesis {sampler.problem.unused[0]}")
    sensitive = frozenset(letter for letter in _letters(point) if _matters(sampler, point, outcome, letter))
    simple = (pair for pair in sampler.simple() if not pair[1].agrees and (pair[1].is_real or allows_complex))
    example = _counterexample(sampler.problem, *next(simple, (point, outcome)))
    return Finding(
        counterexample=example,
        sensitive=sensitive,
        letters=frozenset(_letters(point)),
        free_symbols=frozenset(map(letter_of, point.symbols)),
    )


def letter_of(part: Expr) -> str:
    """The letter of a symbol or of a function's value."""
    jet = as_jet(part)
    return "g" if jet and jet.function == COFACTOR else split_name(jet.function.__name__ if jet else part.name)[0]


def _letters(point: Point) -> set[str]:
    return {letter_of(part) for part in (*point.symbols, *point.jets)}


def _matters(sampler: Sampler, point: Point, outcome: Outcome, letter: str) -> bool:
    def moved(values: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
        """Other values for the letter, and for the functions whose arguments it is in."""
        return {
            key: value * (1 - sp.Rational(k + 1, 64))
            if letter in map(letter_of, (*undefined_jets(key), *symbols_in(key)))
            else value
            for k, (key, value) in enumerate(values.items())
        }

    other = sampler.outcome(Point(moved(point.symbols), point.draw, jets=moved(point.jets)))
    gap = outcome.left - outcome.right
    return other is None or bool(abs(other.left - other.right - gap) > 1e-9 * abs(gap))


def _counterexample(problem: Problem, point: Point, outcome: Outcome) -> Counterexample:
    values: dict[str, Expr] = {}
    arities = {jet.function: len(jet.arguments) for jet in undefined_jets(problem.left, problem.right).values()}
    for function, polynomial in point.polynomials.items():
        if function == COFACTOR:
            y = point.polynomials[Y_FUNCTION]([X]) if Y_FUNCTION in point.polynomials else Y_FUNCTION(X)
            values["g(x, y)"] = (Y - y) * polynomial([X, Y])
        else:
            slots = sp.symbols(f"t1:{arities[function] + 1}") if arities[function] > 1 else [Symbol("t")]
            values[text(function(*slots))] = polynomial(slots)
    for key, value in outcome.values.items():
        jet = as_jet(key)
        if jet and jet.function == COFACTOR:
            key = jet._replace(function=sp.Function("H")).at(jet.arguments)
            values.setdefault("g(x, y)", (Y - Y_FUNCTION(X)) * sp.Function("H")(X, Y))
        values[key.name if key.is_Symbol else text(key)] = value
    return Counterexample(values, outcome.left, outcome.right)


def described(example: Counterexample) -> str:
    """A counterexample in words."""
    values = ", ".join(f"{name} = {text(value)}" for name, value in islice(example.values.items(), 40))
    left, right = text(example.left), text(example.right)
    sides = f"the left side is {left} and the right side is {right}" + ", which differ in later digits" * (
        left == right
    )
    return f"at {values}, where {sides}" if values else f"since {sides}"
