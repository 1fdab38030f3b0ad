"""Applying the hypotheses: definitions of functions are put in, and the rest become conditions on a point."""

from collections.abc import Iterator, Sequence
from itertools import product

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.walk import fold, rebuilt, substitute
from ..differences.nodes import Node
from ..errors import ImplicitDDError
from ..names import split_name
from ..reading.calculus import derivative_of
from ..reading.formulas import placed_in
from ..reading.ranges import Link, comparison
from ..reading.scope import OutOfRange, Scope, Unbound
from ..reading.syntax import Tree
from .cases import Case
from .definitions import Definition, as_definition
from .statements import Statement

_RUNNING = frozenset([*"ijklrs", "mu", "nu"])
"""Letters that, in a subscript of a hypothesis, stand for every index."""
_ORDERS = [sp.Integer(k) for k in range(12)]


class Hypotheses:
    """The hypotheses of a case, sorted by what they do. A later definition of a letter replaces an earlier one."""

    def __init__(self, case: Case) -> None:
        self.declared = case.declared
        self.asserts_setting = any(map(_is_setting, case.hypotheses))
        """Whether g(x, y(x)) = 0 is given in so many words."""
        self.definitions: dict[str, Definition] = {}
        self.domains: dict[str, tuple[list[str], list[Statement]]] = {}
        """For a function that is defined only somewhere: its variables, and the conditions on them."""
        self.conditions: list[Statement] = []
        self.equations: list[Statement] = []
        """Those that define functions implicitly, as x² + y² = 1 does for a claim about y'."""
        rest = []
        for statement in (s for s in case.hypotheses if not _is_setting(s)):
            if found := as_definition(statement, case):
                self.definitions[found[0]] = found[1]
                self.domains[found[0]] = _domain(statement, case.hypotheses)
            else:
                rest.append(statement)
        rest = [s for s in rest if not any(s is bound for _, bounds in self.domains.values() for bound in bounds)]
        bare = [_bare_letters(statement) for statement in rest]
        functions = case.letters.functions - self.definitions.keys()
        self.unknowns = set(case.declared[0]) if case.declared else set().union(*bare) & functions
        for statement, letters in zip(rest, bare, strict=True):
            is_implicit = self.unknowns and (letters & self.unknowns or {"x"} < letters)
            (self.equations if is_implicit else self.conditions).append(statement)
        running = [(s, _running_letters(s.tree)) for s in self.conditions]
        self._ranges = [
            s for s in self.conditions if s.is_plain and any(s.letters & own and s.text == t.text for t, own in running)
        ]
        self.conditions = [s for s in self.conditions if not any(s is bound for bound in self._ranges)]

    def links(self, scope: Scope, subscripts: Sequence[Expr]) -> list[Link]:
        """The conditions. One on x_i holds for each of the `subscripts` that its range, if it has one, allows."""
        return [
            link
            for statement in self.conditions
            for inner in self._instances(statement, scope, subscripts)
            for link in _links(statement, inner, subscripts)
        ]

    def _instances(self, statement: Statement, scope: Scope, subscripts: Sequence[Expr]) -> Iterator[Scope]:
        own = [s for s in self._ranges if s.text == statement.text]
        # A letter that the claim has too is that very index, unless it is i or has a range of its own.
        letters = [c for c in sorted(_running_letters(statement.tree)) if c not in scope.values or c == "i" or own]
        ranges = own or [s for s in self.conditions if s.is_plain and s.letters & set(letters) - scope.values.keys()]
        orders = {p.text for t in statement.tree.walk() if t.kind == "derived" for o in t.parts[1:] for p in o.walk()}
        for values in product(*(_ORDERS if c in orders else subscripts for c in letters)):
            inner = scope.binding(dict(zip(letters, values, strict=True)))
            bounds = (comparison(*link).doit() for bound in ranges for link in _links(bound, inner, subscripts))
            is_degenerate = "=" not in statement.signs and len(set(values)) < len(values)  # x_i ≠ x_j
            if not is_degenerate and all(bound is sp.true for bound in bounds):
                yield inner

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
    last = max((s for s in subscripts if s.is_Integer), default=None)
    if last is not None and statement.is_plain and statement.letters & _RUNNING & scope.values.keys():
        scope = scope.binding(dict.fromkeys(statement.letters & set("nmN") - scope.values.keys(), last))
    with placed_in(statement.text):
        try:
            return statement.plain_links(scope)
        except OutOfRange:
            return []
        except Unbound as missing:
            if last is None or Symbol(missing.name) in scope.values.values():
                return []
            return _links(statement, scope.binding({missing.name: last}), subscripts)


def _domain(definition: Statement, hypotheses: Sequence[Statement]) -> tuple[list[str], list[Statement]]:
    """The variables of f(x) = …, and the conditions on them that stand in the same text."""
    left = definition.tree.parts[0] if definition.tree else definition.tree
    variables = [part.text for part in left.parts[1:]] if left.kind == "call" else []
    beside = (s for s in hypotheses if s.text == definition.text and s.is_plain and "=" not in s.signs)
    return variables, [s for s in beside if s.letters.intersection(variables)]


def _running_letters(tree: Tree) -> set[str]:
    """The letters in subscripts and orders that stand for every index. The n of x_{n+1} = x_n + h is one."""
    parts = list(tree.walk())
    indices = [
        i for p in parts for i in (p.parts if p.kind == "symbol" else p.parts[1:] if p.kind == "derived" else ())
    ]
    letters = {part.text for index in indices for part in index.walk() if part.kind == "symbol"}
    bound = {limit.parts[0].text for p in parts if p.kind == "big" for limit in p.parts[0].parts if limit.parts}
    is_recurrence = (
        len(set(indices)) > 1
        and not any(p.kind in ("dots", "big") for p in parts)
        and all(i.kind != "number" for i in indices)
    )
    return letters & (_RUNNING | ({"m", "n"} if is_recurrence and len(letters) == 1 else set())) - bound


def _is_setting(statement: Statement) -> bool:
    tree = statement.tree
    if statement.relation is not None:
        return bool(statement.signs == ["="] and statement.relation.args == (sp.Function("g")(*sp.symbols("x y")), 0))
    if tree.text != "=" or tree.parts[1] != Tree("number", "0") or tree.parts[0].kind != "call":
        return False
    head, *arguments = tree.parts[0].parts
    stems = [a.parts[0].text if a.kind == "call" else a.text for a in arguments]
    return head == Tree("symbol", "g") and stems == ["x", "y"]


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
