"""Divided differences of a single call, such as exp(t) or g(s, t): the outer factor of the chain rule."""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, product
from math import factorial

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.coefficients import exact_coefficients
from ..algebra.holes import without_removable_points
from ..algebra.jets import as_jet
from ..algebra.local import obstacles_at, value_at
from ..algebra.powers import power
from ..algebra.seams import Flaw
from ..algebra.sides import piece_beside
from ..algebra.tidy import total
from ..algebra.walk import differentiate, is_finite, subexpressions
from ..algebra.zero import is_zero
from ..limits import MAX_SIZE

Unopened = Callable[[Expr, Sequence[Symbol], Sequence[Sequence[Expr]]], Expr]
"""Makes the node for what has no closed form. Its class opens itself with this package, and so is handed in."""

MOST_DIFFERENTIATIONS = 5
"""Past this order, a derivative at a point comes from a Taylor series, since its formula would swell."""


def _sinhc(h: Expr) -> Expr:
    return sp.sinc(sp.I * h)


# Only forms that hold for all complex a and b. Those for log and atan depend on the branch.
_FIRST_ORDER: dict[sp.FunctionClass, Callable[[Expr, Expr], Expr]] = {
    sp.exp: lambda a, b: power(sp.E, (a + b) / 2) * _sinhc((b - a) / 2),
    sp.sin: lambda a, b: sp.cos((a + b) / 2) * sp.sinc((b - a) / 2),
    sp.cos: lambda a, b: -sp.sin((a + b) / 2) * sp.sinc((b - a) / 2),
    sp.tan: lambda a, b: sp.sinc(b - a) / (sp.cos(a) * sp.cos(b)),
    sp.cot: lambda a, b: -sp.sinc(b - a) / (sp.sin(a) * sp.sin(b)),
    sp.sinh: lambda a, b: sp.cosh((a + b) / 2) * _sinhc((b - a) / 2),
    sp.cosh: lambda a, b: sp.sinh((a + b) / 2) * _sinhc((b - a) / 2),
    sp.tanh: lambda a, b: _sinhc(b - a) / (sp.cosh(a) * sp.cosh(b)),
    sp.coth: lambda a, b: -_sinhc(b - a) / (sp.sinh(a) * sp.sinh(b)),
}


def of_call(
    call: Expr, slots: Sequence[Symbol], axes: Sequence[Sequence[Expr]], *, unopened: Unopened, opens: bool
) -> Expr:
    """A derivative at equal nodes, if it `opens` a stable form where one is known, and otherwise the node itself.

    It is nan if the call lacks a value at a node, or is not smooth at a repeated one.
    """
    if not all(is_finite(node) for nodes in axes for node in nodes if not node.is_Symbol):
        return sp.nan
    if all(len(set(nodes)) == 1 for nodes in axes):
        return taylor_coefficient(call, slots, [nodes[0] for nodes in axes], [len(nodes) - 1 for nodes in axes])
    if not _is_regular(call, slots, [[node for node in nodes if node.is_number] for nodes in axes]):
        return sp.nan
    if opens and call.func in _FIRST_ORDER and len(axes[0]) == 2:
        return _FIRST_ORDER[call.func](*axes[0])
    return unopened(call, slots, axes)


def _is_regular(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> bool:
    """Whether f has a value at each point of the grid, and is smooth along each variable whose node repeats."""
    for point in product(*map(dict.fromkeys, axes)):
        at = dict(zip(variables, point, strict=True))
        repeated = [x for x, nodes in zip(variables, axes, strict=True) if nodes.count(at[x]) > 1]
        if not is_finite(value_at(f, at)) or (repeated and obstacles_at([f], at, repeated)):
            return False
    return True


def taylor_coefficient(f: Expr, variables: Sequence[Symbol], point: Sequence[Expr], orders: Sequence[int]) -> Expr:
    """The divided difference at one point, repeated: a derivative over factorials, or nan if there is none."""
    at = dict(zip(variables, point, strict=True))
    f = without_removable_points(f, at, sum(orders))
    if moving := [x for x, order in zip(variables, orders, strict=True) if order]:
        obstacles = obstacles_at([f], at, moving)
        # At 0, x^(3/2) has as many derivatives as its formulas give values for.
        are_roots = all(part.is_Pow and flaw is Flaw.BRANCH_POINT for part, flaw in obstacles)
        if obstacles and not (are_roots and _is_analytic(f)):
            return _across_a_seam(f, moving[0], at[moving[0]], sum(orders)) if len(variables) == 1 else sp.nan
        if sum(orders) > MOST_DIFFERENTIATIONS and not obstacles:
            found = exact_coefficients(f, at, {}, [tuple(orders)], MAX_SIZE)
            return found[0] if found else sp.nan
    for x, order in zip(variables, orders, strict=True):
        for k in range(order):
            f = differentiate(f, x)
            if k >= 2 and not f.has(sp.Derivative):  # without this, the product rule doubles f at each order
                f = sp.expand_mul(f, deep=False)
        f /= factorial(order)
    value = value_at(f, at)
    return value if is_finite(value) else sp.nan


def _across_a_seam(f: Expr, x: Symbol, point: Expr, order: int) -> Expr:
    """The coefficient where two pieces meet smoothly enough, as those of max(x, 0)³ do up to order 2."""
    left, right = (piece_beside(f, x, point, side) if point.is_real else None for side in (-1, 1))
    if left is None or right is None or f in (left, right):
        return sp.nan
    pairs = [[taylor_coefficient(piece, [x], [point], [k]) for piece in (left, right)] for k in range(order + 1)]
    pairs.append([value_at(f, {x: point}), pairs[0][0]])
    return pairs[order][0] if all(is_finite(a - b) and is_zero(a - b) for a, b in pairs) else sp.nan


def _is_analytic(f: Expr) -> bool:
    rows = (jet.row for part in subexpressions(f) if (jet := as_jet(part)))
    return all(row is None or row.is_analytic for row in rows) and not f.has(sp.Piecewise)


def of_power(exponent: int, nodes: Sequence[Expr]) -> Expr:
    """[u_0…u_k]t^m, the complete symmetric polynomial of degree m - k."""
    degree = exponent - len(nodes) + 1
    return (
        total(sp.Mul(*factors) for factors in combinations_with_replacement(nodes, degree))
        if degree >= 0
        else sp.S.Zero
    )
