"""Expressions as a flat list of operations, for evaluating them thousands of times on balls and on series of balls.

Arithmetic and the functions that Arb has series for run in Arb. Any other function of one moving argument gets its
Taylor coefficients from `Taylor`, and Arb composes them. What is left, such as max(x, y), runs in `Taylor` alone.
"""

from collections.abc import Sequence
from enum import Enum, auto
from functools import reduce
from operator import add, mul
from typing import NamedTuple, TypeAlias

from flint import acb, acb_poly, acb_series
from sympy import Dummy, Expr, Symbol

from .balls import Ball, Balls, precision, terms_allowed
from .functions import Row, composed
from .jets import as_jet
from .seams import NEGATIVE_AXIS
from .walk import fold, operands

BallPolynomial: TypeAlias = acb_poly
Value: TypeAlias = acb_series | Ball

_SLOT = Dummy()


class _Kind(Enum):
    SUM = auto()
    PRODUCT = auto()
    WHOLE_POWER = auto()
    POWER = auto()
    CALL = auto()
    COMPOSED = auto()
    CONSTANT = auto()
    OTHER = auto()


class _Operation(NamedTuple):
    kind: _Kind
    node: Expr
    operands: list[int]
    """Places in the list of values, which starts with those of the symbols."""
    exponent: int = 0
    row: Row | None = None


class _NotSmooth(Exception):
    pass


class Tape:
    """Evaluates `exprs` at the precision in force. The result is None unless all are smooth all over the balls."""

    def __init__(self, exprs: Sequence[Expr], symbols: Sequence[Symbol], estimated: set[str]) -> None:
        self._symbols, self._estimated = symbols, estimated
        self._operations: list[_Operation] = []
        self._constants: dict[int, Balls] = {}
        places = {symbol: k for k, symbol in enumerate(symbols)}
        self._results = [fold(expr, self._record, places, _operands) for expr in exprs]

    @property
    def is_light(self) -> bool:
        """Whether all is arithmetic and Arb's own series. The rest costs far more, and more so with the length."""
        return not any(
            kind in (_Kind.COMPOSED, _Kind.OTHER) or (kind is _Kind.CALL and len(places) > 1)
            for kind, _, places, _, _ in self._operations
        )

    def balls(self, inputs: Sequence[Ball]) -> list[Ball] | None:
        """The values, given a ball for each symbol."""
        found = self._run(inputs, 0)
        return found if found and all(z.is_finite() for z in found) else None

    def series(self, inputs: Sequence[Sequence[Ball]], length: int) -> list[list[Ball]] | None:
        """So many Taylor coefficients of each, given those of the symbols."""
        with terms_allowed(length):
            found = self._run([acb_series(list(u), prec=length) for u in inputs], length)
        if found is None:
            return None
        rows = [u.coeffs() if isinstance(u, acb_series) else [u] for u in found]
        if not all(c.is_finite() for row in rows for c in row):
            return None
        return [row + [Ball(0)] * (length - len(row)) for row in rows]

    def _record(self, node: Expr, places: list[int]) -> int:
        kind, jet = _kind(node), as_jet(node)
        exponent = int(node.exp) if kind is _Kind.WHOLE_POWER else 0
        if kind is _Kind.COMPOSED and jet:
            node = jet.at([u if u.is_number else _SLOT for u in jet.arguments])
        self._operations.append(_Operation(kind, node, places, exponent, jet.row if jet else None))
        return len(self._symbols) + len(self._operations) - 1

    def _run(self, inputs: Sequence[Value], length: int) -> list[Value] | None:
        """On series of this length, or on balls if it is 0."""
        bits = precision()
        if bits not in self._constants:
            self._constants = {bits: Balls(estimated=self._estimated)}
        constants, others, values = self._constants[bits], None, list(inputs)
        try:
            for kind, node, places, exponent, row in self._operations:
                u = [values[k] for k in places]
                if kind is _Kind.CONSTANT:
                    values.append(constants(node))
                elif kind is _Kind.PRODUCT:
                    values.append(reduce(mul, u))
                elif kind is _Kind.SUM:
                    values.append(reduce(add, u))
                elif kind is _Kind.WHOLE_POWER:
                    values.append(_whole_power(u[0], exponent))
                elif kind is _Kind.POWER:
                    values.append(_power(*u, base_moves=not node.base.is_number))
                elif kind is _Kind.CALL and row:
                    values.append(_call(row, u))
                elif kind is _Kind.COMPOSED:
                    values.append(_composed(node, u[0], length, self._estimated))
                else:
                    others = others or _OtherParts(dict(zip(self._symbols, inputs, strict=True)), self._estimated)
                    values.append(others.value(node, length))
        except _NotSmooth:
            return None
        return [values[k] for k in self._results]


class _OtherParts:
    """The parts for which Arb has no series."""

    def __init__(self, inputs: dict[Symbol, Value], estimated: set[str]) -> None:
        self._balls = Balls({symbol: _leading(u) for symbol, u in inputs.items()}, estimated, smooth=True)
        series = {symbol: u.coeffs() for symbol, u in inputs.items() if isinstance(u, acb_series)}
        self._taylor = self._balls.taylor({x: {(k,): c for k, c in enumerate(u) if k} for x, u in series.items()})

    def value(self, node: Expr, length: int) -> Value:
        if not self._balls(node).is_finite():
            raise _NotSmooth
        if not length:
            return self._balls(node)
        return acb_series([self._taylor(node, (k,)) for k in range(length)], prec=length)


def _kind(node: Expr) -> _Kind:
    if node.is_number:
        return _Kind.CONSTANT
    if node.is_Add or node.is_Mul:
        return _Kind.SUM if node.is_Add else _Kind.PRODUCT
    if node.is_Pow:
        return _Kind.WHOLE_POWER if node.exp.is_Integer else _Kind.POWER
    jet = as_jet(node)
    if not (jet and jet.row and jet.row.is_analytic) or len(_moving_arguments(node)) != 1:
        return _Kind.OTHER
    has_series = jet.row.series and not any(jet.orders) and not jet.arguments[jet.row.series_in].is_number
    return _Kind.CALL if has_series else _Kind.COMPOSED


def _moving_arguments(call: Expr) -> list[Expr]:
    return [u for u in operands(call) if not u.is_number]


def _operands(node: Expr) -> Sequence[Expr]:
    kind = _kind(node)
    if kind in (_Kind.CONSTANT, _Kind.OTHER):
        return ()
    if kind is _Kind.COMPOSED:
        return _moving_arguments(node)
    return node.args[:1] if kind is _Kind.WHOLE_POWER else node.args


def _leading(u: Value) -> Ball:
    return u[0] if isinstance(u, acb_series) else u


def _whole_power(u: Value, exponent: int) -> Value:
    if exponent < 0:
        if _leading(u).contains(0):
            raise _NotSmooth
        u = 1 / u
    return u if abs(exponent) == 1 else u * u if abs(exponent) == 2 else u ** abs(exponent)


def _power(base: Value, exponent: Value, *, base_moves: bool) -> Value:
    if _leading(base).contains(0) or (base_moves and NEGATIVE_AXIS.flaw(_leading(base))):
        raise _NotSmooth
    if isinstance(exponent, acb) and exponent == 0.5:
        return base.sqrt()
    return base**exponent if base_moves else (exponent * base.log()).exp()


def _composed(outer: Expr, u: Value, length: int, estimated: set[str]) -> Value:
    """`outer`, a function of the slot, at u."""
    slot = acb_series([_leading(u), 1], prec=length) if isinstance(u, acb_series) else u
    value = _OtherParts({_SLOT: slot}, estimated).value(outer, length)
    return composed(value.coeffs(), u) if isinstance(u, acb_series) else value


def _call(row: Row, u: list[Value]) -> Value:
    z = [*map(_leading, u)]
    if row.seams and row.flaw(*z):
        raise _NotSmooth
    value = row.arb(*z)
    if not value.is_finite():
        raise _NotSmooth
    if row.series is None or not isinstance(u[row.series_in], acb_series):
        return value
    try:
        return row.series(*u)
    except (ValueError, ZeroDivisionError):  # a quotient of series, whose divisor may be zero
        raise _NotSmooth from None
