"""The smallest pieces of a formula."""

from enum import Enum, Flag, auto
from typing import NamedTuple


class Kind(Enum):
    NUMBER = auto()
    LETTER = auto()
    WORD = auto()
    r"""The name of a general function, as in \operatorname{foo}."""
    CONSTANT = auto()
    FUNCTION = auto()
    DOTS = auto()
    PLACE = auto()
    """The dot that stands for an argument."""
    LABEL = auto()
    """A sign that is a script by itself, as in x_+."""
    BIG = auto()
    """Σ, Π, ∫ or lim."""
    BAR = auto()
    """That of an evaluation."""
    COMMAND = auto()
    OPEN = auto()
    CLOSE = auto()
    GRID = auto()
    """The start of a matrix, an array or cases."""
    CELL = auto()
    ROW = auto()
    SIGN = auto()
    OPERATOR = auto()
    RELATION = auto()
    INFIX = auto()
    SCRIPT = auto()
    MARK = auto()
    COMMA = auto()
    SEMICOLON = auto()
    STOP = auto()
    PROSE = auto()
    FAULT = auto()
    """What cannot be read. Its text is the reason."""
    END = auto()

    __hash__ = object.__hash__


JOINTS = frozenset([Kind.RELATION, Kind.SIGN, Kind.OPERATOR])
"""The kinds at which a formula may break over rows."""
OPERAND_ENDS = frozenset(
    [Kind.NUMBER, Kind.LETTER, Kind.WORD, Kind.CONSTANT, Kind.DOTS, Kind.PLACE, Kind.CLOSE, Kind.MARK]
)
IMPLIED = "implied"
"""The text of the subscript sign that plain text leaves out, as in x1."""


class Gap(Flag):
    """What stands before a lexeme."""

    NONE = 0
    BLANK = auto()
    THIN = auto()
    """Deliberate spacing."""
    WIDE = auto()
    r"""\quad, or the & of an alignment."""
    COLUMNS = auto()
    """&&"""
    ROW = auto()
    DISPLAY = auto()


class Lexeme(NamedTuple):
    kind: Kind
    text: str
    position: int
    gap: Gap = Gap.NONE


class Dialect(Enum):
    """How a text is meant."""

    FORMULA = auto()
    """What was typed for `parse`, or as an argument."""
    CLAIM = auto()
    """What was typed for `verify`. It may hold words, and operators."""
    PRINTED = auto()
    """A claim in a manuscript. It means what TeX prints, so x^10 is x¹0, and braces group nothing."""
