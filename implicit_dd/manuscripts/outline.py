"""The formulas of a manuscript, each with its sentence, paragraph and theorem, and the comments in force there."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from ..reading.statements import Row, rows_of
from ..reading.typography import without_mere_layout, without_typography
from ..tex.lexer import Place
from ..tex.manuscripts import Boundary, Comment, Display, Inline, Manuscript, Order, Words

_SENTENCE_END = re.compile(r"(?<!\b\w)(?<!\b[EeFf][qi])(?<!\b(?:cf|vs|al))(?<!resp)[.?!](?=\s|$|[A-Z])|^\.")
_DISPLAY_END = re.compile(r"(?<![.\w])\.[\s\\,;\x1e]*$|(?<!right)(?<!right )(?<!\.)\.[\s\\,;\x1e]*$")
_LIST_JOINT = re.compile(r"[\s,…]*(?:,|…)[\s,…]*")
_RELATION = re.compile(r"[=<>≤≥≠∈]|\\(?:[lg]eq?(?:slant)?|neq?|in|coloneqq?|triangleq|equiv|to|rightarrow)\b")


class Location(NamedTuple):
    """Each is a number that grows through the manuscript."""

    order: int
    sentence: int
    paragraph: int
    block: int
    """The outermost environment together with its proof, or else the paragraph."""
    section: int
    is_in_sequel: bool = False
    """Whether it is in the proof, and not in the theorem itself."""

    def is_near(self, other: "Location") -> bool:
        return self.paragraph == other.paragraph or self.block == other.block

    def reaches(self, other: "Location") -> bool:
        """Whether what is assumed here is still so there. A proof goes from case to case with its paragraphs."""
        return self.paragraph == other.paragraph or (self.block == other.block and not self.is_in_sequel)


NOWHERE = Location(-1, -1, -1, -1, -1)
"""That of what goes without saying."""


@dataclass(frozen=True, eq=False)
class Passage:
    """A formula in the prose or in a display."""

    text: str
    place: Place
    location: Location

    @property
    def has_relation(self) -> bool:
        return bool(_RELATION.search(self.text))


@dataclass(frozen=True, eq=False)
class Formula(Passage):
    """One row of a display, or several if it runs on."""

    display: Display
    start: int
    given: tuple[Comment, ...] = ()
    is_skipped: bool = False


Sentence = list[str | Passage]


@dataclass
class Outline:
    sentences: dict[int, Sentence] = field(default_factory=dict)

    @property
    def passages(self) -> list[Passage]:
        return [part for sentence in self.sentences.values() for part in sentence if isinstance(part, Passage)]

    @property
    def formulas(self) -> list[Formula]:
        return [passage for passage in self.passages if isinstance(passage, Formula)]


def outline_of(manuscript: Manuscript) -> Outline:
    walk = _Walk()
    for part in manuscript.parts:
        match part:
            case Display():
                walk.display(part)
            case Inline():
                walk.inline(part)
            case Words():
                walk.words(part.text)
            case Comment():
                walk.obey(part)
            case Boundary():
                walk.boundary(part)
    return walk.outline


class _Walk:
    def __init__(self) -> None:
        self.outline, self.here, self.numbers = Outline(), Location(0, 0, 0, 0, 0), count(1)
        self.given: list[tuple[Comment, ...]] = [()]
        """For the manuscript, and for each environment that is open."""
        self.skips_next = False
        self.last_block: int | None = None
        """That of the environment which has just closed."""
        self.has_blank_line = False
        """Whether one has just come, which ends the paragraph unless it only sets a display apart."""

    @property
    def sentence(self) -> Sentence:
        return self.outline.sentences.setdefault(self.here.sentence, [])

    def _start(self, *levels: str) -> None:
        numbers: dict[str, Any] = dict.fromkeys(levels, next(self.numbers))
        self.here = self.here._replace(**numbers)

    def _next_location(self) -> Location:
        self._start("order")
        return self.here

    def _heed_blank_line(self, *, goes_on: bool = False) -> None:
        last = self.sentence[-1] if self.sentence else None
        if self.has_blank_line and not goes_on and not (isinstance(last, str) and last.endswith((":", ","))):
            self._start("sentence", "paragraph", *["block"] * (len(self.given) == 1))
        self.has_blank_line = False

    @property
    def _follows_display(self) -> bool:
        return bool(self.sentence) and isinstance(self.sentence[-1], Formula)

    def boundary(self, boundary: Boundary) -> None:
        if boundary is Boundary.PARAGRAPH:
            self.has_blank_line = True
            return
        self._heed_blank_line()
        is_outermost = len(self.given) == 1
        if boundary is Boundary.HEADING:
            self._start("sentence", "paragraph", "block", "section")
        elif boundary is Boundary.CLOSING:
            if len(self.given) == 2:
                self.last_block = None if self.here.is_in_sequel else self.here.block
                self._start("sentence", "paragraph", "block")
                self.here = self.here._replace(is_in_sequel=False)
            self.given = self.given[:-1] or self.given
        else:
            self.given.append(self.given[-1])
            if is_outermost:
                self._start("sentence", "block")
            if is_outermost and boundary is Boundary.SEQUEL:
                self.here = self.here._replace(block=self.last_block or self.here.block, is_in_sequel=True)

    def words(self, text: str) -> None:
        self._heed_blank_line(goes_on=text[0].islower() and self._follows_display)
        if text[0].isupper() and self._follows_display:
            self._start("sentence")
        *whole, last = _SENTENCE_END.split(text)
        for piece in whole:
            self.sentence.append(piece)
            self._start("sentence")
        if last.strip():
            self.sentence.append(last)

    def inline(self, inline: Inline) -> None:
        """$x_0$, …, $x_n$ is one list, and so is $i = 0$, $1$, …, $n$."""
        self._heed_blank_line()
        passage, sentence = Passage(inline.text, inline.place, self._next_location()), self.sentence
        match sentence[-2:]:
            case [Passage() as before, str(joint)] if _LIST_JOINT.fullmatch(joint) and not passage.has_relation:
                if not isinstance(before, Formula):
                    dots = r", \dots, " if "…" in joint else ", "
                    sentence[-2:] = [replace(before, text=before.text + dots + passage.text)]
                    return
        sentence.append(passage)
        if inline.text.endswith("."):
            self._start("sentence")

    def obey(self, comment: Comment) -> None:
        if comment.order is Order.SKIP:
            self.skips_next = True
        elif comment.order is Order.GIVEN:
            self.given[-1] += (comment,)
        else:
            self.given = [()] * len(self.given)

    def display(self, display: Display) -> None:
        self._heed_blank_line(goes_on=bool(self.sentence))
        for formula in self._rows(display):
            self.sentence.append(formula)
        if _DISPLAY_END.search(without_typography(display.text)):
            self._start("sentence")

    def _rows(self, display: Display) -> Iterator[Formula]:
        """A comment on one of the lines of a formula is for that formula alone."""
        text, comments = without_mere_layout(display.text), list(reversed(display.comments))
        rows: Sequence[Row] = rows_of(text) if display.is_closed and not display.is_table else [Row(0, 0, 0)]
        ends = [row.start for row in rows[1:]] + [len(text)]
        for (start, first, last), end in zip(rows, ends, strict=False):
            first_place, last_place = display.place_at(first), display.place_at(last)
            while comments and comments[-1].place.line < first_place.line:
                self.obey(comments.pop())
            self.given.append(self.given[-1])
            while comments and comments[-1].place.line <= last_place.line:
                self.obey(comments.pop())
            given = self.given.pop()
            yield Formula(text[start:end], first_place, self._next_location(), display, start, given, self.skips_next)
            self.skips_next = False
        for comment in reversed(comments):
            self.obey(comment)
