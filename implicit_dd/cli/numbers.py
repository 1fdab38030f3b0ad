"""The subcommand evaluate."""

import sys
from itertools import zip_longest
from typing import Annotated, Any

from typer import Context, Option

from ..decoding import file_text, shown_name
from ..errors import ImplicitDDError
from . import options as o
from .output import progress_shown, show


def evaluate(
    context: Context,
    equations: o.Equations,
    through: Annotated[
        str | None,
        Option(
            metavar="POINT", help="A point of the branch, as 0,1. Its y may be rough. An explicit function needs none."
        ),
    ] = None,
    nodes: o.Nodes = None,
    nodes_file: Annotated[
        list[str] | None,
        Option(
            "--nodes-file", "--file", metavar="PATH", help="A file of nodes; - or no nodes at all reads standard input."
        ),
    ] = None,
    columns: o.Columns = None,
    decimal: o.Decimal = None,
    digits: Annotated[int, Option(metavar="N", help="How many digits, all of them right.")] = 15,
    settings: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="The value of a parameter. May be repeated.")
    ] = None,
    y: o.Y = "y",
    x: o.X = "x",
    of: o.Of = None,
    enclosure: Annotated[bool, Option("--enclosure", help="The midpoint and the error bound.")] = False,
    table: Annotated[bool, Option("--table", help="The whole table.")] = False,
    interpolant: Annotated[bool, Option("--interpolant", help="The Newton or Hermite polynomial.")] = False,
    format: o.Format = "text",
    width: o.Width = 345,
    differences: o.Differences = "long",
    numbered: o.Numbered = False,
    label: o.Label = None,
    standalone: o.Standalone = False,
) -> None:
    """A divided difference as a number with certain digits."""
    import sympy as sp

    function = o.function_of(equations, y, x)
    if enclosure + table + interpolant > 1:
        raise ImplicitDDError("--enclosure, --table and --interpolant exclude one another")
    lists = _node_lists(nodes or [], nodes_file or [], [x.name for x in function.variables], columns, decimal)
    arguments: dict[str, Any] = {
        "through": through,
        "digits": digits,
        "of": of,
        "parameters": _parameters(settings or []),
    }
    with progress_shown():
        if table or interpolant:
            result = (function.table if table else function.interpolant)(lists, **arguments)
            lhs, more = None if table else sp.Function("p")(*function.variables), {}
        else:
            found = function.enclosure(lists, **arguments)
            result, lhs = (
                found.number(),
                function.unevaluated({name: len(items) - 1 for name, items in lists.items()}, of=of),
            )
            more = {
                "value": str(result),
                "midpoint": str(found.midpoint),
                "radius": str(found.radius),
                "certified": found.certified,
            }
    if enclosure and format == "text":
        print(found)
    else:
        show(result, lhs, context.params, more)


def _node_lists(
    texts: list[str], paths: list[str], names: list[str], columns: str | None, decimal: str | None
) -> dict[str, list[Any]]:
    from ..arguments import Reader
    from ..reading.files import nodes_in

    if texts == ["-"] or not (texts or paths or sys.stdin.isatty()):
        texts, paths = [], [*paths, "-"]
    if bool(texts) == bool(paths):
        raise ImplicitDDError("give the nodes by --nodes, by --nodes-file or on standard input, and in one way only")
    if paths:
        files = (
            dict(zip(names, paths, strict=True))
            if len(paths) == len(names) == 1
            else o.lists_by_name(paths, names, "--nodes-file")
        )
        wanted = o.columns_of(columns)
        if wanted and len(wanted) != len(files):
            raise ImplicitDDError("--column takes one number or heading for each file of nodes")
        return {
            name: nodes_in(file_text(path), shown_name(path), column, o.mark_of(decimal))
            for (name, path), column in zip_longest(files.items(), wanted)
        }
    if columns or decimal:
        raise ImplicitDDError("--column and --decimal are for a file of nodes")
    lists = o.lists_by_name(texts, names, "--nodes")
    return {
        name: Reader.for_numbers().expressions(text, "the nodes") if "," in text else nodes_in(text, "--nodes")
        for name, text in lists.items()
    }


def _parameters(settings: list[str]) -> dict[str, str]:
    pairs = [
        part.partition("=")
        for setting in settings
        for part in (setting.split(",") if setting.count("=") > 1 else [setting])
    ]
    if not all(name.strip() and value.strip() for name, _, value in pairs):
        raise ImplicitDDError("--set takes NAME=VALUE, as in e=0.5")
    values = {name.strip(): value for name, _, value in pairs}
    if len(values) < len(pairs):
        raise ImplicitDDError("--set gives a parameter twice")
    return values
