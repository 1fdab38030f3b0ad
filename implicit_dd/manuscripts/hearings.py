"""One link of a formula, heard under some facts of the manuscript."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..checking.claims import Claim, claims_in
from ..checking.hypotheses import Hypotheses, sorted_hypotheses
from ..checking.interpretations import first_interpretation
from ..checking.rulings import Ruling, ruling_on
from ..checking.tasks import Link
from ..checking.trials import Trial
from ..checking.verdicts import Cause
from ..errors import ImplicitDDError, ParseError
from ..reading.conditions import Relation
from ..reading.faults import placed_in
from ..reading.lexemes import Dialect
from ..terms.kinds import Sign
from .facts import Fact
from .outline import Formula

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

    @property
    def holds(self) -> bool:
        return self.ruling is not None and bool(self.ruling.verdict)

    @property
    def fails(self) -> bool:
        return self.ruling is not None and self.ruling.fails

    @property
    def is_broken(self) -> bool:
        """Whether its hypotheses cannot be read or used, or have no common solution."""
        causes = (Cause.NO_POINT, Cause.UNSUPPORTED, Cause.UNUSED_HYPOTHESIS)
        return self.ruling is None or self.ruling.verdict.cause in causes


@dataclass
class Court:
    """Hears the links of one formula, and remembers what it has read and found."""

    formula: Formula
    given: Sequence[str]
    seed: int
    _claims: dict[Facts, list[Claim]] = field(default_factory=dict)
    _hearings: dict[tuple[Pair, frozenset[Fact]], Hearing] = field(default_factory=dict)

    def claims(self, facts: Facts = ()) -> list[Claim]:
        """The comments come last, and so overrule the facts."""
        if facts not in self._claims:
            sources = [*(fact.source for fact in reversed(facts)), *self.given]
            self._claims[facts] = claims_in(self.formula.text, sources, Dialect.PRINTED)
        return self._claims[facts]

    def hear(self, pair: Pair, facts: Facts) -> Hearing:
        key = (pair, frozenset(facts))
        if key not in self._hearings:
            self._hearings[key] = self._heard(pair, facts)
        return self._hearings[key]

    def hearings(self, pair: Pair) -> list[Hearing]:
        return [hearing for (own, _), hearing in self._hearings.items() if own == pair]

    def _heard(self, pair: Pair, facts: Facts) -> Hearing:
        trial = None
        try:
            claim, link, hypotheses = self._link(pair, facts)
            trial = Trial(Link(claim, link, hypotheses, first_interpretation(claim, hypotheses)), self.seed)
            with placed_in(self.formula.text):
                ruling = ruling_on(claim, link, hypotheses, self.seed)
            return Hearing(facts, ruling, trial=ruling.trial)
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
