"""What ties a claim's functions together: the paper's setting, or equations that are given for them.

In the paper's setting a general g is written (y - y(x))·H(x, y), with y and H general. Every smooth g that
vanishes on the graph of y has this form, so its values need no constraints, and no formula of the paper is
used in judging one.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from ..errors import ImplicitDDError
from ..implicit.system import System, listed
from ..reading.conditions import Relation
from ..reading.constructs.differences import Differenced
from ..reading.conventions import COORDINATES
from ..reading.roles import Roles, in_order
from ..reading.scope import Definition, Scope
from ..terms.arithmetic import ONE, ZERO, divide, multiply, scaled, subtract, variable
from ..terms.derivatives import Differentiation, derivative
from ..terms.kinds import Bracket, Difference, Jet, Lambda, Slot, Term, Variable
from ..terms.opening import Opener
from ..terms.passes import Rewriting, applied, depends_on, found_in, substitute
from ..terms.sympy_in import from_sympy
from ..terms.sympy_out import SympyWriter
from .claims import Claim
from .hypotheses import Hypotheses
from .verdicts import Cause, Undecidable

G, Y, COFACTOR = variable("g"), variable("y"), variable("g/(y - y(x))")
SETTING = "the paper's setting applies: g(x, y(x)) = 0, y_i = y(x_i), and g_st are the partial derivatives of g"
_CHAIN_RULE = "y_i = y(x_i); as this is a chain rule, the paper's setting g(x, y(x)) = 0 is not assumed"

_AS_VARIABLES, _AS_UNKNOWNS = "xuvtsyzw", "yzwvu"
"""In the order in which the letters of a system are given these roles."""

Place = tuple[Term, ...]


@dataclass(frozen=True)
class Curve:
    """Equations whose slots are the variables and then the unknowns."""

    variables: tuple[str, ...]
    unknowns: tuple[str, ...]
    equations: tuple[Lambda, ...]

    def zeros_at(self, place: Place, values: tuple[Variable, ...]) -> list[tuple[Term, Variable]]:
        """The equations at a place, each with the variable that it determines."""
        return [(applied(g, place + values), y) for g, y in zip(self.equations, values, strict=True)]

    def system(self, writer: SympyWriter) -> System:
        coordinates = [writer.of(slot) for slot in self.equations[0].slots]
        count = len(self.variables)
        return System.checked([writer.of(g.body) for g in self.equations], coordinates[count:], coordinates[:count])


@dataclass(frozen=True)
class Setting:
    functions: Mapping[str, Definition] = field(default_factory=dict)
    abbreviations: Mapping[str, Definition] = field(default_factory=dict)
    curve: Curve | None = None
    note: str = ""


@dataclass(frozen=True)
class _Rule:
    """A definition that the setting brings."""

    rule: Callable[[Scope, Sequence[Term], Sequence[Term]], Term | None]

    def at(self, scope: Scope, indices: Sequence[Term], arguments: Sequence[Term]) -> Term | None:
        return self.rule(scope, indices, arguments)


def _formula(function: Lambda) -> _Rule:
    return _Rule(lambda _, __, point: applied(function, point) if len(point) == len(function.slots) else None)


def _tied(unknowns: Sequence[str], variables: Sequence[str]) -> dict[str, Definition]:
    """y as y(x), y_i as y(x_i), and on a grid z_{i,j} as z(u_i, v_j)."""

    def rule(unknown: str) -> _Rule:
        def value(scope: Scope, indices: Sequence[Term], _: Sequence[Term]) -> Term | None:
            if len(indices) not in (0, len(variables)):
                return None
            nodes = [scope.value_of(variable(x, *indices[k : k + 1])) for k, x in enumerate(variables)]
            return scope.call(variable(unknown), nodes)

        return _Rule(value)

    return {unknown + ending: rule(unknown) for unknown in unknowns for ending in ("", "_")}


def setting_of(claim: Claim, sides: Sequence[Term], hypotheses: Hypotheses, scope: Scope) -> Setting:
    """`sides` are the claim's with no function defined, and `scope` has the definitions."""
    jets = found_in(Jet, *sides)
    if not hypotheses.curve:
        return _papers(claim, sides, hypotheses, scope, None)
    if claim.curve:
        unknowns, variables = ([s.name for s in symbols] for symbols in (claim.curve.unknowns, claim.curve.variables))
    else:
        unknowns, variables = _roles(hypotheses.curve, jets, hypotheses.unknowns, claim.roles)
    slots = {variable(name): Slot(name) for name in (*variables, *unknowns)}
    own = {name: _formula(Lambda.made(tuple(Slot() for _ in variables), slots[variable(name)])) for name in unknowns}
    inner = scope._replace(context=replace(scope.context, functions={**scope.context.functions, **own})).binding(slots)
    zeros = [
        subtract(c.left, c.right) for equation in hypotheses.curve for c in equation.comparisons(inner.with_labels())
    ]
    curve = Curve(tuple(variables), tuple(unknowns), tuple(Lambda.made(tuple(slots.values()), zero) for zero in zeros))
    if (unknowns, variables, len(zeros)) == (["y"], ["x"], 1):
        return _papers(claim, sides, hypotheses, scope, curve.equations[0])
    writer = SympyWriter(known={slot: sp.Symbol(name.stem) for name, slot in slots.items()})
    equations = listed([f"{writer.of(g)} = 0" for g in zeros])
    note = f"{listed(unknowns)} of {listed(variables)} lie on one branch of {equations}"
    return Setting({}, _tied(unknowns, variables), curve, note)


def _roles(
    equations: Sequence[Relation], jets: Sequence[Jet], functions: frozenset[str], roles: Roles
) -> tuple[list[str], list[str]]:
    """The unknowns and the variables of equations that were given without saying which are which."""
    letters = set().union(*(equation.free_letters() for equation in equations))
    unknowns = sorted(functions & letters)
    arity = max((len(jet.arguments) for jet in jets if jet.function.name in unknowns), default=1)
    usual = [name for name in _AS_VARIABLES if name in letters and name not in unknowns]
    spare = [name for name in _AS_UNKNOWNS if name in usual][: max(0, len(equations) - len(unknowns))]
    variables = [name for name in usual if name not in spare]
    own = roles.variables_of(unknowns[0]) if unknowns else ()
    if len(own) == arity and letters.issuperset(own) and not set(own) & set(spare):
        variables = list(own)
    if len(variables) < arity or (len(variables) > arity and variables[:arity] != list(COORDINATES[:arity])):
        raise Undecidable(
            Cause.UNSUPPORTED, "cannot tell the variables of the given equations; give them as an ImplicitFunction"
        )
    return sorted(unknowns + spare), list(in_order(variables[:arity]))


def _papers(claim: Claim, sides: Sequence[Term], hypotheses: Hypotheses, scope: Scope, g: Lambda | None) -> Setting:
    """The setting for one y of one x. `g` is the equation, if one is given as such."""
    jets = found_in(Jet, *sides)
    uses_y = any(jet.function is Y and len(jet.arguments) == 1 for jet in jets) or "y" in hypotheses.functions
    has_values = any(letter.stem == "y" for letter in found_in(Variable, *sides))
    has_g = any(jet.function is G and len(jet.arguments) == 2 for jet in jets)
    tied, is_asserted = _tied(["y"], ["x"]), hypotheses.asserts_setting or g is not None
    functions: dict[str, Definition] = {"g": _formula(g)} if g else {}
    defined = hypotheses.functions.get("g")
    if not g and defined and len(defined.clauses[0].parameters) in (0, 2) and (has_g or defined.clauses[0].parameters):
        slots = (Slot("x"), Slot("y"))
        g = Lambda.made(slots, scope.call(G, slots))
    has_shorthand = any(
        part.rows[0].is_shorthand and part.rows[1:] for part in claim.statement.content.find(Differenced)
    )
    in_notation = uses_y or has_shorthand or is_asserted or bool(found_in(Bracket, *sides))
    if not (in_notation if has_g else g is not None and (in_notation or has_values)):
        return Setting(functions, tied if uses_y and scope.roles.variables_of("y") == ("x",) else {})
    with_g = [side for side in sides if any(jet.function is G for jet in found_in(Jet, side))]
    if len(with_g) > 1 and any(map(_composes, sides)) and not is_asserted:
        return Setting(functions, tied, note=_CHAIN_RULE)
    if g is None:
        return Setting({"g": _Rule(_through_cofactor)}, tied, note=SETTING)
    if "y" in hypotheses.functions:
        return Setting(functions, tied, note=SETTING)
    x, y = g.slots
    slope = derivative(g.body, y)
    if depends_on(slope, y) or slope is ZERO:
        return Setting(functions, tied, Curve(("x",), ("y",), (g,)), SETTING)
    explicit = Lambda.made((x,), scaled(-1, divide(substitute(g.body, {y: ZERO}), slope)))
    return Setting({**functions, "y": _formula(explicit)}, tied, note=SETTING)


def _through_cofactor(scope: Scope, _: Sequence[Term], point: Sequence[Term]) -> Term | None:
    return (
        multiply(subtract(point[1], scope.call(Y, point[:1])), scope.call(COFACTOR, point)) if len(point) == 2 else None
    )


def _composes(side: Term) -> bool:
    """Whether a side has a divided difference of g(·, y(·))."""
    bodies = [part.function.body for part in found_in(Difference, side) if len(part.axes) == 1]
    return any(
        inner.function is Y for jet in found_in(Jet, *bodies) if jet.function is G for inner in found_in(Jet, jet)
    )


class OnCurve:
    """Gives each y(u) a variable of its own, and writes its derivatives by y' = -g_x/g_y."""

    def __init__(self, curve: Curve, opener: Opener) -> None:
        self._curve, self._opener = curve, opener
        self.places: dict[Place, tuple[Variable, ...]] = {}
        self.of = Rewriting(change=self._changed).of

    @cached_property
    def _along(self) -> list[Differentiation]:
        """The derivative along the curve, by each of its variables."""
        writer, slots = SympyWriter(), self._curve.equations[0].slots
        try:
            system = self._curve.system(writer)
        except ImplicitDDError as error:
            raise Undecidable(Cause.UNSUPPORTED, f"the given equations define no function: {error}") from None
        known: dict[sp.Expr, Term] = {writer.of(slot): slot for slot in slots}
        rates = {
            x: {known[y]: from_sympy(dict(pairs)[x], known) for y, pairs in system.slopes.items()}
            for x in system.variables
        }
        return [Differentiation({known[x]: ONE, **own}) for x, own in rates.items()]

    def _changed(self, term: Term) -> Term:
        curve = self._curve
        if not isinstance(term, Jet) or term.function.name not in curve.unknowns:
            return term
        if len(term.arguments) != len(curve.variables):
            raise Undecidable(Cause.UNSUPPORTED, f"{term.function.name} should have {len(curve.variables)} arguments")
        if found_in(Slot, *term.arguments):
            raise Undecidable(Cause.UNSUPPORTED, "cannot integrate an implicit function")
        place = next(
            (known for known in self.places if all(map(self._opener.are_equal, known, term.arguments))), term.arguments
        )
        self.places.setdefault(place, tuple(self._name(y, place) for y in curve.unknowns))
        slots = curve.equations[0].slots
        result: Term = slots[len(place) + curve.unknowns.index(term.function.name)]
        for differentiation, order in zip(self._along, term.orders, strict=True):
            for _ in range(order):
                result = differentiation.of(result)
        return substitute(result, dict(zip(slots, place + self.places[place], strict=True)))

    def _name(self, unknown: str, place: Place) -> Variable:
        """y1 at x1, y at x, and otherwise y(a)."""
        letters = [
            u for u, x in zip(place, self._curve.variables, strict=True) if isinstance(u, Variable) and u.stem == x
        ]
        if len(letters) == len(place) and len({len(letter.indices) for letter in letters}) == 1:
            return variable(unknown, *(index for letter in letters for index in letter.indices))
        return variable(f"{unknown}({listed([SympyWriter().of(u) for u in place])})")
