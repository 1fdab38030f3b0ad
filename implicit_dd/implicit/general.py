"""The short form of y⁽ⁿ⁾ for a general g."""

from collections.abc import Iterator
from math import comb, factorial, prod

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.tidy import sum_of_products
from ..algebra.walk import substitute
from ..errors import ImplicitDDError
from ..limits import too_large
from ..names import free_stem, indexed
from .steps import Steps
from .system import System

Orders = tuple[int, int]


def short_form(system: System, n: int, max_size: int) -> Steps:
    """The D_ij, and then for n ≥ 2

        y⁽ⁿ⁾ = Σ (-1)^m n! (m-1)! / g_01^(n+m) · Π (D_ij / (i! j!))^e_ij / e_ij!

    over e_ij ≥ 0 with i + j ≥ 2, m = Σ e_ij, Σ i·e_ij = n and Σ j·e_ij = m - 1.
    """
    jet = as_jet(system.equations[0])
    if not (jet and system.is_general and len(system.variables) == 1) or n < 2:
        raise ImplicitDDError("the short form is for a general g(x, y), from order 2 on")
    x = system.variables[0]

    def g(i: int, j: int) -> Expr:
        return jet._replace(orders=tuple(i if a == x else j for a in jet.arguments)).at(jet.arguments)

    letter = free_stem("DHK", [symbol.name for symbol in system.coordinates])
    terms, names = [], {}
    for m in range(1, n):
        for e in _exponents(m, n, m - 1, (n, m - 1)):
            below = prod((factorial(i) * factorial(j)) ** k * factorial(k) for (i, j), k in e.items())
            names.update({pair: Symbol(indexed(letter, pair)) for pair in e})
            factors = [g(0, 1) ** -(n + m), *(names[pair] ** k for pair, k in e.items())]
            terms.append((sp.Rational((-1) ** m * factorial(n) * factorial(m - 1), below), factors))
            if len(terms) * (n + 4) > max_size:
                raise too_large(f"the derivative of order {n}", max_size)
    steps = [
        (
            name,
            sp.Add(
                *((-1) ** k * comb(i, k) * g(i - k, j + k) * g(1, 0) ** k * g(0, 1) ** (i - k) for k in range(i + 1))
            ),
        )
        for (i, j), name in sorted(names.items(), key=lambda item: (sum(item[0]), item[0][1]))
    ]
    return Steps([*steps, (Symbol(indexed(system.unknowns[0].name, [x.name * n])), sum_of_products(terms))])


def inlined(steps: Steps) -> Expr:
    """The last step with the earlier ones put in."""
    return substitute(steps[-1][1], dict(steps[:-1]))


def _exponents(count: int, in_x: int, in_y: int, largest: Orders) -> Iterator[dict[Orders, int]]:
    """The ways to write (in_x, in_y) as a sum of `count` pairs (i, j) with i + j ≥ 2, none after `largest`."""
    if count == 0:
        if in_x == in_y == 0:
            yield {}
        return
    for i in range(-(-in_x // count), min(in_x, largest[0]) + 1):
        for j in range(max(0, 2 - i), min(in_y, in_x + in_y - 2 * (count - 1) - i) + 1):
            if (i, j) <= largest:
                for e in _exponents(count - 1, in_x - i, in_y - j, (i, j)):
                    yield {**e, (i, j): e.get((i, j), 0) + 1}
