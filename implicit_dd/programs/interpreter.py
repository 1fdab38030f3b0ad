"""Expressions on arrays, with their errors. They are interpreted, so no name is ever pasted into code."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.walk import operands, symbols_in
from ..differences.nodes import DividedDifference
from ..guard import guarded
from . import clusters
from .bounded import EXACT, UNKNOWN, Arithmetic, Array, Bounded, np
from .elementary import IN_NUMPY, Elementary, Function
from .kinds import call_in
from .routines import LOG, POWER, ROUNDING, UNDERFLOW
from .special import Special

_SLOT = sp.Dummy()
_RELATIONS = {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
_ON_EACH_PART: dict[sp.FunctionClass, Callable[[Array], Array]] = {
    sp.re: np.real,
    sp.im: np.imag,
    sp.conjugate: np.conj,
}
_EXTREMES = {sp.Max: np.maximum, sp.Min: np.minimum}


@lru_cache(maxsize=4096)
@guarded
def _constant(number: Expr) -> Bounded:
    z = complex(number.evalf(20))
    value = np.complex128(z) if z.imag else np.float64(z.real)
    is_exact = number.is_Rational and np.isfinite(value) and sp.Rational(z.real) == number
    return Bounded(value, EXACT if is_exact else 2 * abs(value) + UNDERFLOW)


@lru_cache(maxsize=100_000)
def _is_constant(expr: Expr) -> bool:
    return bool(expr.is_number)


@lru_cache(maxsize=256)
def _special(f: Expr, parameters: tuple[tuple[Symbol, float], ...]) -> Special:
    return Special(f, _SLOT, dict(parameters))


@lru_cache(maxsize=100_000)
def _as_quotient(product: Expr) -> tuple[bool, list[Expr], list[Expr]]:
    """Whether it is negative, and the factors above and below the line."""
    coefficient, factors = product.as_coeff_mul()
    above = [u for u in factors if not (u.is_Pow and u.exp.is_Integer and u.exp < 0)]
    below = [u.base if u.exp == -1 else sp.Pow(u.base, -u.exp, evaluate=False) for u in factors if u not in above]
    return bool(coefficient < 0), [abs(coefficient)] * (abs(coefficient) != 1 or not above) + above, below


@dataclass
class Interpreter:
    """`values` holds the inputs, each a number or an array of one length, and then all that has been computed."""

    arithmetic: Arithmetic
    parameters: Sequence[Symbol]
    values: dict[Basic, Bounded]

    def __call__(self, expr: Expr) -> Bounded:
        if expr not in self.values:
            self.values[expr] = self._new(expr)
        return self.values[expr]

    def run(self, steps: Sequence[tuple[Symbol, Expr]]) -> Bounded:
        """Only the named results are kept, so that memory stays in the processor's cache."""
        for name, expr in steps:
            self.values[name] = Interpreter(self.arithmetic, self.parameters, _Overlay(self.values))(expr)
        return self.values[steps[-1][0]]

    def _new(self, expr: Expr) -> Bounded:
        if _is_constant(expr):
            return _constant(expr)
        if expr.is_Add:
            return self._sum(expr.args)
        if expr.is_Mul:
            is_negative, size = self._unsigned(expr)
            return -size if is_negative else size
        if expr.is_Pow and expr.exp.is_Integer:
            return self.arithmetic.power(self(expr.base), int(expr.exp))
        if isinstance(expr, DividedDifference):
            return self._node(expr) if len(expr.axes) == 1 else UNKNOWN
        if isinstance(expr, sp.Piecewise):
            return self._cases(expr)
        if function := _ON_EACH_PART.get(expr.func):
            return Bounded(function(self(expr.args[0]).value), self(expr.args[0]).error)
        if extreme := _EXTREMES.get(expr.func):
            parts = [self(u) for u in expr.args]
            found = Bounded(reduce(extreme, (u.value for u in parts)), reduce(np.maximum, (u.error for u in parts)))
            return UNKNOWN if found.is_complex else found
        return self._call(expr)

    def _unsigned(self, term: Expr) -> tuple[bool, Bounded]:
        if not term.is_Mul or _is_constant(term):
            return False, self(term)
        is_negative, above, below = _as_quotient(term)
        top, *bottom = (reduce(self.arithmetic.multiply, map(self, own)) for own in (above, below) if own)
        return is_negative, self.arithmetic.divide(top, *bottom) if bottom else top

    def _sum(self, terms: Sequence[Expr]) -> Bounded:
        (is_negative, total), *others = sorted(map(self._unsigned, terms), key=lambda pair: pair[0])
        for subtracts, term in others:
            total = self.arithmetic.add(total, term, subtracts=subtracts != is_negative)
        return -total if is_negative else total

    def _cases(self, expr: sp.Piecewise) -> Bounded:
        """Unknown where a comparison is too close to tell."""
        result = UNKNOWN
        for piece, condition in reversed([pair.args for pair in expr.args]):
            applies, own = self._holds(condition), self(piece)
            result = Bounded(np.where(applies, own.value, result.value), np.where(applies, own.error, result.error))
        for gap in (self._gap(relation) for relation in expr.atoms(sp.Rel)):
            is_clear = (gap.size >= 2 * ROUNDING * gap.error) & (not gap.is_complex)
            result = Bounded(result.value, np.where(is_clear, result.error, np.inf))
        return result

    def _gap(self, relation: sp.Rel) -> Bounded:
        return self.arithmetic.add(self(relation.lhs), self(relation.rhs), subtracts=True)

    def _holds(self, condition: Basic) -> Array:
        if isinstance(condition, sp.Rel):
            return _RELATIONS[condition.rel_op](self._gap(condition).value.real, 0)
        if isinstance(condition, sp.And | sp.Or):
            join = np.logical_and if isinstance(condition, sp.And) else np.logical_or
            return reduce(join, map(self._holds, condition.args))
        return np.bool_(bool(condition)) if condition.is_Atom else self._holds(sp.to_nnf(condition))

    def _call(self, expr: Expr) -> Bounded:
        if (call := call_in(expr)) and call.kind in IN_NUMPY:
            u, p = self(call.argument), self(call.p)
            value = _with_exponent(Elementary(call.kind, p.value).at(u), call.kind, p, [u.value])
            return Bounded(value.value, value.error + self.arithmetic.floor)
        jet, arguments = as_jet(expr), [u for u in operands(expr) if not u.is_number]
        moving = [u for u in arguments if not symbols_in(u) <= set(self.parameters)] or arguments[-1:]
        if not jet or len(set(moving)) > 1:
            return UNKNOWN
        f, u = jet.at([_SLOT if own == moving[0] else own for own in jet.arguments]), self(moving[0])
        return self._by_special(f, [u], lambda special, nodes, error: special.at(Bounded(nodes[0], error)))

    def _node(self, node: DividedDifference) -> Bounded:
        nodes, floor = [self(u) for u in node.axes[0]], self.arithmetic.floor
        call = call_in(node.function)
        if call and call.kind in IN_NUMPY and call.argument == node.variables[0]:
            p = self(call.p)
            stacked, error, (exponent,) = _stacked(nodes, [p.value])
            if call.kind == LOG and np.isrealobj(stacked):  # negative nodes have a real divided difference too
                sign = np.where((stacked < 0).all(axis=0), -1.0, 1.0) if stacked.min() < 0 else 1.0
                stacked = stacked * sign if np.ndim(sign) else stacked
                found = clusters.divided_difference(Elementary(LOG), stacked, error, floor)
                return Bounded(found.value * sign ** (len(nodes) - 1), found.error)
            function = Elementary(call.kind, exponent if np.ndim(p.value) else p.value)
            return _with_exponent(clusters.divided_difference(function, stacked, error, floor), call.kind, p, stacked)
        f = node.function.xreplace({node.variables[0]: _SLOT})
        return self._by_special(f, nodes, partial(clusters.divided_difference, floor=floor))

    def _by_special(
        self, f: Expr, nodes: Sequence[Bounded], method: Callable[[Function, Array, Array], Bounded]
    ) -> Bounded:
        """Once for each set of values that the parameters of f have."""
        symbols = sorted(symbols_in(f) - {_SLOT}, key=str)
        if any(u.is_complex for u in (*nodes, *map(self, symbols))) or not all(self(s).is_exact for s in symbols):
            return UNKNOWN
        stacked, error, settings = _stacked(nodes, [self(symbol).value for symbol in symbols])
        result = Bounded(np.full(len(error), np.nan), np.full(len(error), np.inf))
        distinct, which = np.unique(np.array([np.zeros(len(error)), *settings]), axis=1, return_inverse=True)
        for k, (_, *values) in enumerate(distinct.T):
            if np.isfinite(values).all():
                own = np.flatnonzero(which.ravel() == k)
                found = method(
                    _special(f, tuple(zip(symbols, map(float, values), strict=True))), stacked[:, own], error[own]
                )
                result.value[own], result.error[own] = found.value, found.error + UNDERFLOW
        return result


class _Overlay(dict[Basic, Bounded]):
    """New values on top of others, which stay as they are."""

    def __init__(self, below: Mapping[Basic, Bounded]) -> None:
        self._below = below

    def __contains__(self, key: object) -> bool:
        return key in self._below or super().__contains__(key)

    def __missing__(self, key: Basic) -> Bounded:
        return self._below[key]


def _stacked(nodes: Sequence[Bounded], others: Sequence[Array]) -> tuple[Array, Array, list[Array]]:
    """The nodes as one array, the error of the worst for each element, and other arrays of their length."""
    error = reduce(np.maximum, (u.error for u in nodes if not u.is_exact), np.zeros(1))
    error, *arrays = np.broadcast_arrays(error, *(u.value for u in nodes), *others)
    return np.array(arrays[: len(nodes)]), error, arrays[len(nodes) :]


def _with_exponent(power: Bounded, kind: int, p: Bounded, nodes: Sequence[Array]) -> Bounded:
    """Add what the error of an exponent does to [u_0…u_n]t^p, which is about u^(p-n) times p(p - 1)…(p - n + 1)."""
    if p.is_exact:
        return power
    if kind != POWER:
        return Bounded(power.value, power.error + p.error)
    logarithm = reduce(np.maximum, (np.abs(np.log(np.abs(u) + (u == 0))) for u in nodes))
    rate = logarithm + np.pi + sum(1 / np.abs(p.value - k) for k in range(len(nodes) - 1))
    return Bounded(power.value, power.error + power.size * rate * p.error)
