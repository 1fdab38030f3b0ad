"""A table of divided differences as the textbook sets it: each entry between the two that it comes from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import Expr

from ..differences.notation import is_high
from .metrics import width

_COLUMN_GAP = 10.0
_MOST_LINES, _MOST_HIGH_LINES = 61, 35
"""What fits a page, without fractions and with them."""


class Triangle(NamedTuple):
    headings: Sequence[Expr]
    columns: Sequence[Sequence[Expr]]
    """The nodes, the values, and the differences of each order."""

    def cells(self, write: Callable[[Expr], str]) -> list[list[str]]:
        """Each column with its heading, and with a blank for each line on which it has no entry."""
        lines = 2 * len(self.columns[0]) - 1
        result = []
        for k, (heading, entries) in enumerate(zip(self.headings, self.columns, strict=True)):
            placed = {max(0, k - 1) + 2 * i: write(entry) for i, entry in enumerate(entries)}
            result.append([write(heading), *(placed.get(line, "") for line in range(lines))])
        return result


def as_text(columns: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in columns]
    lines = ("  ".join(map(str.center, line, widths)).rstrip() for line in zip(*columns, strict=True))
    return "\n".join(lines)


def as_array(columns: Sequence[Sequence[str]], *, has_nodes: bool = True) -> str:
    """The lines are drawn together, since no column has entries on two that follow each other."""
    heading, *lines = (line for line in zip(*columns, strict=True))
    filled = [k for k, line in enumerate(lines) if any(line)]
    is_spacious = any(is_high(cell) for line in lines for cell in line)
    body = [
        " & ".join(rf"\displaystyle {u}" if is_high(u) else u for u in line)
        for line in lines[filled[0] : filled[-1] + 1]
    ]
    kinds = "c|" + "c" * (len(columns) - 1) if has_nodes else "c" * len(columns)
    rows = (r" \\" if is_spacious else r" \\[-0.8ex]") + "\n    "
    top = " & ".join(heading) + r" \\ \hline" + "\n    " + r"\rule{0pt}{4ex}" * is_spacious
    return f"\\begin{{array}}{{{kinds}}}\n    {top}{rows.join(body)}\n  \\end{{array}}"


def fitted_arrays(columns: Sequence[Sequence[str]], room: float) -> list[str] | None:
    """As many arrays, to stand one below the other, as the width needs. None if no page could hold the triangle."""
    widths = [max(map(width, column)) + _COLUMN_GAP for column in columns]
    is_spacious = any(is_high(cell) for column in columns for cell in column)
    if max(widths) > room or len(columns[0]) > (_MOST_HIGH_LINES if is_spacious else _MOST_LINES):
        return None
    blocks: list[list[Sequence[str]]] = []
    free = 0.0
    for column, needed in zip(columns, widths, strict=True):
        if needed > free:
            blocks.append([])
            free = room
        blocks[-1].append(column)
        free -= needed
    return [as_array(block, has_nodes=block is blocks[0] and len(block) > 1) for block in blocks]
