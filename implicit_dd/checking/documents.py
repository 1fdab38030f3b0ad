"""The verdicts on all formulas of a manuscript."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ..errors import ImplicitDDError, ParseError
from ..guard import guarded
from ..progress import tracked
from .cases import read_case
from .claims import TIMED_OUT, verdict_on
from .manuscripts import Formula, formulas_in
from .verdicts import Verdict

_DEFINITION = re.compile(r"(?:\$|\\\()?\s*(\\?[A-Za-z]+)(?:_\S+?)?\s*(?:\([\w,\s]*\))?\s*&?\s*:?=")
_MOST_DEFINITIONS = 6


@dataclass(frozen=True)
class Report:
    """The outcome for the formula that starts at `line`: a verdict's status, or "skipped"."""

    line: int
    status: str
    detail: str
    reading: str = ""


def check(
    source: str, *, markdown: bool = False, given: Sequence[str] = (), seed: int = 0, seconds: float = 20
) -> Iterator[Report]:
    """A report on each displayed formula, with `seconds` for each."""
    formulas = guarded(formulas_in)(source, markdown)
    places = {item: f" before line {formula.line}" for formula in reversed(formulas) for item in formula.given}
    for hypothesis, place in (places | dict.fromkeys(given, "")).items():
        try:
            guarded(read_case)("0 = 0", [hypothesis])
        except ParseError as error:
            raise ImplicitDDError(f"cannot read the hypothesis {hypothesis.strip()}{place}: {error}") from None
    for formula in tracked(formulas, "formulas"):
        yield _report(formula, [*given, *formula.given], seed, seconds)


@guarded
def _report(formula: Formula, given: list[str], seed: int, seconds: float) -> Report:
    def judged(more: Sequence[str] = ()) -> Verdict:
        # With `more`, all that matters is whether the counterexample, which came quickly, is gone.
        return verdict_on(formula.text, [*given, *more], seed, seconds / 5 if more else seconds, in_document=True)

    try:
        signs = [] if formula.skip else [sign for claim in read_case(formula.text, []).claims for sign in claim.signs]
        if not signs or ":=" in signs or "=" not in signs:
            return Report(
                formula.line,
                "skipped",
                "as asked" if formula.skip else "a definition" if ":=" in signs else "an inequality",
            )
        verdict = judged()
    except ParseError as error:
        near = " ".join(error.text[error.position : error.position + 30].split())
        line = formula.line + formula.text.count("\n", 0, error.position)
        return Report(formula.line, "skipped", f"{error.reason} (line {line}{f', at {near}' * bool(near)})")
    except (ImplicitDDError, RecursionError) as error:
        return Report(formula.line, "skipped", str(error))
    if verdict.status == "refuted":
        definitions = {m[1]: text for text in formula.nearby if (m := _DEFINITION.match(text)) and m[1] in formula.text}
        # A comment speaks of this very place, while an option is for the whole file and may not be meant here.
        settled = {m[1] for text in formula.given if (m := _DEFINITION.match(text))}
        last = dict([pair for pair in definitions.items() if pair[0] not in settled][-_MOST_DEFINITIONS:])
        for letters in [[letter] for letter in last] + [list(last)] * (len(last) > 1):
            with suppress(ImplicitDDError):
                other = judged([last[letter] for letter in letters])
                if other or other.detail.startswith(TIMED_OUT):
                    stated = " and ".join(" ".join(last[letter].split()) for letter in letters)
                    detail = f"it fails for general {', '.join(letters)}, but not given the earlier {stated}"
                    return Report(formula.line, "undecided", detail, verdict.reading)
    return Report(formula.line, verdict.status, "; ".join([verdict.detail, *verdict.notes]), verdict.reading)
