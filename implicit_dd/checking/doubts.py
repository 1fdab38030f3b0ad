"""Reasons why a counterexample may refute only our reading of a claim, and not what its author meant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sympy import Expr

from ..algebra.walk import symbols_in
from ..differences.nodes import DividedDifference
from ..names import split_name
from ..reading.syntax import NOTHING, Tree
from .judging import Finding
from .problems import functions_in

_OPERATORS = frozenset(["Delta", "delta", "D"])
"""Letters that are more likely an operator than a number."""
_BOUND = frozenset([*"ijklmnpqrstuvwxzeMN", "mu", "nu"])
"""Letters that are more likely an index or a variable than something with a definition."""


@dataclass(frozen=True)
class Side:
    """A side of an equation at fixed indices, and its tree if it was text."""

    expr: Expr
    tree: Tree = NOTHING

    @property
    def functions(self) -> set[str]:
        return {split_name(f.__name__)[0] for f in functions_in(self.expr)}

    @property
    def symbols(self) -> set[str]:
        return {split_name(symbol.name)[0] for symbol in symbols_in(self.expr)}

    def written(self, subscripted: bool) -> set[str]:
        """The letters in the text, some of which these values of the indices may leave out."""
        return {part.text for part in _symbols(self.tree) if subscripted or not part.parts}


def _symbols(tree: Tree) -> list[Tree]:
    """The letters of a tree, but for those in subscripts and limits."""
    if tree.kind == "symbol":
        return [tree] if tree.text.isalpha() else []
    return [symbol for part in (tree.parts[-1:] if tree.kind == "big" else tree.parts) for symbol in _symbols(part)]


def doubt(sides: Sequence[Side], finding: Finding) -> str:
    """The reason, if there is one, for a claim on its own."""
    left, right = sides
    two_roles = (left.symbols | right.symbols) & (left.functions | right.functions) - {"y"}  # f_0 beside f(x)
    return _named((two_roles | _OPERATORS) & finding.free_symbols & finding.sensitive)


def doubt_in_document(sides: Sequence[Side], finding: Finding, given: set[str], in_setting: bool) -> str:
    """The further reasons in a manuscript, whose prose may define any letter but those that are `given`."""
    one_sided = _one_sided(sides, in_setting)
    lost = one_sided - finding.letters - given - _BOUND  # as the C of C(n - 1), read as a product at n = 1
    if reason := _named(one_sided & finding.sensitive | lost):
        return reason
    numbers = (re.fullmatch(r"\d*\.(\d{2,})", part.text) for side in sides for part in side.tree.walk())
    places = [len(match[1]) for match in numbers if match]
    example = finding.counterexample
    if places and example and abs(example.left - example.right) < 10 ** (1 - min(places)) * max(1, abs(example.left)):
        return "the sides agree only up to the rounding of their decimals"
    return ""


def _named(letters: frozenset[str] | set[str]) -> str:
    if not letters:
        return ""
    return (
        f"it fails for general {', '.join(sorted(letters))}, which may be defined elsewhere; give that as a hypothesis"
    )


def _one_sided(sides: Sequence[Side], in_setting: bool) -> set[str]:
    """The letters that only one side has, nodes apart. In the paper's setting, g and the function y count as one."""
    nodes = (
        node for side in sides for part in side.expr.atoms(DividedDifference) for axis in part.axes for node in axis
    )
    exempt = {split_name(symbol.name)[0] for symbol in symbols_in(*nodes)} | ({"x", "y"} if in_setting else set())
    every = sides[0].functions | sides[1].functions
    functions = [side.functions | side.written(subscripted=False) & every for side in sides]
    if in_setting:
        functions = [own | {"g", "y"} if own & {"g", "y"} else own for own in functions]
    others = [(side.symbols | side.written(subscripted=True)) - exempt - every for side in sides]
    return functions[0] ^ functions[1] | others[0] ^ others[1]
