"""Sums and products as a mathematician writes them: common factors pulled out, signs in front."""

from collections.abc import Iterable, Sequence
from functools import cache, cmp_to_key, lru_cache
from math import gcd, lcm

import sympy as sp
from sympy import Add, Basic, Expr, Mul, S


def product(*factors: Expr | int) -> Expr:
    """The product, with the numerical content and the prevailing sign taken out of each sum in it.

    >>> a, b, c = sp.symbols("a b c")
    >>> product(-2 * a - 2 * b, 1 / (4 * a + 4 * c))
    -(a + b)/(2*(a + c))
    """
    if len(factors) == 2 and all(type(factor) is sp.Symbol for factor in factors):
        return _of_two_symbols(*factors)
    parts = []
    for factor in factors:
        for part in Mul.make_args(S(factor)):
            base, exponent = part.args if part.is_Pow else (part, S.One)
            if base.is_Add and exponent.is_Integer:
                content, primitive = _primitive(base)
                if content != 1:
                    parts += [content**exponent, primitive**exponent]
                    continue
            parts.append(part)
    return Mul(*parts)


def _of_two_symbols(a: Expr, b: Expr) -> Expr:
    """What `Mul` gives, at a tenth of its cost. Nearly all the products in steps are of this kind."""
    return a * b if a.name == b.name else Mul._from_args((a, b) if a.name < b.name else (b, a), True)


def quotient(numerator: Expr, denominator: Expr) -> Expr:
    """The tidy quotient."""
    return product(numerator, 1 / denominator)


def total(terms: Iterable[Expr]) -> Expr:
    """The sum, with the factors that all its terms share pulled out.

    >>> a, b, c = sp.symbols("a b c")
    >>> total([-a * b / c, -a**2 / c])
    -a*(a + b)/c
    """
    result = Add(*terms)
    if not result.is_Add:
        return result
    shared = _powers(result.args[0])
    for term in result.args[1:]:
        if not shared:
            return result
        powers = _powers(term)
        shared = {b: min(e, powers[b], key=abs) for b, e in shared.items() if powers.get(b, 0) * e > 0}
    if not shared:
        return result
    rest = Add(*(Mul(*(b ** (e - shared.get(b, 0)) for b, e in _factors(term))) for term in result.args))
    return product(rest, *(base**exponent for base, exponent in shared.items()))


def determinant(rows: Sequence[Sequence[Expr]]) -> Expr:
    """The determinant by Laplace's expansion, which never divides."""

    @cache
    def minor(columns: tuple[int, ...]) -> Expr:
        row = rows[len(rows) - len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        return total(
            product(S(-1) ** k, row[column], minor(columns[:k] + columns[k + 1 :]))
            for k, column in enumerate(columns)
            if row[column] != 0
        )

    return minor(tuple(range(len(rows))))


def cramer_numerators(rows: Sequence[Sequence[Expr]], right: Sequence[Expr]) -> list[Expr]:
    """The solution of rows · v = right, times the determinant of `rows`."""
    return [
        determinant([[*row[:k], value, *row[k + 1 :]] for row, value in zip(rows, right, strict=True)])
        for k in range(len(rows))
    ]


def sum_of_products(terms: Sequence[tuple[sp.Rational, Sequence[Expr]]]) -> Expr:
    """Σ coefficient · Π factors, for terms that are not like one another.

    The result is the one that `Add` and `Mul` give. They spend their time on comparing factors, so the few
    distinct factors are ranked here once, and the terms are sorted by rank.
    """
    distinct = {factor for _, factors in terms for factor in factors}
    if len(terms) < 8 or not _stay_apart(terms, distinct):
        return Add(*(Mul(coefficient, *factors) for coefficient, factors in terms))
    rank = {factor: k for k, factor in enumerate(_sorted(distinct | {c for c, _ in terms}))}
    numbers: list[Expr] = []
    singles: list[Expr] = []
    products = []
    for coefficient, factors in terms:
        args = ([] if coefficient is S.One and factors else [coefficient]) + sorted(factors, key=rank.__getitem__)
        if len(args) > 1:
            products.append(args)
        else:
            (singles if factors else numbers).append(args[0])
    products.sort(key=lambda args: (len(args), [rank[arg] for arg in args]))
    block = [Mul._from_args(args, True) for args in products]
    ordered = _sorted(singles + block[:1])
    if block:
        place = ordered.index(block[0])
        ordered[place : place + 1] = block
    return Add._from_args(numbers + ordered, True)


def _sorted(exprs: Iterable[Expr]) -> list[Expr]:
    """In SymPy's canonical order. Its sort needs few of its slow comparisons for what is nearly in order already."""
    return sorted(sorted(exprs, key=_rough_rank), key=cmp_to_key(Basic.compare))


def _rough_rank(expr: Expr) -> tuple[str, str, int, int]:
    if expr.is_Rational:
        return type(expr).__name__, "", expr.p, expr.q
    base, exponent = expr.args if expr.is_Pow else (expr, S.One)
    return type(expr).__name__, base.name if base.is_Symbol else "", exponent.p if exponent.is_Integer else 0, 1


def _stay_apart(terms: Sequence[tuple[Expr, Sequence[Expr]]], factors: set[Expr]) -> bool:
    """Whether `Mul` would leave the factors of each term as they are."""
    family = {}
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else factor.as_base_exp()
        if base.is_Number or base.is_Mul or base.is_Add or base.is_Pow:
            return False
        family[factor] = hash((base, S.One if exponent.is_Integer else exponent.as_coeff_Mul()[1]))
    return all(len({family[factor] for factor in row}) == len(row) for _, row in terms if len(row) > 1)


def _factors(term: Expr) -> list[tuple[Expr, sp.Rational]]:
    """Each base once, with its exponent. `Mul` can hold one twice, as in √(x/a)·(x/a)^(3/2)."""
    exponents: dict[Expr, sp.Rational] = {}
    for factor in Mul.make_args(term):
        base, exponent = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, S.One)
        exponents[base] = exponents[base] + exponent if base in exponents else exponent
    return list(exponents.items())


def _powers(term: Expr) -> dict[Expr, sp.Rational]:
    """The factors that are worth pulling out, with their exponents."""
    return {base: exponent for base, exponent in _factors(term) if not base.is_Number and base is not S.ImaginaryUnit}


@lru_cache(maxsize=4096)
def _primitive(terms: Add) -> tuple[sp.Rational, Expr]:
    pairs = [term.as_coeff_Mul(rational=True) for term in terms.args]
    content = sp.Rational(gcd(*(c.p for c, _ in pairs)), lcm(*(c.q for c, _ in pairs)))
    if 2 * sum(c.p < 0 for c, _ in pairs) > len(pairs):
        content = -content
    return content, terms if content == 1 else Add(*(c / content * rest for c, rest in pairs))
