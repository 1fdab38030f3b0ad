"""Printing results, and showing progress."""

import json
import sys
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from .. import progress
from ..errors import AccuracyWarning, ReadingWarning

REFUTED, BAD_INPUT, UNDECIDED = 1, 2, 3

_DISPLAY_OPTIONS = (
    "width",
    "where",
    "differences",
    "brackets",
    "partials",
    "step_names",
    "numbered",
    "label",
    "standalone",
    "max_size",
)
_QUIET_SECONDS = 0.5


def show(result: Any, lhs: Any, options: Mapping[str, Any], more: Mapping[str, object] | None = None) -> None:
    """Print an expression, steps or a table as the command's options ask. `lhs` says what an expression is."""
    from ..differences.notation import Notation
    from ..export.contents import equations_of
    from ..export.display import latex_display
    from ..export.latex import latex
    from ..export.text import text

    style = {name: options[name] for name in ("differences", "brackets", "partials") if name in options}
    if options["format"] == "latex" or options.get("standalone"):
        print(latex_display(result, lhs=lhs, **{name: options[name] for name in _DISPLAY_OPTIONS if name in options}))
        return
    notation = Notation(**{**style, "brackets": "braces"})
    names = options.get("step_names", "symbols")
    if options["format"] == "text":
        # A formula for any order has a condition and definitions, and so reads best as a whole equation.
        print(text([(lhs, result)] if hasattr(result, "statement") else result, notation, names))
        return
    record = {"text": text(result, notation, names), "latex": latex(result, step_names=names, **style), **(more or {})}
    if lhs is None:
        record["steps"] = [{"name": text(name), "text": text(value, notation)} for name, value in equations_of(result)]
    else:
        record["lhs"] = text(lhs, notation)
    print(json.dumps(record, indent=2))


@contextmanager
def warnings_shown() -> Iterator[None]:
    """Each of the package's warnings once, as a line on standard error."""
    shown: set[str] = set()

    def show_once(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            print(f"{'note' if category is AccuracyWarning else 'warning'}: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", AccuracyWarning)
        warnings.simplefilter("always", ReadingWarning)
        warnings.showwarning = show_once
        yield


@contextmanager
def progress_shown() -> Iterator[None]:
    """A bar on standard error for work that takes a while, if that is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False)
    task, started = bar.add_task("", total=1), time.monotonic()

    def update(name: str, share: float) -> None:
        bar.update(task, description=name, completed=share)
        if time.monotonic() - started > _QUIET_SECONDS:
            bar.start()

    token = progress.listener.set(update)
    try:
        yield
    finally:
        progress.listener.reset(token)
        if bar.live.is_started:
            bar.stop()
