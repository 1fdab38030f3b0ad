"""Tokens that wait to be read, and the ways in which TeX reads an argument from them."""

from collections.abc import Sequence

from .lexer import SPACE, Token, text_of

_DEPTH_CHANGES = {"{": 1, "}": -1}


class Stream:
    """A stack of tokens. A reader that does not find what it wants gives None, and leaves the tokens as they were."""

    def __init__(self, tokens: Sequence[Token] = ()) -> None:
        self._waiting = list(reversed(tokens))
        self.reread = 0
        """How many tokens have been put back or put in, which is a measure of the work done."""

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def take(self) -> Token:
        return self._waiting.pop()

    def peek(self) -> str:
        """The text of the next token, or nothing at the end."""
        return self._waiting[-1].text if self._waiting else ""

    def push(self, tokens: Sequence[Token]) -> None:
        self._waiting.extend(reversed(tokens))
        self.reread += len(tokens)

    def skip_blanks(self) -> None:
        while self.peek() == SPACE:
            self.take()

    def accept(self, text: str) -> bool:
        """Take the next token that is not blank, if it is this one."""
        blanks = []
        while self.peek() == SPACE and text != SPACE:
            blanks.append(self.take())
        if self.peek() == text:
            self.take()
            return True
        self.push(blanks)
        return False

    def argument(self) -> list[Token] | None:
        """One token, or a group without its braces."""
        self.skip_blanks()
        if self.peek() == "{":
            return self.enclosed("{", "}")
        return [self.take()] if self.peek() not in ("", "}") else None

    def name(self) -> str:
        """An argument as text."""
        return text_of(self.argument() or ())

    def enclosed(self, opening: str, closing: str) -> list[Token] | None:
        """What stands between two signs, if the first comes next."""
        self.skip_blanks()
        if self.peek() != opening:
            return None
        first = self.take()
        inside = self.until([closing])
        if inside is None:
            self.push([first])
        return inside

    def until(self, delimiter: Sequence[str]) -> list[Token] | None:
        """The tokens before a delimiter that stands outside all braces. The delimiter is taken too."""
        taken: list[Token] = []
        depth, length = 0, len(delimiter)
        while self and depth >= 0:
            taken.append(token := self.take())
            ends_here = depth == 0 and token.text == delimiter[-1]
            if ends_here and [t.text for t in taken[-length:]] == list(delimiter):
                return taken[:-length]
            depth += _DEPTH_CHANGES.get(token.text, 0)
        self.push(taken)
        return None
