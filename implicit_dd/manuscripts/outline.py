"""The displayed formulas of a manuscript, and the hypotheses that its comments put in force at each."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..reading.statements import Row, rows_of
from ..tex.lexer import Place
from ..tex.manuscripts import Boundary, Comment, Display, Inline, Manuscript, Order


@dataclass(frozen=True)
class Formula:
    """One row of a display, or several if it runs on."""

    display: Display
    start: int
    text: str
    place: Place
    given: tuple[Comment, ...] = ()
    nearby: "Earlier | None" = None
    """The formulas before it in its section and environment, which may define its letters."""
    is_skipped: bool = False


@dataclass(frozen=True)
class Earlier:
    """A formula, and those before it."""

    text: str
    before: "Earlier | None"


@dataclass
class _Level:
    """An environment that is open."""

    given: tuple[Comment, ...] = ()
    seen: Earlier | None = None


@dataclass
class _Walk:
    levels: list[_Level] = field(default_factory=lambda: [_Level()])
    skips_next: bool = False

    def formulas(self, manuscript: Manuscript) -> Iterator[Formula]:
        for part in manuscript.parts:
            level = self.levels[-1]
            if isinstance(part, Display):
                yield from self._rows(part)
            elif isinstance(part, Comment):
                self._obey(part)
            elif isinstance(part, Inline):
                level.seen = Earlier(part.text, level.seen)
            elif part is Boundary.OPENING:
                self.levels.append(_Level(level.given, level.seen))
            elif part is Boundary.CLOSING and len(self.levels) > 1:
                self.levels.pop()
            elif part is Boundary.HEADING:
                level.seen = self.levels[-2].seen if len(self.levels) > 1 else None

    def _obey(self, comment: Comment) -> None:
        if comment.order is Order.SKIP:
            self.skips_next = True
        elif comment.order is Order.GIVEN:
            self.levels[-1].given += (comment,)
        else:
            for level in self.levels:
                level.given = ()

    def _rows(self, display: Display) -> Iterator[Formula]:
        """A comment on one of the lines of a formula is for that formula alone."""
        text, comments = display.text, list(reversed(display.comments))
        rows = rows_of(text) if display.is_closed and not display.is_table else [Row(0, 0, 0)]
        ends = [row.start for row in rows[1:]] + [len(text)]
        for (start, first, last), end in zip(rows, ends, strict=False):
            first_place, last_place = display.place_at(first), display.place_at(last)
            while comments and comments[-1].place.line < first_place.line:
                self._obey(comments.pop())
            self.levels.append(_Level(self.levels[-1].given))
            while comments and comments[-1].place.line <= last_place.line:
                self._obey(comments.pop())
            given, level = self.levels.pop().given, self.levels[-1]
            yield Formula(display, start, text[start:end], first_place, given, level.seen, self.skips_next)
            level.seen, self.skips_next = Earlier(text[start:end], level.seen), False
        for comment in reversed(comments):
            self._obey(comment)


def formulas_in(manuscript: Manuscript) -> list[Formula]:
    return list(_Walk().formulas(manuscript))
