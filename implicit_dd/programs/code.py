"""A program as a complete function in Python, C, Fortran or Julia.

The function computes the closed form with an estimate of its error. If that is large, it tries the textbook table.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cache

from sympy import Symbol

from ..algebra.walk import symbols_in
from ..differences.nodes import Point
from ..errors import ImplicitDDError
from .kinds import without_digamma
from .languages import LANGUAGES, Fortran, Printed
from .listing import Listing, Names, comment
from .program import Program
from .subset import with_routines
from .translation import ROUTINE

_USUAL_NAME = "divided_difference"
_MOST_LISTED = 8
_FAILURES = "(ArithmeticError, ValueError)"


def source(program: Program, language: str, name: str, *, estimate: bool) -> str:
    """The function `name`(xs, ys, parameters…), with the routines that it calls."""
    if language not in LANGUAGES:
        raise ImplicitDDError(f"the language must be one of {', '.join(LANGUAGES)}, not {language!r}")
    printed = LANGUAGES[language]
    if (
        not re.fullmatch(r"[A-Za-z]\w{0,50}", name, re.ASCII)
        or printed.is_reserved(name)
        or name.lower() in ("xs", "ys")
        or name.startswith(ROUTINE)
    ):
        raise ImplicitDDError(f"{name!r} cannot name a function in {language}")
    main = _Main(program, printed, name)
    functions = with_routines("\n".join(main.lines(estimate=estimate)), main.kinds)
    # Functions of different names may share a file. In Fortran the routines are inside their function.
    prefix = ROUTINE if name == _USUAL_NAME or printed is Fortran else f"{ROUTINE}{name}_"
    return printed(functions, prefix).file((len(program.xs), len(program.ys)))


class _Main:
    """The function itself, in the `subset` of Python."""

    def __init__(self, program: Program, language: type[Printed], name: str) -> None:
        self.kinds: set[int] = set()
        self._program, self._language, self._names = program, language, Names(language)
        self._name, self._xs, self._ys = map(self._names.taken, (name, "xs", "ys"))
        self._parameters = {p: self._names.new(p.name) for p in program.parameters}
        self._own = cache(self._names.new)
        self._arrays: dict[str, int] = {}
        self._count = len(program.xs)
        self._is_on_line = len(program.sample.axes) == 1

    def lines(self, *, estimate: bool) -> list[str]:
        result = self._array("result", 2)
        body = self._closed_form(result)
        if self._is_on_line and self._count > 1:
            body += [f"if not {result}[1] < GOOD_ERROR*abs({result}[0]):", *_indented(self._table(result))]
        if self._slacks() & self._arrays.keys():
            body = self._residuals() + body
        arguments = [f"{self._xs}: Sequence[float]", f"{self._ys}: Sequence[float]", *self._parameters.values()]
        heading, last = self._heading(), f"return {result}[0]" + f", dd_estimate({result})" * estimate
        if estimate and self._language.returns_pairs:
            heading.append("The second result is an estimate of the absolute error of the first.")
        elif estimate:
            heading.append("An estimate of the absolute error is left in the last argument.")
            arguments.append(f"{self._own('error')}: list[float]")
        arrays = [f"{self._own(wish)} = [0.0]*{length}" for wish, length in self._arrays.items()]
        docstring = repr("\n".join(["", *map(comment, heading)]))
        return [f"def {self._name}({', '.join(arguments)}):", *_indented([docstring, *arrays, *body, last])]

    def _heading(self) -> list[str]:
        program = self._program
        return [*program.description, f"xs holds {_listed(program.xs)}.", f"ys holds {_listed(program.ys)}."]

    def _array(self, wish: str, length: int) -> str:
        self._arrays[wish] = length
        return self._own(wish)

    def _slacks(self) -> set[str]:
        return {f"slack_{y}" for y in self._program.system.unknowns}

    def _slack(self, y: Symbol) -> str:
        """The array of the errors of its given values."""
        return self._array(f"slack_{y}", self._count)

    def _listing(self) -> Listing:
        return Listing(self._names, self._parameters, lambda: self._array("node", 2), self.kinds)

    def _entry(self, array: str, places: Mapping[Symbol, Point], symbol: Symbol) -> str:
        indices = places[symbol] if self._language.has_nested_arrays else [list(places).index(symbol)]
        return array + "".join(f"[{k}]" for k in indices)

    def _closed_form(self, result: str) -> list[str]:
        program, listing = self._program, self._listing()
        used = symbols_in(*(value for _, value in program.steps))
        for x in (x for x in program.xs if x in used):
            listing.define(x, self._entry(self._xs, program.xs, x))
        for y, table in program.sample.values.items():
            for p, symbol in ((p, symbol) for p, symbol in table.items() if symbol in used):
                entry = self._entry(self._ys, program.ys, symbol)
                listing.define(symbol, entry, f"{self._slack(y)}[{p[0]}]" if self._is_on_line else f"abs({entry})")
        for symbol, value in program.steps:
            listing.assign(symbol, value)
        found, error = listing.written(program.steps[-1][0])
        lines = [*listing.lines, f"{result}[0] = {found}", f"{result}[1] = {error or 0}"]
        return [
            "'The closed form. Errors are in units of 2^-53.'",
            *_attempt(lines, f"{result}[0] = nan", f"{result}[1] = inf"),
        ]

    def _at_point(self, *, has_errors: bool) -> tuple[Listing, str, dict[Symbol, str]]:
        """For the inside of a loop over the nodes: its lines, its counter, and the given value of each unknown."""
        system, listing, i = self._program.system, self._listing(), self._own("i")
        listing.define(system.variables[0], f"{self._xs}[{i}]")
        given = {}
        for k, y in enumerate(system.unknowns):
            is_nested = self._language.has_nested_arrays and len(system.unknowns) > 1
            given[y] = self._ys + (f"[{k}][{i}]" if is_nested else f"[{i} + {k * self._count}]")
            listing.define(y, given[y], f"{self._slack(y)}[{i}]" if has_errors else None)
        return listing, i, given

    def _residuals(self) -> list[str]:
        listing, i, given = self._at_point(has_errors=False)
        rounded, lines = [], []
        for (y, value), correction in zip(given.items(), self._program.corrections, strict=True):
            slack, step = f"{self._slack(y)}[{i}]", self._names.new("step")
            rounded.append(f"{slack} = abs({value})")
            lines.append(f"{step} = abs({listing.written(without_digamma(correction))[0]})")
            lines += [f"if {step} < inf:", f"    {slack} = {slack} + {step}/ROUNDING"]
        inside = _attempt([*rounded, *listing.lines, *lines], *rounded)
        heading = repr("A given y is as far off as a step of Newton's method shows.")
        return [heading, f"for {i} in range({self._count}):", *_indented(inside)]

    def _table(self, result: str) -> list[str]:
        program = self._program
        listing, i, given = self._at_point(has_errors=program.explicit is None)
        values, errors = (self._array(wish, self._count) for wish in ("values", "errors"))
        found, error = listing.written(program.value)
        own = [f"{values}[{i}] = {found}", f"{errors}[{i}] = {error or 0}"]
        otherwise = [f"{values}[{i}] = nan", f"{errors}[{i}] = inf"]
        if program.explicit is not None and program.of in given:
            otherwise = [f"{values}[{i}] = {given[program.of]}", f"{errors}[{i}] = inf"]
            is_defined = "".join(f" and {call} == {call}" for call in listing.calls)
            own += [
                f"if not abs({values}[{i}]) < inf{is_defined}:",
                *_indented(["'The formula overflows here, so the given value cannot be checked.'", *otherwise]),
            ]
        return [
            "'The textbook table may do better.'",
            f"for {i} in range({self._count}):",
            *_indented(_attempt([*listing.lines, *own], *otherwise)),
            f"dd_table({self._count - 1}, {self._xs}, {values}, {errors}, {result})",
        ]


def _indented(lines: Iterable[str]) -> list[str]:
    return ["    " + line for line in lines]


def _attempt(lines: Iterable[str], *otherwise: str) -> list[str]:
    return ["try:", *_indented(lines), f"except {_FAILURES}:", *_indented(otherwise)]


def _listed(symbols: Iterable[Symbol]) -> str:
    names = [symbol.name for symbol in symbols]
    return ", ".join(names if len(names) <= _MOST_LISTED else [*names[:5], "...", *names[-2:]])
