"""Powers and calls at exact numbers, made only as far as SymPy can afford.

SymPy evaluates as it builds. It factors the base of a root, raises it to powers as high as the root's degree, and
writes out Γ(10⁹). With a float's exact value for a node, that takes hours or fails.
"""

from collections.abc import Sequence
from typing import Any

import mpmath
import sympy as sp
from flint import fmpz
from sympy import Expr, S
from sympy.printing.precedence import PRECEDENCE

MOST_BITS = 333_000
"""The longest exact number that a power may produce."""
LARGEST_ARGUMENT = 5_000
"""For the functions in GROWING."""
GROWING = (
    *(sp.factorial, sp.factorial2, sp.binomial, sp.gamma, sp.loggamma, sp.beta, sp.digamma, sp.polygamma),
    *(sp.zeta, sp.polylog, sp.uppergamma, sp.lowergamma, sp.expint),
)
"""The functions that SymPy writes out at whole and half-whole numbers, at a cost that grows with them."""

_MOST_BITS_IN_ROOT = 1_000
"""The degree of a root times the length of its base: how long the numbers get as SymPy simplifies it."""
_SMALL_PRIME_BITS = 15
"""SymPy is sure to find the prime factors of this length."""


class HeldPower(sp.Function):
    """base**exponent for two fractions, the base positive, which SymPy must not try to simplify."""

    is_positive = True
    is_finite = True
    precedence = PRECEDENCE["Pow"]

    def as_power(self) -> Expr:
        """An unevaluated `Pow`, for printing."""
        return sp.Pow(*self.args, evaluate=False)

    @staticmethod
    def _imp_(base: Any, exponent: Any) -> Any:
        """For SymPy's `lambdify`."""
        return base**exponent

    def _eval_power(self, exponent: Expr) -> Expr | None:
        return power(self.args[0], self.args[1] * exponent) if exponent.is_Rational else None

    def _eval_evalf(self, prec: int) -> Expr:
        base, exponent = self.args
        spare = prec + 20 + (int(abs(exponent)) + 1).bit_length() + _bits(base).bit_length()
        ends = (mpmath.libmp.from_rational(r.p, r.q, spare) for r in (base, exponent))
        return sp.Float._new(mpmath.libmp.mpf_pow(*ends, prec, "n"), prec)

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.as_power()))

    def _latex(self, printer: Any) -> str:
        return str(printer._print(self.as_power()))

    def _pretty(self, printer: Any) -> Any:
        return printer._print(self.as_power())


def power(base: Expr, exponent: Expr) -> Expr:
    """base**exponent. A power of a fraction that would be costly stays a `HeldPower`."""
    if type(base) is sp.Symbol and exponent.is_Integer and abs(exponent.p) > 1 and base.is_commutative:
        return _plain_power(base, exponent)
    if not (exponent.is_Rational and (base.is_Rational or base.is_Mul or base.is_Pow)):
        return call(sp.exp, [exponent]) if base is S.Exp1 else base**exponent
    if exponent.is_Integer and abs(exponent.p) <= 2:
        return base**exponent
    factors = sp.Mul.make_args(base)
    costly = [factor for factor in factors if _is_costly(factor, exponent)]
    if not costly:
        return base**exponent
    held, others = [], [factor for factor in factors if factor not in costly]
    for factor in costly:
        number, inner = (factor, S.One) if factor.is_Rational else factor.args
        held.append(_held(abs(number), inner * exponent))
        others += [S.NegativeOne] if number < 0 else []
    return sp.Mul(*held, sp.Mul(*others) ** exponent)


def _plain_power(symbol: sp.Symbol, exponent: sp.Integer) -> Expr:
    """What `Pow` gives, without its search for simplifications, of which there are none."""
    result = Expr.__new__(sp.Pow, symbol, exponent)
    result.is_commutative = True
    return result


def call(function: sp.FunctionClass, arguments: Sequence[Expr]) -> Expr:
    """function(*arguments), unevaluated where that would be costly."""
    if function in GROWING and any(a.is_Rational and abs(a) > LARGEST_ARGUMENT for a in arguments):
        return function(*arguments, evaluate=False)
    if function is sp.exp and len(arguments) == 1:  # SymPy turns exp(c·log b) into b^c
        terms = sp.Add.make_args(arguments[0])
        logarithms = {term: pair for term in terms if (pair := _as_logarithm(term))}
        if logarithms:
            rest = sp.Add(*(term for term in terms if term not in logarithms))
            return sp.Mul(*(power(*pair) for pair in logarithms.values()), sp.exp(rest))
    return function(*arguments)


def small_factors(n: int) -> dict[int, int]:
    """The small prime factors of n with their exponents, and whatever is left. Unlike SymPy's, it has no memory."""
    return {int(p): int(times) for p, times in fmpz(n).factor_smooth(_SMALL_PRIME_BITS, 0)}


def _as_logarithm(term: Expr) -> tuple[Expr, Expr] | None:
    """b and c, for c·log b."""
    c, rest = term.as_coeff_Mul(rational=True)
    return (rest.args[0], c) if isinstance(rest, sp.log) else None


def _bits(r: sp.Rational) -> int:
    return int(abs(r.p * r.q).bit_length())


def _is_costly(factor: Expr, exponent: sp.Rational) -> bool:
    """Whether SymPy would labour over this power of a fraction, or of a root of a positive one."""
    if factor.is_Pow and factor.base.is_Rational and factor.base > 0 and factor.exp.is_Rational:
        factor, exponent = factor.base, factor.exp * exponent
    if not factor.is_Rational or _bits(factor) <= 1:
        return False
    if abs(exponent.p) * (_bits(factor) - 1) > MOST_BITS * exponent.q:
        return True
    if exponent.q == 1:
        return False
    if exponent.q * _bits(factor) > _MOST_BITS_IN_ROOT:
        return True
    # SymPy 1.14 fails on a number that it splits into factors and then cannot split further.
    large = [p for p in small_factors(abs(factor.p * factor.q)) if p.bit_length() > _SMALL_PRIME_BITS]
    return len(large) > 1 or not all(fmpz(p).is_probable_prime() for p in large)


def _held(base: sp.Rational, exponent: sp.Rational) -> Expr:
    """The power of a positive fraction, as a fraction if it is a short one."""
    is_short = abs(exponent.p) * (_bits(base) - 1) <= MOST_BITS * exponent.q
    if is_short and exponent.q <= _bits(base):
        top, bottom = (int(fmpz(n).root(exponent.q)) for n in (base.p, base.q))
        if top**exponent.q == base.p and bottom**exponent.q == base.q:
            return sp.Rational(top, bottom) ** exponent.p
    return HeldPower(base, exponent)
