"""Newton polygons, which lead from a singular point to one regular equation for each cycle of branches.

Each step is Duval's: t = ξ^v·τ^q and z = τ^m·Z, for an edge of slope m/q and a root ξ of its polynomial. No q-th root
is taken, so a cycle whose ξ's are fractions has an equation over the fractions.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import comb, gcd

import sympy as sp
from sympy import Expr, S

from ..algebra.algebraic import Roots, discriminant, roots_of
from ..algebra.forms import as_expr, shortest
from ..algebra.germs import Exponents, Terms, TooShort, common_monomial
from ..algebra.rings import Quotient, Ring
from ..algebra.zero import is_zero
from ..errors import LimitError

_MOST_STEPS = 200
_AT_ZERO = Roots(S.Zero, is_simple=True)


@dataclass(frozen=True)
class Cycle:
    """The branches t = scale·τ^size, z = Σ head[k]·τ^k + factor·τ^shift·Z(τ). Z solves `curve` and is `start` at 0."""

    curve: Terms
    scale: Expr = S.One
    size: int = 1
    head: dict[int, Expr] = field(default_factory=dict)
    factor: Expr = S.One
    shift: int = 0
    start: Roots = _AT_ZERO
    nonzero: tuple[Expr, ...] = ()
    """What the polygons rest on."""

    @property
    def lead(self) -> int:
        """The power of τ that z starts with."""
        return min(self.head, default=self.shift)

    @property
    def known_terms(self) -> int | None:
        """How many terms of Z are fixed by what is known of the curve. None means all."""
        return min((i for i, _ in self.curve.unknown), default=None)


@dataclass(frozen=True)
class _Edge:
    """From the upper point to the lower one. Along it, z goes as t^(m/q)."""

    upper: Exponents
    lower: Exponents

    @property
    def slope(self) -> tuple[int, int]:
        """m and q."""
        run, fall = self.lower[0] - self.upper[0], self.upper[1] - self.lower[1]
        return run // gcd(run, fall), fall // gcd(run, fall)

    def height_of(self, point: Exponents) -> int:
        """The power of τ that a monomial has more than those on the edge."""
        m, q = self.slope
        return q * (point[0] - self.lower[0]) + m * (point[1] - self.lower[1])


def cycles(curve: Terms, *, all_of_them: bool) -> list[Cycle]:
    """Those that pass through t = z = 0, or all that lie over t = 0 on a curve that is a polynomial in z."""
    if all_of_them:
        degree = max(j for _, j in (*curve.known, *curve.unknown))
        curve = replace(curve, unknown=curve.unknown | {(i, degree) for i, _ in curve.unknown})
    return list(_resolved(Cycle(curve), all_of_them, _MOST_STEPS))


def _resolved(cycle: Cycle, all_of_them: bool, steps_left: int) -> Iterator[Cycle]:
    if not steps_left:
        raise LimitError(f"two branches agree in more than the limit of {_MOST_STEPS} terms; is a factor repeated?")
    curve = cycle.curve
    points = [*curve.known, *curve.unknown]
    if common_monomial(points)[1]:  # z divides the curve, so the series ends here
        yield replace(cycle, curve=Terms({(0, 1): S.One}))
    vertices = _vertices(points, all_of_them)
    if vertices[0] in curve.unknown and (len(vertices) > 1 or vertices[0][1]):
        raise TooShort
    if len(vertices) == 1:
        return
    for edge in (_Edge(*pair) for pair in pairwise(vertices)):
        yield from _along(cycle, edge, steps_left)


def _vertices(points: list[Exponents], all_of_them: bool) -> list[Exponents]:
    """Those of the polygon's left side, from the top down."""
    top = max(j for _, j in points) if all_of_them else min(points)[1]
    leftmost = {j: i for i, j in sorted(points, reverse=True) if j <= top}
    hull: list[Exponents] = []
    for j in sorted(leftmost, reverse=True):
        while len(hull) > 1 and _Edge(hull[-2], hull[-1]).height_of((leftmost[j], j)) <= 0:
            hull.pop()
        hull.append((leftmost[j], j))
    return hull


def _along(cycle: Cycle, edge: _Edge, steps_left: int) -> Iterator[Cycle]:
    """The cycles whose next term has the slope of this edge."""
    curve, (_, q) = cycle.curve, edge.slope
    is_last_root = (edge.upper[1], edge.lower[1]) == (1, 0)  # which may be zero, or unknown, and is regular anyway
    if any(edge.height_of(point) == 0 and not (is_last_root and point == edge.lower) for point in curve.unknown):
        raise TooShort
    on_edge = {j: c for (i, j), c in curve.known.items() if edge.height_of((i, j)) == 0}
    polynomial = [on_edge.get(j, S.Zero) for j in range(edge.lower[1], edge.upper[1] + 1, q)]
    nonzero = [polynomial[-1]] if is_last_root else [polynomial[0], polynomial[-1]]
    if len(polynomial) > 2 and not all(c.is_number for c in polynomial):
        nonzero.append(discriminant(polynomial))
    cycle = replace(cycle, nonzero=(*cycle.nonzero, *nonzero))
    for roots in roots_of(polynomial):
        if roots.is_simple:
            yield _substituted(cycle, edge, roots)
        else:
            yield from _resolved(_centred(_substituted(cycle, edge, roots)), False, steps_left - 1)


def _substituted(cycle: Cycle, edge: _Edge, roots: Roots) -> Cycle:
    """The cycle in τ and Z. With uq - vm = 1, Z starts at ξ^u."""
    (m, q), curve = edge.slope, cycle.curve
    v = -pow(m, -1, q)
    ring = Ring([roots.value, cycle.scale, cycle.factor, *cycle.head.values(), *curve.known.values()])
    unit = ring(roots.value) ** v if v else ring(S.One)

    def scaled(c: Expr, k: int) -> Expr:
        return _tidy(ring(c) * unit**k) if v else c

    known = {(edge.height_of((i, j)), j): scaled(c, i - edge.lower[0]) for (i, j), c in curve.known.items()}
    unknown = {(min(map(edge.height_of, curve.unknown)), 0)} if curve.unknown else set()
    return Cycle(
        curve=Terms(known, frozenset(unknown)),
        scale=scaled(cycle.scale, cycle.size),
        size=cycle.size * q,
        head={q * k: scaled(c, k) for k, c in cycle.head.items()},
        factor=scaled(cycle.factor, cycle.shift),
        shift=q * cycle.shift + m,
        start=roots._replace(value=_tidy(ring(roots.value) ** ((1 + v * m) // q))),
        nonzero=cycle.nonzero,
    )


def _centred(cycle: Cycle) -> Cycle:
    """The cycle with the first term of Z moved to its head."""
    curve, start = cycle.curve, cycle.start.value
    ring = Ring([start, *curve.known.values()])
    powers = [ring(S.One)]
    for _ in range(max(j for _, j in curve.known)):
        powers.append((powers[-1] * ring(start)).reduced())
    shares: dict[Exponents, list[Quotient]] = {}
    for (i, j), c in curve.known.items():
        for k in range(j + 1 if cycle.known_terms is None or i < cycle.known_terms else 0):
            shares.setdefault((i, k), []).append(ring(c) * powers[j - k] * comb(j, k))
    sums = {point: _tidy(ring.total(terms)) for point, terms in shares.items()}
    return replace(
        cycle,
        curve=Terms({point: c for point, c in sums.items() if not is_zero(c)}, curve.unknown),
        head={**cycle.head, cycle.shift: shortest(sp.Mul(cycle.factor, start))},
        start=_AT_ZERO,
    )


def _tidy(u: Quotient) -> Expr:
    return as_expr(u.reduced().rationalised())
