"""Sums and products over sets: listed numbers, the partitions of a polygon, and a partition's faces and edges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..errors import LimitError
from ..limits import MAX_EXPANSION_ORDER
from ..names import indexed
from ..polygons import partitions
from .ellipses import filled
from .scope import OutOfRange, Scope, whole
from .syntax import Tree, Unreadable


def members(condition: Tree, scope: Scope) -> Iterator[Scope]:
    """The scopes for i ∈ {0,…,n}, π ∈ P(0,…,n), (v_0,…,v_r) ∈ F(π) or (v_0,v_1) ∈ E(π)."""
    element, collection = condition.parts
    name = collection.parts[0].text if collection.kind == "call" else ""
    whole_set, *removed = collection.parts if collection.kind == "sum" else [collection]
    is_listed = (whole_set.kind, whole_set.text) == ("tuple", r"\{") and all(part.text == "-" for part in removed)
    if is_listed and element.kind == "symbol" and not element.parts:
        missing = {i for part in removed for i in _numbers(part.parts[0].parts or part.parts, scope)}
        return (
            scope.binding({element.text: i})
            for i in dict.fromkeys(_numbers(whole_set.parts, scope))
            if i not in missing
        )
    if name in ("Pcal", "P"):
        vertices = _numbers(collection.parts[1:], scope)
        if len(vertices) < 3:
            raise OutOfRange("a polygon needs three vertices", collection)
        if len(vertices) > MAX_EXPANSION_ORDER + 1:
            raise LimitError(f"a sum over partitions is past the limit of order {MAX_EXPANSION_ORDER}")
        return (replace(scope, partition=(partition, vertices)) for partition in partitions(len(vertices) - 1))
    if name in ("F", "E") and element.kind == "tuple":
        return (scope.binding(_names(element, part)) for part in parts_of_partition(name, collection, scope))
    raise Unreadable("cannot read this set", collection)


def parts_of_partition(name: str, tree: Tree, scope: Scope) -> list[list[int]]:
    """F(π) or E(π), inside a sum over partitions."""
    if scope.partition is None:
        raise Unreadable(f"{name} has a meaning only inside a sum over partitions", tree)
    partition, vertices = scope.partition
    return [[vertices[k] for k in part] for part in (partition.faces if name == "F" else partition.edges)]


def _numbers(trees: Sequence[Tree], scope: Scope) -> list[int]:
    return [whole(value, trees[0]) for value in filled(trees, scope, lambda tree, inner: inner.index(tree))]


def _names(element: Tree, vertices: Sequence[int]) -> dict[str, int]:
    """The values that (v_0,…,v_r) or (i,j) takes from a face or an edge."""
    first, last = element.parts[0], element.parts[-1]
    if all(part.kind == "symbol" for part in element.parts) and len(element.parts) == len(vertices):
        return {indexed(p.text, [i.text for i in p.parts]): v for p, v in zip(element.parts, vertices, strict=True)}
    if first.parts != (Tree("number", "0"),) or last.text != first.text or [p.kind for p in last.parts] != ["symbol"]:
        raise Unreadable("write a face as (v_0, …, v_r)", element)
    return {last.parts[0].text: len(vertices) - 1} | {indexed(first.text, [k]): v for k, v in enumerate(vertices)}
