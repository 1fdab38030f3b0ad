"""Results as LaTeX mathematics, on one line."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import sympy as sp
from sympy import Basic, Expr

from ..algebra.jets import Jet, as_jet
from ..algebra.powers import HeldPower
from ..algebra.walk import subexpressions
from ..combinatorics import label
from ..differences.nodes import Node
from ..differences.notation import LATEX, Notation, Written, bracketed
from ..guard import guarded
from ..indexed.domains import Range, write_relation
from ..indexed.members import Member
from ..indexed.nodes import OpenNode
from ..indexed.sums import Accumulation, Product, Total
from ..limits import MAX_SIZE, too_large
from .arrange import Arranger, Term, is_reciprocal, over_one_denominator
from .contents import (
    Sides,
    Statement,
    StepNames,
    equations_of,
    partial_subscript,
    provisos_of,
    sinhc_argument,
    size_of,
    unfolded,
)
from .symbols import latex_name
from .triangles import as_array

_OPERATORS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "gamma": "Gamma", "Max": "max", "Min": "min"}
_COMMANDS = "sin cos tan cot sec csc sinh cosh tanh coth log exp arcsin arccos arctan Gamma zeta max min"
_UPRIGHT = {
    "LambertW": "W",
    "airyai": "Ai",
    "airybi": "Bi",
    "besselj": "J",
    "bessely": "Y",
    "besseli": "I",
    "besselk": "K",
}
_WITHOUT_BRACKETS = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.log)
_NODES = (Node, OpenNode)
_FENCES = {sp.Abs: (r"\lvert ", r"\rvert"), sp.floor: (r"\lfloor ", r"\rfloor"), sp.ceiling: (r"\lceil ", r"\rceil")}


@guarded
def latex(
    obj: object,
    *,
    differences: Literal["long", "short", "postfix"] = "long",
    brackets: Literal["braces", "angles"] = "braces",
    partials: Literal["counts", "letters", "leibniz"] = "counts",
    step_names: StepNames = "symbols",
    max_size: int = 10 * MAX_SIZE,
) -> str:
    r"""Inline mathematics, without dollars, for `obj`: an expression, an equation, steps, a table or a partition.

    >>> x, y = sp.symbols("x y")
    >>> print(latex(-3 * x / y**5))
    -\frac{3 x}{y^{5}}

    Several equations give an aligned environment, and a table an array. The notation is chosen by

    - `differences`: "long" for [x_0,x_1]y, "short" for [01]y, or "postfix" for y[x_0,x_1];
    - `brackets`: "braces" for {012}g, or "angles" for ⟨012⟩g;
    - `partials`: "counts" for g_{21}, "letters" for g_{xxy}, or "leibniz" for ∂³g/∂x²∂y;
    - `step_names`: "symbols" for y_{0,2}, or "differences" for [x_0,x_1,x_2]y.

    Any other choice raises `ImplicitDDError`, as does text for `obj`, which `parse` must read first. More than
    `max_size` nodes in the trees raise `LimitError`.
    """
    notation = Notation(differences, brackets, partials)
    if isinstance(faces := getattr(obj, "faces", None), tuple):  # a partition
        left, right = LATEX.braces if brackets == "braces" else LATEX.angles
        return r"\,".join(f"{left}{label(face)}{right}g" for face in faces) or "1"
    rows, statement = unfolded(equations_of(obj, step_names))
    writer = Writer([*rows, *(statement.definitions if statement else ())], notation, max_size)
    if table := getattr(obj, "triangle", None):
        return as_array(table.cells(writer))
    if statement:
        return _stated(rows[0], statement, writer)
    provisos = provisos_of(obj)
    notes = [r"&\quad " + line for line in provisos.lines(writer, writer.script)]
    equals = " = " if len(rows) + len(notes) == 1 else " &= "
    parts = [(equals.join(map(writer, row)), provisos.range_of(k, writer, writer.script)) for k, row in enumerate(rows)]
    lines = [r" \quad ".join(filter(None, own)) for own in parts] + notes
    return lines[0] if len(lines) == 1 else "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _stated(sides: Sides, statement: Statement, write: "Writer") -> str:
    lines = [rf"{' = '.join(map(write, sides))} \quad {write.condition(statement.condition)}"]
    lines += [rf"\text{{({statement.note})}}"] if statement.note else []
    for k, definition in enumerate(statement.definitions, start=1):
        lead, comma = r"\text{where }" if k == 1 else "", "," * (k < len(statement.definitions))
        lines.append(lead + " = ".join(map(write, definition)) + comma)
    return lines[0] if len(lines) == 1 else "\\begin{aligned}\n&" + " \\\\\n&".join(lines) + "\n\\end{aligned}"


class Writer:
    """Writes the expressions of one display."""

    def __init__(self, rows: Sequence[Sides], notation: Notation, max_size: int) -> None:
        if size_of(rows) > max_size:
            raise too_large("the LaTeX", max_size, "write steps, or name what repeats")
        self.notation, self.arranger = notation, Arranger()
        self.script = replace(LATEX, function_name=self._bare_name)
        self._has_e = _has_symbol_e(side for row in rows for side in row)
        self._written: dict[Basic, str] = {}

    def __call__(self, expr: Expr) -> str:
        if expr not in self._written:
            self._written[expr] = self._write(expr)
        return self._written[expr]

    def is_compound(self, expr: Expr) -> bool:
        """Whether `expr` is written as a sum of terms."""
        return bool(
            expr.is_Add
            or expr.is_Mul
            or (expr.is_Number and not (expr.is_Integer or expr.is_Float) and expr.is_finite)
            or (expr.is_Number and expr.is_negative)
            or is_reciprocal(expr)
        )

    def condition(self, relation: sp.Rel) -> str:
        return rf"\text{{for }} {write_relation(relation, self, self.script)}"

    def term(self, term: Term) -> str:
        """A product without its sign."""
        if not term.below:
            return self.side_by_side(term.above) or "1"
        fraction, outside = self.split(term)
        return (self.fraction(fraction) + " " + self.side_by_side(outside)).rstrip()

    def split(self, term: Term) -> tuple[Term, list[Expr]]:
        """The fraction of a term, and the factors that are too tall to stand on it."""
        is_quotient = any(isinstance(f, Product) for f in term.below)
        outside = [f for f in term.above if self.arranger.is_tall(f) or (isinstance(f, Product) and not is_quotient)]
        return term._replace(above=[f for f in term.above if f not in outside]), outside

    def fraction(self, term: Term) -> str:
        above, below = (
            r"\displaystyle " * any(isinstance(f, Product) and not isinstance(f.domain, Range) for f in side)
            + (self(side[0]) if len(side) == 1 else self.side_by_side(side))
            for side in term[1:]
        )
        return rf"\frac{{{above or 1}}}{{{below}}}"

    def side_by_side(self, factors: Sequence[Expr]) -> str:
        pairs = zip([None, *factors], factors, strict=False)
        return "".join(self.joint(a, b) + self.factor(b, is_last=b is factors[-1]) for a, b in pairs)

    def joint(self, left: Expr | None, right: Expr) -> str:
        """What goes between two factors, so that they read as a product and not as a call or one number."""
        if left is None:
            return ""
        if self.factor(right)[0].isdigit():
            return r" \cdot "
        base = left.base if left.is_Pow else left
        if isinstance(right, Accumulation) or (base.is_Add and not isinstance(right, _NODES)):
            return " "
        if base.is_Number:
            return r"\," if isinstance(right, _NODES) else " "
        opens = self.factor(right).startswith(("(", r"\left("))
        return r"\," if opens or isinstance(right, _NODES) or not (base.is_Atom or isinstance(base, Member)) else " "

    def factor(self, expr: Expr, *, is_last: bool = True) -> str:
        """A Σ would take in what follows it."""
        is_loose = self.is_compound(expr) or (isinstance(expr, Total) and not is_last)
        return bracketed(self(expr)) if is_loose else self(expr)

    def function_name(self, function: sp.FunctionClass) -> str:
        name = function.__name__
        if issubclass(function, sp.core.function.AppliedUndef):
            written = latex_name(name)
            return written.replace(r"\mathit", r"\operatorname") if name.isalpha() else written
        name = _OPERATORS.get(name, name)
        if name in _COMMANDS.split():
            return rf"\{name}"
        name = _UPRIGHT.get(name, name).replace("_", r"\_")
        return rf"\operatorname{{{name}}}"

    def _bare_name(self, function: sp.FunctionClass) -> str:
        """A name with no argument after it. Without the empty group, TeX would take a following + for a sign."""
        return self.function_name(function) + "{}" * (not issubclass(function, sp.core.function.AppliedUndef))

    def call(self, expr: Expr) -> tuple[str, Sequence[Expr]] | None:
        """A call as its head, and the arguments that go in brackets after it."""
        if (argument := sinhc_argument(expr)) is not None:
            return r"\operatorname{sinhc}", [argument]
        jet = as_jet(expr)
        if expr.is_Order or not jet:
            return ("O", [expr.expr]) if expr.is_Order else None
        name, order = self.function_name(jet.function), sum(jet.orders)
        if not order:
            is_bessel = jet.function.__name__.startswith("bessel") and not jet.is_undefined
            return (f"{name}_{{{self(jet.arguments[0])}}}", jet.arguments[1:]) if is_bessel else (name, jet.arguments)
        if len(jet.orders) == 1:
            return name + ("'" * order if order < 4 else f"^{{({order})}}"), jet.arguments
        subscript = partial_subscript(jet, self.notation, lambda a: self(a) + " " * (self(a)[0] == "\\"))
        if subscript and self.notation.partials == "leibniz":
            return self._leibniz(jet, name), jet.arguments if subscript[1] else ()
        if subscript:
            return f"{name}_{{{subscript[0]}}}", jet.arguments if subscript[1] else ()
        return f"{name}^{{({','.join(map(str, jet.orders))})}}", jet.arguments

    def _leibniz(self, jet: Jet, name: str) -> str:
        def raised(text: str, order: int) -> str:
            return text if order == 1 else f"{text}^{{{order}}}"

        letters = "xy" if len(jet.orders) == 2 else [self(a) for a in jet.arguments]
        below = r"\,".join(raised(rf"\partial {x}", n) for x, n in zip(letters, jet.orders, strict=True) if n)
        above = raised(r"\partial", sum(jet.orders))
        return rf"\frac{{{above} {name}}}{{{below}}}"

    def _write(self, expr: Expr) -> str:
        if self.is_compound(expr):
            written = "".join((" - " if t.negative else " + ") + self.term(t) for t in self.arranger.terms(expr))
            return written[3:] if written[1] == "+" else "-" + written[3:]
        if expr.is_Symbol:
            return latex_name(expr.name)
        if expr.is_Float:
            digits, _, exponent = sp.sstr(expr, full_prec=True).partition("e")
            return digits.rstrip(".") + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")
        if isinstance(expr, sp.factorial):
            (n,) = expr.args
            return (self(n) if n.is_Symbol else bracketed(self(n))) + "!"
        if isinstance(expr, sp.binomial):
            return rf"\binom{{{self(expr.args[0])}}}{{{self(expr.args[1])}}}"
        if isinstance(expr, Written):
            return expr.write(self, self.script, self.notation)
        if expr.is_Pow or isinstance(expr, HeldPower):
            return self._power(*expr.args)
        if expr.func in _FENCES:
            return bracketed(self(expr.args[0]), *_FENCES[expr.func])
        if isinstance(expr, sp.exp) and not (
            self._has_e or r"\frac" in self._exponent(expr.exp) or len(self(expr.exp)) > 40
        ):
            return f"{self._e(expr.exp)}^{{{self._exponent(expr.exp)}}}"
        if call := self.call(expr):
            return self._called(expr, *call)
        return {sp.E: r"\mathrm{e}", sp.I: r"\mathrm{i}"}.get(expr) or sp.latex(expr, symbol_names=_Names())

    def _e(self, exponent: Expr) -> str:
        """A plain e would read as a parameter if its exponent were a number."""
        return r"\mathrm{e}" if exponent.is_number else "e"

    def _exponent(self, expr: Expr) -> str:
        number, rest = expr.as_coeff_Mul(rational=True)
        if joined := over_one_denominator(expr):
            return f"({self(joined[0])})/{joined[1]}"
        return f"{self(number.p * rest)}/{number.q}" if number.q > 1 and not expr.is_Add else self(expr)

    def _called(self, expr: Expr, head: str, arguments: Sequence[Expr]) -> str:
        if isinstance(expr, _WITHOUT_BRACKETS) and _is_letter(arguments[0]):
            return f"{head} {self(arguments[0])}"
        if not arguments:
            return head
        inside = bracketed(", ".join(map(self._argument, arguments)))
        is_plain = len(arguments) > 1 or _is_letter(arguments[0]) or not (jet := as_jet(expr)) or not jet.is_undefined
        # Braces tell a reader that u(x + 1) is a call, and keep TeX from spacing it as a product.
        return head + (inside if is_plain and inside[0] == "(" else f"{{{inside}}}")

    def _argument(self, expr: Expr) -> str:
        joined = over_one_denominator(expr)
        return rf"\frac{{{self(joined[0])}}}{{{joined[1]}}}" if joined else self(expr)

    def _power(self, base: Expr, exponent: Expr) -> str:
        if exponent.is_Rational and exponent.p == 1 and exponent.q < 10:
            return (r"\sqrt" if exponent.q == 2 else rf"\sqrt[{exponent.q}]") + f"{{{self(base)}}}"
        raised = f"^{{{self._exponent(exponent)}}}"
        call = self.call(base)
        if call and isinstance(base, _WITHOUT_BRACKETS[:-1]) and exponent.is_Integer:
            return self._called(base, call[0] + raised, call[1])
        is_tight = (
            (base.is_Atom and not base.is_Float and not self.is_compound(base))
            or base.func in (*_FENCES, Member)
            or (
                call
                and not isinstance(base, (*_WITHOUT_BRACKETS, sp.exp, sp.factorial))
                and not call[0].startswith(r"\frac")
            )
        )
        return (self(base) if is_tight else bracketed(self(base))) + raised


def _is_letter(expr: Expr) -> bool:
    return bool(expr.is_Symbol or isinstance(expr, Member))


class _Names(dict[Any, str]):
    """Our spelling of symbols, for the rare expressions that SymPy's printer writes."""

    def get(self, symbol: Any, default: Any = None) -> str:
        return latex_name(symbol.name)


def _has_symbol_e(exprs: Iterable[Expr]) -> bool:
    parts = subexpressions(*exprs)
    return any(
        part.name == "e" if part.is_Symbol else isinstance(part, Written) and part.has(sp.Symbol("e")) for part in parts
    )
