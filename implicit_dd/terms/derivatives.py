"""Derivatives of terms."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import sympy as sp

from ..algebra.jets import Jet as SympyJet
from ..errors import Unsupported
from ..limits import checked_order
from .arithmetic import (
    IMAGINARY,
    MINUS_ONE,
    ONE,
    ZERO,
    add,
    call,
    cases,
    combination,
    divide,
    monomial,
    multiply,
    power,
    subtract,
    total,
)
from .kinds import (
    Arm,
    Bracket,
    Call,
    Cases,
    Comparison,
    Difference,
    Integral,
    Jet,
    Lambda,
    Matrix,
    Power,
    Product,
    Sign,
    Slot,
    Sum,
    Term,
)
from .passes import applied, depends_on, substitute
from .sympy_in import from_sympy

_BROKEN_AT_ZERO = (sp.Abs, sp.sign, sp.Heaviside)
_REAL_LINEAR = (sp.re, sp.im, sp.conjugate)


class Differentiation:
    """The derivative along the real line, when each of some variables changes at its rate."""

    def __init__(self, rates: Mapping[Term, Term]) -> None:
        self._done = dict(rates)

    def of(self, term: Term) -> Term:
        rate = self._done.get(term)
        if rate is None:
            rates = [self.of(operand) for operand in term.operands]
            rate = self._done[term] = ZERO if all(r is ZERO for r in rates) else self._by_rule(term, rates)
        return rate

    def _by_rule(self, term: Term, rates: list[Term]) -> Term:
        match term:
            case Sum(_, parts):
                return combination(zip(parts.values(), rates, strict=True))
            case Product(powers):
                moving = ((base, rate) for base, rate in zip(powers, rates, strict=True) if rate is not ZERO)
                return combination((powers[b], monomial(((term, 1), (b, -1), (rate, 1)))) for b, rate in moving)
            case Power(base, exponent):
                by_base = multiply(exponent, power(base, add(exponent, MINUS_ONE)), rates[0])
                return by_base if rates[1] is ZERO else add(by_base, multiply(term, call(sp.log, base), rates[1]))
            case Call():
                return _of_call(term, rates)
            case Jet(function, orders, arguments):
                slopes = (Jet.made(function, _raised(orders, k), arguments) for k in range(len(orders)))
                return total(map(multiply, slopes, rates))
            case Cases():
                return self._of_cases(term)
            case Difference():
                return self._of_difference(term)
            case Integral():
                return self._of_integral(term)
            case Arm() | Comparison():
                return ONE  # it moves, and the rule for cases does the rest
            case Lambda():
                return rates[0]
            case Matrix():
                return term.with_operands(rates)
            case Bracket():
                raise Unsupported("cannot differentiate a bracket; write it out")
        raise Unsupported("cannot differentiate a limit, a contour integral, an O term or an infinite sum")

    def _of_cases(self, term: Cases) -> Term:
        """There is no value at a seam, where the arms may have different slopes."""
        seams = {c: None for arm in term.arms for c in arm.conditions if self.of(subtract(c.left, c.right)) is not ZERO}
        inside = cases((self.of(arm.value), arm.conditions) for arm in term.arms)
        return cases([(inside, [Comparison.made(seam.left, Sign.UNEQUAL, seam.right) for seam in seams])])

    def _of_integral(self, term: Integral) -> Term:
        """Leibniz's rule."""
        function, inside = term.function, self.of(term.function)
        terms: list[Term] = []
        if inside is not ZERO:
            terms.append(Integral.made(Lambda.made(function.slots, inside), term.low, term.high))
        for sign, end in ((MINUS_ONE, term.low), (ONE, term.high)):
            if (rate := self.of(end)) is not ZERO:
                terms.append(multiply(sign, rate, applied(function, [end])))
        return total(terms)

    def _of_difference(self, term: Difference) -> Term:
        """A node that moves is repeated, and a parameter differentiates the function."""
        function, axes = term.function, term.axes
        inside = self.of(function)
        terms: list[Term] = [] if inside is ZERO else [Difference.made(Lambda.made(function.slots, inside), axes)]
        for k, nodes in enumerate(axes):
            for node in nodes:
                if (rate := self.of(node)) is not ZERO:
                    longer = (*axes[:k], (*nodes, node), *axes[k + 1 :])
                    terms.append(multiply(rate, Difference.made(function, longer)))
        return total(terms)


def derivative(term: Term, by: Term, order: int = 1) -> Term:
    differentiation = Differentiation({by: ONE})
    for _ in range(checked_order(order)):
        term = differentiation.of(term)
    return term


def derivative_at(function: Lambda, orders: Sequence[int], point: Sequence[Term]) -> Term:
    """A partial derivative of a function, at some arguments."""
    body = function.body
    for slot, order in zip(function.slots, orders, strict=True):
        body = derivative(body, slot, order)
    return substitute(body, dict(zip(function.slots, point, strict=True)))


def _raised(orders: tuple[int, ...], k: int) -> tuple[int, ...]:
    return (*orders[:k], orders[k] + 1, *orders[k + 1 :])


def _of_call(term: Call, rates: list[Term]) -> Term:
    if term.function in _REAL_LINEAR:
        return call(term.function, rates[0])
    if term.function in (sp.Abs, sp.arg) and depends_on(term, IMAGINARY):
        logarithmic = divide(rates[0], term.arguments[0])
        return multiply(term, call(sp.re, logarithmic)) if term.function is sp.Abs else call(sp.im, logarithmic)
    moving = ((k, rate) for k, rate in enumerate(rates) if rate is not ZERO)
    result = total(multiply(applied(_slope(term.function, term.orders, k), term.arguments), rate) for k, rate in moving)
    if term.function in _BROKEN_AT_ZERO:
        return cases([(result, [Comparison.made(term.arguments[0], Sign.UNEQUAL, ZERO)])])
    return result


@lru_cache(maxsize=1_000)
def _slope(function: sp.FunctionClass, orders: tuple[int, ...], k: int) -> Lambda:
    """The derivative by the k-th argument, from the table of functions."""
    slots = {sp.Dummy(): Slot() for _ in orders}
    slope = SympyJet(function, orders, tuple(slots)).partial(k)
    return Lambda.made(tuple(slots.values()), from_sympy(slope, slots))
