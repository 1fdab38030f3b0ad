"""Divided differences, brackets and forward differences of an order that is still open."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy import Basic, Expr, Symbol, Tuple
from sympy.core.symbol import Str

from ..algebra.walk import substitute
from ..differences.nodes import Bracket, DividedDifference, bound
from ..differences.notation import Notation, Script, Write, function_name, has_shorthand, write_difference
from ..limits import checked_order
from .domains import TRIANGLE
from .members import PLACE, Index, Member, Open, Stretch, are_single, has_dots, index_of, write_indices, written_out
from .sums import product_over, sum_over


class OpenNode(Open):
    """Its first arguments are a function and its reserved variables, as those of a `Node` are."""

    @property
    def function(self) -> Expr:
        return self.args[0]

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return tuple(self.args[1])

    @property
    def free_symbols(self) -> set[Symbol]:
        return super().free_symbols - set(self.variables)


class OpenDifference(OpenNode):
    """[x_0,…,x_n]f. Once its dots are gone it is a `DividedDifference`, or at one point the value of f."""

    def __new__(cls, f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> Expr:
        axes = Tuple(*map(written_out, axes))
        if not all(axes) or any(sp.nan in nodes for nodes in axes):
            return sp.nan
        if any(node.has(Stretch, Member) for nodes in axes for node in nodes) and not _is_point(axes):
            return cls.as_written(f, variables, axes)
        return _difference(f, tuple(variables), axes)

    @classmethod
    def as_written(cls, f: Expr, variables: Sequence[Symbol], axes: Iterable[Sequence[Expr]]) -> Expr:
        """With its dots, and its nodes in the order given."""
        return Expr.__new__(cls, *bound(f, tuple(variables)), Tuple(*(Tuple(*nodes) for nodes in axes)))

    @property
    def axes(self) -> Sequence[Sequence[Expr]]:
        return self.args[2].args

    def _eval_rewrite_as_definition(self, f: Expr, variables: Tuple, axes: Tuple, **_: Any) -> Expr | None:
        """Lagrange's formula, for one stretch of nodes that are distinct."""
        if len(axes) > 1 or len(axes[0]) > 1:
            return None
        (item, *ends), p, q = axes[0][0].args, Index("p"), Index("q")
        node, other = item.xreplace({PLACE: p}), item.xreplace({PLACE: q})
        gaps = product_over(q, *ends, node - other, sp.Ne(q, p))
        return sum_over(p, *ends, substitute(f, {variables[0]: node}) / gaps)

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        name = function_name(self.function, self.variables, script)
        lists = [indices_of(nodes) for nodes in self.axes]
        can_be_short = name and script.runs_together and has_shorthand(self.axes) and all(map(are_single, lists))
        if notation.differences == "short" and can_be_short:
            return f"[{';'.join(write_indices(own, write, script) for own in lists)}]{name}"
        style = "long" if notation.differences == "short" else notation.differences
        return write_difference(self.function, self.variables, self.axes, write, script, style)


def _is_point(axes: Sequence[Sequence[Expr]]) -> bool:
    return all(len(nodes) == 1 and not has_dots(nodes) for nodes in axes)


@lru_cache(maxsize=10_000)
def _difference(f: Expr, variables: tuple[Symbol, ...], axes: Tuple) -> Expr:
    if _is_point(axes):
        return substitute(f, {x: node for x, (node,) in zip(variables, axes, strict=True)})
    return DividedDifference(f, variables, axes)


def indices_of(nodes: Sequence[Expr]) -> list[Expr]:
    """The subscripts of a list such as x_0,x_a,…,x_b, with nan for a node that has none."""

    def subscript(node: Expr) -> Expr:
        if isinstance(node, Stretch):
            return Stretch(subscript(node.item), *node.positions)
        index = index_of(node)
        return sp.nan if index is None else index

    return [subscript(node) for node in nodes]


class OpenBracket(OpenNode):
    """{v_0⋯v_r}g, at the points whose letters are `stems`. Once its indices are numbers it is a `Bracket`."""

    def __new__(cls, g: Expr, variables: Sequence[Symbol], indices: Sequence[Expr], stems: Sequence[Basic]) -> Expr:
        indices, stems = written_out(indices), Tuple(*(Str(str(stem)) for stem in stems))
        if sp.nan in indices or (len(indices) < TRIANGLE and not has_dots(indices)):
            return sp.nan
        if all(index.is_Integer for index in indices):
            return _bracket(g, tuple(variables), indices, stems)
        return Expr.__new__(cls, *bound(g, tuple(variables)), indices, stems)

    @property
    def indices(self) -> Sequence[Expr]:
        return self.args[2].args

    @property
    def positions(self) -> Sequence[Expr]:
        return self.indices

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        left, right = script.braces if notation.brackets == "braces" else script.angles
        name = function_name(self.function, self.variables, script) or "g"
        return f"{left}{write_indices(self.indices, write, script)}{right}{name}"


@lru_cache(maxsize=10_000)
def _bracket(g: Expr, variables: tuple[Symbol, ...], indices: Tuple, stems: Tuple) -> Expr:
    if min(indices) < 0:
        return sp.nan
    return Bracket(g, variables, [[Member(stem, k) for stem in stems] for k in indices], [int(k) for k in indices])


class Forward(Open):
    """`Forward(f(a), n, h)` is Δⁿf(a) with the step h."""

    def __new__(cls, call: Expr, order: Expr, step: Expr) -> Expr:
        order = sp.S(order)
        if not order.is_Integer:
            return Expr.__new__(cls, call, order, step)
        if order < 0:
            return sp.nan
        values = (call.func(call.args[0] + k * step) for k in range(checked_order(order) + 1))
        return sp.Add(*((-1) ** (order - k) * sp.binomial(order, k) * value for k, value in enumerate(values)))

    @property
    def positions(self) -> Sequence[Expr]:
        return self.args[1:2]

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        return f"{script.spell('Δ')}{script.superscript(write(self.args[1]))} {write(self.args[0])}"
