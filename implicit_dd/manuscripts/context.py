"""The facts of a manuscript, as they can be looked up from one of its formulas."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from ..reading.ast import Letter
from ..reading.conventions import COUNTERS
from .facts import Fact, Kind, facts_in
from .outline import Outline, Passage
from .prose import ProseReader, speaks_in_general, stated_in

_FARTHEST = 40
"""How many definitions of a letter, or facts of a theorem, are looked at."""
_MOST_CLAUSES = 12


class Context:
    def __init__(self, outline: Outline) -> None:
        self._sentences = outline.sentences
        self._definitions: dict[str, list[Fact]] = defaultdict(list)
        self._values: dict[str, list[Fact]] = defaultdict(list)
        self._others: list[Fact] = []
        self._withdrawn: frozenset[Passage] = frozenset()
        self._supports: dict[Passage, set[Passage]] = {}
        prose = ProseReader()
        for sentence in outline.sentences.values():
            written = (fact for passage in stated_in(sentence) for fact in facts_in(passage))
            for fact in sorted([*written, *prose.facts_in(sentence)], key=_order):
                self._add(fact)

    def _add(self, fact: Fact) -> None:
        if fact.name:
            (self._definitions if fact.kind is Kind.DEFINITION else self._values)[fact.name.family].append(fact)
        if fact.kind is not Kind.DEFINITION:
            self._others.append(fact)

    def withdraw(self, passage: Passage) -> None:
        """What is refuted supports nothing, and what holds for all values of its letters defines none."""
        self._withdrawn |= {passage}

    def record(self, passage: Passage, facts: Collection[Fact]) -> None:
        """That a formula rests on some facts, and so can never support these."""
        direct = {fact.passage for fact in facts}
        self._supports[passage] = direct.union(*(self._supports.get(other, ()) for other in direct))

    def definitions(self, use: Letter, formula: Passage, avoided: Collection[Fact], *, may_follow: bool) -> list[Fact]:
        """The nearest definition of a letter. For a recurrence or for single members, the others beside it too."""
        candidates = [
            fact
            for fact in self._around(self._definitions.get(use.family, []), formula)
            if fact not in avoided and (may_follow or _order(fact) < formula.location.order)
        ]
        if any(not fact.is_vague and fact.location.is_near(formula.location) for fact in candidates):
            candidates.sort(key=lambda fact: fact.is_vague and fact.location.is_near(formula.location))
        first = next((fact for fact in candidates if fact.name and fact.name.may_be(use)), None)
        if not first or not first.name or (first.name.covers(use) and not first.is_recurrence):
            return [first] if first else []
        general = next((f for f in candidates if f.name and f.name.covers(use) and not f.is_recurrence), None)
        if general and not first.is_recurrence:
            return [general]
        found = {first.name.letter: first}
        values = (fact for fact in self._around(self._others, first.passage, formula) if fact.name)
        for fact in (*candidates, *values):
            is_beside = fact.location.is_near(first.location) or _is_start_of(first, fact)
            if fact.name and fact.name.family == use.family and is_beside:
                found.setdefault(fact.name.letter, fact)
        return list(found.values())[:_MOST_CLAUSES]

    def value(self, use: Letter, formula: Passage) -> Fact | None:
        """The last that a letter was given."""
        facts = self._around(self._values.get(use.family, []), formula)
        return next((fact for fact in facts if fact.name and fact.name.may_be(use)), None)

    def nearby(self, kind: Kind, formula: Passage) -> list[Fact]:
        """Those of the same paragraph or theorem, the nearest first."""
        here = formula.location
        facts = [f for f in self._around(self._others, formula) if f.kind is kind and f.location.reaches(here)]
        if kind is not Kind.CASE:
            return facts
        is_over = speaks_in_general(self._sentences[here.sentence])
        return [f for f in facts if f.location.sentence == here.sentence or not (is_over or _sets_an_index(f))]

    def _around(self, facts: Sequence[Fact], passage: Passage, formula: Passage | None = None) -> Iterator[Fact]:
        """Those of its sentence before and then after it, and then the earlier ones from the nearest on."""
        here, formula = passage.location, formula or passage
        middle = bisect_left(facts, here.order, key=_order)
        before = sorted(facts[max(0, middle - _FARTHEST) : middle], key=lambda fact: -_order(fact))
        after = [fact for fact in facts[middle : middle + _FARTHEST] if fact.location.sentence == here.sentence]
        own = [fact for fact in before if fact.location.sentence == here.sentence]
        for fact in (*own, *after, *before[len(own) :]):
            is_circular = fact.passage is formula or formula in self._supports.get(fact.passage, ())
            if not is_circular and fact.passage not in self._withdrawn:
                yield fact


def _order(fact: Fact) -> int:
    return fact.location.order


def _is_start_of(recurrence: Fact, fact: Fact) -> bool:
    """First members may be given some sentences before the rule for the rest."""
    is_member = fact.name is not None and not any(u.free_letters() for u in fact.name.letter.indices)
    is_just_before = 0 < _order(recurrence) - _order(fact) <= _MOST_CLAUSES
    return recurrence.is_recurrence and is_member and is_just_before


def _sets_an_index(fact: Fact) -> bool:
    """The n = 1 of an induction is over with its sentence."""
    return bool(fact.name and fact.name.family in COUNTERS and not fact.letters)
