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
from .instances import FIRST_VALUES, USUAL_VALUES, Indices, Values

_EFFORT = 8_000
"""After so much, only the first values of one or two indices are still tried."""
_MOST_EFFORT = 2 * _EFFORT
"""And after so much, only those of a single index."""
_EFFORT_TO_FIND_ONE = 8 * _EFFORT
"""If no instance has been admissible by then, none is likely to be."""
_EFFORT_PER_ATTEMPT = 25
_LARGE_EFFORT = _EFFORT // 4
"""After an instance that takes so much, none with larger values is tried."""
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
    def __init__(self, indices: Indices) -> None:
        self._indices, self._numbers, self._effort = indices, count(1), 0
        self._waiting = [Attempt(0, 0, 0, {}, is_only_one=True)]
        self._large: list[Values] = []

    def next(self, *, has_passed: bool) -> Attempt | None:
        while self._waiting and self._effort < (MAX_SIZE if has_passed else _EFFORT_TO_FIND_ONE):
            attempt = heapq.heappop(self._waiting)
            if has_passed and not self._is_due(attempt):
                if self._effort > _EFFORT or any(_is_past(attempt.values, other) for other in self._large):
                    continue
                attempt.most_steps = _EFFORT - self._effort // 2
            report("indices", min(1.0, attempt.rank / USUAL_VALUES))
            self._effort += _EFFORT_PER_ATTEMPT
            return attempt
        return None

    def _is_due(self, attempt: Attempt) -> bool:
        count = len(attempt.values)
        return attempt.rank <= FIRST_VALUES and (count == 1 or (count == 2 and self._effort < _MOST_EFFORT))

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
        if effort > _LARGE_EFFORT:
            self._large.append(attempt.values)

    def give_up(self, attempt: Attempt) -> None:
        """It has passed its limit of steps."""
        self._effort += _LARGE_EFFORT // 2
        self._large.append(attempt.values)


def _is_past(values: Values, other: Values) -> bool:
    return all(values.get(index, value) >= value for index, value in other.items())
