"""The order of terms and factors on the page: natural, stable, and the same in text and LaTeX."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import sympy as sp
from sympy import Basic, Expr

from ..algebra.jets import as_jet
from ..algebra.power_series import in_rising_powers, regrouped
from ..algebra.walk import fold
from ..differences.nodes import Bracket, DividedDifference
from ..differences.notation import Written
from ..indexed.members import Member
from ..indexed.nodes import OpenBracket, OpenDifference
from ..indexed.sums import Accumulation, Complete, Total
from ..limits import MAX_ORDER
from ..names import natural, split_name
from ..reading.conventions import COORDINATES, STEP

Key = tuple[Any, ...]
_NUMBER, _CONSTANT, _SYMBOL, _JET, _SUM, _CALL, _NODE, _TALL, _PRODUCT, _TOTAL = range(10)
_FEW_TERMS = 3
_LAST_INDEX = "j"
"""In i < k < l < j."""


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
        """Polynomials by falling powers, series by rising degree, and other sums from simple to compound."""
        if expr not in self._terms:
            self._terms[expr] = self._sorted_terms(expr)
        return self._terms[expr]

    def is_tall(self, expr: Expr) -> bool:
        """Whether `expr` is a Σ, a sum with fractions or a Σ in it, or a power of such a sum or of a fraction."""

        def visit(node: Expr, inside: list[bool]) -> bool:
            is_fraction = is_reciprocal(node) or (node.is_Rational and node.q > 1)
            return bool(is_fraction or isinstance(node, Accumulation) or any(inside))

        def below(node: Expr) -> tuple[Expr, ...]:
            return node.args if node.is_Add or node.is_Mul else node.args[:1] if node.is_Pow else ()

        if expr.is_Pow and not expr.exp.is_number:
            return bool(expr.base.is_Mul) and fold(expr.base, visit, self._tall, below)
        base = expr.base if expr.is_Pow and expr.exp.is_Integer else expr
        return bool(base.is_Add or isinstance(base, Total)) and fold(base, visit, self._tall, below)

    def _sorted_terms(self, expr: Expr) -> list[Term]:
        parts = sp.Add.make_args(expr)
        if len(parts) == 1:
            return [self._term(expr)]
        variables = {x for part in parts if part.is_Order for x in part.variables}
        if rising := in_rising_powers(parts):
            terms = [self._term(part) for part in rising]
        else:
            terms = sorted(self._around_centre(parts), key=lambda term: self._term_key(term, variables))
        if variables:  # the coefficient first, then the power
            return [t._replace(above=sorted(t.above, key=lambda f: f.has(*variables))) for t in terms]
        if len(terms) == 2 and sp.I in terms[0].above:
            return terms[::-1]
        if degrees := _newton_degrees(parts):
            return [self._term(part) for part in sorted(parts, key=lambda u: (degrees[u], self._key(u)))]
        if _is_mixed_polynomial(terms):
            terms.sort(key=_falling_powers)
        with_nodes = [term for term in terms if any(map(_is_node, term.above + term.below))]
        if len(with_nodes) == 1 and _is_start(with_nodes[0]):
            terms.sort(key=lambda term: term is not with_nodes[0])  # x_0 + kh
        if terms[0].negative and len(terms) <= _FEW_TERMS and sum(not term.negative for term in terms) == 1:
            terms.sort(key=lambda term: term.negative)  # 1 - x², not -x² + 1
        return terms

    def _around_centre(self, parts: Sequence[Expr]) -> list[Term]:
        """The terms of a sum, which may be a series around a point."""
        centre = {x: a for part in parts if part.is_Order for x, a in part.args[1:] if a != 0 and a.is_finite}
        return [self._term(part) for part in regrouped(parts, centre)]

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
            elif is_reciprocal(factor):
                below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
            else:
                above.append(factor)
        return Term(negative, sorted(above, key=self._factor_key), sorted(below, key=self._factor_key))

    def _term_key(self, term: Term, series_variables: set[sp.Symbol]) -> Key:
        above, below = ([self._factor_key(f) for f in side if not f.is_Number] for side in (term.above, term.below))
        if series_variables:
            powers = (f.as_base_exp() for f in term.above if not f.free_symbols.isdisjoint(series_variables))
            return (any(f.is_Order for f in term.above), sum(exponent for _, exponent in powers), above)
        if open_parts := [f for f in term.above if isinstance(f, Accumulation | Complete | OpenDifference)]:
            return (2, any(isinstance(f, Total) for f in open_parts), [self._key(f) for f in open_parts], above)
        degree = -sum(key[1] for key in above if key[0][0] > _CONSTANT)
        if any(key[0][0] in (_SUM, _NODE, _TALL, _PRODUCT, _TOTAL) for key in above) or below:
            return (1, -sum(key[1] for key in below), len(above), above, below)
        return (0, -degree, not above, above)

    def _factor_key(self, factor: Expr) -> Key:
        base, exponent = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, sp.S.One)
        key = self._key(base)
        if base.is_Number and factor is not base:
            key = (_CONSTANT, ("",), key)
        elif base.is_Pow and base.base is sp.S.NegativeOne:  # a sign comes first
            key = (_CONSTANT, ("",), self._key(base.base))
        return (key, -exponent.p / exponent.q)

    def _key(self, expr: Basic) -> Key:
        if expr not in self._keys:
            self._keys[expr] = self._new_key(expr)
        return self._keys[expr]

    def _new_key(self, expr: Basic) -> Key:
        """A rank, then what tells expressions of that rank apart."""
        if expr.is_Number:
            return (_NUMBER, expr if expr.is_comparable else 0)
        if expr.is_Symbol and expr.name == STEP:  # nh, not hn
            return (_SYMBOL, natural("nz"))
        if expr.is_Atom:
            return (_SYMBOL if expr.is_Symbol else _CONSTANT, natural(str(expr)))
        if expr.is_Add:
            keys = [self._term_key(term, set()) for term in self.terms(expr)]
            return (_TALL if self.is_tall(expr) else _SUM, keys, list(map(_coefficient, self.terms(expr))))
        if isinstance(expr, Bracket):
            return (_NODE, ("",), sum(expr.indices[0]) - sum(expr.indices[-1]), expr.indices)
        if isinstance(expr, DividedDifference):
            return (_NODE, natural(str(expr.function)), [[self._key(node) for node in nodes] for nodes in expr.axes])
        if isinstance(expr, Written):
            return _key_of_open(expr)
        jet = as_jet(expr)
        if jet and jet.is_undefined:
            orders = (-sum(jet.orders), [-order for order in jet.orders])
            return (_JET, natural(jet.function.__name__), orders, [self._key(a) for a in jet.arguments])
        name = "sa" if isinstance(expr, sp.sin) else "sb" if isinstance(expr, sp.cos) else type(expr).__name__
        return (_CALL, name, [self._key(arg) for arg in expr.args])


def _coefficient(term: Term) -> tuple[bool, list[Expr]]:
    return term.negative, [factor for factor in term.above if factor.is_Rational]


def _is_node(factor: Expr) -> bool:
    """Whether it is, or may hold, a letter with a subscript."""
    base = factor.base if factor.is_Pow else factor
    return bool(split_name(base.name)[1]) if base.is_Symbol else not base.is_number


def _is_start(term: Term) -> bool:
    """Whether the term is x_0, or a positive multiple of it."""
    letter, *others = (factor for factor in term.above + term.below if not factor.is_Number)
    return not (term.negative or others) and letter.is_Symbol and split_name(letter.name)[1] == ("0",)


def _newton_degrees(parts: Sequence[Expr]) -> dict[Expr, int] | None:
    """The degree of each term, if the sum is in Newton's form: multiples of (x - a)(x - b)⋯, one for each degree."""
    shifts = (f.as_base_exp()[0] for part in parts if part.is_Mul for f in part.args)
    letters = {
        term for shift in shifts if shift.is_Add and len(shift.args) == 2 for term in shift.args if term.is_Symbol
    }
    x = next((letter for letter in letters if letter.name == "x" or len(letters) == 1), None)
    if x is None or len(parts) > MAX_ORDER + 2:
        return None
    powers = {part: [f.as_base_exp() for f in sp.Mul.make_args(part) if f.has(x)] for part in parts}
    if not all(k.is_Integer and k > 0 and not (base - x).has(x) for own in powers.values() for base, k in own):
        return None
    degrees = {part: int(sum(k for _, k in own)) for part, own in powers.items()}
    higher = [degree for degree in degrees.values() if degree]
    return degrees if len(set(higher)) == len(higher) else None


def _powers(term: Term) -> dict[str, Expr] | None:
    """The exponent of each symbol in a monomial."""
    pairs = [factor.as_base_exp() for factor in term.above if not factor.is_number]
    is_monomial = all(base.is_Symbol and exponent.is_Integer for base, exponent in pairs)
    return {base.name: exponent for base, exponent in pairs} if is_monomial and not term.below[1:] else None


def _is_mixed_polynomial(terms: Sequence[Term]) -> bool:
    """Whether it has several terms with two letters. Then an order by total degree would not show."""
    monomials = [_powers(term) for term in terms if all(factor.is_number for factor in term.below)]
    if len(monomials) < len(terms) or None in monomials:
        return False
    return sum(len({split_name(name)[0] for name in own or ()}) > 1 for own in monomials) > 1


def _falling_powers(term: Term) -> Key:
    """By the power of x, then by that of y, and so on. Parameters come last."""

    def rank(name: str) -> Key:
        stem = split_name(name)[0]
        return (COORDINATES.index(stem) if stem in COORDINATES else len(COORDINATES), natural(name))

    return (*sorted((rank(name), -exponent) for name, exponent in (_powers(term) or {}).items()), ((inf,),))


def _key_of_open(expr: Written) -> Key:
    """Members stand among the symbols, and a Π or a Σ comes last, since it reaches to the end of its term."""
    if isinstance(expr, Member):
        offset, letter = expr.index.as_coeff_Add()
        return (_SYMBOL, (f"{expr.stem}_{'z' if str(letter) == _LAST_INDEX else letter}", int(offset)))
    if isinstance(expr, Complete):
        return (_CALL, "", [(_NUMBER, -expr.args[0].as_coeff_Add()[0])])
    if isinstance(expr, Accumulation):
        size = len(expr.domain.indices)
        return (_TOTAL if isinstance(expr, Total) else _PRODUCT, size, str(expr.domain.args[1:]), str(expr.body))
    is_node = isinstance(expr, OpenBracket | OpenDifference)
    return (_NODE, ("~",), str(expr.args[2]), str(expr)) if is_node else (_CALL, "", [(_SYMBOL, (str(expr),))])


def is_reciprocal(expr: Expr) -> bool:
    """Whether it is a power that is written below a line, as 1/x² and 1/hⁿ are."""
    return bool(expr.is_Pow and expr.exp.as_coeff_Mul(rational=True)[0] < 0 and not expr.base.is_Number) or bool(
        expr.is_Pow and expr.exp.is_Rational and expr.exp < 0
    )


def over_one_denominator(expr: Expr) -> tuple[Expr, sp.Integer] | None:
    """A sum such as a/2 + b/2 as (a + b) and 2, for the argument of a function."""
    if not expr.is_Add:
        return None
    denominators = {term.as_coeff_Mul(rational=True)[0].q for term in expr.args}
    q = sp.Integer(denominators.pop())
    return (sp.Add(*(term * q for term in expr.args)), q) if q > 1 and not denominators else None
