"""Inequalities, which are judged only between plain numbers."""

from contextlib import suppress

from ..algebra.balls import working_precision
from ..algebra.exact import Exact
from ..errors import Unsupported
from ..reading.faults import Unreadable
from ..terms.passes import unknowns_in
from .evaluation import Evaluation, Inadmissible, Point
from .integration import integrated
from .outcomes import shown
from .tasks import Link
from .verdicts import Cause, Counterexample, Undecidable, Verdict

_BITS = 400


def inequality_verdict(link: Link) -> Verdict:
    relation = link.relation
    if relation.signs[0].is_comparison and relation.free_letters() <= {"e"}:
        with suppress(Inadmissible, Undecidable, Unreadable, Unsupported), working_precision(_BITS):
            (comparison,) = link.as_written({})
            evaluation = Evaluation(Point({}, Exact), integrated, {})
            if not unknowns_in(comparison):
                if evaluation.holds(comparison):
                    return Verdict("proved", "by certified values of the sides")
                left, right = (shown(evaluation.of(side)) for side in comparison.operands)
                detail = f"since the left side is {left} and the right side is {right}"
                return Verdict("refuted", detail, counterexample=Counterexample({}, left, right))
    detail = "only identities are judged, and this is an inequality or another relation"
    return Verdict("undecided", detail, cause=Cause.INEQUALITY)
