r"""Factorial powers: x^{\underline{n}}, x^{\overline{n}}, (x)_n and x^{[n]}.

Authors differ on the last two, and define them. So each is a function with a name of its own, which a hypothesis
can define like any other.
"""

from dataclasses import dataclass

from ...terms.arithmetic import add, monomial, number
from ...terms.kinds import Term
from ..ast import Expression, Letter, unbracketed
from ..faults import OutOfRange
from ..lexemes import Dialect
from ..recognition import Factors, Found, Resolving
from ..scope import Scope
from .calls import Application

POCHHAMMER, CENTRAL = "pochhammer", "bracketed_power"
_STEPS = {"underline": -1, "bar": 1}


@dataclass(frozen=True)
class FactorialPower(Expression):
    """x(x + step)(x + 2 step)⋯, and for a negative count the reciprocal of the factors before x."""

    base: Expression
    count: Expression
    step: int

    def value(self, scope: Scope) -> Term:
        base, count = self.base.value(scope), self.count.integer(scope)
        scope.spend(abs(count))
        places, exponent = (range(count), 1) if count >= 0 else (range(count, 0), -1)
        try:
            return monomial((add(base, number(k * self.step)), exponent) for k in places)
        except ZeroDivisionError:
            raise OutOfRange("a division by zero", self.position) from None


def factorial_power(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor = run[k]
    if resolver.dialect is Dialect.FORMULA or not (factor.sup or factor.sub):
        return None
    above = factor.sup.factor if factor.sup else None
    if above and above.is_bare and (line := above.command(*_STEPS)):
        base, count = resolver.product([factor._replace(sup=None, joint="")]), line.arguments[0]
        result = FactorialPower(base, resolver.for_indices.group(count), _STEPS[line.name], position=factor.position)
        return Found(result, k + 1)
    if above and above.is_bare and (label := above.group("[")) and len(label.items) == 1:
        name, bare, script = CENTRAL, factor._replace(sup=None, joint=""), label
    elif factor.sub and (inside := factor.group("(")) and len(inside.items) == len(factor.sub.items) == 1:
        name, bare, script = POCHHAMMER, factor.without_scripts()._replace(joint=""), factor.sub
    else:
        return None
    head = Letter(name, (unbracketed(resolver.for_indices.group(script)),), is_function=True, position=factor.position)
    called = Application(head, (unbracketed(resolver.product([bare])),), position=factor.position)
    return Found(resolver.scripted(called, factor._replace(sub=None)) if name == POCHHAMMER else called, k + 1)
