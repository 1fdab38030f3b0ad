"""Whether a link that fails is wrong: only if nothing in it is open to context, or if one small edit makes it hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from ..checking.clock import Allowance
from ..checking.collapses import TELLING_SIZE, is_restatement, size_of
from ..checking.doubts import doubt_of, open_letters
from ..checking.repairs import repair_of
from ..checking.rulings import Ruling
from ..checking.trials import Trial
from ..checking.verdicts import Cause, Repair, Verdict
from ..errors import ParseError
from ..reading.ast import Addition, Expression, Letter, integer
from ..reading.conditions import Relation
from ..reading.constructs.calls import Application
from ..reading.constructs.dots import Elided
from ..reading.constructs.numerals import Decimal
from ..reading.constructs.sums import Accumulation
from ..reading.conventions import COUNTERS, GENERIC, MEAN_VALUES, SIZES
from ..terms.kinds import Call, Power, Sign
from .facts import Kind
from .hearings import Facts, Hearing
from .names import Name, families_in, letters_in

_TELLING_DIGITS = 2


def refutation(
    hearings: Sequence[Hearing], head: Name | None, settled: frozenset[str], time: Allowance
) -> tuple[Verdict, Facts] | None:
    """`hearings` starts with that under no facts, and `head` is the name that the link may define."""
    hearings = [hearing for k, hearing in enumerate(hearings) if k == 0 or not _may_be_meant(hearing)]
    first = hearings[0]
    if _may_be_meant(first):
        return None
    is_closed = first.ruling is not None and first.fails and _is_closed(first.ruling.trial, head, settled)
    distinct: dict[object, Hearing] = {}
    for hearing in [first] if is_closed else _telling(hearings):
        distinct.setdefault(_failure_of(hearing), hearing)
    for hearing in distinct.values():
        repair = _repair(hearing, head, time)
        if repair or is_closed:
            return refuted_by(hearing, repair), hearing.facts
    return None


def _may_be_meant(hearing: Hearing) -> bool:
    """Whether it is true in doubles, or may be so on another branch of a complex root or logarithm."""
    if not (hearing.trial and hearing.trial.failed):
        return False
    failure = hearing.trial.failed.failure
    has_branches = any(
        isinstance(part, Power) or (isinstance(part, Call) and part.function is sp.log)
        for part in failure.sampler.parts
    )
    return (failure.allows_complex and has_branches) or (failure.sampler.is_constant and failure.agrees_in_doubles)


def _failure_of(hearing: Hearing) -> object:
    """Facts that make no difference to this need no search of their own."""
    failed = hearing.trial and hearing.trial.failed
    return tuple(failed.failure.sampler.problem.sides) if failed else hearing.facts


def _is_closed(trial: Trial, head: Name | None, settled: frozenset[str]) -> bool:
    """Whether it is all numbers, or the author's own hypotheses cover its letters."""
    claim = trial.link.claim
    letters = {letter.stem for letter in letters_in(trial.link.relation)}
    if _may_be_an_estimate(trial) or (not letters and trial.link.relation.find(Elided)):
        return False  # between numbers, the step of dots is a guess
    if not letters - {"e"} or (trial.failed and not letters and trial.failed.failure.sampler.is_constant):
        return not letters or bool(trial.link.interpretation.constants)
    given = {stem for s in claim.hypotheses if s.text != claim.statement.text for stem in s.content.free_letters()}
    is_redefinition = bool(head and head.family not in settled)
    return bool(given & letters) and not is_redefinition and doubt_of(trial) is None and not open_letters(trial)


def _may_be_an_estimate(trial: Trial) -> bool:
    """After a quadrature or a few steps of an iteration, ≈ is followed by more digits than are right."""
    is_arithmetic = bool(trial.failed and trial.failed.failure.sampler.is_rational)
    return trial.link.relation.signs[0] is Sign.ABOUT and not is_arithmetic


def _differ_in_last_digits(a: Expression, b: Expression) -> bool:
    """A slip in a digit shows by the right digits after it."""
    pairs = zip(a.find(Decimal), b.find(Decimal), strict=False)
    return any((new.exact - old.exact) / old.unit % 10**_TELLING_DIGITS for new, old in pairs)


def _starts_of_sums(link: Expression) -> list[tuple[Expression, ...]]:
    """Nodes are as often numbered from 1 as from 0."""
    return [part.limits for part in link.find(Accumulation)]


def _telling(hearings: Sequence[Hearing]) -> Iterator[Hearing]:
    """Those at which a repair is worth seeking: that with the fewest facts, that with the most, and the usual ones."""
    usable = [h for h in hearings if h.trial and not any(fact.kind is Kind.EQUATION for fact in h.facts)]
    if any(hearing.fails for hearing in hearings):
        failing = [h for h in usable if h.fails and not _has_open_name(h)]
    else:
        failing = [h for h in usable if _has_no_meaning(hearings[0]) and _has_no_meaning(h) and not _has_open_name(h)]
    failing.sort(key=lambda hearing: (any(fact.is_vague for fact in hearing.facts), _rests_on_custom(hearing)))
    definite = [h for h in failing[1:] if not any(fact.is_vague for fact in h.facts)] or failing[1:]
    usual = [h for h in definite if _rests_on_custom(h)]
    own = sorted((h for h in definite if not _rests_on_custom(h)), key=lambda hearing: -len(hearing.facts))
    yield from [*failing[:1], *own[:1], *usual[:1]]


def _rests_on_custom(hearing: Hearing) -> bool:
    return any(fact.is_custom for fact in hearing.facts)


def _has_no_meaning(hearing: Hearing) -> bool:
    """As where the order of Δ does not fit its nodes, or a denominator is always zero."""
    if hearing.ruling:
        return hearing.ruling.verdict.cause is Cause.NO_POINT
    return hearing.is_inconsistent


def _has_open_name(hearing: Hearing) -> bool:
    """Whether one side has a function, or what looks like a name, which the other lacks and nothing defines."""
    assert hearing.trial
    left, right = (letters_in(side) for side in hearing.trial.link.relation.sides)
    lonely = {u.family for u in left} ^ {u.family for u in right}
    known = {family for s in hearing.trial.link.claim.hypotheses for family in families_in(s.content)}
    names = {
        u.stem for u in (*left, *right) if u.family in lonely - known - GENERIC and (u.indices or u.stem[0].isupper())
    }
    if not hearing.trial.failed:
        return any(u.is_function and u.family in lonely - known - GENERIC for u in (*left, *right))
    at_point = hearing.trial.failed.failure.letters
    return bool(hearing.lonely_functions or names & at_point - COUNTERS - MEAN_VALUES)


def _repair(hearing: Hearing, head: Name | None, time: Allowance) -> Repair | None:
    trial = hearing.trial
    assert trial
    relation = trial.link.relation
    is_small = size_of(relation) < TELLING_SIZE
    if trial.link.claim.unread or (head and head.operand) or (hearing.facts and _could_hold_by_chance(hearing, trial)):
        return None
    may_define = bool(head and head.is_defined_by(relation.sides[1]) and hearing.facts)
    earlier = [fact for fact in hearing.facts if head and fact.name and fact.name.family == head.family]
    if may_define and (
        is_small or any(fact.is_custom for fact in earlier) or not isinstance(relation.sides[0], Application)
    ):
        return None

    def veto(ruling: Ruling) -> bool:
        """Whether the author may well have meant the formula as it stands, and not as the edit has left it."""
        edited = ruling.trial.link.relation
        is_special_case = is_small and _points(edited) < _points(relation)
        is_other_custom = _rests_on_custom(hearing) and _starts_of_sums(edited) != _starts_of_sums(relation)
        is_as_before = edited.free_letters() < relation.free_letters() or is_restatement(ruling.trial)
        is_old_definition = may_define and not any(fact.gloss for fact in earlier) and is_as_before
        is_more_accurate = _may_be_an_estimate(trial) and _differ_in_last_digits(edited, relation)
        loses_letter = size_of(edited) < size_of(relation) and set(letters_in(edited)) < set(letters_in(relation))
        is_special_case |= bool(hearing.facts) and loses_letter
        return is_special_case or is_other_custom or is_old_definition or is_more_accurate

    return repair_of(trial, time, veto, signs_only=is_small and bool(hearing.facts or _equations_beside(trial)))


def _equations_beside(trial: Trial) -> list[Expression]:
    claim = trial.link.claim
    beside = (s.content for s in claim.hypotheses if s.text == claim.statement.text)
    return [content for content in beside if isinstance(content, Relation) and content.signs[0].is_equality]


def _could_hold_by_chance(hearing: Hearing, trial: Trial) -> bool:
    """Whether some edit is likely to succeed even if the facts are not the ones that the author meant."""
    sides, cases = trial.link.relation.sides, [fact for fact in hearing.facts if fact.kind is Kind.CASE]
    is_constant = bool(trial.failed and trial.failed.failure.sampler.is_constant)
    has_few_values = size_of(trial.link.relation) < TELLING_SIZE and (is_constant or bool(cases))
    needs_one_zero_factor = integer(0) in sides and not any(isinstance(side, Addition) for side in sides)
    has_guessed_size = any(fact.is_custom for fact in cases)
    return has_few_values or needs_one_zero_factor or has_guessed_size or _fails_only_at_the_end(trial)


def _fails_only_at_the_end(trial: Trial) -> bool:
    """As a formula with x_{k+1} may for k = n, which its author had no need to exclude."""
    values = trial.failed.values if trial.failed else {}
    sizes = {index: value for index, value in values.items() if index.stem in SIZES}
    is_at_end = any(value in sizes.values() for index, value in values.items() if index not in sizes)
    return is_at_end and sum(sizes.items() <= own.items() for own, _ in trial.passed) > 1


def _points(link: Expression) -> set[Letter]:
    return {letter for letter in letters_in(link) if letter.family not in COUNTERS and not letter.is_function}


def refuted_by(hearing: Hearing, repair: Repair | None) -> Verdict:
    if hearing.ruling and hearing.fails:
        verdict = hearing.ruling.in_full()
        failure = f"it fails {verdict.detail}"
    else:
        verdict = Verdict("refuted", "")
        reason = hearing.error.reason if isinstance(hearing.error, ParseError) else "it has no value anywhere"
        failure = f"it has no meaning: {reason}"
    return replace(verdict, detail=f"{repair}; as written, {failure}" if repair else failure, repair=repair)
