"""Values for the variables that equations determine: all roots of a polynomial, and those found of any other."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, product
from random import Random

import sympy as sp

from ..algebra.balls import Ball, midpoint
from ..algebra.exact import Exact, Polynomial, indeterminate, roots
from ..errors import ImplicitDDError
from ..implicit.branch import Branch
from ..implicit.system import System
from ..terms.kinds import Number, Product, Sum, Term, Variable
from ..terms.passes import found_in, parts_of
from ..terms.sympy_out import SympyWriter
from .evaluation import Evaluation, Inadmissible, NotPolynomial, Point, Value
from .hypotheses import Kinds
from .integration import integrated
from .problems import Problem
from .verdicts import Cause, Undecidable

Roots = Callable[[], dict[Term, Value]]
"""Gives values for some variables, at whatever precision is in force."""

_MOST_COMBINATIONS = 64
_STARTS = [sp.Rational(sign * size, 7) for size in (1, 5, 11, 20, 31, 45, 73, 150, 400) for sign in (1, -1)]
_RANDOM_STARTS = 6
_ORIGIN = (sp.S.Zero,)


def root_choices(problem: Problem, point: Point, kinds: Kinds, random: Random) -> Iterator[Roots]:
    """One for each solution of the relations. On a curve, one branch is chosen at random."""
    determined = {letter for _, letter in problem.relations}
    is_coupled = any(set(found_in(Variable, zero)) & determined != {letter} for zero, letter in problem.relations)
    if is_coupled:
        options = [_by_newton(problem.relations, point, random)]
    else:
        options = [
            _of_polynomial(zero, letter, point, kinds) or _by_newton([(zero, letter)], point, random)
            for zero, letter in problem.relations
        ]
    if problem.curve and problem.places:
        options.append([_on_curve(problem, point, random)])
    for chosen in islice(product(*options), _MOST_COMBINATIONS):
        yield partial(_merged, chosen)


def _merged(chosen: Sequence[Roots]) -> dict[Term, Value]:
    return {letter: value for own in chosen for letter, value in own().items()}


def are_all_found(problem: Problem) -> bool:
    """Whether each relation is a polynomial in a variable of its own, so that no root can be missed."""
    determined = {letter for _, letter in problem.relations}
    is_algebraic = all(
        isinstance(part, Sum | Product | Variable | Number) for part in parts_of(*(z for z, _ in problem.relations))
    )
    return is_algebraic and all(
        set(found_in(Variable, zero)) & determined == {letter} for zero, letter in problem.relations
    )


def _of_polynomial(zero: Term, letter: Variable, point: Point, kinds: Kinds) -> list[Roots] | None:
    try:
        p = Evaluation(point, integrated, {**point.variables, letter: indeterminate(0)}, depth=1).of(zero)
    except NotPolynomial:
        return None
    if not isinstance(p, Polynomial) or p.is_constant():
        raise Inadmissible
    kind = kinds.of(letter)

    def fits(root: Value) -> bool:
        if kind in ("real", "complex"):
            return kind == "complex" or isinstance(root, Exact) or root.imag.is_zero()
        return isinstance(root, Exact) and root.q == 1

    def nearest(rough: Value) -> dict[Term, Value]:
        return {letter: min(roots(p), key=lambda root: abs(Ball(root) - Ball(rough)).mid())}

    found: list[Roots] = [partial(nearest, root) for root in roots(p) if fits(root)]
    if not found:
        raise Inadmissible
    return found


def _writer(point: Point) -> SympyWriter:
    known = {
        u: sp.Rational(int(v.p), int(v.q)) if isinstance(v, Exact) else midpoint(v) for u, v in point.variables.items()
    }
    return SympyWriter(known=known)


def _by_newton(relations: Sequence[tuple[Term, Variable]], point: Point, random: Random) -> list[Roots]:
    writer, letters = _writer(point), [letter for _, letter in relations]
    try:
        system = System.checked(
            [writer.of(zero) for zero, _ in relations], [writer.of(u) for u in letters], [sp.Dummy()]
        )
    except ImplicitDDError:
        raise Inadmissible from None
    starts = (
        [[start] for start in _STARTS]
        if len(letters) == 1
        else [random.choices(_STARTS, k=len(letters)) for _ in range(_RANDOM_STARTS)]
    )
    branches: list[Branch] = []
    for start in starts:
        with suppress(ImplicitDDError):
            branch = Branch(system, [*_ORIGIN, *start], rough=True)
            if not any(all(map(Ball.overlaps, branch.values(_ORIGIN), other.values(_ORIGIN))) for other in branches):
                branches.append(branch)
    return [partial(_values, branch, {_ORIGIN: letters}) for branch in branches]


def _values(branch: Branch, places: Mapping[tuple[sp.Expr, ...], Sequence[Variable]]) -> dict[Term, Value]:
    return {
        letter: z for place, letters in places.items() for letter, z in zip(letters, branch.values(place), strict=True)
    }


def _on_curve(problem: Problem, point: Point, random: Random) -> Roots:
    assert problem.curve
    writer = _writer(point)
    places = {tuple(writer.of(u) for u in place): letters for place, letters in problem.places.items()}
    if not all(u.is_number for place in places for u in place):
        raise Undecidable(Cause.UNSUPPORTED, "cannot follow a branch to an argument that is itself unknown")
    if len(places) < len(problem.places):
        raise Inadmissible
    try:
        system = problem.curve.system(writer)
        # Seeking a solution above every place is a quick way to see that one has none.
        branch, *_ = (Branch.anywhere(system, place, random) for place in places)
        branch.reach(places)
    except ImplicitDDError:
        raise Inadmissible from None
    return partial(_values, branch, places)
