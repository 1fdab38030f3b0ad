"""Relations and conditions: 0 ≤ i < j ≤ n, x, y > 0, k = 0, …, n, x ∈ [0,1), z ∈ ℂ, n even."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise, product, takewhile

import sympy as sp

from ..terms import arithmetic
from ..terms.arithmetic import INFINITY, ONE, ZERO, call, number, subtract
from ..terms.kinds import Comparison, Sign, Term, Variable
from ..terms.matrices import matrix
from .ast import (
    Dots,
    Expression,
    Fixed,
    Letter,
    Listing,
    Negated,
    all_values,
    as_written,
    integer,
    operand_clues,
    plain_letters,
)
from .constructs.dots import Elided, with_dots
from .conventions import POSSIBLE_FUNCTIONS, SIZES
from .faults import Unreadable
from .recognition import Resolving, split_at_dots
from .roles import Clue, Reason
from .scope import Rounding, Scope
from .syntax import Chain, Group, Item, Phrase, Prose, sole_factor
from .vocabulary import ADJECTIVES, CONDITIONALS, NUMBER_SETS

_SIGNS = {"positive": Sign.GREATER, "negative": Sign.LESS, "nonnegative": Sign.AT_LEAST, "nonzero": Sign.UNEQUAL}
_REMAINDERS = {"even": ZERO, "odd": ONE}
_RISING = {Sign.LESS, Sign.AT_MOST}
_INEQUALITIES = _RISING | {Sign.GREATER, Sign.AT_LEAST}


@dataclass(frozen=True)
class Condition(Expression):
    def value(self, scope: Scope) -> Term:
        raise Unreadable("a relation stands where an expression should", self.position)

    def comparisons(self, scope: Scope) -> list[Comparison]:
        """What must all hold."""
        raise NotImplementedError


@dataclass(frozen=True)
class Each(Expression):
    """Several items as one side of a relation."""

    items: tuple[Expression, ...]

    def values(self, scope: Scope) -> list[Term]:
        return all_values(self.items, scope)


@dataclass(frozen=True)
class Relation(Condition):
    """A chain such as a = b, or 0 = i_0 < ⋯ < i_k = n."""

    sides: tuple[Expression, ...]
    signs: tuple[Sign, ...]

    def comparisons(self, scope: Scope) -> list[Comparison]:
        if scope.context.rounding is not Rounding.NONE and self.signs[0] in _INEQUALITIES:  # a bound is exact
            scope = scope._replace(context=replace(scope.context, rounding=Rounding.NONE))
        if len({len(side.items) if isinstance(side, Listing) else -k for k, side in enumerate(self.sides)}) == 1:
            rows = [matrix([all_values(side.children, scope)]) for side in self.sides]
            return [Comparison.made(a, sign, b) for (a, b), sign in zip(pairwise(rows), self.signs, strict=True)]
        sides, signs = self._filled(scope)
        links = zip(pairwise(sides), signs, strict=False)
        return [Comparison.made(a, sign, b) for pair, sign in links for a, b in product(*pair)]

    def _filled(self, scope: Scope) -> tuple[list[list[Term]], Sequence[Sign]]:
        sides, signs = self.sides, self.signs
        if not self._elided:
            return [side.values(scope) for side in sides], signs
        start, stop, run = self._elided
        middle = [[value] for value in run.values(scope)]
        before, after = ([side.values(scope) for side in part] for part in (sides[:start], sides[stop + 1 :]))
        return [*before, *middle, *after], [
            *signs[:start],
            *[signs[start]] * (len(middle) - 1),
            *signs[stop if middle else stop + 1 :],
        ]

    @cached_property
    def _elided(self) -> tuple[int, int, Elided] | None:
        """The sides round some dots that have one sign between them, and where they start and stop."""
        dots = next((k for k, side in enumerate(self.sides) if isinstance(side, Dots)), None)
        if dots is None:
            return None
        start = stop = dots
        while start > 0 and self.signs[start - 1] == self.signs[dots - 1]:
            start -= 1
        while stop < len(self.signs) and self.signs[stop] == self.signs[dots - 1]:
            stop += 1
        return start, stop, Elided(self.sides[start : stop + 1])

    def clues(self) -> Iterator[Clue]:
        left = self.sides[0]
        if not (isinstance(left, Letter) and left.is_function and len(self.sides) == 2 and self.signs[0].is_equality):
            yield from super().clues()
            return
        yield from operand_clues(self.sides[1], POSSIBLE_FUNCTIONS)  # f = gh
        yield Clue(left.family, Reason.DEFINED_IN, tuple(sorted(plain_letters(self.sides[1]))))


@dataclass(frozen=True)
class Membership(Condition):
    element: Expression
    collection: Expression

    def is_range_of(self, index: Variable) -> bool:
        return self.element == Letter(index.name) and index.stem not in self.collection.free_letters()

    def members(self, scope: Scope) -> list[Term]:
        if not isinstance(self.collection, Listing):
            raise Unreadable("cannot use this ∈", self.position)
        return all_values(self.collection.items, scope)

    def comparisons(self, scope: Scope) -> list[Comparison]:
        members = self.members(scope)
        distances = (arithmetic.product(subtract(u, member) for member in members) for u in self.element.values(scope))
        return [Comparison.made(distance, Sign.EQUAL, ZERO) for distance in distances]


@dataclass(frozen=True)
class Property(Condition):
    """That some things are real, even, positive or the like."""

    subject: Expression
    adjective: str

    def comparisons(self, scope: Scope) -> list[Comparison]:
        values = self.subject.values(scope)
        if self.adjective in _SIGNS:
            return [Comparison.made(value, _SIGNS[self.adjective], ZERO) for value in values]
        if self.adjective in _REMAINDERS:
            return [
                Comparison.made(call(sp.Mod, u, number(2)), Sign.EQUAL, _REMAINDERS[self.adjective]) for u in values
            ]
        pairs = combinations(values, 2) if self.adjective == "distinct" else ()
        return [Comparison.made(a, Sign.UNEQUAL, b) for a, b in pairs]

    @property
    def letters(self) -> list[Letter]:
        """Those that it is said of."""
        items = as_written(self.subject.items) if isinstance(self.subject, Each) else [self.subject]
        return [item for item in items if isinstance(item, Letter)]


def conditions_in(resolver: Resolving, items: Sequence[Item]) -> list[Expression]:
    """The conditions that a list states. Items that belong to no relation stay as they are, and other words go."""
    result: list[Expression] = []
    pending: list[Item] = []
    adjectives: list[str] = []
    k = 0
    while k < len(items):
        item, k = items[k], k + 1
        if isinstance(item, Phrase):
            pending.append(item)
        elif isinstance(item, Prose):
            own = list(takewhile(lambda word: word not in CONDITIONALS, item.words)) if pending else []
            result += _described(resolver, pending, [*adjectives, *own])
            pending, adjectives = [], list(item.words[len(own) :])
        else:
            following = list(takewhile(lambda other: isinstance(other, Phrase), items[k:]))
            if k + len(following) < len(items) and not _is_enumeration(item, following):
                following = [] if _is_next_subject(items[k + len(following)]) else following
            subject = _each(resolver, [*pending, item.sides[0]])
            result += [Property(subject, word, position=item.position) for word in adjectives if word in ADJECTIVES]
            stated, used = _stated(resolver, subject, item, following)
            result[-1:] = _merged([*result[-1:], *stated])
            pending, adjectives, k = [], [], k + used
    return result + _described(resolver, pending, adjectives)


def _is_next_subject(item: Item) -> bool:
    return isinstance(item, Chain) or (
        isinstance(item, Prose)
        and not CONDITIONALS.issuperset(item.words[:1])
        and not ADJECTIVES.isdisjoint(item.words)
    )


def _is_enumeration(chain: Chain, following: Sequence[Item]) -> bool:
    """Whether the items after k = 0 are further values, even if another relation comes after them."""
    return (
        chain.signs == (Sign.EQUAL,)
        and bool(sole_factor(chain.sides[0]).stem and following)
        and not sole_factor(following[0]).sub
        and (len(following) > 1 or not sole_factor(following[0]).stem)
    )


def _each(resolver: Resolving, items: Sequence[Item]) -> Expression:
    listed = resolver.listed(split_at_dots(items) if len(items) > 1 else items)
    return listed[0] if len(items) == 1 else Each(listed, position=items[0].position)


def _described(resolver: Resolving, items: Sequence[Item], words: Sequence[str]) -> list[Expression]:
    adjectives = [word for word in words if word in ADJECTIVES]
    if not (items and adjectives):
        return [resolver.item(item) for item in items]
    return [Property(_each(resolver, items), word, position=items[0].position) for word in adjectives]


def _stated(
    resolver: Resolving, subject: Expression, chain: Chain, following: Sequence[Item]
) -> tuple[list[Expression], int]:
    """What a chain says of its subject, and how many of the items after it belong to it."""
    position = chain.position
    if chain.signs == (Sign.MEMBER,):
        return _member(resolver, subject, chain.sides[1]), 0
    if chain.signs[1:] == (Sign.MEMBER,) and chain.signs[0] in _INEQUALITIES:  # 0 < j ∈ ℕ
        inner = resolver.item(chain.sides[1])
        return [
            Relation((subject, inner), chain.signs[:1], position=position),
            *_member(resolver, inner, chain.sides[2]),
        ], 0
    if following and chain.signs == (Sign.UNEQUAL,):
        return [
            Relation((subject, _each(resolver, [chain.sides[1], *following])), chain.signs, position=position)
        ], len(following)
    if following and chain.signs == (Sign.EQUAL,):
        return _enumerated(subject, [resolver.item(item) for item in split_at_dots([chain.sides[1], *following])]), len(
            following
        )
    return [Relation((subject, *map(resolver.item, chain.sides[1:])), chain.signs, position=position)], 0


def _enumerated(subject: Expression, values: Sequence[Expression]) -> list[Expression]:
    """k = 0, 2, …, 2n, or n = 1, 2, … without an end."""
    position = subject.position
    if not isinstance(values[-1], Dots):
        return [Membership(subject, Listing(r"\{", with_dots(values)), position=position)]
    steps: dict[tuple[Expression, Expression], str] = {
        (integer(0), integer(2)): "even",
        (integer(2), integer(4)): "even",
        (integer(1), integer(3)): "odd",
    }
    kind = steps.get((values[0], values[1]), "integer")
    return [
        Relation((subject, values[0]), (Sign.AT_LEAST,), position=position),
        Property(subject, kind, position=position),
    ]


def _member(resolver: Resolving, subject: Expression, collection: Phrase) -> list[Expression]:
    factor, position = sole_factor(collection), subject.position
    if interval := factor.group("(", "["):
        return within(resolver, subject, interval)
    name = factor.stem.removesuffix("bb").removesuffix("bold")
    if name in NUMBER_SETS and not (factor.sup and factor.sup.factor.text not in ("+", "*")):
        script = factor.sub or factor.sup
        bound = {"+": "positive", "0": "nonnegative", "*": "nonzero"}.get(script.factor.text if script else "")
        kind = "integer" if bound == "nonnegative" and name == "N" else NUMBER_SETS[name]
        return [Property(subject, word, position=position) for word in (kind, bound) if word]
    if listed := factor.group(r"\{"):
        return _enumerated(subject, [resolver.item(item) for item in split_at_dots(listed.items)])
    return [Membership(subject, resolver.item(collection), position=position)]


def within(resolver: Resolving, subject: Expression, interval: Group) -> list[Expression]:
    """x ∈ [a, b), as a ≤ x and x < b."""
    if len(interval.items) != 2:
        raise Unreadable("an interval has two ends", interval.position)
    low, high = map(resolver.item, interval.items)
    above, below = (Sign.AT_MOST if bracket == "[" else Sign.LESS for bracket in (interval.opening, interval.closing))
    ends = [] if low == Negated(Fixed(INFINITY)) else [Relation((low, subject), (above,), position=subject.position)]
    return [
        *ends,
        *([] if high == Fixed(INFINITY) else [Relation((subject, high), (below,), position=subject.position)]),
    ]


def _merged(conditions: list[Expression]) -> list[Expression]:
    """0 ≤ i, j ≤ n says both of both."""
    match conditions:
        case [Relation((Fixed() as low, Letter() as first), (above,)), Relation((Letter() as second, high), (below,))]:
            is_bound = isinstance(high, Fixed) or SIZES.issuperset(high.free_letters())
            if {above, below} <= _RISING and first != second and is_bound:
                return [Relation((low, Each((first, second)), high), (above, below), position=low.position)]
    return conditions
