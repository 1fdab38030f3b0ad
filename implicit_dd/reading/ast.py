"""The meaning of a formula, for any values of its indices: the base of all constructs, and plain arithmetic."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

from ..terms import matrices
from ..terms.arithmetic import MINUS_ONE, number, variable
from ..terms.kinds import Lambda, Matrix, Number, Slot, Term, Variable
from ..terms.passes import found_in
from .conventions import INDICES, UNIT_VECTORS, VARIABLES
from .faults import OutOfRange, Unbound, Unreadable
from .roles import Clue, Reason
from .scope import Scope, whole

E = TypeVar("E", bound="Expression")

EITHER_SIGN = variable("±")
"""An index that is 1 for the upper signs of ± and ∓, and -1 for the lower."""


@dataclass(frozen=True)
class Expression:
    """Two expressions are equal if they read alike, wherever they stand."""

    position: int = field(default=0, compare=False, kw_only=True, repr=False)

    def value(self, scope: Scope) -> Term:
        raise Unreadable("cannot read this", self.position)

    def values(self, scope: Scope) -> list[Term]:
        """What it stands for as an item of a list, a sum or a product: dots and braces stand for several."""
        return [self.value(scope)]

    def factors(self, scope: Scope) -> list[Term]:
        """Its value as a product, so that 1/(2(x + 1)) keeps its shape."""
        return [self.value(scope)]

    def integer(self, scope: Scope) -> int:
        return whole(self.value(scope.with_labels()), self.position)

    def clues(self) -> Iterator[Clue]:
        """What it shows of the roles of its letters."""
        for child in self.children:
            yield from child.clues()

    def clues_as_size(self) -> Iterator[Clue]:
        """What more it shows in a denominator or an O term."""
        return iter(())

    def free_letters(self) -> set[str]:
        """The stems of its letters, but for those that a sum, a product or the like binds."""
        return set(self._letters_of_children)

    @cached_property
    def _letters_of_children(self) -> frozenset[str]:
        return frozenset().union(*[child.free_letters() for child in self.children])

    @property
    def written(self) -> Sequence["Expression"]:
        """The items of a list that this stands for, as they are written."""
        return (self,)

    @property
    def omitted(self) -> "Expression | None":
        """The item that this leaves out of a list with dots, as a hat does."""
        return None

    @cached_property
    def children(self) -> tuple["Expression", ...]:
        return tuple([part for name in _field_names(type(self)) for part in _expressions(getattr(self, name))])

    @property
    def frame(self) -> "Expression":
        """What is left without its children."""
        return self.with_children([_BLANK] * len(self.children))

    def with_children(self: E, children: Iterable["Expression"]) -> E:
        new = iter(children)
        return replace(self, **{name: _refilled(getattr(self, name), new) for name in _field_names(type(self))})

    def walk(self) -> Sequence["Expression"]:
        """This expression and all inside it."""
        return self._parts

    @cached_property
    def _parts(self) -> tuple["Expression", ...]:
        parts, waiting = [], [self]
        while waiting:
            parts.append(part := waiting.pop())
            waiting += reversed(part.children)
        return tuple(parts)

    def find(self, kind: type[E]) -> list[E]:
        return [part for part in self.walk() if isinstance(part, kind)]


_BLANK = Expression()


_FIELD_NAMES: dict[type[Expression], list[str]] = {}


def _field_names(kind: type[Expression]) -> list[str]:
    if kind not in _FIELD_NAMES:
        _FIELD_NAMES[kind] = [own.name for own in fields(kind) if own.compare]
    return _FIELD_NAMES[kind]


def _expressions(content: Any) -> Sequence[Expression]:
    if isinstance(content, tuple):
        return [part for item in content for part in _expressions(item)]
    return (content,) if isinstance(content, Expression) else ()


def _refilled(content: Any, new: Iterator[Expression]) -> Any:
    if isinstance(content, tuple):
        return tuple(_refilled(item, new) for item in content)
    return next(new) if isinstance(content, Expression) else content


def all_values(items: Iterable[Expression], scope: Scope) -> list[Term]:
    return [value for item in items for value in item.values(scope)]


def as_written(items: Iterable[Expression]) -> list[Expression]:
    return [part for item in items for part in item.written]


@dataclass(frozen=True)
class Fixed(Expression):
    """A whole number, a constant, or a term that is known already."""

    term: Term

    def value(self, scope: Scope) -> Term:
        return self.term

    def clues(self) -> Iterator[Clue]:
        return iter(())


def integer(value: int, position: int = 0) -> Fixed:
    return Fixed(number(value), position=position)


@dataclass(frozen=True)
class Letter(Expression):
    stem: str
    indices: tuple[Expression, ...] = ()
    is_function: bool = field(default=False, compare=False)
    is_before_bracket: bool = field(default=False, compare=False)

    @property
    def family(self) -> str:
        return self.stem + "_" if self.indices else self.stem

    def name(self, scope: Scope) -> Variable:
        """The letter with the values of its subscripts."""
        if not self.indices:
            return Variable.made(self.stem, ())
        return Variable.made(self.stem, tuple(index_values(self.indices, scope)))

    def value(self, scope: Scope) -> Term:
        name = self.name(scope)
        if not self.is_function or name in scope.values:
            return scope.value_of(name)
        if scope.at is not None:
            return scope.call(name, scope.at)
        if scope.implies_arguments or (self.stem == "y" and scope.context.is_claim):
            return scope.call(name, own_arguments(self.family, scope))
        if scope.context.is_claim:
            raise Unreadable(f"{self.stem} is a function elsewhere, but has no argument here", self.position)
        return name  # as the y of y' = -x/y

    def clues(self) -> Iterator[Clue]:
        if not self.is_before_bracket:
            yield Clue(self.family, Reason.ALONE)
        if self.indices == (MINUS_LABEL,):
            yield Clue(self.stem, Reason.LABELLED)

    def free_letters(self) -> set[str]:
        return {self.stem} | super().free_letters()


MINUS_LABEL = Letter("minus")


def index_values(indices: Sequence[Expression], scope: Scope) -> list[Term]:
    """Subscripts. Where the scope has no labels, the usual indices in them must have values."""
    values = all_values(indices, scope.with_labels())
    for value in values:
        if isinstance(value, Number):
            continue
        if found_in(Slot, value):
            raise Unreadable("a subscript cannot move with the variable of a limit or an integral", indices[0].position)
        if not scope.has_labels and any(letter.stem in INDICES for letter in found_in(Variable, value)):
            whole(value, indices[0].position)
    return values


def own_arguments(family: str, scope: Scope) -> tuple[Term, ...]:
    """The values of a function's own variables."""
    letters = (
        Letter(name, is_function=name in scope.roles.functions and name != family)
        for name in scope.roles.variables_of(family)
    )
    return tuple(letter.value(scope._replace(at=None)) for letter in letters)


def plain_letters(expression: Expression) -> set[str]:
    """The letters in it that have no subscript and are no functions."""
    plain = {letter.stem for letter in expression.find(Letter) if not letter.indices and not letter.is_function}
    return plain & expression.free_letters()


def operand_clues(operand: Expression, usual: frozenset[str]) -> Iterator[Clue]:
    """In the function that something acts on, a letter alone is no sign of a number, and may be a function."""
    for clue in operand.clues():
        if clue.reason is not Reason.ALONE:
            yield clue
        elif clue.family in usual:
            yield clue._replace(reason=Reason.USUALLY)


def variable_in(expression: Expression, scope: Scope) -> str | None:
    """The letter that an expression is most likely a function of."""
    plain = plain_letters(expression)
    functions = (letter.family for letter in expression.find(Letter) if letter.is_function)
    own = [name for family in functions for name in scope.roles.variables_of(family)]
    return next(
        (name for name in (*(u for u in own if u in plain), *VARIABLES) if name in plain), own[0] if own else None
    )


def as_function(expression: Expression, letters: Sequence[str | None], scope: Scope) -> Lambda:
    """An expression as a function of some letters. Functions in it that have no arguments get the same."""
    slots = tuple(Slot(letter or "t") for letter in letters)
    bound = {variable(letter): slot for letter, slot in zip(letters, slots, strict=True) if letter}
    return Lambda.made(slots, expression.value(scope.binding(bound)._replace(at=slots)))


@dataclass(frozen=True)
class Placeholder(Expression):
    """The argument that is left open, as in g(·, y(·)) or a bare sin."""

    owner: str = ""

    def value(self, scope: Scope) -> Term:
        if scope.at is None:
            raise Unreadable(f"{self.owner} has no argument" if self.owner else "did not expect a dot", self.position)
        return scope.at[0]


@dataclass(frozen=True)
class Dots(Expression):
    def value(self, scope: Scope) -> Term:
        raise Unreadable("cannot tell what these dots stand for", self.position)


@dataclass(frozen=True)
class Bracketed(Expression):
    inside: Expression

    def value(self, scope: Scope) -> Term:
        return self.inside.value(scope)


def unbracketed(expression: Expression) -> Expression:
    while isinstance(expression, Bracketed):
        expression = expression.inside
    return expression


@dataclass(frozen=True)
class Listing(Expression):
    """Items in brackets."""

    opening: str
    items: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        raise Unreadable("a list stands where one expression should", self.position)


@dataclass(frozen=True)
class Negated(Expression):
    operand: Expression

    def value(self, scope: Scope) -> Term:
        return matrices.product([MINUS_ONE, self.operand.value(scope)])


@dataclass(frozen=True)
class EitherSign(Expression):
    """±operand."""

    operand: Expression

    def value(self, scope: Scope) -> Term:
        if EITHER_SIGN not in scope.values:
            raise (
                Unbound(EITHER_SIGN, self.position)
                if scope.context.is_claim
                else Unreadable("cannot read ±", self.position)
            )
        return matrices.product([scope.values[EITHER_SIGN], self.operand.value(scope)])


@dataclass(frozen=True)
class Addition(Expression):
    items: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        return matrices.total(all_values(self.items, scope))


@dataclass(frozen=True)
class Multiplication(Expression):
    items: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        return matrices.product(self.factors(scope))

    def factors(self, scope: Scope) -> list[Term]:
        return matrices.with_unit_vectors(all_values(self.items, scope), UNIT_VECTORS)


@dataclass(frozen=True)
class Reciprocal(Expression):
    operand: Expression

    def value(self, scope: Scope) -> Term:
        return matrices.product(self.factors(scope))

    def factors(self, scope: Scope) -> list[Term]:
        return [raised(factor, MINUS_ONE, self.position) for factor in unbracketed(self.operand).factors(scope)]


@dataclass(frozen=True)
class Quotient(Expression):
    above: Expression
    below: Expression

    def value(self, scope: Scope) -> Term:
        reciprocal = Reciprocal(self.below, position=self.position)
        return matrices.product([*self.above.factors(scope), *reciprocal.factors(scope)])

    def clues(self) -> Iterator[Clue]:
        yield from super().clues()
        yield from (clue for part in (self.below, *self.below.children) for clue in part.clues_as_size())


@dataclass(frozen=True)
class Raised(Expression):
    base: Expression
    exponent: Expression

    def value(self, scope: Scope) -> Term:
        base = self.base
        if isinstance(base, Letter) and base.is_function and base.stem != "y" and self.exponent == Negated(integer(1)):
            raise Unreadable(
                f"{base.stem}^-1 may be an inverse or a reciprocal; use an equation or a fraction", self.position
            )
        value = base.value(scope)
        if isinstance(value, Matrix):
            if self.exponent in (Letter("T"), Letter("t")):
                return matrices.transposed(value)
            return matrices.power(value, number(self.exponent.integer(scope)))
        exponent = self.exponent.value(scope)
        if isinstance(exponent, Matrix):
            slot = Slot()
            return matrices.function_of(Lambda.made((slot,), raised(value, slot, self.position)), exponent)
        return raised(value, exponent, self.position)


def raised(base: Term, exponent: Term, position: int) -> Term:
    try:
        return matrices.power(base, exponent)
    except ZeroDivisionError:
        raise OutOfRange("a division by zero", position) from None
