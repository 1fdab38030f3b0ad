"""A text that is typed as an argument, as SymPy expressions and equations."""

import re
from collections.abc import Collection, Iterator, Sequence

import sympy as sp
from sympy import Basic, Expr

from ..algebra.walk import is_finite, substitute
from ..errors import ImplicitDDError, LimitError, ParseError, ReadingWarning, Unsupported, warn
from ..guard import without_collection
from ..limits import MAX_TEXT
from ..terms.arithmetic import EULER, IMAGINARY, variable
from ..terms.kinds import Comparison, Constant, Number, Product, Sum, Term, Variable
from ..terms.passes import parts_of
from ..terms.sympy_out import NodeClasses, SympyWriter
from .ast import Expression, Fixed, Letter, Placeholder, Raised
from .conditions import Relation
from .constructs.functions import Known
from .constructs.numerals import Decimal
from .faults import Unreadable, placed_in
from .lexemes import Dialect, Kind, Lexeme
from .parser import parsed
from .resolver import Resolver, settled
from .roles import Roles
from .rows import formulas_in
from .scanner import lexemes_of
from .scope import Context, Scope
from .second_readings import calls_and_products, constants_as_symbols
from .syntax import Item, Prose
from .words import Words

_PRINTED_CONSTANTS = {"E": (EULER, "Euler's number"), "I": (IMAGINARY, "the imaginary unit")}


def read_formulas(
    text: str,
    names: Collection[str] = (),
    variables: Collection[str] = ("x",),
    *,
    known: Collection[str] = (),
    may_be_printed: bool = False,
    nodes: NodeClasses | None = None,
) -> list[Basic]:
    """The formulas that commas, semicolons or rows separate, with a warning for each second likely reading.

    `names` stay whole, the `variables` are never functions, and what is `known` is a symbol beyond doubt.
    """
    with placed_in(checked_text(text)), without_collection():
        words = Words(text, names, variables)
        lexemes = lexemes_of(text, words)
        items = items_in(lexemes, text)
        where = next((item for item in items if isinstance(item, Prose) and item.words == ("where",)), None)
        items = [item for item in items if item is not where]
        expressions, roles = _resolved(items, lexemes, Roles(frozenset(variables)))
        letters = {lexeme.text for lexeme in lexemes if lexeme.kind is Kind.LETTER}
        printed = (
            _printed_constants(text, expressions) & letters - set(names)
            if may_be_printed and letters & {"E", "I"}
            else set()
        )
        constants = constants_in(expressions) if "e" in letters and "e" not in names else {}
        constants |= {variable(name): _PRINTED_CONSTANTS[name][0] for name in printed}
        scope = Scope.outermost(Context(roles), constants)
        is_infinite = any(lexeme[:2] == (Kind.CONSTANT, "oo") for lexeme in lexemes)
        formulas = [_formula(expression, scope, SympyWriter(nodes), is_infinite) for expression in expressions]
    doubts = [*words.doubts, *(calls_and_products(items, roles, words) if "(" in text else ())]
    if unknown := letters & {"E", "I"} - {*names, *variables, *known, *printed}:
        doubts += constants_as_symbols(expressions, unknown, words)
    if "." not in text and "sinc" not in text:  # beside decimals or sinc, they are what the package itself prints
        doubts += [
            f'{u} was read as {_PRINTED_CONSTANTS[u][1]}; for a symbol, give names=["{u}"]' for u in sorted(printed)
        ]
    for doubt in dict.fromkeys(doubts):
        warn(doubt, ReadingWarning)
    main = sum(item.position < where.position for item in items) if where else len(items)
    for definition, item in zip(reversed(formulas[main:]), reversed(items), strict=False):
        if not (isinstance(definition, sp.Eq) and definition.lhs.is_Symbol):
            raise ParseError('only definitions of names can follow "where"', text, item.position)
        formulas[:main] = [_substituted(formula, definition) for formula in formulas[:main]]
    return formulas[:main]


def checked_text(text: object) -> str:
    if not isinstance(text, str):
        raise ImplicitDDError(f"a formula must be text, not {text!r}")
    if len(text) > MAX_TEXT:
        raise LimitError(f"the text has {len(text):,} characters, and the limit is {MAX_TEXT:,}")
    return text


def items_in(lexemes: Sequence[Lexeme], text: str) -> list[Item]:
    """All that rows, columns, commas and semicolons separate."""
    items = [item for formula in formulas_in(lexemes) for item in parsed(formula, text).items]
    if all(isinstance(item, Prose) and item.words == ("where",) for item in items):
        raise Unreadable("the formula is empty", 0)
    return items


def _resolved(items: Sequence[Item], lexemes: Sequence[Lexeme], known: Roles) -> tuple[list[Expression], Roles]:
    def resolve(resolver: Resolver) -> list[Expression]:
        return [resolver.item(item) for item in items]

    # Without brackets, primes or a derivative's signs, no letter can be a function, and one round will do.
    signs = (
        lexeme
        for lexeme in lexemes
        if lexeme.kind in (Kind.OPEN, Kind.MARK, Kind.COMMAND) or lexeme.text in ("d", "∂", "g")
    )
    if all(lexeme.text == "{" for lexeme in signs):
        return resolve(Resolver(known, Dialect.FORMULA)), known
    return settled(resolve, lambda found: (clue for part in found for clue in part.clues()), known, Dialect.FORMULA)


def _parts(expressions: Sequence[Expression]) -> Iterator[Expression]:
    return (part for expression in expressions for part in expression.walk())


def _printed_constants(text: str, expressions: Sequence[Expression]) -> set[str]:
    """E and I as constants, in a result as SymPy prints it: a number such as 1 + 2*I, or a formula with sinc(I*h)."""
    if re.search(r"[=^\\]|E\*\*|\d ?[EI]\b", text):
        return set()
    parts = list(_parts(expressions))
    letters = {part.stem for part in parts if isinstance(part, Letter)}
    is_number = letters <= _PRINTED_CONSTANTS.keys() and any(
        isinstance(part, Fixed | Known | Decimal) for part in parts
    )
    has_sinhc = any(isinstance(part, Known) and part.name == "sinc" and Letter("I") in part.walk() for part in parts)
    return set(_PRINTED_CONSTANTS) if is_number or has_sinhc else set()


def constants_in(expressions: Sequence[Expression]) -> dict[Term, Term]:
    """The value of the letter e, if it has one."""
    return {variable("e"): EULER} if _is_euler(expressions) else {}


def _is_euler(expressions: Sequence[Expression]) -> bool:
    """Whether e is Euler's number, as in e^x, or else a parameter, as in 1 - e²."""
    parts, e = list(_parts(expressions)), Letter("e")
    powers = [part for part in parts if isinstance(part, Raised) and part.base == e]
    is_exponential = any(map(_is_symbolic, _parts([power.exponent for power in powers])))
    raised = {id(power.base) for power in powers}
    bare = next((part for part in parts if part == e and id(part) not in raised), None)
    if is_exponential and bare:
        reason = "e is ambiguous: a parameter here, and Euler's number in a power; write exp(…) or exp(1)"
        raise Unreadable(reason, bare.position)
    return is_exponential


def _is_symbolic(part: Expression) -> bool:
    return isinstance(part, Letter | Placeholder) or (isinstance(part, Fixed) and isinstance(part.term, Constant))


def _formula(expression: Expression, scope: Scope, writer: SympyWriter, may_be_infinite: bool) -> Basic:
    if isinstance(expression, Relation) and len(expression.sides) > 2:
        raise Unreadable("a chain of relations is not one equation", expression.sides[2].position)
    if isinstance(expression, Relation) and not expression.signs[0].is_comparison:
        raise Unreadable("this relation makes no equation", expression.position)
    try:
        terms = [side.value(scope) for side in (expression.sides if isinstance(expression, Relation) else [expression])]
        sides = [writer.of(term) for term in terms]
    except Unsupported as error:
        raise Unreadable(str(error), expression.position) from None
    is_rational = all(isinstance(part, Sum | Product | Number | Variable) for part in parts_of(*terms))
    if not is_rational and not all(
        is_finite(side) or (may_be_infinite and not side.has(sp.nan, sp.zoo, sp.AccumBounds)) for side in sides
    ):
        raise Unreadable("the formula is infinite or undefined", expression.position)
    return (
        writer.of(Comparison.made(terms[0], expression.signs[0], terms[1]))
        if isinstance(expression, Relation)
        else sides[0]
    )


def _substituted(formula: Basic, definition: sp.Eq) -> Basic:
    values = {definition.lhs: definition.rhs}
    if isinstance(formula, Expr):
        return substitute(formula, values)
    return formula.func(*(substitute(side, values) for side in formula.args), evaluate=False)
