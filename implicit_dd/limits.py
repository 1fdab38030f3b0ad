"""The limits that turn an explosion into a refusal."""

from collections.abc import Callable, Sequence
from math import log
from numbers import Integral

from .errors import ImplicitDDError, LimitError

MAX_SIZE = 1_000_000
"""Nodes in the tree of one result."""
MAX_EXPANSION_ORDER = 10
"""The order of a sum over partitions, which has about 5.83^n terms."""
MAX_ORDER = 1_000
"""The order of a divided difference or a derivative."""
MAX_SERIES_ORDER = 20_000
MAX_BRANCH_ORDER = 2_000
MAX_ANALYTIC_DEGREE = 250
"""How far an equation that is no polynomial is expanded at a singular point."""
MAX_ROOT_DEGREE = 24
"""Of an irreducible polynomial whose roots are listed. SymPy takes minutes to number those of degree 50."""
MAX_DEPTH = 200
"""Levels of nesting in a formula."""
MAX_TEXT = 2_000_000
"""Characters in a formula or a file."""
MAX_NUMBER_DIGITS = 100_000
"""Digits of an exact number that a formula asks for, as in 9^9^9."""
MAX_DIGITS = 100_000
"""Digits of a numerical result."""
MAX_BITS = 2_000_000
"""Working precision."""
PRODUCTS_PER_NODE, BITS_PER_NODE = 300, 1_000
"""What a series may take for each node of `max_size`: products of terms on the way, and bits in its fractions."""

_FIRST_TRIAL_ORDER, _LEAST_TELLING_SIZE = 6, 1_000


def checked_order(order: object, most: int = MAX_ORDER, what: str = "the order") -> int:
    """`order` as an int between 0 and `most`."""
    if isinstance(order, bool) or not isinstance(order, Integral):
        raise ImplicitDDError(f"{what} must be a whole number, not {order!r}")
    if int(order) < 0:
        raise ImplicitDDError(f"{what} must not be negative, but is {order}")
    if int(order) > most:
        raise LimitError(f"{what} is {order}, and the limit is {most:,}")
    return int(order)


def too_large(what: str, max_size: int, way_out: str = "") -> LimitError:
    """The refusal of a result with more than `max_size` nodes."""
    return LimitError(
        f"{what} would pass the size limit of {max_size:,} nodes; "
        f"{way_out}{', or ' if way_out else ''}raise max_size (--max-size)"
    )


def too_laborious(what: str, amount: str) -> LimitError:
    """The refusal of work that `max_size` bounds without being its measure."""
    return LimitError(f"{what} would pass the limit of {amount}; raise max_size (--max-size) to allow more")


def too_deep() -> LimitError:
    return LimitError(f"the formula is nested too deeply (the limit is {MAX_DEPTH} levels)")


def is_hopeless(size_at: Callable[[int], int], order: int, max_size: int) -> bool:
    """Whether trials at low orders show that a result of this order would be several times too large."""
    low, low_size = _FIRST_TRIAL_ORDER, 0
    while 2 * low <= order and order >= 4 * _FIRST_TRIAL_ORDER:
        size = size_at(low)
        if low_size and size > _LEAST_TELLING_SIZE and size * (size / low_size) ** log(order / low, 2) > 4 * max_size:
            return True
        if size > max_size / 20:  # a further trial would cost as much as finding out
            break
        low, low_size = 2 * low, size
    return False


def forecast(sizes: Sequence[int], n: int) -> float:
    """A low guess of the size at order n, from the power of the order that the sizes so far have grown by."""
    k = len(sizes)
    if k < 8 or sizes[-1] < 10_000 or not sizes[k // 2 - 1]:
        return sizes[-1]
    return float(sizes[-1] * (sizes[-1] / sizes[k // 2 - 1]) ** (0.95 * log(n / k, k / (k // 2))))
