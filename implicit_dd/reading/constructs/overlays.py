"""Laying two items of a sequence over each other, to see which indices change from one to the other."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import sympy as sp

from ...terms.arithmetic import ONE, ZERO, as_integer, product, subtract, variable
from ...terms.kinds import Number, Sum, Term, Variable
from ...terms.passes import found_in
from ...terms.sympy_in import from_sympy
from ...terms.sympy_out import SympyWriter
from ..ast import (
    Addition,
    Bracketed,
    Dots,
    Expression,
    Fixed,
    Letter,
    Multiplication,
    Negated,
    Raised,
    as_written,
    integer,
)
from ..conventions import COUNTERS, SIZES
from ..scope import Scope
from .node_lists import NodeList, Stretch

Path = tuple[int, ...]
"""The way to a part. The children of a power are counted from the end, and on that way x is seen as x^1."""
Changes = dict[Path, tuple[Term, Term]]

_ARITHMETIC = (Fixed, Letter, Addition, Negated, Multiplication, Bracketed)
_CHAIN_INDICES = ("i", "j", "k", "v")


def in_general(expression: Expression) -> Term:
    """The value of an index while no letter has one, so that a pattern does not depend on n."""
    return expression.value(Scope.outermost())


def changes(a: Expression, b: Expression) -> Changes | None:
    """The places where two expressions differ, with the index that each has there; None if they differ in more."""
    if a == b:
        return {}
    if isinstance(a, Raised) != isinstance(b, Raised) and _as_power(a).base == _as_power(b).base:
        a, b = _as_power(a), _as_power(b)
    inside = _changes_inside(a, b)
    # From i_{l-1} to i_l no subscript is left out, so the dots mean the numbers between the two.
    is_link = (
        isinstance(a, Letter)
        and a.stem in _CHAIN_INDICES
        and inside
        and all(subtract(q, p) is ONE for p, q in inside.values())
    )
    # n - 1 and n - k are two indices, but 1 + s_0 and 1 + s_m differ only in their subscripts.
    has_subscripts = any(letter.indices for letter in a.find(Letter))
    is_one_index = isinstance(a, Addition | Multiplication) and are_indices(a, b) and not has_subscripts
    if (inside is not None and not is_link and not is_one_index) or not _is_arithmetic(a, b):
        return inside
    start, end = in_general(a), in_general(b)
    if are_indices(a, b):
        return {(): (start, end)} if start is not end else {}
    count, unit = as_steps(subtract(end, start))  # as from x + h to x + nh
    counters = set(found_in(Variable, count))
    is_offset = Addition in (type(a), type(b)) and counters and counters.isdisjoint(found_in(Variable, unit))
    return {(): (start, end)} if is_offset else inside


def _changes_inside(a: Expression, b: Expression) -> Changes | None:
    if not a.children or a.frame != b.frame:
        return None
    found: Changes = {}
    for k, p, q in zip(places_in(a), a.children, b.children, strict=True):
        if (below := changes(p, q)) is None:
            return None
        found.update({(k, *path): pair for path, pair in below.items()})
    return found


def places_in(expression: Expression) -> range:
    return range(-2, 0) if isinstance(expression, Raised) else range(len(expression.children))


def falls(count: Term) -> bool:
    """Whether a number of steps is negative however large its letters are, as from x_n to x_0 or to x_j."""
    if isinstance(count, Sum):
        sizes = [c for part, c in count.parts.items() if isinstance(part, Variable) and part.name in SIZES]
        is_from_last = count.parts.get(variable("n"), 0) < 0 or count.parts.get(variable("N"), 0) < 0
        return all(coefficient < 0 for coefficient in (sizes if is_from_last else count.parts.values()))
    return isinstance(count, Number) and count.value < 0


def steps_between(a: Expression | None, b: Expression | None, paths: Sequence[Path]) -> list[Term] | None:
    """How much the indices at `paths` change from a to b, if nothing else does and each changes by a fixed step."""
    if a is None or b is None:
        return None
    try:
        pairs = [(part_at(a, path), part_at(b, path)) for path in paths]
    except IndexError:
        return None
    if not all(_is_arithmetic(p, q) and are_indices(p) == are_indices(q) for p, q in pairs):
        return None
    steps, zeros = [subtract(in_general(q), in_general(p)) for p, q in pairs], [ZERO] * len(paths)
    is_fixed = all(as_integer(as_steps(step)[0]) for step in steps)
    return steps if is_fixed and with_values(a, paths, zeros) == with_values(b, paths, zeros) else None


def part_at(expression: Expression, path: Path) -> Expression:
    for k in path:
        expression = (_as_power(expression) if k < 0 else expression).children[k]
    return expression


def with_values(expression: Expression, paths: Sequence[Path], values: Sequence[Term]) -> Expression:
    """The expression with a value in place of the part at each path."""
    for path, value in zip(paths, values, strict=True):
        expression = _with_value(expression, path, value)
    return expression


def _with_value(expression: Expression, path: Path, value: Term) -> Expression:
    if not path:
        return Fixed(value, position=expression.position)
    expression = _as_power(expression) if path[0] < 0 else expression
    children = list(expression.children)
    children[path[0]] = _with_value(children[path[0]], path[1:], value)
    return expression.with_children(children)


def with_stretches(expression: Expression) -> Expression:
    """The expression with consecutive nodes as one stretch, so that [x_0,x_1] overlays [x_0,…,x_n]."""
    if isinstance(expression, NodeList) and (ends := _consecutive(expression)):
        return replace(expression, items=(Stretch(expression.stem, *ends),), is_shorthand=False)
    return expression.with_children(map(with_stretches, expression.children))


def _consecutive(nodes: NodeList) -> tuple[Expression, Expression] | None:
    """The first and last subscripts, if the nodes have all between them."""
    indices: list[Expression | None] = []
    for item in as_written(nodes.items):
        is_node = isinstance(item, Letter) and item.stem == nodes.stem and len(item.indices) == 1
        index = item if nodes.is_shorthand else item.children[0] if is_node else None
        if not isinstance(item, Dots) and (
            index is None or not _is_arithmetic(index) or any(u.indices for u in index.find(Letter))
        ):
            return None
        indices.append(None if isinstance(item, Dots) else index)
    first, last = indices[0], indices[-1]
    if not (first and last) or falls(subtract(in_general(last), in_general(first))):
        return None
    is_consecutive = all(subtract(in_general(b), in_general(a)) is ONE for a, b in pairwise(indices) if a and b)
    return (first, last) if is_consecutive else None


@lru_cache(maxsize=1_000)
def as_steps(difference: Term) -> tuple[Term, Term]:
    """A difference as a number of steps, and the step."""
    if all(letter.stem in COUNTERS for letter in found_in(Variable, difference)):
        return difference, ONE
    factors = [from_sympy(factor) for factor in sp.Mul.make_args(sp.factor(SympyWriter().of(difference)))]
    counts = [f for f in factors if all(letter.stem in COUNTERS for letter in found_in(Variable, f))]
    return product(counts), product(f for f in factors if f not in counts)


def are_indices(*expressions: Expression) -> bool:
    """Whether they are linear in letters that usually count."""
    parts = [part for expression in expressions for part in expression.walk()]
    products = (part for part in parts if isinstance(part, Multiplication))
    is_linear = all(sum(not isinstance(item, Fixed) for item in part.items) <= 1 for part in products)
    counts = all(part.stem in COUNTERS for part in parts if isinstance(part, Letter))
    return is_linear and counts and _is_arithmetic(*expressions)


def _is_arithmetic(*expressions: Expression) -> bool:
    return all(isinstance(part, _ARITHMETIC) for expression in expressions for part in expression.walk())


def _as_power(expression: Expression) -> Raised:
    return (
        expression if isinstance(expression, Raised) else Raised(expression, integer(1), position=expression.position)
    )
