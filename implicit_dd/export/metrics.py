"""How wide LaTeX sets a formula, in points, in 10 pt Computer Modern. Where it guesses, it guesses high."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import dropwhile, islice

# Tenths of a point, in text size and in script size, as pdflatex's \settowidth reports them.
_LETTERS = """
a:53:44 b:43:36 c:44:36 d:53:42 e:47:38 f:60:47 g:52:42 h:58:47 i:35:29 j:47:38 k:56:45 l:32:26 m:88:71
n:61:50 o:49:40 p:51:42 q:49:40 r:48:40 s:47:38 t:37:31 u:58:48 v:53:43 w:75:60 x:58:46 y:53:44 z:51:42
A:75:61 B:81:64 C:79:63 D:86:68 E:80:63 F:79:62 G:79:63 H:92:71 I:52:41 J:66:51 K:93:73 L:69:55 M:108:84
N:92:71 O:80:63 P:79:62 Q:80:63 R:77:61 S:68:53 T:73:58 U:80:62 V:81:65 W:109:86 X:91:72 Y:81:65 Z:76:60
alpha:65:52 beta:62:49 gamma:58:47 delta:49:39 epsilon:41:34 varepsilon:47:38 zeta:52:41 eta:54:44
theta:50:41 vartheta:60:49 iota:36:30 kappa:58:47 lambda:59:48 mu:61:49 nu:56:45 xi:49:39 pi:61:50
rho:52:42 varrho:52:42 sigma:61:49 tau:56:45 upsilon:58:47 phi:60:49 varphi:66:53 chi:63:50 psi:69:56
omega:66:53 Gamma:63:50 Delta:84:66 Theta:78:62 Lambda:70:55 Xi:67:53 Pi:75:60 Sigma:73:58 Upsilon:78:62
Phi:73:58 Psi:78:62 Omega:73:58 ell:42:34 partial:59:48
"""
_WIDTHS = {
    **{name: (int(a) / 10, int(b) / 10) for name, a, b in (entry.split(":") for entry in _LETTERS.split())},
    **dict.fromkeys("0123456789/", (5.0, 4.1)),
    **dict.fromkeys(["(", ")", "langle", "rangle"], (3.9, 3.2)),
    **dict.fromkeys(["[", "]", ",", ";", ".", "!", "cdot", "lvert", "rvert", "'"], (2.8, 2.4)),
    **dict.fromkeys(["{", "}", "lfloor", "rfloor", "lceil", "rceil", "_"], (5.0, 4.1)),
    **dict.fromkeys(["+", "-", "=", "times"], (7.8, 6.3)),
    **dict.fromkeys(["ldots", "cdots", "dots"], (15.0, 12.0)),
    **dict.fromkeys(["<", ">", "ge", "le", "ne", "in", "#"], (8.4, 6.8)),
}
_UNKNOWN, _BLANK = (10.0, 8.0), (3.4, 2.8)
_THIN, _MEDIUM, _THICK = 1.67, 2.23, 2.78
_SPACES = {r"\,": _THIN, r"\;": _THICK, r"\quad": 10.0, r"\qquad": 20.0, "\\ ": 3.4}
_BIG_SIGNS = {"sum": (14.5, 10.6), "prod": (12.8, 9.5)}
"""In display style, where the limits stand above and below, and in text style, where they stand beside."""
_SIZED = {"big": 4.6, "Big": 6.0, "bigg": 7.4, "Bigg": 8.0}
_KINDS = {
    **dict.fromkeys(["+", "-", "cdot", "times"], "binary"),
    **dict.fromkeys(["=", "<", ">", "ge", "le", "ne", "in", "mapsto"], "relation"),
    **dict.fromkeys(",;", "comma"),
    **dict.fromkeys(["(", "[", "{", "langle"], "open"),
}
_OPERATORS = re.compile(r"\\((arc)?(sin|cos|tan|cot|sec|csc)h?|log|exp|ln)")
_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\char\d+|\\[A-Za-z]+|\\.|\S")


@lru_cache(maxsize=100_000)
def width(latex: str) -> float:
    """The width of a formula in display style. A sign at its start counts as binary, as it does after `&`."""
    return _list(iter(_TOKEN.findall(latex)), script=False, after="operand", is_display=True)


def _list(tokens: Iterator[str], script: bool, after: str = "open", *, is_display: bool = False) -> float:
    """The atoms up to the closing brace, with TeX's spaces between them. Of stacked lines, the widest."""
    total, scripts = 0.0, 0.0
    for token in tokens:
        if token == "}":
            break
        if token == r"\\":
            return max(total, _list(tokens, script))
        if token in (r"\displaystyle", r"\substack"):
            is_display |= token == r"\displaystyle"
            continue
        if token in "^_":
            size = _argument(tokens, True) + 0.5
            total, scripts = total + max(0.0, size - scripts), max(size, scripts)
            continue
        sign = _BIG_SIGNS.get(token[1:])
        size, kind = (sign[not is_display], "big") if sign else _atom(token, tokens, script)
        if kind == "binary" and after in ("open", "left", "binary", "relation", "comma"):
            kind = "operand"
        total += size + (0.0 if script or kind == "space" else _space(after, kind))
        after, scripts = after if kind == "space" else kind, size if sign and is_display else 0.0
    return total


def _space(left: str, right: str) -> float:
    if "relation" in (left, right):
        return _THICK
    if "binary" in (left, right):
        return _MEDIUM
    before = right in ("operator", "big", "left") and left not in ("open", "left")
    return _THIN if before or left in ("comma", "big", "right") or (left == "operator" and right != "open") else 0.0


def _argument(tokens: Iterator[str], script: bool) -> float:
    return _atom(next(tokens, "}"), tokens, script)[0]


def _atom(token: str, tokens: Iterator[str], script: bool) -> tuple[float, str]:
    """The width and the kind of the atom that starts with `token`."""
    name = token[1:] if token[0] == "\\" else token
    if token == "{":
        return _list(tokens, script), "operand"
    if name.startswith("text{"):
        return sum(_WIDTHS.get(letter, _BLANK)[script] for letter in name[len("text{") : -1]) * 1.05, "operand"
    if name in ("frac", "binom"):
        return max(_argument(tokens, script), _argument(tokens, script)) + (2.4 if name == "frac" else 15), "operand"
    if name == "sqrt":
        first = next(tokens, "}")
        if first == "[":
            first = next(islice(dropwhile(lambda token: token != "]", tokens), 1, None), "}")
        return 10.6 + _atom(first, tokens, script)[0], "operand"
    if name in ("left", "right"):
        next(tokens, "")
        return 7.9, name
    if name[:-1] in _SIZED:
        next(tokens, "")
        return _SIZED[name[:-1]], "open" if name[-1] == "l" else "operand"
    if name in ("operatorname", "mathrm", "mathit", "mathcal", "texttt", "hat", "bar", "tilde"):
        size = _argument(tokens, script) * (1.3 if name == "texttt" else 1.05)
        return size, "operator" if name == "operatorname" else "operand"
    if _OPERATORS.fullmatch(token):
        return sum(_WIDTHS[letter][script] for letter in name), "operator"
    if token in _SPACES:
        return _SPACES[token], "space"
    return 5.3 if name.startswith("char") else _WIDTHS.get(name, _UNKNOWN)[script], _KINDS.get(name, "operand")
