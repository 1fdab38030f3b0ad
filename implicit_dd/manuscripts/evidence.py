"""Whether a link that fails is wrong: only if nothing in it is open to context, or if one small edit makes it hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..checking.clock import Allowance
from ..checking.doubts import doubt_of, open_letters
from ..checking.repairs import TELLING_SIZE, is_restatement, repair_of, size_of
from ..checking.trials import Trial
from ..checking.verdicts import Cause, Repair, Verdict
from ..errors import ParseError
from ..names import GREEK
from ..reading.constructs.calls import Application
from ..reading.conventions import COUNTERS, GENERIC, MEAN_VALUES
from .customs import NOWHERE
from .facts import Kind
from .hearings import Facts, Hearing
from .names import Name, families_in, letters_in

_MOST_SEARCHES = 3


def refutation(
    hearings: Sequence[Hearing], head: Name | None, settled: frozenset[str], time: Allowance
) -> tuple[Verdict, Facts] | None:
    """`hearings` starts with that under no facts, and `head` is the name that the link may define."""
    first = hearings[0]
    is_closed = first.ruling is not None and first.fails and _is_closed(first.ruling.trial, head, settled)
    for hearing in [first] if is_closed else list(_telling(hearings))[:_MOST_SEARCHES]:
        repair = _repair(hearing, head, time)
        if repair or is_closed:
            return refuted_by(hearing, repair), hearing.facts
    return None


def _is_closed(trial: Trial, head: Name | None, settled: frozenset[str]) -> bool:
    """Whether it is all numbers, or the author's own hypotheses cover its letters."""
    claim = trial.link.claim
    letters = {letter.stem for letter in letters_in(trial.link.relation)}
    if not letters - {"e"} or (trial.failed and not letters and trial.failed.failure.sampler.is_constant):
        return not letters or bool(trial.link.interpretation.constants)
    given = {stem for s in claim.hypotheses if s.text != claim.statement.text for stem in s.content.free_letters()}
    is_redefinition = bool(head and head.family not in settled)
    return bool(given & letters) and not is_redefinition and doubt_of(trial) is None and not open_letters(trial)


def _telling(hearings: Sequence[Hearing]) -> Iterator[Hearing]:
    """Those at which a repair is worth seeking: that with the fewest facts, the usual ones, and then the most."""
    usable = [h for h in hearings if h.trial and not any(fact.kind is Kind.EQUATION for fact in h.facts)]
    if any(hearing.fails for hearing in hearings):
        failing = [h for h in usable if h.fails and not _has_open_name(h)]
    else:
        failing = [h for h in usable if _has_no_meaning(hearings[0]) and _has_no_meaning(h) and not _has_open_name(h)]
    failing.sort(key=lambda hearing: any(fact.is_vague for fact in hearing.facts))
    definite = [h for h in failing[1:] if not any(fact.is_vague for fact in h.facts)] or failing[1:]
    usual = [h for h in definite if any(fact.location is NOWHERE for fact in h.facts)]
    yield from failing[:1]
    yield from {id(h): h for h in [*usual[:1], *sorted(definite, key=lambda h: -len(h.facts))]}.values()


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
    is_constant = bool(trial.failed and trial.failed.failure.sampler.is_constant)
    if hearing.facts and is_small and (is_constant or any(fact.kind is Kind.CASE for fact in hearing.facts)):
        return None
    if trial.link.claim.unread or (head and head.operand):
        return None
    may_define = bool(head and head.is_defined_by(relation.sides[1]) and hearing.facts)
    if head and may_define and (is_small or not isinstance(relation.sides[0], Application)):
        return None
    return repair_of(
        trial, time, veto=is_restatement if may_define else None, signs_only=is_small and bool(hearing.facts)
    )


def refuted_by(hearing: Hearing, repair: Repair | None) -> Verdict:
    if hearing.ruling and hearing.fails:
        verdict = hearing.ruling.in_full()
        failure = f"it fails {verdict.detail}"
    else:
        verdict = Verdict("refuted", "")
        reason = hearing.error.reason if isinstance(hearing.error, ParseError) else "it has no value anywhere"
        failure = f"it has no meaning: {reason}"
    return replace(verdict, detail=f"{repair}; as written, {failure}" if repair else failure, repair=repair)


def undecided(hearings: Sequence[Hearing], head: Name | None) -> Verdict:
    """What stands in the way, and what would settle it."""
    own = [hearing for hearing in hearings if all(fact.location is not NOWHERE for fact in hearing.facts)]
    usable = [hearing for hearing in own if not hearing.is_broken] or hearings[:1]
    last = max(usable, key=lambda h: sum(fact.kind is Kind.DEFINITION for fact in h.facts))
    if last.error or not last.ruling:
        raise last.error or ParseError("cannot read this")
    trial, verdict = last.ruling.trial, last.ruling.verdict
    if not last.fails:
        return last.ruling.in_full()
    lines = [fact.passage.place.line for fact in last.facts if head and fact.name and fact.name.family == head.family]
    if lines and head:
        detail = f"it defines {head.letter.stem} anew, or else disagrees with line {lines[0]}"
    else:
        detail = _advice(trial)
    return Verdict("undecided", detail, trial.reading(), verdict.notes, cause=Cause.OPEN_LETTER)


def _advice(trial: Trial) -> str:
    stems = open_letters(trial)
    letters = [letter for letter in letters_in(trial.link.relation) if letter.stem in stems]
    if not letters and trial.failed:
        letters = [letter for letter in letters_in(trial.link.relation) if letter.stem in trial.failed.failure.letters]
        letters = sorted(letters, key=lambda letter: not letter.is_function)[:1]
    if not letters:
        return "it fails, but may rest on something unknown; % implicit-dd: skip would leave it out"
    first = min(letters, key=lambda letter: not letter.is_function)
    name = ("\\" if first.stem in GREEK else "") + first.stem + ("_i" if first.indices else "")
    names = ", ".join(sorted({letter.stem for letter in letters}))
    return f"it fails for general {names}; % implicit-dd: given {name}{'(x)' * first.is_function} = … would settle it"
