"""Expressions as Arb balls: intervals of complex numbers that are certain to hold the true value."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache, reduce
from operator import mul
from typing import NamedTuple, TypeAlias

import sympy as sp
from flint import acb, acb_mat, acb_series, arb, ctx, fmpq, fmpz_poly
from flint import acb as Ball
from sympy import Expr, Symbol

from ..errors import ImplicitDDError
from ..guard import exclusively
from .functions import CONSTANTS, NOWHERE, BeyondArb
from .jets import Jet, as_jet
from .powers import HeldPower
from .seams import NEGATIVE_AXIS, Flaw
from .taylor import Index, Slopes, Taylor
from .walk import analytic_twin, fold, subexpressions, substitute

_LARGEST_FLOAT = sys.float_info.max
_DIGITS_TO_TELL_ROOTS = 30

RealBall: TypeAlias = arb
BallMatrix: TypeAlias = acb_mat


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with so many bits inside the block, and restore FLINT's setting after it."""
    with exclusively(), ctx.workprec(bits):
        yield


@contextmanager
def terms_allowed(length: int) -> Iterator[None]:
    """Lift FLINT's cap on the length of series inside the block."""
    with exclusively():
        cap, ctx.cap = ctx.cap, length
        try:
            yield
        finally:
            ctx.cap = cap


def precision() -> int:
    """The bits in force."""
    return int(ctx.prec)


class Obstacle(NamedTuple):
    """A part of an expression, and what may keep it from being smooth."""

    part: Expr
    flaw: Flaw

    def __str__(self) -> str:
        return f"{self.part} has {self.flaw.value}"


class Balls:
    """Encloses expressions, given balls for their symbols, at the precision in force.

    With `smooth`, an expression that depends on the symbols is indeterminate unless it is smooth all over
    their balls. What has no row in the table of functions is estimated with mpmath, and named in `estimated`.
    """

    def __init__(
        self, values: Mapping[Symbol, Ball] | None = None, estimated: set[str] | None = None, smooth: bool = False
    ) -> None:
        self.estimated = set() if estimated is None else estimated
        self._obstacles: list[Obstacle] = []
        self._smooth = smooth
        self._memo: dict[Expr, Ball] = dict(values or {})

    def __call__(self, expr: Expr) -> Ball:
        found = self._memo.get(expr)
        return fold(expr, self.enclose, self._memo, _numeric_operands) if found is None else found

    def obstacles_in(self, *exprs: Expr) -> list[Obstacle]:
        """With `smooth`, the innermost parts at fault in these and all earlier expressions."""
        for expr in exprs:
            self(expr)
        return self._obstacles

    def taylor(self, moving: Mapping[Symbol, Mapping[Index, Ball]], slopes: Slopes | None = None) -> Taylor:
        """Taylor coefficients around these values."""
        return Taylor(self, _total, moving, slopes)

    def enclose(self, node: Expr, z: list[Ball]) -> Ball:
        """One operation, on the balls of its operands."""
        if node.is_Add:
            return _total(z)
        if node.is_Mul:
            return reduce(mul, z)
        if node.is_Atom:
            return self._atom(node)
        if isinstance(node, sp.Piecewise):
            return self._piece(node)
        if not self._smooth:
            return self._value(node, z)
        if not all(ball.is_finite() for ball in z):
            return NOWHERE
        value = self._value(node, z)
        flaw = self._flaw(node, z, value) or (None if value.is_finite() else Flaw.POLE)
        if flaw and not node.is_number:
            self._obstacles.append(Obstacle(node, flaw))
            return NOWHERE
        return value

    def _flaw(self, node: Expr, z: list[Ball], value: Ball) -> Flaw | None:
        if node.is_Pow:
            return None if node.exp.is_Integer or node.base.is_number else NEGATIVE_AXIS.flaw(z[0])
        if (twin := analytic_twin(node)) is not None:
            on_the_line = all(self(symbol).imag.is_zero() for symbol in node.free_symbols)
            return None if on_the_line and self(twin).is_finite() and self(twin).overlaps(value) else Flaw.OFF_THE_LINE
        jet = as_jet(node)
        return jet.row.flaw(*z) if jet and jet.row else None

    def _value(self, node: Expr, z: list[Ball]) -> Ball:
        """A power or a call."""
        if node.is_Pow or isinstance(node, HeldPower):
            return _power(z[0], z[1], node.args[1])
        if isinstance(node, sp.CRootOf):
            return _numbered_root(node, precision())
        jet = as_jet(node)
        if jet and jet.is_undefined:
            raise ImplicitDDError(f"the undefined function {jet.function} has no numerical value")
        if jet:
            with suppress(BeyondArb):
                return _by_arb(jet, z)
        return self._estimate(node, z)

    def _piece(self, node: sp.Piecewise) -> Ball:
        """The piece whose condition certainly holds. With `smooth`, it must hold with room to spare."""
        for piece, condition in node.args:
            known = {}
            for relation in condition.atoms(sp.Rel):
                gap = self(relation.lhs - relation.rhs)
                is_clear = not gap.contains(0) or (gap.is_zero() and not self._smooth)
                if not (is_clear and gap.imag.is_zero()):
                    self._obstacles.append(Obstacle(node, Flaw.SEAM if gap.imag.is_zero() else Flaw.OFF_THE_LINE))
                    return NOWHERE
                known[relation] = relation.func(int(gap.real > 0) - int(gap.real < 0), 0)
            if condition.xreplace(known) == sp.true:
                return self(piece)
        return NOWHERE

    def _atom(self, node: Expr) -> Ball:
        if node.is_Rational:
            return acb(fmpq(node.p, node.q))
        if node.is_Float:
            sign, mantissa, exponent, _ = node._mpf_
            return acb(arb((int(-mantissa if sign else mantissa), exponent)))
        if node.is_Symbol:
            raise ImplicitDDError(f"{node} needs a value")
        if node in CONSTANTS:
            return acb(CONSTANTS[node]())
        return self._estimate(node, []) if node.is_finite else NOWHERE

    def _estimate(self, node: Expr, z: list[Ball]) -> Ball:
        """SymPy's value at the midpoints, with a radius from how it varies across the balls."""
        if not all(ball.is_finite() for ball in z):
            return NOWHERE
        jet = as_jet(node)
        if not getattr(node, "has_certain_digits", False) or z:
            self.estimated.add((jet.function if jet else node.func).__name__)

        def value(side: int) -> Ball:
            ends = (ball if ball.is_exact() else ball.mid() + side * ball.rad() for ball in z)
            point = dict(zip(_numeric_operands(node), map(midpoint, ends), strict=True))
            exact = jet.at([point[a] for a in jet.arguments]) if jet else substitute(node, point)
            try:
                parts = exact.evalf(ctx.dps + 10).as_real_imag()
            except (ValueError, ZeroDivisionError, OverflowError):
                return NOWHERE
            if not all(part.is_Number for part in parts):
                raise ImplicitDDError(f"neither Arb nor mpmath can evaluate {node}")
            return acb(*(Balls()(part).real for part in parts))

        middle = value(0)
        spread = 0 if all(ball.is_exact() for ball in z) else abs(value(1) - middle) + abs(value(-1) - middle)
        real = middle.imag.is_zero() and all(ball.imag.is_zero() for ball in z)
        return middle + around_zero(2 * spread + abs(middle) * arb(2) ** -ctx.prec, real)


def _power(base: Ball, exponent: Ball, exact: Expr) -> Ball:
    if exact.is_Integer:
        # Inverting first keeps a wide ball off zero, where its power might reach it.
        return base ** int(exact) if exact.p > 0 else (1 / base) ** int(-exact)
    return base.sqrt() ** exact.p if exact.is_Rational and exact.q == 2 else base**exponent


@lru_cache(maxsize=1024)
def _numbered_root(root: sp.CRootOf, bits: int) -> Ball:
    """SymPy and FLINT both list the real roots first, in rising order. They differ on the others."""
    found = [z for z, _ in fmpz_poly([int(c) for c in reversed(root.poly.all_coeffs())]).complex_roots()]
    if found[root.index].imag.is_zero():
        return found[root.index]
    rough = Balls()(root.eval_approx(_DIGITS_TO_TELL_ROOTS))
    return min(found, key=lambda z: abs(z - rough).mid())


def _by_arb(jet: Jet, z: list[Ball]) -> Ball:
    """A known function, or a derivative of it that has no formula but is in one of Arb's series."""
    row, (order, *others) = jet.row, jet.orders
    if row is None or any(others):
        raise BeyondArb
    if not order:
        return row.arb(*z)
    if row.series is None or row.series_in:
        raise BeyondArb
    with terms_allowed(order + 1):
        return row.series(acb_series([z[0], 1]), *z[1:])[order] * arb.fac_ui(order)


def around_zero(radius: RealBall, real: bool) -> Ball:
    """The interval or the square that reaches `radius` from zero."""
    side = arb(0, radius.abs_upper())
    return acb(side, 0 if real else side)


def exact_value(x: RealBall) -> sp.Rational:
    """The midpoint of a real ball, as a fraction."""
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa) * sp.Integer(2) ** int(exponent)


def midpoint(z: Ball) -> Expr:
    """The midpoint, as an exact number."""
    return exact_value(z.real) + sp.I * exact_value(z.imag)


def magnitude(z: Ball | RealBall) -> float:
    """About log2 of the largest modulus in the ball: -inf for zero, and inf for an indeterminate ball."""
    if not z.is_finite():
        return float("inf")
    mantissa, exponent = z.abs_upper().man_exp()
    bits = int(exponent) + mantissa.bit_length()
    return float(max(-_LARGEST_FLOAT, min(bits, _LARGEST_FLOAT))) if mantissa else float("-inf")


def input_bits(*exprs: Expr) -> int:
    """The length of the longest number written in `exprs`: how finely they can tell things apart."""
    return max(map(_bits_written, subexpressions(*exprs)), default=0)


def _bits_written(node: Expr) -> int:
    if node.is_Float:
        _, _, exponent, length = node._mpf_
        return int(max(length + max(exponent, 0), 1 - exponent))
    return max(node.p.bit_length(), node.q.bit_length()) if node.is_Rational else 0


def _total(terms: list[Ball]) -> Ball:
    return sum(terms[1:], terms[0]) if terms else acb(0)


def _numeric_operands(node: Expr) -> Sequence[Expr]:
    if node.is_Add or node.is_Mul or node.is_Pow or node.is_Atom:
        return node.args if not node.is_Atom else ()
    jet = as_jet(node)
    return jet.arguments if jet else sorted(node.free_symbols, key=str)
