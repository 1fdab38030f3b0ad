"""The O term of a series. SymPy's knows only one centre for all variables, so there is one of our own for the rest."""

from collections.abc import Mapping, Sequence

import sympy as sp
from sympy import Basic, Expr, S, Symbol

Centre = Mapping[Symbol, Expr]


def order_term(degree: int, centre: Centre) -> Expr:
    """All terms of this total degree or more in the distances from the centre."""
    size = sp.Add(*((x - x0) ** degree for x, x0 in centre.items())) if degree else S.One
    return sp.Order(size, *centre.items()) if len(centre) == 1 else order_of(size, centre)


def order_of(size: Expr, centre: Centre) -> Expr:
    """O(size) for a sum of like powers of the distances, which needs none of the limits that SymPy would take."""
    pairs = [sp.Tuple(x, centre[x]) for x in sorted(centre, key=sp.default_sort_key)]
    is_sympys = len(centre) <= 1 or all(x0 == 0 for x0 in centre.values())
    return Expr.__new__(sp.Order if is_sympys else OrderAround, size, *pairs)


class OrderAround(sp.Order):
    """O((x - a)ⁿ + (y - b)ⁿ + …) around the point (a, b, …).

    It absorbs polynomial terms of degree n or more, and polynomial factors. Any other stays beside it.
    """

    def __new__(cls, size: Expr, *pairs: Sequence[Expr]) -> Expr:
        written = Expr.__new__(cls, size, *(sp.Tuple(*pair) for pair in pairs))
        return order_term(written.degree, written.centre)  # `expand` and its like rewrite the size

    @property
    def centre(self) -> dict[Symbol, Expr]:
        return dict(self.args[1:])

    @property
    def degree(self) -> int:
        return self.vanishing_order(self.expr) or 0

    def vanishing_order(self, expr: Expr) -> int | None:
        """The lowest total degree of a polynomial in the distances; None for anything else."""
        if isinstance(expr, OrderAround):
            return expr.degree if expr.centre == self.centre else None
        if expr.has(sp.Order) or not expr.is_polynomial(*self.variables):
            return None
        shifted = sp.Poly(expr.xreplace({x: x + x0 for x, x0 in self.centre.items()}), *self.variables)
        return int(min(map(sum, shifted.monoms())))

    def contains(self, expr: Expr) -> bool:
        order = self.vanishing_order(sp.sympify(expr, strict=True))
        return order is not None and order >= self.degree

    def as_expr_variables(self, order_symbols: object) -> tuple[Expr, object]:
        """Makes `Mul` take this for an ordinary factor, which `_absorb_factors` then deals with."""
        return self, order_symbols

    def _eval_power(self, exponent: Expr) -> Expr | None:
        return order_term(self.degree * int(exponent), self.centre) if exponent.is_Integer and exponent > 0 else None

    def _eval_derivative(self, x: Symbol) -> Expr:
        return order_term(max(0, self.degree - 1), self.centre) if x in self.free_symbols else self

    def _eval_subs(self, old: Basic, new: Basic) -> Expr:
        centre = {x: x0._subs(old, new) for x, x0 in self.centre.items()}
        if old not in centre:
            return order_term(self.degree, centre)
        x0 = centre.pop(old)
        if new.is_Symbol and new not in centre:
            return order_term(self.degree, {**centre, new: x0})
        return order_term(self.degree if new == x0 else 0, centre)


def _absorb_factors(product: Expr) -> Expr:
    factors = sp.Mul.make_args(product)
    remainder = next((factor for factor in factors if isinstance(factor, OrderAround)), None)
    if remainder is None:
        return product
    orders = {factor: remainder.vanishing_order(factor) for factor in factors}
    absorbed = order_term(sum(order or 0 for order in orders.values()), remainder.centre)
    return sp.Mul._from_args([*(factor for factor in factors if orders[factor] is None), absorbed])


Basic._constructor_postprocessor_mapping[OrderAround] = {"Mul": [_absorb_factors]}
