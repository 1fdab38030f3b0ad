"""The functions that NumPy lacks, from Taylor series on a grid of cells. Each series is made when first needed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import comb

from sympy import Expr, Symbol

from ..algebra.balls import Ball, Balls, RealBall, around_zero, working_precision
from ..algebra.seams import Flaw
from ..algebra.tape import Tape
from .bounded import UNKNOWN, Array, Bounded, np
from .clusters import by_series
from .elementary import Coefficients
from .routines import MOST_RATIO, ROUNDING

_TERMS = 44
_BITS, _BITS_PER_TERM = 96, 6
_HALVINGS = 60
_REACH = 1.5
"""How far the series of a cell is to serve, in widths of the cell."""
_MOST_GROWTH, _LEAST_DECAY = 40, 1e-17
"""Of the terms at that distance, beside the first ones."""

Cell = tuple[float, float, int]
"""Its centre, its width, and the order of the divided differences."""


@dataclass(frozen=True, eq=False)
class Special:
    """`f` as a function of a real `slot`, at one value for each of its other symbols."""

    f: Expr
    slot: Symbol
    parameters: Mapping[Symbol, float]
    _cells: dict[Cell, Array | None] = field(default_factory=dict)

    def picked(self, places: Array) -> "Special":
        return self

    def at(self, u: Bounded) -> Bounded:
        if u.is_complex:
            return UNKNOWN
        value, error = np.broadcast_arrays(u.value, u.error)
        found = by_series(self, value.reshape(1, -1), error.ravel())
        return Bounded(found.value.reshape(value.shape), found.error.reshape(value.shape))

    def discs(self, middle: Array, reach: Array, order: int) -> tuple[Array, Array]:
        """The widest cell whose series is good, if that reaches all nodes."""
        centres, radii = np.zeros_like(middle), np.zeros_like(reach)
        width = np.ldexp(1.0, np.maximum(-1, np.frexp(np.abs(middle))[1] - 3))
        waiting = np.flatnonzero(np.isfinite(middle) & np.isrealobj(middle))
        for _ in range(_HALVINGS):
            waiting = waiting[reach[waiting] <= width[waiting]]
            if not waiting.size:
                break
            own = np.round(middle[waiting] / width[waiting]) * width[waiting]
            cells, which = np.unique(own + 1j * width[waiting], return_inverse=True)
            is_good = np.array([self._series((cell.real, cell.imag, order)) is not None for cell in cells])[which]
            found = waiting[is_good]
            centres[found], radii[found] = own[is_good], width[found] * _REACH / MOST_RATIO
            waiting, width = waiting[~is_good], width / 2
        return centres, radii

    def coefficients(self, centre: Array, radius: Array, scale: Array, order: int, terms: int) -> Coefficients:
        width = np.exp2(np.round(np.log2(radius * MOST_RATIO / _REACH)))
        cells, which = np.unique(centre + 1j * width, return_inverse=True)
        count = order + min(terms, _TERMS)
        table = np.array([self._cells[cell.real, cell.imag, order] for cell in cells])[which, :, :count]
        powers = (scale / width) ** np.arange(count)[:, None]
        return table[:, 0].T * powers, table[:, 1].T * powers

    def _series(self, cell: Cell) -> Array | None:
        if cell not in self._cells:
            with working_precision(_BITS + _BITS_PER_TERM * (cell[2] + _TERMS)), np.errstate(all="ignore"):
                self._cells[cell] = self._new_series(*cell)
        return self._cells[cell]

    def _new_series(self, centre: float, width: float, order: int) -> Array | None:
        """The coefficients of f(centre + width·t) and their sizes, if f is real and its series soon small."""
        fixed = {symbol: Ball(value) for symbol, value in self.parameters.items()}
        whole = Ball(centre) + around_zero(RealBall(_REACH * width), real=True)
        obstacles = Balls({**fixed, self.slot: whole}, smooth=True).obstacles_in(self.f)
        if any(obstacle.flaw is not Flaw.POLE for obstacle in obstacles):
            return None
        estimated: set[str] = set()
        inputs = [[Ball(centre), Ball(width)], *([value] for value in fixed.values())]
        found = Tape([self.f], [self.slot, *fixed], estimated).series(inputs, order + _TERMS)
        if not found or estimated or not all(c.imag.contains(0) for c in found[0]):
            return None
        values = np.array([float(c.real.mid()) for c in found[0]])
        sizes = np.abs(values) + np.array([float(c.rad()) for c in found[0]]) / ROUNDING
        terms = sizes[order:] * [comb(order + k, k) * _REACH**k for k in range(_TERMS)]
        first = terms[:2].sum()
        is_good = terms.max() <= _MOST_GROWTH * first and terms[-2:].sum() <= _LEAST_DECAY * first
        is_lost = first < 1e-290 and any(not c.is_zero() for c in found[0][order:])
        return np.array([values, sizes + 1e-290 * is_lost]) if is_good or is_lost else None
