"""Applying the hypotheses: definitions of functions are put in, and the rest become conditions on a point."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.jets import as_jet
from ..algebra.walk import fold, rebuilt, substitute
from ..differences.nodes import Node
from ..errors import ImplicitDDError
from ..names import split_name
from ..reading.formulas import placed_in
from ..reading.meaning import INDEX_LETTERS, derivative_of
from ..reading.ranges import Link
from ..reading.scope import OutOfRange, Scope, Unbound
from ..reading.syntax import Tree, Unreadable
from .statements import Case, Statement

Definition = Callable[[Scope, Sequence[Expr], Sequence[Expr]], Expr]
"""A function's value, from its subscripts and its arguments."""

_VARIABLES = frozenset("xytzsuvw")


class Hypotheses:
    """The hypotheses of a case, sorted by what they do. A later definition of a letter replaces an earlier one."""

    def __init__(self, case: Case) -> None:
        self.definitions: dict[str, Definition] = {}
        self.conditions: list[Statement] = []
        self.asserts_setting = False
        """Whether g(x, y(x)) = 0 is given in so many words."""
        self.declared = case.declared
        self.equations: list[Statement] = []
        """Those that define functions implicitly, as x² + y² = 1 does for a claim about y'."""
        rest = []
        for statement in case.hypotheses:
            if _is_setting(statement):
                self.asserts_setting = True
            elif found := _function_definition(statement, case.letters.functions):
                self.definitions[found[0]] = found[1]
            else:
                rest.append(statement)
        bare = [_bare_letters(statement) for statement in rest]
        functions = case.letters.functions - self.definitions.keys()
        self.unknowns = set(case.declared[0]) if case.declared else set().union(*bare) & functions
        for statement, letters in zip(rest, bare, strict=True):
            is_implicit = self.unknowns and (letters & self.unknowns or {"x"} < letters)
            (self.equations if is_implicit else self.conditions).append(statement)

    def links(self, scope: Scope, subscripts: Sequence[Expr], free: set[str]) -> list[Link]:
        """The conditions. One on x_i holds for each of the `subscripts`, unless i is `free` in the claim."""
        found: list[Link] = []
        for statement in self.conditions:
            letters = sorted(_subscript_letters(statement.tree) - (free - {"i"}))
            for values in product(subscripts, repeat=len(letters)):
                if len(set(values)) == len(values):
                    found += _links(statement, scope.binding(dict(zip(letters, values, strict=True))), subscripts)
        return found

    def expanded(
        self, expr: Expr, scope: Scope, more: dict[str, Definition], active: frozenset[str] = frozenset()
    ) -> Expr:
        """`expr` with the defined functions, and `more`, put in."""

        def visit(node: Expr, children: list[Expr]) -> Expr:
            if isinstance(node, Node):
                fresh = {variable: sp.Dummy() for variable in node.variables}
                function = self.expanded(substitute(node.function, fresh), scope, more, active)
                return node.func(function, list(fresh.values()), fold(node.args[2], visit), *node.args[3:])
            node = rebuilt(node, children)
            if not ((jet := as_jet(node)) and jet.is_undefined):
                return node
            name = jet.function.__name__
            stem, indices = split_name(name)
            definitions = self.definitions | more
            define = definitions.get(name) or (definitions.get(stem + "_") if indices else None)
            if define is None:
                return node
            if name in active:
                raise ImplicitDDError(f"the definition of {name} refers to itself")
            numbers = [sp.Integer(i) if i.isdigit() else Symbol(i) for i in indices]

            def value(slots: Sequence[Expr]) -> Expr:
                return self.expanded(define(scope, numbers, slots), scope, more, active | {name})

            return derivative_of(value, jet.orders, jet.arguments)

        return fold(expr, visit)


def _links(statement: Statement, scope: Scope, subscripts: Sequence[Expr]) -> list[Link]:
    """A condition's comparisons. An n that only the condition has is the last subscript in the claim."""
    with placed_in(statement.text):
        try:
            return statement.links(replace(scope, labels=True, at=(Symbol("x"),)))
        except OutOfRange:
            return []
        except Unbound as missing:
            last = max((s for s in subscripts if s.is_Integer), default=None)
            is_label = any(Symbol(missing.name) == value for value in scope.values.values())
            return (
                [] if last is None or is_label else _links(statement, scope.binding({missing.name: last}), subscripts)
            )


def _subscript_letters(tree: Tree) -> set[str]:
    """The i, j, k and l in subscripts, but for those that a sum binds."""
    subscripts = (
        part for symbol in tree.walk() if symbol.kind == "symbol" for index in symbol.parts for part in index.walk()
    )
    limits = (
        part for big in tree.walk() if big.kind == "big" for part in big.parts[0].walk() if part.kind == "relation"
    )
    return {part.text for part in subscripts} & set("ijkl") - {part.parts[0].text for part in limits}


def _is_setting(statement: Statement) -> bool:
    tree = statement.tree
    if statement.relation is not None:
        return bool(statement.signs == ["="] and statement.relation.args == (sp.Function("g")(*sp.symbols("x y")), 0))
    if tree.text != "=" or tree.parts[1] != Tree("number", "0") or tree.parts[0].kind != "call":
        return False
    head, *arguments = tree.parts[0].parts
    stems = [a.parts[0].text if a.kind == "call" else a.text for a in arguments]
    return head == Tree("symbol", "g") and stems == ["x", "y"]


def _function_definition(statement: Statement, functions: set[str]) -> tuple[str, Definition] | None:
    """f(x) = …, p_k(x) = … or f = …, as against a condition such as f(r) = 0 or f(a) = f(b)."""
    if isinstance(statement.relation, sp.Eq):
        return _sympy_definition(*statement.relation.args)
    if statement.signs not in (["="], [":="]) or not statement.tree:
        return None
    left, right = statement.tree.parts
    head, *arguments = left.parts if left.kind == "call" else [left]
    if head.kind != "symbol" or head.text + "_" * bool(head.parts) not in functions:
        return None
    if not all(a.kind == "symbol" and not a.parts and a.text in _VARIABLES for a in arguments) or head in right.walk():
        return None
    if not all(index.kind in ("number", "symbol") for index in head.parts):
        return None
    is_family = any(index.text in INDEX_LETTERS for index in head.parts)

    def define(scope: Scope, indices: Sequence[Expr], values: Sequence[Expr]) -> Expr:
        names = [a.text for a in arguments] or list("xyz"[: len(values)])
        if len(names) != len(values):
            raise ImplicitDDError(f"{head.text} is defined with {len(names)} arguments, but used with {len(values)}")
        subscripts = {
            index.text: value for index, value in zip(head.parts, indices, strict=False) if index.kind == "symbol"
        }
        try:
            return replace(scope.binding(subscripts | dict(zip(names, values, strict=True))), at=tuple(values))(right)
        except (Unbound, OutOfRange):
            raise
        except Unreadable:
            with placed_in(statement.text):
                raise

    return head.text + ("_" if is_family else "_".join(index.text for index in head.parts)), define


def _sympy_definition(left: Expr, right: Expr) -> tuple[str, Definition] | None:
    is_call = isinstance(left, AppliedUndef) and all(a.is_Symbol and a.name in _VARIABLES for a in left.args)
    if not is_call or right.has(left.func) or (right == 0 and len(left.args) > 1):
        return None
    return left.func.__name__, lambda _, __, values: substitute(right, dict(zip(left.args, values, strict=True)))


def _bare_letters(statement: Statement) -> set[str]:
    """The letters of an algebraic equation that have neither subscripts nor arguments."""
    if statement.signs != ["="]:
        return set()
    if statement.relation is not None:
        return set() if statement.relation.has(sp.Derivative, Node) else set(map(str, statement.relation.free_symbols))
    parts = list(statement.tree.walk())
    if any(part.kind in ("derived", "leibniz", "difference") for part in parts):
        return set()
    called = {part.parts[0].text for part in parts if part.kind == "call"}
    return {part.text for part in parts if part.kind == "symbol" and not part.parts} - called
