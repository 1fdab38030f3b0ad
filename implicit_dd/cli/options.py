"""The options that several subcommands share, and how their text is read."""

import re
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from ..errors import ImplicitDDError

if TYPE_CHECKING:
    from sympy import Expr

    from ..function import ImplicitFunction

Equations = Annotated[
    list[str],
    Argument(
        metavar="EQUATION...",
        help='In text or LaTeX; "g(x,y)" is the general case. Several make a system. Without y, an explicit function.',
    ),
]
Y = Annotated[str, Option("--y", metavar="NAMES", help="The unknown function, or several with commas.")]
X = Annotated[str, Option("--x", metavar="NAMES", help="The variable, or several with commas.")]
Of = Annotated[
    str | None, Option(metavar="EXPRESSION", help="Which function of a system, or any expression along the curve.")
]
Order = Annotated[str | None, Option("--order", metavar="N", help="The order; with several variables 2,1 or u=2,v=1.")]
Nodes = Annotated[
    list[str] | None, Option(metavar="LIST", help="Nodes, with commas; with several variables once for each, as u=0,1.")
]
Format = Annotated[Literal["text", "latex", "json"], Option("--format", help="The form of the output.")]
MaxSize = Annotated[int, Option(metavar="NODES", help="The most nodes in the tree of a result.")]
Given = Annotated[
    list[str] | None, Option(metavar="FORMULA", help="A definition, a condition or a value. May be repeated.")
]
Seed = Annotated[int, Option(help="The seed of the random points.")]
Seconds = Annotated[float, Option(help="The time limit for one formula.")]

Columns = Annotated[
    str | None,
    Option("--columns", "--column", metavar="LIST", help="Which to read from the file, by number or heading."),
]
Decimal = Annotated[Literal["point", "comma"] | None, Option(help="The file's decimal mark, where that is in doubt.")]

Width = Annotated[float, Option(metavar="POINTS", help="LaTeX: the width of the line.")]
Where = Annotated[bool, Option("--where", help='LaTeX: name what repeats, and list it after "where".')]
Differences = Annotated[Literal["long", "short", "postfix"], Option(help="[x0,x1]y, [01]y or y[x0,x1].")]
Brackets = Annotated[Literal["braces", "angles"], Option(help="LaTeX: {012}g or <012>g.")]
Partials = Annotated[
    Literal["counts", "letters", "leibniz"], Option(help="g_21, g_xxy or, in LaTeX, with partial signs.")
]
StepNames = Annotated[Literal["symbols", "differences"], Option(help="Steps as y0_2 or as [x0,x1,x2]y.")]
Numbered = Annotated[bool, Option("--numbered", help="LaTeX: number the display.")]
Label = Annotated[str | None, Option(metavar="KEY", help="LaTeX: number and label the display.")]
Standalone = Annotated[bool, Option("--standalone", help="LaTeX: a whole document.")]


def function_of(equations: Sequence[str], y: str, x: str) -> "ImplicitFunction":
    import sympy as sp

    from ..function import ImplicitFunction

    for equation in equations:
        refuse_option(equation)
    variables = x if x == "x" else _names(x)
    f = explicit_in(equations, y, x)
    function = ImplicitFunction(list(equations) if f is None else sp.Eq(sp.Symbol(y), f), _names(y), variables)
    if not any(equation.has(*function.variables) for equation in function.equations):
        print(f"note: the equation does not contain {x}; name the variable with --x", file=sys.stderr)
    return function


def explicit_in(equations: Sequence[str], y: str, x: str) -> "Expr | None":
    """The function, if what is given is one formula that is no equation and does not hold y."""
    import sympy as sp

    from ..arguments import Reader

    if len(equations) > 1 or "=" in equations[0] or not y.isalpha():
        return None
    names = _names(x)
    f, *others = Reader([sp.Symbol(name) for name in (*names, y)], names).formulas(equations[0])
    if others or not isinstance(f, sp.Expr) or f.has(sp.Symbol(y), sp.Function(y)):
        return None
    return f


def columns_of(text: str | None) -> list[str]:
    """Commas inside brackets belong to a heading, as in f(x,y)."""
    return [name.strip() for name in re.split(r",(?![^()]*\))", text)] if text else []


def mark_of(decimal: str | None) -> Literal[".", ","] | None:
    return None if decimal is None else "," if decimal == "comma" else "."


def refuse_option(argument: str) -> None:
    if argument.startswith("--") and argument[2:3].isalpha():
        raise ImplicitDDError(f"no such option: {argument}")


def _names(text: str) -> list[str]:
    return [text] if "(" in text else text.replace(",", " ").split()


def orders_of(text: str, function: "ImplicitFunction") -> dict[str, int]:
    """2, or 2,1, or u=2,v=1."""
    parts = [part.rpartition("=") for part in text.replace(":", "=").split(",")]
    names = [x.name for x in function.variables]
    if not all(name for name, _, _ in parts) and len(parts) != len(names):
        raise ImplicitDDError(f"--order needs one number for each variable ({', '.join(names)})")
    try:
        orders = {name.strip() or names[k]: int(number) for k, (name, _, number) in enumerate(parts)}
    except ValueError:
        raise ImplicitDDError(f"the order must be a whole number, not {text!r}") from None
    if len(orders) < len(parts):
        raise ImplicitDDError("--order names a variable twice")
    return orders


def lists_by_name(texts: Sequence[str], names: Sequence[str], option: str) -> dict[str, str]:
    """Lists given one for each name, in order or as name=list."""
    parts = [part.rpartition("=") for text in texts for part in (text.split(";") if len(names) > 1 else [text])]
    lists = {name.strip() or names[min(k, len(names) - 1)]: items for k, (name, _, items) in enumerate(parts)}
    if len(lists) != len(parts):
        raise ImplicitDDError(f"{option} is needed once for each of {', '.join(names)}")
    return lists
