"""A triangle that this package has set in LaTeX, read back."""

import re
from itertools import zip_longest

from sympy import Expr, Symbol

from ..differences.nodes import Reader
from .tables import DifferenceTable

_ARRAY = re.compile(r"\\begin\{array\}\{[c|]+\}(.*?)\\end\{array\}", re.DOTALL)
_LINE_END = re.compile(r"\\\\(?:\[[^\]]*\])?(?:\s*\\hline)?")
_NODES, _VALUES = re.compile(r"\\?(\w+)_\{i\}"), re.compile(r"\\?(\w+)\(\\?\w+_\{i\}\)")


def table_in(text: str) -> DifferenceTable | None:
    """The table, if the text has arrays whose headings start with x_i and f(x_i), and whose entries form a triangle."""
    columns = []
    for body in _ARRAY.findall(text):
        lines = [[cell.strip() for cell in line.split("&")] for line in _LINE_END.split(body)]
        columns += [list(filter(None, column)) for column in zip_longest(*lines)]
    if [len(column) for column in columns] != [len(columns), *range(len(columns), 1, -1)] or len(columns) < 2:
        return None
    variable, function = _NODES.fullmatch(columns[0][0]), _VALUES.fullmatch(columns[1][0])
    if not (variable and function):
        return None
    nodes, *rows = (tuple(map(_entry, column[1:])) for column in columns)
    return DifferenceTable(nodes, tuple(rows), function[1], Symbol(variable[1]))


def _entry(cell: str) -> Expr:
    return Reader().expression(cell, "an entry of the table")
