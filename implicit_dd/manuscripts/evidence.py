"""Whether a link that fails is wrong: only if nothing in it is open to context, or if one small edit makes it hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..checking.clock import Allowance
from ..checking.collapses import TELLING_SIZE, size_of
from ..checking.doubts import doubt_of, open_letters
from ..checking.repairs import repair_of
from ..checking.rulings import Ruling
from ..checking.trials import Trial
from ..checking.verdicts import Cause, Repair, Verdict
from ..errors import ParseError
from ..reading.ast import Expression
from ..reading.conditions import Relation
from ..reading.constructs.calls import Application
from ..reading.conventions import COUNTERS, GENERIC, MEAN_VALUES
from .excuses import could_hold_by_chance, is_old_definition, is_other_claim, may_be_meant, may_be_no_arithmetic
from .facts import Kind
from .hearings import Facts, Hearing
from .names import Name, families_in, letters_in


def refutation(
    hearings: Sequence[Hearing], head: Name | None, settled: frozenset[str], time: Allowance
) -> tuple[Verdict, Facts] | None:
    """`hearings` starts with that under no facts, and `head` is the name that the link may define."""
    first = hearings[0]
    if any(map(may_be_meant, hearings)):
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


def _failure_of(hearing: Hearing) -> object:
    """Facts that make no difference to this need no search of their own."""
    failed = hearing.trial and hearing.trial.failed
    return tuple(failed.failure.sampler.problem.sides) if failed else hearing.facts


def _is_closed(trial: Trial, head: Name | None, settled: frozenset[str]) -> bool:
    """Whether it is all numbers, or the author's own hypotheses cover its letters."""
    claim = trial.link.claim
    letters = {letter.stem for letter in letters_in(trial.link.relation)}
    if may_be_no_arithmetic(trial):
        return False
    if not letters - {"e"} or (trial.failed and not letters and trial.failed.failure.sampler.is_constant):
        return not letters or bool(trial.link.interpretation.constants)
    given = {stem for s in claim.hypotheses if s.text != claim.statement.text for stem in s.content.free_letters()}
    is_redefinition = bool(head and head.family not in settled)
    return bool(given & letters) and not is_redefinition and doubt_of(trial) is None and not open_letters(trial)


def _telling(hearings: Sequence[Hearing]) -> Iterator[Hearing]:
    """Those at which a repair is worth seeking: that with the fewest facts, that with the most, and the usual ones."""
    usable = [h for h in hearings if h.trial and not any(fact.kind is Kind.EQUATION for fact in h.facts)]
    if any(hearing.fails for hearing in hearings):
        failing = [h for h in usable if h.fails and not _has_open_name(h)]
    else:
        failing = [h for h in usable if _has_no_meaning(hearings[0]) and _has_no_meaning(h) and not _has_open_name(h)]
    failing.sort(key=lambda hearing: (any(fact.is_vague for fact in hearing.facts), hearing.rests_on_custom))
    definite = [h for h in failing[1:] if not any(fact.is_vague for fact in h.facts)] or failing[1:]
    usual = [h for h in definite if h.rests_on_custom]
    own = sorted((h for h in definite if not h.rests_on_custom), key=lambda hearing: -len(hearing.facts))
    yield from [*failing[:1], *own[:1], *usual[:1]]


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
    if trial.link.claim.unread or (head and head.operand) or (hearing.facts and could_hold_by_chance(hearing, trial)):
        return None
    may_define = bool(head and head.is_defined_by(relation.sides[1]) and hearing.facts)
    earlier = [fact for fact in hearing.facts if head and fact.name and fact.name.family == head.family]
    if may_define and (is_small or not isinstance(relation.sides[0], Application)):
        return None

    def veto(ruling: Ruling) -> bool:
        is_redefinition = may_define and not any(fact.gloss for fact in earlier)
        return is_other_claim(hearing, trial, ruling.trial) or (
            is_redefinition and is_old_definition(trial, ruling.trial)
        )

    return repair_of(trial, time, veto, signs_only=is_small and bool(hearing.facts or _equations_beside(trial)))


def _equations_beside(trial: Trial) -> list[Expression]:
    claim = trial.link.claim
    beside = (s.content for s in claim.hypotheses if s.text == claim.statement.text)
    return [content for content in beside if isinstance(content, Relation) and content.signs[0].is_equality]


def refuted_by(hearing: Hearing, repair: Repair | None) -> Verdict:
    if hearing.ruling and hearing.fails:
        verdict = hearing.ruling.in_full()
        failure = f"it fails {verdict.detail}"
    else:
        verdict = Verdict("refuted", "")
        reason = hearing.error.reason if isinstance(hearing.error, ParseError) else "it has no value anywhere"
        failure = f"it has no meaning: {reason}"
    return replace(verdict, detail=f"{repair}; as written, {failure}" if repair else failure, repair=repair)
