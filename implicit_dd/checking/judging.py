"""The evidence on one task: a search for a counterexample, then for a proof, and failing both, agreement at points."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import log10

from ..algebra.balls import Ball, magnitude
from ..algebra.exact import Exact
from ..terms.arithmetic import IMAGINARY, INFINITY, subtract
from ..terms.fingerprints import PRIME, Fingerprints
from ..terms.kinds import Integral, Number, Product, Rounded, Sum, Term
from ..terms.passes import parts_of, unknowns_in
from .care import Care
from .counterexamples import counterexample, described, letters_that_matter, simplest, stem_of
from .hypotheses import Kinds
from .outcomes import Outcome
from .polynomials import depth_of_integrals
from .problems import Task, problems_of
from .proofs import is_proved
from .roots import are_all_found
from .sampling import Sampler
from .verdicts import Cause, Counterexample, Undecidable

_TRIES_ON_CURVE = 60
_RATIONAL_POINTS, _FIELD_POINTS, _LEAST_POINTS = 2, 3, 3
_COSTLY_POINTS, _POINTS_PER_INSTANCE, _POINTS = 6, 10, 36
"""How many are wanted: with an integral or a curve, for one of many values of the indices, and otherwise."""
_AIMS_PER_INSTANCE, _AIMS = 4, 24
_BALL_COST, _INTEGRAL_COST, _FRUITLESS_COST = 4, 3, 30
"""By how much balls, each level of integration, and a search that finds no point make a part more costly."""


@dataclass(frozen=True)
class Failure:
    """A point at which the sides differ for certain."""

    sampler: Sampler
    outcome: Outcome
    allows_complex: bool

    @property
    def part(self) -> str:
        return self.outcome.failed.part if self.outcome.failed else ""

    @property
    def entry(self) -> tuple[int, int] | None:
        return self.outcome.failed.entry if self.outcome.failed else None

    @property
    def letters(self) -> frozenset[str]:
        """Those of all variables and functions that the point gives values to."""
        return frozenset(map(stem_of, unknowns_in(*self.outcome.point.variables, *self.outcome.point.jets)))

    @property
    def free_variables(self) -> frozenset[str]:
        return frozenset(letter.stem for letter in self.sampler.variables)

    @property
    def agrees_in_doubles(self) -> bool:
        left = Ball(self.outcome.evaluation.of(self.outcome.failed.left)) if self.outcome.failed else Ball(0)
        return magnitude(self.outcome.gap) <= magnitude(left) - sys.float_info.mant_dig

    @cached_property
    def sensitive(self) -> frozenset[str]:
        return letters_that_matter(self.sampler, self.outcome)

    def counterexample(self) -> Counterexample:
        return simplest(self.sampler, self.outcome, self.allows_complex)


@dataclass(frozen=True)
class Evidence:
    """With no points and no failure, no point was admissible."""

    points: int = 0
    is_proved: bool = False
    is_exact: bool = True
    is_estimated: bool = False
    log_chance: float | None = None
    """For a rational identity, log10 of a bound on the chance that a false one would have passed."""
    failure: Failure | None = None
    notes: tuple[str, ...] = ()
    effort: int = 0


def judged(task: Task, kinds: Kinds, seed: int, care: Care, *, is_only_instance: bool) -> Evidence:
    """Only the one instance of a claim is worth a proof, and many points."""
    found: list[Evidence] = []
    for problem in problems_of(task):
        if problem.relations and not (care.solves_numerically or are_all_found(problem)):
            raise Undecidable(Cause.UNUSED_HYPOTHESIS, "cannot solve the hypotheses")
        sampler = Sampler(problem, kinds, seed)
        evidence = _sampled(sampler, care.tries, is_only_instance)
        if evidence.failure and not problem.may_refute:
            raise Undecidable(
                Cause.UNSUPPORTED, "the terms before the dots are not of rising order, so the rest is unknown"
            )
        depth = depth_of_integrals(*problem.sides)
        effort = len(sampler.parts) * _INTEGRAL_COST**depth
        effort *= 1 if sampler.is_rational else _BALL_COST
        effort *= 1 if evidence.points or evidence.failure else _FRUITLESS_COST
        found.append(replace(evidence, notes=(*problem.notes, *evidence.notes), effort=effort))
        if evidence.failure:
            return found[-1]
    return combined(found)


def combined(found: Sequence[Evidence]) -> Evidence:
    """The evidence on several problems that all hold, or have no point."""
    tried = [evidence for evidence in found if evidence.points]
    chances = [evidence.log_chance for evidence in tried if evidence.log_chance is not None]
    return Evidence(
        points=min((evidence.points for evidence in tried), default=0),
        is_proved=bool(tried) and all(evidence.is_proved for evidence in found if evidence.points),
        is_exact=all(evidence.is_exact for evidence in tried),
        is_estimated=any(evidence.is_estimated for evidence in tried),
        log_chance=max(chances) + log10(len(chances)) if chances and len(chances) == len(tried) else None,
        notes=tuple(dict.fromkeys(note for evidence in tried for note in evidence.notes)),
        effort=sum(evidence.effort for evidence in found),
    )


def _sampled(sampler: Sampler, tries: int, is_only_instance: bool) -> Evidence:
    problem = sampler.problem
    if INFINITY in sampler.parts and any(
        INFINITY in (side, *side.operands[:1]) for side in problem.sides if not isinstance(side, Integral)
    ):
        raise Undecidable(Cause.UNSUPPORTED, "only finite values are judged")
    if not sampler.is_constant and any(isinstance(side, Rounded) for side in problem.sides):
        raise Undecidable(Cause.DOMAIN, "a rounded number stands for a formula with variables")
    allows_complex = sampler.has_complex or IMAGINARY in sampler.parts
    agreeing: list[Outcome] = []
    off_the_reals = None
    for outcome in _outcomes(sampler, agreeing, tries, is_only_instance):
        if not (outcome.evaluation.seen.is_real or allows_complex):
            if outcome.failed and any(outcome.shown(side).is_real for side in outcome.failed[:2]):
                off_the_reals = off_the_reals or outcome
        elif outcome.failed:
            return Evidence(failure=Failure(sampler, outcome, allows_complex))
        else:
            agreeing.append(outcome)
    if not agreeing:
        return Evidence()
    if is_only_instance and problem.is_whole_claim and is_proved(problem, sampler.kinds):
        return Evidence(len(agreeing), is_proved=True)
    if off_the_reals:
        where = described(counterexample(problem, off_the_reals, {}))
        detail = f"it holds where all its parts are real, but with principal values it fails {where}"
        raise Undecidable(Cause.DOMAIN, f"{detail}; state the domain, as in x > 0")
    if sampler.is_rational:
        return _in_finite_field(sampler, len(agreeing))
    if len(agreeing) < _LEAST_POINTS and not sampler.is_constant:
        raise Undecidable(Cause.NO_POINT, "too few admissible points were found to confirm it")
    notes = [] if are_all_found(problem) else ["the roots of the hypotheses are those that a search found"]
    is_estimated = any(outcome.evaluation.seen.is_estimated for outcome in agreeing)
    notes += ["the error of an integral is estimated"] if is_estimated else []
    is_exact = all(isinstance(o.evaluation.of(side), Exact) for o in agreeing for side in problem.sides)
    return Evidence(len(agreeing), is_exact=is_exact, is_estimated=is_estimated, notes=tuple(notes))


def _outcomes(sampler: Sampler, agreeing: list[Outcome], tries: int, is_only_instance: bool) -> Iterator[Outcome]:
    """Random points until enough have agreed, and then aimed ones. A rational identity needs no aim."""
    is_costly = bool(sampler.problem.places) or any(isinstance(part, Integral) for part in sampler.parts)
    wanted = _COSTLY_POINTS if is_costly else _POINTS if is_only_instance else _POINTS_PER_INSTANCE
    wanted = _RATIONAL_POINTS if sampler.is_rational else wanted
    last_point = None
    for outcome in sampler.varied(min(tries, _TRIES_ON_CURVE) if is_costly else tries):
        if len(agreeing) >= wanted and outcome.point is not last_point:
            break
        last_point = outcome.point
        yield outcome
        if len(agreeing) >= wanted and not sampler.problem.relations:
            break
    if not (sampler.is_rational and agreeing):
        aims = _AIMS if is_only_instance and not is_costly else _AIMS_PER_INSTANCE
        yield from sampler.aimed([outcome.point for outcome in agreeing], aims)


def _in_finite_field(sampler: Sampler, points: int) -> Evidence:
    """A rational function that vanishes on an open set does so everywhere, so the conditions no longer count."""
    problem = sampler.problem
    differences = [subtract(left, right) for left, right, *_ in problem.equations]
    fields = [Fingerprints(sampler.random) for _ in range(_FIELD_POINTS)]
    if not all(field.is_zero(difference) for field in fields for difference in differences):
        raise Undecidable(Cause.DOMAIN, "it holds at some admissible points, but is no identity")
    log_chance = _FIELD_POINTS * min(0.0, log10(max(1, *_degrees(differences))) - log10(PRIME))
    return Evidence(points + _FIELD_POINTS, log_chance=log_chance if problem.is_whole_claim else None)


def _degrees(terms: Sequence[Term]) -> list[int]:
    """Bounds for the degrees of the numerators, as the Schwartz–Zippel lemma needs."""
    above: dict[Term, int] = {}
    below: dict[Term, int] = {}
    for part in parts_of(*terms):
        if isinstance(part, Sum):
            below[part] = sum(below[u] for u in part.parts)
            above[part] = below[part] + max(0, *(above[u] - below[u] for u in part.parts))
        elif isinstance(part, Product):
            above[part] = sum(abs(n) * (above if n > 0 else below)[u] for u, n in part.powers.items())
            below[part] = sum(abs(n) * (below if n > 0 else above)[u] for u, n in part.powers.items())
        else:
            above[part], below[part] = 0 if isinstance(part, Number) else 1, 0
    return [above[term] for term in terms]
