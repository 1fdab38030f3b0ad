"""Numbers, powers and calls, made only if SymPy would not spend hours on them."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction

import sympy as sp
from sympy import Expr

from ..algebra import powers
from ..errors import LimitError
from ..limits import MAX_NUMBER_DIGITS


def number(text: str) -> sp.Rational:
    """A decimal numeral, exactly."""
    mantissa, _, exponent = re.sub("E", "e", text).partition("e")
    if len(exponent) > 9 or len(mantissa) + abs(int(exponent or 0)) > MAX_NUMBER_DIGITS:
        raise _too_long()
    return sp.Rational(Fraction(text))


def power(base: Expr, exponent: Expr) -> Expr:
    if base is sp.E:
        return applied(sp.exp, [exponent])
    size = abs(exponent.as_coeff_Add()[0])
    if size > 1 and base not in (0, 1, -1):
        numbers = [b for b, _ in (f.as_base_exp() for f in sp.Mul.make_args(base)) if b.is_Rational]
        if size * max(3, sum(max(abs(r.p), r.q).bit_length() - 1 for r in numbers)) > powers.MOST_BITS:
            raise _too_long()
    return powers.power(base, exponent)


def applied(function: Callable[..., Expr], arguments: Sequence[Expr]) -> Expr:
    if function is sp.Pow:
        return power(*arguments)
    if function is sp.root and len(arguments) == 2:
        return power(arguments[0], 1 / arguments[1])
    if function in (sp.sqrt, sp.cbrt) and len(arguments) == 1:
        return power(arguments[0], sp.Rational(1, 2 if function is sp.sqrt else 3))
    if function in powers.GROWING and any(a.is_Rational and abs(a) > powers.LARGEST_ARGUMENT for a in arguments):
        raise LimitError(f"an argument of {function} is past the limit of {powers.LARGEST_ARGUMENT:,}")
    if function is sp.exp and len(arguments) == 1:  # SymPy turns exp(c·log b) into b^c
        for c, rest in (term.as_coeff_Mul() for term in sp.Add.make_args(arguments[0])):
            if rest.has(sp.log) and abs(c) > MAX_NUMBER_DIGITS:
                raise _too_long()
    return powers.call(function, arguments)


def _too_long() -> LimitError:
    return LimitError(
        f"a number or an exponent in the formula is too large (the limit is {MAX_NUMBER_DIGITS:,} digits)"
    )
