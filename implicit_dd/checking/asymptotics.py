"""Claims with O terms or infinite sums, as equations between the coefficients of series."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from ..errors import Unsupported
from ..reading.conventions import SIZES, STEP, VARIABLES
from ..terms.arithmetic import INFINITY, ONE, ZERO, divide, multiply, scaled, variable
from ..terms.derivatives import derivative
from ..terms.expansions import Expansion, TooShort
from ..terms.kinds import Call, Comparison, Number, Order, Power, Product, Rational, Slot, Sum, Tail, Term, Variable
from ..terms.opening import DIRECTION, near
from ..terms.passes import depends_on, found_in, parts_of, substitute
from ..terms.sympy_out import SympyWriter

_LENGTHS = (6, 12, 16, 24, 32, 40)
_LEAST_GAIN = 2
"""The rest of an infinite sum must start at least at this power, for the sum to count as a power series."""


@dataclass(frozen=True)
class Approach:
    """Variables that tend to their targets together."""

    targets: Mapping[Variable, Term]

    def point(self, distance: Term) -> dict[Variable, Term]:
        """Several variables go along a general straight line."""
        rates = [ONE] if len(self.targets) == 1 else [variable(DIRECTION, k) for k in range(len(self.targets))]
        return {
            name: near(target, multiply(rate, distance))
            for (name, target), rate in zip(self.targets.items(), rates, strict=True)
        }

    @property
    def sides(self) -> tuple[int, ...]:
        return (1,) if any(depends_on(target, INFINITY) for target in self.targets.values()) else (1, -1)

    def __str__(self) -> str:
        names = (f"{u.stem}_i" if u.indices and len(self.targets) > 1 else u.name for u in self.targets)
        targets = (str(SympyWriter().of(target)).replace("oo", "∞") for target in self.targets.values())
        return ", ".join(dict.fromkeys(f"{name} → {target}" for name, target in zip(names, targets, strict=True)))


@dataclass(frozen=True)
class Expanded:
    """What a claim comes to as its variables tend to their targets from one side."""

    coefficients: Mapping[int, tuple[Term, Term]]
    """Those of the two sides, for each power that the claim speaks of."""
    conditions: Sequence[Comparison]
    end: int
    """The first power that it leaves open."""


def is_asymptotic(*terms: Term) -> bool:
    return any(isinstance(part, Order | Tail) for part in parts_of(*terms))


def approach_in(sides: Sequence[Term], stated: Mapping[Variable, Term], settled: Callable[[Term], Term]) -> Approach:
    """What may be meant to be small: what is stated, or else what the O terms or the rest of a sum are powers of."""
    if stated:
        return Approach(stated)
    if orders := found_in(Order, *sides):
        targets = {
            name: target for order in orders for base in _bases(order.size) for name, target in _targets(*base)[:1]
        }
        usual = {name: ZERO for name in found_in(Variable, *sides) if name.name == STEP}
        if not (targets or usual):
            raise Unsupported("cannot tell what tends to what in this O term; give it, as in h → 0")
        outside = found_in(Variable, *(substitute(side, dict.fromkeys(orders, ZERO)) for side in sides))
        if outside and targets and targets.keys().isdisjoint(outside):
            names = ", ".join(name.name for name in targets)
            raise Unsupported(f"{names} stands only in an O term; say what it is, as in h = b - a")
        return Approach(targets or usual)
    terms = [term for tail in found_in(Tail, *sides) for term in tail.nearest_terms]
    letters = found_in(Variable, *terms)
    pairs = dict.fromkeys(pair for term in terms for base in _bases(term) for pair in _targets(*base))
    options = [Approach(dict([pair])) for pair in pairs]
    options += [*(Approach({name: ZERO}) for name in letters), Approach(dict.fromkeys(letters, ZERO))]
    ends = [_end_of_tails(sides, option, settled) for option in options]
    if max(ends) < _LEAST_GAIN:
        raise Unsupported("only an infinite sum that is a series of powers or of differences is judged")
    return options[ends.index(max(ends))]


def _bases(size: Term, exponent: Rational = 1) -> Iterator[tuple[Term, Rational]]:
    """What a term is made of powers of, with their exponents."""
    match size:
        case Product(powers):
            yield from (found for base, inner in powers.items() for found in _bases(base, exponent * inner))
        case Power(base, Number(inner)):
            yield from _bases(base, exponent * inner)
        case Call(function, _, (argument,)) if function is sp.Abs:
            yield from _bases(argument, exponent)
        case Sum(constant, parts) if not constant and all(c > 0 for c in parts.values()):
            yield from (found for part in parts for found in _bases(part, exponent))
        case Sum() | Variable():
            yield size, exponent


def _targets(base: Term, exponent: Rational) -> list[tuple[Variable, Term]]:
    """The ways for one variable to make a power small, the most likely first."""
    if isinstance(base, Variable):
        return [(base, ZERO if exponent > 0 and base.name not in SIZES else INFINITY)]
    letters = [u for u in found_in(Variable, base) if isinstance(derivative(base, u), Number)]
    letters.sort(key=lambda u: (u.name not in VARIABLES, derivative(base, u) is not ONE))
    roots = (scaled(-1, divide(substitute(base, {u: ZERO}), derivative(base, u))) for u in letters)
    return [(u, root if exponent > 0 else INFINITY) for u, root in zip(letters, roots, strict=True)]


def _end_of_tails(sides: Sequence[Term], approach: Approach, settled: Callable[[Term], Term]) -> int:
    small = Slot()
    expansion = Expansion(small, _LENGTHS[0], settled)
    try:
        return min(
            expansion.of(settled(substitute(tail, approach.point(small)))).start for tail in found_in(Tail, *sides)
        )
    except (TooShort, Unsupported, ZeroDivisionError):
        return 0


def rises_towards_dots(link: Comparison, approach: Approach, settled: Callable[[Term], Term]) -> bool:
    """Whether the terms before trailing dots are of ever higher order, as those after them are taken to be."""
    small = Slot()
    expansion, point = Expansion(small, _LENGTHS[1], settled), approach.point(small)
    runs = (tail.first_terms for tail in found_in(Tail, link) if tail.is_beyond)
    try:
        orders = [[expansion.leading(settled(substitute(term, point))).start for term in run] for run in runs]
    except (TooShort, Unsupported, ZeroDivisionError):
        return False
    return all(a < b for run in orders for a, b in pairwise(run))


def expanded(
    link: Comparison, conditions: Sequence[Comparison], approach: Approach, settled: Callable[[Term], Term]
) -> Iterator[Expanded]:
    """One result, or one for each side if the sides differ or a condition allows only one."""
    for side in approach.sides:
        small = Slot()
        point = approach.point(scaled(side, small))
        moved = [settled(substitute(term, point)) for term in (link.left, link.right)]
        result, takes_sides = _compared(
            moved, [substitute(condition, point) for condition in conditions], small, settled
        )
        yield result
        if not takes_sides:
            return


def _compared(
    sides: Sequence[Term], conditions: Sequence[Term], small: Slot, settled: Callable[[Term], Term]
) -> tuple[Expanded, bool]:
    """The series are made longer until what ends them is the claim's own O term, and not their length."""
    ends_before = None
    for length in _LENGTHS:
        expansion = Expansion(small, length, settled)
        try:
            left, right = map(expansion.of, sides)
            eventual = [expansion.eventually(c) for c in conditions if isinstance(c, Comparison)]
        except TooShort:
            continue
        ends = [series.end if is_asymptotic(side) else None for series, side in zip((left, right), sides, strict=True)]
        end = min(left.end, right.end)
        if ends == ends_before and end in ends:
            if ends[0] is not None and ends[1] is not None and ends[0] < ends[1] and found_in(Order, sides[1]):
                raise Unsupported("the O term on the left is larger than that on the right")
            powers = range(min(left.start, right.start), end)
            return Expanded({k: (left[k], right[k]) for k in powers}, eventual, end), expansion.takes_sides
        ends_before = ends
    raise Unsupported(f"{_LENGTHS[-1]} terms of a series do not reach the order of this claim")
