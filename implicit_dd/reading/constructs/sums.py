"""Σ and Π, finite or infinite, and sums that end in dots."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...terms import matrices
from ...terms.arithmetic import INFINITY, ZERO, add, as_integer, number, subtract
from ...terms.kinds import Matrix, Number, Sign, Tail, Term
from ..ast import Addition, Dots, E, Expression, Fixed, Letter, Multiplication, Negated, Quotient, as_written, integer
from ..conditions import Condition, Membership, Relation, conditions_in
from ..faults import Unreadable
from ..recognition import Factors, Found, Resolving, mentions
from ..roles import Clue
from ..scope import Scope, whole
from ..syntax import BRACES, Factor, Item, Prose, sole_factor
from ..vocabulary import ADJECTIVES, FILLERS
from .brackets import FaceBracket
from .calls import Application
from .differences import Differenced
from .dots import unsigned, with_dots
from .functions import Binomial, Known
from .index_sets import members
from .ranges import constrained, letters_of, listed

SERIES_TERMS = 12
"""How many terms of an infinite sum are written out."""
_TAIL_TERMS = 3


@dataclass(frozen=True)
class Accumulation(Expression):
    """A sum or a product over indices."""

    is_product: bool
    limits: tuple[Expression, ...]
    upper: Expression | None
    body: Expression

    def value(self, scope: Scope) -> Term:
        if self._infinite_start:
            return self._series(*self._infinite_start, scope)
        terms = [self.body.value(inner) for inner in self._scopes(scope)]
        scope.findings.is_degenerate |= not terms and not self.is_product
        return matrices.product(terms) if self.is_product else matrices.total(terms)

    def _scopes(self, scope: Scope) -> Iterator[Scope]:
        letters = [letter for limit in self.limits if not isinstance(limit, Condition) for letter in letters_of(limit)]
        conditions = [limit for limit in self.limits if isinstance(limit, Condition)]
        if not self.limits or len(letters) + len(conditions) < len(self.limits):
            raise Unreadable("cannot read the limits of this sum or product", self.position)
        match conditions:
            case [Membership() as membership, *others] if not letters:
                return members(membership, others, scope)
            case [Relation((Letter() as side, start), (Sign.EQUAL,))] if self.upper and _is_offset(start, scope):
                first = start.value(scope)
                count = whole(subtract(self.upper.value(scope), first), self.position) + 1
                scope.spend(max(0, count))
                return (scope.binding({side.name(scope): add(first, number(k))}) for k in range(count))
            case [Relation((side, start), (Sign.EQUAL,)), *others] if self.upper and letters_of(side):
                span = range(start.integer(scope), _floor(self.upper, scope) + 1)
                scope.spend(max(0, span.stop - span.start))
                scope.findings.runs_backwards |= span.stop < span.start and not scope.ranges
                if not scope.ranges:
                    scope.findings.sum_indices.update(span)
                inner = scope._replace(ranges=(*scope.ranges, *((letter.stem, span) for letter in letters_of(side))))
                return listed(letters_of(side), span, others, inner)
        if len(letters) == 1 and not (conditions or self.upper) and (last := _last_of_binomial(self.body, letters[0])):
            return listed(letters, range(last.integer(scope) + 1), (), scope)
        return constrained(letters, conditions, self.upper, scope, self.position)

    @cached_property
    def _infinite_start(self) -> tuple[Letter, Expression] | None:
        match self.limits:
            case (Relation((Letter() as letter, start), (Sign.EQUAL,)),) if self.upper == Fixed(INFINITY):
                return letter, start
            case (Relation((Letter() as letter, Fixed() as start), (Sign.AT_LEAST,)),) if not self.upper:
                return letter, start
        return None

    def _series(self, letter: Letter, start: Expression, scope: Scope) -> Term:
        if self.is_product:
            raise Unreadable("cannot work with an infinite product", self.position)
        first = start.integer(scope)
        indices = range(first, first + SERIES_TERMS + _TAIL_TERMS)
        terms = [self.body.value(inner) for inner in listed([letter], indices, (), scope)]
        return _with_tail(
            terms[:SERIES_TERMS], Tail(tuple(term for term in terms[SERIES_TERMS:] if term is not ZERO)), self.position
        )

    @property
    def bound_letters(self) -> set[str]:
        """The letters that the limits may introduce."""
        letters: set[str] = set()
        for limit in self.limits:
            if isinstance(limit, Membership):
                return letters | limit.element.free_letters()
            if not isinstance(limit, Relation):
                letters |= limit.free_letters()
                continue
            letters = letters.union(*(side.free_letters() for side in limit.sides[:-1]))
            if limit.signs in ((Sign.EQUAL,), (Sign.UNEQUAL,)):
                break
        return letters

    def free_letters(self) -> set[str]:
        return super().free_letters() - self.bound_letters

    def clues(self) -> Iterator[Clue]:
        return self.body.clues()


@dataclass(frozen=True)
class Continued(Expression):
    """A sum that ends in dots, which stand for terms of higher order than the last one written."""

    items: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        terms = [term for item in self.items for term in item.values(scope)]
        before = [term for term in terms[:-1] if term is not ZERO][1 - _TAIL_TERMS :]
        return _with_tail(
            terms, Tail((*before, as_written(self.items)[-1].value(scope)), is_beyond=True), self.position
        )


def _with_tail(terms: Sequence[Term], tail: Tail, position: int) -> Term:
    if any(isinstance(term, Matrix) for term in terms):
        raise Unreadable("cannot work with an infinite sum of matrices", position)
    return add(*terms, tail)


def _last_of_binomial(term: Expression, index: Letter) -> Expression | None:
    """The n of a factor C(n, k), outside whose range a sum over all k has no terms."""
    factors = term.items if isinstance(term, Multiplication) else (term,)
    binomials = (factor for factor in factors if isinstance(factor, Binomial) and factor.below == index)
    return next((factor.above for factor in binomials if isinstance(factor.above, Letter | Fixed)), None)


def _is_offset(start: Expression, scope: Scope) -> bool:
    """Whether a sum runs in whole steps from a start such as t + k/2, which need not be whole."""
    return bool(start.find(Quotient)) and not start.find(Known) and as_integer(start.value(scope.with_labels())) is None


def _floor(upper: Expression, scope: Scope) -> int:
    """An upper limit such as n/2 need not be whole."""
    value = upper.value(scope.with_labels())
    return int(value.value // 1) if isinstance(value, Number) else whole(value, upper.position)


def addition(terms: Sequence[Expression]) -> Expression:
    """The sum of the runs of a phrase."""
    position = terms[0].position
    if isinstance(unsigned(terms[-1])[1], Dots) and len(terms) > 2:
        return Continued(with_dots(terms[:-1]), position=position)
    return Addition(with_dots(terms), position=position)


def with_wide_sums(expression: E) -> E:
    """The expression with each Σ over the later terms that have its index too, as some write Σ a_k - b_k."""
    expression = expression.with_children(map(with_wide_sums, expression.children))
    if not isinstance(expression, Addition):
        return expression
    items: list[Expression] = []
    for item in expression.items:
        last = items[-1] if items else None
        if isinstance(last, Accumulation) and not last.is_product and item.free_letters() & last.bound_letters:
            items[-1] = replace(last, body=Addition((last.body, item)))
        else:
            items.append(item)
    return expression if len(items) == len(expression.items) else replace(expression, items=tuple(items))


def accumulation(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """A Σ acts on all of its run. A Π acts up to the last factor that has its index."""
    head = run[k]
    if head.text not in ("sum", "prod"):
        return None
    if k + 1 == len(run) or run[k + 1].joint not in ("", "*"):
        raise Unreadable("this sum or product has no term", head.position)
    if head.marks:
        raise Unreadable("cannot tell what the mark on this sum or product means", head.position)
    plain = resolver.for_indices
    if head.text == "sum" and _ends_in_step(run[k + 1 :]):
        return Found(_antidifference(resolver, head, run[k + 1 : -2], run[-1]), len(run))
    limits = tuple(conditions_in(plain, _stacked(head.sub.items))) if head.sub else ()
    if head.sub and (words := next((item for item in head.sub.items if _is_unknown(item)), None)):
        raise Unreadable("cannot read the words under this sum or product", words.position)
    upper, units = plain.group(head.sup) if head.sup else None, resolver.units(run[k + 1 :])
    result = Accumulation(head.text == "prod", limits, upper, resolver.joined(units), position=head.position)
    count = _reach(units, result.bound_letters) if result.is_product else len(units)
    if count == len(units):
        return Found(result, len(run))
    result = replace(result, body=resolver.joined(units[:count]))
    return Found(Multiplication((result, *units[count:]), position=head.position), len(run))


def _ends_in_step(run: Factors) -> bool:
    """As g(x) δx does."""
    if len(run) < 3 or not all(factor.stem and factor.is_bare for factor in run[-2:]):
        return False
    return run[-2].stem == "delta" and mentions(run[:-2], {run[-1].stem})


def _antidifference(resolver: Resolving, head: Factor, term: Factors, letter: Factor) -> Expression:
    """Σ_a^b g(x) δx, which leaves out its upper limit."""
    if not (head.sub and head.sup):
        raise Unreadable("cannot work with an indefinite sum", head.position)
    plain = resolver.for_indices
    lower = plain.group(head.sub)
    start = Relation((Letter(letter.stem), lower.sides[-1] if isinstance(lower, Relation) else lower), (Sign.EQUAL,))
    last = Addition((plain.group(head.sup), Negated(integer(1))))
    return Accumulation(False, (start,), last, resolver.product(term), position=head.position)


def _stacked(items: Sequence[Item]) -> list[Item]:
    r"""The limits, without the braces of {a \atop b} \atop c."""
    groups = [(item, sole_factor(item).group(BRACES)) for item in items]
    return [part for item, group in groups for part in (_stacked(group.items) if group else [item])]


def _is_unknown(item: Item) -> bool:
    return isinstance(item, Prose) and not (ADJECTIVES | FILLERS).issuperset(item.words)


def _reach(units: Sequence[Expression], indices: set[str]) -> int:
    inside = [k for k, unit in enumerate(units) if unit.free_letters() & indices or isinstance(unit, Dots)]
    count = inside[-1] + 1 if inside else len(units)
    if count < len(units) and not any(map(is_self_contained, units[count].walk())):
        raise Unreadable("it is unclear whether this factor is inside the product; add brackets", units[count].position)
    return count


def is_self_contained(unit: Expression) -> bool:
    """Whether a factor is so clearly a thing of its own that neither a Π nor a slash before it takes it in."""
    return isinstance(unit, Accumulation | Differenced | Application | FaceBracket)
