"""Cutting a run of letters into names: xsiny is x, sin, y, and radius is one name."""

from collections.abc import Collection
from itertools import groupby

from ..names import GREEK
from .vocabulary import FUNCTIONS

_NAMES = frozenset([*GREEK, "eps", "ell", "Pi"])
# In `asinx` the a is a factor, as in `bsinx`. Written alone, `asin` is the inverse.
_INSIDE_WORDS = frozenset(name for name in FUNCTIONS if name.startswith("arc") or not name.startswith("a"))


def split_word(word: str, declared: Collection[str]) -> list[str]:
    """Known names, longest first, and single letters between them. Four letters out of order are a word."""
    if word in declared or word in FUNCTIONS or word in _NAMES:
        return [word]
    known = [name for name in (*declared, *_INSIDE_WORDS, *_NAMES) if name in word and name not in ("xi", "mu", "nu")]
    pieces, start = [], 0
    while start < len(word):
        pieces.append(max((name for name in known if word.startswith(name, start)), key=len, default=word[start]))
        start += len(pieces[-1])
    runs = ["".join(run) for single, run in groupby(pieces, lambda piece: len(piece) == 1) if single]
    if any(len(run) > 3 and list(run) != sorted(run) for run in runs):
        return [word]
    return pieces


def is_unknown_function(word: str, pieces: list[str], declared: Collection[str]) -> bool:
    """Whether a word before a bracket looks like a misspelt function, and not like a product."""
    last = pieces[-1]
    is_known = last in declared or last in FUNCTIONS or last in _NAMES or last in ("f", "g", "h")
    return len(word) > 2 and not is_known and not {"x", "y", *declared} & set(pieces)
