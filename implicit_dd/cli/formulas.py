"""The subcommands that print formulas: derive, derivative and series."""

import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Context, Option

from ..errors import ImplicitDDError
from ..limits import MAX_EXPANSION_ORDER, MAX_SIZE
from ..names import is_indexed
from . import options as o
from .output import progress_shown, show

if TYPE_CHECKING:
    from ..function import ImplicitFunction
    from ..puiseux.branches import Branches

Point = Annotated[str | None, Option(metavar="POINT", help="A point of the curve: the x's, then the y's, as 0,1.")]
RoughDigits = Annotated[
    int, Option("--digits", metavar="N", help="How many digits, if the point's y is a rough decimal.")
]


def derive(
    context: Context,
    equations: o.Equations,
    order: Annotated[
        str | None,
        Option(
            "--order", metavar="N", help="The order, or a letter for any order; with several variables 2,1 or u=2,v=1."
        ),
    ] = None,
    nodes: o.Nodes = None,
    spacing: Annotated[str | None, Option(metavar="H", help="The nodes of the order are x0, x0 + H, ….")] = None,
    values: Annotated[
        list[str] | None, Option(metavar="LIST", help="The y's at the nodes; for a system once for each, as z=1,2.")
    ] = None,
    y: o.Y = "y",
    x: o.X = "x",
    of: o.Of = None,
    expansion: Annotated[bool, Option("--expansion", help="The sum over partitions, equation (15).")] = False,
    recursion: Annotated[bool, Option("--recursion", help="The recursion (7').")] = False,
    steps: Annotated[bool, Option("--steps", help="Named steps, which stay small at high order.")] = False,
    definition: Annotated[bool, Option("--definition", help="Open the nodes the textbook way.")] = False,
    format: Annotated[
        Literal["text", "latex", "json", "python", "c", "fortran", "julia"],
        Option("--format", help="A formula, or a function in a language."),
    ] = "text",
    name: Annotated[str, Option(help="The name of that function.")] = "divided_difference",
    estimate: Annotated[bool, Option("--estimate", help="That function also gives its error.")] = False,
    width: o.Width = 345,
    where: o.Where = False,
    differences: o.Differences = "long",
    brackets: o.Brackets = "braces",
    partials: o.Partials = "counts",
    step_names: o.StepNames = "symbols",
    numbered: o.Numbered = False,
    label: o.Label = None,
    standalone: o.Standalone = False,
    max_size: o.MaxSize = MAX_SIZE,
    max_order: Annotated[int, Option(metavar="N", help="The highest order of an expansion.")] = MAX_EXPANSION_ORDER,
) -> None:
    """The closed form of a divided difference, for one order or for any."""
    import sympy as sp

    from ..differences.nodes import Node

    function = o.function_of(equations, y, x)
    if expansion + recursion + steps > 1 or (of and (expansion or recursion)):
        raise ImplicitDDError(
            "--expansion, --recursion and --steps exclude one another, and the first two take no --of"
        )
    if definition and steps:
        raise ImplicitDDError("--definition and --steps exclude one another")
    axes = _axes(function, order, nodes)
    if format not in ("text", "latex", "json"):
        if nodes or values or spacing or definition or expansion or recursion:
            raise ImplicitDDError(
                "code is made from the steps of an --order, and takes its nodes and values as arguments"
            )
        with progress_shown():
            code = function.code(axes, format, of=of, name=name, estimate=estimate, max_size=max_size)
        print(code, end="")
        return
    if estimate:
        raise ImplicitDDError("--estimate goes with a language as the --format")
    ys = o.lists_by_name(values, [y.name for y in function.unknowns], "--values") if values else None
    f = None if expansion or recursion or steps or values or of else o.explicit_in(equations, y, x)
    lhs = function.unevaluated(axes, of=of, spacing=spacing)
    with progress_shown():
        if f is not None:
            lhs = lhs.replace(lhs.function.func, sp.Lambda(function.variables, f))
            result = lhs if definition and isinstance(lhs, Node) else _of_explicit(f, function, axes, spacing, max_size)
        elif expansion or recursion:
            method = function.expansion if expansion else function.recursion
            result = method(axes, ys, spacing=spacing, max_order=max_order)
        else:
            solve = function.steps if steps else function.divided_difference
            result = solve(axes, ys, of=of, spacing=spacing, max_size=max_size)
        result = result.rewrite("definition") if definition else result
    if any(is_indexed(p.name, v.name) for p in function.parameters for v in (*function.variables, *function.unknowns)):
        print("note: where a parameter has their usual name, the nodes or values have another letter", file=sys.stderr)
    if getattr(result, "formula", None) == lhs and not result.statement.definitions:
        print("note: no rule opens this for any order; try a fixed --order, or --spacing", file=sys.stderr)
    display = {**context.params, "max_size": max(max_size, 100 * MAX_SIZE) if expansion else max_size}
    show(result, None if steps else lhs, display, _read_as(function))


def derivative(
    context: Context,
    equations: o.Equations,
    order: o.Order = "1",
    y: o.Y = "y",
    x: o.X = "x",
    of: o.Of = None,
    reduce: Annotated[bool, Option("--reduce", help="Shorten the result with the equation.")] = False,
    short: Annotated[bool, Option("--short", help="For g(x,y): the form with fewer terms.")] = False,
    at: Point = None,
    digits: RoughDigits = 15,
    format: o.Format = "text",
    width: o.Width = 345,
    where: o.Where = False,
    partials: o.Partials = "counts",
    numbered: o.Numbered = False,
    label: o.Label = None,
    standalone: o.Standalone = False,
    max_size: o.MaxSize = MAX_SIZE,
) -> None:
    """A derivative of any order, as a formula or at a point."""
    from ..algebra.jets import Jet
    from ..arguments import Reader

    function = o.function_of(equations, y, x)
    orders = o.orders_of(order or "1", function)
    with progress_shown():
        if short and at is None and of is None:
            show(function.derivative_steps(orders, max_size=max_size), None, context.params, _read_as(function))
            return
        result = function.derivative(orders, reduce=reduce, of=of, at=at, short=short, digits=digits, max_size=max_size)
    call = _call(function, of)
    point = Reader().expressions(at, "the point")[: len(call.args)] if at else call.args
    lhs = Jet(call.func, tuple(orders.get(x.name, 0) for x in function.variables), ()).at(point)
    show(result, lhs, context.params, _read_as(function))


def series(
    context: Context,
    equations: o.Equations,
    at: Point,
    order: Annotated[int, Option("--order", metavar="N", help="The degree of the O term.")] = 6,
    branches: Annotated[
        bool, Option("--branches", help="Every branch through the point, or over its x alone, which may be oo.")
    ] = False,
    digits: RoughDigits = 15,
    y: o.Y = "y",
    x: o.X = "x",
    of: o.Of = None,
    format: o.Format = "text",
    width: o.Width = 345,
    where: o.Where = False,
    partials: o.Partials = "counts",
    numbered: o.Numbered = False,
    label: o.Label = None,
    standalone: o.Standalone = False,
    max_size: o.MaxSize = MAX_SIZE,
) -> None:
    """The Taylor series of the branch through a point, or the Puiseux series of every branch."""
    function = o.function_of(equations, y, x)
    if branches:
        if of is not None:
            raise ImplicitDDError("--branches is for y itself, and takes no --of")
        with progress_shown():
            found = function.branches(order, at, digits=digits, max_size=max_size)
        show(found, None, context.params, {**_read_as(function), **_branches_as_json(found)})
        return
    with progress_shown():
        result = function.series(order, at, of=of, digits=digits, max_size=max_size)
    show(result, _call(function, of), context.params, _read_as(function))


def _branches_as_json(found: "Branches") -> dict[str, object]:
    from ..export.latex import latex
    from ..export.text import text

    return {
        "branches": [
            {"text": text(series), "latex": latex(shown), "side": None if side.is_Atom else str(side)}
            for series, (_, shown), side in zip(found, found.equations, found.sides, strict=True)
        ],
        "conditions": [f"{text(condition.lhs)} {condition.rel_op} 0" for condition in found.conditions],
    }


def _of_explicit(f: Any, function: "ImplicitFunction", axes: Mapping[str, Any], spacing: str | None, size: int) -> Any:
    from ..explicit import divided_difference

    lists = [axes.get(x.name, 0) for x in function.variables]
    if len(lists) == 1:
        return divided_difference(f, function.variables[0], lists[0], spacing=spacing, max_size=size)
    return divided_difference(f, function.variables, lists, spacing=spacing, max_size=size)


def _axes(function: "ImplicitFunction", order: str | None, nodes: Sequence[str] | None) -> Mapping[str, Any]:
    """An order or a list of nodes for each variable."""
    import sympy as sp

    from ..arguments import Reader

    if order is None and not nodes:
        raise ImplicitDDError("give --order or --nodes")
    if order and len(order.strip()) == 1 and order.strip().isalpha():
        if nodes:
            raise ImplicitDDError(f"the order {order} stands for any number of nodes, and takes no --nodes")
        return {function.variables[0].name: sp.Symbol(order.strip())}
    orders = {} if order is None else o.orders_of(order, function)
    texts = o.lists_by_name(nodes or [], [x.name for x in function.variables], "--nodes")
    lists = {
        name: Reader([*function.parameters, *function.variables]).expressions(text, "the nodes")
        for name, text in texts.items()
    }
    for name, items in lists.items():
        if orders.get(name, len(items) - 1) != len(items) - 1:
            raise ImplicitDDError(f"order {orders[name]} needs {orders[name] + 1} nodes, but there are {len(items)}")
    return {**orders, **lists}


def _call(function: "ImplicitFunction", of: str | None) -> Any:
    """y(x), or f(x) for another expression along the curve."""
    import sympy as sp

    names = [y.name for y in function.unknowns]
    return sp.Function(names[0] if of is None else of.strip() if of.strip() in names else "f")(*function.variables)


def _read_as(function: "ImplicitFunction") -> dict[str, object]:
    return {"equation": repr(function), "parameters": [p.name for p in function.parameters]}
