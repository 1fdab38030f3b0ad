"""What the brackets of a given g are: by cases where there are few, and otherwise through its divided differences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..differences.brackets import bracket
from ..indexed.definitions import Definition
from ..indexed.members import PLACE, Member, Stretch, Vertex
from ..indexed.nodes import OpenBracket, OpenDifference
from ..indexed.sums import Cases, product_over, sum_over
from .explicit import Explicit, at_nodes, degree_of
from .lines import Line
from .rules import A, B, C, I, K, L, S

_MOST_CASES = 10


@dataclass(frozen=True)
class Curve:
    """g(x, y) = 0, with the letters of its nodes and values."""

    g: Expr
    variables: tuple[Symbol, Symbol]
    stems: tuple[str, str]

    @cached_property
    def degree(self) -> int | None:
        return degree_of(self.g, *self.variables)

    @cached_property
    def named(self) -> Expr:
        """g by its name, which is another if the equation has a g of its own."""
        if isinstance(self.g, AppliedUndef) and self.g.args == self.variables:
            return self.g
        taken = {call.func.__name__ for call in self.g.atoms(AppliedUndef)} | set(map(str, self.g.free_symbols))
        name = next(name for name in ("g", "G", "H", "phi", "psi", "ghat") if name not in taken)
        return sp.Function(name)(*self.variables)

    @property
    def xs(self) -> Line:
        return Line.of(self.stems[0])

    @property
    def ys(self) -> Line:
        return Line.of(self.stems[1])

    def bracket(self, *indices: Expr) -> Expr:
        return OpenBracket(self.named, self.variables, indices, self.stems)

    def difference(self, xs: Sequence[Expr], ys: Sequence[Expr]) -> Expr:
        """[xs; ys]g in closed form, for a fixed number of indices."""
        axes = [[Member(stem, index) for index in own] for stem, own in zip(self.stems, (xs, ys), strict=True)]
        return at_nodes(self.g, self.variables, axes)

    def definitions(self) -> list[Definition]:
        """All that a formula in its brackets needs."""
        own = [] if self.named is self.g else [(self.named, self.g)]
        if self.degree is not None and self.degree <= 2:
            return [*own, (self.bracket(A, B, C), self._triangle())]
        return [*own, self._equation_8(), *(self._differences() if own else ())]

    def _triangle(self) -> Expr:
        """{abc}g depends on which of its sides lie on the polygon's rim, as in Example 1."""
        points = [tuple(Member(stem, index) for stem in self.stems) for index in (A, B, C)]
        arms = []
        for gaps in ((1, 1), (1, 2), (2, 1), (2, 2)):
            face = [(0,), (gaps[0],), (sum(gaps),)]
            value = bracket(face, points, lambda axes: at_nodes(self.g, self.variables, axes))
            sides = zip(pairwise((A, B, C)), gaps, strict=True)
            arms.append((value, [(sp.Eq if gap == 1 else sp.Gt)(q, p + 1) for (p, q), gap in sides]))
        return _cases(arms, arms[-1][0])

    def _unopened(self, xs: Sequence[Expr], ys: Sequence[Expr]) -> Expr:
        def nodes(stem: str, indices: Sequence[Expr]) -> Iterator[Expr]:
            for u in indices:
                yield Stretch(Member(stem, u.item), *u.positions) if isinstance(u, Stretch) else Member(stem, u)

        return OpenDifference(self.named, self.variables, [[*nodes(self.stems[0], xs)], [*nodes(self.stems[1], ys)]])

    @cached_property
    def _leading(self) -> Expr:
        """[i_0…i_s; i_s…i_k]g."""
        return self._unopened([Stretch(Vertex(I, PLACE), 0, S)], [Stretch(Vertex(I, PLACE), S, K)])

    def _equation_8(self) -> Definition:
        first, last, before, after = (Vertex(I, place) for place in (0, K, L - 1, L))
        slope = -self._unopened([before, after], [after]) / self._unopened([before], [before, after])
        slopes = product_over(L, S + 1, K, slope, sp.Eq(after - before, 1))
        total = sum_over(S, 0, K, self._leading * slopes, sp.Eq(S, Vertex(I, S) - first))
        return self.bracket(Stretch(Vertex(I, PLACE), 0, K)), -total / self._unopened([first], [first, last])

    def _differences(self) -> list[Definition]:
        """[i_0…i_s; i_s…i_k]g by cases, as in (17), if g is a sum of products u(x)·v(y)."""
        pairs = _separated(self.g, *self.variables)
        if pairs is None:
            return []
        degrees = [[degree_of(pair[k], z) for pair in pairs] for k, z in enumerate(self.variables)]
        highest = [max((degree for degree in own if degree is not None), default=-1) for own in degrees]
        arms = self._arms(pairs, *highest) if max(highest) <= _MOST_CASES else []
        if not 0 < len(arms) <= _MOST_CASES:
            arms = self._arms(pairs, *(min(0, degree) for degree in highest))
        return [(self._leading, _cases(arms, sp.S.Zero))]

    def _arms(self, pairs: list[tuple[Expr, Expr]], x_degree: int, y_degree: int) -> list[tuple[Expr, list[sp.Rel]]]:
        """One for each order up to these degrees, and one for all that are higher, where that is not zero."""
        arms = []
        for t, s in product(range(y_degree + 2), range(x_degree + 2)):
            cut = sp.Integer(s) if s <= x_degree else S
            lines = self.xs.along(I, 0, cut, reach=s), self.ys.along(I, cut, cut + t if t <= y_degree else K, reach=t)
            x, y = map(Explicit, self.variables)
            value = sp.Add(*(x.form(u, lines[0]).expr * y.form(v, lines[1]).expr for u, v in pairs))
            conditions = [sp.Eq(S, s)] if s <= x_degree else [sp.Ge(S, s)] if s else []
            conditions += [sp.Eq(K, cut + t)] if t <= y_degree else [sp.Ge(K, cut + t)] if t else []
            if value != 0:
                arms.append((value, conditions))
        return arms


def _cases(arms: Sequence[tuple[Expr, Sequence[sp.Rel]]], otherwise: Expr) -> Expr:
    return Cases(*(arm for arm in arms if arm[0] != otherwise), (otherwise, ()))


def _separated(g: Expr, x: Symbol, y: Symbol) -> list[tuple[Expr, Expr]] | None:
    """Pairs of a function of x and one of y, whose products add up to g."""
    by_y: dict[Expr, Expr] = {}
    for written in sp.Add.make_args(g):
        is_mixed = any(factor.has(x) and factor.has(y) for factor in sp.Mul.make_args(written))
        for term in sp.Add.make_args(sp.expand(written, log=False) if is_mixed else written):
            u, v = term.as_independent(y, as_Add=False)
            if v.has(x):
                return None
            by_y[v] = by_y.get(v, sp.S.Zero) + u
    return [(u, v) for v, u in by_y.items()]
