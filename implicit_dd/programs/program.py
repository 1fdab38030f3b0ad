"""Steps as a straight-line program, ready for any language."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.taylor import box
from ..algebra.walk import fold, rebuilt, subexpressions, substitute, symbols_in
from ..differences.nodes import DividedDifference, Point
from ..errors import ImplicitDDError
from ..export.contents import sinhc_argument
from ..export.text import text
from ..implicit.samples import Sample
from ..implicit.steps import Step, Steps
from ..implicit.system import System
from ..names import natural

SINC, SINHC = sp.Function("dd_sinc"), sp.Function("dd_sinhc")

EXPONENTIAL_KINDS = {sp.exp: 0, sp.cos: 1, sp.sin: 2, sp.cosh: 3, sp.sinh: 4}
"""The functions that the routine dd_exponential serves, by its argument `kind`."""


@dataclass(frozen=True)
class Program:
    """Assignments, the last of which is the result.

    `xs` and `ys` give each input's place in its argument: the variable or unknown if there are several, and
    then the indices. A divided difference with no closed form is always a whole assignment.
    """

    xs: dict[Symbol, Point]
    ys: dict[Symbol, Point]
    parameters: tuple[Symbol, ...]
    steps: list[Step]
    description: list[str]

    @classmethod
    def of(cls, steps: Steps, sample: Sample, system: System, f: Expr) -> "Program":
        for part in subexpressions(f, *system.equations):
            if (jet := as_jet(part)) and jet.is_undefined:
                raise ImplicitDDError(f"no code can evaluate the undefined function {jet.function}")
        several_x, several_y = len(system.variables) > 1, len(system.unknowns) > 1
        xs = {
            node: (k,) * several_x + (i,)
            for k, nodes in enumerate(sample.axes.values())
            for i, node in enumerate(nodes)
        }
        ys = {
            values[p]: (k,) * several_y + p for k, values in enumerate(sample.values.values()) for p in box(sample.last)
        }
        extra = sorted(symbols_in(f) - {*system.parameters, *system.coordinates}, key=lambda s: natural(s.name))
        nodes = "; ".join(f"{nodes[0]}..{nodes[-1]}" for nodes in sample.axes.values())
        description = [f"The divided difference of {text(f)} at the nodes {nodes}, where"]
        description += [f"    {text(g)} = 0" for g in system.equations]
        return cls(xs, ys, (*system.parameters, *extra), _with_plain_calls(steps), description)

    def renamed(self, is_reserved: Callable[[str], bool], function: str, ignores_case: bool) -> "Program":
        """The program with names that a language can take. A name changes only as far as it must."""
        spelling: Callable[[str], str] = str.lower if ignores_case else str
        used = {spelling(name) for name in ("xs", "ys", function)}
        names: dict[Basic, Basic] = {}
        for symbol in (*self.parameters, *self.xs, *self.ys, *(name for name, _ in self.steps)):
            name = re.sub(r"[^A-Za-z0-9_]", "_", symbol.name)[:40]
            name = name if name[:1].isalpha() and not name.startswith("dd_") else "p" + name
            stem, number = name, 0
            while spelling(name) in used or is_reserved(name):
                name, number = f"{stem}_{number or ''}", number + 1
            used.add(spelling(name))
            names[symbol] = Symbol(name)
        memo: dict[Basic, Basic] = {}
        return Program(
            {names[x]: place for x, place in self.xs.items()},
            {names[y]: place for y, place in self.ys.items()},
            tuple(names[p] for p in self.parameters),
            [(names[name], substitute(value, names, memo)) for name, value in self.steps],
            [re.sub(r"[^ -~]|\\|\*/|/\*|\"", "?", line)[:100] for line in self.description],
        )


def _with_plain_calls(steps: Steps) -> list[Step]:
    """The steps with sinc and sinhc as calls of our routines, and each unevaluated node on a line of its own."""
    result: list[Step] = []
    numbers = count(1)

    def visit(node: Expr, children: list[Expr]) -> Expr:
        if isinstance(node, DividedDifference):
            axes = [[fold(u, visit, done) for u in nodes] for nodes in node.axes]
            result.append((sp.Dummy(f"d{next(numbers)}"), DividedDifference(node.function, node.variables, axes)))
            return result[-1][0]
        new = rebuilt(node, children)
        if isinstance(new, sp.sinc):
            return SINC(*new.args) if (h := sinhc_argument(new)) is None else SINHC(h)
        return new

    done: dict[Basic, Expr] = {}
    for name, value in steps:
        value = fold(value, visit, done)
        result.append((name, value))
    return result
