"""Laying two items of a sequence over each other, to see which indices change from one to the other."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import sympy as sp
from sympy import Expr, S

from .scope import Scope
from .syntax import Tree, Unreadable

Path = tuple[int, ...]
"""The way to a subtree. A power's parts are counted from the end, and on that way x is seen as x^1."""
Changes = dict[Path, tuple[Expr, Expr]]

_ARITHMETIC = ("number", "symbol", "sum", "signed", "product", "bracketed", "value")


def changes(a: Tree, b: Tree, scope: Scope) -> Changes | None:
    """The places where two trees differ, with the index that each has there; None if they differ in more."""
    if a == b:
        return {}
    if (a.kind == "power") != (b.kind == "power") and _as_power(a).parts[0] == _as_power(b).parts[0]:
        a, b = _as_power(a), _as_power(b)
    inside = _changes_inside(a, b, scope)
    # From i_{l-1} to i_l no subscript is left out, so the dots mean the numbers between the two.
    is_adjacent = a.text in tuple("ijkv") and inside and all(q - p == 1 for p, q in inside.values())
    # n - 1 and n - k are two indices, but 1 + s_0 and 1 + s_m differ only in their subscripts.
    has_subscripts = any(part.kind == "symbol" and part.parts for part in a.walk())
    is_one_index = a.kind in ("sum", "product") and _are_indices(a, b) and not has_subscripts
    if inside is not None and not is_adjacent and not is_one_index:
        return inside
    if not all(part.kind in _ARITHMETIC for tree in (a, b) for part in tree.walk()):
        return inside
    start, end = scope.index(a), scope.index(b)
    if _are_indices(a, b):
        return {(): (start, end)} if start != end else {}
    count, unit = _as_steps(end - start)  # as from x + h to x + nh
    is_offset = "sum" in (a.kind, b.kind) and count.free_symbols and not unit.free_symbols & count.free_symbols
    return {(): (start, end)} if is_offset else inside


def _changes_inside(a: Tree, b: Tree, scope: Scope) -> Changes | None:
    if (a.kind, a.text, len(a.parts)) != (b.kind, b.text, len(b.parts)) or not a.parts:
        return None
    found: Changes = {}
    for k, p, q in zip(range(-2, 0) if a.kind == "power" else range(len(a.parts)), a.parts, b.parts, strict=True):
        if (below := changes(p, q, scope)) is None:
            return None
        found.update({(k, *path): pair for path, pair in below.items()})
    return found


def usual_step(start: Expr, end: Expr, actual: Expr) -> Expr:
    """Up by one, unless the end is lower however large the letters are, as from x_n to x_0."""
    count, unit = _as_steps(end - start)
    slopes = [count.coeff(symbol) for symbol in count.free_symbols] or [count]
    rises_anyway = end.is_Integer and end > 1 and count.free_symbols and actual.is_positive  # x_i, …, x_3
    return -unit if all(slope.is_negative for slope in slopes) and not rises_anyway else unit


def steps_between(a: Tree, b: Tree, paths: Sequence[Path], scope: Scope) -> list[Expr] | None:
    """How much the indices at `paths` change from a to b, if nothing else does and each changes by a fixed step."""
    with suppress(IndexError, Unreadable):
        steps = [sp.expand(scope.index(part_at(b, path)) - scope.index(part_at(a, path))) for path in paths]
        zeros = [S.Zero] * len(paths)
        alike = all(_are_indices(part_at(a, path)) == _are_indices(part_at(b, path)) for path in paths)
        is_fixed = all(step != 0 and _as_steps(step)[0].is_Integer for step in steps)
        if a and b and alike and is_fixed and with_values(a, paths, zeros) == with_values(b, paths, zeros):
            return steps
    return None


def part_at(tree: Tree, path: Path) -> Tree:
    for k in path:
        tree = (_as_power(tree) if k < 0 else tree).parts[k]
    return tree


def with_values(tree: Tree, paths: Sequence[Path], values: Sequence[Expr]) -> Tree:
    """The tree with a value in place of the subtree at each path."""
    for path, value in zip(paths, values, strict=True):
        tree = _with_value(tree, path, value)
    return tree


def _with_value(tree: Tree, path: Path, value: Expr) -> Tree:
    if not path:
        return replace(tree.made("value"), value=value)
    tree = _as_power(tree) if path[0] < 0 else tree
    parts = list(tree.parts)
    parts[path[0]] = _with_value(parts[path[0]], path[1:], value)
    return replace(tree, parts=tuple(parts))


def with_runs(tree: Tree, scope: Scope) -> Tree:
    """The tree with consecutive nodes as a "run" from first to last, so that [x_0,x_1] overlays [x_0,…,x_n]."""
    nodes = [part for part in tree.parts if part.kind != "dots"]
    if (
        tree.kind == "row"
        and nodes
        and all(p.kind == "symbol" and p.text == tree.text and len(p.parts) == 1 for p in nodes)
    ):
        neighbours = [(a, b) for a, b in pairwise(tree.parts) if "dots" not in (a.kind, b.kind)]
        first, last = (scope.index(node.parts[0]) for node in (nodes[0], nodes[-1]))
        is_plain = not any(part.parts for node in nodes for part in node.parts[0].walk() if part.kind == "symbol")
        if (
            is_plain
            and usual_step(first, last, S.Zero) == 1
            and all(scope.index(b.parts[0]) - scope.index(a.parts[0]) == 1 for a, b in neighbours)
        ):
            return replace(tree, parts=(tree.made("run", nodes[0].parts[0], nodes[-1].parts[0], text=tree.text),))
    return replace(tree, parts=tuple(with_runs(part, scope) for part in tree.parts))


def _as_steps(difference: Expr) -> tuple[Expr, Expr]:
    """A difference as a number of steps, and the step."""
    factors = sp.Mul.make_args(sp.factor(difference))
    counts = [f for f in factors if all(symbol.name[0] in "dijklmnpqrsvMN" for symbol in f.free_symbols)]
    return sp.expand(sp.Mul(*counts)), sp.Mul(*(f for f in factors if f not in counts))


def _are_indices(*trees: Tree) -> bool:
    """Whether the trees are linear in letters that usually count."""
    parts = [part for tree in trees for part in tree.walk()]
    letters = all(p.kind in _ARITHMETIC and (p.kind != "symbol" or p.text in tuple("dijklmnpqrsvMN")) for p in parts)
    return letters and all(sum(q.kind != "number" for q in p.parts) <= 1 for p in parts if p.kind == "product")


def _as_power(tree: Tree) -> Tree:
    return tree if tree.kind == "power" else tree.made("power", tree, tree.made("number", text="1"))
