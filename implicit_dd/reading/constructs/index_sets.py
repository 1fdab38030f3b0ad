"""Sums and products over sets: listed numbers, the partitions of a polygon, and a partition's faces and edges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...combinatorics import edges_of, faces_of_partitions
from ...errors import LimitError
from ...limits import MAX_EXPANSION_ORDER
from ...terms.arithmetic import number, variable
from ...terms.kinds import Term, Variable
from ..ast import Addition, Expression, Letter, Listing, Negated, all_values, as_written, integer, unbracketed
from ..conditions import Condition, Membership
from ..faults import OutOfRange, Unreadable
from ..recognition import Factors, Found, Resolving, split_at_dots
from ..scope import Scope, whole
from ..syntax import beside
from .ranges import holds, letters_of, listed

_PARTITIONS, _TRIANGULATIONS = ("Pcal", "P"), ("Tcal", "T")
_FACES, _EDGES = "F", "E"
_FEWEST_VERTICES = 3


@dataclass(frozen=True)
class PolygonSet(Expression):
    """P(0,…,n), F(π) or E(π). The partitions in P_k(0,…,n) have faces of at most k vertices, and T is P_3."""

    name: str
    arguments: tuple[Expression, ...]
    most_vertices: int | None = None

    @property
    def is_of_partitions(self) -> bool:
        return self.name not in (_FACES, _EDGES)

    def parts(self, scope: Scope) -> Sequence[Sequence[int]]:
        if scope.partition is None:
            raise Unreadable(f"{self.name} has a meaning only inside a sum over partitions", self.position)
        faces, edges = scope.partition
        return faces if self.name == _FACES else edges


@dataclass(frozen=True)
class Cardinality(Expression):
    """#F(π) or #E(π)."""

    collection: PolygonSet

    def value(self, scope: Scope) -> Term:
        return number(len(self.collection.parts(scope)))


def polygon_set(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor, arguments = run[k], beside(run, k + 1).group("(")
    name = factor.family.removeprefix("#")
    is_count, most = name != factor.family, _FEWEST_VERTICES if name in _TRIANGULATIONS else None
    if factor.stem in _PARTITIONS and factor.sub and factor.sub.factor.text.isdecimal():
        name, most = factor.stem, int(factor.sub.factor.text)
    if (
        not arguments
        or name not in (*_PARTITIONS, *_TRIANGULATIONS, _FACES, _EDGES)
        or not (is_count or resolver.for_indices is resolver)
    ):
        return None
    vertices = resolver.for_indices.listed(split_at_dots(arguments.items))
    collection = PolygonSet(name, vertices, most, position=factor.position)
    return Found(resolver.scripted(Cardinality(collection) if is_count else collection, run[k + 1]), k + 2)


def members(membership: Membership, conditions: Sequence[Condition], scope: Scope) -> Iterator[Scope]:
    """The scopes for i ∈ {0,…,n} ∖ {j}, π ∈ P(0,…,n), (v_0,…,v_r) ∈ F(π) or (v_0,v_1) ∈ E(π)."""
    element, collection = membership.element, membership.collection
    whole_set, *removed = collection.items if isinstance(collection, Addition) else [collection]
    if isinstance(whole_set, Listing) and letters_of(element) and all(isinstance(part, Negated) for part in removed):
        missing = {i for part in removed for i in _numbers(part.children[0], scope)}
        values = [i for i in dict.fromkeys(_numbers(whole_set, scope)) if i not in missing]
        return listed(letters_of(element), values, conditions, scope)
    if isinstance(collection, PolygonSet) and collection.is_of_partitions:
        scopes = _partitions(collection, scope)
    elif isinstance(collection, PolygonSet) and isinstance(element, Listing):
        scopes = (scope.binding(_names(element, part, scope)) for part in collection.parts(scope))
    else:
        raise Unreadable("cannot read this set", collection.position)
    return (inner for inner in scopes if all(holds(condition, inner) for condition in conditions))


def _partitions(polygon: PolygonSet, scope: Scope) -> Iterator[Scope]:
    vertices, most = _numbers(Listing("(", polygon.arguments), scope), polygon.most_vertices
    if len(vertices) < _FEWEST_VERTICES:
        raise OutOfRange("a polygon needs three vertices", polygon.position)
    if len(vertices) > MAX_EXPANSION_ORDER + 1:
        raise LimitError(f"a sum over partitions is past the limit of order {MAX_EXPANSION_ORDER}")
    for faces in faces_of_partitions(len(vertices) - 1, (lambda face: len(face) <= most) if most else None):
        named_faces, named_edges = (
            [[vertices[k] for k in part] for part in parts] for parts in (faces, edges_of(faces))
        )
        yield scope._replace(partition=(named_faces, named_edges))


def _numbers(collection: Expression, scope: Scope) -> list[int]:
    items = collection.items if isinstance(collection, Listing) else [unbracketed(collection)]
    return [whole(value, collection.position) for value in all_values(items, scope.with_labels())]


def _names(element: Listing, vertices: Sequence[int], scope: Scope) -> dict[Variable, int]:
    """The values that (v_0,…,v_r) or (i,j) takes from a face or an edge."""
    items = as_written(element.items)
    letters = [item for item in items if isinstance(item, Letter)]
    if len(letters) == len(items) == len(vertices):
        return {letter.name(scope.with_labels()): vertex for letter, vertex in zip(letters, vertices, strict=True)}
    match items[0], items[-1]:
        case Letter(stem, (first,)), Letter(other, (Letter(length, ()),)) if stem == other and first == integer(0):
            return {variable(length): len(vertices) - 1} | {variable(stem, k): v for k, v in enumerate(vertices)}
    raise Unreadable("write a face as (v_0, …, v_r)", element.position)
