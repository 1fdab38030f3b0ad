"""h_m(x_0,…,x_n), the complete symmetric polynomial."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...terms.arithmetic import ONE, ZERO, add, multiply
from ...terms.kinds import Term
from ..ast import Expression, Letter, all_values
from ..scope import Scope
from .dots import Elided

_LETTER = "h"


@dataclass(frozen=True)
class Symmetric(Expression):
    degree: Expression
    arguments: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        degree, values = self.degree.integer(scope), all_values(self.arguments, scope)
        scope.assume("h_m is the complete symmetric polynomial of degree m")
        if degree < 0:
            return ZERO
        scope.spend(degree * len(values))
        by_degree: list[Term] = [ONE, *[ZERO] * degree]
        for value in values:
            for m in range(1, degree + 1):
                by_degree[m] = add(by_degree[m], multiply(value, by_degree[m - 1]))
        return by_degree[degree]


def symmetric(head: Expression, arguments: Sequence[Expression]) -> Symmetric | None:
    """Only an h with one subscript and a list with dots is beyond doubt."""
    if isinstance(head, Letter) and head.stem == _LETTER and len(head.indices) == 1:
        is_list = any(isinstance(argument, Elided) for argument in arguments)
        return Symmetric(head.indices[0], tuple(arguments), position=head.position) if is_list else None
    return None
