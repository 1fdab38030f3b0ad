"""The subcommands verify and check."""

import json
from dataclasses import asdict
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from ..decoding import file_text
from . import options as o
from .output import REFUTED, UNDECIDED, progress_shown

Format = Annotated[Literal["text", "json"], Option("--format", help="The form of the output.")]
ReportFormat = Annotated[
    Literal["text", "json", "github", "html"],
    Option("--format", help="The form of the output: github is annotations for a workflow, html one web page."),
]
Verbose = Annotated[bool, Option("--verbose", help="Give the details, notes, uses and reading of each formula.")]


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
    format: ReportFormat = "text",
    verbose: Verbose = False,
    seed: o.Seed = 0,
    seconds: o.Seconds = 20,
) -> None:
    """Judge each displayed formula of a manuscript. Exits with 1 if any is refuted."""
    from ..manuscripts.formats import as_annotations, as_text
    from ..manuscripts.page import as_page
    from ..manuscripts.reports import reports_on

    o.refuse_option(file)
    source = file_text(file)
    with progress_shown():
        reports = reports_on(source, file, given or (), seed, seconds)
    if format == "json":
        print(json.dumps([asdict(report) for report in reports], indent=2))
    elif format == "html":
        print(as_page(reports, "standard input" if file == "-" else file, verbose=verbose))
    elif format == "github":
        print(as_annotations(reports, verbose=verbose))
    else:
        print(as_text(reports, verbose=verbose))
    raise Exit(REFUTED if any(report.status == "refuted" for report in reports) else 0)
