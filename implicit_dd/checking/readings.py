"""A link of a claim as it was understood, in plain text."""

import sympy as sp

from ..differences.nodes import NODE_CLASSES
from ..export.text import text
from ..terms.kinds import Comparison, Integral, Limit, Matrix, Order, Residues, Tail, Term
from ..terms.passes import parts_of
from ..terms.sympy_out import SympyWriter

_LONGEST_SIDE = 1_500


class _Writer(SympyWriter):
    """For what SymPy has no expression, a call of a made-up function will do."""

    def analytic(self, term: Term) -> sp.Basic:
        match term:
            case Order(size, is_little):
                return sp.Function("o" if is_little else "O")(self.of(size))
            case Tail():
                return sp.Symbol("…")
            case Residues(function):
                return sp.Function("residues")(self.of(function.body), self.of(function.slots[0]))
            case Integral(function, low, high):
                return sp.Function("integral")(*map(self.of, (function.body, *function.slots, low, high)))
            case Limit(function, _, targets):
                return sp.Function("limit")(*map(self.of, (function.body, *function.slots, *targets)))
        return super().analytic(term)


def reading_of(link: Comparison) -> str:
    binders = (part for part in parts_of(link) if isinstance(part, Integral | Limit | Residues))
    slots = {slot: sp.Symbol(slot.hint) for binder in binders for slot in binder.function.slots}
    writer = _Writer(NODE_CLASSES, slots)
    return f"{_brief(link.left, writer)} {link.sign.value} {_brief(link.right, writer)}"


def _brief(side: Term, writer: SympyWriter) -> str:
    if isinstance(side, Matrix):
        written = "[" + "; ".join(", ".join(text(writer.of(entry)) for entry in row) for row in side.rows) + "]"
    else:
        written = text(writer.of(side))
    return written if len(written) <= _LONGEST_SIDE else written[:_LONGEST_SIDE] + "…"
