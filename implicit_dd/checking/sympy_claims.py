"""Claims and hypotheses that are given as SymPy's objects, as the statements that text would give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import sympy as sp
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.intake import without_floats
from ..algebra.jets import as_jet
from ..algebra.walk import fold, operands, substitute
from ..differences.nodes import Bracket, DividedDifference
from ..errors import ImplicitDDError, LimitError, Unsupported
from ..indexed.members import Index, Open, counters_in
from ..reading.ast import Expression, Fixed, Letter
from ..reading.conditions import Property, Relation
from ..reading.constructs.calls import Application
from ..reading.constructs.sums import Accumulation
from ..reading.faults import OutOfRange
from ..reading.roles import Clue, Reason
from ..reading.scope import Scope, whole
from ..reading.statements import Sentence, Statement
from ..terms import kinds, matrices
from ..terms.arithmetic import cases, number, variable
from ..terms.derivatives import derivative_at
from ..terms.kinds import Comparison, Lambda, Sign, Slot, Term, Variable
from ..terms.passes import applied
from ..terms.sympy_in import converted, named

_FACTS = ("positive", "negative", "nonnegative", "complex", "real", "integer", "even", "odd")
_SIDES = {"+": (1,), "-": (-1,), "+-": (1, -1)}


@runtime_checkable
class Implicit(Protocol):
    """An `ImplicitFunction`, as far as a hypothesis needs it."""

    equations: Sequence[sp.Eq]
    unknowns: Sequence[Symbol]
    variables: Sequence[Symbol]


@dataclass(frozen=True)
class Symbolic(Expression):
    """An expression of SymPy's. Its letters and functions are listed, as they would be in text."""

    expr: Basic
    letters: tuple[Letter, ...] = ()

    def value(self, scope: Scope) -> Term:
        return _term(self.expr, scope)

    @property
    def is_algebraic(self) -> bool:
        return not self.expr.has(sp.Derivative, DividedDifference, Bracket, Open)

    def clues(self) -> Iterator[Clue]:
        for letter in self.letters:
            yield Clue(letter.family, Reason.DECLARED if letter.is_function else Reason.ALONE)


def sentence_of(value: object, what: str) -> Sentence:
    """What a relation, an expression that is to be zero, or an `ImplicitFunction` says, with SymPy's assumptions."""
    relations = list(_relations(value, what))
    symbols = {s for relation in relations for s in relation.free_symbols if isinstance(s, Symbol)}
    contents: list[Expression] = [Relation(tuple(map(_expression, r.args)), (_sign(r),)) for r in relations]
    for symbol in sorted(symbols, key=str):
        facts = symbol.assumptions0
        if not facts["commutative"]:
            raise ImplicitDDError(f"{symbol} does not commute, and only numbers are judged")
        contents += [Property(_letter(symbol), fact) for fact in _FACTS if facts.get(fact)]
        if facts.get("nonpositive"):
            contents.append(Relation((_letter(symbol), Fixed(number(0))), (Sign.AT_MOST,)))
    return Sentence([Statement(content) for content in contents])


def _relations(value: object, what: str) -> Iterator[sp.Rel]:
    if isinstance(value, Implicit):
        calls = {sp.Function(y.name)(*value.variables): y for y in value.unknowns}
        value = sp.Tuple(*(sp.Eq(substitute(e.lhs - e.rhs, calls), 0, evaluate=False) for e in value.equations))
    if isinstance(value, sp.And | sp.Tuple):
        yield from (relation for part in value.args for relation in _relations(part, what))
    elif value is sp.true or value is sp.false:
        yield sp.Eq(1 if value else 0, 1, evaluate=False)
    elif isinstance(value, sp.Rel | Expr):
        yield value if isinstance(value, sp.Rel) else sp.Eq(value, 0, evaluate=False)
    else:
        hint = "; write Eq(left, right), since == compares at once" if isinstance(value, bool) else ""
        raise ImplicitDDError(f"{what} must be text or a SymPy relation, not {value!r}{hint}")


def _sign(relation: sp.Rel) -> Sign:
    return Sign(relation.rel_op.replace("==", "="))


def _variable(symbol: Symbol) -> Variable:
    return variable(f"_{symbol.name}_{symbol.dummy_index}") if symbol.is_Dummy else named(symbol.name)


def _letter(symbol: Symbol | sp.Indexed | sp.FunctionClass) -> Letter:
    if isinstance(symbol, sp.Indexed):
        return Letter(str(symbol.base), tuple(map(_expression, symbol.indices)))
    is_function = not isinstance(symbol, Symbol)
    name = named(symbol.__name__) if is_function else _variable(symbol)
    indices = tuple(Letter(index.stem) if isinstance(index, Variable) else Fixed(index) for index in name.indices)
    return Letter(name.stem, indices, is_function)


def _expression(expr: Basic) -> Expression:
    if isinstance(expr, Symbol | sp.Indexed):
        return _letter(expr)
    if isinstance(expr, AppliedUndef):
        return Application(_letter(expr.func), tuple(map(_expression, expr.args)))
    expr = without_floats(expr, decimal=True)
    if expr.is_Rational:
        return Fixed(converted(expr, []))
    parts = _all_parts(expr)
    functions = [_letter(part.func) for part in parts if isinstance(part, AppliedUndef)]
    symbols = [_letter(part) for part in parts if isinstance(part, Symbol | sp.Indexed) and not isinstance(part, Index)]
    return Symbolic(expr, tuple(dict.fromkeys([*functions, *symbols])))


def _all_parts(expr: Basic) -> list[Basic]:
    seen: dict[Basic, None] = {}
    fold(expr, lambda _, __: None, seen, lambda part: () if isinstance(part, sp.Indexed) else part.args)
    return list(seen)


def _term(expr: Basic, scope: Scope) -> Term:
    def below(part: Basic) -> Sequence[Basic]:
        return () if isinstance(part, sp.Piecewise | sp.Limit | sp.MatrixBase | sp.Indexed) else operands(part)

    def visit(part: Basic, parts: list[Term]) -> Term:
        scope.spend(1)
        if isinstance(part, Symbol | sp.Indexed):
            return _letter(part).value(scope)
        if (jet := as_jet(part)) and jet.is_undefined:
            slots = tuple(Slot() for _ in parts)
            return derivative_at(Lambda.made(slots, scope.call(named(jet.function.__name__), slots)), jet.orders, parts)
        return converted(part, parts) if parts or part.is_Atom else _binder(part, scope)

    term: Term = fold(expr, visit, None, below)
    return term


def _function(body: Expr, symbols: Sequence[Symbol], scope: Scope) -> Lambda:
    slots = {_variable(symbol): Slot() for symbol in symbols}
    return Lambda.made(tuple(slots.values()), _term(body, scope.binding(slots)))


def _binder(expr: Basic, scope: Scope) -> Term:
    """What has a variable of its own, or conditions."""

    def terms(exprs: Sequence[Expr]) -> tuple[Term, ...]:
        return tuple(_term(part, scope) for part in exprs)

    match expr:
        case Open():
            return _term(_written_out(expr, scope), scope)
        case DividedDifference():
            return kinds.Difference.made(_function(expr.function, expr.variables, scope), tuple(map(terms, expr.axes)))
        case Bracket() if len(expr.variables) == 2:
            indices = tuple(index for (index,) in expr.indices)
            return kinds.Bracket.made(
                _function(expr.function, expr.variables, scope), indices, tuple(map(terms, expr.points))
            )
        case Bracket():
            return _term(expr.opened(), scope)
        case sp.Derivative():
            symbols, counts = zip(*expr.variable_count, strict=True)
            return derivative_at(
                _function(expr.expr, symbols, scope), [whole(u, 0) for u in terms(counts)], terms(symbols)
            )
        case sp.Subs():
            return applied(_function(expr.expr, expr.variables, scope), terms(expr.point))
        case sp.Sum() | sp.Product() | sp.Integral() if expr.limits[-1][2:]:
            *inner, (symbol, *ends) = expr.limits
            return _accumulated(
                expr, expr.func(expr.function, *inner) if inner else expr.function, symbol, terms(ends), scope
            )
        case sp.Limit():
            body, symbol, target, side = expr.args
            sides = (1,) if target.is_infinite else _SIDES[str(side)]
            return kinds.Limit.made(_function(body, [symbol], scope), sides, terms([target]))
        case sp.Order():
            return kinds.Order(_term(expr.expr, scope), is_little=False)
        case sp.Piecewise():
            return cases(
                (_term(value, scope), _conditions(part, scope))
                for value, condition in expr.args
                for part in sp.Or.make_args(sp.to_dnf(condition))
            )
        case sp.MatrixBase():
            return matrices.matrix([terms(row) for row in expr.tolist()])
    return converted(expr, [])


def _written_out(expr: Open, scope: Scope) -> Expr:
    """An expression with open indices, at the values that they have."""
    counters = sorted(counters_in(expr), key=str)
    values = {symbol: sp.Integer(whole(_letter(symbol).value(scope), 0)) for symbol in counters}
    try:
        result = expr.xreplace(values)
    except LimitError:
        raise
    except ImplicitDDError as error:
        raise OutOfRange(str(error), 0) from None
    if result.has(sp.nan, Open):
        raise OutOfRange("an index is out of its range", 0)
    return result


def _accumulated(expr: Basic, body: Expr, symbol: Symbol, ends: Sequence[Term], scope: Scope) -> Term:
    if isinstance(expr, sp.Integral):
        return kinds.Integral.made(_function(body, [symbol], scope), *ends)
    limits = (Relation((_letter(symbol), Fixed(ends[0])), (Sign.EQUAL,)),)
    return Accumulation(isinstance(expr, sp.Product), limits, Fixed(ends[1]), Symbolic(body)).value(scope)


def _conditions(condition: Basic, scope: Scope) -> list[Comparison]:
    parts = [part for part in sp.And.make_args(condition) if part is not sp.true]
    if not all(isinstance(part, sp.Rel) for part in parts):
        raise Unsupported(f"cannot judge the condition {condition}")
    return [Comparison.made(_term(part.lhs, scope), _sign(part), _term(part.rhs, scope)) for part in parts]
