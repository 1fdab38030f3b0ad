"""Divided differences of data, [y_0,…,y_n], in which the nodes x_0, …, x_n go without saying."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...terms.arithmetic import divide, product, subtract, total
from ...terms.kinds import Term
from ..ast import Dots, Expression, Letter, all_values, as_written
from ..conventions import COUNTERS, DATA
from ..faults import OutOfRange
from ..lexemes import Kind
from ..recognition import Factors, Found, Resolving, split_at_dots
from ..roles import Clue
from ..scope import Scope
from ..syntax import beside, factors_within
from .dots import with_dots

_VALUES = DATA[:3]


@dataclass(frozen=True)
class DataDifference(Expression):
    data: tuple[Expression, ...]
    nodes: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        data, nodes = all_values(self.data, scope), all_values(self.nodes, scope)
        if not nodes or len(set(nodes)) < len(nodes):
            raise OutOfRange("a divided difference of data needs distinct nodes", self.position)
        scope.spend(len(nodes) ** 2)
        weights = (product(subtract(node, other) for other in nodes if other is not node) for node in nodes)
        return total(divide(value, weight) for value, weight in zip(data, weights, strict=True))

    def clues(self) -> Iterator[Clue]:
        return iter(())


def data_difference(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """Before a factor, as in [y_0,y_1]g, they are its nodes. That is not so for Newton's (x - x_0), or a Π of these."""
    group, after = run[k].group("["), beside(run, k + 1)
    stems = {factor.stem for factor in factors_within(after)} - {""} if after else set()
    is_newtons = after.kind is Kind.BIG or (after.group("(") and "x" in stems and stems <= {"x", *COUNTERS})
    if not group or len(group.rows) > 1 or not run[k].is_bare or (after and not after.joint and not is_newtons):
        return None
    items = split_at_dots(group.items)
    factors = [factor for item in items for factor in item.factors if factor.kind is not Kind.DOTS]
    families = {factor.family for factor in factors}
    if len(factors) < 2 or len(families) > 1 or not all(f.stem in _VALUES and f.sub and not f.sup for f in factors):
        return None
    data = as_written(resolver.for_indices.listed(items))
    if not all(isinstance(item, Letter | Dots) for item in data):
        return None
    nodes = [replace(item, stem="x") if isinstance(item, Letter) else item for item in data]
    return Found(DataDifference(with_dots(data), with_dots(nodes), position=run[k].position), k + 1)
