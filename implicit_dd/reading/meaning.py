"""From a tree of phrases to a SymPy expression: one handler for each kind of tree."""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ..algebra.order_terms import order_of
from ..errors import LimitError
from . import arithmetic, calculus, node_lists
from .ellipses import filled
from .letters import INDEX_LETTERS, accented, called, letter_value, subscripts
from .memberships import parts_of_partition
from .ranges import assignments
from .scope import OutOfRange, Scope, Unbound
from .syntax import Tree, Unreadable
from .vocabulary import CALLED, CONSTANTS, FUNCTIONS, INVERSES

Handler = Callable[[Tree, Scope], Expr]

_STRAY = {
    "dots": "cannot tell what these dots stand for",
    "tuple": "a list stands where one expression should",
    "relation": "a relation stands where an expression should",
    "mapsto": "a map stands where an expression should",
    "repeated": "a brace stands outside a list of nodes",
}


def evaluate(tree: Tree, scope: Scope) -> Expr:
    """The expression that a tree stands for."""
    if tree.kind not in _HANDLERS:
        raise Unreadable(_STRAY.get(tree.kind, "cannot read this"), tree)
    return _HANDLERS[tree.kind](tree, scope)


def _factors(tree: Tree, scope: Scope) -> list[Expr]:
    return filled(tree.parts, scope) if tree.kind == "product" else [scope(tree)]


def _reciprocal(tree: Tree, scope: Scope) -> Expr:
    """Factor by factor, so that 1/(2(x + 1)) keeps its shape."""
    factors = _factors(tree.parts[0] if tree.kind == "bracketed" else tree, scope)
    if any(factor == 0 for factor in factors):
        raise OutOfRange("a division by zero", tree)
    return sp.Mul(*(1 / factor for factor in factors))


def _place(tree: Tree, scope: Scope) -> Expr:
    if scope.at is None:
        raise Unreadable(f"{tree.text} has no argument" if tree.text != "·" else "did not expect a dot", tree)
    return scope.at[0]


def _power(tree: Tree, scope: Scope) -> Expr:
    base, exponent = tree.parts
    if base.kind == "symbol" and base.text in scope.functions - {"y"} and scope.index(exponent) == -1:
        raise Unreadable(f"{base.text}^-1 may be an inverse or a reciprocal; use an equation or a fraction", tree)
    value = scope(base), scope(exponent)
    if value[0] == 0 and value[1].is_negative:
        raise OutOfRange("a division by zero", tree)
    return arithmetic.power(*value)


def _factorial(tree: Tree, scope: Scope) -> Expr:
    n = _counted(scope(tree.parts[0]), tree, scope)
    if n.is_Integer and n < 1 - len(tree.text):
        raise OutOfRange("the factorial of a negative number", tree)
    return arithmetic.applied(sp.factorial if tree.text == "!" else sp.factorial2, [n])


def _binom(tree: Tree, scope: Scope) -> Expr:
    return sp.expand_func(arithmetic.applied(sp.binomial, [_counted(scope(part), tree, scope) for part in tree.parts]))


def _counted(value: Expr, tree: Tree, scope: Scope) -> Expr:
    """In a claim, the n of n! is a whole number."""
    letters = sorted(symbol.name for symbol in value.free_symbols if symbol.name in INDEX_LETTERS)
    if letters and scope.is_claim:
        raise Unbound(letters[0], tree)
    return value


def _apply(tree: Tree, scope: Scope) -> Expr:
    name = tree.text
    if name.endswith("^-1"):
        if name[:-3] not in INVERSES:
            raise Unreadable(f"{name} may be an inverse or a reciprocal; write out which", tree)
        name = INVERSES[name[:-3]]
    if name == "derivative":
        return calculus.sympys_derivative(tree, scope)
    arguments = [scope(part) for part in tree.parts]
    if name in ("sqrt", "cbrt") and len(arguments) > 1:
        raise Unreadable(f"{name} takes one argument", tree)
    try:
        return arithmetic.applied(FUNCTIONS.get(name) or CALLED[name], arguments)
    except LimitError:
        raise
    except (TypeError, ValueError):
        raise Unreadable(f"{name} cannot take these {len(arguments)} arguments", tree) from None


def _order(tree: Tree, scope: Scope) -> Expr:
    """O(x^6) or O((x - 1)^6)."""
    size = scope(tree.parts[0])
    bases = (
        [term.as_base_exp()[0] for term in sp.Add.make_args(size)]
        if not size.is_Add or all(t.is_Pow for t in size.args)
        else [size]
    )
    if len(tree.parts) > 1 or scope.is_claim or not all(len(base.free_symbols) == 1 or base == 1 for base in bases):
        raise Unreadable("cannot judge an O term" if scope.is_claim else "cannot read this O term", tree)
    centres = [(x, x - base) for base in bases for x in base.free_symbols]
    return order_of(size, {x: sp.S.Zero if c.has(x) else c for x, c in centres})


def _call(tree: Tree, scope: Scope) -> Expr:
    head, arguments = tree.parts[0], tuple(filled(tree.parts[1:], scope))
    if head.text in ("#F", "#E"):
        return sp.Integer(len(parts_of_partition(head.text[1], tree, scope)))
    if head.kind == "symbol":
        return called(head.text, subscripts(head, scope), arguments)
    if head.kind == "leibniz":
        return calculus.leibniz(head, scope, arguments)
    if head.kind == "partial":
        return calculus.partial_at(head, arguments)
    if head.kind == "power" and head.parts[0].kind == "partial":
        return calculus.partial_at(head.parts[0], arguments) ** scope(head.parts[1])
    return replace(scope, at=arguments)(head)


def _big(tree: Tree, scope: Scope) -> Expr:
    lower, upper, body = tree.parts
    terms = [inner(body) for inner in assignments(lower, upper, scope)]
    scope.findings.degenerate |= not terms and tree.text == "sum"
    return (sp.Add if tree.text == "sum" else sp.Mul)(*terms)


_HANDLERS: dict[str, Handler] = {
    "number": lambda tree, _: arithmetic.number(tree.text),
    "value": lambda tree, _: tree.value,
    "constant": lambda tree, _: CONSTANTS[tree.text],
    "bracketed": lambda tree, scope: scope(tree.parts[0]),
    "signed": lambda tree, scope: -scope(tree.parts[0]) if tree.text == "-" else scope(tree.parts[0]),
    "sum": lambda tree, scope: sp.Add(*filled(tree.parts, scope)),
    "product": lambda tree, scope: sp.Mul(*filled(tree.parts, scope)),
    "inverse": lambda tree, scope: _reciprocal(tree.parts[0], scope),
    "frac": lambda tree, scope: sp.Mul(*_factors(tree.parts[0], scope), _reciprocal(tree.parts[1], scope)),
    "sqrt": lambda tree, scope: arithmetic.power(scope(tree.parts[0]), sp.S.Half),
    "root": lambda tree, scope: arithmetic.power(scope(tree.parts[1]), 1 / scope(tree.parts[0])),
    "compose": lambda tree, scope: replace(scope, at=(scope(tree.parts[1]),))(tree.parts[0]),
    "power": _power,
    "factorial": _factorial,
    "binom": _binom,
    "apply": _apply,
    "order": _order,
    "call": _call,
    "big": _big,
    "symbol": letter_value,
    "accent": accented,
    "place": _place,
    "derived": calculus.derived,
    "partial": calculus.partial,
    "leibniz": calculus.leibniz,
    "difference": node_lists.difference,
    "ordered": node_lists.ordered,
    "bracket": node_lists.bracket,
}
