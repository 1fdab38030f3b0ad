"""Cutting a run of letters into names: xsiny is x, sin, y, and radius is one name."""

import re
from collections.abc import Collection
from itertools import groupby

from ..names import GREEK
from .lexemes import Dialect
from .vocabulary import FUNCTIONS, INFINITY

_NAMES = frozenset([*GREEK, "eps", "ell", "Pi", *INFINITY])
# In `asinx` the a is a factor, as in `bsinx`. Written alone, `asin` is the inverse.
_INSIDE_WORDS = frozenset(name for name in FUNCTIONS if name.startswith("arc") or not name.startswith("a"))
_ONLY_ALONE = ("xi", "mu", "nu", *INFINITY)
_PRINTED_NAME = re.compile("|".join([*sorted(_INSIDE_WORDS, key=len, reverse=True), "."]))
_STAR = re.compile(r"(?<![*^])\*(?!\*)")
_LATEX_COMMAND = re.compile(r"\\(?!operatorname|mathit|infty)")
_DIFFERENTIALS = re.compile(r"\bd(?:\^\d|\*\*\d)?[A-Za-z]*\s*/\s*\(?d[A-Za-z]+")
_POWER_OF_E = re.compile(r"([A-Za-z]+e)\s*(?:\^|\*\*)(?=\s*([({][^)}]*|-?\w*))")
_INDEX_RUN = re.compile(r"\[[\w; ]*\]")


class Words:
    """Reads the runs of letters in one text, and notes where another reading is likely too.

    `declared` names stay whole. `variables` are the letters that the formula is a function of.
    """

    def __init__(
        self,
        text: str,
        declared: Collection[str] = (),
        variables: Collection[str] = (),
        dialect: Dialect = Dialect.FORMULA,
    ) -> None:
        self.declared, self.variables, self.dialect = declared, {"x", "y", *variables}, dialect
        self.is_plain = dialect is not Dialect.PRINTED and not _LATEX_COMMAND.search(text)
        self.writes_stars = self.is_plain and bool(_STAR.search(text))
        self.doubts: list[str] = []
        self._runs = set(re.findall(r"[A-Za-z]+", text))
        notations = " ".join([*_DIFFERENTIALS.findall(text), *_INDEX_RUN.findall(text)])
        self._in_notations = set(re.findall(r"[A-Za-z]+", notations))
        self._exponents = dict(_POWER_OF_E.findall(text))

    def split(self, word: str, *, in_subscript: bool = False) -> list[str]:
        """The names that a run of letters stands for."""
        if self.dialect is Dialect.PRINTED:
            return _PRINTED_NAME.findall(word)
        pieces = _split(word, self.declared)
        if in_subscript:
            return pieces
        if pieces == [word] and self._is_product_in_claim(word):
            return list(word)
        is_exponential = word in self._exponents and not (self.writes_stars and word.istitle())
        is_notation = is_exponential or word in self._in_notations or not FUNCTIONS.keys().isdisjoint(pieces)
        if len(pieces) == 1 or is_notation or not self.is_plain or self.variables.issuperset(pieces):
            return pieces
        is_capitalised = word.istitle()
        has_variable = not self.variables.isdisjoint(pieces[1:] if is_capitalised else pieces)
        stand_alone = self._runs.issuperset(pieces)
        product = "*".join(pieces)
        if self.writes_stars and (is_capitalised or not (has_variable or stand_alone)):
            if has_variable or stand_alone or not self.variables.isdisjoint(self._exponents.get(word, "")):
                self.doubts.append(f"{word} was read as one name; for the product, write {product}")
            return [word]
        are_elsewhere = all(any(piece in run for run in self._runs - {word}) for piece in pieces[1:])
        if self.writes_stars or (is_capitalised and not has_variable and not are_elsewhere):
            name = f"{pieces[0]}_{''.join(pieces[1:])}"
            self.doubts.append(f"{word} was read as the product {product}; for one name, write {name}")
        return pieces

    def _is_product_in_claim(self, word: str) -> bool:
        """As xyzw is, where its letters stand elsewhere too."""
        if self.dialect is not Dialect.CLAIM or self.writes_stars or word in FUNCTIONS or word in _NAMES:
            return False
        return set(word) <= set("".join(run for run in self._runs - {word} if run not in _NAMES))

    def is_unknown_function(self, word: str) -> bool:
        """Whether a word before a bracket looks like a misspelt function, and not like a product."""
        pieces = _split(word, self.declared)
        last = pieces[-1]
        is_known = last in self.declared or last in FUNCTIONS or last in _NAMES or last in ("f", "g", "h")
        if self.dialect is Dialect.PRINTED:
            return False
        return len(word) > 2 and not is_known and not {"x", "y", *self.declared} & set(pieces)


def _split(word: str, declared: Collection[str]) -> list[str]:
    """Known names, longest first, and single letters between them. Four letters out of order are a word."""
    if word in declared or word in FUNCTIONS or word in _NAMES:
        return [word]
    known = [name for name in (*declared, *_INSIDE_WORDS, *_NAMES) if name in word and name not in _ONLY_ALONE]
    pieces, start = [], 0
    while start < len(word):
        pieces.append(max((name for name in known if word.startswith(name, start)), key=len, default=word[start]))
        start += len(pieces[-1])
    runs = ["".join(run) for single, run in groupby(pieces, lambda piece: len(piece) == 1) if single]
    if any(len(run) > 3 and list(run) != sorted(run) for run in runs):
        return [word]
    return pieces
