"""The exact Taylor series of a branch."""

import itertools
from collections.abc import Sequence
from math import comb, factorial, prod

import sympy as sp
from sympy import Expr, S

from ..algebra import series as rational
from ..algebra.balls import terms_allowed
from ..algebra.coefficients import exact_coefficients
from ..algebra.holes import without_removable_points
from ..algebra.local import value_at
from ..algebra.order_terms import order_term
from ..algebra.power_series import PowerSeries, series_term, with_remainder
from ..algebra.taylor import Index, box
from ..algebra.tidy import cramer_numerators, sum_of_products
from ..algebra.walk import is_finite
from ..errors import LimitError, PointError
from ..limits import BITS_PER_NODE, MAX_ORDER, too_laborious, too_large
from ..progress import report
from .branch import Branch
from .system import System, listed

_TELLING_TERMS = 100


def series(system: System, order: int, point: Sequence[Expr], of: Expr, max_size: int, bits: int | None = None) -> Expr:
    """The terms of total degree below `order`, and the O term. With `bits`, the y's of the point are rough."""
    xs = system.variables
    if comb(order + len(xs), len(xs)) > max_size:
        raise too_large(f"the series of order {order}", max_size)
    indices = [index for index in box((order - 1,) * len(xs)) if sum(index) < order]
    found = checked_coefficients(system, indices, point, of, max_size, bits)
    shifts = [x - x0 for x, x0 in zip(xs, point, strict=False)]
    terms = [
        (c, [shift**k for shift, k in zip(shifts, index, strict=True) if k])
        for index, c in zip(indices, found, strict=True)
        if c != 0
    ]
    if all(c.is_Rational for c, _ in terms):
        polynomial = sum_of_products(terms)
    else:
        polynomial = sp.Add(*(series_term(c, sp.Mul(*powers)) for c, powers in terms))
    kind = PowerSeries if len(xs) == 1 and point[0] != 0 else sp.Add  # at 0, SymPy prints rising powers itself
    return with_remainder(polynomial, order_term(order, dict(zip(xs, point, strict=False))), kind)


def derivative_at(
    system: System, orders: Index, point: Sequence[Expr], of: Expr, max_size: int, bits: int | None = None
) -> Expr:
    """The value of a derivative at a point, from one Taylor coefficient. With `bits`, the point is rough."""
    factor = prod(map(factorial, orders))
    if bits:
        return Branch.near(system, point).taylor_coefficients(of, [orders], bits, factor)[0]
    _check(system, point, of, needs_derivatives=any(orders))
    return coefficients(system, [orders], point, of, max_size)[0] * factor


def checked_coefficients(
    system: System, indices: Sequence[Index], point: Sequence[Expr], of: Expr, max_size: int, bits: int | None = None
) -> list[Expr]:
    """Taylor coefficients at a point that the user gave: exact ones or, with `bits`, decimals at the root near it."""
    if bits:
        return Branch.near(system, point).taylor_coefficients(of, indices, bits)
    _check(system, point, of, needs_derivatives=bool(indices))
    return coefficients(system, indices, point, of, max_size)


def _check(system: System, point: Sequence[Expr], of: Expr, *, needs_derivatives: bool) -> None:
    at = dict(zip(system.coordinates, point, strict=True))
    filled = without_removable_points(of, at, 1)
    try:
        if needs_derivatives:
            system.check_regular(point)
        else:
            system.check_point(point)
    except PointError as error:
        if len(point) > 2 or system.misses(point):
            raise
        raise PointError(f"{error}; branches (series --branches) gives every branch there") from None
    if not is_finite(value_at(filled, at)):
        raise PointError(f"{of} has no value at ({listed(point)})")
    if needs_derivatives:
        system.near(point, 1).check_smooth(point, filled)


def coefficients(
    system: System, indices: Sequence[Index], point: Sequence[Expr], of: Expr, max_size: int
) -> list[Expr]:
    """The Taylor coefficients of f(x, y) along the branch through the point."""
    degree = max(map(sum, indices), default=0)
    of = without_removable_points(of, dict(zip(system.coordinates, point, strict=True)), degree)
    system = system.near(point, max(1, degree))
    try:
        found = _by_newton(system, degree + 1, point, of, max_size)
    except rational.NotRational:
        if degree > MAX_ORDER:
            raise LimitError(f"the limit is order {MAX_ORDER:,} unless all coefficients are fractions") from None
        at = dict(zip(system.coordinates, point, strict=True))
        if (exact := exact_coefficients(of, at, system.slopes, indices, max_size)) is None:
            raise PointError(f"the formula for a derivative has no value at ({listed(point)})") from None
        return exact
    return [found[k] if k < len(found) else S.Zero for (k,) in indices]


def _by_newton(system: System, length: int, point: Sequence[Expr], of: Expr, max_size: int) -> list[Expr]:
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
            # The digits of a coefficient grow at least as its index does.
            bits = sum(rational.bits_in(known[y]) for y in system.unknowns)
            if old > _TELLING_TERMS and bits * (length / old) ** 2 > BITS_PER_NODE * max_size:
                raise too_laborious(
                    f"the fractions in a series of order {length}", f"{BITS_PER_NODE * max_size:,} bits"
                )
            # The residuals start at t^old, so their quotient by g_y is needed only to new - old terms.
            tails = [rational.resized(g, new - old, -old) for g in evaluate(system.equations, new, {})]
            steps = evaluate(corrections, new - old, dict(zip(residuals, tails, strict=True)))
            for y, step in zip(system.unknowns, steps, strict=True):
                known[y] = rational.resized(known[y], new) - rational.resized(step, new, old)
        return rational.coefficients(evaluate([of], length, {})[0])
