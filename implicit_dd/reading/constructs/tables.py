"""Triangular tables of numbers: nodes, values, and columns of divided or plain differences, each one shorter."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...terms.kinds import Number, Rational
from ..ast import Expression, Letter
from ..faults import Unreadable
from ..recognition import Resolving
from ..scope import Scope
from ..syntax import Chain, Grid, Group, Item, Phrase, sole_factor
from ..vocabulary import MATRICES
from .dots import unsigned
from .numerals import Decimal

_FEWEST_COLUMNS = 3


@dataclass(frozen=True)
class Cell:
    value: Rational
    uncertainty: Rational
    """Half the last place of a decimal, and 0 for any other number."""
    is_long: bool
    """Whether it has so many digits that it is likely to have been rounded."""


@dataclass(frozen=True)
class NumberTable(Expression):
    nodes: tuple[Cell, ...]
    columns: tuple[tuple[Cell, ...], ...]
    """The values, and then the differences of each order."""


def table_in(resolver: Resolving, item: Item) -> NumberTable | None:
    """The table that an item is, if it is an array whose numbers form a triangle, however that is aligned."""
    grid = sole_factor(item).atom
    if not isinstance(grid, Grid) or MATRICES.get(grid.environment) or not grid.rows:
        return None
    rows = [[_cell(resolver, cell) for cell in row] for row in grid.rows]
    rows = [row for row, written in zip(rows, grid.rows, strict=True) if not _is_heading(row, written)]
    width = max(map(len, rows), default=0)
    columns = [tuple(cell for row in rows if k < len(row) and (cell := row[k])) for k in range(width)]
    columns = [column for column in columns if column]
    lengths = [len(column) for column in columns]
    full = lengths.count(lengths[0]) if lengths else 0
    is_triangle = full in (2, 3) and lengths[full:] == list(range(lengths[0] - 1, 0, -1))[: len(lengths) - full]
    if not is_triangle or len(columns) - full + 2 < _FEWEST_COLUMNS:
        return None
    return NumberTable(columns[full - 2], tuple(columns[full - 1 :]), position=item.position)


def _is_heading(row: Sequence[Cell | None], written: Sequence[Group]) -> bool:
    """A row in which several cells are no numbers."""
    return sum(1 for cell, group in zip(row, written, strict=True) if group.rows and cell is None) > 1


def _cell(resolver: Resolving, cell: Group) -> Cell | None:
    """The number in a cell, or at the end of f[x_0,x_1] = 2."""
    item = cell.items[-1] if len(cell.items) == 1 else None
    phrase = item if isinstance(item, Phrase) else item.sides[-1] if isinstance(item, Chain) else None
    if phrase is None:
        return None
    try:
        expression = resolver.item(phrase)
        value = None if expression.find(Letter) else expression.value(Scope.outermost())
    except Unreadable:
        return None
    if not isinstance(value, Number):
        return None
    written = unsigned(expression)[1]
    return (
        Cell(value.value, written.unit / 2, written.is_long)
        if isinstance(written, Decimal)
        else Cell(value.value, 0, False)
    )
