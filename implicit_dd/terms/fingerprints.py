"""Values of terms at a random point of a large finite field.

Two rational functions that differ have the same value with a chance of about their degree over `PRIME`
(Schwartz and Zippel). A function, known or general, is a random table here.
"""

from collections.abc import Hashable
from random import Random

from .kinds import Call, Jet, Number, Power, Product, Rational, Sum, Term

PRIME = 2**61 - 1


class Fingerprints:
    """One point. A division by zero there raises `ZeroDivisionError`."""

    def __init__(self, random: Random | None = None) -> None:
        self._random = random or Random(0)
        self._done: dict[Term, int] = {}
        self._table: dict[Hashable, int] = {}

    def of(self, term: Term) -> int:
        value = self._done.get(term)
        if value is None:
            value = self._done[term] = self._computed(term) % PRIME
        return value

    def is_zero(self, term: Term) -> bool:
        try:
            return self.of(term) == 0
        except ZeroDivisionError:
            return False

    def _computed(self, term: Term) -> int:
        if isinstance(term, Sum):
            return _residue(term.constant) + sum([_residue(c) * self.of(part) for part, c in term.parts.items()])
        if isinstance(term, Product):
            value = 1
            for base, exponent in term.powers.items():
                value = value * _power(self.of(base), exponent) % PRIME
            return value
        if isinstance(term, Number):
            return _residue(term.value)
        key: Hashable = term
        if isinstance(term, Call | Jet | Power):
            name = None if isinstance(term, Power) else (term.function, term.orders)
            key = (name, *[self.of(operand) for operand in term.operands])
        if key not in self._table:
            self._table[key] = self._random.randrange(PRIME)
        return self._table[key]


def _residue(value: Rational) -> int:
    return value if isinstance(value, int) else value.numerator * _power(value.denominator % PRIME, -1)


def _power(base: int, exponent: int) -> int:
    if exponent < 0 and base == 0:
        raise ZeroDivisionError
    return base if exponent == 1 else pow(base, exponent, PRIME)
