"""Tables of divided differences: those of a branch, and those of data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.digits import bits_for
from ..differences.nodes import DividedDifference
from ..export.shown import Shown
from ..export.text import triangle
from ..export.triangles import Triangle
from ..indexed.members import PLACE, Index, Member, Stretch
from ..indexed.nodes import OpenDifference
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

    @property
    def triangle(self) -> Triangle:
        """The columns as they are printed, each under its heading."""
        x, i = self.variable, Index("i")
        f, first = sp.Function(self.function)(x), Member(x.name, i)
        lists = [[Stretch(Member(x.name, PLACE), i, i + k)] for k in range(len(self.rows))]
        headings = [
            (OpenDifference.as_written if k > 1 else OpenDifference)(f, [x], [own]) for k, own in enumerate(lists)
        ]
        return Triangle([first, *headings], [self.nodes, *self.rows])

    @property
    def polynomial(self) -> Expr:
        """The interpolating polynomial in Newton's form."""
        return newton_polynomial(self.variable, self.nodes, [row[0] for row in self.rows])


class DataTable(DifferenceTable):
    """The exact table of given values. It prints as a triangle."""

    def __repr__(self) -> str:
        return triangle(self.triangle)

    def rounded(self, digits: int) -> "DataTable":
        """The same in decimals. Whole numbers stay as they are."""
        bits_for(digits)

        def near(entries: Sequence[Expr]) -> tuple[Expr, ...]:
            return tuple(entry if entry.is_Integer else entry.evalf(digits) for entry in entries)

        return replace(self, nodes=near(self.nodes), rows=tuple(map(near, self.rows)))


def newton_polynomial(x: Symbol, nodes: Sequence[Expr], coefficients: Sequence[Expr]) -> Expr:
    """Σ [x_0…x_k]y · (x - x_0)…(x - x_(k-1)), not multiplied out, which would lose digits."""
    terms = [coefficients[0]]
    for k, c in enumerate(coefficients[1:], start=1):
        if c != 0:
            terms.append(sp.Mul(c, *sp.Mul.make_args(sp.Mul(*(x - node for node in nodes[:k]))), evaluate=False))
    return sp.Add(*terms)
