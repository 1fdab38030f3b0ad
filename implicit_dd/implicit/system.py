"""The equations g = 0, and what follows from them before any order is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.forms import as_expr
from ..algebra.holes import without_removable_points
from ..algebra.jets import as_jet
from ..algebra.local import obstacles_at, value_at
from ..algebra.rings import Ring
from ..algebra.tidy import cramer_numerators, determinant
from ..algebra.walk import differentiate, is_finite, subexpressions, substitute, symbols_in
from ..algebra.zero import is_zero
from ..errors import ImplicitDDError, LimitError, PointError
from ..names import natural

_HIGHEST_DEGREE_TO_FACTOR = 1_000


@dataclass(frozen=True)
class System:
    """m equations for m unknown functions of some variables. The paper's case has one of each."""

    equations: tuple[Expr, ...]
    unknowns: tuple[Symbol, ...]
    variables: tuple[Symbol, ...]

    @classmethod
    def checked(cls, equations: Sequence[Expr], unknowns: Sequence[Symbol], variables: Sequence[Symbol]) -> "System":
        """The system, rid of repeated factors, or an error if it cannot define the unknowns."""
        if len(equations) != len(unknowns) or not unknowns:
            raise ImplicitDDError(
                f"there must be one equation for each unknown function, but there are {len(equations)} "
                f"for {len(unknowns)} ({listed(unknowns)})"
            )
        if not variables or len({*unknowns, *variables}) < len(unknowns) + len(variables):
            raise ImplicitDDError(f"the functions ({listed(unknowns)}) and variables ({listed(variables)}) must differ")
        if not all(map(is_finite, equations)):
            raise ImplicitDDError("the equation holds a division by zero or an infinity")
        for y in unknowns:
            if y not in symbols_in(*equations):
                raise ImplicitDDError(f"the equation does not contain {y}; name the function with y= (--y)")
        system = cls(tuple(map(squarefree, equations)), tuple(unknowns), tuple(variables))
        if is_zero(system.determinant):
            raise ImplicitDDError(f"{system.pivot_name} is zero everywhere, so nothing defines {listed(unknowns)}")
        return system

    @property
    def coordinates(self) -> tuple[Symbol, ...]:
        return self.variables + self.unknowns

    @cached_property
    def parameters(self) -> tuple[Symbol, ...]:
        """All other symbols, by name."""
        return tuple(sorted(symbols_in(*self.equations) - set(self.coordinates), key=lambda s: natural(s.name)))

    @cached_property
    def jacobian(self) -> list[list[Expr]]:
        return [[differentiate(g, y) for y in self.unknowns] for g in self.equations]

    @cached_property
    def determinant(self) -> Expr:
        """g_y, or the Jacobian determinant."""
        return determinant(self.jacobian)

    @property
    def pivot_name(self) -> str:
        return f"g_{self.unknowns[0]}" if len(self.unknowns) == 1 else "the Jacobian determinant"

    @cached_property
    def slopes(self) -> dict[Symbol, list[tuple[Symbol, Expr]]]:
        """For each unknown y, the pairs (x, ∂y/∂x). With one equation ∂y/∂x = -g_x/g_y."""
        columns = {
            x: cramer_numerators(self.jacobian, [-differentiate(g, x) for g in self.equations]) for x in self.variables
        }
        return {y: [(x, columns[x][k] / self.determinant) for x in self.variables] for k, y in enumerate(self.unknowns)}

    @property
    def is_general(self) -> bool:
        """Whether this is the paper's general g: one undefined function of the coordinates."""
        jet = as_jet(self.equations[0])
        return len(self.equations) == 1 and bool(
            jet and jet.is_undefined and set(jet.arguments) == set(self.coordinates)
        )

    @property
    def explicit(self) -> Expr | None:
        """y itself, if the one equation is linear in it."""
        (g, *others), y = self.equations, self.unknowns[0]
        is_linear = not others and g.is_polynomial(y) and not self.determinant.has(y)
        return -substitute(g, {y: sp.S.Zero}) / self.determinant if is_linear else None

    def with_values(self, values: dict[Symbol, Expr]) -> "System":
        """The system with values for parameters."""
        if not values:
            return self
        return self.checked([substitute(g, values) for g in self.equations], self.unknowns, self.variables)

    def check_point(self, point: Sequence[Expr], *, may_turn: bool = False) -> None:
        """Refuse a point that is off the curve, or at which the implicit function theorem fails.

        With `may_turn`, the tangent may be vertical.
        """
        at, place = dict(zip(self.coordinates, point, strict=True)), f"({listed(point)})"
        shape = "curve" if len(self.coordinates) == 2 else "solution set"
        near = self.near(point, 1)
        for g, filled in zip(self.equations, near.equations, strict=True):
            residual = value_at(filled, at)
            if not is_finite(residual):
                raise PointError(f"the equation has no value at {place}")
            if not self._vanishes(residual, point):
                floats = any(c.is_Rational and c.q > 2**40 and c.q & (c.q - 1) == 0 for c in point)
                hint = '; a float is its exact binary value, so write "0.6" or a fraction' if floats else ""
                raise PointError(f"{place} is not on the {shape}: there {g} is {residual}, not 0{hint}")
        pivot = value_at(near.determinant, at)
        if not is_finite(pivot):
            near.check_smooth(point)
            raise PointError(f"the formula for {self.pivot_name} has no value at {place}")
        if is_zero(pivot):
            near.check_smooth(point)
            slopes = (value_at(differentiate(near.equations[0], x), at) for x in self.variables)
            if len(self.unknowns) > 1 or all(map(is_zero, slopes)):
                raise PointError(f"{place} is a singular point of the {shape}: {self.pivot_name} is 0 there")
            if not may_turn:
                raise PointError(
                    f"{self.pivot_name} = 0 at {place}: the tangent is vertical, and the function singular"
                )

    def check_regular(self, point: Sequence[Expr]) -> None:
        """Refuse a point at which the function has no Taylor series."""
        self.check_point(point)
        self.near(point, 1).check_smooth(point)

    def misses(self, point: Sequence[Expr]) -> bool:
        """Whether an equation has a value at the point, and that is not zero."""
        at = dict(zip(self.coordinates, point, strict=True))
        residuals = (value_at(g, at) for g in self.near(point, 0).equations)
        return any(is_finite(residual) and not self._vanishes(residual, point) for residual in residuals)

    def _vanishes(self, residual: Expr, point: Sequence[Expr]) -> bool:
        """Undefined functions are taken on trust. So is a symbol that only a y brings in: it names the value there."""
        q, parts = len(self.variables), _unknown_parts(residual)
        names = _unknown_parts(*point[q:]) - _unknown_parts(*point[:q], *self.parameters)
        return bool(names & parts) or any(not u.is_Symbol for u in parts) or is_zero(residual)

    def check_smooth(self, point: Sequence[Expr], *others: Expr, along: Sequence[Symbol] | None = None) -> None:
        """Refuse a point at which the equations or `others` are not smooth, `along` all variables or some."""
        at = dict(zip(self.coordinates, point, strict=True))
        for obstacle in obstacles_at([*self.equations, *others], at, along or self.variables, self.slopes):
            raise PointError(f"({listed(point)}) is a singular point: {obstacle} there, and so is not smooth")

    def near(self, point: Sequence[Expr], degree: int) -> "System":
        """A system with the same derivatives at the point up to `degree`, whose formulas are not 0/0 there."""
        at = dict(zip(self.coordinates, point, strict=True))
        equations = tuple(without_removable_points(g, at, degree) for g in self.equations)
        return self if equations == self.equations else replace(self, equations=equations)


def listed(items: Sequence[object]) -> str:
    """Items for a message."""
    return ", ".join(map(str, items))


def _unknown_parts(*exprs: Expr) -> set[Expr]:
    return {u for u in subexpressions(*exprs) if u.is_Symbol or ((jet := as_jet(u)) and jet.is_undefined)}


def squarefree(g: Expr) -> Expr:
    """g with each repeated factor once, as g_y would otherwise vanish all along the curve."""
    g = sp.Mul(*(f.base if _is_repeated(f) else f for f in sp.Mul.make_args(g)))
    factors = _squarefree_factors(g)
    return g if all(times == 1 for _, times in factors) else sp.Mul(*(factor for factor, _ in factors))


def repeated_factors(g: Expr) -> list[Expr]:
    """The factors of g that can be zero, and that `squarefree` takes fewer times than g has them."""
    powers = [f for f in sp.Mul.make_args(g) if _is_repeated(f)]
    hidden = [factor for factor, times in _squarefree_factors(g / sp.Mul(*powers)) if times > 1]
    return [factor for factor in (*(f.base for f in powers), *hidden) if not isinstance(factor, sp.exp)]


def _is_repeated(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp > 1)


@lru_cache(maxsize=64)
def _squarefree_factors(g: Expr) -> list[tuple[Expr, int]]:
    """Those of its numerator with their exponents, or g itself if none repeats or finding out is too much work."""
    try:
        ring = Ring([g], work=10**6)
        numerator = ring(g).numerator
    except LimitError:
        return [(g, 1)]
    except ZeroDivisionError:
        raise ImplicitDDError("the equation holds a division by zero") from None
    parts = numerator.factor_squarefree()[1] if numerator.total_degree() <= _HIGHEST_DEGREE_TO_FACTOR else []
    if all(times == 1 for _, times in parts):
        return [(g, 1)]
    return [(as_expr(ring.element(part)), int(times)) for part, times in parts]
