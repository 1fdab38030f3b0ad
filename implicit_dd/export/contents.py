"""What there is to write, whatever it is written in."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple, get_args

import sympy as sp
from sympy import Expr

from ..algebra.intake import as_expression
from ..algebra.jets import Jet
from ..algebra.walk import tree_size
from ..differences.notation import Notation, Script, Write
from ..errors import ImplicitDDError
from ..indexed.domains import write_relation

Sides = tuple[Expr, ...]
"""An expression, or the two sides of an equation."""
StepNames = Literal["symbols", "differences"]


class Statement(NamedTuple):
    """A formula for any order, as it is printed."""

    formula: Expr
    condition: sp.Rel
    note: str
    definitions: Sequence[Sides]


class NamedRoot(NamedTuple):
    """A letter for an algebraic number, the polynomial in it that is zero, and its rough value."""

    letter: Expr
    polynomial: Expr
    value: Expr


class Provisos(NamedTuple):
    """What goes with several equations: the range of each, conditions for all, and the meaning of their letters."""

    ranges: Sequence[sp.Rel | sp.And | None] = ()
    conditions: Sequence[sp.Rel] = ()
    roots: Sequence[NamedRoot] = ()

    def range_of(self, row: int, write: Write, script: Script) -> str:
        own = self.ranges[row] if self.ranges else None
        if own is None:
            return ""
        parts = (write_relation(part, write, script) for part in sp.And.make_args(own))
        return script.words("for ") + script.words(" and ").join(sorted(parts))

    def lines(self, write: Write, script: Script) -> list[str]:
        """Those that follow the equations."""
        lines = [
            f"{script.words('and ' if k else 'provided that ')}{write_relation(condition, write, script)}"
            for k, condition in enumerate(self.conditions)
        ]
        for k, (letter, polynomial, value) in enumerate(self.roots):
            lead, near = script.words("and " if k else "where "), script.spell("≈")
            lines.append(
                f"{lead}{write(letter)} {near} {write(value)}{script.words(' solves ')}{write(polynomial)} = 0"
            )
        return lines


NO_PROVISOS = Provisos()


def provisos_of(obj: object) -> Provisos:
    return getattr(obj, "provisos", NO_PROVISOS)


def unfolded(rows: list[Sides]) -> tuple[list[Sides], Statement | None]:
    """If the rows are one formula for any order: that formula, and all that goes with it."""
    statement: Statement | None = getattr(rows[0][-1], "statement", None) if len(rows) == 1 else None
    return [(*rows[0][:-1], statement.formula)] if statement else rows, statement


def equations_of(obj: object, step_names: StepNames = "symbols") -> list[Sides]:
    """An expression, an equation, or a sequence of equations or of pairs (steps, tables), as rows."""
    if step_names not in get_args(StepNames):
        raise ImplicitDDError(f"step_names must be one of {', '.join(get_args(StepNames))}, not {step_names!r}")
    obj = getattr(obj, "in_differences", obj) if step_names == "differences" else obj
    obj = getattr(obj, "equations", obj)
    if isinstance(obj, sp.Eq):
        return [obj.args]
    if isinstance(obj, str | Expr) or not isinstance(obj, Iterable):
        return [(as_expression(obj, "the thing to write"),)]
    rows = [row.args if isinstance(row, sp.Eq) else row if isinstance(row, tuple | list) else (row,) for row in obj]
    if not rows or any(len(row) not in (1, 2) for row in rows):
        raise ImplicitDDError("cannot write this: give an expression, an equation, steps or a table")
    return [tuple(as_expression(side, "the thing to write") for side in row) for row in rows]


def size_of(rows: Iterable[Sides]) -> int:
    """The nodes that writing the rows takes."""
    sizes: dict[sp.Basic, int] = {}
    return sum(tree_size(side, sizes) for row in rows for side in row)


def sinhc_argument(expr: Expr) -> Expr | None:
    """The h of sinc(ih), which is sinh(h)/h."""
    if not isinstance(expr, sp.sinc):
        return None
    terms = sp.Add.make_args(sp.expand_mul(expr.args[0], deep=False))
    return sp.Add(*(term / sp.I for term in terms)) if all(sp.I in sp.Mul.make_args(term) for term in terms) else None


def partial_subscript(jet: Jet, notation: Notation, write: Callable[[Expr], str]) -> tuple[str, bool] | None:
    """The subscript of g_{21} or g_{xxy}, and whether the arguments must follow it."""
    names = [a.name if a.is_Symbol else "" for a in jet.arguments]
    is_papers = jet.function.__name__ == "g" and len(names) == 2
    if is_papers and notation.partials != "letters":
        return ("" if max(jet.orders) < 10 else ",").join(map(str, jet.orders)), names != ["x", "y"]
    if is_papers:
        return "x" * jet.orders[0] + "y" * jet.orders[1], names != ["x", "y"]
    if jet.function.__name__ == "g" and all(names):
        return "".join(write(a) * order for a, order in zip(jet.arguments, jet.orders, strict=True)), False
    return None
