"""The numbers and formulas in the cells of a file."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from sympy import Expr

from ..algebra.walk import is_finite
from ..errors import ImplicitDDError, LimitError
from ..names import GREEK
from .formulas import read_formulas
from .vocabulary import CALLED, FUNCTIONS

Mark = Literal[".", ","] | None
"""The decimal mark, if the user has said which it is."""

_COMMENT = re.compile(
    r"#(?![A-Z/0]+[!?]|N/A).*|^\s*(?:```|%|//).*| % +[^\W\d].*"
)  # a spreadsheet's #DIV/0! is a damaged cell
_SIGN, _EXPONENT = r"[-+−–]?", r"(?:[eEdD][-+]?\d+)?"
_NUMERAL = re.compile(rf"{_SIGN}[.,]?\d[\d.,' \u00a0\u202f\u2009]*{_EXPONENT}")
_SPACED_DIGITS = re.compile(r"(?<=\d)[' \u00a0\u202f\u2009](?=\d{3}(?!\d))")
_NO_ARITHMETIC = re.compile(r"[-+]?[\d.]+[-+]\d+(-\d+)?|\d+/\d+/\d+|.*\d-|\([\d.,]+\)|.*[\d.]\(\d+\).*|.*[^\W\d]\.\d.*")
"""A date, Fortran's 1.5-3, a debt, an uncertainty or a period as in 1.23(4), or a letter for a digit as in O.5."""
_IMAGINARY = re.compile(r"(?<=[\d.]) ?[ij]\b")
_NUMBER_WITH_LETTERS = re.compile(r"[-+]?(\d*[.,]\d+|\d+) ?([^\W\d_]+)\d*")
_FORTRAN_EXPONENT = re.compile(r"(?<=\d)[dD](?=[-+]?\d)")
_MISSING = re.compile(r"[-+#]?(?:nan|inf|na|n/a|none|null|nil)|[-–—?]+", re.IGNORECASE)
_NAMES = frozenset([*GREEK, *FUNCTIONS, *CALLED, "frac", "cdot", "times", "left", "right"])
_NUMBER_LETTERS = {"i", "I", "j", "e"}
_LONGEST_PRODUCT = 2


class Cell(NamedTuple):
    text: str
    place: str
    """The file and the line, for a message."""


def without_comment(line: str) -> str:
    return _COMMENT.sub("", line)


def is_numeral(text: str) -> bool:
    return bool(_NUMERAL.fullmatch(text) or re.fullmatch(rf"{_SIGN}\d+/\d+", text))


def is_formula(text: str) -> bool:
    """Whether it has no words. Two letters side by side may be a product."""
    words = re.findall(r"[^\W\d_]+", text)
    is_mathematical = all(len(word) <= _LONGEST_PRODUCT or word in _NAMES for word in words)
    return bool(text) and is_mathematical and not _MISSING.fullmatch(text) and not re.search(r"[:%#=\[]", text)


def values_of(cells: Sequence[Cell], mark: Mark, *, has_symbols: bool, is_comma_likely: bool = False) -> list[Expr]:
    """All cells of a file have one decimal mark, which any of them may show."""
    point = mark or _decimal_mark(cells, is_comma_likely)
    if has_symbols:
        _refuse_units(cells)
    return [value_of(cell._replace(text=_with_point(cell, point)), has_symbols=has_symbols) for cell in cells]


def _refuse_units(cells: Sequence[Cell]) -> None:
    """2h is a product only if another cell shows h as a symbol. 2.5k and 2O are more likely a unit and a slip."""
    others = " ".join(cell.text for cell in cells if not _NUMBER_WITH_LETTERS.fullmatch(cell.text))
    for text, place in cells:
        match = None if is_numeral(text) else _NUMBER_WITH_LETTERS.fullmatch(text)
        if match and match[2] not in ("i", "j", "pi", "π") and not re.search(rf"(?<![A-Za-z]){match[2]}\b", others):
            raise ImplicitDDError(f"{place}: {text} may have a unit or a slip in it; for a product, write a *")


def _may_have(text: str, mark: str) -> bool:
    """Whether a numeral can be read with this decimal mark, and the other between groups of three digits."""
    group, point = re.escape("," if mark == "." else "."), re.escape(mark)
    pattern = rf"{_SIGN}(?:\d*|[1-9]\d{{0,2}}(?:{group}\d{{3}})+)(?:{point}\d*)?{_EXPONENT}"
    return bool(re.fullmatch(pattern, _SPACED_DIGITS.sub("", text)))


def _decimal_mark(cells: Sequence[Cell], is_comma_likely: bool) -> str:
    numerals = [cell for cell in cells if _NUMERAL.fullmatch(cell.text)]
    points = [cell for cell in numerals if _may_have(cell.text, ".") and not _may_have(cell.text, ",")]
    commas = [cell for cell in numerals if _may_have(cell.text, ",") and not _may_have(cell.text, ".")]
    if points and commas:
        raise ImplicitDDError(f"{commas[0].place}: {commas[0].text} has a decimal comma, but {points[0].text} a point")
    if points or commas:
        return "." if points else ","
    doubtful = [cell for cell in numerals if "," in cell.text]
    if doubtful and (not is_comma_likely or any("." in cell.text for cell in numerals)):
        raise ImplicitDDError(
            f"{doubtful[0].place}: {doubtful[0].text} is ambiguous, as its comma may be a decimal comma "
            "or may group digits; say which with --decimal comma or --decimal point"
        )
    return "," if doubtful else "."


def _with_point(cell: Cell, mark: str) -> str:
    if not _NUMERAL.fullmatch(cell.text):
        return re.sub(r"(?<=\d),(?=\d)", ".", cell.text) if mark == "," else cell.text
    if not _may_have(cell.text, mark):
        raise ImplicitDDError(f"{cell.place}: {cell.text!r} is not one number")
    return _SPACED_DIGITS.sub("", cell.text).replace("," if mark == "." else ".", "").replace(",", ".")


def value_of(cell: Cell, *, has_symbols: bool = False) -> Expr:
    text, place = cell
    if not text:
        raise ImplicitDDError(f"{place}: the cell is empty")
    if _NO_ARITHMETIC.fullmatch(text):
        raise ImplicitDDError(f"{place}: {text} is ambiguous; write it as one number")
    try:
        (value,) = read_formulas(_IMAGINARY.sub("*sqrt(-1)", _FORTRAN_EXPONENT.sub("e", text)), known=("I",))
    except LimitError:
        raise
    except ValueError:
        value = None
    if isinstance(value, Expr) and is_finite(value):
        letters = {symbol.name for symbol in value.free_symbols}
        if letters <= _NUMBER_LETTERS or (has_symbols and is_formula(text)):
            return value
    raise ImplicitDDError(f"{place}: {text!r} is not a number{' or a formula' * has_symbols}")
