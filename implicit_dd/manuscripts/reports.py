"""`check`: the verdicts on all formulas of a manuscript."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from os import PathLike, fspath

from ..checking.claims import claims_in
from ..checking.verdicts import Cause, Repair, Verdict
from ..checking.verify import check_seconds, verdict_on
from ..decoding import file_text
from ..errors import ImplicitDDError, ParseError, ReadingWarning, warn
from ..guard import guarded
from ..progress import tracked
from ..reading.constructs.tables import NumberTable
from ..reading.lexemes import Dialect
from ..reading.statements import has_faults
from ..reading.vocabulary import SIGNS
from ..terms.kinds import Sign
from ..tex.environments import COMMON_PACKAGES
from ..tex.manuscripts import read_manuscript
from .outline import Formula, formulas_in

_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd")
_DEFINITION = re.compile(r"(?:[\s&]|\\\\)*(\\?[A-Za-z]+)\s*(?:_\S+?)?\s*(?:\([\w,\s]*\))?\s*&?\s*:?=")
_MOST_DEFINITIONS, _MOST_EARLIER = 6, 200
_SHARE_OF_TIME = 5
"""With an earlier definition, all that matters is whether the counterexample, which came quickly, is gone."""
_QUOTED = 30


@dataclass(frozen=True)
class Use:
    """A formula or a comment of the manuscript that a verdict rests on."""

    file: str
    line: int
    formula: str


@dataclass(frozen=True)
class Report:
    """What `check` found of the `formula` that starts at `line` of `file`, given here with its macros expanded.

    `status` is that of a `Verdict`, or "skipped" for what is no identity or cannot be read. `detail` says why, and
    `reading` shows how the formula was understood. `uses` has the parts of the manuscript that were taken as
    hypotheses, and `notes` what else was assumed. `repair` is one small edit that makes a refuted formula hold.
    """

    line: int
    status: str
    detail: str
    reading: str = ""
    file: str = ""
    formula: str = ""
    uses: tuple[Use, ...] = ()
    notes: tuple[str, ...] = ()
    repair: Repair | None = None


@guarded
def check(
    path: str | PathLike[str], given: str | Sequence[str] = (), *, seed: int = 0, seconds: float = 20
) -> list[Report]:
    r"""Judge each displayed formula of a LaTeX or Markdown file, and of the files that it includes.

    `path` names the file. `given` holds hypotheses for the whole manuscript and `seed` picks the points, as for
    `verify`, and each formula gets `seconds`. The result has a report for each formula, in order, with its `file`,
    `line`, `status`, `detail` and `reading`.

    >>> [(report.line, report.status) for report in check("notebooks/draft.tex") if report.status == "refuted"]
    [(..., 'refuted')]

    A formula that cannot be read is skipped, and a missing included file is a `ReadingWarning`. A file that cannot
    be opened, or a hypothesis that cannot be read, raises `ImplicitDDError`. Macros or inclusions that run away
    raise `LimitError`.
    """
    if not isinstance(path, str | PathLike):
        raise ImplicitDDError(f"the manuscript must be a path, not {path!r}")
    return reports_on(
        file_text(fspath(path)), fspath(path), [given] if isinstance(given, str) else list(given), seed, seconds
    )


@guarded
def reports_on(source: str, file: str, given: Sequence[str], seed: int, seconds: float) -> list[Report]:
    """The same for a text that is read already."""
    check_seconds(seconds)
    manuscript = read_manuscript(source, file, is_markdown=file.lower().endswith(_MARKDOWN))
    formulas = formulas_in(manuscript)
    if len(formulas) == 1 and not formulas[0].display.is_closed:
        raise ImplicitDDError(f"{formulas[0].place}: this display never ends")
    places = {comment.formula: f" at {comment.place}" for formula in reversed(formulas) for comment in formula.given}
    for hypothesis, place in (places | dict.fromkeys(given, "")).items():
        try:
            claims_in("0 = 0", [hypothesis], Dialect.CLAIM)
        except ParseError as error:
            raise ImplicitDDError(f"cannot read the hypothesis {hypothesis.strip()}{place}: {error}") from None
    reports = [
        report for formula in tracked(formulas, "formulas") if (report := _report(formula, given, seed, seconds))
    ]
    if not reports:
        warn(f"{file or 'the manuscript'} has 0 formulas in displays, so nothing was checked", ReadingWarning)
    unknown = [name for name in manuscript.absent_packages if name.removesuffix(".sty") not in COMMON_PACKAGES]
    if unknown and any(_has_unknown_command(formula) for formula in formulas):
        warn(
            f"cannot find {', '.join(unknown)} beside the manuscript, so any macros from there are unknown",
            ReadingWarning,
        )
    return reports


def _has_unknown_command(formula: Formula) -> bool:
    return not formula.display.is_table and has_faults(formula.text)


def _report(formula: Formula, given: Sequence[str], seed: int, seconds: float) -> Report | None:
    """None for a table that is not one of differences."""
    file, line = formula.place
    try:
        if reason := _reason_to_skip(formula):
            return None if formula.display.is_table else Report(line, "skipped", reason, file=file)
        verdict = _verdict(formula, [*given, *(comment.formula for comment in formula.given)], seed, seconds)
    except ParseError as error:
        return None if formula.display.is_table else Report(line, "skipped", _located(error, formula), file=file)
    except (ImplicitDDError, RecursionError) as error:
        return Report(line, "skipped", str(error), file=file)
    except Exception as error:  # a fault of ours or of SymPy's in one formula must not cost the author all the others
        return Report(line, "skipped", f"an internal error: {type(error).__name__}: {error}", file=file)
    return Report(line, verdict.status, "; ".join([verdict.detail, *verdict.notes]), verdict.reading, file, formula.text)


def _reason_to_skip(formula: Formula) -> str:
    if formula.is_skipped or not formula.display.is_closed:
        return "as asked" if formula.is_skipped else "this display never ends"
    claims = claims_in(formula.text, (), Dialect.PRINTED)
    if formula.display.is_table and not isinstance(claims[0].statement.content, NumberTable):
        return "no table of differences"
    signs = [sign for claim in claims for sign in claim.signs]
    return "a definition" if Sign.DEFINED in signs else "" if {Sign.EQUAL, Sign.ABOUT} & set(signs) else "no equation"


def _located(error: ParseError, formula: Formula) -> str:
    if error.text != formula.text:
        return error.reason
    near = " ".join(error.text[error.position : error.position + _QUOTED].split())
    line = formula.display.place_at(formula.start + error.position).line
    return f"{error.reason} (line {line}, at {near})" if near else f"{error.reason} (line {line})"


def _verdict(formula: Formula, given: Sequence[str], seed: int, seconds: float) -> Verdict:
    """A refutation does not stand if its chain has an open letter, or if an earlier definition removes it."""
    verdict = verdict_on(formula.text, given, Dialect.PRINTED, seed, seconds)
    if verdict.status != "refuted":
        return verdict
    if open_links := [link for link in verdict.links if link.cause is Cause.OPEN_LETTER]:
        return replace(open_links[0], reading=verdict.reading)
    definitions = dict(_earlier_definitions(formula))
    for letters in [[letter] for letter in definitions] + ([list(definitions)] if len(definitions) > 1 else []):
        texts = [definitions[letter] for letter in letters]
        with suppress(ImplicitDDError):
            other = verdict_on(formula.text, [*given, *texts], Dialect.PRINTED, seed, seconds / _SHARE_OF_TIME)
            if other or other.cause is Cause.TIME:
                stated = " and ".join(f"${' '.join(text.split())}$" for text in texts)
                detail = f"it fails for general {', '.join(letters)}, but not given the earlier {stated}"
                return Verdict("undecided", detail, verdict.reading, cause=Cause.OPEN_LETTER)
    return verdict


def _earlier_definitions(formula: Formula) -> Iterator[tuple[str, str]]:
    """The latest for each letter of the formula. A comment speaks of this very place, and so overrules them."""
    settled = {match[1] for comment in formula.given if (match := _DEFINITION.match(comment.formula))}
    earlier, count = formula.nearby, 0
    for _ in range(_MOST_EARLIER):
        if earlier is None or count == _MOST_DEFINITIONS:
            return
        if (
            (match := _DEFINITION.match(earlier.text))
            and match[1] in formula.text
            and match[1] not in settled | SIGNS.keys()
        ):
            settled.add(match[1])
            count += 1
            yield match[1], earlier.text
        earlier = earlier.before
