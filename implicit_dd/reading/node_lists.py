"""The meaning of a list of nodes or indices with its function: a divided difference, or a bracket."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ..differences.nodes import Bracket, DividedDifference
from ..names import split_name
from .ellipses import filled
from .letters import labelled, named
from .scope import OutOfRange, Scope, whole
from .syntax import Tree, Unreadable


def difference(tree: Tree, scope: Scope) -> Expr:
    operand, *rows = tree.parts
    axes = []
    for row in rows:
        is_short = row.kind == "indices"
        scope.findings.shorthand |= is_short and len(rows) == 2
        axes.append([_node(row.text, i, scope) for i in _indices(row, scope)] if is_short else filled(row.parts, scope))
        if not axes[-1]:
            raise OutOfRange("a divided difference without nodes", tree)
    if len(rows) == 1 and not scope.findings.node_indices and scope.enclosing is None:
        endings = (split_name(node.name)[1] for node in axes[0] if node.is_Symbol)
        scope.findings.node_indices.update(int(s[0]) for s in endings if len(s) == 1 and s[0].isdigit())
    slots = tuple(sp.Dummy() for _ in rows)
    while operand.kind == "bracketed":
        operand = operand.parts[0]
    if operand.kind == "mapsto":
        head, operand = operand.parts
        letters = [part.text for part in (head.parts if head.kind == "tuple" else [head])]
    else:
        letters = _variables(operand, rows, scope)
    if tree.parts[0].kind == "product":  # with no brackets to end it, the variable must mean nothing else
        scope.findings.guessed_variables.update(letters)
    if len(letters) != len(slots):
        raise Unreadable("the function needs one variable for each list of nodes", tree)
    inner = replace(scope.binding({name: slot for name, slot in zip(letters, slots, strict=True) if name}), at=slots)
    return DividedDifference(inner(operand), slots, axes)


def ordered(tree: Tree, scope: Scope) -> Expr:
    difference = scope(tree.parts[0])
    if [len(nodes) - 1 for nodes in difference.axes] != [scope.integer(tree.parts[1])]:
        raise Unreadable("the order of Δ does not fit its number of nodes", tree)
    return difference


def bracket(tree: Tree, scope: Scope) -> Expr:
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


def _indices(row: Tree, scope: Scope) -> list[Expr]:
    def value(tree: Tree, inner: Scope) -> Expr:
        return labelled(inner.index(tree), tree, inner)

    return filled(row.parts, scope, value)


def _node(stem: str, index: Expr, scope: Scope) -> Expr:
    """The node of an index. In [v_0 ⋯ v_r], a v that no product over faces has bound is itself the node."""
    return index if index.is_Symbol and split_name(index.name)[0] in "uvw" else named(stem, [index], scope)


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
