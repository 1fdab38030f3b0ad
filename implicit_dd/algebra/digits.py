"""Raising the precision until the digits of a result are certain."""

import itertools
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from math import lgamma, log

import sympy as sp
from mpmath.libmp import dps_to_prec, from_man_exp, mpf_pos, prec_to_dps, to_str
from sympy import Expr

from ..errors import AccuracyWarning, ImplicitDDError, LimitError, PointError, warn
from ..guard import guarded
from ..limits import MAX_BITS, MAX_DIGITS, checked_order
from .balls import Ball, Balls, RealBall, input_bits, magnitude, working_precision
from .scales import bits_to_resolve

_GUARD_BITS = 24
_ZERO_BITS = 16_000
"""How many bits beyond the expected cancellation are spent before a result is given up as zero."""


@dataclass(frozen=True)
class Enclosure:
    """A number with its error bound: the true value is within `radius` of `midpoint`.

    `value` is the number rounded to the digits asked for, and 0 if it cannot be told from zero.
    `estimated` names the functions that Arb lacks; with any of those, the bound is not certified.
    """

    value: Expr
    midpoint: Expr
    radius: sp.Float
    estimated: tuple[str, ...] = ()

    @property
    def certified(self) -> bool:
        return not self.estimated

    @property
    @guarded
    def caveat(self) -> str:
        """What a reader of `value` alone should be told, if anything."""
        notes = []
        if self.estimated:
            notes.append(f"the result is not certified: Arb lacks {', '.join(self.estimated)}, so mpmath was used")
        if self.value == 0 and self.radius != 0:
            notes.append(f"the result is zero to within {(1.06 * self.radius).n(2)!s}")
        return "; ".join(notes)

    def number(self) -> Expr:
        """`value`, with the caveat as a warning."""
        if self.caveat:
            warn(self.caveat, AccuracyWarning)
        return self.value

    @guarded
    def __contains__(self, number: object) -> bool:
        exact = sp.sympify(number, strict=True)
        with working_precision(128 + 2 * input_bits(exact, self.midpoint, self.radius)):
            balls = Balls()
            return not abs(balls(exact) - balls(self.midpoint)) > balls(self.radius).real

    @guarded
    def __str__(self) -> str:
        return f"{self.midpoint!s} ± {(self.radius * 1.06).n(2)!s}"


def numbers(enclosures: Sequence[Enclosure]) -> list[Expr]:
    """Their values, with one warning for the worst caveat."""
    if enclosures:
        max(enclosures, key=lambda entry: (bool(entry.caveat), entry.radius)).number()
    return [entry.value for entry in enclosures]


def bits_for(digits: int) -> int:
    """The precision of a SymPy `Float` with so many digits."""
    if checked_order(digits, MAX_DIGITS, "the number of digits") == 0:
        raise ImplicitDDError("the number of digits must be at least 1")
    return dps_to_prec(int(digits))


def cancellation(axes: Sequence[Sequence[Expr]]) -> int:
    """About how many bits the textbook table loses at these nodes."""
    lost = 0.0
    for nodes in axes:
        with working_precision(128 + 2 * bits_to_resolve(*nodes)):
            values = sorted(map(Balls(), set(nodes)), key=lambda z: (z.real.mid(), z.imag.mid()))
            size = max(0.0, *map(magnitude, values))
            gaps = [min(size, magnitude(b - a)) for a, b in itertools.pairwise(values)]
        if gaps:
            # Evenly spaced nodes divide by 1·2·…·n times the n-th power of their gap.
            lost += max(0.0, (len(nodes) - 1) * (3 + size - sum(gaps) / len(gaps)) - lgamma(len(gaps) + 1) / log(2))
    return int(min(lost, 2 * MAX_BITS))


def certain(
    compute: Callable[[], Sequence[Ball]], bits: int, *, lost: int, detail: int, estimated: Collection[str]
) -> list[Enclosure]:
    """Run `compute` at rising precision until each result has `bits` right bits or is as good as zero.

    `lost` is the cancellation to expect, and `detail` the bits of the longest number in the input.
    """
    precision = bits + lost + 2 * _GUARD_BITS
    enough = min(MAX_BITS, precision + lost + _ZERO_BITS + 8 * detail)
    blur = float("inf")
    while precision <= MAX_BITS:
        with working_precision(precision):
            results = compute()
            parts = [part for z in results for part in (z.real, z.imag)]
            doubtful = [x for x in parts if x.rel_accuracy_bits() < bits + _GUARD_BITS and not x.is_zero()]
            are_zeros = all(x.is_finite() and x.contains(0) and magnitude(x) < -2 * bits for x in doubtful)
            if not doubtful or (precision >= enough and are_zeros):
                return [_enclosure(z, bits, tuple(sorted(estimated))) for z in results]
            before, blur = blur, max(magnitude(x.rad()) for x in doubtful)
            if precision >= enough and blur >= before:
                raise PointError(
                    f"{precision:,} bits do not settle the result: the function, or a derivative that repeated "
                    "nodes need, seems to have a pole, a jump or no formula at a node"
                )
            missing = max(bits + _GUARD_BITS - x.rel_accuracy_bits() for x in doubtful)
        if not any(x.contains(0) for x in doubtful):
            precision += max(missing + _GUARD_BITS, precision // 4)
        else:
            precision = 2 * precision if precision >= enough else min(3 * precision, enough)
    raise LimitError(f"these nodes need a working precision past the limit of {MAX_BITS:,} bits")


def _enclosure(z: Ball, bits: int, estimated: tuple[str, ...]) -> Enclosure:
    real, imaginary = (RealBall(0) if x.contains(0) else x.mid() for x in (z.real, z.imag))
    value = _rounded(real, bits) + sp.I * _rounded(imaginary, bits)
    middle = _float(real, bits + _GUARD_BITS) + sp.I * _float(imaginary, bits + _GUARD_BITS)
    # The bound must survive the printing of the midpoint, and its own rounding.
    printing = abs(Ball(real, imaginary)) * RealBall(2) ** (9 - bits - _GUARD_BITS)
    radius = (abs(z - Balls()(middle)) + printing).abs_upper() * 1.000001
    return Enclosure(value, middle, _float(radius, 53), estimated)


def _rounded(x: RealBall, bits: int) -> Expr:
    """The nearest float, or its neighbour if rounding twice would otherwise print a wrong last digit."""
    nearest, finer, digits = _float(x, bits), _float(x, bits + _GUARD_BITS), prec_to_dps(bits)
    if nearest == 0 or to_str(nearest._mpf_, digits) == to_str(finer._mpf_, digits):
        return nearest
    sides = (sp.Float._new(mpf_pos(finer._mpf_, bits, side), bits) for side in "fc")
    return next((side for side in sides if to_str(side._mpf_, digits) == to_str(finer._mpf_, digits)), nearest)


def _float(x: RealBall, bits: int) -> Expr:
    mantissa, exponent = (int(part) for part in x.mid().man_exp())
    return sp.Float._new(from_man_exp(mantissa, exponent, bits, "n"), bits) if mantissa else sp.S.Zero
