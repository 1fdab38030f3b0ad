"""Arithmetic in which a term may be a matrix. Beside a matrix, a number stands for that multiple of the identity."""

from collections.abc import Collection, Sequence
from functools import cache, reduce
from itertools import pairwise

from ..errors import LimitError, Unsupported
from . import arithmetic
from .arithmetic import ONE, ZERO, as_integer, combination, divide, multiply, scaled
from .kinds import Difference, Lambda, Matrix, Term, Variable

_LARGEST_DETERMINANT = 10


def matrix(rows: Sequence[Sequence[Term]]) -> Matrix:
    if not rows or not rows[0] or any(len(row) != len(rows[0]) for row in rows):
        raise Unsupported("the rows of this matrix differ in length")
    if any(isinstance(entry, Matrix) for row in rows for entry in row):
        raise Unsupported("cannot work with a matrix of matrices")
    return Matrix.made(tuple(map(tuple, rows)))


def shaped_like(term: Term, like: Matrix) -> Matrix:
    """A matrix as it is, and a number as a multiple of the identity."""
    height, width = like.shape
    if isinstance(term, Matrix) and term.shape == like.shape:
        return term
    if isinstance(term, Matrix) or (height != width and term is not ZERO):
        raise Unsupported("the sizes of these matrices do not fit")
    return matrix([[term if i == j else ZERO for j in range(width)] for i in range(height)])


def total(terms: Sequence[Term]) -> Term:
    like = next((term for term in terms if isinstance(term, Matrix)), None)
    if like is None:
        return arithmetic.total(terms)
    entries = zip(*(shaped_like(term, like).operands for term in terms), strict=True)
    return like.with_operands([arithmetic.total(column) for column in entries])


def product(factors: Sequence[Term]) -> Term:
    matrices = [factor for factor in factors if isinstance(factor, Matrix)]
    if not matrices:
        return arithmetic.product(factors)
    scalar = arithmetic.product(factor for factor in factors if not isinstance(factor, Matrix))
    result = matrix([[multiply(scalar, entry) for entry in row] for row in reduce(_times, matrices).rows])
    return result.rows[0][0] if len(matrices) > 1 and result.shape == (1, 1) else result


def with_unit_vectors(factors: list[Term], stems: Collection[str]) -> list[Term]:
    """The factors, with the column e_1, e_2, … in place of such a letter right after a matrix."""
    for k, (before, factor) in enumerate(pairwise(factors), start=1):
        if isinstance(before, Matrix) and isinstance(factor, Variable) and factor.stem in stems and factor.indices:
            place, size = as_integer(factor.indices[0]), before.shape[1]
            if place is None or not 1 <= place <= size:
                raise Unsupported("this unit vector does not fit its matrix")
            factors[k] = matrix([[ONE if i + 1 == place else ZERO] for i in range(size)])
    return factors


def power(base: Term, exponent: Term) -> Term:
    if not isinstance(base, Matrix):
        return arithmetic.power(base, exponent)
    count = as_integer(exponent)
    if count is None:
        raise Unsupported("a matrix needs a whole number for its exponent")
    if count < 0:
        return power(_inverse(base), arithmetic.number(-count))
    if count == 0:
        return shaped_like(ONE, base)
    half = power(base, arithmetic.number(count // 2))
    return product([half, half, base if count % 2 else ONE])


def transposed(term: Matrix) -> Matrix:
    return matrix(list(zip(*term.rows, strict=True)))


def determinant(term: Matrix) -> Term:
    """By minors, which divides by nothing."""
    rows = _square(term).rows
    if len(rows) > _LARGEST_DETERMINANT:
        raise LimitError(f"a determinant is past the limit of {_LARGEST_DETERMINANT} rows")

    @cache
    def minor(columns: tuple[int, ...]) -> Term:
        if not columns:
            return ONE
        row = rows[len(rows) - len(columns)]
        present = ((k, row[j]) for k, j in enumerate(columns) if row[j] is not ZERO)
        return combination(((-1) ** k, multiply(entry, minor(columns[:k] + columns[k + 1 :]))) for k, entry in present)

    return minor(tuple(range(len(rows))))


def function_of(function: Lambda, argument: Matrix) -> Term:
    """f(A) for a triangular A: the polynomial that interpolates f at the eigenvalues, in Newton's form, at A."""
    rows = _square(argument).rows
    halves = ([entry for i, row in enumerate(m) for entry in row[:i]] for m in (rows, transposed(argument).rows))
    if not any(all(entry is ZERO for entry in half) for half in halves):
        raise Unsupported("a function of a matrix is known only where the matrix is triangular")
    eigenvalues = tuple(row[i] for i, row in enumerate(rows))
    terms: list[Term] = []
    basis: Term = shaped_like(ONE, argument)
    for k, eigenvalue in enumerate(eigenvalues):
        terms.append(product([Difference.made(function, (eigenvalues[: k + 1],)), basis]))
        basis = product([basis, total([argument, scaled(-1, eigenvalue)])])
    return total(terms)


def _square(term: Matrix) -> Matrix:
    if term.shape[0] != term.shape[1]:
        raise Unsupported("this matrix is not square")
    return term


def _times(a: Matrix, b: Matrix) -> Matrix:
    if a.shape[1] != b.shape[0]:
        raise Unsupported("the sizes of these matrices do not fit")
    columns = transposed(b).rows
    return matrix([[arithmetic.total(map(multiply, row, column)) for column in columns] for row in a.rows])


def _inverse(term: Matrix) -> Matrix:
    """By Cramer's rule."""
    whole, size = determinant(term), len(term.rows)

    def cofactor(i: int, j: int) -> Term:
        rest = [row[:j] + row[j + 1 :] for k, row in enumerate(term.rows) if k != i]
        return scaled((-1) ** (i + j), determinant(matrix(rest))) if rest else ONE

    return matrix([[divide(cofactor(j, i), whole) for j in range(size)] for i in range(size)])
