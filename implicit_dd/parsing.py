"""`parse`: a whole text as an expression or an equation."""

import re
from collections.abc import Collection

import sympy as sp

from .anyorder.readback import read_for_any_order
from .differences.nodes import NODE_CLASSES
from .errors import ParseError
from .guard import guarded
from .implicit.printed_tables import table_in
from .reading.faults import Unbound
from .reading.formulas import checked_text, read_formulas

_FOR_ANY_ORDER = re.compile(r"\b(?:for|if) \}? ?\\?\w+ (?:>=|≥|\\geq? )")
"""As in "for n >= 2", or the last case of a recursion."""


@guarded
def parse(text: str, *, names: Collection[str] = ()) -> sp.Basic:
    r"""Read `text`, which is plain or LaTeX, as an `Expr` or an `Eq`. It is never run as Python.

    >>> parse("x² + 3xy = 0.1")
    Eq(x**2 + 3*x*y, 1/10)
    >>> parse(r"\frac{\sin^2 y}{\sqrt[3]{x_1}}")
    sin(y)**2/x1**(1/3)

    A formula with an open index gives the formula for any order:

    >>> parse("x_0 + … + x_n").subs("n", 2)
    x0 + x1 + x2

    `names` are kept whole where they would be read as products, such as "vol". Several equations give a `Tuple`, and
    definitions after \text{where} are put in. A second likely reading is a `ReadingWarning`. Nesting past 200 levels,
    or a number such as 9^9^9, is a `LimitError`, and what cannot be read is a `ParseError`:

    >>> parse("(x + y")
    Traceback (most recent call last):
    ...
    implicit_dd.errors.ParseError: this bracket is never closed, at column 1
      (x + y
      ^
    """
    if _FOR_ANY_ORDER.search(checked_text(text)):
        return read_for_any_order(text, names)
    if table := table_in(text):
        return sp.Tuple(*(sp.Eq(*sides, evaluate=False) for sides in table.equations))
    try:
        formulas = read_formulas(text, names, may_be_printed=True, nodes=NODE_CLASSES)
    except ParseError as error:
        if isinstance(error.__context__, Unbound):
            return read_for_any_order(text, names)
        raise
    return formulas[0] if len(formulas) == 1 else sp.Tuple(*formulas)
