"""The text of a claim or a hypothesis as statements, with the side remarks that authors add to them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..errors import ParseError
from ..names import split_name
from ..reading.formulas import syntax_trees
from ..reading.layout import blank
from ..reading.shapes import unbraced
from ..reading.syntax import NOTHING, Tree
from .statements import Statement

_TEXT = r"\\(?:text(?:up|rm|normal)?|mbox)\s*\{[\s~,]*"
_WIDE = r"(?:\\q?quad\s*)"
_WORDS = re.compile(
    rf"{_WIDE}*(?:{_TEXT}(?:(?:if|for|when|whenever|where|with|provided|all|every|each|any|that|and)[\s~]*)+\}}|\\forall|∀)"
)
_BRACKETED = re.compile(rf"{_WIDE}\((?P<remark>[^()]*(?:[<>=≤≥≠]|\\(?:[lgn]eq?|in)(?![A-Za-z]))[^()]*)\)(?=[\s.,]*$)")
_NAME = r"\\?[A-Za-z]+(?:_\{?\w+\}?|\d*)"
_NAMES = rf"(?P<before>(?:^|,|\\q?quad)(?:[\s$~]|\\q?quad|\\[,; ])*)(?P<names>{_NAME}(?:\s*,\s*{_NAME})*)\s*"
_IN = r"(?:\\in(?![A-Za-z])|∈|\bin\b)\s*"
_INTERVAL = re.compile(rf"{_NAMES}{_IN}(?P<open>[(\[])(?P<low>[^,]+),(?P<high>[^,\])]+)(?P<close>[)\]])")
_ADJECTIVE = "real|complex|integer|even|odd|positive|negative"
_KIND = re.compile(
    rf"{_NAMES}(?:{_IN}(?:\\mathbb\s*\{{?|\\)?(?P<set>[RCZNℝℂℤℕ])(?P=set)?\}}?|"
    rf"(?:\\[, ]|~)*(?:{_TEXT}|(?<=\s))(?:(?:is|are) )?(?P<word>{_ADJECTIVE})(?:\s*\}})?)(?=[\s$.]*(?:,|$|\\q?quad))"
)
_SETS = dict(zip("RCZNℝℂℤℕ", ["real", "complex", "integer", "natural"] * 2, strict=True))


class Kinds(dict[str, str]):
    """What is stated of symbols: real, complex, integer, natural, even or odd."""

    def of(self, name: str) -> str:
        """The kind of a symbol. What is stated of z_i holds for z_0, z_1, …."""
        stem, subscripts = split_name(name)
        family = (self[key] for key in self if subscripts and re.fullmatch(rf"{stem}_[a-z]", key))
        return self.get(name) or next(family, "real")


def statements_in(text: str, what: str, kinds: Kinds) -> list[Statement]:
    """The relations in a text. What it says of the kinds of symbols goes into `kinds`."""
    words = _WORDS.search(text)
    text = _BRACKETED.sub(lambda match: f"{',':{match.start('remark') - match.start()}}{match['remark']} ", text)
    text = _WORDS.sub(lambda match: "," + blank(match)[1:], text)
    text, remarks = _KIND.subn(lambda match: _noted(match, kinds), _INTERVAL.sub(_as_inequalities, text))
    text = re.sub(r"(^|,)((?:[\s~$]|\\q?quad|\\[,; ])*),+", lambda match: f"{match[1]:{len(match[0])}}", text)
    if remarks and not text.strip(" ,.$") and what != "the claim":
        return []
    trees = [unbraced(tree) for tree in syntax_trees(text)]
    statements: list[Statement] = []
    while trees:
        count = next((k for k in range(1, len(trees)) if trees[k].kind == "relation"), len(trees))
        first, is_aside = trees[0], bool(words and "and" not in words[0] and trees[0].position > words.start())
        if first.kind == "relation" and first.text == "=" and count > 1 and (statements or what != "the claim"):
            found = [_listed_values(first, trees[1:count])]
        elif first.kind == "relation":
            found, count = [first], 1
        elif count < len(trees) and "=" not in trees[count].text.split() and (statements or what != "the claim"):
            found = [replace(trees[count], parts=(tree, *trees[count].parts[1:])) for tree in trees[:count]]  # x, y > 0
        elif is_aside and first.kind == "factor":  # for all x
            found, count = [], 1
        else:
            raise ParseError(f"{what} is an expression, not an equation", text, first.position)
        statements += [Statement(tree, text, is_aside=is_aside) for tree in found]
        trees = trees[count:]
    return statements


def _listed_values(first: Tree, others: Sequence[Tree]) -> Tree:
    """k = 0, 2, …, 2n as k ∈ {0, 2, …, 2n}, and n = 1, 2, … as n ≥ 1."""
    index, start = first.parts
    if any(part.kind == "dots" for part in others[-1].parts[:1]):
        return first.made("relation", index, start, text=">=")
    values = first.made("group", first.made("row", start, *others), text=r"\{")
    return first.made("relation", index, first.made("factor", values, NOTHING, NOTHING), text="in")


def _as_inequalities(match: re.Match[str]) -> str:
    low, high = ("<" if match[end] in "()" else "<=" for end in ("open", "close"))
    is_open = [bool(re.search("infty|∞", match[end])) for end in ("low", "high")]
    ends = "" if is_open[0] else f"{match['low']} {low} ", "" if is_open[1] else f" {high} {match['high']}"
    return match["before"] + ", ".join(name.join(ends) for name in match["names"].split(",") if not all(is_open))


def _noted(match: re.Match[str], kinds: Kinds) -> str:
    """What is left of z ∈ ℂ or "n even", once it is noted."""
    names, kind = match["names"].split(","), match["word"] or _SETS[match["set"]]
    if kind in ("positive", "negative"):
        return match["before"] + ", ".join(f"{name} {'>' if kind == 'positive' else '<'} 0" for name in names)
    kinds.update({re.sub(r"[\s\\{}]|_(?=\{?\d)", "", name): kind for name in names})
    return " " * len(match[0])
