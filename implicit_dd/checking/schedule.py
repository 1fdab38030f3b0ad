"""The order in which the instances of a claim are tried, and when the rest are no longer worth their cost.

Effort is counted in steps of reading and parts of terms, and not in seconds, so that a verdict can be repeated.
"""

import heapq
from dataclasses import dataclass, field
from itertools import count

from ..limits import MAX_SIZE
from ..progress import report
from ..reading.ast import EITHER_SIGN
from ..terms.arithmetic import as_integer
from ..terms.kinds import Variable
from .care import Care
from .instances import FIRST_VALUES, USUAL_VALUES, Indices, Values

_EFFORT_PER_ATTEMPT = 25
_LARGE_SHARE = 4
"""After an instance that takes one such part of the effort, none with larger values is tried."""
_MOST_INDICES = 12


@dataclass(order=True)
class Attempt:
    rank: int
    """The latest place that one of its values has among the candidates for its index."""
    total: int
    number: int
    values: Values = field(compare=False)
    is_only_one: bool = field(compare=False)
    """Whether the hypotheses leave no other values, but for the two of ±."""
    most_steps: int = field(default=MAX_SIZE, compare=False)


class Schedule:
    def __init__(self, indices: Indices, care: Care) -> None:
        self._care = care
        self._indices, self._numbers, self._effort = indices, count(1), 0
        self._waiting = [Attempt(0, 0, 0, {}, is_only_one=True)]
        self._large: list[Values] = []

    def next(self, passed: int) -> Attempt | None:
        """`passed` counts the instances that have held."""
        care, has_passed = self._care, passed > 0
        if passed == care.most_instances:
            return None
        while self._waiting and self._effort < (MAX_SIZE if has_passed else care.effort_to_find_one):
            attempt = heapq.heappop(self._waiting)
            if has_passed and not self._is_due(attempt):
                if self._effort > care.effort or any(_is_past(attempt.values, other) for other in self._large):
                    continue
                attempt.most_steps = care.effort - self._effort // 2
            report("indices", min(1.0, attempt.rank / USUAL_VALUES))
            self._effort += _EFFORT_PER_ATTEMPT
            return attempt
        return None

    def _is_due(self, attempt: Attempt) -> bool:
        count = len(attempt.values)
        if self._care.most_instances and self._effort > 2 * self._care.effort:
            return False
        return attempt.rank <= FIRST_VALUES and (count == 1 or self._effort < 2 * self._care.effort)

    def branch(self, attempt: Attempt, index: Variable) -> bool:
        """Go on with each candidate for a further index. False if no value can help."""
        if index in attempt.values or len(attempt.values) >= _MOST_INDICES:
            return False
        is_before_start = any((as_integer(subscript) or 0) < 0 for subscript in index.indices)  # there is no i_{-1}
        candidates = [] if is_before_start else self._indices.candidates(index, attempt.values)
        is_only_one = attempt.is_only_one and (len(candidates) == 1 or index is EITHER_SIGN)
        for rank, value in enumerate(candidates, start=1):
            values = {**attempt.values, index: value}
            own = Attempt(max(attempt.rank, rank), attempt.total + value, next(self._numbers), values, is_only_one)
            heapq.heappush(self._waiting, own)
        return True

    def charge(self, attempt: Attempt, effort: int) -> None:
        self._effort += effort
        if effort > self._care.effort // _LARGE_SHARE:
            self._large.append(attempt.values)

    def give_up(self, attempt: Attempt) -> None:
        """It has passed its limit of steps."""
        self._effort += self._care.effort // _LARGE_SHARE // 2
        self._large.append(attempt.values)


def _is_past(values: Values, other: Values) -> bool:
    return all(values.get(index, value) >= value for index, value in other.items())
