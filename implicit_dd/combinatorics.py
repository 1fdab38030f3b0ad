"""Partitions of the convex polygon 0…n, on plain tuples (section 4 of the paper)."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise
from math import comb
from typing import TypeVar

from .errors import ImplicitDDError
from .limits import MAX_SERIES_ORDER, checked_order

Face = tuple[int, ...]
Edge = tuple[int, int]
V = TypeVar("V")

MAX_VERTICES = 200
"""The enumeration recurses once for each face."""


def label(indices: Sequence[int]) -> str:
    """Indices as the paper runs them together, or with commas once one of them has two digits."""
    return ("" if max(indices) < 10 else ",").join(map(str, indices))


def chains(vertices: Sequence[V], fewest_steps: int = 1) -> Iterator[tuple[V, ...]]:
    """The subsequences 0 = i_0 < … < i_k = n that keep both ends, the longest first."""
    if len(vertices) == 1:
        yield (vertices[0],)
    for steps in range(len(vertices) - 1, fewest_steps - 1, -1):
        for middle in combinations(vertices[1:-1], steps - 1):
            yield (vertices[0], *middle, vertices[-1])


def inner_faces(vertices: Sequence[V]) -> Iterator[tuple[V, ...]]:
    """The sequences that (7') sums over: the faces that can lie on the edge from first to last vertex."""
    return chains(vertices, fewest_steps=2)


def outer_faces(face: Face) -> tuple[Face, ...]:
    """The polygons that an inner face leaves over (the paper's Figure 1)."""
    return tuple(tuple(range(i, j + 1)) for i, j in pairwise(face) if j - i >= 2)


def factors_of(inner: Sequence[Face], outer: Sequence[Face]) -> list[str]:
    """A term of (7') as the paper writes it: a bracket for each inner face, and y's difference for each outer one."""
    return [f"{{{label(face)}}}g" for face in inner] + [f"[{label(face)}]y" for face in outer] or ["[01]y"]


def edges_of(faces: Sequence[Face]) -> tuple[Edge, ...]:
    """E(π): the sides of the polygon and the diagonals."""
    last = max((face[-1] for face in faces), default=1)
    return tuple(sorted({(0, last), *(edge for face in faces for edge in pairwise(face))}))


def faces_of_partitions(n: int, allowed: Callable[[Face], bool] | None = None) -> Iterator[tuple[Face, ...]]:
    """F(π) for each partition π; with `allowed`, for those that have only such faces."""
    n = checked_polygon(n, MAX_VERTICES)

    @cache
    def usable(i: int, j: int) -> list[Face]:
        return [face for face in inner_faces(range(i, j + 1)) if allowed and allowed(face) and fillable(face)]

    def fillable(face: Face) -> bool:
        return all(usable(outer[0], outer[-1]) for outer in outer_faces(face))

    def cut(polygons: tuple[Face, ...]) -> Iterator[tuple[Face, ...]]:
        if not polygons:
            yield ()
            return
        first = polygons[0]
        for face in usable(first[0], first[-1]) if allowed else inner_faces(first):
            for others in cut(outer_faces(face) + polygons[1:]):
                yield (face, *others)

    return cut(outer_faces((0, n)))


def count_partitions(n: int, faces: int | None = None) -> int:
    """How many partitions the polygon 0…n has, for the order `n`: in all, or with so many `faces`.

    In all, it is a little Schröder number. With k faces it is C(n-2, k-1) C(n+k-1, k-1) / k (Kirkman and Cayley).

    >>> count_partitions(6), count_partitions(6, faces=3)
    (197, 56)

    An order below 1 or a negative number of faces raises `ImplicitDDError`, and either above 20,000 `LimitError`.
    """
    n = checked_polygon(n, MAX_SERIES_ORDER)
    if faces is None:
        before, count = 1, 1
        for m in range(3, n + 1):  # the recurrence of the little Schröder numbers
            before, count = count, (3 * (2 * m - 3) * count - (m - 3) * before) // m
        return count
    k = checked_order(faces, MAX_SERIES_ORDER, "the number of faces")
    if n == 1 or k == 0:
        return int(n == 1 and k == 0)
    return comb(n - 2, k - 1) * comb(n + k - 1, k - 1) // k


def checked_polygon(n: int, most: int) -> int:
    if checked_order(n, most) == 0:
        raise ImplicitDDError("the polygon 0…n needs an order n of at least 1")
    return int(n)
