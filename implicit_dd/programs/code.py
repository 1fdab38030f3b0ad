"""A program as a complete function in Python, C, Fortran or Julia."""

import keyword
import re
from importlib.resources import files
from textwrap import indent
from typing import ClassVar

import sympy as sp
from sympy import Expr, Symbol
from sympy.printing.c import C99CodePrinter
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.fortran import FCodePrinter
from sympy.printing.julia import JuliaCodePrinter
from sympy.printing.pycode import PythonCodePrinter

from ..algebra.functions import names_in
from ..algebra.walk import fold, rebuilt, subexpressions, symbols_in
from ..differences.nodes import DividedDifference, Point
from ..errors import ImplicitDDError
from ..export.arrange import over_one_denominator
from ..export.text import text
from .program import EXPONENTIAL_KINDS, Program


def source(program: Program, language: str, name: str) -> str:
    """The function `name`(xs, ys, parameters…), with the routines that it calls."""
    if language not in LANGUAGES:
        raise ImplicitDDError(f"the language must be one of {', '.join(LANGUAGES)}, not {language!r}")
    writer = LANGUAGES[language]()
    if (
        not re.fullmatch(r"[A-Za-z]\w{0,50}", name, re.ASCII)
        or writer.is_reserved(name)
        or name.lower() in ("xs", "ys")
        or name.startswith("dd_")
    ):
        raise ImplicitDDError(f"{name!r} cannot name a function in {language}")
    return writer.function(program.renamed(writer.is_reserved, name, ignores_case=language == "fortran"), name)


def _functions_in(language: str) -> dict[str, str]:
    """The names for SymPy's printers, which write any other function through these if they can."""
    names = {function.__name__: name for function, name in names_in(language).items()}
    return {**names, "dd_sinc": "dd_sinc", "dd_sinhc": "dd_sinhc"}


def in_doubles(expr: Expr) -> Expr:
    """`expr` with a literal for each constant that a language might lack, or overflow on."""

    def visit(node: Expr, children: list[Expr]) -> Expr:
        if node.is_Rational:
            return node if max(abs(node.p), node.q) < 2**31 else sp.Float(node, 17)
        is_constant = isinstance(node, Expr) and node.is_number
        if (
            not is_constant
            and node.is_Function
            and len(children) == 1
            and (joined := over_one_denominator(children[0]))
        ):
            halved = sp.Mul(joined[0], sp.Pow(joined[1], -1, evaluate=False), evaluate=False)
            return node.func(halved, evaluate=False)
        return node.evalf(17) if is_constant else rebuilt(node, children)

    return fold(expr, visit)


class Language:
    """What the languages share."""

    title: ClassVar[str]
    suffix: ClassVar[str]
    keywords: ClassVar[str] = ""
    printer: CodePrinter

    def function(self, program: Program, name: str) -> str:
        raise NotImplementedError

    def node_call(self, routine: str, kind: int | None, nodes: list[str]) -> str | None:
        """The call of dd_exponential or dd_log, if the language has them."""
        return None

    def is_reserved(self, name: str) -> bool:
        functions = {f for f in self.printer.known_functions.values() if isinstance(f, str)}
        words = {*self.printer.reserved_words, *self.keywords.split(), *functions}
        return name in words or name.lower() in self.keywords.split()

    def expression(self, expr: Expr) -> str:
        if isinstance(expr, DividedDifference):
            return self._node(expr)
        literal = in_doubles(expr)
        if literal.has(sp.I) and self.suffix != "py":
            raise ImplicitDDError(f"the {self.title} function is for real numbers, and {text(expr)} is complex")
        try:
            return str(self.printer._print(literal))
        except NotImplementedError:
            for part in subexpressions(literal):  # the innermost part that fails is the cause
                try:
                    self.printer._print(part)
                except NotImplementedError:
                    raise self._lacks(part.func.__name__) from None
            raise

    def _node(self, node: DividedDifference) -> str:
        f = node.function.func
        call = None
        if node.function.args == node.variables and (f in EXPONENTIAL_KINDS or f is sp.log):
            nodes = [self.expression(sp.Float(u, 17) if u.is_Rational else u) for u in node.axes[0]]
            call = self.node_call("dd_log" if f is sp.log else "dd_exponential", EXPONENTIAL_KINDS.get(f), nodes)
        if call is None:
            raise self._lacks(f"{text(node)}, which has no closed form")
        return call

    def _lacks(self, what: str) -> ImplicitDDError:
        return ImplicitDDError(f"there is no {self.title} routine for {what}; lambdify and evaluate can compute it")

    def inputs(self, program: Program) -> list[tuple[Symbol, str, int, Point]]:
        """Each input that is used: its name, its array, its place when counting through, and its indices."""
        used = symbols_in(*(value for _, value in program.steps))
        arrays = (("xs", program.xs), ("ys", program.ys))
        return [(s, array, k, p) for array, inputs in arrays for k, (s, p) in enumerate(inputs.items()) if s in used]

    def heading(self, program: Program) -> list[str]:
        def listed(inputs: dict[Symbol, Point]) -> str:
            names = [symbol.name for symbol in inputs]
            return ", ".join(names if len(names) < 9 else [*names[:5], "...", *names[-2:]])

        return [*program.description, f"xs holds {listed(program.xs)}.", f"ys holds {listed(program.ys)}."]

    def routines(self, body: str) -> list[str]:
        """Those of the language's routines that the body calls. Two blank lines part them in their file."""
        library = files(__package__).joinpath("routines", f"routines.{self.suffix}").read_text(encoding="utf-8")
        blocks = (block.strip("\n") for block in library.split("\n\n\n"))
        return [block for block in blocks if (name := re.search(r"\bdd_\w+\(", block)) and name[0] in body]


class Python(Language):
    title, suffix = "Python", "py"
    keywords = "math abs max min"

    def __init__(self) -> None:
        self.printer = PythonCodePrinter({"user_functions": _functions_in("python"), "strict": True})

    def is_reserved(self, name: str) -> bool:
        return keyword.iskeyword(name) or name in self.keywords.split()

    def node_call(self, routine: str, kind: int | None, nodes: list[str]) -> str:
        return f"{routine}({'' if kind is None else f'{kind}, '}[{', '.join(nodes)}])"

    def function(self, program: Program, name: str) -> str:
        lines = ['"""' + "\n".join(self.heading(program)), '"""']
        lines += [f"{s} = {array}{''.join(f'[{i}]' for i in p)}" for s, array, _, p in self.inputs(program)]
        lines += [f"{symbol} = {self.expression(value)}" for symbol, value in program.steps]
        body = indent("\n".join([*lines, f"return {program.steps[-1][0]}"]), "    ")
        arguments = ", ".join(["xs", "ys", *map(str, program.parameters)])
        blocks = [*(_without_annotations(block) for block in self.routines(body)), f"def {name}({arguments}):\n{body}"]
        return "\n\n\n".join(["import math"] * any("math." in block for block in blocks) + blocks) + "\n"


def _without_annotations(routine: str) -> str:
    first, _, rest = routine.partition("\n")
    return re.sub(r': ("[^"]*"|\w+)| -> [^:]+', "", first).replace(" = ", "=") + "\n" + rest


class C(Language):
    title, suffix = "C", "c"
    keywords = (
        "main linux unix asm typeof bool true false nan infinity huge_val errno math_errhandling "
        "pow sqrt cbrt fabs fmax fmin signbit isnan isinf isfinite"
    )

    def __init__(self) -> None:
        self.printer = C99CodePrinter({"user_functions": _functions_in("c"), "strict": True, "math_macros": {}})

    def is_reserved(self, name: str) -> bool:
        return super().is_reserved(name) or bool(re.fullmatch(r"(M|FP|MATH)_[A-Z0-9_]*[A-Z0-9]", name))

    def node_call(self, routine: str, kind: int | None, nodes: list[str]) -> str:
        return f"{routine}({'' if kind is None else f'{kind}, '}{len(nodes)}, (const double[]){{{', '.join(nodes)}}})"

    def function(self, program: Program, name: str) -> str:
        lines = [f"const double {symbol} = {array}[{k}];" for symbol, array, k, _ in self.inputs(program)]
        lines += [f"const double {symbol} = {self.expression(value)};" for symbol, value in program.steps]
        body = indent("\n".join([*lines, f"return {program.steps[-1][0]};"]), "    ")
        arguments = ", ".join(["const double xs[]", "const double ys[]", *(f"double {p}" for p in program.parameters)])
        comment = "/* " + "\n   ".join(self.heading(program)) + " */"
        function = f"{comment}\ndouble {name}({arguments})\n{{\n{body}\n}}\n"
        return "\n\n".join(["#include <math.h>", *self.routines(body), function])


class Fortran(Language):
    title, suffix = "Fortran", "f90"
    keywords = "sqrt merge dsign size matmul exponent maxval minval mod int all real max min abs exp log sin cos tan"

    def __init__(self) -> None:
        settings = {"user_functions": _functions_in("fortran"), "strict": True, "name_mangling": False}
        self.printer = FCodePrinter({**settings, "standard": 2008, "source_format": "free"})

    def is_reserved(self, name: str) -> bool:
        return super().is_reserved(name.lower())

    def node_call(self, routine: str, kind: int | None, nodes: list[str]) -> str:
        return f"{routine}({'' if kind is None else f'{kind}, '}[{', '.join(nodes)}])"

    def function(self, program: Program, name: str) -> str:
        inputs = self.inputs(program)
        lines = ["implicit none", f"real(8), intent(in) :: xs({len(program.xs)}), ys({len(program.ys)})"]
        lines += [f"real(8), intent(in) :: {p}" for p in program.parameters]
        names = [symbol.name for symbol, *_ in (*inputs, *program.steps)]
        lines += [f"real(8) :: {', '.join(names[k : k + 8])}" for k in range(0, len(names), 8)]
        lines += [f"{symbol} = {array}({k + 1})" for symbol, array, k, _ in inputs]
        lines += [f"{symbol} = {self.expression(value)}" for symbol, value in program.steps]
        lines.append(f"{name} = {program.steps[-1][0]}")
        body = indent("\n".join(map(_continued, lines)), "  ")
        if routines := self.routines(body):
            body += "\ncontains\n" + indent("\n\n".join(routines), "  ")
        arguments = ", ".join(["xs", "ys", *map(str, program.parameters)])
        header = [
            *(f"! {line}" for line in self.heading(program)),
            _continued(f"pure real(8) function {name}({arguments})"),
        ]
        return "\n".join([*header, body, "end function\n"])


def _continued(line: str, room: int = 100) -> str:
    """A long line, cut between tokens."""
    lines = [""]
    for token in re.findall(r"[\d.]+d[-+]?\d+|[\w.]+|\*\*|.", line):
        if len(lines[-1]) + len(token) > room:
            lines.append("")
        lines[-1] += token
    return " &\n    ".join(lines)


class Julia(Language):
    title, suffix = "Julia", "jl"
    keywords = (
        "baremodule begin break catch const continue do else elseif end export false finally for function global "
        "if import in isa let local macro module quote return struct true try using where while sqrt im abs"
    )

    def __init__(self) -> None:
        self.printer = JuliaCodePrinter({"user_functions": _functions_in("julia"), "strict": True})

    def expression(self, expr: Expr) -> str:
        outside_base = (part for part in subexpressions(expr) if "special" in (part.func.__module__ or ""))
        if part := next(outside_base, None):
            raise self._lacks(part.func.__name__)
        return re.sub(r" \.([*/^]) ", r" \1 ", super().expression(expr))

    def function(self, program: Program, name: str) -> str:
        lines = [f"{symbol} = {array}[{k + 1}]" for symbol, array, k, _ in self.inputs(program)]
        lines += [f"{symbol} = {self.expression(value)}" for symbol, value in program.steps]
        body = indent("\n".join([*lines, f"return {program.steps[-1][0]}"]), "    ")
        arguments = ", ".join(["xs", "ys", *map(str, program.parameters)])
        function = "\n".join(
            [*(f"# {line}" for line in self.heading(program)), f"function {name}({arguments})", body, "end\n"]
        )
        return "\n\n".join([*self.routines(body), function])


LANGUAGES: dict[str, type[Language]] = {"python": Python, "c": C, "fortran": Fortran, "julia": Julia}
