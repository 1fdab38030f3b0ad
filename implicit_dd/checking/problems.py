"""One link of a claim at one instance, as problems in free variables and free values of functions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

from ..names import natural
from ..terms import matrices
from ..terms.arithmetic import ZERO, decided
from ..terms.kinds import Cases, Comparison, Jet, Lambda, Matrix, Sign, Slot, Tail, Term, Variable
from ..terms.opening import Opener
from ..terms.passes import found_in, substitute, unknowns_in
from .asymptotics import Approach, approach_in, expanded, is_asymptotic, rises_towards_dots
from .curves import Curve, OnCurve, Place
from .polynomials import general_polynomial, with_functions
from .solving import Solution, solutions
from .verdicts import Cause, Undecidable

_MOST_SPLITS = 4
_TRUE, _FALSE = (Comparison.made(ZERO, sign, ZERO) for sign in (Sign.EQUAL, Sign.UNEQUAL))


class Equation(NamedTuple):
    left: Term
    right: Term
    part: str = ""
    """Which part of the claim it is, if not the whole: an entry of a matrix, or a coefficient of a series."""
    entry: tuple[int, int] | None = None


@dataclass(frozen=True)
class Task:
    """A link with all that bears on it."""

    link: Comparison
    conditions: Sequence[Comparison]
    curve: Curve | None = None
    degrees: Mapping[Variable, int] = field(default_factory=dict)
    """For the general functions that polynomials stand in for."""
    approach: Mapping[Variable, Term] = field(default_factory=dict)
    """What the hypotheses say tends to what."""


@dataclass(frozen=True)
class Problem:
    """Equations that are to hold wherever the conditions do."""

    equations: Sequence[Equation]
    conditions: Sequence[Comparison] = ()
    relations: Sequence[tuple[Term, Variable]] = ()
    """Terms that vanish, each with the variable that it determines."""
    curve: Curve | None = None
    places: Mapping[Place, tuple[Variable, ...]] = field(default_factory=dict)
    """The variables for the unknowns at each place, all on one branch of `curve`."""
    solved: Mapping[Term, Term] = field(default_factory=dict)
    """Variables and values of functions that the hypotheses fix, in terms of the free ones."""
    polynomials: Mapping[Variable, Lambda] = field(default_factory=dict)
    notes: Sequence[str] = ()
    is_whole_claim: bool = True
    """If not, only some terms of a series or some polynomials are tried, and nothing is proved."""
    may_refute: bool = True
    """Not if it rests on a guess at what dots stand for."""

    @property
    def sides(self) -> list[Term]:
        return [side for equation in self.equations for side in (equation.left, equation.right)]

    @property
    def zeros(self) -> list[tuple[Term, Variable]]:
        """All that is known to vanish, each with the variable that it determines."""
        on_curve = (self.curve.zeros_at(place, ys) for place, ys in self.places.items() if self.curve)
        return [*self.relations, *(pair for pairs in on_curve for pair in pairs)]

    @property
    def terms(self) -> list[Term]:
        """All that a point must give a value to."""
        places = (u for place in self.places for u in place)
        keys = (u for key in self.solved for u in key.operands)
        return [*self.sides, *self.conditions, *(zero for zero, _ in self.zeros), *self.solved.values(), *places, *keys]

    def rewritten(self, change: Callable[[Term], Term]) -> "Problem":
        conditions = (Comparison.made(change(c.left), c.sign, change(c.right)) for c in self.conditions)
        return replace(
            self,
            equations=[e._replace(left=change(e.left), right=change(e.right)) for e in self.equations],
            conditions=[condition for condition in conditions if not decided(condition)],
            relations=[(change(zero), letter) for zero, letter in self.relations],
            solved={key: change(value) for key, value in self.solved.items()},
        )


def problems_of(task: Task) -> Iterator[Problem]:
    """Together they cover all points that meet the hypotheses."""
    arities = {jet.function: len(jet.arguments) for jet in found_in(Jet, task.link, *task.conditions)}
    polynomials = {f: general_polynomial(f, arities[f], degree) for f, degree in task.degrees.items() if f in arities}
    link, *conditions = map(with_functions(polynomials).of, (task.link, *task.conditions))
    for own_link, own_conditions in _by_equalities(link, conditions):
        equations = [c for c in own_conditions if c.sign.is_equality]
        later = [
            c
            for c in equations
            if task.curve and any(jet.function.name in task.curve.unknowns for jet in found_in(Jet, c))
        ]
        for solution in solutions([c for c in equations if c not in later], Solution()):
            others = [c for c in own_conditions if not c.sign.is_equality]
            for problem in _opened(own_link, others, solution, task):
                problem = replace(
                    problem, polynomials=polynomials, is_whole_claim=problem.is_whole_claim and not polynomials
                )
                yield from _completed(problem, later, solution, task.curve)


def _by_equalities(link: Term, conditions: Sequence[Term]) -> Iterator[tuple[Comparison, list[Comparison]]]:
    """A case such as a = b is a hypothesis of its own, since it changes how differences are opened."""
    written = (c for part in found_in(Cases, link) if len(part.arms) > 1 for arm in part.arms for c in arm.conditions)
    ties = [c for c in dict.fromkeys(written) if c.sign in (Sign.EQUAL, Sign.UNEQUAL) and not found_in(Slot, c)]
    pairs = list({frozenset(c.operands): c for c in ties}.values())[:_MOST_SPLITS]
    for signs in product((Sign.UNEQUAL, Sign.EQUAL), repeat=len(pairs)):
        chosen = {frozenset(c.operands): sign for c, sign in zip(pairs, signs, strict=True)}
        outcomes = {
            c: _TRUE if chosen[frozenset(c.operands)] is c.sign else _FALSE
            for c in ties
            if frozenset(c.operands) in chosen
        }
        more = [Comparison.made(c.left, sign, c.right) for c, sign in zip(pairs, signs, strict=True)]
        own, *others = (
            term for term in (substitute(link, outcomes), *conditions, *more) if isinstance(term, Comparison)
        )
        yield own, others


def _opened(link: Comparison, conditions: Sequence[Comparison], solution: Solution, task: Task) -> Iterator[Problem]:
    opener = Opener(solution.known)
    equations = [e._replace(left=opener.of(e.left), right=opener.of(e.right)) for e in _entries(link)]
    equations += [Equation(term, ZERO, "what must vanish for the limit to exist") for term in opener.must_vanish]
    problem = Problem(equations, [*conditions, *solution.conditions]).rewritten(opener.of)
    if not is_asymptotic(*problem.sides):
        yield problem
        return
    approach = approach_in(problem.sides, task.approach, opener.of)
    for equation in equations:
        yield from _by_coefficients(equation, problem.conditions, approach, opener.of)


def _entries(link: Comparison) -> list[Equation]:
    like = next((side for side in (link.left, link.right) if isinstance(side, Matrix)), None)
    if like is None:
        return [Equation(link.left, link.right)]
    left, right = (matrices.shaped_like(side, like).rows for side in (link.left, link.right))
    places = product(*map(range, like.shape))
    return [Equation(left[i][j], right[i][j], f"row {i + 1}, column {j + 1}", (i, j)) for i, j in places]


def _by_coefficients(
    equation: Equation, conditions: Sequence[Comparison], approach: Approach, settled: Callable[[Term], Term]
) -> Iterator[Problem]:
    is_infinite_sum = any(not tail.is_beyond for tail in found_in(Tail, equation.left, equation.right))
    link = Comparison.made(equation.left, Sign.EQUAL, equation.right)
    if not is_asymptotic(link):
        yield Problem([equation], conditions)
        return
    may_refute = rises_towards_dots(link, approach, settled)
    for result in expanded(link, conditions, approach, settled):
        equations = [
            Equation(left, right, f"the terms of order {k} as {approach}")
            for k, (left, right) in result.coefficients.items()
        ]
        note = f"as formal series for {approach}, below the order {result.end}" if is_infinite_sum else f"as {approach}"
        yield Problem(
            equations or [Equation(ZERO, ZERO)],
            result.conditions,
            notes=[note],
            is_whole_claim=not is_infinite_sum,
            may_refute=may_refute,
        )


def _completed(
    problem: Problem, later: Sequence[Comparison], solution: Solution, curve: Curve | None
) -> Iterator[Problem]:
    """The problem off the curve, and with a variable for each relation to determine."""
    found, opener = [solution], Opener(solution.known)
    if curve:
        curve = replace(curve, equations=tuple(Lambda.made(g.slots, opener.of(g.body)) for g in curve.equations))
        on_curve = OnCurve(curve, opener)
        problem = problem.rewritten(on_curve.of)
        equations = [
            Comparison.made(on_curve.of(opener.of(c.left)), c.sign, on_curve.of(opener.of(c.right))) for c in later
        ]
        problem = replace(problem, curve=curve, places=on_curve.places)
        if len(equations) + len(found_in(Jet, *curve.equations)) > 0:  # no branch can be followed
            equations += [Comparison.made(zero, Sign.EQUAL, ZERO) for zero, _ in problem.zeros]
            found, problem = solutions(equations, solution), replace(problem, curve=None, places={})
    for own in found:
        opener = opener if own is solution else Opener(own.known)
        result = (
            problem
            if own is solution
            else replace(problem, conditions=[*problem.conditions, *own.conditions]).rewritten(opener.of)
        )
        yield _with_relations(_with_solved(result, own, opener), [opener.of(zero) for zero in own.relations])


def _with_solved(problem: Problem, solution: Solution, opener: Opener) -> Problem:
    _check_arities(problem)
    return replace(problem, solved={key: opener.of(value) for key, value in solution.known.items()})


def _with_relations(problem: Problem, zeros: Sequence[Term]) -> Problem:
    relations: list[tuple[Term, Variable]] = []
    conditions = list(problem.conditions)
    for zero in zeros:
        if found_in(Jet, zero):
            raise Undecidable(Cause.UNUSED_HYPOTHESIS, "cannot find functions that meet the hypotheses")
        free = set(found_in(Variable, zero)) - {letter for _, letter in [*relations, *problem.zeros]}
        if free:
            relations.append((zero, max(free, key=lambda letter: natural(letter.name))))
        else:
            conditions.append(Comparison.made(zero, Sign.EQUAL, ZERO))
    return replace(problem, relations=relations, conditions=conditions)


def _check_arities(problem: Problem) -> None:
    arities: dict[Variable, set[int]] = {}
    for jet in found_in(Jet, *problem.sides):
        arities.setdefault(jet.function, set()).add(len(jet.arguments))
    for function, counts in arities.items():
        if len(counts) > 1:
            detail = f"{function.name} is used with {' and with '.join(map(str, sorted(counts)))} arguments"
            raise Undecidable(Cause.OPEN_LETTER, detail)


def for_all_arguments(link: Comparison, conditions: Sequence[Comparison], x: Variable) -> tuple[list[Comparison], bool]:
    """A condition such as f(x) > 0 at every argument that f has in the claim, and whether some of it stays unused."""
    general = {c: {jet.function for jet in found_in(Jet, c) if x in unknowns_in(*jet.arguments)} for c in conditions}
    if not any(general.values()):
        return list(conditions), False
    jets = [jet for jet in found_in(Jet, Opener().of(link)) if not found_in(Slot, *jet.arguments)]
    result: list[Comparison] = []
    for condition, functions in general.items():
        points = dict.fromkeys(jet.arguments[0] for jet in jets if jet.function in functions) if functions else [x]
        result += [
            Comparison.made(substitute(condition.left, {x: u}), condition.sign, substitute(condition.right, {x: u}))
            for u in points
        ]
    return result, any(functions and condition.sign.is_equality for condition, functions in general.items())
