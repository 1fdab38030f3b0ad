"""The product, quotient, chain and inverse rules, for any order."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import sympy as sp
from sympy import Expr, Tuple

from ..algebra.tidy import product
from ..errors import ImplicitDDError
from ..indexed.domains import ANY_FACE, TRIANGLE, Chains, Edges, Faces, Partitions
from ..indexed.members import PLACE, Index, Stretch, Vertex
from ..indexed.sums import Count, Product, product_over, sum_over, summed
from .lines import Form, Line, Part

A, B, C, I, J, K, L, PI, R, S, V = map(Index, "a b c i j k l pi r s v".split())  # noqa: E741
"""The paper's letters."""

FACE = Tuple(Stretch(Vertex(V, PLACE), 0, R))
_CUTS = [Index(name) for name in "spq"]


def over_chains(line: Line, fewest_steps: int, term: Expr, chain: Index = I) -> Expr:
    """Σ_k Σ_{0 = i_0 < … < i_k = n} of a term in i and k."""
    return sum_over(K, fewest_steps, line.order, summed(term, Chains(chain, K, line.first, line.last)))


def over_partitions(line: Line, most_vertices: Expr, term: Expr) -> Expr:
    return summed(term, Partitions(PI, line.first, line.last, most_vertices))


def most_vertices(degree: int | None) -> Expr:
    """Those of a face whose factor does not vanish, for a polynomial of this degree."""
    return ANY_FACE if degree is None else sp.Integer(max(TRIANGLE, degree + 1))


def product_rule(line: Line, f: Part, g: Part) -> Form:
    """[0…n](fg) = Σ_r [0…r]f [r…n]g."""
    return Form(sum_over(R, line.first, line.last, f.on(line.part(line.first, R)) * g.on(line.part(R, line.last))))


def quotient_rule(line: Line, p: Part, q: Part) -> Form:
    """[0…n](P/Q), the last formula of Example 3. Of a constant P, only the term with r = n is left."""

    def term(r: Expr, numerator: Expr) -> Expr:
        steps = product_over(J, 1, K, q.on(line.link(I, J)) / q.at(line.point(Vertex(I, J - 1))))
        return numerator / q.at(line.point(r)) * over_chains(line.part(line.first, r), 1, (-1) ** K * steps)

    if q.degree == 0:
        return Form(p.on(line.part(line.first, line.last)) / q.at(line.point(line.first)))
    if p.degree == 0:
        return Form(term(line.last, p.at(line.point(line.last))), 1)
    leading = p.on(line.part(line.first, line.last)) / q.at(line.point(line.first))
    return Form(leading + sum_over(R, line.first + 1, line.last, term(R, p.on(line.part(R, line.last)))))


def chain_rule(line: Line, outer: Callable[..., Expr], inner: Sequence[Part]) -> Form:
    """[0…n]g(φ, ψ, …), equation (4): each chain is cut into one share for each inner function.

    `outer` gives the divided difference of g on a line for each of them. If φ is x itself, the sum is (5).
    """
    if len(inner) > len(_CUTS) + 1:
        raise ImplicitDDError(f"for any order, the chain rule takes at most {len(_CUTS) + 1} inner functions")
    cuts = _CUTS[: len(inner) - 1]
    shares = list(pairwise([sp.S.Zero, *cuts, K]))
    is_graph = bool(cuts) and inner[0].at(PLACE) == PLACE
    pairs = list(zip(inner, shares, strict=True))
    term = outer(*(line.along(I, a, b, reach=int(not cuts)).mapped(f.at) for f, (a, b) in pairs))
    for f, (a, b) in pairs[is_graph:]:
        term *= product_over(L, a + 1, b, f.on(line.link(I, L)))
    for start, cut in reversed(shares[:-1]):
        is_consecutive = [sp.Eq(cut, Vertex(I, cut) - Vertex(I, 0))] if is_graph and start == 0 else []
        term = sum_over(cut, start, K, term, *is_consecutive)
    return Form(over_chains(line, 1, term), 1)


def inverse_rule(values: Line, h: Part) -> Form:
    """[0…n]y for the inverse y of h, equation (16), from the values y_i.

    It is the Main Theorem for g = x - h(y): each bracket is -[v_0…v_r]h over the [v_0 v_r]h of its base and the
    [ij]h of its sides on the polygon's rim, and so each edge of a partition divides once.
    """
    edge = product(h.between(values.point(A), values.point(B)))
    if h.degree == 2:  # each of the n - 1 faces has the factor -c, and each of the 2n - 1 edges the factor c
        c = h.on(values.part(0, 2, reach=2))
        edges = Product(product(edge, 1 / c), Edges(PI, Tuple(A, B)))
        term = (-1) ** (values.order - 1) * (1 / c) ** values.order / edges
    else:
        faces = Product(h.on(values.along(V, 0, R, reach=2)), Faces(PI, FACE))
        term = (-1) ** Count(Faces(PI, FACE)) * faces / Product(edge, Edges(PI, Tuple(A, B)))
    is_line = h.degree is not None and h.degree < 2
    return Form(sp.S.Zero if is_line else over_partitions(values, most_vertices(h.degree), term), 2)
