"""The order of terms and factors on the page: natural, stable, and the same in text and LaTeX."""

from typing import Any, NamedTuple

import sympy as sp
from sympy import Basic, Expr

from ..algebra.jets import as_jet
from ..algebra.walk import fold
from ..differences.nodes import Bracket, DividedDifference
from ..names import natural

Key = tuple[Any, ...]
_NUMBER, _CONSTANT, _SYMBOL, _JET, _SUM, _CALL, _NODE, _TALL = range(8)


class Term(NamedTuple):
    """A product as it is written: a sign, and factors above and below the line."""

    negative: bool
    above: list[Expr]
    below: list[Expr]


class Arranger:
    """Sorts the parts of expressions, remembering what it has seen."""

    def __init__(self) -> None:
        self._keys: dict[Basic, Key] = {}
        self._terms: dict[Expr, list[Term]] = {}
        self._tall: dict[Basic, bool] = {}

    def terms(self, expr: Expr) -> list[Term]:
        """Polynomials by falling degree, series by rising degree, and other sums from simple to compound."""
        if expr not in self._terms:
            self._terms[expr] = self._sorted_terms(expr)
        return self._terms[expr]

    def is_tall(self, expr: Expr) -> bool:
        """Whether `expr` is a sum with fractions in it, or a power of one."""

        def visit(node: Expr, inside: list[bool]) -> bool:
            is_fraction = (node.is_Pow and node.exp.is_Rational and node.exp < 0) or (node.is_Rational and node.q > 1)
            return bool(is_fraction or any(inside))

        def below(node: Expr) -> tuple[Expr, ...]:
            return node.args if node.is_Add or node.is_Mul else node.args[:1] if node.is_Pow else ()

        base = expr.base if expr.is_Pow and expr.exp.is_Integer else expr
        return bool(base.is_Add) and fold(base, visit, self._tall, below)

    def _sorted_terms(self, expr: Expr) -> list[Term]:
        parts = sp.Add.make_args(expr)
        if len(parts) == 1:
            return [self._term(expr)]
        variables = {x for part in parts if part.is_Order for x in part.variables}
        terms = sorted(map(self._term, parts), key=lambda term: self._term_key(term, variables))
        if variables:  # the coefficient first, then the power
            return [t._replace(above=sorted(t.above, key=lambda f: f.has(*variables))) for t in terms]
        if len(terms) == 2 and sp.I in terms[0].above:
            return terms[::-1]
        if terms[0].negative and len(terms) == 2 and not terms[1].negative:  # 1 - x², not -x² + 1
            terms.reverse()
        return terms

    def _term(self, expr: Expr) -> Term:
        negative, above, below = False, [], []
        for factor in sp.Mul.make_args(expr):
            if factor.is_Number:
                negative ^= bool(factor.is_extended_negative)
                top, bottom = (
                    (sp.Integer(abs(factor.p)), sp.Integer(factor.q)) if factor.is_Rational else (abs(factor), 1)
                )
                above += [top] if top is not sp.S.One else []
                below += [bottom] if bottom != 1 else []
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
            else:
                above.append(factor)
        return Term(negative, sorted(above, key=self._factor_key), sorted(below, key=self._factor_key))

    def _term_key(self, term: Term, series_variables: set[sp.Symbol]) -> Key:
        above, below = ([self._factor_key(f) for f in side if not f.is_Number] for side in (term.above, term.below))
        if series_variables:
            powers = (f.as_base_exp() for f in term.above if not f.free_symbols.isdisjoint(series_variables))
            return (any(f.is_Order for f in term.above), sum(exponent for _, exponent in powers), above)
        degree = -sum(key[1] for key in above if key[0][0] > _CONSTANT)
        if any(key[0][0] in (_SUM, _NODE, _TALL) for key in above) or below:
            return (1, -sum(key[1] for key in below), len(above), above, below)
        return (0, -degree, not above, above)

    def _factor_key(self, factor: Expr) -> Key:
        base, exponent = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, sp.S.One)
        key = self._key(base)
        if base.is_Number and factor is not base:
            key = (_CONSTANT, ("",), key)
        return (key, -exponent.p / exponent.q)

    def _key(self, expr: Basic) -> Key:
        if expr not in self._keys:
            self._keys[expr] = self._new_key(expr)
        return self._keys[expr]

    def _new_key(self, expr: Basic) -> Key:
        """A rank, then what tells expressions of that rank apart."""
        if expr.is_Number:
            return (_NUMBER, expr if expr.is_comparable else 0)
        if expr.is_Atom:
            return (_SYMBOL if expr.is_Symbol else _CONSTANT, natural(str(expr)))
        if expr.is_Add:
            keys = [self._term_key(term, set()) for term in self.terms(expr)]
            return (_TALL if self.is_tall(expr) else _SUM, keys, [term.negative for term in self.terms(expr)])
        if isinstance(expr, Bracket):
            return (_NODE, ("",), sum(expr.indices[0]) - sum(expr.indices[-1]), expr.indices)
        if isinstance(expr, DividedDifference):
            return (_NODE, natural(str(expr.function)), [[self._key(node) for node in nodes] for nodes in expr.axes])
        jet = as_jet(expr)
        if jet and jet.is_undefined:
            orders = (-sum(jet.orders), [-order for order in jet.orders])
            return (_JET, natural(jet.function.__name__), orders, [self._key(a) for a in jet.arguments])
        name = "sa" if isinstance(expr, sp.sin) else "sb" if isinstance(expr, sp.cos) else type(expr).__name__
        return (_CALL, name, [self._key(arg) for arg in expr.args])


def over_one_denominator(expr: Expr) -> tuple[Expr, sp.Integer] | None:
    """A sum such as a/2 + b/2 as (a + b) and 2, for the argument of a function."""
    if not expr.is_Add:
        return None
    denominators = {term.as_coeff_Mul(rational=True)[0].q for term in expr.args}
    q = sp.Integer(denominators.pop())
    return (sp.Add(*(term * q for term in expr.args)), q) if q > 1 and not denominators else None
