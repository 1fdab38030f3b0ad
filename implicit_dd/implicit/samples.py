"""The nodes x_i of a divided difference and the values y_i at them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sympy import Expr, Symbol

from ..algebra.intake import identified
from ..algebra.local import value_at
from ..algebra.taylor import box
from ..algebra.walk import is_finite, symbols_in
from ..algebra.zero import is_zero
from ..differences.nodes import Point
from ..errors import PointError
from ..limits import checked_order
from ..names import free_stem, indexed, split_name
from .system import System, listed


@dataclass(frozen=True)
class Sample:
    """Nodes for each variable, and for each unknown its value at each point of their grid."""

    axes: dict[Symbol, list[Expr]]
    values: dict[Symbol, dict[Point, Expr]]

    @property
    def last(self) -> Point:
        """The order in each variable."""
        return tuple(len(nodes) - 1 for nodes in self.axes.values())

    @property
    def order(self) -> int:
        return sum(self.last)

    def nodes_at(self, p: Point) -> tuple[Expr, ...]:
        return tuple(nodes[k] for nodes, k in zip(self.axes.values(), p, strict=True))

    def coordinates(self, p: Point) -> tuple[Expr, ...]:
        """The x's and then the y's at p."""
        return self.nodes_at(p) + tuple(values[p] for values in self.values.values())

    def up_to(self, order: int) -> "Sample":
        """The first nodes of a sample in one variable."""
        values = {y: {p: value for p, value in table.items() if p[0] <= order} for y, table in self.values.items()}
        return Sample({x: nodes[: order + 1] for x, nodes in self.axes.items()}, values)

    @property
    def symbols(self) -> set[Symbol]:
        return symbols_in(*(c for p in box(self.last) for c in self.coordinates(p)))


def make_sample(
    system: System, axes: Sequence[int | Sequence[Expr]], values: Mapping[Symbol, Mapping[Point, Expr]] | None = None
) -> Sample:
    """Name what is not given, and check what is. An order n in place of nodes stands for x0…xn."""
    given = [node for nodes in axes if not isinstance(nodes, int) for node in nodes]
    given += [value for table in (values or {}).values() for value in table.values()]
    taken = {symbol.name for symbol in (*system.parameters, *system.coordinates)}

    def stem(symbol: Symbol, names: set[str]) -> str:
        """The symbol's own name, unless a parameter such as x0 is in the way."""
        chosen = free_stem([symbol.name, symbol.name.swapcase()], names | taken)
        taken.add(indexed(chosen, [0]))
        return chosen

    nodes_of = {}
    for x, nodes in zip(system.variables, axes, strict=True):
        if isinstance(nodes, int):
            letter = stem(x, set())
            nodes_of[x] = [Symbol(indexed(letter, [k])) for k in range(nodes + 1)]
        else:
            nodes_of[x] = identified(nodes)
    sample = Sample(nodes_of, {})
    checked_order(sample.order)
    if values is None:
        labels = [_labels(nodes) for nodes in nodes_of.values()]
        for y in system.unknowns:
            letter = stem(y, {symbol.name for symbol in symbols_in(*given)})
            names = {p: indexed(letter, [axis[k] for axis, k in zip(labels, p, strict=True)]) for p in box(sample.last)}
            sample.values[y] = {p: Symbol(name) for p, name in names.items()}
    else:
        sample.values.update({y: dict(values[y]) for y in system.unknowns})
        _check(system, sample)
    return sample


def check_nodes(system: System, sample: Sample, of: Expr) -> None:
    """Refuse nodes at which the equations or `of` have no value, and repeated ones at which they are not smooth."""
    points = {sample.coordinates(p) for p in box(sample.last)}
    repeats = [{node for node, times in Counter(nodes).items() if times > 1} for nodes in sample.axes.values()]
    for point in sorted(points, key=str):
        along = [x for x, node, twice in zip(system.variables, point, repeats, strict=False) if node in twice]
        if not all(coordinate.is_Symbol and coordinate not in system.parameters for coordinate in point):
            at = dict(zip(system.coordinates, point, strict=True))
            for what, f in [*(("the equation", g) for g in system.equations), (str(of), of)]:
                if not is_finite(value_at(f, at)):
                    raise PointError(f"{what} has no value at ({listed(point)})")
        if along:
            system.check_smooth(point, of, along=along)


def _labels(nodes: Sequence[Expr]) -> list[str]:
    """The subscripts for the values: y2 goes with x2, and otherwise with the third node. Equal nodes share one."""
    own = [split_name(node.name)[1][-1:] if node.is_Symbol else () for node in nodes]
    if all(label and label[0].isdigit() for label in own) and len(set(own)) == len(set(nodes)):
        return [label[0] for label in own]
    return [str(nodes.index(node)) for node in nodes]


def _check(system: System, sample: Sample) -> None:
    first: dict[tuple[Expr, ...], Point] = {}
    times = Counter(map(sample.nodes_at, box(sample.last)))
    for p in box(sample.last):
        twin = first.setdefault(sample.nodes_at(p), p)
        if twin == p:
            system.check_point(sample.coordinates(p), may_turn=times[sample.nodes_at(p)] == 1)
        for values in sample.values.values():
            if not is_zero(values[p] - values[twin]):
                raise PointError(
                    f"the values do not match the nodes: the repeated node {listed(sample.nodes_at(p))} "
                    f"has both {values[twin]} and {values[p]}"
                )
            values[p] = values[twin]
