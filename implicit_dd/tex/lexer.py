"""From the characters of a file to TeX's tokens. Comments and verbatim text end here."""

import re
from collections.abc import Iterable
from typing import NamedTuple

SPACE, PARAGRAPH = " ", r"\par"
COMMENT_FOR_US = re.compile(
    r"(?:%+|<!--)[ \t]*implicit-dd[ \t]*:[ \t]*(?P<word>\w*)[ \t]*(?P<rest>.*?)[ \t]*(?:-->.*)?$"
)

_VERBATIM = "[vV]erbatim|[BL]Verbatim|lstlisting|minted|comment|filecontents|alltt|sageblock|sageverbatim|pycode"
_TOKEN = re.compile(
    rf"""(?P<plain>[^\\%\s])
    |(?P<blanks>\s+)
    |(?P<comment>%[^\n]*(?:\n[ \t]*(?![ \t\n]))?)
    |(?P<verbatim>\\begin\s*\{{(?P<environment>(?:{_VERBATIM})\*?)\}}.*?(?:\\end\s*\{{(?P=environment)\}}|\Z)
        |\\(?:url|href|lstinline)\{{[^{{}}\n]*\}}
        |\\(?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s*\[])[^\n]*?(?P=fence))
    |(?P<word>\\[A-Za-z@]+)
    |(?P<sign>\\.?)""",
    re.VERBOSE | re.DOTALL,
)


class Place(NamedTuple):
    """A line of a file."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.file else f"line {self.line}"


class Token(NamedTuple):
    """A command with its backslash, one character, or a whole comment for this package with its % sign."""

    text: str
    place: Place
    depth: int = 0
    """How many macros it has come out of."""

    @property
    def is_command(self) -> bool:
        return self.text[0] == "\\"

    @property
    def is_comment(self) -> bool:
        return self.text[0] == "%"


def tokens_of(source: str, file: str = "", *, first_line: int = 1, at_is_letter: bool = False) -> list[Token]:
    r"""The tokens of a text. As in TeX, blanks after a command's name are lost, and an empty line is \par."""
    tokens: list[Token] = []
    place, position, skips_blanks = Place(file, first_line), 0, True
    while match := _TOKEN.match(source, position):
        kind, text = match.lastgroup, match[0]
        if kind == "word" and not at_is_letter and "@" in text:
            text = r"\@" if text[1] == "@" else text.partition("@")[0]
        position += len(text)
        if kind == "blanks" and (text.count("\n") > 1):
            tokens.append(Token(PARAGRAPH, place))
        elif kind == "blanks" and not skips_blanks:
            tokens.append(Token(SPACE, place))
        elif kind == "comment" and COMMENT_FOR_US.match(first := text.partition("\n")[0]):
            tokens.append(Token(first, place))
        elif kind in ("plain", "word", "sign"):
            tokens.append(Token("\\ " if text.strip() == "\\" else text, place))
        if text in (r"\makeatletter", r"\makeatother"):
            at_is_letter = text == r"\makeatletter"
        skips_blanks = kind in ("word", "blanks")
        if "\n" in text:
            place = Place(file, place.line + text.count("\n"))
    return tokens


def spelling(token: Token) -> str:
    """A token as text. A blank ends a command's name, so that no letter after it can join it."""
    if token.is_comment or token.text == PARAGRAPH:
        return SPACE
    return token.text + SPACE if token.is_command and token.text[-1].isalpha() else token.text


def text_of(tokens: Iterable[Token]) -> str:
    return "".join(map(spelling, tokens)).strip()
