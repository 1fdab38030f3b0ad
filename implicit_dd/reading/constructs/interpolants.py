"""Polynomials that have no notation, and that a manuscript brings in by words."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...terms.arithmetic import ONE, multiply, number, power, subtract, total, variable
from ...terms.kinds import Difference, Term
from ..ast import Expression, Letter
from ..faults import OutOfRange
from ..roles import Clue, Reason
from ..scope import Scope
from .differences import function_named
from .node_lists import NodeList


@dataclass(frozen=True)
class Interpolant(Expression):
    """The polynomial that agrees with a function at some nodes, in Newton's form."""

    function: Letter
    nodes: NodeList
    argument: Expression

    def value(self, scope: Scope) -> Term:
        nodes, x = tuple(self.nodes.values(scope)), self.argument.value(scope)
        if not nodes:
            raise OutOfRange("an interpolant without nodes", self.position)
        scope.spend(len(nodes) ** 2)
        function, terms = function_named(self.function, 1, scope), []
        basis: Term = ONE
        for k, node in enumerate(nodes):
            terms.append(multiply(Difference.made(function, (nodes[: k + 1],)), basis))
            basis = multiply(basis, subtract(x, node))
        return total(terms)

    def clues(self) -> Iterator[Clue]:
        yield Clue(self.function.family, Reason.HAS_NODES)


@dataclass(frozen=True)
class GeneralPolynomial(Expression):
    """Any one of at most this degree."""

    name: str
    degree: Expression
    argument: Expression

    def value(self, scope: Scope) -> Term:
        x, exponents = self.argument.value(scope), range(self.degree.integer(scope) + 1)
        scope.spend(len(exponents))
        return total(multiply(variable(f"{self.name}'s coefficient", k), power(x, number(k))) for k in exponents)
