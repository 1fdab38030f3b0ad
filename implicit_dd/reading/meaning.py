"""From a tree of phrases to a SymPy expression: one handler for each kind of tree."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.jets import Jet
from ..algebra.walk import differentiate, substitute
from ..differences.nodes import Bracket, DividedDifference
from ..errors import LimitError
from ..limits import checked_order
from ..names import indexed, split_name
from . import arithmetic
from .ellipses import filled
from .memberships import parts_of_partition
from .ranges import assignments
from .scope import OutOfRange, Scope, Unbound, whole
from .syntax import Tree, Unreadable
from .vocabulary import CALLED, CONSTANTS, FUNCTIONS, INVERSES

Handler = Callable[[Tree, Scope], Expr]
INDEX_LETTERS = frozenset("ijklmn")

_handlers: dict[str, Handler] = {
    "number": lambda tree, _: arithmetic.number(tree.text),
    "value": lambda tree, _: tree.value,
    "constant": lambda tree, _: CONSTANTS[tree.text],
    "bracketed": lambda tree, scope: scope(tree.parts[0]),
    "signed": lambda tree, scope: -scope(tree.parts[0]) if tree.text == "-" else scope(tree.parts[0]),
    "sum": lambda tree, scope: sp.Add(*filled(tree.parts, scope)),
    "product": lambda tree, scope: sp.Mul(*filled(tree.parts, scope)),
    "inverse": lambda tree, scope: _reciprocal(tree.parts[0], scope),
    "frac": lambda tree, scope: sp.Mul(*_factors(tree.parts[0], scope), _reciprocal(tree.parts[1], scope)),
    "sqrt": lambda tree, scope: sp.sqrt(scope(tree.parts[0])),
    "root": lambda tree, scope: arithmetic.power(scope(tree.parts[1]), 1 / scope(tree.parts[0])),
    "compose": lambda tree, scope: replace(scope, at=(scope(tree.parts[1]),))(tree.parts[0]),
}

_STRAY = {
    "dots": "cannot tell what these dots stand for",
    "tuple": "a list stands where one expression should",
    "relation": "a relation stands where an expression should",
    "mapsto": "a map stands where an expression should",
    "repeated": "a brace stands outside a list of nodes",
}


def evaluate(tree: Tree, scope: Scope) -> Expr:
    """The expression that a tree stands for."""
    if tree.kind not in _handlers:
        raise Unreadable(_STRAY.get(tree.kind, "cannot read this"), tree)
    return _handlers[tree.kind](tree, scope)


def _handles(handler: Handler) -> Handler:
    _handlers[handler.__name__.lstrip("_")] = handler
    return handler


def _factors(tree: Tree, scope: Scope) -> list[Expr]:
    return filled(tree.parts, scope) if tree.kind == "product" else [scope(tree)]


def _reciprocal(tree: Tree, scope: Scope) -> Expr:
    """Factor by factor, so that 1/(2(x + 1)) keeps its shape."""
    factors = _factors(tree.parts[0] if tree.kind == "bracketed" else tree, scope)
    if any(factor == 0 for factor in factors):
        raise OutOfRange("a division by zero", tree)
    return sp.Mul(*(1 / factor for factor in factors))


def named(stem: str, indices: Sequence[Expr], scope: Scope) -> Expr:
    """The value of a letter with subscripts: bound, or else a symbol."""
    name = symbol_name(stem, indices)
    return scope.values[name] if name in scope.values else Symbol(name)


def symbol_name(stem: str, indices: Sequence[Expr]) -> str:
    if all(
        (index.is_Symbol and (index.name.isalpha() or index.name.isdigit())) or (index.is_Integer and index >= 0)
        for index in indices
    ):
        return indexed(stem, indices)
    return f"{stem}_{{{','.join(str(index).replace(' ', '').replace('*', '') for index in indices)}}}"


def _subscripts(tree: Tree, scope: Scope) -> list[Expr]:
    indices: list[Expr] = []
    for part in tree.parts:
        side_by_side = part.kind == "product" and all(p.kind == "symbol" and not p.parts for p in part.parts)
        values = [scope.index(p) for p in (part.parts if side_by_side else [part])]
        if (
            side_by_side
            and all(value.is_Symbol for value in values)
            and (scope.labels or not {v.name for v in values} <= INDEX_LETTERS)
        ):
            values = [Symbol("".join(value.name for value in values))]
        elif part.kind == "number" and len(part.text) > 1 and part.text[0] == "0":
            values = [Symbol(part.text)]
        indices += values
    return [_labelled(index, tree, scope) for index in indices]


def _labelled(index: Expr, tree: Tree, scope: Scope) -> Expr:
    if not scope.labels and any(split_name(symbol.name)[0] in INDEX_LETTERS for symbol in index.free_symbols):
        whole(index, tree)
    return index


@_handles
def _symbol(tree: Tree, scope: Scope) -> Expr:
    indices = _subscripts(tree, scope)
    if tree.text == "∂":
        raise Unreadable("cannot read this ∂", tree)
    if (
        tree.text == "delta"
        and scope.is_claim
        and indices
        and len(pair := _subscripts(tree, replace(scope, labels=False))) == 2
    ):
        return sp.S(int(pair[0] == pair[1]))  # Kronecker's
    if tree.text + "_" * bool(indices) not in scope.functions or symbol_name(tree.text, indices) in scope.values:
        return named(tree.text, indices, scope)
    if scope.at is None and not scope.is_claim:  # as the y of y' = -x/y
        return named(tree.text, indices, scope)
    if scope.at is None and tree.text != "y":
        raise Unreadable(f"{tree.text} is a function elsewhere, but has no argument here", tree)
    return _called(tree.text, indices, scope.at or (named("x", [], scope),))


def _called(stem: str, indices: Sequence[Expr], arguments: Sequence[Expr]) -> Expr:
    return sp.Function(symbol_name(stem, indices))(*arguments)


@_handles
def _accent(tree: Tree, scope: Scope) -> Expr:
    (inner,) = tree.parts
    if inner.kind != "symbol":
        raise Unreadable("cannot read this accent", tree)
    return scope(replace(inner, text=inner.text + tree.text))


@_handles
def _place(tree: Tree, scope: Scope) -> Expr:
    if scope.at is None:
        raise Unreadable(f"{tree.text} has no argument" if tree.text != "·" else "did not expect a dot", tree)
    return scope.at[0]


@_handles
def _power(tree: Tree, scope: Scope) -> Expr:
    base, exponent = tree.parts
    if base.kind == "symbol" and base.text in scope.functions - {"y"} and scope.index(exponent) == -1:
        raise Unreadable(f"{base.text}^-1 may be an inverse or a reciprocal; use an equation or a fraction", tree)
    value = scope(base), scope(exponent)
    if value[0] == 0 and value[1].is_negative:
        raise OutOfRange("a division by zero", tree)
    return arithmetic.power(*value)


@_handles
def _factorial(tree: Tree, scope: Scope) -> Expr:
    n = _counted(scope(tree.parts[0]), tree, scope)
    if n.is_Integer and n < 1 - len(tree.text):
        raise OutOfRange("the factorial of a negative number", tree)
    return arithmetic.applied(sp.factorial if tree.text == "!" else sp.factorial2, [n])


@_handles
def _binom(tree: Tree, scope: Scope) -> Expr:
    return sp.expand_func(arithmetic.applied(sp.binomial, [_counted(scope(part), tree, scope) for part in tree.parts]))


def _counted(value: Expr, tree: Tree, scope: Scope) -> Expr:
    """In a claim, the n of n! is a whole number."""
    letters = sorted(symbol.name for symbol in value.free_symbols if symbol.name in INDEX_LETTERS)
    if letters and scope.is_claim:
        raise Unbound(letters[0], tree)
    return value


@_handles
def _apply(tree: Tree, scope: Scope) -> Expr:
    name = tree.text
    if name.endswith("^-1"):
        if name[:-3] not in INVERSES:
            raise Unreadable(f"{name} may be an inverse or a reciprocal; write out which", tree)
        name = INVERSES[name[:-3]]
    arguments = [scope(part) for part in tree.parts]
    if name in ("sqrt", "cbrt") and len(arguments) > 1:
        raise Unreadable(f"{name} takes one argument", tree)
    try:
        return arithmetic.applied(FUNCTIONS.get(name) or CALLED[name], arguments)
    except LimitError:
        raise
    except (TypeError, ValueError):
        raise Unreadable(f"{name} cannot take these {len(arguments)} arguments", tree) from None


@_handles
def _order(tree: Tree, scope: Scope) -> Expr:
    """O(x^6) or O((x - 1)^6)."""
    size = scope(tree.parts[0])
    bases = (
        [term.as_base_exp()[0] for term in sp.Add.make_args(size)]
        if not size.is_Add or all(t.is_Pow for t in size.args)
        else [size]
    )
    if len(tree.parts) > 1 or scope.is_claim or not all(len(base.free_symbols) == 1 or base == 1 for base in bases):
        raise Unreadable("cannot judge an O term" if scope.is_claim else "cannot read this O term", tree)
    centres = [(x, x - base) for base in bases for x in base.free_symbols]
    return Expr.__new__(sp.Order, size, *(sp.Tuple(x, 0 if c.has(x) else c) for x, c in centres))


@_handles
def _call(tree: Tree, scope: Scope) -> Expr:
    head, arguments = tree.parts[0], tuple(filled(tree.parts[1:], scope))
    if head.text in ("#F", "#E"):
        return sp.Integer(len(parts_of_partition(head.text[1], tree, scope)))
    if head.kind == "symbol":
        return _called(head.text, _subscripts(head, scope), arguments)
    if head.kind == "leibniz":
        return _leibniz_at(head, arguments, scope)
    if head.kind == "partial":
        return _partial_at(head, arguments)
    if head.kind == "power" and head.parts[0].kind == "partial":
        return _partial_at(head.parts[0], arguments) ** scope(head.parts[1])
    return replace(scope, at=arguments)(head)


def derivative_of(f: Callable[[Sequence[Expr]], Expr], orders: Sequence[int], point: Sequence[Expr]) -> Expr:
    """A partial derivative of f at a point."""
    slots = [sp.Dummy() for _ in point]
    result = f(slots)
    if isinstance(result, sp.core.function.AppliedUndef) and list(result.args) == slots:
        return Jet(result.func, tuple(orders), ()).at(point)
    for slot, order in zip(slots, orders, strict=True):
        for _ in range(checked_order(order)):
            result = differentiate(result, slot)
    return substitute(result, dict(zip(slots, point, strict=True)))


@_handles
def _derived(tree: Tree, scope: Scope) -> Expr:
    """f', f^{(n)} or (x² f)', at the arguments in force or else at x."""
    function, orders = tree.parts[0], [scope.integer(part) for part in tree.parts[1:]]
    point = scope.at or (named("x", [], scope),)
    if len(orders) != len(point):
        raise Unreadable(f"this derivative does not say which of {len(point)} arguments it is by", tree)
    if min(orders) < 0:
        raise OutOfRange("a derivative of negative order", tree)

    def f(slots: Sequence[Expr]) -> Expr:
        variable = {"x": slots[0]} if function.kind != "symbol" and len(slots) == 1 else {}
        return replace(scope.binding(variable), at=tuple(slots))(function)

    if function.kind in ("call", "bracketed") and not any(
        t.text in ("x", *scope.functions) for t in function.walk() if t.kind == "symbol"
    ):
        raise Unreadable("cannot tell by which variable this derivative is", tree)
    return derivative_of(f, orders, point)


@_handles
def _partial(tree: Tree, scope: Scope) -> Expr:
    x = named("x", [], scope)
    return _partial_at(tree, (x, replace(scope, at=None)(tree.made("symbol", text="y"))))


def _partial_at(tree: Tree, point: Sequence[Expr]) -> Expr:
    text = tree.text
    orders = (
        [text.count("x"), text.count("y")]
        if text.isalpha()
        else list(map(int, text.split(",") if "," in text else text))
    )
    if len(point) != 2:
        raise Unreadable("g has two arguments", tree)
    return derivative_of(lambda slots: _called("g", [], slots), orders, point)


@_handles
def _leibniz(tree: Tree, scope: Scope) -> Expr:
    return _leibniz_at(tree, (), scope)


def _leibniz_at(tree: Tree, point: Sequence[Expr], scope: Scope) -> Expr:
    operand, total, *pairs = tree.parts
    orders: dict[Tree, int] = {}
    for letter, order in zip(pairs[::2], pairs[1::2], strict=True):
        orders[letter] = orders.get(letter, 0) + scope.integer(order)
    if sum(orders.values()) != scope.integer(total):
        raise Unreadable("the orders above and below this derivative differ", tree)
    plane = [tree.made("symbol", text=name) for name in "xy"]
    letters = plane if tree.text == "∂" and set(orders) <= set(plane) else list(orders)
    if point and len(point) != len(letters):
        raise Unreadable("cannot tell which argument this derivative is by", tree)
    names = [symbol_name(letter.text, _subscripts(letter, scope)) for letter in letters]

    def f(slots: Sequence[Expr]) -> Expr:
        return replace(scope.binding(dict(zip(names, slots, strict=True))), at=tuple(slots))(operand)

    return derivative_of(
        f, [orders.get(letter, 0) for letter in letters], point or [replace(scope, at=None)(t) for t in letters]
    )


@_handles
def _big(tree: Tree, scope: Scope) -> Expr:
    lower, upper, body = tree.parts
    terms = [inner(body) for inner in assignments(lower, upper, scope)]
    scope.findings.degenerate |= not terms and tree.text == "sum"
    return (sp.Add if tree.text == "sum" else sp.Mul)(*terms)


def _indices(row: Tree, scope: Scope) -> list[Expr]:
    def value(tree: Tree, inner: Scope) -> Expr:
        return _labelled(inner.index(tree), tree, inner)

    return filled(row.parts, scope, value)


def _node(stem: str, index: Expr, scope: Scope) -> Expr:
    """The node of an index. In [v_0 ⋯ v_r], a v that no product over faces has bound is itself the node."""
    return index if index.is_Symbol and split_name(index.name)[0] in "uvw" else named(stem, [index], scope)


@_handles
def _difference(tree: Tree, scope: Scope) -> Expr:
    operand, *rows = tree.parts
    axes = []
    for row in rows:
        is_short = row.kind == "indices"
        scope.findings.shorthand |= is_short and len(rows) == 2
        axes.append([_node(row.text, i, scope) for i in _indices(row, scope)] if is_short else filled(row.parts, scope))
        if not axes[-1]:
            raise OutOfRange("a divided difference without nodes", tree)
    if not scope.findings.node_indices and scope.enclosing is None:
        subscripts = (split_name(node.name)[1] for node in axes[0] if node.is_Symbol)
        scope.findings.node_indices.update(int(s[0]) for s in subscripts if len(s) == 1 and s[0].isdigit())
    slots = tuple(sp.Dummy() for _ in rows)
    while operand.kind == "bracketed":
        operand = operand.parts[0]
    if operand.kind == "mapsto":
        head, operand = operand.parts
        letters = [part.text for part in (head.parts if head.kind == "tuple" else [head])]
    else:
        letters = _variables(operand, rows, scope)
    if len(letters) != len(slots):
        raise Unreadable("the function needs one variable for each list of nodes", tree)
    inner = replace(scope.binding({name: slot for name, slot in zip(letters, slots, strict=True) if name}), at=slots)
    return DividedDifference(inner(operand), slots, axes)


def _variables(operand: Tree, rows: Sequence[Tree], scope: Scope) -> list[str]:
    """The letter that each list of nodes is for: that of the nodes, or else a usual one that the function has."""
    if len(rows) > 1:
        usual = [row.text for row in rows]
        return usual if all(usual) and len(set(usual)) == len(usual) else list("xyzw"[: len(rows)])
    if any(part.kind == "place" and part.text == "·" for part in operand.walk()):
        return [""]
    present = {part.text for part in operand.walk() if part.kind == "symbol" and not part.parts} - scope.functions
    if rows[0].text in present or (rows[0].text == "y" and operand.kind != "symbol"):
        return [rows[0].text]
    nodes = {part.text for part in rows[0].parts if part.kind == "symbol" and not part.parts}
    name = next((name for name in "xtzsuwy" if name in present - nodes), "")
    if not name and present & nodes & set("xtz"):
        raise Unreadable(
            "a letter is both a node and the variable of the function; write the variable as a dot", operand
        )
    if name:
        scope.findings.guessed_variables.add(name)
    return [name]


@_handles
def _ordered(tree: Tree, scope: Scope) -> Expr:
    difference = scope(tree.parts[0])
    if [len(nodes) - 1 for nodes in difference.axes] != [scope.integer(tree.parts[1])]:
        raise Unreadable("the order of Δ does not fit its number of nodes", tree)
    return difference


@_handles
def _bracket(tree: Tree, scope: Scope) -> Expr:
    g, row = tree.parts
    if all(part.kind == "tuple" for part in row.parts):
        raise Unreadable("a bracket on a grid does not say what its variables are", tree)
    indices = [whole(index, tree) for index in _indices(row, scope)]
    if len(indices) < 3 or min(indices) < 0:
        raise OutOfRange("a bracket needs at least three indices, none negative", tree)
    scope.findings.shorthand = True
    slots = (sp.Dummy(), sp.Dummy())
    points = [[named(stem, [sp.Integer(i)], scope) for stem in "xy"] for i in indices]
    return Bracket(replace(scope, at=slots)(g), slots, points, indices)
