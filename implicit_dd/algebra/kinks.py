"""Functions that are smooth only piece by piece, and whether a point lies on one of their seams."""

from collections.abc import Collection, Mapping

import sympy as sp
from sympy import Expr, Symbol

from ..errors import ImplicitDDError
from .balls import Balls, input_bits, working_precision
from .jets import ON_THE_LINE
from .walk import substitute
from .zero import is_zero

KINKED = (*ON_THE_LINE, sp.Max, sp.Min, sp.Piecewise)


def has_kink(f: Expr, at: Mapping[Symbol, Expr], moving: Collection[Symbol]) -> bool:
    """Whether a part of f that depends on the `moving` symbols has a kink or a jump at the point."""
    for part in (part for part in f.atoms(*KINKED) if part.has(*moving)):
        try:
            with working_precision(256 + 4 * input_bits(part, *at.values())):
                values = {x: Balls()(at[x]) for x in part.free_symbols if x in at}
                if not Balls(values, smooth=True)(part).is_finite():
                    return True
        except ImplicitDDError:  # the point is symbolic, and so is on a seam only if it is for all values
            if isinstance(part, sp.Abs | sp.sign | sp.Heaviside) and is_zero(substitute(part.args[0], at)):
                return True
    return False
