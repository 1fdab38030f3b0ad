"""Indices, the members of sequences, and lists with dots.

Each expression of this layer writes itself out as soon as its indices are whole numbers, so `subs` and `xreplace`
are all that it takes to evaluate one. Where the indices are out of its range, it is nan.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy import Basic, Expr, Symbol, Tuple
from sympy.core.symbol import Str
from sympy.printing.precedence import PRECEDENCE

from ..differences.notation import Notation, Script, Write, Written
from ..limits import checked_order
from ..names import indexed, split_name


class Index(Symbol):
    """A letter that a sum, a list or a definition binds. It differs from a user's symbol of the same name."""

    def __new__(cls, name: str, **_: Any) -> "Index":
        index: Index = super().__new__(cls, name, integer=True)
        return index


PLACE = Index("_place")
"""What runs in a list with dots."""


class Open(Written):
    """An expression that waits for its indices."""

    is_number = False

    @property
    def positions(self) -> Sequence[Expr]:
        """Its parts that must be whole numbers."""
        return ()

    @property
    def bound_symbols(self) -> list[Symbol]:
        return sorted(self.atoms(Index), key=str)

    @property
    def free_symbols(self) -> set[Symbol]:
        return {symbol for arg in self.args for symbol in arg.free_symbols if not isinstance(symbol, Index)}

    def substituted(self, values: Mapping[Basic, Basic]) -> Expr:
        return self.xreplace(values)


def counters_in(expr: Basic) -> set[Symbol]:
    """The free symbols that must be whole numbers for an expression to be written out."""
    positions = (position for part in expr.atoms(Open) for position in part.positions)
    return {symbol for position in positions for symbol in position.free_symbols if not isinstance(symbol, Index)}


class Member(Open):
    """x_k. With a number for k it is the symbol x3."""

    precedence = PRECEDENCE["Atom"]

    def __new__(cls, stem: str | Str, index: Expr | int) -> Expr:
        index = sp.S(index)
        if index.is_Number:
            return Symbol(indexed(str(stem), [index])) if index.is_Integer and index >= 0 else sp.nan
        return Expr.__new__(cls, Str(str(stem)), index)

    @property
    def stem(self) -> str:
        return str(self.args[0])

    @property
    def index(self) -> Expr:
        return self.args[1]

    @property
    def positions(self) -> Sequence[Expr]:
        return [self.index]

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        letter, own = split_name(self.stem)
        return write(Symbol(letter)) + script.subscript(",".join([*own, write(self.index)]))


class Vertex(Member):
    """The i_l of a chain, or the v_l of a face. A sum puts a tuple of numbers in place of the letter."""

    is_integer = True

    def __new__(cls, sequence: Index | Tuple, index: Expr | int) -> Expr:
        index = sp.S(index)
        if isinstance(sequence, Tuple) and index.is_Number:
            return sequence[index] if 0 <= index < len(sequence) else sp.nan
        return Expr.__new__(cls, sequence, index)


def index_of(node: Expr) -> Expr | None:
    """The subscript of x_k or x3."""
    if isinstance(node, Member):
        return node.index
    subscripts = split_name(node.name)[1] if node.is_Symbol else ()
    return sp.Integer(subscripts[-1]) if subscripts and subscripts[-1].isdecimal() else None


class Stretch(Open):
    """Part of a list: `item` for each `PLACE` from `first` to `last`."""

    def __new__(cls, item: Expr, first: Expr | int, last: Expr | int) -> "Stretch":
        stretch: Stretch = Expr.__new__(cls, item, sp.S(first), sp.S(last))
        return stretch

    @property
    def item(self) -> Expr:
        return self.args[0]

    @property
    def positions(self) -> Sequence[Expr]:
        return self.args[1:]

    @property
    def stem(self) -> str | None:
        return self.item.stem if isinstance(self.item, Member) else None

    @property
    def ends(self) -> list[Expr]:
        return [self.item.xreplace({PLACE: place}) for place in self.positions]

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        return script.spell(",…,").join(map(write, self.ends))


def whole_steps(first: Expr, last: Expr) -> list[Expr] | None:
    """first, first + 1, …, last, if it is known how many these are."""
    distance = last - first
    return [first + k for k in range(checked_order(max(-1, distance) + 1, 100_000))] if distance.is_Integer else None


def written_out(items: Iterable[Expr]) -> Tuple:
    """A list, with its items in place of each stretch whose length is known."""
    result: list[Expr] = []
    for item in items:
        places = whole_steps(*item.positions) if isinstance(item, Stretch) else None
        if places is None:
            result.append(item)
        else:
            runs_backwards = item.args[2] - item.args[1] < -1
            result += [sp.nan] if runs_backwards else [item.item.xreplace({PLACE: place}) for place in places]
    return Tuple(*result, sympify=False)


def has_dots(items: Iterable[Expr]) -> bool:
    return any(isinstance(item, Stretch) for item in items)


def are_single(items: Sequence[Expr]) -> bool:
    """Whether each index is one letter or one digit, so that they can stand side by side."""
    indices = (index for item in items for index in (item.ends if isinstance(item, Stretch) else [item]))
    return all(isinstance(index, Symbol | Member) or (index.is_Integer and 0 <= index < 10) for index in indices)


def write_indices(items: Sequence[Expr], write: Write, script: Script) -> str:
    """As the paper runs them together, abc or i_0⋯i_k n, where that cannot be misread."""
    if not (script.runs_together and are_single(items)):
        return ",".join(map(write, items))
    runs = (item.ends if isinstance(item, Stretch) else [item] for item in items)
    return " ".join(script.spell(" ⋯ ").join(map(write, run)) for run in runs)
