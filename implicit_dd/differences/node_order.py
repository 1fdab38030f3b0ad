"""The order in which a divided difference lists its nodes."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy import Expr

from ..names import natural


def in_order(nodes: Sequence[Expr]) -> list[Expr]:
    """Numbers by size, and then the others by name. Those that differ by steps, as a, a + h and a + 2h do, by these."""
    if not any(node.is_Add or node.is_Mul for node in nodes):
        return sorted(nodes, key=_key)
    terms = {node: {u: c for u, c in node.as_coefficients_dict().items() if c != 0} for node in nodes}
    monomials = sorted({u for own in terms.values() for u in own}, key=_key, reverse=True)
    steps = [u for u in monomials if _is_step(u, list(terms.values()))]

    def key(node: Expr) -> tuple[Any, ...]:
        start = sp.Add(*(c * u for u, c in terms[node].items() if u not in steps))
        return _key(start), [terms[node].get(u, 0) for u in steps], _key(node)

    return sorted(nodes, key=key)


def _is_step(monomial: Expr, nodes: Sequence[dict[Expr, Expr]]) -> bool:
    """Whether it has several coefficients, or is never a node of its own."""
    having = [own for own in nodes if monomial in own]
    return len({own[monomial] for own in having}) > 1 or all(len(own) > 1 for own in having)


@lru_cache(maxsize=100_000)
def _key(node: Expr) -> tuple[Any, ...]:
    if node.is_Rational or node.is_Float:
        return (0, sp.Rational(node), node.is_Float)
    return (1, natural(str(node)), sp.srepr(node))
