"""Taylor coefficients of an expression, each from the lower ones, in any arithmetic."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from operator import sub
from typing import Any

import sympy as sp
from sympy import Expr, Symbol

from .walk import partials

Index = tuple[int, ...]
Slopes = Mapping[Symbol, Sequence[tuple[Symbol, Expr]]]
Number = Any
"""An exact quotient or a ball."""


class Taylor:
    """The expansion of any expression around one point, in the powers t^index of some small variables.

    `value` gives an expression at the point and `total` adds numbers. A symbol moves by its coefficients in
    `moving`, or follows other symbols with the derivatives in `slopes`, or stays fixed.
    """

    def __init__(
        self,
        value: Callable[[Expr], Number],
        total: Callable[[list[Number]], Number],
        moving: Mapping[Symbol, Mapping[Index, Number]],
        slopes: Slopes | None = None,
    ) -> None:
        self._value, self._total, self._moving, self._slopes = value, total, moving, slopes or {}
        self._known: dict[tuple[Expr, Index], Number | None] = {}

    def __call__(self, expr: Expr, index: Index) -> Number:
        """The coefficient of t^index in `expr`."""
        found = self._coefficient(expr, index)
        return self._total([]) if found is None else found

    def _coefficient(self, expr: Expr, index: Index) -> Number | None:
        """The coefficient, or None where no term contributes to it."""
        key = (expr, index)
        if key not in self._known:
            if not any(index):
                self._known[key] = self._value(expr)
            else:
                terms = self._terms(expr, index)
                self._known[key] = self._total(terms) if terms else None
        return self._known[key]

    def _terms(self, expr: Expr, index: Index) -> list[Number]:
        if expr.is_Atom and expr not in self._slopes:
            return [self._moving[expr][index]] if index in self._moving.get(expr, ()) else []
        if expr.is_Add:
            return [c for term in expr.args if (c := self._coefficient(term, index)) is not None]
        if expr.is_Mul and expr.args[0].is_Number:
            number, rest = _halves(expr)
            found = self._coefficient(rest, index)
            return [] if found is None else [found * self._value(number)]
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 1):
            return [term for _, term in self._convolution(*_halves(expr), _splits(index))]
        # F' = Σ F_u u' along one of the t, compared coefficient by coefficient.
        axis = next(k for k, order in enumerate(index) if order)
        if expr.is_Pow and expr.exp.is_Rational:
            return self._power_terms(expr, index, axis)
        return [
            term * low[axis] / index[axis]
            for u, slope in (self._slopes[expr] if expr.is_Symbol else partials(expr))
            for low, term in self._convolution(u, slope, self._splits_along(u, index, axis))
        ]

    def _splits_along(self, u: Expr, index: Index, axis: int) -> list[tuple[Index, Index]]:
        """The ways to share an index between u', taken along the axis, and another factor."""
        if u not in self._moving:
            return [split for split in _splits(index) if split[0][axis]]
        pairs = ((low, tuple(map(sub, index, low))) for low in self._moving[u] if low[axis])
        return [(low, high) for low, high in pairs if min(high) >= 0]

    def _power_terms(self, w: Expr, index: Index, axis: int) -> list[Number]:
        """For w = u^(p/q), from q·u·w' = p·u'·w."""
        (u, r), n = w.args, index[axis]
        splits = _splits(index)[1:]
        terms = [term * (r.p * low[axis] - r.q * (n - low[axis])) for low, term in self._convolution(u, w, splits)]
        return [self._total(terms) * self._value(1 / u) / (r.q * n)] if terms else []

    def _convolution(self, u: Expr, v: Expr, splits: Sequence[tuple[Index, Index]]) -> list[tuple[Index, Number]]:
        return [
            (low, a * b)
            for low, high in splits
            if (a := self._coefficient(u, low)) is not None and (b := self._coefficient(v, high)) is not None
        ]


def box(corner: Index) -> list[Index]:
    """The indices up to `corner`, each after all that are below it."""
    return list(product(*(range(order + 1) for order in corner)))


@lru_cache(maxsize=256)
def _splits(index: Index) -> list[tuple[Index, Index]]:
    lows = box(index)
    return list(zip(lows, reversed(lows), strict=True))


@lru_cache(maxsize=10_000)
def _halves(expr: Expr) -> tuple[Expr, Expr]:
    if expr.is_Mul:
        return expr.as_two_terms()
    half = expr.exp // 2
    return sp.Pow(expr.base, half), sp.Pow(expr.base, expr.exp - half)


def unit_moves(variables: Sequence[Symbol], rates: Sequence[Number]) -> dict[Symbol, dict[Index, Number]]:
    """Each variable moves with a small variable of its own."""
    axes = range(len(variables))
    return {variables[k]: {tuple(int(j == k) for j in axes): rates[k]} for k in axes}
