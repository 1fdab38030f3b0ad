"""The functions that have routines, and all others that can be written in these."""

from collections.abc import Callable, Collection
from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy import Basic, Expr, Heaviside, Symbol

from ..algebra.powers import HeldPower
from ..algebra.singular_calls import OF_RECIPROCAL
from ..algebra.walk import fold, rebuilt, subexpressions
from ..differences.nodes import DividedDifference
from . import routines as r

KINDS: dict[sp.FunctionClass, int] = {
    sp.exp: r.EXP, sp.sin: r.SIN, sp.cos: r.COS, sp.sinh: r.SINH, sp.cosh: r.COSH, sp.tan: r.TAN, sp.tanh: r.TANH,
    sp.asin: r.ASIN, sp.acos: r.ACOS, sp.atan: r.ATAN, sp.asinh: r.ASINH, sp.acosh: r.ACOSH, sp.atanh: r.ATANH,
    sp.log: r.LOG, sp.erf: r.ERF, sp.erfc: r.ERFC, sp.gamma: r.GAMMA, sp.loggamma: r.LOGGAMMA,
    sp.Abs: r.ABS, Heaviside: r.STEP, sp.floor: r.FLOOR,
}  # fmt: skip
_SLOT = sp.Dummy("t")
_BESSEL = {sp.besselj: r.BESSELJ, sp.bessely: r.BESSELY}


class Call(NamedTuple):
    """A function that has a routine, at an argument."""

    kind: int
    argument: Expr
    p: Expr = sp.S.Zero
    """The exponent of a power, the order of a Bessel function, or the value of a step at its jump."""


def call_in(expr: Expr) -> Call | None:
    """A power with a whole exponent is arithmetic, and no call."""
    if isinstance(expr, sp.Pow | HeldPower):
        return None if expr.args[1].is_Integer else Call(r.POWER, *expr.args)
    if expr.func in _BESSEL:
        order, u = expr.args
        return Call(_BESSEL[expr.func], u, order) if order.is_Integer and order >= 0 else None
    return Call(KINDS[expr.func], *expr.args) if expr.func in KINDS else None


def _larger(a: Expr, b: Expr) -> Expr:
    return a * Heaviside(a - b, 1) + b * Heaviside(b - a, 0)


def _at_reciprocal(function: sp.FunctionClass) -> Callable[[Expr], Expr]:
    return lambda u: function(1 / u)


def _floor(u: Expr) -> Expr:
    return sp.floor(u, evaluate=False)


_ALWAYS: dict[sp.FunctionClass, Callable[..., Expr]] = {
    sp.cot: lambda u: sp.cos(u) / sp.sin(u),
    sp.sec: lambda u: 1 / sp.cos(u),
    sp.csc: lambda u: 1 / sp.sin(u),
    sp.coth: lambda u: 1 / sp.tanh(u),
    sp.sech: lambda u: 1 / sp.cosh(u),
    sp.csch: lambda u: 1 / sp.sinh(u),
    **{function: _at_reciprocal(other) for function, other in OF_RECIPROCAL.items()},
    sp.factorial: lambda u: sp.gamma(u + 1),
    sp.binomial: lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
    sp.beta: lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b),
    sp.sign: lambda u: Heaviside(u, 0) - Heaviside(-u, 0),
    sp.ceiling: lambda u: -_floor(-u),
    sp.frac: lambda u: u - _floor(u),
    sp.Mod: lambda u, m: u - m * _floor(u / m),
}
_WHERE_MOVING: dict[sp.FunctionClass, Callable[..., Expr]] = {
    sp.Max: lambda *u: reduce(_larger, u),
    sp.Min: lambda *u: -reduce(_larger, (-v for v in u)),
}
_ON_THE_LINE: dict[sp.FunctionClass, Callable[..., Expr]] = {
    sp.re: lambda u: u,
    sp.im: lambda u: sp.S.Zero,
    sp.conjugate: lambda u: u,
    sp.arg: lambda u: sp.pi * Heaviside(-u, 0),
}


def _angle(y: Expr, x: Expr, *, is_moving: bool) -> Expr:
    """atan2, by the half angle. That cancels beside the cut, and the mirrored form has a kink where x is 0."""
    radius = sp.sqrt(x**2 + y**2)
    if is_moving and not x.is_negative:
        return 2 * sp.atan(y / (radius + x))
    mirrored, is_left = 2 * sp.atan(y / (radius + sp.Abs(x))), Heaviside(-x, 0)
    return (1 - 2 * is_left) * mirrored + is_left * sp.pi * (2 * Heaviside(y, 1) - 1)


def is_for_the_line(expr: Expr) -> bool:
    return bool(expr.has(*_ON_THE_LINE))


def in_kinds(expr: Expr, moving: Collection[Symbol], *, is_printed: bool, keeps_cases: bool = False) -> Expr:
    """The same function, written as far as possible in those that have routines.

    The result is for real numbers only, if `is_for_the_line(expr)`. `is_printed` also takes sinc apart.
    Cases become sums with steps, for their divided differences, unless it `keeps_cases`.
    """

    def visit(node: Basic, children: list[Expr]) -> Basic:
        if node.is_number and isinstance(node, Expr):
            return node
        rule = _ALWAYS.get(node.func) or (_WHERE_MOVING.get(node.func) if node.has(*moving) else None)
        if node.func in _ON_THE_LINE and all(
            u.is_real for u in subexpressions(node) if isinstance(u, Expr) and u.is_number
        ):
            rule = _ON_THE_LINE[node.func]
        if is_printed and isinstance(node, sp.sinc):
            return sp.sin(*children) / children[0]
        if isinstance(node, sp.atan2):
            return _angle(*children, is_moving=node.has(*moving))
        if isinstance(node, sp.Piecewise) and node.has(*moving) and not keeps_cases:
            return _in_steps([pair.args for pair in children])
        return rule(*children) if rule else rebuilt(node, children)

    return fold(expr, visit)


def without_digamma(expr: Expr) -> Expr:
    """No language has that function, which comes with the slope of the gamma function."""

    def by_gamma(order: Expr, u: Expr) -> Expr:
        return sp.polygamma(order, u) if order else DividedDifference(sp.gamma(_SLOT), _SLOT, [u, u]) / sp.gamma(u)

    return expr.replace(sp.polygamma, by_gamma)


def _in_steps(pieces: list[tuple[Expr, Basic]]) -> Expr:
    """Each piece times a function that is 1 where it applies. Where none does, the result divides by zero."""
    terms, left = [], sp.S.One
    for value, condition in pieces:
        terms.append((left * _indicator(condition), value))
        left *= _indicator(~condition)
    return sp.Add(*(share * value for share, value in terms)) / (1 - left)


def _indicator(condition: Basic) -> Expr:
    if isinstance(condition, sp.And):
        return sp.Mul(*map(_indicator, condition.args))
    if isinstance(condition, sp.Or):
        return 1 - sp.Mul(*(_indicator(~part) for part in condition.args))
    if isinstance(condition, sp.Eq):
        return _indicator(sp.Ge(*condition.args)) * _indicator(sp.Le(*condition.args))
    if isinstance(condition, sp.Ne):
        return _indicator(sp.Gt(*condition.args)) + _indicator(sp.Lt(*condition.args))
    if isinstance(condition, sp.Rel):
        return Heaviside(condition.gts - condition.lts, int(isinstance(condition, sp.Ge | sp.Le)))
    return sp.Integer(int(bool(condition))) if condition.is_Atom else _indicator(sp.to_nnf(condition))
