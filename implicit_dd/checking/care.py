"""How much work a link is worth."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Care:
    effort: int
    """After so much, only the first values of one or two indices are still tried."""
    effort_to_find_one: int
    """If no instance has been admissible by then, none is likely to be."""
    tries: int
    """For a point that meets the conditions."""
    solves_numerically: bool = True
    """Whether to search for the roots of hypotheses that are no polynomials."""
    most_instances: int | None = None


FULL = Care(8_000, 64_000, 270)
"""For a single claim."""
ROUTINE = Care(1_600, 8_000, 90)
"""For one of the many formulas of a manuscript."""
PROBE = Care(600, 2_000, 40, solves_numerically=False, most_instances=7)
"""For a guess, at hypotheses or at an edit, which is heard again if it holds."""
