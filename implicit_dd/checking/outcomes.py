"""Whether a problem's equations hold at one point: exactly, or far below the size of their least term."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from ..algebra.balls import Ball, RealBall, magnitude, midpoint, working_precision
from ..algebra.exact import Exact
from ..algebra.quadrature import ESTIMATED_BITS
from ..terms.kinds import Jet, Number, Rational, Rounded, Sum, Term
from ..terms.passes import found_in
from .evaluation import Evaluation, Inadmissible, Point, Value, exact
from .integration import integrated
from .problems import Equation, Problem
from .roots import Roots

_CERTAIN_BITS, _BITS_PER_INPUT_BIT, _BITS_PER_DETAIL = 200, 4, 2
_SPARE_BITS = (200, 1_200, 8_000)
"""For what the evaluation itself loses. Each is tried in turn."""
_MOST_BITS = 60_000
_ROUNDING_MARGIN = 8
_SHOWN_DIGITS, _LONGEST_SHOWN_FRACTION, _LARGEST_SHOWN_BITS = 15, 1_000, 3_000


@dataclass(frozen=True)
class Outcome:
    point: Point
    roots: Roots
    evaluation: Evaluation
    failed: Equation | None

    @property
    def gap(self) -> Ball:
        return Ball(self.evaluation.difference(self.failed.left, self.failed.right) if self.failed else 0)

    def shown(self, term: Term) -> sp.Expr:
        return shown(self.evaluation.of(term))


def shown(value: Value) -> sp.Expr:
    """A fraction as it is, and a ball to a few digits."""
    if isinstance(value, Exact):
        return sp.Rational(int(value.p), int(value.q))
    return _shown_part(value.real, value.is_exact()) + sp.I * _shown_part(value.imag, value.is_exact())


def _shown_part(x: RealBall, is_exact: bool) -> sp.Expr:
    if x.contains(0):
        return sp.S.Zero
    if abs(magnitude(x)) >= _LARGEST_SHOWN_BITS:
        mantissa, exponent = map(int, x.mid().man_exp())  # as a fraction, or from its digits, it may fill the memory
        return sp.Float(mantissa, _SHOWN_DIGITS) * sp.Float(2, _SHOWN_DIGITS) ** exponent
    middle = midpoint(Ball(x))
    return middle if is_exact and middle.q < _LONGEST_SHOWN_FRACTION else middle.evalf(_SHOWN_DIGITS)


def fractions_in(parts: Iterable[Term]) -> set[Rational]:
    numbers = (
        [p.value] if isinstance(p, Number) else [p.constant, *p.parts.values()] if isinstance(p, Sum) else []
        for p in parts
    )
    return {value for own in numbers for value in own}


def needed_bits(parts: Iterable[Term]) -> int:
    """How far below their terms two sides must agree. The longer its numbers, the finer a claim can be."""
    lengths = (max(abs(value.numerator), value.denominator).bit_length() for value in fractions_in(parts))
    return _CERTAIN_BITS + _BITS_PER_INPUT_BIT * max(lengths, default=0)


def outcome_at(problem: Problem, point: Point, roots: Roots, needed: int) -> Outcome:
    """Raises `Inadmissible` also where no precision settles it."""
    detail = 0
    for spare in _SPARE_BITS:
        if needed + detail > _MOST_BITS:
            break
        with working_precision(needed + detail + spare):
            evaluation = Evaluation(point, integrated, {**point.variables, **roots()})
            _check_conditions(problem, evaluation)
            gaps = {equation: evaluation.difference(equation.left, equation.right) for equation in problem.equations}
            failed = next(
                (e for e, gap in gaps.items() if not (gap.contains(0) if isinstance(gap, Ball) else gap == 0)), None
            )
            detail = _BITS_PER_DETAIL * evaluation.seen.detail
            bits = ESTIMATED_BITS if evaluation.seen.is_estimated else needed + detail
            unsettled = (e for e, gap in gaps.items() if not _is_negligible(gap, e, evaluation, bits))
            if failed or all(_is_within_rounding(gaps[e], e, evaluation) for e in unsettled):
                return Outcome(point, roots, evaluation, failed)
            if evaluation.seen.is_estimated:
                break
    raise Inadmissible


def _check_conditions(problem: Problem, evaluation: Evaluation) -> None:
    for key, value in problem.solved.items():
        if isinstance(key, Jet):  # so that f(x) has the given value of f(r) if x happens to be r
            evaluation.fix(key, evaluation.of(value))
    if not all(map(evaluation.holds, problem.conditions)):
        raise Inadmissible


def _is_negligible(gap: Value, equation: Equation, evaluation: Evaluation, bits: int) -> bool:
    if not isinstance(gap, Ball):
        return True
    terms = (
        term
        for side in (equation.left, equation.right)
        for term in (side, *(side.parts if isinstance(side, Sum) else ()))
    )
    sizes = [magnitude(value) for term in terms if not (value := Ball(evaluation.of(term))).contains(0)]
    scale = max(sizes, default=0.0) if evaluation.seen.is_estimated else min([0.0, *sizes])
    return magnitude(gap) < scale - bits


def _is_within_rounding(gap: Ball, equation: Equation, evaluation: Evaluation) -> bool:
    """Whether the gap is wide because of rounded decimals, and not because a value is known too roughly."""
    rounded = found_in(Rounded, equation.left, equation.right)
    if not rounded:
        return False
    unaffected = {term: value for term, value in evaluation.values.items() if not found_in(Rounded, term)}
    as_written: dict[Term, Value] = {term: exact(term.written) for term in rounded}
    sharp = Evaluation(evaluation.point, integrated, {**unaffected, **as_written})
    return bool(Ball(sharp.difference(equation.left, equation.right)).rad() * _ROUNDING_MARGIN < gap.rad())
