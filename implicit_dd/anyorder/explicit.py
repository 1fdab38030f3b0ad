"""The divided differences of an explicit function, for any order: one rule for each kind of term.

What no rule opens stays [x_0,…,x_n]f, as it does at a fixed order.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import comb

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.powers import power
from ..algebra.walk import analytic_twin, substitute
from ..differences.explicit import closed_form
from ..differences.grid import CLOSED, IN_NODES
from ..differences.nodes import DividedDifference
from ..indexed.nodes import OpenDifference
from ..indexed.sums import Complete, product_over, sum_over
from . import rules
from .formula import N
from .fractions import partial_fractions
from .lines import Form, Line, Part
from .spacing import as_waves, single_power, slope_of, through_forward_difference

_MOST_MONOMIALS = 20
"""A polynomial with more than these in a divided difference is written through h."""


def at_nodes(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]]) -> Expr:
    """The closed form at a fixed number of nodes, whose indices may be open."""
    names = {node: sp.Dummy() for nodes in axes for node in nodes}
    form = closed_form(
        f, variables, [[names[node] for node in nodes] for nodes in axes], DividedDifference, style=IN_NODES
    )

    def in_given_order(g: Expr, slots: sp.Tuple, lists: sp.Tuple) -> Expr:
        ordered = (sorted(own, key=lambda node: [not node.has(name) for name in names.values()]) for own in lists)
        return OpenDifference.as_written(g, slots, ordered)

    return form.replace(DividedDifference, in_given_order).xreplace({name: node for node, name in names.items()})


def degree_of(f: Expr, *variables: Symbol) -> int | None:
    """The total degree of a polynomial."""
    polynomial = f.as_poly(*variables) if f.is_polynomial(*variables) else None
    return None if polynomial is None else int(max(0, polynomial.total_degree()))


@dataclass(frozen=True)
class Explicit:
    """Derives the formulas for functions of x."""

    x: Symbol

    def part(self, f: Expr) -> Part:
        return Part(
            lambda node: substitute(f, {self.x: node}),
            lambda line: self.form(f, line).expr,
            lambda a, b: at_nodes(f, [self.x], [[a, b]]),
            degree_of(f, self.x),
        )

    def form(self, f: Expr, line: Line) -> Form:
        """Term by term. A polynomial of low degree beside other terms only delays the order from which it holds."""
        degree = degree_of(f, self.x)
        if line.order.is_Integer and degree is not None and comb(degree, int(line.order)) <= _MOST_MONOMIALS:
            return Form(self._at_first_nodes(f, line, int(line.order)))
        terms = self._terms(f if line.spacing is None else as_waves(f, self.x))
        reach = line.reach if degree is None or line.is_in_sum else min(1, line.reach)
        forms = []
        for term in terms:
            own = degree_of(term, self.x)
            c, u = term.as_independent(self.x, as_Add=False)
            form = Form(sp.S.Zero, own + 1) if own is not None and own < reach else self._of_term(u, line)
            forms.append(Form(c * form.expr, form.least))
        return Form(sp.Add(*(form.expr for form in forms)), max((form.least for form in forms), default=0))

    def _terms(self, f: Expr) -> list[Expr]:
        """Those of the sum, with polynomials multiplied out and rational functions in partial fractions."""
        x, terms = self.x, []
        for term in sp.Add.make_args(f):
            c, u = term.as_independent(x, as_Add=False)
            if u.is_Add and not slope_of(u, x):
                parts = self._terms(u)
            elif u == 1 or not u.is_rational_function(x) or (u.is_Pow and slope_of(u.base, x)):
                parts = [u]
            elif u.is_polynomial(x):
                parts = [coefficient * x**k for (k,), coefficient in sp.Poly(u, x).terms()]
            else:
                parts = partial_fractions(u, x) or [u]
            terms += [sp.Mul(c, part) for part in parts if part != 0]
        return [own for term in terms for own in sp.Add.make_args(term) if own != 0]

    def _of_term(self, u: Expr, line: Line) -> Form:
        x = self.x
        base, exponent = (x, sp.S.Zero) if u == 1 else u.as_base_exp()
        is_whole_power = bool(slope_of(base, x)) and exponent.is_integer and not exponent.has(x)
        if is_whole_power and exponent.is_Integer and exponent < 0:
            return Form(self._of_pole(base, -exponent, line))
        least = next((k for k in range(line.reach + 1) if is_whole_power and _is_natural(exponent, k)), None)
        if least is not None:
            values = line.mapped(self.part(base).at)
            return Form(base.diff(x) ** line.order * _complete(exponent - line.order, values), least)
        if line.spacing is not None:
            return self._equally_spaced(u, line)
        return self._of_product(u, line) or self._of_root(u, line) or self._of_call(u, line) or self._node(u, line)

    def _node(self, u: Expr, line: Line) -> Form:
        return Form(OpenDifference(u, [self.x], [line.items]))

    def _of_pole(self, linear: Expr, multiplicity: Expr, line: Line) -> Expr:
        """[0…n](ax + b)^-m = (-a)ⁿ h_(m-1)(1/u_0, …, 1/u_n) / Π u_k, where u_k = a x_k + b."""
        values, k = line.mapped(self.part(linear).at), line.counter
        symmetric = _complete(multiplicity - 1, values.mapped(lambda u: 1 / u))
        sign = (-linear.diff(self.x)) ** line.order
        return sign * symmetric / product_over(k, line.first, line.last, values.point(k))

    def _equally_spaced(self, u: Expr, line: Line) -> Form:
        if (single := single_power(u, self.x, line)) is not None:
            return Form(single)
        polynomial, rest = self._polynomial_factor(u)
        short = self._times_polynomial(polynomial, rest, line) if rest != 1 else None
        return short or Form(through_forward_difference(u, self.x, line))

    def _polynomial_factor(self, u: Expr) -> tuple[Expr, Expr]:
        """The polynomial and the other factor of u. Those of x^(5/2) are x² and √x."""
        polynomial, rest = sp.S.One, sp.S.One
        for factor in sp.Mul.make_args(u):
            base, exponent = factor.as_base_exp()
            whole = max(0, exponent.p // exponent.q) if exponent.is_Rational and base.is_polynomial(self.x) else 0
            polynomial, rest = polynomial * base**whole, rest * (base ** (exponent - whole) if whole else factor)
        return polynomial, rest

    def _times_polynomial(self, polynomial: Expr, rest: Expr, line: Line) -> Form | None:
        """Leibniz's rule, written out, since it has only one term more than the polynomial has degrees."""
        degree = degree_of(polynomial, self.x)
        if not degree or degree > line.reach:
            return None
        tails = [replace(line, first=line.first + r, reach=line.reach - r) for r in range(degree + 1)]
        is_simple = self._of_root(rest, tails[-1]) or not _has_inner_function(rest, self.x)
        forms = [self.form(rest, tail if is_simple else replace(tail, is_in_sum=True)) for tail in tails]
        terms = [self._at_first_nodes(polynomial, line, r) * form.expr for r, form in enumerate(forms)]
        return Form(sp.Add(*terms), max(r + form.least for r, form in enumerate(forms)))

    def _at_first_nodes(self, polynomial: Expr, line: Line, order: int) -> Expr:
        return at_nodes(polynomial, [self.x], [line.up_to(order)])

    def _of_product(self, u: Expr, line: Line) -> Form | None:
        polynomial, rest = self._polynomial_factor(u)
        below = sp.Mul(*(1 / f for f in sp.Mul.make_args(u) if f.is_Pow and f.exp.is_Integer and f.exp < 0))
        if below == 1 and (short := self._times_polynomial(polynomial, rest, line)):
            return short
        if line.is_in_sum:
            return None
        is_pole = (
            below != 1 and (below * u).has(self.x) and len(self._terms(1 / below)) == 1 and _is_pole(below, self.x)
        )
        if below != 1 and not is_pole:
            form = rules.quotient_rule(line, self.part(u * below), self.part(below))
            return form if form.least <= line.reach else None
        first = 1 / below if is_pole else polynomial if polynomial != 1 else sp.Mul.make_args(u)[0]
        return rules.product_rule(line, self.part(first), self.part(u / first)) if u.is_Mul else None

    def _of_root(self, u: Expr, line: Line) -> Form | None:
        """The q-th root of ax + b is the inverse of (y^q - b)/a."""
        base, exponent = u.as_base_exp()
        is_root = exponent.is_Rational and exponent.p == 1 and 1 < exponent.q <= CLOSED.highest_root
        if not (is_root and line.reach > 1 and not line.is_in_sum and (slope := slope_of(base, self.x))):
            return None
        form = rules.inverse_rule(line.mapped(self.part(u).at), self.part(self.x**exponent.q))
        return Form(slope**line.order * form.expr, form.least)

    def _of_call(self, u: Expr, line: Line) -> Form | None:
        """f(v) by the chain rule, which for a linear v has one term."""
        found = _outer_and_inner(u, self.x)
        if not found or found[1] == self.x:
            return None
        outer, inner = self.part(found[0]), self.part(found[1])
        if slope := slope_of(found[1], self.x):
            return Form(slope**line.order * self._node(found[0], line.mapped(inner.at)).expr)
        return None if line.is_in_sum or line.reach < 1 else rules.chain_rule(line, outer.on, [inner])


def on_lines(f: Expr, variables: Sequence[Symbol]) -> Callable[..., Expr]:
    """The divided difference of f on a line for each of its variables."""
    if len(variables) == 1:
        return Explicit(variables[0]).part(f).on
    return lambda *lines: OpenDifference(f, variables, [line.items for line in lines])


def _complete(degree: Expr, line: Line) -> Expr:
    if degree == 1:
        return sum_over(line.counter, line.first, line.last, line.point(line.counter))
    return Complete(degree, line.items)


def _is_natural(exponent: Expr, least: int) -> bool:
    """Whether it is not negative from this order on."""
    return bool(exponent.xreplace({N: least + sp.Dummy(integer=True, nonnegative=True)}).is_nonnegative)


def _is_pole(below: Expr, x: Symbol) -> bool:
    return slope_of(below.as_base_exp()[0], x) is not None


def _has_inner_function(u: Expr, x: Symbol) -> bool:
    found = _outer_and_inner(u, x)
    return u.is_Mul or bool(found and not slope_of(found[1], x))


def _outer_and_inner(u: Expr, x: Symbol) -> tuple[Expr, Expr] | None:
    """f(x) and v, for a u = f(v) that has x in one place."""
    if u.is_Pow:
        base, exponent = u.args
        return (sp.exp(x), exponent * sp.log(base)) if exponent.has(x) else (power(x, exponent), base)
    jet = as_jet(u)
    moving = [v for v in jet.arguments if v.has(x)] if jet and analytic_twin(u) is None else []
    return (jet.at([x if v.has(x) else v for v in jet.arguments]), moving[0]) if jet and len(moving) == 1 else None
