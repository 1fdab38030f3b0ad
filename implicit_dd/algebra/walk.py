"""Passes over an expression that visit each shared subexpression once.

SymPy's own `free_symbols`, `subs` and `diff` walk an expression as a tree, which takes exponential time on
the closed forms of this package.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..errors import ImplicitDDError
from .jets import as_jet
from .powers import call, power

T = TypeVar("T")

BROKEN = frozenset([sp.nan, sp.zoo, sp.oo, -sp.oo])


def operands(expr: Basic) -> Sequence[Basic]:
    """The expressions that `expr` is a function of. A node that binds a variable has none: it is opaque."""
    if expr.is_Mul or expr.is_Add:
        return expr.args
    if expr.is_Atom or hasattr(expr, "bound_symbols") or isinstance(expr, sp.Derivative | sp.Order | sp.CRootOf):
        jet = as_jet(expr) if isinstance(expr, sp.Derivative | sp.Subs) else None
        return jet.arguments if jet else ()
    return expr.args


def fold(
    expr: Basic,
    visit: Callable[[Basic, list[T]], T],
    memo: dict[Basic, T] | None = None,
    below: Callable[[Basic], Sequence[Basic]] = operands,
) -> T:
    """Call `visit(node, results of its operands)` from the leaves up. Entries of `memo` count as done."""
    done = {} if memo is None else memo
    stack = [expr]
    while stack:
        node = stack[-1]
        if node in done:
            stack.pop()
            continue
        children = below(node)
        try:
            results = [done[child] for child in children]
        except KeyError:
            stack.extend(children)
        else:
            done[stack.pop()] = visit(node, results)
    return done[expr]


def subexpressions(*exprs: Basic) -> list[Basic]:
    """Every distinct subexpression, each after its operands."""
    seen: dict[Basic, None] = {}
    for expr in exprs:
        fold(expr, lambda _, __: None, seen)
    return list(seen)


def tree_size(expr: Basic, memo: dict[Basic, int] | None = None) -> int:
    """The nodes of `expr` written out as a tree."""
    return fold(expr, lambda _, sizes: 1 + sum(sizes), memo, lambda node: node.args)


def tree_depth(expr: Basic) -> int:
    """The levels of nesting in `expr`."""
    return fold(expr, lambda _, depths: 1 + max(depths, default=-1), None, lambda node: node.args)


def symbols_in(*exprs: Basic) -> set[Symbol]:
    """The free symbols."""
    leaves = (node for node in subexpressions(*exprs) if not operands(node))
    return {symbol for leaf in leaves for symbol in leaf.free_symbols}


def is_finite(expr: Basic) -> bool:
    """Whether `expr` is free of what a division by zero leaves behind."""
    return not any(node in BROKEN or isinstance(node, sp.AccumBounds) for node in subexpressions(expr))


def rebuilt(node: Basic, children: Sequence[Basic]) -> Basic:
    """`node` with other operands. It is nan if the function takes no such operands, as max takes no complex ones."""
    if all(new is old for new, old in zip(children, operands(node), strict=True)):
        return node
    if node.is_Add or node.is_Mul:
        return node.func(*children)
    if node.is_Pow:
        return power(*children)
    jet = as_jet(node) if isinstance(node, sp.Derivative | sp.Subs) else None
    try:
        return jet.at(children) if jet else call(node.func, children)
    except ImplicitDDError:
        raise
    except (ValueError, TypeError, ZeroDivisionError):
        return sp.nan


def substitute(expr: Basic, values: Mapping[Basic, Basic], memo: dict[Basic, Basic] | None = None) -> Basic:
    """Replace all keys of `values` at once, leaving bound variables alone."""

    def visit(node: Basic, children: list[Basic]) -> Basic:
        if children or node.is_Atom:
            return rebuilt(node, children)
        present = {old: new for old, new in values.items() if old in node.free_symbols}
        return _substitute_in_binder(node, present)

    done = {} if memo is None else memo
    done.update(values)
    return fold(expr, visit, done)


def _substitute_in_binder(node: Basic, values: Mapping[Symbol, Basic]) -> Basic:
    if hasattr(node, "substituted"):
        return node.substituted(values) if values else node
    stand_ins = {old: sp.Dummy() for old in values}
    return node.subs(stand_ins).subs({stand_ins[old]: new for old, new in values.items()})


@lru_cache(maxsize=100_000)
def partials(expr: Expr) -> tuple[tuple[Expr, Expr], ...]:
    """Pairs (u, ∂expr/∂u) over what a power or a call depends on, for the chain rule."""
    if expr.is_Pow:
        base, exponent = expr.args
        by_exponent = () if exponent.is_number else ((exponent, expr * sp.log(base)),)
        return (*(() if base.is_number else ((base, exponent * base ** (exponent - 1)),)), *by_exponent)
    if (twin := analytic_twin(expr)) is not None:
        return ((twin, sp.S.One),)
    if jet := as_jet(expr):
        return tuple((u, jet.partial(k)) for k, u in enumerate(jet.arguments) if not u.is_number)
    symbols = sorted(expr.free_symbols, key=str)
    if isinstance(expr, sp.Piecewise):
        return tuple((x, sp.Piecewise(*((differentiate(u, x), when) for u, when in expr.args))) for x in symbols)
    return tuple((x, expr.diff(x)) for x in symbols)


@lru_cache(maxsize=10_000)
def analytic_twin(expr: Expr) -> Expr | None:
    """For |u| and its kin, where u holds complex numbers: an analytic function that equals it at real symbols.

    >>> print(analytic_twin(abs(1 + sp.I * Symbol("x"))))
    sqrt(x**2 + 1)
    """
    jet = as_jet(expr)
    if not (jet and jet.row and jet.row.in_plane) or expr.is_number:
        return None
    (u,) = jet.arguments
    numbers = (part for part in subexpressions(u) if isinstance(part, Expr) and part.is_number)
    mirrored = substitute(u, {number: sp.conjugate(number) for number in numbers if not number.is_extended_real})
    if mirrored == u:
        return None
    twin = jet.row.in_plane(u, mirrored)
    return substitute(twin, {u * mirrored: sp.expand_mul(u * mirrored, deep=False)})


def differentiate(expr: Expr, x: Symbol) -> Expr:
    """∂expr/∂x. Unlike `diff`, this takes |u| and its kin along the real line."""
    return differentiate_along(expr, {x: sp.S.One})


def differentiate_along(expr: Expr, rates: Mapping[Symbol, Expr]) -> Expr:
    """The derivative of `expr` when each symbol in `rates` changes at its rate."""
    done: dict[Basic, Expr] = dict(rates)

    def below(node: Expr) -> Sequence[Expr]:
        if node.is_Add or node.is_Mul or node.is_Pow or node.is_Atom:
            return operands(node)
        if (twin := analytic_twin(node)) is not None:
            return [twin]
        return operands(node) if as_jet(node) else list(node.free_symbols)

    def visit(node: Expr, inner: list[Expr]) -> Expr:
        if all(rate == 0 for rate in inner):
            return sp.S.Zero
        if node.is_Add:
            return sp.Add(*inner)
        if node.is_Mul:
            factors = node.args
            return sp.Add(*(sp.Mul(*factors[:k], r, *factors[k + 1 :]) for k, r in enumerate(inner) if r != 0))
        return sp.Add(*(done[u] * slope for u, slope in partials(node) if done[u] != 0))

    return fold(expr, visit, done, below)


def closed_under_derivatives(exprs: Iterable[Expr], variables: set[Symbol], depth: int) -> list[Expr]:
    """`exprs`, and the derivatives of the calls and powers that `depth` differentiations of them can meet."""
    found, frontier = list(exprs), list(exprs)
    seen: set[Expr] = set()
    for _ in range(depth):
        fresh = [node for node in subexpressions(*frontier) if node not in seen and _is_call(node)]
        seen.update(fresh)
        frontier = [e for node in fresh for pair in partials(node) if pair[0].free_symbols & variables for e in pair]
        # A power's derivative is the same power over its base, so it brings no new call of its own.
        seen.update(low for node in fresh if node.is_Pow for low in subexpressions(node.base ** (node.exp - 1))[-1:])
        found += frontier
    return found


def _is_call(node: Basic) -> bool:
    plain = node.is_Atom or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
    return isinstance(node, Expr) and not plain
