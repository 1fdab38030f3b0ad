"""The repair that no edit of the written terms gives: one term that was forgotten."""

import sympy as sp

from ..export.latex import latex
from ..reading.ast import Addition, as_written
from ..reading.spans import Spans
from ..terms.kinds import Jet, Slot
from ..terms.passes import found_in
from ..terms.sympy_out import SympyWriter
from .patches import with_term
from .trials import Trial
from .verdicts import Repair

_MOST_PARTS = 40


def missing_term(trial: Trial) -> Repair | None:
    """If the sides differ by one product, and the rest of them cancels although it is written in other ways."""
    assert trial.failed
    sampler, relation = trial.failed.failure.sampler, trial.link.relation
    problem = sampler.problem
    if trial.failed.values or not (sampler.is_rational and problem.is_whole_claim) or len(sampler.parts) > _MOST_PARTS:
        return None
    if len(problem.equations) > 1 or problem.notes or problem.solved or found_in(Slot, *problem.sides):
        return None
    terms = [as_written(side.items) if isinstance(side, Addition) else [side] for side in relation.sides]
    writer = SympyWriter()
    left, right = (sp.expand(writer.of(side)) for side in problem.sides)
    shared = set(sp.Add.make_args(left)) & set(sp.Add.make_args(right))
    is_rest_of_right = shared == set(sp.Add.make_args(right)) or any(term.free_symbols for term in shared)
    if set(terms[0]) & set(terms[1]) or not shared or not is_rest_of_right or all(u.is_number for u in shared):
        return None
    missing = sp.factor(left - right)
    values = {writer.of(jet) for jet in found_in(Jet, *problem.sides)}
    sums = [factor for factor in sp.Mul.make_args(missing) if factor.as_base_exp()[0].is_Add]
    if missing.is_Add or missing.is_number or not all({abs(u) for u in s.args} <= set(map(abs, values)) for s in sums):
        return None
    text = latex(missing)
    spans = Spans(trial.link.claim.statement.text, trial.link.claim.dialect)
    return with_term(terms[1][-1].position, text if text.startswith("-") else f"+ {text}")(spans).repair(spans)
