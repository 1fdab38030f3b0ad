"""Partitions of the convex polygon 0…n, on plain tuples (section 4 of the paper)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise
from math import comb
from typing import TypeVar

from .errors import ImplicitDDError
from .limits import MAX_SERIES_ORDER, checked_order
from .shown import Picture

Face = tuple[int, ...]
Edge = tuple[int, int]
V = TypeVar("V")

_MAX_VERTICES = 200  # the enumeration recurses once for each face


@dataclass(frozen=True)
class Partition(Picture):
    """A polygon cut by diagonals that do not cross. Each face lists its vertices in increasing order.

    >>> square = Partition(((0, 2, 3), (0, 1, 2)))
    >>> square.inner_edges
    ((0, 2),)
    >>> print(square)
    {023} {012}
    """

    faces: tuple[Face, ...]

    @property
    def order(self) -> int:
        """The last vertex, n."""
        return max((face[-1] for face in self.faces), default=1)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """E(π): the sides of the polygon and the diagonals."""
        return tuple(sorted({(0, self.order), *(edge for face in self.faces for edge in pairwise(face))}))

    @property
    def inner_edges(self) -> tuple[Edge, ...]:
        """The diagonals."""
        return tuple((i, j) for i, j in self.edges if 1 < j - i < self.order)

    def __str__(self) -> str:
        return " ".join("{" + label(face) + "}" for face in self.faces)


@dataclass(frozen=True)
class RecursionTree(Picture):
    """A term met in applying (7') to itself, and the terms that it turns into (the paper's Figure 2).

    An inner face stands for its bracket, an outer face for a divided difference of y that is still to open.
    """

    inner: tuple[Face, ...]
    outer: tuple[Face, ...]

    @property
    def factors(self) -> list[str]:
        """The term, as the paper writes it."""
        return [f"{{{label(face)}}}g" for face in self.inner] + [f"[{label(face)}]y" for face in self.outer] or [
            "[01]y"
        ]

    @property
    def children(self) -> Iterator["RecursionTree"]:
        """The terms that arise when (7') opens every outer face once."""
        if not self.outer:
            return
        yield from self._opened(self.inner, (), self.outer)

    @classmethod
    def _opened(
        cls, inner: tuple[Face, ...], outer: tuple[Face, ...], waiting: tuple[Face, ...]
    ) -> Iterator["RecursionTree"]:
        if not waiting:
            yield cls(inner, outer)
            return
        for face in inner_faces(waiting[0]):
            yield from cls._opened((*inner, face), outer + outer_faces(face), waiting[1:])

    def leaves(self) -> Iterator[Partition]:
        """The partitions below this term."""
        if not self.outer:
            yield Partition(self.inner)
        for child in self.children:
            yield from child.leaves()


@dataclass(frozen=True)
class Gallery(Picture):
    """All partitions of an order, to be drawn side by side with the term of each."""

    order: int
    faces: int | None = None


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


def partitions(n: int, allowed: Callable[[Face], bool] | None = None) -> Iterator[Partition]:
    """The partitions of the polygon 0…n, one at a time; with `allowed`, those that have only such faces.

    >>> [str(partition) for partition in partitions(3)]
    ['{0123}', '{013} {123}', '{023} {012}']

    There are about 5.83^n of them, and `count_partitions` counts them without this walk.
    """
    n = _polygon(n, _MAX_VERTICES)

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

    return map(Partition, cut(outer_faces((0, n))))


def count_partitions(n: int, faces: int | None = None) -> int:
    """How many partitions the polygon 0…n has, in all or with so many faces (Kirkman and Cayley).

    >>> count_partitions(6), count_partitions(6, faces=3)
    (197, 56)
    """
    n = _polygon(n, MAX_SERIES_ORDER)
    if faces is None:
        before, count = 1, 1
        for m in range(3, n + 1):  # the recurrence of the little Schröder numbers
            before, count = count, (3 * (2 * m - 3) * count - (m - 3) * before) // m
        return count
    k = checked_order(faces, MAX_SERIES_ORDER, "the number of faces")
    if n == 1 or k == 0:
        return int(n == 1 and k == 0)
    return comb(n - 2, k - 1) * comb(n + k - 1, k - 1) // k


def recursion_tree(n: int) -> RecursionTree:
    """The root [0…n]y of the recursion tree, whose branches are made as they are asked for."""
    return RecursionTree((), outer_faces((0, _polygon(n, _MAX_VERTICES))))


def gallery(n: int, faces: int | None = None) -> Gallery:
    """The picture of all partitions of order n. Like every picture, it has the methods `svg` and `tikz`."""
    return Gallery(_polygon(n, _MAX_VERTICES), faces)


def inner_and_outer_faces(sequence: Sequence[int]) -> RecursionTree:
    """The term of (7') for one sequence 0 = i_0 < … < i_k = n, which draws as the paper's Figure 1.

    >>> inner_and_outer_faces([0, 1, 2, 4, 5, 7]).outer
    ((2, 3, 4), (5, 6, 7))
    """
    face = tuple(checked_order(i, _MAX_VERTICES, "a vertex") for i in sequence)
    if len(face) < 3 or face[0] != 0 or any(i >= j for i, j in pairwise(face)):
        raise ImplicitDDError(f"an inner face is three or more rising vertices from 0, not {face}")
    return RecursionTree((face,), outer_faces(face))


def _polygon(n: int, most: int) -> int:
    if checked_order(n, most) == 0:
        raise ImplicitDDError("the polygon 0…n needs an order n of at least 1")
    return int(n)
