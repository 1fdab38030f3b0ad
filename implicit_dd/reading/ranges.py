"""The values that the indices of a Σ or a Π run through."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from math import ceil, floor, inf

import sympy as sp
from sympy import Expr

from ..names import natural, split_name
from .ellipses import filled
from .memberships import members
from .scope import Scope, Unbound, whole
from .syntax import NOTHING, Tree, Unreadable
from .vocabulary import SIZES

Link = tuple[Expr, str, Expr]
Bounds = dict[str, tuple[float, float]]
_COMPARISONS = {"=": sp.Eq, ":=": sp.Eq, "!=": sp.Ne, "<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}


def comparison(left: Expr, sign: str, right: Expr) -> sp.Basic:
    """The unevaluated relation."""
    return _COMPARISONS[sign](left, right, evaluate=False)


def links(relation: Tree, scope: Scope) -> list[Link]:
    """The comparisons in a chain such as 0 = i_0 < ⋯ < i_k = n."""
    parts, signs = relation.parts, relation.text.split()
    if "in" in signs:
        if signs != ["in"] or (parts[1].kind, parts[1].text) != ("tuple", r"\{"):
            raise Unreadable("cannot use this ∈", relation)
        return [(sp.Mul(*(scope(parts[0]) - value for value in filled(parts[1].parts, scope))), "=", sp.S.Zero)]
    dots = next((k for k, part in enumerate(parts) if part.kind == "dots"), None)
    if dots is None:
        return [(a, sign, b) for (a, b), sign in zip(pairwise(map(scope, parts)), signs, strict=True)]
    start = stop = dots
    while start > 0 and signs[start - 1] == signs[dots - 1]:
        start -= 1
    while stop < len(signs) and signs[stop] == signs[dots - 1]:
        stop += 1
    middle = filled(parts[start : stop + 1], scope)
    values = [*map(scope, parts[:start]), *middle, *map(scope, parts[stop + 1 :])]
    signs = [*signs[:start], *[signs[dots - 1]] * (len(middle) - 1), *signs[stop + (not middle) :]]
    return [(a, sign, b) for (a, b), sign in zip(pairwise(values), signs, strict=False)]


def assignments(lower: Tree, upper: Tree, scope: Scope) -> Iterator[Scope]:
    """The scope of each term."""
    conditions = list(lower.parts)
    if not conditions:
        raise Unreadable("this sum or product has no limits", lower)
    if len(conditions) == 1 and conditions[0].text == "in":
        return members(conditions[0], scope)
    first = next((k for k, condition in enumerate(conditions) if condition.kind == "relation"), len(conditions))
    letters, conditions = conditions[:first], conditions[first:]
    if not all(tree.kind == "symbol" for tree in letters):
        raise Unreadable("cannot read these limits", lower)
    is_start = bool(conditions) and conditions[0].text == "=" and conditions[0].parts[0].kind == "symbol"
    if is_start and upper:
        return _counted([*letters, conditions[0].parts[0]], conditions[0].parts[1], upper, conditions[1:], scope)
    if is_start and conditions[1:] and conditions[1].kind != "relation":  # j = 0, …, n
        stop = next((k for k in range(1, len(conditions)) if conditions[k].kind == "relation"), len(conditions))
        values = [whole(value, lower) for value in filled([conditions[0].parts[1], *conditions[1:stop]], scope)]
        return _listed([*letters, conditions[0].parts[0]], values, conditions[stop:], scope)
    return _constrained(letters, conditions, upper, lower, scope)


def _counted(letters: list[Tree], start: Tree, stop: Tree, conditions: list[Tree], scope: Scope) -> Iterator[Scope]:
    span = range(scope.integer(start), scope.integer(stop) + 1)
    scope.spend(max(0, span.stop - span.start))
    if scope.enclosing is None:
        scope.findings.sum_indices.update(span)
    ranges = {**scope.ranges, **{letter.text: span for letter in letters}}
    return _listed(letters, span, conditions, replace(scope, enclosing=span, ranges=ranges))


def _listed(letters: list[Tree], values: Sequence[int], conditions: list[Tree], scope: Scope) -> Iterator[Scope]:
    names = [_name(letter, scope) for letter in letters]
    for chosen in product(values, repeat=len(names)):
        inner = scope.binding(dict(zip(names, chosen, strict=True)))
        if all(_holds(condition, inner) for condition in _distributed(conditions)):
            yield inner


def _name(letter: Tree, scope: Scope) -> str:
    """The name of a summation index, even if an outer letter has the same."""
    values = {name: value for name, value in scope.values.items() if split_name(name)[0] != letter.text}
    return str(replace(scope, values=values).index(letter).name)


def _distributed(conditions: list[Tree]) -> list[Tree]:
    """Conditions that share a side, written out: j ≠ i, k and i, j ≥ 0 and 0 ≤ i, j ≤ n."""
    result: list[Tree] = []
    for k, tree in enumerate(conditions):
        last = result[-1] if result else NOTHING
        following = next((later for later in conditions[k:] if later.kind == "relation"), NOTHING)
        if tree.kind == "dots" and following.kind == "relation" and following.parts[0].parts:  # k_0, …, k_n ≥ 0
            result.append(
                replace(
                    following, parts=(replace(following.parts[0], parts=(Tree("symbol", "ν"),)), *following.parts[1:])
                )
            )
        elif tree.kind != "relation" and (last.text == "!=" or following):
            result.append(
                replace(last, parts=(last.parts[0], tree))
                if last.text == "!="
                else replace(following, parts=(tree, *following.parts[1:]))
            )
        elif tree.kind != "relation":
            raise Unreadable("cannot read this condition", tree)
        elif (
            {last.text, tree.text} <= {"<", "<="}
            and last.parts[0].kind == "number"
            and last.parts[1].kind == tree.parts[0].kind == "symbol"
            and last.parts[1] != tree.parts[0]
        ):
            chain = f"{last.text} {tree.text}"
            result[-1:] = [
                last.made("relation", last.parts[0], index, tree.parts[1], text=chain)
                for index in (last.parts[1], tree.parts[0])
            ]
        else:
            result.append(tree)
    return result


def _holds(condition: Tree, scope: Scope) -> bool:
    pairs = links(condition, replace(scope, functions=frozenset(), labels=True))
    return all(_COMPARISONS[sign](whole(a - b, condition), 0) for a, sign, b in pairs)


@dataclass(frozen=True)
class _Linear:
    """Σ coefficients · indices + constant ≤ 0, or ≠ 0."""

    coefficients: dict[str, int]
    constant: int
    unequal: bool = False


def _constrained(
    letters: list[Tree], conditions: list[Tree], upper: Tree, lower: Tree, scope: Scope
) -> Iterator[Scope]:
    """Indices that are given by linear equations and inequalities alone."""
    plain = replace(scope, functions=frozenset(), labels=True)
    conditions = _distributed(conditions)
    try:
        chains = [links(condition, plain) for condition in conditions]
    except Unbound as missing:
        signs = conditions[0].text.split()
        if signs[0] == signs[-1] == "=" and "<" in signs:  # a chain from 0 to n, of any length k
            for k in range(scope.integer(conditions[0].parts[-1]) - scope.integer(conditions[0].parts[0]) + 1):
                yield from _constrained(letters, conditions, upper, lower, scope.binding({missing.name: k}))
            return
        raise
    names = {_name(letter, scope) for letter in letters}
    for chain in chains:
        if (
            not any(a.has(*map(sp.Symbol, names)) or b.has(*map(sp.Symbol, names)) for a, _, b in chain)
            or chain is chains[0]
        ):
            names |= {name for name in _new_indices(chain) if not _family(name, names)}
    constraints = [c for chain in chains for link in chain for c in _linear(link, names, lower)]
    order = sorted(names, key=natural)
    bounds = dict.fromkeys(order, (-inf, scope.integer(upper) if upper else inf))
    usual = _usual_range(lower, scope)
    is_equation = any(sign == "=" for chain in chains for _, sign, _ in chain)
    for side, default in (
        (0, 0 if is_equation or usual is None else usual[0]),
        (1, inf if usual is None else usual[1]),
    ):
        narrowed = _narrowed(bounds, constraints)
        if narrowed is None:
            return
        bounds = {
            name: pair if abs(pair[side]) < inf else (default, pair[1]) if side == 0 else (pair[0], default)
            for name, pair in narrowed.items()
        }
    if any(high == inf for _, high in bounds.values()):
        raise Unreadable("nothing tells where this sum or product ends", lower)
    for solution in _solutions(order, bounds, constraints, scope):
        yield scope.binding(solution)


def _new_indices(chain: list[Link]) -> set[str]:
    """The letters that a condition introduces: those inside a chain, or else on its left, or else on its right."""
    if not chain:
        return set()
    sides = [{symbol.name for symbol in side.free_symbols} for side in (chain[0][0], *(b for _, _, b in chain))]
    if len(sides) > 2:
        ends = sides[0] | sides[-1]
        return set().union(*sides[1:-1], {name for name in ends if split_name(name)[1]})
    if chain[0][1] in ("<", "<=") and not sides[1] & SIZES and sides[0] | sides[1] <= {"i", "j"}:
        return sides[0] | sides[1]
    return (sides[0] - SIZES) or (sides[1] - SIZES)


def _family(name: str, names: set[str]) -> list[str]:
    """The indices k_0, k_1, … that k_i stands for in a condition such as k_i ≥ 1."""
    stem, subscripts = split_name(name)
    return [other for other in names if split_name(other)[0] == stem] if subscripts and subscripts[0].isalpha() else []


def _linear(link: Link, names: set[str], tree: Tree) -> Iterator[_Linear]:
    left, sign, right = link
    if isinstance(left, sp.Abs) and sign[0] == "<":
        yield from (c for side in (1, -1) for c in _linear((side * left.args[0], sign, right), names, tree))
        return
    for symbol in (left - right).free_symbols:
        if symbol.name not in names and (members := _family(symbol.name, names)):
            for member in members:
                yield from _linear(((left - right).xreplace({symbol: sp.Symbol(member)}), sign, sp.S.Zero), names, tree)
            return
    difference = sp.expand(left - right)
    indices = [symbol for symbol in difference.free_symbols if symbol.name in names]
    coefficients = {
        symbol.name: whole(difference.coeff(symbol).subs(dict.fromkeys(indices, 0)), tree) for symbol in indices
    }
    rest = difference - sum(coefficients[symbol.name] * symbol for symbol in indices)
    if rest.has(*indices):
        raise Unreadable("cannot solve this condition for its indices", tree)
    constant = whole(rest, tree)
    if sign == "!=":
        yield _Linear(coefficients, constant, unequal=True)
    if sign in ("=", "<", "<="):
        yield _Linear(coefficients, constant + (sign == "<"))
    if sign in ("=", ">", ">="):
        yield _Linear({name: -c for name, c in coefficients.items()}, -constant + (sign == ">"))


def _usual_range(lower: Tree, scope: Scope) -> tuple[int, int] | None:
    """What an index without limits runs over: the nodes, or else the range of the sum around it."""
    beside = (scope.ranges[part.text] for part in lower.walk() if part.text in scope.ranges)  # the i of j ≠ i
    nodes, around = scope.findings.node_indices, set(next(beside, scope.enclosing) or ())
    indices = nodes if nodes >= around else around
    return (min(indices), max(indices)) if indices else None


def _narrowed(bounds: Bounds, constraints: list[_Linear]) -> Bounds | None:
    """The bounds, tightened by each inequality in turn; None if nothing is left."""
    bounds = dict(bounds)
    for _ in range(len(bounds) + 1):
        for constraint in constraints:
            least = {name: c * bounds[name][c < 0] for name, c in constraint.coefficients.items()}
            if constraint.unequal:
                if (
                    all(bounds[name][0] == bounds[name][1] for name in least)
                    and sum(least.values()) == -constraint.constant
                ):
                    return None
                continue
            if sum(least.values()) + constraint.constant > 0:
                return None
            for name, c in constraint.coefficients.items():
                room = -constraint.constant - sum(value for other, value in least.items() if other != name)
                low, high = bounds[name]
                if room < inf:
                    bounds[name] = (low, min(high, floor(room / c))) if c > 0 else (max(low, ceil(room / c)), high)
    return bounds


def _solutions(order: list[str], bounds: Bounds, constraints: list[_Linear], scope: Scope) -> Iterator[dict[str, int]]:
    scope.spend(1)
    narrowed = _narrowed(bounds, constraints)
    if narrowed is None:
        return
    if not order:
        yield {name: int(low) for name, (low, _) in narrowed.items()}
        return
    low, high = narrowed[order[0]]
    for value in range(int(low), int(high) + 1):
        yield from _solutions(order[1:], {**narrowed, order[0]: (value, value)}, constraints, scope)
