"""Lists of nodes, in full as in [x_0,…,x_n], or by their indices as in the paper's [01⋯n]."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...terms.arithmetic import number, variable
from ...terms.kinds import Term, Variable
from ..ast import Expression, all_values, index_values
from ..conventions import INDICES, VERTICES
from ..lexemes import Kind
from ..recognition import has_dots
from ..roles import Clue
from ..scope import Scope
from ..syntax import Chain, Factor, Group

_IN_SHORTHAND = re.compile(r"[a-di-s]_?|[uvw]_")
_NODES_THEMSELVES = ("a_", "b_", "c_", "s_", "u_", "w_", "")
"""With dots between them, as in [a_0 … a_n], these are nodes that lack their commas."""


@dataclass(frozen=True)
class NodeList(Expression):
    items: tuple[Expression, ...]
    stem: str
    """The letter of the first node that has a subscript, if any has."""
    is_shorthand: bool = False

    def values(self, scope: Scope) -> list[Term]:
        if not self.is_shorthand:
            return all_values(self.items, scope)
        return [self._node(index, scope) for index in index_values(self.items, scope)]

    def _node(self, index: Term, scope: Scope) -> Term:
        """In [v_0 ⋯ v_r], a v that no product over faces has bound is itself the node."""
        is_node = isinstance(index, Variable) and index.stem in VERTICES
        return index if is_node else scope.value_of(variable(self.stem, index))

    def clues(self) -> Iterator[Clue]:
        return iter(()) if self.is_shorthand else super().clues()


@dataclass(frozen=True)
class Stretch(Expression):
    """The nodes from one subscript to another, as x_{0:n}."""

    stem: str
    first: Expression
    last: Expression

    def values(self, scope: Scope) -> list[Term]:
        indices = range(self.first.integer(scope), self.last.integer(scope) + 1)
        scope.spend(len(indices))
        return [scope.value_of(variable(self.stem, number(index))) for index in indices]

    def free_letters(self) -> set[str]:
        return {self.stem} | super().free_letters()


def is_shorthand(group: Group) -> bool:
    """Whether brackets hold indices side by side: [012], [01;1], [0⋯n], [i_0 i_k]."""
    if any(len(row) > 1 or not row[0].factors for row in group.rows):
        return False
    run = [factor for item in group.items for factor in item.factors]
    if not all(map(_is_index, run)):
        return False
    if has_dots(run):
        return any(factor.family not in _NODES_THEMSELVES or factor.kind is Kind.NUMBER for factor in run)
    if len(run) == len(group.rows):  # one index to a variable: [0]y and [0;1]g, but not [a]f
        return all(factor.kind is Kind.NUMBER or factor.stem in INDICES for factor in run)
    return run[0].kind is Kind.NUMBER or not all(factor.group("(") for factor in run[1:])


def _is_index(factor: Factor) -> bool:
    if factor.sup or factor.marks or factor.joint:
        return False
    if factor.kind is Kind.LETTER:
        return bool(_IN_SHORTHAND.fullmatch(factor.family))
    return factor.kind is Kind.DOTS or factor.text.isdecimal() or bool(factor.group("("))


def is_node_list(group: Group) -> bool:
    """Whether brackets hold a list, and so cannot be mere brackets."""
    if len(group.items) > 1:
        return True
    run = group.factors
    lacks_commas = has_dots(run) and all((f.sub and f.stem) or f.kind is Kind.DOTS for f in run)
    is_span = bool(group.factor.sub and isinstance(group.factor.sub.items[0], Chain))
    return lacks_commas or is_span or any(factor.command("brace") for factor in run)
