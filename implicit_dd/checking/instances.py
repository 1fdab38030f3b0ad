"""The values that are tried for the indices of a claim, such as its n."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from ..names import natural
from ..reading.ast import EITHER_SIGN
from ..reading.conditions import Condition, Membership
from ..reading.conventions import SIZES
from ..reading.faults import Unreadable
from ..reading.scope import Scope
from ..terms.arithmetic import as_integer, decided, variable
from ..terms.kinds import Comparison, Variable
from .hypotheses import Kinds

Values = dict[Variable, int]

USUAL_VALUES = 12
"""How many an index takes, from its least on, if they are cheap."""
FIRST_VALUES = 4
"""How many it takes whatever they cost."""
_SEARCHED = 40
_LARGEST_LANDMARK = 1_000


class Indices:
    """Knows the conditions on the indices, and the whole numbers that the claim mentions."""

    def __init__(
        self, conditions: Sequence[Condition], kinds: Kinds, scope: Callable[[Values], Scope], numbers: Iterable[int]
    ) -> None:
        self._conditions, self._kinds, self._scope = conditions, kinds, scope
        self._landmarks = sorted({n + step for n in numbers if n <= _LARGEST_LANDMARK for step in (1, 2)})

    def candidates(self, index: Variable, values: Values) -> list[int]:
        """The values in the order in which they are tried. i_1 comes after i_0, and n starts at 1.

        After the first few come those just past a number in the claim, and the end of the range.
        """
        if index is EITHER_SIGN:
            return [1, -1]
        if index.indices and (place := as_integer(index.indices[0])) is not None:
            start = values.get(variable(index.stem, place - 1), -1) + 1
            return [start, start + 1]
        own = [c for c in self._comparisons(self._conditions, values) if index in (c.left, c.right)]
        stated = [bound for c in own for bound in map(as_integer, (c.left, c.right)) if bound is not None]
        given = [as_integer(c.right) for c in own if c.sign.is_equality and c.left is index]
        if given and given[-1] is not None:
            return [given[-1]]
        start = min([1 if index.stem in SIZES else 0, *(bound for bound in stated if bound <= 0)])
        near_bounds = (bound + k for bound in stated for k in range(-1, 2 * USUAL_VALUES))
        tried = sorted(
            value for value in {*range(start, start + _SEARCHED), *near_bounds, *self._landmarks} if value >= start
        )
        bearing = [condition for condition in self._conditions if index.stem in condition.free_letters()]
        fitting = (value for value in tried if _is_of_kind(value, self._kinds.of(index)))
        allowed = list(filter(self._test(bearing, index, values), fitting))
        usual = allowed[: USUAL_VALUES + 1 if start == 0 else USUAL_VALUES]
        is_bounded = allowed and allowed[-1] < tried[-2]
        special = [*allowed[-1:]] if is_bounded else []
        special += [value for value in self._landmarks if value in allowed]
        return list(dict.fromkeys([*usual[: FIRST_VALUES - 1 if is_bounded else FIRST_VALUES], *special, *usual]))

    def _comparisons(self, conditions: Sequence[Condition], values: Values) -> list[Comparison]:
        found: list[Comparison] = []
        scope = self._scope(values).with_labels()
        for condition in conditions:
            with suppress(Unreadable):  # it waits for another index
                found += condition.comparisons(scope)
        return [comparison for comparison in found if comparison.sign.is_comparison]

    def _test(self, conditions: Sequence[Condition], index: Variable, values: Values) -> Callable[[int], bool]:
        """Whether the index may take a value. A list such as 0, …, n is written out only once."""
        lists = [own for own in conditions if isinstance(own, Membership) and own.is_range_of(index)]
        others = [own for own in conditions if own not in lists]
        scope, members = self._scope(values).with_labels(), []
        for own in lists:
            with suppress(Unreadable):
                members.append({as_integer(member) for member in own.members(scope)})

        def allows(value: int) -> bool:
            if any(value not in own and None not in own for own in members):
                return False
            return not others or False not in map(decided, self._comparisons(others, {**values, index: value}))

        return allows


def _is_of_kind(value: int, kind: str) -> bool:
    return {"even": value % 2 == 0, "odd": value % 2 == 1}.get(kind, True)


def exceeds(values: Values) -> bool:
    """Whether an index is past n, or past k if there is no n, which authors take for granted that it is not."""
    names = {index.name for index in values} & SIZES or {"k"}
    sizes = [value for index, value in values.items() if index.name in names]
    others = [value for index, value in values.items() if index.name not in names and index is not EITHER_SIGN]
    return bool(sizes and others) and max(others) > max(sizes)


def listed(values: Values) -> str:
    return ", ".join(_assignment(index, [value]) for index, value in values.items())


def in_words(instances: Sequence[Mapping[Variable, int]]) -> str:
    """The values that each index took."""
    indices = sorted(
        {index for values in instances for index in values}, key=lambda u: (u.name not in SIZES, natural(u.name))
    )
    ranges = " and ".join(_assignment(u, sorted({values[u] for values in instances if u in values})) for u in indices)
    return f"{ranges} ({len(instances)} combinations)" if len(indices) > 1 and len(instances) > 1 else ranges


def _assignment(index: Variable, values: Sequence[int]) -> str:
    if index is EITHER_SIGN:
        return "both signs" if len(values) > 1 else "the upper sign" if values[0] > 0 else "the lower sign"
    return f"{index.name} = {', '.join(map(str, values))}"
