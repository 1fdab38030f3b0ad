"""A raw row of a display as MathML that is safe to put on a page.

The row is first made into LaTeX that stands alone. latex2mathml turns that into a tree, and the tree is written out
here: the library's own writer unescapes the document's text, and passes on links and styles.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape, unescape
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..reading.typography import argument_at, without_typography
from ..tex.manuscripts import NEXT_DISPLAY

_LONGEST = 20_000

_WORDS = re.compile(r"\\(?:(?:short)?intertext|text(?:rm|it|bf|sf|tt|up|normal)?|[hm]box|emph)(?=\s*\{)")
_MATH_IN_WORDS = re.compile(r"(?<!\\)\$")
_IN_WORDS = re.compile(r"\\(?:text[a-z]{0,6}|emph|rm|it|bf|em)\b\s*|[{}]|\\([&%#$_{}])")
_BLANKS = re.compile(r"(?:\s|~|\\q?quad\b|\\[,;:\s])+")
_EMPTY_BASE = re.compile(r"\{\}(?=\s*[_^])")
_DEFINER = re.compile(r"\\(?:def|newcommand|newenvironment|DeclareMathOperator)(?![A-Za-z])")
_BARE_LETTER = re.compile(r"(\\math(?:bb|bf|cal|frak|scr|sf))\s+([A-Za-z])")
_TOKEN = re.compile(
    r"""(?P<words>\\text\{[^{}]*\})
    | (?P<open>\\begin\s*\{[^{}]*\} | \\left(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.)
        | \\(?:p?matrix|cases|substack|eqalign|displaylines)\s*\{ | \{)
    | (?P<close>\\end\s*\{[^{}]*\} | \\right(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.) | \})
    | (?P<row>\\\\\*?(?:\[\s*-?[\d.]+\s*[a-z]{2}\s*\])? | \\cr(?![A-Za-z]) | """
    + NEXT_DISPLAY
    + r""")
    | := | \\[A-Za-z]+ | \\?.""",
    re.VERBOSE | re.DOTALL,
)
_SPELLINGS = {
    **dict.fromkeys([r"\bigl", r"\Bigl", r"\biggl", r"\Biggl", "$"], " "),
    **dict.fromkeys([r"\eqno", r"\leqno"], r"\qquad "),
    **dict.fromkeys(["\\\n", "\\\t", "\\"], r"\ "),
    ":=": r"\coloneq ",
}
"""`without_typography` takes the size from a closing bracket, so the opening one must lose it too."""
_NATIVE_TABLES = frozenset("matrix pmatrix bmatrix Bmatrix vmatrix Vmatrix smallmatrix cases".split())
_TABLE_NAMES = {"dcases": "cases", "substack": "smallmatrix", "subarray": "smallmatrix"}

_LEAVES = frozenset("mi mn mo mtext".split())
_ROLES = {
    "msub": ("", "below"),
    "munder": ("", "below"),
    "msup": ("", "above"),
    "mover": ("", "above"),
    "msubsup": ("", "below", "above"),
    "munderover": ("", "below", "above"),
    "mfrac": ("numerator", "denominator"),
    "mroot": ("radicand", "degree"),
}
"""The elements with a fixed number of children, and what each child is."""
_ELEMENTS = _LEAVES | _ROLES.keys() | frozenset("mrow msqrt mstyle mspace mtable mtr mtd".split())
_TRUTH, _LENGTH = re.compile("true|false"), re.compile(r"0|\d(?:\.\d+)?(?:em|ex|pt)")
_ATTRIBUTES = {
    **dict.fromkeys("accent accentunder displaystyle fence largeop movablelimits stretchy".split(), _TRUTH),
    **dict.fromkeys("linethickness lspace rspace minsize maxsize width".split(), _LENGTH),
    "columnalign": re.compile("left|center|right"),
    "form": re.compile("prefix|infix|postfix"),
    "mathvariant": re.compile("normal|bold|italic|bold-italic|sans-serif|monospace"),
    "scriptlevel": re.compile("[012]"),
}
_REFERENCE = re.compile(r"&#x[0-9A-Fa-f]{1,6};")
_PUNCTUATION, _TIGHT = frozenset(":;"), frozenset("|‖/.")
_UPRIGHT = frozenset("ΓΔΘΛΞΠΣΦΨΩ")
_WITH_LIMITS = frozenset("∑ ∏ ⋃ ⋂ lim max min sup inf".split())
_AS_LIMITS = {"msub": "munder", "msup": "mover", "msubsup": "munderover"}
"""The library sets limits under and over a sum only outside all braces."""


class Edit(NamedTuple):
    """The part of a formula from `start` to `end` is `other` in another version of it."""

    start: int
    end: int
    other: str


def typeset(formula: str, edit: Edit | None = None) -> str:
    """HTML for a formula: MathML, or its source as code if that fails. What `edit` touches is marked."""
    tree = _tree(formula)
    if tree is None:
        return _as_code(formula, edit)
    marks: dict[Element, str] = {}
    if edit:
        other = _tree(formula[: edit.start] + edit.other + formula[edit.end :])
        marks = {} if other is None else _differences(tree, other)
        if not marks:
            return _as_code(formula, edit)
    return f'<math displaystyle="true">{_written(tree, marks)}</math>'


def _as_code(formula: str, edit: Edit | None) -> str:
    formula = formula.replace(NEXT_DISPLAY, "\n")
    if not edit:
        return f"<code>{escape(formula.strip())}</code>"
    before, part, after = formula[: edit.start].lstrip(), formula[edit.start : edit.end], formula[edit.end :].rstrip()
    return f"<code>{escape(before)}<mark>{escape(part)}</mark>{escape(after)}</code>"


def _tree(formula: str) -> Element | None:
    """None also for a formula that defines macros, which the library would expand without a bound."""
    from latex2mathml.converter import convert_to_element

    if len(formula) > _LONGEST:
        return None
    try:
        latex = _standing_alone(formula)
        return None if _DEFINER.search(latex) else _cleaned(convert_to_element(latex, display="block")[0])
    except Exception:  # the library's errors have no common base, and include StopIteration and IndexError
        return None


def _standing_alone(formula: str) -> str:
    characters = list(without_typography(formula))
    for base in _EMPTY_BASE.finditer(formula):
        if characters[base.end()] == formula[base.end()]:
            characters[base.start() : base.end()] = "{}"
    return _balanced(_BARE_LETTER.sub(r"\1{\2}", _with_plain_words("".join(characters))))


def _with_plain_words(text: str) -> str:
    r"""Each \text holds only words, and the mathematics in it stands between such pieces."""
    pieces, position = [], 0
    while command := _WORDS.search(text, position):
        start, end = argument_at(text, command.end())
        parts = _MATH_IN_WORDS.split(text[start + 1 : end - 1])
        words = "".join(f"{{{_with_plain_words(part)}}}" if k % 2 else _words(part) for k, part in enumerate(parts))
        pieces += [text[position : command.start()], rf"\\{words}\\" if "inter" in command[0] else f"{{{words}}}"]
        position = end
    return "".join(pieces) + text[position:]


def _words(text: str) -> str:
    """Written as references, as the library writes its symbols, so that they are decoded just once."""
    plain = _IN_WORDS.sub(r"\1", _BLANKS.sub("\xa0", text))
    spelt = "".join(c if c.isalnum() else f"&#x{ord(c):X};" for c in plain)
    return rf"\text{{{spelt}}}" if spelt else ""


@dataclass
class _Group:
    r"""The whole formula, or what a brace, \left or \begin has opened: rows of cells."""

    opening: str = ""
    rows: list[list[str]] = field(default_factory=lambda: [[""]])

    @property
    def closer(self) -> str:
        """How the token that closes it starts."""
        if self.opening.startswith(r"\left"):
            return r"\right"
        return r"\end" if self.opening.startswith(r"\begin") else "}"

    def add(self, text: str) -> None:
        self.rows[-1][-1] += text

    def closed(self, closing: str = "") -> str:
        rows = [row for row in self.rows if "".join(row).strip()]
        if self.closer == r"\right":
            return self.opening + " " + _stacked(rows) + (closing or r"\right.") + " "
        if name := re.search(r"(\w+)\W*$", self.opening):
            return "{" + _table(_TABLE_NAMES.get(name[1], name[1]), rows) + "}"
        return "{" + _stacked(rows) + "}"


def _stacked(rows: list[list[str]]) -> str:
    """Outside a table, & only aligns."""
    lines = [" ".join(row) for row in rows]
    if len(lines) <= 1:
        return "".join(lines)
    return r"\begin{array}{l}" + r"\\".join(f"{{{line}}}" for line in lines) + r"\end{array}"


def _table(name: str, rows: list[list[str]]) -> str:
    environment = name if name in _NATIVE_TABLES else "matrix"
    body = r"\\".join("&".join(f"{{{cell}}}" for cell in row) for row in rows)
    table = rf"\begin{{{environment}}}{body}\end{{{environment}}}"
    return rf"\left.{table}\right\}}" if name == "rcases" else table


def _balanced(text: str) -> str:
    """With all that opens closed, and the rows of each group as a table."""
    groups = [_Group()]
    for token in _TOKEN.finditer(text):
        if token.lastgroup == "open":
            groups.append(_Group(token[0]))
        elif token.lastgroup == "close":
            _close(groups, token[0])
        elif token.lastgroup == "row":
            groups[-1].rows.append([""])
        elif token[0] == "&":
            groups[-1].rows[-1].append("")
        else:
            groups[-1].add(_SPELLINGS.get(token[0], token[0]))
    _close_down_to(groups, 0)
    return groups[0].closed()


def _close(groups: list[_Group], closing: str) -> None:
    r"""A \right that nothing has opened starts with its cell. Any other such token is dropped."""
    depths = [depth for depth, group in enumerate(groups) if depth and closing.startswith(group.closer)]
    if closing.startswith(r"\right") and len(groups) - 1 not in depths:
        cells = groups[-1].rows[-1]
        cells[-1] = rf"\left. {cells[-1]}{closing} "
    elif depths:
        _close_down_to(groups, depths[-1])
        text = groups.pop().closed(closing)
        groups[-1].add(text)


def _close_down_to(groups: list[_Group], depth: int) -> None:
    while len(groups) > depth + 1:
        text = groups.pop().closed()
        groups[-1].add(text)


def _cleaned(node: Element) -> Element:
    """A copy with only known elements, harmless attributes and decoded text. Any other element becomes a row."""
    attributes = {k: v for k, v in node.items() if k in _ATTRIBUTES and _ATTRIBUTES[k].fullmatch(v)}
    if node.tag in _LEAVES and not len(node):
        return _leaf(node.tag, _REFERENCE.sub(lambda match: unescape(match[0]), node.text or ""), attributes)
    copy = Element(node.tag, attributes) if node.tag in _ELEMENTS - _LEAVES else Element("mrow")
    children = [_cleaned(child) for child in node]
    copy.extend(_as_arguments(children, len(_ROLES[node.tag])) if node.tag in _ROLES else children)
    if node.tag in _AS_LIMITS and copy[0].tag == "mo" and copy[0].text in _WITH_LIMITS:
        copy.tag = _AS_LIMITS[node.tag]
    return copy


def _leaf(tag: str, text: str, attributes: dict[str, str]) -> Element:
    """With TeX's spacing and shapes where a browser's differ."""
    if tag == "mi" and text in _PUNCTUATION:
        tag = "mo"
    if tag == "mo" and text in _TIGHT:
        attributes |= {"lspace": "0", "rspace": "0"}
    if tag == "mi" and len(text) > 1:
        attributes |= {"class": "unknown" if text.startswith("\\") else "name"}
    if text in _UPRIGHT:
        attributes = {"mathvariant": "normal"} | attributes
    leaf = Element(tag, attributes)
    leaf.text = text
    return leaf


def _as_arguments(children: list[Element], count: int) -> list[Element]:
    r"""The library gives \binom{n}{k}^2 the two brackets as arguments of their own."""
    if len(children) == count + 2 and [child.tag for child in children[:3]] == ["mo", "mfrac", "mo"]:
        base = Element("mrow")
        base.extend(children[:3])
        return [base, *children[3:]]
    if len(children) != count:
        raise ValueError(f"{len(children)} arguments in place of {count}")
    return children


def _symbols(node: Element, roles: tuple[str, ...] = ()) -> Iterator[tuple[Element, tuple[str, ...]]]:
    """Each visible leaf, with where it stands and what it is."""
    if node.text:
        yield node, (*roles, node.text)
    for k, child in enumerate(node):
        role = _ROLES[node.tag][k] if node.tag in _ROLES else "radicand" if node.tag == "msqrt" else ""
        yield from _symbols(child, (*roles, role) if role else roles)


def _differences(tree: Element, other: Element) -> dict[Element, str]:
    """A class for each leaf that `other` lacks or, if there is none, for the neighbour of what only `other` has.

    The trees are compared because an edit need not be a group that a command could colour: it may be ^2, or a prime.
    """
    symbols, theirs = list(_symbols(tree)), [key for _, key in _symbols(other)]
    leaves, ours = [leaf for leaf, _ in symbols], [key for _, key in symbols]
    if not ours or ours == theirs:
        return {}
    start = _shared(ours, theirs)
    end = len(ours) - _shared(ours[start:][::-1], theirs[start:][::-1])
    if start < end:
        return dict.fromkeys(leaves[start:end], "changed")
    return {leaves[start]: "gap-before"} if start < len(leaves) else {leaves[-1]: "gap-after"}


def _shared(first: list[tuple[str, ...]], second: list[tuple[str, ...]]) -> int:
    """The length of their common beginning."""
    pairs = enumerate(zip(first, second, strict=False))
    return next((k for k, (one, other) in pairs if one != other), min(len(first), len(second)))


def _written(node: Element, marks: dict[Element, str]) -> str:
    attributes = node.attrib | {"class": f"{node.get('class', '')} {marks.get(node, '')}".strip()}
    opening = node.tag + "".join(f' {name}="{escape(value)}"' for name, value in attributes.items() if value)
    return f"<{opening}>{escape(node.text or '')}{''.join([_written(child, marks) for child in node])}</{node.tag}>"
