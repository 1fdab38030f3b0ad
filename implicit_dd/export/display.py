"""Whole LaTeX displays, broken to the width of the page."""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import count
from numbers import Real
from typing import Literal

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.intake import as_expression
from ..algebra.power_series import with_remainder
from ..algebra.walk import fold, operands, rebuilt, subexpressions, symbols_in, tree_size
from ..differences.notation import Notation, cases_environment
from ..errors import ImplicitDDError
from ..guard import guarded
from ..indexed.sums import Cases
from ..limits import MAX_SIZE
from ..names import free_stem, indexed
from .contents import NO_PROVISOS, Provisos, Sides, Statement, StepNames, equations_of, provisos_of, unfolded
from .latex import Writer
from .metrics import width as width_of
from .pieces import Cutter, Piece, broken
from .triangles import fitted_arrays

_LEAST_WIDTH = 120
_NUMBER_WIDTH, _CASES_WIDTH, _QUAD, _LETTER_WIDTH = 32, 24, 10, 4.9
"""In points. The last is ample for the mean letter of a sentence."""
_LEAST_NAMED_SIZE = 7
_MOST_LINES_KEPT = 6
"""So many stay on one page."""
_MOST_ROWS_ALONE = 8
"""Up to so many equations get a line each. More share lines where they are short."""

Row = tuple[str, Expr]
"""A left side in LaTeX, which may be empty, and the right side."""


@guarded
def latex_display(
    obj: object,
    *,
    lhs: object = None,
    width: float = 345,
    where: bool = False,
    differences: Literal["long", "short", "postfix"] = "long",
    brackets: Literal["braces", "angles"] = "braces",
    partials: Literal["counts", "letters", "leibniz"] = "counts",
    step_names: StepNames = "symbols",
    numbered: bool = False,
    label: str | None = None,
    standalone: bool = False,
    max_size: int = MAX_SIZE,
) -> str:
    r"""An amsmath environment, at most `width` points wide, for `obj`: an expression, an equation, steps or a table.

    >>> x, y = sp.symbols("x y")
    >>> print(latex_display(-x / y, lhs="y'", label="eq:slope"))
    \begin{equation}
      y' = -\frac{x}{y} \label{eq:slope}
    \end{equation}

    `lhs` is LaTeX or an expression, for the left side of the last equation. `where` names the repeated subexpressions
    and lists them afterwards. `numbered` gives the display one number, and a `label` implies it. `standalone` gives a
    whole document. `differences`, `brackets`, `partials` and `step_names` choose the notation, as in `latex`.
    Widths are those of 10 pt Computer Modern; at 11 pt, divide the line's width by 1.095.

    `ImplicitDDError` is raised for a width outside 120 to 10,000, a label with anything but ASCII letters, digits and
    : . _ + / -, an unknown notation, and text for `obj`. More than `max_size` nodes in the trees raise `LimitError`.
    """
    if not isinstance(width, Real) or not _LEAST_WIDTH <= float(width) <= 10_000:
        raise ImplicitDDError(f"the width must be a number of points from {_LEAST_WIDTH} to 10,000, not {width!r}")
    if label is not None and not re.fullmatch(r"[A-Za-z0-9:._+/-]+", str(label)):
        raise ImplicitDDError(f"a label may hold letters, digits and : . _ + / -, which {label!r} does not keep to")
    equations, statement = unfolded(equations_of(obj, step_names))
    definitions = list(statement.definitions) if statement else []
    if where and not statement:
        equations, definitions = _with_names(equations)
    left = [] if lhs is None or isinstance(lhs, str) else [(as_expression(lhs, "lhs"),)]
    write = Writer(equations + definitions + left, Notation(differences, brackets, partials), max_size)
    numbered = numbered or label is not None
    room = float(width) - 3 - _NUMBER_WIDTH * numbered
    table = getattr(obj, "triangle", None)
    if table and (arrays := fitted_arrays(table.cells(write), room)):
        display = _environment(["&" + array for array in arrays], [], numbered, label, may_cross_pages=True)
        return latex_document(display, float(width)) if standalone else display
    rows = [(write(sides[0]) if len(sides) == 2 else "", sides[-1]) for sides in equations]
    if lhs is not None:
        rows[-1] = (write(left[0][0]) if left else str(lhs), rows[-1][1])
    named = [(write(name), value) for name, value in definitions]
    if statement and named and rows[0][0] == write(rows[0][1]):  # a recursion is all in its definition
        rows, named, statement = named[:1], named[1:], None
    layout = _Layout(write, room, rows + named)
    lines = layout.stated(rows[0], statement) if statement else layout.lines(rows, provisos_of(obj))
    where_lines = layout.lines(named)
    display = _environment(
        lines, where_lines, numbered, label, may_cross_pages=len(lines + where_lines) > _MOST_LINES_KEPT
    )
    return latex_document(display, float(width)) if standalone else display


def latex_document(body: str, width: float) -> str:
    preamble = [r"\documentclass{article}", r"\usepackage{amsmath}"]
    preamble += [rf"\setlength{{\textwidth}}{{{width:g}pt}}", r"\pagestyle{empty}"]
    return "\n".join([*preamble, r"\begin{document}", r"\noindent", body, r"\end{document}"])


class _Layout:
    """Aligns at the equals signs if the left sides are narrow and few, and otherwise at the left edge."""

    def __init__(self, write: Writer, room: float, rows: Sequence[Row]) -> None:
        self._write, self._room = write, room
        widest = max(width_of(left) for left, _ in rows)
        self._packs = len(rows) > _MOST_ROWS_ALONE
        can_align = all(left and not isinstance(right, Cases) for left, right in rows) and widest <= room / 6
        self._indent = widest if can_align and not self._packs else None

    def lines(self, rows: Sequence[Row], provisos: Provisos = NO_PROVISOS) -> list[str]:
        lines: list[str] = []
        free = 0.0
        for k, (left, right) in enumerate(rows):
            own = provisos.range_of(k, self._write, self._write.script)
            more = [Piece(own, r" \quad ")] if own else []
            first, *others = self._broken(left, right, "," * (k < len(rows) - 1), *more)
            needed = width_of(r"\qquad " + first.lstrip("&"))
            if self._packs and not others and needed <= free:
                lines[-1] += r" \qquad " + first.lstrip("&")
                free -= needed
            else:
                lines += [first, *(r"&\quad " + line for line in others)]
                free = 0.0 if others else self._room - needed + 18
        return lines + [r"&\quad " + line for line in provisos.lines(self._write, self._write.script)]

    def stated(self, row: Row, statement: Statement) -> list[str]:
        """A formula for any order, with its condition and its note."""
        condition = Piece(self._write.condition(statement.condition), r" \quad ")
        first, *others = self._broken(*row, "", condition)
        letters = int((self._room - (self._indent or 0) - _QUAD) / _LETTER_WIDTH)
        note = textwrap.wrap(f"({statement.note})", letters) if statement.note else []
        return [first, *(r"&\quad " + line for line in [*others, *(rf"\text{{{words}}}" for words in note)])]

    def _cases(self, left: str, right: Cases, room: float) -> list[str]:
        """In two columns if they fit, if need be below the left side. Otherwise each case is broken into lines."""
        arms = right.arms(self._write, self._write.script)
        needed = max(width_of(self._write(value)) for value, _ in arms) + max(width_of(when) for _, when in arms)
        lead = f"&{left} = {{}}"
        if needed + _CASES_WIDTH + width_of(f"{left} =") <= room:
            return [f"&{left} = {self._write(right)}"]
        if needed + _CASES_WIDTH + _QUAD <= room:
            return [lead, self._write(right)]
        inner = room - _CASES_WIDTH - _QUAD
        cut = [
            [*Cutter(self._write, inner - _QUAD).sum(value), Piece(when, r" \quad ", r"\quad ")] for value, when in arms
        ]
        lines = (broken(pieces, inner, inner - _QUAD) for pieces in cut)
        environment = cases_environment([[first, *(_continued(line) for line in others)] for first, *others in lines])
        return [lead, environment]

    def _broken(self, left: str, right: Expr, punctuation: str, *more: Piece) -> list[str]:
        room = self._room - (self._indent or 0) - 5 * bool(punctuation)
        if isinstance(right, Cases) and left:
            return self._cases(left, right, room)
        first, *others = [*Cutter(self._write, room - 14).sum(right), *more]
        if self._indent is None and left:
            pieces = [Piece(left), Piece(first.text, " = ", "= ", 1.0), *others]
        else:
            pieces = [Piece(first.text, lead="= " * bool(left)), *others]
        lines = broken(pieces, room, room - _QUAD)
        lines[0] = "&" + lines[0] if self._indent is None else f"{left} &{lines[0]}"
        lines[-1] += punctuation
        return lines


def _continued(line: str) -> str:
    """A further line of one case. TeX spaces the sign at its start only if something stands before that."""
    return r"\quad " + re.sub(r"^((?:\\quad )*)(?=[-+]|\\times)", r"\1{} ", line)


def _environment(
    lines: list[str], definitions: list[str], numbered: bool, label: str | None, *, may_cross_pages: bool
) -> str:
    star, mark = "" if numbered else "*", f" \\label{{{label}}}" if label else ""
    if len(lines) == 1 and not definitions:
        return f"\\begin{{equation{star}}}\n  {lines[0].replace('&', '', 1)}{mark}\n\\end{{equation{star}}}"
    every = lines + definitions
    body = []
    for k, line in enumerate(every):
        line += mark if k == len(lines) - 1 else r" \notag" * numbered
        if k < len(every) - 1:
            line += r" \displaybreak[0]\\" if may_cross_pages else r" \\"
        body += [line, r"\intertext{where}"] if definitions and k == len(lines) - 1 else [line]
    return "\n".join([f"\\begin{{align{star}}}", *("  " + line for line in body), f"\\end{{align{star}}}"])


def _with_names(equations: list[Sides]) -> tuple[list[Sides], list[Sides]]:
    """The equations with a name for each sum or call that they repeat, and what the names stand for.

    In a series, only parts of the coefficients get names.
    """
    sides = [side for row in equations for side in row]
    uses = Counter(child for node in subexpressions(*sides) for child in operands(node))
    letter = free_stem("ABCHKR", {symbol.name for symbol in symbols_in(*sides)})
    names = (Symbol(indexed(letter, [k])) for k in count(1))
    definitions: list[Sides] = []
    variables = {x for node in uses if node.is_Order for x in node.variables}

    def visit(node: Expr, children: list[Expr]) -> Expr:
        if node.is_Order:
            return node
        if node.is_Add and (remainder := next((term for term in children if term.is_Order), None)):
            return with_remainder(sp.Add(*(term for term in children if term is not remainder)), remainder, sp.Add)
        new = rebuilt(node, children)
        is_whole = isinstance(new, Expr) and not new.is_Mul and not (new.is_Pow and new.exp.is_Integer)
        if (
            uses[node] > 1
            and is_whole
            and tree_size(new) >= _LEAST_NAMED_SIZE
            and variables.isdisjoint(symbols_in(new))
        ):
            definitions.append((next(names), new))
            return definitions[-1][0]
        return new

    done: dict[sp.Basic, Expr] = {}
    return [(*row[:-1], fold(row[-1], visit, done)) for row in equations], definitions
