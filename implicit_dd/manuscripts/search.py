"""The search for the facts under which a link holds.

A true formula stays true under further hypotheses, but a false one may become so. Facts are therefore tried from the
fewest and likeliest on, and those that the link does not need are dropped again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..reading.conventions import GENERIC
from .facts import Kind
from .hearings import Court, Facts, Hearing, Pair
from .leads import Leads

_MOST_RIVALS = 2


@dataclass
class Search:
    court: Court
    pair: Pair
    leads: Leads

    def run(self, hints: Sequence[Facts] = ()) -> Hearing | None:
        """The hearing at which the link holds. `hints` are facts that have served other links of the formula."""
        return self._first_that_holds(self._guesses(hints))

    def run_on_afterthoughts(self) -> Hearing | None:
        base = self._base(self.leads)
        steps = (step for step in self.leads.afterthoughts(base) if self._hear(base).may_change_with(step))
        return self._first_that_holds(self.leads.needed(base + step) for step in steps)

    def _hear(self, facts: Facts) -> Hearing:
        return self.court.hear(self.pair, facts)

    def _first_that_holds(self, guesses: Iterator[Facts]) -> Hearing | None:
        hearings = (self._pruned(facts) for facts in guesses if self._hear(facts).holds)
        return next(filter(None, hearings), None)

    def _guesses(self, hints: Sequence[Facts]) -> Iterator[Facts]:
        yield from [(), *hints]
        leads = self.leads
        for attempt in range(1 + _MOST_RIVALS):
            yield from [leads.needed(), leads.defined(), *([] if attempt else [leads.local()])]
            base = self._base(leads)
            situations = [step for step in leads.situations(base) if self._hear(base).may_change_with(step)]
            yield from (leads.needed(base + step) for step in situations[: 2 if attempt else None])
            named = (fact for fact in leads.defined() if fact.name and fact.name.family not in GENERIC)
            doubtful = next((fact for fact in named if fact.kind is Kind.DEFINITION and leads.has_rival(fact)), None)
            if attempt == 0:
                yield from leads.usual()
            if not doubtful:
                return
            leads = replace(leads, avoided=leads.avoided | {doubtful})

    def _base(self, leads: Leads) -> Facts:
        """The most definitions that can be used."""
        choices = (leads.defined(), leads.needed(), ())
        return next((facts for facts in choices if not self._hear(facts).is_broken), choices[0])

    def _pruned(self, facts: Facts) -> Hearing | None:
        """The full hearing without the facts that are not needed, if the link holds at that too."""
        needed = facts
        for fact in reversed(facts):
            fewer = tuple(other for other in needed if other is not fact)
            needed = fewer if self._hear(fewer).holds else needed
        hearings = (self.court.in_full(self.pair, own) for own in dict.fromkeys([needed, facts]))
        return next((hearing for hearing in hearings if hearing.holds), None)
