"""`parse`: a whole text as an expression or an equation."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

import sympy as sp
from sympy import Basic, Expr

from ..algebra.walk import is_finite, substitute
from ..errors import ImplicitDDError, LimitError, ParseError, ReadingWarning, warn
from ..guard import guarded
from ..limits import MAX_TEXT
from .layout import WHERE, blank, formula_spans, without_layout
from .meaning import evaluate
from .phrases import phrased
from .ranges import comparison
from .scope import Scope
from .second_readings import calls_and_products, constants_as_symbols
from .syntax import Tree, Unreadable, syntax_tree
from .words import Words

_CONSTANT_NAMES = {"E": "Euler's number", "I": "the imaginary unit"}


@guarded
def parse(text: str, *, names: Collection[str] = ()) -> Basic:
    r"""Read plain text or LaTeX as an `Expr` or an `Eq`. The text is never run as Python.

    >>> parse("x² + 3xy = 0.1")
    Eq(x**2 + 3*x*y, 1/10)
    >>> parse(r"\frac{\sin^2 y}{\sqrt[3]{x_1}}")
    sin(y)**2/x1**(1/3)

    `names` are kept whole where they would be read as products, such as "vol". Several equations give a
    `Tuple`, and definitions after \text{where} are put in. A second likely reading is a `ReadingWarning`, and what
    cannot be read is a `ParseError`:

    >>> parse("(x + y")
    Traceback (most recent call last):
    ...
    implicit_dd.errors.ParseError: this bracket is never closed, at column 1
      (x + y
      ^
    """
    formulas = read_formulas(text, names, may_be_printed=True)
    return formulas[0] if len(formulas) == 1 else sp.Tuple(*formulas)


def read_formulas(
    text: str,
    names: Collection[str] = (),
    variables: Collection[str] = ("x",),
    *,
    known: Collection[str] = (),
    may_be_printed: bool = False,
) -> list[Basic]:
    """The formulas that commas, semicolons or rows separate, with a warning for each second likely reading.

    `names` stay whole, the `variables` are never functions, and what is `known` is a symbol beyond doubt.
    """
    with placed_in(text):
        words = Words(_checked(text), names, variables)
        raw = _trees(text, words)
        trees, letters = phrased(raw, variables=variables)
        scope = Scope(evaluate, frozenset(letters.functions))
        if "e" not in names and is_euler(trees):
            scope = scope.binding({"e": sp.E})
        constants = _printed_constants(text, trees, names) if may_be_printed else {}
        formulas = [_formula(tree, scope.binding(constants)) for tree in trees]
    symbols = {*names, *variables, *known, *constants}
    doubts = [*words.doubts, *calls_and_products(raw, letters, words), *constants_as_symbols(trees, symbols, words)]
    if "." not in text and "sinc" not in text:  # beside decimals or sinc, they are what the package itself prints
        taken = (name for name in constants if any(Tree("symbol", name) in tree.walk() for tree in trees))
        doubts += [f'{name} was read as {_CONSTANT_NAMES[name]}; for a symbol, give names=["{name}"]' for name in taken]
    for doubt in dict.fromkeys(doubts):
        warn(doubt, ReadingWarning)
    where = WHERE.search(text)
    main = sum(tree.position < where.start() for tree in trees) if where else len(trees)
    for definition in reversed(formulas[main:]):
        if not (isinstance(definition, sp.Eq) and definition.lhs.is_Symbol):
            raise ParseError('only definitions of names can follow "where"', text, where.end() if where else 0)
        formulas[:main] = [_substituted(formula, definition) for formula in formulas[:main]]
    return formulas[:main]


def syntax_trees(text: str) -> list[Tree]:
    """A syntax tree for each formula in the text."""
    return _trees(text, Words(_checked(text)))


def _checked(text: object) -> str:
    if not isinstance(text, str):
        raise ImplicitDDError(f"a formula must be text, not {text!r}")
    if len(text) > MAX_TEXT:
        raise LimitError(f"the text has {len(text):,} characters, and the limit is {MAX_TEXT:,}")
    return text


def _trees(text: str, words: Words) -> list[Tree]:
    plain = without_layout(text)
    spans = formula_spans(plain)
    plain = WHERE.sub(blank, plain)
    return [item for span in spans for row in syntax_tree(text, plain, span, words).parts for item in row.parts]


def _printed_constants(text: str, trees: Sequence[Tree], names: Collection[str]) -> dict[str, Expr]:
    """E and I as constants, in a result as SymPy prints it: a number such as 1 + 2*I, or a formula with sinc(I*h)."""
    if re.search(r"[=^\\]|E\*\*|\d ?[EI]\b", text):
        return {}
    constants = {name: value for name, value in (("E", sp.E), ("I", sp.I)) if name not in names}
    parts = [part for tree in trees for part in tree.walk()]
    symbols = {part.text for part in parts if part.kind == "symbol"}
    if symbols <= constants.keys() and any(part.kind in ("number", "constant", "apply") for part in parts):
        return constants
    sincs = (part for part in parts if part.kind == "apply" and part.text == "sinc")
    return constants if any(Tree("symbol", "I") in sinc.walk() for sinc in sincs) else {}


@contextmanager
def placed_in(text: str) -> Iterator[None]:
    """Report a fault in a tree with its place in the text."""
    try:
        yield
    except Unreadable as fault:
        raise ParseError(fault.reason, text, fault.position) from None


def is_euler(trees: Sequence[Tree]) -> bool:
    """Whether e is Euler's number, as in e^x, or else a parameter, as in 1 - e²."""
    parts = [part for tree in trees for part in tree.walk()]
    e = Tree("symbol", "e")
    powers = [part for part in parts if part.kind == "power" and part.parts[0] == e]
    is_exponential = any(t.kind in ("symbol", "constant", "place") for power in powers for t in power.parts[1].walk())
    raised = {id(power.parts[0]) for power in powers}
    bare = [part for part in parts if part == e and id(part) not in raised]
    if is_exponential and bare:
        raise Unreadable(
            "e is ambiguous: a parameter here, and Euler's number in a power; write exp(…) or exp(1)", bare[0]
        )
    return is_exponential


def _formula(tree: Tree, scope: Scope) -> Basic:
    if tree.kind == "relation" and len(tree.parts) > 2:
        raise Unreadable("a chain of relations is not one equation", tree.parts[2])
    if tree.kind == "relation" and tree.text == "in":
        raise Unreadable("∈ makes no equation", tree)
    sides = [scope(part) for part in (tree.parts if tree.kind == "relation" else [tree])]
    is_written = Tree("constant", "oo") in tree.walk()
    if not all(is_finite(side) or (is_written and not side.has(sp.nan, sp.zoo, sp.AccumBounds)) for side in sides):
        raise Unreadable("the formula is infinite or undefined", tree)
    return comparison(sides[0], tree.text, sides[1]) if tree.kind == "relation" else sides[0]


def _substituted(formula: Basic, definition: sp.Eq) -> Basic:
    values = {definition.lhs: definition.rhs}
    if isinstance(formula, Expr):
        return substitute(formula, values)
    return formula.func(*(substitute(side, values) for side in formula.args), evaluate=False)
