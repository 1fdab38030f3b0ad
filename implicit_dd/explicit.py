"""The public functions for explicit f: its divided differences, and the general rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self, cast

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from .algebra.walk import substitute, symbols_in
from .anyorder import results
from .anyorder import rules as any_order
from .anyorder.explicit import Explicit, on_lines
from .anyorder.formula import N
from .anyorder.lines import Form, Line
from .arguments import Reader, order_or_nodes, step_of
from .differences import rules
from .differences.brackets import closed_differences
from .differences.explicit import closed_form
from .differences.grid import closed_style
from .differences.nodes import DividedDifference, variables_and_axes
from .errors import ImplicitDDError, LimitError
from .guard import guarded
from .limits import MAX_EXPANSION_ORDER, MAX_SIZE
from .names import free_stem
from .reading.arguments import is_several, several


@guarded
def divided_difference(
    f: object, x: object, nodes: object, *, spacing: object = None, max_size: int = MAX_SIZE
) -> Expr:
    """The closed form of [x_0,…,x_n]f: the coefficient of xⁿ in the polynomial that interpolates f at the nodes.

    `f` is an expression or a text in the variable `x`, a `Lambda`, or a function such as `sympy.exp`. `nodes` is a
    list, or an order n for x0…xn. Tuples of variables and of node lists give [x_0,…;y_0,…]f.

    >>> divided_difference("sqrt(x)", "x", ["a", "b"])
    1/(sqrt(a) + sqrt(b))
    >>> divided_difference("x^2 y^2", ("x", "y"), (2, 1))
    y0 + y1

    The result never divides by a difference of nodes, so it holds at equal nodes too. What has no such form stays a
    `DividedDifference`:

    >>> divided_difference("x log(x)", "x", 1)
    x0*[x0,x1]log + log(x1)

    A `Symbol` for the order gives the formula for any order. With `spacing` h, an order stands for x_k = x_0 + kh, and
    then a result may divide by h.

    >>> divided_difference("1/(z - x)", "x", Symbol("n"))
    1/(∏_{k=0}^{n} (z - x_k))  for n >= 0
    >>> divided_difference("exp(x)", "x", 3, spacing="h")
    (exp(h) - 1)**3*exp(x0)/(6*h**3)

    `PointError` is raised if f has no value at a node, or lacks a derivative that a repeated node needs. A result
    with more than `max_size` nodes in its tree raises `LimitError`, and a variable without nodes `ImplicitDDError`.
    """
    reader = Reader(symbols_in(f) if isinstance(f, Expr) else ())
    variables = reader.symbols_for(x, "the variable")
    reader = Reader([*reader.symbols.values(), *(v for v in variables if v.is_Symbol)], [v.name for v in variables])
    function = _function(f, variables, reader)
    lists = several(nodes, "the nodes") if is_several(x) and (len(variables) > 1 or _is_nested(nodes)) else [nodes]
    if len(lists) != len(variables):
        raise ImplicitDDError(f"{len(variables)} variables need {len(variables)} lists of nodes, not {len(lists)}")
    step = step_of(spacing, reader, variables, lists[0])
    line = _line(variables[0], [function, step], step)
    if len(lists) == 1 and isinstance(n := lists[0], Symbol):
        return results.of_explicit(results.with_order(function, n, variables), variables[0], n, line)
    if step is not None:
        order = len(_nodes(lists[0], line, reader)) - 1
        return results.equally_spaced(function, variables[0], line, order, max_size)
    axes = [_nodes(item, _line(v, [function]), reader) for item, v in zip(lists, variables, strict=True)]
    style = closed_style([len(own) - 1 for own in axes])
    return closed_form(function, *variables_and_axes(variables, axes), DividedDifference, max_size, style)


@guarded
def product_rule(n: object, f: object = None, g: object = None, *, x: object = None, spacing: object = None) -> Expr:
    """Leibniz's rule, [x_0,…,x_n](fg) = Σ_r [x_0,…,x_r]f · [x_r,…,x_n]g.

    >>> product_rule(1)
    f(x0)*[x0,x1]g + g(x1)*[x0,x1]f

    `n` is an order, a `Symbol` for any order, or a list of nodes; with `spacing` h, an order stands for x_k = x_0 + kh.
    Each of `f` and `g` is an expression or a text in `x`, a `Lambda`, or a
    function such as `sympy.exp`; if it is left out, it is undefined.

    A function without a value at a node raises `PointError`. If `x` is left out and the variable cannot be told, as
    in "a b", `ImplicitDDError` is raised.
    """
    setting = _Setting.of(n, {"f": f, "g": g}, x, spacing)
    return setting.result(rules.product_rule, any_order.product_rule)


@guarded
def quotient_rule(
    n: object,
    p: object = None,
    q: object = None,
    *,
    x: object = None,
    spacing: object = None,
    max_order: int = MAX_EXPANSION_ORDER,
) -> Expr:
    """[x_0,…,x_n](P/Q) in the divided differences of P and Q, as Example 3 of the paper derives it.

    It is the sum, over the chains 0 = i_0 < … < i_k = r with r ≤ n, of [x_r,…,x_n]P / Q(x_r) times
    -[x_i,…,x_j]Q / Q(x_i) for each step from i to j.

    >>> quotient_rule(1, "1", "x")
    -1/(x0*x1)

    `n` is an order, a `Symbol` for any order, or a list of nodes; with `spacing` h, an order stands for x_k = x_0 + kh.
    Each of `p` and `q` is an expression or a text in `x`, a `Lambda`, or a
    function such as `sympy.exp`; if it is left out, it is undefined.

    An order above `max_order` raises `LimitError`, and a function without a value at a node `PointError`.
    `ImplicitDDError` is raised if Q is zero at a node, or if `x` is left out and the variable cannot be told.
    """
    setting = _Setting.of(n, {"P": p, "Q": q}, x, spacing)
    return _finite(setting.result(rules.quotient_rule, any_order.quotient_rule, max_order), "Q is zero at a node")


@guarded
def chain_rule(
    n: object,
    f: object = None,
    g: object = None,
    *,
    x: object = None,
    spacing: object = None,
    max_order: int = MAX_EXPANSION_ORDER,
) -> Expr:
    """[x_0,…,x_n]f(g) in the divided differences of f and g.

    It is the sum, over the chains 0 = i_0 < … < i_k = n, of [g(x_i0),…,g(x_ik)]f times [x_i,…,x_j]g for each step
    from i to j.

    >>> chain_rule(1)
    [g(x0),g(x1)]f*[x0,x1]g

    `n` is an order, a `Symbol` for any order, or a list of nodes; with `spacing` h, an order stands for x_k = x_0 + kh.
    Each of `f` and `g` is an expression or a text in `x`, a `Lambda`, or a
    function such as `sympy.exp`; if it is left out, it is undefined. A pair for `g` gives the bivariate rule (4), for
    an `f` in x and y, or else for the paper's general g. The pair (x, y(x)) gives (5):

    >>> chain_rule(1, g=("x", "y(x)"))
    [x0;y(x0),y(x1)]g*[x0,x1]y + [x0,x1;y(x1)]g

    An order above `max_order` raises `LimitError`, and a function without a value at one of its nodes `PointError`.
    If `x` is left out and the variable cannot be told, `ImplicitDDError` is raised.
    """
    inner = several(g, "the inner functions")
    names = ["g"] if len(inner) == 1 else ["phi", "psi", *(f"psi{k}" for k in range(2, len(inner)))]
    setting = _Setting.of(n, dict(zip(names, inner, strict=False)), x, spacing)
    outer = _as_function_of(f, "f", 1, x) if len(inner) == 1 else _as_function_of(f, "g", len(inner), None)
    function, variables = outer
    if isinstance(n, Symbol):
        function = results.with_order(function, n, variables)
    return setting.result(
        lambda nodes, *parts: rules.chain_rule(nodes, _differences(function, variables, nodes), parts),
        lambda line, *parts: any_order.chain_rule(line, on_lines(function, variables), parts),
        max_order,
    )


@guarded
def inverse_rule(n: object, h: object = None, *, y: object = None, max_order: int = MAX_EXPANSION_ORDER) -> Expr:
    """[x_0,…,x_n]y for the inverse y of h, equation (16), in the values y_i with h(y_i) = x_i.

    It is the sum, over the partitions of the polygon 0…n, of the product of -[y_i,…,y_k]h for each face i…k, divided
    by [y_i,y_j]h for each edge ij.

    >>> inverse_rule(2)
    -[y0,y1,y2]h/([y0,y1]h*[y0,y2]h*[y1,y2]h)

    `n` is an order, a `Symbol` for any order, or a list of the y_i. `h` is an expression or a text in `y`, a
    `Lambda`, or a function such as `sympy.exp`; if it is left out, it is undefined.

    An order above `max_order` raises `LimitError`, and a y_i at which h has no value `PointError`. `ImplicitDDError`
    is raised if some [y_i,y_j]h is zero, or if `y` is left out and the variable cannot be told.
    """
    setting = _Setting.of(n, {"h": h}, y, None, "y")
    return _finite(
        setting.result(rules.inverse_rule, any_order.inverse_rule, max_order), "h has no inverse at these values"
    )


def _is_nested(nodes: object) -> bool:
    return isinstance(nodes, Sequence) and not isinstance(nodes, str) and len(nodes) == 1 and is_several(nodes[0])


def _function(f: object, variables: Sequence[Symbol], reader: Reader) -> Expr:
    if isinstance(f, sp.FunctionClass | sp.Lambda) or f in (sp.sqrt, sp.cbrt):
        try:
            f = cast(Callable[..., Expr], f)(*variables)
        except TypeError:
            raise ImplicitDDError(f"{f} is not a function of {len(variables)} variables") from None
    return reader.expression(f, "the function", decimal=True)


def _line(x: Symbol, beside: Sequence[Expr | None], spacing: Expr | None = None) -> Line:
    """The nodes that an order stands for. They have the letter of x, unless a parameter such as x0 is in the way."""
    taken = {symbol.name for symbol in symbols_in(*filter(None, beside))}
    return Line.of(free_stem([x.name, x.name.swapcase()], taken), spacing)


def _nodes(given: object, line: Line, reader: Reader) -> list[Expr]:
    nodes = order_or_nodes(given, reader)
    return line.up_to(nodes) if isinstance(nodes, int) else nodes


def _as_function_of(f: object, name: str, count: int, x: object) -> tuple[Expr, list[Symbol]]:
    """A function as an expression, and its variables: those given, its own if it has just enough, or x and y."""
    if not isinstance(f, str | Expr | int) or isinstance(f, sp.Lambda):
        slots = [sp.Dummy() for _ in range(count)]
        return _function(sp.Function(name) if f is None else f, slots, Reader()), slots
    expr = _function(f, [], Reader())
    reader = Reader(symbols_in(expr))
    if x is not None:
        return expr, [reader.symbol(x, "the variable")]
    if isinstance(expr, AppliedUndef) and len(set(expr.args) & expr.free_symbols) == len(expr.args) == count:
        return expr, list(expr.args)
    usual = "yx" if name == "h" else "xy"
    if (
        count == 1
        and usual[0] not in reader.symbols
        and len(reader.symbols) == 1
        and reader.symbols.keys() <= set("xytuzs")
    ):
        return expr, list(reader.symbols.values())
    if count > 2 or (reader.symbols and not reader.symbols.keys() & set(usual[:count]) and not expr.is_Symbol):
        raise ImplicitDDError(f"cannot tell the variable of {expr}; name it, or give a Lambda")
    return expr, [reader.symbol(letter, "the variable") for letter in usual[:count]]


def _differences(f: Expr, variables: Sequence[Symbol], nodes: Sequence[Expr]) -> rules.Differences:
    """Those that a rule at these nodes is written in. The function may hold the order, as x^n does."""
    order = len(nodes) - 1
    closed = closed_differences(
        substitute(f, {N: sp.Integer(order)}), variables, DividedDifference, closed_style([order])
    )
    return lambda *axes: closed(tuple(map(tuple, axes)))


@dataclass(frozen=True)
class _Setting:
    """The arguments of a rule: its functions, each with its variable, and its order or nodes."""

    n: object
    functions: Sequence[tuple[Expr, list[Symbol]]]
    line: Line
    reader: Reader

    @classmethod
    def of(cls, n: object, given: dict[str, object], x: object, spacing: object, letter: str = "x") -> Self:
        functions = [_as_function_of(f, name, 1, x) for name, f in given.items()]
        exprs = [substitute(f, dict.fromkeys(variables, sp.Dummy())) for f, variables in functions]
        reader = Reader(symbols_in(*exprs))
        variable = reader.symbol(letter if x is None else x, "the variable")
        step = step_of(spacing, reader, [variable], n)
        if isinstance(n, Symbol):
            functions = [(results.with_order(f, n, [*variables, variable]), variables) for f, variables in functions]
        return cls(n, functions, _line(variable, [*exprs, step], step), reader)

    def result(self, fixed: Callable[..., Expr], general: Callable[..., Form], max_order: int | None = None) -> Expr:
        """By the rule for a `fixed` order, or by the `general` one."""

        def at(nodes: Sequence[Expr]) -> Expr:
            return fixed(nodes, *(_differences(f, variables, nodes) for f, variables in self.functions))

        if isinstance(self.n, Symbol):
            form = general(self.line.plain(), *(Explicit(x).part(f) for f, (x,) in self.functions))
            return results.assembled(self.n, form, lambda order: at(self.line.up_to(order)), self.line)
        nodes = _nodes(self.n, self.line, self.reader)
        if max_order is not None and len(nodes) - 1 > max_order:
            raise LimitError(
                f"the rule of order {len(nodes) - 1} has too many terms (the limit is order {max_order}); "
                "use divided_difference, or raise max_order"
            )
        return at(nodes)


def _finite(result: Expr, cause: str) -> Expr:
    if result.has(sp.nan, sp.zoo):
        raise ImplicitDDError(cause)
    return result
