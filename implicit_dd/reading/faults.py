"""What can go wrong in reading a formula, at a position in a text that is not known here."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import ParseError
from ..terms.kinds import Variable


class Unreadable(Exception):
    """A fault that becomes a `ParseError` where the text is known."""

    def __init__(self, reason: str, position: int) -> None:
        super().__init__(reason)
        self.reason, self.position = reason, position


class Unbound(Unreadable):
    """The formula has a meaning only once this index has a value."""

    def __init__(self, index: Variable, position: int) -> None:
        super().__init__(f"{index.name} needs a whole number for its value", position)
        self.index = index


class Inconsistent(Unreadable):
    """Its parts are understood, and do not fit each other."""


class OutOfRange(Unreadable):
    """The formula has no meaning for these values of its indices."""


@contextmanager
def placed_in(text: str) -> Iterator[None]:
    """Report a fault with its place in the text."""
    try:
        yield
    except Unreadable as fault:
        raise ParseError(fault.reason, text, fault.position) from None
