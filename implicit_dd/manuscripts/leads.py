"""The facts that may bear on one link: from its letters to their nearest definitions, and from those in turn."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from ..reading.ast import Expression, Letter
from ..reading.conventions import COEFFICIENTS, COUNTERS, GENERIC
from .context import Context
from .customs import customs_for, has_rival_custom, size_for, steps_of
from .facts import Fact, Kind
from .hearings import Facts
from .names import families_in, letters_in
from .outline import Formula

_MOST_SINGLES, _MOST_CONDITIONS, _MOST_CASES, _MOST_EQUATIONS, _MOST_FACTS = 3, 4, 10, 2, 30
_CURVE = (Letter("y", is_function=True), Letter("g", is_function=True))


@dataclass(frozen=True)
class Leads:
    context: Context
    formula: Formula
    sides: Sequence[Expression]
    settled: frozenset[str]
    """The letters that comments define."""
    head: str = ""
    """The letter that the formula itself may define, and for which nothing later counts."""
    avoided: frozenset[Fact] = frozenset()
    prefers_customs: bool = False

    def tell_of(self, letter: Letter) -> bool:
        if letter.family in self.settled or self._definitions(letter):
            return True
        return any(letter.family in fact.families for kind in (Kind.CASE, Kind.EQUATION) for fact in self._nearby(kind))

    def has_rival(self, fact: Fact) -> bool:
        return bool(fact.name and self._definitions(fact.name.letter, {fact}))

    def usual(self) -> list[Facts]:
        """With the usual meanings of the letters before those that the manuscript gives."""
        leads = replace(self, prefers_customs=True)
        alone = leads._closed((), lambda _, own, one_sided: own.is_custom and self._speaks_for(own, one_sided))
        choices = [facts for facts in (leads.needed(), leads.defined(), alone) if any(f.is_custom for f in facts)]
        if doubtful := {fact for facts in choices for fact in facts if has_rival_custom(fact)}:
            leads = replace(leads, avoided=leads.avoided | doubtful)
            choices += [leads.needed(), leads.defined()]
        nodes = [fact for fact in _latest(self._nearby(Kind.CASE)) if fact.name and fact.name.family == "x_"]
        choices += [(*facts, *nodes) for facts in choices[:1] if nodes]
        return [(*facts, *size_for(self.sides, facts)) for facts in choices]

    def needed(self, facts: Facts = ()) -> Facts:
        """With the definitions that the link cannot do without: those of the names that only one side has."""
        return self._closed(facts, lambda letter, _, one_sided: letter.family in one_sided - GENERIC)

    def local(self) -> Facts:
        """Also with those of any letter that its paragraph or theorem gives."""
        here = self.formula.location
        return self._closed(self.needed(), lambda _, definition, __: definition.location.reaches(here))

    def defined(self, facts: Facts = ()) -> Facts:
        """With those of all its letters. An f or an x_i is used again and again, and so needs more to speak for it."""
        here = self.formula.location

        def counts(letter: Letter, definition: Fact, one_sided: set[str]) -> bool:
            if definition.is_custom:
                return self._speaks_for(definition, one_sided)
            if letter.family not in GENERIC or definition.location.reaches(here):
                return True
            if letter.is_function or (
                letter.family in COEFFICIENTS and isinstance(definition.content.children[-1], Letter)
            ):
                return letter.family in one_sided and definition.location.section == here.section
            return any(own.family in one_sided - GENERIC - COUNTERS for own in definition.letters)

        return self._closed(self._closed(facts, lambda letter, *_: letter.family not in GENERIC), counts)

    def _speaks_for(self, custom: Fact, one_sided: set[str]) -> bool:
        """For the nodes that is their step, and for any other name that it stands on one side only."""
        assert custom.name
        if steps := steps_of(custom):
            return any(steps & families_in(side) for side in self.sides)
        return custom.name.family in one_sided

    def situations(self, facts: Facts) -> Iterator[Facts]:
        """Cases and conditions. Those of a sentence may exclude each other, so they are tried singly and together."""
        sentence = self.formula.location.sentence
        cases = _latest(self._about(self._nearby(Kind.CASE), facts, follows_on=True))[:_MOST_CASES]
        conditions = self._about(self._nearby(Kind.CONDITION), (*facts, *cases))
        own = sorted((f for f in (*cases, *conditions) if f.location.sentence == sentence), key=self._distance)
        near = conditions[:_MOST_CONDITIONS]
        singles = [(fact,) for fact in sorted([*cases, *near], key=self._distance)[:_MOST_SINGLES]]
        choices = [*singles[:1], tuple(own), tuple(cases), *singles[1:], tuple(near), (*cases, *near)]
        return (choice for choice in choices if choice)

    def afterthoughts(self, facts: Facts) -> Iterator[Facts]:
        """What is less likely to be meant: values that names were given elsewhere, and the equations just before."""
        letters = [u for u in self._letters(facts) if u.family not in GENERIC | COUNTERS | self.settled]
        values = _latest([fact for u in dict.fromkeys(letters) if (fact := self.context.value(u, self.formula))])
        others = [fact for fact in self._nearby(Kind.EQUATION) if set(fact.content.children) != set(self.sides)]
        equations = self._about(others, facts)[:_MOST_EQUATIONS]
        choices = [*((value,) for value in values[:_MOST_SINGLES]), *((equation,) for equation in equations)]
        return iter([*choices, *([tuple(equations)] if equations[1:] else [])])

    def _distance(self, fact: Fact) -> tuple[bool, int]:
        here = self.formula.location
        return fact.location.sentence != here.sentence, abs(fact.location.order - here.order)

    def _closed(self, facts: Facts, counts: Callable[[Letter, Fact, set[str]], bool]) -> Facts:
        while len(facts) < _MOST_FACTS:
            left, right = (self._reached(side, facts) for side in self.sides)
            one_sided = {u.family for u in left} ^ {u.family for u in right}
            letters = [*left, *right, *(u for fact in facts if not fact.name for u in fact.letters)]
            undefined = (u for u in dict.fromkeys(letters) if not self._is_defined(u, facts))
            found = ((u, own) for u in undefined for own in self._meanings(u))
            step = next((own for u, own in found if own and own[0] not in facts and counts(u, own[0], one_sided)), None)
            if not step:
                break
            facts = tuple(dict.fromkeys([*facts, *step]))
        return facts

    def _is_defined(self, letter: Letter, facts: Facts) -> bool:
        names = (fact.name for fact in facts if fact.name and fact.name.family == letter.family)
        return letter.family in self.settled or any(name.may_be(letter) for name in names)

    def _meanings(self, letter: Letter) -> list[list[Fact]]:
        own = self._definitions(letter)
        customs = customs_for(letter) if self.prefers_customs else []
        if own and any(map(has_rival_custom, customs)):  # between two usual meanings, the manuscript's own decides
            return [own]
        return [*([custom] for custom in customs if custom not in self.avoided), own]

    def _definitions(self, letter: Letter, avoided: Collection[Fact] = ()) -> list[Fact]:
        may_follow = letter.family != self.head
        return self.context.definitions(letter, self.formula, {*self.avoided, *avoided}, may_follow=may_follow)

    def _nearby(self, kind: Kind) -> list[Fact]:
        """What follows the formula is no reason for it if it is a further equation, or speaks of its own head."""
        order = self.formula.location.order
        return [
            fact
            for fact in self.context.nearby(kind, self.formula)
            if fact.location.order < order or not (_is_conclusion(fact) or self.head in fact.families)
        ]

    def _reached(self, side: Expression, facts: Facts) -> list[Letter]:
        """The letters of a side, and those of their definitions in turn. A y may lie on the curve of a g."""
        letters, waiting = letters_in(side), [fact for fact in facts if fact.name]
        while True:
            letters += _CURVE if any(u.stem == "y" for u in letters) else ()
            families = {u.family for u in letters}
            reached = [fact for fact in waiting if fact.name and fact.name.family in families]
            if not reached:
                return letters
            letters += [letter for fact in reached for letter in fact.letters]
            waiting = [fact for fact in waiting if fact not in reached]

    def _letters(self, facts: Facts) -> list[Letter]:
        letters = [letter for side in self.sides for letter in self._reached(side, facts)]
        return letters + [letter for fact in facts for letter in fact.letters]

    def _about(self, candidates: Sequence[Fact], facts: Facts, *, follows_on: bool = False) -> list[Fact]:
        """Those that speak of the link's letters, and with `follows_on` also of theirs."""
        letters = self._letters(facts)
        families = {letter.family for letter in letters}

        def is_relevant(fact: Fact) -> bool:
            if fact.name:
                is_used = any(letter.family == fact.name.family and fact.name.may_be(letter) for letter in letters)
                return is_used and fact.name.family not in self.settled
            shared = fact.families & families
            return bool(shared if fact.kind is Kind.CONDITION else shared - COUNTERS)

        found = list(filter(is_relevant, candidates))
        return self._about(candidates, (*facts, *found)) if follows_on else found


def _is_conclusion(fact: Fact) -> bool:
    is_displayed_case = fact.kind is Kind.CASE and not fact.name and isinstance(fact.passage, Formula)
    return fact.kind is Kind.EQUATION or is_displayed_case


def _latest(facts: Sequence[Fact]) -> list[Fact]:
    """Of several values for one thing, the nearest."""
    nearest: dict[Expression, Fact] = {}
    for fact in facts:
        nearest.setdefault(fact.content.children[0] if len(fact.content.children) == 2 else fact.content, fact)
    return list(nearest.values())
