"""The subcommands verify and check."""

import json
from collections import Counter
from dataclasses import asdict
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from ..decoding import file_text
from . import options as o
from .output import REFUTED, UNDECIDED, progress_shown

Format = Annotated[Literal["text", "json"], Option("--format", help="The form of the output.")]

_LONGEST_READING = 200


def verify(
    claim: Annotated[str, Argument(metavar="CLAIM", help="An identity in text or LaTeX.")],
    given: o.Given = None,
    format: Format = "text",
    seed: o.Seed = 0,
    seconds: o.Seconds = 60,
) -> None:
    """Prove, confirm or refute an identity."""
    from ..checking.verify import verify as verdict_on

    o.refuse_option(claim)
    with progress_shown():
        verdict = verdict_on(claim, given or (), seed=seed, seconds=seconds)
    print(json.dumps(asdict(verdict), indent=2, default=str) if format == "json" else verdict)
    raise Exit({"refuted": REFUTED, "undecided": UNDECIDED}.get(verdict.status, 0))


def check(
    file: Annotated[str, Argument(metavar="FILE", help="A LaTeX or Markdown file, or - for standard input.")],
    given: o.Given = None,
    format: Format = "text",
    seed: o.Seed = 0,
    seconds: o.Seconds = 20,
) -> None:
    """Judge each displayed formula of a manuscript. Exits with 1 if any is refuted."""
    from ..manuscripts.reports import reports_on

    o.refuse_option(file)
    source = file_text(file)
    with progress_shown():
        reports = reports_on(source, file, given or (), seed, seconds)
    totals = Counter(report.status for report in reports)
    if format == "json":
        print(json.dumps([asdict(report) for report in reports], indent=2))
    else:
        for report in reports:
            print(f"{report.file}:{report.line}: {report.status}: {report.detail}")
            if reading := report.reading:
                print(f"    read as: {reading[:_LONGEST_READING]}{'…' if reading[_LONGEST_READING:] else ''}")
        counts = ", ".join(
            f"{totals[status]} {status}" for status in ("proved", "confirmed", "refuted", "undecided", "skipped")
        )
        print(f"{len(reports)} formula{'' if len(reports) == 1 else 's'}: {counts}")
    raise Exit(REFUTED if totals["refuted"] else 0)
