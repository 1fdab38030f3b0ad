"""How far a slash, a Π or a list of nodes reaches into the factors after it. Where that is unclear, it is an error."""

import itertools
from collections.abc import Sequence

from .syntax import Tree, Unreadable

_WHOLE_PHRASES = ("big", "difference", "call", "bracket")


def product_of(units: Sequence[Tree]) -> Tree:
    for unit, after in itertools.pairwise(units):
        if (
            unit.kind == "difference"
            and unit.parts[0].text in ("a", "b", "c", *"0123456789")
            and not unit.parts[0].parts
        ):
            raise Unreadable("it is unclear where the function of these nodes ends; put it in brackets", after)
    return units[0] if len(units) == 1 else units[0].made("product", *units)


def divisor(before: Sequence[Tree], units: list[Tree]) -> list[Tree]:
    """What follows a slash. All of it divides, as in a/bc, except in 1/2 x and 1/n! f(x)."""
    if len(units) > 1:
        first, second = units[:2]
        is_apart = bool(second.gap) or second.kind == "bracketed"
        if (first.kind == "factorial" and second.kind in _WHOLE_PHRASES) or (
            first.kind == before[-1].kind == "number" and is_apart
        ):
            return [first.made("inverse", first), *units[1:]]
        is_doubtful = first.kind == "number" and (is_apart or before[-1].kind == "number")
        if is_doubtful or (second.gap and second.kind in _WHOLE_PHRASES and first.kind not in _WHOLE_PHRASES):
            raise Unreadable("it is unclear where this denominator ends; add brackets or a *", second)
    return [units[0].made("inverse", product_of(units))]


def split_product(lower: Tree, body: Tree) -> tuple[Tree, list[Tree]]:
    """What a Π governs, and what follows the last factor that has its index."""
    indices = _bound_by(lower)
    units = list(body.parts) if body.kind == "product" else [body]
    count = max(
        (k + 1 for k, unit in enumerate(units) if _letters(unit) & indices or unit.kind == "dots"), default=len(units)
    )
    if count < len(units) and not any(part.kind in _WHOLE_PHRASES for part in units[count].walk()):
        raise Unreadable("it is unclear whether this factor is inside the product; add brackets", units[count])
    return product_of(units[:count]), units[count:]


def _bound_by(lower: Tree) -> set[str]:
    """The letters that limits may introduce."""
    letters: set[str] = set()
    for limit in lower.parts:
        sides = limit.parts[:-1] if limit.kind == "relation" and limit.text != "!=" else [limit]
        letters |= {part.text for side in sides for part in side.walk() if part.kind == "symbol"}
        if limit.text in ("=", "!=", "in"):
            return letters if limit.text != "!=" else letters - _letters(limit.parts[1]) | _letters(limit.parts[0])
    return letters


def _letters(tree: Tree) -> set[str]:
    """The letters of a tree, but for those that a sum or product in it binds."""
    if tree.kind == "big":
        return set().union(*map(_letters, tree.parts)) - _bound_by(tree.parts[0])
    return set().union({tree.text} if tree.kind == "symbol" else set(), *map(_letters, tree.parts))
