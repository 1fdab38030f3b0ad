"""A divided difference the textbook way: a weight for each value and derivative, which divides by gaps of nodes."""

from collections import Counter
from collections.abc import Sequence
from itertools import product as cartesian
from math import comb

import sympy as sp
from sympy import Expr

from ..algebra.definition import Coefficient
from ..algebra.forms import shortest


def weighted_sum(axes: Sequence[Sequence[Expr]], coefficient: Coefficient) -> Expr:
    """Lagrange's formula, or Hermite's at repeated nodes. It has one denominator if all gaps are multiples of one."""
    units = [_unit(nodes) for nodes in axes]
    terms = []
    for choice in cartesian(*(_weights(nodes, unit).items() for nodes, unit in zip(axes, units, strict=True))):
        point, orders = zip(*(place for place, _ in choice), strict=True)
        terms.append((sp.Mul(*(weight for _, weight in choice)), coefficient(point, orders)))
    if any(unit is None for unit in units):
        return sp.Add(*(weight * value for weight, value in terms))
    common = sp.Mul(*(sp.Pow(unit, len(nodes) - 1) for nodes, unit in zip(axes, units, strict=True)))
    content, above = sp.Add(*(weight * common * value for weight, value in terms)).as_content_primitive()
    total = sp.Mul(content, above, 1 / common)
    return _with_positive_factors(shortest(total)) if total.is_number else total


def _gap(a: Expr, b: Expr) -> Expr:
    return sp.expand_mul(a - b, deep=False)


def _unit(nodes: Sequence[Expr]) -> Expr | None:
    """What all gaps are rational multiples of, if there is such a thing."""
    gaps = [_gap(node, nodes[0]).as_content_primitive()[1] for node in reversed(nodes) if node != nodes[0]]
    if not gaps or all(gap.is_Rational for gap in gaps):
        return sp.S.One
    return gaps[0] if all(gap in (gaps[0], -gaps[0]) for gap in gaps) else None


def _with_positive_factors(number: Expr) -> Expr:
    """(e - 1)², and not (1 - e)²."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(number))
    return sp.Mul(*((-u) ** k if u.is_Add and k.is_even and u.is_negative else u**k for u, k in powers))


def _weights(nodes: Sequence[Expr], unit: Expr | None) -> dict[tuple[Expr, int], Expr]:
    """That of f⁽ᵏ⁾(a)/k!, at a node a of multiplicity m, is coefficient m - 1 - k of 1/Π(t - b) around a."""
    counts = Counter(nodes)
    weights: dict[tuple[Expr, int], Expr] = {}
    for a, m in counts.items():
        series = [sp.S.One, *[sp.S.Zero] * (m - 1)]
        for b, times in counts.items():
            if b != a:
                gap = _gap(a, b) if unit is None else sp.cancel(_gap(a, b) / unit)
                factor = [(-1) ** k * comb(times + k - 1, k) / gap ** (times + k) for k in range(m)]
                series = [sp.Add(*(series[j] * factor[k - j] for j in range(k + 1))) for k in range(m)]
        scale = sp.S.One if unit is None else unit
        weights |= {
            (a, k): series[m - 1 - k] * scale ** (k + 1 - len(nodes)) for k in range(m) if series[m - 1 - k] != 0
        }
    return weights
