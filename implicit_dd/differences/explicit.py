"""Closed forms for the divided differences of an explicit function."""

from collections.abc import Sequence
from functools import partial
from itertools import product

from sympy import Expr, Symbol

from ..algebra.definition import by_definition
from ..algebra.forms import shortest
from ..algebra.intake import identified, without_floats
from ..algebra.walk import is_finite, substitute
from ..errors import PointError
from ..limits import MAX_SIZE, checked_order, too_large
from .grid import Grid, within
from .outer import taylor_coefficient


def closed_form(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]], max_size: int = MAX_SIZE) -> Expr:
    """The divided difference of f, with no division by a difference of nodes."""
    order = checked_order(sum(len(nodes) - 1 for nodes in axes))
    f = without_floats(f, decimal=True)
    axes = [identified([without_floats(node) for node in nodes]) for nodes in axes]
    for point in product(*map(dict.fromkeys, axes)):
        if not is_finite(substitute(f, dict(zip(variables, point, strict=True)))):
            raise PointError(f"the function has no value at {', '.join(map(str, point))}")
    refusal = too_large(f"the closed form of order {order}", max_size, "leave it a DividedDifference")
    keep = within(max_size, refusal)
    grid = Grid(dict(zip(variables, axes, strict=True)), keep)
    result = grid.table(f).entry(grid.first, grid.last)
    if not is_finite(result):
        # A part of f is not smooth at these nodes, as the root in √(1 - x²) at ±1. The whole may still be.
        result = keep(by_definition(axes, partial(taylor_coefficient, f, variables)))
    if not is_finite(result):
        raise PointError("the function lacks a derivative that the repeated nodes need")
    return shortest(result)
