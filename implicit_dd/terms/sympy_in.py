"""SymPy's plain expressions as terms: arithmetic, and known and general functions."""

from collections.abc import Mapping
from fractions import Fraction

import sympy as sp

from ..algebra.jets import as_jet
from ..algebra.powers import HeldPower
from ..algebra.walk import fold
from ..errors import Unsupported
from ..names import indexed, split_name
from .arithmetic import INFINITY, NO_VALUE, call, number, power, product, scaled, total, variable
from .kinds import Call, Constant, Jet, Term, Variable


def named(name: str) -> Variable:
    """The variable that has this name, as x1 is x with the subscript 1."""
    stem, subscripts = split_name(name)
    if indexed(stem, subscripts) != name:
        return variable(name)
    return variable(stem, *(int(s) if s.isdecimal() and str(int(s)) == s else variable(s) for s in subscripts))


def from_sympy(expr: sp.Expr, known: Mapping[sp.Expr, Term] | None = None) -> Term:
    """`known` gives the terms for some symbols. The others become variables."""
    term: Term = fold(expr, converted, dict(known or {}))
    return term


def converted(expr: sp.Expr, operands: list[Term]) -> Term:
    """One operation, on the terms for its operands."""
    if expr.is_Rational:
        return number(Fraction(expr.p, expr.q))
    if expr.is_Symbol:
        return named(expr.name)
    if expr.is_Add:
        return total(operands)
    if expr.is_Mul:
        return product(operands)
    if expr.is_Pow or isinstance(expr, HeldPower):
        return power(*operands)
    if jet := as_jet(expr):
        if jet.is_undefined:
            return Jet.made(named(jet.function.__name__), jet.orders, tuple(operands))
        return (
            Call.made(jet.function, jet.orders, tuple(operands)) if any(jet.orders) else call(jet.function, *operands)
        )
    if expr is -sp.oo:
        return scaled(-1, INFINITY)
    if expr in (sp.nan, sp.zoo):
        return NO_VALUE
    if isinstance(expr, sp.Expr) and expr.is_number:
        return Constant.made(expr)
    raise Unsupported(f"cannot judge {expr}")
