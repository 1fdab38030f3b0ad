"""What a check of an identity finds."""

from dataclasses import dataclass
from html import escape
from typing import Literal

from sympy import Expr

Status = Literal["proved", "confirmed", "refuted", "undecided"]


@dataclass(frozen=True)
class Counterexample:
    """Where the two sides differ: values by name (indices, symbols, functions), and what each side is there."""

    values: dict[str, Expr]
    left: Expr
    right: Expr


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of `verify`.

    proved: the difference of the sides is zero by exact algebra.
    confirmed: the sides agree at random points, for each stated value of the indices.
    refuted: they differ at `counterexample`.
    undecided: none of these, for the reason in `detail`.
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

    def __bool__(self) -> bool:
        """Whether the claim holds: proved or confirmed."""
        return self.status in ("proved", "confirmed")

    def __repr__(self) -> str:
        lines = [f"{self.status}: {self.detail}", *(f"  note: {note}" for note in self.notes)]
        return "\n".join(lines + [f"  read as: {self.reading}"] * bool(self.reading))

    def _repr_html_(self) -> str:
        colour = {"refuted": "#b00020", "undecided": "#8a6d00"}.get(self.status, "#1b6e20")
        lines = [f'<b style="color:{colour}">{self.status}</b>: {escape(self.detail)}', *map(escape, self.notes)]
        return "<p>" + "<br>".join([*lines, f"read as <code>{escape(self.reading)}</code>"]) + "</p>"


def combined(verdicts: list[Verdict]) -> Verdict:
    """The verdict on a chain, which is as good as its worst link."""
    if len(verdicts) == 1:
        return verdicts[0]
    worst = min(verdicts, key=lambda verdict: ("refuted", "undecided", "confirmed", "proved").index(verdict.status))
    detail = "; ".join(f"link {k} is {v.status}: {v.detail}" for k, v in enumerate(verdicts, start=1))
    notes = tuple(dict.fromkeys(note for verdict in verdicts for note in verdict.notes))
    reading = "; ".join(verdict.reading for verdict in verdicts)
    return Verdict(worst.status, detail, reading, notes, worst.counterexample, tuple(verdicts))


class Undecidable(Exception):
    """The reason for an undecided verdict."""
