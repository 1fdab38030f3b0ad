"""Arithmetic on arrays of doubles, with a running bound for the error."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..errors import ImplicitDDError
from .routines import ROUNDING

try:
    import numpy as np
except ImportError:
    raise ImplicitDDError("lambdify needs NumPy; install it with: pip install numpy") from None

Array = Any
EXACT = 0.0
_COMPLEX_ROUNDINGS = 4


@dataclass(frozen=True)
class Bounded:
    """The true value is within `error` roundings, of 2^-53 each, of `value`. If either is not finite, it is unknown."""

    value: Array
    error: Array = EXACT

    @cached_property
    def size(self) -> Array:
        return np.abs(self.value)

    @cached_property
    def ends(self) -> tuple[float, float]:
        """Bounds for all the values, if they are real."""
        return (np.nan, np.nan) if self.is_complex else (self.value.min(), self.value.max())

    def with_error(self, error: Array) -> "Bounded":
        """It keeps what is known of the values."""
        result = Bounded(self.value, error)
        result.__dict__.update({name: known for name, known in vars(self).items() if name in ("size", "ends")})
        return result

    @property
    def largest(self) -> float:
        return max(-self.ends[0], self.ends[1])

    @property
    def worst(self) -> float:
        return self.error.max() if isinstance(self.error, np.ndarray) else self.error

    @property
    def is_exact(self) -> bool:
        return self.error is EXACT

    @property
    def is_complex(self) -> bool:
        return bool(self.value.dtype.kind == "c")

    def is_within(self, roundings: float) -> Array:
        """Whether the relative error is at most so many."""
        return (self.error / roundings <= self.size) & (self.size < np.inf)

    def __neg__(self) -> "Bounded":
        result = Bounded(-self.value, self.error)
        if "ends" in vars(self):
            result.__dict__["ends"] = -self.ends[1], -self.ends[0]
        return result

    def or_better(self, other: "Bounded") -> "Bounded":
        """For each element, the one with the smaller error."""
        is_better = (other.error < np.inf) & (other.size < np.inf) & ~(self.error + 0 * self.size <= other.error)
        return Bounded(np.where(is_better, other.value, self.value), np.where(is_better, other.error, self.error))


UNKNOWN = Bounded(np.float64(np.nan), np.float64(np.inf))


@dataclass(frozen=True)
class Arithmetic:
    """`floor` is the error that a product may gain by underflow, and is 0 where it is known that none does."""

    floor: float

    def size(self, a: Bounded) -> Array:
        return a.size

    def add(self, a: Bounded, b: Bounded, *, subtracts: bool = False) -> Bounded:
        return self._rounded(a.value - b.value if subtracts else a.value + b.value, a.error, b.error)

    def multiply(self, a: Bounded, b: Bounded) -> Bounded:
        if b.is_exact:
            a, b = b, a
        inherited = [] if b.is_exact else [a.size * b.error]
        inherited += [] if a.is_exact else [(b.size + ROUNDING * b.error) * a.error]
        return self._rounded(a.value * b.value, *inherited, may_underflow=True)

    def divide(self, a: Bounded, b: Bounded) -> Bounded:
        quotient = Bounded(a.value / b.value)
        if b.is_exact:
            inherited = EXACT if a.is_exact else a.error / b.size
        else:
            inherited = (quotient.size * b.error + a.error) / np.abs(b.size - ROUNDING * b.error)
            if np.any(is_doubtful := b.size <= 2 * ROUNDING * b.error):
                inherited = np.where(is_doubtful, np.inf, inherited)
        return self._rounded(quotient, inherited, may_underflow=True)

    def power(self, a: Bounded, exponent: int) -> Bounded:
        if exponent < 0:
            return self.divide(Bounded(np.float64(1)), self.power(a, -exponent))
        if exponent == 1:
            return a
        half = self.power(a, exponent // 2)
        square = self.multiply(half, half)
        return self.multiply(square, a) if exponent % 2 else square

    def _rounded(self, value: Array, *inherited: Array, may_underflow: bool = False) -> Bounded:
        unrounded = value if isinstance(value, Bounded) else Bounded(value)
        error = unrounded.size * _COMPLEX_ROUNDINGS if may_underflow and unrounded.is_complex else unrounded.size
        for part in inherited:
            error = error if part is EXACT else error + part
        return unrounded.with_error(error + self.floor if may_underflow and self.floor else error)


class CoarseArithmetic(Arithmetic):
    """One bound serves all elements. That costs little beside the values, and is enough if they are alike and real."""

    def size(self, a: Bounded) -> Array:
        return a.largest

    def add(self, a: Bounded, b: Bounded, *, subtracts: bool = False) -> Bounded:
        (low, high), (least, most) = a.ends, b.ends
        if subtracts:
            return _between(a.value - b.value, (low - most, high - least), a.worst + b.worst)
        return _between(a.value + b.value, (low + least, high + most), a.worst + b.worst)

    def multiply(self, a: Bounded, b: Bounded) -> Bounded:
        inherited = a.largest * b.worst + (b.largest + ROUNDING * b.worst) * a.worst
        return _between(a.value * b.value, [u * v for u in a.ends for v in b.ends], inherited + self.floor)

    def divide(self, a: Bounded, b: Bounded) -> Bounded:
        quotient, least = Bounded(a.value / b.value), max(b.ends[0], -b.ends[1]) - ROUNDING * b.worst
        inherited = (quotient.largest * b.worst + a.worst) / least if least > ROUNDING * b.worst else np.inf
        return _between(quotient.value, quotient.ends, inherited + self.floor)


def _between(value: Array, ends: Sequence[float], inherited: float) -> Bounded:
    """A rounded result, of which it is known without looking that it lies between the least and the most of `ends`."""
    low, high = min(ends), max(ends)
    result = Bounded(value, inherited + max(-low, high) + 0 * sum(ends))  # a nan among the ends must not be lost
    result.__dict__["ends"] = low, high
    return result
