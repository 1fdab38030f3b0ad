"""How the nodes are written, in the paper's notation and its common variants."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import add
from typing import Any, Literal, get_args, get_type_hints

import sympy as sp
from sympy import Expr, Symbol
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm

from ..algebra.jets import as_jet
from ..algebra.walk import substitute
from ..errors import ImplicitDDError
from ..names import split_name

Write = Callable[[Expr], str]

_CIRCULAR = [a + name + h for a in ("", "a") for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
_BARE = frozenset([*_CIRCULAR, "exp", "log", "sinc", "erf", "erfc"])
_SIGNS_IN_TEXT = str.maketrans({"⋯": "…", "𝒫": "P", "𝒯": "T", "≥": ">=", "≤": "<=", "≠": "!=", "␣": " "})
_SIGNS_IN_LATEX = str.maketrans(
    {
        **{"…": r"\ldots", "⋯": r"\cdots", "∑": r"\sum", "∏": r"\prod", "∈": r"\in", "π": r"\pi", "Δ": r"\Delta"},
        **{"𝒫": r"\mathcal{P}", "𝒯": r"\mathcal{T}", "≥": r"\ge", "≤": r"\le", "≠": r"\ne", "#": r"\#", "␣": "\\ "},
        "≈": r"\approx",
    }
)


@dataclass(frozen=True)
class Notation:
    """The choices that an author has."""

    differences: Literal["long", "short", "postfix"] = "long"
    """[x_0,x_1]y, [01]y or y[x_0,x_1]."""
    brackets: Literal["braces", "angles"] = "braces"
    """{012}g or ⟨012⟩g."""
    partials: Literal["counts", "letters", "leibniz"] = "counts"
    """g_{21}, g_{xxy} or ∂³g/∂x²∂y."""

    def __post_init__(self) -> None:
        for option, choices in get_type_hints(Notation).items():
            if getattr(self, option) not in get_args(choices):
                known = ", ".join(get_args(choices))
                raise ImplicitDDError(f"{option} must be one of {known}, not {getattr(self, option)!r}")


@dataclass(frozen=True)
class Script:
    """The signs that differ between plain text and LaTeX. The methods are those for plain text."""

    parentheses: tuple[str, str]
    braces: tuple[str, str]
    angles: tuple[str, str]
    maps_to: str
    function_name: Callable[[sp.FunctionClass], str]
    runs_together: bool = False
    """Whether letters for indices may stand side by side, as in {abc}g."""

    def spell(self, signs: str) -> str:
        return signs.translate(_SIGNS_IN_TEXT)

    def words(self, words: str) -> str:
        return words

    def subscript(self, content: str) -> str:
        return f"_{content}" if len(content) == 1 else f"_{{{content.replace(' ', '')}}}"

    def superscript(self, content: str) -> str:
        return f"^{{{content.replace(' ', '')}}}"

    def stacked(self, lines: Sequence[str]) -> str:
        return ",".join(lines)

    def bracketed(self, content: str) -> str:
        return f"({content})"

    def cases(self, arms: Sequence[tuple[str, str]]) -> str:
        return "{\n" + ";\n".join(f"    {value}  {when}" for value, when in arms) + " }"


class LatexScript(Script):
    def spell(self, signs: str) -> str:
        return signs.translate(_SIGNS_IN_LATEX)

    def words(self, words: str) -> str:
        return rf"\text{{{words}}}"

    def subscript(self, content: str) -> str:
        return f"_{{{content}}}"

    def superscript(self, content: str) -> str:
        return f"^{{{content}}}"

    def stacked(self, lines: Sequence[str]) -> str:
        return lines[0] if len(lines) == 1 else r"\substack{" + r" \\ ".join(lines) + "}"

    def bracketed(self, content: str) -> str:
        return bracketed(content)

    def cases(self, arms: Sequence[tuple[str, str]]) -> str:
        return cases_environment([[rf"{value} & {when}"] for value, when in arms])


def is_high(latex: str) -> bool:
    return any(command in latex for command in (r"\frac", r"\sum", r"\prod", r"\binom"))


def bracketed(content: str, left: str = "(", right: str = ")") -> str:
    """LaTeX's brackets, which grow only where they must."""
    return rf"\left{left}{content}\right{right}" if is_high(content) else f"{left}{content}{right}"


def cases_environment(arms: Sequence[Sequence[str]]) -> str:
    """Each case is one line or several."""
    lines = [line for arm in arms for line in arm]
    rows = [rf"\displaystyle {line}" if is_high(line) else line for line in lines]
    ends = [r" \\" + "[2ex]" * is_high(line) + "\n    " for line in lines[:-1]]
    return "\\begin{cases}\n    " + "".join(map(add, rows, [*ends, ""])) + "\n  \\end{cases}"


def _latex_name(function: sp.FunctionClass) -> str:
    if issubclass(function, sp.core.function.AppliedUndef):
        return sp.latex(Symbol(function.__name__))
    name = function.__name__
    return rf"\{name}" if name in sp.printing.latex.accepted_latex_functions else rf"\operatorname{{{name}}}"


TEXT = Script(("(", ")"), ("{", "}"), ("<", ">"), " -> ", lambda function: function.__name__)
LATEX = LatexScript(
    (r"\left(", r"\right)"), (r"\{", r"\}"), (r"\langle ", r"\rangle "), r" \mapsto ", _latex_name, runs_together=True
)
PAPER = Notation()


class Written(Expr):
    """An expression that writes itself, for SymPy's printers and for ours."""

    is_commutative = True
    precedence = PRECEDENCE["Mul"] + 1

    def write(self, write: Write, script: Script, notation: Notation) -> str:
        """The expression in text or LaTeX, for the printers.

        `write` writes the expressions in it, `script` holds the signs of text or LaTeX, and `notation` the author's
        choices.
        """
        raise NotImplementedError

    def _sympystr(self, printer: Any) -> str:
        return self.write(printer._print, TEXT, PAPER)

    def _latex(self, printer: Any) -> str:
        return self.write(printer._print, LATEX, PAPER)

    def _pretty(self, printer: Any) -> prettyForm:
        def write(expr: Expr) -> str:
            form = printer._print(expr)
            return str(form.picture[0]) if form.height() == 1 else str(expr)

        return prettyForm(self.write(write, TEXT, PAPER), binding=prettyForm.MUL)


def write_difference(
    f: Expr,
    variables: Sequence[Symbol],
    axes: Sequence[Sequence[Expr]],
    write: Write,
    script: Script,
    style: str = "long",
) -> str:
    """[x_0,x_1;y_1]f."""
    operand = _operand(f, variables, axes, write, script)
    digits = _digits(axes) if style == "short" and function_name(f, variables, script) else None
    listed = ";".join(digits or (",".join(map(write, nodes)) for nodes in axes))
    return f"{operand}[{listed}]" if style == "postfix" else f"[{listed}]{operand}"


def write_bracket(name: str, labels: Sequence[Sequence[int]], script: Script, style: str = "braces") -> str:
    """{023}g, or {0,9,10}g, or on a grid {(0,0),(1,0),(1,1)}g."""
    if len(labels[0]) > 1:
        listed = ",".join(f"({','.join(map(str, point))})" for point in labels)
    else:
        listed = ("" if all(index < 10 for (index,) in labels) else ",").join(str(index) for (index,) in labels)
    left, right = script.braces if style == "braces" else script.angles
    return f"{left}{listed}{right}{name}"


def function_name(f: Expr, variables: Sequence[Symbol], script: Script) -> str | None:
    """The name of f, if it is just a function called on the variables, and one whose name can stand alone."""
    jet = as_jet(f)
    if (
        jet
        and jet.arguments == tuple(variables)
        and not any(jet.orders)
        and (jet.is_undefined or f.func.__name__ in _BARE)
    ):
        return script.function_name(jet.function)
    return None


def _operand(f: Expr, variables: Sequence[Symbol], axes: Sequence[Sequence[Expr]], write: Write, script: Script) -> str:
    """A function by name; an expression in x beside the nodes x_i; otherwise t ↦ expression."""
    if name := function_name(f, variables, script):
        return name
    taken = {symbol.name for expr in (f, *(node for nodes in axes for node in nodes)) for symbol in expr.free_symbols}
    letters: list[str] = []
    stems = [_stem(nodes) for nodes in axes]
    for stem in stems:
        wishes = (stem or "t", *"tsuvwz", *(f"t{k}" for k in range(len(taken) + len(axes))))
        letters.append(next(wish for wish in wishes if wish not in taken and wish not in letters))
    symbols = [Symbol(letter) for letter in letters]
    body = write(substitute(f, dict(zip(variables, symbols, strict=True))))
    left, right = script.parentheses
    if letters == stems and f.has(*variables):
        return f"{left}{body}{right}"
    head = ",".join(map(write, symbols))
    return f"{left}{head if len(symbols) == 1 else f'({head})'}{script.maps_to}{body}{right}"


def _stem(nodes: Sequence[Expr]) -> str | None:
    """The letter of nodes that are all subscripts of it."""
    parts = [split_name(node.name) if node.is_Symbol else (getattr(node, "stem", None), True) for node in nodes]
    return parts[0][0] if all(stem == parts[0][0] and has_index for stem, has_index in parts) else None


def has_shorthand(axes: Sequence[Sequence[Expr]]) -> bool:
    """Whether the nodes are x_i, and then perhaps y_i, so that their indices can stand for them."""
    return [_stem(nodes) for nodes in axes] in (["x"], ["x", "y"])


def _digits(axes: Sequence[Sequence[Expr]]) -> list[str] | None:
    """The shorthand (1) and (3), where it cannot be misread: for x_i and y_i with one digit each."""
    if not has_shorthand(axes):
        return None
    runs = ["".join(node.name[1:] for node in nodes) for nodes in axes]
    return (
        runs if all(run.isdigit() and len(run) == len(nodes) for run, nodes in zip(runs, axes, strict=True)) else None
    )
