"""What bad input raises, and what an uncertain number or reading warns."""

import sys
import warnings


class ImplicitDDError(ValueError):
    """The base of every error that bad input can cause."""


class ParseError(ImplicitDDError):
    """Text that cannot be read. `position` counts the characters of `text` before the fault."""

    def __init__(self, reason: str, text: str = "", position: int = 0) -> None:
        super().__init__(reason, text, position)
        self.reason, self.text, self.position = reason, text, position

    def __str__(self) -> str:
        if not self.text.strip():
            return self.reason
        start = self.text.rfind("\n", 0, self.position) + 1
        line = self.text[start:].partition("\n")[0].replace("\t", " ")
        column = self.position - start
        place = f"column {column + 1}"
        if "\n" in self.text.strip():
            place = f"line {len(self.text[:start].splitlines()) + 1}, {place}"
        left = max(0, column - 50)
        return f"{self.reason}, at {place}\n  {line[left : column + 30]}\n  {' ' * (column - left)}^"


class LimitError(ImplicitDDError):
    """Work that would take too much time or memory."""


class PointError(ImplicitDDError):
    """A point that is off the curve, or at which the function is not defined or not smooth."""


class Unsupported(ImplicitDDError):
    """A formula that can be read, but that asks for mathematics which the package does not have."""


class AccuracyWarning(UserWarning):
    """A number that is not certified, or that could not be told from zero."""


class ReadingWarning(UserWarning):
    """Input that has a second likely reading. The message says which was taken, and how to write the other."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn, as from the line of the user's code that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and (frame.f_globals.get("__package__") or "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
