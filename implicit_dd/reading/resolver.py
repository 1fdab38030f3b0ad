"""From syntax to expressions: what factors that stand side by side mean, given the roles of the letters.

Which letters are functions shows only in the whole formula. So `settled` resolves it in rounds, each with the roles
that the last one showed.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from ..terms.kinds import Number
from .ast import Bracketed, EitherSign, Expression, Fixed, Listing, Multiplication, Negated, Placeholder, Reciprocal
from .conditions import Relation
from .constructs import (
    arrays,
    brackets,
    calls,
    coefficients,
    data_differences,
    derivatives,
    differences,
    dots,
    evaluations,
    factorial_powers,
    functions,
    index_sets,
    integrals,
    letters,
    limits,
    numerals,
    operators,
    piecewise,
    repetitions,
    scripts,
    sums,
)
from .faults import Unreadable
from .lexemes import Dialect, Kind
from .recognition import Factors, Found, Recogniser, Resolving, split_at_dots
from .roles import Clue, Roles
from .syntax import BRACES, INVISIBLE, Chain, Factor, Group, Item, Phrase, Prose, Run

T = TypeVar("T")

_MOST_ROUNDS = 4


def _placeholder(resolver: Resolving, run: Factors, k: int) -> Found:
    return Found(resolver.scripted(Placeholder(position=run[k].position), run[k]), k + 1)


def _group(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor, group = run[k], run[k].atom
    if not isinstance(group, Group):
        return None
    base: Expression
    if len(group.items) > 1:
        base = Listing(group.opening, resolver.listed(split_at_dots(group.items)), position=group.position)
    elif group.opening in functions.BRACKETED:
        base = functions.Known(functions.BRACKETED[group.opening], (resolver.group(group),), position=group.position)
    elif group.opening == "⟨":
        raise Unreadable("cannot read these angle brackets", group.position)
    else:
        base = resolver.group(group)
        base = base if group.opening == BRACES and not _is_number(base) else Bracketed(base, position=group.position)
    return Found(resolver.scripted(base, factor), k + 1)


_OF_LETTERS: Sequence[Recogniser] = (
    differences.after_delta,
    operators.operation,
    derivatives.leibniz,
    derivatives.subscripted,
    limits.landau,
    factorial_powers.factorial_power,
    index_sets.polygon_set,
    piecewise.truncated,
    piecewise.indicator,
    differences.function_first,
    calls.application,
    letters.letter,
)
_RECOGNISERS: dict[Kind | None, Sequence[Recogniser]] = {
    Kind.LETTER: _OF_LETTERS,
    Kind.WORD: _OF_LETTERS,
    Kind.NUMBER: (piecewise.indicator, differences.function_first, factorial_powers.factorial_power, numerals.numeral),
    Kind.CONSTANT: (numerals.constant,),
    Kind.FUNCTION: (derivatives.sympys, arrays.determinant, differences.function_first, functions.known),
    Kind.BIG: (sums.accumulation, integrals.integral, limits.limit),
    Kind.DOTS: (dots.dots,),
    Kind.PLACE: (_placeholder,),
    None: (
        piecewise.distinction,
        arrays.array,
        coefficients.coefficient,
        brackets.bracket,
        data_differences.data_difference,
        differences.nodes_first,
        derivatives.leibniz,
        operators.operation,
        differences.function_first,
        calls.application,
        piecewise.truncated,
        evaluations.bracketed,
        derivatives.subscripted,
        factorial_powers.factorial_power,
        functions.command,
        letters.accented,
        derivatives.dotted,
        differences.mapsto,
        repetitions.repetition,
        _group,
    ),
}
"""For each kind of atom, the constructs that may start with it. The first that recognises its own is taken."""


class Resolver:
    def __init__(self, roles: Roles, dialect: Dialect, *, is_for_indices: bool = False) -> None:
        self.roles, self.dialect, self._is_for_indices = roles, dialect, is_for_indices

    @cached_property
    def for_indices(self) -> "Resolver":
        return (
            self if self._is_for_indices else Resolver(Roles(are_all_variables=True), self.dialect, is_for_indices=True)
        )

    def item(self, item: Item) -> Expression:
        if isinstance(item, Phrase):
            return self._phrase(item)
        if isinstance(item, Chain):
            return Relation(tuple(map(self._phrase, item.sides)), item.signs, position=item.position)
        assert isinstance(item, Prose)
        raise Unreadable(f'cannot read the words "{" ".join(item.words)}"', item.position)

    def group(self, group: Group) -> Expression:
        items = group.items
        if len(items) == 1:
            if len(factors := items[0].factors) == 1:
                return self.unit(factors, 0).expression
            return self.item(items[0])
        return Listing(group.opening, self.listed(items), position=group.position)

    def listed(self, items: Sequence[Item]) -> tuple[Expression, ...]:
        return dots.list_with_dots([self.item(item) for item in items])

    def _phrase(self, phrase: Phrase) -> Expression:
        if len(phrase.runs) > 1 and Kind.BIG in [factor.kind for run in phrase.runs for factor in run.factors]:
            phrase = limits.with_limits_closed(integrals.with_integrands_closed(phrase))
        if len(phrase.runs) == 1:
            return self._signed(phrase.runs[0])
        return sums.addition([self._signed(run) for run in phrase.runs])

    def _signed(self, run: Run) -> Expression:
        term = self.product(run.factors)
        if run.sign in ("±", "∓"):
            term = EitherSign(term, position=term.position)
        return Negated(term, position=term.position) if run.sign in ("-", "∓") else term

    def product(self, run: Factors) -> Expression:
        return self.unit(run, 0).expression if len(run) == 1 else self.joined(self.units(run))

    def joined(self, units: Sequence[Expression]) -> Expression:
        return units[0] if len(units) == 1 else Multiplication(dots.with_dots(units), position=units[0].position)

    def units(self, run: Factors) -> list[Expression]:
        units: list[Expression] = []
        k = 0
        while k < len(run):
            joint = run[k].joint if k else ""
            neighbours, firsts, k = self._side_by_side(run, k)
            if joint == "/":
                neighbours = self._divisor(units[-1], neighbours, firsts)
            elif joint == "∘":
                neighbours[0] = calls.Composition(units.pop(), neighbours[0], position=neighbours[0].position)
            units += neighbours
            while k < len(run) and run[k].kind is Kind.BAR:
                units, k = self._under_bar(units, run[k - 1], run[k]), k + 1
        return units

    def _side_by_side(self, run: Factors, k: int) -> tuple[list[Expression], list[Factor], int]:
        """The units up to the next joint or bar, the factor that each starts with, and where they end."""
        units: list[Expression] = []
        firsts: list[Factor] = []
        while not units or (k < len(run) and not run[k].joint and run[k].kind is not Kind.BAR):
            firsts.append(run[k])
            unit, k = self.unit(run, k)
            if units and _is_number(unit) and _is_number(units[-1]):
                raise Unreadable("two numbers in a row", unit.position)
            units.append(unit)
        return units, firsts, k

    def _divisor(self, before: Expression, units: list[Expression], firsts: list[Factor]) -> list[Expression]:
        """What follows a slash. All of it divides, as in a/bc, except in 1/2 x and 1/n! f(x)."""
        first = units[0]
        if len(units) > 1:
            second, has_gap = units[1], bool(firsts[1].gap)
            is_apart, is_own = has_gap or isinstance(second, Bracketed), sums.is_self_contained(second)
            if (isinstance(first, functions.Factorial) and is_own) or (
                _is_number(first) and _is_number(before) and is_apart
            ):
                return [Reciprocal(first, position=first.position), *units[1:]]
            is_doubtful = _is_number(first) and (is_apart or _is_number(before))
            if is_doubtful or (has_gap and is_own and not sums.is_self_contained(first)):
                raise Unreadable("it is unclear where this denominator ends; add brackets or a *", second.position)
        return [Reciprocal(self.joined(units), position=first.position)]

    def _under_bar(self, units: list[Expression], last: Factor, bar: Factor) -> list[Expression]:
        """A bar evaluates the derivative or the \\left. before it, and otherwise all of its run."""
        is_alone = isinstance(units[-1], derivatives.Leibniz | evaluations.Evaluation) or last.group(INVISIBLE)
        outside, inside = (units[:-1], units[-1:]) if is_alone else ([], units)
        return [*outside, evaluations.evaluated(self, self.joined(inside), bar)]

    def unit(self, run: Factors, k: int) -> Found:
        factor = run[k]
        kind, is_last = factor.kind, k + 1 == len(run)
        is_plain = not factor.sub and (not factor.sup or self.dialect is Dialect.FORMULA)
        if is_plain and kind is Kind.NUMBER and (is_last or run[k + 1].kind):
            return numerals.numeral(self, run, k)  # in a long formula, nearly all factors are as plain as these two
        if is_plain and kind is Kind.LETTER and (is_last or run[k + 1].joint == "*"):
            return letters.letter(self, run, k)
        for recognise in _RECOGNISERS.get(kind, ()):
            if found := recognise(self, run, k):
                return found
        raise Unreadable("cannot read this", run[k].position)

    def scripted(self, base: Expression, factor: Factor) -> Expression:
        return base if factor.is_bare else scripts.scripted(self, base, factor)


def _is_number(unit: Expression) -> bool:
    return isinstance(unit, numerals.Decimal) or (isinstance(unit, Fixed) and isinstance(unit.term, Number))


def settled(
    resolve: Callable[[Resolver], T], clues: Callable[[T], Iterable[Clue]], known: Roles, dialect: Dialect
) -> tuple[T, Roles]:
    """What `resolve` gives once the roles that it shows are those that it was given, and these roles."""
    roles = known
    for _ in range(_MOST_ROUNDS):
        result = resolve(Resolver(roles, dialect))
        roles, before = known.shown_by(clues(result)), roles
        if roles == before:
            break
    return result, roles
