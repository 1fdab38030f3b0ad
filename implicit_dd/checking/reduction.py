"""From an equation and its hypotheses to a problem: definitions put in, nodes opened, conditions solved."""

import re

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.walk import differentiate, differentiate_along, is_finite, subexpressions, substitute, symbols_in
from ..algebra.zero import is_zero
from ..implicit.system import System
from ..names import indexed, natural, split_name
from ..reading.scope import Scope
from .hypotheses import Hypotheses
from .opening import Opener
from .problems import Place, Problem, functions_in, undefined_jets
from .settings import X, setting_of
from .verdicts import Undecidable


def make_problem(left: Expr, right: Expr, hypotheses: Hypotheses, scope: Scope) -> Problem:
    setting = setting_of(left, right, hypotheses, scope)

    def define(expr: Expr) -> Expr:
        return hypotheses.expanded(setting.tied(expr), scope, setting.definitions)

    problem = Problem(define(left), define(right), notes=setting.notes, curve=setting.curve)
    for a, sign, b in hypotheses.links(scope, _subscripts(problem.left, problem.right, left, right)):
        if sign in ("=", ":="):
            problem.equations.append((define(a), define(b)))
        else:
            problem.inequalities.append((define(a), sign, define(b)))
    _keep_to_domains(problem, left, right, hypotheses, scope)
    claimed = _unknowns_in(problem.left, problem.right)
    # Nodes that the hypotheses make equal must be so before the table is opened.
    while found := next(((a, b) for a, b in problem.equations if a.is_Symbol and a not in symbols_in(b)), None):
        problem.equations.remove(found)
        _fix(problem, *found)
    problem.transform(Opener())
    _for_all_arguments(problem)
    if problem.curve:
        _leave_curve(problem, problem.curve)
    while problem.equations:
        _solve(problem, *problem.equations.pop(0))
    _check_arities(problem)
    problem.unused += [
        name
        for name in map(str, problem.solved)
        if split_name(name)[1] in (("n",), ("m",)) and Symbol(name) not in symbols_in(left, right)
    ]
    _drop_unrelated(problem, claimed)
    return problem


def _unknowns_in(*exprs: Expr) -> set[object]:
    return {*symbols_in(*exprs), *functions_in(*exprs)}


def _drop_unrelated(problem: Problem, claimed: set[object]) -> None:
    """Leave out the conditions that share nothing with the claim, such as those for another formula of a paper."""
    related = claimed | _unknowns_in(problem.left, problem.right, *(zero for zero, _ in problem.zeros))
    problem.solved = {key: value for key, value in problem.solved.items() if (functions_in(key) or {key}) & related}
    related |= _unknowns_in(*problem.solved.values())
    unknowns = [_unknowns_in(a, b) for a, _, b in problem.inequalities]
    for _ in unknowns:
        related.update(*(own for own in unknowns if own & related))
    problem.inequalities = [link for link, own in zip(problem.inequalities, unknowns, strict=True) if own <= related]


def _keep_to_domains(problem: Problem, left: Expr, right: Expr, hypotheses: Hypotheses, scope: Scope) -> None:
    """Given f(x) = x for x > 0, every argument of f must be positive."""
    if not any(bounds for _, bounds in hypotheses.domains.values()):
        return
    for jet in undefined_jets(*map(Opener(), (left, right))).values():
        variables, bounds = hypotheses.domains.get(jet.function.__name__, ([], []))
        inner = scope.binding(dict(zip(variables, jet.arguments, strict=False)))
        for a, sign, b in (link for bound in bounds for link in bound.plain_links(inner)):
            problem.inequalities.append((hypotheses.expanded(a, scope, {}), sign, hypotheses.expanded(b, scope, {})))
            problem.notes.append(f"only where the definition of {jet.function} applies")


def _subscripts(*exprs: Expr) -> list[Expr]:
    found = {index for symbol in symbols_in(*exprs) for index in split_name(symbol.name)[1]}
    numbers = [int(index) for index in found if index.isdigit()]
    numbers += [int(match[1]) for symbol in symbols_in(*exprs) if (match := re.search(r"_\{(-\d+)\}", symbol.name))]
    labels = [Symbol(index) for index in sorted(found) if not index.isdigit()]
    return [
        *map(sp.Integer, range(min(numbers), max(numbers) + 1) if numbers and max(numbers) < 50 else numbers),
        *labels,
    ]


def _fix(problem: Problem, unknown: Expr, value: Expr) -> None:
    """Replace a symbol or a value of a function by what a condition makes it."""
    memo: dict[Expr, Expr] = {}
    problem.transform(lambda expr: substitute(expr, {unknown: value}, memo))
    problem.solved = {substitute(key, {unknown: value}, memo): known for key, known in problem.solved.items()}
    problem.solved[unknown] = value


def _for_all_arguments(problem: Problem) -> None:
    """A condition on f(x), as f(x) > 0, holds at every argument that f has in the claim."""
    present = undefined_jets(problem.left, problem.right).values()

    def instances(a: Expr, b: Expr) -> list[tuple[Expr, Expr]]:
        functions = {jet.function for jet in undefined_jets(a, b).values() if any(u.has(X) for u in jet.arguments)}
        points = dict.fromkeys(jet.arguments[0] for jet in present if jet.function in functions)
        return [(substitute(a, {X: u}), substitute(b, {X: u})) for u in points] if functions else [(a, b)]

    problem.unused += [
        f"{a} = {b}"
        for a, b in problem.equations
        if any(X in symbols_in(*jet.arguments) for jet in undefined_jets(a, b).values())
    ]
    problem.equations = [pair for a, b in problem.equations for pair in instances(a, b)]
    problem.inequalities = [(a, sign, b) for u, sign, v in problem.inequalities for a, b in instances(u, v)]


def _leave_curve(problem: Problem, curve: System) -> None:
    """Give each y(u) a symbol, and write its derivatives by y' = -g_x/g_y."""
    unknowns = {y.name: y for y in curve.unknowns}
    names: dict[Place, tuple[Symbol, ...]] = {}
    values: dict[Expr, Expr] = {}
    for part, jet in undefined_jets(*problem.parts).items():
        if jet.function.__name__ not in unknowns:
            continue
        if len(jet.arguments) != len(curve.variables):
            raise Undecidable(f"{jet.function} should have {len(curve.variables)} arguments, but {part} does not")
        place = tuple(substitute(u, values) for u in jet.arguments)
        place = next(
            (known for known in names if all(is_zero(a - b) for a, b in zip(known, place, strict=True))), place
        )
        names.setdefault(place, tuple(_value_name(y, place, curve) for y in curve.unknowns))
        derivative = unknowns[jet.function.__name__]
        for x, order in zip(curve.variables, jet.orders, strict=True):
            rates = {x: sp.S.One} | {y: dict(pairs)[x] for y, pairs in curve.slopes.items()}
            for _ in range(order):
                derivative = differentiate_along(derivative, rates)
        values[part] = substitute(derivative, dict(zip(curve.coordinates, place + names[place], strict=True)))
    problem.transform(lambda expr: substitute(expr, values))
    problem.on_curve = list(names.items())
    conditioned = symbols_in(*(side for pair in problem.equations for side in pair))
    if functions_in(*curve.equations) or any(conditioned.intersection(symbols) for symbols in names.values()):
        problem.equations += [(zero, sp.S.Zero) for zero, _ in problem.zeros]  # no branch can be followed
        problem.on_curve = []


def _value_name(y: Symbol, place: Place, curve: System) -> Symbol:
    """y1 at x1, y at x, and otherwise y(a)."""
    parts = [split_name(u.name) if u.is_Symbol else ("", ()) for u in place]
    if [stem for stem, _ in parts] == [x.name for x in curve.variables] and len({len(i) for _, i in parts}) == 1:
        return Symbol(indexed(y.name, [index for _, indices in parts for index in indices]))
    return Symbol(f"{y.name}({', '.join(map(str, place))})")


def _solve(problem: Problem, left: Expr, right: Expr) -> None:
    """Solve a condition for something in which it is linear, or else keep it as a relation."""
    zero = left - right
    if not is_finite(zero) or is_zero(zero):
        return
    determined = {symbol for _, symbol in problem.zeros}
    symbols = sorted(symbols_in(zero) - determined, key=lambda symbol: natural(symbol.name), reverse=True)
    unknowns = [*undefined_jets(zero), *symbols]
    slot = sp.Dummy()
    for unknown in sorted(unknowns, key=lambda unknown: unknown != left):
        general = substitute(zero, {unknown: slot})
        slope = differentiate(general, slot)
        is_inside = any(part.is_Function and part.has(slot) for part in subexpressions(general))
        if slot not in symbols_in(slope) and not is_inside and not is_zero(slope):
            _fix(problem, unknown, -substitute(general, {slot: sp.S.Zero}) / slope)
            return
    if not unknowns:
        problem.inequalities.append((zero, "=", sp.S.Zero))
    elif undefined_jets(zero):
        raise Undecidable(f"cannot find functions that meet the condition {zero} = 0")
    else:
        problem.relations.append((zero, symbols[0]))


def _check_arities(problem: Problem) -> None:
    arities: dict[str, set[int]] = {}
    for jet in undefined_jets(problem.left, problem.right).values():
        arities.setdefault(jet.function.__name__, set()).add(len(jet.arguments))
    for name, counts in arities.items():
        if len(counts) > 1:
            raise Undecidable(f"{name} is used with {' and with '.join(map(str, sorted(counts)))} arguments")
