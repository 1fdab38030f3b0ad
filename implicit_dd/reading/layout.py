"""What belongs to the layout of a display and not to its mathematics: environments, spacing, labels, rows."""

import re
from dataclasses import dataclass
from itertools import pairwise

from .vocabulary import SIGNS

_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_ENVIRONMENTS = (
    "equation|align|aligned|alignat|flalign|gather|gathered|multline|multlined|split|eqnarray|displaymath|math|dmath"
)
_SIZE = r"(?:left|right|middle|[bB]igg?[lrm]?)"

_SILENT = re.compile(
    "|".join(
        [
            r"\\\\",  # matched only so that its second backslash starts no command
            r"\A\s*\\documentclass[\s\S]*?\\begin\{document\}|\\end\{document\}",
            r"\\begin\{alignat\*?\}\{\d+\}",
            rf"\\(?:begin|end)\s*\{{(?:{_ENVIRONMENTS})\*?\}}",
            rf"\\(?:label|tag\*?|[hv]?phantom|[hv]space\*?|mspace)\s*{_BRACED}",
            rf"\\{_SIZE}\s*\.",
            rf"\\{_SIZE}(?![A-Za-z])(?!\s*(?:\||\\vert))",
            r"\\(?:displaybreak|allowdisplaybreaks)(?:\[\d\])?",
            r"\\m?kern\s*-?[\d.]+\s*(?:mu|pt|em|ex)",
            r"\\(?:notag|nonumber|qedhere|(?:display|text|script|scriptscript)style|(?:no)?limits|hfill?|allowbreak|"
            r"nolinebreak|nobreak|begingroup|endgroup|relax|protect|mathstrut|strut|mathopen|mathclose|mathrel|mathbin|"
            r"mathop|mathord|lefteqn|shoveleft|shoveright|MoveEqLeft|mathclap|smash|boxed|ensuremath|noindent)(?![A-Za-z])",
            r"\\[\[\]()!]|\$|[\u200b\ufeff\u2061\u2062]",
        ]
    )
)
_COMMENT = re.compile(r"\\[\\%]|%.*")
_EMPTY_GROUP = re.compile(r"(?<![\\^_])(?<!\\char\d\d)(?<!\\char\d\d\d)\{\s*\}")
_PIECE = re.compile(
    rf"\\\\\*?(?:\s*\[\s*-?[\d.]+\s*[a-z]{{2}}\s*\])?|\\cr(?![A-Za-z])|\\intertext\s*{_BRACED}|\\[A-Za-z]+|\\.|[:<>=!]?=|\.{(2,)}|\S",
    re.S,
)
WHERE = re.compile(r"\\(?:intertext|text|mbox)\s*\{\s*where\s*\}")

_JOINTS = ("RELATION", "SIGN", "OPERATOR")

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

    return _EMPTY_GROUP.sub(blank, _SILENT.sub(silence, text))


def is_spacing(piece: str) -> bool:
    return bool(re.fullmatch(r"\\[,;:>\s]|~|\\(q?quad|enspace|enskip|(neg)?(thin|med|thick)space|space)", piece))


@dataclass
class _Segment:
    """What stands between two row ends, column marks or wide spaces: the kinds of its signs, and their depths."""

    start: int
    starts_row: bool
    signs: list[tuple[str, int]]
    after_words: bool = False


def formula_spans(text: str, rows_only: bool = False) -> list[Span]:
    """Where the separate formulas of a display stand. What has no left side of its own continues the last one."""
    cuts, has_relation, last = [0], False, ""
    for segment in _segments(text, rows_only):
        first, relation = segment.signs[0][0], ("RELATION", 0) in segment.signs
        is_ended = last in ("_COMMA", "stop") and first not in _JOINTS[::2] and (relation or first != "SIGN")
        if (
            is_ended
            or segment.after_words
            or (has_relation and relation and last not in _JOINTS and first not in _JOINTS)
        ):
            cuts.append(segment.start)
            has_relation = False
        has_relation, last = has_relation or relation, segment.signs[-1][0]
    return list(pairwise([*cuts, len(text)]))


def _segments(text: str, rows_only: bool) -> list[_Segment]:
    segments: list[_Segment] = []
    pending: _Segment | None = _Segment(0, True, [])
    depth = 0
    for match in _PIECE.finditer(text):
        piece = match[0]
        kind = "stop" if piece == "." else SIGNS.get(piece, ("", ""))[0]
        if depth <= 0 and re.match(r"\\\\|\\cr$|\\intertext", piece):
            pending = _Segment(match.end(), True, [], bool(WHERE.fullmatch(piece)))
        elif piece in ("&", r"\quad", r"\qquad"):
            pending = pending or (_Segment(match.end(), False, []) if depth <= 0 and not rows_only else None)
        elif not is_spacing(piece):
            if pending and (pending.starts_row or not {kind, segments[-1].signs[-1][0]} & set(_JOINTS)):
                segments.append(pending)
            pending, depth = None, depth + (kind == "OPEN") - (kind == "CLOSE")
            segments[-1].signs.append((kind, depth))
    return segments
