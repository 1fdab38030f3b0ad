"""From exact rational functions back to expressions that read well."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from math import gcd, lcm

import sympy as sp
from flint import fmpq
from sympy import Expr, S

from ..errors import LimitError
from .powers import power
from .rings import Polynomial, Quotient, Ring
from .tidy import sum_of_products
from .walk import tree_size

_MOST_TERMS_TO_FACTOR = 120
_MOST_NODES_TO_RETRY = 250


def as_expr(element: Quotient) -> Expr:
    """A number, times powers, times the numerator's factors, over the denominator's."""
    ring = element.ring
    if not element:
        return S.Zero
    number, parts = _numerator_factors(element.numerator)
    parts += [(ring.factors[k], -exponent) for k, exponent in element.denominator.items()]
    for k, (p, exponent) in enumerate(parts):
        content = _content(p)
        number *= content**exponent
        parts[k] = (p / content, exponent)
    if number < 0:  # -(a - b) reads better as b - a
        for k, (p, exponent) in enumerate(parts):
            if exponent == 1 and _balance(p) == 0:
                number, parts[k] = -number, (-p, 1)
                break
    factors = [power(polynomial_as_expr(ring, p), sp.Integer(exponent)) for p, exponent in parts]
    exponentials = [factor for factor in factors if isinstance(factor, sp.exp)]
    others = [factor for factor in factors if not isinstance(factor, sp.exp)]
    return sp.Mul(rational(number), sp.exp(sp.Add(*(factor.exp for factor in exponentials))), *others)


def factor_as_expr(ring: Ring, k: int) -> Expr:
    """`ring.factors[k]`."""
    return as_expr(ring.element(ring.factors[k]))


def as_sum(element: Quotient) -> Expr:
    """Term by term, for an element whose denominator is a monomial."""
    below = element.ring.expanded(element.denominator)
    return polynomial_as_expr(element.ring, element.numerator / below.leading_coefficient(), below.degrees())


def polynomial_as_expr(ring: Ring, p: Polynomial, lowered: Sequence[int] = ()) -> Expr:
    """`p` as a sum, each variable's exponent less its entry in `lowered`."""

    @cache
    def raised(v: int, exponent: int) -> Expr:
        return power(ring.generators[v], sp.Integer(exponent))

    shifts = [int(shift) for shift in lowered] or [0] * len(ring.generators)
    used = [(v, shift) for v, (degree, shift) in enumerate(zip(p.degrees(), shifts, strict=True)) if degree or shift]
    terms = []
    for monomial, coefficient in zip(p.monoms(), p.coeffs(), strict=True):
        factors = [raised(v, int(monomial[v]) - shift) for v, shift in used if monomial[v] != shift]
        terms.append((rational(coefficient), factors))
    return sum_of_products(terms)


def rational(number: fmpq) -> sp.Rational:
    """FLINT's fraction as SymPy's, without taking the gcd again."""
    p, q = int(number.p), int(number.q)
    return sp.Integer(p) if q == 1 else sp.Rational.from_coprime_ints(p, q)


def shortest(expr: Expr) -> Expr:
    """A small expression, or its factored form if that is shorter."""
    if expr.is_Atom or tree_size(expr) > _MOST_NODES_TO_RETRY:
        return expr
    with suppress(LimitError, ZeroDivisionError):
        ring = Ring([expr], work=5_000)
        element = ring(expr)
        if expr.is_number and len(ring.relations) <= 2:
            element = element.reduced().rationalised()
        return min(expr, as_expr(element), key=lambda form: (sp.count_ops(form), tree_size(form)))
    return expr


def _numerator_factors(p: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    monomial = p.term_content()
    rest = p / monomial
    number = monomial.leading_coefficient()
    parts = [(v, degree) for v, degree in zip(p.context().gens(), monomial.degrees(), strict=True) if degree]
    if len(rest) <= _MOST_TERMS_TO_FACTOR and rest.total_degree() <= _MOST_TERMS_TO_FACTOR:
        scale, factors = rest.factor()
        if sum(len(factor) for factor, _ in factors) <= len(rest) + 1:
            return number * scale, [(factor, int(exponent)) for factor, exponent in parts + factors]
    return number, [(factor, int(exponent)) for factor, exponent in parts] + [(rest, 1)]


def _balance(p: Polynomial) -> int:
    return sum(1 if c > 0 else -1 for c in p.coeffs())


def _content(p: Polynomial) -> fmpq:
    """What to divide by for coprime whole coefficients, most of them (or the lowest in degree) positive."""
    coefficients = p.coeffs()
    size = fmpq(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))
    sign = _balance(p) or min(p.terms(), key=lambda term: sum(term[0]))[1]
    return size if sign > 0 else -size
