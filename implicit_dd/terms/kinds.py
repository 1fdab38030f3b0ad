"""The kinds of term. Equal terms are one object, so `is` compares them, and a pass visits each once.

Make sums, products, powers and calls with `arithmetic.py`, which keeps them in normal form, and the rest with `made`.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from operator import eq, ge, gt, le, lt, ne
from typing import Any, Self, TypeVar
from weakref import WeakValueDictionary

import sympy as sp

from ..names import indexed

Rational = int | Fraction
T = TypeVar("T", bound="Term")

_existing: WeakValueDictionary[tuple[type, Hashable], Any] = WeakValueDictionary()


class Term:
    """The base of all kinds."""

    __slots__ = ("__weakref__",)

    @property
    def operands(self) -> Sequence["Term"]:
        return ()

    def with_operands(self, operands: Sequence[Any]) -> "Term":
        """The same of other operands. Those kinds that have a normal form leave this to `passes.rebuilt`."""
        return self

    @classmethod
    def made(cls, *fields: Any) -> Self:
        return interned(cls, fields, *fields)


def interned(kind: type[T], key: Hashable, *fields: Any) -> T:
    """The one term of a kind that has this key."""
    term: T | None = _existing.get((kind, key))
    if term is None:
        term = _existing[kind, key] = kind(*fields)
    return term


@dataclass(eq=False, slots=True)
class Number(Term):
    value: Rational


@dataclass(eq=False, slots=True)
class Constant(Term):
    """π, e, i, ∞, or another number that SymPy has a name for."""

    value: sp.Expr


@dataclass(eq=False, slots=True)
class Variable(Term):
    """A letter with its subscripts, as x, x_3 or x_{i+1}."""

    stem: str
    indices: tuple[Term, ...]

    @property
    def name(self) -> str:
        """That of its SymPy symbol."""
        texts = [_index_text(index) for index in self.indices]
        return indexed(self.stem, texts) if all(map(str.isalnum, texts)) else f"{self.stem}_{{{','.join(texts)}}}"


@dataclass(eq=False, slots=True)
class Slot(Term):
    """A bound variable. Each is made anew, so that nothing can capture it."""

    hint: str = "t"


@dataclass(eq=False, slots=True)
class Sum(Term):
    """constant + Σ coefficient · part. A multiple, such as 2x, is a sum of one part."""

    constant: Rational
    parts: dict[Term, Rational]

    @property
    def operands(self) -> Sequence[Term]:
        return tuple(self.parts)


@dataclass(eq=False, slots=True)
class Product(Term):
    """Π base^exponent, for whole exponents."""

    powers: dict[Term, int]

    @property
    def operands(self) -> Sequence[Term]:
        return tuple(self.powers)


@dataclass(eq=False, slots=True)
class Power(Term):
    """The principal value, for an exponent that is not a whole number."""

    base: Term
    exponent: Term

    @property
    def operands(self) -> Sequence[Term]:
        return self.base, self.exponent


@dataclass(eq=False, slots=True)
class Call(Term):
    """A known function or, where that has no formula, a derivative of it."""

    function: sp.FunctionClass
    orders: tuple[int, ...]
    arguments: tuple[Term, ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.arguments


@dataclass(eq=False, slots=True)
class Jet(Term):
    """The value, or a partial derivative, of a general function."""

    function: Variable
    orders: tuple[int, ...]
    arguments: tuple[Term, ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.arguments

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Jet.made(self.function, self.orders, tuple(operands))


class Sign(Enum):
    """How two sides are related."""

    EQUAL = "="
    DEFINED = ":="
    ABOUT = "≈"
    UNEQUAL = "!="
    LESS = "<"
    AT_MOST = "<="
    GREATER = ">"
    AT_LEAST = ">="
    MEMBER = "∈"
    TENDS = "→"
    FALLS = "↓"
    RISES = "↑"
    THROUGH = ":"
    OTHER = "?"

    @property
    def is_equality(self) -> bool:
        return self in (Sign.EQUAL, Sign.DEFINED)

    @property
    def is_comparison(self) -> bool:
        return self in _TESTS

    def holds(self, difference: Any) -> bool:
        """Whether `difference sign 0`."""
        return bool(_TESTS[self](difference, 0))


_TESTS = {
    Sign.EQUAL: eq,
    Sign.DEFINED: eq,
    Sign.UNEQUAL: ne,
    Sign.LESS: lt,
    Sign.AT_MOST: le,
    Sign.GREATER: gt,
    Sign.AT_LEAST: ge,
}


@dataclass(eq=False, slots=True)
class Comparison(Term):
    left: Term
    sign: Sign
    right: Term

    @property
    def operands(self) -> Sequence[Term]:
        return self.left, self.right

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Comparison.made(operands[0], self.sign, operands[1])


@dataclass(eq=False, slots=True)
class Arm(Term):
    """One case: a value, where all of some conditions hold."""

    value: Term
    conditions: tuple[Comparison, ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.value, *self.conditions

    def with_operands(self, operands: Sequence[Any]) -> Term:
        return Arm.made(operands[0], tuple(operands[1:]))


@dataclass(eq=False, slots=True)
class Cases(Term):
    """The value of the first arm that applies. Where none does, there is no value."""

    arms: tuple[Arm, ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.arms


@dataclass(eq=False, slots=True)
class Lambda(Term):
    """A function, as an expression in bound variables."""

    slots: tuple[Slot, ...]
    body: Term

    @property
    def operands(self) -> Sequence[Term]:
        return (self.body,)

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Lambda.made(self.slots, operands[0])


@dataclass(eq=False, slots=True)
class Difference(Term):
    """A divided difference, with a list of nodes for each variable."""

    function: Lambda
    axes: tuple[tuple[Term, ...], ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.function, *(node for nodes in self.axes for node in nodes)

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Difference.made(operands[0], _regrouped(operands[1:], self.axes))


@dataclass(eq=False, slots=True)
class Bracket(Term):
    """{i_0…i_k}g of the paper's equation (8), with the point (x_i, y_i) for each index."""

    function: Lambda
    indices: tuple[int, ...]
    points: tuple[tuple[Term, ...], ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.function, *(coordinate for point in self.points for coordinate in point)

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Bracket.made(operands[0], self.indices, _regrouped(operands[1:], self.points))


@dataclass(eq=False, slots=True)
class Integral(Term):
    function: Lambda
    low: Term
    high: Term

    @property
    def operands(self) -> Sequence[Term]:
        return self.function, self.low, self.high

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Integral.made(*operands)


@dataclass(eq=False, slots=True)
class Residues(Term):
    """The sum of a function's residues at some poles. A pole counts where the condition of its arm holds."""

    function: Lambda
    poles: tuple[Arm, ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.function, *self.poles

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Residues.made(operands[0], tuple(operands[1:]))


@dataclass(eq=False, slots=True)
class Limit(Term):
    """The limit as each variable of a function tends to its target."""

    function: Lambda
    sides: tuple[int, ...]
    """1 for from above, and -1 for from below."""
    targets: tuple[Term, ...]

    @property
    def operands(self) -> Sequence[Term]:
        return self.function, *self.targets

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Limit.made(operands[0], self.sides, tuple(operands[1:]))


@dataclass(eq=False, slots=True)
class Order(Term):
    """O(size) or o(size). Two such terms never cancel, and so each is made anew."""

    size: Term
    is_little: bool

    @property
    def operands(self) -> Sequence[Term]:
        return (self.size,)

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Order(operands[0], self.is_little)


@dataclass(eq=False, slots=True)
class Tail(Term):
    """The rest of an infinite sum. It starts with `first_terms`, or comes after them if it `is_beyond` them."""

    first_terms: tuple[Term, ...]
    is_beyond: bool = False

    @property
    def operands(self) -> Sequence[Term]:
        return self.first_terms

    @property
    def nearest_terms(self) -> Sequence[Term]:
        """Those that show how small it is."""
        return self.first_terms[-1:] if self.is_beyond else self.first_terms

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Tail(tuple(operands), self.is_beyond)


@dataclass(eq=False, slots=True)
class Rounded(Term):
    """Some number between two bounds, as a rounded decimal stands for."""

    written: Rational
    low: Rational
    high: Rational


@dataclass(eq=False, slots=True)
class Matrix(Term):
    rows: tuple[tuple[Term, ...], ...]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def operands(self) -> Sequence[Term]:
        return [entry for row in self.rows for entry in row]

    def with_operands(self, operands: Sequence[Term]) -> Term:
        return Matrix.made(_regrouped(operands, self.rows))


def _regrouped(flat: Sequence[Term], like: Sequence[Sequence[Term]]) -> tuple[tuple[Term, ...], ...]:
    items = iter(flat)
    return tuple(tuple(next(items) for _ in group) for group in like)


def _index_text(index: Term) -> str:
    """A subscript as it stands in a name, such as 3, i or 2i+1."""
    match index:
        case Number(value):
            return str(value)
        case Constant(value):
            return str(value)
        case Variable():
            return index.name
        case Sum(constant, parts):
            multiples = sorted((c < 0, _index_text(part), c) for part, c in parts.items())
            texts = [("" if c == 1 else "-" if c == -1 else str(c)) + text for _, text, c in multiples]
            return "+".join([*texts, str(constant)] if constant else texts).replace("+-", "-")
        case Product(powers):
            return "".join(sorted(f"({_index_text(base)})^{exponent}" for base, exponent in powers.items()))
        case Jet(function, _, arguments):
            return f"{function.name}({','.join(map(_index_text, arguments))})"
        case Call(function, _, arguments):
            return f"{function}({','.join(map(_index_text, arguments))})"
    return f"{type(index).__name__}({','.join(map(_index_text, index.operands))})"
