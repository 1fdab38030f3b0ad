"""Where the parts of a formula start and end in its text, so that an edit can be shown in the author's notation."""

import re
from bisect import bisect_left
from typing import NamedTuple

from .lexemes import Dialect, Kind, Lexeme
from .scanner import lexemes_of
from .vocabulary import FONTS
from .words import Words

LONGEST_QUOTATION = 70
_TERM_ENDS = frozenset(
    [Kind.SIGN, Kind.RELATION, Kind.COMMA, Kind.SEMICOLON, Kind.STOP, Kind.PROSE, Kind.CELL, Kind.ROW]
)
_IN_FONT = rf"\\(?:{'|'.join(FONTS)})\s*(?:\{{[^{{}}]*\}}|\\[A-Za-z]+|(?<=\s)\w)"
_LEAF = re.compile(_IN_FONT + r"|\\[A-Za-z]+|\d+(?:(?:\.|\{,\}| )\d+)?|.")
_LAYOUT_AT_END = re.compile(
    r"(?:[\s&~\x1e]|\\[\\,;! ]|\\(?:q?quad|right|[bB]igg?r?|nonumber|notag|(?:label|end)\s*\{[^{}]*\}))*$"
)
_SIZE_AT_END = re.compile(r"\\(?:left|[bB]igg?l?)\s*$")
_IDLE_BLANK = re.compile(r"(\\[A-Za-z]+) (?=[^A-Za-z0-9+=-])")
_DEPTH_CHANGES = {Kind.OPEN: 1, Kind.GRID: 1, Kind.CLOSE: -1}


class Span(NamedTuple):
    start: int
    end: int


class Spans:
    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text = text
        self._lexemes = lexemes_of(text, Words(text, dialect=dialect))
        self._positions = [lexeme.position for lexeme in self._lexemes]

    def quoted(self, span: Span) -> str:
        """As the author has typed it, without the blanks that end the names of commands."""
        return _IDLE_BLANK.sub(r"\1", " ".join(self.text[span.start : span.end].replace("&", " ").split()))

    def leaf(self, position: int) -> Span:
        """That of a number, or of a letter without its scripts."""
        k = self._place(position)
        match = _LEAF.match(self.text, position)
        following = next((later for later in self._positions[k + 1 :] if later > position), len(self.text))
        end = min(match.end(), following) if match else position
        return Span(position, position + len(self.text[position:end].rstrip()))

    def term(self, position: int) -> Span:
        """That of the term which has a factor here, without its sign."""
        first, last = self._term(self._place(position))
        start = self._positions[first]
        size = _SIZE_AT_END.search(self.text, max(0, start - len(r"\biggl ")), start)
        return Span(size.start() if size else start, self._end_of(last))

    def factor(self, position: int) -> Span:
        """That of a leaf or a bracket, with its scripts and marks."""
        last = self._after_atom(self._place(position))
        while self._kind(last + 1) in (Kind.SCRIPT, Kind.MARK):
            last = last + 1 if self._kind(last + 1) is Kind.MARK else self._after_atom(last + 2)
        return Span(position, self._end_of(last))

    def sign(self, position: int) -> Span | None:
        """That of the sign before the term."""
        first, _ = self._term(self._place(position))
        return self.leaf(self._positions[first - 1]) if self._kind(first - 1) is Kind.SIGN else None

    def surroundings(self, position: int) -> Span:
        """That of the longest term round it that can be quoted."""
        k = self._place(position)
        span = self.term(position)
        while (k := self._reach(k, -1, stops_at_signs=False) - 1) >= 0:
            outer = self.term(self._positions[k - 2 if self._kind(k - 1) is Kind.SCRIPT else k])
            if len(self.quoted(outer)) > LONGEST_QUOTATION:
                break
            span = outer
        return span

    def is_bare_script(self, position: int) -> bool:
        """Whether what stands here is an argument without braces, as the n of x_n."""
        return self._kind(self._place(position) - 1) in (Kind.SCRIPT, Kind.COMMAND)

    def is_whole_term(self, position: int) -> bool:
        """Whether a leaf has no factor beside it, and no minus before it."""
        k = self._place(position)
        return self._term(k) == (k, k) and not (self._kind(k - 1) is Kind.SIGN and self._lexemes[k - 1].text == "-")

    def _place(self, position: int) -> int:
        return min(bisect_left(self._positions, position), len(self._lexemes) - 1)

    def _kind(self, k: int) -> Kind | None:
        return self._lexemes[k].kind if 0 <= k < len(self._lexemes) else None

    def _after_atom(self, k: int) -> int:
        depth = _DEPTH_CHANGES.get(self._kind(k) or Kind.END, 0)
        while depth > 0 and k + 1 < len(self._lexemes):
            k += 1
            depth += _DEPTH_CHANGES.get(self._lexemes[k].kind, 0)
        return min(k, len(self._lexemes) - 1)

    def _term(self, k: int) -> tuple[int, int]:
        if self._kind(k) is Kind.INFIX:  # the term is that of the braces round a \over b
            k = max(0, self._reach(k, -1, stops_at_signs=False) - 1)
        if self._kind(k - 1) is Kind.SCRIPT:
            return k, self._after_atom(k)
        return self._reach(k, -1), self._reach(k - 1, 1)

    def _reach(self, k: int, step: int, *, stops_at_signs: bool = True) -> int:
        """The last lexeme in one direction that is still in the same term."""
        depth = 0
        while kind := self._kind(k + step):
            depth += step * _DEPTH_CHANGES.get(kind, 0)
            is_label = self._kind(k + step - 1) is Kind.SCRIPT
            if depth < 0 or (depth == 0 and stops_at_signs and kind in _TERM_ENDS | {Kind.INFIX} and not is_label):
                break
            k += step
        return k

    def _end_of(self, k: int) -> int:
        last: Lexeme = self._lexemes[k]
        following = next((later for later in self._positions[k + 1 :] if later > last.position), len(self.text))
        layout = _LAYOUT_AT_END.search(self.text, last.position + 1, following)
        end = layout.start() if layout else following
        while self.text[end - 1] == "}" and last.kind is not Kind.CLOSE and self._is_overclosed(last.position, end):
            end -= 1
        return end

    def _is_overclosed(self, start: int, end: int) -> bool:
        return self.text.count("}", start, end) > self.text.count("{", start, end) + 1 or self.text[start] == "}"
