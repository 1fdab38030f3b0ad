"""How fine a difference an expression can hold, and so how many bits it takes to see it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import sympy as sp
from sympy import Expr

from ..errors import ImplicitDDError
from .balls import Balls, input_bits, magnitude, precision, working_precision
from .jets import as_jet
from .walk import subexpressions

_QUICK_BITS, _MOST_DETAIL = 128, 20_000
_DENOMINATORS = {sp.tanh: sp.cosh, sp.coth: sp.sinh, sp.tan: sp.cos, sp.cot: sp.sin}
"""The slopes of these quotients, such as 1 - tanh², cancel where they are tiny. The denominators show their size."""


def bits_to_resolve(*exprs: Expr) -> int:
    """How finely the constants in `exprs` can tell things apart: by their digits, or by their sizes."""
    constants = [part for part in subexpressions(*exprs) if not part.is_Atom and getattr(part, "is_number", False)]
    with working_precision(_QUICK_BITS):
        return max(input_bits(*exprs), min(_MOST_DETAIL, detail_bits(constants, Balls())))


def detail_bits(exprs: Iterable[Expr], balls: Balls) -> int:
    """The most binary places between 1 and a part of `exprs`, or the slope of a call in them.

    1 - erf(60) is 2^-5200. None of its parts is that small, but the slope of erf at 60 is.
    """
    detail = 0
    for part in parts_and_slopes(exprs):
        with suppress(ImplicitDDError):
            value = balls(part)
            is_underflow = not value.is_zero() and magnitude(value) < -precision() - _MOST_DETAIL
            if value.is_finite() and (is_underflow or not value.contains(0)):
                detail = max(detail, int(abs(magnitude(value))))
    return detail


def parts_and_slopes(exprs: Iterable[Expr]) -> Iterator[Expr]:
    """Every subexpression, and for each call of a known function its derivative by the last argument."""
    for part in subexpressions(*exprs):
        if isinstance(part, Expr):
            yield part
            if part.func in _DENOMINATORS:
                yield sp.Pow(_DENOMINATORS[part.func](*part.args, evaluate=False), -2, evaluate=False)
            elif (jet := as_jet(part)) and jet.row and jet.row.is_analytic and not any(jet.orders):
                last = len(jet.arguments) - 1
                if last == 0 or jet.row.slope(last, *jet.arguments) is not None:
                    yield jet.partial(last)
