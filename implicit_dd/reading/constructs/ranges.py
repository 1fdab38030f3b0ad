"""The values that the indices of a Σ or a Π run through, where limits or inequalities give them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import ceil, floor, inf
from typing import NamedTuple

import sympy as sp

from ...errors import LimitError
from ...names import natural
from ...terms.arithmetic import ZERO, number, scaled, subtract
from ...terms.kinds import Call, Comparison, Number, Rational, Sign, Sum, Term, Variable
from ...terms.passes import found_in, substitute
from ..ast import Expression, Letter, as_written
from ..conditions import Condition, Each, Relation
from ..conventions import SIZES
from ..faults import Unbound, Unreadable
from ..scope import Scope, whole

Bounds = tuple[tuple[float, float], ...]
"""The least and the greatest value of each index."""


def letters_of(side: Expression) -> list[Letter]:
    """The letters that a side consists of, or none if it is anything else."""
    items = as_written(side.items) if isinstance(side, Each) else [side]
    letters = [item for item in items if isinstance(item, Letter)]
    return letters if len(letters) == len(items) else []


def hidden(letters: Sequence[Letter], scope: Scope) -> Scope:
    """The scope without the values that an outer sum or the claim has given to these letters."""
    names = {letter.name(scope.with_labels()) for letter in letters}
    return scope._replace(values={name: value for name, value in scope.values.items() if name not in names})


def listed(
    letters: Sequence[Letter], values: Sequence[int], conditions: Sequence[Condition], scope: Scope
) -> Iterator[Scope]:
    """Each letter takes each value, as far as the conditions allow."""
    names = [letter.name(scope.with_labels()) for letter in letters]
    scope.spend(len(values) ** len(names))
    for chosen in product(values, repeat=len(names)):
        inner = scope.binding(dict(zip(names, chosen, strict=True)))
        if all(holds(condition, inner) for condition in conditions):
            yield inner


def holds(condition: Condition, scope: Scope) -> bool:
    comparisons = condition.comparisons(scope.with_labels())
    return all(c.sign.holds(_fraction(subtract(c.left, c.right), condition.position)) for c in comparisons)


def _fraction(term: Term, position: int) -> Rational:
    return term.value if isinstance(term, Number) else whole(term, position)


class _Linear(NamedTuple):
    """Σ coefficients · indices + constant ≤ 0, or ≠ 0."""

    coefficients: tuple[tuple[int, int], ...]
    """Pairs of the place of an index and its coefficient."""
    constant: int
    is_unequal: bool = False


def constrained(
    letters: Sequence[Letter], conditions: Sequence[Condition], upper: Expression | None, scope: Scope, position: int
) -> Iterator[Scope]:
    """Indices that linear equations and inequalities alone give. Those without a bound run over the nodes."""
    try:
        chains = [condition.comparisons(hidden(letters, scope).with_labels()) for condition in conditions]
    except Unbound as missing:
        first = conditions[0]
        if not (
            isinstance(first, Relation) and first.signs[0] == first.signs[-1] == Sign.EQUAL and Sign.LESS in first.signs
        ):
            raise
        for length in range(
            first.sides[-1].integer(scope) - first.sides[0].integer(scope) + 1
        ):  # a chain of any length
            yield from constrained(letters, conditions, upper, scope.binding({missing.index: length}), position)
        return
    names = {letter.name(scope.with_labels()) for letter in letters}
    for chain in chains:
        if chain is chains[0] or names.isdisjoint(found_in(Variable, *chain)):
            names |= {name for name in _new_indices(chain) if not _members(name, names)}
    order = sorted(names, key=lambda name: natural(name.name))
    constraints = tuple(c for chain in chains for link in chain for c in _linear(link, order, position))
    is_equation = any(link.sign.is_equality for chain in chains for link in chain)
    usual = _usual_range(conditions, scope)
    defaults = (0 if is_equation or usual is None else usual[0], inf if usual is None else usual[1])
    solutions = _solutions(
        len(order), constraints, upper.integer(scope) if upper else inf, defaults, scope.findings.most_steps
    )
    if solutions is None:
        raise Unreadable("nothing tells where this sum or product ends", position)
    scope.spend(len(solutions) * len(order))
    for solution in solutions:
        yield scope.binding(dict(zip(order, solution, strict=True)))


def _new_indices(chain: Sequence[Comparison]) -> set[Variable]:
    """The letters that a condition introduces: those inside a chain, or else on its left, or else on its right."""
    lefts = {name for link in chain for name in found_in(Variable, link.left)}
    rights = {name for link in chain for name in found_in(Variable, link.right)}
    if lefts & rights:
        return {name for name in lefts | rights if name in lefts & rights or name.indices}
    if all(link.sign in (Sign.LESS, Sign.AT_MOST) for link in chain) and {name.name for name in lefts | rights} <= {
        "i",
        "j",
    }:
        return lefts | rights
    return {name for name in lefts if name.name not in SIZES} or {name for name in rights if name.name not in SIZES}


def _members(name: Variable, names: Sequence[Variable] | set[Variable]) -> list[Variable]:
    """The indices k_0, k_1, … that k_i stands for in a condition such as k_i ≥ 1."""
    is_general = bool(name.indices) and isinstance(name.indices[0], Variable)
    return [other for other in names if other.stem == name.stem] if is_general else []


def _linear(link: Comparison, order: Sequence[Variable], position: int) -> Iterator[_Linear]:
    sign, difference = link.sign, subtract(link.left, link.right)
    if isinstance(link.left, Call) and link.left.function is sp.Abs and sign in (Sign.LESS, Sign.AT_MOST):
        for side in (1, -1):
            yield from _linear(Comparison.made(scaled(side, link.left.arguments[0]), sign, link.right), order, position)
        return
    for name in found_in(Variable, difference):
        if name not in order and (members := _members(name, order)):
            for member in members:
                yield from _linear(Comparison.made(substitute(difference, {name: member}), sign, ZERO), order, position)
            return
    parts = difference.parts if isinstance(difference, Sum) else {difference: 1}
    own = [(k, parts[name]) for k, name in enumerate(order) if name in parts]
    rest = substitute(difference, {order[k]: ZERO for k, _ in own})
    if (
        any(part not in order and not set(order).isdisjoint(found_in(Variable, part)) for part in parts)
        or not sign.is_comparison
    ):
        raise Unreadable("cannot solve this condition for its indices", position)
    coefficients = tuple((k, whole(number(c), position)) for k, c in own)
    rounded = {Sign.AT_MOST: ceil, Sign.AT_LEAST: floor}.get(sign)  # as for k ≤ n/2
    constant = rounded(_fraction(rest, position)) if rounded else whole(rest, position)
    if sign is Sign.UNEQUAL:
        yield _Linear(coefficients, constant, is_unequal=True)
    if sign.is_equality or sign in (Sign.LESS, Sign.AT_MOST):
        yield _Linear(coefficients, constant + 1 if sign is Sign.LESS else constant)
    if sign.is_equality or sign in (Sign.GREATER, Sign.AT_LEAST):
        yield _Linear(tuple((k, -c) for k, c in coefficients), 1 - constant if sign is Sign.GREATER else -constant)


def _usual_range(conditions: Sequence[Condition], scope: Scope) -> tuple[int, int] | None:
    """What an index without limits runs over: the nodes, or else the range of the sum around it."""
    mentioned = set().union(*(condition.free_letters() for condition in conditions))  # the i of j ≠ i
    spans = [span for stem, span in scope.ranges if stem in mentioned] or [span for _, span in scope.ranges]
    nodes, around = scope.findings.node_indices, set(spans[-1] if spans else ())
    indices = nodes if nodes >= around and not scope.is_in_definition else around
    return (min(indices), max(indices)) if indices else None


@lru_cache(maxsize=256)
def _solutions(
    count: int, constraints: tuple[_Linear, ...], upper: float, defaults: tuple[float, float], most_steps: int
) -> list[tuple[int, ...]] | None:
    """All solutions in order, or None if there is no end to them."""
    bounds = _narrowed(((-inf, upper),) * count, constraints)
    bounds = bounds and _narrowed(
        tuple((defaults[0] if low == -inf else low, high) for low, high in bounds), constraints
    )
    if bounds is None:
        return []
    bounds = tuple((low, defaults[1] if high == inf else high) for low, high in bounds)
    if any(high == inf for _, high in bounds):
        return None
    found: list[tuple[int, ...]] = []
    waiting = [bounds]
    for _ in range(most_steps // max(1, count)):
        if not waiting:
            return found
        narrowed = _narrowed(waiting.pop(), constraints)
        if narrowed is None:
            continue
        k = next((k for k, (low, high) in enumerate(narrowed) if low < high), None)
        if k is None:
            found.append(tuple(int(low) for low, _ in narrowed))
            continue
        low, high = narrowed[k]
        waiting += [(*narrowed[:k], pair, *narrowed[k + 1 :]) for pair in ((low + 1, high), (low, low))]
    raise LimitError(f"a sum passes the limit of {most_steps:,} nodes")


def _narrowed(bounds: Bounds, constraints: Sequence[_Linear]) -> Bounds | None:
    """The bounds, tightened by each inequality in turn; None if nothing is left."""
    pairs = list(bounds)
    for _ in range(len(pairs) + 1):
        before = list(pairs)
        for coefficients, constant, is_unequal in constraints:
            least = [c * pairs[k][0 if c > 0 else 1] for k, c in coefficients]
            if is_unequal:
                if all(pairs[k][0] == pairs[k][1] for k, _ in coefficients) and sum(least) == -constant:
                    return None
                continue
            if sum(least) + constant > 0:
                return None
            for place, (k, c) in enumerate(coefficients):
                room = -constant - sum(least[:place]) - sum(least[place + 1 :])
                low, high = pairs[k]
                if room < inf:
                    pairs[k] = (low, min(high, floor(room / c))) if c > 0 else (max(low, ceil(room / c)), high)
        if pairs == before:
            break
    return None if any(low > high for low, high in pairs) else tuple(pairs)
