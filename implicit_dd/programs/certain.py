"""One element in Arb's balls, for the few that doubles do not settle."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.balls import Ball, Balls, magnitude, working_precision
from ..algebra.definition import by_definition
from ..algebra.local import coefficients_around
from ..algebra.taylor import Index
from ..algebra.walk import substitute
from ..differences.numeric import PrincipalValues
from ..differences.tables import Point
from ..errors import ImplicitDDError
from ..guard import guarded
from ..implicit.roots import Roots
from .program import Program

Place = tuple[complex, ...]

_RIGHT_BITS, _FIRST_BITS, _MOST_BITS = 56, 160, 80_000
_ZERO_BITS, _LEAST_EXPONENT = 4_000, -1_100
"""A result is zero if so many bits do not tell it from that, and it is too small for a double."""
_NEWTON_STEPS = 60
MOST_CORRECTION = 1e-3
"""How far a given y may be from its root, relative to the larger of 1 and its size."""


class Certain:
    def __init__(self, program: Program) -> None:
        self._program, system = program, program.system
        self._explicit = system.explicit
        self._of = (
            program.of if self._explicit is None else substitute(program.of, {system.unknowns[0]: self._explicit})
        )

    @cached_property
    def _roots(self) -> Roots:
        """For it, the parameters are variables too."""
        system = self._program.system
        return Roots(replace(system, variables=(*system.variables, *self._program.parameters)))

    @guarded
    def value(self, inputs: Mapping[Symbol, complex]) -> complex | None:
        """The divided difference for these nodes, y's and parameters, if it has a value that a double can hold."""
        sample = self._program.sample
        axes = [[inputs[x] for x in nodes] for nodes in sample.axes.values()]
        parameters = {p: inputs[p] for p in self._program.parameters}
        points = {p: [inputs[table[p]] for table in sample.values.values()] for p in next(iter(sample.values.values()))}
        bits = _FIRST_BITS
        with suppress(ImplicitDDError):
            while bits <= _MOST_BITS:
                with working_precision(bits):
                    result = self._in_balls(axes, parameters, points)
                    is_tiny = bits > _ZERO_BITS and result.contains(0) and magnitude(result) < _LEAST_EXPONENT
                    if result.is_zero() or is_tiny:
                        return 0j
                    if result.is_finite() and result.rel_accuracy_bits() > _RIGHT_BITS:
                        return _as_double(result)
                    if not result.is_finite() and bits > _FIRST_BITS * 20:
                        break
                bits *= 3
            return self._exactly(axes, parameters)
        return None

    def _in_balls(
        self,
        axes: Sequence[Sequence[complex]],
        parameters: Mapping[Symbol, complex],
        points: Mapping[Point, Sequence[complex]],
    ) -> Ball:
        system, fixed = self._program.system, {p: _ball(value) for p, value in parameters.items()}
        centres: dict[Place, dict[Symbol, Ball]] = {}
        for p, guess in points.items():
            place = tuple(nodes[k] for nodes, k in zip(axes, p, strict=True))
            centre = dict(zip(system.variables, map(_ball, place), strict=True)) | fixed
            if self._explicit is None:
                centre |= zip(system.unknowns, self._refined(list(centre.values()), guess), strict=True)
            known = centres.setdefault(place, centre)
            if not all(known[y].overlaps(centre[y]) for y in system.unknowns if y in centre):
                raise ImplicitDDError("a repeated node has two values")
        slopes = system.slopes if self._explicit is None else {}
        equations = system.equations if slopes else ()

        @cache
        def expansion(place: Place, smooth: bool) -> Callable[[Index], Ball]:
            return coefficients_around(self._of, equations, centres[place], system.variables, slopes, smooth=smooth)

        return by_definition(axes, lambda place, orders: expansion(place, any(orders))(orders), _ball)

    def _refined(self, xs: list[Ball], guess: Sequence[complex]) -> list[Ball]:
        """The root beside a given y. One that is given exactly may be a turning point."""
        ys = [*map(_ball, guess)]
        at = Balls(dict(zip(self._roots.system.coordinates, xs + ys, strict=True)))
        if all(at(g).is_zero() for g in self._roots.system.equations):
            return ys
        root = self._roots.found_from(xs, ys, _NEWTON_STEPS)
        if not root or any(
            abs(a - b) > MOST_CORRECTION * max(1, abs(b).mid()) for a, b in zip(root.enclosure, ys, strict=True)
        ):
            raise ImplicitDDError("a point is not on the curve")
        return root.enclosure

    def _exactly(self, axes: Sequence[Sequence[complex]], parameters: Mapping[Symbol, complex]) -> complex | None:
        """An explicit function may have the derivatives that it needs where it is not smooth, as x^(3/2) at 0."""
        if self._explicit is None:
            return None
        f = substitute(self._of, {p: _exact(value) for p, value in parameters.items()})
        nodes = [[*map(_exact, own)] for own in axes]
        found = PrincipalValues(self._program.system.variables).divided_difference(nodes, f, _RIGHT_BITS)
        return _as_double(Balls()(found.value))


def _ball(z: complex) -> Ball:
    return Ball(z.real, z.imag)


def _exact(z: complex) -> Expr:
    return sp.Rational(z.real) + sp.I * sp.Rational(z.imag)


def _as_double(z: Ball) -> complex | None:
    """None if it overflows, or is so small that a double has too few digits for it."""
    if not z.is_zero() and not -1_033 < magnitude(z) <= 1_024:
        return None
    return complex(*(0.0 if part.contains(0) else float(part.mid()) for part in (z.real, z.imag)))
