"""Macros: how each kind of parameter finds its argument, and which meaning a name has in which group."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .lexer import Token
from .stream import Stream

NO_VALUE, TRUE, FALSE = r"\NoValue", r"\BooleanTrue", r"\BooleanFalse"

Tokens = Sequence[Token]


@dataclass(frozen=True)
class Mandatory:
    """One token or group or, with a delimiter, all before that."""

    delimiter: tuple[str, ...] = ()

    def read(self, stream: Stream, use: Token) -> Tokens | None:
        if not self.delimiter:
            return stream.argument()
        tokens = stream.until(self.delimiter)
        if tokens and tokens[0].text == "{":
            whole = Stream(tokens)
            inside = whole.argument()
            return tokens if whole else inside
        return tokens


@dataclass(frozen=True)
class Option:
    """What stands between two signs, if they are there."""

    default: tuple[str, ...] = (NO_VALUE,)
    opening: str = "["
    closing: str = "]"
    is_nested: bool = False
    r"""Whether pairs of the signs may stand inside, as they may for \NewDocumentCommand."""

    def read(self, stream: Stream, use: Token) -> Tokens:
        given = stream.enclosed(self.opening, self.closing)
        while given and self.is_nested and self._is_unbalanced(given):
            rest = stream.until([self.closing])
            if rest is None:
                break
            given += [_made(self.closing, use), *rest]
        return [_made(text, use) for text in self.default] if given is None else given

    def _is_unbalanced(self, tokens: Tokens) -> bool:
        texts = [token.text for token in tokens]
        return texts.count(self.opening) > texts.count(self.closing)


@dataclass(frozen=True)
class Switch:
    """Whether a sign, such as a star, comes next."""

    sign: str = "*"

    def read(self, stream: Stream, use: Token) -> Tokens:
        return [_made(TRUE if stream.accept(self.sign) else FALSE, use)]


Parameter = Mandatory | Option | Switch


@dataclass(frozen=True)
class Macro:
    """A command that stands for other tokens."""

    body: tuple[str, ...]
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()
    r"""What must follow the name, as the [ of \def\dd[#1]{…}."""

    def arguments(self, stream: Stream, use: Token) -> list[Tokens] | None:
        """None if the use does not match the definition."""
        if not all(map(stream.accept, self.prefix)):
            return None
        found = []
        for parameter in self.parameters:
            argument = parameter.read(stream, use)
            if argument is None:
                return None
            found.append(argument)
        return found

    def applied(self, arguments: Sequence[Tokens], use: Token) -> list[Token]:
        """The body with the arguments put in. Its own tokens stand at the line of the use."""
        result: list[Token] = []
        texts = iter(self.body)
        for text in texts:
            number = next(texts, "#") if text == "#" else ""
            if number.isdecimal() and 0 < int(number) <= len(arguments):
                result += arguments[int(number) - 1]
            else:
                result.append(_made(text, use))
        return result


@dataclass(frozen=True)
class Alias:
    r"""What \let saves of a token that is no macro. It keeps its meaning if the name is defined later."""

    text: str


Meaning = Macro | Alias


@dataclass
class Meanings:
    """What the author has defined. A definition lasts to the end of its group."""

    _current: dict[str, Meaning] = field(default_factory=dict)
    _outside: list[dict[str, Meaning | None]] = field(default_factory=list)
    """For each open group, the meanings to go back to."""

    def get(self, name: str) -> Meaning | None:
        return self._current.get(name)

    def of(self, name: str) -> Meaning:
        return self._current.get(name) or Alias(name)

    def define(self, name: str, meaning: Meaning, *, is_global: bool = False) -> None:
        if is_global:
            for saved in self._outside:
                saved.pop(name, None)
        elif self._outside:
            self._outside[-1].setdefault(name, self._current.get(name))
        self._current[name] = meaning

    def open_group(self) -> None:
        self._outside.append({})

    def close_group(self) -> None:
        for name, meaning in (self._outside.pop() if self._outside else {}).items():
            if meaning is None:
                del self._current[name]
            else:
                self._current[name] = meaning


def _made(text: str, use: Token) -> Token:
    return Token(text, use.place, use.depth + 1)
