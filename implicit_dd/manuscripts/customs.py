"""The notation that authors in this field use without a word, for a name that the manuscript does not define."""

from functools import cache

from ..reading.ast import Letter
from ..tex.lexer import Place
from .facts import Fact, facts_in
from .outline import Location, Passage

NOWHERE = Location(-1, -1, -1, -1, -1)

_NEWTON = r"\sum_{{k={0}}}^{1} f[x_{0},\dots,x_k] \prod_{{l={0}}}^{{k-1}} (x - x_l)"
_LAGRANGE = r"\prod_{l=0, l \ne i}^n \frac{x - x_l}{x_i - x_l}"
_MEANINGS = {
    "f_i = f(x_i)": "f_i is f(x_i)",
    "y_i = f(x_i)": "y_i is f(x_i)",
    "u_i = u(x_i)": "u_i is u(x_i)",
    "x_i = x_0 + ih": "x_i is x_0 + ih",
    r"x_i = x_0 + i \Delta x": "x_i is x_0 + iΔx",
    r"H_n = \sum_{k=1}^n \frac{1}{k}": "H_n is the harmonic number",
    **{f"{p}_n(x) = {_NEWTON.format(0, 'n')}": f"{p}_n interpolates f at x_0, …, x_n" for p in "pP"},
    **{f"{p}(x) = {_NEWTON.format(0, 'n')}": f"{p} interpolates f at x_0, …, x_n" for p in "pP"},
    **{
        rf"{p}_{{i,\dots,j}}(x) = {_NEWTON.format('i', 'j')}": f"{p}_{{i,…,j}} interpolates f at x_i, …, x_j"
        for p in "pP"
    },
    **{f"{name}_i(x) = {_LAGRANGE}": f"{name}_i is Lagrange's basis for x_0, …, x_n" for name in (r"\ell", "L")},
}


def customs_for(use: Letter) -> list[Fact]:
    named = ((fact, fact.name) for fact in _customs() if fact.name and fact.name.family == use.family)
    return [fact for fact, name in named if name.covers(use) and name.is_function == use.is_function]


@cache
def _customs() -> list[Fact]:
    return [fact for text in _MEANINGS for fact in facts_in(Passage(text, Place("", 0), NOWHERE))]


def in_words(custom: Fact) -> str:
    return f"as is usual, {_MEANINGS[custom.passage.text]}"
