"""How the nodes are written, in the paper's notation and its common variants."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args, get_type_hints

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.jets import as_jet
from ..algebra.walk import substitute
from ..errors import ImplicitDDError
from ..names import split_name

Write = Callable[[Expr], str]

_CIRCULAR = [a + name + h for a in ("", "a") for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
_BARE = frozenset([*_CIRCULAR, "exp", "log", "sinc", "erf", "erfc"])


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
    """The signs that differ between plain text and LaTeX."""

    parentheses: tuple[str, str]
    braces: tuple[str, str]
    angles: tuple[str, str]
    maps_to: str
    function_name: Callable[[sp.FunctionClass], str]


def _latex_name(function: sp.FunctionClass) -> str:
    if issubclass(function, sp.core.function.AppliedUndef):
        return sp.latex(Symbol(function.__name__))
    name = function.__name__
    return rf"\{name}" if name in sp.printing.latex.accepted_latex_functions else rf"\operatorname{{{name}}}"


TEXT = Script(("(", ")"), ("{", "}"), ("<", ">"), " -> ", lambda function: function.__name__)
LATEX = Script((r"\left(", r"\right)"), (r"\{", r"\}"), (r"\langle ", r"\rangle "), r" \mapsto ", _latex_name)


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
    taken = {symbol.name for expr in (f, *(node for nodes in axes for node in nodes)) for symbol in expr.atoms(Symbol)}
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
    parts = [split_name(node.name) if node.is_Symbol else ("", ()) for node in nodes]
    return parts[0][0] if all(stem == parts[0][0] and indices for stem, indices in parts) else None


def _digits(axes: Sequence[Sequence[Expr]]) -> list[str] | None:
    """The shorthand (1) and (3), where it cannot be misread: for x_i and y_i with one digit each."""
    if [_stem(nodes) for nodes in axes] not in (["x"], ["x", "y"]):
        return None
    runs = ["".join(node.name[1:] for node in nodes) for nodes in axes]
    return (
        runs if all(run.isdigit() and len(run) == len(nodes) for run, nodes in zip(runs, axes, strict=True)) else None
    )
