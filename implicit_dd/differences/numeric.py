"""Certain digits for the divided difference of an explicit function."""

from collections.abc import Sequence
from functools import cache, partial

from sympy import Expr, Symbol

from ..algebra.balls import Ball, Balls, input_bits
from ..algebra.definition import by_definition
from ..algebra.digits import cancellation, certain
from ..algebra.intake import identified, without_floats
from ..algebra.taylor import Index, Taylor, unit_moves
from ..algebra.zero import is_proved_zero
from ..limits import checked_order, roomy
from .nodes import Node
from .outer import taylor_coefficient


@roomy
def numerical_value(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]], bits: int) -> Expr:
    """The textbook table in balls, at a precision that makes up for its cancellation."""
    checked_order(sum(len(nodes) - 1 for nodes in axes))
    axes = [identified([without_floats(node) for node in nodes]) for nodes in axes]
    estimated: set[str] = set()
    is_nested = f.has(Node)

    def compute() -> list[Ball]:
        number = Balls(estimated=estimated)

        @cache
        def expansion(point: tuple[Expr, ...], smooth: bool) -> tuple[Balls, Taylor]:
            balls = Balls(dict(zip(variables, map(number, point), strict=True)), estimated, smooth)
            return balls, balls.taylor(unit_moves(variables, [Ball(1)] * len(variables)))

        def coefficient(point: tuple[Expr, ...], orders: Index) -> Ball:
            if is_nested:  # at exact arguments, the inner nodes have certain digits of their own
                return number(taylor_coefficient(f, variables, point, orders))
            balls, taylor = expansion(point, any(orders))
            return taylor(f, orders) if balls(f).is_finite() else balls(f)

        return [by_definition(axes, coefficient, number)]

    detail = input_bits(f, *(node for nodes in axes for node in nodes))
    (result,) = certain(compute, bits, lost=cancellation(axes), detail=detail, estimated=estimated)
    if result.value == 0 and is_proved_zero(by_definition(axes, partial(taylor_coefficient, f, variables))):
        return result.value
    return result.number()
