"""A claim together with its hypotheses, from text or from SymPy's objects."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..errors import ImplicitDDError, ParseError
from ..reading.ast import Dots, Fixed, Letter, Listing, integer
from ..reading.conditions import Condition, Each, Membership, Relation
from ..reading.constructs.brackets import FaceBracket
from ..reading.constructs.calls import Application
from ..reading.constructs.differences import Differenced
from ..reading.constructs.dots import Elided
from ..reading.constructs.tables import NumberTable
from ..reading.conventions import MEAN_VALUES
from ..reading.lexemes import Dialect
from ..reading.roles import Roles
from ..reading.statements import Excerpt, Mood, Sentence, Source, Statement, read_sentences
from ..terms.kinds import Sign
from .sympy_claims import Implicit, sentence_of


@dataclass(frozen=True)
class Claim:
    """One chain of relations, or one table, with all that is given for it."""

    statement: Statement
    hypotheses: Sequence[Statement]
    roles: Roles
    existential: frozenset[str]
    """The letters that follow "for some"."""
    curve: Implicit | None
    unread: Sequence[str]
    """Conditions in words that could not be understood."""
    remarks: Sequence[str]
    """How the text was read, where the author may not expect it."""
    dialect: Dialect

    def about(self, link: Relation) -> "Claim":
        """The same hypotheses for one link."""
        return replace(self, statement=replace(self.statement, content=link))

    @property
    def signs(self) -> Sequence[Sign]:
        content = self.statement.content
        return content.signs if isinstance(content, Relation) else (Sign.ABOUT,)


def claims_in(claim: object, given: object, dialect: Dialect) -> list[Claim]:
    """What a text or an object claims. Hypotheses are always taken as typed, whatever the claim's dialect."""
    if isinstance(given, Mapping):
        raise ImplicitDDError('given must hold formulas, such as ["n = 4", "f(x) = 1/x"]')
    items = list(given) if isinstance(given, list | tuple | set | frozenset) else [] if given is None else [given]
    sources = [_source(claim, "the claim"), *(_source(item, "a hypothesis") for item in items)]
    (own, *others), roles = read_sentences(sources, [dialect, *[Dialect.CLAIM] * len(items)])
    hypotheses = [
        part for sentence in others for statement in sentence.statements for part in _as_hypotheses(statement)
    ]
    every = [statement for sentence in (own, *others) for statement in sentence.statements]
    existential = _existential([statement for statement in every if statement.mood is Mood.EXISTENCE])
    curve = next((item for item in items if isinstance(item, Implicit)), None)
    unread = [words for sentence in (own, *others) for words in sentence.unread]
    remarks = own.doubts if dialect is Dialect.PRINTED else ()
    return [
        Claim(
            statement,
            [*hypotheses, *(part for aside in asides for part in _as_hypotheses(aside))],
            roles,
            existential,
            curve,
            unread,
            remarks,
            dialect,
        )
        for statement, asides in _claimed(own.statements)
    ]


def _source(value: object, what: str) -> Source:
    return value if isinstance(value, str | Excerpt | Sentence) else sentence_of(value, what)


def _claimed(statements: Sequence[Statement]) -> Iterator[tuple[Statement, list[Statement]]]:
    """Each statement that is claimed, with those beside it that are its conditions."""
    if not statements:
        raise ParseError("the formula is empty")
    turn = next((k for k, s in enumerate(statements) if k and s.mood in (Mood.CONSEQUENCE, Mood.EQUIVALENCE)), 0)
    if turn and statements[turn].mood is not statements[0].mood:
        before, after = statements[:turn], statements[turn:]
        yield from ((claimed, [*before, *asides]) for claimed, asides in _claimed(after))
        if after[0].mood is Mood.EQUIVALENCE:
            yield from ((claimed, [*after, *asides]) for claimed, asides in _claimed(before))
        return
    equations = [statement for statement in statements if _is_equation(statement)]
    main = [s for s in equations if s.mood not in (Mood.CONDITION, Mood.EXISTENCE)] or equations[-1:]
    main += [s for s in equations if s not in main and _spells_out(s)]
    # Beside an identity, n ≥ 2 and h = b - a are its conditions.
    claimed = [s for s in main if s is main[0] or not _names_a_letter(s)] or list(statements[:1])
    for k, statement in enumerate(claimed):
        content = statement.content
        if not isinstance(content, Relation | NumberTable) or any(isinstance(side, Each) for side in content.children):
            what = "no equation" if isinstance(content, Condition) else "an expression, not an equation"
            raise ParseError(f"the claim is {what}", statement.text, content.position)
        others = [s for s in statements if all(s is not other for other in claimed)]
        asides = [s for s in others if isinstance(s.content, Condition)]
        yield statement, [*(s for s in claimed[:k] if _names_a_letter(s)), *asides]


def _is_equation(statement: Statement) -> bool:
    content = statement.content
    is_chain = isinstance(content, Relation) and any(sign.is_equality or sign is Sign.ABOUT for sign in content.signs)
    return is_chain or isinstance(content, NumberTable)


def _spells_out(statement: Statement) -> bool:
    """Whether it says what the brackets or the divided differences of g are. As g settles these, that is a claim."""
    left = statement.content.children[0]
    is_of_g = isinstance(left, Differenced) and len(left.rows) == 2 and bool(left.find(Elided))
    return is_of_g or (isinstance(left, FaceBracket) and any(index.free_letters() for index in left.indices))


def _names_a_letter(statement: Statement) -> bool:
    content = statement.content
    if not isinstance(content, Relation):
        return False
    if len(content.sides) > 2:
        return all(isinstance(side, Letter | Dots | Fixed) for side in content.sides)
    return content.signs == (Sign.DEFINED,) or isinstance(content.sides[0], Letter)


def _as_hypotheses(statement: Statement) -> list[Statement]:
    """g(x,y) = x² + y² - 1 = 0 is the definition of g, and g(x,y) = 0. A letter after "for all" says nothing."""
    content = statement.content
    match content:
        case Relation((Application(Letter("g")) as g, formula, zero), (Sign.EQUAL, Sign.EQUAL)) if zero == integer(0):
            return [replace(statement, content=Relation((g, side), (Sign.EQUAL,))) for side in (formula, zero)]
        case Membership(Letter(stem), collection) if stem in MEAN_VALUES and not isinstance(collection, Listing):
            return []  # ξ ∈ I only names the interval of an unknown point
        case Condition():
            return [statement]
    if statement.mood is Mood.PLAIN:
        raise ParseError("a hypothesis is an expression, not an equation", statement.text, content.position)
    return []


def _existential(statements: Sequence[Statement]) -> frozenset[str]:
    """The letters that "for some" speaks of. Of a < c and c < b that is the c, as it is of a < c < b."""
    letters = [[part.stem for part in (s.content, *s.content.children) if isinstance(part, Letter)] for s in statements]
    common = set(letters[0]).intersection(*letters[1:]) if len(letters) > 1 else set()
    return frozenset(common or {own[len(own) // 2 if len(own) > 2 else 0] for own in letters if own})
