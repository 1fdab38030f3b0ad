"""What is told of a point at which a claim fails: a simple one if there is one, and which letters matter there."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import sympy as sp

from ..algebra.balls import working_precision
from ..algebra.exact import Exact
from ..export.text import text
from ..terms.arithmetic import ONE, add, number, power, scaled, total, variable
from ..terms.kinds import Jet, Lambda, Slot, Term, Variable
from ..terms.passes import found_in, unknowns_in
from ..terms.sympy_out import SympyWriter
from .curves import COFACTOR, Y
from .evaluation import Inadmissible, Point, Value
from .outcomes import Outcome
from .polynomials import is_coefficient, with_functions
from .problems import Problem
from .sampling import Sampler
from .verdicts import Counterexample

_HIGHEST_SIMPLE_DEGREE = 8
_MOST_SHOWN = 40
_LEAST_CHANGE = 1e-9
_SHOWING_BITS = 400


def stem_of(letter: Variable) -> str:
    return "g" if letter is COFACTOR else letter.stem


def letters_that_matter(sampler: Sampler, outcome: Outcome) -> frozenset[str]:
    """Those whose values change the difference of the sides."""
    point = outcome.point
    stems = {stem_of(letter) for letter in unknowns_in(*point.variables, *point.jets)}

    def matters(stem: str) -> bool:
        def moved(values: Mapping[Any, Value]) -> dict[Any, Value]:
            has_stem = (stem in map(stem_of, unknowns_in(key)) for key in values)
            return {
                key: v * (1 - Exact(k + 1, 1024)) if own else v
                for k, ((key, v), own) in enumerate(zip(values.items(), has_stem, strict=True))
            }

        other = next(sampler.outcomes(Point(moved(point.variables), point.draw, moved(point.jets))), None)
        return other is None or bool(abs(other.gap - outcome.gap) > _LEAST_CHANGE * abs(outcome.gap))

    return frozenset(filter(matters, stems))


def simplest(sampler: Sampler, outcome: Outcome, allows_complex: bool) -> Counterexample:
    """With small whole numbers and short polynomials, if the claim fails for those too."""
    for own, functions in _simple_samplers(sampler):
        for other in (found for point in own.whole_points() for found in own.outcomes(point)):
            if other.failed and (other.evaluation.seen.is_real or allows_complex):
                return counterexample(own.problem, other, functions)
    return counterexample(sampler.problem, outcome, {})


def _simple_samplers(sampler: Sampler) -> Iterator[tuple[Sampler, dict[Variable, Lambda]]]:
    problem = sampler.problem
    arities = {jet.function: len(jet.arguments) for jet in found_in(Jet, *problem.terms)}
    is_pinned = any(isinstance(key, Jet) for key in problem.solved)
    for degree in range(1, _HIGHEST_SIMPLE_DEGREE + 1) if arities and not is_pinned else ():
        names = sorted(arities, key=lambda function: (function is COFACTOR, function.name))
        functions = {
            f: _polynomial(arities[f], 0 if f is COFACTOR and degree <= 2 else degree + k) for k, f in enumerate(names)
        }
        yield Sampler(problem.rewritten(with_functions(functions).of), sampler.kinds, degree), functions
    yield sampler, {}


def _polynomial(count: int, degree: int) -> Lambda:
    slots = tuple(Slot() for _ in range(count))
    if count == 1 or degree == 0:
        return Lambda.made(slots, power(slots[0], number(degree)))
    linear = total(scaled(k + 1, slot) for k, slot in enumerate(slots))
    return Lambda.made(slots, add(ONE, power(linear, number(max(1, degree - 1)))))


def counterexample(problem: Problem, outcome: Outcome, functions: Mapping[Variable, Lambda]) -> Counterexample:
    assert outcome.failed
    with working_precision(_SHOWING_BITS):
        values = _functions(problem, outcome, {**problem.polynomials, **functions})
        letters = [*outcome.point.variables, *(letter for _, letter in problem.zeros), *problem.solved]
        for key in [*letters, *found_in(Jet, outcome.failed.left, outcome.failed.right)]:
            if not is_coefficient(key):
                with suppress(Inadmissible):
                    values[_name(key)] = outcome.shown(problem.solved.get(key, key))
        return Counterexample(values, outcome.shown(outcome.failed.left), outcome.shown(outcome.failed.right))


def _name(key: Term) -> str:
    if isinstance(key, Variable):
        return key.name
    return text(
        SympyWriter().of(
            Jet.made(variable("H"), key.orders, key.arguments)
            if isinstance(key, Jet) and key.function is COFACTOR
            else key
        )
    )


def _functions(problem: Problem, outcome: Outcome, functions: Mapping[Variable, Lambda]) -> dict[str, sp.Expr]:
    def formula(function: Lambda, names: Sequence[str]) -> sp.Expr:
        coefficients = {
            u: outcome.shown(problem.solved.get(u, u))
            if u in outcome.point.variables or u in problem.solved
            else sp.S.Zero
            for u in found_in(Variable, function)
        }
        return SympyWriter(known={**coefficients, **dict(zip(function.slots, sp.symbols(names), strict=True))}).of(
            function.body
        )

    values = {}
    for name, function in functions.items():
        names = ["t"] if len(function.slots) == 1 else [f"t{k + 1}" for k in range(len(function.slots))]
        if name is not COFACTOR:
            values[f"{name.name}({', '.join(names)})"] = formula(function, names)
    if COFACTOR in functions or any(jet.function is COFACTOR for jet in found_in(Jet, *problem.sides)):
        x, y = sp.symbols("x y")
        curve = formula(functions[Y], ["x"]) if Y in functions else sp.Function("y")(x)
        values["g(x, y)"] = (y - curve) * (
            formula(functions[COFACTOR], ["x", "y"]) if COFACTOR in functions else sp.Function("H")(x, y)
        )
    return values


def described(example: Counterexample, part: str = "") -> str:
    """A counterexample in words. `part` says which part of the claim the sides are of."""
    values = ", ".join(f"{name} = {text(value)}" for name, value in islice(example.values.items(), _MOST_SHOWN))
    left, right = text(example.left), text(example.right)
    sides = f"{f'in {part}, ' if part else ''}the left side is {left} and the right side is {right}"
    sides += ", which differ in later digits" if left == right else ""
    return f"at {values}, where {sides}" if values else f"since {sides}"
