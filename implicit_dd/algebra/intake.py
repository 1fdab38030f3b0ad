"""Python's and SymPy's objects as exact expressions. Nothing here runs text as code."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction

import sympy as sp
from sympy import Expr

from ..errors import ImplicitDDError
from ..limits import MAX_DEPTH, too_deep
from .walk import subexpressions, substitute, tree_depth
from .zero import is_zero

_NUMERAL = re.compile(r"[-+]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?)")


def as_expression(value: object, what: str) -> Expr:
    """A number, a numeral or an `Expr` as an `Expr`. `what` names it in an error."""
    if isinstance(value, Decimal) or (isinstance(value, str) and _NUMERAL.fullmatch(value.strip())):
        value = Fraction(value) if not isinstance(value, Decimal) or value.is_finite() else sp.nan
    if isinstance(value, str):
        raise ImplicitDDError(f"{what} is the text {value!r}; read it with parse() first")
    try:
        expr = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expr = None
    if isinstance(expr, sp.Poly):
        expr = expr.as_expr()
    if not isinstance(expr, Expr) or isinstance(expr, sp.Lambda) or expr.is_Matrix or expr.is_commutative is False:
        raise ImplicitDDError(f"{what} must be a number or an expression, not {value!r}")
    return expr


def as_list(values: object, what: str) -> list[object]:
    """The items of an ordered collection."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise ImplicitDDError(f"{what} must be a sequence, not {values!r}")
    return list(values)


def without_floats(expr: Expr, *, decimal: bool = False) -> Expr:
    """`expr` with each float as its exact binary value or, with `decimal`, as the decimal that it prints as."""
    if tree_depth(expr) > 3 * MAX_DEPTH:  # one level of brackets can hold a sum, a product and a power
        raise too_deep()

    def exact(x: sp.Float) -> sp.Rational:
        return sp.Rational(Fraction(repr(float(x)) if x._prec == 53 else str(x)) if decimal else x)

    return substitute(expr, {node: exact(node) for node in subexpressions(expr) if node.is_Float})


def identified(nodes: Sequence[Expr]) -> list[Expr]:
    """The nodes, each in the spelling of the first one that is equal to it."""
    spelling: dict[Expr, Expr] = {}
    plain: list[Expr] = []  # symbols and fractions, which are equal only if they look alike
    others: list[Expr] = []
    for node in dict.fromkeys(nodes):
        is_plain = node.is_Symbol or node.is_Rational
        rivals = others if is_plain else plain + others
        spelling[node] = next((seen for seen in rivals if is_zero(node - seen)), node)
        if spelling[node] is node:
            (plain if is_plain else others).append(node)
    return [spelling[node] for node in nodes]
