"""Certain digits for the divided difference of an explicit function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.balls import Ball, Balls, RealBall, precision
from ..algebra.definition import Coefficient, by_definition, table
from ..algebra.digits import Enclosure, cancellation, certain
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

Entries = Callable[[Coefficient, Balls], list[Ball]]
"""Computes results from the Taylor coefficients of a function, and the values of the nodes."""


class Certifier:
    """Runs the textbook table in balls, at a precision that makes up for its cancellation."""

    def _certain(self, axes: Sequence[Sequence[Expr]], of: Expr, bits: int, entries: Entries) -> list[Enclosure]:
        raise NotImplementedError

    def divided_difference(self, axes: Sequence[Sequence[Expr]], of: Expr, bits: int) -> Enclosure:
        """That of the function `of` on the grid of these nodes."""
        axes = [identified(nodes) for nodes in axes]
        return self._certain(axes, of, bits, lambda c, number: [by_definition(axes, c, number)])[0]

    def table(self, nodes: Sequence[Expr], of: Expr, bits: int, first_only: bool = False) -> list[list[Enclosure]]:
        """Row k holds [x_i…x_(i+k)]f for each i, or for i = 0 alone."""
        nodes = identified(nodes)
        widths = [1 if first_only else len(nodes) - k for k in range(len(nodes))]

        def entries(coefficient: Coefficient, number: Balls) -> list[Ball]:
            rows = table(nodes, lambda node, order: coefficient((node,), (order,)), number)
            return [entry for row, width in zip(rows, widths, strict=True) for entry in row[:width]]

        found = iter(self._certain([nodes], of, bits, entries))
        return [[next(found) for _ in range(width)] for width in widths]


@dataclass(frozen=True)
class PrincipalValues(Certifier):
    """For explicit functions of these variables, which need no path from one node to the next."""

    variables: Sequence[Symbol]

    def _certain(self, axes: Sequence[Sequence[Expr]], of: Expr, bits: int, entries: Entries) -> list[Enclosure]:
        return _enclosures(of, self.variables, axes, bits, entries)

    def divided_difference(self, axes: Sequence[Sequence[Expr]], of: Expr, bits: int) -> Enclosure:
        result = super().divided_difference(axes, of, bits)
        exact = partial(taylor_coefficient, of, self.variables)
        if result.value == 0 and is_proved_zero(by_definition([identified(nodes) for nodes in axes], exact)):
            return Enclosure(result.value, result.value, sp.Float(0))
        return result


@guarded
def numerical_value(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]], bits: int) -> Expr:
    exact = [[without_floats(node) for node in nodes] for nodes in axes]
    return PrincipalValues(variables).divided_difference(exact, f, bits).number()


def _enclosures(
    f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]], bits: int, entries: Entries
) -> list[Enclosure]:
    checked_order(sum(len(nodes) - 1 for nodes in axes))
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

        return entries(coefficient, number)

    detail = bits_to_resolve(f, *(node for nodes in axes for node in nodes))
    return certain(compute, bits, lost=cancellation(axes), detail=detail, estimated=estimated)
