"""One link of a formula, heard under some facts of the manuscript."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from ..checking.care import FULL, PROBE, ROUTINE, Care
from ..checking.claims import Claim, claims_in
from ..checking.clock import Allowance, OutOfTime, within
from ..checking.curves import COFACTOR, SETTING, G, Y
from ..checking.hypotheses import Hypotheses, sorted_hypotheses
from ..checking.interpretations import first_interpretation
from ..checking.repairs import allowance_for_repairs
from ..checking.rulings import Ruling, ruling_on
from ..checking.tasks import Link
from ..checking.trials import Trial
from ..checking.verdicts import Cause
from ..errors import ImplicitDDError, LimitError, ParseError
from ..limits import MAX_SIZE
from ..reading.ast import integer
from ..reading.conditions import Relation
from ..reading.constructs.sums import Accumulation
from ..reading.conventions import COUNTERS
from ..reading.faults import Inconsistent, Unreadable
from ..reading.lexemes import Dialect
from ..terms.arithmetic import ZERO
from ..terms.kinds import Jet, Sign
from ..terms.passes import found_in
from .facts import Fact, Kind
from .names import letters_in
from .outline import Formula

_SHARE_FOR_GUESSES, _SHARE_FOR_ONE_GUESS, _SHARE_FOR_MORE_CARE = 0.15, 0.04, 0.1
"""Of the time for a formula."""

Facts = tuple[Fact, ...]


@dataclass(frozen=True)
class Pair:
    """Two sides of one of the chains of a formula, by their numbers."""

    claim: int
    left: int
    right: int
    sign: Sign


@dataclass(frozen=True)
class Hearing:
    facts: Facts
    ruling: Ruling | None = None
    error: ImplicitDDError | None = None
    """What stood in the way of a ruling."""
    trial: Trial | None = None
    is_inconsistent: bool = False

    @property
    def holds(self) -> bool:
        return self.ruling is not None and bool(self.ruling.verdict) and not self._is_vacuous

    @cached_property
    def _is_vacuous(self) -> bool:
        """Whether a case or a range leaves only empty sums, or only one value to an index that no fact sets."""
        trial = self.trial
        if not trial or all(fact.kind is Kind.DEFINITION for fact in self.facts):
            return False
        passed = [values for values, _ in trial.passed]
        if len(passed) > 1 and trial.care is PROBE:
            return False
        named = {fact.name.family for fact in self.facts if fact.name}
        indices = {index for values in passed for index in values if index.stem not in named}
        has_fixed_index = any(len({values.get(index) for values in passed}) == 1 for index in indices)
        return has_fixed_index or _has_only_empty_sums(trial)

    @property
    def fails(self) -> bool:
        return self.ruling is not None and self.ruling.fails

    @property
    def rests_on_custom(self) -> bool:
        return any(fact.is_custom for fact in self.facts)

    @property
    def is_broken(self) -> bool:
        """Whether its hypotheses cannot be read or used, or have no common solution."""
        causes = (Cause.NO_POINT, Cause.UNSUPPORTED, Cause.UNUSED_HYPOTHESIS)
        return self.ruling is None or self.ruling.verdict.cause in causes

    @cached_property
    def lonely_functions(self) -> set[str]:
        """The general functions that only one side has, where it fails."""
        if not (self.trial and self.trial.failed):
            return set()
        equations = self.trial.failed.failure.sampler.problem.equations
        sides = [equation.left for equation in equations], [equation.right for equation in equations]
        left, right = ({jet.function.stem for jet in found_in(Jet, *terms)} for terms in sides)
        written = [{u.stem for u in letters_in(side)} for side in self.trial.link.relation.sides]
        tied = {u.stem for u in (G, Y, COFACTOR)} if self.trial.failed.instance.setting.note == SETTING else set()
        return (left ^ right) - (written[0] & written[1]) - tied

    def may_change_with(self, facts: Facts) -> bool:
        """Bounds cannot mend a rational identity, and nothing can that is silent on a function which one side lacks."""
        if not (self.trial and self.trial.failed):
            return self.ruling is not None and self.ruling.verdict.cause is not Cause.UNSUPPORTED
        stems = {letter.stem for fact in facts for letter in letters_in(fact.content)}
        sets_index = any(fact.name and fact.name.family in COUNTERS for fact in facts)
        if self.lonely_functions and not (stems & self.lonely_functions or sets_index):
            return False
        values, _, failure = self.trial.failed
        are_bounds = all(isinstance(fact.content, Relation) and fact.kind is Kind.CONDITION for fact in facts)
        return not (are_bounds and failure.sampler.is_rational) or any(index.stem in stems for index in values)


def _has_only_empty_sums(trial: Trial) -> bool:
    relation = trial.link.relation
    if not relation.find(Accumulation) or integer(0) in relation.sides:
        return False
    instances = (trial.link.instance(values, MAX_SIZE) for values, _ in trial.passed)
    return all(ZERO in task.link.operands for instance in instances for task in instance.tasks)


@dataclass
class Court:
    """Hears the links of one formula, and remembers what it has read and found."""

    formula: Formula
    given: Sequence[str]
    seed: int
    seconds: float
    _claims: dict[Facts, list[Claim]] = field(default_factory=dict)
    _hearings: dict[tuple[Pair, frozenset[Fact]], Hearing] = field(default_factory=dict)

    def claims(self, facts: Facts = ()) -> list[Claim]:
        """The comments come last, and so overrule the facts."""
        if facts not in self._claims:
            sources = [*(fact.source for fact in reversed(facts)), *self.given]
            self._claims[facts] = claims_in(self.formula.text, sources, Dialect.PRINTED)
        return self._claims[facts]

    def hear(self, pair: Pair, facts: Facts) -> Hearing:
        """Under facts, which are a guess, only briefly. See `in_full`."""
        key = (pair, frozenset(facts))
        if key not in self._hearings:
            self._hearings[key] = self._guessed(pair, facts) if facts else self._heard(pair, facts, self._care)
        return self._hearings[key]

    def in_full(self, pair: Pair, facts: Facts) -> Hearing:
        """If that takes too long, the brief hearing stands, and its verdict says how little was tried."""
        if facts:
            with suppress(OutOfTime):
                hearing = within(self.seconds * _SHARE_FOR_MORE_CARE, lambda: self._heard(pair, facts, self._care))
                self._hearings[pair, frozenset(facts)] = hearing
        return self.hear(pair, facts)

    @property
    def _care(self) -> Care:
        return FULL if self.given else ROUTINE

    @cached_property
    def for_repairs(self) -> Allowance:
        return allowance_for_repairs(self.seconds)

    @cached_property
    def _for_guesses(self) -> Allowance:
        return Allowance(self.seconds * _SHARE_FOR_GUESSES)

    def _guessed(self, pair: Pair, facts: Facts) -> Hearing:
        try:
            return self._for_guesses.spend(lambda: self._heard(pair, facts, PROBE), self.seconds * _SHARE_FOR_ONE_GUESS)
        except OutOfTime:
            return Hearing(facts, error=LimitError("these hypotheses take too long"))

    def hearings(self, pair: Pair) -> list[Hearing]:
        return [hearing for (own, _), hearing in self._hearings.items() if own == pair]

    def _heard(self, pair: Pair, facts: Facts, care: Care) -> Hearing:
        trial = None
        try:
            claim, link, hypotheses = self._link(pair, facts)
            trial = Trial(Link(claim, link, hypotheses, first_interpretation(claim, hypotheses)), self.seed, care)
            ruling = ruling_on(claim, link, hypotheses, self.seed, care)
            return Hearing(facts, ruling, trial=ruling.trial)
        except Unreadable as fault:
            unread = ParseError(fault.reason, self.formula.text, fault.position)
            return Hearing(facts, error=unread, trial=trial, is_inconsistent=isinstance(fault, Inconsistent))
        except RecursionError:
            return Hearing(facts, error=ImplicitDDError("these hypotheses refer to each other"))
        except ImplicitDDError as error:
            return Hearing(facts, error=error, trial=trial)

    def _link(self, pair: Pair, facts: Facts) -> tuple[Claim, Relation, Hypotheses]:
        claims = self.claims(facts)
        chain = claims[pair.claim].statement.content if pair.claim < len(claims) else None
        if not isinstance(chain, Relation) or pair.right >= len(chain.sides):
            raise ParseError("the formula reads in another way beside these hypotheses")
        link = Relation((chain.sides[pair.left], chain.sides[pair.right]), (pair.sign,), position=chain.position)
        claim = claims[pair.claim]
        return claim, link, sorted_hypotheses(claim)
