"""A claim and its hypotheses as statements, with the remarks that authors add to them."""

import re
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ..tex.manuscripts import NEXT_DISPLAY
from .ast import Expression
from .conditions import conditions_in
from .constructs.operators import between_operators, defined_operator
from .constructs.tables import table_in
from .faults import Unreadable, placed_in
from .formulas import checked_text, items_in
from .lexemes import Dialect, Kind
from .resolver import Resolver, settled
from .roles import Clue, Roles
from .rows import formulas_in
from .scanner import lexemes_of
from .syntax import BRACES, Chain, Item, Phrase, Prose, factors_within, sole_factor
from .vocabulary import ADJECTIVES, CONDITIONALS, EQUIVALENT, FILLERS, IMPLIES, SOME
from .words import Words

_ROW_END = re.compile(rf"\\\\|\\cr\b|\\(?:short)?intertext|{NEXT_DISPLAY}")
_KNOWN_WORDS = ADJECTIVES | CONDITIONALS | FILLERS | {SOME, IMPLIES, EQUIVALENT, "there", "exists", "then"}


class Mood(Enum):
    """What the words before a relation make of it."""

    PLAIN = auto()
    CONDITION = auto()
    """After for, if or where."""
    EXISTENCE = auto()
    """After "for some"."""
    CONSEQUENCE = auto()
    """After ⇒."""
    EQUIVALENCE = auto()


_MOODS = {
    SOME: Mood.EXISTENCE,
    "exists": Mood.EXISTENCE,
    IMPLIES: Mood.CONSEQUENCE,
    "then": Mood.CONSEQUENCE,
    EQUIVALENT: Mood.EQUIVALENCE,
}


@dataclass(frozen=True)
class Statement:
    content: Expression
    """A condition, a table, or a letter that is only named, as in "for all x"."""
    mood: Mood = Mood.PLAIN
    text: str = ""
    """The whole text that it stands in."""


@dataclass(frozen=True)
class Sentence:
    """What one text says."""

    statements: Sequence[Statement]
    unread: Sequence[str] = ()
    """Conditions in words, which could not be understood."""
    doubts: Sequence[str] = ()


@dataclass(frozen=True)
class Excerpt:
    """Some of what a formula of a manuscript says."""

    text: str
    pick: Callable[[Sequence[Statement]], Sequence[Statement]]


Source = str | Excerpt | Sentence


@dataclass(frozen=True)
class _Clause:
    items: Sequence[Item]
    mood: Mood


@dataclass(frozen=True)
class _Parsed:
    text: str
    clauses: Sequence[_Clause]
    unread: Sequence[str]
    doubts: Sequence[str]
    stems: frozenset[str]
    resolved: dict[Hashable, Sentence] = field(default_factory=dict, compare=False)
    """What it has been found to say, by the roles of its own letters."""


def read_sentences(
    sources: Sequence[Source], dialects: Sequence[Dialect], names: Collection[str] = ()
) -> tuple[list[Sentence], Roles]:
    """A claim and then its hypotheses, read together, since each tells which letters of the others are functions.

    `names` stay whole.
    """
    parsed = [
        _parsed_source(source, dialect, frozenset(names)) for source, dialect in zip(sources, dialects, strict=True)
    ]
    chains = (item for p in parsed[1:] if isinstance(p, _Parsed) for c in p.clauses for item in c.items)
    asides = (item for p in parsed[:1] if isinstance(p, _Parsed) for c in p.clauses[1:] for item in c.items)
    operators = {defined_operator(item) for item in (*chains, *asides) if isinstance(item, Chain)}

    def resolve(resolver: Resolver) -> list[Sentence]:
        sentences = (_resolved(resolver, p) if isinstance(p, _Parsed) else p for p in parsed)
        return [
            Sentence(source.pick(sentence.statements)) if isinstance(source, Excerpt) else sentence
            for source, sentence in zip(sources, sentences, strict=True)
        ]

    def clues(sentences: list[Sentence]) -> Iterator[Clue]:
        return (
            clue for sentence in sentences for statement in sentence.statements for clue in statement.content.clues()
        )

    return settled(resolve, clues, Roles(operators=frozenset(filter(None, operators))), dialects[0])


class Row(NamedTuple):
    """Where a formula stands in the text of a display."""

    start: int
    first_lexeme: int
    last_lexeme: int


def rows_of(display: str) -> list[Row]:
    """The formulas of a display. Only the end of a row parts two."""
    rows: list[Row] = []
    for formula in formulas_in(lexemes_of(display, Words(display, dialect=Dialect.PRINTED)), rows_only=True):
        first = formula[0].position
        ends = [end.start() for end in _ROW_END.finditer(display, rows[-1].last_lexeme, first)] if rows else [0]
        rows.append(Row(max(ends, default=first), first, formula[-1].position))
    return rows


def has_faults(formula: str) -> bool:
    """Whether a formula holds a command or a character that is not known."""
    return any(lexeme.kind is Kind.FAULT for lexeme in lexemes_of(formula, Words(formula, dialect=Dialect.PRINTED)))


def _parsed_source(source: Source, dialect: Dialect, names: frozenset[str]) -> _Parsed | Sentence:
    if isinstance(source, Excerpt):
        return _parsed(source.text, Dialect.PRINTED, names)
    return _parsed(source, dialect, names) if isinstance(source, str) else source


@lru_cache(maxsize=256)
def _parsed(text: str, dialect: Dialect, names: frozenset[str]) -> _Parsed:
    with placed_in(checked_text(text)):
        words = Words(text, names, dialect=dialect)
        items = [part for item in items_in(lexemes_of(text, words), text) for part in _with_remark_apart(item)]
        clauses: list[_Clause] = []
        unread: list[str] = []
        own: list[Item] = []
        mood = Mood.PLAIN
        for item, following in zip(items, [*items[1:], None], strict=True):
            if not isinstance(item, Prose):
                own.append(item)
                continue
            is_known = _KNOWN_WORDS.issuperset(item.words)
            is_inside = isinstance(following, Phrase | Chain) and bool(
                _first_phrase(following).runs[0].sign in ("+", "±")
            )
            if (own and not item.is_apart and not is_known) or is_inside:
                raise Unreadable(f'cannot read the words "{" ".join(item.words)}"', item.position)
            if not is_known and (mood is Mood.CONDITION or not CONDITIONALS.isdisjoint(item.words)):
                unread.append(" ".join(item.words))
            own += [item] if is_known else []
            if (new := _mood_after(item.words, mood, is_known)) is not None:
                clauses.append(_Clause(own, mood))
                own, mood = [item._replace(words=_leading(item.words))] if is_known else [], new
        clauses.append(_Clause(own, mood))
        clauses = [clause for clause in clauses if not all(isinstance(item, Prose) for item in clause.items)]
        stems = frozenset(factor.stem for factor in factors_within(*items) if factor.stem)
        return _Parsed(text, clauses, unread, words.doubts, stems)


def _first_phrase(item: Phrase | Chain) -> Phrase:
    return item.sides[0] if isinstance(item, Chain) else item


def _leading(words: Sequence[str]) -> tuple[str, ...]:
    """The words that belong to what follows: those from the first conditional on."""
    return tuple(words[next((k for k, word in enumerate(words) if word in CONDITIONALS), len(words)) :])


def _mood_after(words: Sequence[str], mood: Mood, is_known: bool) -> Mood | None:
    """None if the clause goes on."""
    if found := next((_MOODS[word] for word in words if word in _MOODS), None):
        return found
    if not CONDITIONALS.isdisjoint(words):
        return Mood.CONDITION
    return None if is_known else mood


def _with_remark_apart(item: Item) -> list[Item]:
    r"""A formula without braces round it, and then what a last bracket says of it, as in a = b \quad (n ≥ 1)."""
    if (group := sole_factor(item).group(BRACES, "(")) and any(
        isinstance(inner, Chain | Prose) for inner in group.items
    ):
        return [part for inner in group.items for part in _with_remark_apart(inner)]
    if not isinstance(item, Chain):
        return [item]
    *runs, last = item.sides[-1].runs
    *factors, final = last.factors
    remark = final.group("(")
    if not (factors and remark and any(isinstance(inner, Chain | Prose) for inner in remark.items)):
        return [item]
    side = item.sides[-1]._replace(runs=(*runs, last._replace(factors=tuple(factors))))
    opening = [] if isinstance(remark.items[0], Prose) else [Prose(("for",), final.position)]
    return [item._replace(sides=(*item.sides[:-1], side)), *opening, *remark.items]


def _resolved(resolver: Resolver, parsed: _Parsed) -> Sentence:
    key = (resolver.dialect, resolver.roles.of_letters(parsed.stems))
    if key not in parsed.resolved:
        with placed_in(parsed.text):
            statements = [
                Statement(content, clause.mood, parsed.text)
                for k, clause in enumerate(parsed.clauses)
                for content in _contents(resolver, clause, is_first=k == 0)
            ]
        parsed.resolved[key] = Sentence(statements, parsed.unread, parsed.doubts)
    return parsed.resolved[key]


def _contents(resolver: Resolver, clause: _Clause, *, is_first: bool) -> list[Expression]:
    first = clause.items[0]
    if is_first and (table := table_in(resolver, first)):
        return [table]
    if is_first and isinstance(first, Chain) and (identity := between_operators(resolver, first)):
        return [identity, *conditions_in(resolver, clause.items[1:])]
    return conditions_in(resolver, clause.items)
