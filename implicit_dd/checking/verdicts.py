"""What a check of an identity finds."""

from dataclasses import dataclass
from enum import StrEnum, auto
from html import escape
from typing import Literal

from sympy import Expr

Status = Literal["proved", "confirmed", "refuted", "undecided"]


class Cause(StrEnum):
    """Why a claim is undecided."""

    INEQUALITY = auto()
    UNSUPPORTED = auto()
    """It needs mathematics that the package does not have."""
    NO_POINT = auto()
    """Too few points, or values of the indices, meet the hypotheses."""
    DOMAIN = auto()
    """It holds only for some values, and nothing says that these are meant."""
    OPEN_LETTER = auto()
    """It fails for a letter that may have a meaning which is not given."""
    UNUSED_HYPOTHESIS = auto()
    ROUNDING = auto()
    TIME = auto()


@dataclass(frozen=True)
class Counterexample:
    """Where the two sides differ: values by name (indices, symbols, functions), and what each side is there."""

    values: dict[str, Expr]
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Repair:
    """One small edit that makes a formula hold, in the author's own notation.

    `formula` is the whole formula with the edit made: there, `new` stands at `position` in place of `old`.
    """

    description: str
    formula: str
    position: int
    old: str
    new: str

    def __str__(self) -> str:
        return self.description


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of `verify`. It is true if the claim is proved or confirmed.

    `status` is one of these, and `detail` says more:

    - proved: the difference of the sides is zero by exact algebra.
    - confirmed: the sides agree at random points, for each stated value of the indices.
    - refuted: they differ at `counterexample`. If one small edit makes the claim hold, that is `repair`.
    - undecided: none of these, for the `cause` given.

    `reading` shows how the claim was understood, and `notes` what was assumed. For a chain, `links` has the verdict
    on each link.

    >>> from implicit_dd import verify
    >>> verdict = verify("(a + b)^2 = a^2 + b^2")
    >>> bool(verdict), verdict.status, verdict.counterexample.values
    (False, 'refuted', {'a': 1, 'b': 2})
    """

    status: Status
    detail: str
    reading: str = ""
    """The claim as it was understood."""
    notes: tuple[str, ...] = ()
    """What was assumed beyond the hypotheses, such as the paper's setting."""
    counterexample: Counterexample | None = None
    links: tuple["Verdict", ...] = ()
    """For a chain a = b = c, the verdict on each link."""
    cause: Cause | None = None
    repair: Repair | None = None

    def __bool__(self) -> bool:
        """Whether the claim holds: proved or confirmed."""
        return self.status in ("proved", "confirmed")

    def __repr__(self) -> str:
        lines = [f"{self.status}: {self.detail}", *([f"  repair: {self.repair}"] if self.repair else [])]
        lines += [f"  note: {note}" for note in self.notes]
        return "\n".join([*lines, f"  read as: {self.reading}"] if self.reading else lines)

    def _repr_html_(self) -> str:
        colour = {"refuted": "#b00020", "undecided": "#8a6d00"}.get(self.status, "#1b6e20")
        lines = [f'<b style="color:{colour}">{self.status}</b>: {escape(self.detail)}', *map(escape, self.notes)]
        lines += [escape(self.repair.description)] if self.repair else []
        return "<p>" + "<br>".join([*lines, f"read as <code>{escape(self.reading)}</code>"]) + "</p>"


def combined(verdicts: list[Verdict]) -> Verdict:
    """The verdict on a chain, which is as good as its worst link."""
    if len(verdicts) == 1:
        return verdicts[0]
    worst = min(verdicts, key=lambda verdict: ("refuted", "undecided", "confirmed", "proved").index(verdict.status))
    detail = "; ".join(f"link {k} is {v.status}: {v.detail}" for k, v in enumerate(verdicts, start=1))
    notes = tuple(dict.fromkeys(note for verdict in verdicts for note in verdict.notes))
    reading = "; ".join(verdict.reading for verdict in verdicts)
    return Verdict(
        worst.status, detail, reading, notes, worst.counterexample, tuple(verdicts), worst.cause, worst.repair
    )


class Undecidable(Exception):
    """What stands in the way of a verdict."""

    def __init__(self, cause: Cause, detail: str) -> None:
        super().__init__(detail)
        self.verdict = Verdict("undecided", detail, cause=cause)
