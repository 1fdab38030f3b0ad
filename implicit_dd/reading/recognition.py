"""What the constructs share: the resolver as they see it, and some questions about the look of factors."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple, Protocol

from .ast import Expression
from .conventions import FUNCTIONS, POSSIBLE_FUNCTIONS
from .lexemes import Dialect, Kind
from .roles import Roles
from .syntax import Chain, Command, Factor, Group, Item, Phrase, beside, factors_within, phrase_of, sole_factor

Factors = Sequence[Factor]


class Found(NamedTuple):
    """A construct, and where in its run the next one starts."""

    expression: Expression
    end: int


class Resolving(Protocol):
    """Turns syntax into expressions, given the roles of the letters."""

    roles: Roles
    dialect: Dialect

    @property
    def for_indices(self) -> "Resolving":
        """The same for subscripts and limits, whose letters are never functions."""

    def item(self, item: Item) -> Expression: ...

    def group(self, group: Group) -> Expression:
        """A group that must hold one item."""

    def listed(self, items: Sequence[Item]) -> tuple[Expression, ...]:
        """The items of a list, with its dots."""

    def units(self, run: Factors) -> list[Expression]:
        """The factors of a product."""

    def joined(self, units: Sequence[Expression]) -> Expression:
        """Their product."""

    def product(self, run: Factors) -> Expression: ...

    def unit(self, run: Factors, k: int) -> Found:
        """The construct that starts at run[k]."""

    def scripted(self, base: Expression, factor: Factor) -> Expression:
        """An expression under the primes, the exponent and the factorial signs of a factor."""


Recogniser = Callable[[Resolving, Factors, int], Found | None]
"""Gives the construct that starts at run[k], if it is of its own kind."""


def has_dots(factors: Factors) -> bool:
    return any(factor.kind is Kind.DOTS for factor in factors)


def is_simple_argument(group: Group) -> bool:
    """Whether brackets hold what nobody would bracket in a product: a list, a symbol, a number, or a call."""
    factors = group.factors
    if len(group.items) > 1 or (len(factors) == 2 and _is_call(*factors)):
        return True
    only = group.factor
    return only.kind in (Kind.LETTER, Kind.NUMBER, Kind.PLACE, Kind.CONSTANT) and not only.sup and not only.marks


def _is_call(head: Factor, after: Factor) -> bool:
    group = None if after.joint else after.group("(")
    return head.family not in ("", "x", "x_", "y_") and group is not None and is_simple_argument(group)


def split_at_dots(items: Sequence[Item]) -> list[Item]:
    """The items of a list, cut where a comma is missing beside dots: x_1 … x_n gives three."""
    result: list[Item] = []
    for item in items:
        if len(item.factors) > 1 and has_dots(item.factors) and not any(factor.joint for factor in item.factors):
            result += [phrase_of(list(run)) for _, run in groupby(item.factors, lambda f: f.kind is Kind.DOTS)]
        else:
            result.append(item)
    return result


def mentions(pieces: Sequence[Factor | Group | Item], letters: set[str]) -> bool:
    """Whether one of the letters, without a subscript, or the dot for an argument is somewhere in them."""
    return any(factor.kind is Kind.PLACE or factor.family in letters for factor in factors_within(*pieces))


def unapplied(factor: Factor) -> set[str]:
    """The letters in a factor that have no brackets beside them, subscripts and exponents apart."""
    if factor.family:
        return {factor.family}
    atom = factor.atom
    groups = [atom] if isinstance(atom, Group) else atom.arguments if isinstance(atom, Command) else ()
    phrases = (side for group in groups for item in group.items for side in _sides(item))
    found: set[str] = set()
    for run in (run.factors for phrase in phrases for run in phrase.runs):
        for k, inner in enumerate(run):
            has_nodes_before = k > 0 and not inner.joint and run[k - 1].group("[", r"\{", "⟨")
            if not (inner.family and (beside(run, k + 1).group("(", "[") or has_nodes_before)):
                found |= unapplied(inner)
    return found


def _sides(item: Item) -> Sequence[Phrase]:
    return item.sides if isinstance(item, Chain) else [item] if isinstance(item, Phrase) else []


def is_made_of_functions(factor: Factor, roles: Roles) -> bool:
    """Whether a factor holds functions that have no arguments yet, as (fg) or (f∘g)."""
    return any(
        name in roles.functions or (name in FUNCTIONS and name not in roles.numbers)
        for name in unapplied(factor) - {"y"}
    )


def derivative_orders(factor: Factor) -> Sequence[Item]:
    """The n of f^{(n)}. In plain text, x^(n) is a power."""
    if not factor.sup or factor.sup.opening != "{" or factor.kind in (Kind.NUMBER, Kind.CONSTANT):
        return ()
    orders = factor.sup.factor.group("(") if factor.sup.factor.is_bare else None
    if not orders or factor.family in ("x", "e"):
        return ()
    if isinstance(factor.atom, Group) and not any(f.family in POSSIBLE_FUNCTIONS for f in factors_within(factor.atom)):
        return ()
    return orders.items


def plain_stem(item: Item) -> str:
    """The letter that an item is, if it is one without scripts."""
    factor = sole_factor(item)
    return factor.stem if factor.is_bare else ""
