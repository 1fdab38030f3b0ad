"""Closed forms for the divided differences of an explicit function."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import product

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.definition import by_definition
from ..algebra.forms import shortest
from ..algebra.intake import identified, without_floats
from ..algebra.local import obstacles_at, value_at
from ..algebra.walk import is_finite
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
        if not is_finite(value_at(f, dict(zip(variables, point, strict=True)))):
            raise PointError(f"the function has no value at {', '.join(map(str, point))}")
    refusal = too_large(f"the closed form of order {order}", max_size, "leave it a DividedDifference")
    keep = within(max_size, refusal)
    obstacles = _obstacles_at_repeats(f, variables, axes)
    grid = Grid(dict(zip(variables, axes, strict=True)), keep)
    result = sp.nan if obstacles else grid.table(f).entry(grid.first, grid.last)
    if not is_finite(result):
        # A part of f is not smooth at these nodes, as the root in √(1 - x²) at ±1. The whole may still be.
        result = keep(by_definition(axes, cache(partial(taylor_coefficient, f, variables))))
    if not is_finite(result):
        cause = obstacles[0] if obstacles else "its formula has no value there"
        raise PointError(f"cannot find a derivative that the repeated nodes need: {cause}")
    return shortest(result)


def _obstacles_at_repeats(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> list[str]:
    """What is not smooth where a derivative is needed, in words."""
    found = []
    for point in product(*map(dict.fromkeys, axes)):
        at = dict(zip(variables, point, strict=True))
        if repeated := [x for x, nodes in zip(variables, axes, strict=True) if nodes.count(at[x]) > 1]:
            found += [f"{obstacle} at {', '.join(map(str, point))}" for obstacle in obstacles_at([f], at, repeated)]
    return found
