"""The meaning of a letter with its subscripts: a value, a symbol or a function."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr, Symbol

from ..names import indexed, split_name
from .scope import Scope, whole
from .syntax import Tree, Unreadable

INDEX_LETTERS = frozenset("ijklmn")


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


def subscripts(tree: Tree, scope: Scope) -> list[Expr]:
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
    return [labelled(index, tree, scope) for index in indices]


def labelled(index: Expr, tree: Tree, scope: Scope) -> Expr:
    if not scope.labels and any(split_name(symbol.name)[0] in INDEX_LETTERS for symbol in index.free_symbols):
        whole(index, tree)
    return index


def letter_value(tree: Tree, scope: Scope) -> Expr:
    indices = subscripts(tree, scope)
    if tree.text == "∂":
        raise Unreadable("cannot read this ∂", tree)
    if (
        tree.text == "delta"
        and scope.is_claim
        and indices
        and len(pair := subscripts(tree, replace(scope, labels=False))) == 2
    ):
        return sp.S(int(pair[0] == pair[1]))  # Kronecker's
    if tree.text + "_" * bool(indices) not in scope.functions or symbol_name(tree.text, indices) in scope.values:
        return named(tree.text, indices, scope)
    if scope.at is None and not scope.is_claim:  # as the y of y' = -x/y
        return named(tree.text, indices, scope)
    if scope.at is None and tree.text != "y":
        raise Unreadable(f"{tree.text} is a function elsewhere, but has no argument here", tree)
    return called(tree.text, indices, scope.at or (named("x", [], scope),))


def called(stem: str, indices: Sequence[Expr], arguments: Sequence[Expr]) -> Expr:
    return sp.Function(symbol_name(stem, indices))(*arguments)


def accented(tree: Tree, scope: Scope) -> Expr:
    (inner,) = tree.parts
    if inner.kind != "symbol":
        raise Unreadable("cannot read this accent", tree)
    return scope(replace(inner, text=inner.text + tree.text))
