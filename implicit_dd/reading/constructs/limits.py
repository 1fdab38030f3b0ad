"""Limits, and the terms O(…) and o(…)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

from ...terms.arithmetic import INFINITY
from ...terms.kinds import Lambda, Limit, Order, Sign, Slot, Term, Variable
from ...terms.passes import depends_on
from ..ast import Expression, Letter, all_values, as_written
from ..faults import Unreadable
from ..lexemes import Dialect, Kind
from ..recognition import Factors, Found, Resolving, mentions, split_at_dots
from ..roles import Clue, Reason
from ..scope import Scope
from ..syntax import Chain, Group, Phrase, Run, beside, enclosed, factors_within
from .operators import Increment

_SIDES = {Sign.TENDS: (1, -1), Sign.FALLS: (1,), Sign.RISES: (-1,)}
_MARKED_SIDES = {"+": (1,), "-": (-1,)}


@dataclass(frozen=True)
class Approach(Expression):
    """Letters that tend to one target."""

    letters: tuple[Expression, ...]
    target: Expression
    sides: tuple[int, ...]


@dataclass(frozen=True)
class Limiting(Expression):
    approaches: tuple[Approach, ...]
    body: Expression

    def value(self, scope: Scope) -> Term:
        free = scope._replace(values={name: value for name, value in scope.values.items() if not self._moves(name)})
        targets = {
            name: approach.target.value(scope)
            for approach in self.approaches
            for name in all_values(approach.letters, free._replace(context=replace(free.context, abbreviations={})))
        }
        slots = {name: Slot(name.stem) for name in targets if isinstance(name, Variable)}
        if len(slots) < len(targets):
            raise Unreadable("only letters can tend to a limit", self.position)
        if len(slots) > 1:
            scope.assume("the limit is taken along straight lines")
        is_infinite = depends_on(self.approaches[0].target.value(scope), INFINITY)
        function = Lambda.made(tuple(slots.values()), self.body.value(scope.binding(slots)))
        return Limit.made(function, (1,) if is_infinite else self.approaches[0].sides, tuple(targets.values()))

    @property
    def letters(self) -> list[Letter]:
        written = (u for approach in self.approaches for u in as_written(approach.letters))
        return [u.letter if isinstance(u, Increment) else u for u in written if isinstance(u, Letter | Increment)]

    def _moves(self, name: Term) -> bool:
        return isinstance(name, Variable) and any(name.stem == letter.stem for letter in self.letters)

    def free_letters(self) -> set[str]:
        return super().free_letters() - {letter.stem for letter in self.letters if not letter.indices}

    def clues(self) -> Iterator[Clue]:
        yield from super().clues()
        yield from (Clue(letter.family, Reason.MOVES) for letter in self.letters)


@dataclass(frozen=True)
class Landau(Expression):
    size: Expression
    is_little: bool

    def value(self, scope: Scope) -> Term:
        return Order(self.size.value(scope), self.is_little)

    def clues(self) -> Iterator[Clue]:
        yield from super().clues()
        yield from (clue for part in self.size.walk() for clue in part.clues_as_size())


def limit(resolver: Resolving, run: Factors, k: int) -> Found | None:
    head = run[k]
    if head.text != "lim":
        return None
    if not head.sub or not beside(run, k + 1):
        raise Unreadable("a limit needs a subscript such as h → 0, and something to act on", head.position)
    return Found(
        Limiting(_approaches(resolver, head.sub), resolver.product(run[k + 1 :]), position=head.position), len(run)
    )


def _approaches(resolver: Resolving, script: Group) -> tuple[Approach, ...]:
    """h → 0⁺, or x_1, …, x_n → x_0, or several such."""
    approaches, letters = [], []
    for item in script.items:
        if not isinstance(item, Chain):
            letters.append(item)
            continue
        if len(item.signs) > 1 or item.signs[0] not in _SIDES:
            break
        target, sides = item.sides[1], _SIDES[item.signs[0]]
        *others, last = target.runs[-1].factors
        if last.sup and last.sup.factor.kind is Kind.LABEL and last.sup.factor.text in _MARKED_SIDES:
            bare = target.runs[-1]._replace(factors=(*others, last._replace(sup=None)))
            target, sides = target._replace(runs=(*target.runs[:-1], bare)), _MARKED_SIDES[last.sup.factor.text]
        is_increment = any(factor.stem == "Delta" for factor in item.sides[0].factors[:-1])
        listed = (resolver if is_increment else resolver.for_indices).listed(split_at_dots([*letters, item.sides[0]]))
        approaches.append(Approach(listed, resolver.item(target), sides))
        letters = []
    else:
        if not letters:
            return tuple(approaches)
    raise Unreadable("cannot read what tends to what here", script.position)


def with_limits_closed(phrase: Phrase) -> Phrase:
    """A limit takes in the later terms that have its letter, as in lim a(h) + b(h)."""
    for i, run in enumerate(phrase.runs):
        place = max((k for k, factor in enumerate(run.factors) if factor.text == "lim" and factor.sub), default=None)
        if place is None or place + 1 == len(run.factors):
            continue
        letter = next((factor.family for factor in factors_within(run.factors[place].sub) if factor.stem), "")
        later = list(takewhile(lambda other: not any(f.text == "lim" for f in other.factors), phrase.runs[i + 1 :]))
        count = max((j + 1 for j, other in enumerate(later) if mentions(other.factors, {letter})), default=0)
        if count:
            body = Phrase((Run("", run.factors[place + 1 :]), *later[:count]), run.factors[place + 1].position)
            closed = run._replace(factors=(*run.factors[: place + 1], enclosed(body)))
            return with_limits_closed(phrase._replace(runs=(*phrase.runs[:i], closed, *phrase.runs[i + 1 + count :])))
    return phrase


def landau(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor, after = run[k], beside(run, k + 1)
    is_little = factor.family == "o" and resolver.dialect is not Dialect.FORMULA
    if not (is_little or factor.family in ("O", "Ocal")) or not (size := after.group("(")):
        return None
    if after.is_spaced and resolver.dialect is Dialect.FORMULA:
        return None
    return Found(Landau(resolver.group(size), is_little, position=factor.position), k + 2)
