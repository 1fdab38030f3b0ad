"""The coefficient [z^k] F(z) of a power series."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from ...terms.arithmetic import ZERO, scaled
from ...terms.derivatives import derivative_at
from ...terms.kinds import Term
from ..ast import Expression, as_function
from ..conventions import VARIABLES
from ..lexemes import Dialect
from ..recognition import Factors, Found, Resolving, mentions
from ..roles import Clue, Reason
from ..scope import Scope
from ..syntax import beside


@dataclass(frozen=True)
class Coefficient(Expression):
    letter: str
    power: Expression
    series: Expression

    def value(self, scope: Scope) -> Term:
        power = self.power.integer(scope)
        derivative = derivative_at(as_function(self.series, [self.letter], scope), [max(0, power)], [ZERO])
        return scaled(Fraction(1, factorial(power)) if power >= 0 else 0, derivative)

    def free_letters(self) -> set[str]:
        return super().free_letters() - {self.letter}

    def clues(self) -> Iterator[Clue]:
        yield from self.series.clues()
        yield Clue(self.letter, Reason.MOVES)


def coefficient(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """It acts on the rest of its run."""
    factor = run[k]
    brackets = factor.group("[") if factor.is_bare and resolver.dialect is not Dialect.FORMULA else None
    if not brackets or not beside(run, k + 1):
        return None
    power = brackets.factor
    if power.family not in VARIABLES or not power.sup or power.marks or not mentions(run[k + 1 :], {power.family}):
        return None
    exponent, series = resolver.for_indices.group(power.sup), resolver.product(run[k + 1 :])
    return Found(Coefficient(power.family, exponent, series, position=factor.position), len(run))
