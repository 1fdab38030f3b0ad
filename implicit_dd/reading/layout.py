"""What belongs to the layout of a display and not to its mathematics: environments, spacing, labels, rows."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from .vocabulary import JOINTS, SIGNS

_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_ENVIRONMENTS = (
    "equation|align|aligned|alignat|flalign|gather|gathered|multline|multlined|split|eqnarray|displaymath|math|"
    "dmath|IEEEeqnarray"
)
_SIZE = r"(?:left|right|middle|[bB]igg?[lrm]?)"

_SILENT = re.compile(
    "|".join(
        [
            r"\\\\",  # matched only so that its second backslash starts no command
            r"\A\s*\\documentclass[\s\S]*?\\begin\{document\}|\\end\{document\}",
            r"\\begin\{(?:alignat|IEEEeqnarray)\*?\}\{[^{}]*\}",
            rf"\\(?:overset|underset|stackrel)\s*{_BRACED}(?=\s*\{{?\s*=)|\\(?:text)?color\s*{_BRACED}",
            # An equation's number, or a remark on why it holds, at the end of its row.
            rf"(?:(?:\\eqno|\\q?quad)\s*\([A-Z]?[\d.]+[a-z']?\)|(?:&|\\q?quad)\s*\(?\\text\s*\{{\s*\(?(?:by|using|from|since)\b"
            rf"(?:[^{{}}]|{_BRACED})*\}}\)?)(?=[\s.,]*(?:$|\\\\|\x1e|\\end))",
            rf"\\(?:begin|end)\s*\{{(?:{_ENVIRONMENTS})\*?\}}",
            rf"\\(?:label|tag\*?|[hv]?phantom|[hv]space\*?|mspace)\s*{_BRACED}",
            rf"\\{_SIZE}\s*\.",
            rf"\\{_SIZE}(?![A-Za-z])(?!\s*(?:\||\\vert))",
            r"\\(?:displaybreak|allowdisplaybreaks)(?:\[\d\])?",
            r"\\m?kern\s*-?[\d.]+\s*(?:mu|pt|em|ex)",
            r"\\(?:notag|nonumber|qedhere|(?:display|text|script|scriptscript)style|(?:no)?limits|hfill?|allowbreak|"
            r"nolinebreak|nobreak|begingroup|endgroup|relax|protect|mathstrut|strut|mathopen|mathclose|mathrel|mathbin|"
            r"mathop|mathord|lefteqn|shoveleft|shoveright|MoveEqLeft|IEEEyesnumber|IEEEnonumber|mathclap|smash|boxed|ensuremath|noindent)(?![A-Za-z])",
            r"\\[\[\]()!]|\$|[\u200b\ufeff\u2061\u2062]",
        ]
    )
)
_COMMENT = re.compile(r"\\[\\%]|%.*")
_EMPTY_GROUP = re.compile(r"(?<![\\^_])(?<!\\char\d\d)(?<!\\char\d\d\d)\{\s*\}")
_PIECE = re.compile(
    rf"\\\\\*?(?:\s*\[\s*-?[\d.]+\s*[a-z]{{2}}\s*\])?|\\cr(?![A-Za-z])|\\intertext\s*{_BRACED}|\\[A-Za-z]+|\\.|[:<>=!]?=|\.{{2,}}|\x1e|\S",
    re.S,
)
WHERE = re.compile(r"\\(?:intertext|text|mbox)\s*\{\s*where\s*\}")

NEW_DISPLAY = "\x1e"
"""A blank character that stands between two displays that are read together."""

_OPEN_OPERATOR = re.compile(rf"\\(?:sum|prod)(?:\s*[_^]\s*(?:{_BRACED}|\w))*(?:[\s&]|\\[\\,;! ]|\\q?quad)*$")

Span = tuple[int, int]


def blank(match: re.Match[str]) -> str:
    """Spaces in place of a match, so that all else keeps its line and column."""
    return re.sub(r"[^\n]", " ", match[0])


def without_comments(text: str) -> str:
    return _COMMENT.sub(lambda match: blank(match) if match[0][0] == "%" else match[0], text)


def without_layout(text: str) -> str:
    """The text with spaces for whatever only affects its looks. Outside LaTeX, % is not such a thing."""
    if "\\" in text:
        text = without_comments(text)

    def silence(match: re.Match[str]) -> str:
        return match[0] if match[0] == "\\\\" else blank(match)

    return re.sub(r"\{(\s*=\s*)\}", r" \1 ", _EMPTY_GROUP.sub(blank, _SILENT.sub(silence, text)))


def is_spacing(piece: str) -> bool:
    return bool(re.fullmatch(r"\\[,;:>\s]|~|\\(q?quad|enspace|enskip|(neg)?(thin|med|thick)space|space)", piece))


@dataclass
class _Segment:
    """What stands between two row ends, column marks or wide spaces."""

    start: int
    after: str
    """What parts it from the last one: "words", "display", "columns", "row" or "space"."""
    signs: list[tuple[str, int]] = field(default_factory=list)
    """The kind of each sign in it, with its depth in brackets."""
    is_indented: bool = False
    is_negated: bool = False

    @property
    def first(self) -> str:
        return self.signs[0][0]


def formula_spans(text: str, rows_only: bool = False) -> list[Span]:
    """Where the separate formulas of a display stand. What has no left side of its own continues the last one."""
    segments = _segments(text, rows_only)
    cuts, has_relation = [0], False
    for k, segment in enumerate(segments):
        relation = ("RELATION", 0) in segment.signs
        is_left_side = relation or [later.first for later in segments[k + 1 : k + 2]] == ["RELATION"]
        if k and _is_new(segment, segments[k - 1], text, has_relation, relation, is_left_side):
            cuts.append(segment.start)
            has_relation = False
        has_relation |= relation
    return list(pairwise([*cuts, len(text)]))


def _is_new(
    segment: _Segment, before: _Segment, text: str, has_relation: bool, relation: bool, is_left_side: bool
) -> bool:
    last = before.signs[-1][0]
    if segment.after in ("words", "columns"):
        return True
    if last in JOINTS or _OPEN_OPERATOR.search(text, max(before.start, segment.start - 400), segment.start):
        return False
    if segment.first in JOINTS:  # -a = b may be a formula of its own
        is_ended = last in ("_COMMA", "stop") or (has_relation and segment.is_negated and not segment.is_indented)
        return segment.first == "SIGN" and relation and is_ended
    return last in ("_COMMA", "stop") or segment.after == "display" or (has_relation and is_left_side)


def _segments(text: str, rows_only: bool) -> list[_Segment]:
    segments: list[_Segment] = []
    pending: _Segment | None = _Segment(0, "row")
    depth, previous = 0, ""
    for match in _PIECE.finditer(text):
        piece = match[0]
        kind = "stop" if piece == "." else SIGNS.get(piece, ("", ""))[0]
        if piece == NEW_DISPLAY or (depth <= 0 and re.match(r"\\\\|\\cr$|\\intertext", piece)):
            pending = _Segment(
                match.end(), "words" if WHERE.fullmatch(piece) else "display" if piece == NEW_DISPLAY else "row"
            )
        elif piece in ("&", r"\quad", r"\qquad"):
            if pending:
                pending.is_indented = True
                pending.after = "columns" if pending.after == "space" and previous == piece == "&" else pending.after
            elif depth <= 0 and not rows_only:
                pending = _Segment(match.end(), "space")
        elif not is_spacing(piece):
            if pending and (pending.after != "space" or not {kind, segments[-1].signs[-1][0]} & set(JOINTS)):
                segments.append(pending)
                pending.is_negated = SIGNS.get(piece) == ("SIGN", "-")
            pending, depth = None, depth + (kind == "OPEN") - (kind == "CLOSE")
            segments[-1].signs.append((kind, depth))
        previous = piece
    return segments
