"""Lists of nodes whose length is open, and the functions whose divided differences are taken at them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ..indexed.members import PLACE, Index, Member, Stretch, Vertex
from .formula import N

FIRST_ORDERS = 4
"""A formula may leave out so many orders, if that makes it simpler."""


@dataclass(frozen=True)
class Line:
    """The nodes point(first), …, point(last)."""

    point: Callable[[Expr], Expr]
    first: Expr = sp.S.Zero
    last: Expr = N
    reach: int = FIRST_ORDERS
    """A formula for these nodes may assume that their order is at least this."""
    is_in_sum: bool = False
    """Then a formula for them is no sum over chains of its own."""
    spacing: Expr | None = None
    """The distance from each node to the next, if that is always the same."""
    stem: str = ""
    """The letter of the nodes."""

    @classmethod
    def of(cls, stem: str, spacing: Expr | None = None) -> "Line":
        """x_0, …, x_n, or x_0, x_0 + h, …, x_0 + nh."""
        if spacing is None:
            return cls(partial(Member, stem), stem=stem)
        return cls(lambda k: Member(stem, 0) + k * spacing, spacing=spacing, stem=stem)

    def plain(self) -> "Line":
        """The x_k by their names, even if they are equally spaced."""
        return Line.of(self.stem)

    def up_to(self, order: int) -> list[Expr]:
        return [self.point(self.first + k) for k in range(order + 1)]

    @property
    def order(self) -> Expr:
        return self.last - self.first

    @property
    def items(self) -> list[Expr]:
        """The nodes as a list with dots. Equally spaced ones show their first step."""
        if self.spacing is None:
            return [Stretch(self.point(PLACE), self.first, self.last)]
        return [self.point(self.first), Stretch(self.point(PLACE), self.first + 1, self.last)]

    @property
    def counter(self) -> Index:
        """A letter to run over the nodes."""
        return Index("m" if self.is_in_sum else "k")

    def part(self, first: Expr | int, last: Expr | int, reach: int = 0) -> "Line":
        """Some consecutive nodes, inside a sum."""
        return replace(self, first=sp.S(first), last=sp.S(last), reach=reach, is_in_sum=True)

    def link(self, chain: Index, step: Expr) -> "Line":
        """The nodes that a step of a chain spans."""
        return self.part(Vertex(chain, step - 1), Vertex(chain, step), reach=1)

    def along(self, chain: Index, first: Expr | int, last: Expr | int, reach: int = 0) -> "Line":
        """The nodes at some vertices of a chain or a face."""
        return Line(lambda k: self.point(Vertex(chain, k))).part(first, last, reach)

    def mapped(self, function: Callable[[Expr], Expr]) -> "Line":
        return replace(self, point=lambda k: function(self.point(k)), spacing=None)


class Form(NamedTuple):
    """A formula, and the order from which it holds."""

    expr: Expr
    least: int = 0


class Part(NamedTuple):
    """A function, as a rule needs it."""

    at: Callable[[Expr], Expr]
    on: Callable[[Line], Expr]
    """Its divided difference at the nodes of a line."""
    between: Callable[[Expr, Expr], Expr]
    """That at two nodes."""
    degree: int | None
    """If it is a polynomial."""
