"""Laurent series of terms in one small positive variable, with terms for their coefficients."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp

from ..algebra.balls import Balls
from ..algebra.functions import row_of
from ..errors import Unsupported
from .arithmetic import (
    INFINITY,
    NO_VALUE,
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
    scaled,
    subtract,
    total,
)
from .derivatives import derivative
from .fingerprints import Fingerprints
from .kinds import (
    Call,
    Cases,
    Comparison,
    Integral,
    Jet,
    Lambda,
    Number,
    Order,
    Power,
    Product,
    Rational,
    Slot,
    Sum,
    Tail,
    Term,
)
from .passes import applied, depends_on, parts_of, rebuilt, substitute, unknowns_in
from .sympy_out import SympyWriter

_LENGTHS = (4, 8, 16, 32)
_QUOTIENTS = {
    sp.tan: (sp.sin, sp.cos),
    sp.cot: (sp.cos, sp.sin),
    sp.sec: (None, sp.cos),
    sp.csc: (None, sp.sin),
    sp.coth: (sp.cosh, sp.sinh),
    sp.csch: (None, sp.sinh),
}
"""The functions with poles that are quotients of functions without."""


class TooShort(Exception):
    """All known coefficients of a series have cancelled, and its first one is needed."""


@dataclass(frozen=True)
class Series:
    """Σ coefficients[k]·ε^(start + k) + O(ε^end)."""

    start: int
    coefficients: tuple[Term, ...]

    @property
    def end(self) -> int:
        return self.start + len(self.coefficients)

    def __getitem__(self, exponent: int) -> Term:
        return ZERO if exponent < self.start else self.coefficients[exponent - self.start]

    def times(self, other: "Series") -> "Series":
        a, b = self.coefficients, other.coefficients
        coefficients = (
            total([multiply(a[j], b[k - j]) for j in range(k + 1) if a[j] is not ZERO and b[k - j] is not ZERO])
            for k in range(min(len(a), len(b)))
        )
        return Series(self.start + other.start, tuple(coefficients))

    def to_the(self, exponent: Rational, first: Term) -> "Series":
        """A power, given that of the first coefficient, from u·w' = exponent·u'·w."""
        u, w = self.coefficients, [first]
        for k in range(1, len(u)):
            multiples = ((Fraction(exponent * j - (k - j), k), j) for j in range(1, k + 1) if u[j] is not ZERO)
            w.append(divide(combination((c, multiply(u[j], w[k - j])) for c, j in multiples), u[0]))
        return Series(int(self.start * exponent), tuple(w))


def _sum(multiples: Sequence[tuple[Rational, Series]]) -> Series:
    start, end = min(series.start for _, series in multiples), min(series.end for _, series in multiples)
    return Series(start, tuple(combination((c, series[k]) for c, series in multiples) for k in range(start, end)))


class Expansion:
    """Series of a given length in `small`. `settled` puts into a coefficient whatever is known of its parts."""

    def __init__(self, small: Slot, length: int, settled: Callable[[Term], Term]) -> None:
        self._length, self._settled = length, settled
        self._done: dict[Term, Series] = {}
        self._moving: dict[Term, bool] = {small: True}
        self._fingerprints = Fingerprints()
        self.takes_sides = False
        """Whether a series would differ by more than signs if the variable were negative."""

    def of(self, term: Term) -> Series:
        if term not in self._done:
            self._done[term] = self._computed(term) if self._moves(term) else self._constant(term)
        return self._done[term]

    def leading(self, term: Term) -> Series:
        """The series from its first coefficient that is not zero."""
        series = self.of(term)
        zeros = next((k for k, c in enumerate(series.coefficients) if not self._fingerprints.is_zero(c)), None)
        return Series(series.end, ()) if zeros is None else Series(series.start + zeros, series.coefficients[zeros:])

    def eventually(self, comparison: Comparison) -> Comparison:
        """What a comparison comes to when the variable is small enough."""
        difference = subtract(comparison.left, comparison.right)
        if not self._moves(difference):
            return comparison
        series = self._nonzero(difference)
        self.takes_sides |= series.start != 0
        return Comparison.made(series.coefficients[0], comparison.sign, ZERO)

    def _moves(self, term: Term) -> bool:
        if term not in self._moving:
            self._moving[term] = isinstance(term, Order | Tail) or any(map(self._moves, term.operands))
        return self._moving[term]

    def _constant(self, term: Term) -> Series:
        return Series(0, (term, *[ZERO] * (self._length - 1)))

    def _nonzero(self, term: Term) -> Series:
        series = self.leading(term)
        if not series.coefficients:
            raise TooShort
        return series

    def _computed(self, term: Term) -> Series:
        match term:
            case Slot():
                return Series(1, self._constant(ONE).coefficients)
            case Sum(constant, parts):
                multiples = [(c, self.of(part)) for part, c in parts.items()]
                return _sum([*multiples, (constant, self.of(ONE))] if constant else multiples)
            case Product(powers):
                result = self.of(ONE)
                for base, exponent in powers.items():
                    result = result.times(self._whole_power(base, exponent))
                return result
            case Power():
                return self._power(term)
            case Call():
                return self._call(term)
            case Jet():
                return self._composed(term)
            case Cases(arms):
                return self._cases([(arm.value, [self.eventually(c) for c in arm.conditions]) for arm in arms])
            case Integral():
                return self._integral(term)
            case Order(size, is_little):
                return Series(self._nonzero(size).start + (1 if is_little else 0), ())
            case Tail(is_beyond=is_beyond):
                start = min((self.leading(u).start for u in term.nearest_terms), default=self._length)
                return Series(start + 1 if is_beyond else start, ())
        raise Unsupported("cannot expand this in a series")

    def _whole_power(self, base: Term, exponent: int) -> Series:
        series = self._nonzero(base) if exponent < 0 else self.leading(base)
        if exponent == 1 or not series.coefficients:
            return Series(series.start * exponent, series.coefficients)
        if exponent < 0 or all(c is ZERO for c in series.coefficients[1:]):
            return series.to_the(exponent, monomial([(series.coefficients[0], exponent)]))
        half = self._whole_power(base, exponent // 2)
        return half.times(half).times(series) if exponent % 2 else half.times(half)

    def _power(self, term: Power) -> Series:
        base = self._nonzero(term.base)
        self.takes_sides |= base.start != 0
        if isinstance(term.exponent, Number) and (base.start * term.exponent.value).denominator == 1:
            return base.to_the(term.exponent.value, power(base.coefficients[0], term.exponent))
        if base.start:
            raise Unsupported("cannot expand a power at its branch point")
        return self.of(call(sp.exp, multiply(term.exponent, call(sp.log, term.base))))

    def _call(self, term: Call) -> Series:
        function, argument = term.function, term.arguments[0]
        if function in _QUOTIENTS:
            above, below = _QUOTIENTS[function]
            return self.of(divide(call(above, argument) if above else ONE, call(below, argument)))
        if function is sp.binomial:
            raise Unsupported("cannot expand a binomial coefficient whose lower entry is no whole number")
        if function is sp.sinc and self.leading(argument).start > 0:
            return self.of(divide(call(sp.sin, argument), argument))
        if function in (sp.Abs, sp.sign) and (series := self._nonzero(argument)).start:
            self.takes_sides = True
            sign = call(sp.sign, series.coefficients[0])
            return self.of(multiply(sign, argument) if function is sp.Abs else sign)
        if function is sp.exp and (series := self.leading(argument)).start < 0 and series.coefficients:
            first = series.coefficients[0]
            if isinstance(first, Number) and first.value < 0:  # it falls faster than any power
                self.takes_sides = True
                return Series(self._length, ())
        return self._composed(term)

    def _composed(self, term: Call | Jet) -> Series:
        """Taylor's formula, in one argument after the other."""
        series = [self.leading(argument) for argument in term.arguments]
        if any(s.start < 0 for s in series):
            raise Unsupported("cannot expand a function whose argument grows without bound")
        if any(s.end <= 0 for s in series):
            raise TooShort
        slots, centre = [Slot() for _ in series], [s[0] for s in series]
        if isinstance(term, Call):
            _check_smooth(term.function, centre)

        def along(function: Term, k: int, length: int) -> Series:
            if k == len(slots):
                return self._constant(self._settled(substitute(function, dict(zip(slots, centre, strict=True)))))
            if not self._moves(term.arguments[k]):
                return along(function, k + 1, length)
            first = max(1, series[k].start)
            change = Series(first, tuple(series[k][j] for j in range(first, series[k].end)))
            terms, factor = [], self.of(ONE)
            while factor.start < length:
                terms.append(factor.times(along(function, k + 1, length - factor.start)))
                function, factor = scaled(Fraction(1, len(terms)), derivative(function, slots[k])), factor.times(change)
            return _sum([(1, part) for part in (*terms, Series(length, ()))])

        return along(rebuilt(term, slots), 0, self._length)

    def _integral(self, term: Integral) -> Series:
        """Coefficient by coefficient, once the limits are 0 and 1."""
        share, length = Slot(), subtract(term.high, term.low)
        if depends_on(length, INFINITY):
            raise Unsupported("cannot expand an integral over an infinite range")
        series = self.of(multiply(length, applied(term.function, [add(term.low, multiply(share, length))])))
        integrals = (
            Integral.made(Lambda.made((share,), c), ZERO, ONE) if depends_on(c, share) else c
            for c in series.coefficients
        )
        return Series(series.start, tuple(integrals))

    def _cases(self, arms: list[tuple[Term, list[Comparison]]]) -> Series:
        simpler = cases(arms)
        if not isinstance(simpler, Cases):
            return self.of(simpler)
        if simpler is NO_VALUE:
            return self._constant(NO_VALUE)
        series = [(self.of(arm.value), arm.conditions) for arm in simpler.arms]
        start, end = min(s.start for s, _ in series), min(s.end for s, _ in series)
        return Series(start, tuple(cases((s[k], conditions) for s, conditions in series) for k in range(start, end)))


def expanded_to(term: Term, small: Slot, end: int, settled: Callable[[Term], Term]) -> tuple[Series, bool]:
    """A series that is known below ε^end, and whether it `takes_sides`."""
    for length in _LENGTHS:
        expansion = Expansion(small, length, settled)
        try:
            series = expansion.of(term)
        except TooShort:
            continue
        if series.end >= end:
            return series, expansion.takes_sides
    raise Unsupported(f"{_LENGTHS[-1]} terms of a series do not show how the formula behaves")


def _check_smooth(function: sp.FunctionClass, centre: Sequence[Term]) -> None:
    """At a general point a function is smooth. At numbers, the table of functions tells."""
    if unknowns_in(*centre) or any(isinstance(part, Slot) for part in parts_of(*centre)):
        return
    row, balls = row_of(function, len(centre)), [Balls()(SympyWriter().of(u)) for u in centre]
    if row is None or row.flaw(*balls) or not row.arb(*balls).is_finite():
        raise Unsupported(f"cannot expand {function} where it is not smooth")
