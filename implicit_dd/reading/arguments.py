"""Arguments that may be text, as exact SymPy objects."""

from collections.abc import Collection
from typing import Any, ClassVar, Self

import sympy as sp
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.intake import as_expression, as_list, without_floats
from ..algebra.walk import is_finite, substitute, symbols_in
from ..errors import ImplicitDDError
from ..terms.sympy_out import NodeClasses
from .formulas import read_formulas


def has_text(*values: object) -> bool:
    """Whether any of the values is text, or a list that holds some."""
    return any(isinstance(v, str) or (isinstance(v, list | tuple) and has_text(*v)) for v in values)


def is_several(value: object) -> bool:
    """Whether this is a collection, and not one text or expression."""
    return isinstance(value, sp.Tuple | sp.MatrixBase) or (
        hasattr(value, "__iter__") and not isinstance(value, str | Basic)
    )


def several(value: object, what: str) -> list[object]:
    """One item or a sequence of them, as a list."""
    return as_list(value, what) if is_several(value) else [value]


class ArgumentReader:
    """Reads arguments that may be text. A name in the text is the symbol of that name in `symbols`, if any."""

    nodes: ClassVar[NodeClasses | None] = None

    def __init__(self, symbols: Collection[Symbol] = (), variables: Collection[str] = ("x",)) -> None:
        self.symbols = {symbol.name: symbol for symbol in symbols}
        self.variables = variables

    def formulas(self, value: object) -> list[object]:
        """What a text lists, or else the value itself."""
        if not isinstance(value, str):
            return [value]
        names = [name for name in self.symbols if name.isalpha() and len(name) > 1]
        formulas = read_formulas(value, names, self.variables, known=self.symbols, nodes=self.nodes)
        own = {Symbol(name): symbol for name, symbol in self.symbols.items() if symbol != Symbol(name)}
        return [
            f.func(*(substitute(a, own) for a in f.args), evaluate=False) if f.is_Relational else substitute(f, own)
            for f in formulas
        ]

    def expression(self, value: object, what: str, *, decimal: bool = False) -> Expr:
        """One exact expression. A float is its binary value or, with `decimal`, the decimal that it shows."""
        formulas = self.formulas(value)
        if len(formulas) != 1:
            raise ImplicitDDError(f"{what} must be one expression, not {value!r}")
        given = as_expression(formulas[0], what)
        if not is_finite(given):
            raise ImplicitDDError(f"{what} must be finite, not {value}")
        return without_floats(given, decimal=decimal)

    def expressions(self, values: object, what: str) -> list[Expr]:
        """A sequence of expressions, or a text that lists them."""
        items = self.formulas(unbracketed(values)) if isinstance(values, str) else as_list(values, what)
        if not items:
            raise ImplicitDDError(f"{what} must not be empty")
        return [self.expression(item, f"each of {what}") for item in items]

    def numbers(self, values: object, what: str) -> list[Expr]:
        """The same, all of them numbers. Here i, I and j are the imaginary unit, and e is Euler's number."""
        return [self.number(value, f"each of {what}") for value in self.for_numbers().expressions(values, what)]

    def number(self, value: object, what: str) -> Expr:
        constants = {Symbol("e"): sp.E} | dict.fromkeys(sp.symbols("i I j"), sp.I)
        number = substitute(self.for_numbers().expression(value, what), constants)
        if not number.is_number:
            raise ImplicitDDError(f"{what} must be a number, not {number}")
        return number

    def symbols_for(self, values: object, what: str) -> list[Symbol | AppliedUndef]:
        """One name or symbol, or several. A symbol is taken as it is, with its assumptions."""
        return [value if isinstance(value, Symbol) else self.symbol(value, what) for value in several(values, what)]

    def symbol(self, value: object, what: str) -> Symbol | AppliedUndef:
        """A symbol, or a function such as f(x)."""
        if isinstance(value, str):
            name = value.strip()
            value = Symbol(name) if name.isascii() and name.isalpha() else _named(name)
        if not isinstance(value, Symbol | AppliedUndef):
            raise ImplicitDDError(f"{what} must be a symbol or a name, not {value!r}")
        return self.symbols.get(value.name, value) if value.is_Symbol else value

    @classmethod
    def for_numbers(cls) -> Self:
        """One for which I is the imaginary unit beyond doubt."""
        return cls([Symbol("I")])

    @classmethod
    def node_arguments(cls, f: object, variables: object, points: object) -> tuple[Any, Any, Any]:
        """The arguments of a node, with all text in them read."""
        given = cls(
            symbols_in(*(item for item in [f, *several(variables, "the variables")] if isinstance(item, Basic)))
        )
        symbols = given.symbols_for(variables, "the variable")
        reader = cls([*given.symbols.values(), *symbols], [symbol.name for symbol in symbols])

        def read(value: object, depth: int) -> object:
            """Text is a list at the first `depth` levels, and below them one expression."""
            if isinstance(value, str):
                return reader.expressions(value, "the nodes") if depth > 0 else reader.expression(value, "a node")
            return [read(item, depth - 1) for item in value] if isinstance(value, list | tuple) else value

        function = reader.expression(f, "the function") if isinstance(f, str) else f
        return function, symbols, read(points, 2 if len(symbols) > 1 else 1)


def _named(name: str) -> object:
    stem = name.partition("(")[0].partition("_")[0].rstrip("0123456789")
    formulas = read_formulas(name, [stem], variables=())
    return formulas[0] if len(formulas) == 1 else name


def unbracketed(text: str) -> str:
    """A list without the brackets around it, as in "(0, 1)"."""
    inner, depth = text.strip(), 0
    for k, character in enumerate(inner):
        depth += (character in "([") - (character in ")]")
        if depth == 0:
            return inner[1:-1] if 0 < k == len(inner) - 1 else text
    return text
