"""What commands mean that the manuscript does not define: those of common packages, and authors' usual shorthands.

Their definitions often lie out of reach, in a package, a journal's class or the settings of MathJax.
"""

from .definers import latex_macro
from .macros import Macro, Mandatory, Option, Switch

_UPRIGHT_PREFIXES = ("c", "m", "r", "u", "rm", "up")
r"""As in \ud, \rme and \mi."""
_SYMBOLS = {
    **{prefix + letter: rf"\mathrm{{{letter}}}" for letter in "dei" for prefix in (*_UPRIGHT_PREFIXES, letter)},
    **{name: rf"\mathbb{{{name[0]}}}" for letter in "RCZNQ" for name in (letter, 2 * letter)},
    **dict.fromkeys(["d", "dif", "diff"], r"\mathrm{d}"),
    **dict.fromkeys(["e", "eu"], r"\mathrm{e}"),
    **dict.fromkeys(["im", "iu"], r"\mathrm{i}"),
    **dict.fromkeys(["defeq", "eqdef", "defd", "deq"], ":="),
    **dict.fromkeys(["bigO", "bigo", "BigO", "bigoh"], "O"),
    **dict.fromkeys(["divdiff", "dvd"], r"\Delta"),
    **{f"d{letter}": rf"\,\mathrm{{d}}{letter}" for letter in "xyzts"},
    **dict.fromkeys(("re", "real", "reals"), r"\mathbb{R}"),
    "eps": r"\varepsilon",
    "half": r"\frac{1}{2}",
    "Beta": r"\operatorname{B}",
}
_WITH_ONE_ARGUMENT = {
    "abs": r"\left|#1\right|",
    "floor": r"\lfloor #1\rfloor",
    "ceil": r"\lceil #1\rceil",
    "order": r"O\left(#1\right)",
    "conj": r"\overline{#1}",
    **dict.fromkeys(["mat", "vb", "vect"], r"\mathbf{#1}"),
    **dict.fromkeys(["paren", "pqty", "del"], r"\left(#1\right)"),
    **dict.fromkeys(["bqty", "sbr"], r"\left[#1\right]"),
    **dict.fromkeys(["bmat", "bmqty"], r"\begin{bmatrix}#1\end{bmatrix}"),
    **dict.fromkeys(["pmat", "pmqty"], r"\begin{pmatrix}#1\end{pmatrix}"),
    "vmqty": r"\begin{vmatrix}#1\end{vmatrix}",
}
_BRACKETS = {("(", ")"): "pmatrix", ("[", "]"): "bmatrix", ("|", "|"): "vmatrix"}
_MATRIX_IN_BRACKETS = "".join(
    rf"\IfNoValueF{{#{k}}}{{\begin{{{name}}}#{k}\end{{{name}}}}}" for k, name in enumerate(_BRACKETS.values(), start=1)
)


def _derivative(sign: str) -> Macro:
    r"""\dv[n]{f}{x}, and \dv[n]{x} before what it acts on."""
    power = r"\IfNoValueF{#1}{^{#1}}"
    with_function = rf"\@derivative{{{sign}}}{{{power}}}{{#2}}"
    return latex_macro(
        rf"\@ifnextchar\bgroup{{{with_function}}}{{\@derivative{{{sign}}}{{{power}}}{{}}{{#2}}}}", Option(), Mandatory()
    )


CUSTOMARY: dict[str, Macro] = {
    **{rf"\{name}": latex_macro(body) for name, body in _SYMBOLS.items()},
    **{
        rf"\{name}": latex_macro(body.replace("#1", "#2"), Switch(), Mandatory())
        for name, body in _WITH_ONE_ARGUMENT.items()
    },
    **dict.fromkeys([r"\dv", r"\odv", r"\od"], _derivative(r"\mathrm{d}")),
    **dict.fromkeys([r"\pdv", r"\pd"], _derivative(r"\partial")),
    r"\@derivative": latex_macro(r"\frac{#1#2 #3}{#1 #4#2}", *[Mandatory()] * 4),
    r"\mqty": latex_macro(_MATRIX_IN_BRACKETS, *(Option(opening=a, closing=b, is_nested=a != b) for a, b in _BRACKETS)),
    r"\qty": latex_macro(""),
}
