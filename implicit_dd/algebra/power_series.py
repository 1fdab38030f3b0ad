"""A series in one variable as an expression, which every printer writes in rising powers."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy import Expr, S, Symbol


class PowerSeries(sp.Add):
    """A sum of powers of x - a or 1/x, with its O term. It equals the plain sum, and arithmetic gives plain sums."""

    @property
    def func(self) -> type[sp.Add]:
        return sp.Add

    def _new_rawargs(self, *args: Expr, **_: object) -> Expr:
        return sp.Add._from_args(args)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sp.Add) and self.args == other.args

    def __hash__(self) -> int:
        return hash(sp.Add._from_args(self.args, True))

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return _restored, (self.args,)

    def _written(self, printer: Any) -> Any:
        terms = in_rising_powers(self.args) or self.as_ordered_terms()
        return printer._print_Add(sp.Add._from_args(terms, True), order="none")

    _sympystr = _latex = _pretty = _written


def _restored(args: Sequence[Expr]) -> Expr:
    return PowerSeries._from_args(args, True)


def series_term(c: Expr, power: Expr) -> Expr:
    """A decimal c stays outside x - a, since ca would take the certain digits of the constant term."""
    return sp.Mul(c, power, evaluate=False) if c.is_Float and power.is_Add else c * power


def with_remainder(polynomial: Expr, remainder: Expr, kind: type[sp.Add] = PowerSeries) -> Expr:
    """polynomial + O(…), without the limit that `Add` takes for each term to see whether O absorbs it."""
    terms = [] if polynomial == 0 else list(sp.Add.make_args(polynomial))
    place = next((k for k, term in enumerate(terms) if not term.is_Number and term.compare(remainder) > 0), len(terms))
    return kind._from_args([*terms[:place], remainder, *terms[place:]], True)


def in_rising_powers(parts: Sequence[Expr]) -> list[Expr] | None:
    """The terms of a sum with an O term in one variable, and None for any other sum."""
    remainders = [part for part in parts if part.is_Order]
    if len(remainders) != 1 or len(remainders[0].args) != 2:
        return None
    ((x, centre),) = remainders[0].args[1:]
    terms = regrouped([part for part in parts if not part.is_Order], {} if centre.is_infinite else {x: centre})
    direction = -1 if centre.is_infinite else 1
    return [*sorted(terms, key=lambda term: (direction * _degree(term, x), not term.is_Number)), *remainders]


def regrouped(parts: Sequence[Expr], centre: dict[Symbol, Expr]) -> list[Expr]:
    """The terms of a series around a. SymPy has multiplied out c(x - a), and this undoes that."""
    slopes = {x: c for c, x in (part.as_coeff_Mul() for part in parts) if centre.get(x, 0) != 0}
    if not slopes:
        return list(parts)
    constants = [part for part in parts if part.free_symbols.isdisjoint(centre)]
    value = sp.Add(*constants, *(c * centre[x] for x, c in slopes.items()))
    others = [part for part in parts if part not in constants and part.as_coeff_Mul()[1] not in slopes]
    linear = [x - centre[x] if c == 1 else sp.Mul(c, x - centre[x], evaluate=False) for x, c in slopes.items()]
    return [part for part in (*sp.Add.make_args(value), *linear, *others) if part != 0]


def _degree(term: Expr, x: Symbol) -> Expr:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term) if factor.has(x))
    return sum((exponent for _, exponent in powers if exponent.is_Rational), S.Zero)
