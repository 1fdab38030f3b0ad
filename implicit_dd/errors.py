"""What bad input raises, and what an uncertain number or reading warns."""

import sys
import warnings


class ImplicitDDError(ValueError):
    """The base of every error that bad input can cause. It is a `ValueError`.

    >>> from implicit_dd import ImplicitFunction
    >>> ImplicitFunction("x^2 = 1")
    Traceback (most recent call last):
    ...
    implicit_dd.errors.ImplicitDDError: the equation does not contain y; name the function with y= (--y)
    """


class ParseError(ImplicitDDError):
    """Text that cannot be read, for the `reason` given. `position` counts the characters of `text` before the fault.

    >>> from implicit_dd import parse
    >>> try:
    ...     parse("2 (x + y")
    ... except ParseError as error:
    ...     error.reason, error.text, error.position
    ('this bracket is never closed', '2 (x + y', 2)
    """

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
    """Work that would take too much time or memory. Where an argument can raise the limit, the message names it.

    >>> from implicit_dd import chain_rule
    >>> chain_rule(11)
    Traceback (most recent call last):
    ...
    implicit_dd.errors.LimitError: the rule of order 11 has too many terms (the limit is order 10);
    use divided_difference, or raise max_order
    """


class PointError(ImplicitDDError):
    """A point that is off the curve, or at which the function is not defined or not smooth.

    >>> from implicit_dd import ImplicitFunction
    >>> ImplicitFunction("x^2 + y^2 = 1").evaluate([0, 2], through=(0, 1))
    Traceback (most recent call last):
    ...
    implicit_dd.errors.PointError: the branch through (0, 1) turns vertical at x = 1, before the node 2
    """


class Unsupported(ImplicitDDError):
    """A formula that can be read, but that asks for mathematics which the package does not have."""


class AccuracyWarning(UserWarning):
    """A number that is not certified, that could not be told from zero, or that doubles give as nan.

    >>> from implicit_dd import ImplicitFunction
    >>> with warnings.catch_warnings(action="error", category=AccuracyWarning):
    ...     ImplicitFunction("x^2 + y^2 = 1").evaluate(["-0.6", "0.6"], through=(0, 1))
    Traceback (most recent call last):
    ...
    implicit_dd.errors.AccuracyWarning: the result is zero to within ...
    """


class ReadingWarning(UserWarning):
    """Input that has a second likely reading. The message says which was taken, and how to write the other.

    >>> from implicit_dd import ImplicitFunction
    >>> with warnings.catch_warnings(action="error", category=ReadingWarning):
    ...     ImplicitFunction("(x - y)^2")
    Traceback (most recent call last):
    ...
    implicit_dd.errors.ReadingWarning: the equation was read as (x - y)**2 = 0, with its repeated factor x - y
    taken once; for the level curves, write (x - y)**2 = c
    """


def warn(message: str, category: type[Warning]) -> None:
    """Warn, as from the line of the user's code that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and (frame.f_globals.get("__package__") or "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
