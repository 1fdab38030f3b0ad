"""Exact Taylor coefficients at a point, over the field that the constants there generate."""

from collections.abc import Mapping, Sequence
from functools import cache

from sympy import Basic, Expr, S, Symbol

from ..limits import PRODUCTS_PER_NODE, forecast, too_laborious, too_large
from ..progress import tracked
from .forms import as_expr
from .local import value_at
from .rings import Quotient, Ring, in_ring
from .taylor import Index, Slopes, Taylor, box, unit_moves
from .walk import closed_under_derivatives, is_finite, symbols_in


def exact_coefficients(
    f: Expr, at: Mapping[Symbol, Expr], slopes: Slopes, indices: Sequence[Index], max_size: int
) -> list[Expr] | None:
    """Those of f in the symbols of `at`, but for the ones that follow the others by `slopes`.

    None if the formula for a derivative has no value at the point.
    """
    variables = [x for x in at if x not in slopes]
    degree = max(map(sum, indices), default=0)
    exprs = [f, *(slope for pairs in slopes.values() for _, slope in pairs), *at]
    memo: dict[Basic, Basic] = {}

    def work(ring: Ring) -> list[Expr]:
        @cache
        def value(expr: Expr) -> Quotient:
            if not is_finite(constant := value_at(expr, at, memo)):
                raise ZeroDivisionError
            return ring(constant).rationalised().reduced()

        def total(terms: list[Quotient]) -> Quotient:
            return ring.total(terms).reduced(relations)

        relations = ring.relations + ring.pythagorean_relations(0)
        taylor = Taylor(value, total, unit_moves(variables, [ring(S.One)] * len(variables)), slopes)
        needed, sizes, efforts = box(indices[0]) if len(indices) == 1 else indices, [0], []
        for index in tracked(needed, "terms"):
            sizes.append(sizes[-1] + len(taylor(f, index).numerator) * (2 + 2 * min(5, len(ring.generators))))
            efforts.append(ring.work_done)
            if forecast(sizes[1:], len(needed)) > max_size:
                raise too_large(f"the series to degree {degree}", max_size)
            if forecast(efforts, len(needed)) > (most := PRODUCTS_PER_NODE * max_size):
                raise too_laborious(f"the series to degree {degree}", f"{most:,} products of terms")
        return [as_expr(taylor(f, index)) for index in indices]

    constants = (value_at(part, at, memo) for part in closed_under_derivatives(exprs, set(at), degree))
    try:
        return in_ring([*filter(is_finite, constants), *(symbols_in(*exprs) - set(at))], work)
    except ZeroDivisionError:
        return None
