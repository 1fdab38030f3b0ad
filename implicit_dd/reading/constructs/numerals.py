"""Numbers: whole, decimal, repeating and rounded, and the constants."""

import re
from dataclasses import dataclass
from fractions import Fraction

from ...limits import MAX_NUMBER_DIGITS
from ...terms.arithmetic import EULER, IMAGINARY, INFINITY, PI, number, too_long
from ...terms.kinds import Number, Rounded, Term
from ..ast import Expression, Fixed, Multiplication, Negated, Raised, integer
from ..recognition import Factors, Found, Resolving
from ..scope import Rounding, Scope

_CONSTANTS = {"pi": PI, "e": EULER, "i": IMAGINARY, "oo": INFINITY}
_NUMERAL = re.compile(r"(?P<whole>\d*)\.?(?P<places>\d*)(?:\((?P<period>\d+)\))?(?:[eE](?P<exponent>.*?))?…?")
_LONGEST_EXPONENT = 9
_LEAST_ROUNDED_DIGITS = 3
"""Inside a formula, a shorter decimal such as 0.25 is taken to be exact."""


@dataclass(frozen=True)
class Decimal(Expression):
    exact: Fraction
    unit: Fraction
    """The value of its last place."""
    is_cut: bool = False
    """Whether dots follow it."""

    @property
    def digits(self) -> int:
        return len(str(self.exact // self.unit))

    @property
    def is_long(self) -> bool:
        return (
            self.is_cut or self.digits >= _LEAST_ROUNDED_DIGITS or self.unit <= Fraction(1, 10**_LEAST_ROUNDED_DIGITS)
        )

    def value(self, scope: Scope) -> Term:
        if scope.context.rounding is Rounding.ALL and self.is_long:
            return Rounded(self.exact, self.exact - self.unit / 2, self.exact + self.unit / (1 if self.is_cut else 2))
        return number(self.exact)


def numeral(resolver: Resolving, run: Factors, k: int) -> Found:
    factor = run[k]
    return Found(resolver.scripted(_numeral(factor.text, factor.position), factor), k + 1)


def constant(resolver: Resolving, run: Factors, k: int) -> Found:
    factor = run[k]
    return Found(resolver.scripted(Fixed(_CONSTANTS[factor.text], position=factor.position), factor), k + 1)


def _numeral(text: str, position: int) -> Expression:
    if len(text) > MAX_NUMBER_DIGITS:
        raise too_long()
    if text.isdecimal():
        return integer(int(text), position)
    match = _NUMERAL.fullmatch(text)
    assert match
    exponent, places, period = match["exponent"] or "0", match["places"], match["period"]
    if len(exponent) > _LONGEST_EXPONENT or len(text) + abs(int(exponent)) > MAX_NUMBER_DIGITS:
        raise too_long()
    unit = Fraction(10) ** (int(exponent) - len(places))
    exact = int(match["whole"] + places) * unit
    if period:
        return Fixed(number(exact + unit * Fraction(int(period), 10 ** len(period) - 1)), position=position)
    if not places:
        return Fixed(number(exact), position=position)
    return Decimal(exact, unit, is_cut=text.endswith("…"), position=position)


def as_result(side: Expression, scope: Scope, *, is_approximate: bool) -> Term | None:
    """All that a side may be rounded or cut from, if it is one decimal, perhaps times a power of ten.

    After =, a number of one digit is exact. After ≈, a whole number is rounded too.
    """
    sign = -1 if isinstance(side, Negated) else 1
    side = side.operand if isinstance(side, Negated) else side
    scale = Fraction(1)
    match side:
        case Multiplication((mantissa, Raised(base, exponent))) if base == integer(10):
            side, scale = mantissa, Fraction(10) ** exponent.integer(scope)
    if is_approximate and isinstance(side, Fixed) and isinstance(side.term, Number):
        written = Fraction(side.term.value)
        zeros = len(str(written)) - len(str(written).rstrip("0")) if written else 0
        side = Decimal(written, Fraction(10) ** zeros) if written.denominator == 1 else side
    if not isinstance(side, Decimal) or (side.digits == 1 and not is_approximate):
        return None
    bounds = sorted(sign * scale * (side.exact + change) for change in (-side.unit / 2, side.unit))
    return Rounded(sign * scale * side.exact, *bounds)
