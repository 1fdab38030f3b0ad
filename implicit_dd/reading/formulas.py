"""`parse`: a whole text as an expression or an equation."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

import sympy as sp
from sympy import Basic, Expr

from ..algebra.walk import is_finite, substitute
from ..errors import ImplicitDDError, LimitError, ParseError
from ..guard import guarded
from ..limits import MAX_TEXT
from .layout import WHERE, blank, formula_spans, without_layout
from .meaning import evaluate
from .phrases import phrased
from .ranges import comparison
from .scope import Scope
from .syntax import Tree, Unreadable, syntax_tree


@guarded
def parse(text: str, *, names: Collection[str] = ()) -> Basic:
    r"""Read plain text or LaTeX as an `Expr` or an `Eq`. The text is never run as Python.

    >>> parse("x² + 3xy = 0.1")
    Eq(x**2 + 3*x*y, 1/10)
    >>> parse(r"\frac{\sin^2 y}{\sqrt[3]{x_1}}")
    sin(y)**2/x1**(1/3)

    `names` are kept whole where they would be read as products, such as "vol". Several equations give a
    `Tuple`, and definitions after \text{where} are put in. What cannot be read is a `ParseError`:

    >>> parse("(x + y")
    Traceback (most recent call last):
    ...
    implicit_dd.errors.ParseError: this bracket is never closed, at column 1
      (x + y
      ^
    """
    formulas = read_formulas(text, names)
    return formulas[0] if len(formulas) == 1 else sp.Tuple(*formulas)


def read_formulas(text: str, names: Collection[str] = (), variables: Collection[str] = ("x",)) -> list[Basic]:
    """The formulas that commas, semicolons or rows separate. The `variables` are never functions."""
    with placed_in(text):
        raw = syntax_trees(text, names)
        trees, letters = phrased(raw, variables=variables)
        scope = Scope(evaluate, frozenset(letters.functions))
        if "e" not in names and is_euler(trees):
            scope = scope.binding({"e": sp.E})
        formulas = [_formula(tree, scope) for tree in trees]
    where = WHERE.search(text)
    main = sum(tree.position < where.start() for tree in trees) if where else len(trees)
    for definition in reversed(formulas[main:]):
        if not (isinstance(definition, sp.Eq) and definition.lhs.is_Symbol):
            raise ParseError('only definitions of names can follow "where"', text, where.end() if where else 0)
        formulas[:main] = [_substituted(formula, definition) for formula in formulas[:main]]
    return formulas[:main]


def syntax_trees(text: str, names: Collection[str] = ()) -> list[Tree]:
    """A syntax tree for each formula in the text."""
    if not isinstance(text, str):
        raise ImplicitDDError(f"a formula must be text, not {text!r}")
    if len(text) > MAX_TEXT:
        raise LimitError(f"the text has {len(text):,} characters, and the limit is {MAX_TEXT:,}")
    plain = without_layout(text)
    spans = formula_spans(plain)
    plain = WHERE.sub(blank, plain)
    return [item for span in spans for row in syntax_tree(text, plain, span, names).parts for item in row.parts]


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
    if not all(map(is_finite, sides)):
        raise Unreadable("the formula is infinite or undefined", tree)
    return comparison(sides[0], tree.text, sides[1]) if tree.kind == "relation" else sides[0]


def _substituted(formula: Basic, definition: sp.Eq) -> Basic:
    values = {definition.lhs: definition.rhs}
    if isinstance(formula, Expr):
        return substitute(formula, values)
    return formula.func(*(substitute(side, values) for side in formula.args), evaluate=False)
