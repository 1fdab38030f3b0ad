"""A divided difference as straight-line programs: its steps, and what goes with them at each point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from sympy import Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.tidy import cramer_numerators
from ..algebra.walk import subexpressions, substitute, symbols_in
from ..differences.grid import Style
from ..differences.nodes import Point
from ..errors import ImplicitDDError
from ..export.text import text
from ..implicit.samples import Sample
from ..implicit.steps import Step, make_steps
from ..implicit.system import System
from ..names import natural
from .kinds import in_kinds
from .removable import steps_of_numerator

_FOR_DOUBLES = Style(most_chains=7, highest_root=3, opens_first_order=False, separates=False)


@dataclass(frozen=True)
class Program:
    """The divided difference of `of` along the solution of `system`, at the symbols of `sample`."""

    system: System
    sample: Sample
    of: Expr
    parameters: tuple[Symbol, ...]
    steps: Sequence[Step]
    """The closed form, whose result is the last."""
    value: Expr
    """`of` at a point, in the functions that have routines. It has no y if that is explicit."""
    explicit: Expr | None
    """y itself in these functions, if the equation is linear in it."""
    corrections: Sequence[Expr]
    """The step of Newton's method for each unknown."""

    @classmethod
    def made(cls, system: System, sample: Sample, of: Expr, max_size: int, *, is_printed: bool) -> "Program":
        for part in subexpressions(of, *system.equations):
            if (jet := as_jet(part)) and jet.is_undefined:
                raise ImplicitDDError(f"no code can evaluate the undefined function {jet.function}")
        extra = sorted(symbols_in(of) - {*system.parameters, *system.coordinates}, key=lambda s: natural(s.name))
        rewritten = partial(in_kinds, moving=system.coordinates, is_printed=is_printed)
        plain, y = replace(system, equations=tuple(map(rewritten, system.equations))), system.unknowns[0]
        steps: Sequence[Step] = make_steps(plain, sample, rewritten(of), max_size, _FOR_DOUBLES)
        value, explicit = rewritten(of, keeps_cases=True), system.explicit
        if explicit is not None:
            whole = rewritten(substitute(of, {y: explicit}))
            steps = steps_of_numerator(plain, sample, whole, max_size, _FOR_DOUBLES) or steps
            explicit = rewritten(explicit, keeps_cases=True)
            value = substitute(value, {y: explicit})
        tops = cramer_numerators(plain.jacobian, plain.equations)
        corrections = [rewritten(top / plain.determinant) for top in tops]
        return cls(system, sample, of, (*system.parameters, *extra), list(steps), value, explicit, corrections)

    @property
    def xs(self) -> dict[Symbol, Point]:
        """The place of each node in its argument: the variable if there are several, and then the index."""
        is_several = len(self.sample.axes) > 1
        lists = enumerate(self.sample.axes.values())
        return {node: (k,) * is_several + (i,) for k, nodes in lists for i, node in enumerate(nodes)}

    @property
    def ys(self) -> dict[Symbol, Point]:
        is_several = len(self.sample.values) > 1
        tables = enumerate(self.sample.values.values())
        return {value: (k,) * is_several + p for k, values in tables for p, value in values.items()}

    @property
    def description(self) -> list[str]:
        nodes = "; ".join(f"{nodes[0]}..{nodes[-1]}" for nodes in self.sample.axes.values())
        heading = f"The divided difference of {text(self.of)} at the nodes {nodes}, where"
        return [heading, *(f"    {text(g)} = 0" for g in self.system.equations)]
