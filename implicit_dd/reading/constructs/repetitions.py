"""A brace that counts one repeated item."""

from dataclasses import dataclass
from itertools import takewhile

from ...terms import matrices
from ...terms.kinds import Term
from ..ast import Expression
from ..faults import OutOfRange, Unreadable
from ..lexemes import Kind
from ..recognition import Factors, Found, Resolving
from ..scope import Scope
from ..syntax import Phrase


@dataclass(frozen=True)
class Repetition(Expression):
    """One item under a brace that gives its count: in a list, or as a sum or a product of its own."""

    item: Expression
    times: Expression
    is_sum: bool = False

    def values(self, scope: Scope) -> list[Term]:
        times = self.times.integer(scope)
        if times < 0:
            raise OutOfRange("a brace counts fewer than no items", self.position)
        scope.spend(times)
        values = [self.item.value(scope)] * times
        return [matrices.total(values)] if self.is_sum else values

    def value(self, scope: Scope) -> Term:
        return matrices.product(self.values(scope))


def repetition(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor = run[k]
    brace, times = factor.command("brace"), factor.sub or factor.sup
    if not brace:
        return None
    first = brace.arguments[0].items[0]
    if not times or not isinstance(first, Phrase):
        raise Unreadable("a brace must span one repeated item, and give its count", factor.position)
    is_sum = len(first.runs) > 1 and any(part.factors[0].kind is Kind.DOTS for part in first.runs)
    if is_sum:
        item = resolver.item(first._replace(runs=first.runs[:1]))
    elif len(brace.arguments[0].items) > 1:
        item = resolver.item(first)
    else:
        item = resolver.units(
            list(takewhile(lambda part: part.kind is not Kind.DOTS, first.factors)) or first.runs[0].factors
        )[0]
    return Found(Repetition(item, resolver.for_indices.group(times), is_sum, position=factor.position), k + 1)
