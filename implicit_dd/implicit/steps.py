"""A closed form as a list of named steps, whose size is polynomial in the order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from types import MappingProxyType
from typing import Any, overload

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..algebra.forms import shortest
from ..algebra.tidy import product, total
from ..algebra.walk import fold, is_finite, operands, rebuilt, substitute, symbols_in, tree_size
from ..differences.grid import STEPWISE, Style
from ..differences.nodes import DividedDifference, Node, Point
from ..differences.tables import span
from ..errors import LimitError
from ..export.shown import Shown
from ..limits import too_large
from ..names import free_stem, indexed
from .recurrence import Recurrence, singular_part, will_outgrow
from .samples import Sample, check_nodes
from .system import System

Step = tuple[Symbol, Expr]


class Steps(Shown, Sequence[Step]):
    """Pairs (name, expression). Each uses only the names before it, and the last is the result."""

    _meanings: Mapping[Symbol, tuple[Expr, Sequence[Symbol], Sequence[Sequence[Expr]]]] = MappingProxyType({})
    """The function, its variables and the nodes, for each name that is a divided difference."""

    def __init__(self, steps: Iterable[Step], meanings: Mapping[Symbol, Any] | None = None) -> None:
        self._steps, self._meanings = tuple(steps), dict(meanings or {})

    @property
    def in_differences(self) -> list[tuple[Expr, Expr]]:
        """The steps with [x_0,x_1,x_2]y in place of y0_2."""
        nodes = {name: DividedDifference(*meaning) for name, meaning in self._meanings.items()}
        done: dict[Basic, Basic] = {}
        return [(nodes.get(name, name), substitute(expr, nodes, done)) for name, expr in self]

    @overload
    def __getitem__(self, k: int) -> Step: ...
    @overload
    def __getitem__(self, k: slice) -> Sequence[Step]: ...
    def __getitem__(self, k: Any) -> Any:
        return self._steps[k]

    def __len__(self) -> int:
        return len(self._steps)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Steps) and self._steps == other._steps

    def __hash__(self) -> int:
        return hash(self._steps)

    @property
    def operations(self) -> int:
        """The arithmetic operations and calls in all steps, as SymPy's `count_ops` counts them."""
        return sum(int(sp.count_ops(expr)) for _, expr in self)


def make_steps(system: System, sample: Sample, of: Expr, max_size: int, style: Style = STEPWISE) -> Steps:
    """The recurrence with a name for each [i…j]y, and for whatever else is used more than once."""
    check_nodes(system, sample, of)
    refusal = too_large(f"the steps of order {sample.order}", max_size)
    ledger = _Ledger(max_size, refusal)
    taken = {symbol.name for symbol in sample.symbols | set(system.parameters) | symbols_in(of)}
    stems = {}
    for y in system.unknowns:
        own = sample.values[y][sample.last]
        stem = own.name.removesuffix(indexed("x", sample.last)[1:]).rstrip("_") if own.is_Symbol else y.name
        clash = any(name.count("_") >= 2 * len(sample.last) - 1 and name.startswith(stem) for name in taken)
        stems[y] = free_stem(["d" + y.name], taken) if clash or not stem.isidentifier() else stem
    entries: dict[Symbol, tuple[int, Point]] = {}

    calls = {y: sp.Function(y.name)(*system.variables) for y in system.unknowns}
    meanings = {}

    def meaning(f: Expr, p: Point, q: Point) -> tuple[Expr, Sequence[Symbol], list[list[Expr]]]:
        axes = [nodes[i : j + 1] for nodes, i, j in zip(sample.axes.values(), p, q, strict=True)]
        return calls.get(f) or substitute(f, calls), system.variables, axes

    def name(y: Symbol, p: Point, q: Point, entry: Expr) -> Expr:
        entry = shortest(entry) if entry.is_number else entry
        if entry.is_Rational:
            return entry
        symbol = Symbol(indexed(stems[y], p + q))
        entries[symbol], meanings[symbol] = (span(p, q), p), meaning(y, p, q)
        return ledger.record(symbol, entry)

    recurrence = Recurrence(system, sample, ledger.keep, name, style)

    def size_for(low: Sample) -> int:
        return sum(tree_size(expr) for _, expr in make_steps(system, low, of, max_size, style))

    if recurrence.least_size() > max_size or will_outgrow(system, sample, size_for, max_size):
        raise refusal
    result = recurrence.of(of)
    if result not in entries:
        stem = stems.get(of) or free_stem("fF", taken)
        result = ledger.record(Symbol(indexed(stem, (0,) * len(sample.last) + sample.last)), result)
        entries[result], meanings[result] = (
            (sample.order + 1, sample.last),
            meaning(of, (0,) * len(sample.last), sample.last),
        )
    letter = free_stem("tuvwsr", taken | {symbol.name for symbol in entries})
    steps = Steps(ledger.steps(result, entries, (Symbol(indexed(letter, [k])) for k in count(1))), meanings)
    if not is_finite(sp.Tuple(*(expr for _, expr in steps))):
        raise singular_part(of)
    return steps


class _Ledger:
    """Takes down intermediate results under temporary names."""

    def __init__(self, max_size: int, refusal: LimitError) -> None:
        self._room, self._refusal = max_size, refusal
        self._definitions: dict[Symbol, Expr] = {}
        self._names: dict[Expr, Symbol] = {}

    def keep(self, expr: Expr) -> Expr:
        number, rest = product(expr).as_coeff_Mul()
        if rest.is_Atom or rest.is_number or (rest.is_Pow and rest.base.is_Atom and rest.exp.is_Integer):
            return expr
        if rest not in self._names:
            self._names[rest] = self.record(sp.Dummy(), rest)
        return number * self._names[rest]

    def record(self, name: Symbol, expr: Expr) -> Symbol:
        self._room -= tree_size(expr)
        if self._room < 0:
            raise self._refusal
        self._definitions[name] = expr
        return name

    def steps(self, result: Symbol, entries: dict[Symbol, Any], names: Iterator[Symbol]) -> list[Step]:
        """What the result needs, the entries in order. A temporary that is used once goes back into its place."""
        definitions = self._definitions
        uses: Counter[Basic] = Counter()
        fold(result, lambda node, _: uses.update(self._below(node)), below=self._below)
        steps: list[Step] = []

        def visit(node: Basic, children: list[Basic]) -> Basic:
            if node in definitions:
                if node not in entries and uses[node] == 1:
                    return children[0]
                steps.append((node if node in entries else next(names), children[0]))
                return steps[-1][0]
            return _retidied(node, self._below(node), children)

        done: dict[Basic, Basic] = {}
        for entry in sorted((e for e in entries if uses[e] or e == result), key=lambda e: (e == result, entries[e])):
            fold(entry, visit, done, self._below)
        return steps

    def _below(self, node: Basic) -> Sequence[Basic]:
        if node in self._definitions:
            return [self._definitions[node]]
        return [node.args[2]] if isinstance(node, Node) else operands(node)


def _retidied(node: Basic, old: Sequence[Basic], new: Sequence[Basic]) -> Basic:
    if all(a is b for a, b in zip(old, new, strict=True)):
        return node
    if isinstance(node, Node):
        return node.func(*node.args[:2], new[0])
    if node.is_Add:
        return total(new)
    return product(*new) if node.is_Mul else rebuilt(node, new)
