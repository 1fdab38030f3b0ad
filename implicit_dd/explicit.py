"""The public functions for explicit f: its divided differences, and the general rules."""

from collections.abc import Callable, Sequence
from typing import cast

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from .algebra.walk import substitute, symbols_in
from .arguments import Reader, order_or_nodes
from .differences import rules
from .differences.brackets import closed_differences
from .differences.explicit import closed_form
from .differences.nodes import DividedDifference, variables_and_axes
from .errors import ImplicitDDError, LimitError
from .guard import guarded
from .limits import MAX_EXPANSION_ORDER, MAX_SIZE
from .names import free_stem, indexed
from .reading.arguments import is_several, several


@guarded
def divided_difference(f: object, x: object, nodes: object, *, max_size: int = MAX_SIZE) -> Expr:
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
    axes = [_nodes(item, v, [function], reader) for item, v in zip(lists, variables, strict=True)]
    return closed_form(function, *variables_and_axes(variables, axes), DividedDifference, max_size)


@guarded
def product_rule(n: object, f: object = None, g: object = None, *, x: object = None) -> Expr:
    """Leibniz's rule, [x_0,…,x_n](fg) = Σ_r [x_0,…,x_r]f · [x_r,…,x_n]g.

    >>> product_rule(1)
    f(x0)*[x0,x1]g + g(x1)*[x0,x1]f

    `n` is an order or a list of nodes. Each of `f` and `g` is an expression or a text in `x`, a `Lambda`, or a
    function such as `sympy.exp`; if it is left out, it is undefined.

    A function without a value at a node raises `PointError`. If `x` is left out and the variable cannot be told, as
    in "a b", `ImplicitDDError` is raised.
    """
    nodes, parts = _setting(n, {"f": f, "g": g}, x, None)
    return rules.product_rule(nodes, *parts)


@guarded
def quotient_rule(
    n: object, p: object = None, q: object = None, *, x: object = None, max_order: int = MAX_EXPANSION_ORDER
) -> Expr:
    """[x_0,…,x_n](P/Q) in the divided differences of P and Q, as Example 3 of the paper derives it.

    It is the sum, over the chains 0 = i_0 < … < i_k = r with r ≤ n, of [x_r,…,x_n]P / Q(x_r) times
    -[x_i,…,x_j]Q / Q(x_i) for each step from i to j.

    >>> quotient_rule(1, "1", "x")
    -1/(x0*x1)

    `n` is an order or a list of nodes. Each of `p` and `q` is an expression or a text in `x`, a `Lambda`, or a
    function such as `sympy.exp`; if it is left out, it is undefined.

    An order above `max_order` raises `LimitError`, and a function without a value at a node `PointError`.
    `ImplicitDDError` is raised if Q is zero at a node, or if `x` is left out and the variable cannot be told.
    """
    nodes, parts = _setting(n, {"P": p, "Q": q}, x, max_order)
    return _finite(rules.quotient_rule(nodes, *parts), "Q is zero at a node")


@guarded
def chain_rule(
    n: object, f: object = None, g: object = None, *, x: object = None, max_order: int = MAX_EXPANSION_ORDER
) -> Expr:
    """[x_0,…,x_n]f(g) in the divided differences of f and g.

    It is the sum, over the chains 0 = i_0 < … < i_k = n, of [g(x_i0),…,g(x_ik)]f times [x_i,…,x_j]g for each step
    from i to j.

    >>> chain_rule(1)
    [g(x0),g(x1)]f*[x0,x1]g

    `n` is an order or a list of nodes. Each of `f` and `g` is an expression or a text in `x`, a `Lambda`, or a
    function such as `sympy.exp`; if it is left out, it is undefined. A pair for `g` gives the bivariate rule (4), for
    an `f` in x and y, or else for the paper's general g. The pair (x, y(x)) gives (5):

    >>> chain_rule(1, g=("x", "y(x)"))
    [x0;y(x0),y(x1)]g*[x0,x1]y + [x0,x1;y(x1)]g

    An order above `max_order` raises `LimitError`, and a function without a value at one of its nodes `PointError`.
    If `x` is left out and the variable cannot be told, `ImplicitDDError` is raised.
    """
    inner = several(g, "the inner functions")
    names = ["g"] if len(inner) == 1 else ["phi", "psi", *(f"psi{k}" for k in range(2, len(inner)))]
    nodes, parts = _setting(n, dict(zip(names, inner, strict=False)), x, max_order)
    outer = _as_function_of(f, "f", 1, x) if len(inner) == 1 else _as_function_of(f, "g", len(inner), None)
    return rules.chain_rule(nodes, _differences(*outer), parts)


@guarded
def inverse_rule(n: object, h: object = None, *, y: object = None, max_order: int = MAX_EXPANSION_ORDER) -> Expr:
    """[x_0,…,x_n]y for the inverse y of h, equation (16), in the values y_i with h(y_i) = x_i.

    It is the sum, over the partitions of the polygon 0…n, of the product of -[y_i,…,y_k]h for each face i…k, divided
    by [y_i,y_j]h for each edge ij.

    >>> inverse_rule(2)
    -[y0,y1,y2]h/([y0,y1]h*[y0,y2]h*[y1,y2]h)

    `n` is an order or a list of the y_i. `h` is an expression or a text in `y`, a `Lambda`, or a function such as
    `sympy.exp`; if it is left out, it is undefined.

    An order above `max_order` raises `LimitError`, and a y_i at which h has no value `PointError`. `ImplicitDDError`
    is raised if some [y_i,y_j]h is zero, or if `y` is left out and the variable cannot be told.
    """
    values, (part,) = _setting(n, {"h": h}, y, max_order, "y")
    return _finite(rules.inverse_rule(values, part), "h has no inverse at these values")


def _is_nested(nodes: object) -> bool:
    return isinstance(nodes, Sequence) and not isinstance(nodes, str) and len(nodes) == 1 and is_several(nodes[0])


def _function(f: object, variables: Sequence[Symbol], reader: Reader) -> Expr:
    if isinstance(f, sp.FunctionClass | sp.Lambda) or f in (sp.sqrt, sp.cbrt):
        try:
            f = cast(Callable[..., Expr], f)(*variables)
        except TypeError:
            raise ImplicitDDError(f"{f} is not a function of {len(variables)} variables") from None
    return reader.expression(f, "the function", decimal=True)


def _nodes(given: object, x: Symbol, functions: Sequence[Expr], reader: Reader) -> list[Expr]:
    nodes = order_or_nodes(given, reader)
    if not isinstance(nodes, int):
        return nodes
    stem = free_stem([x.name, x.name.swapcase()], {symbol.name for symbol in symbols_in(*functions)})
    return [Symbol(indexed(stem, [k])) for k in range(nodes + 1)]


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


def _differences(f: Expr, variables: Sequence[Symbol]) -> rules.Differences:
    closed = closed_differences(f, variables, DividedDifference)
    return lambda *axes: closed(tuple(map(tuple, axes)))


def _setting(
    n: object, functions: dict[str, object], x: object, max_order: int | None, letter: str = "x"
) -> tuple[list[Expr], list[rules.Differences]]:
    parts = [_as_function_of(f, name, 1, x) for name, f in functions.items()]
    exprs = [substitute(f, dict.fromkeys(variables, sp.Dummy())) for f, variables in parts]
    reader = Reader(symbols_in(*exprs))
    nodes = _nodes(n, reader.symbol(letter if x is None else x, "the variable"), exprs, reader)
    if max_order is not None and len(nodes) - 1 > max_order:
        raise LimitError(
            f"the rule of order {len(nodes) - 1} has too many terms (the limit is order {max_order}); "
            "use divided_difference, or raise max_order"
        )
    return nodes, [_differences(*part) for part in parts]


def _finite(result: Expr, cause: str) -> Expr:
    if result.has(sp.nan, sp.zoo):
        raise ImplicitDDError(cause)
    return result
