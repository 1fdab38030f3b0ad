"""Where a formula is likely to mean something else than it was taken for: what was taken, and how to write the rest."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from ..terms.kinds import Constant
from .ast import Expression, Fixed, Letter, Raised
from .conditions import Relation
from .constructs.functions import Known
from .conventions import DISTRIBUTIONS, POSSIBLE_FUNCTIONS
from .lexemes import Kind
from .recognition import is_simple_argument, plain_stem
from .roles import Roles
from .syntax import BRACES, Factor, Group, Item, Phrase, runs_within
from .words import Words


def calls_and_products(items: Sequence[Item], roles: Roles, words: Words) -> Iterator[str]:
    """For each letter before a bracket that may be a function as well as a factor."""
    runs = list(runs_within(*items))
    pairs = [(head, after) for run in runs for head, after in pairwise(run) if _is_before_bracket(head, after)]
    heads = {id(head) for head, _ in pairs}
    alone = {factor.family for run in runs for factor in run if id(factor) not in heads}
    for head, after in pairs:
        name, group = head.family, after.atom
        is_braced = isinstance(group, Group) and group.opening == BRACES
        if not isinstance(group, Group) or name in words.variables or name == "O" or is_braced or len(group.items) > 1:
            continue
        if name in roles.functions:
            is_usual = plain_stem(group.items[0]) or (group.factor.sub and group.factor.stem in words.variables)
            is_shown = any(other is not head and other.family == name and _is_plain_call(own) for other, own in pairs)
            if name not in POSSIBLE_FUNCTIONS and is_simple_argument(group) and not (is_usual or is_shown):
                yield f"{name}(…) was read as a function {name}; for a product, write {name}*(…)"
        elif name not in alone:
            # Brackets round a sum or under an exponent are needed in a product, and so say little.
            are_needed = (isinstance(group.items[0], Phrase) and len(group.items[0].runs) > 1) or bool(after.sup)
            looks_like_one = words.writes_stars and (name[0].isupper() or name in POSSIBLE_FUNCTIONS)
            if not are_needed or looks_like_one or name in DISTRIBUTIONS:
                yield f"{name}(…) was read as the product {name}*(…); for a function, write {name}{{(…)}}"


def _is_before_bracket(head: Factor, after: Factor) -> bool:
    return head.kind is Kind.LETTER and head.is_bare and bool(after.group("(")) and not (after.joint or after.is_spaced)


def _is_plain_call(after: Factor) -> bool:
    """Whether brackets hold a list or one bare letter, which nobody would bracket in a product."""
    group = after.group("(")
    return group is not None and (len(group.items) > 1 or bool(plain_stem(group.items[0])))


def constants_as_symbols(expressions: Sequence[Expression], letters: Collection[str], words: Words) -> Iterator[str]:
    """For an E or an I among `letters` that stands as SymPy and Mathematica write these constants."""
    parts = [part for expression in expressions for part in expression.walk()]
    euler, unit = Letter("E"), Letter("I")
    is_printed = words.writes_stars and not any(isinstance(expression, Relation) for expression in expressions)
    exponents = [part.exponent for part in parts if isinstance(part, Raised) and part.base == euler]
    inside = [part for exponent in exponents for part in exponent.walk()]
    is_exponential = any(
        isinstance(u, Letter) or (isinstance(u, Fixed) and isinstance(u.term, Constant)) for u in inside
    )
    if "E" in letters and (is_exponential or (is_printed and euler in parts and not exponents)):
        yield "E was read as a symbol; for Euler's number, write exp(…) or exp(1)"
    inside += [u for part in parts if isinstance(part, Known) and part.name in ("exp", "sinc") for u in part.walk()]
    if "I" in letters and unit in parts and (is_printed or unit in inside):
        yield "I was read as a symbol; for the imaginary unit, write sqrt(-1)"
