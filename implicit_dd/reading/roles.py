"""What each letter of some formulas is, and why."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from .conventions import COORDINATES, FURTHER_VARIABLES, OPERATORS, VARIABLES


class Reason(Enum):
    """What a formula shows of a letter."""

    DECLARED = auto()
    """It is a function in a SymPy object, or is defined as one."""
    CALLED = auto()
    """It stands before brackets that no product would need."""
    DERIVED = auto()
    PARTIAL = auto()
    """It has a partial derivative, and so several variables."""
    DEFINED_IN = auto()
    """It is defined without arguments, by a formula in some letters."""
    HAS_NODES = auto()
    USUALLY = auto()
    """It stands where a function may, and usually is one."""
    ALONE = auto()
    """It stands where only a number can."""
    OPERATES = auto()
    """It stands before something that an operator can act on."""
    INCREMENT = auto()
    """It stands bare after a Δ, as in x + Δx."""
    LABELLED = auto()
    """It has a minus for its subscript, so that a plus is a label too."""
    MOVES = auto()
    """Something is differentiated or integrated by it, or it tends to a limit."""
    BEFORE_NODES = auto()
    """It is the f of f[a,b], and nothing else could take those nodes."""
    AFTER_NODES = auto()


class Clue(NamedTuple):
    family: str
    """The letter, with an underscore if it has a subscript."""
    reason: Reason
    letters: tuple[str, ...] = ()
    """Those that it is called on, or is differentiated by."""


_CERTAIN = (Reason.DECLARED, Reason.CALLED, Reason.DERIVED, Reason.PARTIAL, Reason.HAS_NODES)


@dataclass(frozen=True)
class Roles:
    variables: frozenset[str] = frozenset("x")
    """Letters that are no functions, even before brackets."""
    are_all_variables: bool = False
    """As in a subscript."""
    functions: Mapping[str, Reason] = field(default_factory=dict)
    numbers: frozenset[str] = frozenset()
    """Letters that stand alone somewhere. Only y can be both that and a function."""
    arguments: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """A function's own variables, where the formulas show them. None at all where they leave several open."""
    operators: frozenset[str] = frozenset()
    increments: frozenset[str] = frozenset()
    moving: frozenset[str] = frozenset()
    labelled: frozenset[str] = frozenset()
    writes_postfix: bool = False
    """Whether the author writes f[a,b], and not [a,b]f."""

    def variables_of(self, family: str) -> tuple[str, ...]:
        return self.arguments.get(family) or (self.main_variable,)

    @property
    def main_variable(self) -> str:
        """What a function is of, if nothing says so."""
        shown = self.numbers | {name for names in self.arguments.values() for name in names}
        likely = VARIABLES[:3]
        return next((name for letters in (self.moving, shown) for name in likely if name in letters), likely[0])

    def of_letters(self, stems: Collection[str]) -> Hashable:
        """All that bears on how a formula in these letters is resolved. An accent adds to the end of a stem."""
        starts = tuple(stems)
        sets = (self.variables, self.functions, self.numbers, self.increments, self.labelled)
        own = tuple(frozenset(name for name in names if name.startswith(starts)) for names in sets)
        arguments = frozenset(pair for pair in self.arguments.items() if pair[0].startswith(starts))
        return own, arguments, self.operators, self.writes_postfix, frozenset(self.functions.keys() & set(COORDINATES))

    def shown_by(self, clues: Iterable[Clue]) -> "Roles":
        """These roles, which hold only what was known beforehand, with all that the clues add."""
        by_reason: dict[Reason, list[Clue]] = {reason: [] for reason in Reason}
        for clue in dict.fromkeys(clues):
            by_reason[clue.reason].append(clue)

        def letters(reason: Reason) -> frozenset[str]:
            return frozenset(clue.family for clue in by_reason[reason])

        alone = letters(Reason.ALONE)
        functions = dict.fromkeys(letters(Reason.USUALLY) - alone, Reason.USUALLY)
        functions |= {name: reason for reason in reversed(_CERTAIN) for name in letters(reason)} | dict(self.functions)
        return replace(
            self,
            functions=functions,
            numbers=alone - (functions.keys() - {"y"}),
            arguments=_own_variables(by_reason) | dict(self.arguments),
            operators=self.operators
            | {name for name in letters(Reason.OPERATES) if name in OPERATORS or name not in alone},
            increments=letters(Reason.INCREMENT),
            moving=letters(Reason.MOVES),
            labelled=letters(Reason.LABELLED),
            writes_postfix=bool(by_reason[Reason.BEFORE_NODES]) and not by_reason[Reason.AFTER_NODES],
        )


def in_order(letters: Collection[str]) -> tuple[str, ...]:
    """Letters as the arguments of a function."""
    return tuple(
        sorted(letters, key=lambda name: (COORDINATES.index(name) if name in COORDINATES else len(COORDINATES), name))
    )


def _own_variables(clues: Mapping[Reason, list[Clue]]) -> dict[str, tuple[str, ...]]:
    """Those of a call, if it has all letters that the function is differentiated by; else these; else its formula's."""
    found: dict[str, tuple[str, ...]] = {}
    for clue in clues[Reason.DEFINED_IN]:
        usual = [name for name in (*VARIABLES, *FURTHER_VARIABLES) if name in clue.letters]
        if clue.letters:
            found[clue.family] = (*usual, *clue.letters)[:1] if usual or len(clue.letters) == 1 else ()
    by: dict[str, set[str]] = {}
    for clue in clues[Reason.DERIVED] + clues[Reason.PARTIAL]:
        by.setdefault(clue.family, set()).update(clue.letters)
    found |= {family: in_order(letters) for family, letters in by.items() if letters}
    plane = COORDINATES[:2]
    found |= {clue.family: plane for clue in clues[Reason.PARTIAL] if by[clue.family] <= set(plane)}
    for clue in reversed(clues[Reason.CALLED]):
        wanted = by.get(clue.family, set())
        if clue.letters and wanted <= set(clue.letters) <= wanted | set(VARIABLES):
            found[clue.family] = clue.letters
    return found
