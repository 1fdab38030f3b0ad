"""The real curve beside its truncated branches, in Matplotlib."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from ..algebra.balls import Ball, working_precision
from ..algebra.local import sample_number
from ..algebra.tape import Tape
from ..implicit.system import System
from .conjugates import Puiseux

Limits = tuple[float, float]
Height = Callable[[float], float]

_GRID_LINES = 170
_BISECTIONS = 8
_BITS = 64
_SAMPLES = 400
_FAR_WINDOW = (0.5, 8.0)
"""The x's that are shown for a point at infinity."""


def draw(
    system: System, point: Sequence[Expr], named: dict[str, Puiseux], xlim: Limits | None, ylim: Limits | None, ax: Any
) -> Any:
    """Each branch is drawn on the sides of the point where it is real."""
    from matplotlib import pyplot

    xlim = xlim or _window(point[0])
    lines = {name: line for name, branch in named.items() if len((line := _line(branch, xlim))[0])}
    ylim = ylim or _range_of([ys for _, ys in lines.values()], point)
    ax = ax or pyplot.subplots()[1]
    ax.plot(*_curve(system, xlim, ylim), linestyle="", marker="o", markersize=4, color="0.82", label="the curve")
    for name, (xs, ys) in lines.items():
        ax.plot(xs, ys, linewidth=1.2, label=f"${name}$")
    if len(point) == 2 and all(u.is_real for u in point):
        ax.plot(*map(float, point), marker="o", markersize=3, color="black")
    ax.set(xlim=xlim, ylim=ylim, xlabel=system.variables[0].name, ylabel=system.unknowns[0].name)
    ax.legend()
    return ax


def _window(centre: Expr) -> Limits:
    near, far = _FAR_WINDOW
    if centre.is_infinite:
        return (near, far) if centre > 0 else (-far, -near)
    return float(centre) - 1, float(centre) + 1


def _range_of(heights: Sequence[NDArray[np.float64]], point: Sequence[Expr]) -> Limits:
    """Room for the middle part of each line, since a series runs off at its ends and at a pole."""
    marks = [float(y) for y in point[1:] if y.is_real]
    marks += [mark for ys in heights for mark in np.nanquantile(ys, [0.2, 0.8])]
    low, high = min(marks, default=0.0), max(marks, default=0.0)
    margin = max(0.5, (high - low) / 3)
    return low - margin, high + margin


def _line(branch: Puiseux, xlim: Limits) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The x's crowd towards the centre, where the tangent may be vertical."""
    centre = 0.0 if branch.centre.is_infinite else float(branch.centre)
    ends = np.cbrt(np.array(xlim) - centre)
    offsets = np.sort(np.append(np.linspace(ends[0], ends[1], _SAMPLES) ** 3, 0.0))
    offsets = offsets[[branch.is_real_on(1 if branch.sign * u >= 0 else -1) for u in offsets]]
    direction, ys = -1 if branch.centre.is_infinite else 1, np.zeros(len(offsets), dtype=complex)
    with np.errstate(all="ignore"):
        for r, c in branch.terms.items():
            ys += sample_number(c) * (branch.sign * offsets + 0j) ** float(direction * r)
    return centre + offsets, np.where(np.isfinite(ys), ys.real, np.nan)


def _curve(system: System, xlim: Limits, ylim: Limits) -> tuple[list[float], list[float]]:
    """Its crossings with the lines of a grid."""
    tape = Tape(system.equations, system.coordinates, set())

    def g(x: float, y: float) -> float:
        (value,) = tape.balls([Ball(x), Ball(y)]) or [Ball("nan")]
        return float(value.real) if value.imag.contains(0) else np.nan

    xs, ys = np.linspace(*xlim, _GRID_LINES), np.linspace(*ylim, _GRID_LINES)
    with working_precision(_BITS):
        grid = np.array([[g(x, y) for y in ys] for x in xs])
        points = [(x, y) for x, row in zip(xs, grid, strict=True) for y in _zeros(partial(g, x), ys, row)]
        points += [(x, y) for y, row in zip(ys, grid.T, strict=True) for x in _zeros(partial(g, y=y), xs, row)]
    return [x for x, _ in points], [y for _, y in points]


def _zeros(f: Height, places: NDArray[np.float64], values: NDArray[np.float64]) -> Iterator[float]:
    """The changes of sign, apart from those at a pole or a jump, where f does not get small."""
    for k in np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) <= 0):
        low, high = places[k : k + 2]
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if np.sign(f(middle)) * np.sign(values[k]) > 0 else (low, middle)
        if abs(f(high) - f(low)) < abs(values[k + 1] - values[k]) / 2:
            yield (low + high) / 2
