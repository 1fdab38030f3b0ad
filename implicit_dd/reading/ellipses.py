"""Filling in the dots of a list, a sum, a product or a chain of inequalities.

Three readings are tried, and the one that accounts for the most written items wins:
the items beside the dots differ in indices that run in step; the last item is the general term; or the
items are a geometric progression. Written items that continue the pattern are part of it, so
x_0, x_1, …, x_n is just x_0 when n = 0.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, takewhile

import sympy as sp
from sympy import Expr

from ..algebra.zero import is_zero
from .patterns import Changes, changes, part_at, steps_between, usual_step, with_runs, with_values
from .scope import OutOfRange, Scope, whole
from .syntax import NOTHING, Tree, Unreadable

Value = Callable[[Tree, Scope], Expr]
_MOST_ITEMS = 10_000


@dataclass(frozen=True)
class _Run:
    """The items `item(0)` … `item(last)`, of which the first and the last are the ones beside the dots."""

    item: Callable[[int], Expr]
    last: int
    repeats: int = 1


def filled(trees: Sequence[Tree], scope: Scope, value: Value = lambda tree, scope: scope(tree)) -> list[Expr]:
    """The values of the items, with those that dots stand for and without those under a hat."""
    dots = [k for k, tree in enumerate(trees) if _unsigned(tree)[1].kind == "dots"]
    omitted = {k for k, tree in enumerate(trees) if dots and tree.kind == "accent" and tree.text == "hat"}
    trees = [tree.parts[0] if k in omitted else tree for k, tree in enumerate(trees)]
    absorbed = {k + side for k in dots for side in (-1, 1)}
    if absorbed & {-1, len(trees), *dots}:
        raise Unreadable("dots need an item on each side", trees[dots[-1] if len(trees) in absorbed else dots[0]])
    runs: dict[int, list[Expr]] = {}
    for k in dots:
        free = set(range(len(trees))) - absorbed - set(dots)
        before, after = (list(takewhile(free.__contains__, count(k + 2 * side, side))) for side in (-1, 1))
        gap = _Gap(trees[k - 1 : k + 2], [trees[j] for j in before], [trees[j] for j in after], scope, value)
        run, left, right = gap.best_run(starts_list=k == 1)
        absorbed.update(before[:left], after[:right])
        first, last = -(left // run.repeats), run.last + right // run.repeats
        if last < first - 1 or (last < first and {k - 1, k + 1} & omitted):
            raise OutOfRange("the dots run backwards", trees[k])
        if last - first > _MOST_ITEMS:
            raise Unreadable(f"the dots stand for more than the limit of {_MOST_ITEMS:,} items", trees[k])
        scope.findings.degenerate |= run.last < 0
        # An item between two runs of dots is the last of one and the first of the other.
        first += k - 1 in omitted or k - 2 in dots
        last -= k + 1 in omitted
        runs[k] = [run.item(j) for j in range(first, last + 1) for _ in range(run.repeats)]
    skipped = absorbed | omitted
    return [
        v
        for k, tree in enumerate(trees)
        if k not in skipped
        for v in (runs[k] if k in runs else _items(tree, scope, value))
    ]


def _items(tree: Tree, scope: Scope, value: Value) -> list[Expr]:
    """One item, or the several of a counted repetition or a run of nodes."""
    if tree.kind == "repeated":
        times = scope.integer(tree.parts[1])
        scope.spend(max(times, 0))
        return [value(tree.parts[0], scope)] * times
    if tree.kind == "run":
        indices = range(scope.integer(tree.parts[0]), scope.integer(tree.parts[1]) + 1)
        return [
            value(tree.made("symbol", replace(tree.made("value"), value=sp.Integer(i)), text=tree.text), scope)
            for i in indices
        ]
    return [value(tree, scope)]


def _unsigned(tree: Tree) -> tuple[int, Tree]:
    return (-1 if tree.text == "-" else 1, tree.parts[0]) if tree.kind == "signed" else (1, tree)


class _Gap:
    """One set of dots, the items beside it, and the further ones on each side, from the nearest outwards."""

    def __init__(
        self, middle: Sequence[Tree], before: list[Tree], after: list[Tree], scope: Scope, value: Value
    ) -> None:
        self.first, self.dots, self.last = middle
        self.before, self.after, self.scope, self.value = before, after, scope, value
        # Patterns are judged with no letter bound, so that they do not depend on the value of n.
        self.general = replace(scope, values={})

    def best_run(self, starts_list: bool) -> tuple[_Run, int, int]:
        """The run, and how many further items it takes in on each side."""
        found = []
        for reading in (partial(self._by_overlay, starts_list), self._by_general_term, self._by_ratio):
            if run := reading():
                found.append((run, self._continuing(run, self.before, -1), self._continuing(run, self.after, 1)))
                if found[-1][1] or not self.before or _unsigned(self.first)[1].kind == "symbol":
                    break
        if not found:
            raise Unreadable("cannot see the pattern that the dots continue", self.dots)
        return max(found, key=lambda choice: choice[1])

    def _continuing(self, run: _Run, neighbours: Sequence[Tree], side: int) -> int:
        """How many of the written neighbours continue the run."""

        def continues(k: int) -> bool:
            distance = (k + 1) // run.repeats
            try:
                return is_zero(
                    run.item(-distance if side < 0 else run.last + distance) - self.value(neighbours[k], self.scope)
                )
            except Unreadable:  # as for i_{-1}; a fault in the neighbour itself shows when it is read
                return False

        matched = sum(1 for _ in takewhile(continues, range(len(neighbours))))
        return matched - (matched + 1) % run.repeats

    def _by_overlay(self, starts_list: bool) -> _Run | None:
        """As in x_0, …, x_n or (x - x_1)⋯(x - x_k)."""
        around = [self.first, self.last, *(self.before + [NOTHING] * 2)[:2], *([*self.after, NOTHING])[:1]]
        first, last, previous, further, following = trees = [_unsigned(tree)[1] for tree in around]
        if changes(first, last, self.general) is None:
            first, last, previous, further, following = (with_runs(tree, self.general) for tree in trees)
        found = changes(first, last, self.general)
        if found is None:
            return None
        if not found:
            raise Unreadable("nothing tells how many items the dots stand for", self.dots)
        paths = list(found)
        starts, ends = ([self.scope.index(part_at(tree, path)) for path in paths] for tree in (first, last))
        steps = [usual_step(*found[path], b - a) for path, a, b in zip(paths, starts, ends, strict=True)]
        hint, earlier, later = (
            steps_between(a, b, paths, self.general)
            for a, b in ((previous, first), (further, previous), (last, following))
        )
        if hint and earlier not in (None, hint):
            return None
        if hint and (earlier or _is_stride(hint, found)):
            agrees = all((a / b).is_positive for a, b in zip(hint, steps, strict=True))
            steps = hint if agrees or all(a.free_symbols for a, _ in found.values()) else steps
        elif (
            later
            and _is_stride(later, found)
            and all((a / b - 1).is_positive for a, b in zip(later, steps, strict=True))
        ):
            raise Unreadable("the step of these dots is unclear; write two items before them", self.dots)
        counts = {whole(sp.cancel((b - a) / step), self.dots) for a, b, step in zip(starts, ends, steps, strict=True)}
        if len(counts) > 1 or not (sign := self._signs(min(counts), starts_list)):
            return None

        def item(j: int) -> Expr:
            indices = [start + j * step for start, step in zip(starts, steps, strict=True)]
            return sign(j) * self.value(with_values(first, paths, indices), self.scope)

        return _Run(item, min(counts), 2 if (previous, following) == (first, last) else 1)

    def _signs(self, last: int, starts_list: bool) -> Callable[[int], int] | None:
        """The sign of each item: that of the dots, or alternating."""
        first_sign, dots_sign, last_sign = (_unsigned(tree)[0] for tree in (self.first, self.dots, self.last))
        if self.before and _unsigned(self.before[0])[0] == dots_sign != first_sign:
            if last_sign != first_sign * (-1) ** (last % 2):
                raise OutOfRange("the signs around the dots do not fit their number", self.dots)
            return lambda j: first_sign * (-1) ** (j % 2)
        if last_sign != dots_sign or (first_sign != dots_sign and not starts_list):
            return None
        return lambda j: dots_sign if j else first_sign

    def _by_general_term(self) -> _Run | None:
        """As in 1 + x + x²/2 + … + xⁿ/n!, where some letter of the last item counts the items."""
        parts = list(self.last.walk())
        for name in dict.fromkeys(
            p.text for p in parts if p.kind == "symbol" and not p.parts and p.text in tuple("ijklmnrsN")
        ):
            end = self.scope.integer(self.last.made("symbol", text=name))
            # With 2n in the last item, one written item cannot show whether the odd ones belong.
            is_stretched = any(
                p.kind == "product" and p.parts[0].kind == "number" and p.parts[1].text == name for p in parts
            )
            for start in range(8):
                run = _Run(partial(self._general_term, name, start), end - start)
                with suppress(Unreadable):
                    is_match = is_zero(run.item(0) - self.value(self.first, self.scope))
                    if is_match and not (
                        self.before and is_stretched and not self._continuing(run, self.before[:1], -1)
                    ):
                        return run
        return None

    def _general_term(self, name: str, start: int, j: int) -> Expr:
        return self.value(self.last, self.scope.binding({name: start + j}))

    def _by_ratio(self) -> _Run | None:
        """As in aⁿ + aⁿ⁻¹b + … + bⁿ, where the ends lack a factor each."""
        kinds = {part.kind for tree in (*self.before[:1], self.first, self.last) for part in tree.walk()}
        if not self.before or not kinds <= {"symbol", "number", "power", "product", "signed", "sum", "bracketed"}:
            return None
        previous, first, last = (self.value(tree, self.scope) for tree in (self.before[0], self.first, self.last))
        ratio = first / previous
        steps = next((j for j in range(-1, 100) if ratio.free_symbols and first * ratio**j == last), None)
        return None if steps is None else _Run(lambda j: first * ratio**j, steps)


def _is_stride(steps: list[Expr], found: Changes) -> bool:
    """Whether a longer step goes on, as in x_0, x_2, …, x_{2n}. In x_0, x_2, …, x_n one node is left out."""
    counts = (sp.cancel((b - a) / step) for (a, b), step in zip(found.values(), steps, strict=True))
    return () in found or all(term.as_coeff_Mul()[0].is_Integer for n in counts for term in sp.Add.make_args(n))
