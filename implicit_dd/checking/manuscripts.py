"""Finding the displayed formulas of a LaTeX or Markdown file, and the hypotheses in force at each."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..errors import ImplicitDDError
from ..reading.layout import NEW_DISPLAY, blank, formula_spans, without_comments, without_layout
from .macros import with_macros_expanded

_DISPLAYS = r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|IEEEeqnarray|displaymath|dmath)\*?"
_DIRECTIVE = re.compile(
    r"(?:(?<!\\)%+|<!--)[ \t]*implicit-dd[ \t]*:[ \t]*(\w*)[ \t]*(.*?)[ \t]*(?:-->.*)?$", re.MULTILINE
)
_HIDDEN_IN_LATEX = re.compile(
    r"\\begin\{(verbatim\*?|Verbatim|lstlisting|minted|comment)\}.*?(?:\\end\{\1\}|\Z)|\\verb\*?([^A-Za-z\s*])[^\n]*?\2",
    re.DOTALL,
)
_SWITCHED_OFF = re.compile(r"\\iffalse\b.*?\\(?:fi|else)\b|\\end\{document\}.*", re.DOTALL)
_HIDDEN_IN_MARKDOWN = re.compile(
    r"^ {0,3}(```+|~~~+)(?! *\{?math\b).*?(?:^ {0,3}\1|\Z)|`[^`\n]+`|<!--.*?-->", re.DOTALL | re.MULTILINE
)
_MATH_FENCE = re.compile(r"^ {0,3}(```+|~~~+) *\{?math\b\}?(.*?)^ {0,3}\1", re.DOTALL | re.MULTILINE)
_EVENT = re.compile(
    rf"(?P<display>\\begin\s*\{{(?P<name>{_DISPLAYS})\}}|\\\[|\$\$)|(?P<inline>\$(?:[^$\\\n]|\\.|\n(?!\n))+\$|\\\(.{{0,400}}?\\\))"
    r"|(?P<begin>\\begin\s*\{)|(?P<end>\\end\s*\{)|(?P<section>\\(?:sub)*(?:section|chapter)\b|^#+ )|\\.",
    re.DOTALL | re.MULTILINE,
)


@dataclass(frozen=True)
class Formula:
    """One formula of a manuscript."""

    line: int
    text: str
    given: tuple[str, ...] = ()
    nearby: tuple[str, ...] = ()
    """The formulas before it in its section and environment, which may define its letters."""
    skip: bool = False


@dataclass
class _Level:
    """An environment that is open."""

    given: list[str] = field(default_factory=list)
    seen: list[str] = field(default_factory=list)


def formulas_in(source: str, markdown: bool) -> list[Formula]:
    """The displayed formulas. One that runs on over rows, or over displays with nothing between, is joined."""
    if markdown:
        source = _MATH_FENCE.sub(lambda match: f"$${match[2]}$$", re.sub(r"(?m)^(?: {0,3}>)+", blank, source))
        source = _HIDDEN_IN_MARKDOWN.sub(lambda match: match[0] if _DIRECTIVE.match(match[0]) else blank(match), source)
    else:
        source = _HIDDEN_IN_LATEX.sub(blank, source)
    lines = _line_starts(source)
    directives = [(bisect_right(lines, match.start()), match[1], match[2]) for match in _DIRECTIVE.finditer(source)]
    for line, word, rest in directives:
        if word not in ("given", "clear", "skip") or (word == "given" and not rest):
            raise ImplicitDDError(f'line {line}: a comment for implicit-dd says "given FORMULA", "clear" or "skip"')
    source = _DIRECTIVE.sub(blank, source)
    if not markdown:
        source = _SWITCHED_OFF.sub(blank, without_comments(source))
    # The hypotheses go through the same expansion, after the text, where all macros are known.
    expanded = with_macros_expanded("\0".join([source, *(rest for _, _, rest in directives)])).split("\0")
    if len(expanded) != len(directives) + 1:
        raise ImplicitDDError("a macro's argument runs past the end of the file")
    return list(
        _Walk(expanded[0], [(line, word, rest) for (line, word, _), rest in zip(directives, expanded[1:], strict=True)])
    )


def _line_starts(text: str) -> list[int]:
    return [0, *(match.end() for match in re.finditer("\n", text))]


class _Walk:
    def __init__(self, text: str, directives: list[tuple[int, str, str]]) -> None:
        self.text, self.directives, self.lines = text, directives[::-1], _line_starts(text)
        self.levels, self.skip = [_Level()], False

    def __iter__(self) -> Iterator[Formula]:
        at = 0
        while event := _EVENT.search(self.text, at):
            self._obey(self._line(event.start()) - 1)
            at = event.end()
            if event["display"]:
                body, at = self._joined(event)
                yield from self._rows(body, event.start())
            elif event["inline"]:
                self.levels[-1].seen.append(event[0])
            elif event["begin"]:
                self.levels.append(_Level())
            elif event["end"] and len(self.levels) > 1:
                self.levels.pop()
            elif event["section"]:
                self.levels[-1].seen.clear()

    def _line(self, position: int) -> int:
        return bisect_right(self.lines, position)

    def _obey(self, last_line: int) -> None:
        while self.directives and self.directives[-1][0] <= last_line:
            _, word, rest = self.directives.pop()
            self.skip |= word == "skip"
            if word == "given":
                self.levels[-1].given.append(rest)
            elif word == "clear":
                self.levels = [_Level(seen=level.seen) for level in self.levels]

    def _joined(self, event: re.Match[str]) -> tuple[str, int]:
        """A run of displays as the rows of one, in their places, and where the run ends."""
        body, at = "", event.start()
        following: re.Match[str] | None = event
        while following and following["display"] and not self.text[at : following.start()].strip():
            closing = (
                rf"\\end\s*\{{{re.escape(following['name'])}\}}"
                if following["name"]
                else r"\$\$"
                if following[0] == "$$"
                else r"(?<!\\)\\\]"
            )
            end = re.compile(closing).search(self.text, following.end())
            if not end:
                raise ImplicitDDError(f"line {self._line(following.start())}: this display never ends")
            opening = self.text[at : following.end()] if not following["name"] else self.text[at : following.start()]
            body += (
                re.sub(r"[^\n]", " ", opening)
                + self.text[at + len(opening) : end.start()]
                + NEW_DISPLAY
                + blank(end)[1:]
            )
            at, following = end.end(), _EVENT.search(self.text, end.end())
            if self.text.startswith("\n\n", at):
                break
        return body, at

    def _rows(self, body: str, start: int) -> Iterator[Formula]:
        plain = without_layout(body + "\\ ")[: len(body)]
        plain = re.sub(
            r"\\(?:short)?intertext\s*\{(?:[^{}]|\{[^{}]*\})*\}", lambda match: "\\\\" + blank(match)[2:], plain
        )
        outside = len(self.levels)
        for low, high in formula_spans(plain, rows_only=True):
            first = re.compile(r"(?:\s|&|\\q?quad|\\[\\,;: ])*").match(plain, low, high)
            assert first
            if first.end() == high:
                continue
            line, text = self._line(start + first.end()), plain[first.end() : high]
            self._obey(line - 1)
            self.levels.append(_Level())
            self._obey(self._line(start + first.end() + len(re.sub(r"(\s|\\\\)*$", "", text))))
            given = tuple(formula for level in self.levels for formula in level.given)
            del self.levels[outside:]
            nearby = tuple(formula for level in self.levels for formula in level.seen)
            yield Formula(line, text.strip() + " " * text.strip().endswith("\\"), given, nearby, self.skip)
            self.levels[-1].seen.append(text)
            self.skip = False
