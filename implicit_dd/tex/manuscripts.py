"""A manuscript as a sequence of parts: displays, inline formulas, comments for this package, and their nesting."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import accumulate
from os.path import normpath

from ..errors import ImplicitDDError
from .environments import DISPLAYS, HEADINGS, REFERENCES, SEQUELS, TABLES, WITH_LAYOUT_ARGUMENT
from .expansion import Expander
from .lexer import COMMENT_FOR_US, PARAGRAPH, SPACE, Place, Token, spelling, text_of, tokens_of
from .markdown import markdown_tokens
from .sources import Sources
from .stream import Stream

NEXT_DISPLAY = "\x1e"
"""Stands between two displays with no text between them, since a formula may run on from one to the next."""

_CLOSINGS = {r"\[": r"\]", "$$": "$$"} | {rf"\begin{{{name}}}": rf"\end{{{name}}}" for name in DISPLAYS}
_TABLES = {rf"\begin{{{name}}}": rf"\end{{{name}}}" for name in TABLES}
_INLINE = {"$": "$", r"\(": r"\)"}
_PARAGRAPHS = (PARAGRAPH, r"\item")
_STARTS = frozenset([*_CLOSINGS, *_INLINE, *HEADINGS, *_PARAGRAPHS])


class Order(Enum):
    """What a comment for this package asks."""

    GIVEN = "given"
    CLEAR = "clear"
    SKIP = "skip"


@dataclass(frozen=True)
class Comment:
    order: Order
    formula: str
    place: Place


@dataclass(frozen=True)
class Display:
    """One display, or several that follow each other, with their macros expanded."""

    tokens: Sequence[Token]
    comments: Sequence[Comment]
    """Those inside it, or on its last line."""
    is_closed: bool = True
    is_table: bool = False

    @property
    def text(self) -> str:
        return "".join(map(spelling, self.tokens))

    def place_at(self, position: int) -> Place:
        """Where a character of the text comes from."""
        return self.tokens[min(bisect_right(self._ends, position), len(self.tokens) - 1)].place

    @cached_property
    def _ends(self) -> list[int]:
        return list(accumulate(len(spelling(token)) for token in self.tokens))


@dataclass(frozen=True)
class Inline:
    """A formula in the prose."""

    text: str
    place: Place


@dataclass(frozen=True)
class Words:
    """The prose between two other parts, without its commands."""

    text: str


class Boundary(Enum):
    OPENING = auto()
    """Of an environment."""
    SEQUEL = auto()
    """The opening of one that goes on from the last, as a proof does."""
    CLOSING = auto()
    HEADING = auto()
    PARAGRAPH = auto()


Part = Display | Inline | Words | Comment | Boundary


@dataclass(frozen=True)
class Manuscript:
    parts: Sequence[Part]
    absent_packages: Sequence[str]
    """Those that it uses and that do not lie beside it. Their macros are unknown."""


def read_manuscript(source: str, file: str = "", *, is_markdown: bool = False) -> Manuscript:
    """The parts of a text, and of the files that it includes, in the order in which they are printed."""
    sources = Sources(file, open_files=[normpath(file)], characters=len(source))
    tokens = markdown_tokens(source, file) if is_markdown else tokens_of(source, file)
    printed = Expander(sources, has_groups=not is_markdown).run(tokens)
    return Manuscript(list(_parts(Stream(printed))), sources.absent_packages)


def _parts(stream: Stream) -> Iterator[Part]:
    while stream:
        if words := _words(stream).strip():
            yield Words(words)
        if not stream:
            return
        token = stream.take()
        if token.text in _CLOSINGS:
            yield _displays(token, stream)
        elif token.text in _TABLES:
            body, _ = _body(stream, _TABLES[token.text], _CLOSINGS.keys() | _TABLES.keys())
            yield Display([token, *body, token._replace(text=_TABLES[token.text])], (), is_table=True)
            yield from (_comment(inner) for inner in body if inner.is_comment)
        elif token.text in _INLINE:
            body, _ = _body(stream, _INLINE[token.text], {PARAGRAPH, *_CLOSINGS})
            yield Inline(text_of(body), token.place)
        elif token.is_comment:
            yield _comment(token)
        elif token.text in HEADINGS:
            yield Boundary.HEADING
        elif token.text in _PARAGRAPHS:
            yield Boundary.PARAGRAPH
        elif token.text.lower().removeprefix(r"\begin{").startswith(SEQUELS):
            yield Boundary.SEQUEL
        elif token.text.startswith(r"\begin{"):
            yield Boundary.OPENING
        elif token.text.startswith(r"\end{"):
            yield Boundary.CLOSING


def _words(stream: Stream) -> str:
    """All up to the next token that starts a part."""
    characters = []
    while (text := stream.peek()) and text not in _STARTS and not text.startswith(("%", r"\begin{", r"\end{")):
        token = stream.take()
        if text in REFERENCES:
            stream.enclosed("[", "]")
            stream.argument()
        elif token.is_command:
            characters.append("…" if text.endswith(("dots", "dotsc")) else SPACE if text[1] in " ,;\\" else "")
        elif text not in "{}":
            characters.append(SPACE if text == "~" else text)
    return "".join(characters)


def _displays(opening: Token, stream: Stream) -> Display:
    """The display that starts here, with those that follow it at once."""
    tokens: list[Token] = []
    while True:
        if opening.text.removeprefix(r"\begin{").removesuffix("}") in WITH_LAYOUT_ARGUMENT:
            stream.enclosed("[", "]")
            stream.argument()
        body, closing = _body(stream, _CLOSINGS[opening.text], _CLOSINGS.keys() | HEADINGS)
        if closing is None and tokens:
            stream.push([opening, *body])
            break
        if closing is None:
            return Display([opening._replace(text=SPACE)], [_comment(t) for t in body if t.is_comment], is_closed=False)
        tokens += [*body, closing._replace(text=NEXT_DISPLAY)]
        between = _blanks_and_comments(stream)
        if stream.peek() not in _CLOSINGS:
            tokens += [token for token in between if token.place == closing.place]
            stream.push([token for token in between if token.place != closing.place])
            break
        tokens += between
        opening = stream.take()
    return Display(tokens, [_comment(token) for token in tokens if token.is_comment])


def _body(stream: Stream, closing: str, obstacles: set[str] | frozenset[str]) -> tuple[list[Token], Token | None]:
    """The tokens before the closing one, and that. It is None if an obstacle or the end comes first."""
    body: list[Token] = []
    while stream and (stream.peek() == closing or stream.peek() not in obstacles):
        token = stream.take()
        if token.text == closing:
            return body, token
        body.append(token)
    return body, None


def _blanks_and_comments(stream: Stream) -> list[Token]:
    taken = []
    while stream.peek()[:1] in (SPACE, "%"):
        taken.append(stream.take())
    return taken


def _comment(token: Token) -> Comment:
    match = COMMENT_FOR_US.match(token.text)
    assert match
    word, formula = match["word"], match["rest"]
    if word not in (order.value for order in Order) or (word == Order.GIVEN.value and not formula):
        raise ImplicitDDError(f'{token.place}: a comment for implicit-dd says "given FORMULA", "clear" or "skip"')
    return Comment(Order(word), formula, token.place)
