"""What the formulas of a manuscript, inline or displayed, offer as hypotheses for others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property, partial

from ..errors import ImplicitDDError
from ..reading.ast import Dots, Expression, Letter, Listing, integer
from ..reading.conditions import Each, Membership, Property, Relation
from ..reading.constructs.arrays import Array
from ..reading.constructs.interpolants import GeneralPolynomial
from ..reading.constructs.operators import Operation
from ..reading.conventions import COUNTERS, INDICES, SIZES, VARIABLES
from ..reading.faults import Unreadable
from ..reading.lexemes import Dialect
from ..reading.statements import Excerpt, Mood, Sentence, Statement, read_sentences
from ..terms.kinds import Sign
from .names import Name, families_in, is_curve, letters_in, name_in
from .outline import NOWHERE, Formula, Location, Passage

_APPROACHES = ((Sign.TENDS,), (Sign.FALLS,), (Sign.RISES,))


class Kind(Enum):
    DEFINITION = auto()
    """It gives a meaning to a name, for the rest of the manuscript."""
    CASE = auto()
    """A value, or a special case such as a = b. Like all below, it counts only in its own paragraph or theorem."""
    CONDITION = auto()
    """An inequality, a range, or the kind of a number."""
    EQUATION = auto()


@dataclass(frozen=True, eq=False)
class Fact:
    kind: Kind
    passage: Passage
    source: Excerpt | Sentence
    content: Expression
    name: Name | None = None
    """What it defines, or gives a value to."""
    gloss: str = ""
    """What it says, where no formula of the manuscript does."""

    @property
    def is_custom(self) -> bool:
        return self.location is NOWHERE

    @property
    def location(self) -> Location:
        return self.passage.location

    @cached_property
    def letters(self) -> list[Letter]:
        """Those that it brings in."""
        is_defining = self.name and isinstance(self.content, Relation)
        letters = letters_in(self.content.children[-1] if is_defining else self.content)
        own = self.name.variables if self.name else set()
        return [letter for letter in letters if letter.family not in own]

    @cached_property
    def families(self) -> set[str]:
        return families_in(self.content)

    @property
    def is_vague(self) -> bool:
        """Whether it says only that a function is a polynomial."""
        return bool(self.content.find(GeneralPolynomial))

    @property
    def is_recurrence(self) -> bool:
        return bool(self.name) and any(self.name and u.family == self.name.family for u in self.letters)


def statements_in(text: str) -> Sequence[Statement]:
    """Those of a formula on its own, or none if it cannot be read."""
    try:
        return read_sentences([Sentence([]), text], [Dialect.PRINTED] * 2)[0][1].statements
    except (ImplicitDDError, Unreadable, RecursionError):
        return []


def facts_in(passage: Passage) -> Iterator[Fact]:
    statements = statements_in(passage.text) if passage.has_relation else []
    if any(statement.mood in (Mood.CONSEQUENCE, Mood.EQUIVALENCE) for statement in statements[1:]):
        return
    facts = [
        Fact(kind, passage, Excerpt(passage.text, partial(_picked, number, choice)), content, name)
        for number, statement in enumerate(statements)
        for choice, (kind, content, name) in enumerate(_readings(statement.content))
    ]
    if not (isinstance(passage, Formula) and facts) or facts[0].kind is Kind.CONDITION or _sets_a_variable(facts[0]):
        yield from facts
    elif not any(_sets_a_variable(fact) and fact.families - COUNTERS & facts[0].families for fact in facts[1:]):
        # The ranges beside a displayed equation are its own, and it defines nothing if it is for one value of x.
        yield from (fact for fact in facts if fact.kind is not Kind.CONDITION and not _sets_a_variable(fact))


def _sets_a_variable(fact: Fact) -> bool:
    return fact.kind is Kind.CASE and bool(fact.name and fact.name.family in {*VARIABLES, *INDICES, *SIZES})


def _picked(number: int, choice: int, statements: Sequence[Statement]) -> list[Statement]:
    """The same fact once more, when its letters have the roles that they have beside a claim."""
    return [
        replace(statement, content=content)
        for statement in statements[number : number + 1]
        for _, content, _ in list(_readings(statement.content))[choice : choice + 1]
    ]


def _readings(content: Expression) -> Iterator[tuple[Kind, Expression, Name | None]]:
    if isinstance(content, Property) or (isinstance(content, Membership) and isinstance(content.collection, Listing)):
        yield Kind.CONDITION, content, None
    if not isinstance(content, Relation):
        return
    count = next((k for k, sign in enumerate(content.signs) if not sign.is_equality), len(content.signs))
    sides = content.sides[: count + 1]
    is_inequality = all(sign.is_comparison for sign in content.signs) and count < len(content.signs)
    if is_inequality or content.signs in _APPROACHES:
        yield Kind.CONDITION, content, None
    if is_inequality and Dots() in content.sides:
        yield from _ends_of_partition(content)
    if count == 0:
        return
    if Dots() in sides or isinstance(sides[0], Each):
        yield Kind.CASE, Relation(sides, content.signs[:count]), None
    elif isinstance(first := sides[0], Listing) and isinstance(last := sides[-1], Listing):
        pairs = zip(first.items, last.items, strict=True) if len(first.items) == len(last.items) else ()
        yield from (reading for pair in pairs for reading in _of_equation(pair, is_stated=False))
    else:
        yield from _of_equation(sides, is_stated=Sign.DEFINED in content.signs)


def _ends_of_partition(chain: Relation) -> Iterator[tuple[Kind, Expression, Name | None]]:
    """a = x_0 < ⋯ < x_n = b says what a and b are."""
    for (end, node), sign in ((chain.sides[:2], chain.signs[0]), (chain.sides[:-3:-1], chain.signs[-1])):
        if sign.is_equality and isinstance(end, Letter) and not end.indices and isinstance(node, Letter):
            yield Kind.DEFINITION, Relation((end, node), (Sign.DEFINED,)), Name(end)


def _of_equation(sides: Sequence[Expression], *, is_stated: bool) -> Iterator[tuple[Kind, Expression, Name | None]]:
    """In a chain, each of the names at its start is defined by the first formula in it, and also by the last."""
    others = [*sides[1:], sides[0]]
    names = [name_in(side, other) or name_in(side, others[-2]) for side, other in zip(sides, others, strict=True)]
    if is_stated and names[-1] and not names[0]:  # as in … =: K
        sides, names = sides[::-1], names[::-1]
    if not names[0] and any(names[1:-1]):  # as in p(x_i) = f_i = f(x_i)
        yield from _of_equation(sides[next(k for k, name in enumerate(names) if name) :], is_stated=is_stated)
    count = next((k for k, name in enumerate(names) if not name), len(sides) - 1)
    for side, name in zip(sides[:count], names, strict=False):
        assert name
        for body in dict.fromkeys([sides[-1], sides[count]] if letters_in(sides[-1]) else [sides[count]]):
            is_value = not name.is_function and not isinstance(side, Operation) and _is_special(name, body)
            if isinstance(body, Listing) and not all(isinstance(u, Letter) and not u.indices for u in body.items):
                continue  # a set or a tuple, but for the components of a map
            if name.parameters and not name.letter.indices and body == integer(0):
                continue  # f(x) = 0 is an equation to solve
            if name.is_defined_by(body):
                sign = Sign.EQUAL if is_value else Sign.DEFINED
                yield Kind.CASE if is_value else Kind.DEFINITION, Relation((side, body), (sign,)), name
            else:
                yield Kind.EQUATION, Relation((side, body), (Sign.EQUAL,)), None
    if count == 0:
        equation = Relation((sides[0], sides[-1]), (Sign.EQUAL,))
        if is_curve(equation):
            yield Kind.DEFINITION, equation, Name(Letter("y", is_function=True), ("x",))
        else:
            yield Kind.CASE if _is_number(sides[-1]) else Kind.EQUATION, equation, None


def _is_special(name: Name, body: Expression) -> bool:
    """Whether it gives a value to an index or a variable, or a bare number or letter to anything."""
    is_index = name.family in INDICES | SIZES or (name.family in COUNTERS and body.free_letters() <= COUNTERS)
    is_running = is_index or (name.family in VARIABLES and name.family != "y")
    return is_running or isinstance(body, Letter) or _is_number(body)


def _is_number(side: Expression) -> bool:
    return not letters_in(side) and not side.find(Array)
