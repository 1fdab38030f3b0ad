"""Why an author may mean a link that fails, or may not mean what an edit makes of it. Then `check` is quiet."""

import sympy as sp

from ..checking.collapses import TELLING_SIZE, is_restatement, size_of
from ..checking.judging import Failure
from ..checking.trials import Trial
from ..errors import Unsupported
from ..reading.ast import Addition, Bracketed, Expression, Fixed, Letter, integer
from ..reading.conditions import Relation
from ..reading.constructs.dots import Elided
from ..reading.constructs.numerals import Decimal
from ..reading.constructs.sums import Accumulation
from ..reading.conventions import COUNTERS, SIZES, SMALL_ERRORS
from ..terms.arithmetic import multiply, subtract
from ..terms.expansions import Expansion, TooShort
from ..terms.kinds import Call, Power, Sign, Slot
from ..terms.passes import substitute
from .facts import Kind
from .hearings import Hearing
from .names import letters_in, name_in

_NEGLECTED_ORDER = 2


def may_be_meant(hearing: Hearing) -> bool:
    """Whether it is true in doubles or to first order in an error, or may be so of bits, or on another branch."""
    if not (hearing.trial and hearing.trial.failed):
        return False
    failure = hearing.trial.failed.failure
    is_rounded = failure.sampler.is_constant and failure.agrees_in_doubles
    is_pattern = any(
        isinstance(side, Bracketed) and isinstance(side.children[0], Fixed)
        for side in hearing.trial.link.relation.sides
    )
    return is_rounded or is_pattern or _has_branches(failure) or _holds_to_first_order(failure)


def _has_branches(failure: Failure) -> bool:
    parts = failure.sampler.parts
    has_logarithm = any(isinstance(part, Call) and part.function is sp.log for part in parts)
    return failure.allows_complex and (has_logarithm or any(isinstance(part, Power) for part in parts))


def _holds_to_first_order(failure: Failure) -> bool:
    errors, equation = [u for u in failure.sampler.variables if u.stem in SMALL_ERRORS], failure.outcome.failed
    if not (errors and equation):
        return False
    small = Slot()
    gap = substitute(subtract(equation.left, equation.right), {u: multiply(small, u) for u in errors})
    try:
        return Expansion(small, _NEGLECTED_ORDER, lambda term: term).leading(gap).start >= _NEGLECTED_ORDER
    except (TooShort, Unsupported, ZeroDivisionError):
        return False


def may_be_no_arithmetic(trial: Trial) -> bool:
    """Whether numbers may be an estimate, or have dots whose step is a guess."""
    link = trial.link.relation
    has_dots = not letters_in(link) and bool(link.find(Elided))
    return has_dots or _may_be_an_estimate(trial)


def _may_be_an_estimate(trial: Trial) -> bool:
    """After a quadrature or a few steps of an iteration, ≈ is followed by more digits than are right."""
    is_arithmetic = bool(trial.failed and trial.failed.failure.sampler.is_rational)
    return trial.link.relation.signs[0] is Sign.ABOUT and not is_arithmetic


def could_hold_by_chance(hearing: Hearing, trial: Trial) -> bool:
    """Whether some edit is likely to succeed even if the facts are not the ones that the author meant."""
    sides, has_cases = trial.link.relation.sides, any(fact.kind is Kind.CASE for fact in hearing.facts)
    is_constant = bool(trial.failed and trial.failed.failure.sampler.is_constant)
    has_few_values = size_of(trial.link.relation) < TELLING_SIZE and (is_constant or has_cases)
    needs_one_zero_factor = integer(0) in sides and not any(isinstance(side, Addition) for side in sides)
    return has_few_values or needs_one_zero_factor or _fails_only_at_the_end(trial)


def _fails_only_at_the_end(trial: Trial) -> bool:
    """As a formula with x_{k+1} may for k = n, which its author had no need to exclude."""
    values = trial.failed.values if trial.failed else {}
    sizes = {index: value for index, value in values.items() if index.stem in SIZES}
    is_at_end = any(value in sizes.values() for index, value in values.items() if index not in sizes)
    return is_at_end and sum(sizes.items() <= own.items() for own, _ in trial.passed) > 1


def is_other_claim(hearing: Hearing, before: Trial, after: Trial) -> bool:
    """Whether an edit has made a special case of the link, a sharper estimate, or the same with other numbering."""
    written, edited = before.link.relation, after.link.relation
    has_fewer_points = size_of(written) < TELLING_SIZE and _points(edited) < _points(written)
    loses_letter = size_of(edited) < size_of(written) and set(letters_in(edited)) < set(letters_in(written))
    is_renumbered = hearing.rests_on_custom and _numbering(edited, hearing) != _numbering(written, hearing)
    has_guessed_size = any(fact.is_custom and fact.kind is Kind.CASE for fact in hearing.facts)
    is_cut_to_size = has_guessed_size and size_of(edited) < size_of(written)
    is_sharper = _may_be_an_estimate(before) and _differ_in_last_digit(edited, written)
    return has_fewer_points or (loses_letter and bool(hearing.facts)) or is_renumbered or is_cut_to_size or is_sharper


def is_old_definition(before: Trial, after: Trial) -> bool:
    """Whether an edit has only turned a new definition into the one before it."""
    return after.link.relation.free_letters() < before.link.relation.free_letters() or is_restatement(after)


def _points(link: Expression) -> set[Letter]:
    return {letter for letter in letters_in(link) if letter.family not in COUNTERS and not letter.is_function}


def _numbering(link: Relation, hearing: Hearing) -> list[object]:
    """What authors choose in different ways: where sums start, and the subscript of a usual name that they define."""
    starts = [part.limits for part in link.find(Accumulation)]
    head = name_in(*link.sides[:2])
    is_usual = head and any(f.is_custom and f.name and f.name.family == head.family for f in hearing.facts)
    return [*starts, head, *(part.upper for part in link.find(Accumulation))] if is_usual else [*starts]


def _differ_in_last_digit(a: Expression, b: Expression) -> bool:
    """A slip in a digit shows by the right digits after it."""
    pairs = zip(a.find(Decimal), b.find(Decimal), strict=False)
    return any((new.exact - old.exact) / old.unit % 10 for new, old in pairs)
