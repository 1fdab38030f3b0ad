"""Evaluating a problem at one point: exactly if it is rational, and otherwise in balls."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import add, eq, ge, gt, le, lt, mul, ne
from random import Random
from typing import Any

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.balls import Ball, Balls, RealBall, input_bits, magnitude, midpoint, working_precision
from ..algebra.jets import Jet, as_jet
from ..algebra.walk import fold, subexpressions, substitute, symbols_in
from ..errors import ImplicitDDError
from ..implicit.branch import Branch
from ..implicit.system import System
from ..reading.calculus import derivative_of
from .problems import Place, Problem, undefined_jets
from .verdicts import Undecidable

Number = Any
Polynomials = Mapping[sp.FunctionClass, Callable[[Sequence[Expr]], Expr]]

_COMPARISONS = {"=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


class Inadmissible(Exception):
    """The point breaks a condition, or a side has no value there."""


@dataclass
class Point:
    """Values for the free symbols, and a way to give values to functions: polynomials, or else random numbers."""

    symbols: dict[Symbol, Expr]
    draw: Callable[[], Expr]
    polynomials: Polynomials = field(default_factory=dict)
    jets: dict[Expr, Expr] = field(default_factory=dict)


@dataclass
class Outcome:
    agrees: bool
    left: Expr
    right: Expr
    values: dict[Expr, Expr]
    """The numbers for all symbols and values of functions that are not polynomials."""
    is_real: bool = True


def is_rational(problem: Problem) -> bool:
    """Whether all of the problem is a rational function of its symbols and its functions' values."""
    parts = subexpressions(*problem.parts)
    plain = all(
        u.is_Add or u.is_Mul or u.is_Rational or u.is_Symbol or (u.is_Pow and u.exp.is_Integer) or _is_free(u)
        for u in parts
    )
    return plain and not problem.zeros


def _is_free(expr: Expr) -> bool:
    return bool((jet := as_jet(expr)) and jet.is_undefined)


class _Evaluation:
    """The values of expressions at a point. A function has one value, and one of each derivative, at each place."""

    def __init__(self, problem: Problem, point: Point, values: dict[Symbol, Number], balls: Balls | None) -> None:
        self.problem, self.point, self.balls = problem, point, balls
        self.memo: dict[Expr, Number] = dict(values)
        self.table: list[tuple[Jet, list[Number], Number]] = []
        self.is_real = True

    def __call__(self, expr: Expr) -> Number:
        try:
            return fold(expr, self._visit, self.memo)
        except ZeroDivisionError:
            raise Inadmissible from None

    def _visit(self, node: Expr, u: list[Number]) -> Number:
        if _is_free(node):
            return self._free(node, u)
        if self.balls is None:
            if node.is_Rational:
                return sp.QQ(node.p, node.q)
            return u[0] ** int(node.exp) if node.is_Pow else reduce(add if node.is_Add else mul, u)
        if not isinstance(node, Expr):
            return None
        value = (
            self.balls.enclose(node, u)
            if u and None not in u
            else Balls(self._symbols(node), self.balls.estimated)(node)
        )
        if not value.is_finite():
            raise Inadmissible
        self.is_real &= bool(value.imag.contains(0))
        return value

    def _symbols(self, node: Expr) -> dict[Symbol, Number]:
        return {symbol: self.memo[symbol] for symbol in node.free_symbols}

    def _free(self, node: Expr, arguments: list[Number]) -> Number:
        jet = as_jet(node)
        assert jet
        if jet.function in self.point.polynomials:
            slots = [sp.Dummy() for _ in arguments]
            self.memo.update(zip(slots, arguments, strict=True))
            return self(derivative_of(self.point.polynomials[jet.function], jet.orders, slots))
        for known, place, value in self.table:
            if known[:2] == jet[:2] and all(
                a.overlaps(b) if self.balls else a == b for a, b in zip(place, arguments, strict=True)
            ):
                return value
        if node not in self.point.jets:
            self.point.jets[node] = self.point.draw()
        self.table.append((jet, arguments, self(self.point.jets[node])))
        return self.table[-1][2]

    def check_conditions(self) -> None:
        for unknown, value in self.problem.solved.items():
            if jet := as_jet(unknown):  # so that f(x) has the given value of f(r) if x happens to be r
                self.table.insert(0, (jet, [self(a) for a in jet.arguments], self(value)))
        if not all(self._holds(self(a) - self(b), sign) for a, sign, b in self.problem.inequalities):
            raise Inadmissible

    def _holds(self, difference: Number, sign: str) -> bool:
        """Whether `difference sign 0` is certain. Only ≠ can hold of a number that is not real."""
        if self.balls and sign != "!=":
            if not difference.imag.contains(0):
                return False
            difference = difference.real
        return bool(_COMPARISONS[sign](difference, 0))

    def shown(self, value: Number) -> Expr:
        if self.balls is None:
            return sp.QQ.to_sympy(value)
        return _shown_part(value.real, value.is_exact()) + sp.I * _shown_part(value.imag, value.is_exact())

    def outcome(self, agrees: bool) -> Outcome:
        problem = self.problem
        if agrees:
            return Outcome(True, sp.S.Zero, sp.S.Zero, {}, self.is_real)
        derived = [symbol for _, symbol in problem.zeros]
        values = self.point.symbols | {symbol: self.shown(self(symbol)) for symbol in derived}
        values |= {key: self.shown(self(value)) for key, value in problem.solved.items()}
        jets = undefined_jets(problem.left, problem.right)
        values |= {
            part: self.shown(self(part)) for part, jet in jets.items() if jet.function not in self.point.polynomials
        }
        return Outcome(False, self.shown(self(problem.left)), self.shown(self(problem.right)), values, self.is_real)


def _shown_part(x: RealBall, is_exact: bool) -> Expr:
    """A short exact fraction as it is, and any other number to 15 digits."""
    if x.contains(0):
        return sp.S.Zero
    if abs(magnitude(x)) >= 3000:
        return sp.Float(x.str(15, radius=False)).evalf(15)
    middle = midpoint(Ball(x))
    return middle if is_exact and middle.q < 1000 else middle.evalf(15)


def exact_outcome(problem: Problem, point: Point) -> Outcome:
    value = _Evaluation(problem, point, {s: sp.QQ(r.p, r.q) for s, r in point.symbols.items()}, None)
    value.check_conditions()
    return value.outcome(value(problem.left) == value(problem.right))


def certified_outcome(problem: Problem, point: Point, random: Random) -> Outcome:
    """The sides differ for certain, or they agree far below the size of their least term."""
    needed = 200 + 4 * input_bits(*problem.parts)
    roots = _roots(problem, point, random)
    for bits in (needed + 200, 4 * needed + 1200, 16 * needed + 8000):
        with working_precision(bits):
            balls = Balls()
            value = _Evaluation(problem, point, {s: balls(r) for s, r in point.symbols.items()} | roots(), balls)
            try:
                value.check_conditions()
                left, right, difference = (
                    value(problem.left),
                    value(problem.right),
                    value(problem.left - problem.right),
                )
            except ImplicitDDError as error:
                raise Undecidable(str(error)) from None
            if balls.estimated:
                raise Undecidable(f"Arb cannot certify values of {', '.join(sorted(balls.estimated))}")
            if not difference.contains(0):
                return value.outcome(False)
            terms = [left, right, *map(value, sp.Add.make_args(problem.left) + sp.Add.make_args(problem.right))]
            if magnitude(difference) < min([0.0, *(magnitude(z) for z in terms if not z.contains(0))]) - needed:
                return value.outcome(True)
    raise Inadmissible


def _roots(problem: Problem, point: Point, random: Random) -> Callable[[], dict[Symbol, Ball]]:
    """Real values for the symbols that equations determine, at whatever precision is in force."""
    found: list[tuple[Sequence[Symbol], Branch, Place]] = []
    determined = {symbol for _, symbol in problem.relations}
    is_coupled = any(symbols_in(zero) & determined != {symbol} for zero, symbol in problem.relations)
    try:
        for group in [problem.relations] if is_coupled else [[relation] for relation in problem.relations]:
            zeros, symbols = zip(*group, strict=True)
            system = System.checked([substitute(zero, point.symbols) for zero in zeros], symbols, [sp.Dummy()])
            found.append((symbols, Branch.anywhere(system, (sp.S.Zero,), random), (sp.S.Zero,)))
        if problem.curve and problem.on_curve:
            system = problem.curve.with_values(point.symbols)
            places = [(tuple(substitute(u, point.symbols) for u in place), ys) for place, ys in problem.on_curve]
            if not all(u.is_number for place, _ in places for u in place):
                raise Undecidable("cannot follow a branch to an argument that is itself unknown")
            # Seeking a solution above every place is a quick way to see that one has none.
            branch, *_ = (Branch.anywhere(system, place, random) for place, _ in places)
            branch.reach(place for place, _ in places)
            found += [(ys, branch, place) for place, ys in places]
    except ImplicitDDError:
        raise Inadmissible from None
    return lambda: {s: z for ys, branch, place in found for s, z in zip(ys, branch.values(place), strict=True)}
