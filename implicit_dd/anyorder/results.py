"""The formulas that the public functions give for a symbolic order, or for equally spaced nodes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Literal

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.tidy import product
from ..algebra.walk import substitute, symbols_in
from ..differences.explicit import closed_form
from ..differences.grid import CLOSED
from ..differences.nodes import DividedDifference
from ..errors import ImplicitDDError
from ..implicit.samples import make_sample
from ..implicit.system import System
from ..indexed.members import Member
from ..limits import MAX_SIZE
from ..names import free_stem, split_name
from . import theorem
from .brackets import Curve
from .explicit import Explicit
from .formula import AnyOrder, N
from .lines import Form, Line
from .rules import K
from .spacing import slope_of
from .theorem import Result

Kind = Literal["closed", "expansion", "recursion"]


def with_order(expr: Expr, n: Symbol, variables: Iterable[Symbol]) -> Expr:
    """An expression with the reserved symbol for the order, which it may hold as x^n does."""
    if n.name in {x.name for x in variables}:
        raise ImplicitDDError(f"the order cannot be {n}, which is a variable")
    for symbol in symbols_in(expr):
        if split_name(symbol.name)[1] == (n.name,):
            raise ImplicitDDError(
                f"the parameter {symbol} would look like the last node; give the order another letter"
            )
    return substitute(expr, {symbol: N for symbol in symbols_in(expr) if symbol.name == n.name})


def assembled(n: Expr, result: Result | Form, at_order: Callable[[int], Expr], spaced: Line | None = None) -> Expr:
    """The formula with its first cases. On `spaced` nodes, it ends with what the x_k are."""
    formula, least, definitions, note = Result(*result)
    first = [at_order(order) for order in range(least)]
    if spaced is not None and spaced.spacing is not None:
        definitions = [*definitions, (Member(spaced.stem, K), spaced.point(K))]
    return AnyOrder(n, formula, least, definitions, first, note)


def of_explicit(f: Expr, x: Symbol, n: Expr, line: Line) -> Expr:
    """[x_0,…,x_n]f, where f has `N` for the order."""

    def at_order(order: int) -> Expr:
        own = substitute(f, {N: sp.Integer(order)})
        if line.spacing is not None:
            return equally_spaced(own, x, line, order, MAX_SIZE)
        return closed_form(own, [x], [line.up_to(order)], DividedDifference)

    root = next((term for term in sp.Add.make_args(f) if _is_curve(term, x)), None)
    if root is None or line.spacing is not None:
        return assembled(n, Explicit(x).form(f, line), at_order)
    result, rest = _of_root(root, x, line, f), Explicit(x).form(f - root, line)
    return assembled(n, result._replace(formula=result.formula + rest.expr, least=max(2, rest.least)), at_order)


def equally_spaced(f: Expr, x: Symbol, line: Line, order: int, max_size: int) -> Expr:
    """[x_0, x_0 + h, …]f at a fixed order. An algebraic function has a form that does not divide by h."""
    terms = sp.Add.make_args(f)
    plain = [term for term in terms if term.is_algebraic_expr(x) or not order or line.spacing == 0]
    others = Explicit(x).form(sp.Add(*(term for term in terms if term not in plain)), replace(line, reach=order))
    algebraic = closed_form(sp.Add(*plain), [x], [line.up_to(order)], DividedDifference, max_size)
    return algebraic + others.expr.xreplace({N: sp.Integer(order)})


def _is_curve(term: Expr, x: Symbol) -> bool:
    """Whether it is a multiple of a root of a rational function, other than those that are inverses."""
    base, exponent = term.as_independent(x, as_Add=False)[1].as_base_exp()
    is_root = exponent.is_Rational and 1 < exponent.q <= CLOSED.highest_root and base.is_rational_function(x)
    return bool(is_root and not (slope_of(base, x) and exponent > 0 and exponent.p % exponent.q == 1))


def _of_root(term: Expr, x: Symbol, line: Line, whole: Expr) -> Result:
    """y = u^(p/q) is the implicit function of y^q = u^p, as √(1 - x²) is that of the circle."""
    c, root = term.as_independent(x, as_Add=False)
    above, below = (root.base**root.exp.p).as_numer_denom()
    stem = line.stem
    names = {symbol.name for symbol in symbols_in(whole)}
    y = Symbol(free_stem([letter for letter in "yzws" if letter not in names | {stem}] or ["Y"], names))
    result = theorem.expansion(Curve(below * y**root.exp.q - above, (x, y), (stem, y.name)))
    values = (Member(y.name, K), substitute(root, {x: line.point(K)}))
    return result._replace(formula=c * result.formula, definitions=[*result.definitions, values])


def _stems(system: System, spacing: Expr | None) -> tuple[str, str]:
    """The letters of the nodes and of the values, as a fixed order has them."""
    sample = make_sample(system, [0])
    x, y = (symbol.name.removesuffix("0").removesuffix("_") for symbol in sample.coordinates((0,)))
    return free_stem([x, x.swapcase()], {symbol.name for symbol in symbols_in(sp.S(spacing or 0))}), y


def line_of(system: System, spacing: Expr | None) -> Line:
    return Line.of(_stems(system, spacing)[0], spacing)


def of_implicit(system: System, n: Symbol, kind: Kind, spacing: Expr | None) -> Expr:
    """[x_0,…,x_n]y. The closed form for an equation that can be solved for y is that of the explicit function."""
    (g,), (x, y) = system.equations, system.coordinates
    curve, line = Curve(with_order(g, n, [x, y]), (x, y), _stems(system, spacing)), line_of(system, spacing)
    if kind == "closed" and system.explicit is not None:
        return of_explicit(with_order(system.explicit, n, [x]), x, n, line)

    def at_order(order: int) -> Expr:
        zero, one = sp.S.Zero, sp.S.One
        if order == 0:
            return curve.ys.point(zero)
        return product(-1, curve.difference([zero, one], [one]), 1 / curve.difference([zero], [zero, one]))

    result = theorem.recursion(curve) if kind == "recursion" else theorem.expansion(curve)
    return assembled(n, result, at_order, line)
