"""One equation of a claim, at fixed indices, in free symbols and free values of functions."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.jets import Jet, as_jet
from ..algebra.walk import subexpressions, substitute
from ..implicit.system import System
from ..reading.ranges import Link

Place = tuple[Expr, ...]


@dataclass
class Problem:
    """left = right, wherever the conditions hold."""

    left: Expr
    right: Expr
    equations: list[tuple[Expr, Expr]] = field(default_factory=list)
    """Conditions that are still to be solved. None is left once the problem is made."""
    inequalities: list[Link] = field(default_factory=list)
    relations: list[tuple[Expr, Symbol]] = field(default_factory=list)
    """Expressions that vanish, each with the symbol that it determines."""
    curve: System | None = None
    on_curve: list[tuple[Place, tuple[Symbol, ...]]] = field(default_factory=list)
    """Places, and the symbols for the unknowns there, all on one branch of `curve`."""
    solved: dict[Expr, Expr] = field(default_factory=dict)
    """Symbols and values of functions that the conditions fix, in terms of the free ones."""
    notes: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    """Hypotheses that could be used only in part, so that a counterexample might break them."""

    def transform(self, change: Callable[[Expr], Expr]) -> None:
        self.left, self.right = change(self.left), change(self.right)
        self.equations = [(change(a), change(b)) for a, b in self.equations]
        self.inequalities = [(change(a), sign, change(b)) for a, sign, b in self.inequalities]
        self.relations = [(change(zero), symbol) for zero, symbol in self.relations]
        self.on_curve = [(tuple(map(change, place)), symbols) for place, symbols in self.on_curve]
        self.solved = {key: change(value) for key, value in self.solved.items()}
        if self.curve:
            self.curve = replace(self.curve, equations=tuple(map(change, self.curve.equations)))

    @property
    def parts(self) -> list[Expr]:
        """The sides, and all expressions in the conditions."""
        pairs = [(self.left, self.right), *self.equations, *((a, b) for a, _, b in self.inequalities)]
        return [*(side for pair in pairs for side in pair), *(zero for zero, _ in self.zeros), *self.solved.values()]

    @property
    def zeros(self) -> list[tuple[Expr, Symbol]]:
        """All that is known to vanish, each with the symbol that it determines."""
        if not self.curve:
            return self.relations
        return self.relations + [
            (substitute(g, dict(zip(self.curve.coordinates, place + symbols, strict=True))), symbol)
            for place, symbols in self.on_curve
            for g, symbol in zip(self.curve.equations, symbols, strict=True)
        ]


def functions_in(*exprs: Expr) -> set[sp.FunctionClass]:
    """The undefined functions, inside nodes too."""
    return {
        call.func
        for part in subexpressions(*exprs)
        if not part.is_Add and not part.is_Mul and not part.is_Pow
        for call in part.atoms(AppliedUndef)
    }


def undefined_jets(*exprs: Expr) -> dict[Expr, Jet]:
    return {part: jet for part in subexpressions(*exprs) if (jet := as_jet(part)) and jet.is_undefined}
