"""The value of a term at a point: a fraction as long as that can be, and a ball from there on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Protocol, TypeAlias

import sympy as sp

from ..algebra.balls import Ball, Balls, RealBall, magnitude
from ..algebra.exact import Exact, Polynomial, exact_quotient, simplest
from ..algebra.jets import Jet as SympyJet
from ..algebra.scales import detail_bits
from ..errors import ImplicitDDError
from ..terms.arithmetic import ZERO
from ..terms.kinds import (
    Call,
    Cases,
    Comparison,
    Constant,
    Integral,
    Jet,
    Number,
    Power,
    Product,
    Rational,
    Rounded,
    Sign,
    Sum,
    Term,
)
from .verdicts import Cause, Undecidable

Value: TypeAlias = Any
"""An `Exact`, a `Ball`, or under an integral a `Polynomial`."""

_ORDINARY_BITS = 3
"""An argument whose size is within so many binary places of 1 makes no function flat."""
_LARGEST_EXACT_EXPONENT = 1_000
_PIECEWISE_LINEAR = (sp.Abs, sp.sign, sp.Heaviside, sp.Max, sp.Min)
_ON_FRACTIONS: dict[sp.FunctionClass, Callable[..., Exact]] = {
    sp.floor: lambda x: Exact(x.floor()),
    sp.ceiling: lambda x: Exact(x.ceil()),
    sp.Mod: lambda x, m: x - m * (x / m).floor(),
    sp.re: lambda x: x,
    sp.conjugate: lambda x: x,
    sp.im: lambda x: Exact(),
}


class Inadmissible(Exception):
    """The point breaks a condition, or a side has no value there."""


class NotPolynomial(Exception):
    """An integrand is no polynomial with fractions for its coefficients."""


@dataclass
class Point:
    """Values for the free variables. A general function gets a random value wherever it needs one."""

    variables: dict[Term, Value]
    draw: Callable[[], Exact]
    jets: dict[Jet, Exact] = field(default_factory=dict)


@dataclass
class Observations:
    """What an evaluation finds besides values."""

    is_real: bool = True
    """Whether every part has been."""
    is_estimated: bool = False
    """Whether a ball is not certain to hold the true value."""
    detail: int = 0
    """The most binary places by which a function's slope is off 1, as it is for erf(20)."""
    table: dict[tuple[object, ...], list[tuple[Sequence[Value], Value]]] = field(default_factory=dict)


class Integrator(Protocol):
    def __call__(self, integral: Integral, outside: "Evaluation") -> Value: ...


def exact(value: Rational) -> Exact:
    return Exact(value.numerator, value.denominator)


@dataclass
class Evaluation:
    """At the precision in force. Inside an integral, all that is not `moving` has the value that it has `outside`."""

    point: Point
    integrate: Integrator
    values: dict[Term, Value]
    seen: Observations = field(default_factory=Observations)
    outside: "Evaluation | None" = None
    moving: frozenset[Term] = frozenset()
    probe: "Evaluation | None" = None
    """A point on the same piece of a piecewise integrand, at which its conditions are decided."""
    depth: int = 0
    """How many variables of integration are indeterminates."""
    must_be_smooth: bool = False

    def of(self, term: Term) -> Value:
        value = self.values.get(term)
        if value is None:
            if self.outside and term not in self.moving:
                value = self.outside.of(term)
            else:
                try:
                    value = self._computed(term)
                except ZeroDivisionError:
                    raise Inadmissible from None
            if isinstance(value, Ball):
                self._note(value)
            self.values[term] = value
        return value

    def _note(self, value: Ball) -> None:
        if self.depth:
            raise NotPolynomial
        if not value.is_finite():
            raise Inadmissible
        if not self.must_be_smooth and not value.imag.contains(0):
            self.seen.is_real = False

    def holds(self, comparison: Comparison) -> bool:
        """Only = and ≠ can hold of numbers that are not real. A ball that holds 0 counts as equal to it."""
        difference = (self.probe or self).difference(comparison.left, comparison.right)
        if isinstance(difference, Polynomial):
            raise NotPolynomial
        if not isinstance(difference, Ball):
            return comparison.sign.holds(difference)
        if comparison.sign.is_equality or comparison.sign is Sign.UNEQUAL:
            return difference.contains(0) == comparison.sign.is_equality
        if not difference.imag.contains(0) or (difference.contains(0) and not difference.is_zero()):
            raise Inadmissible
        return comparison.sign.holds(difference.real)

    def difference(self, a: Term, b: Term) -> Value:
        return self.of(a) - self.of(b)

    def fix(self, jet: Jet, value: Value) -> None:
        """Give a general function this value at its arguments, however these are written."""
        entries = self.seen.table.setdefault((jet.function, jet.orders), [])
        entries.append(([self.of(argument) for argument in jet.arguments], value))

    def _computed(self, term: Term) -> Value:
        match term:
            case Sum(constant, parts):
                value = exact(constant)
                for part, c in parts.items():
                    value = value + (self.of(part) if c == 1 else exact(c) * self.of(part))
                return value
            case Product(powers):
                return self._product(powers)
            case Jet():
                return self._general(term)
            case Number(value):
                return exact(value)
            case Power(base, exponent):
                return self._power(term, self.of(base), self.of(exponent))
            case Call():
                return self._known(term)
            case Cases(arms):
                for arm in arms:
                    if all(map(self.holds, arm.conditions)):
                        return self.of(arm.value)
                raise Inadmissible
            case Constant(value):
                return Balls()(value)
            case Rounded(_, low, high):
                return Ball(RealBall(exact(low)).union(RealBall(exact(high))))
            case Integral():
                return self.integrate(term, self)
        raise Undecidable(Cause.UNSUPPORTED, "cannot judge a matrix, an O term or an infinite sum in this place")

    def _product(self, powers: Mapping[Term, int]) -> Value:
        above, below = Exact(1), Exact(1)
        for base, exponent in powers.items():
            value = self.of(base)
            if exponent > 0:
                above = above * (value if exponent == 1 else value**exponent)
            else:
                below = below * (value if exponent == -1 else value**-exponent)
        below = simplest(below) if isinstance(below, Polynomial) else below
        quotient = exact_quotient(above, below) if isinstance(below, Polynomial) else above / below
        if quotient is None:
            raise NotPolynomial
        return quotient

    def _general(self, jet: Jet) -> Value:
        arguments = [self.of(argument) for argument in jet.arguments]
        for place, value in self.seen.table.get((jet.function, jet.orders), ()):
            if all(map(_may_be_equal, place, arguments)):
                return value
        if jet not in self.point.jets:
            self.point.jets[jet] = self.point.draw()
        self.fix(jet, self.point.jets[jet])
        return self.point.jets[jet]

    def _power(self, term: Power, base: Value, exponent: Value) -> Value:
        if (
            isinstance(exponent, Exact)
            and exponent.q == 1
            and abs(exponent) <= _LARGEST_EXACT_EXPONENT
            and not self.depth
        ):
            return base ** int(exponent.p)
        written = sp.Rational(term.exponent.value) if isinstance(term.exponent, Number) else None
        return self._by_arb(_power_of_symbols(written), [base, exponent])

    def _known(self, term: Call) -> Value:
        arguments = [self.of(argument) for argument in term.arguments]
        are_exact = all(isinstance(argument, Exact) for argument in arguments)
        if term.function in _PIECEWISE_LINEAR and (are_exact or self.probe):
            return self._piecewise_linear(term)
        if are_exact and term.function in _ON_FRACTIONS:
            return _ON_FRACTIONS[term.function](*arguments)
        return self._by_arb(_call_on_symbols(term.function, term.orders), arguments)

    def _piecewise_linear(self, term: Call) -> Value:
        if term.function in (sp.Max, sp.Min):
            best, *others = term.arguments
            for other in others:
                best = (
                    other
                    if self.holds(Comparison.made(other, Sign.GREATER if term.function is sp.Max else Sign.LESS, best))
                    else best
                )
            return self.of(best)
        first = term.arguments[0]
        sign = next(
            (s for s, test in ((1, Sign.GREATER), (-1, Sign.LESS)) if self.holds(Comparison.made(first, test, ZERO))), 0
        )
        if term.function is sp.Heaviside and sign == 0:  # authors differ on its value there
            raise Inadmissible
        return (
            sign * self.of(first)
            if term.function is sp.Abs
            else Exact(sign if term.function is sp.sign else max(sign, 0))
        )

    def _by_arb(self, template: sp.Expr, arguments: Sequence[Value]) -> Ball:
        if any(isinstance(argument, Polynomial) for argument in arguments):
            raise NotPolynomial
        values = [Ball(argument) for argument in arguments]
        balls = Balls(
            dict(zip(_SYMBOLS, values, strict=False)),
            smooth=self.must_be_smooth and any(isinstance(a, Ball) for a in arguments),
        )
        try:
            value = balls(template)
        except ImplicitDDError as error:
            raise Undecidable(Cause.UNSUPPORTED, str(error)) from None
        if balls.estimated:
            raise Undecidable(Cause.UNSUPPORTED, f"Arb cannot certify values of {', '.join(sorted(balls.estimated))}")
        if (
            not self.outside
            and value.is_finite()
            and any(not z.is_zero() and abs(magnitude(z)) > _ORDINARY_BITS for z in values)
        ):
            self.seen.detail = max(self.seen.detail, detail_bits([template], balls))
        return value


def _may_be_equal(a: Value, b: Value) -> bool:
    return bool(Ball(a).overlaps(Ball(b)) if isinstance(a, Ball) or isinstance(b, Ball) else a == b)


_SYMBOLS = sp.symbols("z:64", cls=sp.Dummy)


@cache
def _call_on_symbols(function: sp.FunctionClass, orders: tuple[int, ...]) -> sp.Expr:
    return SympyJet(function, orders, ()).at(_SYMBOLS[: len(orders)])


@cache
def _power_of_symbols(exponent: sp.Rational | None) -> sp.Expr:
    return sp.Pow(_SYMBOLS[0], _SYMBOLS[1] if exponent is None else exponent)
