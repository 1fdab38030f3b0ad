"""Partitions of the polygon 0…n and terms of the recursion, as objects that draw themselves."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from .combinatorics import (
    MAX_VERTICES,
    Edge,
    Face,
    checked_polygon,
    edges_of,
    faces_of_partitions,
    factors_of,
    inner_faces,
    label,
    outer_faces,
)
from .errors import ImplicitDDError
from .export import pictures
from .export.drawing import Drawing
from .limits import checked_order


class Picture:
    """Displays as a drawing."""

    def _drawing(self) -> Drawing:
        raise NotImplementedError

    def svg(self) -> str:
        """The picture as an SVG document."""
        return self._drawing().svg()

    def tikz(self, standalone: bool = False) -> str:
        """The picture as a tikzpicture environment, or as a whole document with a page of its size."""
        return self._drawing().tikz(standalone)

    def _repr_svg_(self) -> str:
        return self.svg()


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
        return edges_of(self.faces)

    @property
    def inner_edges(self) -> tuple[Edge, ...]:
        """The diagonals."""
        return tuple((i, j) for i, j in self.edges if 1 < j - i < self.order)

    def __str__(self) -> str:
        return " ".join("{" + label(face) + "}" for face in self.faces)

    def _drawing(self) -> Drawing:
        return pictures.polygon(self.faces, ())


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
        return factors_of(self.inner, self.outer)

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

    def _drawing(self) -> Drawing:
        is_root = self.outer and not self.inner
        return pictures.tree(self) if is_root else pictures.polygon(self.inner, self.outer)


@dataclass(frozen=True)
class Gallery(Picture):
    """All partitions of an order, to be drawn side by side with the term of each."""

    order: int
    faces: int | None = None

    def _drawing(self) -> Drawing:
        return pictures.gallery(self.order, self.faces)


def partitions(n: int, allowed: Callable[[Face], bool] | None = None) -> Iterator[Partition]:
    """The partitions of the convex polygon with the vertices 0…n by diagonals that do not cross, one at a time.

    `n` is the order. `allowed` is a test on a face, which is a rising tuple of vertices; with it, only the partitions
    whose faces all pass are made.

    >>> [str(partition) for partition in partitions(3)]
    ['{0123}', '{013} {123}', '{023} {012}']
    >>> [str(partition) for partition in partitions(3, allowed=lambda face: len(face) == 3)]
    ['{013} {123}', '{023} {012}']

    There are about 5.83^n of them, and `count_partitions` counts them without this walk. An order below 1 raises
    `ImplicitDDError`, and one above 200 `LimitError`.
    """
    return map(Partition, faces_of_partitions(n, allowed))


def recursion_tree(n: int) -> RecursionTree:
    """The root [0…n]y of the tree that applying (7') to itself gives, for the order `n` (the paper's Figure 2).

    Its `children` are made as they are asked for, its `leaves` are the partitions, and `svg` and `tikz` draw it.

    >>> [child.factors for child in recursion_tree(3).children]
    [['{0123}g'], ['{013}g', '[123]y'], ['{023}g', '[012]y']]

    An order below 1 raises `ImplicitDDError`, and one above 200 `LimitError`. Drawing raises `LimitError` past order
    6.
    """
    return RecursionTree((), outer_faces((0, checked_polygon(n, MAX_VERTICES))))


def gallery(n: int, faces: int | None = None) -> Gallery:
    r"""The picture of all partitions of the polygon 0…n, for the order `n`, or of those with so many `faces`.

    Like every picture, it has the methods `svg` and `tikz`.

    >>> print(gallery(4, faces=3).tikz())
    \begin{tikzpicture}...\end{tikzpicture}

    An order below 1 raises `ImplicitDDError`, and one above 200 `LimitError`. Drawing raises `LimitError` past order
    7, and `ImplicitDDError` if no partition has that many faces.
    """
    return Gallery(checked_polygon(n, MAX_VERTICES), faces)


def inner_and_outer_faces(sequence: Sequence[int]) -> RecursionTree:
    """The term of (7') for one `sequence` 0 = i_0 < … < i_k = n, which draws as the paper's Figure 1.

    The sequence is the inner face, and each of its steps from i to j ≥ i + 2 cuts off the outer face i…j.

    >>> inner_and_outer_faces([0, 1, 2, 4, 5, 7]).outer
    ((2, 3, 4), (5, 6, 7))

    `ImplicitDDError` is raised unless the sequence has three or more whole numbers that rise from 0. A vertex above
    200 raises `LimitError`.
    """
    face = tuple(checked_order(i, MAX_VERTICES, "a vertex") for i in sequence)
    if len(face) < 3 or face[0] != 0 or any(i >= j for i, j in pairwise(face)):
        raise ImplicitDDError(f"an inner face is three or more rising vertices from 0, not {face}")
    return RecursionTree((face,), outer_faces(face))
