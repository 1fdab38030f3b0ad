"""Expressions as exact rational functions on FLINT.

Whatever is not a sum, a product or a whole power (a symbol, sin y, eʸ, a root) becomes a variable of a
polynomial ring. Denominators stay factored, so no gcd is ever taken and their powers stay visible.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from math import comb, lcm, prod
from typing import NamedTuple, TypeAlias, TypeVar

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError
from sympy import Expr, S

from ..errors import ImplicitDDError, LimitError
from ..names import natural
from .powers import HeldPower, power, small_factors
from .walk import fold

Polynomial: TypeAlias = fmpq_mpoly
T = TypeVar("T")
Family = tuple[Expr, Expr]
"""(b, t) stands for all the powers b^(r·t) with rational r. They share one variable."""
Member = tuple[Family, sp.Rational]

_MOST_TERMS_TO_FACTOR = 3_000
_HIGHEST_DEGREE = 2_000
"""In the variable of a family. Past it, as for x^0.3333333 or exp(-0.01) beside exp(-10^9), the family is scattered."""
_HIGHEST_HELD_ROOT = 12
_PYTHAGORAS = ((sp.sin, sp.cos, 1), (sp.sinh, sp.cosh, -1))


class _Outside(Exception):
    """Carries an expression that the ring lacks a variable for, and others that are about to be needed."""


def in_ring(exprs: Iterable[Expr], work: Callable[["Ring"], T]) -> T:
    """`work` in the ring of `exprs`, begun again in a larger ring whenever it meets something new."""
    known = list(exprs)
    while True:
        try:
            return work(Ring(known))
        except _Outside as missing:
            if missing.args[0] in known:
                raise ImplicitDDError(f"cannot compute exactly with {missing.args[0]}") from None
            known.extend(missing.args)


class Relation(NamedTuple):
    """A polynomial that is zero, and the variable whose high powers it removes."""

    polynomial: Polynomial
    variable: int


class Ring:
    """The rational functions in all that `exprs` are made of.

    `work` bounds the pairs of terms in one multiplication; past it, a `LimitError` is raised. `work_done`
    counts those in all multiplications.
    """

    def __init__(self, exprs: Iterable[Expr], work: int = 10**9) -> None:
        self.work, self.work_done = work, 0
        self._units, self._scattered = _units(list(exprs))
        self._families = sorted(self._units, key=_family_order)
        self.generators = [power(base, tail * self._units[base, tail]) for base, tail in self._families]
        self.context = fmpq_mpoly_ctx.get(("v", len(self.generators)), "lex")
        self.factors: list[Polynomial] = []
        self._memo: dict[Expr, Quotient] = {}
        self._variables = dict(zip(self._families, self.context.gens(), strict=True))
        self.relations: list[Relation] = []
        self.relations = list(self._algebraic_relations())  # which converts the radicands, and so reads this list

    def __call__(self, expr: Expr) -> "Quotient":
        """`expr` as an element. Raises `ZeroDivisionError` if a denominator in it is zero."""
        return fold(expr, self._convert, self._memo, _ring_operands)

    def each(self, exprs: Sequence[Expr]) -> list["Quotient"]:
        """Several elements. If some are outside the ring, `in_ring` begins again only once."""
        try:
            return [self(expr) for expr in exprs]
        except _Outside as missing:
            raise _Outside(*missing.args, *exprs) from None

    def element(self, polynomial: Polynomial) -> "Quotient":
        return Quotient(self, polynomial, Counter())

    def total(self, terms: Sequence["Quotient"]) -> "Quotient":
        """The sum, over the least common denominator."""
        common: Counter[int] = reduce(Counter.__or__, (term.denominator for term in terms), Counter())
        numerators = [self.times(term.numerator, self.expanded(common - term.denominator)) for term in terms]
        while len(numerators) > 1:
            numerators = [reduce(Polynomial.__add__, numerators[k : k + 2]) for k in range(0, len(numerators), 2)]
        return Quotient(self, numerators[0] if terms else self.context.constant(0), common)

    def times(self, p: Polynomial, q: Polynomial) -> Polynomial:
        self._afford(len(p) * len(q))
        self.work_done += len(p) * len(q)
        return p if q.is_one() else p * q

    def power(self, p: Polynomial, k: int) -> Polynomial:
        if len(p) > 1 and k > 1:
            terms = min(comb(k + len(p) - 1, len(p) - 1), prod(k * int(d) + 1 for d in p.degrees()))
            self._afford(terms * k * 10)
        return p**k

    def expanded(self, powers: Counter[int]) -> Polynomial:
        """A factored denominator, multiplied out."""
        parts = (self.power(self.factors[k], exponent) for k, exponent in powers.items())
        return reduce(self.times, parts, self.context.constant(1))

    def factored(self, p: Polynomial) -> tuple[fmpq, Counter[int]]:
        """`p` as a number times powers of `self.factors`, which grows as needed."""
        if len(p) > _MOST_TERMS_TO_FACTOR or p.total_degree() > _MOST_TERMS_TO_FACTOR:
            number, parts = p.leading_coefficient(), [(p / p.leading_coefficient(), 1)]
        else:
            number, parts = p.factor()
        self.factors += [factor for factor, _ in parts if factor not in self.factors]
        return number, Counter({self.factors.index(factor): int(exponent) for factor, exponent in parts})

    def remainder(self, p: Polynomial, relation: Relation) -> Polynomial:
        """`p` modulo the relation, whose leading term is taken in its variable."""
        names = list(self.context.names())
        names.insert(0, names.pop(relation.variable))
        order = fmpq_mpoly_ctx.get(tuple(names), "lex")
        rest = p.project_to_context(order) % relation.polynomial.project_to_context(order)
        return rest.project_to_context(self.context)

    def pythagorean_relations(self, side: int) -> list[Relation]:
        """sin² + cos² = 1 and its hyperbolic twin, to remove squares of the sines (0) or the cosines (1)."""
        found = []
        for sine, cosine, sign in _PYTHAGORAS:
            for u in (base.args[0] for base, _ in self._families if isinstance(base, sine)):
                pair = [(sine(u), S.One), (cosine(u), S.One)]
                if all(self._units.get(family) == 1 for family in pair):
                    s, c = (self._variables[family] for family in pair)
                    found.append(Relation(c**2 + sign * s**2 - 1, self._families.index(pair[side])))
        return found

    def _afford(self, work: int) -> None:
        if work > self.work:
            raise LimitError(f"the polynomials grow past the size limit ({self.work:,} products of terms)")

    def _convert(self, node: Expr, children: list["Quotient"]) -> "Quotient":
        if node.is_Rational:
            return self.element(self.context.constant(fmpq(node.p, node.q)))
        if node.is_Add:
            return self.total(children).cancelled()
        if node.is_Mul:
            return reduce(Quotient.__mul__, children).cancelled()
        if node.is_Pow and node.exp.is_Integer:
            return children[0] ** int(node.exp)
        return reduce(Quotient.__mul__, (self._member(family, r) for family, r in _members(node, self._scattered)))

    def _member(self, family: Family, r: sp.Rational) -> "Quotient":
        base, tail = family
        whole, part = divmod(r, 1) if tail == 1 and _is_compound(base) else (0, r)
        result = self(base) ** int(whole) if whole else self(S.One)
        if not part:
            return result
        if family not in self._units or not (part / self._units[family]).is_Integer:
            raise _Outside(power(base, tail * part))
        return result * self.element(self._variables[family]) ** int(part / self._units[family])

    def _algebraic_relations(self) -> Iterator[Relation]:
        """What the roots satisfy, each before the roots inside it."""
        outermost_first = reversed([family for family in self._units if family[1] == 1])
        for family in outermost_first:
            base, k, v = family[0], self._families.index(family), self._variables[family]
            if _is_compound(base):
                yield Relation((self.element(v ** self._units[family].q) - self(base)).numerator, k)
            elif isinstance(base, HeldPower) and base.args[1].p == 1 and base.args[1].q <= _HIGHEST_HELD_ROOT:
                yield Relation(v ** (base.args[1].q * self._units[family].q) - self(base.args[0]).numerator, k)
            elif isinstance(base, sp.CRootOf):
                terms = (int(c) * v ** (e * self._units[family].q) for (e,), c in base.poly.terms())
                yield Relation(sum(terms), k)


@dataclass(frozen=True, eq=False)
class Quotient:
    """A polynomial over a product of powers of `ring.factors`."""

    ring: Ring
    numerator: Polynomial
    denominator: Counter[int]

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self.ring.total([self, other * -1])

    def __mul__(self, other: "Quotient | int") -> "Quotient":
        if isinstance(other, int):
            return Quotient(self.ring, self.numerator * other, self.denominator)
        numerator = self.ring.times(self.numerator, other.numerator)
        return Quotient(self.ring, numerator, self.denominator + other.denominator)

    def __truediv__(self, other: "Quotient | int") -> "Quotient":
        if isinstance(other, int):
            return Quotient(self.ring, self.numerator / other, self.denominator)
        return self * other**-1

    def __pow__(self, k: int) -> "Quotient":
        if k < 0:
            return self._inverse() ** -k
        powers = Counter({factor: exponent * k for factor, exponent in self.denominator.items()})
        return Quotient(self.ring, self.ring.power(self.numerator, k), +powers)

    def cancelled(self) -> "Quotient":
        """The same element in lowest terms."""
        numerator, left = self.numerator, Counter(self.denominator if self else ())
        for k in left:
            try:
                while left[k]:
                    numerator /= self.ring.factors[k]
                    left[k] -= 1
            except DomainError:
                continue
        return Quotient(self.ring, numerator, +left)

    def reduced(self, relations: Iterable[Relation] | None = None) -> "Quotient":
        """The same element with the numerator reduced by `relations`, by default those of the roots."""
        result, ring = self, self.ring
        for relation in ring.relations if relations is None else relations:
            v = relation.variable
            degree = int(relation.polynomial.degrees()[v])
            excess = int(result.numerator.degrees()[v]) - degree + 1
            if excess > 0:
                top = ring.element(relation.polynomial // ring.context.gen(v) ** degree) ** excess
                rest = ring.remainder(ring.times(result.numerator, top.numerator), relation)
                result = Quotient(ring, rest, result.denominator) * top._factored_inverse()
        return result.cancelled()

    def _inverse(self) -> "Quotient":
        if self.ring.relations and not self.reduced():
            raise ZeroDivisionError
        sides = (self.ring.pythagorean_relations(side) for side in (0, 1) if len(self.numerator) > 1)
        forms = [self, *(self.reduced(relations) for relations in sides if relations)]  # no sin² + cos² below the line
        return min(forms, key=lambda form: len(form.numerator))._factored_inverse()

    def _factored_inverse(self) -> "Quotient":
        if not self:
            raise ZeroDivisionError
        number, powers = self.ring.factored(self.numerator)
        shared = powers & self.denominator
        return Quotient(self.ring, self.ring.expanded(self.denominator - shared) / number, powers - shared)

    def rationalised(self) -> "Quotient":
        """The same element with no algebraic number of low degree left in the denominator."""
        result = Quotient(self.ring, self.numerator, Counter())
        for k, exponent in self.denominator.items():
            factor = self.ring.element(self.ring.factors[k])
            inverse = _algebraic_inverse(factor) or Quotient(self.ring, factor.numerator**0, Counter([k]))
            result = (result * inverse**exponent).reduced()
        return result


def _algebraic_inverse(u: Quotient, most_degree: int = 12) -> Quotient | None:
    """1/u as a polynomial in u, read off the first linear relation among the powers of u."""
    ring = u.ring
    algebraic = {r.variable for r in ring.relations if ring.generators[r.variable].is_number}
    if any(degree and v not in algebraic for v, degree in enumerate(u.numerator.degrees())):
        return None
    powers = [u**0]
    for degree in range(1, most_degree + 1):
        powers.append((powers[-1] * u).reduced())
        if powers[-1].denominator:
            return None
        columns = [power.numerator.to_dict() for power in powers]
        monomials = set().union(*columns)
        echelon, rank = fmpq_mat([[column.get(m, 0) for column in columns] for m in monomials]).rref()
        if rank == degree:
            constant, *others = (echelon[k, degree] for k in range(degree))
            if not constant:
                return None
            lower = sum(c * power.numerator for c, power in zip(others, powers, strict=False))
            return ring.element((powers[-2].numerator - lower) / constant)
    return None


def _ring_operands(node: Expr) -> Sequence[Expr]:
    if node.is_Pow and node.exp.is_Integer:
        return node.args[:1]
    return node.args if node.is_Add or node.is_Mul else ()


def _is_compound(base: Expr) -> bool:
    return bool(base.is_Add or base.is_Mul or base.is_Rational or base.as_base_exp()[1] != 1)


def _members(node: Expr, scattered: Collection[Family]) -> list[Member]:
    """A leaf as a product of members of families. Those of a `scattered` family each start one of their own."""
    members = []
    for (base, tail), r in _natural_members(node):
        if (base, tail) in scattered:
            whole, r = divmod(r, 1) if tail == 1 and base is not S.Exp1 else (S.Zero, r)
            members += [((base, tail), whole)] if whole else []
            members += [((base, tail * abs(r)), sp.sign(r))] if r else []
        else:
            members.append(((base, tail), r))
    return members


def _natural_members(node: Expr) -> list[Member]:
    if isinstance(node, HeldPower):
        radicand, r = node.args
        unit = sp.Rational(1, r.q) if r.q <= _HIGHEST_HELD_ROOT and abs(r) <= _HIGHEST_HELD_ROOT else abs(r)
        return [((HeldPower(radicand, unit), S.One), r / unit)]
    base, exponent = (node, S.One) if node.is_Number else node.as_base_exp()
    if base.is_Integer and base > 1 and exponent.is_Rational:
        return [((sp.Integer(p), S.One), times * exponent) for p, times in small_factors(base.p).items()]
    is_whole = base is S.Exp1 and not exponent.is_number
    shift, rest = (S.Zero, exponent) if is_whole else exponent.as_coeff_Add(rational=True)
    members = [((base, S.One), shift)] if shift else []
    if rest != 0:
        r, tail = rest.as_content_primitive() if rest.is_Add else rest.as_coeff_Mul(rational=True)
        members.append(((base, -tail), -r) if tail.could_extract_minus_sign() else ((base, tail), r))
    return members


def _exponents(exprs: Sequence[Expr], scattered: Collection[Family]) -> dict[Family, list[sp.Rational]]:
    """The members of each family in `exprs`, inner families first."""
    exponents: dict[Family, list[sp.Rational]] = {}
    seen: dict[Expr, None] = {}

    def visit(node: Expr, children: list[None]) -> None:
        if children or node.is_Rational:
            return
        for (base, tail), r in _members(node, scattered):
            if _is_compound(base) or tail != 1:
                fold(base if base is not S.Exp1 else S.One, visit, seen, _ring_operands)
            if not (tail == 1 and _is_compound(base) and r.is_Integer):
                exponents.setdefault((base, tail), []).append(r)

    for expr in exprs:
        fold(expr, visit, seen, _ring_operands)
    return exponents


def _units(exprs: Sequence[Expr]) -> tuple[dict[Family, sp.Rational], set[Family]]:
    """For each family the member that all others are whole powers of, and the families that are scattered."""

    def denominator(members: list[sp.Rational]) -> int:
        return lcm(*(r.q for r in members))

    exponents = _exponents(exprs, ())
    scattered = {f for f, rs in exponents.items() if denominator(rs) * max(1, *map(abs, rs)) > _HIGHEST_DEGREE}
    units = {}
    for (base, tail), found in (_exponents(exprs, scattered) if scattered else exponents).items():
        unit = sp.Rational(1, denominator(found))
        units[base, tail] = -unit if (tail != 1 or base is S.Exp1) and max(found) < 0 else unit
    return units, scattered


def _family_order(family: Family) -> tuple[object, ...]:
    base, tail = family
    simple = base.is_Symbol and tail == 1
    return (not simple, natural(base.name) if simple else (), base.sort_key(), tail.sort_key())
