"""Dots in a list, a sum, a product or a chain of inequalities.

The items beside the dots may differ in indices that run in step; or the last or the first is the general term; or the
items are a geometric progression. The first of these readings that accounts for a further written item is taken.
Written items that continue the pattern are part of it, so x_0, x_1, …, x_n is just x_0 when n = 0.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, takewhile
from typing import NamedTuple

from ...terms import matrices
from ...terms.arithmetic import (
    MINUS_ONE,
    ZERO,
    add,
    as_integer,
    divide,
    multiply,
    number,
    power,
    scaled,
    subtract,
    variable,
)
from ...terms.kinds import Number, Sum, Term, Variable
from ...terms.opening import Opener
from ..ast import Addition, Bracketed, Dots, Expression, Fixed, Letter, Multiplication, Negated, Raised, unbracketed
from ..conventions import COUNTERS
from ..faults import Inconsistent, OutOfRange, Unreadable
from ..recognition import Factors, Found, Resolving
from ..scope import Scope, whole
from .overlays import Changes, Path, as_steps, changes, falls, part_at, steps_between, with_stretches, with_values

_MOST_ITEMS = 10_000
_LATEST_START = 8
"""How far into a sequence the item before the dots may be, if the last item is its general term."""
_LONGEST_PROGRESSION = 100
_MONOMIAL_PARTS = (Letter, Fixed, Raised, Multiplication, Negated, Addition, Bracketed)


class _Pattern(NamedTuple):
    """The items `item(0)` … `item(last)`, of which the first and the last are the ones beside the dots."""

    item: Callable[[int], Term]
    last: int
    repeats: int = 1


class Run(NamedTuple):
    """The items beside some dots. For each place where they differ, how many steps part them, and of what size."""

    first: Expression
    last: Expression
    steps: dict[Path, tuple[Term, Term]]


@dataclass(frozen=True)
class Elided(Expression):
    """All items of a list that has dots. Those under a hat are left out."""

    items: tuple[Expression, ...]

    @property
    def written(self) -> Sequence[Expression]:
        return self.items

    @cached_property
    def _gaps(self) -> dict[int, "_Gap"]:
        items = [item.omitted or item for item in self.items]
        dots = [k for k, item in enumerate(items) if isinstance(unsigned(item)[1], Dots)]
        ends = {k + side for k in dots for side in (-1, 1)}
        if ends & {-1, len(items), *dots}:
            raise Unreadable(
                "dots need an item on each side", items[dots[-1] if len(items) in ends else dots[0]].position
            )
        free = set(range(len(items))) - ends - set(dots)

        def further(start: int, side: int) -> list[Expression]:
            return [items[j] for j in takewhile(free.__contains__, count(start, side))]

        gaps = {
            k: _Gap(items[k - 1], items[k], items[k + 1], further(k - 2, -1), further(k + 2, 1), k == 1) for k in dots
        }
        if len(gaps) > 1 and any(gap.falls for gap in gaps.values()):
            gaps = {k: replace(gap, is_in_falling_list=True) for k, gap in gaps.items()}
        return gaps

    def in_runs(self) -> list[Expression | Run]:
        """The items while no letter has a value, with a run in place of each set of dots and its two neighbours."""
        runs = {k: gap.run() for k, gap in self._gaps.items()}
        if any(k + 2 in runs for k in runs) or any(item.omitted for item in self.items):
            raise Unreadable("cannot continue these dots while an index has no value", self.position)
        return [runs.get(k, item) for k, item in enumerate(self.items) if not {k - 1, k + 1} & runs.keys()]

    def values(self, scope: Scope) -> list[Term]:
        omitted = {k for k, item in enumerate(self.items) if item.omitted}
        absorbed = set(omitted)
        filled: dict[int, list[Term]] = {}
        taken: set[int] = set()  # what continues both the dots before it and those after it belongs to the first
        for k, gap in self._gaps.items():
            pattern, before, after = gap.pattern(scope)
            before = sum(1 for _ in takewhile(lambda j: j not in taken, range(k - 2, k - 2 - before, -1)))
            taken.update(range(k + 2, k + 2 + after))
            absorbed.update(range(k - 1 - before, k + 2 + after))
            first, last = -(before // pattern.repeats), pattern.last + after // pattern.repeats
            if last < first - 1 or (last < first and {k - 1, k + 1} & omitted):
                raise OutOfRange("the dots run backwards", gap.dots.position)
            if last - first > _MOST_ITEMS:
                raise Unreadable(f"the dots stand for more than the limit of {_MOST_ITEMS:,} items", gap.dots.position)
            scope.findings.is_degenerate |= pattern.last < 0
            scope.findings.runs_backwards |= pattern.last < 0 and len(self._gaps) > 1 and _is_outermost(scope)
            scope.spend(last - first + 1)
            if k - 1 in omitted or k - 2 in self._gaps:  # an item between two runs of dots belongs to the first
                first += 1
            if k + 1 in omitted:
                last -= 1
            if k - 3 in filled and pattern.last > 0 and filled[k - 3][-2:] == [pattern.item(0), pattern.item(1)]:
                filled[k - 3][-2:] = reversed(filled[k - 3][-2:])  # …, x_{k+1}, x_k, … exchanges two neighbours
                first += 2
            filled[k] = [pattern.item(j) for j in range(first, last + 1) for _ in range(pattern.repeats)]
        values: list[Term] = []
        for k, item in enumerate(self.items):
            values += filled[k] if k in filled else [] if k in absorbed else item.values(scope)
        return values


def _is_outermost(scope: Scope) -> bool:
    return not scope.ranges and not scope.is_in_definition


def with_dots(items: Sequence[Expression]) -> tuple[Expression, ...]:
    """The items of a list, as one item if there are dots among them."""
    if len(items) > 1 and any(isinstance(unsigned(item)[1], Dots) for item in items):
        return (Elided(tuple(items), position=items[0].position),)
    return tuple(items)


def list_with_dots(items: Sequence[Expression]) -> tuple[Expression, ...]:
    """The same between commas, where the signs of -x_0, …, -x_n belong to the items and not to a sum."""
    is_negative = Dots() in items and all(isinstance(item, Negated) for item in items if not isinstance(item, Dots))
    return with_dots(
        [Bracketed(u, position=u.position) if is_negative and isinstance(u, Negated) else u for u in items]
    )


def unsigned(item: Expression) -> tuple[int, Expression]:
    return (-1, item.operand) if isinstance(item, Negated) else (1, item)


class _Overlay(NamedTuple):
    """What two items beside dots show, whatever the values of their letters."""

    first: Expression
    last: Expression
    changes: Changes
    step_before: list[Term] | None
    """That from the item before the first to the first."""
    is_steady: bool
    """Whether the item before that confirms it."""
    step_after: list[Term] | None
    repeats: int


@dataclass
class _Gap:
    """One set of dots, the items beside it, and the further ones on each side, from the nearest outwards."""

    first: Expression
    dots: Expression
    last: Expression
    before: list[Expression]
    after: list[Expression]
    starts_list: bool
    is_in_falling_list: bool = False
    """Then so do dots whose own ends do not tell, as those from x_j to x_i."""
    _items: dict[tuple[Term, ...], Expression] = field(default_factory=dict)

    def pattern(self, scope: Scope) -> tuple[_Pattern, int, int]:
        """The pattern, and how many further items it takes in on each side."""
        found = []
        for reading in (self._by_overlay, self._by_general_term, self._by_falling_term, self._by_ratio):
            if pattern := reading(scope):
                found.append((pattern, self._continuing(pattern, -1, scope), self._continuing(pattern, 1, scope)))
                if found[-1][1] or not self.before or isinstance(unsigned(self.first)[1], Letter):
                    break
        if not found or self._has_stray_minus:
            raise Inconsistent("cannot see the pattern that the dots continue", self.dots.position)
        return found[-1] if found[-1][1] else found[0]

    @cached_property
    def _has_stray_minus(self) -> bool:
        """Whether the dots are subtracted, although no item near them is, or may be, negative."""
        near = (*self.before[:1], self.first, self.last)
        return isinstance(self.dots, Negated) and not any(map(_shows_a_sign, near))

    def _continuing(self, pattern: _Pattern, side: int, scope: Scope) -> int:
        """How many of the written neighbours on one side continue the pattern."""
        matched = 0
        for neighbour in self.before if side < 0 else self.after:
            distance = (matched + 1) // pattern.repeats
            try:
                if not _are_equal(
                    pattern.item(-distance if side < 0 else pattern.last + distance), neighbour.value(scope)
                ):
                    break
            except Unreadable:  # as for i_{-1}; a fault in the neighbour itself shows when it is read
                break
            matched += 1
        return matched - (matched + 1) % pattern.repeats

    @cached_property
    def _overlay(self) -> _Overlay | None:
        around = [self.first, self.last, *[*self.before, None, None][:2], *[*self.after, None][:1]]
        items = [item and unsigned(item)[1] for item in around]
        if changes(unsigned(self.first)[1], unsigned(self.last)[1]) is None:
            items = [item and with_stretches(item) for item in items]
        first, last, previous, further, following = items
        assert first and last
        found = changes(first, last)
        if found is None:
            return None
        if not found:
            raise Unreadable("nothing tells how many items the dots stand for", self.dots.position)
        pairs = ((previous, first), (further, previous), (last, following))
        step, earlier, later = (steps_between(a, b, list(found)) for a, b in pairs)
        if step and earlier not in (None, step):
            return None
        return _Overlay(
            first, last, found, step, bool(earlier), later, 2 if (previous, following) == (first, last) else 1
        )

    def run(self) -> Run:
        """If the items differ only in indices, by the usual steps, and have no signs."""
        overlay = self._overlay
        if (
            overlay
            and overlay.repeats == 1
            and not any(isinstance(u, Negated) for u in (self.first, self.dots, self.last))
        ):
            steps = {path: as_steps(subtract(end, start)) for path, (start, end) in overlay.changes.items()}
            sizes = [size for _, size in steps.values()]
            if not self.falls and overlay.step_before in (None, sizes) and overlay.step_after in (None, sizes):
                return Run(overlay.first, overlay.last, steps)
        raise Unreadable("cannot continue these dots while an index has no value", self.dots.position)

    @property
    def falls(self) -> bool:
        pairs = self._overlay.changes.values() if self._overlay else ()
        return bool(pairs) and all(falls(as_steps(subtract(end, start))[0]) for start, end in pairs)

    def _by_overlay(self, scope: Scope) -> _Pattern | None:
        """As in x_0, …, x_n or (x - x_1)⋯(x - x_k)."""
        overlay = self._overlay
        if overlay is None:
            return None
        paths, plain = list(overlay.changes), scope.with_labels()
        starts, ends = ([part.value(plain) for part in parts] for parts in self._changing_parts)
        distances = [subtract(end, start) for start, end in zip(starts, ends, strict=True)]
        steps = self._steps(overlay, distances)
        counts = {self._count(distance, step) for distance, step in zip(distances, steps, strict=True)}
        if len(counts) > 1 or not (sign := self._signs(min(counts))):
            return None

        def item(j: int) -> Term:
            indices = tuple([add(start, scaled(j, step)) for start, step in zip(starts, steps, strict=True)])
            if indices not in self._items:
                self._items[indices] = with_values(overlay.first, paths, indices)
            value = self._items[indices].value(scope)
            return value if sign(j) > 0 else matrices.product([number(-1), value])

        return _Pattern(item, min(counts), overlay.repeats)

    @cached_property
    def _changing_parts(self) -> list[list[Expression]]:
        assert self._overlay
        return [[part_at(item, path) for path in self._overlay.changes] for item in self._overlay[:2]]

    def _steps(self, overlay: _Overlay, distances: list[Term]) -> list[Term]:
        steps = [_usual_step(*pair, actual) for pair, actual in zip(overlay.changes.values(), distances, strict=True)]
        if self.is_in_falling_list and all(_is_open(*pair) for pair in overlay.changes.values()):
            steps = [MINUS_ONE] * len(steps)
        before, after = overlay.step_before, overlay.step_after
        if before and before != steps and (overlay.is_steady or _is_stride(before, overlay.changes)):
            starts_with_letters = not any(isinstance(start, Number) for start, _ in overlay.changes.values())
            return (
                before
                if starts_with_letters or all(_ratio(a, b) > 0 for a, b in zip(before, steps, strict=True))
                else steps
            )
        if (
            after
            and not before
            and _is_stride(after, overlay.changes)
            and all(_ratio(a, b) > 1 for a, b in zip(after, steps, strict=True))
        ):
            raise Unreadable("the step of these dots is unclear; write two items before them", self.dots.position)
        return steps

    def _count(self, distance: Term, step: Term) -> int:
        if not isinstance(step, Number):
            steps, unit = as_steps(distance)
            return whole(multiply(steps, divide(unit, step)), self.dots.position)
        return whole(distance if step.value == 1 else divide(distance, step), self.dots.position)

    def _signs(self, last: int) -> Callable[[int], int] | None:
        """The sign of each item: that of the dots, or alternating."""
        first_sign, dots_sign, last_sign = (unsigned(item)[0] for item in (self.first, self.dots, self.last))
        if self.before and unsigned(self.before[0])[0] == dots_sign != first_sign:
            if last_sign != first_sign * (-1) ** (last % 2):
                raise OutOfRange("the signs around the dots do not fit their number", self.dots.position)
            return lambda j: first_sign * (-1) ** (j % 2)
        if last_sign != dots_sign or (first_sign != dots_sign and not self.starts_list):
            return None
        return lambda j: dots_sign if j else first_sign

    def _by_general_term(self, scope: Scope) -> _Pattern | None:
        """As in 1 + x + x²/2 + … + xⁿ/n!, where some letter of the last item counts the items."""
        for letter in _counters_in(self.last):
            end = letter.integer(scope)
            # With 2n in the last item, one written item cannot show whether the odd ones belong.
            is_stretched = any(
                isinstance(p.items[0], Fixed) and p.items[1:2] == (letter,) for p in self.last.find(Multiplication)
            )
            for start in range(_LATEST_START):
                pattern = _Pattern(_counted(self.last, letter, scope, start, step=1), end - start)
                with suppress(Unreadable):
                    is_match = _are_equal(pattern.item(0), self.first.value(scope))
                    if is_match and not (self.before and is_stretched and not self._continuing(pattern, -1, scope)):
                        return pattern
        return None

    def _by_falling_term(self, scope: Scope) -> _Pattern | None:
        """As in a_n xⁿ + a_{n-1} xⁿ⁻¹ + … + a_0, where a letter of the first item counts down to the last."""
        for letter in [] if _counters_in(self.last) else _counters_in(self.first):
            start = letter.integer(scope)
            item = _counted(self.first, letter, scope, start, step=-1)
            for end in range(_LATEST_START):
                pattern = _Pattern(item, start - end)
                with suppress(Unreadable):
                    is_match = _are_equal(item(pattern.last), self.last.value(scope))
                    if is_match and (not self.before or self._continuing(pattern, -1, scope)):
                        return pattern
        return None

    def _by_ratio(self, scope: Scope) -> _Pattern | None:
        """As in aⁿ + aⁿ⁻¹b + … + bⁿ, where the ends lack a factor each."""
        items = (*self.before[:1], self.first, self.last)
        if not self.before or not all(isinstance(part, _MONOMIAL_PARTS) for item in items for part in item.walk()):
            return None
        previous, first, last = (item.value(scope) for item in items)
        if ZERO in (previous, first) or (isinstance(previous, Number) and isinstance(first, Number)):
            return None
        ratio = divide(first, previous)

        def item(j: int) -> Term:
            return multiply(first, power(ratio, number(j)))

        steps = next((j for j in range(-1, _LONGEST_PROGRESSION) if item(j) is last), None)
        return None if steps is None or isinstance(ratio, Number) else _Pattern(item, steps)


def _counted(general: Expression, counter: Letter, scope: Scope, start: int, *, step: int) -> Callable[[int], Term]:
    """The items that a general term gives as its counter runs on from `start`."""
    name = variable(counter.stem)
    return lambda j: general.value(scope.binding({name: start + step * j}))


def _shows_a_sign(item: Expression) -> bool:
    """As -a and (-1)ⁿa do."""
    return isinstance(item, Negated) or any(
        isinstance(unbracketed(raised.base), Negated) for raised in item.find(Raised)
    )


def _counters_in(item: Expression) -> list[Letter]:
    plain = (u for u in item.find(Letter) if not (u.indices or u.is_function))
    return list(dict.fromkeys(u for u in plain if u.stem in COUNTERS & item.free_letters()))


def _are_equal(a: Term, b: Term) -> bool:
    return a is b or (not (isinstance(a, Variable) and isinstance(b, Variable)) and Opener().are_equal(a, b))


def _usual_step(start: Term, end: Term, actual: Term) -> Term:
    """Up by one, unless the end is lower however large the letters are."""
    steps, unit = as_steps(subtract(end, start))
    is_to_a_number = (as_integer(end) or 0) > 1 and isinstance(steps, Sum)  # x_i, …, x_3
    rises_anyway = is_to_a_number and (as_integer(actual) or 0) > 0
    return scaled(-1, unit) if falls(steps) and not rises_anyway else unit


def _is_open(start: Term, end: Term) -> bool:
    """Whether two indices leave open which is the larger, as i and j do."""
    distance = subtract(end, start)
    is_mixed = isinstance(distance, Sum) and min(distance.parts.values()) < 0 < max(distance.parts.values())
    return is_mixed and not falls(scaled(-1, distance))


def _ratio(a: Term, b: Term) -> float:
    ratio = divide(a, b)
    return float(ratio.value) if isinstance(ratio, Number) else 0


def _is_stride(steps: list[Term], found: Changes) -> bool:
    """Whether a longer step goes on, as in x_0, x_2, …, x_{2n}. In x_0, x_2, …, x_n one node is left out."""
    for (start, end), step in zip(found.values(), steps, strict=True):
        times, unit = as_steps(subtract(end, start))
        times = multiply(times, divide(unit, step))
        coefficients = (
            [times.constant, *times.parts.values()]
            if isinstance(times, Sum)
            else [times.value]
            if isinstance(times, Number)
            else []
        )
        if () not in found and any(coefficient.denominator > 1 for coefficient in coefficients):
            return False
    return True


def dots(resolver: Resolving, run: Factors, k: int) -> Found:
    return Found(resolver.scripted(Dots(position=run[k].position), run[k]), k + 1)
