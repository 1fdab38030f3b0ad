"""Equations (6) and (8), for one variable x or a grid in several."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from sympy import Expr, Symbol

from ..algebra.tidy import product, quotient, total
from .explicit import closed_form
from .grid import CLOSED, Style
from .outer import Unopened
from .tables import Point

Coordinates = tuple[Expr, ...]
"""The x's of a point, then its y."""
Axes = tuple[tuple[Expr, ...], ...]
Differences = Callable[[Axes], Expr]
"""The divided difference of g at some nodes for each x and for y."""


def unit_step(p: Point, q: Point) -> int | None:
    """The variable in which q is the next point after p; None if they are not consecutive."""
    steps = [b - a for a, b in zip(p, q, strict=True)]
    return steps.index(1) if sum(map(abs, steps)) == sum(steps) == 1 else None


def prefixes(face: Sequence[Point]) -> Iterator[list[int]]:
    """For each s in (8), the variables of the face's first s steps: unit steps, in the variables' order."""
    steps: list[int] = []
    yield []
    for p, q in pairwise(face):
        axis = unit_step(p, q)
        if axis is None or (steps and axis < steps[-1]):
            return
        steps = [*steps, axis]
        yield steps


def first_order(g: Differences, start: Coordinates, end: Coordinates, axis: int) -> Expr:
    """[ij]y = -[ij;j]g / [i;ij]g, equation (6), for a step in the variable `axis`."""
    return quotient(product(-1, g(_axes([start, end], [axis]))), pivot(g, start, end))


def pivot(g: Differences, start: Coordinates, end: Coordinates) -> Expr:
    """[i;ij]g."""
    return g(_axes([start, end], []))


def bracket(face: Sequence[Point], points: Sequence[Coordinates], g: Differences) -> Expr:
    """{i_0…i_k}g, equation (8)."""
    terms = []
    for steps in prefixes(face):
        if (leading := g(_axes(points, steps))) != 0:
            slopes = [
                first_order(g, points[k], points[k + 1], axis)
                for k in range(len(steps), len(face) - 1)
                if (axis := unit_step(face[k], face[k + 1])) is not None
            ]
            terms.append(product(leading, *slopes))
    return quotient(product(-1, total(terms)), pivot(g, points[0], points[-1]))


def closed_differences(g: Expr, variables: Sequence[Symbol], unopened: Unopened, style: Style = CLOSED) -> Differences:
    """The divided differences of g in closed form."""
    return lambda axes: _closed(g, tuple(variables), axes, unopened, style)


@lru_cache(maxsize=20_000)
def _closed(g: Expr, variables: tuple[Symbol, ...], axes: Axes, unopened: Unopened, style: Style) -> Expr:
    return closed_form(g, variables, axes, unopened, style=style)


def _axes(points: Sequence[Coordinates], steps: Sequence[int]) -> Axes:
    """The nodes of [i_0…i_s; i_s…i_k]g, where the first s steps go along the variables in `steps`."""
    xs = [[x] for x in points[0][:-1]]
    for point, axis in zip(points[1:], steps, strict=False):
        xs[axis].append(point[axis])
    return (*map(tuple, xs), tuple(point[-1] for point in points[len(steps) :]))
