"""Opening the nodes of a claim by their definitions, and by nothing that this package derives."""

from sympy import Derivative, Expr, Subs

from ..algebra.definition import by_definition
from ..algebra.intake import identified
from ..algebra.jets import as_jet
from ..algebra.walk import fold, rebuilt
from ..differences.nodes import Bracket, DividedDifference
from ..differences.outer import taylor_coefficient
from .clock import check_time


class Opener:
    """Writes each divided difference as the textbook table, and each bracket as (8) in those."""

    def __init__(self) -> None:
        self._done: dict[Expr, Expr] = {}
        self._coefficients: dict[tuple[object, ...], Expr] = {}

    def __call__(self, expr: Expr) -> Expr:
        return fold(expr, self._visit, self._done)

    def _visit(self, node: Expr, children: list[Expr]) -> Expr:
        if isinstance(node, Bracket):
            return self(node.opened())
        if isinstance(node, Derivative | Subs) and not as_jet(node) and (done := node.doit(deep=False)) != node:
            return self(done)
        if not isinstance(node, DividedDifference):
            return rebuilt(node, children)
        check_time()

        def coefficient(point: tuple[Expr, ...], orders: tuple[int, ...]) -> Expr:
            key = (node.function, point, orders)
            if key not in self._coefficients:
                self._coefficients[key] = self(taylor_coefficient(node.function, node.variables, point, orders))
            return self._coefficients[key]

        return by_definition([identified([self(u) for u in nodes]) for nodes in node.axes], coefficient)
