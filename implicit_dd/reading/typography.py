"""Blanking out what only affects the looks of LaTeX. All else keeps its position."""

import re

from .vocabulary import ARRAYS, CASES, CHOOSE, MATRICES, STACKS


def _commands(names: str) -> list[str]:
    return ["\\" + name for name in names.split()]


_SILENT = _commands(
    "notag nonumber qedhere qed displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits hfil hfill "
    "allowbreak nolinebreak nobreak begingroup endgroup relax protect mathstrut strut mathopen mathclose noindent "
    "IEEEyesnumber IEEEnonumber MoveEqLeft middle big Big bigg Bigg bigm Bigm biggm Biggm bigr Bigr biggr Biggr "
    "hline toprule midrule bottomrule small footnotesize scriptsize normalsize large displaybreak allowdisplaybreaks "
    "checkmark [ ] ( ) ! /"
)
_DROPPED_ARGUMENTS = {
    **dict.fromkeys(_SILENT, 0),
    **dict.fromkeys(_commands("label tag phantom hphantom vphantom hspace vspace mspace color cline noalign"), 1),
    **dict.fromkeys(_commands("footnote index rowcolor cellcolor"), 1),
    r"\rule": 2,
}
_WRAPPERS = {
    **dict.fromkeys(_commands("boxed ensuremath smash mathclap mathllap mathrlap lefteqn shoveleft shoveright"), 0),
    **dict.fromkeys(_commands("mathrel mathbin mathop mathord cancel"), 0),
    **dict.fromkeys(_commands("textcolor colorbox overset underset stackrel"), 1),
    r"\multicolumn": 2,
}
"""They print their last argument, after so many that do not count."""

_COMMAND = re.compile(r"\\[A-Za-z]+\*?|\\.|%.*|[$\u200b\ufeff\u2061\u2062]")
_ARGUMENT = re.compile(r"\s*(\\[A-Za-z]+|\\?.)", re.DOTALL)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTION = re.compile(r"\s*\[[\w\s.\\-]*\]")
_LENGTH = re.compile(r"\s*-?[\d.]+\s*(?:mu|pt|em|ex|cm|mm|in)")
_NUMBER_OR_REASON = re.compile(r"(?:\\eqno|\\q?quad)\s*\([A-Z]?[\d.*]+[a-z']?\)(?=[\s.,]*(?:$|\\\\|\x1e|\\end))")
_NOTE = re.compile(r"(?:\\text\{)?\((?:only [^()]*contribute|h is the [^()]*degree)[^()]*\)(?:(?<=[a-z]\))\})?")
"""What this package says, in brackets, of the sets and the polynomials in a formula for any order."""
_FRAME = re.compile(r"\A\s*\\documentclass.*?\\begin\{document\}|\\end\{document\}", re.DOTALL)
_EMPTY_GROUP = re.compile(r"(?<![\\^_])(?<!\\char\d\d)(?<!\\char\d\d\d)\{\s*\}")
_EMPTY_SCRIPT = re.compile(r"(?<!\\)[\^_]\s*\{\s*\}")
_BRACED_SIGN = re.compile(r"(?<![\^_])\{(\s*(?::?=|\||\\approx|\\[lg]eq?)\s*)\}")
_NEGATED_EQUALS = re.compile(r"\\not\s*=")
_COLON_OF_A_CASE = re.compile(r"(?<=&)\s*:(?!\s*=)")
_DOTS = re.compile(r"\\[lch]?dots[a-z]?|\.\.\.|[…⋯]")
_BETWEEN_ITEMS = re.compile(r"\\cdot|\\times|\\[,;! ]|[,+*\s]")
_SCRIPT = r"\{[^{}]*\}|\w"
_CHOICES = re.compile(
    rf"(?:\{{\s*\}}|^|(?<=[=+(-]))\s*[_^](?P<all>{_SCRIPT})\s*(?:C|\\mathrm ?\{{C\}})\s*_(?P<some>{_SCRIPT})"
)
_ARRAY = re.compile(
    r"(?P<start>\\begin\{array\}\s*\{[lcr\s]*\})(?P<body>(?:(?!\\begin\{array|\\hline).)*?)(?P<end>\\end\{array\})",
    re.DOTALL,
)
_SYSTEM = re.compile(
    r"\A(?P<start>\s*(?:\\label\s*\{[^{}]*\}\s*)?\\begin\{cases\})(?P<body>(?:(?!\\begin\{cases).)*?)(?P<end>\\end\{cases\})",
    re.DOTALL,
)
_DOTS_ALONE = re.compile(r"[\s&]*\\[vlc]?dots[\s&]*")
_BRACKET_AT_END = re.compile(r"(?:[(\[|]|\\\{|\\lbrace|\\l?vert)[\s{]*$")
_RELATION_IN_ROW = re.compile(r"[=<>]|\\(?:[lg]eq?|in|approx)\b|^[\s&]*[-+]")
_LOOK_BEHIND, _MOST_TABS = 20, 2
_WITH_COLUMNS = ARRAYS | {"alignat", "alignedat", "IEEEeqnarray", "subarray"}
_SCANNED = ARRAYS | CASES | MATRICES.keys() | STACKS


def argument_at(text: str, position: int) -> tuple[int, int]:
    """Where the argument that comes next starts and ends, with its braces."""
    first = _ARGUMENT.match(text, position)
    if not first or first[1] != "{":
        return first.span(1) if first else (position, position)
    depth = 0
    for brace in _BRACE.finditer(text, first.start(1)):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if depth == 0:
            return first.start(1), brace.end()
    return first.span(1)


def without_typography(text: str) -> str:
    """The text with blanks for labels, sizes, colours and the like. Outside LaTeX, % starts no comment."""
    text = _NOTE.sub(_blank, text) if "contribute" in text or "symmetric" in text else text
    if "\\" not in text:
        return re.sub(r"[$\u200b\ufeff\u2061\u2062]", " ", _EMPTY_GROUP.sub(_blank, text))
    text = _NUMBER_OR_REASON.sub(_blank, _FRAME.sub(_blank, _EMPTY_SCRIPT.sub(_blank, text)))
    text = _COLON_OF_A_CASE.sub(_blank, _NEGATED_EQUALS.sub(lambda match: "≠".ljust(len(match[0])), text))
    text = without_mere_layout(_CHOICES.sub(_as_binomial, text))
    characters = list(text)
    for command in _COMMAND.finditer(text):
        if characters[command.start()] != " " and not _is_in_words(text, command):
            for start, end in _silent_spans(text, command):
                characters[start:end] = " " * (end - start)
    return _BRACED_SIGN.sub(r" \1 ", _EMPTY_GROUP.sub(_blank, "".join(characters)))


def _as_binomial(match: re.Match[str]) -> str:
    """{}_nC_k, in no more characters."""
    return f"{CHOOSE}{match['all']} {match['some']}".ljust(len(match[0]))


def without_mere_layout(text: str) -> str:
    """An array with no bracket before it, each row of which is a relation or continues one, only aligns these."""
    return _SYSTEM.sub(_equations_alone, _ARRAY.sub(_rows_alone, text))


def _equations_alone(match: re.Match[str]) -> str:
    """A brace with nothing before it only gathers the equations of a system."""
    rows = [row for row in re.split(r"\\\\", match["body"]) if row.strip() and not _DOTS_ALONE.fullmatch(row)]
    if not all("=" in row for row in rows):
        return match[0]
    return " " * len(match["start"]) + match["body"] + " " * len(match["end"])


def _rows_alone(match: re.Match[str]) -> str:
    rows = [row for row in re.split(r"\\\\", match["body"]) if row.strip()]
    has_bracket = _BRACKET_AT_END.search(match.string, max(0, match.start() - _LOOK_BEHIND), match.start())
    if has_bracket or not all(_RELATION_IN_ROW.search(row) and row.count("&") <= _MOST_TABS for row in rows):
        return match[0]
    return " " * len(match["start"]) + match["body"] + " " * len(match["end"])


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _is_in_words(text: str, command: re.Match[str]) -> bool:
    r"""A $ inside braces is that of \text{for $x > 0$}, which the scanner needs."""
    before = text[: command.start()] if command[0] == "$" else ""
    return before.count("{") - before.count(r"\{") > before.count("}") - before.count(r"\}")


def _silent_spans(text: str, command: re.Match[str]) -> list[tuple[int, int]]:
    name, (start, end) = command[0].rstrip("*"), command.span()
    if not name.startswith("\\"):
        return [(start, end)]
    if name in _DROPPED_ARGUMENTS:
        option = _OPTION.match(text, end) if name.endswith(("break", "breaks", "rule")) else None
        return [(start, _after_arguments(text, option.end() if option else end, _DROPPED_ARGUMENTS[name]))]
    if name in _WRAPPERS:
        opening, closing = argument_at(text, _after_arguments(text, end, _WRAPPERS[name]))
        is_sum = name in (r"\boxed", r"\textcolor") and not re.search(r"=|\\approx", text[opening:closing])
        return [(start, opening)] if is_sum else _unwrapped(text, start, opening, closing)
    if name in (r"\underbrace", r"\overbrace"):
        return _labelled_brace(text, start, end)
    if name in (r"\kern", r"\mkern", r"\hskip", r"\mskip") and (length := _LENGTH.match(text, end)):
        return [(start, length.end())]
    if name in (r"\begin", r"\end"):
        return _environment(text, start, end, has_columns=name == r"\begin")
    return []


def _after_arguments(text: str, position: int, count: int) -> int:
    for _ in range(count):
        position = argument_at(text, position)[1]
    return position


def _unwrapped(text: str, start: int, opening: int, closing: int) -> list[tuple[int, int]]:
    return [(start, opening + 1), (closing - 1, closing)] if text[opening : opening + 1] == "{" else [(start, opening)]


def _labelled_brace(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """A brace and its label mean nothing, unless the label counts one repeated item."""
    opening, closing = argument_at(text, end)
    first, *others = (_BETWEEN_ITEMS.sub("", half) for half in _DOTS.split(text[opening + 1 : closing - 1]))
    if len(others) == 1 and first and first + others[0] == others[0] + first:
        return []
    label = re.compile(r"\s*[_^]").match(text, closing)
    return [
        *_unwrapped(text, start, opening, closing),
        (closing, argument_at(text, label.end())[1] if label else closing),
    ]


def _environment(text: str, start: int, end: int, *, has_columns: bool) -> list[tuple[int, int]]:
    """One that only aligns goes altogether. Of the others, the kinds of their columns go."""
    opening, closing = argument_at(text, end)
    name, after = text[opening + 1 : closing - 1].strip().rstrip("*"), closing
    if has_columns and (name in _WITH_COLUMNS or name in ("aligned", "gathered")):
        option = re.compile(r"\s*\[[tbc]\]").match(text, closing)
        after = _after_arguments(text, option.end() if option else closing, 1 if name in _WITH_COLUMNS else 0)
    return [(closing if name in _SCANNED else start, after)]
