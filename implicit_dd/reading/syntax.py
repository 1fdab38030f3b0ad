"""The shape of a formula, before anything is known of its letters."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..terms.kinds import Sign
from .lexemes import Gap, Kind, Lexeme

BRACES, UNBRACED, INVISIBLE = "{", "", "."
r"""The openings of a group that shows no brackets: TeX's braces, none at all, and \left."""


class Group(NamedTuple):
    """What stands in brackets, or is a script or an argument: rows between semicolons, of items between commas."""

    opening: str
    rows: tuple[tuple["Item", ...], ...]
    position: int
    closing: str = ""
    """Named after its own opening bracket. Only in an interval is it another one than `opening`."""

    @property
    def items(self) -> tuple["Item", ...]:
        return self.rows[0] if len(self.rows) == 1 else tuple(item for row in self.rows for item in row)

    @property
    def factors(self) -> tuple["Factor", ...]:
        """Those of a group that holds one run without a sign, and otherwise none."""
        items = self.items
        return items[0].factors if len(items) == 1 else ()

    @property
    def factor(self) -> "Factor":
        factors = self.factors
        return factors[0] if len(factors) == 1 else NOTHING


class Command(NamedTuple):
    """A fraction, a root, an accent or the like."""

    name: str
    arguments: tuple[Group, ...]


class Grid(NamedTuple):
    """A matrix, an array or cases. An empty cell is a group without rows."""

    environment: str
    rows: tuple[tuple[Group, ...], ...]


class Factor(NamedTuple):
    """An atom with its scripts, and what joins it to the factor before it."""

    atom: Lexeme | Group | Command | Grid
    position: int
    gap: Gap = Gap.NONE
    joint: str = ""
    """*, / or ∘, or nothing where the two just stand side by side."""
    sub: Group | None = None
    sup: Group | None = None
    marks: str = ""
    """Primes and factorial signs, with a ^ where the exponent stands before one."""

    def __bool__(self) -> bool:
        return self is not NOTHING

    @property
    def kind(self) -> Kind | None:
        return self.atom.kind if isinstance(self.atom, Lexeme) else None

    @property
    def text(self) -> str:
        return self.atom.text if isinstance(self.atom, Lexeme) else ""

    @property
    def stem(self) -> str:
        """The name of a factor that is a letter."""
        atom = self.atom
        return atom.text if isinstance(atom, Lexeme) and (atom.kind is Kind.LETTER or atom.kind is Kind.WORD) else ""

    @property
    def family(self) -> str:
        """The same, with an underscore if it has a subscript, since p and p_n may be different things."""
        stem = self.stem
        return stem + "_" if stem and self.sub else stem

    @property
    def is_bare(self) -> bool:
        return not (self.sub or self.sup or self.marks)

    @property
    def is_spaced(self) -> bool:
        """Whether the author has put space before it on purpose."""
        return Gap.THIN in self.gap

    @property
    def groups(self) -> list[Group]:
        """All that it holds, in its atom and in its scripts."""
        match self.atom:
            case Group() as group:
                inside = [group]
            case Command(_, arguments):
                inside = list(arguments)
            case Grid(_, rows):
                inside = [cell for row in rows for cell in row]
            case _:
                inside = []
        return inside + [script for script in (self.sub, self.sup) if script]

    def group(self, *openings: str) -> Group | None:
        """The group that the factor is, if it opens with one of these. Braces around it do not count."""
        if not isinstance(self.atom, Group):
            return None
        inner = self.atom.factor
        inside = inner.group(*openings) if self.atom.opening == BRACES and inner.is_bare else None
        return inside or (self.atom if self.atom.opening in openings else None)

    def command(self, *names: str) -> Command | None:
        return self.atom if isinstance(self.atom, Command) and self.atom.name in names else None

    def without_scripts(self, *, keep_sub: bool = False) -> "Factor":
        return self._replace(sub=self.sub if keep_sub else None, sup=None, marks="")


NOTHING = Factor(Lexeme(Kind.END, "", 0), 0)


class Run(NamedTuple):
    """Factors, and the sign before them: +, -, ± or ∓, or none."""

    sign: str
    factors: tuple[Factor, ...]


class Phrase(NamedTuple):
    """Runs that are added."""

    runs: tuple[Run, ...]
    position: int

    @property
    def factors(self) -> tuple[Factor, ...]:
        return self.runs[0].factors if len(self.runs) == 1 and not self.runs[0].sign else ()


class Chain(NamedTuple):
    """Phrases with relation signs between them."""

    sides: tuple[Phrase, ...]
    signs: tuple[Sign, ...]
    position: int
    factors: tuple[Factor, ...] = ()


class Prose(NamedTuple):
    words: tuple[str, ...]
    position: int
    is_apart: bool = True
    """Whether space or punctuation parts it from what comes before."""
    factors: tuple[Factor, ...] = ()


Item: TypeAlias = Phrase | Chain | Prose


def phrase_of(factors: Sequence[Factor]) -> Phrase:
    return Phrase((Run("", tuple(factors)),), factors[0].position)


def enclosed(item: Item, opening: str = "(") -> Factor:
    return Factor(Group(opening, ((item,),), item.position, opening), item.position)


def sole_factor(item: Item) -> Factor:
    return item.factors[0] if len(item.factors) == 1 else NOTHING


def beside(run: Sequence[Factor], k: int) -> Factor:
    """run[k], if it stands right beside the factor before it."""
    return run[k] if k < len(run) and not run[k].joint else NOTHING


def runs_within(*pieces: Item | Group | Factor | None) -> Iterator[Sequence[Factor]]:
    """The factors of each run, at any depth."""
    for piece in pieces:
        match piece:
            case Phrase(runs):
                for run in runs:
                    yield run.factors
                    yield from runs_within(*(group for factor in run.factors for group in factor.groups))
            case Factor():
                yield (piece,)
                yield from runs_within(*piece.groups)
            case Group():
                yield from runs_within(*piece.items)
            case Chain(sides):
                yield from runs_within(*sides)


def factors_within(*pieces: Item | Group | Factor | None) -> Iterator[Factor]:
    return (factor for run in runs_within(*pieces) for factor in run)
