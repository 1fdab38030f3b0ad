"""What ties a claim's functions together: the paper's setting, or equations given for them.

In the paper's setting a general g is written (y - y(x))·H(x, y), with y and H general. Every smooth g that
vanishes on the graph of y has this form, so its values need no constraints, and no formula of the paper is
used in judging one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from ..algebra.walk import differentiate, substitute, symbols_in
from ..differences.nodes import Bracket, DividedDifference
from ..errors import ImplicitDDError
from ..implicit.system import System, listed
from ..names import indexed, split_name
from ..reading.scope import Scope
from .definitions import Definition
from .hypotheses import Hypotheses
from .verdicts import Undecidable

X, Y = sp.symbols("x y")
Y_FUNCTION, G_FUNCTION, COFACTOR = sp.Function("y"), sp.Function("g"), sp.Function("g/(y - y(x))")
SETTING = "the paper's setting applies: g(x, y(x)) = 0, y_i = y(x_i), and g_st are the partial derivatives of g"
_CHAIN_RULE = "y_i = y(x_i); as this is a chain rule, the paper's setting g(x, y(x)) = 0 is not assumed"


@dataclass
class Setting:
    """Which letters are functions of which variables, and what is known of those functions."""

    unknowns: Sequence[str] = ()
    variables: Sequence[str] = ("x",)
    definitions: dict[str, Definition] = field(default_factory=dict)
    curve: System | None = None
    notes: list[str] = field(default_factory=list)

    def tied(self, expr: Expr) -> Expr:
        """`expr` with y as y(x), y_i as y(x_i), and on a grid z_{i,j} as z(u_i, v_j)."""
        calls = {}
        for symbol in (symbol for symbol in symbols_in(expr) if not symbol.is_Dummy):
            for y in (y for y in self.unknowns if symbol.name.startswith(y)):
                ending = symbol.name[len(y) :]
                stem, indices = split_name("y" + ending)
                if ending.startswith("_{") and len(self.variables) == 1:  # as in y_{i+1}
                    calls[symbol] = sp.Function(y)(Symbol(self.variables[0] + ending))
                elif stem == "y" and len(indices) in (0, len(self.variables)):
                    nodes = (Symbol(indexed(x, indices[k : k + 1])) for k, x in enumerate(self.variables))
                    calls[symbol] = sp.Function(y)(*nodes)
        return substitute(expr, calls)


def setting_of(left: Expr, right: Expr, hypotheses: Hypotheses, scope: Scope) -> Setting:
    """The setting in which left = right is to be judged."""
    calls = left.atoms(AppliedUndef) | right.atoms(AppliedUndef)
    plain = replace(scope, functions=scope.functions - hypotheses.unknowns, labels=True)
    equations = [a - b for statement in hypotheses.equations for a, _, b in statement.links(plain)]
    if not equations:
        return _papers(left, right, calls, hypotheses, scope, None)
    unknowns, variables = hypotheses.declared or _roles(equations, calls, hypotheses.unknowns)
    own = {call: Symbol(call.name) for g in equations for call in g.atoms(AppliedUndef) if call.name in unknowns}
    equations = [hypotheses.expanded(substitute(g, own), scope, {}) for g in equations]
    if (list(unknowns), list(variables)) == (["y"], ["x"]) and len(equations) == 1:
        return _papers(left, right, calls, hypotheses, scope, equations[0])
    note = f"{listed(unknowns)} of {listed(variables)} lie on one branch of {listed([f'{g} = 0' for g in equations])}"
    return Setting(unknowns, variables, curve=_curve(equations, unknowns, variables), notes=[note])


def _roles(equations: Sequence[Expr], calls: set[Expr], functions: set[str]) -> tuple[list[str], list[str]]:
    """The unknowns and the variables of equations that were given without saying which are which."""
    letters = {symbol.name for symbol in symbols_in(*equations)}
    unknowns = sorted(functions & letters)
    arity = max((len(call.args) for call in calls if call.name in unknowns), default=1)
    usual = [name for name in "xuvtsyzw" if name in letters and name not in unknowns]
    spare = [name for name in "yzwvu" if name in usual][: max(0, len(equations) - len(unknowns))]
    variables = [name for name in usual if name not in spare]
    if len(variables) < arity or (len(variables) > arity and variables[:arity] not in (["x"], ["x", "y"])):
        raise Undecidable("cannot tell the variables of the given equations; give them as an ImplicitFunction")
    return sorted(unknowns + spare), sorted(variables[:arity], key="xyzstuvw".index)


def _curve(equations: Sequence[Expr], unknowns: Sequence[str], variables: Sequence[str]) -> System:
    """The system in symbols of its own, which no condition on x or y can touch."""
    own = {Symbol(name): sp.Dummy(name) for name in (*unknowns, *variables)}
    try:
        coordinates = list(own.values())
        return System.checked(
            [substitute(g, own) for g in equations], coordinates[: len(unknowns)], coordinates[len(unknowns) :]
        )
    except ImplicitDDError as error:
        raise Undecidable(f"the given equations define no function: {error}") from None


def _papers(left: Expr, right: Expr, calls: set[Expr], hypotheses: Hypotheses, scope: Scope, g: Expr | None) -> Setting:
    """The setting for one y of one x. `g` is the equation, if one is given as such."""
    sides = left, right
    uses_y = any(call.func == Y_FUNCTION and len(call.args) == 1 for call in calls) or "y" in hypotheses.definitions
    has_values = any(split_name(symbol.name)[0] == "y" for symbol in symbols_in(*sides))
    has_g = any(call.func == G_FUNCTION and len(call.args) == 2 for call in calls)
    setting = Setting(["y"] if uses_y else [])
    is_asserted = hypotheses.asserts_setting or g is not None
    if g is not None:
        setting.definitions["g"] = _defined_as(g)
    elif "g" in hypotheses.definitions and (has_g or uses_y or has_values):
        try:
            g = hypotheses.expanded(G_FUNCTION(X, Y), scope, {})
        except ImplicitDDError:  # g is a function of one variable here
            return setting
    in_notation = uses_y or scope.findings.shorthand or is_asserted or any(side.has(Bracket) for side in sides)
    if not (in_notation if has_g else g is not None and (in_notation or has_values)):
        return setting
    setting.unknowns = ["y"]
    if all(side.has(G_FUNCTION) for side in sides) and any(map(_composes, sides)) and not is_asserted:
        return replace(setting, notes=[_CHAIN_RULE])
    setting.notes.append(SETTING)
    if g is None:
        setting.definitions["g"] = lambda _, __, point: (point[1] - Y_FUNCTION(point[0])) * COFACTOR(*point)
    elif "y" not in hypotheses.definitions:
        slope = differentiate(g, Y)
        if slope.has(Y) or slope == 0:
            return replace(setting, curve=_curve([g], ["y"], ["x"]))
        setting.definitions["y"] = _defined_as(-substitute(g, {Y: sp.S.Zero}) / slope)
    return setting


def _defined_as(expr: Expr) -> Definition:
    return lambda _, __, point: substitute(expr, dict(zip((X, Y), point, strict=False)))


def _composes(side: Expr) -> bool:
    """Whether a side has a divided difference of g(·, y(·))."""
    nodes = (node for node in side.atoms(DividedDifference) if len(node.axes) == 1)
    return any(call.has(Y_FUNCTION) for node in nodes for call in node.function.atoms(G_FUNCTION))
