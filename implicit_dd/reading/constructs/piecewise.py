"""Cases, truncated powers (x - t)_+^n, and the indicators χ_{[a,b)}(x) from which B-splines start."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from ...terms.arithmetic import ONE, ZERO, cases, decided, scaled
from ...terms.kinds import Comparison, Sign, Term, Variable
from ...terms.passes import found_in
from ..ast import Addition, Expression, Fixed, integer, raised
from ..conditions import Condition, Relation, conditions_in, within
from ..conventions import INDICATORS, INDICES, VARIABLES
from ..faults import OutOfRange, Unbound, Unreadable
from ..lexemes import Kind
from ..recognition import Factors, Found, Resolving
from ..scope import Scope
from ..syntax import BRACES, Grid, Item, Prose, beside
from ..vocabulary import ADJECTIVES, CASES, CONDITIONALS, FILLERS, OR, OTHERWISE

_CONSECUTIVE = "consecutive"
_KNOWN_WORDS = ADJECTIVES | CONDITIONALS | FILLERS | OTHERWISE | {OR, _CONSECUTIVE, "falls", "für", "se", "si", "para"}


@dataclass(frozen=True)
class Case(Expression):
    result: Expression
    conditions: tuple[Condition, ...]


@dataclass(frozen=True)
class Distinction(Expression):
    """The first case that applies."""

    arms: tuple[Case, ...]

    def value(self, scope: Scope) -> Term:
        arms = []
        for arm in self.arms:
            conditions = [comparison for condition in arm.conditions for comparison in condition.comparisons(scope)]
            self._check(conditions, scope)
            outcomes = [decided(condition) for condition in conditions]
            if False in outcomes:  # its value may have no meaning, as in the recursion of a definition
                continue
            arms.append((arm.result.value(scope), conditions))
            if all(outcomes):
                break
        if not arms:
            raise OutOfRange("none of the cases applies", self.position)
        return cases(arms)

    def _check(self, conditions: Sequence[Comparison], scope: Scope) -> None:
        if not all(condition.sign.is_comparison for condition in conditions):
            raise Unreadable("cannot read the condition of a case", self.position)
        for letter in found_in(Variable, *conditions):
            if scope.context.is_claim and letter.name in INDICES:
                raise Unbound(letter, self.position)


@dataclass(frozen=True)
class Truncated(Expression):
    """The power where the base is positive, and 0 where it is negative. At 0, authors differ on the power 0."""

    base: Expression
    exponent: Expression
    sign: int = 1

    def value(self, scope: Scope) -> Term:
        base, exponent = scaled(self.sign, self.base.value(scope)), self.exponent.value(scope)
        for letter in found_in(Variable, exponent):
            if scope.context.is_claim and letter.name in INDICES:
                raise Unbound(letter, self.position)
        is_continuous = decided(Comparison.made(exponent, Sign.GREATER, ZERO))
        negative = Comparison.made(base, Sign.AT_MOST if is_continuous else Sign.LESS, ZERO)
        return cases(
            [(ZERO, [negative]), (raised(base, exponent, self.position), [Comparison.made(base, Sign.GREATER, ZERO)])]
        )


def distinction(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor = run[k]
    braced = factor.group(r"\{")
    grid = braced.factor.atom if braced else factor.atom
    if isinstance(grid, Grid) and (braced or grid.environment in CASES):
        rows = [[item for cell in row for item in cell.items] for row in grid.rows]
    elif (plain := factor.group(BRACES)) and all(_says_when(row) for row in plain.rows):  # {a if …; b otherwise}
        rows = [list(row) for row in plain.rows]
    else:
        return None
    arms = [arm for row in rows for arm in _arms(resolver, row)]
    if _says_consecutive([item for row in rows for item in row]):
        arms.sort(key=lambda arm: -len(arm.conditions))  # "only a, b" yields to "a, b, c"
    return Found(resolver.scripted(Distinction(tuple(arms), position=factor.position), factor), k + 1)


def _says_when(row: Sequence[Item]) -> bool:
    return len(row) > 1 and isinstance(row[1], Prose) and row[1].words[0] in {"if", *OTHERWISE}


def _arms(resolver: Resolving, row: Sequence[Item]) -> list[Case]:
    """One for each alternative of a row."""
    first, *items = row
    for item in items:
        if isinstance(item, Prose) and not _KNOWN_WORDS.issuperset(item.words):
            raise Unreadable(f'cannot read the words "{" ".join(item.words)}"', item.position)
    if not items:
        raise Unreadable("this case has no condition", first.position)
    result, arms = resolver.item(first), []
    if _says_consecutive(items):
        indices = [resolver.item(item) for item in items if not isinstance(item, Prose)]
        return [
            Case(result, tuple(Relation((b, Addition((a, integer(1)))), (Sign.EQUAL,)) for a, b in pairwise(indices)))
        ]
    for is_or, alternative in groupby(items, _is_or):
        conditions = conditions_in(resolver, list(alternative))
        if stray := next((part for part in conditions if not isinstance(part, Condition)), None):
            raise Unreadable("cannot read the condition of this case", stray.position)
        if not is_or:
            arms.append(Case(result, tuple(part for part in conditions if isinstance(part, Condition))))
    return arms


def _says_consecutive(items: Sequence[Item]) -> bool:
    return any(isinstance(item, Prose) and _CONSECUTIVE in item.words for item in items)


def _is_or(item: Item) -> bool:
    return isinstance(item, Prose) and OR in item.words


def truncated(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """A bracket with a + below it. After a letter, the + is a label unless the letter is a variable with a power."""
    factor = run[k]
    if not factor.sub or factor.sub.factor.kind is not Kind.LABEL or factor.sub.factor.text not in ("+", "-"):
        return None
    is_plus = factor.sub.factor.text == "+"
    if factor.stem and not (
        is_plus and factor.sup and factor.stem in VARIABLES[:2] and factor.stem not in resolver.roles.labelled
    ):
        return None
    inside = factor.group("[")
    base = resolver.group(inside) if inside else resolver.product([factor.without_scripts()])
    exponent = resolver.group(factor.sup) if factor.sup else integer(1)
    return Found(Truncated(base, exponent, 1 if is_plus else -1, position=factor.position), k + 1)


def indicator(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor, argument = run[k], beside(run, k + 1).group("(")
    interval = factor.sub.factor.group("[", "(") if factor.sub and factor.text in INDICATORS else None
    if not (interval and argument):
        return None
    bounds = tuple(
        bound for bound in within(resolver, resolver.group(argument), interval) if isinstance(bound, Condition)
    )
    arms = (Case(Fixed(ONE), bounds), Case(Fixed(ZERO), ()))
    return Found(resolver.scripted(Distinction(arms, position=factor.position), run[k + 1]), k + 2)
