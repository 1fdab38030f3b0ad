"""Derivatives of any order along the curve.

Each is a polynomial P over powers of g_y's factors. Differentiating such a quotient along the curve gives
another, so y⁽ⁿ⁾ = P_n / g_y^(2n-1) is reached with products and exact divisions alone.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.forms import as_expr, as_sum
from ..algebra.rings import Polynomial, Quotient, Relation, Ring, in_ring
from ..algebra.walk import closed_under_derivatives, differentiate, is_finite, symbols_in
from ..errors import ImplicitDDError
from ..limits import forecast, too_large
from ..progress import tracked
from .system import System

_MOST_TERMS_TO_RETRY = 400
_MOST_TERMS_TO_COMPARE = 12


def derivative(system: System, orders: Sequence[int], of: Expr, *, reduce: bool, max_size: int) -> Expr:
    """The derivative of f(x, y) along the curve, of the given order in each variable."""
    n = sum(orders)
    if n == 0 and not reduce:
        return of
    slopes = [slope for pairs in system.slopes.values() for _, slope in pairs]
    coordinates = set(system.coordinates)
    exprs = closed_under_derivatives([of], coordinates, n) + closed_under_derivatives(slopes, coordinates, n - 1)
    work = partial(_derivative, system, orders, of, reduce, max_size)
    if not is_finite(sp.Tuple(*exprs)):
        raise ImplicitDDError("the equation has no derivative")
    return in_ring([*exprs, *system.equations, *system.coordinates], work)


def _derivative(system: System, orders: Sequence[int], of: Expr, reduce: bool, max_size: int, ring: Ring) -> Expr:
    n = sum(orders)
    along = {x: _Derivation(ring, system, x) for x in system.variables}
    try:
        result = ring(of)
        sizes: list[int] = []
        for x in tracked([x for x, order in zip(system.variables, orders, strict=True) for _ in range(order)], "order"):
            result = _simplest(along[x](result))
            sizes.append(len(result.numerator) * (2 + min(len(ring.generators), len(sizes) // 2 + 3)))
            if forecast(sizes, n) > max_size:
                raise too_large(f"the derivative of order {n}", max_size, "ask for its value at a point")
    except ZeroDivisionError:
        raise ImplicitDDError("the derivative divides by an expression that is zero") from None
    if system.is_general and all(len(ring.factors[k]) == 1 for k in result.denominator):
        return as_sum(result)
    plain = as_expr(result)
    if not reduce:
        return plain
    forms = sorted(_on_the_curve(result, system), key=_length)
    forms = [form for k, form in enumerate(forms) if k < 3 or _length(form)[0] <= _MOST_TERMS_TO_COMPARE]
    return min([plain, *map(as_expr, forms)], key=sp.count_ops)


class _Derivation:
    """The derivative by one variable along the curve, on the elements of a ring."""

    def __init__(self, ring: Ring, system: System, x: Symbol) -> None:
        self._ring = ring
        self._rates = {x: sp.S.One} | {y: dict(pairs)[x] for y, pairs in system.slopes.items()}
        self._of_generator: dict[int, Quotient] = {}

    def __call__(self, u: Quotient) -> Quotient:
        ring = self._ring
        factors = {k: ring.element(ring.factors[k]) for k in u.denominator}
        logarithmic = [
            Quotient(ring, ring.context.constant(-u.denominator[k]), Counter([k])) * self._polynomial(factor.numerator)
            for k, factor in factors.items()
        ]
        top = ring.total([self._polynomial(u.numerator), ring.element(u.numerator) * ring.total(logarithmic)])
        return Quotient(ring, top.numerator, top.denominator + u.denominator)

    def _polynomial(self, p: Polynomial) -> Quotient:
        present = [v for v, degree in enumerate(p.degrees()) if degree > 0]
        terms = [self._ring.element(p.derivative(v)) * rate for v in present if (rate := self._generator(v))]
        return self._ring.total(terms)

    def _generator(self, v: int) -> Quotient:
        if v not in self._of_generator:
            ring, u = self._ring, self._ring.generators[v]
            moving = [symbol for symbol in self._rates if symbol in symbols_in(u)]
            terms = [ring(differentiate(u, symbol)) * ring(self._rates[symbol]) for symbol in moving]
            self._of_generator[v] = ring.total(terms).cancelled()
        return self._of_generator[v]


def _simplest(u: Quotient) -> Quotient:
    """u in lowest terms, using sin² + cos² = 1 where that shortens it."""
    u = u.reduced()
    sides = [relations for side in (0, 1) if (relations := u.ring.pythagorean_relations(side))]
    return min([u, *(u.reduced(relations) for relations in sides)], key=_length)


def _length(u: Quotient) -> tuple[int, int]:
    terms = len(u.numerator) + sum(len(u.ring.factors[k]) for k in u.denominator)
    return terms, int(u.numerator.total_degree())


def _on_the_curve(u: Quotient, system: System) -> Iterator[Quotient]:
    """Forms of u that differ by multiples of the equations: its remainders, for each choice of leading terms."""
    ring = u.ring
    choices = []
    for g in system.equations:
        p = ring(g).numerator
        moving = [v for v, d in enumerate(p.degrees()) if d > 0 and ring.generators[v].has(*system.coordinates)]
        choices.append([Relation(p, v) for v in moving])
    for relations in list(product(*choices))[:64]:

        def rest(p: Polynomial, relations: Sequence[Relation] = relations) -> Quotient:
            for relation in relations:
                p = ring.remainder(p, relation)
            return ring.element(p)

        numerators = [rest(u.numerator)]
        if len(u.numerator) <= _MOST_TERMS_TO_RETRY and u:
            number, factors = u.numerator.factor()
            numerators.append(ring.element(ring.context.constant(number)))
            for factor, times in factors:
                numerators[-1] *= min(ring.element(factor), rest(factor), key=_length) ** int(times)
        for numerator in numerators:
            yield _simplest(Quotient(ring, numerator.numerator, u.denominator))
            below = [(rest(ring.factors[k]), times) for k, times in u.denominator.items()]
            if all(factor.reduced() for factor, _ in below):
                for factor, times in below:
                    numerator *= factor**-times
                yield _simplest(numerator)
