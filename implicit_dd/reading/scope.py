"""What the letters of a formula stand for while it is turned into a term."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from ..errors import LimitError
from ..limits import MAX_SIZE
from ..names import natural
from ..terms.arithmetic import as_integer, number
from ..terms.kinds import Jet, Number, Term, Variable
from ..terms.passes import found_in
from .faults import OutOfRange, Unbound
from .roles import Roles


class Definition(Protocol):
    """What a hypothesis makes of a letter."""

    def at(self, scope: "Scope", indices: Sequence[Term], arguments: Sequence[Term]) -> Term | None:
        """The value for these subscripts and arguments, or None if the definition does not reach them."""


class OperatorDefinition(Protocol):
    @property
    def letter(self) -> str:
        """That of the function or sequence on which the definition shows the operator at work."""

    @property
    def is_for_sequences(self) -> bool: ...

    def has_subscripts(self, indices: Sequence[Term]) -> bool:
        """Whether these can be its own. A number or a sign among them tells one operator from another."""

    def at(self, scope: "Scope", indices: Sequence[Term], arguments: Sequence[Term]) -> Term | None:
        """The operator, with these subscripts, on that letter, at one argument or index."""


class Rounding(Enum):
    """Which decimals stand for all the numbers that round to them."""

    NONE = auto()
    RESULTS = auto()
    """Those that are a whole side."""
    ALL = auto()
    """Also those inside a formula that are long enough to have been rounded."""


@dataclass(frozen=True)
class Context:
    """What holds throughout a formula."""

    roles: Roles = field(default_factory=Roles)
    is_claim: bool = False
    """In a claim n! asks for a whole n, and a function must have arguments."""
    functions: Mapping[str, Definition] = field(default_factory=dict)
    """The definitions, by family."""
    abbreviations: Mapping[str, Definition] = field(default_factory=dict)
    operators: Mapping[str, Sequence[OperatorDefinition]] = field(default_factory=dict)
    complex_letters: frozenset[str] = frozenset()
    rounding: Rounding = Rounding.NONE
    has_ordered_simplex: bool = False
    """Whether a simplex is 1 ≥ t_1 ≥ … ≥ t_n ≥ 0, and not t_1 + … + t_n ≤ 1."""


@dataclass
class Findings:
    """What comes to light while one instance of a claim is read."""

    indices: Mapping[Term, Term] = field(default_factory=dict)
    """The values that letters have at the outermost level, where definitions are read."""
    is_degenerate: bool = False
    """Whether a sum was empty, or dots stood for fewer terms than are written around them."""
    runs_backwards: bool = False
    """Whether a sum or a product ended two or more before its start."""
    node_indices: set[int] = field(default_factory=set)
    """The subscripts of the nodes, which a sum without limits runs over."""
    sum_indices: set[int] = field(default_factory=set)
    """The values that the outermost sums run over."""
    guessed_variables: set[str] = field(default_factory=set)
    conventions: dict[str, None] = field(default_factory=dict)
    """What was taken for granted, in words."""
    remembered: dict[Hashable, Any] = field(default_factory=dict)
    steps: int = 0
    most_steps: int = MAX_SIZE


class Scope(NamedTuple):
    """One place in a formula."""

    context: Context
    findings: Findings
    values: Mapping[Term, Term]
    at: tuple[Term, ...] | None = None
    """The arguments of a function that is written without any."""
    implies_arguments: bool = False
    """Whether, failing those, it is taken at its own variables, as in (fg)' = f'g + fg'."""
    has_labels: bool = True
    """Whether x_i may be a variable of its own while i has no value."""
    ranges: tuple[tuple[str, range], ...] = ()
    """The index and the range of each sum or product around this place, the innermost last."""
    partition: tuple[Sequence[Sequence[int]], Sequence[Sequence[int]]] | None = None
    """Inside a sum over partitions: the faces and the edges of one."""
    is_in_definition: bool = False

    @classmethod
    def outermost(cls, context: Context | None = None, values: Mapping[Term, Term] | None = None) -> "Scope":
        return cls(context or Context(), Findings(values or {}), values or {})

    @property
    def roles(self) -> Roles:
        return self.context.roles

    def binding(self, values: Mapping[Any, Term | int]) -> "Scope":
        terms = {name: number(value) if isinstance(value, int) else value for name, value in values.items()}
        return self._replace(values={**self.values, **terms})

    def with_labels(self) -> "Scope":
        return self if self.has_labels else self._replace(has_labels=True)

    def value_of(self, letter: Variable) -> Term:
        """That of a letter which is no function."""
        value = self.values.get(letter)
        if value is None and self.context.abbreviations:
            definition = self.context.abbreviations.get(family_of(letter))
            value = definition.at(self, letter.indices, ()) if definition else None
        return value or letter

    def call(self, function: Variable, arguments: Sequence[Term]) -> Term:
        definition = self.context.functions.get(family_of(function))
        value = definition.at(self, function.indices, arguments) if definition else None
        return value or Jet.made(function, (0,) * len(arguments), tuple(arguments))

    def spend(self, steps: int) -> None:
        self.findings.steps += steps
        if self.findings.steps > self.findings.most_steps:
            raise LimitError(f"written out, the formula passes the size limit of {self.findings.most_steps:,} nodes")

    def assume(self, convention: str) -> None:
        self.findings.conventions[convention] = None


def family_of(letter: Variable) -> str:
    return letter.stem + "_" if letter.indices else letter.stem


def whole(value: Term, position: int) -> int:
    """A term as an int. If a letter stands in the way, the innermost one is `Unbound`."""
    integer = as_integer(value)
    if integer is not None:
        return integer
    if letters := found_in(Variable, value):
        letter = min(letters, key=lambda letter: natural(letter.name))
        for index in letter.indices:
            whole(index, position)
        raise Unbound(letter, position)
    raise OutOfRange(f"{value.value if isinstance(value, Number) else 'an index'} is not a whole number", position)
