"""Pictures of partitions: one, all of an order, the faces of a sequence, and the recursion tree."""

from collections.abc import Sequence
from math import ceil, cos, pi, sin

from ..errors import ImplicitDDError, LimitError
from ..polygons import Face, Gallery, Partition, RecursionTree, count_partitions, partitions
from .drawing import Drawing, Position

_PAGE_WIDTH = 340
_MOST_POLYGONS = 903
_MOST_ROWS = 45
"""A longer gallery grows sideways instead, since TeX's lengths end at 16,384 pt."""
_CHARACTER_WIDTH = 4.9


def picture(obj: object) -> Drawing:
    """The drawing of a partition, a gallery or a term of the recursion."""
    if isinstance(obj, Partition):
        return _single(obj.order, obj.faces, ())
    if isinstance(obj, Gallery):
        return _gallery(obj.order, obj.faces)
    assert isinstance(obj, RecursionTree)
    n = max((face[-1] for face in obj.inner + obj.outer), default=1)
    return _single(n, obj.inner, obj.outer) if obj.inner or not obj.outer else _tree(obj, n)


def _single(n: int, inner: Sequence[Face], outer: Sequence[Face]) -> Drawing:
    radius = max(36, 2.5 * n)
    side = max(2 * radius + 30, _caption_width(inner, outer) + 10)
    drawing = Drawing(side, 2 * radius + 44)
    _polygon(drawing, (side / 2, radius + 14), radius, n, inner, outer)
    _caption(drawing, (side / 2, 2 * radius + 34), inner, outer, centred=True)
    return drawing


def _gallery(n: int, faces: int | None) -> Drawing:
    every = [partition for partition in _few_partitions(n) if faces in (None, len(partition.faces))]
    if not every:
        raise ImplicitDDError(f"no partition of order {n} has {faces} faces")
    cell = max(70.0, *(_caption_width(partition.faces, ()) + 8 for partition in every))
    columns = min(len(every), max(1, int(_PAGE_WIDTH / cell), len(every) // _MOST_ROWS))
    drawing = Drawing(columns * cell, 84 * ceil(len(every) / columns))
    for k, partition in enumerate(every):
        x, y = (k % columns + 0.5) * cell, k // columns * 84 + 34
        _polygon(drawing, (x, y), 22, n, partition.faces, ())
        _caption(drawing, (x, y + 39), partition.faces, (), centred=True)
    return drawing


def _tree(root: RecursionTree, n: int) -> Drawing:
    """The root on the left, and the leaves down the page with their terms beside them."""
    leaves = _few_partitions(n)
    radius, row, column = 14, 47, 68
    if row * len(leaves) > 16_000:
        raise LimitError(f"the recursion tree of order {n} is too tall to draw (the limit is order 6)")
    captions = max(_caption_width(partition.faces, ()) for partition in leaves)
    drawing = Drawing(column * (n - 1) + 62 + captions, row * len(leaves) + 4)
    next_row = iter(range(len(leaves)))

    def place(node: RecursionTree, depth: int) -> Position:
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


def _few_partitions(n: int) -> list[Partition]:
    if count_partitions(n) > _MOST_POLYGONS:
        raise LimitError(f"order {n} has too many partitions to draw (the limit is order 7, with {_MOST_POLYGONS})")
    return list(partitions(n))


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
    return _CHARACTER_WIDTH * len(" ".join(RecursionTree(tuple(inner), tuple(outer)).factors))


def _caption(drawing: Drawing, at: Position, inner: Sequence[Face], outer: Sequence[Face], centred: bool) -> None:
    factors = RecursionTree(tuple(inner), tuple(outer)).factors
    latex = r"\,".join(factors).replace("{", r"\{").replace("}", r"\}")
    drawing.labels.append((at, " ".join(factors), latex, centred))
