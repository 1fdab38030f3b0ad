"""Hypotheses that define a function, a family of functions, an operator, or a letter that stands for a formula."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..errors import ImplicitDDError, ParseError
from ..reading.ast import Expression, Letter, as_written, index_values
from ..reading.conditions import Condition
from ..reading.constructs.letters import Juxtaposed, Span
from ..reading.constructs.overlays import in_general
from ..reading.conventions import COORDINATES, COUNTERS, SIZES
from ..reading.faults import OutOfRange, Unbound, Unreadable
from ..reading.scope import Scope, whole
from ..terms.arithmetic import ZERO, as_integer, cases, decided, divide, subtract, variable
from ..terms.derivatives import derivative
from ..terms.kinds import Comparison, Term, Variable
from ..terms.passes import found_in, substitute


@contextmanager
def faults_in(text: str) -> Iterator[None]:
    """Show a fault in the hypothesis that has it. What only asks for other values of the indices goes on."""
    try:
        yield
    except (Unbound, OutOfRange):
        raise
    except Unreadable as fault:
        raise ParseError(fault.reason, text, fault.position) from None


@dataclass(frozen=True)
class Clause:
    """One hypothesis, such as p_{k+1}(x) = x p_k(x) for k ≥ 0."""

    head: Letter
    parameters: tuple[str, ...]
    body: Expression
    conditions: tuple[Condition, ...]
    """On its indices or its parameters."""
    text: str

    @cached_property
    def letters(self) -> frozenset[str]:
        """Those in its subscripts that stand for any index. Any other is a label."""
        own = set().union(*(index.free_letters() for index in self.head.indices))
        return frozenset(own & (COUNTERS | self.body.free_letters()))

    @cached_property
    def falling(self) -> frozenset[int]:
        """The places of the subscripts that are lower where the clause refers to its own family."""
        own, places = _patterns(self.head.indices), set()
        for letter in self.body.find(Letter):
            if letter.family == self.head.family and letter.is_function == self.head.is_function:
                steps = (as_integer(subtract(a, b)) for a, b in zip(_patterns(letter.indices), own, strict=False))
                places |= {k for k, step in enumerate(steps) if step and step < 0}
        return frozenset(places)

    def bindings(self, indices: Sequence[Term], scope: Scope) -> dict[Term, Term] | None:
        """The values of its letters at which its subscripts are these, if there are any."""
        patterns, is_list = _patterns(self.head.indices), _is_list(self.head.indices)
        pairs = (
            [(patterns[0], indices[0]), (patterns[-1], indices[-1])]
            if is_list
            else list(zip(patterns, indices, strict=False))
        )
        known: dict[Term, Term] = {}
        for pattern, index in pairs:
            free = [u for u in found_in(Variable, pattern) if u.stem in self.letters and u not in known]
            if free:
                rest = substitute(pattern, {**known, free[0]: ZERO})
                known[free[0]] = divide(subtract(index, rest), derivative(pattern, free[0]))
        try:
            written = index_values(self.head.indices, scope.binding(known).with_labels())
        except OutOfRange:
            return None
        is_whole = all(as_integer(value) is not None for value in known.values()) or None in map(as_integer, indices)
        return known if written == list(indices) and is_whole else None


def _is_list(indices: Sequence[Expression]) -> bool:
    return len(as_written(indices)) > len(indices) or any(isinstance(index, Span) for index in indices)


def _patterns(indices: Sequence[Expression]) -> list[Term]:
    """The subscripts in general. Of a list with dots, only the first and the last."""
    items = [
        part
        for index in as_written(indices)
        for part in (index.children if isinstance(index, Span | Juxtaposed) else [index])
    ]
    return [in_general(item) for item in ([items[0], items[-1]] if _is_list(indices) else items)]


@dataclass
class Family:
    """All clauses for one letter. The most special one that applies is taken, and of those the latest."""

    is_abbreviation: bool = False
    """Then its formula is read where the letter stands, and so moves with the variables there."""
    clauses: list[Clause] = field(default_factory=list)

    def add(self, clause: Clause) -> None:
        self.clauses = sorted([clause, *self.clauses], key=lambda own: len(own.letters))

    def at(self, scope: Scope, indices: Sequence[Term], arguments: Sequence[Term]) -> Term | None:
        findings = scope.findings
        span = findings.node_indices or findings.sum_indices
        outside = tuple(scope.values.items()) if self.is_abbreviation else ()
        key = (id(self), tuple(indices), tuple(arguments), outside, len(span))
        if key not in findings.remembered:
            findings.remembered[key] = _IN_PROGRESS
            # A product without limits runs over a sum in the definition, or else over what the claim runs over.
            ranges = (("", range(min(span), max(span) + 1)),) if span else ()
            values = scope.values if self.is_abbreviation else findings.indices
            inner = Scope(
                scope.context, findings, values, has_labels=scope.has_labels, ranges=ranges, is_in_definition=True
            )
            try:
                findings.remembered[key] = self._value(inner, indices, arguments)
            except Unreadable:
                del findings.remembered[key]
                raise
        value: Term | None = findings.remembered[key]
        if value is _IN_PROGRESS and not self.is_abbreviation:
            raise ImplicitDDError(f"the definition of {self.clauses[0].head.stem} refers to itself")
        return None if value is _IN_PROGRESS else value

    def _value(self, scope: Scope, indices: Sequence[Term], arguments: Sequence[Term]) -> Term | None:
        scope.spend(1)
        arms: list[tuple[Term, list[Comparison]]] = []
        for clause in self.clauses:
            arm = self._arm(clause, scope, indices, arguments)
            arms += [arm] if arm else []
            if arm and not arm[1]:
                break
        if arms and arms[-1][1]:
            scope.assume(f"only where the definition of {self.clauses[0].head.stem} applies")
        is_recurrence = any(clause.falling for clause in self.clauses)
        if not arms and is_recurrence and (len(self.clauses) > 1 or any((as_integer(u) or 0) < 0 for u in indices)):
            raise OutOfRange(f"the recurrence for {self.clauses[0].head.stem} does not reach this index", 0)
        return cases(arms) if arms else None

    def _arm(
        self, clause: Clause, scope: Scope, indices: Sequence[Term], arguments: Sequence[Term]
    ) -> tuple[Term, list[Comparison]] | None:
        """The clause's value with the conditions that are still open, if it applies."""
        if clause.falling and any(whole(indices[k], 0) < 0 for k in clause.falling if k < len(indices)):
            return None
        known = clause.bindings(indices, scope) if indices else {}
        if known is None:
            return None
        names = clause.parameters
        if not self.is_abbreviation and not names:
            own = scope.roles.variables_of(clause.head.family)
            names = own if len(own) == len(arguments) else COORDINATES[: len(arguments)]
        if len(names) != len(arguments):
            raise ImplicitDDError(
                f"{clause.head.stem} is defined with {len(names)} arguments, but used with {len(arguments)}"
            )
        inner = scope.binding(known | dict(zip(map(variable, names), arguments, strict=True)))._replace(
            at=tuple(arguments) or None
        )
        with faults_in(clause.text):
            conditions = [comparison for own in clause.conditions for comparison in own.comparisons(inner)]
            if False in map(decided, conditions):
                return None if indices else (ZERO, conditions)
            for letter in found_in(Variable, *conditions):
                if letter.name in clause.letters | SIZES:
                    raise Unbound(letter, 0)
            try:
                return clause.body.value(inner), [condition for condition in conditions if not decided(condition)]
            except OutOfRange:
                if clause.falling:
                    return None
                raise


_IN_PROGRESS = variable("")


@dataclass(frozen=True)
class DefinedOperator:
    """L f(x) = … or L a_k = …."""

    operator: Letter
    letter: str
    argument: Expression
    """The x, or the subscript k."""
    is_for_sequences: bool
    body: Expression
    text: str

    def has_subscripts(self, indices: Sequence[Term]) -> bool:
        pairs = zip(map(in_general, self.operator.indices), indices, strict=False)
        return all(own is index or (isinstance(own, Variable) and len(own.stem) == 1) for own, index in pairs)

    def at(self, scope: Scope, indices: Sequence[Term], arguments: Sequence[Term]) -> Term | None:
        own = (*self.operator.indices[: len(indices)], self.argument)
        bound = {
            in_general(name): value for name, value in zip(own, (*indices[: len(own) - 1], *arguments), strict=True)
        }
        # Its letter stands for any operand here, whatever else is known of that function or sequence.
        functions = {name: own for name, own in scope.context.functions.items() if name != self.letter}
        sequence = self.letter + "_" if self.is_for_sequences else None
        abbreviations = {name: own for name, own in scope.context.abbreviations.items() if name != sequence}
        context = replace(scope.context, functions=functions, abbreviations=abbreviations)
        findings = replace(scope.findings, remembered={})
        inner = Scope(context, findings, {**scope.findings.indices, **bound})
        with faults_in(self.text):
            return self.body.value(inner._replace(at=None if self.is_for_sequences else tuple(arguments)))
