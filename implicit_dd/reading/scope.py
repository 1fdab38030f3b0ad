"""What the letters of a formula stand for while it is given its meaning."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy import Expr

from ..errors import LimitError
from ..limits import MAX_SIZE
from ..names import natural
from ..polygons import Partition
from .syntax import Tree, Unreadable


class Unbound(Unreadable):
    """The formula has a meaning only once this index has a value."""

    def __init__(self, name: str, tree: Tree) -> None:
        super().__init__(f"{name} needs a whole number for its value", tree)
        self.name = name


class OutOfRange(Unreadable):
    """The formula has no meaning for these values of its indices."""


@dataclass
class Findings:
    """What comes to light in reading a formula."""

    degenerate: bool = False
    """Whether a sum was empty, or dots stood for fewer terms than are written around them."""
    node_indices: set[int] = field(default_factory=set)
    """The subscripts of the nodes, which a sum without limits runs over."""
    sum_indices: set[int] = field(default_factory=set)
    """The values that the outermost sums run over."""
    guessed_variables: set[str] = field(default_factory=set)
    shorthand: bool = False
    steps: int = 0

    @property
    def usual_range(self) -> range | None:
        indices = self.node_indices or self.sum_indices
        return range(min(indices), max(indices) + 1) if indices else None


@dataclass(frozen=True)
class Scope:
    """The values of letters at one place in a formula."""

    evaluate: Callable[[Tree, "Scope"], Expr]
    functions: frozenset[str] = frozenset()
    values: Mapping[str, Expr] = field(default_factory=dict)
    is_claim: bool = False
    """In a claim n! asks for a whole n, and a function must have arguments."""
    at: tuple[Expr, ...] | None = None
    """The arguments of a function that is written without any."""
    labels: bool = True
    """Whether x_i may be a symbol of its own while i has no value."""
    enclosing: range | None = None
    """The range of the sum or product around this place."""
    ranges: Mapping[str, range] = field(default_factory=dict)
    """The range of each index that a sum or product around this place counts through."""
    partition: tuple[Partition, Sequence[int]] | None = None
    """Inside a sum over partitions: the partition, and the names of its vertices."""
    findings: Findings = field(default_factory=Findings)

    def __call__(self, tree: Tree) -> Expr:
        """The meaning of a tree here."""
        self.spend(1)
        return self.evaluate(tree, self)

    def spend(self, steps: int) -> None:
        self.findings.steps += steps
        if self.findings.steps > MAX_SIZE:
            raise LimitError(f"written out, the formula passes the size limit of {MAX_SIZE:,} nodes")

    def binding(self, values: Mapping[str, Expr | int]) -> "Scope":
        return replace(self, values={**self.values, **{name: sp.S(value) for name, value in values.items()}})

    def index(self, tree: Tree) -> Expr:
        """The meaning of a subscript or a limit, in which letters without a value stay symbols."""
        return replace(self, functions=frozenset(), labels=True)(tree)

    def integer(self, tree: Tree) -> int:
        return whole(self.index(tree), tree)


def whole(value: Expr, tree: Tree) -> int:
    """`value` as an int."""
    if value.free_symbols:
        raise Unbound(min((symbol.name for symbol in value.free_symbols), key=natural), tree)
    if not value.is_Integer:
        raise OutOfRange(f"{value} is not a whole number", tree)
    return int(value)
