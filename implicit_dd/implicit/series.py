"""The exact Taylor series of a branch."""

import itertools
from collections.abc import Sequence
from functools import cache
from math import comb, factorial, prod

import sympy as sp
from sympy import Basic, Expr, S

from ..algebra import series as rational
from ..algebra.balls import terms_allowed
from ..algebra.forms import as_expr
from ..algebra.local import value_at, without_removable_points
from ..algebra.order_terms import order_term
from ..algebra.rings import Quotient, Ring, in_ring
from ..algebra.taylor import Index, Taylor, box, unit_moves
from ..algebra.tidy import cramer_numerators, sum_of_products
from ..algebra.walk import closed_under_derivatives, is_finite
from ..errors import LimitError, PointError
from ..limits import MAX_ORDER, forecast, too_large
from ..progress import report, tracked
from .system import System, listed


def series(system: System, order: int, point: Sequence[Expr], of: Expr, max_size: int) -> Expr:
    """The terms of total degree below `order`, and the O term."""
    xs = system.variables
    if comb(order + len(xs), len(xs)) > max_size:
        raise too_large(f"the series of order {order}", max_size)
    _check(system, point, of, needs_derivatives=order > 0)
    indices = [index for index in box((order - 1,) * len(xs)) if sum(index) < order]
    shifts = [x - x0 for x, x0 in zip(xs, point, strict=False)]
    terms = [
        (c, [shift**k for shift, k in zip(shifts, index, strict=True) if k])
        for index, c in zip(indices, coefficients(system, indices, point, of, max_size), strict=True)
        if c != 0
    ]
    if all(c.is_Rational for c, _ in terms):
        polynomial = sum_of_products(terms)
    else:
        polynomial = sp.Add(*(sp.Mul(c, *powers) for c, powers in terms))
    return _with_order_term(polynomial, order, dict(zip(xs, point, strict=False)))


def derivative_at(system: System, orders: Index, point: Sequence[Expr], of: Expr, max_size: int) -> Expr:
    """The value of a derivative at a point, from one Taylor coefficient."""
    _check(system, point, of, needs_derivatives=any(orders))
    return coefficients(system, [orders], point, of, max_size)[0] * prod(map(factorial, orders))


def _check(system: System, point: Sequence[Expr], of: Expr, *, needs_derivatives: bool) -> None:
    system.check_point(point)
    if not is_finite(value_at(of, dict(zip(system.coordinates, point, strict=True)))):
        raise PointError(f"{of} has no value at ({listed(point)})")
    if needs_derivatives:
        system.check_smooth(point, of)


def coefficients(
    system: System, indices: Sequence[Index], point: Sequence[Expr], of: Expr, max_size: int
) -> list[Expr]:
    """The Taylor coefficients of f(x, y) along the branch through the point."""
    degree = max(map(sum, indices), default=0)
    of = without_removable_points(of, dict(zip(system.coordinates, point, strict=True)), degree)
    system = system.near(point, max(1, degree))
    try:
        found = _by_newton(system, degree + 1, point, of)
    except rational.NotRational:
        if degree > MAX_ORDER:
            raise LimitError(f"the limit is order {MAX_ORDER:,} unless all coefficients are fractions") from None
        return _by_recurrence(system, indices, point, of, max_size)
    return [found[k] if k < len(found) else S.Zero for (k,) in indices]


def _by_newton(system: System, length: int, point: Sequence[Expr], of: Expr) -> list[Expr]:
    """Newton's iteration y ← y - g/g_y on series over the fractions. Each round doubles the right terms."""
    if len(system.variables) > 1:
        raise rational.NotRational
    residuals = [sp.Dummy() for _ in system.equations]
    corrections = [numerator / system.determinant for numerator in cramer_numerators(system.jacobian, residuals)]
    lengths = [length]
    while lengths[0] > 1:
        lengths.insert(0, (lengths[0] + 1) // 2)
    with terms_allowed(length):
        known = {system.variables[0]: rational.from_numbers([point[0], S.One], length + 1)}
        known |= {y: rational.from_numbers([y0], 1) for y, y0 in zip(system.unknowns, point[1:], strict=True)}

        def evaluate(exprs: Sequence[Expr], size: int, more: dict[Expr, rational.Series]) -> list[rational.Series]:
            values = {symbol: rational.resized(u, size) for symbol, u in known.items()}
            return [rational.compose(expr, values, size, more) for expr in exprs]

        for old, new in itertools.pairwise(lengths):
            report("terms", old / length)
            # The residuals start at t^old, so their quotient by g_y is needed only to new - old terms.
            tails = [rational.resized(g, new - old, -old) for g in evaluate(system.equations, new, {})]
            steps = evaluate(corrections, new - old, dict(zip(residuals, tails, strict=True)))
            for y, step in zip(system.unknowns, steps, strict=True):
                known[y] = rational.resized(known[y], new) - rational.resized(step, new, old)
        return rational.coefficients(evaluate([of], length, {})[0])


def _by_recurrence(
    system: System, indices: Sequence[Index], point: Sequence[Expr], of: Expr, max_size: int
) -> list[Expr]:
    """Each coefficient from the lower ones, by y' = -g_x/g_y, over the field that the constants generate."""
    at = dict(zip(system.coordinates, point, strict=True))
    degree = max(map(sum, indices), default=0)
    slopes = [slope for pairs in system.slopes.values() for _, slope in pairs]
    parts = closed_under_derivatives([of, *slopes, *system.coordinates], set(at), degree)
    memo: dict[Basic, Basic] = {}
    no_formula = PointError(f"the formula for a derivative of the equation has no value at ({listed(point)})")

    def work(ring: Ring) -> list[Expr]:
        @cache
        def value(expr: Expr) -> Quotient:
            if not is_finite(constant := value_at(expr, at, memo)):
                raise no_formula
            return ring(constant).rationalised().reduced()

        def total(terms: list[Quotient]) -> Quotient:
            return ring.total(terms).reduced(relations)

        relations = ring.relations + ring.pythagorean_relations(0)
        taylor = Taylor(
            value, total, unit_moves(system.variables, [ring(S.One)] * len(system.variables)), system.slopes
        )
        needed, sizes = box(indices[0]) if len(indices) == 1 else indices, [0]
        for index in tracked(needed, "terms"):
            sizes.append(sizes[-1] + len(taylor(of, index).numerator) * (2 + 2 * min(5, len(ring.generators))))
            if forecast(sizes[1:], len(needed)) > max_size:
                raise too_large(f"the series to degree {degree}", max_size)
        return [as_expr(taylor(of, index)) for index in indices]

    try:
        return in_ring([*filter(is_finite, (value_at(part, at, memo) for part in parts)), *system.parameters], work)
    except ZeroDivisionError:
        raise no_formula from None


def _with_order_term(polynomial: Expr, order: int, centre: dict[sp.Symbol, Expr]) -> Expr:
    """polynomial + O(…), without the limit that `Add` takes for each term to see whether O absorbs it."""
    remainder = order_term(order, centre)
    terms = [] if polynomial == 0 else list(sp.Add.make_args(polynomial))
    place = next((k for k, term in enumerate(terms) if not term.is_Number and term.compare(remainder) > 0), len(terms))
    return sp.Add._from_args([*terms[:place], remainder, *terms[place:]], True)
