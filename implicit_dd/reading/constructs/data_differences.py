"""Divided differences of data, [y_0,…,y_n], in which the nodes x_0, …, x_n go without saying."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...terms.arithmetic import divide, product, subtract, total
from ...terms.kinds import Term
from ..ast import Expression, Letter, as_written
from ..conventions import COUNTERS, DATA
from ..faults import OutOfRange
from ..lexemes import Kind
from ..recognition import Factors, Found, Resolving, split_at_dots
from ..roles import Clue
from ..scope import Scope
from ..syntax import Factor, Group, beside, factors_within
from .dots import with_dots
from .node_lists import NodeList

_VALUES = DATA[:3]


@dataclass(frozen=True)
class DataDifference(Expression):
    data: NodeList

    def value(self, scope: Scope) -> Term:
        data, nodes = self.data.values(scope), replace(self.data, stem="x").values(scope)
        if not nodes or len(set(nodes)) < len(nodes):
            raise OutOfRange("a divided difference of data needs distinct nodes", self.position)
        scope.spend(len(nodes) ** 2)
        weights = (product(subtract(node, other) for other in nodes if other is not node) for node in nodes)
        return total(divide(value, weight) for value, weight in zip(data, weights, strict=True))

    def free_letters(self) -> set[str]:
        return {"x", self.data.stem} | super().free_letters()

    def clues(self) -> Iterator[Clue]:
        return iter(())


def holds_data(group: Group) -> bool:
    """Whether it lists two or more members of one sequence such as y_i."""
    items = [[f for f in item.factors if f.kind is not Kind.DOTS] for item in group.items]
    members = [factors[0] for factors in items if len(factors) == 1]
    if len(group.rows) > 1 or len(members) < 2 or any(len(factors) > 1 for factors in items):
        return False
    return all(
        f.stem == members[0].stem in _VALUES and f.sub and len(f.sub.items) == 1 and not (f.sup or f.marks)
        for f in members
    )


def data_difference(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """Before a factor, as in [y_0,y_1]g, they are its nodes."""
    group, after = run[k].group("["), beside(run, k + 1)
    if not (group and run[k].is_bare and holds_data(group)) or (after and not after.joint and not _is_newtons(after)):
        return None
    members = as_written(resolver.for_indices.listed(split_at_dots(group.items)))
    indices = with_dots([member.indices[0] if isinstance(member, Letter) else member for member in members])
    stem = next(u.stem for u in members if isinstance(u, Letter))
    return Found(DataDifference(NodeList(indices, stem, is_shorthand=True), position=run[k].position), k + 1)


def _is_newtons(factor: Factor) -> bool:
    """As (x - x_0) is, or a Π of such."""
    stems = {part.stem for part in factors_within(factor)} - {""}
    return factor.kind is Kind.BIG or (bool(factor.group("(")) and "x" in stems and stems <= {"x", *COUNTERS})
