"""The search for the facts under which a link holds: from its open letters to their nearest definitions, and on.

A true formula stays true under further hypotheses, but a false one may become so. Facts are therefore added one at
a time, those that the formula cannot do without first, and those that it does not need are dropped again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..reading.ast import Expression, Letter
from ..reading.conventions import COUNTERS, DATA, POSSIBLE_FUNCTIONS, VARIABLES
from .context import Context
from .facts import Fact, Kind
from .hearings import Court, Facts, Hearing, Pair
from .names import letters_in

_MOST_HEARINGS, _MOST_STARTS, _MOST_EQUATIONS = 24, 4, 3
_GENERIC = POSSIBLE_FUNCTIONS - {"omega", "ell", "phi", "varphi", "psi"} | set(DATA) | set(VARIABLES) | set("abc")
"""Letters that authors use again and again. A definition in another section counts only if one side lacks them."""
_CURVE = Letter("g", is_function=True)


@dataclass
class Search:
    court: Court
    context: Context
    pair: Pair
    sides: Sequence[Expression]
    settled: frozenset[str]
    """The letters that comments define."""
    head: str = ""
    """The letter that the formula itself may define, and for which nothing later counts."""
    avoided: set[Fact] = field(default_factory=set)

    def run(self, hints: Sequence[Facts] = ()) -> Hearing | None:
        """The hearing at which the link holds. `hints` are facts that have served other links of the formula."""
        for facts in ((), *hints):
            if (hearing := self._hear(facts)).holds:
                return self._pruned(hearing, [(fact,) for fact in facts] if len(facts) > 1 else [])
        for _ in range(_MOST_STARTS):
            steps: list[Facts] = []
            if found := self._follow(steps):
                return self._pruned(found, steps[:-1])
            replaceable = [step for step in steps if self._has_rival(step)]
            if not replaceable or self._is_exhausted:
                break
            self.avoided.update(replaceable[0])
        return None

    def has_leads(self, letter: Letter) -> bool:
        """Whether anything before the formula tells of a letter."""
        if letter.family in self.settled or self._definitions(letter):
            return True
        nearby = (fact for kind in (Kind.CASE, Kind.EQUATION) for fact in self._nearby(kind))
        return any(letter.family in fact.families for fact in nearby)

    @property
    def _is_exhausted(self) -> bool:
        return len(self.court.hearings(self.pair)) >= _MOST_HEARINGS

    def _hear(self, facts: Facts) -> Hearing:
        return self.court.hear(self.pair, facts)

    def _follow(self, steps: list[Facts]) -> Hearing | None:
        """Add to `steps` until the link holds or nothing is left. What spoils the hypotheses is taken back."""
        facts: Facts = ()
        rejected: set[Fact] = set()
        while not self._is_exhausted and (step := next(self._leads(facts, rejected), None)):
            was_broken = self._hear(facts).is_broken
            hearing = self._hear(facts + step)
            if hearing.is_broken and not was_broken:
                rejected.update(step)
                continue
            facts += step
            steps.append(step)
            if hearing.holds:
                return hearing
        return self._with_equations(facts, steps)

    def _with_equations(self, facts: Facts, steps: list[Facts]) -> Hearing | None:
        """The equations just before it, one by one, and then together."""
        equations = self._about(self._nearby(Kind.EQUATION), facts)[:_MOST_EQUATIONS]
        definitions = tuple(fact for fact in facts if fact.kind is not Kind.CASE)
        choices = [*((equation,) for equation in equations), *([tuple(equations)] if equations[1:] else [])]
        for step, base in ((step, base) for step in choices for base in dict.fromkeys([definitions, ()])):
            if not self._is_exhausted and (hearing := self._hear(base + step)).holds:
                steps.append(step)
                return hearing
        return None

    def _leads(self, facts: Facts, rejected: set[Fact]) -> Iterator[Facts]:
        """The next facts to try, the likeliest first."""
        used, here = {*facts, *rejected}, self.court.formula.location
        left, right = (self._reached(side, facts) for side in self.sides)
        one_sided = {u.family for u in left} ^ {u.family for u in right}
        needed = [u for u in (*left, *right) if u.family in one_sided and u.family not in COUNTERS]
        cases = [fact for fact in self._about(self._nearby(Kind.CASE), facts) if fact not in used]
        cases = [fact for fact in cases if not any(own.name and own.name == fact.name for own in facts)]
        conditions = [fact for fact in self._about(self._nearby(Kind.CONDITION), facts) if fact not in used]
        yield from self._undefined(sorted(needed, key=lambda u: not u.is_function), facts, rejected)
        yield from ((fact,) for fact in cases if fact.location.sentence == here.sentence)
        yield from [own] if (own := tuple(f for f in conditions if f.location.sentence == here.sentence)) else []
        for step in self._undefined([*left, *right], facts, rejected):
            if step[0].location.section == here.section or (step[0].name and step[0].name.family not in _GENERIC):
                yield step
        yield from ((fact,) for fact in cases)
        yield from [tuple(conditions)] if conditions else []

    def _undefined(self, letters: Sequence[Letter], facts: Facts, rejected: set[Fact]) -> Iterator[Facts]:
        for letter in dict.fromkeys(letters):
            own = [fact.name for fact in facts if fact.name and fact.name.family == letter.family]
            if letter.family not in self.settled and not any(name.may_be(letter) for name in own):
                yield from [tuple(found)] if (found := self._definitions(letter, rejected)) else []

    def _definitions(self, letter: Letter, rejected: set[Fact] | None = None) -> list[Fact]:
        avoided = self.avoided | (rejected or set())
        return self.context.definitions(letter, self.court.formula, avoided, may_follow=letter.family != self.head)

    def _nearby(self, kind: Kind) -> list[Fact]:
        order = self.court.formula.location.order
        facts = self.context.nearby(kind, self.court.formula)
        is_own = [fact.location.order > order and (kind is Kind.EQUATION or self.head in fact.families) for fact in facts]
        return [fact for fact, own in zip(facts, is_own, strict=True) if kind is Kind.CONDITION or not own]

    def _has_rival(self, step: Facts) -> bool:
        return step[0].kind is Kind.DEFINITION and bool(step[0].name and self._definitions(step[0].name.letter, set(step)))

    def _reached(self, side: Expression, facts: Facts) -> list[Letter]:
        """The letters of a side, and those of their definitions in turn. A y may lie on the curve of a g."""
        letters, waiting = letters_in(side), list(facts)
        while reached := [f for f in waiting if f.name and any(u.family == f.name.family for u in _with_curve(letters))]:
            letters += [letter for fact in reached for letter in fact.letters]
            waiting = [fact for fact in waiting if fact not in reached]
        return _with_curve(letters)

    def _about(self, candidates: Sequence[Fact], facts: Facts) -> list[Fact]:
        """Those that speak of the link's letters. A value must be that of one of them."""
        letters = [letter for side in self.sides for letter in self._reached(side, facts)]
        letters += [letter for fact in facts if not fact.name for letter in fact.letters]
        families = {letter.family for letter in letters}

        def is_relevant(fact: Fact) -> bool:
            if fact.name:
                return any(letter.family == fact.name.family and fact.name.may_be(letter) for letter in letters)
            shared = fact.families & families
            return bool(shared if fact.kind is Kind.CONDITION else shared - COUNTERS)

        return list(filter(is_relevant, candidates))

    def _pruned(self, hearing: Hearing, steps: Sequence[Facts]) -> Hearing:
        """Without the facts that it does not need."""
        for step in reversed(steps):
            fewer = tuple(fact for fact in hearing.facts if fact not in step)
            if len(fewer) < len(hearing.facts) and (other := self._hear(fewer)).holds:
                hearing = other
        return hearing


def _with_curve(letters: Sequence[Letter]) -> list[Letter]:
    return [*letters, Letter("y", is_function=True), _CURVE] if any(u.stem == "y" for u in letters) else list(letters)
