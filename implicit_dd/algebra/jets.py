"""Function calls and their derivatives, seen alike however SymPy spells them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from sympy import Expr
from sympy.core.function import AppliedUndef

from .functions import Row, row_of
from .powers import call


class Jet(NamedTuple):
    """A partial derivative of a function, at some arguments. All orders zero is a plain call."""

    function: sp.FunctionClass
    orders: tuple[int, ...]
    arguments: tuple[Expr, ...]

    @property
    def is_undefined(self) -> bool:
        return issubclass(self.function, AppliedUndef)

    @property
    def row(self) -> Row | None:
        """What is known of the function."""
        return row_of(self.function, len(self.arguments))

    def at(self, arguments: Sequence[Expr]) -> Expr:
        """The same derivative at other arguments."""
        return _spelled(self._replace(arguments=tuple(arguments)))

    def partial(self, k: int) -> Expr:
        """The derivative by the k-th argument."""
        if not any(self.orders) and not self.is_undefined:
            slope = self.row.slope(k, *self.arguments) if self.row else self._sympys_slope(k)
            if slope is not None:
                return slope
        orders = tuple(order + (j == k) for j, order in enumerate(self.orders))
        return _spelled(self._replace(orders=orders))

    def _sympys_slope(self, k: int) -> Expr | None:
        slot = sp.Dummy()
        slope = self.function(*(slot if j == k else a for j, a in enumerate(self.arguments))).diff(slot)
        return None if slope.has(sp.Derivative) else slope.xreplace({slot: self.arguments[k]})


@lru_cache(maxsize=100_000)
def as_jet(expr: Expr) -> Jet | None:
    """`expr` as a derivative of a function of expressions, if it is one."""
    if isinstance(expr, sp.Subs):
        jet = as_jet(expr.expr)
        points = dict(zip(expr.variables, expr.point, strict=True))
        return jet and jet._replace(arguments=tuple(a.xreplace(points) for a in jet.arguments))
    if isinstance(expr, sp.Derivative):
        jet = as_jet(expr.expr)
        if jet is None:
            return None
        orders = list(jet.orders)
        for variable, times in expr.variable_count:
            if [a for a in jet.arguments if a.has(variable)] != [variable] or not times.is_Integer:
                return None
            orders[jet.arguments.index(variable)] += int(times)
        return jet._replace(orders=tuple(orders))
    if isinstance(expr, sp.Function | sp.Max | sp.Min) and all(isinstance(a, Expr) for a in expr.args):
        return Jet(expr.func, (0,) * len(expr.args), expr.args)
    return None


@lru_cache(maxsize=100_000)
def _spelled(jet: Jet) -> Expr:
    """The expression that SymPy's `diff` gives for a jet."""
    slots, points = list(jet.arguments), {}
    for k, (order, argument) in enumerate(zip(jet.orders, jet.arguments, strict=True)):
        if order and not (argument.is_Symbol and sum(a.has(argument) for a in jet.arguments) == 1):
            slots[k] = sp.Dummy("xi")
            points[slots[k]] = argument
    value = call(jet.function, slots)
    counts = [(slot, order) for slot, order in zip(slots, jet.orders, strict=True) if order]
    if not counts:
        return value
    derivative = sp.Derivative(value, *sorted(counts, key=lambda count: sp.default_sort_key(count[0])))
    return sp.Subs(derivative, list(points), list(points.values())) if points else derivative
