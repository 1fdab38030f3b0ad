"""What follows "where": rules that say what brackets, divided differences, functions and members stand for."""

from collections.abc import Sequence

import sympy as sp
from sympy import Basic, Expr
from sympy.core.function import AppliedUndef

from ..algebra.walk import subexpressions, substitute
from ..differences.nodes import Bracket, DividedDifference
from ..names import is_indexed
from .domains import Binding, matched
from .members import Member, index_of
from .nodes import OpenBracket, OpenDifference, indices_of

Definition = Sequence[Expr]
"""A pattern such as {abc}g, [x_i,…,x_j]y, g(x,y) or y_k, and its value."""

PATTERNS = (OpenBracket, OpenDifference, AppliedUndef, Member)
"""In the order in which they are put in, since the value of each may hold those after it."""


def put_in(definitions: Sequence[Definition], expr: Expr) -> Expr:
    """An expression that is written out, with each definition used once."""
    for kind in PATTERNS:
        for pattern, value in (own for own in definitions if isinstance(own[0], kind)):
            expr = _with_definition(expr, pattern, value)
    return expr


def _with_definition(expr: Expr, pattern: Expr, value: Expr) -> Expr:
    if isinstance(pattern, AppliedUndef):
        return expr.replace(pattern.func, sp.Lambda(pattern.args, value)) if expr.has(pattern.func) else expr
    parts = expr.free_symbols if isinstance(pattern, Member) else subexpressions(expr)
    bindings = {part: binding for part in parts if (binding := _binding(pattern, part)) is not None}
    values = {part: value.xreplace(binding) for part, binding in bindings.items()}
    return substitute(expr, values)


def _binding(pattern: Expr, part: Basic) -> Binding | None:
    """The values of the pattern's letters at which it is this part."""
    lists: list[tuple[Sequence[Expr], Sequence[Expr]]]
    if isinstance(pattern, Member) and is_indexed(part.name, pattern.stem):
        lists = [([pattern.index], [index_of(part)])]
    elif isinstance(pattern, OpenBracket) and isinstance(part, Bracket):
        lists = [(pattern.indices, [sp.Integer(index) for (index,) in part.indices])]
    elif isinstance(pattern, OpenDifference) and isinstance(part, DividedDifference):
        lists = list(zip(map(indices_of, pattern.axes), map(indices_of, part.axes), strict=False))
    else:
        return None
    binding: Binding | None = {}
    for own, values in lists:
        binding = None if binding is None or sp.nan in values else matched(own, values, binding)
    return binding if binding is not None and pattern.xreplace(binding) == part else None
