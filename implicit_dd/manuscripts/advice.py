"""What to tell the author of a link that neither holds nor is refuted: what is open, and what would settle it."""

from collections.abc import Sequence

from ..checking.curves import SETTING
from ..checking.doubts import open_letters
from ..checking.trials import Trial
from ..checking.verdicts import Cause, Verdict
from ..errors import ParseError
from ..names import GREEK
from ..reading.ast import Letter
from ..reading.conventions import COORDINATES, COUNTERS, GENERIC
from ..terms.kinds import Jet
from ..terms.passes import found_in
from .facts import Kind
from .hearings import Hearing
from .names import Name, families_in, letters_in

_FONTS = {"bold": r"\mathbf", "cal": r"\mathcal", "bb": r"\mathbb", "tilde": r"\tilde", "hat": r"\hat", "bar": r"\bar"}


def undecided(hearings: Sequence[Hearing], head: Name | None) -> Verdict:
    """By the hearing with the most definitions. `head` is the name that the link may define."""
    own = [hearing for hearing in hearings if all(not fact.is_custom for fact in hearing.facts)]
    usable = [hearing for hearing in own if not hearing.is_broken] or hearings[:1]
    last = max(usable, key=lambda h: sum(fact.kind is Kind.DEFINITION for fact in h.facts))
    if last.error or not last.ruling:
        raise last.error or ParseError("cannot read this")
    trial, verdict = last.ruling.trial, last.ruling.verdict
    if verdict:
        return Verdict("undecided", "it holds only where little is left of it", trial.reading(), cause=Cause.DOMAIN)
    if not last.fails:
        return last.ruling.in_full()
    lines = [fact.passage.place.line for fact in last.facts if head and fact.name and fact.name.family == head.family]
    if lines and head:
        detail = f"it defines {_spelled(head.letter.stem)} anew, or else disagrees with line {lines[0]}"
    else:
        detail = _advice(trial)
    return Verdict("undecided", detail, trial.reading(), verdict.notes, cause=Cause.OPEN_LETTER)


def _advice(trial: Trial) -> str:
    """The letters that only one side has come first, and of those the ones that are no mere variables."""
    stems, in_failure = open_letters(trial), trial.failed.failure.letters if trial.failed else frozenset()
    known = {family for s in trial.link.claim.hypotheses for family in families_in(s.content.children[0])}
    letters = [letter for letter in letters_in(trial.link.relation) if letter.family not in known]
    suspects = [u for u in letters if u.stem in stems] or [u for u in letters if u.stem in in_failure and u.is_function]
    if not suspects:
        return "it fails, but may rest on something unknown; % implicit-dd: skip would leave it out"
    if trial.failed and trial.failed.instance.setting.note == SETTING and not known & {"g", "y"}:
        return "it fails for general g; % implicit-dd: given g(x,y) = … would settle it"
    suspects = [u for u in suspects if u.family not in GENERIC | COUNTERS or u.is_function] or suspects
    first = min(suspects, key=lambda letter: (letter.family in GENERIC, not letter.is_function))
    names = ", ".join(sorted({_spelled(letter.stem) for letter in suspects}))
    return f"it fails for general {names}; % implicit-dd: given {_left_side(first, trial)} = … would settle it"


def _left_side(letter: Letter, trial: Trial) -> str:
    name = _spelled(letter.stem) + ("_i" if letter.indices else "")
    if not letter.is_function:
        return name
    sides = trial.failed.failure.sampler.problem.sides if trial.failed else ()
    count = max((len(jet.arguments) for jet in found_in(Jet, *sides) if jet.function.stem == letter.stem), default=1)
    return f"{name}({','.join(COORDINATES[:count])})"


def _spelled(stem: str) -> str:
    """A letter in LaTeX."""
    for ending, command in _FONTS.items():
        if stem.endswith(ending) and stem != ending:
            return f"{command}{{{_spelled(stem.removesuffix(ending))}}}"
    if stem.endswith("prime"):
        return _spelled(stem.removesuffix("prime")) + "'"
    if stem.startswith("Delta") and stem != "Delta":
        return rf"\Delta {stem.removeprefix('Delta')}"
    return "\\" + stem if stem in GREEK or stem == "ell" else stem
