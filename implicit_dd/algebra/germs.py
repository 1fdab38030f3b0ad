"""Power series in two small variables t and z, which keep track of the terms that they do not know."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import inf

import sympy as sp
from sympy import Expr

from .forms import as_expr
from .rings import Polynomial, Quotient, Ring
from .zero import is_zero

T, Z = sp.Dummy("t"), sp.Dummy("z")
REST = sp.Dummy("rest")
"""In a formula, any power series."""

Exponents = tuple[int, int]
"""Those of t and of z."""
Corners = frozenset[Exponents]
"""Stands for these monomials and all their multiples."""


class TooShort(Exception):
    """An answer depends on terms that are not known."""


@dataclass(frozen=True)
class Terms:
    """The coefficients of a series, none of them zero, and the monomials whose coefficients are not known."""

    known: dict[Exponents, Expr]
    unknown: Corners = frozenset()

    def as_formula(self) -> Expr:
        terms = [*self.known.items(), *((monomial, REST) for monomial in self.unknown)]
        return sp.Add(*(c * T**i * Z**j for (i, j), c in terms))


def corners_of(monomials: Iterable[Exponents]) -> Corners:
    """Those that are no multiple of another."""
    corners, lowest = [], inf
    for i, j in sorted(monomials):
        if j < lowest:
            corners.append((i, j))
            lowest = j
    return frozenset(corners)


def common_monomial(monomials: Iterable[Exponents]) -> Exponents:
    """The highest one that divides them all."""
    in_t, in_z = zip(*monomials, strict=True)
    return min(in_t), min(in_z)


@dataclass(frozen=True, eq=False)
class Germ:
    """A polynomial in t and z, plus any multiples of the `unknown` monomials. Its ring has both as generators."""

    known: Quotient
    unknown: Corners = frozenset()

    def __add__(self, other: "Germ") -> "Germ":
        return Germ(self._ring.total([self.known, other.known])).cut_off(self.unknown | other.unknown)

    def __mul__(self, other: "Germ") -> "Germ":
        pairs = [(a, b) for u, v in ((self, other), (other, self)) for a in u.unknown for b in v.corners]
        product = (self.known * other.known).reduced()
        return Germ(product).cut_off(frozenset((i + k, j + m) for (i, j), (k, m) in pairs))

    def __pow__(self, k: int) -> "Germ":
        if not self.unknown:
            return Germ((self.known**k).reduced())
        if k == 1:
            return self
        half = self ** (k // 2)
        return half * half * self if k % 2 else half * half

    def cut_off(self, unknown: Corners) -> "Germ":
        """The germ with these monomials unknown too."""
        corners, numerator = corners_of(self.unknown | unknown), self.known.numerator
        for corner in corners:
            numerator %= self._monomial(corner)
        return Germ(Quotient(self._ring, numerator, self.known.denominator), corners)

    @cached_property
    def corners(self) -> Corners:
        """The lowest monomials that it may have."""
        t, z = self._places
        return corners_of(self.unknown | {(int(m[t]), int(m[z])) for m in self.known.numerator.monoms()})

    def settled(self) -> "Germ":
        """The germ without the zeros in disguise among its lowest coefficients."""
        for corner in self.corners - self.unknown:
            if is_zero(as_expr(self._coefficients[corner])):
                return self.without(corner).settled()
        return self

    def without(self, monomial: Exponents) -> "Germ":
        term = self.coefficient(monomial) * self._ring.element(self._monomial(monomial))
        return Germ(self.known - term, self.unknown)

    def coefficient(self, monomial: Exponents) -> Quotient:
        return self._coefficients.get(monomial) or self._ring.total([])

    def moved(self, up: Exponents = (0, 0), down: Exponents = (0, 0)) -> "Germ":
        """The germ times one monomial, and over another that divides it."""
        numerator = self.known.numerator * self._monomial(up) / self._monomial(down)
        unknown = frozenset((i + up[0] - down[0], j + up[1] - down[1]) for i, j in self.unknown)
        return Germ(Quotient(self._ring, numerator, self.known.denominator), unknown)

    def terms(self) -> Terms:
        coefficients = {monomial: as_expr(c.reduced().rationalised()) for monomial, c in self._coefficients.items()}
        return Terms({monomial: c for monomial, c in coefficients.items() if not is_zero(c)}, self.unknown)

    @property
    def _ring(self) -> Ring:
        return self.known.ring

    @cached_property
    def _places(self) -> tuple[int, int]:
        return self._ring.generators.index(T), self._ring.generators.index(Z)

    def _monomial(self, exponents: Exponents) -> Polynomial:
        t, z = map(self._ring.context.gen, self._places)
        return t ** exponents[0] * z ** exponents[1]

    @cached_property
    def _coefficients(self) -> dict[Exponents, Quotient]:
        (t, z), ring = self._places, self._ring
        groups: dict[Exponents, dict[tuple[int, ...], object]] = {}
        for exponents, number in self.known.numerator.terms():
            others = tuple(0 if v in (t, z) else k for v, k in enumerate(exponents))
            groups.setdefault((int(exponents[t]), int(exponents[z])), {})[others] = number
        return {m: Quotient(ring, ring.context.from_dict(own), self.known.denominator) for m, own in groups.items()}
