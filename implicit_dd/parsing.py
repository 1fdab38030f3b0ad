"""`parse`: a whole text as an expression or an equation."""

from collections.abc import Collection

import sympy as sp

from .differences.nodes import NODE_CLASSES
from .guard import guarded
from .reading.formulas import read_formulas


@guarded
def parse(text: str, *, names: Collection[str] = ()) -> sp.Basic:
    r"""Read `text`, which is plain or LaTeX, as an `Expr` or an `Eq`. It is never run as Python.

    >>> parse("x² + 3xy = 0.1")
    Eq(x**2 + 3*x*y, 1/10)
    >>> parse(r"\frac{\sin^2 y}{\sqrt[3]{x_1}}")
    sin(y)**2/x1**(1/3)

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
    formulas = read_formulas(text, names, may_be_printed=True, nodes=NODE_CLASSES)
    return formulas[0] if len(formulas) == 1 else sp.Tuple(*formulas)
