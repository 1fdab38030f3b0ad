"""Quotients such as (e^x - 1)/x, for which the quotient rule cancels in doubles.

If N vanishes k times at a, then [x_0…x_n](N/(x - a)^k) is [a,…,a,x_0…x_n]N, with k further nodes.
"""

from contextlib import suppress
from dataclasses import replace

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.walk import symbols_in
from ..differences.grid import Style
from ..differences.nodes import Point
from ..errors import ImplicitDDError
from ..implicit.samples import Sample
from ..implicit.steps import Step, make_steps
from ..implicit.system import System

_MOST_MULTIPLICITY = 6


def steps_of_numerator(system: System, sample: Sample, f: Expr, max_size: int, style: Style) -> list[Step] | None:
    """Those for an explicit f, if it is such a quotient."""
    (x, nodes), *others = sample.axes.items()
    if others or not (found := _removed(f, x)):
        return None
    numerator, zeros = found
    y, axis = system.unknowns[0], [*zeros, *nodes]
    unused: dict[Point, Expr] = {(k,): sp.Dummy(f"n{k}") for k in range(len(axis))}
    with suppress(ImplicitDDError):
        steps = make_steps(
            replace(system, equations=(y - numerator,)), Sample({x: axis}, {y: unused}), y, max_size, style
        )
        if symbols_in(*(value for _, value in steps)).isdisjoint(unused.values()):
            return list(steps)
    return None


def _removed(f: Expr, x: Symbol) -> tuple[Expr, list[Expr]] | None:
    """N, and the further nodes."""
    factors = sp.Mul.make_args(f)
    for factor in factors:
        base, exponent = factor.as_base_exp()
        if not (exponent.is_Integer and -_MOST_MULTIPLICITY <= exponent < 0 and base.is_polynomial(x)):
            continue
        slope, start = base.diff(x), base.subs(x, 0)
        if not (slope and slope.is_Rational and start.is_Rational):
            continue
        numerator, zero = sp.Mul(slope**exponent, *(u for u in factors if u != factor)), -start / slope
        if all(numerator.diff(x, k).subs(x, zero) == 0 for k in range(-exponent)):
            return numerator, [zero] * int(-exponent)
    return None
