"""`check`: the verdicts on all formulas of a manuscript."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath

from ..checking.claims import claims_in
from ..checking.clock import OutOfTime, within
from ..checking.verdicts import Repair
from ..checking.verify import check_seconds
from ..decoding import file_text
from ..errors import ImplicitDDError, ParseError, ReadingWarning, warn
from ..guard import guarded
from ..progress import tracked
from ..reading.constructs.tables import NumberTable
from ..reading.lexemes import Dialect
from ..reading.statements import has_faults
from ..tex.environments import COMMON_PACKAGES
from ..tex.manuscripts import read_manuscript
from .assessment import Assessment
from .context import Context
from .facts import Fact, statements_in
from .hearings import Court
from .outline import Formula, outline_of

_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd")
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
    `line`, `status` and `detail`, the lines that it `uses`, and any `repair`.

    The manuscript's own definitions and conditions are hypotheses. A formula that fails is refuted only if nothing in
    it is open to context, or if one small edit makes it hold.

    >>> [(report.line, report.status) for report in check("notebooks/draft.tex") if report.status == "refuted"]
    [(27, 'refuted'), (31, 'refuted')]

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
    outline = outline_of(manuscript)
    formulas = outline.formulas
    if len(formulas) == 1 and not formulas[0].display.is_closed:
        raise ImplicitDDError(f"{formulas[0].place}: this display never ends")
    places = {comment.formula: f" at {comment.place}" for formula in reversed(formulas) for comment in formula.given}
    for hypothesis, place in (places | dict.fromkeys(given, "")).items():
        try:
            claims_in("0 = 0", [hypothesis], Dialect.CLAIM)
        except ParseError as error:
            raise ImplicitDDError(f"cannot read the hypothesis {hypothesis.strip()}{place}: {error}") from None
    context = Context(outline)
    found = (report_on(formula, context, given, seed, seconds) for formula in tracked(formulas, "formulas"))
    reports = [report for report in found if report]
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


def report_on(formula: Formula, context: Context, given: Sequence[str], seed: int, seconds: float) -> Report | None:
    """None for a table that is not one of differences."""
    file, line = formula.place
    skipped = Report(line, "skipped", "", file=file, formula=formula.text)
    if formula.is_skipped or not formula.display.is_closed:
        return replace(skipped, detail="as asked" if formula.is_skipped else "this display never ends")
    assessment = Assessment(
        Court(formula, [*given, *(comment.formula for comment in formula.given)], seed, seconds), context
    )
    try:
        if formula.display.is_table and not isinstance(assessment.court.claims()[0].statement.content, NumberTable):
            return None
        verdict = within(seconds, assessment.verdict)
    except OutOfTime:
        return replace(skipped, status="undecided", detail=f"no verdict within the time limit of {seconds:g} seconds")
    except ParseError as error:
        return None if formula.display.is_table else replace(skipped, detail=_located(error, formula))
    except (ImplicitDDError, RecursionError) as error:
        return replace(skipped, detail=str(error))
    except Exception as error:  # a fault of ours or of SymPy's in one formula must not cost the author all the others
        return replace(skipped, detail=f"an internal error: {type(error).__name__}: {error}")
    if verdict.status == "refuted" or (
        verdict and not (assessment.facts or assessment.defines or formula.given or given)
    ):
        context.withdraw(formula)
    context.record(formula, assessment.facts)
    detail = next((link.detail for link in verdict.links if link.status == verdict.status), verdict.detail)
    uses = _uses(formula, assessment.facts) if verdict.status != "undecided" else ()
    notes = (*(fact.gloss for fact in assessment.facts if fact.gloss), *verdict.notes)
    return Report(line, verdict.status, detail, verdict.reading, file, formula.text, uses, notes, verdict.repair)


def _uses(formula: Formula, facts: Collection[Fact]) -> tuple[Use, ...]:
    passages = sorted({fact.passage for fact in facts if not fact.is_custom}, key=lambda passage: passage.location)
    letters = {stem for statement in statements_in(formula.text) for stem in statement.content.free_letters()}
    letters.update(letter.stem for fact in facts for letter in fact.letters)
    comments = [
        comment
        for comment in formula.given
        if any(statement.content.free_letters() & letters for statement in statements_in(comment.formula))
    ]
    uses = [Use(*passage.place, passage.text) for passage in passages]
    return (*(Use(*comment.place, comment.formula) for comment in comments), *uses)


def _located(error: ParseError, formula: Formula) -> str:
    if error.text != formula.text:
        return error.reason
    near = " ".join(error.text[error.position : error.position + _QUOTED].split())
    line = formula.display.place_at(formula.start + error.position).line
    return f"{error.reason} (line {line}, at {near})" if near else f"{error.reason} (line {line})"
