"""The verdict on a triangular table. Each entry must follow from the two before it, within their rounding."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from ..reading.constructs.tables import Cell, NumberTable
from .verdicts import Cause, Counterexample, Verdict

_SHOWN_DIGITS = 6


class _Mismatch(NamedTuple):
    order: int
    row: int
    cell: Cell
    expected: Fraction


def table_verdict(table: NumberTable) -> Verdict:
    """The differences are divided ones, unless the steps are equal and the first column of them is plainly not."""
    divided, plain = (list(_mismatches(table, is_divided=is_divided)) for is_divided in (True, False))
    has_equal_steps = len({b.value - a.value for a, b in pairwise(table.nodes)}) == 1
    fits_better = sum(own.order == 1 for own in plain) < sum(own.order == 1 for own in divided)
    is_plain = has_equal_steps and (fits_better or (divided and not plain))
    mismatches, kind = (plain, "differences") if is_plain else (divided, "divided differences")
    reading = f"a table of {kind} at {len(table.nodes)} nodes"
    is_first_all_wrong = sum(own.order == 1 for own in mismatches) == len(table.columns[1])
    if is_first_all_wrong or 2 * len(mismatches) > _count_of_checks(table):
        return Verdict("undecided", "its columns are not each other's differences", reading, cause=Cause.UNSUPPORTED)
    if mismatches:
        order, row, cell, expected = mismatches[0]
        shown = [sp.Rational(value) for value in (cell.value, expected)]
        left, right = (value.evalf(_SHOWN_DIGITS) if cell.uncertainty else value for value in shown)
        detail = f"entry {row + 1} of order {order} is {left}, but the two before it give {right}"
        return Verdict("refuted", detail, reading, counterexample=Counterexample({}, *shown))
    if any(cell.uncertainty for column in table.columns for cell in column):
        return Verdict(
            "confirmed", "each entry follows from the two before it, within the rounding of the decimals", reading
        )
    return Verdict("proved", "each entry follows from the two before it", reading)


def _count_of_checks(table: NumberTable) -> int:
    """The entries that lie between different nodes."""
    nodes, orders = [cell.value for cell in table.nodes], range(1, len(table.columns))
    return sum(a != b for order in orders for a, b in zip(nodes, nodes[order:], strict=False))


def _mismatches(table: NumberTable, *, is_divided: bool) -> Iterator[_Mismatch]:
    """An entry between equal nodes is a derivative, and so is data."""
    for order, (before, column) in enumerate(pairwise(table.columns), start=1):
        for row, (cell, (a, b)) in enumerate(zip(column, pairwise(before), strict=True)):
            width = Fraction(table.nodes[row + order].value - table.nodes[row].value) if is_divided else Fraction(1)
            if width:
                expected = (b.value - a.value) / width
                inherited = sum(own.uncertainty for own in (a, b) if own.is_long) / abs(width)
                error = abs(cell.value - expected)
                if error and error >= inherited + 2 * cell.uncertainty:  # an entry may be cut off, and not rounded
                    yield _Mismatch(order, row, cell, expected)
