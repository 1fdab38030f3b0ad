"""The ruling on one link of a claim: its verdict in the first interpretation that suits it, and how that came about."""

from dataclasses import dataclass, replace
from itertools import pairwise

from ..reading.ast import Dots, Letter
from ..reading.conditions import Relation
from ..reading.constructs.numerals import as_result
from ..reading.constructs.sums import with_wide_sums
from ..reading.scope import Rounding, Scope
from ..terms.kinds import Sign
from .approximations import in_the_limit, to_leading_order
from .care import Care
from .claims import Claim
from .hypotheses import Hypotheses
from .inequalities import inequality_verdict
from .interpretations import Interpretation, first_interpretation, other_interpretations
from .tasks import Link
from .trials import Trial
from .verdicts import Cause, Verdict


@dataclass(frozen=True)
class Ruling:
    trial: Trial
    verdict: Verdict
    """Without its reading and its counterexample, which cost more than many a verdict."""

    @property
    def fails(self) -> bool:
        return self.verdict.status == "refuted"

    def in_full(self) -> Verdict:
        verdict = self.verdict
        if self.fails and self.trial.failed:
            detail, example = self.trial.counterexample()
            verdict = replace(verdict, detail=detail, counterexample=example)
        return replace(verdict, reading=self.trial.reading())


def links_of(chain: Relation) -> list[Relation]:
    """Each pair of neighbours. a = ⋯ = b says that a = b."""
    links: list[Relation] = []
    for (left, right), sign in zip(pairwise(chain.sides), chain.signs, strict=True):
        if links and isinstance(left, Dots):
            before = links.pop()
            left, sign = before.sides[0], sign if before.signs[0].is_equality else before.signs[0]
        links.append(Relation((left, right), (sign,), position=chain.position))
    return links


def ruling_on(claim: Claim, relation: Relation, hypotheses: Hypotheses, seed: int, care: Care) -> Ruling:
    """That in the first interpretation, unless the link fails there and holds in another."""
    if exact := to_leading_order(relation, hypotheses):
        ruling = ruling_on(claim, *exact, seed, care)
        notes = ("≈ is taken to mean that the error is small beside the last term, as the step → 0",)
        return replace(ruling, verdict=replace(ruling.verdict, notes=(*notes, *ruling.verdict.notes)))
    if relation.signs == (Sign.TENDS,) and {approach.signs for approach in hypotheses.approaches} == {relation.signs}:
        return ruling_on(claim, in_the_limit(relation), hypotheses, seed, care)
    first, sign = first_interpretation(claim, hypotheses), relation.signs[0]
    trial = Trial(Link(claim, relation, hypotheses, first), seed, care)
    if sign is Sign.TENDS:
        detail = r"cannot tell what tends to what; give it, as in h \to 0"
        return Ruling(trial, Verdict("undecided", detail, cause=Cause.OPEN_LETTER))
    if not (sign.is_equality or sign is Sign.ABOUT):
        return Ruling(trial, inequality_verdict(trial.link))
    verdict = trial.verdict()
    if verdict.status == "refuted" or verdict.cause in (Cause.OPEN_LETTER, Cause.DOMAIN, Cause.NO_POINT):
        for interpretation in other_interpretations(first, claim, hypotheses, relation, trial.indices):
            own = with_wide_sums(relation) if interpretation.has_wide_sums else relation
            other_trial = Trial(Link(claim, own, hypotheses, interpretation), seed, care)
            other = other_trial.verdict()
            if other and interpretation.rounding is Rounding.ALL and sign is not Sign.ABOUT:
                detail = "the sides agree only if the decimals inside them are rounded too"
                other = Verdict("undecided", detail, cause=Cause.ROUNDING)
            if other or _is_more_to_the_point(interpretation, first, other, sign):
                trial, verdict = other_trial, other
            if verdict or verdict.cause is Cause.ROUNDING:
                break
    if sign is Sign.ABOUT and verdict.status == "refuted" and not _is_rounded_number(relation):
        verdict = Verdict("undecided", "nothing says how close ≈ is to be", cause=Cause.ROUNDING)
    return Ruling(trial, verdict)


def _is_more_to_the_point(interpretation: Interpretation, first: Interpretation, verdict: Verdict, sign: Sign) -> bool:
    """Whether a verdict that does not hold replaces the first: so it is for whole indices, and for rounded numbers."""
    if interpretation.rounding is not Rounding.NONE:
        return verdict.cause is Cause.ROUNDING or (sign is Sign.ABOUT and verdict.cause is Cause.DOMAIN)
    return bool(interpretation.whole) and interpretation.constants == first.constants


def _is_rounded_number(relation: Relation) -> bool:
    """Whether a side of ≈ is a written number, which shows by its digits how close it is meant to be."""
    return any(
        as_result(side, Scope.outermost(), is_approximate=True) for side in relation.sides if not side.find(Letter)
    )
