"""The meaning of the notations for derivatives: f', f^{(n)}, g_{21} and d/dx."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ..algebra.jets import Jet
from ..algebra.walk import differentiate, substitute
from ..limits import checked_order
from .letters import called, named, subscripts, symbol_name
from .scope import OutOfRange, Scope
from .syntax import Tree, Unreadable


def derivative_of(f: Callable[[Sequence[Expr]], Expr], orders: Sequence[int], point: Sequence[Expr]) -> Expr:
    """A partial derivative of f at a point."""
    slots = [sp.Dummy() for _ in point]
    result = f(slots)
    if isinstance(result, sp.core.function.AppliedUndef) and list(result.args) == slots:
        return Jet(result.func, tuple(orders), ()).at(point)
    for slot, order in zip(slots, orders, strict=True):
        for _ in range(checked_order(order)):
            result = differentiate(result, slot)
    return substitute(result, dict(zip(slots, point, strict=True)))


def derived(tree: Tree, scope: Scope) -> Expr:
    """f', f^{(n)} or (x² f)', at the arguments in force or else at x."""
    function, orders = tree.parts[0], [scope.integer(part) for part in tree.parts[1:]]
    point = scope.at or (named("x", [], scope),)
    if len(orders) != len(point):
        raise Unreadable(f"this derivative does not say which of {len(point)} arguments it is by", tree)
    if min(orders) < 0:
        raise OutOfRange("a derivative of negative order", tree)

    def f(slots: Sequence[Expr]) -> Expr:
        variable = {"x": slots[0]} if function.kind != "symbol" and len(slots) == 1 else {}
        return replace(scope.binding(variable), at=tuple(slots))(function)

    if function.kind in ("call", "bracketed") and not any(
        t.text in ("x", *scope.functions) for t in function.walk() if t.kind == "symbol"
    ):
        raise Unreadable("cannot tell by which variable this derivative is", tree)
    return derivative_of(f, orders, point)


def sympys_derivative(tree: Tree, scope: Scope) -> Expr:
    """Derivative(g(x, y), x, (y, 2)), as SymPy prints it."""
    result = scope(tree.parts[0])
    for part in tree.parts[1:] or [tree]:
        letter, *count = part.parts if part.kind == "tuple" else [part]
        if letter.kind != "symbol" or len(count) > 1:
            raise Unreadable("cannot tell by which variable this derivative is", part)
        variable = scope.index(letter)
        for _ in range(checked_order(scope.integer(count[0])) if count else 1):
            result = differentiate(result, variable)
    return result


def partial(tree: Tree, scope: Scope) -> Expr:
    x = named("x", [], scope)
    return partial_at(tree, (x, replace(scope, at=None)(tree.made("symbol", text="y"))))


def partial_at(tree: Tree, point: Sequence[Expr]) -> Expr:
    text = tree.text
    orders = (
        [text.count("x"), text.count("y")]
        if text.isalpha()
        else list(map(int, text.split(",") if "," in text else text))
    )
    if len(point) != 2:
        raise Unreadable("g has two arguments", tree)
    return derivative_of(lambda slots: called("g", [], slots), orders, point)


def leibniz(tree: Tree, scope: Scope, point: Sequence[Expr] = ()) -> Expr:
    operand, total, *pairs = tree.parts
    orders: dict[Tree, int] = {}
    for letter, order in zip(pairs[::2], pairs[1::2], strict=True):
        orders[letter] = orders.get(letter, 0) + scope.integer(order)
    if sum(orders.values()) != scope.integer(total):
        raise Unreadable("the orders above and below this derivative differ", tree)
    plane = [tree.made("symbol", text=name) for name in "xy"]
    letters = plane if tree.text == "∂" and set(orders) <= set(plane) else list(orders)
    if point and len(point) != len(letters):
        raise Unreadable("cannot tell which argument this derivative is by", tree)
    names = [symbol_name(letter.text, subscripts(letter, scope)) for letter in letters]

    def f(slots: Sequence[Expr]) -> Expr:
        return replace(scope.binding(dict(zip(names, slots, strict=True))), at=tuple(slots))(operand)

    return derivative_of(
        f, [orders.get(letter, 0) for letter in letters], point or [replace(scope, at=None)(t) for t in letters]
    )
