"""The functions that NumPy has, with their values and their Taylor series on arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import FunctionType
from typing import Any, Protocol

from ..algebra.functions import names_in
from . import routines as r
from .bounded import UNKNOWN, Array, Bounded, np
from .kinds import KINDS

_UFUNCS = {KINDS[function]: getattr(np, name) for function, name in names_in("numpy").items()}
_WITH_P = {r.POWER: np.power, r.STEP: np.heaviside}
IN_NUMPY = frozenset([*_UFUNCS, *_WITH_P])
_ENTIRE = (r.EXP, r.SIN, r.COS, r.SINH, r.COSH)
_UNROUNDED = (r.ABS, r.STEP, r.FLOOR)
_LIBRARY_ERROR = 3
"""Of one call, in roundings."""


def _on_arrays(routine: Callable[..., Any]) -> Callable[..., Any]:
    """The same code, with NumPy's functions in place of those of `math`."""
    names = {name: getattr(np, name) for name in "cos cosh exp floor hypot sin sinh sqrt".split()}
    names |= {"asin": np.arcsin, "min": np.minimum, "max": np.maximum}
    return FunctionType(routine.__code__, {**vars(r), **names})


_radius, _series = _on_arrays(r.dd_radius), _on_arrays(r.dd_series)

Coefficients = tuple[Sequence[Array], Sequence[Array]]
"""Those of f(c + st), and for each the size that its error is relative to."""


class Function(Protocol):
    """A function of one variable, as its divided differences need it."""

    def at(self, u: Bounded) -> Bounded: ...

    def picked(self, places: Array) -> "Function":
        """The function for some of the elements."""

    def discs(self, middle: Array, reach: Array, order: int) -> tuple[Array, Array]:
        """The centres and the radii of series that serve around the `middle`. A radius is 0 where there is none."""

    def coefficients(self, centre: Array, radius: Array, scale: Array, order: int, terms: int) -> Coefficients:
        """Up to so many terms past the `order`."""


@dataclass(frozen=True)
class Elementary:
    kind: int
    p: Array = 0.0

    def picked(self, places: Array) -> "Elementary":
        return Elementary(self.kind, self.p[places]) if np.ndim(self.p) else self

    def _value(self, u: Array) -> Array:
        return _WITH_P[self.kind](u, self.p) if self.kind in _WITH_P else _UFUNCS[self.kind](u)

    def at(self, u: Bounded) -> Bounded:
        if u.is_complex or np.iscomplexobj(self.p):
            return self._in_the_plane(u)
        value = Bounded(self._value(u.value))
        error = np.zeros_like(value.size) if self.kind in _UNROUNDED else _LIBRARY_ERROR * value.size
        if self.kind == r.ABS:
            error = error + u.error
        elif not u.is_exact:
            radius = _radius(self.kind, self.p, u.value)
            scale = np.minimum(1.0, radius)
            _, sizes = self._filled(value.value, u.value, scale, 3)
            shift = u.error / scale
            spread = np.where(
                u.error * r.ROUNDING < 1e-3 * scale,
                shift * (1.01 * sizes[1] + 2 * r.ROUNDING * shift * sizes[2]),
                np.inf,
            )
            error = error + np.where(u.error == 0, 0.0, spread)
        return Bounded(value.value, error)

    def _in_the_plane(self, u: Bounded) -> Bounded:
        """The error is what the values around u show, which is large beside a cut."""
        if self.kind in (r.STEP, r.FLOOR):
            return UNKNOWN
        z = u.value + 0j
        value, step = self._value(z), 2 * r.ROUNDING * (u.error + 2 * u.size)
        changes = [np.abs(self._value(z + turn * step) - value) for turn in (1, -1, 1j, -1j)]
        error = np.max(changes, axis=0) / r.ROUNDING + 2 * _LIBRARY_ERROR * np.abs(value)
        return Bounded(value, error * (1 + np.abs(self.p * np.log(z))) if self.kind == r.POWER else error)

    def discs(self, middle: Array, reach: Array, order: int) -> tuple[Array, Array]:
        if (np.iscomplexobj(middle) or np.iscomplexobj(self.p)) and self.kind not in _ENTIRE:
            return middle, self._radius_in_the_plane(middle)
        return middle, _radius(self.kind, self.p, middle) + 0 * reach

    def _radius_in_the_plane(self, z: Array) -> Array:
        """Only log and the powers have their series here, up to their cut."""
        if self.kind not in (r.LOG, r.POWER):
            return np.zeros(np.shape(z))
        return np.minimum(_radius(self.kind, self.p, z), np.where(z.real > 0, np.abs(z), np.abs(z.imag)))

    def coefficients(self, centre: Array, radius: Array, scale: Array, order: int, terms: int) -> Coefficients:
        return self._filled(self._value(centre), centre, scale, order + terms)

    def _filled(self, value: Array, centre: Array, scale: Array, count: int) -> Coefficients:
        a, b = [value] * count, [0.0] * count
        _series(self.kind, self.p, centre, scale, count, a, b)
        return a, b
