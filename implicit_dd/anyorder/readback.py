"""A printed formula for any order, read back: the formula, "for n ≥ 2", and the definitions after "where"."""

from collections.abc import Collection, Sequence

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..errors import Unsupported
from ..indexed.definitions import PATTERNS, Definition
from ..indexed.members import Member, Open, counters_in
from ..names import indexed
from ..reading.ast import Expression, Letter
from ..reading.conditions import Relation
from ..reading.constructs.brackets import FaceBracket
from ..reading.constructs.calls import Application
from ..reading.faults import Unreadable, placed_in
from ..reading.formulas import constants_in
from ..reading.lexemes import Dialect
from ..reading.scope import Context, Scope
from ..reading.statements import Mood, read_sentences
from ..terms.kinds import Sign
from .conversion import Converter
from .formula import AnyOrder, N


def read_for_any_order(text: str, names: Collection[str] = ()) -> Basic:
    """An expression or an equation. Without one order to put in, the definitions follow it as further equations."""
    (sentence,), roles = read_sentences([text], [Dialect.CLAIM], names)
    contents = [statement.content for statement in sentence.statements]
    with placed_in(text):
        if sentence.unread:
            raise Unreadable(f'cannot read the words "{sentence.unread[0]}"', 0)
        if any(statement.mood not in (Mood.PLAIN, Mood.CONDITION) for statement in sentence.statements):
            raise Unreadable("this is no formula for any order", 0)
        main, *others = contents
        bounds = [own for own in others if isinstance(own, Relation) and own.signs == (Sign.AT_LEAST,)]
        equations = [_sides(own) for own in others if own not in bounds]
        converter = Converter(Scope.outermost(Context(roles), constants_in(contents)), _stems(equations))
        try:
            sides = [converter.of(side) for side in (_sides(main) if isinstance(main, Relation) else [main])]
            definitions = [_definition(converter, *own) for own in equations]
            stated = [[converter.of(side) for side in bound.sides] for bound in bounds]
        except Unsupported as error:
            raise Unreadable(str(error), main.position) from None
        sides, definitions = _with_parameters(sides, definitions, [n for n, _ in stated])
        counters = counters_in(sp.Tuple(*sides))
        if len(stated) > 1 or not all(n.is_Symbol and least.is_Integer for n, least in stated):
            raise Unreadable("only one condition such as n ≥ 2 can follow a formula", bounds[-1].position)
    if stated or len(counters) == 1:
        n, least = stated[0] if stated else (counters.pop(), 0)
        sides[-1] = _for_any_order(sides[-1], n, least, definitions)
        definitions = []
    formula = sides[0] if len(sides) == 1 else sp.Eq(*sides, evaluate=False)
    return sp.Tuple(formula, *(sp.Eq(*own, evaluate=False) for own in definitions)) if definitions else formula


def _with_parameters(
    sides: Sequence[Expr], definitions: Sequence[Definition], orders: Sequence[Expr]
) -> tuple[list[Expr], list[Definition]]:
    """An x_c is a symbol, if its c counts nothing."""
    whole = sp.Tuple(sp.Tuple(*sides), sp.Tuple(*(sp.Tuple(*own) for own in definitions)))
    counting = (position for part in whole.atoms(Open) if not isinstance(part, Member) for position in part.positions)
    counters = sp.Tuple(*counting, *orders).free_symbols
    labelled = (u for u in whole.atoms(Member) if type(u) is Member and type(u.index) is Symbol)
    whole = whole.xreplace({u: Symbol(indexed(u.stem, [u.index])) for u in labelled if u.index not in counters})
    return list(whole[0]), list(whole[1])


def _for_any_order(formula: Expr, n: Symbol, least: int, definitions: Sequence[Definition]) -> Expr:
    own = sp.Tuple(formula, *(sp.Tuple(*definition) for definition in definitions)).xreplace({n: N})
    return AnyOrder(n, own[0], least, own[1:])


def _sides(equation: Expression) -> Sequence[Expression]:
    if not (isinstance(equation, Relation) and len(equation.sides) == 2 and equation.signs[0].is_equality):
        raise Unreadable("only an equation with two sides can stand here", equation.position)
    return equation.sides


def _stems(equations: Sequence[Sequence[Expression]]) -> tuple[str, str]:
    """The letters of the points in a bracket. They are x and y, unless g is defined in others."""
    for left, _ in equations:
        if isinstance(left, Application) and len(left.letters) == len(left.arguments) == 2:
            return left.letters[0], left.letters[1]
    return "x", "y"


def _definition(converter: Converter, left: Expression, right: Expression) -> Definition:
    """The letters that stand for indices on the left stand for any."""
    places = left.indices if isinstance(left, FaceBracket) else [u for own in left.find(Letter) for u in own.indices]
    is_shorthand = any(getattr(part, "is_shorthand", False) for part in left.walk())
    places = [*places, *(row for row in left.children[1:] if is_shorthand)]
    inner = converter.binding(list(dict.fromkeys(u.family for place in places for u in place.find(Letter))))
    pattern = inner.of(left)
    if not (isinstance(pattern, PATTERNS) and _has_plain_arguments(pattern)):
        raise Unreadable(
            "only a bracket, a divided difference, a function or an x_k can be defined here", left.position
        )
    return pattern, inner.of(right)


def _has_plain_arguments(pattern: Expr) -> bool:
    return isinstance(pattern, Open) or len({u for u in pattern.args if u.is_Symbol}) == len(pattern.args)
