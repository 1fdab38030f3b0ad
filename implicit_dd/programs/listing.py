"""Expressions as lines in the `subset` of Python, each followed by a line for its error."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..algebra.walk import fold, operands, rebuilt
from ..differences.nodes import DividedDifference
from ..errors import ImplicitDDError
from ..export.text import text
from .estimates import Estimates
from .kinds import Call, call_in
from .languages import Printed, Python
from .translation import OWN, ROUTINE

_LONGEST_NAME, _LONGEST_COMMENT = 40, 100
_LARGEST_LITERAL, _DIGITS = 2**31, 17
_PYTHON_OF_SYMPY = {sp.Max: "max", sp.Min: "min", sp.And: "and", sp.Or: "or"}


@dataclass
class Names:
    """Those that a language can take. A name changes only as far as it must."""

    language: type[Printed]
    _used: set[str] = field(default_factory=set)

    def new(self, wish: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9_]", "_", wish.removeprefix(OWN) or wish)[:_LONGEST_NAME]
        stem = stem if stem[:1].isalpha() and not stem.lower().startswith(ROUTINE) else "p" + stem
        name, number = stem, 0
        while self._spelling(name) in self._used or self.language.is_reserved(name):
            name, number = f"{stem}_{number or ''}", number + 1
        return self.taken(name)

    def taken(self, name: str) -> str:
        self._used.add(self._spelling(name))
        return OWN + name

    def _spelling(self, name: str) -> str:
        return name.lower() if self.language.ignores_case else name


def comment(words: str) -> str:
    """Fit for any language."""
    return re.sub(r"[^ -~]|\\|\*/|/\*|\"|\?", ".", words)[:_LONGEST_COMMENT]


class Listing:
    """One block of lines. A call of a routine gets a line of its own, so that all others are arithmetic."""

    def __init__(self, names: Names, known: dict[Symbol, str], pair: Callable[[], str], kinds: set[int]) -> None:
        """`pair` names the array in which a routine leaves its results, and `kinds` gathers the functions in use."""
        self.lines: list[str] = []
        self.calls: list[str] = []
        self._names, self._pair, self._kinds = names, pair, kinds
        self._done: dict[Basic, Basic] = {symbol: Symbol(name) for symbol, name in known.items()}
        self._errors: dict[str, str] = {}
        self._estimates = Estimates(self._errors)

    def define(self, symbol: Symbol, value: str, error: str | None = None) -> None:
        self._done[symbol] = Symbol(self._line(symbol.name, value, error))

    def assign(self, symbol: Symbol, expr: Expr) -> None:
        self.define(symbol, *self.written(expr))

    def written(self, expr: Expr) -> tuple[str, str | None]:
        """Its value and its error, after the lines that these need."""
        return self._with_error(fold(expr, self._plain, self._done, _below))

    def _with_error(self, plain: Basic) -> tuple[str, str | None]:
        value = _python(plain)
        return value, self._estimates.of(value)

    def _line(self, wish: str, value: str, error: str | None) -> str:
        name = self._names.new(wish)
        self.lines.append(f"{name} = {value}")
        if error:
            self._errors[name] = self._names.new(f"e{name}")
            self.lines.append(f"{self._errors[name]} = {error}")
        return name

    def _plain(self, node: Basic, children: list[Basic]) -> Basic:
        if isinstance(node, Expr) and node.is_number:
            return self._literal(node)
        if isinstance(node, DividedDifference):
            return self._node(node, children)
        if isinstance(node, sp.Piecewise | sp.Max | sp.Min):
            return Symbol(self._line("choice", *self._with_error(node.func(*children, evaluate=False))))
        if not isinstance(node, Expr) or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            return rebuilt(node, children)
        call = self._available(call_in(node), node)
        (u, error), (p, _) = (self.written(part) for part in (call.argument, call.p))
        name = self._names.new(f"f{len(self.calls) + 1}")
        self._errors[name] = self._names.new(f"e{name}")
        spread = f" + dd_spread({call.kind}, {p}, {u}, {error})" if error else ""
        self.lines += [repr(comment(text(node))), f"{name} = dd_value({call.kind}, {p}, {u})"]
        self.lines.append(f"{self._errors[name]} = dd_rounding({call.kind}, {p}, {u}, {name}){spread}")
        self.calls.append(name)
        return Symbol(name)

    def _node(self, node: DividedDifference, nodes: Sequence[Basic]) -> Symbol:
        call = call_in(node.function)
        call = self._available(call if call and (call.argument,) == tuple(node.variables) else None, node)
        values, errors = zip(*map(self._with_error, nodes), strict=True)
        arrays = f"[{', '.join(values)}], [{', '.join(error or '0' for error in errors)}]"
        p, pair = self.written(call.p)[0], self._pair()
        self.lines += [repr(comment(text(node))), f"dd_node({call.kind}, {p}, {len(nodes) - 1}, {arrays}, {pair})"]
        self.calls.append(self._line(f"d{len(self.calls) + 1}", f"{pair}[0]", f"{pair}[1]"))
        return Symbol(self.calls[-1])

    def _available(self, call: Call | None, whole: Expr) -> Call:
        language = self._names.language
        if call is None or not language.has(call.kind):
            raise ImplicitDDError(
                f"there is no {language.title} routine for {text(whole)}; lambdify and evaluate can compute it"
            )
        if whole.has(sp.I):
            raise ImplicitDDError(f"printed routines are for real numbers, and {text(whole)} is complex")
        self._kinds.add(call.kind)
        return call

    def _literal(self, number: Expr) -> Expr:
        """A double for each constant that a language might lack, or overflow on."""
        if number.is_Rational and max(abs(number.p), number.q) < _LARGEST_LITERAL:
            return number
        value, language = complex(number.evalf(_DIGITS + 3)), self._names.language
        if not abs(value) < float("inf") or (value == 0 and not number.is_zero):
            raise ImplicitDDError(f"a double cannot hold {text(number.evalf(5))}; lambdify and evaluate can do without")
        if value.imag and language is not Python:
            raise ImplicitDDError(f"the {language.title} function is for real numbers, and {text(number)} is complex")
        return Symbol(f"({value!r})") if value.imag else sp.Float(value.real, _DIGITS)


def _below(node: Basic) -> Sequence[Basic]:
    if isinstance(node, DividedDifference):
        return node.axes[0]
    return () if isinstance(node, Expr) and (node.is_number or call_in(node)) else operands(node)


def _python(plain: Basic) -> str:
    if isinstance(plain, sp.Piecewise):
        return " ".join([*(f"({_python(u)}) if {_python(when)} else" for u, when in plain.args), "nan"])
    if isinstance(plain, sp.Max | sp.Min):
        return reduce(f"{_PYTHON_OF_SYMPY[plain.func]}({{}}, {{}})".format, map(_python, plain.args))
    if isinstance(plain, sp.And | sp.Or):
        return f" {_PYTHON_OF_SYMPY[plain.func]} ".join(f"({_python(part)})" for part in plain.args)
    if isinstance(plain, sp.Rel):
        return f"{_python(plain.lhs)} {plain.rel_op} {_python(plain.rhs)}"
    if not isinstance(plain, Expr):
        return f"0 == {int(not plain)}" if plain.is_Atom else _python(sp.to_nnf(plain))
    return text(plain)
