"""Lists of nodes, as people save them in files."""

import re
from itertools import dropwhile

from sympy import Expr

from ..algebra.walk import is_finite
from ..errors import ImplicitDDError, LimitError
from .formulas import read_formulas

_NODE = re.compile(r"[-+−–]?[(.\d√π].*|[-+−–]?(pi|i|I|e)\b(?! *\().*|[-+−–]?\\.*|[-+−–]?(sqrt|exp|log|sin|cos)\(.*")
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+(\.\d{3})*,\d+([eE][-+]?\d+)?")
_GROUPED_DIGITS = re.compile(
    r"(?<![\d.,])\d{1,3} 0\d\d(?!\d)|\d[\u00a0\u202f\u2009']\d{3}|(?<![\d.,])\d{1,3}(,\d{3})+\.\d+|\d,0\d"
)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*|^\s*```.*")  # a spreadsheet's #DIV/0! is a damaged node


def nodes_in(text: str, name: str) -> list[Expr]:
    """The nodes of a file: one to a line, or parted by commas, semicolons or spaces, after any header."""
    numbered = [(k, _COMMENT.sub("", line).strip()) for k, line in enumerate(text.split("\n"), start=1)]
    lines = [(k, line) for k, line in numbered if line.strip(",; \t\"'")]
    header = [line for _, line in lines[: len(lines) - len(list(dropwhile(lambda pair: _is_header(pair[1]), lines)))]]
    lines = lines[len(header) :]
    if not lines:
        raise ImplicitDDError(f"{name} holds no nodes")
    _refuse_decimal_commas(lines, name)
    rows = [(k, _fields(line)) for k, line in lines]
    widths = {len(fields) for _, fields in rows}
    columns = len(_fields(header[-1])) if header else 0
    if len(rows) > 1 and len(widths) == 1 and max(widths) > 1 and (columns == max(widths) or max(widths) == 2):
        raise ImplicitDDError(
            f"{name} is a table of {max(widths)} columns, and it is unclear which holds the nodes; keep only that one"
        )
    return [_node(field, k, name) for k, fields in rows for field in fields]


def _fields(line: str) -> list[str]:
    """A line's nodes. Where it has commas, semicolons or tabs, a node may hold spaces, as in 1 + 2i."""
    line = line.strip().removeprefix("[").removesuffix("]")
    parts = [part.strip().strip("\"'").strip() for part in re.split(r"[,;\t]", line)]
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
                    "write a decimal point, or a space after a comma that parts two nodes"
                )
        if match := _GROUPED_DIGITS.search(line):
            raise ImplicitDDError(
                f"{name}, line {k}: {match[0]} is ambiguous, as it may be one number with grouped digits"
            )


def _node(field: str, line: int, name: str) -> Expr:
    if re.fullmatch(r"\d+-\d+(-\d+)?|\d+/\d+/\d+|.*\d-|\([\d.]+\)", field):
        raise ImplicitDDError(f"{name}, line {line}: {field} is ambiguous; write it as one number")
    try:
        (node,) = read_formulas(re.sub(r"(?<=\d)[dD](?=[-+]?\d)", "e", field), known=("I",))
    except LimitError:
        raise
    except ValueError:
        node = None
    if (
        not isinstance(node, Expr)
        or not is_finite(node)
        or {symbol.name for symbol in node.free_symbols} - {"i", "I", "j", "e"}
    ):
        raise ImplicitDDError(f"{name}, line {line}: {field!r} is not a number")
    return node
