"""Hypotheses that define a function, as against conditions such as f(r) = 0 or f(a) = f(b)."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sympy import Expr
from sympy.core.function import AppliedUndef

from ..algebra.walk import substitute
from ..errors import ImplicitDDError
from ..reading.formulas import placed_in
from ..reading.scope import Findings, OutOfRange, Scope, Unbound
from ..reading.syntax import Tree, Unreadable
from .cases import Case
from .statements import Statement

Definition = Callable[[Scope, Sequence[Expr], Sequence[Expr]], Expr]
"""A function's value, from its subscripts and its arguments."""

_VARIABLES = frozenset("xytzsuvw")


def as_definition(statement: Statement, case: Case) -> tuple[str, Definition] | None:
    """The name and the definition, for f(x) = …, p_k(x) = … or f = …. A whole family is named p_."""
    if statement.signs not in (["="], [":="]):
        return None
    if statement.relation is not None:
        return _from_sympy(statement.relation.lhs, statement.relation.rhs, case)
    left, right = statement.tree.parts
    head, *arguments = left.parts if left.kind == "call" else [left]
    if (
        head.kind != "symbol"
        or head.text + "_" * bool(head.parts) not in case.letters.functions
        or head in right.walk()
    ):
        return None
    is_stated = statement.signs == [":="]
    if not all(
        a.kind == "symbol" and not a.parts and _is_variable(a.text, is_stated or a in right.walk(), case)
        for a in arguments
    ):
        return None

    def define(scope: Scope, indices: Sequence[Expr], values: Sequence[Expr]) -> Expr:
        names = [a.text for a in arguments] or list("xyz"[: len(values)])
        if len(names) != len(values):
            raise ImplicitDDError(f"{head.text} is defined with {len(names)} arguments, but used with {len(values)}")
        known = _solved_subscripts(head, indices, scope) | dict(zip(names, values, strict=True))
        # A product without limits runs over a sum in the definition, or else over what the claim runs over.
        inner = replace(scope, at=tuple(values), enclosing=scope.findings.usual_range, findings=Findings())
        try:
            return inner.binding(known)(right)
        except (Unbound, OutOfRange):
            raise
        except Unreadable:
            with placed_in(statement.text):
                raise

    is_family = any(index.kind != "number" for index in head.parts)
    return head.text + ("_" if is_family else "_".join(index.text for index in head.parts)), define


def _is_variable(name: str, is_used: bool, case: Case) -> bool:
    """Whether f(name) = … speaks of every argument. `is_used` tells whether the right side has the letter."""
    in_claim = any(name in claim.letters for claim in case.claims)
    return name == "x" or (is_used or not in_claim if name in _VARIABLES else is_used and not in_claim)


def _solved_subscripts(head: Tree, indices: Sequence[Expr], scope: Scope) -> dict[str, Expr]:
    """The letters' values at which the subscripts, such as k or n + 1, are `indices`."""
    known = {}
    for tree, value in zip(head.parts, indices, strict=False):
        index = replace(scope, values={}).index(tree)
        for letter in index.free_symbols:
            if (index - letter).free_symbols:
                raise ImplicitDDError(f"cannot define {head.text} by the subscript {index}")
            known[letter.name] = value - (index - letter)
    return known


def _from_sympy(left: Expr, right: Expr, case: Case) -> tuple[str, Definition] | None:
    is_call = isinstance(left, AppliedUndef) and all(
        a.is_Symbol and _is_variable(a.name, right.has(a), case) for a in left.args
    )
    if not is_call or right.has(left.func) or (right == 0 and len(left.args) > 1):
        return None
    return left.func.__name__, lambda _, __, values: substitute(right, dict(zip(left.args, values, strict=True)))
