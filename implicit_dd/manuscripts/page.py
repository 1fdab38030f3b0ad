"""Reports as one web page, which needs no script and no other file."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from ..checking.verdicts import Repair
from .formats import HOLDING, STATUSES, how_many, place_of
from .mathml import Edit, typeset
from .reports import Report, Use

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
_MEANINGS = {
    "proved": "The sides are equal by exact algebra.",
    "confirmed": "The sides agree at random points.",
    "refuted": "The sides differ at some point.",
    "undecided": "Neither shown to hold nor to fail.",
    "skipped": "No identity, or not readable.",
}

_Anchors = dict[tuple[str, int], list[tuple[str, str]]]
"""For each place, the formulas that start there, each with its id on the page."""


def as_page(reports: Sequence[Report], title: str, *, verbose: bool = False) -> str:
    """The page is in ASCII, so that it is valid UTF-8 whatever the encoding of standard output.

    Readings, and the details of formulas that hold, are folded away unless `verbose`.
    """
    entries = {f"formula-{k}": report for k, report in enumerate(reports, start=1)}
    anchors: _Anchors = {}
    for name, report in entries.items():
        anchors.setdefault((report.file, report.line), []).append((report.formula, name))
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        *_head(title),
        "<body>",
        f"<h1>{escape(title)}</h1>",
        *_totals(reports),
        *_refuted(entries),
        "<main>",
        *(line for name, report in entries.items() for line in _entry(name, report, anchors, verbose)),
        "</main>",
        "</body>",
        "</html>",
    ]
    return _UNPRINTABLE.sub("\ufffd", "\n".join(lines)).encode("ascii", "xmlcharrefreplace").decode()


def _head(title: str) -> list[str]:
    return [
        "<head>",
        '<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}: formulas checked</title>",
        f"<style>\n{files(__package__).joinpath('page.css').read_text('utf-8')}</style>",
        "</head>",
    ]


def _totals(reports: Sequence[Report]) -> Iterator[str]:
    """Each count is also a box that the style sheet reads, to show or hide those formulas."""
    yield f'<p class="totals">{how_many(reports)}:'
    for status in STATUSES:
        count = sum(report.status == status for report in reports)
        box = f'<input type="checkbox" id="show-{status}" checked>'
        yield f'<label class="{status if count else "none"}" title="{_MEANINGS[status]}">{box} {count} {status}</label>'
    yield "</p>"


def _refuted(entries: dict[str, Report]) -> list[str]:
    items = [
        f'<li><a href="#{name}">{escape(place_of(report))}</a> {escape(str(report.repair or ""))}</li>'
        for name, report in entries.items()
        if report.status == "refuted"
    ]
    return ['<nav class="refuted"><h2>Refuted</h2><ul>', *items, "</ul></nav>"] if items else []


def _entry(name: str, report: Report, anchors: _Anchors, verbose: bool) -> Iterator[str]:
    status = escape(report.status)
    yield f'<article id="{name}" class="{status}">'
    yield f'<h2><b>{status}</b> <a href="#{name}">{escape(place_of(report))}</a></h2>'
    if report.formula.strip():
        yield f'<div class="formula written">{typeset(report.formula, _edit_to_make(report))}</div>'
    if report.detail and report.status not in HOLDING:
        yield f"<p>{escape(report.detail)}</p>"
    if report.repair:
        yield _row("repaired", _repaired(report.repair))
    for use in report.uses:
        yield _row(f"uses {_link(use, report, anchors)}", f'<div class="formula">{typeset(use.formula)}</div>')
    for note in report.notes:
        yield _row("note", f"<p>{escape(note)}</p>")
    yield from _folded(report, verbose)
    yield "</article>"


def _row(label: str, content: str) -> str:
    return f'<div class="row"><span>{label}</span>{content}</div>'


def _edit_to_make(report: Report) -> Edit | None:
    repair = report.repair
    if repair is None or not report.formula.startswith(repair.formula[: repair.position] + repair.old):
        return None
    return Edit(repair.position, repair.position + len(repair.old), repair.new)


def _repaired(repair: Repair) -> str:
    edit = Edit(repair.position, repair.position + len(repair.new), repair.old)
    return f'<div class="formula repaired">{typeset(repair.formula, edit)}</div>'


def _link(use: Use, report: Report, anchors: _Anchors) -> str:
    """To the formula at its place that holds it, or else to the first one there."""
    place = f"line {use.line}" if use.file == report.file else escape(place_of(use))
    there = anchors.get((use.file, use.line))
    if not there:
        return place
    name = next((name for formula, name in there if use.formula.strip() in formula), there[0][1])
    return f'<a href="#{name}">{place}</a>'


def _folded(report: Report, is_open: bool) -> list[str]:
    rows = [_row("why", f"<p>{escape(report.detail)}</p>")] if report.detail and report.status in HOLDING else []
    for label, text in (("read as", report.reading), ("source", " ".join(report.formula.split()))):
        if text:
            rows.append(_row(label, f"<code>{escape(text)}</code>"))
    return [f"<details{' open' if is_open else ''}><summary>details</summary>", *rows, "</details>"] if rows else []
