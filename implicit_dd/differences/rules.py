"""The product, quotient, chain and inverse rules, as sums in the divided differences of the parts.

Each takes its functions as `Differences`: whatever gives [nodes]f. The sums have one term for each chain or
partition, so they are for reading and checking; `closed_form` is for computing.
"""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, pairwise

import sympy as sp
from sympy import Expr

from ..algebra.tidy import sum_of_products
from ..combinatorics import chains, edges_of, faces_of_partitions
from .nodes import DividedDifference

Differences = Callable[..., Expr]
"""Takes a list of nodes for each variable of a function, and gives its divided difference there."""


def product_rule(nodes: Sequence[Expr], f: Differences, g: Differences) -> Expr:
    """[0…n](fg) = Σ [0…r]f [r…n]g."""
    return sp.Add(*(f(nodes[: r + 1]) * g(nodes[r:]) for r in range(len(nodes))))


def quotient_rule(nodes: Sequence[Expr], p: Differences, q: Differences) -> Expr:
    """[0…n](P/Q), the last formula of Example 3."""

    def along(chain: Sequence[int]) -> Expr:
        return sp.Mul(*(-q(nodes[i : j + 1]) / q(nodes[i : i + 1]) for i, j in pairwise(chain)))

    return sp.Add(
        *(p(nodes[r:]) / q(nodes[r : r + 1]) * sp.Add(*map(along, chains(range(r + 1)))) for r in range(len(nodes)))
    )


def chain_rule(nodes: Sequence[Expr], g: Differences, inner: Sequence[Differences]) -> Expr:
    """[0…n]g(φ, ψ, …), equation (4). With one inner function it is the univariate rule."""
    terms = []
    for chain in chains(range(len(nodes))):
        k = len(chain) - 1
        for cuts in combinations_with_replacement(range(k + 1), len(inner) - 1):
            shares = [chain[a : b + 1] for a, b in pairwise((0, *cuts, k))]
            pairs = list(zip(inner, shares, strict=True))
            weight = sp.Mul(*(f(nodes[i : j + 1]) for f, share in pairs for i, j in pairwise(share)))
            if weight != 0:
                terms.append(weight * g(*([f([nodes[i]]) for i in share] for f, share in pairs)))
    return sp.Add(*terms)


def inverse_rule(values: Sequence[Expr], h: Differences) -> Expr:
    """[0…n]y for the inverse y of h, equation (16), from the values y_i."""
    if len(values) == 1:
        return values[0]
    known: dict[tuple[int, ...], Expr] = {}

    def of(vertices: tuple[int, ...]) -> Expr:
        if vertices not in known:
            known[vertices] = h([values[i] for i in vertices])
        return known[vertices]

    terms = [
        (sp.S(-1) ** len(faces), [*map(of, faces), *(1 / of(edge) for edge in edges_of(faces))])
        for faces in faces_of_partitions(len(values) - 1)
    ]
    if len(set(known.values())) == len(known) and all(isinstance(d, DividedDifference) for d in known.values()):
        return sum_of_products(terms)
    return sp.Add(*(sp.Mul(sign, *factors) for sign, factors in terms))
