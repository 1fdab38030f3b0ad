"""`verify`: the verdict on a claim."""

from dataclasses import replace
from itertools import pairwise

from ..errors import ImplicitDDError
from ..guard import guarded
from ..reading.ast import Dots, Letter
from ..reading.conditions import Relation
from ..reading.constructs.numerals import as_result
from ..reading.constructs.sums import with_wide_sums
from ..reading.constructs.tables import NumberTable
from ..reading.faults import placed_in
from ..reading.lexemes import Dialect
from ..reading.scope import Rounding, Scope
from ..terms.kinds import Sign
from .claims import Claim, claims_in
from .clock import OutOfTime, within
from .hypotheses import Hypotheses, sorted_hypotheses
from .interpretations import Interpretation, first_interpretation, other_interpretations
from .tables import table_verdict
from .tasks import Link
from .trials import Trial
from .verdicts import Cause, Verdict, combined

_LONGEST_QUOTATION = 300


@guarded
def verify(claim: object, given: object = (), *, seed: int = 0, seconds: float = 60) -> Verdict:
    r"""Prove, confirm or refute an identity, with its undefined functions general.

    `claim` is text, LaTeX, a SymPy relation, or an expression that is to be zero. `given` is one hypothesis or a
    list of them, in the same forms: definitions, conditions and values. Letters are real unless stated. The points
    that are tried follow from `seed`, and a claim that takes more than `seconds` is undecided.

    >>> verify(r"f[a,b,c] = \frac{f[b,c] - f[a,b]}{c - a}").status
    'proved'
    >>> verify(r"\sqrt{x^2} = x")
    refuted: at x = -1, where the left side is 1 and the right side is -1
      read as: sqrt(x**2) = x
    >>> verify(r"\sqrt{x^2} = x", given="x > 0").status
    'proved'
    >>> verify(r"f[a,b] = \int_0^1 f'(a + t(b - a))\,dt").status
    'confirmed'

    Text that cannot be read raises `ParseError`, and a formula that is too large to write out raises `LimitError`.
    """
    return verdict_on(claim, given, Dialect.CLAIM, seed, seconds)


def verdict_on(claim: object, given: object, dialect: Dialect, seed: int, seconds: float) -> Verdict:
    """In a manuscript, whose dialect is what TeX prints, a letter may be defined elsewhere."""
    check_seconds(seconds)

    def judge() -> Verdict:
        claims = claims_in(claim, given, dialect)
        return combined([verdict for own in claims for verdict in _verdicts(own, seed, dialect is Dialect.PRINTED)])

    try:
        return within(seconds, judge)
    except OutOfTime:
        quotation = " ".join(str(claim).split())[:_LONGEST_QUOTATION] if isinstance(claim, str) else ""
        return Verdict(
            "undecided", f"no verdict within the time limit of {seconds:g} seconds", quotation, cause=Cause.TIME
        )


def check_seconds(seconds: object) -> None:
    if not isinstance(seconds, int | float) or not seconds > 0:
        raise ImplicitDDError(f"the time limit must be a positive number of seconds, not {seconds!r}")


def _verdicts(claim: Claim, seed: int, is_in_document: bool) -> list[Verdict]:
    """One for each link."""
    content = claim.statement.content
    if isinstance(content, NumberTable):
        return [table_verdict(content)]
    assert isinstance(content, Relation)
    links = [
        Relation(pair, (sign,), position=content.position)
        for pair, sign in zip(pairwise(content.sides), content.signs, strict=True)
    ]
    hypotheses = sorted_hypotheses(claim)
    with placed_in(claim.statement.text):
        return [_link_verdict(claim, link, hypotheses, seed, is_in_document) for link in _joined_at_dots(links)]


def _joined_at_dots(links: list[Relation]) -> list[Relation]:
    """a = ⋯ = b says that a = b."""
    result: list[Relation] = []
    for link in links:
        if result and isinstance(link.sides[0], Dots):
            sign = link.signs[0] if result[-1].signs[0].is_equality else result[-1].signs[0]
            link = replace(link, sides=(result.pop().sides[0], link.sides[1]), signs=(sign,))
        result.append(link)
    return result


def _link_verdict(claim: Claim, relation: Relation, hypotheses: Hypotheses, seed: int, is_in_document: bool) -> Verdict:
    """The verdict in the first interpretation, unless the link fails there and holds in another."""
    first, sign = first_interpretation(claim, hypotheses), relation.signs[0]
    trial = Trial(Link(claim, relation, hypotheses, first), seed, is_in_document)
    if not (sign.is_equality or sign is Sign.ABOUT):
        detail = "only identities are judged, and this is an inequality or another relation"
        return Verdict("undecided", detail, " ".join(claim.statement.text.split()), cause=Cause.INEQUALITY)
    verdict = trial.verdict()
    if verdict.status == "refuted" or verdict.cause in (Cause.OPEN_LETTER, Cause.DOMAIN, Cause.NO_POINT):
        for interpretation in other_interpretations(first, claim, hypotheses, sign, trial.indices):
            own = with_wide_sums(relation) if interpretation.has_wide_sums else relation
            other_trial = Trial(Link(claim, own, hypotheses, interpretation), seed, is_in_document)
            other = other_trial.verdict()
            if other and interpretation.rounding is Rounding.ALL and sign is not Sign.ABOUT:
                detail = "the sides agree only if the decimals inside them are rounded too"
                other = Verdict("undecided", detail, cause=Cause.ROUNDING)
            if other or _is_more_to_the_point(interpretation, first, other, sign):
                trial, verdict = other_trial, other
            if verdict or verdict.cause is Cause.ROUNDING:
                break
    if sign is Sign.ABOUT and verdict.status == "refuted" and not _is_rounded_number(relation):
        verdict = Verdict("undecided", "nothing says how close ≈ is to be", cause=Cause.ROUNDING)
    return replace(verdict, reading=trial.reading())


def _is_more_to_the_point(interpretation: Interpretation, first: Interpretation, verdict: Verdict, sign: Sign) -> bool:
    """Whether a verdict that does not hold replaces the first: so it is for whole indices, and for rounded numbers."""
    if interpretation.rounding is not Rounding.NONE:
        return verdict.cause is Cause.ROUNDING or (sign is Sign.ABOUT and verdict.cause is Cause.DOMAIN)
    return bool(interpretation.whole) and interpretation.constants == first.constants


def _is_rounded_number(relation: Relation) -> bool:
    """Whether a side of ≈ is a written number, which shows by its digits how close it is meant to be."""
    return any(
        as_result(side, Scope.outermost(), is_approximate=True) for side in relation.sides if not side.find(Letter)
    )
