"""Passes over terms, which visit each shared part once."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from .arithmetic import NO_VALUE, ONE, call, cases, combination, monomial, power
from .kinds import Call, Cases, Jet, Lambda, Power, Product, Sum, Term, Variable

T = TypeVar("T", bound=Term)


def parts_of(*terms: Term) -> list[Term]:
    """Every distinct part, each after its operands."""
    done: dict[Term, None] = {}

    def visit(term: Term) -> None:
        for operand in term.operands:
            if operand not in done:
                visit(operand)
        done[term] = None

    for term in terms:
        if term not in done:
            visit(term)
    return list(done)


def found_in(kind: type[T], *terms: Term) -> list[T]:
    """The parts of one kind."""
    return [part for part in parts_of(*terms) if isinstance(part, kind)]


def unknowns_in(*terms: Term) -> set[Variable]:
    """The variables, and the names of the general functions."""
    parts = parts_of(*terms)
    return {p for p in parts if isinstance(p, Variable)} | {p.function for p in parts if isinstance(p, Jet)}


def depends_on(term: Term, part: Term) -> bool:
    return part in parts_of(term)


def rebuilt(term: Term, operands: Sequence[Any]) -> Term:
    """The term with other operands, in normal form. A division by zero leaves `NO_VALUE`."""
    try:
        match term:
            case Sum(constant, parts):
                return combination([*zip(parts.values(), operands, strict=True), (constant, ONE)])
            case Product(powers):
                return monomial(zip(operands, powers.values(), strict=True))
            case Power():
                return power(*operands)
            case Call(function, orders):
                return Call.made(function, orders, tuple(operands)) if any(orders) else call(function, *operands)
            case Cases():
                return cases((arm.value, arm.conditions) for arm in operands)
    except ZeroDivisionError:
        return NO_VALUE
    return term.with_operands(operands)


class Rewriting:
    """Changes terms from the leaves up, and remembers what became of each part."""

    def __init__(self, known: Mapping[Any, Term] | None = None, change: Callable[[Term], Term] | None = None) -> None:
        """The keys of `known` are replaced, all at once. `change` is given every other part after its operands."""
        self._done: dict[Term, Term] = dict(known or {})
        self._change = change

    def of(self, term: Term) -> Term:
        result = self._done.get(term)
        if result is None:
            old = term.operands
            new = tuple([self.of(operand) for operand in old])
            result = term if new == tuple(old) else rebuilt(term, new)
            result = self._done[term] = self._change(result) if self._change else result
        return result


def substitute(term: Term, values: Mapping[Any, Term]) -> Term:
    return Rewriting(values).of(term)


def applied(function: Lambda, arguments: Sequence[Term]) -> Term:
    return substitute(function.body, dict(zip(function.slots, arguments, strict=True)))
