"""A formula as pieces that each fit a line, with the price of a break before each.

Breaks are cheapest between terms, dearer between factors, and dearer again with each bracket around them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy import Expr

from ..differences.nodes import DividedDifference
from ..differences.notation import is_high
from ..indexed.nodes import OpenDifference
from ..indexed.sums import Accumulation, Complete, Product, Total
from .arrange import Term
from .latex import Writer
from .metrics import width

_BETWEEN_FACTORS = 3.0
_INTO_BRACKETS = 1.0
_LAST_RESORT = 12.0
_QUAD, _MOST_INDENTATION = 10.0, 0.2
"""The indentation for each bracket, in points, and the share of a line that it may take in all."""
_MARGIN = 22.0
"""Room for the sign before a piece and a bracket beside it."""


@dataclass(frozen=True)
class Piece:
    text: str
    joint: str = ""
    """What joins it to the piece before on the same line."""
    lead: str = ""
    """What stands before it at the start of a line."""
    price: float = 0.0
    depth: int = 0
    """How many brackets are open before it."""


class Cutter:
    """Cuts expressions for lines of a given width."""

    def __init__(self, writer: Writer, room: float) -> None:
        self._write, self._room = writer, room - _MARGIN

    def sum(self, expr: Expr, price: float = 0.0) -> list[Piece]:
        """The pieces of an expression. `price` is that of a break between its terms."""
        if not self._write.is_compound(expr):
            return self._factor(expr, price)
        pieces: list[Piece] = []
        for term in self._write.arranger.terms(expr):
            first, *others = self._term(term, price + _BETWEEN_FACTORS)
            sign = "- " if term.negative else "+ "
            start = Piece(first.text, " " + sign, sign, price) if pieces else Piece("-" * term.negative + first.text)
            pieces += [start, *others]
        return pieces

    def _fits(self, text: str, share: float = 1.0) -> bool:
        return len(text) < 12 * self._room and width(text) <= share * self._room

    def _term(self, term: Term, price: float) -> list[Piece]:
        if self._fits(text := self._write.term(term), 0.7):
            return [Piece(text)]
        fractions, outside, inverted = self._narrowed(term)
        groups = [[Piece(self._write.fraction(fraction))] for fraction in fractions]
        for factor in outside:
            is_loose = isinstance(factor, Total) and (factor is not outside[-1] or inverted)
            groups.append(self._bracketed("", [factor], price) if is_loose else self._factor(factor, price))
        for base, exponent in (factor.as_base_exp() for factor in inverted):
            groups.append(self._bracketed("", [base], price, f"^{{{self._exponent(-exponent)}}}"))
        factors = [*[None] * len(fractions), *outside, *[None] * len(inverted)]
        pieces = groups[0]
        for left, right, (first, *others) in zip(factors, factors[1:], groups[1:], strict=False):
            is_digit = first.text[0].isdigit() or first.text.startswith(r"\frac")
            joint = (
                r" \cdot "
                if is_digit
                else " "
                if left is None
                else r"\,"
                if right is None
                else self._write.joint(left, right)
            )
            pieces += [Piece(first.text, joint, r"\times ", price), *others]
        return pieces

    def _narrowed(self, term: Term) -> tuple[list[Term], list[Expr], list[Expr]]:
        """A term as fractions that fit, factors beside them, and denominators too wide for any fraction."""
        if not term.below:
            return [], term.above, []
        fraction, outside = self._write.split(term)
        above = list(fraction.above)
        while above and not self._fits(self._write.fraction(Term(False, above, [sp.S.One]))):
            widest = max(above, key=lambda factor: len(self._write(factor)))
            above.remove(widest)
            outside.append(widest)
        fractions: list[Term] = []
        inverted = []
        for factor in term.below:
            if not self._fits(self._write(factor)):
                inverted.append(factor)
            elif fractions and self._fits(self._write.side_by_side([*fractions[-1].below, factor])):
                fractions[-1].below.append(factor)
            else:
                fractions.append(Term(False, [] if fractions else above, [factor]))
        beside = outside if fractions else above + outside
        return fractions, [factor for factor in term.above if factor in beside], inverted

    def _factor(self, expr: Expr, price: float) -> list[Piece]:
        text = self._write.factor(expr)
        if self._fits(text, 0.5 if expr.is_Add else 1.0):
            return [Piece(text)]
        if self._write.is_compound(expr) or expr.is_Integer:
            return self._bracketed("", [expr], price)
        if expr.is_Pow:
            return self._bracketed("", [expr.base], price, f"^{{{self._exponent(expr.exp)}}}")
        if isinstance(expr, Accumulation):
            return self._accumulation(expr, price)
        if isinstance(expr, Complete):
            return self._bracketed(text.partition("}")[0] + "}", expr.args[1], price)
        if call := self._write.call(expr):
            return self._bracketed(call[0], call[1], price)
        if isinstance(expr, DividedDifference | OpenDifference):
            return self._node_list(expr, text, price)
        if expr.is_Float:
            digits, _, exponent = sp.sstr(expr, full_prec=True).partition("e")
            whole, _, decimals = digits.partition(".")
            return _enclosed(
                r"\bigl(", self._digits(whole + decimals, int(exponent or 0) - len(decimals), price), r"\bigr)"
            )
        return [Piece(text)]

    def _exponent(self, exponent: Expr) -> str:
        return str(exponent) if exponent.is_Rational else self._write(exponent)

    def _accumulation(self, expr: Accumulation, price: float) -> list[Piece]:
        """A break after the sign of a Σ is as good as one between factors. A Π must keep its factors in brackets."""
        is_closed = expr.needs_brackets(self._write(expr.body)) or (isinstance(expr, Product) and expr.body.is_Mul)
        first, *others = self._bracketed("", [expr.body], price) if is_closed else self.sum(expr.body, price - 2)
        head = Piece(expr.head(self._write, self._write.script))
        return [head, Piece(first.text, " ", "", price + _INTO_BRACKETS), *others]

    def _bracketed(self, head: str, items: Sequence[Expr], price: float, tail: str = "") -> list[Piece]:
        """Brackets of a fixed size, since \\left and \\right do not survive a break."""
        size = "bigg" if any(is_high(self._write(item)) for item in items) else "big"
        pieces = self._listed(items, price + _INTO_BRACKETS)
        if len(pieces) > 1 and self._fits(pieces[0].text, 0.1):  # no line should end in "(1"
            pieces[1] = replace(pieces[1], price=pieces[1].price + _LAST_RESORT)
        return _enclosed(rf"{head}\{size}l(", pieces, rf"\{size}r){tail}")

    def _listed(self, items: Sequence[Expr], price: float) -> list[Piece]:
        pieces: list[Piece] = []
        for item in items:
            is_long = item.is_Integer and not self._fits(str(item))
            first, *others = self._digits(str(item), 0, price) if is_long else self.sum(item, price)
            if pieces:
                pieces[-1] = replace(pieces[-1], text=pieces[-1].text + ",")
            pieces += [Piece(first.text, " ", "", price), *others]
        return pieces

    def _digits(self, digits: str, exponent: int, price: float) -> list[Piece]:
        """A number that is wider than the line, as a sum of blocks of digits times powers of ten."""
        size = max(4, int((self._room - 45) / 5))
        pieces: list[Piece] = []
        for start in range(0, len(digits), size):
            block, power = digits[start : start + size], exponent + max(0, len(digits) - start - size)
            text = block + (rf" \cdot 10^{{{power}}}" if power else "")
            pieces.append(Piece(text, " + ", "+ ", price) if pieces else Piece(text))
        return pieces

    def _node_list(self, node: DividedDifference | OpenDifference, text: str, price: float) -> list[Piece]:
        """A divided difference, broken between and inside its nodes."""
        axes = [self._listed(nodes, price + 2 * _INTO_BRACKETS) for nodes in node.axes]
        pieces = [piece for axis in axes[:-1] for piece in _enclosed("", axis, ";")] + axes[-1]
        listed = "[" + ";".join(",".join(map(self._write, nodes)) for nodes in node.axes) + "]"
        before, found, after = text.partition(listed)
        return _enclosed(before + "[", pieces, "]" + after) if found else [Piece(text)]


def _enclosed(opening: str, pieces: list[Piece], closing: str) -> list[Piece]:
    """The pieces in brackets. A bracket leaves its neighbour only if a run of brackets fills the line."""
    if opening:
        pieces = [pieces[0], *(replace(piece, depth=piece.depth + 1) for piece in pieces[1:])]
    if closing.count("\\") and pieces[-1].text.rstrip(",").endswith("r)"):
        pieces = [*pieces, Piece(closing, "", "", 3 * _LAST_RESORT, depth=1)]
    else:
        pieces = [*pieces[:-1], replace(pieces[-1], text=pieces[-1].text + closing)]
    if opening and pieces[0].text.lstrip("-").startswith(r"\big"):
        return [Piece(opening), Piece(pieces[0].text, "", "", 3 * _LAST_RESORT, depth=1), *pieces[1:]]
    return [replace(pieces[0], text=opening + pieces[0].text), *pieces[1:]]


def broken(pieces: Sequence[Piece], first_room: float, room: float) -> list[str]:
    """The lines that have the least total of prices and of squared empty space. Each is indented by its depth."""
    starts = [width(piece.lead + piece.text) for piece in pieces]
    quads = [
        int(max(0.0, min(piece.depth * _QUAD, _MOST_INDENTATION * room, room - own)) / _QUAD)
        for piece, own in zip(pieces, starts, strict=True)
    ]
    within = [width(piece.joint + piece.text) + 0.6 for piece in pieces]
    best: list[tuple[float, int]] = [(0.0, 0)]
    for end in range(1, len(pieces) + 1):
        choices, tail = [], 0.0
        for start in reversed(range(end)):
            space = room - quads[start] * _QUAD if start else first_room
            used = tail + starts[start]
            if tail > max(room, first_room):
                break
            slack = (space - used) / room
            cost = 1e4 * (1 - slack) if slack < 0 else 4 + (0 if end == len(pieces) else 24 * slack**2)
            choices.append((best[start][0] + cost + (pieces[start].price if start else 0), start))
            tail += within[start]
        best.append(min(choices))
    lines, end = [], len(pieces)
    while end:
        start = best[end][1]
        first = r"\quad " * quads[start] + pieces[start].lead + pieces[start].text
        lines.append(first + "".join(piece.joint + piece.text for piece in pieces[start + 1 : end]))
        end = start
    return lines[::-1]
