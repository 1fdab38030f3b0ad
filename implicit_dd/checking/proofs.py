"""Proof of a problem by exact algebra."""

import sympy as sp

from ..algebra.zero import is_proved_zero
from ..errors import Unsupported
from ..terms.arithmetic import ZERO, subtract
from ..terms.kinds import Cases, Integral, Jet, Number, Rounded, Sign, Term, Variable
from ..terms.passes import Rewriting, parts_of
from ..terms.sympy_out import SympyWriter
from .hypotheses import Kinds
from .problems import Problem

_RISING = {Sign.LESS: True, Sign.AT_MOST: False}
_FALLING = {Sign.GREATER: True, Sign.AT_LEAST: False}
"""Whether each is strict."""


def is_proved(problem: Problem, kinds: Kinds) -> bool:
    """The variables are real, and positive or negative where the conditions say so."""
    without_domains = Rewriting(change=lambda u: u.arms[0].value if isinstance(u, Cases) and len(u.arms) == 1 else u)
    differences = [without_domains.of(subtract(left, right)) for left, right, *_ in problem.equations]
    differences = [difference for difference in differences if difference is not ZERO]
    parts = parts_of(*differences, *(zero for zero, _ in problem.zeros))
    if any(isinstance(part, Cases | Integral | Rounded) for part in parts):
        return False
    writer = SympyWriter(known=_symbols(problem, kinds) | _plain_jets(parts))
    try:
        zeros = [(writer.of(zero), writer.of(letter)) for zero, letter in problem.zeros]
        return all(is_proved_zero(writer.of(difference), zeros) for difference in differences)
    except Unsupported:
        return False


def _plain_jets(parts: list[Term]) -> dict[Term, sp.Expr]:
    """A symbol for each value of a general function, if no two of them can be the same in other words."""
    jets = [part for part in parts if isinstance(part, Jet)]
    is_plain = all(isinstance(argument, Variable | Number | Jet) for jet in jets for argument in jet.arguments)
    return {jet: sp.Dummy() for jet in jets} if is_plain else {}


def _symbols(problem: Problem, kinds: Kinds) -> dict[Term, sp.Expr]:
    letters = [part for part in parts_of(*problem.terms) if isinstance(part, Variable)]
    facts = {u: {{"complex": "complex", "real": "real"}.get(kinds.of(u), "integer"): True} for u in letters}
    rising = [(c.left, _RISING[c.sign], c.right) for c in problem.conditions if c.sign in _RISING]
    rising += [(c.right, _FALLING[c.sign], c.left) for c in problem.conditions if c.sign in _FALLING]

    def symbols() -> dict[Term, sp.Expr]:
        return {letter: sp.Symbol(letter.name, **own) for letter, own in facts.items()}

    for low, is_strict, high in rising + rising[::-1]:
        for letter, other, sign, names in (
            (high, low, 1, ("positive", "nonnegative")),
            (low, high, -1, ("negative", "nonpositive")),
        ):
            if not isinstance(letter, Variable) or len(facts[letter]) > 1 or "complex" in facts[letter]:
                continue
            try:
                bound = sign * SympyWriter(known=symbols()).of(other)
            except Unsupported:
                continue
            if bound.is_nonnegative:
                facts[letter][names[0] if bound.is_positive or is_strict else names[1]] = True
    return symbols()
