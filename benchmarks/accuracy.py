"""A picture of the error in doubles against the spacing of the nodes: python benchmarks/accuracy.py [PICTURE]

Both methods get the same doubles: the nodes, and the correctly rounded values at them. The reference is the
textbook table in mpmath, at 30 digits for each node; equal nodes are moved 1e-25 apart for it.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath as mp
import numpy as np
from matplotlib.figure import Figure

import implicit_dd as idd

SPACINGS = [10.0**-k for k in range(17)] + [0.0]
"""The width of the whole set of nodes."""
PLOTTED = {3: "tab:blue", 10: "tab:orange", 20: "tab:green"}


@dataclass
class Curve:
    title: str
    equation: str
    centre: float
    y: Callable[[Any], Any]
    widest: float = 1.0


def root_of(g: Callable[[Any, Any], Any], guess: float) -> Callable[[Any], Any]:
    return lambda x: mp.findroot(lambda y: g(x, y), (guess, guess + 0.01))


CURVES = [
    Curve("circle near 0.3", "x^2 + y^2 = 1", 0.3, lambda x: mp.sqrt(1 - x * x)),
    Curve("circle near 0.999", "x^2 + y^2 = 1", 0.999, lambda x: mp.sqrt(1 - x * x), 1e-3),
    Curve("Kepler, e = 1/2, near 1", "y - sin(y)/2 = x", 1.0, root_of(lambda x, y: y - mp.sin(y) / 2 - x, 1.5)),
    Curve("y⁵ + y = x near 1", "y^5 + y = x", 1.0, root_of(lambda x, y: y**5 + y - x, 0.8)),
    Curve("log y = x near 1", "log(y) = x", 1.0, mp.exp),
    Curve("y·eʸ = x near 1", "y exp(y) = x", 1.0, mp.lambertw),
]


def textbook(xs: Sequence[Any], ys: Sequence[Any]) -> Any:
    column = list(ys)
    for k in range(1, len(xs)):
        column = [(column[i + 1] - column[i]) / (xs[i + k] - xs[i]) for i in range(len(column) - 1)]
    return column[0]


def errors(curve: Curve, n: int) -> list[tuple[float, float, float]]:
    """For each width: the relative errors of `lambdify` and of the table."""
    formula, rows = idd.ImplicitFunction(curve.equation).lambdify(n), []
    for width in (width for width in SPACINGS if width <= curve.widest):
        xs = curve.centre + width * np.linspace(-0.45, 0.55, n + 1)
        apart = [mp.mpf(x) + k * mp.mpf(10) ** -25 for k, x in enumerate(xs)]
        values = [curve.y(x) for x in apart]
        exact, ys = textbook(apart, values), np.array(values, dtype=float)
        with np.errstate(all="ignore"):
            rows.append((width, *(float(abs(value / exact - 1)) for value in (formula(xs, ys), textbook(xs, ys)))))
    return rows


def main(picture: str) -> None:
    figure = Figure(figsize=(11, 6.4), layout="constrained")
    for curve, axes in zip(CURVES, figure.subplots(2, 3, sharey=True).flat, strict=True):
        for n, colour in PLOTTED.items():
            widths, ours, theirs = np.array(mp.workdps(30 * (n + 1))(errors)(curve, n)).T
            axes.plot(widths, np.maximum(ours, 1e-17), color=colour, label=f"lambdify, order {n}")
            axes.plot(widths, np.maximum(theirs, 1e-17), "--", color=colour, label=f"table, order {n}")
        axes.set_xscale("symlog", linthresh=1e-16)
        axes.set(title=curve.title, yscale="log", ylim=(3e-18, 1e4), xlim=(1, 0), xticks=[1, 1e-4, 1e-8, 1e-12, 0])
    figure.supxlabel("width of the set of nodes")
    figure.supylabel("relative error in doubles")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=6, fontsize="small")
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else "accuracy.png")
