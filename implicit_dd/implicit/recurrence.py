"""The table of an implicit function, entry by entry.

The entry (p, q) of g(X, Y) = 0 is linear in [p…q]y, with the pivot [p;pq]g. Solving it is the recursion (7),
but with its sum over chains shared between the entries. For a system the pivot is a matrix.
"""

from collections.abc import Callable
from functools import partial
from math import comb, log, prod

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.forms import shortest
from ..algebra.taylor import box
from ..algebra.tidy import cramer_numerators, determinant, product, quotient, total
from ..algebra.walk import fold, is_finite, rebuilt, tree_size
from ..algebra.zero import is_zero
from ..differences.grid import Grid, Style, closed_style, within
from ..differences.nodes import DividedDifference, Point
from ..differences.tables import Call, Keep, span
from ..errors import LimitError, PointError
from ..limits import is_hopeless, too_large
from ..progress import report
from .samples import Sample, check_nodes
from .system import System, listed

Name = Callable[[Symbol, Point, Point, Expr], Expr]
"""Called on each entry of an unknown. It returns what stands for that entry."""

_MOST_TERMS_TO_SEPARATE = 40
_LEAST_GROWTH = 2.7


class Recurrence:
    """Solves for the divided differences of the unknowns as they are asked for."""

    def __init__(self, system: System, sample: Sample, keep: Keep, name: Name, style: Style) -> None:
        self._system, self._sample, self._keep, self._name = system, sample, keep, name
        self._solved: dict[tuple[Point, Point], dict[Symbol, Expr]] = {}
        self._grid = Grid(sample.axes, keep, DividedDifference, style)
        for y, values in sample.values.items():
            self._grid.define(y, values.__getitem__, partial(self._entry, y))
        self._unknowns = [self._grid.table(y) for y in system.unknowns]
        self._equations = [self._grid.table(_separated(g, system) if style.separates else g) for g in system.equations]
        self._calls = {table for g in self._equations for table in g.parts if isinstance(table, Call)}

    def of(self, f: Expr) -> Expr:
        """The divided difference of f(x, y) along the curve, at all nodes."""
        return self._grid.table(f).entry(self._grid.first, self._grid.last)

    def least_size(self) -> int:
        """A lower bound for the nodes that all entries take together, known before any is made."""
        unknowns, orders = self._system.unknowns, self._sample.last
        if not any(slope.has(*unknowns) for row in self._system.jacobian for slope in row):
            return 0
        calls = any(not table.parts.isdisjoint(self._unknowns) for table in self._calls)
        if calls and len(orders) > 1:  # on a grid, each chain is a term
            return sum(orders) * _count_chains(orders) // 2
        return 3 * prod(comb(n + 1, min(n, 4 if calls else 3)) for n in orders)

    def _entry(self, y: Symbol, p: Point, q: Point) -> Expr:
        if (p, q) not in self._solved:
            entries = zip(self._system.unknowns, self._solve(p, q), strict=True)
            self._solved[p, q] = {z: self._name(z, p, q, entry) for z, entry in entries}
            report("table", len(self._solved) / prod(comb(n + 2, 2) for n in self._sample.last))
        return self._solved[p, q][y]

    def _solve(self, p: Point, q: Point) -> list[Expr]:
        if self._calls and self._are_far_numbers(p, q):
            return self._by_definition(p, q)
        matrix = [[g.slope(p, q, y) for y in self._unknowns] for g in self._equations]
        if len(matrix) > 1:
            matrix = [[self._keep(slope) for slope in row] for row in matrix]
        pivot = determinant(matrix)
        if not is_finite(pivot) or (not self._is_generic(p, q) and is_zero(pivot)):
            return self._by_definition(p, q)
        pivot = self._keep(pivot) if len(matrix) > 1 else pivot
        right = [product(-1, g.rest(p, q, frozenset(self._unknowns))) for g in self._equations]
        numerators = cramer_numerators(matrix, right)
        if any(numerator is sp.nan for numerator in numerators):  # a part of g has a pole at one of the nodes
            return self._by_definition(p, q)
        return [quotient(numerator, pivot) for numerator in numerators]

    def _are_far_numbers(self, p: Point, q: Point) -> bool:
        """Whether the definition is harmless here. It then gives 1/2 where the chain rule gives nodes of exp."""
        start, end = (self._sample.coordinates(r) for r in (p, q))
        gaps = [b - a for a, b in zip(start, end[: len(p)], strict=False) if a != b]
        return all(c.is_number for c in start + end) and bool(gaps) and bool(abs(gaps[0]).evalf(5) > 1e-3)

    def _is_generic(self, p: Point, q: Point) -> bool:
        """Whether both points are plain symbols, so that the pivot between them is not identically zero."""
        return all(c.is_Symbol for r in (p, q) for c in self._sample.coordinates(r))

    def _by_definition(self, p: Point, q: Point) -> list[Expr]:
        """The definition, for an entry whose pivot is zero (y_q is a second root of g(x_p, ·)) or not needed."""
        start, end = self._sample.nodes_at(p), self._sample.nodes_at(q)
        for k, gap in enumerate(b - a for a, b in zip(start, end, strict=True)):
            if gap != 0:
                later, earlier = ((*r[:k], r[k] + step, *r[k + 1 :]) for r, step in ((p, 1), (q, -1)))
                return [
                    quotient(total([y.entry(later, q), product(-1, y.entry(p, earlier))]), gap) for y in self._unknowns
                ]
        raise PointError(
            f"the closed form has no value at the repeated node {listed(start)}: "
            f"{self._system.pivot_name} is 0 there, or a part of the equation is singular at a node"
        )


def closed_form(system: System, sample: Sample, of: Expr, max_size: int) -> Expr:
    """The divided difference as one expression."""
    check_nodes(system, sample, of)
    lines = prod(comb(n + 2, 2) for n in sample.last) - prod(n + 1 for n in sample.last)
    way_out = f"use steps (--steps) for the same formula in about {lines * len(system.unknowns):,} lines"
    refusal = too_large(f"the closed form of order {sample.order}", max_size, way_out)
    keep = within(max_size, refusal)
    sizes: dict[sp.Basic, int] = {}
    largest: dict[int, int] = {}

    def name(_: Symbol, p: Point, q: Point, entry: Expr) -> Expr:
        entry = keep(shortest(entry) if span(p, q) == 1 or entry.is_number else entry)
        size = largest[span(p, q)] = max(tree_size(entry, sizes), largest.get(span(p, q), 0))
        # Once the entries of a nonlinear equation grow geometrically, they do not slow down.
        grows = size > 500 and size > _LEAST_GROWTH * largest.get(span(p, q) - 1, size)
        if grows and is_nonlinear and log(size / max_size, _LEAST_GROWTH) + sample.order - span(p, q) > 0:
            raise refusal
        return entry

    recurrence = Recurrence(system, sample, keep, name, closed_style(sample.last))
    least_size = recurrence.least_size()
    is_nonlinear = least_size > 0 and len(system.variables) == 1
    if least_size > max_size or will_outgrow(
        system, sample, lambda low: tree_size(closed_form(system, low, of, max_size)), max_size
    ):
        raise refusal
    result = recurrence.of(of)
    if not is_finite(result):
        raise singular_part(of)
    return shortest(result)


def will_outgrow(system: System, sample: Sample, size_for: Callable[[Sample], int], max_size: int) -> bool:
    """Whether the results for the first few nodes show that the one for all would be far too large."""
    is_explicit = not any(slope.has(*system.coordinates) for row in system.jacobian for slope in row)
    if len(sample.axes) > 1 or (is_explicit and all(g.is_polynomial(*system.coordinates) for g in system.equations)):
        return False
    try:
        return is_hopeless(lambda order: size_for(sample.up_to(order)), sample.order, max_size)
    except LimitError:
        return True


def singular_part(of: Expr) -> PointError:
    """The refusal of a result that has no value although the equation was solved."""
    return PointError(f"the closed form for {of} has no value at these nodes, as a part of it is singular at one")


def _count_chains(last: Point) -> int:
    """The chains from the first point of a grid to the last, or of as much of it as is quickly counted."""
    counts: dict[Point, int] = {}
    for q in box(tuple(min(n, 8) for n in last[:3])):
        counts[q] = sum(counts[p] for p in box(q)[:-1]) or 1
    return max(counts.values())


def _separated(g: Expr, system: System) -> Expr:
    """g with its short powers and products of mixed sums multiplied out, as in (x + y)² or y(x + y).

    With the x's on the left of each product, the recurrence then has the paper's pivots and gives (15)
    term by term, not only on the curve.
    """

    def is_mixed(u: Expr) -> bool:
        return bool(u.is_Add and u.has(*system.variables) and u.has(*system.unknowns))

    def visit(node: Expr, children: list[Expr]) -> Expr:
        node = rebuilt(node, children)
        if not (node.is_Mul or node.is_Pow):
            return node
        powers = [(b, int(e)) for b, e in (f.as_base_exp() for f in sp.Mul.make_args(node)) if e.is_Integer and e > 0]
        sums = [(len(base.args), exponent) for base, exponent in powers if is_mixed(base)]
        if not sums or prod(comb(n + e - 1, n - 1) for n, e in sums) > _MOST_TERMS_TO_SEPARATE:
            return node
        terms = [node / sp.Mul(*(base**e for base, e in powers if is_mixed(base)))]
        for base in (base for base, e in powers if is_mixed(base) for _ in range(e)):
            terms = list(sp.Add(*(a * b for a in terms for b in base.args)).as_ordered_terms())
        return sp.Add(*terms)

    return fold(g, visit)
