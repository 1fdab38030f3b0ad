"""The Main Theorem and its recursion for one g and any order."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from sympy import Expr, Tuple

from ..algebra.tidy import product, total
from ..algebra.walk import tree_size
from ..indexed.definitions import Definition
from ..indexed.domains import TRIANGLE, Between, Faces, Range
from ..indexed.members import PLACE, Index, Stretch, Vertex
from ..indexed.nodes import OpenDifference
from ..indexed.sums import Cases, Product, product_over, sum_over, summed
from . import rules
from .brackets import Curve
from .explicit import Explicit, degree_of
from .formula import N
from .lines import Line
from .rules import FACE, PI, A, B, C, I, J, K, L, R, V

_INNER_VERTICES = [Index(name) for name in "klmpq"]
_HIGHEST_DEGREE_WRITTEN_OUT = len(_INNER_VERTICES) + 1
_MOST_WRITTEN_OUT = 2_000
"""Nodes in the trees of all cases, which is about a page."""
_FAN = "only partitions whose inner edges all end at the last vertex contribute"


class Result(NamedTuple):
    formula: Expr
    least: int
    definitions: Sequence[Definition] = ()
    note: str = ""


def solved_for(curve: Curve, k: int) -> tuple[Expr, Expr] | None:
    """P and Q, if the equation is Q·z = P for its k-th coordinate z."""
    z = curve.variables[k]
    if degree_of(curve.g, z) != 1:
        return None
    return -curve.g.xreplace({z: sp.S.Zero}), curve.g.diff(z)


def expansion(curve: Curve) -> Result:
    """(15), over the partitions that g lets survive. For x = h(y) that is (16), and for Q(x)y = P(x) it is (18)."""
    x, y = curve.variables
    if (inverse := solved_for(curve, 0)) and not inverse[1].has(x, y):
        return Result(*rules.inverse_rule(curve.ys, Explicit(y).part(inverse[0] / inverse[1])))
    most = rules.most_vertices(curve.degree)
    if most != TRIANGLE and solved_for(curve, 1):
        return Result(_over_fans(curve), 2, curve.definitions(), _FAN)
    face = Tuple(A, B, C) if most == TRIANGLE else FACE
    formula = rules.over_partitions(curve.xs, most, Product(curve.bracket(*face), Faces(PI, face)))
    return Result(formula, 2, curve.definitions())


def _over_fans(curve: Curve) -> Expr:
    """(18). If g is linear in y, the vertices of a face are consecutive, but for the last."""
    faces = product_over(J, 1, K, curve.bracket(Stretch(PLACE, Vertex(I, J - 1), Vertex(I, J)), N))
    fans = curve.bracket(Stretch(PLACE, R, N)) * rules.over_chains(curve.xs.part(0, R), 1, faces)
    return curve.bracket(Stretch(PLACE, 0, N)) + sum_over(R, 1, N - 2, fans)


def recursion(curve: Curve) -> Result:
    """(7'). For a polynomial it is a rule for any i < j, which is written out if that is short."""
    if curve.degree is None:
        return Result(_in_brackets(curve, curve.xs, I), 2, curve.definitions())
    line = replace(curve.xs, first=I, last=J)
    x_degree = max(1, degree_of(curve.g, curve.variables[0]) or 0)
    ends = [*(I + order for order in range(1, x_degree + 1)), J]
    forms = [_written_out(curve, j) for j in ends] if curve.degree <= _HIGHEST_DEGREE_WRITTEN_OUT else []
    definitions: Sequence[Definition] = []
    if not forms or sum(map(tree_size, forms)) > _MOST_WRITTEN_OUT:
        forms, definitions = [_written_out(curve, I + 1), _in_brackets(curve, line, V)], curve.definitions()
    *first, general = forms
    arms = [(value, [sp.Eq(J, I + order)]) for order, value in enumerate(first, start=1)]
    rule = Cases(*arms, (general, [sp.Ge(J, I + len(first) + 1)]))
    return Result(_of_y(curve, curve.xs), 1, [(_of_y(curve, line), rule), *definitions])


def _of_y(curve: Curve, line: Line) -> Expr:
    x, y = curve.variables
    return OpenDifference(sp.Function(y.name)(x), [x], [line.items])


def _in_brackets(curve: Curve, line: Line, chain: Index) -> Expr:
    is_outer_face = sp.Ge(Vertex(chain, L) - Vertex(chain, L - 1), 2)
    outer = product_over(L, 1, K, _of_y(curve, line.link(chain, L)), is_outer_face)
    return rules.over_chains(line, 2, curve.bracket(Stretch(Vertex(chain, PLACE), 0, K)) * outer, chain)


def _written_out(curve: Curve, j: Expr) -> Expr:
    """(7) for [i…j]y: s unit steps in x, and then a chain of t steps in y, for each [s; t] that g has."""
    assert curve.degree is not None
    is_fixed = (j - I).is_Integer
    most = min(curve.degree, j - I) if is_fixed else curve.degree
    terms = [curve.difference([I + k for k in range(j - I + 1)], [j])] if is_fixed else []
    orders = [(s, t) for s in range(most) for t in range(1, most - s + 1)]
    for s, t in orders[1:]:  # the first is the pivot
        chain: list[Expr] = [I + s, *_INNER_VERTICES[: t - 1], j]
        steps = [_of_y(curve, curve.xs.part(a, b)) for a, b in pairwise(chain)]
        term = product(curve.difference([I + k for k in range(s + 1)], chain), *steps)
        domain = Range(K, chain[0] + 1, j - 1) if t == 2 else Between(*chain)
        terms.append(term if t == 1 else summed(term, domain))
    return product(-1, total(terms), 1 / curve.difference([I], [I, j]))
