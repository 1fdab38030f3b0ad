"""Lists of nodes, as people save them in files."""

import re
from itertools import dropwhile

from sympy import Expr

from ..errors import ImplicitDDError
from .cells import Cell, Mark, value_of, values_of, without_comment
from .sheets import Sheet

_NODE = re.compile(r"[-+−–]?[(.\d√π].*|[-+−–]?(pi|i|I|e)\b(?! *\().*|[-+−–]?\\.*|[-+−–]?(sqrt|exp|log|sin|cos)\(.*")
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+(\.\d{3})*,\d+([eE][-+]?\d+)?")
_GROUPED_DIGITS = re.compile(
    r"(?<![\d.,])\d{1,3} 0\d\d(?!\d)|\d[\u00a0\u202f\u2009']\d{3}|(?<![\d.,])\d{1,3}(,\d{3})+\.\d+|\d,0\d"
)
_DECIMAL_COMMA_INSIDE = re.compile(r"\d,\d")


def nodes_in(text: str, name: str, column: str | None = None, mark: Mark = None) -> list[Expr]:
    """The nodes of a file: one `column`, or all that lines, commas, semicolons or spaces part, after any header."""
    if column is not None:
        return Sheet.of(text, name, mark).columns([column], 1, mark, has_symbols=False)[0]
    numbered = [(k, without_comment(line).strip()) for k, line in enumerate(text.split("\n"), start=1)]
    lines = [(k, line) for k, line in numbered if line.strip(",; \t\"'")]
    header = [line for _, line in lines[: len(lines) - len(list(dropwhile(lambda pair: _is_header(pair[1]), lines)))]]
    lines = lines[len(header) :]
    if not lines:
        raise ImplicitDDError(f"{name} holds no nodes")
    has_decimal_commas = mark == "," or (mark is None and _shows_decimal_commas([line for _, line in lines], header))
    if mark is None and not has_decimal_commas:
        _refuse_decimal_commas(lines, name)
    rows = [(k, _fields(line, has_decimal_commas)) for k, line in lines]
    widths = {len(fields) for _, fields in rows}
    columns = len(_fields(header[-1])) if header else 0
    if len(rows) > 1 and len(widths) == 1 and max(widths) > 1 and (columns == max(widths) or max(widths) == 2):
        raise ImplicitDDError(
            f"{name} is a table of {max(widths)} columns; pick the one that holds the nodes with --column"
        )
    cells = [Cell(field, f"{name}, line {k}") for k, fields in rows for field in fields]
    return values_of(cells, ",", has_symbols=False) if has_decimal_commas else [value_of(cell) for cell in cells]


def _shows_decimal_commas(lines: list[str], header: list[str]) -> bool:
    """Whether no comma can part two nodes: each is in quotes, beside semicolons or tabs, or under a single heading."""
    having = [line for line in lines if "," in line]
    are_inside = all(len(_DECIMAL_COMMA_INSIDE.findall(line)) == line.count(",") and "." not in line for line in having)
    are_single = all(field.count(",") <= 1 for line in having for field in _fields(line, has_decimal_commas=True))
    is_one_column = bool(header) and not re.search(r"[,;\t]", header[-1]) and len(header[-1].split()) == 1 < len(lines)
    are_set_apart = all(re.search(r'[;\t]|^"[^"]*"$', line) for line in having)
    are_grouped = all(re.search(r"[1-9]\d{0,2},\d{3}(?!\d)", line) for line in having)
    return bool(having) and are_inside and are_single and not are_grouped and (is_one_column or are_set_apart)


def _fields(line: str, has_decimal_commas: bool = False) -> list[str]:
    """A line's nodes. Where it has commas, semicolons or tabs, a node may hold spaces, as in 1 + 2i."""
    line = line.strip().removeprefix("[").removesuffix("]")
    parts = [
        part.strip().strip("\"'").strip() for part in re.split(r"[;\t]|, " if has_decimal_commas else r"[,;\t]", line)
    ]
    joined = (re.sub(r"\s+([-+*/^−])\s+", r"\1", part) for part in parts)
    return [field.strip("\"'") for part in joined for field in part.split()]


def _is_header(line: str) -> bool:
    """Whether a line is words. One that has a word and then only numbers is more likely a damaged row."""
    first, *others = _fields(line) or [""]
    if _NODE.fullmatch(first) or first.lower().lstrip("+-#") in ("nan", "inf", "na", "n/a") or first.startswith("#"):
        return False
    return not others or not all(map(_NODE.fullmatch, others)) or (len(others) == 1 and others[0].isdigit())


def _refuse_decimal_commas(lines: list[tuple[int, str]], name: str) -> None:
    """0,5 may be one node or two. A lone line of nothing but commas and digits, such as 0,1,2, is a list."""
    for k, line in lines:
        for part in re.split(r"[;\s]+", line):
            if _DECIMAL_COMMA.fullmatch(part.strip("\"'")):
                raise ImplicitDDError(
                    f"{name}, line {k}: {part} is ambiguous, as its comma may be a decimal comma; "
                    "say so with --decimal comma, or pick a column with --column"
                )
        if match := _GROUPED_DIGITS.search(line):
            raise ImplicitDDError(
                f"{name}, line {k}: {match[0]} is ambiguous, as it may be one number with grouped digits"
            )
