"""A function that is made of pieces, on one side of a point where they meet."""

import sympy as sp
from sympy import Basic, Expr, Symbol

from .local import obstacles_at, value_at
from .walk import differentiate, fold, is_finite, rebuilt
from .zero import is_zero

_HIGHEST_CONTACT = 12


class _Unknown(Exception):
    """The sign of something cannot be told."""


def piece_beside(f: Expr, x: Symbol, point: Expr, side: int) -> Expr | None:
    """The formula, free of max, |·| and cases, that f has just right of a real point, or for the side -1 just left."""

    def sign(u: Expr) -> int:
        if obstacles_at([u], {x: point}, [x]):
            raise _Unknown
        for k in range(_HIGHEST_CONTACT):
            value = value_at(u, {x: point})
            if not is_finite(value) or not (is_zero(value) or value.is_positive or value.is_negative):
                raise _Unknown
            if not is_zero(value):
                return side**k * (1 if value.is_positive else -1)
            u = differentiate(u, x)
        if u == 0:
            return 0
        raise _Unknown

    def visit(node: Basic, children: list[Expr]) -> Basic:
        if not node.has(x):
            return node
        if isinstance(node, sp.Max | sp.Min):
            chosen, direction = children[0], 1 if isinstance(node, sp.Max) else -1
            for other in children[1:]:
                chosen = other if direction * sign(other - chosen) > 0 else chosen
            return chosen
        if isinstance(node, sp.Abs):
            return sign(children[0]) * children[0]
        if isinstance(node, sp.sign | sp.Heaviside):
            return node.func(sign(children[0]), *children[1:])
        if isinstance(node, sp.Rel):
            return node.func(sign(children[0] - children[1]), 0)
        return rebuilt(node, children)

    try:
        return fold(f, visit)
    except _Unknown:
        return None
