"""A rational function as a polynomial and multiples of the powers of linear functions."""

from collections import Counter
from contextlib import suppress
from math import factorial

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.forms import shortest
from ..algebra.intake import identified

_HIGHEST_DEGREE = 12


def partial_fractions(u: Expr, x: Symbol) -> list[Expr] | None:
    """The terms, if the denominator splits into factors that are linear or quadratic."""
    above, below = u.as_numer_denom()
    with suppress(sp.PolynomialError):
        if sp.degree(below, x) <= _HIGHEST_DEGREE and (poles := _poles(below, x)):
            whole = sp.Poly(above, x, field=True).quo(sp.Poly(below, x, field=True))
            terms = [c * x**k for (k,), c in whole.terms()]
            reduced = above / sp.Poly(below, x).LC()
            return terms + [term for pole in poles for term in _principal_part(reduced, x, pole, poles)]
    return None


def _poles(below: Expr, x: Symbol) -> Counter[Expr] | None:
    factors = [(sp.Poly(factor, x), times) for factor, times in sp.factor_list(below, x)[1]]
    if any(factor.degree() > 2 for factor, _ in factors):
        return None
    roots = [root for factor, times in factors for root in sp.roots(factor, multiple=True) * times]
    return Counter(identified(roots))


def _principal_part(above: Expr, x: Symbol, pole: Expr, poles: Counter[Expr]) -> list[Expr]:
    rest, terms = above / sp.Mul(*((x - other) ** times for other, times in poles.items() if other != pole)), []
    # 1/(a - x) needs no sign (-1)ⁿ.
    sign = sp.Integer(1 if pole == 0 or pole.has(sp.I) or pole.could_extract_minus_sign() else -1)
    for k in range(poles[pole]):
        c = rest.subs(x, pole) / factorial(k)
        c = sp.expand(sp.radsimp(c)) if c.is_number else shortest(c)
        terms.append(sp.Mul(c * sign ** (k - poles[pole]), sp.Pow(sign * (x - pole), k - poles[pole])))
        rest = rest.diff(x)
    return terms
