"""Power series with rational coefficients, on FLINT."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul
from typing import TypeAlias

import sympy as sp
from flint import fmpq, fmpq_series
from sympy import Expr, Symbol

from .forms import rational
from .powers import power
from .walk import fold

Series: TypeAlias = fmpq_series

_RATIONAL_AT_ZERO = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "atan", "asinh", "atanh")


class NotRational(Exception):
    """The series has coefficients that are not plain fractions."""


def from_numbers(numbers: list[Expr], length: int) -> Series:
    if not all(number.is_Rational for number in numbers):
        raise NotRational
    return Series([fmpq(number.p, number.q) for number in numbers], prec=length)


def resized(u: Series, length: int, shift: int = 0) -> Series:
    """u·t^shift, cut off or taken as exact up to `length` terms."""
    numerators = u.numer().coeffs()
    return Series([0] * shift + numerators if shift >= 0 else numerators[-shift:], u.denom(), prec=length)


def bits_in(u: Series) -> int:
    """How long all its numerators are together, over their common denominator."""
    return sum(int(c.bit_length()) for c in u.numer().coeffs())


def coefficients(u: Series) -> list[sp.Rational]:
    return [rational(c) for c in u.coeffs()]


def compose(expr: Expr, values: Mapping[Symbol, Series], length: int, memo: dict[Expr, Series]) -> Series:
    """`expr` with series for its symbols. `memo` shares the work between expressions."""

    def visit(node: Expr, u: list[Series]) -> Series:
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, u)
        if node.is_Pow and node.exp.is_Rational:
            return _power(u[0], node.exp)
        name = node.func.__name__
        if (name in _RATIONAL_AT_ZERO and u[0][0] == 0) or (name == "log" and u[0][0] == 1):
            return getattr(u[0], name)()
        return from_numbers([node], length)

    memo.update(values)
    return fold(expr, visit, memo)


def _power(u: Series, r: sp.Rational) -> Series:
    if r.is_Integer and r > 0:
        return u ** int(r)
    if u[0] == 0:
        raise NotRational
    if r.is_Integer:
        return u.inv() ** int(-r)
    leading = from_numbers([power(rational(u[0]), r)], u.prec)
    return leading * ((u / u[0]).log() * fmpq(r.p, r.q)).exp()
