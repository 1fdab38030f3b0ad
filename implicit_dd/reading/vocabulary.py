"""The words, commands and characters that the reader knows."""

from collections.abc import Callable

import sympy as sp
from sympy import Expr

_CIRCULAR = [name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]

INVERSES = {name: "a" + name for name in _CIRCULAR}

FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(sp, name) for name in (*_CIRCULAR, "exp", "log", "sqrt", "cbrt", "sinc", "erf", "erfc")},
    **{prefix + name: getattr(sp, "a" + name) for name in _CIRCULAR for prefix in ("a", "ar", "arc")},
    "ln": sp.log,
    "abs": sp.Abs,
    "sinhc": lambda z: sp.sinc(sp.I * z),
}
"""Functions that are recognised anywhere, as in xsiny."""

_SPECIAL = (
    "erfi erfinv erfcinv Ei Si Ci Shi Chi li expint loggamma digamma polygamma uppergamma lowergamma zeta polylog "
    "LambertW besselj bessely besseli besselk airyai airybi airyaiprime airybiprime fresnels fresnelc elliptic_k "
    "elliptic_e gamma factorial binomial sign floor ceiling Heaviside Max Min atan2 root re im conjugate"
)

CALLED: dict[str, Callable[..., Expr]] = {
    **{name.lower(): getattr(sp, name) for name in _SPECIAL.split()},
    "productlog": sp.LambertW,
    "sgn": sp.sign,
    "ceil": sp.ceiling,
    "pow": sp.Pow,
    "derivative": sp.Derivative,
    "log[": lambda *z: sp.log(*reversed(z)),  # Mathematica has the base first
    "tg": sp.tan,
    "ctg": sp.cot,
    "cosec": sp.csc,
    "arctg": sp.atan,
    "lg": lambda z: sp.log(z, 10),
    "log10": lambda z: sp.log(z, 10),
    "log2": lambda z: sp.log(z, 2),
    "log1p": lambda z: sp.log(1 + z),
    "expm1": lambda z: sp.exp(z) - 1,
}
"""Functions that are recognised, in any case, only before a bracket: a bare gamma is a symbol."""

UPRIGHT = {
    "W": "lambertw",
    "J": "besselj",
    "Y": "bessely",
    "I": "besseli",
    "K": "besselk",
    "Ai": "airyai",
    "Bi": "airybi",
}
"""Letters that mean a function inside \\operatorname."""

CONSTANTS = {"pi": sp.pi, "e": sp.E, "i": sp.I, "oo": sp.oo}

INFINITY = ("oo", "inf", "Inf", "infty", "infinity", "Infinity")

ACCENTS = {"hat": "hat", "widehat": "hat", "bar": "bar", "overline": "bar", "tilde": "tilde", "widetilde": "tilde"}

_SPELLINGS = {
    ("SIGN", "+"): "+",
    ("SIGN", "-"): r"- − – — ‐ ‑ ‒ ﹣ － \setminus",
    ("OPERATOR", "*"): r"* × ∗ \times \ast",
    ("OPERATOR", "·"): r"· ⋅ ∙ • \cdot \cdotp \bullet",
    ("OPERATOR", "/"): r"/ ÷ ⁄ ∕ \div \slash",
    ("OPERATOR", "∘"): r"∘ \circ",
    ("SCRIPT", "^"): "^ **",
    ("SCRIPT", "_"): "_",
    ("MARK", "!"): "!",
    ("MARK", "'"): r"' ′ ’ \prime",
    ("MARK", "''"): "″",
    ("MARK", "'''"): "‴",
    ("RELATION", "="): r"= == ≡ \equiv",
    ("RELATION", ":="): r":= =: ≔ \coloneqq \coloneq \eqqcolon \triangleq",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("RELATION", "<="): r"<= ≤ ⩽ \le \leq \leqslant \leqq",
    ("RELATION", ">="): r">= ≥ ⩾ \ge \geq \geqslant \geqq",
    ("RELATION", "!="): r"!= ≠ \ne \neq \not=",
    ("RELATION", "in"): r"∈ \in",
    ("INFIX", "frac"): r"\over",
    ("INFIX", "binom"): r"\choose",
    ("INFIX", "mapsto"): r"-> ↦ \mapsto",
    ("_COMMA", ","): r", \atop",
    ("_SEMICOLON", ";"): ";",
    ("BINARY", "frac"): r"\frac \dfrac \tfrac \cfrac \nicefrac",
    ("BINARY", "binom"): r"\binom \dbinom \tbinom",
    ("UNARY", "underbrace"): r"\underbrace \overbrace",
    ("UNARY", "sqrt"): r"\sqrt",
    ("function", "sqrt"): "√",
    ("function", "cbrt"): "∛",
    ("dots", "…"): r"... .. … ⋯ ··· \dots \ldots \cdots \dotsc \dotsb \dotsm \dotsi \dotso \hdots \mathellipsis",
    ("big", "sum"): r"∑ \sum",
    ("big", "prod"): r"∏ \prod",
    ("constant", "oo"): r"∞ \infty",
    ("name", "∂"): r"∂ \partial",
    ("name", "ell"): r"ℓ \ell",
    ("name", "Delta"): r"∆ \varDelta",
    ("OPEN", "("): r"( \lparen",
    ("OPEN", "["): r"[ \lbrack",
    ("OPEN", "{"): "{",
    ("OPEN", r"\{"): r"\{ \lbrace",
    ("OPEN", "⟨"): r"⟨ 〈 \langle",
    ("OPEN", "|"): r"\lvert",
    ("OPEN", "⌊"): r"⌊ \lfloor",
    ("OPEN", "⌈"): r"⌈ \lceil",
    ("CLOSE", "("): r") \rparen",
    ("CLOSE", "["): r"] \rbrack",
    ("CLOSE", "{"): "}",
    ("CLOSE", r"\{"): r"\} \rbrace",
    ("CLOSE", "⟨"): r"⟩ 〉 \rangle",
    ("CLOSE", "|"): r"\rvert",
    ("CLOSE", "⌊"): r"⌋ \rfloor",
    ("CLOSE", "⌈"): r"⌉ \rceil",
    ("bar", "|"): r"| \vert",
}

SIGNS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
"""The kind and the standard text of each sign and command. A closing bracket is named after its opening one."""

JOINTS = ("RELATION", "SIGN", "OPERATOR")
"""The kinds of sign at which a formula may break over rows."""

SIZES = frozenset("nmNM")
"""The letters that say how far indices run, and do not run themselves."""
