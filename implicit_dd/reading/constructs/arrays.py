"""Matrices and determinants, written out or with dots."""

from dataclasses import dataclass
from functools import cached_property

from ...terms import matrices
from ...terms.kinds import Matrix, Term
from ..ast import Dots, Expression, integer
from ..faults import Unreadable
from ..lexemes import Kind
from ..recognition import Factors, Found, Resolving
from ..scope import Scope
from ..syntax import Grid, Group, beside
from ..vocabulary import DETERMINANT, MATRICES
from .matrix_dots import Cells, MatrixPattern, pattern_of


@dataclass(frozen=True)
class Array(Expression):
    rows: Cells
    """An empty cell is None."""

    def value(self, scope: Scope) -> Term:
        if any(isinstance(cell, Dots) for row in self.rows for cell in row):
            if not self._pattern:
                raise Unreadable("cannot see the size and the pattern of this matrix", self.position)
            return matrices.matrix(self._pattern.entries(scope))
        return matrices.matrix([[(cell or integer(0)).value(scope) for cell in row] for row in self.rows])

    @cached_property
    def _pattern(self) -> MatrixPattern | None:
        return pattern_of(self.rows)


@dataclass(frozen=True)
class Determinant(Expression):
    operand: Expression

    def value(self, scope: Scope) -> Term:
        matrix = self.operand.value(scope)
        if not isinstance(matrix, Matrix):
            raise Unreadable("this determinant is not that of a known matrix", self.position)
        return matrices.determinant(matrix)


def array(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor = run[k]
    brackets = factor.group("(", "[", "|")
    grid = brackets.factor.atom if brackets and brackets.factor.is_bare else factor.atom
    if not isinstance(grid, Grid) or (brackets and MATRICES.get(grid.environment)):
        return None
    opening = brackets.opening if brackets else MATRICES.get(grid.environment)
    if not opening or not grid.rows:
        raise Unreadable("an array without brackets is no matrix", factor.position)
    width = max(map(len, grid.rows))
    rows = tuple((*(_cell(resolver, cell) for cell in row), *[None] * (width - len(row))) for row in grid.rows)
    result: Expression = Array(rows, position=factor.position)
    result = Determinant(result, position=factor.position) if opening == "|" else result
    return Found(resolver.scripted(result, factor), k + 1)


def _cell(resolver: Resolving, cell: Group) -> Expression | None:
    if cell.factors and all(factor.kind is Kind.DOTS for factor in cell.factors):
        return Dots(position=cell.position)
    return resolver.group(cell) if cell.rows else None


def determinant(resolver: Resolving, run: Factors, k: int) -> Found | None:
    if run[k].text != DETERMINANT:
        return None
    if not beside(run, k + 1):
        raise Unreadable("det has no argument", run[k].position)
    after = run[k + 1]
    if after.group("(", "["):
        result = Determinant(resolver.product([after.without_scripts()]), position=run[k].position)
        return Found(resolver.scripted(result, after), k + 2)
    operand, end = resolver.unit(run, k + 1)
    return Found(Determinant(operand, position=run[k].position), end)
