"""Results as plain text that `parse` reads back."""

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy import Basic, Expr
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from ..algebra.jets import Jet, as_jet
from ..algebra.powers import HeldPower
from ..algebra.walk import symbols_in
from ..differences.notation import TEXT, Notation, Write, Written
from ..guard import guarded
from ..indexed.domains import write_relation
from ..indexed.members import Member
from ..indexed.sums import Accumulation, Total
from ..names import GREEK, split_name
from .arrange import Arranger, Term, is_reciprocal, over_one_denominator
from .contents import (
    Sides,
    Statement,
    StepNames,
    equations_of,
    partial_subscript,
    provisos_of,
    sinhc_argument,
    unfolded,
)
from .triangles import Triangle, as_text

_FIRST_DIGIT = re.compile(r"(?<=[^\W\d_])\d$")


@guarded
def text(obj: object, notation: Notation | None = None, step_names: StepNames = "symbols") -> str:
    """An expression on one line, or steps and tables with one equation to a line.

    >>> x2, x10, y = sp.symbols("x2 x10 y")
    >>> text(-1 / y**3 * (x10 + x2))
    '-(x2 + x10)/y**3'
    """
    rows, statement = unfolded(equations_of(obj, step_names))
    if statement:
        return _stated(rows[0], statement, _TextPrinter(notation or Notation(), "sqrt(-1)", subscripts=True).doprint)
    # Beside symbols or all alone, I would read as a symbol.
    is_number = not symbols_in(*(row[-1] for row in rows)) and rows[0][-1] not in (sp.I, -sp.I)
    write = _TextPrinter(notation or Notation(), "I" if is_number else "sqrt(-1)").doprint
    provisos = provisos_of(obj)
    lines = [
        f"{' = '.join(map(write, row))}  {provisos.range_of(k, write, TEXT)}".rstrip() for k, row in enumerate(rows)
    ]
    return "\n".join(lines + provisos.lines(write, TEXT))


@guarded
def triangle(table: Triangle, notation: Notation | None = None) -> str:
    """A table, with each entry between the two that it comes from."""
    return as_text(table.cells(_TextPrinter(notation or Notation(), "sqrt(-1)").doprint))


def _stated(sides: Sides, statement: Statement, write: Write) -> str:
    definitions = ",\n  ".join(" = ".join(map(write, own)) for own in statement.definitions)
    if definitions and len(sides) == 2 and sides[0] == sides[1]:  # a recursion is all in its definition
        return definitions
    lines = [f"{' = '.join(map(write, sides))}  for {write_relation(statement.condition, write, TEXT)}"]
    lines += [f"({statement.note})"] if statement.note else []
    return "\n".join([*lines, f"where\n  {definitions}"] if definitions else lines)


def _is_letter(name: str) -> bool:
    stem = split_name(name)[0]
    return len(stem) == 1 or stem in GREEK


def _is_plain_call(expr: Expr) -> bool:
    return isinstance(expr, AppliedUndef) and all(argument.is_Symbol for argument in expr.args)


class _TextPrinter(StrPrinter):
    def __init__(self, notation: Notation, imaginary_unit: str, *, subscripts: bool = False) -> None:
        """With `subscripts`, x0 is x_0, as it looks best beside x_n."""
        super().__init__({"full_prec": True})
        self._has_subscripts = subscripts
        self._notation, self._imaginary_unit, self._arranger = notation, imaginary_unit, Arranger()
        self._written: dict[Basic, str] = {}

    def _print(self, expr: Any, **settings: Any) -> str:
        if not isinstance(expr, Expr):
            return super()._print(expr, **settings)
        if expr not in self._written:
            self._written[expr] = self._write(expr)
        return self._written[expr]

    def _write(self, expr: Expr) -> str:
        if expr.is_Symbol and self._has_subscripts:
            return _FIRST_DIGIT.sub(r"_\g<0>", expr.name)
        if expr.is_Add or expr.is_Mul or is_reciprocal(expr):
            signed = ((" - " if term.negative else " + ") + self._term(term) for term in self._arranger.terms(expr))
            written = "".join(signed)
            return written[3:] if written[1] == "+" else "-" + written[3:]
        if isinstance(expr, Written):
            return expr.write(self._print, TEXT, self._notation)
        if expr.is_Pow or isinstance(expr, HeldPower):
            base, exponent = expr.args
            return f"sqrt({self._print(base)})" if exponent == sp.S.Half else self._power(base, exponent)
        if (argument := sinhc_argument(expr)) is not None:
            return f"sinhc({self._argument(argument)})"
        if jet := as_jet(expr):
            return self._jet(jet)
        if expr.is_Order:
            return f"O({self._print(expr.expr)})"
        return {sp.E: "exp(1)", sp.I: self._imaginary_unit}.get(expr) or super()._print(expr)

    def _term(self, term: Term) -> str:
        def is_open_ended(factor: Expr, side: Sequence[Expr]) -> bool:
            is_last = factor is side[-1] and (side is term.below or not term.below)
            return bool(factor.is_Add or factor.is_Mul or (isinstance(factor, Accumulation) and not is_last))

        if term.below and term.above and isinstance(last := term.above[-1], Total):
            return f"{self._term(term._replace(above=term.above[:-1]))} * {self._print(last)}"
        above, below = (
            "*".join(f"({self._print(f)})" if is_open_ended(f, side) else self._print(f) for f in side)
            for side in term[1:]
        )
        if not below:
            return above or "1"
        is_loose = len(term.below) > 1 or isinstance(term.below[0], Accumulation)
        return f"{above or 1}/({below})" if is_loose else f"{above or 1}/{below}"

    def _power(self, base: Expr, exponent: Expr) -> str:
        """Brackets go round all but a name, a whole number, and a call that is the base or is SymPy's."""

        def is_bare(u: Expr) -> bool:
            return bool(u.is_Symbol or (u.is_Integer and u >= 0) or u.is_NumberSymbol)

        def is_call(u: Expr, *, undefined: bool) -> bool:
            jet = None if isinstance(u, HeldPower) else as_jet(u)
            return bool(jet and (undefined or not (jet.is_undefined or any(jet.orders))))

        left, right = self._print(base), self._print(exponent)
        left = left if is_bare(base) or isinstance(base, Member) or is_call(base, undefined=True) else f"({left})"
        return f"{left}**{right}" if is_bare(exponent) or is_call(exponent, undefined=False) else f"{left}**({right})"

    def _argument(self, expr: Expr) -> str:
        joined = over_one_denominator(expr)
        return f"({self._print(joined[0])})/{joined[1]}" if joined else self._print(expr)

    def _jet(self, jet: Jet) -> str:
        name, order = jet.function.__name__, sum(jet.orders)
        arguments = f"({', '.join(map(self._argument, jet.arguments))})"
        if not order:
            # Braces tell a reader that u(x + 1) is a call, and no product.
            may_be_product = jet.is_undefined and _is_letter(name) and name not in "fghFGH" and len(jet.arguments) == 1
            is_plain = (
                not may_be_product or isinstance(jet.arguments[0], sp.Symbol | Member) or arguments[1:-1].isdigit()
            )
            return name + (arguments if is_plain or _is_plain_call(jet.arguments[0]) else f"{{{arguments}}}")
        if len(jet.orders) == 1:
            return name + ("'" * order if order < 4 else f"^{{({order})}}") + arguments
        if subscript := partial_subscript(jet, self._notation, str):
            written, shows_arguments = subscript
            return f"{name}_{written if written.isalnum() else f'{{{written}}}'}{arguments * shows_arguments}"
        return f"{name}^{{({','.join(map(str, jet.orders))})}}{arguments}"
