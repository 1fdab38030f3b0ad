"""Opening divided differences, brackets, limits and residues by their definitions.

Nothing that this package derives is used here, so that its results can be judged like any other claim.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import factorial, prod

from ..algebra.zero import is_zero
from ..errors import ImplicitDDError
from .arithmetic import (
    INFINITY,
    MINUS_ONE,
    NO_VALUE,
    ONE,
    ZERO,
    add,
    cases,
    divide,
    multiply,
    number,
    scaled,
    subtract,
    total,
    variable,
)
from .derivatives import derivative
from .expansions import expanded_to
from .fingerprints import Fingerprints
from .kinds import (
    Bracket,
    Call,
    Constant,
    Difference,
    Integral,
    Lambda,
    Limit,
    Matrix,
    Order,
    Power,
    Residues,
    Slot,
    Term,
)
from .passes import Rewriting, applied, parts_of, substitute
from .sympy_out import SympyWriter

Axes = tuple[tuple[Term, ...], ...]

DIRECTION = "direction"
"""The stem of the variables that say along which line several variables tend to their targets."""


class _OutsideFunctions(Rewriting):
    """Leaves the function of a divided difference as it is, until its variable has been given each node."""

    def of(self, term: Term) -> Term:
        if isinstance(term, Difference | Bracket):
            self._done.setdefault(term.function, term.function)
        return super().of(term)


class Opener:
    """Opens terms, and puts in what is `known` of variables and of values of functions."""

    def __init__(self, known: Mapping[Term, Term] | None = None) -> None:
        self._known = known or {}
        self._rewriting = _OutsideFunctions(change=self._opened)
        self._fingerprints = Fingerprints()
        self._entry = cache(self._entry_of)
        self._derivative = cache(self._derivative_of)
        self._are_equal = cache(self._are_equal_numbers)
        self.must_vanish: list[Term] = []
        """What has to be zero if the limits that were opened are to exist."""

    def of(self, term: Term) -> Term:
        return self._rewriting.of(term)

    def are_equal(self, a: Term, b: Term) -> bool:
        """Whether two terms are equal for all values of their variables."""
        a, b = self.of(a), self.of(b)
        return a is b or self._are_equal(a, b)

    def _are_equal_numbers(self, a: Term, b: Term) -> bool:
        difference = subtract(a, b)
        if self._fingerprints.is_zero(difference):
            return True
        parts = list(parts_of(difference))
        is_rational = not any(isinstance(part, Call | Power | Constant) for part in parts)
        if is_rational or any(isinstance(part, Integral | Matrix | Order) for part in parts):
            return False
        try:
            return is_zero(SympyWriter().of(difference))
        except ImplicitDDError:
            return False

    def _opened(self, term: Term) -> Term:
        if term in self._known:
            return self.of(self._known[term])
        try:
            match term:
                case Difference(function, axes):
                    return self._difference(function, axes)
                case Bracket():
                    return self._bracket(term)
                case Limit():
                    return self._limit(term)
                case Residues():
                    return self._residues(term)
        except ZeroDivisionError:
            return NO_VALUE
        return term

    def _distinct(self, nodes: Sequence[Term]) -> Counter[Term]:
        """How often each node occurs, in the spelling that it has first."""
        counts: Counter[Term] = Counter()
        for node in nodes:
            counts[node if node in counts else next((u for u in counts if self._are_equal(u, node)), node)] += 1
        return counts

    def _difference(self, function: Lambda, axes: Axes) -> Term:
        return self._entry(function, tuple(tuple(self._distinct(nodes).elements()) for nodes in axes))

    def _entry_of(self, function: Lambda, axes: Axes) -> Term:
        """The textbook recursion, for lists in which equal nodes stand side by side."""
        for k, nodes in enumerate(axes):
            if nodes[0] is not nodes[-1]:
                later, earlier = (
                    self._entry(function, (*axes[:k], rest, *axes[k + 1 :])) for rest in (nodes[1:], nodes[:-1])
                )
                return divide(subtract(later, earlier), subtract(nodes[-1], nodes[0]))
        orders = tuple(len(nodes) - 1 for nodes in axes)
        point = dict(zip(function.slots, (nodes[0] for nodes in axes), strict=True))
        value = self.of(substitute(self._derivative(function, orders), point))
        return scaled(Fraction(1, prod(map(factorial, orders))), value) if any(orders) else value

    def _derivative_of(self, function: Lambda, orders: tuple[int, ...]) -> Term:
        body = function.body
        for slot, order in zip(function.slots, orders, strict=True):
            body = derivative(body, slot, order)
        return body

    def _bracket(self, term: Bracket) -> Term:
        """Equation (8)."""
        xs, ys = zip(*term.points, strict=True)
        is_unit_step = [j - i == 1 for i, j in pairwise(term.indices)]

        def g(x: slice, y: slice) -> Term:
            return self._difference(term.function, (xs[x], ys[y]))

        def first_order(i: int) -> Term:
            """Equation (6)."""
            both, first, second = slice(i, i + 2), slice(i, i + 1), slice(i + 1, i + 2)
            return scaled(-1, divide(g(both, second), g(first, both)))

        terms = []
        for s in range([*is_unit_step, False].index(False) + 1):
            slopes = (first_order(i) for i in range(s, len(is_unit_step)) if is_unit_step[i])
            terms.append(multiply(g(slice(s + 1), slice(s, None)), *slopes))
        pivot = self._difference(term.function, (xs[:1], (ys[0], ys[-1])))
        return scaled(-1, divide(total(terms), pivot))

    def _limit(self, term: Limit) -> Term:
        """The constant term of a series. Several variables go along a general straight line."""
        values = []
        for side in term.sides:
            small = Slot()
            rates = (
                [number(side)] if len(term.targets) == 1 else [variable(DIRECTION, k) for k in range(len(term.targets))]
            )
            point = [near(target, multiply(rate, small)) for target, rate in zip(term.targets, rates, strict=True)]
            series, takes_sides = expanded_to(self.of(applied(term.function, point)), small, 1, self.of)
            self.must_vanish += [series[k] for k in range(series.start, 0)]
            values.append(series[0])
            if not takes_sides or len(term.targets) > 1:
                break
        self.must_vanish += [subtract(other, values[0]) for other in values[1:]]
        return values[0]

    def _residues(self, term: Residues) -> Term:
        conditions = {pole.value: pole.conditions for pole in term.poles}
        terms = []
        for pole in self._distinct(list(conditions)):
            small = Slot()
            series, _ = expanded_to(self.of(applied(term.function, [add(pole, small)])), small, 0, self.of)
            terms.append(cases([(series[-1], conditions[pole]), (ZERO, ())]))
        return total(terms)


def near(target: Term, distance: Term) -> Term:
    """A point that tends to the target as the distance tends to 0."""
    for sign in (ONE, MINUS_ONE):
        if target is multiply(sign, INFINITY):
            return divide(sign, distance)
    return add(target, distance)
