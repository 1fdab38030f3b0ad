"""Sums, products, powers and calls in normal form: like terms are collected, and numbers are worked out."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import factorial

import sympy as sp

from ..algebra import powers
from ..errors import LimitError
from ..limits import MAX_NUMBER_DIGITS
from .kinds import (
    Arm,
    Call,
    Cases,
    Comparison,
    Constant,
    Number,
    Power,
    Product,
    Rational,
    Sum,
    Term,
    Variable,
    interned,
)

_LEAST_BITS_OF_A_BASE = 3


def number(value: Rational) -> Number:
    value = value.numerator if value.denominator == 1 else value
    return interned(Number, value, value)


def variable(stem: str, *indices: Term | int) -> Variable:
    return Variable.made(stem, tuple(number(i) if isinstance(i, int) else i for i in indices))


ZERO, ONE, MINUS_ONE, HALF = number(0), number(1), number(-1), number(Fraction(1, 2))
PI, EULER, IMAGINARY, INFINITY = (Constant.made(value) for value in (sp.pi, sp.E, sp.I, sp.oo))
NO_VALUE = Cases.made(())
"""What is left where a formula has no value."""


def as_integer(term: Term) -> int | None:
    return term.value if isinstance(term, Number) and isinstance(term.value, int) else None


def combination(multiples: Iterable[tuple[Rational, Term]]) -> Term:
    """Σ coefficient · term."""
    constant: Rational = 0
    parts: dict[Term, Rational] = {}
    for coefficient, term in multiples:
        if isinstance(term, Number):
            constant += coefficient * term.value
        elif isinstance(term, Sum):
            constant += coefficient * term.constant
            for part, inner in term.parts.items():
                parts[part] = parts.get(part, 0) + coefficient * inner
        else:
            parts[term] = parts.get(term, 0) + coefficient
    parts = {part: c for part, c in parts.items() if c or part is NO_VALUE or part is INFINITY}
    if not parts:
        return number(constant)
    if not constant and list(parts.values()) == [1]:
        return next(iter(parts))
    return interned(Sum, (constant, frozenset(parts.items())), constant, parts)


def total(terms: Iterable[Term]) -> Term:
    return combination((1, term) for term in terms)


def add(*terms: Term) -> Term:
    return total(terms)


def subtract(a: Term, b: Term) -> Term:
    return ZERO if a is b else combination(((1, a), (-1, b)))


def scaled(coefficient: Rational, term: Term) -> Term:
    return term if coefficient == 1 else combination(((coefficient, term),))


def monomial(factors: Iterable[tuple[Term, int]]) -> Term:
    """Π factor^exponent. A division by zero raises `ZeroDivisionError`."""
    coefficient: Rational = 1
    bases: dict[Term, int] = {}
    for factor, exponent in factors:
        if isinstance(factor, Sum) and not factor.constant and len(factor.parts) == 1:
            ((factor, multiple),) = factor.parts.items()
            coefficient *= _whole_power(multiple, exponent)
        if isinstance(factor, Number):
            coefficient *= _whole_power(factor.value, exponent)
        elif isinstance(factor, Product):
            for base, inner in factor.powers.items():
                bases[base] = bases.get(base, 0) + inner * exponent
        else:
            bases[factor] = bases.get(factor, 0) + exponent
    if NO_VALUE in bases:
        return NO_VALUE
    if IMAGINARY in bases:
        pairs, bases[IMAGINARY] = divmod(bases[IMAGINARY], 2)
        coefficient *= (-1) ** (pairs % 2)
    bases = {base: exponent for base, exponent in bases.items() if exponent}
    if not bases or not coefficient:
        return number(coefficient)
    if list(bases.values()) == [1]:
        return scaled(coefficient, next(iter(bases)))
    return scaled(coefficient, interned(Product, frozenset(bases.items()), bases))


def product(factors: Iterable[Term]) -> Term:
    return monomial((factor, 1) for factor in factors)


def multiply(*factors: Term) -> Term:
    return product(factors)


def divide(a: Term, b: Term) -> Term:
    return monomial(((a, 1), (b, -1)))


def power(base: Term, exponent: Term) -> Term:
    if base is MINUS_ONE and isinstance(exponent, Number) and 2 * exponent.value == 1:
        return IMAGINARY
    if base is EULER:
        return call(sp.exp, exponent)
    size = _constant_part(exponent)
    if base not in (ZERO, ONE, MINUS_ONE) and max(size, -size) * _LEAST_BITS_OF_A_BASE > powers.MOST_BITS:
        raise too_long()
    if (whole := as_integer(exponent)) is not None:
        if isinstance(base, Variable) and whole not in (0, 1):
            return interned(Product, frozenset([(base, whole)]), {base: whole})
        return monomial(((base, whole),))
    if isinstance(base, Number) and isinstance(exponent, Number):
        _whole_power(base.value, int(size) or (1 if size > 0 else -1))
        exact = powers.power(sp.Rational(base.value), sp.Rational(exponent.value))
        if exact.is_Rational:
            return number(Fraction(exact.p, exact.q))
    return Power.made(base, exponent)


def call(function: sp.FunctionClass, *arguments: Term) -> Term:
    """A known function. At numbers and multiples of π it is worked out, if that gives a fraction."""
    exact = [_plain_number(argument) for argument in arguments]
    if None not in exact and (value := _rational_value(function, tuple(exact))) is not None:
        return number(value)
    if function is sp.binomial and (k := as_integer(arguments[1])) is not None and k <= powers.LARGEST_ARGUMENT:
        falling = product(add(arguments[0], number(-j)) for j in range(k))
        return scaled(Fraction(1, factorial(k)), falling) if k >= 0 else ZERO
    return Call.made(function, (0,) * len(arguments), arguments)


def decided(comparison: Comparison) -> bool | None:
    """Whether a comparison holds, if its sides differ by a fraction."""
    difference = subtract(comparison.left, comparison.right)
    return comparison.sign.holds(difference.value) if isinstance(difference, Number) else None


def cases(arms: Iterable[tuple[Term, Sequence[Comparison]]]) -> Term:
    """Values with their conditions. Those that are decided already are left out."""
    kept = []
    for value, conditions in arms:
        outcomes = [decided(condition) for condition in conditions]
        if False in outcomes:
            continue
        kept.append(Arm.made(value, tuple(c for c, outcome in zip(conditions, outcomes, strict=True) if not outcome)))
        if not kept[-1].conditions:
            break
    return kept[0].value if kept and not kept[0].conditions else Cases.made(tuple(kept))


def too_long() -> LimitError:
    return LimitError(
        f"a number or an exponent in the formula is too large (the limit is {MAX_NUMBER_DIGITS:,} digits)"
    )


def _constant_part(term: Term) -> Rational:
    if isinstance(term, Sum):
        return term.constant
    return term.value if isinstance(term, Number) else 0


def _whole_power(value: Rational, exponent: int) -> Rational:
    if exponent == 1:
        return value
    if abs(exponent) * (max(abs(value.numerator), value.denominator).bit_length() - 1) > powers.MOST_BITS:
        raise too_long()
    result: Rational = value**exponent if exponent >= 0 else Fraction(value) ** exponent
    return result.numerator if result.denominator == 1 else result


def _plain_number(term: Term) -> sp.Expr | None:
    if isinstance(term, Number):
        return sp.Rational(term.value)
    if term is PI or term is EULER:
        return term.value
    if isinstance(term, Sum) and list(term.parts) == [PI]:
        return sp.Rational(term.constant) + sp.Rational(term.parts[PI]) * sp.pi
    return None


@lru_cache(maxsize=10_000)
def _rational_value(function: sp.FunctionClass, arguments: tuple[sp.Expr, ...]) -> Fraction | None:
    if function in powers.GROWING and any(a.is_Rational and abs(a) > powers.LARGEST_ARGUMENT for a in arguments):
        raise LimitError(f"an argument of {function} is past the limit of {powers.LARGEST_ARGUMENT:,}")
    try:
        value = powers.call(function, arguments)
    except (ValueError, TypeError, ZeroDivisionError):
        return None
    return Fraction(value.p, value.q) if value.is_Rational else None
