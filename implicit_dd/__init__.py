"""Divided differences of implicit functions, after Muntingh and Floater.

>>> import implicit_dd as idd
>>> idd.ImplicitFunction("x^2 + y^2 = 1").derivative(2, reduce=True)
-1/y**3

Each name is imported when it is first used, so that the command starts without SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .checking.verdicts import Verdict
    from .checking.verify import verify
    from .combinatorics import count_partitions
    from .data import table
    from .differences.nodes import Bracket, DividedDifference
    from .errors import AccuracyWarning, ImplicitDDError, LimitError, ParseError, PointError, ReadingWarning
    from .explicit import chain_rule, divided_difference, inverse_rule, product_rule, quotient_rule
    from .export.display import latex_display
    from .export.latex import latex
    from .function import ImplicitFunction
    from .manuscripts.reports import check
    from .parsing import parse
    from .polygons import gallery, inner_and_outer_faces, partitions, recursion_tree

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "Bracket",
    "DividedDifference",
    "ImplicitDDError",
    "ImplicitFunction",
    "LimitError",
    "ParseError",
    "PointError",
    "ReadingWarning",
    "Verdict",
    "chain_rule",
    "check",
    "count_partitions",
    "divided_difference",
    "gallery",
    "inner_and_outer_faces",
    "inverse_rule",
    "latex",
    "latex_display",
    "parse",
    "partitions",
    "product_rule",
    "quotient_rule",
    "recursion_tree",
    "table",
    "verify",
]

_HOMES = {
    "errors": "AccuracyWarning ImplicitDDError LimitError ParseError PointError ReadingWarning",
    "combinatorics": "count_partitions",
    "polygons": "gallery inner_and_outer_faces partitions recursion_tree",
    "differences.nodes": "Bracket DividedDifference",
    "parsing": "parse",
    "export.latex": "latex",
    "export.display": "latex_display",
    "checking.verdicts": "Verdict",
    "checking.verify": "verify",
    "manuscripts.reports": "check",
    "explicit": "chain_rule divided_difference inverse_rule product_rule quotient_rule",
    "data": "table",
    "function": "ImplicitFunction",
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
