"""For an expression in the `subset` of Python, another that estimates its error in roundings.

The error of whatever is not exact is at least its size. So a rounding is counted only where no such error covers it.
"""

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

_EXACT_BITS = 2**20
"""A literal is taken as exact if it is a whole multiple of one over this, and smaller than its square."""


@dataclass(frozen=True)
class Estimates:
    errors: Mapping[str, str]
    """For each variable that is not exact, the one that holds its error."""

    def of(self, expression: str) -> str | None:
        """None if it is exact."""
        node = ast.parse(expression, mode="eval").body
        error = self._error(node)
        may_underflow = any(isinstance(u, ast.Mult | ast.Div | ast.Pow) for u in ast.walk(node))
        return f"{error} + UNDERFLOW" if error and may_underflow else error

    def _error(self, node: ast.expr) -> str | None:
        match node:
            case ast.Name(id=name):
                return self.errors.get(name)
            case ast.Constant(value=int() | float() | complex() as value):
                return None if abs(value) < _EXACT_BITS**2 and abs(value) * _EXACT_BITS % 1 == 0 else _size(node)
            case ast.UnaryOp(operand=operand):
                return self._error(operand)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._of_sum(node)
            case ast.BinOp(a, ast.Mult(), b):
                inherited = [f"({error})*{_size(other)}" for u, other in ((a, b), (b, a)) if (error := self._error(u))]
                return " + ".join(inherited) or _size(node)
            case ast.BinOp(a, ast.Div(), ast.Constant() as b):
                return f"({error})/{_size(b)}" if (error := self._error(a)) else _size(node)
            case ast.BinOp(a, ast.Div(), b):
                return f"dd_quotient({', '.join(f'{ast.unparse(u)}, {self._error(u) or 0}' for u in (a, b))})"
            case ast.BinOp(a, ast.Pow(), ast.Constant(value=int(k))) if error := self._error(a):
                return f"{k}*({_size(a)} + ROUNDING*({error})){f'**{k - 1}' * (k > 2)}*({error})"
            case ast.BinOp(a, ast.Pow(), ast.UnaryOp(operand=k)):
                return self._error(ast.BinOp(ast.Constant(1), ast.Div(), ast.BinOp(a, ast.Pow(), k)))
            case ast.IfExp(test, body, other):
                return f"({self._error(body) or 0}) if {ast.unparse(test)} else ({self._error(other) or 0})".join("()")
            case ast.Call(args=arguments):  # the larger or the smaller
                return " + ".join(filter(None, map(self._error, arguments))) or None
        return _size(node)

    def _of_sum(self, node: ast.expr) -> str:
        terms = [(term, self._error(term)) for term in _terms(node)]
        if len(terms) == 2 and not any(error for _, error in terms):
            return _size(node)
        return " + ".join(error or _size(term) for term, error in terms)


def _terms(node: ast.expr) -> Iterator[ast.expr]:
    later = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        later.append(node.right)
        node = node.left
    yield from (node, *reversed(later))


def _size(node: ast.expr) -> str:
    while isinstance(node, ast.UnaryOp):
        node = node.operand
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float | complex):
        return repr(abs(node.value))
    return f"abs({ast.unparse(node)})"
