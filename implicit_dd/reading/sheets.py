"""Tables of data, as people save them: with a title, a header, any usual separator, and decimal points or commas."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sympy import Expr

from ..errors import ImplicitDDError
from .cells import Cell, Mark, is_formula, is_numeral, values_of, without_comment

_SEPARATORS = ("\t", ";", "|", "&", ",", " ")
_LAYOUT = re.compile(r"[-=+|:_\s,;\"']*|sep=.|\\(?:hline|toprule|midrule|bottomrule|begin|end)\b[^&]*", re.IGNORECASE)
_ROW_END = re.compile(r"\s*\\\\\s*(?:\\hline)?$")
_SIGN_IN_A_CELL = re.compile(r"(?<=\S) +([-+*/^−]) +(?=\S)")
_TWO_NUMBERS = re.compile(r"\d +[-+]?\d(?!\d\d(?!\d))|^,|,$|\d, ")
_USUAL_HEADING = re.compile(r"[xt](?:_?\{?[ik]\}?)?", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Sequence[Row]
    separator: str

    @classmethod
    def of(cls, text: str, name: str, mark: Mark = None) -> "Sheet":
        numbered = ((k, _ROW_END.sub("", without_comment(line))) for k, line in enumerate(text.split("\n"), start=1))
        lines = [(k, line.strip(" ")) for k, line in numbered if not _LAYOUT.fullmatch(line.strip())]
        if not lines:
            raise ImplicitDDError(f"{name} holds no data")
        separator = _separator([line for _, line in lines], mark)
        rows = _without_empty_columns([Row(k, _split(line, separator)) for k, line in lines])
        start = _first_of_data(rows)
        if _lies_on_its_side(rows[start:]):
            first, second = rows[start:]
            pairs = zip(first.cells[1:], second.cells[1:], strict=True)
            return cls(
                name, [first.cells[0], second.cells[0]], [Row(first.line, list(own)) for own in pairs], separator
            )
        if start == len(rows):
            raise ImplicitDDError(f"{name} holds no data")
        header = rows[start - 1].cells if start else []
        return cls(name, header, [row for row in rows[start:] if row.cells != header], separator)

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in self.rows)

    def columns(self, wanted: Sequence[str], count: int, mark: Mark, *, has_symbols: bool) -> list[list[Expr]]:
        """Those that are `wanted`, by number or heading. If none is, there must be just so many."""
        if not wanted and self.width != count:
            raise self._wrong_width(count)
        if not wanted and [heading.casefold() for heading in self.header[1:]] == ["x"]:
            raise ImplicitDDError(
                f"{self.name} has x in its second column; say which holds the nodes, as in --columns 2,1"
            )
        self._check_rows()
        places = [self._place(own) for own in wanted] or range(count)
        cells = [
            Cell(row.cells[k] if k < len(row.cells) else "", f"{self.name}, line {row.line}, column {k + 1}")
            for row in self.rows
            for k in places
        ]
        values = values_of(cells, mark, has_symbols=has_symbols, is_comma_likely=self.separator == ";")
        return [values[k::count] for k in range(count)]

    def _wrong_width(self, count: int) -> ImplicitDDError:
        if self.width < count:
            return ImplicitDDError(f"{self.name} has one column, and needs one of nodes and one of values")
        self._check_rows()
        headings = f" ({', '.join(self.header)})" if len(self.header) == self.width else ""
        numbers = ",".join(str(k + 1) for k in range(count))
        commas = "; if its commas are decimal commas, it needs another separator" * (self.separator == ",")
        return ImplicitDDError(
            f"{self.name} has {self.width} columns{headings}; "
            f"pick by number or heading, as in --columns {numbers}{commas}"
        )

    def _check_rows(self) -> None:
        """A row that is too long, or too short where blanks part the cells, leaves open which cell is which."""
        usual = len(self.header) if len(self.header) > 1 and self.separator != " " else len(self.rows[0].cells)
        for row in self.rows:
            if len(row.cells) > usual or (len(row.cells) < usual and self.separator == " "):
                hint = "; a decimal comma needs another separator, or quotes" * (self.separator == ",")
                raise ImplicitDDError(
                    f"{self.name}, line {row.line} has {len(row.cells)} of {usual} cells, "
                    f"so one is empty or there is one too many{hint}"
                )

    def _place(self, wanted: str) -> int:
        headings = [heading.casefold() for heading in self.header]
        for names, name in ((list(self.header), wanted), (headings, wanted.casefold())):
            if names.count(name) == 1 and not wanted.isdecimal():
                if len(self.header) != self.width and self.separator == " ":
                    raise ImplicitDDError(f"the header of {self.name} does not match its columns; pick them by number")
                return names.index(name)
        if wanted.isdecimal() and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        known = f"{', '.join(self.header)}, or " if self.header else ""
        raise ImplicitDDError(f"{wanted} is not one column of {self.name}, which has {known}1 to {self.width}")


def _separator(lines: Sequence[str], mark: Mark) -> str:
    """The first that parts most lines of the second half, which are data, into cells that each hold one thing."""
    sample = lines[len(lines) // 2 :]
    for separator in _SEPARATORS:
        rows = [_split(line, separator) for line in sample]
        are_fine = sum(len(cells) > 1 and not any(map(_TWO_NUMBERS.search, cells)) for cells in rows)
        has_separator = sum(separator in line for line in sample)
        is_sure = separator not in ", " and 2 * has_separator >= len(sample)
        if is_sure or (2 * are_fine >= len(sample) and not (separator == "," and mark == ",")):
            return separator
    return "\t" if mark == "," or not any("," in line for line in sample) else ","


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(_SIGN_IN_A_CELL.sub(r"\1", line).split())
    if separator == "|" or re.fullmatch(r"[(\[][^()\[\]]*,[^()\[\]]*[)\]],?", line):  # a row in Markdown, or a pair
        line = line.removesuffix(",").strip("|" if separator == "|" else "()[]")
    try:
        (cells,) = csv.reader([line], delimiter=separator, skipinitialspace=True)
    except (csv.Error, ValueError):
        cells = line.split(separator)
    return [cell.strip().strip("$").strip() for cell in cells]


def _without_empty_columns(rows: Sequence[Row]) -> list[Row]:
    """Spreadsheets leave them at both sides."""
    used = [k for row in rows for k, cell in enumerate(row.cells) if cell]
    return [Row(row.line, row.cells[min(used) : max(used) + 1]) for row in rows if any(row.cells)]


def _first_of_data(rows: Sequence[Row]) -> int:
    """Before it stand a title and a header. Among symbols, only words or the usual x mark these."""
    has_symbols = any(
        is_formula(cell) and not is_numeral(cell) for row in rows[-max(1, len(rows) // 2) :] for cell in row.cells
    )
    width = len(rows[-1].cells)
    for k, row in enumerate(rows):
        filled = [cell for cell in row.cells if cell]
        has_words = not all(map(is_formula, filled))
        is_title = has_words and (
            len(filled) != width or any(_is_header(other, has_symbols) for other in rows[k + 1 : k + 3])
        )
        if not (_is_header(row, has_symbols) or (is_title and not is_numeral(filled[0]))):
            return k
    return len(rows)


def _is_header(row: Row, has_symbols: bool) -> bool:
    filled = [cell for cell in row.cells if cell]
    if any(is_numeral(cell) for cell in filled) or any(cell[0].isdigit() for cell in filled):
        return False
    return not has_symbols or not all(map(is_formula, filled)) or bool(_USUAL_HEADING.fullmatch(filled[0]))


def _lies_on_its_side(rows: Sequence[Row]) -> bool:
    """As in a textbook: one row of nodes and one of values, each after its name."""
    if len(rows) != 2 or len(rows[0].cells) != len(rows[1].cells) or len(rows[0].cells) <= 2:
        return False
    return all(row.cells[0] and not is_numeral(row.cells[0]) and is_numeral(row.cells[1]) for row in rows)
