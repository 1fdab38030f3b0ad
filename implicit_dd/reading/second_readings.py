"""Where a formula is likely to mean something else than it was taken for: what was taken, and how to write the rest."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from .phrases import Letters
from .shapes import POSSIBLE_FUNCTIONS, atom, group_of, is_bare, is_simple_argument, items, letter
from .syntax import Tree
from .words import Words

_DISTRIBUTIONS = ("Phi", "Psi", "Theta")
"""Letters that are seldom anything but functions."""


def calls_and_products(raw: Sequence[Tree], letters: Letters, words: Words) -> Iterator[str]:
    """For each letter before a bracket that may be a function as well as a factor."""
    parts = [part for tree in raw for part in tree.walk()]
    pairs = [pair for part in parts if part.kind == "chain" for pair in pairwise(part.parts)]
    heads = {id(head): after for head, after in pairs if is_bare(head) and group_of(after, "(") and after.gap != ","}
    alone = {letter(part) for part in parts if id(part) not in heads}
    for head in (part for part in parts if id(part) in heads and atom(part).kind == "name"):
        name, after = letter(head), heads[id(head)]
        group = group_of(after, "(")
        if name in words.variables or name == "O" or atom(after).text == "{" or len(items(group)) > 1:
            continue
        (inside,) = items(group)
        if name in letters.functions:
            is_usual_argument = (is_bare(inside) and bool(letter(inside))) or letter(inside)[:-1] in words.variables
            is_shown_to_be = any(
                letter(other) == name and _is_plain_call(heads.get(id(other))) for other in parts if other is not head
            )
            if (
                name not in POSSIBLE_FUNCTIONS
                and is_simple_argument(group)
                and not (is_usual_argument or is_shown_to_be)
            ):
                yield f"{name}(…) was read as a function {name}; for a product, write {name}*(…)"
        elif name not in alone:
            # Brackets round a sum or under an exponent are needed in a product, and so say little.
            are_needed = inside.kind == "sum" or bool(after.parts[2])
            looks_like_one = words.writes_stars and (name[0].isupper() or name in POSSIBLE_FUNCTIONS)
            if not are_needed or looks_like_one or name in _DISTRIBUTIONS:
                yield f"{name}(…) was read as the product {name}*(…); for a function, write {name}{{(…)}}"


def _is_plain_call(after: Tree | None) -> bool:
    """Whether brackets hold a list or one bare letter, which nobody would bracket in a product."""
    if after is None:
        return False
    first, *others = items(group_of(after, "("))
    return bool(others) or (is_bare(first) and bool(letter(first)))


def constants_as_symbols(trees: Sequence[Tree], known: Collection[str], words: Words) -> Iterator[str]:
    """For an E or an I that stands as SymPy and Mathematica write Euler's number and the imaginary unit."""
    parts = [part for tree in trees for part in tree.walk()]
    euler, unit = Tree("symbol", "E"), Tree("symbol", "I")
    is_printed = words.writes_stars and not any(tree.kind == "relation" for tree in trees)
    exponents = [part.parts[1] for part in parts if part.kind == "power" and part.parts[0] == euler]
    is_exponential = any(t.kind in ("symbol", "constant") for exponent in exponents for t in exponent.walk())
    if "E" not in known and (is_exponential or (is_printed and euler in parts and not exponents)):
        yield "E was read as a symbol; for Euler's number, write exp(…) or exp(1)"
    phases = [p.parts[0] for p in parts if p.kind == "apply" and p.text in ("exp", "sinc")] + exponents
    if "I" not in known and unit in parts and (is_printed or any(unit in phase.walk() for phase in phases)):
        yield "I was read as a symbol; for the imaginary unit, write sqrt(-1)"
