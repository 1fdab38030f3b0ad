"""Reports as lines: for a terminal, and for the log of a GitHub workflow."""

from collections import Counter
from collections.abc import Iterator, Sequence

from .reports import Report, Use

STATUSES = ("proved", "confirmed", "refuted", "undecided", "skipped")
HOLDING = ("proved", "confirmed")

_LONGEST_DETAIL, _LONGEST_FORMULA = 110, 160
_INDENT = "    "
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def as_text(reports: Sequence[Report], *, verbose: bool = False) -> str:
    """A short line for each formula, more for one that is refuted, and the totals."""
    return "\n".join([*(line for report in reports for line in _lines(report, verbose)), totals(reports)])


def as_annotations(reports: Sequence[Report], *, verbose: bool = False) -> str:
    """A workflow command for each refuted formula, if `verbose` also for each undecided one, and the totals."""
    levels = {"refuted": "error", "undecided": "notice"} if verbose else {"refuted": "error"}
    commands = [_annotation(report, levels[report.status], verbose) for report in reports if report.status in levels]
    return "\n".join([*commands, totals(reports)])


def totals(reports: Sequence[Report]) -> str:
    counts = Counter(report.status for report in reports)
    return f"{how_many(reports)}: " + ", ".join(f"{counts[status]} {status}" for status in STATUSES)


def how_many(reports: Sequence[Report]) -> str:
    return f"{len(reports)} formula{'' if len(reports) == 1 else 's'}"


def place_of(part: Report | Use) -> str:
    return f"{part.file}:{part.line}"


def _lines(report: Report, verbose: bool) -> list[str]:
    head, detail = f"{place_of(report)}: {report.status}", _one_line(report.detail)
    if verbose or report.status == "refuted":
        return [_with_detail(head, detail), *(_INDENT + line for line in _particulars(report, verbose))]
    if report.status in HOLDING:
        return [f"{head} (uses {_places_used(report)})" if report.uses else head]
    return [_with_detail(head, _cut(detail, _LONGEST_DETAIL))]


def _with_detail(head: str, detail: str) -> str:
    return f"{head}: {detail}" if detail else head


def _particulars(report: Report, verbose: bool) -> Iterator[str]:
    """A long repaired formula is left out rather than cut, since the cut might hide the repair."""
    repaired = _one_line(report.repair.formula).removeprefix("\\\\").lstrip() if report.repair else ""
    if repaired and (verbose or len(repaired) <= _LONGEST_FORMULA):
        yield f"repaired: {repaired}"
    for use in report.uses:
        place, formula = f"line {use.line}" if use.file == report.file else place_of(use), _one_line(use.formula)
        yield _with_detail(f"uses {place}", formula if verbose else _cut(formula, _LONGEST_FORMULA))
    for note in report.notes:
        yield f"note: {_one_line(note)}"
    if verbose and report.reading:
        yield f"read as: {_one_line(report.reading)}"


def _places_used(report: Report) -> str:
    """As in "lines 3, 27; notation.tex:4"."""
    lines = sorted({use.line for use in report.uses if use.file == report.file})
    here = f"line{'' if len(lines) == 1 else 's'} {', '.join(map(str, lines))}" if lines else ""
    elsewhere = ", ".join(dict.fromkeys(place_of(use) for use in report.uses if use.file != report.file))
    return "; ".join(filter(None, [here, elsewhere]))


def _annotation(report: Report, level: str, verbose: bool) -> str:
    message = "\n".join([_one_line(report.detail), *_particulars(report, verbose)]).translate(_IN_MESSAGE)
    file = report.file.translate(_IN_PROPERTY)
    return f"::{level} file={file},line={report.line},title=Formula {report.status}::{message}"


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _cut(text: str, length: int) -> str:
    """At the end of a word, unless that loses half of it."""
    if len(text) <= length:
        return text
    blank = text.rfind(" ", length // 2, length)
    return text[: blank if blank > 0 else length - 1].rstrip(",;:") + "…"
