"""A claim together with its hypotheses, from text or from SymPy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

import sympy as sp
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.intake import without_floats
from ..algebra.walk import substitute, symbols_in
from ..errors import ImplicitDDError
from ..reading.formulas import placed_in
from ..reading.meaning import evaluate
from ..reading.phrases import Letters, phrased
from ..reading.scope import Scope
from ..reading.shapes import POSSIBLE_FUNCTIONS, atom, factors, letter, unapplied
from ..reading.syntax import Tree
from .sentences import Kinds, statements_in
from .statements import Statement


@runtime_checkable
class Implicit(Protocol):
    """An `ImplicitFunction`, as far as a hypothesis needs it."""

    equations: Sequence[sp.Eq]
    unknowns: Sequence[Symbol]
    variables: Sequence[Symbol]


@dataclass
class Case:
    """All that is to be judged, and all that is given."""

    claims: list[Statement]
    hypotheses: list[Statement]
    letters: Letters
    kinds: Kinds
    declared: tuple[list[str], list[str]] | None
    """The unknowns and the variables of an `ImplicitFunction` among the hypotheses."""

    def scope(self, values: Mapping[str, Expr | int]) -> Scope:
        """A fresh scope in which the indices have these values."""
        parts = [part for statement in self.claims + self.hypotheses for part in statement.tree.walk()]
        known: dict[str, Expr] = {
            f"{z}bar": sp.conjugate(Symbol(z)) for z, kind in self.kinds.items() if kind == "complex"
        }
        if any(p.kind == "power" and p.parts[0] == Tree("symbol", "e") and p.parts[1].kind != "number" for p in parts):
            known["e"] = sp.E
        scope = Scope(evaluate, frozenset(self.letters.functions), is_claim=True, labels=not values)
        kinds = {part.kind for statement in self.claims for part in statement.tree.walk()}
        if kinds & {"derived", "leibniz"} and "difference" not in kinds:
            # Beside derivatives, as in (fg)' = f'g + fg', a function alone stands for its value at x.
            is_partial = any(part.text == "∂" for part in parts) and "y" not in self.letters.functions
            scope = replace(scope, at=sp.symbols("x y" if is_partial else "x", seq=True))
        return scope.binding({**known, **values})


def read_case(claim: object, given: Sequence[object]) -> Case:
    """Read the claim and the hypotheses together, since each tells which letters of the other are functions."""
    kinds = Kinds()
    claimed = _statements(claim, "the claim", kinds)
    equations = [s for s in claimed if {"=", ":="} & set(s.signs)]
    # Beside an identity, n ≥ 2 and h = b - a are its conditions.
    claims = [s for s in equations if s is equations[0] or not _is_aside(s)] or claimed
    items = [*given, *_assumptions([claim, *given], kinds)]
    hypotheses = [part for item in items for s in _statements(item, "a hypothesis", kinds) for part in _unchained(s)]
    every = claims + hypotheses + [s for s in claimed if s not in claims]
    functions = {f.func.__name__ for s in every if s.relation is not None for f in s.relation.atoms(AppliedUndef)}
    letters = _phrased(every, functions)[1]
    for statement in every[len(claims) :]:
        if statement.tree.text in ("=", ":=") and letter(statement.tree.parts[0]) in letters.functions:  # f = gh
            functions |= (
                unapplied(statement.tree.parts[1]) & POSSIBLE_FUNCTIONS - _phrased(claims, functions)[1].numbers
            )
    trees, letters = _phrased(every, functions)
    every = [replace(statement, tree=tree) for statement, tree in zip(every, trees, strict=True)]
    implicit = next((item for item in given if isinstance(item, Implicit)), None)
    declared = ([y.name for y in implicit.unknowns], [x.name for x in implicit.variables]) if implicit else None
    return Case(every[: len(claims)], every[len(claims) :], letters, kinds, declared)


def _phrased(statements: Sequence[Statement], functions: set[str]) -> tuple[list[Tree], Letters]:
    for statement in statements:  # alone first, so that a fault is shown in the right text
        with placed_in(statement.text):
            phrased([statement.tree], functions)
    with placed_in(statements[0].text):
        return phrased([statement.tree for statement in statements], functions)


def _unchained(statement: Statement) -> list[Statement]:
    """g(x,y) = x² + y² - 1 = 0 as the definition of g, and g(x,y) = 0."""
    tree = statement.tree
    if tree.text != "= =" or atom(tree.parts[2]).text != "0" or letter(factors(tree.parts[0])[0]) != "g":
        return [statement]
    return [replace(statement, tree=replace(tree, text="=", parts=(tree.parts[0], side))) for side in tree.parts[1:]]


def _is_aside(statement: Statement) -> bool:
    return statement.is_aside or statement.signs == [":="] or bool(statement.tree and letter(statement.tree.parts[0]))


def _statements(value: object, what: str, kinds: Kinds) -> list[Statement]:
    if isinstance(value, str):
        return statements_in(value, what, kinds)
    if isinstance(value, Implicit):
        calls = {sp.Function(y.name)(*value.variables): y for y in value.unknowns}
        value = sp.Tuple(*(sp.Eq(substitute(e.lhs - e.rhs, calls), 0, evaluate=False) for e in value.equations))
    if isinstance(value, sp.And | sp.Tuple):
        return [statement for part in value.args for statement in _statements(part, what, kinds)]
    if value is sp.true or value is sp.false:
        value = sp.Eq(int(value is sp.true), 1, evaluate=False)
    elif isinstance(value, Expr):
        value = sp.Eq(value, 0, evaluate=False)
    if not isinstance(value, sp.Rel):
        hint = "; write Eq(left, right), since == compares at once" if isinstance(value, bool) else ""
        raise ImplicitDDError(f"{what} must be text or a SymPy relation, not {value!r}{hint}")
    names = {
        symbol: Symbol(symbol.name)
        for symbol in symbols_in(*value.args)
        if isinstance(symbol, Symbol) and not symbol.is_Dummy
    }
    sides = [substitute(without_floats(side, decimal=True), names) for side in value.args]
    return [Statement(relation=value.func(*sides, evaluate=False))]


def _assumptions(values: Sequence[object], kinds: Kinds) -> list[sp.Rel]:
    """The assumptions on SymPy symbols, as conditions and as kinds."""
    found = []
    signs = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}
    symbols = {s for value in values if isinstance(value, Basic) for s in value.free_symbols if isinstance(s, Symbol)}
    for symbol in sorted(symbols, key=str):
        facts = symbol.assumptions0
        if not facts["commutative"]:
            raise ImplicitDDError(f"{symbol} does not commute, and only numbers are judged")
        found += [relation(Symbol(symbol.name), 0) for fact, relation in signs.items() if facts.get(fact)][:1]
        for kind in ("complex", "real", "integer", "even", "odd"):
            if facts.get(kind):
                kinds[symbol.name] = kind
    return found
