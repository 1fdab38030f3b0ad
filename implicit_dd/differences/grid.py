"""From an expression to its table, on given nodes."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

import sympy as sp
from sympy import Basic, Expr, S, Symbol

from ..algebra.jets import as_jet
from ..algebra.local import value_at
from ..algebra.walk import analytic_twin, tree_size
from ..errors import LimitError
from .outer import Unopened, of_call
from .tables import Call, Given, Keep, Point, Product, Reciprocal, Root, Sum, Table, powers_of, span

_RECIPROCALS = {sp.sec: sp.cos, sp.csc: sp.sin, sp.sech: sp.cosh, sp.csch: sp.sinh}


class Style(NamedTuple):
    """How far the rules are written out."""

    most_chains: int
    """Past so many terms of the chain rule, Newton's form stands in for them."""
    highest_root: int
    """Past this degree a root is a call, as x^1.667 is, whose written-out form has a thousand terms."""
    opens_first_order: bool = True
    """Whether [a,b]sin and its like are written with sinc."""
    separates: bool = True
    """Whether (x + y)² is multiplied out, which gives the paper's pivots but can cancel in doubles."""


CLOSED = Style(most_chains=256, highest_root=12)
STEPWISE = Style(most_chains=7, highest_root=10**6)
IN_NODES = CLOSED._replace(opens_first_order=False)


def closed_style(orders: Sequence[int]) -> Style:
    """Beside [a,b,c]sin, which has no other form, [a,b]sin reads best as it is."""
    return IN_NODES if max(orders) > 1 else CLOSED


def within(max_size: int, refusal: LimitError) -> Keep:
    """Keep each result as it is, and refuse as soon as one is too large."""
    sizes: dict[Basic, int] = {}

    def keep(expr: Expr) -> Expr:
        if tree_size(expr, sizes) > max_size:
            raise refusal
        return expr

    return keep


class Grid:
    """Nodes for each variable, and the tables of expressions on them."""

    def __init__(
        self, axes: Mapping[Symbol, Sequence[Expr]], keep: Keep, unopened: Unopened, style: Style = CLOSED
    ) -> None:
        self.first: Point = (0,) * len(axes)
        self.last: Point = tuple(len(nodes) - 1 for nodes in axes.values())
        self._keep, self._unopened, self._style = keep, unopened, style
        self._values: dict[Symbol, Callable[[Point], Expr]] = {}
        self._tables: dict[Expr, Table] = {}
        self._substituted: dict[Point, dict[Basic, Basic]] = {}
        for k, (x, nodes) in enumerate(axes.items()):
            self.define(x, partial(_node, nodes, k), partial(_unit, k), degree=1)

    def define(
        self, symbol: Symbol, value: Callable[[Point], Expr], entry: Callable[[Point, Point], Expr], degree: float = inf
    ) -> None:
        """Make `symbol` a function on the grid, with these values and divided differences."""
        self._values[symbol] = value
        self._tables[symbol] = Given(value, self._keep, entry, degree)

    def table(self, u: Expr) -> Table:
        """The table of u."""
        if u not in self._tables:
            self._tables[u] = self._new_table(u)
        return self._tables[u]

    def _at(self, u: Expr, p: Point) -> Expr:
        values = {symbol: value(p) for symbol, value in self._values.items()}
        return value_at(u, values, self._substituted.setdefault(p, {}))

    def _new_table(self, u: Expr) -> Table:
        value, keep = partial(self._at, u), self._keep
        moving = [symbol for symbol in self._values if symbol in u.free_symbols]
        if not moving:
            return Given(lambda _: u, keep, lambda _, __: S.Zero, degree=0)
        if u.is_Add:
            return Sum(value, keep, [self.table(term) for term in u.args])
        if u.is_Mul:
            first, *others = sorted(u.args, key=self._factor_order)
            return Product(value, keep, [self.table(first), self.table(sp.Mul(*others))])
        if u.func in _RECIPROCALS:
            return Reciprocal(value, keep, [self.table(_RECIPROCALS[u.func](*u.args))])
        if u.is_Pow and u.exp.is_Rational and u.exp.q <= self._style.highest_root:
            return self._power(u)
        call, arguments = self._as_call(u, moving)
        tables = {slot: self.table(v) for slot, v in arguments.items()}
        outer = partial(of_call, call, list(tables), unopened=self._unopened, opens=self._style.opens_first_order)
        return Call(value, keep, outer, list(tables.values()), self._style.most_chains)

    def _power(self, u: sp.Pow) -> Table:
        base, r = u.args
        if r < 0:
            return Reciprocal(partial(self._at, u), self._keep, [self.table(sp.Pow(base, -r))])
        if r.p == 1:
            return Root(partial(self._at, u), self._keep, self.table(base), r.q)
        return powers_of(self.table(sp.Pow(base, sp.Rational(1, r.q))))(r.p)

    def _as_call(self, u: Expr, moving: Sequence[Symbol]) -> tuple[Expr, dict[Symbol, Expr]]:
        """u as a function of slots, and what goes into each slot."""
        slot = sp.Dummy()
        if u.is_Pow:
            if u.exp.free_symbols.isdisjoint(moving):
                return slot**u.exp, {slot: u.base}
            return sp.exp(slot), {slot: u.exp * sp.log(u.base)}
        if (jet := as_jet(u)) and not isinstance(u, sp.Max | sp.Min) and analytic_twin(u) is None:
            slots = [v if v.free_symbols.isdisjoint(moving) else sp.Dummy() for v in jet.arguments]
            return jet.at(slots), {s: v for s, v in zip(slots, jet.arguments, strict=True) if s is not v}
        return u, {symbol: symbol for symbol in moving}

    def _factor_order(self, u: Expr) -> tuple[int, ...]:
        """Constants, then x's, then y's. In this order the pivot of a product is the paper's [i;ij]g."""
        return tuple(k for k, symbol in enumerate(self._values) if symbol in u.free_symbols)[::-1]


def _node(nodes: Sequence[Expr], k: int, p: Point) -> Expr:
    return nodes[p[k]]


def _unit(k: int, p: Point, q: Point) -> Expr:
    """The divided differences of the k-th variable."""
    return S(int(span(p, q) == q[k] - p[k] == 1))
