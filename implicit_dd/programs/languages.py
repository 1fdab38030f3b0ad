"""The words and the declarations of Python, C, Fortran and Julia."""

import keyword
import re
from collections.abc import Iterable
from functools import cache
from typing import ClassVar

from sympy.printing.c import C99CodePrinter

from ..algebra.functions import names_in
from .kinds import KINDS
from .routines import BESSELJ, BESSELY
from .translation import Function, Language, Type

_IN_MATH = {KINDS[function]: name.removeprefix("math.") for function, name in names_in("python").items()}
_IN_MATH |= {BESSELJ: "besselj", BESSELY: "bessely"}
_NAMES_PER_LINE, _FORTRAN_WIDTH = 8, 100


def _library(language: str, pattern: str = "{}") -> dict[str, str]:
    """The templates of the calls that the routines make, by their names in `math`."""
    known = {_IN_MATH[KINDS[f]]: name for f, name in names_in(language).items()} | {"sqrt": pattern.format("sqrt")}
    calls = {name: own + "({0})" for name, own in known.items()}
    return calls | {"hypot": pattern.format("hypot") + "({0}, {1})", "min": "min({0}, {1})", "max": "max({0}, {1})"}


_PLAIN = {
    "assign": "{0} = {1}", "constant": "{0} = {1}", "whole constant": "{0} = {1}", "call": "{0}",
    "leave": "return", "return": "return {1}", "return both": "return {1}, {2}", "comment": "# {0}",
    "entry": "{0}[{1}]", "list": "[{0}]", "**": "{0}**{1}", "abs": "abs({0})", "inf": "inf", "nan": "nan",
    "and": " && ", "or": " || ", "not": "!({0})", "choice": "{0} ? {1} : {2}", "else": "else",
}  # fmt: skip
_TIGHT = {"*": "*", "/": "/"}


class Printed(Language):
    """A language that whole files are written in."""

    keywords: ClassVar[str]
    has_nested_arrays: ClassVar[bool] = False
    """Otherwise xs and ys are flat."""
    returns_pairs: ClassVar[bool] = True
    """Otherwise a second result is left in the last argument."""
    ignores_case: ClassVar[bool] = False

    @classmethod
    def is_reserved(cls, name: str) -> bool:
        return (name.lower() if cls.ignores_case else name) in cls._reserved()

    @classmethod
    @cache
    def _reserved(cls) -> set[str]:
        """The keywords, and whatever the templates call."""
        return {*cls.keywords.split(), *re.findall(r"(?<![.\w])(\w+)\(", " ".join(cls.words.values()))}

    @classmethod
    def has(cls, kind: int) -> bool:
        return kind not in _IN_MATH or _IN_MATH[kind] in cls.words

    def file(self, sizes: tuple[int, int]) -> str:
        """`sizes` are those of xs and ys."""
        raise NotImplementedError

    def _indented(self, lines: Iterable[str]) -> list[str]:
        return [self.indent + line if line else "" for line in lines]


class Python(Printed):
    title, has_nested_arrays = "Python", True
    keywords = " ".join([*keyword.kwlist, "math ArithmeticError OverflowError ValueError"])
    words: ClassVar = {
        **_PLAIN,
        **_library("python", "math.{}"),
        **_TIGHT,
        "and": " and ", "or": " or ", "not": "not ({0})", "choice": "{1} if {0} else {2}", "rest": "{0}[{1}:]",
        "if": "if {0}:", "else if": "elif {0}:", "else": "else:", "end if": "", "array": "{0} = [0.0]*({1})",
        "for": "for {0} in range({1}, {2}):", "end for": "", "try": "try:", "catch": "except {0}:", "end try": "",
        "pow": "math.pow({0}, {1})", "int": "int({0})", "inf": "math.inf", "nan": "math.nan",
    }  # fmt: skip

    def number(self, value: complex) -> str:
        return repr(value)

    def file(self, sizes: tuple[int, int]) -> str:
        return "\n\n\n".join(["import math", *map(self._definition, self.functions())]) + "\n"

    def _definition(self, f: Function) -> str:
        docstring = '"""' + "\n".join(f.comment) + "\n" * (len(f.comment) > 1) + '"""'
        return "\n".join(
            [f"def {f.name}({', '.join(f.arguments)}):", *self._indented([*docstring.splitlines(), *f.body])]
        )


class C(Printed):
    title, returns_pairs = "C", False
    keywords = " ".join(C99CodePrinter.reserved_words) + (
        " main linux unix asm typeof bool true false nan NAN INFINITY HUGE_VAL errno math_errhandling"
        " cbrt signbit isnan isinf isfinite"
    )
    words: ClassVar = {
        **_PLAIN,
        **_library("c"),
        **_TIGHT,
        "assign": "{0} = {1};", "constant": "const double {0} = {1};", "whole constant": "const int {0} = {1};",
        "array": "double {0}[{1}];", "call": "{0};", "leave": "return;", "return": "return {1};",
        "return both": "*{3} = {2};\nreturn {1};",
        "if": "if ({0}) {{", "else if": "}} else if ({0}) {{", "else": "}} else {{", "end if": "}}",
        "for": "for (int {0} = {1}; {0} < {2}; {0}++) {{", "end for": "}}", "comment": "/* {0} */",
        "rest": "{0} + {1}", "list": "(const double[]){{{0}}}", "**": "pow({0}, {1})", "pow": "pow({0}, {1})",
        "abs": "fabs({0})", "min": "fmin({0}, {1})", "max": "fmax({0}, {1})", "int": "(int)({0})",
        "inf": "INFINITY", "nan": "NAN",
    }  # fmt: skip
    _TYPES: ClassVar = {
        Type.WHOLE: "int {}",
        Type.REAL: "double {}",
        Type.INPUT: "const double {}[]",
        Type.ARRAY: "double *{}",
    }

    @classmethod
    def is_reserved(cls, name: str) -> bool:
        return super().is_reserved(name) or bool(re.fullmatch(r"(M|FP|MATH)_[A-Z0-9_]*[A-Z0-9]", name))

    def file(self, sizes: tuple[int, int]) -> str:
        *routines, main = self.functions()
        parts = [*(self._definition(f, "static ") for f in routines), self._definition(main, "")]
        return "\n\n".join(["#include <math.h>", *parts]) + "\n"

    def _definition(self, f: Function, linkage: str) -> str:
        arguments = ", ".join(self._TYPES[own].format(name) for name, own in f.arguments.items())
        declared = [self._TYPES[own].format(name) + " = 0;" for name, own in f.variables.items()]
        head = [
            "/* " + "\n   ".join(f.comment) + " */",
            f"{linkage}{'double' if f.has_value else 'void'} {f.name}({arguments})",
        ]
        return "\n".join([*head, "{", *self._indented([*declared, *f.body]), "}"])


class Fortran(Printed):
    title, indent, returns_pairs, ignores_case = "Fortran", "  ", False, True
    keywords = "inf nan transfer real"
    words: ClassVar = {
        **_PLAIN,
        **_library("fortran"),
        **_TIGHT,
        "array": "", "call": "call {0}", "return": "{0} = {1}\nreturn", "comment": "! {0}",
        "besselj": "bessel_jn(int({0}), {1})", "bessely": "bessel_yn(int({0}), {1})",
        "return both": "{0} = {1}\n{3} = {2}",
        "if": "if ({0}) then", "else if": "else if ({0}) then", "end if": "end if",
        "for": "do {0} = {1}, {3}", "end for": "end do", "entry": "{0}({1})", "rest": "{0}({1}:)",
        "and": " .and. ", "or": " .or. ", "not": ".not. ({0})", "!=": " /= ", "choice": "merge({1}, {2}, {0})",
        "pow": "({0})**({1})", "int": "int({0})", "floor": "anint({0} - modulo({0}, 1d0))",
    }  # fmt: skip
    _TYPES: ClassVar = {
        Type.WHOLE: "integer, intent(in) :: {}",
        Type.REAL: "real(8), intent(in) :: {}",
        Type.INPUT: "real(8), intent(in) :: {}(0:)",
        Type.ARRAY: "real(8), intent(inout) :: {}(0:)",
    }
    _NOT_FINITE = "real(8), parameter :: inf = transfer(2047_8*2_8**52, 1d0), nan = transfer(4095_8*2_8**51, 1d0)"

    def number(self, value: complex) -> str:
        digits, _, exponent = super().number(value).partition("e")
        return f"{digits.removesuffix('.0')}d{exponent or 0}"

    def file(self, sizes: tuple[int, int]) -> str:
        *routines, main = self.functions()
        arrays = ", ".join(f"{name}(0:{size - 1})" for name, size in zip(main.arguments, sizes, strict=False))
        declared = ["implicit none", self._NOT_FINITE, f"real(8), intent(in) :: {arrays}"]
        for name, own in list(main.arguments.items())[len(sizes) :]:
            declared.append(f"real(8), intent({'in' if own is Type.REAL else 'out'}) :: {name}")
        *lines, end = self._definition(main, declared)
        lines += ["contains"] * bool(routines)
        for f in routines:
            lines += self._indented(
                ["", *self._definition(f, [self._TYPES[own].format(name) for name, own in f.arguments.items()])]
            )
        return "\n".join(map(_continued, [*lines, end])) + "\n"

    def _definition(self, f: Function, declared: list[str]) -> list[str]:
        numbers = {**f.variables, **f.constants, **dict.fromkeys(f.counters, Type.WHOLE)}
        reals = [f"{name}(0:{length} - 1)" for name, length in f.arrays.items()]
        reals += [name for name, own in numbers.items() if own is Type.REAL]
        for word, names in (
            ("integer", [name for name, own in numbers.items() if own is Type.WHOLE]),
            ("real(8)", reals),
        ):
            declared += [
                f"{word} :: {', '.join(names[k : k + _NAMES_PER_LINE])}" for k in range(0, len(names), _NAMES_PER_LINE)
            ]
        is_pure = not f.has_value or Type.ARRAY not in f.arguments.values()
        word = "function" if f.has_value else "subroutine"
        head = f"{'pure ' * is_pure}{'real(8) ' * f.has_value}{word} {f.name}({', '.join(f.arguments)})"
        body = f.body[:-1] if f.body[-1] == "return" else f.body
        return [*(f"! {line}" for line in f.comment), head, *self._indented([*declared, *body]), f"end {word}"]


def _continued(line: str) -> str:
    """A long statement, cut between tokens."""
    lines = [""]
    for token in (
        [line] if line.lstrip().startswith("!") else re.findall(r"[\d.]+d[-+]?\d+|[\w.]+|\*\*|[<>=/]=|::|.", line)
    ):
        if lines[-1] and len(lines[-1]) + len(token) > _FORTRAN_WIDTH:
            lines.append("")
        lines[-1] += token
    return " &\n        ".join(lines)


class Julia(Printed):
    title, first_index = "Julia", 1
    keywords = (
        "baremodule begin break catch const continue do else elseif end export false finally for function global "
        "if import in isa let local macro module quote return struct true try using where while im Inf NaN Int Float64"
    )
    words: ClassVar = {
        **_PLAIN,
        **_library("julia"),
        "array": "{0} = zeros({1})", "rest": "view({0}, {1}:length({0}))", "list": "Float64[{0}]",
        "if": "if {0}", "else if": "elseif {0}", "end if": "end", "for": "for {0} in {1}:{3}", "end for": "end",
        "try": "try", "catch": "catch failure\n    failure isa DomainError || rethrow()", "end try": "end",
        "**": "{0} ^ {1}", "pow": "({0}) ^ ({1})", "int": "trunc(Int, {0})", "inf": "Inf", "nan": "NaN",
    }  # fmt: skip

    def file(self, sizes: tuple[int, int]) -> str:
        return "\n\n".join(map(self._definition, self.functions())) + "\n"

    def _definition(self, f: Function) -> str:
        declared = [f"local {', '.join(f.variables)}"] if f.variables else []
        head = [*(f"# {line}" for line in f.comment), f"function {f.name}({', '.join(f.arguments)})"]
        return "\n".join([*head, *self._indented([*declared, *f.body]), "end"])


LANGUAGES: dict[str, type[Printed]] = {"python": Python, "c": C, "fortran": Fortran, "julia": Julia}
