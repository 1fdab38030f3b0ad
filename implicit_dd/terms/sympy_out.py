"""Terms as SymPy's expressions, for users to see and for proofs."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import sympy as sp

from ..algebra import powers
from ..algebra.jets import Jet as SympyJet
from ..algebra.order_terms import order_of
from ..algebra.tidy import sum_of_products
from ..errors import Unsupported
from ..limits import MAX_NUMBER_DIGITS
from . import kinds as k
from .arithmetic import too_long

_RELATIONS = {
    k.Sign.EQUAL: sp.Eq,
    k.Sign.DEFINED: sp.Eq,
    k.Sign.UNEQUAL: sp.Ne,
    k.Sign.LESS: sp.Lt,
    k.Sign.AT_MOST: sp.Le,
    k.Sign.GREATER: sp.Gt,
    k.Sign.AT_LEAST: sp.Ge,
}
_INERT = (sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh)
_DIRECTIONS = {(1,): "+", (-1,): "-", (1, -1): "+-"}


class NodeClasses(NamedTuple):
    """`DividedDifference` and `Bracket`. They read text, and so lie above the reader, which is handed them."""

    difference: Callable[..., sp.Expr]
    bracket: Callable[..., sp.Expr]


class SympyWriter:
    """Converts terms, and remembers their parts."""

    def __init__(self, nodes: NodeClasses | None = None, known: Mapping[Any, sp.Expr] | None = None) -> None:
        self._nodes = nodes
        self._done: dict[k.Term, sp.Basic] = dict(known or {})
        self._has_plain_symbols = not known

    def of(self, term: k.Term) -> sp.Basic:
        expr = self._done.get(term)
        if expr is None:
            expr = self._done[term] = self._algebraic(term)
        return expr

    def _algebraic(self, term: k.Term) -> sp.Basic:
        match term:
            case k.Number(value):
                return _rational(value)
            case k.Variable():
                return sp.Symbol(term.name)
            case k.Sum():
                return self._sum(term)
            case k.Product():
                return sp.Mul(*self._factors(term))
            case k.Constant(value):
                return value
            case k.Slot(hint):
                return sp.Dummy(hint)
            case k.Power(base, exponent):
                return powers.power(self.of(base), self.of(exponent))
            case k.Call(function, _, (argument,)) if self._has_plain_symbols and _is_inert(term):
                return function(self.of(argument), evaluate=False)
            case k.Call(function, orders, arguments):
                return _called(function, orders, [self.of(argument) for argument in arguments])
            case k.Jet(function, orders, arguments):
                return SympyJet(sp.Function(function.name), orders, ()).at([self.of(a) for a in arguments])
            case k.Comparison(left, sign, right):
                return _RELATIONS[sign](self.of(left), self.of(right), evaluate=False)
            case k.Cases((arm,)) if all(condition.sign is k.Sign.UNEQUAL for condition in arm.conditions):
                return self.of(arm.value)  # SymPy's expressions are taken wherever they have a value
            case k.Cases(arms):
                pieces = [(self.of(arm.value), sp.And(*map(self.of, arm.conditions))) for arm in arms]
                return sp.Piecewise(*pieces) if pieces else sp.nan
            case k.Matrix(rows):
                return sp.ImmutableMatrix([[self.of(entry) for entry in row] for row in rows])
            case k.Rounded(written):
                digits = (Decimal(written.numerator) / written.denominator).as_tuple().digits
                return sp.Float(_rational(written), len(digits))
        return self.analytic(term)

    def analytic(self, term: k.Term) -> sp.Basic:
        """The terms that bind a variable, or that stand for more than one number."""
        match term:
            case k.Difference(function, axes) if self._nodes:
                return self._nodes.difference(*self._lambda(function), [[self.of(u) for u in nodes] for nodes in axes])
            case k.Bracket(function, indices, points) if self._nodes:
                return self._nodes.bracket(*self._lambda(function), [[self.of(u) for u in p] for p in points], indices)
            case k.Integral(function, low, high):
                body, (t,) = self._lambda(function)
                return sp.Integral(body, (t, self.of(low), self.of(high)))
            case k.Limit(function, sides, targets):
                body, slots = self._lambda(function)
                for t, target in zip(slots, targets, strict=True):
                    body = sp.Limit(body, t, self.of(target), _DIRECTIONS[sides])
                return body
            case k.Order(size, is_little=False):
                return _order(self.of(size))
        raise Unsupported("SymPy has no expression for this")

    def _lambda(self, function: k.Lambda) -> tuple[sp.Expr, list[sp.Symbol]]:
        return self.of(function.body), [self.of(slot) for slot in function.slots]

    def _factors(self, term: k.Term) -> list[sp.Expr]:
        if not isinstance(term, k.Product):
            return [self.of(term)]
        return [
            self.of(base) if n == 1 else powers.power(self.of(base), sp.Integer(n)) for base, n in term.powers.items()
        ]

    def _sum(self, term: k.Sum) -> sp.Expr:
        terms = [(_rational(c), self._factors(part)) for part, c in term.parts.items()]
        terms += [(sp.Rational(term.constant), [])] if term.constant else []
        bases = (base for part in term.parts for base in (part.powers if isinstance(part, k.Product) else [part]))
        if self._has_plain_symbols and all(isinstance(base, k.Variable) or _is_inert(base) for base in bases):
            return sum_of_products(terms) if len(terms) > 1 else _multiple(*terms[0])
        return sp.Add(*(sp.Mul(c, *factors) for c, factors in terms))


def _is_inert(term: k.Term) -> bool:
    """Whether a term is a call such as sin(3x), on which SymPy spends much time only to leave it as it is."""
    if not isinstance(term, k.Call) or term.function not in _INERT or any(term.orders):
        return False
    match term.arguments[0]:
        case k.Sum(0, parts) if len(parts) == 1:
            return all(isinstance(part, k.Variable) and c > 0 for part, c in parts.items())
    return False


def _multiple(coefficient: sp.Rational, factors: list[sp.Expr]) -> sp.Expr:
    return sp.Mul._from_args((coefficient, *factors), True) if len(factors) == 1 else sp.Mul(coefficient, *factors)


def _rational(value: k.Rational) -> sp.Rational:
    return sp.Integer(value) if isinstance(value, int) else sp.Rational(value.numerator, value.denominator)


def _called(function: sp.FunctionClass, orders: tuple[int, ...], arguments: list[sp.Expr]) -> sp.Expr:
    if any(orders):
        return SympyJet(function, orders, ()).at(arguments)
    if function is sp.exp:  # SymPy turns exp(c·log b) into b^c
        for c, rest in (term.as_coeff_Mul() for term in sp.Add.make_args(arguments[0])):
            if rest.has(sp.log) and abs(c) > MAX_NUMBER_DIGITS:
                raise too_long()
    try:
        value = powers.call(function, arguments)
    except (TypeError, ValueError):
        raise Unsupported(f"{function} cannot take these arguments") from None
    return sp.expand_func(value) if function is sp.binomial else value


def _order(size: sp.Expr) -> sp.Expr:
    """O(x^6), O((x - 1)^6) or O(x^3 + y^3)."""
    is_one_distance = size.is_Add and not all(term.is_Pow for term in size.args)
    bases = [size] if is_one_distance else [term.as_base_exp()[0] for term in sp.Add.make_args(size)]
    if not all(len(base.free_symbols) == 1 or base == 1 for base in bases):
        raise Unsupported("cannot read this O term")
    centres = [(x, x - base) for base in bases for x in base.free_symbols]
    return order_of(size, {x: sp.S.Zero if centre.has(x) else centre for x, centre in centres})
