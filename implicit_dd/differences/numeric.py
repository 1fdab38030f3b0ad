"""Certain digits for the divided difference of an explicit function."""

from collections.abc import Sequence
from functools import cache, partial

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.balls import Ball, Balls, RealBall, precision
from ..algebra.definition import by_definition
from ..algebra.digits import cancellation, certain
from ..algebra.intake import identified, without_floats
from ..algebra.local import obstacles_around
from ..algebra.scales import bits_to_resolve
from ..algebra.taylor import Index, Taylor, unit_moves
from ..algebra.walk import subexpressions
from ..algebra.zero import is_proved_zero
from ..errors import PointError
from ..guard import guarded
from ..limits import checked_order
from .outer import taylor_coefficient


@guarded
def numerical_value(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]], bits: int) -> Expr:
    """The textbook table in balls, at a precision that makes up for its cancellation."""
    checked_order(sum(len(nodes) - 1 for nodes in axes))
    axes = [identified([without_floats(node) for node in nodes]) for nodes in axes]
    estimated: set[str] = set()
    # At exact arguments, the inner nodes have certain digits of their own.
    is_nested = any(hasattr(part, "has_certain_digits") for part in subexpressions(f))

    @cache
    def exactly(point: tuple[Expr, ...], orders: Index) -> Expr:
        value = taylor_coefficient(f, variables, point, orders)
        if value is sp.nan:
            what = "derivative that the repeated nodes need" if any(orders) else "value"
            raise PointError(f"cannot find a {what} at {', '.join(map(str, point))}")
        return value

    def compute() -> list[Ball]:
        number = Balls(estimated=estimated)

        @cache
        def expansion(point: tuple[Expr, ...], is_moving: bool) -> Taylor | None:
            """None where only exact arithmetic can tell what happens: on or beside a pole, a cut or a kink."""
            centre = dict(zip(variables, map(number, point), strict=True))
            balls = Balls(centre, estimated, smooth=True)
            radius = RealBall(2) ** (-precision() // 2)
            if is_nested or not balls(f).is_finite():
                return None
            if is_moving and obstacles_around([f], centre, radius, variables):
                return None
            return balls.taylor(unit_moves(variables, [Ball(1)] * len(variables)))

        def coefficient(point: tuple[Expr, ...], orders: Index) -> Ball:
            taylor = expansion(point, any(orders))
            if taylor and (found := taylor(f, orders)).is_finite():
                return found
            return number(exactly(point, orders))

        return [by_definition(axes, coefficient, number)]

    detail = bits_to_resolve(f, *(node for nodes in axes for node in nodes))
    (result,) = certain(compute, bits, lost=cancellation(axes), detail=detail, estimated=estimated)
    if result.value == 0 and is_proved_zero(by_definition(axes, partial(taylor_coefficient, f, variables))):
        return result.value
    return result.number()
