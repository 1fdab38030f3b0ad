"""The exact roots of a polynomial whose coefficients may hold roots, other constants and parameters."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import gcd
from typing import NamedTuple

import sympy as sp
from sympy import Expr, S

from ..errors import LimitError, Unsupported
from ..limits import MAX_ROOT_DEGREE
from .forms import as_expr, factor_as_expr, rational, shortest
from .powers import power
from .rings import Quotient, Ring
from .walk import subexpressions
from .zero import is_zero

_UNKNOWN = sp.Dummy("r")
_SHOWN = sp.Symbol("z")
"""The variable in which a `CRootOf` prints."""
_WITH_SHORT_RADICALS = (1, 2, 3, 4, 6, 8, 12)
_HIGHEST_WITH_FORMULA = 4
_QUARTER_TURNS = {sp.I: 1, S.NegativeOne: 2, -sp.I: -1}

Coefficients = Sequence[Expr]
"""By rising degree."""


class Roots(NamedTuple):
    """One root, or several that one computation serves for: each of `meanings` may replace `stand_in` in `value`."""

    value: Expr
    is_simple: bool
    stand_in: Expr = S.NaN
    meanings: tuple[Expr, ...] = ()


def roots_of(coefficients: Coefficients) -> Iterator[Roots]:
    """All the distinct roots, for unremarkable values of the parameters."""
    for part, is_simple in _by_multiplicity(coefficients):
        for factor in _factors(part):
            found = _roots_of_factor(factor)
            stand_in = _stand_in(factor, found) if is_simple else None
            yield from [stand_in] if stand_in else (Roots(root, is_simple) for root in found)


def all_roots(coefficients: Coefficients) -> list[Expr]:
    """The distinct roots, one by one."""
    return [root for part, _ in _by_multiplicity(coefficients) for f in _factors(part) for root in _roots_of_factor(f)]


def discriminant(coefficients: Coefficients) -> Expr:
    """What is zero where two of the distinct roots meet."""
    parts = [_as_polynomial(part) for part, _ in _by_multiplicity(coefficients)]
    ring = Ring([*parts, _UNKNOWN])
    return as_expr(ring.element(ring(sp.Mul(*parts)).numerator.discriminant(ring.generators.index(_UNKNOWN))).reduced())


@lru_cache(maxsize=4096)
def root_of_unity(k: int, n: int) -> Expr:
    """exp(2πik/n), in radicals if these are short."""
    share = sp.Rational(k % n, n)
    angle = 2 * sp.pi * (share if 2 * share <= 1 else share - 1)
    return sp.cos(angle) + sp.I * sp.sin(angle) if share.q in _WITH_SHORT_RADICALS else sp.exp(sp.I * angle)


def some_root(u: Expr, n: int) -> Expr:
    """An n-th root of u, with all taken out that can be. That of a negative fraction is real if it can be."""
    ring = Ring([u])
    element = ring(u).reduced().rationalised()
    number, above = ring.factored(element.numerator)
    above.subtract(element.denominator)
    scale, outside, inside = rational(number), [], []
    for k, times in above.items():
        factor = factor_as_expr(ring, k)
        if factor.is_negative:
            factor, scale = -factor, scale * (-1) ** times
        if factor.is_positive:
            outside.append(power(factor, sp.Rational(times, n)))
        else:
            outside.append(factor ** (times // n))
            inside.append(factor ** (times % n))
    radicand = sp.Mul(*inside)
    if scale < 0 and n % 2:
        outside.append(S.NegativeOne)
    elif scale < 0:
        radicand = _negated(radicand)
    quarters = _QUARTER_TURNS.get(radicand)
    root = root_of_unity(quarters, 4 * n) if quarters else power(radicand, sp.Rational(1, n))
    result = sp.Mul(*outside, power(abs(scale), sp.Rational(1, n)), root)
    if n != 2 or not u.is_number or u.is_Rational:
        return result
    plain = sp.sqrt(u)
    if u.has(sp.I) and not any(part.is_Pow and part.has(sp.I) for part in subexpressions(plain)):
        return plain
    return min(result, sp.sqrtdenest(result), key=sp.count_ops)


def _negated(product: Expr) -> Expr:
    """With the sign taken into a difference, if it has one as a factor."""
    for factor in sp.Mul.make_args(product):
        if factor.is_Add and any(term.could_extract_minus_sign() for term in factor.args):
            return sp.Mul(product / factor, -factor)
    return -product


def _by_multiplicity(coefficients: Coefficients) -> list[tuple[Coefficients, bool]]:
    """The factor with the simple roots, and one with each of the others once."""
    if len(coefficients) == 2:
        return [(coefficients, True)]
    ring = Ring([*coefficients, _UNKNOWN])
    if all(generator.is_Symbol for generator in ring.generators):
        _, parts = ring(_as_polynomial(coefficients)).numerator.factor_squarefree()
        found = [(_coefficients_of(ring.element(part)), times == 1) for part, times in parts]
    else:  # equal roots can look different, so each remainder is tested for zero
        p = [ring(c) for c in coefficients]
        repeated = _gcd(p, [c * k for k, c in enumerate(p)][1:])
        distinct, _ = _divided(p, repeated)
        multiple = _gcd(distinct, repeated)
        simple, _ = _divided(distinct, multiple)
        found = [([*map(as_expr, simple)], True), ([*map(as_expr, multiple)], False)]
    return [(part, is_simple) for part, is_simple in found if len(part) > 1]


def _divided(p: list[Quotient], q: list[Quotient]) -> tuple[list[Quotient], list[Quotient]]:
    """The quotient and the remainder."""
    rest, inverse = list(p), (q[-1] ** -1).rationalised()
    quotient: list[Quotient] = []
    while len(rest) >= len(q):
        quotient.insert(0, (rest.pop() * inverse).reduced())
        for k, c in enumerate(q[:-1], start=len(rest) - len(q) + 1):
            rest[k] = (rest[k] - quotient[0] * c).reduced()
    while rest and is_zero(as_expr(rest[-1])):
        rest.pop()
    return quotient, rest


def _gcd(p: list[Quotient], q: list[Quotient]) -> list[Quotient]:
    while q:
        p, q = q, _divided(p, q)[1]
    return _divided(p, p[-1:])[0]


def _factors(coefficients: Coefficients) -> list[Coefficients]:
    """Those over the fractions, or over the field of the coefficients if these are plain radicals."""
    is_binomial = sum(c != 0 for c in coefficients) == 2 and coefficients[0] != 0  # its roots are plain radicals
    if is_binomial or len(coefficients) == 2:
        return [coefficients]
    p = _as_polynomial(coefficients)
    is_radical = all(c.is_number and c.is_algebraic for c in coefficients) and not p.has(sp.CRootOf, sp.exp)
    if is_radical and not all(c.is_Rational for c in coefficients):
        return [factor.all_coeffs()[::-1] for factor, _ in sp.Poly(p, _UNKNOWN, extension=True).factor_list()[1]]
    ring = Ring([p])
    _, factors = ring(p).numerator.factor()
    return [own for factor, _ in factors if len(own := _coefficients_of(ring.element(factor))) > 1]


def _roots_of_factor(c: Coefficients) -> list[Expr]:
    degree, step = len(c) - 1, gcd(*(k for k, coefficient in enumerate(c) if coefficient != 0))
    if degree == 1:
        return [shortest(-c[0] / c[1])]
    if step > 1 and degree <= 2 * step:
        bases = [some_root(u, step) for u in _roots_of_factor(c[::step])]
        return [base * root_of_unity(k, step) for base in bases for k in range(step)]
    if degree == 2:
        root = some_root(c[1] ** 2 - 4 * c[0] * c[2], 2)
        return [shortest((sign * root - c[1]) / (2 * c[2])) for sign in (1, -1)]
    p = sp.Poly(c[::-1], _SHOWN if all(u.is_number for u in c) else _UNKNOWN, extension=True)
    if p.domain.is_ZZ or p.domain.is_QQ or p.domain.is_AlgebraicField:
        if degree > MAX_ROOT_DEGREE:
            raise LimitError(f"a coefficient would be a root of degree {degree}, and the limit is {MAX_ROOT_DEGREE}")
        return list(p.all_roots(radicals=False))
    found = list(sp.roots(p, trig=False)) if degree <= _HIGHEST_WITH_FORMULA else []
    if len(found) < degree or any(root.has(sp.Piecewise) for root in found):
        name = sp.Symbol("r")
        raise Unsupported(f"the roots r of {_as_polynomial(c).xreplace({_UNKNOWN: name})} have no usable formula")
    return found


def _stand_in(c: Coefficients, roots: list[Expr]) -> Roots | None:
    """For the `CRootOf`s of a polynomial over the fractions the first of them, and for other long roots a symbol."""
    if sum(coefficient != 0 for coefficient in c) < 3 or len(roots) < 3:
        return None
    if all(coefficient.is_Rational for coefficient in c) and roots[0].has(sp.CRootOf):
        atoms = tuple(root.as_coeff_Mul()[1] for root in roots)
        return Roots(roots[0], True, atoms[0], atoms)
    symbol = sp.Dummy("r")
    return Roots(symbol, True, symbol, tuple(roots))


def _as_polynomial(coefficients: Coefficients) -> Expr:
    return sp.Add(*(c * _UNKNOWN**k for k, c in enumerate(coefficients)))


def _coefficients_of(u: Quotient) -> list[Expr]:
    ring, rest = u.ring, u.numerator
    unknown, coefficients = ring(_UNKNOWN).numerator, []
    while not rest.is_zero():
        rest, lowest = divmod(rest, unknown)
        coefficients.append(as_expr(ring.element(lowest)))
    return coefficients
