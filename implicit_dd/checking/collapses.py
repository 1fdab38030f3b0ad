"""The ways in which an edit can make a link hold without mending it: by leaving too little of it to fail."""

from contextlib import suppress

from ..errors import ImplicitDDError
from ..limits import MAX_SIZE
from ..reading.ast import (
    Addition,
    Expression,
    Fixed,
    Letter,
    Multiplication,
    Quotient,
    as_written,
    integer,
    unbracketed,
)
from ..reading.conditions import Relation
from ..reading.constructs.arrays import Array
from ..reading.constructs.factorial_powers import FactorialPower
from ..reading.constructs.functions import Binomial, Factorial
from ..reading.constructs.limits import Landau
from ..reading.constructs.numerals import Decimal
from ..reading.constructs.operators import Operation
from ..reading.constructs.sums import Accumulation
from ..reading.faults import Unreadable
from ..terms.arithmetic import ZERO
from ..terms.kinds import Jet, Order, Sign
from ..terms.opening import Opener
from ..terms.passes import found_in, substitute
from .care import PROBE
from .instances import Values
from .tasks import Link
from .trials import Trial
from .verdicts import Undecidable

TELLING_SIZE = 10
"""So many letters and numbers do not agree by chance, even where the sides are merely rearranged."""
_INSTANCES_SEEN = 3
_WORKED_OUT = Accumulation | Binomial | Factorial | FactorialPower | Operation
_NOTHING = integer(0)


def size_of(expression: Expression) -> int:
    return sum(1 for part in expression.walk() if isinstance(part, Letter | Fixed | Decimal))


def are_alike(a: Expression, b: Expression) -> bool:
    """Whether two sides are written the same, but for zeros and the order of their terms or factors."""
    first, second = _terms(a), _terms(b)
    if len(first) == len(second) == 1 and all(isinstance(u, Multiplication) for u in (*first, *second)):
        first, second = list(first[0].children), list(second[0].children)
    return first == second or (set(first) == set(second) and size_of(a) < TELLING_SIZE)


def _terms(side: Expression) -> list[Expression]:
    side = unbracketed(side)
    return [term for term in (as_written(side.items) if isinstance(side, Addition) else [side]) if term != _NOTHING]


def is_restatement(trial: Trial) -> bool:
    """Whether the two sides are the same once their definitions are put in, with nothing multiplied out."""
    instances = (trial.link.instance(values, MAX_SIZE) for values, _ in trial.passed[:_INSTANCES_SEEN])
    return all(task.link.left is task.link.right for instance in instances for task in instance.tasks)


def is_trivial(trial: Trial, before: Trial) -> bool:
    """Whether it holds because little is left of it, or because the edit has left few values to its indices."""
    if trial.excused and not before.passed:
        return len(trial.passed) <= len(trial.excused)
    links = [link for values in _last_values(trial) for link in trial.link.as_written(values)]
    without_orders = dict.fromkeys(found_in(Order, *links), ZERO)
    pairs = [[substitute(side, without_orders) for side in link.operands] for link in links]
    if len({left for left, _ in pairs}) > 1 and any(
        isinstance(part, _WORKED_OUT) for part in trial.link.relation.walk()
    ):
        return False  # the sides agree because they are worked out at each value of the indices
    compounds = Addition | Multiplication | Quotient | Array
    are_compound = any(isinstance(side, compounds) for side in trial.link.relation.sides)
    is_small = size_of(trial.link.relation) < TELLING_SIZE or not are_compound
    return all(left is right and (is_small or left is ZERO) for left, right in pairs)


def _last_values(trial: Trial) -> list[Values]:
    return [values for values, _ in trial.passed[-_INSTANCES_SEEN:]]


def has_idle_term(trial: Trial) -> bool:
    """Whether a term with letters is lost in the O term, or is zero, as an empty sum is, or a multiple of a - a."""
    every = [term for side in trial.link.relation.sides for term in _terms(side)]
    terms = [term for term in every if not term.find(Landau)]
    bound = next((term for term in every if isinstance(term, Landau)), _NOTHING)
    is_claimed_zero = len(terms) == 1
    return not is_claimed_zero and any(_is_within(term, bound, trial) for term in terms if term.find(Letter))


def _is_within(term: Expression, bound: Expression, trial: Trial) -> bool:
    link = trial.link
    own = Link(link.claim, Relation((term, bound), (Sign.EQUAL,)), link.hypotheses, link.interpretation)
    with suppress(ImplicitDDError, Unreadable, Undecidable):
        return not any(Trial(own, trial.seed, PROBE).failure_at(values)[0] for values in _last_values(trial))
    return False


def has_one_value_left(trial: Trial, before: Trial) -> bool:
    """Whether all its values of general functions have become the same. Any mean of them then equals them all."""

    def count(own: Trial, values: Values) -> int:
        sides = (side for link in own.link.as_written(values) for side in link.operands)
        return len(found_in(Jet, *map(Opener().of, sides)))

    had_several = bool(before.failed and count(before, before.failed.values) > 1)
    return had_several and all(count(trial, values) == 1 for values in _last_values(trial))
