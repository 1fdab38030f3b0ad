"""Divided differences of a single call, such as exp(t) or g(s, t): the outer factor of the chain rule."""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from math import factorial

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.kinks import has_kink
from ..algebra.tidy import total
from ..algebra.walk import differentiate, substitute
from .nodes import DividedDifference


def _sinhc(h: Expr) -> Expr:
    return sp.sinc(sp.I * h)


# Only forms that hold for all complex a and b. Those for log and atan depend on the branch.
_FIRST_ORDER: dict[sp.FunctionClass, Callable[[Expr, Expr], Expr]] = {
    sp.exp: lambda a, b: sp.exp((a + b) / 2) * _sinhc((b - a) / 2),
    sp.sin: lambda a, b: sp.cos((a + b) / 2) * sp.sinc((b - a) / 2),
    sp.cos: lambda a, b: -sp.sin((a + b) / 2) * sp.sinc((b - a) / 2),
    sp.tan: lambda a, b: sp.sinc(b - a) / (sp.cos(a) * sp.cos(b)),
    sp.cot: lambda a, b: -sp.sinc(b - a) / (sp.sin(a) * sp.sin(b)),
    sp.sinh: lambda a, b: sp.cosh((a + b) / 2) * _sinhc((b - a) / 2),
    sp.cosh: lambda a, b: sp.sinh((a + b) / 2) * _sinhc((b - a) / 2),
    sp.tanh: lambda a, b: _sinhc(b - a) / (sp.cosh(a) * sp.cosh(b)),
    sp.coth: lambda a, b: -_sinhc(b - a) / (sp.sinh(a) * sp.sinh(b)),
}


def of_call(call: Expr, slots: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> Expr:
    """A derivative at equal nodes, a stable form where one is known, and otherwise the node itself."""
    if all(len(set(nodes)) == 1 for nodes in axes):
        return taylor_coefficient(call, slots, [nodes[0] for nodes in axes], [len(nodes) - 1 for nodes in axes])
    if call.func in _FIRST_ORDER and len(axes[0]) == 2:
        return _FIRST_ORDER[call.func](*axes[0])
    return DividedDifference(call, slots, axes)


def taylor_coefficient(f: Expr, variables: Sequence[Symbol], point: Sequence[Expr], orders: Sequence[int]) -> Expr:
    """The divided difference at one point, repeated: a derivative over factorials. It is nan at a kink."""
    at = dict(zip(variables, point, strict=True))
    if has_kink(f, at, [x for x, order in zip(variables, orders, strict=True) if order]):
        return sp.nan
    for x, order in zip(variables, orders, strict=True):
        for k in range(order):
            f = differentiate(f, x)
            if k >= 2 and not f.has(sp.Derivative):  # without this, the product rule doubles f at each order
                f = sp.expand_mul(f, deep=False)
        f /= factorial(order)
    return substitute(f, at)


def of_power(exponent: int, nodes: Sequence[Expr]) -> Expr:
    """[u_0…u_k]t^m, the complete symmetric polynomial of degree m - k."""
    degree = exponent - len(nodes) + 1
    return (
        total(sp.Mul(*factors) for factors in combinations_with_replacement(nodes, degree))
        if degree >= 0
        else sp.S.Zero
    )
