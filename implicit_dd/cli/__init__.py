"""The command implicit-dd. It parses arguments, calls the library and prints.

Nothing here imports SymPy until a subcommand runs.
"""

import gc
import os
import sys

import typer

from ..errors import ImplicitDDError
from . import checks, formulas, numbers, pictures, tables
from .output import BAD_INPUT, warnings_shown

app = typer.Typer(
    help="Divided differences of implicit functions: derive closed forms, verify identities, export LaTeX.",
    epilog="Exit status: 0 done, 1 an identity is refuted, 2 bad input, 3 undecided.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help"]},
)

for command in (
    formulas.derive,
    formulas.derivative,
    formulas.series,
    numbers.evaluate,
    tables.table,
    checks.verify,
    checks.check,
    pictures.partitions,
):
    # A formula may start with a minus sign, and is then no option.
    app.command(context_settings={"ignore_unknown_options": True})(command)


def _show_version(asked: bool) -> None:
    if asked:
        from .. import __version__

        print(f"implicit-dd {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version and exit."),
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run the command, and exit with its status."""
    if arguments is None:  # the process is ours, and the collector need not search SymPy's modules again and again
        gc.freeze()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings_shown():
            app(arguments, prog_name="implicit-dd", windows_expand_args=False)  # x*y is no pattern for files
    except ImplicitDDError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)
