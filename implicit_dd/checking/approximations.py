"""≈ and → between formulas, as equations with an o term."""

from dataclasses import replace

from ..reading.ast import Addition, Expression, Letter, as_written, integer
from ..reading.conditions import Relation
from ..reading.constructs.calls import Application
from ..reading.constructs.limits import Landau
from ..reading.constructs.numerals import Decimal
from ..reading.constructs.operators import Increment
from ..reading.constructs.sums import Continued
from ..reading.conventions import STEP
from ..terms.kinds import Sign
from .hypotheses import Hypotheses


def to_leading_order(link: Relation, hypotheses: Hypotheses) -> tuple[Relation, Hypotheses] | None:
    """In f'(x) ≈ (f(x + h) - f(x))/h the error is small beside the last term, as the step tends to 0."""
    steps = {part.letter for part in link.find(Increment)} | {Letter(STEP)} & set(link.find(Letter))
    if link.signs != (Sign.ABOUT,) or len(steps) != 1 or not link.find(Application):
        return None
    (step,), (left, right) = steps, link.sides
    has_value = any(
        step in statement.content.children[:1] and _is_equation(statement.content)
        for statement in hypotheses.conditions
    )
    if has_value or right == integer(0) or any(isinstance(part, Decimal | Landau | Continued) for part in link.walk()):
        return None
    last = as_written(right.items)[-1] if isinstance(right, Addition) else right
    equation = replace(link, sides=(left, Addition((right, Landau(last, is_little=True)))), signs=(Sign.EQUAL,))
    return equation, replace(hypotheses, approaches=[Relation((step, integer(0)), (Sign.TENDS,))])


def in_the_limit(link: Relation) -> Relation:
    """a → b as a = b + o(1)."""
    left, right = link.sides
    return replace(link, sides=(left, Addition((right, Landau(integer(1), is_little=True)))), signs=(Sign.EQUAL,))


def _is_equation(condition: Expression) -> bool:
    return isinstance(condition, Relation) and condition.signs[0].is_equality
