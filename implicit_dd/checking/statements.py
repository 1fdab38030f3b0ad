"""A claim and its hypotheses, from text or from SymPy, in a form that can be read for any value of n."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, runtime_checkable

import sympy as sp
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.intake import without_floats
from ..algebra.walk import substitute, symbols_in
from ..errors import ImplicitDDError, ParseError
from ..reading.formulas import placed_in, syntax_trees
from ..reading.layout import blank
from ..reading.meaning import evaluate
from ..reading.phrases import Letters, phrased
from ..reading.ranges import Link, links
from ..reading.scope import Findings, Scope, Unbound
from ..reading.shapes import POSSIBLE_FUNCTIONS, letter, unapplied
from ..reading.syntax import NOTHING, Tree

_WORDS = re.compile(
    r"(?:\\q?quad\s*)*\\(?:text(?:up|rm|normal)?|mbox)\s*\{[\s~,]*(?:(?:if|for|when|whenever|where|with|provided|all|every|each|any|that|and)[\s~]*)+\}"
)
_ASIDE = re.compile(r"(\\q?quad\s*)\(([^()]*(?:[<>=≤≥≠]|\\[lgn]eq?\b)[^()]*)\)(?=[\s.,]*$)")
_SETS = {"R": "real", "C": "complex", "Z": "integer", "N": "natural"}
_MEMBERSHIP = re.compile(
    r"\$?\s*(?P<names>[^=<>]+?)\s*(?:(?:\\in\b|∈|\bin\b)\s*(?:(?:\\mathbb\s*\{?|\\)?(?P<set>[RCZNℝℂℤℕ])(?P=set)?\}?|"
    r"(?P<open>[(\[])(?P<low>[^,]+),(?P<high>[^,]+)(?P<close>[)\]]))|(?:\bis\b|\bare\b)?\s*\b(?P<word>real|complex|integer|positive|negative))\s*\$?"
)


@runtime_checkable
class Implicit(Protocol):
    """An `ImplicitFunction`, as far as a hypothesis needs it."""

    equations: Sequence[sp.Eq]
    unknowns: Sequence[Symbol]
    variables: Sequence[Symbol]


@dataclass(frozen=True)
class Statement:
    """A relation or a chain of relations: a tree in some text, or else SymPy's own object."""

    tree: Tree = NOTHING
    text: str = ""
    relation: sp.Rel | None = None

    def links(self, scope: Scope) -> list[Link]:
        """Its comparisons, for the indices' values in `scope`."""
        if self.relation is not None:
            left, right = (_written_out(side, scope) for side in self.relation.args)
            return [(left, self.relation.rel_op.replace("==", "="), right)]
        if any(part.kind == "big" for part in self.tree.walk()):
            for difference in _outside_sums(self.tree):  # a sum without limits takes them from the nodes
                scope(difference)
        return links(self.tree, scope)

    @property
    def signs(self) -> list[str]:
        return self.tree.text.split() if self.tree else [self.relation.rel_op.replace("==", "=")]  # type: ignore[union-attr]


def _outside_sums(tree: Tree) -> list[Tree]:
    """The divided differences that no Σ or Π governs."""
    if tree.kind in ("big", "difference"):
        return [tree] if tree.kind == "difference" else []
    return [found for part in tree.parts for found in _outside_sums(part)]


@dataclass
class Case:
    """All that is to be judged, and all that is given."""

    claims: list[Statement]
    hypotheses: list[Statement]
    letters: Letters
    kinds: dict[str, str] = field(default_factory=dict)
    """What is stated of a symbol: real, complex, integer or natural."""
    declared: tuple[list[str], list[str]] | None = None
    """The unknowns and the variables of an `ImplicitFunction` among the hypotheses."""

    def scope(self, values: Mapping[str, Expr | int], labels: bool = True) -> Scope:
        """A fresh scope in which the indices have these values."""
        parts = [part for statement in self.claims + self.hypotheses for part in statement.tree.walk()]
        kinds = {part.kind for statement in self.claims for part in statement.tree.walk()}
        # Beside derivatives, as in (fg)' = f'g + fg', a function alone stands for its value at x.
        is_partial = any(part.text == "∂" for part in parts) and "y" not in self.letters.functions
        at = (
            sp.symbols("x y" if is_partial else "x", seq=True)
            if kinds & {"derived", "leibniz"} and "difference" not in kinds
            else None
        )
        scope = Scope(
            evaluate, frozenset(self.letters.functions), is_claim=True, at=at, labels=labels, findings=Findings()
        )
        e = Tree("symbol", "e")
        is_euler = any(p.kind == "power" and p.parts[0] == e and p.parts[1].kind != "number" for p in parts)
        return scope.binding({**({"e": sp.E} if is_euler else {}), **values})


def read_case(claim: object, given: Sequence[object]) -> Case:
    """Read the claim and the hypotheses together, since each tells which letters of the other are functions."""
    kinds: dict[str, str] = {}
    implicit = next((item for item in given if isinstance(item, Implicit)), None)
    declared = ([y.name for y in implicit.unknowns], [x.name for x in implicit.variables]) if implicit else None
    claimed = _statements(claim, "the claim", kinds)
    equations = [s for s in claimed if {"=", ":="} & set(s.signs)]
    # Beside an identity, n ≥ 2 and h = b - a are its conditions.
    claims = [s for s in equations if s is equations[0] or not _is_aside(s)] or claimed
    hypotheses = [s for item in given for s in _statements(item, "a hypothesis", kinds)] + [
        s for s in claimed if not any(s is c for c in claims)
    ]
    every = claims + hypotheses
    functions = {f.func.__name__ for s in every if s.relation is not None for f in s.relation.atoms(AppliedUndef)}
    trees, letters = _phrased(every, functions)
    for raw, tree in zip(every[len(claims) :], trees[len(claims) :], strict=True):
        if tree and tree.text in ("=", ":=") and letter(raw.tree.parts[0]) in letters.functions:  # f = gh
            functions |= unapplied(raw.tree.parts[1]) & POSSIBLE_FUNCTIONS - _numbers_of(claims, functions)
    trees, letters = _phrased(every, functions)
    every = [replace(statement, tree=tree) for statement, tree in zip(every, trees, strict=True)]
    return Case(every[: len(claims)], every[len(claims) :], letters, kinds, declared)


def _numbers_of(claims: Sequence[Statement], functions: set[str]) -> set[str]:
    return _phrased(claims, functions)[1].numbers


def _phrased(statements: Sequence[Statement], functions: set[str]) -> tuple[list[Tree], Letters]:
    for statement in statements:  # alone first, so that a fault is shown in the right text
        with placed_in(statement.text):
            phrased([statement.tree], functions)
    with placed_in(statements[0].text):
        return phrased([statement.tree for statement in statements], functions)


def _is_aside(statement: Statement) -> bool:
    return bool(statement.tree) and (
        bool(letter(statement.tree.parts[0])) or statement.signs == [":="] or statement.tree.gap == "aside"
    )


def _statements(value: object, what: str, kinds: dict[str, str]) -> list[Statement]:
    if isinstance(value, str):
        return _from_text(value, what, kinds)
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


def stated_assumptions(values: Sequence[object]) -> list[object]:
    """The assumptions on SymPy symbols, as hypotheses."""
    found: list[object] = []
    symbols = {s for value in values if isinstance(value, Basic) for s in value.free_symbols if isinstance(s, Symbol)}
    for symbol in sorted(symbols, key=str):
        plain, facts = Symbol(symbol.name), symbol.assumptions0
        signs = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}
        found += [relation(plain, 0) for fact, relation in signs.items() if facts.get(fact)][:1]
        if facts.get("integer") or (facts.get("complex") and not facts.get("real")):
            found.append(f"{symbol.name} {'integer' if facts.get('integer') else 'complex'}")
    return found


def _from_text(text: str, what: str, kinds: dict[str, str]) -> list[Statement]:
    if what != "the claim" and (member := _MEMBERSHIP.fullmatch(text.strip())):
        return _membership(member, kinds)
    first_words = _WORDS.search(text)
    text = _ASIDE.sub(lambda match: f"{',':{len(match[1]) + 1}}{match[2]} ", text)
    text = _WORDS.sub(lambda match: "," + blank(match)[1:], text)
    text = re.sub(r",((?:\s|\\q?quad|\\[,; ]|~)*),", r",\1 ", text)
    trees = syntax_trees(text)
    if first_words and "and" not in first_words[0]:
        trees = [replace(tree, gap="aside") if tree.position > first_words.start() else tree for tree in trees]
    statements: list[Statement] = []
    while trees:
        count = next((k for k in range(1, len(trees)) if trees[k].kind == "relation"), len(trees))
        if (
            trees[0].kind == "relation"
            and count > 2
            and trees[0].text == "="
            and any(p.kind == "dots" for t in trees[1:count] for p in t.walk())
        ):
            index, low = trees[0].parts  # i = 0, …, n
            statements.append(Statement(trees[0].made("relation", low, index, trees[count - 1], text="<= <="), text))
        elif trees[0].text == "in" and letter(trees[0].parts[1]) == "Rbb":  # symbols are real anyway
            count = 1
        elif trees[0].kind == "relation":
            statements.append(Statement(trees[0], text))
            count = 1
        elif what != "the claim" and count < len(trees) and "=" not in trees[count].text.split():  # x, y > 0
            shared = trees[count]
            statements += [Statement(replace(shared, parts=(tree, *shared.parts[1:])), text) for tree in trees[:count]]
        else:
            raise ParseError(f"{what} is an expression, not an equation", text, trees[0].position)
        trees = trees[count:]
    return statements


def _membership(match: re.Match[str], kinds: dict[str, str]) -> list[Statement]:
    """x ∈ (0, 1), z ∈ ℂ, or "n is integer"."""
    names = [name.strip() for name in match["names"].split(",")]
    if match["open"]:
        low, high = ("<" if bracket in "()" else "<=" for bracket in (match["open"], match["close"]))
        texts = [f"{match['low']} {low} {name} {high} {match['high']}" for name in names]
    elif match["word"] in ("positive", "negative"):
        texts = [f"{name} {'>' if match['word'] == 'positive' else '<'} 0" for name in names]
    else:
        kind = match["word"] or _SETS[match["set"].translate(str.maketrans("ℝℂℤℕ", "RCZN"))]
        kinds.update({re.sub(r"[\\{}]|_(?=\{?\d)", "", name): kind for name in names})
        texts = []
    return [statement for text in texts for statement in _from_text(text, "a hypothesis", kinds)]


def _written_out(expr: Expr, scope: Scope) -> Expr:
    """A SymPy expression at the indices' values, its finite sums and products term by term."""
    expr = substitute(expr, {Symbol(name): value for name, value in scope.values.items()})

    def terms(big: sp.Sum | sp.Product) -> Expr:
        *inner, (index, low, high) = big.limits
        if letters := sorted((high - low).free_symbols | low.free_symbols, key=str):
            raise Unbound(letters[0].name, NOTHING)
        if not (high - low).is_Integer:
            return big
        scope.spend(abs(int(high - low)))
        term = big.func(big.function, *inner) if inner else big.function
        parts = (_written_out(term.subs(index, low + k), scope) for k in range(high - low + 1))
        return (sp.Add if isinstance(big, sp.Sum) else sp.Mul)(*parts)

    bigs = expr.atoms(sp.Sum, sp.Product)
    expr = expr.xreplace(
        {big: terms(big) for big in bigs if not any(other != big and other.has(big) for other in bigs)}
    )
    return expr.xreplace({u: Symbol(f"{u.base}{'_'.join(map(str, u.indices))}") for u in expr.atoms(sp.Indexed)})
