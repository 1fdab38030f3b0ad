"""Closed forms for the divided differences of an explicit function."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import product

import sympy as sp
from mpmath.libmp import prec_to_dps
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.definition import by_definition
from ..algebra.digits import cancellation
from ..algebra.forms import shortest
from ..algebra.intake import identified, without_floats
from ..algebra.local import obstacles_at, value_at
from ..algebra.walk import is_finite, subexpressions, tree_size
from ..algebra.zero import is_zero
from ..errors import ImplicitDDError, PointError
from ..limits import MAX_SIZE, checked_order, is_hopeless, too_large
from .grid import CLOSED, Grid, Style, within
from .notation import Written
from .outer import MOST_DIFFERENTIATIONS, Unopened, taylor_coefficient
from .weights import weighted_sum

_MOST_CANCELLATION = 80
"""In bits."""


def closed_form(
    f: Expr,
    variables: Sequence[Symbol],
    axes: Sequence[Sequence[Expr]],
    unopened: Unopened,
    max_size: int = MAX_SIZE,
    style: Style = CLOSED,
) -> Expr:
    """The divided difference of f, with no division by a difference of nodes, but for numbers that lie apart."""
    order = checked_order(sum(len(nodes) - 1 for nodes in axes))
    are_exact_numbers = all(node.is_number and not node.has(sp.Float) for nodes in axes for node in nodes)
    f = without_floats(f, decimal=True)
    axes = [identified([without_floats(node) for node in nodes]) for nodes in axes]
    for point in product(*map(dict.fromkeys, axes)):
        if not is_finite(value_at(f, dict(zip(variables, point, strict=True)))):
            raise PointError(f"the function has no value at {', '.join(map(str, point))}")
    refusal = too_large(f"the closed form of order {order}", max_size, "leave it a DividedDifference")
    keep = within(max_size, refusal)

    def by_rules(u: Expr, nodes: Sequence[Sequence[Expr]]) -> Expr:
        grid = Grid(dict(zip(variables, nodes, strict=True)), keep, unopened, style)
        return grid.table(u).entry(grid.first, grid.last)

    obstacles = _obstacles_at_repeats(f, variables, axes)
    is_derivative = order > MOST_DIFFERENTIATIONS and all(len(set(nodes)) == 1 for nodes in axes)
    result = sp.nan
    if not (obstacles or is_derivative):
        growing = sp.Add(*(term for term in sp.Add.make_args(f) if not term.is_polynomial(*variables)))
        if len(axes) == 1 and is_hopeless(lambda k: tree_size(by_rules(growing, [axes[0][: k + 1]])), order, max_size):
            raise refusal
        result = by_rules(f, axes)
    if not is_finite(result):
        # A part of f is not smooth at these nodes, as the root in √(1 - x²) at ±1. The whole may still be.
        result = keep(by_definition(axes, cache(partial(taylor_coefficient, f, variables))))
    if not is_finite(result):
        cause = obstacles[0] if obstacles else "its formula has no value there"
        raise PointError(f"cannot find a derivative that the repeated nodes need: {cause}")
    if result.is_number and not all(_sympy_can_evaluate(node) for nodes in axes for node in nodes):
        return unopened(f, variables, axes)
    plain = _plain_number(result, f, variables, axes) if are_exact_numbers else None
    return shortest(result) if plain is None else plain


def by_weights(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> Expr:
    """The divided difference in the values and the derivatives of f at the nodes."""
    checked_order(sum(len(nodes) - 1 for nodes in axes))
    exact = [identified([without_floats(node) for node in nodes]) for nodes in axes]
    result = weighted_sum(exact, partial(taylor_coefficient, without_floats(f, decimal=True), variables))
    if not is_finite(result):
        raise PointError("the function lacks a value at a node, or a derivative that the repeated nodes need")
    return result


def _plain_number(form: Expr, f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> Expr | None:
    """By the definition, where the form has nodes or sinc in it, and SymPy could make up for the cancellation."""
    is_plain = not any(isinstance(part, Written | sp.sinc) for part in subexpressions(form))
    if is_plain or f.has(AppliedUndef):
        return None
    with suppress(ImplicitDDError):
        if cancellation(axes) <= _MOST_CANCELLATION:
            result = by_weights(f, variables, axes)
            return result if not result.is_number or _sympy_can_evaluate(result, _MOST_CANCELLATION) else None
    return None


def _sympy_can_evaluate(number: Expr, spare_bits: int = 333) -> bool:
    """It cannot if the number is a tiny difference, as 1 - erf(60) is, and then it gives wrong digits for a formula."""
    try:
        return number.is_Atom or number.evalf(strict=True, maxn=prec_to_dps(spare_bits)) is not None
    except sp.PrecisionExhausted:
        return is_zero(number)


def _obstacles_at_repeats(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> list[str]:
    """What is not smooth where a derivative is needed, in words."""
    found = []
    for point in product(*map(dict.fromkeys, axes)):
        at = dict(zip(variables, point, strict=True))
        if repeated := [x for x, nodes in zip(variables, axes, strict=True) if nodes.count(at[x]) > 1]:
            found += [f"{obstacle} at {', '.join(map(str, point))}" for obstacle in obstacles_at([f], at, repeated)]
    return found
