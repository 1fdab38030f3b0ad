"""The size and the entries of a matrix with dots.

The rows and columns before the dots count from the start, and those after them from the end. The matrix is cut into
regions, the fewest first, until in each region one written entry gives all the others: by letting each of its
indices go up or down with the row and the column.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from ...terms.arithmetic import ZERO, add, number, variable
from ...terms.kinds import Term
from ...terms.opening import Opener
from ..ast import Dots, Expression, Letter, Raised, integer
from ..conventions import COUNTERS, INDICES, SIZES
from ..faults import OutOfRange, Unreadable
from ..scope import Scope
from .node_lists import Stretch
from .overlays import Path, are_indices, part_at, places_in, with_stretches, with_values

Cells = tuple[tuple[Expression | None, ...], ...]
Region = Callable[[int, int, int], Hashable]
"""The region of an entry, from its row, its column, and the last index of both."""

_REGIONS: tuple[Region, ...] = (
    lambda i, j, last: None,
    lambda i, j, last: j >= i,
    lambda i, j, last: j > i,
    lambda i, j, last: j == last,
    lambda i, j, last: i == last,
    lambda i, j, last: max(-2, min(j - i, 2)),
    lambda i, j, last: j == 0,
    lambda i, j, last: i == 0,
)
_EXTRA_ROWS = (1, 0, 2, -1)
"""How much larger than n the size may be."""
_TRIAL_SIZE, _TRIAL_INDEX = 9, 2
"""An n at which the written rows and columns are far apart."""
_MOST_INDICES = 3
_SLOPES = sorted(product((0, 1, -1), (0, 1, -1)), key=lambda pair: abs(pair[0]) + abs(pair[1]))


class _Line(NamedTuple):
    """A row or a column, by its distance from the start or, if that is negative, from the end."""

    offset: int

    def at(self, size: int) -> int:
        return self.offset if self.offset >= 0 else size + self.offset


class _Entry(NamedTuple):
    row: _Line
    column: _Line
    expression: Expression


class _Rule(NamedTuple):
    """An entry, and how each index in it changes with the row and with the column."""

    model: _Entry
    paths: Sequence[Path] = ()
    slopes: Sequence[tuple[int, int]] = ()

    def value(self, i: int, j: int, shape: tuple[int, int], scope: Scope) -> Term:
        down, right = i - self.model.row.at(shape[0]), j - self.model.column.at(shape[1])
        starts = (part_at(self.model.expression, path).value(scope.with_labels()) for path in self.paths)
        indices = [add(start, number(a * down + b * right)) for start, (a, b) in zip(starts, self.slopes, strict=True)]
        return with_values(self.model.expression, self.paths, indices).value(scope)


@dataclass(frozen=True)
class MatrixPattern:
    size: Letter
    extra: int
    fixed: tuple[int | None, int | None]
    """The number of rows and of columns, where that has no dots."""
    region: Region
    rules: dict[Hashable, _Rule]

    def shape(self, scope: Scope) -> tuple[int, int]:
        size = self.size.integer(scope) + self.extra
        return self.fixed[0] or size, self.fixed[1] or size

    def entries(self, scope: Scope) -> list[list[Term]]:
        height, width = shape = self.shape(scope)
        if min(shape) < 1:
            raise OutOfRange("a matrix without entries", self.size.position)
        scope.spend(height * width)

        def entry(i: int, j: int) -> Term:
            rule = self.rules.get(self.region(i, j, max(shape) - 1))
            return rule.value(i, j, shape, scope) if rule else ZERO

        return [[entry(i, j) for j in range(width)] for i in range(height)]


@lru_cache(maxsize=64)
def pattern_of(cells: Cells) -> MatrixPattern | None:
    written, fixed = _placed(cells)
    letters = [u for entry in written for u in entry.expression.find(Letter) if not u.indices and u.stem in COUNTERS]
    for size in sorted(dict.fromkeys(letters), key=lambda letter: letter.stem not in SIZES):
        others = {variable(letter.stem): _TRIAL_INDEX for letter in letters if letter.stem in INDICES}
        scope = Scope.outermost().binding(others | {variable(size.stem): _TRIAL_SIZE})
        for region, extra in product(_REGIONS, _EXTRA_ROWS):
            pattern = MatrixPattern(size, extra, fixed, region, {})
            if _is_fitted(pattern, written, scope):
                return pattern
    return None


def _placed(cells: Cells) -> tuple[list[_Entry], tuple[int | None, int | None]]:
    """The written entries, and the number of rows and of columns where that is fixed."""
    height, width = len(cells), len(cells[0])
    rows, columns = _gap(cells), _gap(tuple(zip(*cells, strict=True)))
    diagonal = [k for k in range(min(height, width)) if isinstance(cells[k][k], Dots)]
    if height == width and diagonal:
        rows, columns = rows or diagonal, columns or diagonal
    entries = []
    for r, c in product(range(height), range(width)):
        is_late = [_is_after(r, rows), _is_after(c, columns)]
        cell = cells[r][c]
        if isinstance(cell, Dots) or is_late == [None, None] or (cell is None and None in is_late):
            continue
        late_row, late_column = (is_late[1 - k] if is_late[k] is None else is_late[k] for k in (0, 1))
        row, column = _Line(r - height if late_row else r), _Line(c - width if late_column else c)
        entries.append(_Entry(row, column, with_stretches(cell or integer(0))))
    return entries, (None if rows else height, None if columns else width)


def _gap(lines: Cells) -> list[int]:
    """The lines that hold nothing but dots."""
    return [k for k, line in enumerate(lines) if any(line) and all(isinstance(cell, Dots) for cell in line if cell)]


def _is_after(k: int, gap: Sequence[int]) -> bool | None:
    """None within the gap."""
    return False if not gap or k < gap[0] else True if k > gap[-1] else None


def _is_fitted(pattern: MatrixPattern, written: Sequence[_Entry], scope: Scope) -> bool:
    """Find a rule for each region that has written entries."""
    shape = pattern.shape(scope)
    regions: dict[Hashable, list[_Entry]] = {}
    for entry in written:
        regions.setdefault(
            pattern.region(entry.row.at(shape[0]), entry.column.at(shape[1]), max(shape) - 1), []
        ).append(entry)
    opener = Opener()
    for name, entries in regions.items():
        wanted = [(e.row.at(shape[0]), e.column.at(shape[1]), e.expression.value(scope)) for e in entries]
        for rule in _rules(entries):
            with suppress(Unreadable):
                if all(opener.are_equal(rule.value(i, j, shape, scope), value) for i, j, value in wanted):
                    pattern.rules[name] = rule
                    break
        else:
            return False
    return any(slopes != (0, 0) for rule in pattern.rules.values() for slopes in rule.slopes)


def _rules(entries: Sequence[_Entry]) -> Iterator[_Rule]:
    """Those of the entry that shows the most indices, the simplest first."""
    model = max(entries, key=lambda entry: len(list(_index_paths(entry.expression))))
    paths = list(_index_paths(model.expression))
    choices = product(_SLOPES, repeat=len(paths)) if len(paths) <= _MOST_INDICES else ()
    for slopes in sorted(choices, key=lambda choice: sum(abs(a) + abs(b) for a, b in choice)):
        yield _Rule(model, paths, slopes)


def _index_paths(expression: Expression, is_index: bool = False) -> Iterator[Path]:
    """Where the subscripts, exponents and other whole numbers that may run are."""
    is_plain = are_indices(expression) and not any(letter.indices for letter in expression.find(Letter))
    if is_plain and (is_index or expression.find(Letter)):
        yield ()
        return
    for k, child in zip(places_in(expression), expression.children, strict=True):
        is_inner_index = isinstance(expression, Letter | Stretch) or (isinstance(expression, Raised) and k == -1)
        yield from ((k, *path) for path in _index_paths(child, is_inner_index))
