"""What a sum or a product runs over: a range, chains, the partitions of a polygon, or the faces or edges of one."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import sympy as sp
from sympy import Basic, Expr, Tuple

from ..combinatorics import edges_of, faces_of_partitions
from ..differences.notation import Script, Write
from ..errors import LimitError
from ..limits import MAX_EXPANSION_ORDER
from .members import PLACE, Index, Stretch, Vertex, whole_steps, written_out

Binding = dict[Basic, Basic]
TRIANGLE = 3
ANY_FACE = sp.oo


class Domain(Basic):
    @property
    def indices(self) -> Sequence[Index]:
        """The letters that it binds."""
        raise NotImplementedError

    @property
    def positions(self) -> Sequence[Expr]:
        return ()

    def bindings(self) -> Iterable[Binding] | None:
        """The values of its letters for each term, once these are known."""
        raise NotImplementedError

    def limits(self, write: Write, script: Script) -> tuple[list[str], str]:
        """The lines below the sign, and what stands above it."""
        raise NotImplementedError


def write_relation(relation: sp.Rel, write: Write, script: Script) -> str:
    sign = {"==": "=", ">=": "≥", "<=": "≤", "!=": "≠"}.get(relation.rel_op, relation.rel_op)
    return f"{write(relation.lhs)} {script.spell(sign)} {write(relation.rhs)}"


class Range(Domain):
    """`Range(k, first, last, *conditions)`."""

    @property
    def indices(self) -> Sequence[Index]:
        return self.args[:1]

    @property
    def positions(self) -> Sequence[Expr]:
        return self.args[1:]

    def bindings(self) -> Iterable[Binding] | None:
        index, first, last, *conditions = self.args
        values = whole_steps(first, last)
        if values is None:
            return None
        outcomes = {value: sp.And(*(own.xreplace({index: value}) for own in conditions)) for value in values}
        if not all(outcome in (sp.true, sp.false) for outcome in outcomes.values()):
            return None
        return [{index: value} for value in values if outcomes[value]]

    def limits(self, write: Write, script: Script) -> tuple[list[str], str]:
        index, first, last, *conditions = self.args
        stated = [write_relation(own, write, script) for own in conditions]
        return [f"{write(index)} = {write(first)}", *stated], write(last)


class Between(Domain):
    """`Between(i, k, l, j)` is i < k < l < j."""

    @property
    def indices(self) -> Sequence[Index]:
        return self.args[1:-1]

    @property
    def positions(self) -> Sequence[Expr]:
        return self.args[0], self.args[-1]

    def bindings(self) -> Iterable[Binding] | None:
        inside = whole_steps(self.args[0] + 1, self.args[-1] - 1)
        if inside is None:
            return None
        return (dict(zip(self.indices, own, strict=True)) for own in combinations(inside, len(self.indices)))

    def limits(self, write: Write, script: Script) -> tuple[list[str], str]:
        return [" < ".join(map(write, self.args))], ""


class Chains(Domain):
    """`Chains(i, k, first, last)` is first = i_0 < … < i_k = last."""

    @property
    def indices(self) -> Sequence[Index]:
        return self.args[:1]

    @property
    def positions(self) -> Sequence[Expr]:
        return self.args[1:]

    def bindings(self) -> Iterable[Binding] | None:
        sequence, steps, first, last = self.args
        vertices = _vertices(first, last, "chains")
        if vertices is None or not steps.is_Integer:
            return None
        if steps < 1 or len(vertices) < 2:
            return [{sequence: Tuple(first)}] if steps == 0 and first == last else []
        return ({sequence: Tuple(first, *inside, last)} for inside in combinations(vertices[1:-1], steps - 1))

    def limits(self, write: Write, script: Script) -> tuple[list[str], str]:
        sequence, steps, first, last = self.args
        start, end = write(Vertex(sequence, 0)), write(Vertex(sequence, steps))
        return [f"{write(first)} = {start} < {script.spell('⋯')} < {end} = {write(last)}"], ""


class Partitions(Domain):
    """`Partitions(π, first, last, most)`: those of the polygon first…last whose faces have at most `most` vertices."""

    @property
    def indices(self) -> Sequence[Index]:
        return self.args[:1]

    @property
    def positions(self) -> Sequence[Expr]:
        return self.args[1:3]

    @property
    def most(self) -> Expr:
        return self.args[3]

    def bindings(self) -> Iterable[Binding] | None:
        partition, first, last, most = self.args
        vertices = _vertices(first, last, "partitions")
        if vertices is None or not first.is_Integer:
            return None
        if len(vertices) < TRIANGLE:
            return [{partition: sp.nan}]
        cuts = faces_of_partitions(len(vertices) - 1, lambda face: bool(len(face) <= most))
        return ({partition: Tuple(*(tuple(vertices[k] for k in face) for face in faces))} for faces in cuts)

    def name(self, script: Script) -> str:
        if self.most == TRIANGLE:
            return script.spell("𝒯")
        return script.spell("𝒫") + ("" if self.most is ANY_FACE else script.subscript(str(self.most)))

    def limits(self, write: Write, script: Script) -> tuple[list[str], str]:
        polygon = write(Stretch(PLACE, *self.positions))
        return [f"{script.spell('π ∈ ')}{self.name(script)}({polygon})"], ""


class Faces(Domain):
    """`Faces(π, names)`, where the names of the vertices are letters, or the one stretch v_0,…,v_r."""

    letter = "F"

    def parts(self) -> Sequence[Sequence[Expr]]:
        return self.args[0].args

    @property
    def indices(self) -> Sequence[Index]:
        return [index for index in self.args[1].atoms(Index) if index != PLACE]

    def bindings(self) -> Iterable[Binding] | None:
        if isinstance(self.args[0], Index):
            return None
        found = [matched(self.args[1], part, {}) for part in self.parts()]
        return [dict.fromkeys(self.indices, sp.nan) if own is None else own for own in found]

    def limits(self, write: Write, script: Script) -> tuple[list[str], str]:
        return [f"({','.join(map(write, self.args[1]))}){script.spell(f' ∈ {self.letter}(π)')}"], ""


class Edges(Faces):
    letter = "E"

    def parts(self) -> Sequence[Sequence[Expr]]:
        faces = self.args[0]
        first = min(face[0] for face in faces)
        edges = edges_of([tuple(int(vertex - first) for vertex in face) for face in faces])
        return [(first + a, first + b) for a, b in edges]


def matched(pattern: Sequence[Expr], values: Sequence[Expr], known: Binding) -> Binding | None:
    """`known`, and the values of the other letters at which a list such as a,b,c or i,…,j or v_0,…,v_r is `values`."""
    found = dict(known)
    if len(pattern) == 1 and isinstance(stretch := pattern[0], Stretch):
        first, last = stretch.positions
        if isinstance(stretch.item, Vertex):
            sequence, start = stretch.item.args[0], first.xreplace(known)
            found[sequence] = Tuple(*known.get(sequence, Tuple(*[sp.nan] * start))[:start], *values)
            pairs = [(last, start + len(values) - 1)]
        else:
            pairs = [(first, values[0]), (last, values[-1])]
    else:
        pairs = list(zip(pattern, values, strict=False))
    found |= {letter: value for letter, value in pairs if isinstance(letter, Index) and letter not in known}
    return found if written_out(item.xreplace(found) for item in pattern) == Tuple(*values) else None


def _vertices(first: Expr, last: Expr, what: str) -> list[Expr] | None:
    if (last - first).is_Integer and last - first > MAX_EXPANSION_ORDER:
        raise LimitError(
            f"a sum over {what} is written out up to order {MAX_EXPANSION_ORDER}, not {last - first}; "
            "derive the formula for that order itself"
        )
    return whole_steps(first, last)
