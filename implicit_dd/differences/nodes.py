"""The unevaluated expressions [x0,…;y0,…]g and {i0…ik}g.

Both bind the variables of their function. These are renamed to reserved symbols, so that equal nodes are
equal objects and no substitution can capture one.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import Any

import sympy as sp
from sympy import Basic, Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str

from ..algebra.intake import as_expression, as_list
from ..algebra.walk import differentiate, is_finite, substitute
from ..errors import ImplicitDDError, PointError
from ..guard import guarded
from ..limits import checked_order
from ..names import indexed, split_name
from ..reading.arguments import ArgumentReader, has_text
from ..terms.sympy_out import NodeClasses
from .brackets import bracket, closed_differences
from .explicit import by_weights, closed_form
from .node_order import in_order
from .notation import Notation, Script, Write, Written, function_name, write_bracket, write_difference
from .numeric import numerical_value
from .tables import Point


class Node(Written):
    """What the nodes share. Their arguments are a function, its bound variables and a tuple of tuples."""

    has_certain_digits = True

    @property
    def function(self) -> Expr:
        """The function, written in the reserved symbols `variables`.

        >>> node = DividedDifference("a x^2", "x", [0, 1])
        >>> node.function.subs(node.variables[0], 3)
        9*a
        """
        return self.args[0]

    @property
    def variables(self) -> tuple[Symbol, ...]:
        """The reserved symbols that stand for the function's variables, in their order.

        >>> DividedDifference("x y", ("x", "y"), ([0, 1], [2])).variables
        (_bound000, _bound001)
        """
        return tuple(self.args[1])

    @property
    def bound_symbols(self) -> list[Symbol]:
        """The `variables` as a list, under the name that SymPy looks for.

        >>> DividedDifference("x^2", "x", [0, 1]).bound_symbols
        [_bound000]
        """
        return list(self.variables)

    @property
    def free_symbols(self) -> set[Symbol]:
        """The parameters of the function, and the symbols in the nodes or points.

        >>> sorted(DividedDifference("a x^2", "x", [0, "b"]).free_symbols, key=str)
        [a, b]
        """
        return (self.function.free_symbols - set(self.variables)) | self.args[2].free_symbols

    @property
    def is_number(self) -> bool:
        """Whether there is neither a free symbol nor an undefined function, so that `evalf` applies.

        >>> DividedDifference("exp(x)", "x", [0, 1]).is_number, DividedDifference("f(x)", "x", [0, 1]).is_number
        (True, False)
        """
        return not self.free_symbols and not self.has(AppliedUndef)

    def substituted(self, values: Mapping[Basic, Basic]) -> Expr:
        """The node with its free symbols replaced, all at once. `values` maps symbols to SymPy expressions.

        >>> a, b, x = sp.symbols("a b x")
        >>> DividedDifference(a * x**2, x, [0, b]).substituted({a: b, b: a})
        [0,a](t -> b*t**2)
        """
        fresh = {variable: sp.Dummy() for variable in self.variables}
        function = substitute(self.function, {**values, **fresh})
        return self.func(function, list(fresh.values()), substitute(self.args[2], values), *self.args[3:])

    def _eval_subs(self, old: Basic, new: Basic) -> Expr:
        if old.is_Symbol and old not in self.variables and new.has(*self.variables):
            # Only `cse` brings a reserved symbol outside, and putting it back must bind it again.
            return self.xreplace({old: new})
        if old.is_Symbol:
            return self.substituted({old: new}) if old in self.free_symbols else self
        return self.func(self.function._subs(old, new), self.args[1], self.args[2]._subs(old, new), *self.args[3:])


class DividedDifference(Node):
    """The unevaluated [x_0,…,x_n]f: the coefficient of xⁿ in the polynomial that interpolates f at the nodes.

    `f` is an expression in the symbol `x`, and `nodes` is a list, whose order does not matter. Any of them may be
    text. Tuples of variables and of node lists give [x_0,…;y_0,…]f.

    >>> from sympy import Function, sqrt, symbols
    >>> x, a, b = symbols("x a b")
    >>> node = DividedDifference(Function("f")(x), x, [b, a])
    >>> node, node.diff(a), node.subs(b, a).doit()
    ([a,b]f, [a,a,b]f, Derivative(f(a), a))
    >>> DividedDifference(sqrt(x), x, [a, b]).doit()
    1/(sqrt(a) + sqrt(b))

    `rewrite("definition")` opens it the textbook way, which divides by differences of nodes:

    >>> DividedDifference("exp(x)", "x", [0, 0, "z"]).rewrite("definition")
    (-z + exp(z) - 1)/z**2

    At numbers, `evalf` gives only right digits, however close the nodes are, and raises `PointError` where f has no
    value. Variables that are not distinct symbols, or a variable without nodes, raise `ImplicitDDError`.
    """

    def __new__(cls, f: object, x: object, nodes: object) -> "DividedDifference":
        if has_text(f, x, nodes):
            f, x, nodes = _read(f, x, nodes)
        variables, axes = variables_and_axes(x, nodes)
        ordered = Tuple(*(Tuple(*in_order(nodes), sympify=False) for nodes in axes))
        return Expr.__new__(cls, *bound(as_expression(f, "the function"), variables), ordered)

    @property
    def axes(self) -> tuple[tuple[Expr, ...], ...]:
        """The nodes of each variable, sorted: numbers by size, and then the others by name, or by their steps.

        >>> DividedDifference("x y", ("x", "y"), (["b", "a", 1], [0])).axes
        ((1, a, b), (0,))
        """
        return tuple(tuple(nodes) for nodes in self.args[2])

    @guarded
    def doit(self, **hints: Any) -> Expr:
        """The closed form, as `divided_difference` gives it. What has no such form stays unevaluated.

        >>> DividedDifference("1/x", "x", ["a", "b", "c"]).doit()
        1/(a*b*c)

        The function and the nodes are evaluated first, with SymPy's `hints`, unless these have deep=False.
        `PointError` is raised if the function has no value at a node, or lacks a derivative that a repeated node
        needs. A result with more than a million nodes in its tree raises `LimitError`.
        """
        f, _, axes = (arg.doit(**hints) if hints.get("deep", True) else arg for arg in self.args)
        return closed_form(f, self.variables, [tuple(nodes) for nodes in axes], DividedDifference)

    @guarded
    def _eval_rewrite_as_definition(self, f: Expr, variables: Tuple, axes: Tuple, **_: Any) -> Expr:
        return by_weights(f, variables.args, [nodes.args for nodes in axes])

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        """A node that moves is repeated; a parameter differentiates the function."""
        if symbol not in self.free_symbols:
            return sp.S.Zero
        inside = differentiate(self.function, symbol)
        terms = [] if inside == 0 else [self.func(inside, self.variables, self.axes)]
        for k, nodes in enumerate(self.axes):
            for node in nodes:
                if (rate := node.diff(symbol)) != 0:
                    axes = (*self.axes[:k], (*nodes, node), *self.axes[k + 1 :])
                    terms.append(rate * self.func(self.function, self.variables, axes))
        return sp.Add(*terms)

    def _eval_evalf(self, prec: int) -> Expr | None:
        return numerical_value(self.function, self.variables, self.axes, prec) if self.is_number else None

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        """The divided difference as a string, for the printers.

        `write` writes the expressions in it, `script` is `TEXT` or `LATEX`, and `notation` picks the style.

        >>> from implicit_dd.differences.notation import TEXT
        >>> DividedDifference("f(x)", "x", ["a", "b"]).write(str, TEXT, Notation(differences="postfix"))
        'f[a,b]'
        """
        return write_difference(self.function, self.variables, self.axes, write, script, notation.differences)


class Bracket(Node):
    """The unevaluated {i_0…i_k}g of equation (8), which is the factor of one face in the Main Theorem.

        {i_0…i_k}g = -Σ_s [i_0…i_s; i_s…i_k]g · Π (-[ij;j]g / [i;ij]g) / [i_0; i_0 i_k]g.

    The sum is over the s with i_s = i_0 + s, and the product over the steps from i to j = i + 1 in i_s…i_k. An index
    stands for x_i before the semicolon, and for y_i after it.

    `g` is an expression in the `variables` (x, y). `points` are the (x_i, y_i) at the `indices`, by default symbols
    named after the variables; the indices are by default 0, 1, …. On a grid there are several x, and each index is a
    tuple.

    >>> from sympy import symbols
    >>> x, y = symbols("x y")
    >>> bracket = Bracket(x**2 + y**2 - 1, (x, y), indices=(0, 2, 4))
    >>> bracket, bracket.doit()
    ({024}g, -1/(y0 + y4))

    `ImplicitDDError` is raised unless the variables are distinct symbols, and there are at least three indices with
    one point for each.
    """

    def __new__(cls, g: object, variables: object, points: object = None, indices: object = None) -> "Bracket":
        if has_text(g, variables, points):
            g, variables, points = _read(g, variables, points)
        symbols = _distinct_symbols(variables)
        if indices is None and points is not None and not any(map(_is_list, as_list(points, "the points"))):
            points, indices = None, points
        if indices is None:
            indices = range(len(as_list(points, "the indices")))
        labels = _labels(indices)
        if len(labels) < 3 or any(len(label) != len(symbols) - 1 for label in labels):
            raise ImplicitDDError("a bracket takes the variables (x, y) and at least three indices")
        if points is None:
            points = [_named_point(label, [symbol.name for symbol in symbols]) for label in labels]
        rows = [[as_expression(c, "a coordinate") for c in as_list(p, "a point")] for p in as_list(points, "points")]
        if len(rows) != len(labels) or any(len(row) != len(symbols) for row in rows):
            raise ImplicitDDError("a bracket takes one point (x_i, y_i) for each index")
        text = Str(" ".join(",".join(map(str, label)) for label in labels))
        return Expr.__new__(cls, *bound(as_expression(g, "g"), symbols), Tuple(*(Tuple(*row) for row in rows)), text)

    @property
    def indices(self) -> list[Point]:
        """The i_0…i_k, each as a tuple with one entry for each x.

        >>> Bracket("g(x, y)", ("x", "y"), indices=(0, 2, 4)).indices
        [(0,), (2,), (4,)]
        """
        return _labels(self.args[3])

    @property
    def points(self) -> list[tuple[Expr, ...]]:
        """The point (x_i, y_i) at each index.

        >>> Bracket("g(x, y)", ("x", "y"), indices=(0, 2, 4)).points
        [(x0, y0), (x2, y2), (x4, y4)]
        """
        return [tuple(point) for point in self.args[2]]

    def opened(self) -> Expr:
        """The right side of (8), in unevaluated divided differences of g.

        >>> Bracket("g(x, y)", ("x", "y"), indices=(0, 2, 4)).opened()
        -[x0;y0,y2,y4]g/[x0;y0,y4]g
        """
        return bracket(self.indices, self.points, lambda axes: DividedDifference(self.function, self.variables, axes))

    @guarded
    def doit(self, **hints: Any) -> Expr:
        """The right side of (8), with the divided differences of g in closed form. SymPy's `hints` are ignored.

        >>> Bracket("x y - 1", ("x", "y"), indices=(0, 1, 3)).doit()
        -1/x0

        `PointError` is raised if a pivot [i;ij]g is zero, or if g lacks a value or a derivative that is needed.
        """
        return _closed_bracket(self)

    def _eval_rewrite_as_definition(self, *_: Any, **__: Any) -> Expr:
        return self.opened().rewrite("definition")

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        return self.opened().diff(symbol)

    def _eval_evalf(self, prec: int) -> Expr | None:
        return self.opened().evalf(sp.core.evalf.prec_to_dps(prec) + 3, strict=False) if self.is_number else None

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        """The bracket as a string, for the printers. Its points follow unless they are named after the indices.

        `write` writes the expressions in it, `script` is `TEXT` or `LATEX`, and `notation` picks the style.

        >>> from implicit_dd.differences.notation import TEXT
        >>> Bracket("g(x, y)", ("x", "y"), indices=(0, 2, 4)).write(str, TEXT, Notation(brackets="angles"))
        '<024>g'
        """
        name = function_name(self.function, self.variables, script) or "g"
        text = write_bracket(name, self.indices, script, notation.brackets)
        if all(map(_is_named_after, self.points, self.indices)):
            return text
        left, right = script.parentheses
        return f"{text}{left}{'; '.join(','.join(map(write, point)) for point in self.points)}{right}"


NODE_CLASSES = NodeClasses(DividedDifference, Bracket)


class Reader(ArgumentReader):
    """Reads arguments, which may hold nodes."""

    nodes = NODE_CLASSES


_read = guarded(Reader.node_arguments)


@lru_cache(maxsize=4096)
def _closed_bracket(node: Bracket) -> Expr:
    """The bracket with the divided differences of g in closed form."""
    result = bracket(node.indices, node.points, closed_differences(node.function, node.variables, DividedDifference))
    if not is_finite(result):
        raise PointError(f"{node} divides by a pivot [i;ij]g that is zero; divided_difference can avoid it")
    return result


def variables_and_axes(x: object, nodes: object) -> tuple[tuple[Symbol, ...], list[list[Expr]]]:
    """One variable and its nodes, or several of each, always as several."""
    variables = _distinct_symbols(x if _is_list(x) else [x])
    lists = as_list(nodes, "the nodes")
    if len(variables) == 1 and not (lists and _is_list(lists[0])):
        lists = [lists]
    if len(lists) != len(variables):
        raise ImplicitDDError(f"{len(variables)} variables need {len(variables)} lists of nodes, not {len(lists)}")
    axes = [[as_expression(node, "a node") for node in as_list(axis, "the nodes of a variable")] for axis in lists]
    if not all(axes):
        raise ImplicitDDError("a divided difference needs at least one node for each variable")
    return variables, axes


def _is_list(value: object) -> bool:
    return isinstance(value, Tuple) or (hasattr(value, "__len__") and not isinstance(value, str | Basic))


def _distinct_symbols(values: object) -> tuple[Symbol, ...]:
    symbols = as_list(values, "the variables")
    if not symbols or not all(isinstance(s, Symbol) for s in symbols) or len(set(symbols)) < len(symbols):
        raise ImplicitDDError(f"the variables must be distinct symbols, not {values!r}")
    return tuple(symbols)


@lru_cache(maxsize=4096)
def bound(f: Expr, variables: tuple[Symbol, ...]) -> tuple[Expr, Tuple]:
    """f in the first reserved symbols that nothing else in it uses."""
    stand_ins = [sp.Dummy() for _ in variables]
    f = substitute(f, dict(zip(variables, stand_ins, strict=True)))
    used = {symbol.name for symbol in f.atoms(Symbol)}
    names = (name for k in count() if (name := f"_bound{k:03}") not in used)
    reserved = [Symbol(next(names)) for _ in variables]
    return substitute(f, dict(zip(stand_ins, reserved, strict=True))), Tuple(*reserved)


def _labels(indices: object) -> list[Point]:
    if isinstance(indices, Str):
        return [tuple(map(int, label.split(","))) for label in indices.name.split()]
    labels = (as_list(i, "an index") if _is_list(i) else [i] for i in as_list(indices, "the indices"))
    return [tuple(checked_order(k, what="an index") for k in label) for label in labels]


def _named_point(label: Point, names: Sequence[str]) -> list[Symbol]:
    xs = [Symbol(indexed(name, [k])) for name, k in zip(names, label, strict=False)]
    return [*xs, Symbol(indexed(names[-1], label))]


def _is_named_after(point: Sequence[Expr], label: Point) -> bool:
    """Whether the indices alone tell a reader what the point is."""
    endings = [*((k,) for k in label), label]
    return all(
        c.is_Symbol and split_name(c.name)[1][-len(ending) :] == tuple(map(str, ending))
        for c, ending in zip(point, endings, strict=True)
    )
