"""The numerical table of a branch."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from sympy import Expr, Symbol

from ..differences.nodes import DividedDifference
from ..export.shown import Shown
from ..names import indexed


@dataclass(frozen=True, repr=False)
class DifferenceTable(Shown):
    """`table[i, j]` is [x_i…x_j]y, and `table.rows[k]` holds the differences of order k."""

    nodes: tuple[Expr, ...]
    rows: tuple[tuple[Expr, ...], ...]
    function: str
    variable: Symbol

    def __getitem__(self, span: tuple[int, int]) -> Expr:
        i, j = span
        if not 0 <= i <= j < len(self.nodes):
            raise IndexError(f"the table has the entries (i, j) with 0 <= i <= j <= {len(self.nodes) - 1}")
        return self.rows[j - i][i]

    @property
    def equations(self) -> list[tuple[Expr, Expr]]:
        """The nodes and then the entries, each beside its name."""
        names = [Symbol(indexed(self.variable.name, [i])) for i in range(len(self.nodes))]
        f = sp.Function(self.function)(self.variable)
        entries = [
            (DividedDifference(f, self.variable, names[i : i + k + 1]), entry)
            for k, row in enumerate(self.rows)
            for i, entry in enumerate(row)
        ]
        return [*zip(names, self.nodes, strict=True), *entries]


def newton_polynomial(x: Symbol, nodes: Sequence[Expr], coefficients: Sequence[Expr]) -> Expr:
    """Σ [x_0…x_k]y · (x - x_0)…(x - x_(k-1)), not multiplied out, which would lose digits."""
    terms = [coefficients[0]]
    for k, c in enumerate(coefficients[1:], start=1):
        if c != 0:
            terms.append(sp.Mul(c, *sp.Mul.make_args(sp.Mul(*(x - node for node in nodes[:k]))), evaluate=False))
    return sp.Add(*terms)
