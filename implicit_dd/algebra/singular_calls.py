"""Other forms of a call, in which its pole, kink or branch point shows as a quotient or a root."""

from collections.abc import Callable, Sequence

import sympy as sp
from sympy import Expr, cos, cosh, pi, sin, sinh, sqrt

from .germs import REST
from .walk import operands

_DEEPEST_POLE = 100
"""Of the gamma function."""


def _modulus(u: Expr) -> Expr:
    return sp.Pow(sp.Pow(u, 2, evaluate=False), sp.S.Half, evaluate=False)


def _call(function: sp.FunctionClass, u: Expr) -> Expr:
    """SymPy would turn some of these forms back."""
    return function(u, evaluate=False)


OF_RECIPROCAL = {
    sp.acot: sp.atan,
    sp.acoth: sp.atanh,
    sp.asec: sp.acos,
    sp.acsc: sp.asin,
    sp.asech: sp.acosh,
    sp.acsch: sp.asinh,
}
"""Each key at u is its value at 1/u."""
_ANYWHERE: dict[sp.FunctionClass, Callable[[Expr], Expr]] = {
    sp.Abs: _modulus,
    sp.sign: lambda u: u / _modulus(u),
}
_AT_POLES: dict[sp.FunctionClass, Callable[[Expr], Expr]] = {
    sp.tan: lambda u: sin(u) / cos(u),
    sp.cot: lambda u: cos(u) / sin(u),
    sp.sec: lambda u: 1 / cos(u),
    sp.csc: lambda u: 1 / sin(u),
    sp.tanh: lambda u: sinh(u) / cosh(u),
    sp.coth: lambda u: cosh(u) / sinh(u),
    sp.sech: lambda u: 1 / cosh(u),
    sp.csch: lambda u: 1 / sinh(u),
    sp.factorial: lambda u: sp.gamma(u + 1),
    sp.digamma: lambda u: sp.polygamma(0, u),
}
_AT_BRANCH_POINTS: dict[tuple[sp.FunctionClass, int], Callable[[Expr], Expr]] = {
    (sp.acos, 1): lambda u: 2 * sp.asin(sqrt((1 - u) / 2)),
    (sp.acos, -1): lambda u: pi - 2 * sp.asin(sqrt((1 + u) / 2)),
    (sp.asin, 1): lambda u: pi / 2 - 2 * sp.asin(sqrt((1 - u) / 2)),
    (sp.asin, -1): lambda u: 2 * sp.asin(sqrt((1 + u) / 2)) - pi / 2,
    (sp.acosh, 1): lambda u: 2 * sp.asinh(sqrt((u - 1) / 2)),
}


def at_infinity(call: Expr) -> Expr | None:
    """For a call whose argument is unbounded, and real."""
    u = operands(call)[-1]
    if call.func is sp.atan:
        return pi / 2 * u / _modulus(u) - _call(sp.atan, 1 / u)
    return _anywhere(call)


def at_singular_point(call: Expr, centre: Expr) -> Expr | None:
    """For a call that is not analytic where its one moving argument is `centre`."""
    *others, u = operands(call)
    if form := _AT_POLES.get(call.func) or _AT_BRANCH_POINTS.get((call.func, centre)):
        return form(u)
    if call.func in (sp.binomial, sp.beta):
        return call.rewrite(sp.gamma, deep=False)
    if centre.is_Integer and -_DEEPEST_POLE <= centre <= 0:
        steps = [u + k for k in range(1 - centre)]
        if call.func is sp.gamma:
            return sp.gamma(u + len(steps)) / sp.Mul(*steps)
        if call.func is sp.polygamma and (n := others[0]).is_Integer and n >= 0:
            poles = sp.Add(*(step ** (-n - 1) for step in steps))
            return sp.polygamma(n, u + len(steps)) - (-1) ** n * sp.factorial(n) * poles
    return _anywhere(call)


def truncated(call: Expr, centre: Expr, degree: int) -> Expr | None:
    """For a call that has no other form at `centre`, but a known series."""
    u = operands(call)[-1]
    if call == sp.LambertW(u) and centre == -1 / sp.E:
        return _series(_lambert_coefficients(degree), sqrt(2 * sp.E * u + 2))
    if call == sp.zeta(u) and centre == 1:
        return 1 / (u - 1) + _series([sp.stieltjes(k) / sp.factorial(k) for k in range(degree)], 1 - u)
    return None


def _series(coefficients: Sequence[Expr], small: Expr) -> Expr:
    return sp.Add(*(c * small**k for k, c in enumerate([*coefficients, REST])))


def _lambert_coefficients(count: int) -> list[Expr]:
    """Those of W in p = √(2ez + 2). With w = W + 1, they follow from (2 - p²)·w·w' = 2p·(1 - w)."""
    w, square = [sp.S.Zero, sp.S.One], [sp.S.Zero, sp.S.Zero, sp.S.One]
    for k in range(2, count):
        square.append(((k - 1) * square[k - 1] / 2 - 2 * w[k - 1]) / (k + 1))
        w.append((square[k + 1] - sum(w[j] * w[k + 1 - j] for j in range(2, k))) / 2)
    return [sp.S.NegativeOne, *w[1:]]


def _anywhere(call: Expr) -> Expr | None:
    u = operands(call)[-1]
    if call.func in (sp.Max, sp.Min) and len(call.args) == 2:
        first, second = call.args
        return (first + second + (1 if call.func is sp.Max else -1) * _modulus(first - second)) / 2
    if call.func in OF_RECIPROCAL:
        return _call(OF_RECIPROCAL[call.func], 1 / u)
    return _ANYWHERE[call.func](u) if call.func in _ANYWHERE and not u.has(sp.I) else None
