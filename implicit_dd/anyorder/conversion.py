"""Expressions that have been read, as SymPy's, while their indices have no values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import sympy as sp
from sympy import Basic, Expr, Tuple
from sympy.core.function import AppliedUndef

from ..differences.nodes import NODE_CLASSES
from ..indexed import domains, sums
from ..indexed.members import PLACE, Index, Member, Stretch, Vertex
from ..indexed.nodes import Forward, OpenBracket, OpenDifference
from ..names import indexed
from ..reading import ast
from ..reading.ast import Dots, Expression, Fixed, Letter, Listing, Raised
from ..reading.conditions import Membership, Relation
from ..reading.constructs import node_lists
from ..reading.constructs.brackets import FaceBracket
from ..reading.constructs.calls import Application
from ..reading.constructs.differences import Differenced
from ..reading.constructs.dots import Elided, Run
from ..reading.constructs.functions import Binomial, Factorial, Known
from ..reading.constructs.index_sets import Cardinality, PolygonSet
from ..reading.constructs.operators import Operation
from ..reading.constructs.overlays import part_at, with_values
from ..reading.constructs.piecewise import Distinction
from ..reading.constructs.sums import Accumulation
from ..reading.constructs.symmetric import Symmetric
from ..reading.conventions import STEP
from ..reading.faults import Unreadable
from ..reading.scope import Scope
from ..terms.arithmetic import variable
from ..terms.kinds import Comparison, Sign, Term
from ..terms.sympy_out import SympyWriter
from .rules import FACE, PI

_ARITHMETIC = (ast.Bracketed, ast.Negated, ast.Quotient, ast.Reciprocal, Raised, Known, Factorial, Binomial)
"""What is a function of its children's values."""


@dataclass(frozen=True)
class Converter:
    scope: Scope
    stems: tuple[str, str] = ("x", "y")
    """The letters of a bracket's points."""
    bound: Mapping[str, Index] = field(default_factory=dict)
    """By their letters. A sequence has an underscore."""
    _known: dict[Term, Expr] = field(default_factory=dict)
    _numbers: Iterator[int] = field(default_factory=count)

    def binding(self, families: Sequence[str], position: int = 0) -> "Converter":
        if twice := set(families) & self.bound.keys():
            raise Unreadable(f"the index {min(twice).rstrip('_')} is used again inside its own range", position)
        return replace(self, bound={**self.bound, **{name: Index(name.rstrip("_")) for name in families}})

    def of(self, part: Expression) -> Expr:
        match part:
            case Letter(is_function=False):
                return self._letter(part)
            case ast.Addition(items):
                return sp.Add(*(self._combined(item, sums.Total) for item in self.listed(items)))
            case ast.Multiplication(items):
                return sp.Mul(*(self._combined(item, sums.Product) for item in self.listed(items)))
            case Application(head, arguments) if not self._has_open_index(head):
                return self._evaluated(
                    replace(part, arguments=tuple(self._standing_for(self.of(u)) for u in arguments))
                )
            case Accumulation():
                return self._accumulation(part)
            case Distinction(arms):
                return sums.Cases(*((self.of(arm.result), self._conditions(arm.conditions)) for arm in arms))
        if isinstance(part, _ARITHMETIC):
            return self._evaluated(part.with_children(self._standing_for(self.of(u)) for u in part.children))
        return self._notation(part)

    def _notation(self, part: Expression) -> Expr:
        match part:
            case Differenced(order=None) if not self._has_open_index(part.operand):
                function, writer = part.function(self.scope), self._writer()
                variables = [writer.of(slot) for slot in function.slots]
                return OpenDifference(writer.of(function.body), variables, [self._nodes(row) for row in part.rows])
            case FaceBracket(function, indices):
                variables = sp.symbols("x y")
                return OpenBracket(sp.Function(function.stem)(*variables), variables, self.listed(indices), self.stems)
            case Symmetric(degree, arguments):
                return sums.Complete(self.of(degree), self.listed(arguments))
            case Cardinality(collection):
                return sums.Count(_parts_of_partition(collection, FACE))
            case Operation(Raised(Letter("Delta", ()), order), operand) if isinstance(operand, Application):
                if isinstance(call := self.of(operand), AppliedUndef) and len(call.args) == 1:
                    return Forward(call, self.of(order), sp.Symbol(STEP))
        if self._has_open_index(part) or isinstance(part, Operation):
            raise Unreadable("cannot read this while an index has no value", part.position)
        return self._evaluated(part)

    def _has_open_index(self, part: Expression) -> bool:
        letters = part.find(Letter)
        subscripts = [own for letter in letters for index in letter.indices for own in index.walk()]
        is_open = any(isinstance(u, Letter) or (isinstance(u, Fixed) and u.term in self._known) for u in subscripts)
        return is_open or any(letter.family in self.bound for letter in letters)

    def _writer(self) -> SympyWriter:
        return SympyWriter(NODE_CLASSES, self._known)

    def _standing_for(self, expr: Expr) -> Fixed:
        """A letter of its own, so that the reader's arithmetic can carry any expression."""
        name = variable(f"part {next(self._numbers)}")
        self._known[name] = expr
        return Fixed(name)

    def _evaluated(self, part: Expression) -> Expr:
        return self._writer().of(part.value(self.scope))

    def _letter(self, letter: Letter) -> Expr:
        if letter.family in self.bound:
            own = self.bound[letter.family]
            return Vertex(own, self.of(letter.indices[-1])) if letter.indices else own
        if not self._has_open_index(letter):
            return self._evaluated(letter)
        *labels, index = self.listed(letter.indices)
        if not all(label.is_Integer for label in labels) or isinstance(index, Stretch):
            raise Unreadable("only the last subscript may be open", letter.position)
        return Member(indexed(letter.stem, labels), index)

    def _nodes(self, row: node_lists.NodeList) -> list[Expr]:
        def node(index: Expr) -> Expr:
            if isinstance(index, Stretch):
                return Stretch(node(index.item), *index.positions)
            return Member(row.stem, index)

        return [node(item) if row.is_shorthand else item for item in self.listed(row.items)]

    def listed(self, items: Sequence[Expression]) -> list[Expr]:
        """The items of a list, with a `Stretch` for each run of dots."""
        found: list[Expr] = []
        for item in items:
            if isinstance(item, node_lists.Stretch):
                found.append(Stretch(Member(item.stem, PLACE), self.of(item.first), self.of(item.last)))
            elif isinstance(item, Elided):
                found += [self._stretch(own) if isinstance(own, Run) else self.of(own) for own in item.in_runs()]
            else:
                found.append(self.of(item))
        return found

    def _stretch(self, run: Run) -> Expr:
        first, last, steps = run
        ends = {path: (self.of(part_at(first, path)), self.of(part_at(last, path))) for path in steps}
        sizes = {path: self._writer().of(size) for path, (_, size) in steps.items()}
        counts = {sp.cancel((end - start) / sizes[path]) for path, (start, end) in ends.items()}
        if len(counts) > 1:
            raise Unreadable("cannot continue these dots while an index has no value", first.position)
        path, (start, _) = next(iter(ends.items()))
        origin = start if sizes[path] == 1 else sp.S.Zero
        values = [self._standing_for(own + (PLACE - origin) * sizes[path]).term for path, (own, _) in ends.items()]
        return Stretch(self.of(with_values(first, list(steps), values)), origin, origin + counts.pop())

    def _combined(self, item: Expr, kind: type[sums.Accumulation]) -> Expr:
        if not isinstance(item, Stretch):
            return item
        index = Index(next(name for name in "kmlpq" if not item.has(Index(name)) and name not in self.bound))
        return kind(item.item.xreplace({PLACE: index}), domains.Range(index, *item.positions))

    def _conditions(self, conditions: Sequence[Expression]) -> list[Basic]:
        found = []
        for relation in conditions:
            if not isinstance(relation, Relation) or not all(sign.is_comparison for sign in relation.signs):
                raise Unreadable("cannot read this condition while an index has no value", relation.position)
            sides = [self._standing_for(self.of(side)).term for side in relation.sides]
            links = zip(sides, relation.signs, sides[1:], strict=False)
            found += [self._writer().of(Comparison.made(*link)) for link in links]
        return found

    def _accumulation(self, part: Accumulation) -> Expr:
        inner, domain = self._domain(part)
        return (sums.Product if part.is_product else sums.Total)(inner.of(part.body), domain)

    def _domain(self, part: Accumulation) -> tuple["Converter", domains.Domain]:
        """The converter for the body, and what the sum runs over."""
        place, rising = part.position, {Sign.LESS}
        match part.limits:
            case (Relation((Letter(stem, ()), first), (Sign.EQUAL,)), *others) if part.upper:
                inner = self.binding([stem], place)
                ends = self.of(first), self.of(part.upper)
                return inner, domains.Range(Index(stem), *ends, *inner._conditions(others))
            case (Relation((first, Letter(stem, (start,)), *_, Dots(), Letter(_, (steps,)), last), signs),) if (
                start == ast.integer(0) and signs[0] == signs[-1] == Sign.EQUAL and set(signs[1:-1]) == rising
            ):
                return self.binding([stem + "_"], place), domains.Chains(
                    Index(stem), *map(self.of, (steps, first, last))
                )
            case (Relation((first, *letters, last), signs),) if letters and set(signs) == rising:
                stems = [u.stem for u in letters if isinstance(u, Letter) and not u.indices]
                if len(stems) == len(letters):
                    return self.binding(stems, place), domains.Between(
                        self.of(first), *map(Index, stems), self.of(last)
                    )
            case (Membership(element, PolygonSet() as collection),):
                return self._over_polygon(element, collection)
        raise Unreadable("cannot read these limits while an index has no value", place)

    def _over_polygon(self, element: Expression, collection: PolygonSet) -> tuple["Converter", domains.Domain]:
        if collection.is_of_partitions:
            *leading, stretch = self.listed(collection.arguments)
            if isinstance(stretch, Stretch) and stretch.item == PLACE:
                first, last = stretch.positions
                if leading == [first - k for k in range(len(leading), 0, -1)]:
                    most = sp.Integer(collection.most_vertices) if collection.most_vertices else domains.ANY_FACE
                    return self, domains.Partitions(PI, first - len(leading), last, most)
        elif isinstance(element, Listing):
            inner = self.binding(list(dict.fromkeys(u.family for u in element.find(Letter))), element.position)
            names = inner.listed(element.items)
            if isinstance(names[-1], Stretch):  # v_0, v_1, …, v_r
                names = [Stretch(names[-1].item, 0, names[-1].positions[1])]
            return inner, _parts_of_partition(collection, Tuple(*names))
        raise Unreadable("cannot read this set while an index has no value", collection.position)


def _parts_of_partition(collection: PolygonSet, names: Tuple) -> domains.Domain:
    return (domains.Faces if collection.name == domains.Faces.letter else domains.Edges)(PI, names)
