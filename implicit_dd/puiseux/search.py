"""Where the branches are sought: the charts round a point, or round all the points over one x."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil

import sympy as sp
from sympy import Expr, S, Symbol

from ..algebra.algebraic import all_roots
from ..algebra.charts import Axis, Expansion, NoExpansion, expand
from ..algebra.forms import as_expr, factor_as_expr
from ..algebra.germs import REST, T, TooShort, Z
from ..algebra.holes import Hole, multiplicity, without_removable_points
from ..algebra.intake import identified
from ..algebra.local import sample_number, with_real_symbols
from ..algebra.rings import Ring
from ..algebra.walk import differentiate, subexpressions
from ..errors import LimitError, Unsupported
from ..implicit.system import squarefree
from ..limits import MAX_ANALYTIC_DEGREE
from .conjugates import Puiseux, branches_of, missing_terms
from .newton_polygons import Cycle, cycles

_SPARE_DEGREE = 3
_MOST_DEGREE_TO_SEPARATE = 48
"""Branches that still agree at this degree of the equation are given up."""


@dataclass
class Search:
    """Collects the branches of g = 0 at one x, and the expressions that are taken not to be zero."""

    g: Expr
    x: Symbol
    y: Symbol
    centre: Expr
    order: int
    max_size: int
    found: list[Puiseux] = field(default_factory=list)
    nonzero: list[Expr] = field(default_factory=list)

    def __post_init__(self) -> None:
        ring = Ring([self.g])
        whole = ring(self.g).cancelled()
        self._numerator = as_expr(ring.element(whole.numerator))
        self._is_polynomial = bool(self._numerator.is_polynomial(self.y))
        self.nonzero += [factor_as_expr(ring, k) for k in whole.denominator]
        self._equation = self._numerator if self._is_polynomial else as_expr(whole)

    def through(self, height: Expr) -> None:
        """Add the branches on which y tends to this value."""
        try:
            self._in_chart(Axis(self.y, height), all_of_them=False)
        except NoExpansion as failure:
            raise _refusal(failure.part, f"at ({self.centre}, {height})") from None

    def over(self) -> None:
        """Add all branches."""
        try:
            if self._is_polynomial:
                self._in_chart(Axis(self.y, S.Zero), all_of_them=True)
                return
            heights = self._heights()
        except NoExpansion as failure:
            raise _refusal(failure.part, f"at {self.x} = {self.centre}") from None
        try:
            for height in heights:
                self.through(height)
        except Unsupported as refusal:
            raise Unsupported(f"not all branches can be listed: {refusal}; {self._way_out}") from None

    @property
    def _way_out(self) -> str:
        return f"for those through one point, give its {self.y} too"

    @property
    def _across(self) -> Axis:
        return Axis(self.x, self.centre, -1 if self.centre is S.NegativeInfinity else 1)

    @cached_property
    def _without_vertical(self) -> Expr:
        """g over the power of x - centre that divides it, as x divides sin(x + y) - sin y."""
        if self._is_polynomial or self.centre.is_infinite:
            return self.g
        line = Hole(self.x, self.centre)
        return self.g / line.distance ** multiplicity(self.g, line, _SPARE_DEGREE)

    def _heights(self) -> list[Expr]:
        """All values that y may tend to: infinity, the roots over the centre, and where g is singular in y."""
        first = expand(self._numerator, [self._across], _MOST_DEGREE_TO_SEPARATE // 8).top
        lowest = min([*first.known, *first.unknown])
        if lowest in first.unknown or (roots := self._roots_in_y(first.known[lowest])) is None:
            raise Unsupported(f"the roots {self.y} at {self.x} = {self.centre} cannot be listed; {self._way_out}")
        parts = subexpressions(self.g, differentiate(self.g, self.y))
        below = {part.base for part in parts if part.is_Pow and part.exp.is_negative and not part.base.has(self.x)}
        poles = [root for u in sorted(below, key=str) for root in self._roots_in_y(u) or ()]
        return [*dict.fromkeys(identified([*roots, *(u for u in poles if not sample_number(u).imag)])), S.Infinity]

    def _roots_in_y(self, u: Expr) -> list[Expr] | None:
        top = sp.Mul(*(factor for factor in sp.Mul.make_args(u.as_numer_denom()[0]) if not isinstance(factor, sp.exp)))
        if not top.is_polynomial(self.y):
            return None
        return all_roots(sp.Poly(top, self.y).all_coeffs()[::-1]) if top.has(self.y) else []

    def _in_chart(self, up: Axis, *, all_of_them: bool) -> None:
        """Where the equation has roots or kinks, each side of the point has an expansion of its own."""
        first = self._expansion([self._across, up], _SPARE_DEGREE)
        if not first.one_sided:
            self.found += self._solved([self._across, up], all_of_them)
            return
        sides = [self._across] if self.centre.is_infinite else [self._across, replace(self._across, sign=-1)]
        ups = [up, replace(up, sign=-1)] if self.y in first.one_sided else [up]
        charts = [[across, own] for across in sides for own in ups]
        real = [chart for chart in charts if _may_be_real(self._expansion(chart, _SPARE_DEGREE))]
        for chart in real or charts:
            self.found += self._solved(chart, all_of_them)

    def _expansion(self, chart: Sequence[Axis], degree: int) -> Expansion:
        at = {axis.symbol: axis.centre for axis in chart}
        can_fill = not self._is_polynomial and not any(u.is_infinite for u in at.values())
        while degree <= MAX_ANALYTIC_DEGREE:
            filled = without_removable_points(self._without_vertical, at, degree, REST) if can_fill else self.g
            with suppress(TooShort):
                return expand(self._equation if filled in (self.g, self._without_vertical) else filled, chart, degree)
            degree *= 2
        raise LimitError(f"the equation would have to be expanded past the limit of degree {MAX_ANALYTIC_DEGREE}")

    def _solved(self, chart: Sequence[Axis], all_of_them: bool) -> list[Puiseux]:
        """An equation that is no polynomial is expanded further and further, until its terms suffice."""
        degree = 2 * _SPARE_DEGREE
        while True:
            expansion = self._expansion(chart, degree)
            if expansion.on_a_cut:
                raise Unsupported(f"the point may lie on a branch cut of {expansion.on_a_cut}, or that is not analytic")
            try:
                separated = cycles(expansion.top, all_of_them=all_of_them)
                _tell_zeros_from_poles(expansion)
            except TooShort:
                if degree >= _MOST_DEGREE_TO_SEPARATE:
                    raise LimitError(
                        f"the terms of the equation up to degree {degree} do not tell its branches apart; "
                        "is a factor repeated, or also in a denominator?"
                    ) from None
                degree *= 2
                continue
            if needed := max((self._degree_missing(cycle, expansion) for cycle in separated), default=0):
                degree += needed
                continue
            self.nonzero += expansion.nonzero
            if not separated:
                self.nonzero += [expansion.top.known.get((0, 0), S.One)]
            return [b for cycle in separated for b in branches_of(cycle, expansion, self.order, self.max_size)]

    def _degree_missing(self, cycle: Cycle, expansion: Expansion) -> int:
        """From the least power of τ that one more degree of the equation gains."""
        if not (missing := missing_terms(cycle, expansion.axes, self.order)):
            return 0
        gain = min((cycle.size * i + max(cycle.lead, 1) * j) / (i + j) for i, j in expansion.top.unknown)
        return ceil(missing / gain) + 1


def _tell_zeros_from_poles(expansion: Expansion) -> None:
    """Raise `TooShort` unless the known terms show that top and bottom have no branch in common."""
    top, bottom = expansion.top, expansion.bottom
    if top.unknown and (0, 0) not in bottom.known and any(j for _, j in bottom.known):
        both = top.as_formula() * squarefree(bottom.as_formula())
        cycles(expand(both, [Axis(T, S.Zero), Axis(Z, S.Zero)], 1).top, all_of_them=False)


def _may_be_real(expansion: Expansion) -> bool:
    """Whether the equation may be real apart from a constant factor, as sin √x = y√x is for x < 0."""
    known = list(expansion.top.known.values())
    unit = next((c for c in known if c.is_number), S.One)
    coefficients = [c / unit for c in known]
    return not any(sample_number(c).imag if c.is_number else with_real_symbols(c).is_imaginary for c in coefficients)


def _refusal(part: Expr, place: str) -> Unsupported:
    if isinstance(part, sp.Abs) or (part.is_Pow and part.exp.is_Rational):
        return Unsupported(f"{part} has no expansion in powers {place}; write the equation without it, as by squaring")
    return Unsupported(
        f"{part} has no known expansion in powers {place}, and a branch may need logarithms or exponentials"
    )
