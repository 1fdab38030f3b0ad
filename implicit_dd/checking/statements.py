"""One relation of a claim or a hypothesis, in a form that can be read for any value of n."""

from dataclasses import dataclass, replace

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.walk import substitute
from ..reading.ranges import Link, links
from ..reading.scope import Scope, Unbound
from ..reading.syntax import NOTHING, Tree


@dataclass(frozen=True)
class Statement:
    """A relation or a chain of relations: a tree in some text, or else SymPy's own object."""

    tree: Tree = NOTHING
    text: str = ""
    relation: sp.Rel | None = None
    is_aside: bool = False
    """Whether it follows a word such as "for", and so is a condition even if it stands in the claim."""

    def links(self, scope: Scope) -> list[Link]:
        """Its comparisons, for the indices' values in `scope`."""
        if self.relation is not None:
            left, right = (_written_out(side, scope) for side in self.relation.args)
            return [(left, self.signs[0], right)]
        if any(part.kind == "big" for part in self.tree.walk()):
            for difference in _outside_sums(self.tree):  # a sum without limits takes them from the nodes
                scope(difference)
        return links(self.tree, scope)

    def plain_links(self, scope: Scope) -> list[Link]:
        """The same for a condition, in which x_i needs no value for i, and a function alone is taken at x."""
        return self.links(replace(scope, labels=True, at=(Symbol("x"),)))

    @property
    def signs(self) -> list[str]:
        return self.tree.text.split() if self.relation is None else [self.relation.rel_op.replace("==", "=")]

    @property
    def letters(self) -> set[str]:
        """The letters that stand without a subscript."""
        if self.relation is not None:
            return set(map(str, self.relation.free_symbols))
        return {part.text for part in self.tree.walk() if part.kind == "symbol" and not part.parts}

    @property
    def is_plain(self) -> bool:
        """Whether it is about plain letters alone, as j < k is, and so can restrict an index."""
        kinds = ("call", "big", "difference", "derived")
        return not any(part.kind in kinds or (part.kind == "symbol" and part.parts) for part in self.tree.walk())


def _outside_sums(tree: Tree) -> list[Tree]:
    """The divided differences that no Σ or Π governs."""
    if tree.kind in ("big", "difference"):
        return [tree] if tree.kind == "difference" else []
    return [found for part in tree.parts for found in _outside_sums(part)]


def _written_out(expr: Expr, scope: Scope) -> Expr:
    """A SymPy expression at the indices' values, its finite sums and products term by term."""
    expr = substitute(expr, {Symbol(name): value for name, value in scope.values.items()})

    def terms(big: sp.Sum | sp.Product) -> Expr:
        *inner, (index, low, high) = big.limits
        if letters := sorted((high - low).free_symbols | low.free_symbols, key=str):
            raise Unbound(letters[0].name, NOTHING)
        if not (high - low).is_Integer:
            return big
        scope.spend(abs(int(high - low)))
        term = big.func(big.function, *inner) if inner else big.function
        parts = (_written_out(term.subs(index, low + k), scope) for k in range(high - low + 1))
        return (sp.Add if isinstance(big, sp.Sum) else sp.Mul)(*parts)

    bigs = expr.atoms(sp.Sum, sp.Product)
    expr = expr.xreplace(
        {big: terms(big) for big in bigs if not any(other != big and other.has(big) for other in bigs)}
    )
    return expr.xreplace({u: Symbol(f"{u.base}{'_'.join(map(str, u.indices))}") for u in expr.atoms(sp.Indexed)})
