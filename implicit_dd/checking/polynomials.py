"""Polynomials in place of general functions where single values will not do: in integrals, remainders and series."""

from collections.abc import Collection, Mapping, Sequence
from itertools import product, takewhile

from ..reading.conventions import ANGLES, MEAN_VALUES, OTHER_MEAN_VALUES
from ..terms.arithmetic import ZERO, monomial, total, variable
from ..terms.derivatives import derivative_at
from ..terms.kinds import Comparison, Integral, Jet, Lambda, Order, Slot, Tail, Term, Variable
from ..terms.opening import Opener
from ..terms.passes import Rewriting, found_in, parts_of, substitute, unknowns_in

_COEFFICIENT = "coefficient of "
_LEAST_SPARE_DEGREE, _MOST_SPARE_DEGREE = 8, 30
_SPARE_DEGREE_IF_NESTED = 4
"""Beyond the highest derivative, for three or more integrals in each other, or for several variables."""


def is_coefficient(term: Term) -> bool:
    return isinstance(term, Variable) and term.stem.startswith(_COEFFICIENT)


def general_polynomial(function: Variable, count: int, degree: int) -> Lambda:
    """In so many variables, with a variable for each coefficient."""
    slots = tuple(Slot() for _ in range(count))
    exponents = (own for own in product(range(degree + 1), repeat=count) if sum(own) <= degree)
    terms = (
        monomial([(variable(_COEFFICIENT + function.name, *own), 1), *zip(slots, own, strict=True)])
        for own in exponents
    )
    return Lambda.made(slots, total(terms))


def with_functions(functions: Mapping[Variable, Lambda]) -> Rewriting:
    """What puts these in place of the general functions."""

    def changed(term: Term) -> Term:
        if (
            isinstance(term, Jet)
            and term.function in functions
            and len(term.orders) == len(functions[term.function].slots)
        ):
            return derivative_at(functions[term.function], term.orders, term.arguments)
        return term

    return Rewriting(change=changed)


def depth_of_integrals(*terms: Term) -> int:
    depths: dict[Term, int] = {}
    for part in parts_of(*terms):
        depths[part] = max((depths[u] for u in part.operands), default=0) + (1 if isinstance(part, Integral) else 0)
    return max(depths.values(), default=0)


def degrees_for_integrals(terms: Sequence[Term]) -> dict[Variable, int]:
    """For each general function under an integral: enough to pass what a rule with its values can be exact for."""
    if not found_in(Integral, *terms):
        return {}
    opened = [Opener().of(term) for term in terms]
    jets, degrees = found_in(Jet, *opened), {}
    for function in {jet.function for jet in jets if found_in(Slot, *jet.arguments)}:
        own = [jet for jet in jets if jet.function is function]
        is_costly = depth_of_integrals(*opened) > 2 or len(own[0].arguments) > 1
        spare = (
            _SPARE_DEGREE_IF_NESTED if is_costly else min(max(2 * len(own), _LEAST_SPARE_DEGREE), _MOST_SPARE_DEGREE)
        )
        degrees[function] = max(sum(jet.orders) for jet in own) + spare
    return degrees


def degrees_for_series(link: Comparison) -> dict[Variable, int]:
    """Those at which a series of differences ends: within the terms that a Σ is given, or at the last before dots."""
    tails = found_in(Tail, link)
    terms = [term for tail in tails for term in tail.nearest_terms]
    jets = found_in(Jet, *terms)
    if len({jet.function for jet in jets}) != 1 or any(jet.orders != (0,) for jet in jets) or found_in(Order, link):
        return {}
    function, slot = jets[0].function, Slot()

    def is_annihilated(degree: int) -> bool:
        power = with_functions({function: Lambda.made((slot,), monomial([(slot, degree)]))})
        return all(Opener().are_equal(power.of(term), ZERO) for term in terms)

    order = sum(1 for _ in takewhile(is_annihilated, range(_LEAST_SPARE_DEGREE + 1)))
    if all(tail.is_beyond for tail in tails):
        return {function: order} if 0 < order <= _LEAST_SPARE_DEGREE else {}
    return {function: order - 1} if order > _SPARE_DEGREE_IF_NESTED else {}


def without_tails(link: Comparison) -> Comparison:
    left, right = (substitute(side, dict.fromkeys(found_in(Tail, side), ZERO)) for side in link.operands)
    return Comparison.made(left, link.sign, right)


def unknown_points(link: Comparison, stated: Collection[str], conditions: Sequence[Comparison]) -> set[Variable]:
    """The letters that stand for "some point": those so `stated`, or a ξ that one side has and no equation fixes."""
    named = {u for u in unknowns_in(link) if u.stem in stated}
    return named | {u for u in _open_on_one_side(link, conditions) if u.stem in MEAN_VALUES}


def likely_points(link: Comparison, conditions: Sequence[Comparison]) -> set[Variable]:
    """Other letters that authors use so without a word, if one side has them, and only as a derivative's argument."""
    lonely = {u for u in _open_on_one_side(link, conditions) if u.stem in OTHER_MEAN_VALUES}
    derivatives = [jet for jet in found_in(Jet, link) if any(jet.orders) and lonely.intersection(jet.arguments)]
    return lonely - unknowns_in(substitute(link, {jet: Slot() for jet in derivatives}))


def _open_on_one_side(link: Comparison, conditions: Sequence[Comparison]) -> set[Variable]:
    fixed = unknowns_in(*(condition for condition in conditions if condition.sign.is_equality))
    return (unknowns_in(link.left) ^ unknowns_in(link.right)) - fixed


def degrees_for_remainders(
    link: Comparison, points: set[Variable], stated: Collection[str], *, has_derivatives: bool
) -> dict[Variable, int]:
    """The degrees at which the points drop out, if each is only ever in the argument of a derivative."""
    opened = Opener().of(link)
    jets = [jet for jet in found_in(Jet, opened) if unknowns_in(*jet.arguments) & points and jet.function not in points]
    if not jets or unknowns_in(substitute(opened, {jet: Slot() for jet in jets})) & points:
        return {}
    is_stated = any(point.stem in stated for point in points)
    is_angle = any(point.stem in ANGLES and point in jet.arguments for point in points for jet in jets)
    is_remainder = has_derivatives or all(any(jet.orders) for jet in jets) or found_in(Integral, opened)
    if not is_stated and (is_angle or not is_remainder):
        return {}
    return {jet.function: min(sum(other.orders) for other in jets if other.function is jet.function) for jet in jets}
