"""Integrals of functions of balls: certified where Arb can do that, and otherwise with an estimate of the error."""

from collections.abc import Callable
from functools import cache

from flint import acb, arb

from .balls import Ball, around_zero, magnitude, precision, working_precision

Function = Callable[[Ball], Ball]

ESTIMATED_BITS = 40
"""An estimate is of no use unless it settles so many bits."""

_MOST_EVALUATIONS = 3_000
_LOST_BITS = 60
_SAFETY = 64
"""The error is taken to be so many times the change from a coarser rule."""
_GAUSS_POINTS = (11, 15)
_STEPS_PER_UNIT, _REACH = (8, 16, 32, 64), 4.5
_SETTLED_BITS = 64
_RULE_BITS = 256


def certified_integral(f: Function, low: Ball, high: Ball) -> Ball | None:
    """f must be indeterminate on a ball where it is not analytic."""
    if not (f(low).is_finite() and f(high).is_finite()):
        return None
    result = acb.integral(lambda z, _: f(z), low, high, eval_limit=_MOST_EVALUATIONS)
    is_sharp = magnitude(result.rad()) < max(0.0, magnitude(result)) + _LOST_BITS - precision()
    return result if result.is_finite() and is_sharp else None


def gauss_integral(f: Function, low: Ball, high: Ball) -> Ball:
    """For a smooth f. It takes few values, and so serves for iterated integrals."""
    middle, half = (low + high) / 2, (high - low) / 2
    coarse, fine = (half * sum(w * f(middle + half * x) for x, w in _gauss_rule(n)) for n in _GAUSS_POINTS)
    return _with_error(fine, coarse)


def double_exponential_integral(f: Function, low: Ball | None, high: Ball | None) -> Ball:
    """For an f that may be singular at the ends. An end that is None is infinite.

    The step is halved until that changes little, or less than the ends leave open, as where the integral diverges.
    """

    @cache
    def term(t: float) -> Ball:
        place, weight = _abscissa(arb(t), low, high)
        return weight * f(place)

    def rule(steps_per_unit: int) -> Ball:
        last = int(_REACH * steps_per_unit)
        return sum(term(k / steps_per_unit) for k in range(-last, last + 1)) / steps_per_unit

    tails = abs(term(-_REACH)) + abs(term(_REACH))
    for steps_per_unit in _STEPS_PER_UNIT:
        coarse, fine = rule(steps_per_unit // 2), rule(steps_per_unit)
        if magnitude(fine.mid() - coarse.mid()) < max(magnitude(fine) - _SETTLED_BITS, magnitude(tails)):
            break
    return _with_error(fine, coarse) + around_zero(tails, real=True)


def _abscissa(t: arb, low: Ball | None, high: Ball | None) -> tuple[Ball, Ball]:
    """The place that t stands for, and how fast it moves with t."""
    u, rate = arb.pi() / 2 * t.sinh(), arb.pi() / 2 * t.cosh()
    if low is not None and high is not None:
        return low + (high - low) / (1 + (-2 * u).exp()), rate * (high - low) / (2 * u.cosh() ** 2)
    if low is not None or high is not None:
        return low + u.exp() if low is not None else high - u.exp(), rate * u.exp()
    return acb(u.sinh()), rate * u.cosh()


def _with_error(fine: Ball, coarse: Ball) -> Ball:
    return fine + around_zero(_SAFETY * abs(fine.mid() - coarse.mid()), real=fine.imag.is_zero())


@cache
def _gauss_rule(count: int) -> list[tuple[arb, arb]]:
    with working_precision(_RULE_BITS):
        return [arb.legendre_p_root(count, k, weight=True) for k in range(count)]
