"""The conventions that a claim leaves open, such as whether e is Euler's number. A refutation must survive them all."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..reading.ast import Expression, Fixed, Letter, Raised, plain_letters
from ..reading.conditions import Relation
from ..reading.constructs.arrays import Array
from ..reading.constructs.contours import Contour
from ..reading.constructs.functions import Known
from ..reading.constructs.integrals import Integration
from ..reading.constructs.numerals import Decimal
from ..reading.constructs.piecewise import Case, Distinction, Truncated
from ..reading.constructs.sums import Accumulation, with_wide_sums
from ..reading.conventions import IDENTITY, INDICES
from ..reading.scope import Rounding
from ..terms.arithmetic import EULER, IMAGINARY, ONE, variable
from ..terms.kinds import Sign, Term
from .claims import Claim
from .hypotheses import Hypotheses, is_plain

_E = Letter("e")
_MEANINGS = {"e": (EULER, "e is Euler's number"), "i": (IMAGINARY, "i is the imaginary unit")}


@dataclass(frozen=True)
class Interpretation:
    constants: Mapping[Term, Term] = field(default_factory=dict)
    whole: frozenset[str] = frozenset()
    """Letters to be taken as whole numbers, although nothing in the claim forces that."""
    has_wide_sums: bool = False
    has_rising_knots: bool = False
    has_ordered_simplex: bool = False
    rounding: Rounding = Rounding.NONE
    notes: tuple[str, ...] = ()


def first_interpretation(claim: Claim, hypotheses: Hypotheses) -> Interpretation:
    """e is Euler's number under an exponent or among numbers. i is imaginary in such an exponent, or by a contour."""
    parts = _parts(claim)
    exponents = [part.exponent for part in parts if isinstance(part, Raised) and part.base in (_E, Fixed(EULER))]
    constants: dict[Term, Term] = {}
    is_only_letter = claim.statement.content.free_letters() == {"e"} and "e" in _open_letters(claim, hypotheses)
    powers = (part for part in parts if isinstance(part, Raised) and not isinstance(part.exponent, Fixed))
    if is_only_letter or any(part.base == _E for part in powers):
        constants[variable("e")] = EULER
    exponents += [part for part in parts if isinstance(part, Known) and part.name == "exp"]
    is_phase = any("i" in exponent.free_letters() for exponent in exponents) or any(
        isinstance(p, Contour) for p in parts
    )
    notes: tuple[str, ...] = ()
    if is_phase and "i" in _open_letters(claim, hypotheses):
        constants[variable("i")], notes = IMAGINARY, (_MEANINGS["i"][1],)
    if any(isinstance(part, Array) for part in parts):
        sizes = (
            part.indices[0]
            for part in parts
            if isinstance(part, Letter) and part.family == IDENTITY + "_" and not part.is_function
        )
        constants |= {
            variable(IDENTITY, size.term): ONE for size in sizes if isinstance(size, Fixed) and size.term is not ONE
        }
        constants[variable(IDENTITY)] = ONE
    return Interpretation(constants, notes=notes)


def other_interpretations(
    first: Interpretation, claim: Claim, hypotheses: Hypotheses, link: Relation, indices: set[str]
) -> Iterator[Interpretation]:
    """`indices` are the letters that are whole numbers in the first one already."""
    parts = _parts(claim)
    letters = {name for name in _open_letters(claim, hypotheses) - indices if variable(name) not in first.constants}
    chosen = [name for name in _MEANINGS if name in letters]
    constants: dict[Term, Term] = {**first.constants, **{variable(name): _MEANINGS[name][0] for name in chosen}}
    with_constants = replace(first, constants=constants, notes=(*first.notes, *(_MEANINGS[name][1] for name in chosen)))
    if chosen:
        yield with_constants
    if link.find(Accumulation) and with_wide_sums(link) != link:
        yield replace(first, has_wide_sums=True, notes=(*first.notes, "a sum takes in the later terms with its index"))
    counted = claim.statement.content.free_letters() & INDICES - hypotheses.kinds.stated.keys() - indices
    for base in (first, with_constants) if chosen else (first,):
        if whole := frozenset(name for name in counted if variable(name) not in base.constants):
            yield replace(base, whole=whole, notes=(*base.notes, f"{', '.join(sorted(whole))} taken as whole"))
    if any(isinstance(part, Truncated | Distinction) for part in parts) and not _has_case_of_equal_knots(link):
        yield replace(
            first, has_rising_knots=True, notes=(*first.notes, "the knots are taken to rise with their subscripts")
        )
    if any(isinstance(part, Integration) and part.is_over_simplex for part in parts):
        yield replace(first, has_ordered_simplex=True)
    if link.signs[0] is Sign.ABOUT or any(isinstance(part, Decimal) for part in parts):
        for rounding in (Rounding.RESULTS, Rounding.ALL):
            yield replace(
                with_constants, rounding=rounding, notes=(*with_constants.notes, "up to the rounding of its decimals")
            )


def _has_case_of_equal_knots(link: Relation) -> bool:
    """Rising knots would leave such a case untested."""
    conditions = (condition for case in link.find(Case) for condition in case.conditions)
    return any(
        isinstance(condition, Relation)
        and condition.signs[0] in (Sign.EQUAL, Sign.UNEQUAL)
        and any(isinstance(side, Letter) and side.indices for side in condition.sides)
        for condition in conditions
    )


def _parts(claim: Claim) -> list[Expression]:
    return [part for statement in (claim.statement, *claim.hypotheses) for part in statement.content.walk()]


def _open_letters(claim: Claim, hypotheses: Hypotheses) -> set[str]:
    """The plain letters of the claim that are no subscripts, and that no hypothesis says anything of."""
    content = claim.statement.content
    subscripts = {stem for letter in content.find(Letter) for index in letter.indices for stem in plain_letters(index)}
    bound = {stem for part in content.find(Accumulation) for stem in part.bound_letters}
    restricted = {
        stem
        for s in hypotheses.conditions
        if is_plain(s.content)
        for side in s.content.children
        if isinstance(side, Letter)
        for stem in side.free_letters()
    }
    in_definitions = {
        stem
        for family in hypotheses.functions.values()
        for clause in family.clauses
        for stem in plain_letters(clause.body) - clause.letters
    }
    return (
        (plain_letters(content) | in_definitions) - (subscripts - bound) - restricted - hypotheses.kinds.stated.keys()
    )
