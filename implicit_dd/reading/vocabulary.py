"""The words, commands and characters that the reader knows."""

from collections.abc import Callable

import sympy as sp
from sympy import Expr

from .lexemes import Kind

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
    "eulerbeta": sp.beta,
    "productlog": sp.LambertW,
    "sgn": sp.sign,
    "ceil": sp.ceiling,
    "pow": lambda base, exponent: base**exponent,
    "log[": lambda *z: sp.log(*reversed(z)),  # Mathematica has the base first
    "sen": sp.sin,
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

DERIVATIVE, DETERMINANT = "derivative", "det"
NOTATIONS = (DERIVATIVE, DETERMINANT)
"""Names that are written like functions, and have a construct of their own."""

UPRIGHT = {
    "B": "eulerbeta",
    "W": "lambertw",
    "J": "besselj",
    "Y": "bessely",
    "I": "besseli",
    "K": "besselk",
    "Ai": "airyai",
    "Bi": "airybi",
}
"""Letters that mean a function inside \\operatorname."""

INFINITY = ("oo", "inf", "Inf", "infty", "infinity", "Infinity")

ARITIES = {"frac": 2, "binom": 2, "root": 2}
"""How many arguments a command takes, if not one."""

FONTS = {
    **dict.fromkeys(("mathbf", "bf", "bm", "boldsymbol", "pmb", "symbf"), "bold"),
    **dict.fromkeys(("mathcal", "cal"), "cal"),
    **dict.fromkeys(("mathbb", "Bbb", "mathds", "mathbbm"), "bb"),
    "mathfrak": "frak",
    **dict.fromkeys(("operatorname", "mathrm", "rm", "mathit", "it", "mathsf", "mathtt", "mathscr", "mathnormal"), ""),
}
"""The fonts of formulas, and what each adds to the name of a letter."""
TEXT_FONTS = frozenset(
    "text textrm texttt textit textup textbf textsf textnormal emph mbox hbox intertext shortintertext".split()
)

MATRICES = {"pmatrix": "(", "bmatrix": "[", "Bmatrix": "[", "vmatrix": "|", "matrix": "", "smallmatrix": ""}
"""The environments, with the brackets that they print."""
CASES = frozenset(["cases", "dcases", "rcases"])
ARRAYS = frozenset(["array", "tabular"])
"""The environments that take the kinds of their columns."""
STACKS = frozenset(["substack", "subarray"])
"""Their rows are a list."""

NUMBER_SETS = {"R": "real", "C": "complex", "Z": "integer", "N": "natural", "Q": "real"}
ADJECTIVES = frozenset("real complex integer natural even odd positive negative nonnegative nonzero distinct".split())
CONDITIONALS = frozenset("if for when whenever where with provided given assuming since as unless".split())
"""Words after which a relation is a condition."""
FILLERS = frozenset("all every each any that and is are be a an such number numbers only also".split())
_FOREIGN_WORDS = {
    "and": "und et e y",
    "for": "für fuer pour para per",
    "if": "falls wenn si se",
    "where": "wobei où onde donde dove",
    "with": "mit avec com con",
    "all": "alle tout tous todo todos ogni",
}
IN_ENGLISH = {word: english for english, words in _FOREIGN_WORDS.items() for word in words.split()}
COUNTING_WORDS = frozenset(
    "times copies terms factors fold arguments nodes knots points entries mal fois vezes veces volte".split()
)
"""After the count under a brace."""
OTHERWISE = frozenset("otherwise else elsewhere sonst sinon".split())
SOME, OR, IMPLIES, EQUIVALENT = "some", "or", "implies", "iff"
PLAIN_WORDS = ADJECTIVES | {"for", "if", "otherwise", "where", "all", "and", "is", "are", SOME, IMPLIES}
"""In a claim in plain text, these are words and not products."""

CHOOSE = "\ue000"
r"""A private character that stands for \binom where that would not fit."""
_SPELLINGS = {
    (Kind.SIGN, "+"): "+",
    (Kind.SIGN, "-"): r"- − – — ‐ ‑ ‒ ﹣ － \setminus \backslash",
    (Kind.SIGN, "±"): r"± \pm",
    (Kind.SIGN, "∓"): r"∓ \mp",
    (Kind.OPERATOR, "*"): r"* × ∗ \times \ast \star",
    (Kind.OPERATOR, "·"): r"· ⋅ ∙ • \cdot \cdotp \bullet",
    (Kind.OPERATOR, "/"): r"/ ÷ ⁄ ∕ \div \slash",
    (Kind.OPERATOR, "∘"): r"∘ \circ",
    (Kind.SCRIPT, "^"): r"^ \sp",
    (Kind.SCRIPT, "**"): "**",
    (Kind.SCRIPT, "_"): r"_ \sb",
    (Kind.MARK, "!"): "!",
    (Kind.MARK, "'"): r"' ′ ’ \prime",
    (Kind.MARK, "''"): "″",
    (Kind.MARK, "'" * 3): "‴",
    (Kind.RELATION, "="): r"= == ≡ \equiv",
    (Kind.RELATION, ":="): r":= =: ≔ \coloneqq \coloneq \eqqcolon \triangleq",
    (Kind.RELATION, "≈"): r"≈ ≃ ≅ \approx \simeq \cong \doteq \approxeq \thickapprox",
    (Kind.RELATION, "<"): r"< \lt",
    (Kind.RELATION, ">"): r"> \gt",
    (Kind.RELATION, "<="): r"<= ≤ ⩽ \le \leq \leqslant \leqq",
    (Kind.RELATION, ">="): r">= ≥ ⩾ \ge \geq \geqslant \geqq",
    (Kind.RELATION, "!="): r"!= ≠ \ne \neq \not=",
    (Kind.RELATION, "∈"): r"∈ \in",
    (Kind.RELATION, "→"): r"→ \to \rightarrow \longrightarrow",
    (Kind.RELATION, "↓"): r"↓ \downarrow \searrow",
    (Kind.RELATION, "↑"): r"↑ \uparrow \nearrow",
    (Kind.RELATION, ":"): r": \colon",
    (Kind.RELATION, "?"): r"\sim \subset \subseteq \supset \notin \ll \gg \lesssim \gtrsim \propto \leftarrow \gets",
    (Kind.PROSE, IMPLIES): r"⇒ ⟹ => \Rightarrow \Longrightarrow \implies \therefore",
    (Kind.PROSE, EQUIVALENT): r"⇔ ⟺ <=> \Leftrightarrow \Longleftrightarrow \iff",
    (Kind.PROSE, "for all"): r"∀ \forall",
    (Kind.PROSE, "for some"): r"∃ \exists",
    (Kind.PROSE, "and"): r"∧ \land \wedge",
    (Kind.INFIX, "frac"): r"\over",
    (Kind.INFIX, "binom"): r"\choose",
    (Kind.INFIX, "mapsto"): r"-> ↦ \mapsto",
    (Kind.COMMA, ","): r", ， \atop",
    (Kind.SEMICOLON, ";"): ";",
    (Kind.COMMAND, "frac"): r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
    (Kind.COMMAND, "binom"): rf"\binom \dbinom \tbinom {CHOOSE}",
    (Kind.COMMAND, "brace"): r"\underbrace \overbrace",
    (Kind.COMMAND, "sqrt"): r"\sqrt",
    (Kind.COMMAND, "hat"): r"\hat \widehat",
    (Kind.COMMAND, "bar"): r"\bar \overline",
    (Kind.COMMAND, "underline"): r"\underline",
    (Kind.COMMAND, "tilde"): r"\tilde \widetilde",
    (Kind.COMMAND, "vec"): r"\vec",
    (Kind.COMMAND, "check"): r"\check",
    (Kind.COMMAND, "breve"): r"\breve",
    (Kind.COMMAND, "dot"): r"\dot",
    (Kind.COMMAND, "ddot"): r"\ddot",
    (Kind.COMMAND, "dddot"): r"\dddot",
    (Kind.FUNCTION, "sqrt"): "√",
    (Kind.FUNCTION, "cbrt"): "∛",
    (Kind.DOTS, "…"): r"... .. … ⋯ ··· \dots \ldots \cdots \dotsc \dotsb \dotsm \dotsi \dotso \hdots \mathellipsis",
    (Kind.DOTS, "⋮"): r"⋮ \vdots",
    (Kind.DOTS, "⋱"): r"⋱ \ddots \iddots",
    (Kind.BIG, "sum"): r"∑ \sum",
    (Kind.BIG, "prod"): r"∏ \prod",
    (Kind.BIG, "int"): r"∫ \int",
    (Kind.BIG, "iint"): r"∬ \iint \iiint \idotsint",
    (Kind.BIG, "oint"): r"∮ \oint \ointctrclockwise",
    (Kind.BIG, "lim"): r"\lim",
    (Kind.CONSTANT, "oo"): r"∞ \infty",
    (Kind.LETTER, "∂"): r"∂ \partial",
    (Kind.LETTER, "ell"): r"ℓ \ell",
    (Kind.LETTER, "Delta"): r"∆ \varDelta \triangle \bigtriangleup",
    (Kind.LETTER, "nabla"): r"∇ \nabla",
    (Kind.LETTER, "T"): r"\top \intercal",
    **{(Kind.LETTER, f"{name}bb"): sign for name, sign in zip("RCZNQ", "ℝℂℤℕℚ", strict=True)},
    (Kind.OPEN, "("): r"( \lparen",
    (Kind.OPEN, "["): r"[ \lbrack",
    (Kind.OPEN, "{"): "{",
    (Kind.OPEN, r"\{"): r"\{ \lbrace",
    (Kind.OPEN, "⟨"): r"⟨ 〈 \langle",
    (Kind.OPEN, "|"): r"\lvert",
    (Kind.OPEN, "⌊"): r"⌊ \lfloor",
    (Kind.OPEN, "⌈"): r"⌈ \lceil",
    (Kind.CLOSE, "("): r") \rparen",
    (Kind.CLOSE, "["): r"] \rbrack",
    (Kind.CLOSE, "{"): "}",
    (Kind.CLOSE, r"\{"): r"\} \rbrace",
    (Kind.CLOSE, "⟨"): r"⟩ 〉 \rangle",
    (Kind.CLOSE, "⌊"): r"⌋ \rfloor",
    (Kind.CLOSE, "⌈"): r"⌉ \rceil",
    (Kind.BAR, "|"): r"| \vert \rvert",
}

SIGNS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
"""The kind and the standard text of each sign and command. A closing bracket is named after its opening one."""
