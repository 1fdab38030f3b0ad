"""Sums, products and cases that wait for their indices."""

from collections.abc import Sequence
from math import comb

import sympy as sp
from sympy import Basic, Expr, Tuple
from sympy.printing.precedence import PRECEDENCE

from ..algebra.tidy import product
from ..differences.notation import Notation, Script, Write
from ..differences.outer import of_power
from ..errors import LimitError
from ..limits import MAX_SIZE
from .domains import Domain, Range, write_relation
from .members import Index, Open, has_dots, written_out


class Accumulation(Open):
    """The `body` for each term of a `domain`, added or multiplied."""

    precedence = PRECEDENCE["Mul"] - 1
    sign: str
    operation: type[Expr]

    def __new__(cls, body: Expr, domain: Domain) -> Expr:
        if sp.nan in (body, *domain.args):
            return sp.nan
        bindings = domain.bindings()
        if bindings is None:
            return Expr.__new__(cls, body, domain)
        return cls.operation(*(body.xreplace(binding) for binding in bindings))

    @property
    def body(self) -> Expr:
        return self.args[0]

    @property
    def domain(self) -> Domain:
        return self.args[1]

    @property
    def positions(self) -> Sequence[Expr]:
        return self.domain.positions

    def head(self, write: Write, script: Script) -> str:
        """The sign with its limits."""
        below, above = self.domain.limits(write, script)
        limits = script.subscript(script.stacked(below)) + (script.superscript(above) if above else "")
        return script.spell(self.sign) + limits

    def needs_brackets(self, written_body: str) -> bool:
        """Whether a reader could mistake where the body ends."""
        return self.body.is_Add or written_body.startswith("-")

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        body = write(self.body)
        gap = script.spell("␣") if isinstance(self.body, Accumulation) else " "  # their limits would touch
        return f"{self.head(write, script)}{gap}{script.bracketed(body) if self.needs_brackets(body) else body}"


class Total(Accumulation):
    sign, operation = "∑", sp.Add


class Product(Accumulation):
    sign, operation = "∏", sp.Mul

    def needs_brackets(self, written_body: str) -> bool:
        is_compound = self.body.is_Mul or (self.body.is_Pow and self.body.exp.is_negative)
        is_one_fraction = written_body.startswith(r"\frac") and written_body.endswith("}")
        return super().needs_brackets(written_body) or bool(is_compound and not is_one_fraction)


def summed(body: Expr, domain: Domain) -> Expr:
    """The sum, with the factors that all terms share in front of it."""
    if body == 0:
        return body
    factors = sp.Mul.make_args(product(body))
    inside = [factor for factor in factors if factor.has(*domain.indices)]
    return sp.Mul(*(factor for factor in factors if factor not in inside), Total(sp.Mul(*inside), domain))


def sum_over(index: Index, first: Expr | int, last: Expr | int, body: Expr, *conditions: sp.Rel) -> Expr:
    return summed(body, Range(index, sp.S(first), sp.S(last), *conditions))


def product_over(index: Index, first: Expr | int, last: Expr | int, body: Expr, *conditions: sp.Rel) -> Expr:
    return body if body == 1 else Product(body, Range(index, sp.S(first), sp.S(last), *conditions))


class Count(Open):
    """#F(π) or #E(π)."""

    precedence = PRECEDENCE["Atom"]

    def __new__(cls, domain: Domain) -> Expr:
        if domain.args[0] is sp.nan:
            return sp.nan
        return Expr.__new__(cls, domain) if isinstance(domain.args[0], Index) else sp.Integer(len(domain.parts()))

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        return script.spell(f"#{self.args[0].letter}(π)")


class Complete(Open):
    """h_m(u_0,…,u_k), the sum of all monomials of degree m. It is zero for a negative m."""

    precedence = PRECEDENCE["Func"]

    def __new__(cls, degree: Expr, items: Sequence[Expr]) -> Expr:
        degree, items = sp.S(degree), written_out(items)
        if degree.is_Integer and degree <= 0:
            return sp.Integer(int(degree == 0))
        if has_dots(items) or not degree.is_Integer:
            return Expr.__new__(cls, degree, items)
        if (terms := comb(degree + len(items) - 1, degree)) * len(items) > MAX_SIZE:
            raise LimitError(f"h_{degree} of {len(items)} nodes has {terms:,} terms, which is too many to write out")
        return of_power(int(degree) + len(items) - 1, items)

    @property
    def positions(self) -> Sequence[Expr]:
        return self.args[:1]

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        return f"h{script.subscript(write(self.args[0]))}{script.bracketed(','.join(map(write, self.args[1])))}"


class Cases(Open):
    """`Cases((value, conditions), …)` is the first value whose conditions all hold.

    Unlike `Piecewise`, it leaves the conditions as they are written.
    """

    def __new__(cls, *arms: tuple[Expr, Sequence[Basic]]) -> Expr:
        possible = [(value, own) for value, own in arms if sp.false not in own]
        remaining = [Tuple(value, Tuple(*(c for c in own if c is not sp.true))) for value, own in possible]
        if not remaining:
            return sp.nan
        return Expr.__new__(cls, *remaining) if remaining[0][1] else remaining[0][0]

    @property
    def positions(self) -> Sequence[Expr]:
        return [condition for _, conditions in self.args for condition in conditions]

    def arms(self, write: Write, script: Script) -> list[tuple[Expr, str]]:
        """Each value, with the words that say when it applies."""

        def when(conditions: Sequence[sp.Rel]) -> str:
            stated = script.spell(",␣").join(write_relation(own, write, script) for own in conditions)
            return script.words("if ") + stated if conditions else script.words("otherwise")

        return [(value, when(conditions)) for value, conditions in self.args]

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        return script.cases([(write(value), when) for value, when in self.arms(write, script)])
