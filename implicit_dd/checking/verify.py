"""`verify`: the verdict on a claim."""

from contextlib import suppress
from dataclasses import replace

from ..errors import ImplicitDDError
from ..guard import guarded
from ..reading.conditions import Relation
from ..reading.constructs.tables import NumberTable
from ..reading.faults import placed_in
from ..reading.lexemes import Dialect
from .care import FULL
from .claims import Claim, claims_in
from .clock import OutOfTime, within
from .doubts import doubt_of
from .hypotheses import sorted_hypotheses
from .repairs import allowance_for_repairs, repair_of
from .rulings import Ruling, links_of, ruling_on
from .tables import table_verdict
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
    >>> print(verify("(a - b)^2 = a^2 + 2ab + b^2").repair)
    it holds with − before 2ab
    >>> verify(r"\sqrt{x^2} = x", given="x > 0").status
    'proved'
    >>> verify(r"f[a,b] = \int_0^1 f'(a + t(b - a))\,dt").status
    'confirmed'

    Text that cannot be read raises `ParseError`, and a formula that is too large to write out raises `LimitError`.
    """
    check_seconds(seconds)
    found: list[tuple[Verdict, Trial | None]] = []

    def judge() -> None:
        found.extend([pair for own in claims_in(claim, given, Dialect.CLAIM) for pair in _verdicts(own, seed)])
        for k, (verdict, trial) in enumerate(found):
            if trial and verdict.status == "refuted":
                found[k] = replace(verdict, repair=repair_of(trial, allowance_for_repairs(seconds))), trial
                return

    with suppress(OutOfTime):
        within(seconds, judge)
    if found:
        return combined([verdict for verdict, _ in found])
    quotation = " ".join(claim.split())[:_LONGEST_QUOTATION] if isinstance(claim, str) else ""
    return Verdict("undecided", f"no verdict within the time limit of {seconds:g} seconds", quotation, cause=Cause.TIME)


def check_seconds(seconds: object) -> None:
    if not isinstance(seconds, int | float) or not seconds > 0:
        raise ImplicitDDError(f"the time limit must be a positive number of seconds, not {seconds!r}")


def _verdicts(claim: Claim, seed: int) -> list[tuple[Verdict, Trial | None]]:
    """One for each link."""
    content = claim.statement.content
    if isinstance(content, NumberTable):
        return [(table_verdict(content), None)]
    assert isinstance(content, Relation)
    hypotheses = sorted_hypotheses(claim)
    with placed_in(claim.statement.text):
        rulings = [ruling_on(claim, link, hypotheses, seed, FULL) for link in links_of(content)]
        return [(_beyond_doubt(ruling).in_full(), ruling.trial) for ruling in rulings]


def _beyond_doubt(ruling: Ruling) -> Ruling:
    doubt = doubt_of(ruling.trial) if ruling.fails else None
    return ruling if doubt is None else Ruling(ruling.trial, replace(doubt, notes=ruling.verdict.notes))
