"""Solving the equations among the hypotheses. Nothing is divided by what may be zero, and every factor counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import sympy as sp

from ..errors import LimitError
from ..names import natural
from ..terms.arithmetic import NO_VALUE, ZERO, divide, scaled, subtract
from ..terms.derivatives import derivative
from ..terms.fingerprints import Fingerprints
from ..terms.kinds import Comparison, Jet, Number, Product, Sign, Slot, Sum, Term, Variable
from ..terms.opening import Opener
from ..terms.passes import depends_on, found_in, parts_of, substitute
from ..terms.sympy_in import from_sympy
from ..terms.sympy_out import SympyWriter
from .polynomials import is_coefficient

_MOST_SOLUTIONS = 64
_MOST_PARTS_TO_FACTOR = 200


@dataclass(frozen=True)
class Solution:
    """One of the ways in which the equations can hold."""

    known: dict[Term, Term] = field(default_factory=dict)
    """Variables and values of functions, in terms of others."""
    conditions: tuple[Comparison, ...] = ()
    """What it has divided by is not zero."""
    relations: tuple[Term, ...] = ()
    """What must vanish, and could not be solved."""


def solutions(equations: Sequence[Comparison], start: Solution) -> list[Solution]:
    """Together they cover every point that meets the equations."""
    ordered = sorted(equations, key=lambda equation: bool(found_in(Jet, equation)))
    waiting = [*((zero, ZERO) for zero in start.relations), *((equation.left, equation.right) for equation in ordered)]
    found = list(islice(_solved(waiting, replace(start, relations=())), _MOST_SOLUTIONS + 1))
    if len(found) > _MOST_SOLUTIONS:
        raise LimitError(f"the hypotheses have more than the limit of {_MOST_SOLUTIONS} families of solutions")
    return found


def _solved(waiting: list[tuple[Term, Term]], solution: Solution) -> Iterator[Solution]:
    opener = Opener(solution.known)
    stuck: list[tuple[Term, Term]] = []
    if any(opener.are_equal(condition.left, condition.right) for condition in solution.conditions):
        return
    for k, (left, right) in enumerate(waiting):
        zero, rest = opener.of(subtract(left, right)), [*stuck, *waiting[k + 1 :]]
        if opener.are_equal(zero, ZERO):
            continue
        if isinstance(zero, Number) or depends_on(zero, NO_VALUE):
            return
        if (factors := _written_factors(zero)) is not None:
            yield from (
                found for factor in factors for found in _solved([(factor, ZERO), *rest], _defined(solution, zero))
            )
            return
        if linear := _linear(zero, opener.of(left)):
            yield from _by_elimination(*linear, rest, solution)
            return
        stuck.append((zero, ZERO))
    for k, (zero, _) in enumerate(stuck):
        if (factors := _hidden_factors(zero)) is not None:
            rest = stuck[:k] + stuck[k + 1 :]
            yield from (
                found for factor in factors for found in _solved([(factor, ZERO), *rest], _defined(solution, zero))
            )
            return
    yield replace(solution, relations=tuple(zero for zero, _ in stuck))


def _by_elimination(
    unknown: Term, slope: Term, offset: Term, rest: list[tuple[Term, Term]], solution: Solution
) -> Iterator[Solution]:
    """slope·unknown + offset = 0: either the slope is not zero, or both are."""
    value = scaled(-1, divide(offset, slope))
    known, clashes = {unknown: value}, []
    for key, other in solution.known.items():
        key = substitute(key, {unknown: value}) if isinstance(key, Jet) else key  # its argument may be the unknown
        clashes += [(known[key], other)] if key in known else []
        known.setdefault(key, other)
    conditions = () if isinstance(slope, Number) else (Comparison.made(slope, Sign.UNEQUAL, ZERO),)
    yield from _solved([*clashes, *rest], Solution(known, solution.conditions + conditions))
    if conditions and not is_coefficient(unknown):
        yield from _solved([(slope, ZERO), (offset, ZERO), *rest], solution)


def _defined(solution: Solution, zero: Term) -> Solution:
    """The solution, with the denominators of an equation kept from zero."""
    bases = {base: None for part in found_in(Product, zero) for base, exponent in part.powers.items() if exponent < 0}
    return replace(
        solution, conditions=(*solution.conditions, *(Comparison.made(base, Sign.UNEQUAL, ZERO) for base in bases))
    )


def _written_factors(zero: Term) -> list[Term] | None:
    if isinstance(zero, Sum) and not zero.constant and len(zero.parts) == 1:
        zero = zero.operands[0]
    return [base for base, exponent in zero.powers.items() if exponent > 0] if isinstance(zero, Product) else None


def _hidden_factors(zero: Term) -> list[Term] | None:
    """Those of its numerator, or None if that is the term itself."""
    parts = parts_of(zero)
    if len(parts) > _MOST_PARTS_TO_FACTOR:
        return None
    atoms = {part: sp.Dummy() for part in parts if not isinstance(part, Sum | Product | Number)}
    numerator, denominator = sp.together(SympyWriter(known=atoms).of(zero)).as_numer_denom()
    content, factors = sp.factor_list(sp.expand(numerator))
    if content == 0 or (denominator.is_number and [times for _, times in factors] == [1]):
        return None
    return [from_sympy(factor, {symbol: part for part, symbol in atoms.items()}) for factor, _ in factors]


def _linear(zero: Term, left: Term) -> tuple[Term, Term, Term] | None:
    """Something in which the term is linear, its slope, and the rest. A slope that cannot vanish is preferred."""
    parts = parts_of(zero)
    inside = set(parts_of(*(u for part in parts if not isinstance(part, Sum | Product) for u in part.operands)))
    variables = sorted((u for u in parts if isinstance(u, Variable)), key=lambda u: natural(u.name), reverse=True)
    unknowns = [u for u in (*(part for part in parts if isinstance(part, Jet)), *variables) if u not in inside]
    first = None
    for unknown in sorted(unknowns, key=lambda u: (u is not left, not is_coefficient(u))):
        slot = Slot()
        general = substitute(zero, {unknown: slot})
        slope = derivative(general, slot)
        if not Fingerprints().is_zero(derivative(slope, slot)) or Fingerprints().is_zero(slope):
            continue
        found = unknown, substitute(slope, {slot: ZERO}), substitute(general, {slot: ZERO})
        if any(depends_on(term, NO_VALUE) for term in found):
            continue
        if isinstance(slope, Number) or _written_factors(slope) == [] or is_coefficient(unknown):
            return found
        first = first or found
    return first
