"""Divided differences at equally spaced nodes, where [x_0,…,x_n]f = Δⁿf(x_0) / (n! hⁿ)."""

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.simplify.fu import TR8

from ..algebra.walk import substitute
from ..indexed.nodes import Forward
from ..indexed.sums import sum_over
from ..reading.conventions import STEP
from .lines import Line

_HIGHEST_POWER = 12


def slope_of(u: Expr, x: Symbol) -> Expr | None:
    """The a of u = ax + b."""
    slope = u.diff(x) if u.is_polynomial(x) else None
    return None if slope is None or slope == 0 or slope.has(x) else slope


def as_waves(f: Expr, x: Symbol) -> Expr:
    """f with sums in place of its products of sines and cosines, and exponentials in place of sinh and cosh."""
    waves = [u for u in f.atoms(sp.sin, sp.cos, sp.sinh, sp.cosh) if slope_of(u.args[0], x)]
    is_polynomial = waves and f.xreplace(dict.fromkeys(waves, x)).is_polynomial(x)
    if not is_polynomial or any(u.exp.is_Integer and u.exp > _HIGHEST_POWER for u in f.atoms(sp.Pow)):
        return f
    f = f.xreplace({u: u.rewrite(sp.exp) for u in waves if isinstance(u, sp.sinh | sp.cosh)})
    while (split := TR8(sp.expand(f, power_exp=False, power_base=False, log=False))) != f:
        f = split
    return f


def single_power(f: Expr, x: Symbol, line: Line) -> Expr | None:
    """For an exponential, a sine or a cosine of ax + b, which Δ only multiplies and shifts."""
    h, n, start = line.spacing, line.order, line.point(line.first)
    assert h is not None
    if isinstance(f, sp.sin | sp.cos) and (a := slope_of(f.args[0], x)):
        phase = substitute(f.args[0], {x: start}) + n * (a * h + sp.pi) / 2
        return _power(2 * sp.sin(a * h / 2), h, n) * f.func(phase)
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(f)]
    if all(not base.has(x) and slope_of(exponent, x) for base, exponent in powers):
        ratio = sp.Mul(*(base ** (exponent.diff(x) * h) for base, exponent in powers))
        return substitute(f, {x: start}) * _power(sp.powsimp(ratio, combine="exp") - 1, h, n)
    return None


def _power(factor: Expr, h: Expr, n: Expr) -> Expr:
    return (factor**n / h**n if h.is_number else (factor / h) ** n) / sp.factorial(n)


def through_forward_difference(f: Expr, x: Symbol, line: Line) -> Expr:
    """For any f. The operator Δ stands only before a general function, and only if its step is the usual h."""
    h, n, k = line.spacing, line.order, line.counter
    assert h is not None
    if isinstance(f, AppliedUndef) and f.args == (x,) and h.is_Symbol and h.name == STEP:
        difference = Forward(f.func(line.point(line.first)), n, h)
    else:
        value = substitute(f, {x: line.point(line.first + k)})
        difference = sum_over(k, 0, n, (-1) ** (n - k) * sp.binomial(n, k) * value)
    return difference / (sp.factorial(n) * h**n)
