"""The subcommand table."""

import json
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Context, Option

from ..decoding import file_text, shown_name
from ..errors import ImplicitDDError
from ..limits import MAX_SIZE
from . import options as o

if TYPE_CHECKING:
    from ..implicit.tables import DataTable


def table(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="Nodes and values in two columns; - reads standard input.")],
    columns: o.Columns = None,
    decimal: o.Decimal = None,
    digits: Annotated[int | None, Option(metavar="N", help="Round the results, which are otherwise exact.")] = None,
    x: Annotated[str, Option("--x", metavar="NAME", help="The variable of the polynomial.")] = "x",
    format: o.Format = "text",
    width: o.Width = 345,
    differences: o.Differences = "long",
    numbered: o.Numbered = False,
    label: o.Label = None,
    standalone: o.Standalone = False,
    max_size: o.MaxSize = MAX_SIZE,
) -> None:
    """The exact table and the Newton polynomial of data. At a repeated node, further values are derivatives."""
    from .. import data
    from ..reading.sheets import Sheet

    o.refuse_option(file)
    wanted, mark = o.columns_of(columns), o.mark_of(decimal)
    if len(wanted) not in (0, 2):
        raise ImplicitDDError("--columns takes that of the nodes and that of the values, as in 1,3")
    nodes, values = Sheet.of(file_text(file), shown_name(file), mark).columns(wanted, 2, mark, has_symbols=True)
    result = data.table(nodes, values, x=x, max_size=max_size)
    print(_written(result if digits is None else result.rounded(digits), context.params))


def _written(result: "DataTable", options: dict[str, Any]) -> str:
    import sympy as sp

    from ..differences.notation import Notation
    from ..export.display import latex_display, latex_document
    from ..export.latex import latex
    from ..export.text import text, triangle

    polynomial = sp.Eq(sp.Function("p")(result.variable), result.polynomial, evaluate=False)
    style = {name: options[name] for name in ("width", "differences", "max_size")}
    if options["format"] == "latex" or options["standalone"]:
        last = latex_display(polynomial, numbered=options["numbered"], label=options["label"], **style)
        displays = f"{latex_display(result, **style)}\n{last}"
        return latex_document(displays, options["width"]) if options["standalone"] else displays
    written = triangle(result.triangle, Notation(options["differences"]))
    if options["format"] == "text":
        return f"{written}\n\n{text(polynomial)}"
    record = {
        "text": written,
        "latex": latex(result, differences=options["differences"]),
        "nodes": [text(node) for node in result.nodes],
        "rows": [[text(entry) for entry in row] for row in result.rows],
        "polynomial": text(result.polynomial),
    }
    return json.dumps(record, indent=2)
