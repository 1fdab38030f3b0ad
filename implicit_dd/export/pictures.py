"""Pictures of partitions: one, all of an order, the faces of a sequence, and the recursion tree."""

from collections.abc import Iterator, Sequence
from math import ceil, cos, pi, sin
from typing import Protocol

from ..combinatorics import Face, count_partitions, faces_of_partitions, factors_of
from ..errors import ImplicitDDError, LimitError
from .drawing import Drawing, Position

_PAGE_WIDTH = 340
_MOST_POLYGONS = 903
_MOST_ROWS = 45
"""A longer gallery grows sideways instead, since TeX's lengths end at 16,384 pt."""
_CHARACTER_WIDTH = 4.9


class Branching(Protocol):
    """A term of the recursion, with the terms that it turns into."""

    @property
    def inner(self) -> Sequence[Face]: ...

    @property
    def outer(self) -> Sequence[Face]: ...

    @property
    def children(self) -> Iterator["Branching"]: ...


def polygon(inner: Sequence[Face], outer: Sequence[Face]) -> Drawing:
    """One polygon with its faces, and its term below it."""
    n = max((face[-1] for face in (*inner, *outer)), default=1)
    radius = max(36, 2.5 * n)
    side = max(2 * radius + 30, _caption_width(inner, outer) + 10)
    drawing = Drawing(side, 2 * radius + 44)
    _polygon(drawing, (side / 2, radius + 14), radius, n, inner, outer)
    _caption(drawing, (side / 2, 2 * radius + 34), inner, outer, centred=True)
    return drawing


def gallery(n: int, faces: int | None) -> Drawing:
    every = [partition for partition in _few_partitions(n) if faces in (None, len(partition))]
    if not every:
        raise ImplicitDDError(f"no partition of order {n} has {faces} faces")
    cell = max(70.0, *(_caption_width(partition, ()) + 8 for partition in every))
    columns = min(len(every), max(1, int(_PAGE_WIDTH / cell), len(every) // _MOST_ROWS))
    drawing = Drawing(columns * cell, 84 * ceil(len(every) / columns))
    for k, partition in enumerate(every):
        x, y = (k % columns + 0.5) * cell, k // columns * 84 + 34
        _polygon(drawing, (x, y), 22, n, partition, ())
        _caption(drawing, (x, y + 39), partition, (), centred=True)
    return drawing


def tree(root: Branching) -> Drawing:
    """The root on the left, and the leaves down the page with their terms beside them."""
    n = root.outer[0][-1]
    leaves = _few_partitions(n)
    radius, row, column = 14, 47, 68
    if row * len(leaves) > 16_000:
        raise LimitError(f"the recursion tree of order {n} is too tall to draw (the limit is order 6)")
    captions = max(_caption_width(partition, ()) for partition in leaves)
    drawing = Drawing(column * (n - 1) + 62 + captions, row * len(leaves) + 4)
    next_row = iter(range(len(leaves)))

    def place(node: Branching, depth: int) -> Position:
        children = [place(child, depth + 1) for child in node.children]
        x = 26 + column * depth
        y = (children[0][1] + children[-1][1]) / 2 if children else 26 + row * next(next_row)
        _polygon(drawing, (x, y), radius, n, node.inner, node.outer)
        drawing.shapes += [([(x + 26, y), (cx - 26, cy)], False) for cx, cy in children]
        if not children:
            _caption(drawing, (x + 30, y), node.inner, (), centred=False)
        return x, y

    place(root, 0)
    return drawing


def _few_partitions(n: int) -> list[tuple[Face, ...]]:
    if count_partitions(n) > _MOST_POLYGONS:
        raise LimitError(f"order {n} has too many partitions to draw (the limit is order 7, with {_MOST_POLYGONS})")
    return list(faces_of_partitions(n))


def _polygon(
    drawing: Drawing, centre: Position, radius: float, n: int, inner: Sequence[Face], outer: Sequence[Face]
) -> None:
    """The vertices run clockwise, with the edge from n to 0 at the bottom. Outer faces are shaded."""

    def vertex(k: int, distance: float = radius) -> Position:
        angle = 2 * pi * (k + 0.5) / (n + 1)
        return centre[0] - distance * sin(angle), centre[1] + distance * cos(angle)

    faces = [*((face, True) for face in outer), *((face, False) for face in inner)] or [((0, n), False)]
    drawing.shapes += [([vertex(k) for k in face], shaded) for face, shaded in faces]
    drawing.labels += [(vertex(k, radius + 6), str(k), str(k), True) for k in range(n + 1)]


def _caption_width(inner: Sequence[Face], outer: Sequence[Face]) -> float:
    return _CHARACTER_WIDTH * len(" ".join(factors_of(inner, outer)))


def _caption(drawing: Drawing, at: Position, inner: Sequence[Face], outer: Sequence[Face], centred: bool) -> None:
    factors = factors_of(inner, outer)
    latex = r"\,".join(factors).replace("{", r"\{").replace("}", r"\}")
    drawing.labels.append((at, " ".join(factors), latex, centred))
