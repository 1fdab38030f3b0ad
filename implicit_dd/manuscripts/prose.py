"""What only the words of a sentence say: an interpolant, a degree, a permutation, "for some", the kind of a number.

Words are known by their stems, most of which several languages share.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..reading.ast import Dots, Expression, Letter, Listing, as_written
from ..reading.conditions import Each, Membership, Property, Relation
from ..reading.constructs.calls import Application
from ..reading.constructs.dots import with_dots
from ..reading.constructs.interpolants import GeneralPolynomial, Interpolant
from ..reading.constructs.letters import Accented, Permuted
from ..reading.constructs.node_lists import NodeList
from ..reading.conventions import (
    COEFFICIENTS,
    COUNTERS,
    DATA,
    INDICES,
    INTERPOLANTS,
    MEAN_VALUES,
    POLYNOMIAL_SPACES,
    SIZES,
    VARIABLES,
)
from ..reading.statements import Mood, Sentence, Statement
from ..terms.kinds import Sign
from . import outline
from .facts import Fact, Kind, statements_in
from .names import Name
from .outline import Passage

_INTERPOLATES = re.compile(r"interpol|agrees? with|coincides? with", re.IGNORECASE)
_POLYNOMIAL = re.compile(r"pol[iy]n[oôó]m", re.IGNORECASE)
_DEGREE = re.compile(
    r"(?:degree|grad[eo]?s?|grau|degré)(?:\W+(?:at most|höchstens|au plus|no máximo))?\W*$", re.IGNORECASE
)
_PERMUTES = re.compile(r"permut|reorder|rearrang", re.IGNORECASE)
_SOME = re.compile(r"(?:\bsome|\bexiste?s?|existiert|gibt es|algum|certain)(?:\W+\w+){0,3}\W*$", re.IGNORECASE)
_ARBITRARY = re.compile(r"arbitr|distin[ct]|beliebig|verschieden|quelconque|general|allgemein", re.IGNORECASE)
_ADJECTIVES = {
    re.compile(r"(?<!non-)(?<!non)positi\w*(?:\W+\w+)?\W*$", re.IGNORECASE): "positive",
    re.compile(r"(?:integers?|inteiros?|entiers?|ganzen? zahl(?:en)?)\W*$", re.IGNORECASE): "integer",
}
_OF = re.compile(r"\s*(?:of|for|to|von|zu|de|di)\s*")
_CENTRE = re.compile(r"\b(?:about|around|near|um|autour de|em torno de)\W*$")
_AND = re.compile(r"[\s,]*(?:and|und|et|e|y)\s*")
_X, _I = Letter("x"), Letter("i")


@dataclass(frozen=True)
class _Mention:
    """What a formula of the sentence speaks of, and the words before it."""

    passage: Passage
    words: str
    items: Sequence[Expression]
    content: Expression | None

    @property
    def letter(self) -> Letter | None:
        """The p of $p$, $p(x)$ or $p ∈ P_n$."""
        item = self.items[0] if len(self.items) == 1 else None
        return _letter_in(item.head if isinstance(item, Application) else item)

    @property
    def nodes(self) -> NodeList | None:
        """Of a list of points such as (x_0, f_0), their first coordinates. A lone x_i is no list."""
        items = [item.items[0] if isinstance(item, Listing) else item for item in self.items]
        letters = [item for item in items if isinstance(item, Letter)]
        if len(letters) == len(self.items) > 1 and all(u.family in COEFFICIENTS for u in letters):
            return NodeList(tuple(letters), _X.stem)
        is_list = len(letters) + items.count(Dots()) == len(items) and letters and letters[0].indices
        if not is_list or Dots() in (items[0], items[-1]) or (len(items) == 1 and items[0].free_letters() & COUNTERS):
            return None
        are_alike = all(letter.stem.startswith(letters[0].stem) or letter.stem in VARIABLES for letter in letters)
        return NodeList(with_dots(items), letters[0].stem) if are_alike else None


def _letter_in(item: Expression | None) -> Letter | None:
    item = item.letter if isinstance(item, Accented) and isinstance(item.inside, Letter) else item
    return item if isinstance(item, Letter) else None


def speaks_in_general(sentence: outline.Sentence) -> bool:
    """Whether its words end the special cases before it."""
    return any(_ARBITRARY.search(part) for part in sentence if isinstance(part, str))


def stated_in(sentence: outline.Sentence) -> Iterator[Passage]:
    """Its formulas, but for the z = 0 of "expand about z = 0"."""
    for before, part in pairwise(["", *sentence]):
        if isinstance(part, Passage) and not (isinstance(before, str) and _CENTRE.search(before)):
            yield part


class ProseReader:
    """Reads sentences in their order, since one may speak of the nodes of the last."""

    def __init__(self) -> None:
        self._last_nodes: _Mention | None = None

    def facts_in(self, sentence: outline.Sentence) -> Iterator[Fact]:
        words = " ".join(part for part in sentence if isinstance(part, str))
        mentions = _with_lists_joined(_mentions(sentence))
        for mention in mentions:
            yield from _properties(mention)
        yield from _polynomials(mentions, bool(_POLYNOMIAL.search(words)))
        if _INTERPOLATES.search(words):
            yield from self._interpolants(mentions)
        if _PERMUTES.search(words):
            yield from _permutation(mentions)
        self._last_nodes = next((m for m in reversed(mentions) if m.nodes and len(m.items) > 1), self._last_nodes)

    def _interpolants(self, mentions: Sequence[_Mention]) -> Iterator[Fact]:
        """Each name takes the nodes after it, or else the last ones before it."""
        stems = [m.letter.stem for m in mentions if m.letter]
        function = Letter(next((stem for stem in stems if stem in DATA), DATA[0]), is_function=True)
        seen: set[Letter] = set()
        for k, mention in enumerate(mentions):
            letter = mention.letter
            if not letter or not _may_interpolate(letter) or letter in seen or _DEGREE.search(mention.words):
                continue
            seen.add(letter)
            around = [*mentions[k + 1 :], *reversed(mentions[:k])]
            if self._last_nodes and self._last_nodes.passage.location.is_near(mention.passage.location):
                around.append(self._last_nodes)
            listed = next((m for m in around if m.nodes and m.nodes.stem in VARIABLES), None)
            if listed and listed.nodes:
                passage = min(mention.passage, listed.passage, key=lambda p: isinstance(p, outline.Formula))
                if not isinstance(passage, outline.Formula):
                    gloss = (
                        f"{letter.stem} interpolates {function.stem} at the nodes of line {listed.passage.place.line}"
                    )
                    yield replace(_function(passage, letter, Interpolant(function, listed.nodes, _X)), gloss=gloss)


def _may_interpolate(letter: Letter) -> bool:
    return any(letter.stem == stem + accent for stem in INTERPOLANTS for accent in ("", "tilde", "hat", "bar"))


def _mentions(sentence: outline.Sentence) -> Iterator[_Mention]:
    for before, part in pairwise(["", *sentence]):
        if isinstance(part, Passage):
            contents = [statement.content for statement in statements_in(part.text)]
            first = contents[0] if contents else None
            if isinstance(first, Relation) and (Dots() in first.sides or _are_members(first.sides)):
                contents = [side for side in first.sides if not isinstance(side, Letter) or side.indices]
            elif isinstance(first, Listing) and first.opening == r"\{":
                contents = as_written(first.items)
            elif isinstance(first, Relation | Membership | Property):
                subject = _between_bounds(contents) or first.children[0]
                contents = as_written(subject.items) if isinstance(subject, Each) else [subject]
            yield _Mention(part, before if isinstance(before, str) else "", contents, first)


def _between_bounds(contents: Sequence[Expression]) -> Expression | None:
    """The c of a < c < b, or of a ≤ c and c ≤ b, as c ∈ [a, b] is read."""
    match contents:
        case [Relation((_, middle, _), signs), *_] if not any(sign.is_equality for sign in signs):
            return middle
        case [Relation((_, middle), (sign,)), Relation((again, _)), *_] if middle == again and not sign.is_equality:
            return middle
    return None


def _are_members(sides: Sequence[Expression]) -> bool:
    """As in x_0 < x_1 < x_2."""
    return all(isinstance(side, Letter) and side.indices and not side.free_letters() & COUNTERS for side in sides)


def _with_lists_joined(mentions: Iterator[_Mention]) -> list[_Mention]:
    """$x_0, x_1$ and $x_2$ is one list."""
    joined: list[_Mention] = []
    for mention in mentions:
        longer = replace(joined[-1], items=[*joined[-1].items, *mention.items]) if joined else None
        if (
            longer
            and _AND.fullmatch(mention.words)
            and len(mention.items) == 1
            and longer.nodes
            and longer.nodes.stem in VARIABLES
        ):
            joined[-1] = longer
        else:
            joined.append(mention)
    return joined


def _fact(kind: Kind, passage: Passage, content: Expression, name: Name | None = None, mood: Mood = Mood.PLAIN) -> Fact:
    return Fact(kind, passage, Sentence([Statement(content, mood)]), content, name)


def _function(passage: Passage, letter: Letter, body: Expression) -> Fact:
    letter = replace(letter, is_function=True)
    definition = Relation((Application(letter, (_X,)), body), (Sign.DEFINED,))
    return _fact(Kind.DEFINITION, passage, definition, Name(letter, ("x",)))


def _properties(mention: _Mention) -> Iterator[Fact]:
    letters = tuple(filter(None, map(_letter_in, mention.items)))
    if not letters or isinstance(mention.passage, outline.Formula):
        return
    if _SOME.search(mention.words) and letters[0].stem not in INDICES | SIZES | MEAN_VALUES | {"x"}:
        yield _fact(Kind.CONDITION, mention.passage, letters[0], mood=Mood.EXISTENCE)
    for pattern, adjective in _ADJECTIVES.items():
        if pattern.search(mention.words):
            yield _fact(Kind.CONDITION, mention.passage, Property(Each(letters), adjective))


def _polynomials(mentions: Sequence[_Mention], is_named: bool) -> Iterator[Fact]:
    """p ∈ P_n, "a polynomial p of degree n", or "the polynomial p of f of degree n"."""
    subjects = [m for k, m in enumerate(mentions) if not (k and mentions[k - 1].letter and _OF.fullmatch(m.words))]
    for mention, following in zip(subjects, [*subjects[1:], None], strict=False):
        letter, content, degree = mention.letter, mention.content, None
        if isinstance(content, Membership) and isinstance(space := content.collection, Letter):
            degree = space.indices[0] if space.stem in POLYNOMIAL_SPACES and len(space.indices) == 1 else None
        elif is_named and following and _DEGREE.search(following.words) and len(following.items) == 1:
            degree = following.items[0]
        if letter and degree and letter.stem not in COUNTERS - set(INTERPOLANTS) and letter.stem != "x":
            fact = _function(mention.passage, letter, GeneralPolynomial(letter.stem, degree, _X))
            yield replace(
                fact, gloss=f"{letter.stem} is any polynomial of the degree in line {mention.passage.place.line}"
            )


def _permutation(mentions: Sequence[_Mention]) -> Iterator[Fact]:
    """The first of two lists is taken as the new name for the other. A list of indices permutes the numbers."""
    lists = [(m.passage, m.nodes.stem) for m in mentions if m.nodes and len(m.items) > 1]
    permuted = Permuted("sigma", _I)
    for passage, stem in lists[:1]:
        other = next((name for _, name in lists if name != stem), None)
        if other or stem in COUNTERS:
            head = Letter(stem, (_I,))
            body = Letter(other, (permuted,)) if other else permuted
            yield _fact(Kind.DEFINITION, passage, Relation((head, body), (Sign.DEFINED,)), Name(head))
