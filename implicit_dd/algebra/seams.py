"""The places at which a function is finite but not smooth, and whether balls for its arguments reach one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum

from flint import acb


class Flaw(Enum):
    """The ways in which a function can fail to be smooth. The values are for messages."""

    POLE = "a pole"
    BRANCH_POINT = "a branch point"
    CUT = "a branch cut"
    KINK = "a kink"
    JUMP = "a jump"
    SEAM = "a change of piece"
    OFF_THE_LINE = "no complex derivative"


def last_argument(*z: acb) -> acb:
    return z[-1]


def never(*_: acb) -> bool:
    return False


@dataclass(frozen=True)
class Cut:
    """A branch cut: where `gauge`, a function of the arguments, lies in the real interval from `low` to `high`.

    `unless` tells the arguments for which there is no cut, such as a whole order of a Bessel function.
    """

    low: float
    high: float
    gauge: Callable[..., acb] = last_argument
    unless: Callable[..., bool] = never

    def flaw(self, *z: acb) -> Flaw | None:
        if self.unless(*z):
            return None
        w = self.gauge(*z)
        if not w.is_finite():
            return Flaw.BRANCH_POINT
        if not w.imag.contains(0) or w.real < self.low or w.real > self.high:
            return None
        if not self.low < w.real < self.high:
            return Flaw.BRANCH_POINT
        return None if w.imag.is_zero() else Flaw.CUT  # a real ball moves along the cut, and meets no jump


@dataclass(frozen=True)
class Break:
    """A kink or a jump of a function of real arguments: where one of its `gauges` is zero, or any whole number."""

    kind: Flaw
    gauges: Callable[..., Iterable[acb]] = lambda z, *_: [z]
    at_whole_numbers: bool = False

    def flaw(self, *z: acb) -> Flaw | None:
        gauges = self.gauges(*z)
        is_met = any(w.contains_integer() if self.at_whole_numbers else w.contains(0) for w in gauges)
        return self.kind if is_met else None


Seam = Cut | Break

INFINITY = float("inf")
NEGATIVE_AXIS = Cut(-INFINITY, 0)


def outside_unit_interval(gauge: Callable[..., acb] = last_argument) -> tuple[Cut, Cut]:
    return Cut(-INFINITY, -1, gauge), Cut(1, INFINITY, gauge)
