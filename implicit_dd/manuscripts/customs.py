"""The notation that authors in this field use without a word, for a name that the manuscript does not define."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ..reading.ast import Dots, Expression, Fixed, Letter
from ..reading.conventions import COUNTERS, SIZES, STEP
from ..terms.arithmetic import as_integer
from ..tex.lexer import Place
from .facts import Fact, facts_in
from .names import letters_in
from .outline import NOWHERE, Passage

_NEWTON = r"\sum_{{k={0}}}^{1} f[x_{0},\dots,x_k] \prod_{{l={0}}}^{{k-1}} (x - x_l)"
_LAGRANGE = r"\prod_{l=0, l \ne i}^n \frac{x - x_l}{x_i - x_l}"
_STEPS = {STEP, "Deltax", "Deltay", "Deltat"}
_MEANINGS = {
    "f_i = f(x_i)": "f_i is f(x_i)",
    "y_i = f(x_i)": "y_i is f(x_i)",
    "u_i = u(x_i)": "u_i is u(x_i)",
    **{f"u_{{i,j}} = u(x_i, {t}_j)": f"u_{{i,j}} is u(x_i, {t}_j)" for t in "ty"},
    **{f"{x}_i = {x}_0 + ih": f"{x}_i is {x}_0 + ih" for x in "xt"},
    **{rf"{x}_i = {x}_0 + i \Delta {x}": f"{x}_i is {x}_0 + iΔ{x}" for x in "xyt"},
    **{f"{y}'_i = f'(x_i)": f"{y}'_i is f'(x_i)" for y in "fy"},
    "h_i = x_{i+1} - x_i": "h_i is x_{i+1} − x_i",
    "h_i = x_i - x_{i-1}": "h_i is x_i − x_{i−1}",
    r"\omega(x) = \prod_{l=0}^n (x - x_l)": "ω(x) is (x − x_0)⋯(x − x_n)",
    r"\omega_n(x) = \prod_{l=0}^{n-1} (x - x_l)": "ω_n(x) is (x − x_0)⋯(x − x_{n−1})",
    r"\omega_n(x) = \prod_{l=0}^n (x - x_l)": "ω_n(x) is (x − x_0)⋯(x − x_n)",
    r"B_{i,n}(t) = \binom{n}{i} t^i (1-t)^{n-i}": "B_i^n is Bernstein's polynomial",
    r"T_n(x) = \sum_{k=0}^{n/2} \binom{n}{2k} (x^2-1)^k x^{n-2k}": "T_n is Chebyshev's polynomial",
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
    if not all(index.free_letters() <= COUNTERS for index in use.indices):
        return []
    named = ((fact, fact.name) for fact in _customs() if fact.name and fact.name.family == use.family)
    return [
        fact
        for fact, name in named
        if name.covers(use) and (name.is_function == use.is_function or _may_be_function(use))
    ]


def _may_be_function(use: Letter) -> bool:
    """p_{i,…,j} is an interpolant even without its argument, and T_n(cos θ) need be no product."""
    return bool(use.find(Dots)) or (use.is_before_bracket and use.stem.isupper())


def has_rival_custom(fact: Fact) -> bool:
    """Whether it is one of two meanings that authors choose between."""
    others = customs_for(fact.name.letter) if fact.is_custom and fact.name else []
    return not steps_of(fact) and sum(not steps_of(other) for other in others) > 1


def steps_of(custom: Fact) -> set[str]:
    """The h or Δx of a grid."""
    return {letter.family for letter in custom.letters} & _STEPS


def size_for(sides: Sequence[Expression], facts: Sequence[Fact]) -> list[Fact]:
    """Where a formula has x_0, x_1 and x_2 but no n, the n of a usual meaning is 2. Beside N, it is N."""
    letters = [letter for side in sides for letter in letters_in(side)]
    nodes = [u.indices[0] for u in letters if u.family == "x_"]
    numbers = [as_integer(index.term) or 0 for index in nodes if isinstance(index, Fixed)]
    needs_size = any(fact.is_custom and Letter("n") in fact.letters for fact in facts)
    sizes = {letter.family for letter in letters} & SIZES
    if not needs_size or "n" in sizes:
        return []
    if nodes and len(numbers) == len(nodes):
        return _facts(f"n = {max(numbers)}")
    return _facts(f"n = {sizes.pop()}") if len(sizes) == 1 else []


def _customs() -> list[Fact]:
    return [fact for text in _MEANINGS for fact in _facts(text)]


@cache
def _facts(text: str) -> list[Fact]:
    gloss = f"as is usual, {_MEANINGS[text]}" if text in _MEANINGS else text
    return [replace(fact, gloss=gloss) for fact in facts_in(Passage(text, Place("", 0), NOWHERE))]
