"""The search for one small edit that makes a link hold.

A misreading is hardly ever one edit away from a truth, and a slip nearly always is. So a repair is what the author
wants to be told, and in a manuscript it is also the evidence that the formula is wrong.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..algebra.balls import Ball, midpoint, working_precision
from ..algebra.exact import Exact
from ..errors import ImplicitDDError
from ..reading.ast import Expression, Fixed, Letter, Multiplication
from ..reading.conditions import Relation
from ..reading.constructs.arrays import Array
from ..reading.constructs.dots import Elided
from ..reading.constructs.limits import Landau
from ..reading.constructs.piecewise import Case
from ..reading.conventions import UNIT_VECTORS
from ..reading.faults import Unreadable
from ..reading.scope import Rounding
from ..reading.spans import Spans
from .care import PROBE, ROUTINE
from .clock import Allowance, OutOfTime
from .collapses import TELLING_SIZE, are_alike, has_idle_term, has_one_value_left, is_restatement, is_trivial
from .edits import UNKNOWN, Edit, OpenEdit, Site, edits_at, sign_edits, sites_in
from .evaluation import Evaluation, Inadmissible, Point
from .instances import Values
from .integration import integrated
from .judging import Failure
from .missing_terms import missing_term
from .rulings import Ruling, ruling_on
from .tasks import Link
from .trials import Trial
from .verdicts import Repair, Undecidable

_SHARE_OF_TIME = 0.1
_EFFORT = 12_000
_EFFORT_PER_EDIT = 60
_SOLVING_BITS = 400
_OBSTACLES = (ImplicitDDError, Unreadable, Undecidable, Inadmissible, ZeroDivisionError, RecursionError)

Veto = Callable[[Ruling], bool]


def allowance_for_repairs(seconds: float) -> Allowance:
    """Of the time for a formula."""
    return Allowance(seconds * _SHARE_OF_TIME)


def repair_of(trial: Trial, time: Allowance, veto: Veto | None = None, *, signs_only: bool = False) -> Repair | None:
    """For a link that does not hold. `veto` may turn down an edit after which it does."""
    if trial.link.claim.statement.text:
        with suppress(OutOfTime, *_OBSTACLES):
            return time.spend(lambda: _repair(trial, veto, signs_only))
    return None


def _repair(trial: Trial, veto: Veto | None, signs_only: bool) -> Repair | None:
    text, search = trial.link.claim.statement.text, _Search(trial)
    for edit in search.edits(signs_only):
        if (ruling := search.ruling_after(edit)) and not (veto and veto(ruling)):
            spans = Spans(text, trial.link.claim.dialect)
            return edit.patcher(spans).repair(spans)
    return missing_term(trial) if trial.failed and not signs_only else None


@dataclass
class _Search:
    trial: Trial
    effort: int = _EFFORT
    _read: dict[int, Expression] = field(default_factory=dict)

    def edits(self, signs_only: bool) -> Iterator[Edit]:
        relation = self.trial.link.relation
        sites = [site for site in sites_in(relation) if site.path and self._may_matter(site)]
        sites.sort(key=lambda site: -site.path[0])  # the right side is more often the one that was worked out
        every = edits_at(sites, relation, self.trial.link.claim.existential, has_value=bool(self.trial.failed))
        for edit in sign_edits(sites) if signs_only else every:
            if self.effort <= 0:
                return
            closed = self._closed(edit) if isinstance(edit, OpenEdit) else edit
            if closed and (isinstance(edit, OpenEdit) or self._passes_where_it_failed(closed)):
                yield closed

    def _may_matter(self, site: Site) -> bool:
        """The factors of an O term are not to blame, nor the entries of a matrix beside the one that fails."""
        entry = self.trial.failed.failure.entry if self.trial.failed else None
        has_unit_vector = any(u.stem in UNIT_VECTORS and u.indices for u in self.trial.link.relation.find(Letter))
        if entry and has_unit_vector and not any(isinstance(part, Array) for part in site.around):
            return False  # some count these from 0
        for part, k in zip(site.around, site.path, strict=True):
            is_beside_order = any(u.find(Landau) for u in part.children if u is not part.children[k])
            if isinstance(part, Multiplication) and is_beside_order:
                return False
            if isinstance(part, Landau) and not part.position:
                return False
            if isinstance(part, Case) and k > 0:  # an edit of its condition would only switch it off
                return False
            if entry and isinstance(part, Array) and len(part.children) > TELLING_SIZE:
                row, column = entry
                cells = part.rows[row] if row < len(part.rows) else ()
                return column < len(cells) and part.children[k] is cells[column]
        return True

    def _link(self, relation: Relation) -> Link:
        link = self.trial.link
        return replace(link, relation=relation, claim=link.claim.about(relation))

    def _failure(self, edit: Edit | OpenEdit, values: Values) -> Failure | None:
        self.effort -= _EFFORT_PER_EDIT
        link = replace(self._link(edit.site.edited(edit.new)), relation=edit.site.edited(edit.new, self._beside))
        failure, effort = Trial(link, self.trial.seed, PROBE).failure_at(values)
        self.effort -= effort
        return failure

    def _beside(self, part: Expression) -> Expression:
        """A side or a term that an edit leaves alone is read only once, where the link failed."""
        assert self.trial.failed
        instance, link = self.trial.failed.instance, self.trial.link
        if (
            instance.setting.note
            or link.permutes
            or link.interpretation.rounding is not Rounding.NONE
            or isinstance(part, Elided)
        ):
            return part
        if id(part) not in self._read:
            self._read[id(part)] = Fixed(part.value(instance.scope))
        return self._read[id(part)]

    def _passes_where_it_failed(self, edit: Edit) -> bool:
        if not self.trial.failed:
            self.effort -= _EFFORT_PER_EDIT
            return True
        try:
            return self._failure(edit, self.trial.failed.values) is None
        except _OBSTACLES:
            return False

    def _closed(self, edit: OpenEdit) -> Edit | None:
        with suppress(*_OBSTACLES):
            failure = self._failure(edit, self.trial.failed.values) if self.trial.failed else None
            if failure and UNKNOWN in failure.outcome.point.variables:
                return edit.closed(_root(failure))
        return None

    def ruling_after(self, edit: Edit) -> Ruling | None:
        """If the link then holds, and not trivially."""
        link = self._link(edit.site.edited(edit.new))
        left, right = link.relation.sides
        if are_alike(left, right):
            return None
        self.effort -= _EFFORT_PER_EDIT
        with suppress(*_OBSTACLES):
            for care in (PROBE, ROUTINE):
                ruling = ruling_on(link.claim, link.relation, link.hypotheses, self.trial.seed, care)
                self.effort -= ruling.trial.effort
                if not ruling.verdict or is_trivial(ruling.trial, self.trial):
                    return None
            is_hollow = has_idle_term(ruling.trial) or has_one_value_left(ruling.trial, self.trial)
            return None if is_hollow or (edit.drops_letters and is_restatement(ruling.trial)) else ruling
        return None


def _root(failure: Failure) -> Fraction:
    """The value of the unknown at which the sides agree, if their gap is a quotient of linear functions of it."""
    outcome, equation = failure.outcome, failure.outcome.failed
    assert equation

    def gap(value: int) -> Ball:
        point = Point({**outcome.point.variables, UNKNOWN: Exact(value)}, outcome.point.draw, outcome.point.jets)
        evaluation = Evaluation(point, integrated, {**point.variables, **outcome.roots()})
        return Ball(evaluation.difference(equation.left, equation.right))

    with working_precision(_SOLVING_BITS):
        gaps = {value: gap(value) for value in (1, 2, 3)}
        if zeros := [value for value, own in gaps.items() if own.contains(0)]:
            return Fraction(zeros[0])
        ratio = gaps[1] * (gaps[2] - gaps[3]) / (gaps[3] * (gaps[2] - gaps[1]))  # the cross ratio is kept
        root = (1 + 3 * ratio) / (1 + ratio)
        if not root.is_finite() or not root.imag.contains(0) or abs(root) > 2**_SOLVING_BITS:
            raise Inadmissible
        middle = midpoint(Ball(root.real))
    return Fraction(middle.p, middle.q)
