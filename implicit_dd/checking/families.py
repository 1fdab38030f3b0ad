"""The conditions of a claim at one instance. One with a running index, as x_i = x_0 + ih, holds at every index."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from ..reading.ast import EITHER_SIGN, Dots, Expression, Letter
from ..reading.conditions import Condition, Relation
from ..reading.constructs.derivatives import Derived
from ..reading.constructs.letters import EitherLabel
from ..reading.conventions import COUNTERS, MEAN_VALUES, SIZES, VARIABLES
from ..reading.faults import OutOfRange, Unbound, Unreadable
from ..reading.scope import Scope
from ..reading.statements import Statement
from ..terms.arithmetic import INFINITY, as_integer, decided, number, scaled, variable
from ..terms.kinds import Comparison, Jet, Sign, Term, Variable
from ..terms.passes import found_in, parts_of, unknowns_in
from .definitions import faults_in
from .hypotheses import is_plain

_ORDERS = [number(k) for k in range(16)]
"""Those at which a condition on f^{(k)} is taken."""
_WIDEST_RANGE = 300
_BOUNDS = (Sign.LESS, Sign.AT_MOST, Sign.GREATER, Sign.AT_LEAST)


@dataclass(frozen=True)
class _Family:
    condition: Condition
    text: str
    running: tuple[str, ...]
    """The letters that stand for every index."""
    shared: frozenset[str]
    """Those of them that are rather the claim's own index, if it has one of that name."""
    orders: frozenset[str]
    """Those of them that are orders of derivatives."""
    ranges: tuple[Condition, ...]


class Conditions:
    def __init__(self, statements: Sequence[Statement], in_claim: set[str]) -> None:
        plain = [s for s in statements if is_plain(s.content)]
        self._families: list[_Family] = []
        bounds: list[Statement] = []
        for statement in statements:
            content, running = statement.content, _running_letters(statement.content)
            assert isinstance(content, Condition)
            own = [s for s in plain if s.content.free_letters() & running and s.text == statement.text]
            others = [s for s in plain if s.content.free_letters() & running - in_claim]
            ranges = tuple(s.content for s in own or others if isinstance(s.content, Condition))
            shared = frozenset() if own else frozenset(running - {"i"} - _defining_letters(content))
            shared = frozenset(running) if _bounds_a_variable(content) else shared
            orders = frozenset(
                stem for part in content.find(Derived) for order in part.orders for stem in order.free_letters()
            )
            self._families.append(_Family(content, statement.text, tuple(sorted(running)), shared, orders, ranges))
            bounds += own
        self._families = [f for f in self._families if all(f.condition is not bound.content for bound in bounds)]
        self.on_indices = [family.condition for family in self._families if is_plain(family.condition)]
        """Those that can restrict the values of the claim's indices."""
        self.have_running_indices = any(family.running for family in self._families)

    def at(self, scope: Scope, claim: Sequence[Term]) -> list[Comparison]:
        """The comparisons that bear on the terms of a claim."""
        scope = scope._replace(has_labels=True, implies_arguments=True)
        subscripts = _subscripts(*claim)
        last = max((u for u in map(as_integer, subscripts) if u is not None), default=None)
        found = self._comparisons(scope, subscripts, last)
        if self.have_running_indices:  # d_i = f[x_i, x_{i+1}] brings in a further node
            wanted = set(found_in(Variable, *claim))
            more = _subscripts(*claim, *(c for c, is_running in found.items() if c.left in wanted or not is_running))
            found = found if more == subscripts else self._comparisons(scope, more, last)
        return _related(found, unknowns_in(*claim))

    def _comparisons(self, scope: Scope, subscripts: Sequence[Term], last: int | None) -> dict[Comparison, bool]:
        """Each comparison, and whether it is one of many that a running index gives."""
        least = min([0, *(u for u in map(as_integer, subscripts) if u is not None)])
        found: dict[Comparison, bool] = {}
        for family in self._families:
            for inner in _instances(family, scope, subscripts, last):
                if inner is scope or _least_subscript(family.condition, inner) >= least:
                    found |= dict.fromkeys(_evaluated(family.condition, family.text, inner, last), inner is not scope)
        return found


def _bounds_a_variable(condition: Condition) -> bool:
    """As each half of x ∈ [x_i, x_{i+1}] does, which could not hold for every i."""
    if not isinstance(condition, Relation) or not all(sign in _BOUNDS for sign in condition.signs):
        return False
    return any(isinstance(side, Letter) and side.family in {*VARIABLES, *MEAN_VALUES} for side in condition.sides)


def _least_subscript(condition: Condition, scope: Scope) -> int:
    """Of those that are written, or 0. At n = 0, a_n = n a_{n-1} speaks of an a_{-1} that there may not be."""
    least = 0
    for letter in condition.find(Letter):
        with suppress(Unreadable):
            least = min([least, *(as_integer(index) or 0 for index in letter.name(scope).indices)])
    return least


def _instances(family: _Family, scope: Scope, subscripts: Sequence[Term], last: int | None) -> Iterator[Scope]:
    letters = [name for name in family.running if name not in family.shared or variable(name) not in scope.values]
    if not letters:
        yield scope
        return
    is_equation = isinstance(family.condition, Relation) and family.condition.signs[0].is_equality
    for values in product(*(_ORDERS if name in family.orders else subscripts for name in letters)):
        inner = scope.binding(dict(zip(map(variable, letters), values, strict=True)))
        is_degenerate = not is_equation and len(set(values)) < len(values)  # x_i ≠ x_j
        bounds = (c for bound in family.ranges for c in _evaluated(bound, family.text, inner, last, is_range=True))
        if not is_degenerate and all(map(decided, bounds)):
            yield inner


def _evaluated(
    condition: Condition, text: str, scope: Scope, last: int | None, *, is_range: bool = False
) -> list[Comparison]:
    """An n that only the condition has is the last subscript in the claim."""
    if is_range and last is not None:
        sizes = (variable(name) for name in condition.free_letters() & SIZES)
        scope = scope.binding({size: last for size in sizes if size not in scope.values})
    try:
        with faults_in(text):
            comparisons = (c for own in _with_both_signs(condition, scope) for c in condition.comparisons(own))
            return [c for c in comparisons if not _is_infinite_bound(c)]
    except OutOfRange:
        return []
    except Unbound as missing:
        if missing.index is EITHER_SIGN:
            raise  # x = ±1 gives two cases of the claim
        if last is None or missing.index in scope.values or missing.index in scope.values.values():
            return []
        return _evaluated(condition, text, scope.binding({missing.index: last}), last)


def _with_both_signs(condition: Condition, scope: Scope) -> list[Scope]:
    """x_± = c ± d speaks of x_+ and of x_- at once."""
    return [scope.binding({EITHER_SIGN: sign}) for sign in (1, -1)] if condition.find(EitherLabel) else [scope]


def _is_infinite_bound(comparison: Comparison) -> bool:
    low, high = comparison.operands if comparison.sign in (Sign.LESS, Sign.AT_MOST) else comparison.operands[::-1]
    return comparison.sign in _BOUNDS and (high is INFINITY or low is scaled(-1, INFINITY))


def _written_subscripts(*terms: Term) -> dict[Term, None]:
    names = (part.function if isinstance(part, Jet) else part for part in parts_of(*terms))
    return {index: None for name in names if isinstance(name, Variable) for index in name.indices}


def _subscripts(*terms: Term) -> list[Term]:
    """All whole numbers from 0 or the least subscript to the greatest, and the other subscripts."""
    written = _written_subscripts(*terms)
    numbers = [u for u in map(as_integer, written) if u is not None]
    span = range(min(0, *numbers), max(numbers) + 1) if numbers else range(0)
    return [
        *map(number, span if len(span) <= _WIDEST_RANGE else numbers),
        *(u for u in written if as_integer(u) is None),
    ]


def _related(comparisons: Iterable[Comparison], unknowns: set[Variable]) -> list[Comparison]:
    """Leave out what shares nothing with the claim, even by way of other conditions."""
    own = {comparison: unknowns_in(comparison) for comparison in comparisons}
    related, size = set(unknowns), -1
    while len(related) > size:
        size = len(related)
        related.update(*(letters for letters in own.values() if not related.isdisjoint(letters)))
    return [comparison for comparison, letters in own.items() if letters <= related]


def _index_forms(content: Expression) -> set[Expression]:
    subscripts = (index for letter in content.find(Letter) for index in letter.indices)
    return {*subscripts, *(order for part in content.find(Derived) for order in part.orders)}


def _running_letters(content: Expression) -> set[str]:
    """The letters in subscripts and orders that stand for every index."""
    letters = set().union(*(form.free_letters() for form in _index_forms(content))) & content.free_letters()
    return letters & (COUNTERS - SIZES) | _defining_letters(content)


def _defining_letters(content: Expression) -> set[str]:
    """Those by which a formula defines a sequence: the n of a_n = 2^n or of x_{n+1} - x_n = h, but not of x_n = b."""
    if not isinstance(content, Relation) or content.sides[0].find(Dots) or Dots() in content.sides:
        return set()
    forms = [form.free_letters() for form in _index_forms(content)]
    left, *others = content.sides
    on_left = set().union(*(form.free_letters() for form in _index_forms(left)))
    shifted = {name for name in set().union(*forms) & COUNTERS if sum(name in form for form in forms) > 1}
    on_right = set().union(*(side.free_letters() for side in others))
    return (on_left & on_right | (set() if content.find(Dots) else shifted)) & content.free_letters()
