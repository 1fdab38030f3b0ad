"""The result for a symbolic order: a formula, the order from which it holds, and what it is written in."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import sympy as sp
from sympy import Basic, Expr, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm

from ..algebra.walk import is_finite
from ..differences.notation import Notation, Script, Write
from ..errors import ImplicitDDError
from ..export.contents import Statement
from ..export.latex import latex
from ..export.text import text
from ..guard import guarded
from ..indexed.definitions import Definition, put_in
from ..indexed.domains import ANY_FACE, TRIANGLE, Chains, Partitions
from ..indexed.members import PLACE, Index, Member, Open, Vertex
from ..indexed.nodes import OpenBracket, OpenNode
from ..indexed.sums import Complete
from ..limits import checked_order
from ..names import indexed, is_indexed, split_name

N = Index("_order")
"""What a formula has in place of its order."""

_SEQUENCES, _COUNTERS = "ijkvuw", "klmjrspqidabcuvw"
"""Spare letters, for an index whose own is taken."""
_CORNERS = (("a", "b", "c"), ("i", "j", "k"), ("p", "q", "r"), ("u", "v", "w"))


class AnyOrder(Open):
    """A formula for each order. Its symbols x0, x1, … and y0, y1, … come into being when the order is given a value.

    `formula` and the `definitions` that it uses have `N` for the `order`, and hold from the order `least` on. `first`
    are the results for the orders below that, if they are known. `note` names the partitions that it leaves out.
    """

    precedence = PRECEDENCE["Add"]

    def __new__(
        cls,
        order: Expr,
        formula: Expr,
        least: Expr | int = 0,
        definitions: Sequence[Definition] = (),
        first: Sequence[Expr] = (),
        note: Basic | str = "",
    ) -> Expr:
        rest = (sp.S(least), Tuple(*(Tuple(*own) for own in definitions)), Tuple(*first), Str(str(note)))
        order = sp.S(order)
        result = Expr.__new__(cls, order, formula, *rest)
        return result._at(checked_order(order)) if order.is_number else result

    @property
    def order(self) -> Expr:
        return self.args[0]

    @property
    def formula(self) -> Expr:
        """The expression itself, without its condition and its definitions."""
        return self.statement.formula

    @property
    def least(self) -> int:
        """The order from which `formula` holds."""
        return int(self.args[2])

    @property
    def positions(self) -> Sequence[Expr]:
        return [self.order]

    @guarded
    def _at(self, order: int) -> Expr:
        _, formula, least, definitions, first, _ = self.args
        if order < least and order >= len(first):
            raise ImplicitDDError(f"the formula holds from order {least} on, and so not for order {order}")
        value = {N: sp.Integer(order)}
        result = put_in(definitions.xreplace(value), (first[order] if order < least else formula).xreplace(value))
        if not is_finite(result):
            raise ImplicitDDError(f"the formula has no value for order {order}")
        return result

    @property
    def _stems(self) -> set[str]:
        """The letters of its nodes and values."""
        members = {member.stem for member in self.atoms(Member) if not isinstance(member, Vertex)}
        return members | {str(stem) for bracket in self.atoms(OpenBracket) for stem in bracket.args[3]}

    @property
    def _own_symbols(self) -> set[Symbol]:
        """Those that it has only for some orders, and the variables of the functions that it defines."""
        patterns, stems = [pattern for pattern, _ in self.args[3]], self._stems
        variables = {x for pattern in patterns if isinstance(pattern, AppliedUndef) for x in pattern.args}
        stems -= {pattern.stem for pattern, value in self.args[3] if _starts_from_first(pattern, value)}
        return variables | {symbol for symbol in self.atoms(Symbol) if any(is_indexed(symbol.name, u) for u in stems)}

    @property
    def free_symbols(self) -> set[Symbol]:
        return super().free_symbols - self._own_symbols

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        """A node cannot be given a value before the order has one, since most of its places are not yet written."""
        is_node = old.is_Symbol and old not in self.free_symbols
        return self if is_node else None

    def doit(self, **hints: Any) -> Expr:
        return self

    def _rewrite(self, *how: Any, **hints: Any) -> Expr:
        """What definitions are for must keep its form."""
        order, formula, least, definitions, first, note = self.args
        formula = formula if definitions.has(OpenNode) else formula._rewrite(*how, **hints)
        return self.func(order, formula, least, definitions, first._rewrite(*how, **hints), note)

    @property
    def statement(self) -> Statement:
        """What is printed."""
        _, formula, least, definitions, _, note = self.args
        letters = {**dict(self._spare_letters()), N: self.order}
        formula, definitions = formula.xreplace(letters), definitions.xreplace(letters)
        notes = [*_notes(Tuple(formula, definitions)), *filter(None, [str(note)])]
        return Statement(formula, sp.Ge(self.order, least, evaluate=False), "; ".join(notes), list(definitions))

    def _spare_letters(self) -> Iterator[tuple[Index, Index]]:
        """Other letters for the indices that look like a parameter, a function, a node or the order."""
        indices = sorted(self.atoms(Index) - {N, PLACE}, key=str)
        others = [symbol.name for symbol in self.atoms(Symbol) if not isinstance(symbol, Index)]
        others += [call.func.__name__ for call in self.atoms(AppliedUndef)]
        taken = {split_name(name)[0] for name in (*others, *self._stems)}
        taken |= {subscript for name in others for subscript in split_name(name)[1]}  # x_c
        used = taken | {index.name for index in indices}
        sequences = {vertex.args[0] for vertex in self.atoms(Vertex)} | {own.args[0] for own in self.atoms(Chains)}
        corners = [index for index in indices if index.name in _CORNERS[0]]
        spare = next((own for own in _CORNERS[1:] if used.isdisjoint(own)), None)
        if spare and any(index.name in taken for index in corners):
            used.update(spare)
            indices = [index for index in indices if index not in corners]
            yield from zip(corners, map(Index, spare), strict=False)
        for index in sorted(indices, key=lambda own: own not in sequences):
            if index.name in taken:
                wishes = chain(_SEQUENCES if index in sequences else _COUNTERS, (u + "bar" for u in _COUNTERS))
                used.add(name := next(wish for wish in wishes if wish not in used))
                yield index, Index(name)

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        """As a part of a larger expression, it is only its formula."""
        return script.bracketed(write(self.formula))

    def _sympystr(self, printer: Any) -> str:
        return text(self) if printer._print_level == 1 else super()._sympystr(printer)

    def _latex(self, printer: Any) -> str:
        return latex(self) if printer._print_level == 1 else super()._latex(printer)

    def _pretty(self, printer: Any) -> prettyForm:
        return prettyForm(text(self))


def _starts_from_first(pattern: Expr, value: Expr) -> bool:
    """As x_k = x_0 + kh does, which leaves x_0 a parameter."""
    return isinstance(pattern, Member) and Symbol(indexed(pattern.stem, [0])) in value.free_symbols


def _notes(expr: Basic) -> Iterator[str]:
    for most in sorted({domain.most for domain in expr.atoms(Partitions)} - {ANY_FACE}):
        if most == TRIANGLE:
            yield "only triangulations contribute"
        else:
            yield f"only partitions into faces of at most {most} vertices contribute"
    if expr.has(Complete):
        yield "h is the complete symmetric polynomial, which is 0 for a negative degree"
