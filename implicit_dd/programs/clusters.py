"""Divided differences of one function on arrays of nodes: Taylor series on clusters, and the table between them.

This is the method of `routines.dd_node`. The first axis of `nodes` counts the nodes, and the second the elements.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import comb

from .bounded import Array, Bounded, np
from .elementary import Elementary, Function
from .routines import DECAY, GOOD_ERROR, GROWTH, MOST_RATIO, MOST_TERMS, ROUNDING, UNDERFLOW

_GOOD_ENOUGH = 10 * GOOD_ERROR
"""For the one series that all elements share, which is far faster than any other way."""
_IN_CACHE = 8_192
_STEPS_PER_RANGE = 64
_ECONOMY, _MOST_ECONOMISED = 1, 80
"""The error that a shorter polynomial may add, beside that of the roundings; and the most terms for it."""
_GROUPS = (1e-3, 0.1, 0.35, MOST_RATIO)
"""Elements whose ratios lie between the same two of these get the same number of terms."""


def divided_difference(f: Function, nodes: Array, error: Array, floor: float) -> Bounded:
    """`error` is that of the worst node of each element, and `floor` that of an underflow."""
    shared = _by_one_series(f, nodes, error) if isinstance(f, Elementary) and not floor else None
    if shared is None:
        result = by_series(f, nodes, error)
    else:
        result = shared
        _improve(result, _GOOD_ENOUGH, lambda own: by_series(f.picked(own), nodes[:, own], error[own]))
    _improve(result, _GOOD_ENOUGH, lambda own: _by_table(f.picked(own), nodes[:, own], error[own], floor))
    return Bounded(result.value, result.error + floor if floor else result.error)


def _improve(result: Bounded, good: float, other: Callable[..., Bounded]) -> None:
    """Put in what another method gives for the poor elements, where that is better."""
    poor = np.flatnonzero(~Bounded(result.value, result.error).is_within(good))
    if poor.size:
        better = Bounded(result.value[poor], result.error[poor]).or_better(other(poor))
        result.value[poor], result.error[poor] = better.value, better.error


def _horner(coefficients: Sequence[Array], offsets: Array) -> Array:
    """Σ c_k h_k(offsets), by dividing the polynomial by one linear factor after the other."""
    rows = list(np.full(offsets.shape, coefficients[-1], np.result_type(offsets, coefficients[-1])))
    for c in reversed(coefficients[:-1]):
        before = c
        for row, offset in zip(rows, offsets, strict=True):
            row *= offset
            row += before
            before = row
    return rows[-1]


def _terms(ratio: float, order: int) -> int:
    return 3 + int(min(MOST_TERMS - 3, (DECAY + order) / -np.log(max(ratio, 1e-300))))


def _by_one_series(f: Elementary, nodes: Array, error: Array) -> Bounded | None:
    """If all nodes of all elements lie in one cluster, its coefficients and its error are plain numbers."""
    if np.ndim(f.p) or np.iscomplexobj(nodes) or np.iscomplexobj(f.p):
        return None
    low, high, worst = nodes.min(), nodes.max(), error.max()
    if not 0 < high - low < np.inf or not worst * ROUNDING < 1e-6 * (high - low):
        return None
    step = np.ldexp(1.0, np.frexp(high - low)[1]) / _STEPS_PER_RANGE
    ends = step * np.floor(low / step), step * np.ceil(high / step)
    if not (series := _shared_series(f.kind, float(f.p), *ends, len(nodes) - 1)):
        return None
    centre, coefficients, own_error, slope = series
    parts = [_horner(coefficients, nodes[:, k : k + _IN_CACHE] - centre) for k in range(0, len(error), _IN_CACHE)]
    return Bounded(np.concatenate(parts), np.full(len(error), own_error + slope * worst))


@lru_cache(maxsize=256)
def _shared_series(kind: int, p: float, low: float, high: float, n: int) -> tuple[float, Array, float, float] | None:
    """The centre, the coefficients from the n-th on, the error, and the share of an error of the nodes in it."""
    f, reach = Elementary(kind, p), 1.001 * (high - low) / 2
    with np.errstate(all="ignore"):
        centre, radius = f.discs(np.float64((low + high) / 2), reach, n)
        if not (reach < MOST_RATIO * radius and 1e-3 < reach < 1e3):
            return None
        count = _terms(reach / radius, n)
        a, b = (np.array(own[n:]) for own in f.coefficients(centre, radius, np.float64(1), n, count))
        k = np.arange(count)
        weights = np.array([float(comb(n + j, n)) for j in k]) * reach**k
        sizes = b * weights
        error = ((4 + n + k) * sizes).sum()
        tails = np.cumsum(sizes[::-1])[::-1] / ROUNDING
    is_enough = np.flatnonzero(tails[:-2] <= error)
    if not (is_enough.size and 1e-250 < error < 1e250):
        return None
    kept = slice(max(1, is_enough[0]))
    shorter = _economised(a[kept] * weights[kept], _ECONOMY * error * ROUNDING)
    return centre, shorter / weights[: len(shorter)], (2 + _ECONOMY) * error, (k * sizes).sum() / reach


def _economised(coefficients: Array, allowance: float) -> Array:
    """A polynomial of lower degree, within the allowance of the given one on [-1, 1].

    A divided difference is a mean of the derivative, so it changes no more than the polynomial for that does.
    """
    while 1 < len(coefficients) <= _MOST_ECONOMISED:
        chebyshev = np.polynomial.chebyshev.cheb2poly([0] * (len(coefficients) - 1) + [1])
        multiple = coefficients[-1] / chebyshev[-1]
        allowance -= abs(multiple) * (1 + ROUNDING * np.abs(chebyshev).sum())
        if allowance < 0:
            break
        coefficients = (coefficients - multiple * chebyshev)[:-1]
    return coefficients


def by_series(f: Function, nodes: Array, error: Array) -> Bounded:
    """By the series around the middle of each element's nodes. It is unknown where they lie too far apart."""
    n, ends = len(nodes) - 1, [nodes.min(axis=0), nodes.max(axis=0)]
    result = Bounded(
        np.full(len(error), np.nan, np.result_type(nodes, getattr(f, "p", 0.0))), np.full(len(error), np.inf)
    )
    middle = ends[0] / 2 + ends[1] / 2
    centre, radius = f.discs(middle, np.abs(nodes - middle).max(axis=0) + error * ROUNDING, n)
    reach = np.abs(nodes - centre).max(axis=0) + error * ROUNDING
    groups = np.searchsorted(_GROUPS, reach / radius)
    for group in np.unique(groups[groups < len(_GROUPS)]):
        own = np.flatnonzero(groups == group)
        scale = np.maximum(reach[own] / MOST_RATIO, radius[own] / GROWTH)
        terms = _terms((reach[own] / radius[own]).max(), n)
        a, b = (row[n:] for row in f.picked(own).coefficients(centre[own], radius[own], scale, n, terms))
        offsets = (nodes[:, own] - centre[own]) / scale
        shift, last = error[own] / scale, len(a) - 1
        sizes = [(4 + n + k) * b[k] + (n + k + 1) * b[min(k + 1, last)] * shift for k in range(len(a))]
        sizes[last] = sizes[last] + (b[last] + b[last - 1]) / ROUNDING
        value, bound = _horner(a, offsets), _horner(sizes, np.abs(offsets))
        bound += UNDERFLOW * ((value != 0) | (bound != 0))
        for _ in range(n):
            value, bound = value / scale, bound / scale
        result.value[own], result.error[own] = value, bound
    return result


def _by_table(f: Function, nodes: Array, error: Array, floor: float) -> Bounded:
    """The textbook table on the sorted nodes, with a series for each entry that it gives poorly."""
    u, row = np.sort(nodes, axis=0), []
    for node in u:
        value = f.at(Bounded(node, error))
        row.append(Bounded(value.value + 0 * node, value.error + 0 * error + floor))
    for k in range(1, len(u)):
        for i in range(len(u) - k):
            gap = u[i + k] - u[i]
            value = (row[i + 1].value - row[i].value) / gap
            inherited = row[i].error + row[i + 1].error + 4 * error * np.abs(value)
            bound = np.where(np.abs(gap) > 4 * error * ROUNDING, inherited / np.abs(gap), np.inf)
            row[i] = Bounded(value, bound + 4 * np.abs(value) + floor)
            _improve(
                row[i],
                GOOD_ERROR,
                lambda own, part=u[i : i + k + 1]: by_series(f.picked(own), part[:, own], error[own]),
            )
    return row[0]
