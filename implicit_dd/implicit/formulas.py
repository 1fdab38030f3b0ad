"""Formulas of a system in balls, which hold in the removable singularities of its equations too."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sympy import Expr

from ..algebra.balls import Ball
from ..algebra.bridges import Bridges
from ..algebra.holes import Hole
from ..algebra.tape import Tape
from .system import System

BRIDGE_TERMS = 6


class Formulas:
    """Like a `Tape` of `make(system)`. Near a hole, it takes the closer of the plain formula and the bridge."""

    def __init__(
        self, system: System, make: Callable[[System], list[Expr]], bridges: Bridges, estimated: set[str]
    ) -> None:
        self._system, self._make, self._bridges, self._estimated = system, make, bridges, estimated
        self._plain = Tape(make(system), system.coordinates, estimated)
        self._tapes: dict[tuple[Hole, ...], tuple[Tape, tuple[Expr, ...]]] = {}

    @property
    def is_light(self) -> bool:
        return self._plain.is_light

    def balls(self, inputs: Sequence[Ball]) -> list[Ball] | None:
        plain = self._plain.balls(inputs)
        if not (bridge := self._bridge_at(inputs)):
            return plain
        tape, slack = bridge
        return closer(plain, tape.balls([*inputs, *slack]))

    def series(self, inputs: Sequence[Sequence[Ball]], length: int) -> list[list[Ball]] | None:
        plain = self._plain.series(inputs, length)
        if not (bridge := self._bridge_at([u[0] for u in inputs], [c for u in inputs for c in u])):
            return plain
        tape, slack = bridge
        other = tape.series([*inputs, *([ball] for ball in slack)], length)
        if plain is None or other is None:
            return plain or other
        return [closer(a, b) or [] for a, b in zip(plain, other, strict=True)]

    def _bridge_at(self, point: Sequence[Ball], moves: Sequence[Ball] = ()) -> tuple[Tape, list[Ball]] | None:
        """Its tape, and the balls for its slack symbols."""
        if not (holes := self._bridges.holes_near(point)):
            return None
        if holes not in self._tapes:
            equations = self._bridges.across(holes, BRIDGE_TERMS)
            symbols = [*self._system.coordinates, *self._bridges.slack(equations, point)]
            exprs = self._make(replace(self._system, equations=equations))
            self._tapes[holes] = Tape(exprs, symbols, self._estimated), equations
        tape, equations = self._tapes[holes]
        return tape, list(self._bridges.slack(equations, [*point, *moves]).values())


def closer(first: list[Ball] | None, second: list[Ball] | None) -> list[Ball] | None:
    """The smaller ball of each pair."""
    if first is None or second is None:
        return first or second
    return [b if b.rad() < a.rad() or not a.is_finite() else a for a, b in zip(first, second, strict=True)]
