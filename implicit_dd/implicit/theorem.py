"""The sums of the paper: the recursions (7) and (7'), and the Main Theorem (15)."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, pairwise
from math import factorial, prod

import sympy as sp
from sympy import Expr
from sympy.utilities.iterables import multiset_permutations

from ..algebra.jets import as_jet
from ..algebra.tidy import sum_of_products
from ..algebra.walk import differentiate, fold, rebuilt
from ..algebra.zero import is_zero
from ..combinatorics import Face, count_partitions, faces_of_partitions, inner_faces, outer_faces
from ..differences.brackets import first_order, prefixes, unit_step
from ..differences.nodes import Bracket, DividedDifference, Point
from ..differences.rules import chain_rule
from ..errors import ImplicitDDError, LimitError
from ..progress import tracked
from .samples import Sample
from .system import System


class Theorem:
    """The paper's formulas for one equation and one set of nodes, with the brackets unevaluated."""

    def __init__(self, system: System, sample: Sample, max_order: int) -> None:
        if len(system.equations) > 1:
            raise ImplicitDDError("the sum over partitions is for one equation; use divided_difference or steps")
        n = sample.order
        paths = factorial(n) // prod(map(factorial, sample.last))
        if n > max_order or (n > 1 and paths * count_partitions(n) > count_partitions(max_order)):
            terms = paths * count_partitions(n)
            many = f"{terms:,}" if terms < 10**15 else f"about 10^{len(str(terms)) - 1}"
            raise LimitError(
                f"order {n} has {many} partitions "
                f"(the limit is order {max_order}, with {count_partitions(max(1, max_order)):,}); "
                "use steps (--steps) for the same formula in a few lines, or raise max_order (--max-order)"
            )
        self._system, self._sample, self._g = system, sample, system.equations[0]
        self._bracket = cache(self._new_bracket)
        self._derivative = cache(self._new_derivative)
        self._derivative_vanishes = cache(self._is_derivative_zero)

    def expansion(self) -> Expr:
        """The right side of (15), without the partitions that have a vanishing face."""
        if self._sample.order < 2:
            return self._low_order()
        terms = []
        for path in tracked(list(_lattice_paths(self._sample.last)), "partitions"):

            @cache
            def bracket(face: Face, path: Sequence[Point] = path) -> Expr:
                return self._bracket(tuple(path[i] for i in face))

            cuts = faces_of_partitions(len(path) - 1, lambda face: bracket(face) != 0)
            terms += [(sp.S.One, [bracket(face) for face in faces]) for faces in cuts]
        return sum_of_products(terms)

    def recursion(self) -> Expr:
        """The right side of (7'): a bracket for the inner face, and [i…j]y for each outer face."""
        nodes = self._line()
        if self._sample.order < 2:
            return self._low_order()
        return sp.Add(
            *(
                self._bracket(tuple((i,) for i in face))
                * sp.Mul(*(self._y([nodes[i] for i in outer]) for outer in outer_faces(face)))
                for face in inner_faces(range(len(nodes)))
            )
        )

    def open_recursion(self) -> Expr:
        """The right side of (7): the chain rule (5), solved for [0…n]y."""
        nodes = self._line()
        if self._sample.order < 2:
            return self._low_order()

        def x(xs: Sequence[Expr]) -> Expr:
            return xs[0] if len(xs) == 1 else sp.S(int(len(xs) == 2))

        pivot = self._of_g([nodes[:1], [self._y(nodes[:1]), self._y(nodes[-1:])]])
        others = chain_rule(nodes, lambda *axes: self._of_g(axes), [x, self._y]) - pivot * self._y(nodes)
        return sp.Add(*(-term / pivot for term in sp.Add.make_args(others)))

    def _line(self) -> list[Expr]:
        if len(self._sample.axes) > 1:
            raise ImplicitDDError("the recursions (7) and (7') are for one variable; use expansion or steps")
        return next(iter(self._sample.axes.values()))

    def _y(self, nodes: Sequence[Expr]) -> Expr:
        (x,), (y,) = self._system.variables, self._system.unknowns
        if len(nodes) == 1:
            return self._sample.values[y][(self._line().index(nodes[0]),)]
        return DividedDifference(sp.Function(y.name)(x), x, nodes)

    def _of_g(self, axes: Sequence[Sequence[Expr]]) -> Expr:
        if self._derivative_vanishes(tuple(len(nodes) - 1 for nodes in axes)):
            return sp.S.Zero
        return DividedDifference(self._g, self._system.coordinates, axes)

    def _low_order(self) -> Expr:
        """y_0 itself, or (6)."""
        last = self._sample.last
        start, end = self._sample.coordinates((0,) * len(last)), self._sample.coordinates(last)
        return first_order(self._of_g, start, end, last.index(1)) if any(last) else start[-1]

    def _new_bracket(self, face: tuple[Point, ...]) -> Expr:
        if all(self._term_vanishes(face, steps) for steps in prefixes(face)):
            return sp.S.Zero
        return Bracket(self._g, self._system.coordinates, [self._sample.coordinates(p) for p in face], face)

    def _term_vanishes(self, face: Sequence[Point], steps: Sequence[int]) -> bool:
        """Whether a term of (8) has a factor that is a divided difference of g of too high an order."""
        axes = range(len(self._system.variables))
        factors = [(*map(steps.count, axes), len(face) - 1 - len(steps))]
        later = (unit_step(p, q) for p, q in pairwise(face[len(steps) :]))
        factors += [(*(int(k == axis) for k in axes), 0) for axis in later if axis is not None]
        return any(map(self._derivative_vanishes, factors))

    def _is_derivative_zero(self, orders: tuple[int, ...]) -> bool:
        """Whether all divided differences of g of these orders are zero, which for smooth g its derivative tells."""
        return is_zero(self._derivative(orders))

    def _new_derivative(self, orders: tuple[int, ...]) -> Expr:
        for k, x in enumerate(self._system.coordinates):
            if orders[k]:
                return differentiate(self._derivative((*orders[:k], orders[k] - 1, *orders[k + 1 :])), x)
        return _with_unknown_pieces(self._g)


def _with_unknown_pieces(g: Expr) -> Expr:
    """g with an undefined function for each that has seams. √(x²) has no second derivative, yet is no line."""

    def visit(node: Expr, children: list[Expr]) -> Expr:
        jet = as_jet(node)
        is_root = node.is_Pow and not node.exp.is_Integer and not node.base.is_number
        has_seams = jet and not jet.is_undefined and (not jet.row or jet.row.seams or not jet.row.is_analytic)
        if (is_root or has_seams or isinstance(node, sp.Piecewise)) and not node.is_number:
            return sp.Function(f"piece{next(numbers)}")(*sorted(node.free_symbols, key=str))
        return rebuilt(node, children)

    numbers = count()
    return fold(g, visit)


def _lattice_paths(last: Point) -> Iterator[tuple[Point, ...]]:
    for steps in multiset_permutations([axis for axis, n in enumerate(last) for _ in range(n)]):
        yield tuple(tuple(steps[:k].count(axis) for axis in range(len(last))) for k in range(len(steps) + 1))
