"""The slips of the pen that a formula may have, each as the small edit that would undo it."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from ..reading.ast import (
    Addition,
    Bracketed,
    Dots,
    Expression,
    Fixed,
    Letter,
    Multiplication,
    Negated,
    Quotient,
    Raised,
    integer,
)
from ..reading.conditions import Relation
from ..reading.constructs.arrays import Array
from ..reading.constructs.calls import Application
from ..reading.constructs.derivatives import Derived, Leibniz
from ..reading.constructs.differences import Differenced
from ..reading.constructs.dots import Elided, unsigned
from ..reading.constructs.evaluations import Evaluation
from ..reading.constructs.functions import Binomial, Factorial
from ..reading.constructs.limits import Landau
from ..reading.constructs.node_lists import NodeList
from ..reading.constructs.numerals import Decimal
from ..reading.constructs.sums import Accumulation, Continued
from ..reading.conventions import COUNTERS, INDICES, MEAN_VALUES, SIZES, STEP
from ..terms.arithmetic import as_integer, number, variable
from . import patches
from .patches import Patcher

UNKNOWN = variable("the right number")
"""It stands where an edit needs a number that is yet to be found."""
_LARGEST_FACTOR = 24
_PLAIN_PARTS = 4
"""A lost factor may be 3/4. One such as 13/10 would mend too much by chance."""
_FACTORIALS = (120, 720, 5040)
_MOST_LETTERS_TO_EXCHANGE = 6
_ONE = integer(1)


@dataclass(frozen=True)
class Site:
    """A part of a link, and the parts that it lies in, from the link inwards."""

    part: Expression
    path: tuple[int, ...]
    around: tuple[Expression, ...]
    is_index: bool
    """Whether it is in a subscript, an exponent, a limit of a sum, or the like."""

    @property
    def is_term(self) -> bool:
        """Whether it is added, or is all of a side, a numerator or an entry."""
        *_, outer, parent = (None, *self.around)
        if isinstance(parent, Elided):
            return isinstance(outer, Addition | Continued)
        if isinstance(parent, Relation):
            return len(self.path) == 1 and not isinstance(self.part, Addition | Continued)
        is_sum = isinstance(self.part, Addition | Continued | Elided)
        return isinstance(parent, Addition | Continued | Array) and not is_sum

    def edited(self, new: Expression, beside: Callable[[Expression], Expression] | None = None) -> Relation:
        """`beside` is applied to the other side, and to the other terms of this side."""
        for depth, (parent, k) in reversed(list(enumerate(zip(self.around, self.path, strict=True)))):
            is_outer = beside and (depth == 0 or (depth == 1 and isinstance(parent, Addition)))
            others = [beside(u) if beside and is_outer and j != k else u for j, u in enumerate(parent.children)]
            new = parent.with_children([*others[:k], new, *others[k + 1 :]])
        assert isinstance(new, Relation)
        return new


@dataclass(frozen=True)
class Edit:
    site: Site
    new: Expression
    patcher: Patcher
    drops_letters: bool = False
    """Then the author may have known that they make no difference."""


@dataclass(frozen=True)
class OpenEdit:
    """One with `UNKNOWN` in it. Given the number, `closed` is the edit, if that is a small one."""

    site: Site
    new: Expression
    closed: Callable[[Fraction], Edit | None]


def sites_in(part: Expression, path: tuple[int, ...] = (), around: tuple[Expression, ...] = ()) -> Iterator[Site]:
    waiting = [Site(part, path, around, is_index=False)]
    while waiting:
        site = waiting.pop()
        yield site
        inside = (*site.around, site.part)
        for k, child in reversed(list(enumerate(site.part.children))):
            waiting.append(Site(child, (*site.path, k), inside, site.is_index or _is_index_of(child, site.part)))


def _is_index_of(child: Expression, parent: Expression) -> bool:
    match parent:
        case Letter() | Binomial() | Factorial() | NodeList(is_shorthand=True):
            return True
        case Raised(base):
            return child is not base
        case Accumulation(body=inner) | Derived(inner):
            return child is not inner
        case Leibniz(orders=orders, total=total):
            return any(child is order for order in (*orders, total))
        case Differenced(order=order):
            return child is order
    return False


def sign_edits(sites: Sequence[Site]) -> Iterator[Edit]:
    return (edit for site in sites for edit in _signs(site))


def edits_at(
    sites: Sequence[Site], link: Relation, unknown_points: Collection[str], *, has_value: bool
) -> Iterator[Edit | OpenEdit]:
    """The commonest slips first. An index that stands only once is likely to be one. A weaker O term hides others."""
    orders = [site for site in sites if any(isinstance(part, Landau) for part in site.around)]
    sites = [site for site in sites if not any(isinstance(part, Landau) for part in site.around)]
    every = link.find(Letter)
    letters = list({u.stem: u for u in reversed(every) if u.position and u.stem not in unknown_points}.values())
    yield from sign_edits(sites)
    for site in sites:
        if isinstance(site.part, Letter) and _is_count(site) and [u.stem for u in every].count(site.part.stem) == 1:
            yield from _other_letters(site, letters)
    if not has_value:  # only a slip in an index can have taken that away
        yield from (edit for site in sites for edit in (*_shifted_indices(site), *_neighbouring_numbers(site)))
        yield from (edit for site in sites for edit in _other_letters(site, letters))
        return
    for kind in (_lost_signs, _shifted_indices, _numbers, _neighbouring_numbers, _factors, _marks, _dropped_terms):
        yield from (edit for site in sites for edit in kind(site))
    yield from (edit for site in orders for kind in (_neighbouring_numbers, _shifted_indices) for edit in kind(site))
    for further in (_other_letters, _further_factors):
        yield from (edit for site in sites for edit in further(site, letters))
    yield from (edit for site in sites if len(site.path) == 1 or site.is_term for edit in _exchanges(site))


def _signs(site: Site) -> Iterator[Edit]:
    part = site.part
    if isinstance(part, Negated):
        yield Edit(site, part.operand, patches.signed(part.position, "+"))
    elif (
        (
            isinstance(site.around[-1], Bracketed)
            and isinstance(part, Fixed | Letter)
            and isinstance(site.around[-2], Raised)
        )
        or site.is_term
        or (isinstance(site.around[-1], Raised) and site.is_index and not isinstance(part, Addition))
    ):
        yield Edit(site, Negated(part), patches.signed(part.position, "-"))


def _lost_signs(site: Site) -> Iterator[Edit]:
    """The + between two terms, as where a line was broken."""
    sign, part = unsigned(site.part)
    if site.is_term and isinstance(part, Multiplication) and not site.is_index:
        for k, item in enumerate(part.items):
            if k and isinstance(item, Landau | Quotient | Fixed | Differenced):
                first, second = Multiplication(part.items[:k]), Multiplication(part.items[k:])
                patcher = patches.with_plus(item.position)
                yield Edit(site, Addition((first if sign > 0 else Negated(first), second)), patcher)


def _dropped_terms(site: Site) -> Iterator[Edit]:
    parent = site.around[-1]
    has_others = any(term is not site.part and not isinstance(term, Landau) for term in parent.children)
    if site.is_term and isinstance(parent, Addition | Continued) and has_others and not site.part.find(Dots):
        yield Edit(site, integer(0), patches.without_term(site.part.position), bool(site.part.find(Letter)))


def _whole_number(site: Site) -> int | None:
    """The number that is written there. The 1 of a prime, or of an exponent that is left out, has no place."""
    return as_integer(site.part.term) if isinstance(site.part, Fixed) and site.part.position else None


def _numbers(site: Site) -> Iterator[OpenEdit]:
    """Another digit, or a number that is off by a small factor."""
    part, whole = site.part, _whole_number(site)
    if site.is_index or not (isinstance(part, Decimal) or whole is not None):
        return
    old, unit = (part.exact, part.unit) if isinstance(part, Decimal) else (Fraction(whole or 0), Fraction(1))

    def closed(value: Fraction) -> Edit | None:
        count = round(value / unit)
        if count < (0 if site.is_term or isinstance(site.around[-1], Negated) else 1) or not (
            _is_one_slip(str(int(old / unit)), str(count)) or (old and _is_small(count * unit / old))
        ):
            return None
        if not isinstance(part, Decimal):
            return Edit(site, integer(count), patches.replaced(part.position, str(count)))
        places = len(str(unit.denominator)) - 1
        text = f"{count // 10**places}.{count % 10**places:0{places}}"
        return Edit(site, Decimal(count * unit, unit), patches.replaced(part.position, text))

    yield OpenEdit(site, Fixed(UNKNOWN), closed)


def _is_one_slip(old: str, new: str) -> bool:
    """One digit changed, lost or added, two exchanged, or a count that is off by one."""
    if len(old) == len(new):
        changes = sum(a != b for a, b in zip(old, new, strict=True))
        return changes == 1 or (changes == 2 and sorted(old) == sorted(new)) or abs(int(old) - int(new)) == 1
    short, long = sorted((old, new), key=len)
    return abs(int(old) - int(new)) == 1 or any(long[:k] + long[k + 1 :] == short for k in range(len(long)))


def _is_small(factor: Fraction) -> bool:
    parts = (factor.numerator, factor.denominator)
    return factor > 0 and factor != 1 and all(part <= _LARGEST_FACTOR or part in _FACTORIALS for part in parts)


def _neighbouring_numbers(site: Site) -> Iterator[Edit]:
    """Where a number cannot be solved for: in an index, an argument or a node, or beside dots."""
    whole = _whole_number(site)
    if whole is not None:
        is_coefficient = not site.is_index and not any(
            isinstance(u, Elided | Application | NodeList) for u in site.around
        )
        others = [whole - 1, whole + 1, *([] if is_coefficient else [whole - 2, whole + 2, 2 * whole, whole // 2])]
        least = max(1, whole - 1) if any(isinstance(u, Landau) for u in site.around) else 0
        least = 1 if isinstance(site.around[-1], Multiplication | Quotient) else least
        for new in dict.fromkeys(value for value in others if value >= least and value != whole):
            yield Edit(site, integer(new), patches.replaced(site.part.position, str(new)))


def _is_count(site: Site) -> bool:
    part, parent = site.part, site.around[-1]
    is_bound_here = isinstance(parent, Relation) and len(site.path) > 1 and site.path[-1] == 0
    is_bound_here |= isinstance(parent, Evaluation | Leibniz) and any(part is letter for letter in parent.letters)
    if not isinstance(part, Letter) or part.indices or part.is_function or is_bound_here:
        return False
    return part.stem in (COUNTERS | {part.stem} if site.is_index else INDICES | SIZES)


def _shifted_indices(site: Site) -> Iterator[Edit]:
    if _is_count(site):
        for sign, step in (("+", _ONE), ("-", Negated(_ONE))):
            yield Edit(
                site, Addition((site.part, step)), patches.replaced(site.part.position, f"#{sign}1", is_sum=True)
            )


def _factors(site: Site) -> Iterator[Edit | OpenEdit]:
    """A small number before a term, or one factor too many."""
    sign, part = unsigned(site.part)
    if site.is_term and not site.is_index and not isinstance(part, Fixed | Decimal | Dots | Landau):

        def times(factor: Expression) -> Expression:
            product = Multiplication((factor, part))
            return product if sign > 0 else Negated(product)

        def closed(value: Fraction) -> Edit | None:
            factor = value.limit_denominator(max(_FACTORIALS))
            text = str(factor) if factor.denominator == 1 else rf"\frac{{{factor.numerator}}}{{{factor.denominator}}}"
            edit = Edit(site, times(Fixed(number(factor))), patches.multiplied(part.position, text))
            is_plain = min(factor.numerator, factor.denominator) == 1 or max(factor.as_integer_ratio()) <= _PLAIN_PARTS
            return edit if _is_small(factor) and is_plain else None

        yield OpenEdit(site, times(Fixed(UNKNOWN)), closed)
    parent = site.around[-1]
    is_factor = isinstance(parent, Multiplication) and isinstance(site.part, Fixed | Letter | Raised | Factorial)
    if is_factor or (isinstance(parent, Elided) and isinstance(site.around[-2], Multiplication)):
        yield Edit(site, _ONE, patches.without_factor(site.part.position), bool(site.part.find(Letter)))


def _marks(site: Site) -> Iterator[Edit]:
    """A prime, a factorial sign or a square, more or less."""
    part, parent = site.part, site.around[-1]
    match part:
        case Derived(_, (Fixed() as order,)) if not order.position and not part.by:
            for count in ((as_integer(order.term) or 0) + step for step in (1, -1)):
                yield Edit(site, replace(part, orders=(integer(count),)), _with_primes(part.position, count))
        case Letter(is_function=True) if isinstance(parent, Application) and part is parent.head:
            yield Edit(site, Derived(part, (_ONE,)), patches.rewritten(part.position, lambda text: text + "'"))
        case Factorial(operand):
            yield Edit(site, operand, patches.rewritten(part.position, lambda text: text.replace("!", "")))
    if not site.is_index and isinstance(parent, Multiplication | Quotient):
        is_sum_of_indices = isinstance(part, Bracketed) and part.free_letters() <= INDICES
        if _is_count(site) or (_whole_number(site) or 0) > 2 or is_sum_of_indices:
            yield Edit(site, Factorial(part), patches.rewritten(part.position, lambda text: text + "!"))
        if isinstance(part, Letter | Bracketed):
            yield Edit(site, Raised(part, integer(2)), patches.rewritten(part.position, lambda text: text + "^2"))


def _with_primes(position: int, count: int) -> Patcher:
    return patches.rewritten(position, lambda text: re.sub(r"'+|\^\s*\{?(?:\\prime ?)+\}?", "'" * count, text, count=1))


def _other_letters(site: Site, letters: Sequence[Letter]) -> Iterator[Edit]:
    """A letter for another of its kind, and in a subscript or a limit also for a number."""
    part = site.part
    if isinstance(part, Letter):
        is_count = _is_count(site)
        for other in letters:
            is_alike = not (other.is_function or part.is_function) and bool(other.indices) == bool(part.indices)
            is_alike = is_alike and other.stem not in MEAN_VALUES
            if other.stem != part.stem and is_alike and (other.stem in COUNTERS or not is_count):
                yield Edit(site, replace(part, stem=other.stem), patches.like(part.position, other.position))
        for value in (0, 1) if is_count and isinstance(site.around[-1], Letter | Relation) else ():
            yield Edit(site, integer(value), patches.replaced(part.position, str(value)))
    elif _whole_number(site) is not None and isinstance(site.around[-1], Letter | Relation) and site.is_index:
        for other in letters:
            if other.stem in INDICES | SIZES and not other.indices:
                yield Edit(site, other, patches.like(part.position, other.position))


def _further_factors(site: Site, letters: Sequence[Letter]) -> Iterator[Edit]:
    """The step, a factorial or an alternating sign before a term."""
    sign, part = unsigned(site.part)
    is_summand = isinstance(site.around[-1], Accumulation) and not site.is_index
    if site.is_index or not (site.is_term or is_summand) or isinstance(part, Dots | Landau):
        return
    for letter in letters:
        factors: dict[str, Expression] = {}
        if letter.stem == STEP and not (letter.indices or letter.is_function):
            factors = {"#": letter, r"\frac{1}{#}": Quotient(_ONE, letter)}
        elif letter.stem in INDICES and not letter.indices:
            factorial = Factorial(letter)
            factors = {
                "(-1)^#": Raised(Negated(_ONE), letter),
                "#!": factorial,
                r"\frac{1}{#!}": Quotient(_ONE, factorial),
            }
        for text, factor in factors.items():
            if factor.children[-1:] == (part,):  # it would only cancel the term
                continue
            product = Multiplication((factor, part))
            patcher = patches.multiplied(part.position, text.replace("#", letter.stem))
            yield Edit(site, product if sign > 0 else Negated(product), patcher)


def _exchanges(site: Site) -> Iterator[Edit]:
    places: dict[str, list[int]] = {}
    for letter in site.part.find(Letter):
        if not letter.is_function and not letter.indices:
            places.setdefault(letter.stem, []).append(letter.position)
    for a, b in combinations(list(places)[:_MOST_LETTERS_TO_EXCHANGE], 2):
        if (a in COUNTERS) == (b in COUNTERS):
            yield Edit(site, _renamed(site.part, {a: b, b: a}), patches.exchanged(places[a], places[b]))


def _renamed(part: Expression, stems: dict[str, str]) -> Expression:
    part = part.with_children(_renamed(child, stems) for child in part.children)
    is_plain = isinstance(part, Letter) and not part.indices and not part.is_function
    return replace(part, stem=stems.get(part.stem, part.stem)) if is_plain and isinstance(part, Letter) else part
