"""The verdict on one link in one interpretation, for all the values of its indices that are worth their cost."""

from dataclasses import dataclass, field, replace
from math import floor
from typing import NamedTuple

import sympy as sp

from ..errors import ImplicitDDError, LimitError, Unsupported
from ..limits import MAX_SIZE
from ..reading.ast import EITHER_SIGN, EitherSign, Fixed
from ..reading.conventions import ANGLES
from ..reading.faults import OutOfRange, Unbound, Unreadable
from ..reading.lexemes import Dialect
from ..terms.arithmetic import as_integer
from .care import Care
from .counterexamples import described
from .instances import Indices, Values, exceeds, in_words, listed
from .judging import Evidence, Failure, combined, judged
from .polynomials import degrees_for_remainders, likely_points, unknown_points
from .problems import Task
from .readings import reading_of
from .schedule import Schedule
from .tasks import Instance, Link
from .verdicts import Cause, Counterexample, Undecidable, Verdict

_ONLY_THE_FORM = "only the form and the constant are tested, on polynomials for which it drops out"


class Failed(NamedTuple):
    values: Values
    instance: Instance
    failure: Failure


@dataclass
class Trial:
    link: Link
    seed: int
    care: Care
    passed: list[tuple[Values, Evidence]] = field(default_factory=list)
    excused: list[Failed] = field(default_factory=list)
    """Failures at values that an author may have meant to leave out."""
    notes: dict[str, None] = field(default_factory=dict)
    shown: Values = field(default_factory=dict)
    """The values at which the reading is shown."""
    indices: set[str] = field(default_factory=set)
    """The letters that have turned out to be indices."""
    failed: Failed | None = None
    effort: int = 0

    def verdict(self) -> Verdict:
        try:
            verdict = self._run()
        except Undecidable as obstacle:
            verdict = obstacle.verdict
        except Unsupported as obstacle:
            verdict = Verdict("undecided", str(obstacle), cause=Cause.UNSUPPORTED)
        notes = (*self.notes, *self.link.interpretation.notes, *verdict.notes, *self.link.claim.remarks)
        return replace(verdict, notes=tuple(dict.fromkeys(notes)))

    def failure_at(self, values: Values) -> tuple[Failure | None, int]:
        """At one instance alone, with the effort."""
        instance = self.link.instance(values, MAX_SIZE)
        effort = instance.scope.findings.steps
        for task in instance.tasks:
            evidence = self._evidence(task, is_only_instance=False)
            effort += evidence.effort
            if evidence.failure:
                return evidence.failure, effort
        return None, effort

    def counterexample(self) -> tuple[str, Counterexample]:
        """In words, and as it is."""
        assert self.failed
        values, _, failure = self.failed
        example = failure.counterexample()
        example = replace(example, values={**{u.name: sp.Integer(v) for u, v in values.items()}, **example.values})
        return described(example, failure.part), example

    def reading(self) -> str:
        try:
            written = "; ".join(map(reading_of, self.link.as_written(self.shown)))
        except (ImplicitDDError, Unreadable, sp.ShapeError, TypeError):  # without its definitions it may have no value
            return " ".join(self.link.claim.statement.text.split())
        return f"{written}, for {listed(self.shown)}" if self.shown else written

    def _run(self) -> Verdict:
        """Read and judge the link for ever larger values of the indices that it turns out to need."""
        numbers = (as_integer(part.term) for part in self.link.relation.find(Fixed))
        conditions, kinds = self.link.conditions.on_indices, self.link.hypotheses.kinds
        schedule = Schedule(Indices(conditions, kinds, self.link.scope, filter(None, numbers)), self.care)
        obstacle = "there is no admissible case: no value of the indices meets the conditions"
        while attempt := schedule.next(len(self.passed)):
            try:
                instance = self.link.instance(attempt.values, attempt.most_steps)
                verdict, effort = self._judge(
                    instance, attempt.values, attempt.is_only_one and not self.care.most_instances
                )
            except Unbound as missing:
                self._check_signs(missing)
                self.indices.add(missing.index.stem)
                if not schedule.branch(attempt, missing.index):
                    raise
            except OutOfRange as fault:
                obstacle = f"there is no admissible case: {fault.reason}"
            except LimitError:
                if not self.passed:
                    raise
                schedule.give_up(attempt)
            else:
                self.effort += effort + instance.scope.findings.steps
                if verdict is not None:
                    return verdict
                schedule.charge(attempt, effort + instance.scope.findings.steps)
                obstacle = "no admissible point was found"
        return self._summary(obstacle)

    def _check_signs(self, missing: Unbound) -> None:
        sides = self.link.relation.sides
        if (
            missing.index is EITHER_SIGN
            and [len(side.find(EitherSign)) for side in sides] in ([0, 1], [1, 0])
            and any(isinstance(side, EitherSign) for side in sides)
        ):
            raise Undecidable(Cause.UNSUPPORTED, "a single ± may mean both signs, or one of them")

    def _judge(self, instance: Instance, values: Values, is_only_instance: bool) -> tuple[Verdict | None, int]:
        """A verdict if this instance settles the link, and the effort."""
        if len(self.passed) < 2:
            self.shown = values
        self.notes |= dict.fromkeys(filter(None, [instance.setting.note, *instance.scope.findings.conventions]))
        found = []
        for task in instance.tasks:
            evidence = self._evidence(task, is_only_instance)
            if evidence.failure and (self._is_outside(values) or _is_marginal(values, instance)):
                self.excused.append(Failed(values, instance, evidence.failure))
                return None, evidence.effort
            if evidence.failure:
                self.notes |= dict.fromkeys(evidence.notes)
                return self._refutation(Failed(values, instance, evidence.failure)), evidence.effort
            found.append(evidence)
        evidence = combined(found)
        evidence = replace(evidence, is_proved=False) if len(found) > 1 and self.link.permutes else evidence
        self.passed += [(values, evidence)] if evidence.points else []
        return None, evidence.effort

    def _is_outside(self, values: Values) -> bool:
        """Past the last index, or in a manuscript also before the first."""
        is_before = self.link.claim.dialect is Dialect.PRINTED and self.link.counts_from_one
        return exceeds(values) or (is_before and any(value == 0 and u.stem in "ij" for u, value in values.items()))

    def _evidence(self, task: Task, is_only_instance: bool) -> Evidence:
        kinds, stated = self.link.hypotheses.kinds, self.link.claim.existential
        evidence = judged(task, kinds, self.seed, self.care, is_only_instance=is_only_instance)
        points = unknown_points(task.link, stated, task.conditions) if evidence.failure else set()
        if evidence.failure and not points and self.link.claim.dialect is Dialect.PRINTED:
            points = likely_points(task.link, task.conditions)
        if degrees := points and degrees_for_remainders(
            task.link, points, stated, has_derivatives=self.link.has_general_order
        ):
            task = replace(task, degrees={**task.degrees, **degrees})
            evidence = judged(task, kinds, self.seed, self.care, is_only_instance=is_only_instance)
            names = ", ".join(sorted({point.stem for point in points}))
            note = f"{names} is taken to be some unknown point; {_ONLY_THE_FORM}"
            return replace(evidence, notes=(*evidence.notes, note))
        if open_points := sorted(point.stem for point in points if point.stem in stated or point.stem not in ANGLES):
            raise Undecidable(
                Cause.OPEN_LETTER,
                f"it fails for general {', '.join(open_points)}, and no search is made for one at which it holds",
            )
        if task.degrees:
            return replace(
                evidence, notes=(*evidence.notes, "polynomials stand in for the functions in an integral or a series")
            )
        return evidence

    def _refutation(self, failed: Failed) -> Verdict:
        self.shown = failed.values
        if failed.instance.leaves_unused:
            detail = "cannot make full use of a hypothesis that holds for all arguments"
            raise Undecidable(Cause.UNUSED_HYPOTHESIS, detail)
        self.failed = failed
        return Verdict("refuted", "")

    def _summary(self, obstacle: str) -> Verdict:
        if not self.passed:
            if self.excused:
                return self._refutation(self.excused[0])
            raise Undecidable(Cause.NO_POINT, obstacle)
        beyond = [values for values, *_ in self.excused if self._is_outside(values)]
        if beyond and self.link.claim.dialect is not Dialect.PRINTED:
            detail = f"it holds while no index is past the last, but fails for {listed(beyond[0])}; state their range"
            raise Undecidable(Cause.DOMAIN, detail)
        evidence, cases = combined([own for _, own in self.passed]), in_words([values for values, _ in self.passed])
        if evidence.is_proved:
            return Verdict(
                "proved",
                "the difference is identically zero" + (f" for {cases}" if cases else ""),
                notes=evidence.notes,
            )
        kind = "exact" if evidence.is_exact else "numerical" if evidence.is_estimated else "certified"
        points = f"{evidence.points} {kind} point{'s' if evidence.points > 1 else ''}"
        detail = f"for {cases}, at {points} each" if cases else f"at {points}"
        if evidence.log_chance is not None:
            detail += (
                f"; {'for these, ' if cases else ''}the chance of error is below 1e{floor(evidence.log_chance) + 1}"
            )
        reason = "an index is out of its range" if beyond else "a sum is empty or dots stand for too little"
        margins = [
            f"it fails for {listed(beyond[0] if beyond else values)}, where {reason}" for values, *_ in self.excused[:1]
        ]
        return Verdict("confirmed", detail, notes=(*evidence.notes, *margins))


def _is_marginal(values: Values, instance: Instance) -> bool:
    """At n = 1 a sum may be empty, or dots stand for less than is written; authors leave such cases out."""
    findings = instance.scope.findings
    return bool(values) and (findings.runs_backwards or (findings.is_degenerate and max(values.values()) <= 1))
