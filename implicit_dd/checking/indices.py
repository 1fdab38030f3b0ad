"""The values that are tried for the indices of a claim, such as its n."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from sympy import Symbol

from ..names import indexed, natural, split_name
from ..reading.ranges import Link, comparison
from ..reading.scope import Scope
from ..reading.syntax import Unreadable
from ..reading.vocabulary import SIZES
from .sentences import Kinds
from .statements import Statement

Values = dict[str, int]

VALUES_PER_INDEX = 6
_SEARCHED = 40


class Indices:
    """Knows the conditions on the indices."""

    def __init__(self, conditions: Sequence[Statement], kinds: Kinds, scope: Callable[[Values], Scope]) -> None:
        self._conditions = [statement for statement in conditions if statement.is_plain]
        self._kinds, self._scope = kinds, scope

    def candidates(self, name: str, values: Values) -> list[int]:
        """The least values that the conditions allow, and the greatest. i_1 comes after i_0, and n starts at 1."""
        stem, subscripts = split_name(name)
        if subscripts and subscripts[0].isdigit():
            start = values.get(indexed(stem, [int(subscripts[0]) - 1]), -1) + 1
            return [start, start + 1]
        own = [link for link in self._links(values) if Symbol(name) in link[::2]]
        if given := [b for _, sign, b in own if sign in ("=", ":=") and b.is_Integer]:
            return [int(given[-1])]
        bounds = [int(u) for link in own for u in link[::2] if u.is_Integer and u >= 0]
        start = 0 if name not in SIZES or 0 in bounds else 1
        tried = sorted(
            {
                *range(start, _SEARCHED),
                *(u + k for u in bounds for k in range(-1, 2 * VALUES_PER_INDEX) if u + k >= start),
            }
        )
        allowed = [value for value in tried if self._allows({**values, name: value})]
        least = allowed[: VALUES_PER_INDEX + (start == 0)]
        if allowed != least and allowed[-1] < tried[-2] and name not in SIZES:  # a range is often wrong at its end
            return [*least[:2], allowed[-1], *least[2:]]
        return least

    def are_fixed(self, values: Values) -> bool:
        """Whether the hypotheses leave no other values than these."""
        return all(len(self.candidates(name, {n: v for n, v in values.items() if n != name})) == 1 for name in values)

    def _links(self, values: Values) -> list[Link]:
        found: list[Link] = []
        scope = self._scope(values) if self._conditions else None
        for statement in self._conditions:
            with suppress(Unreadable):  # it waits for another index
                found += statement.plain_links(scope) if scope else []
        return found

    def _allows(self, values: Values) -> bool:
        parities = all(self._kinds.of(name) != ("odd", "even")[value % 2] for name, value in values.items())
        numeric = ((a, sign, b) for a, sign, b in self._links(values) if a.is_Rational and b.is_Rational)
        return parities and all(comparison(*link).doit() for link in numeric)


def exceeds(values: Values) -> bool:
    """Whether an index is past n, which authors take for granted that it is not."""
    sizes = [value for name, value in values.items() if name in SIZES]
    return bool(sizes) and any(value > max(sizes) for name, value in values.items() if name not in SIZES)


def in_words(cases: Sequence[Mapping[str, int]]) -> str:
    """The values that each index took."""
    names = sorted({name for values in cases for name in values}, key=lambda name: (name not in SIZES, natural(name)))
    ranges = [f"{name} = {', '.join(map(str, sorted({v[name] for v in cases if name in v})))}" for name in names]
    return " and ".join(ranges) + (f" ({len(cases)} combinations)" if len(names) > 1 and len(cases) > 1 else "")
