"""Numbers for expressions, to tell whether two of them are the same."""

from random import Random

import sympy as sp

import implicit_dd as idd
from implicit_dd.algebra.walk import substitute


def sample_value(expr):
    """The value at a point that gives each symbol, node and derivative a number of its own."""
    leaves = expr.atoms(idd.Bracket, idd.DividedDifference, sp.Derivative, sp.Symbol, sp.core.function.AppliedUndef)
    point = {leaf: sp.Rational(Random(str(leaf)).randint(50, 150), 101) for leaf in leaves}
    return substitute(expr.removeO(), point).evalf(70)
