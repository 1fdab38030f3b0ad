"""Reasons why a counterexample may refute only our reading of a claim, and not what its author meant."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ..reading.ast import Expression, Letter
from ..reading.constructs.arrays import Array
from ..reading.constructs.operators import Operation
from ..reading.constructs.sums import Accumulation
from ..reading.conventions import COUNTERS, IDENTITY, MEAN_VALUES, POSSIBLE_OPERATORS, SPLINES, VARIABLES
from ..terms.kinds import Difference, Jet, Term, Variable
from ..terms.passes import found_in
from .claims import Claim
from .judging import Failure
from .verdicts import Cause, Undecidable

_LIKELY_OPERATORS = (POSSIBLE_OPERATORS - {"E", "mu"}) | {"Sigma"}
_NEVER_OPEN = (COUNTERS - {"d"}) | set(VARIABLES) - {"y"} | {"e"}
"""Letters that are more likely an index or a variable than something with a definition."""


@dataclass(frozen=True)
class Side:
    """A side of an equation at one instance, with no function defined, and as it is written."""

    term: Term
    written: Expression

    @property
    def functions(self) -> set[str]:
        return {jet.function.stem for jet in found_in(Jet, self.term)}

    @property
    def variables(self) -> set[str]:
        return {letter.stem for letter in found_in(Variable, self.term)}


def _letters(expression: Expression) -> list[Letter]:
    """Those that are not in subscripts and limits. At some values of the indices, a term may lack them."""
    if isinstance(expression, Letter):
        return [expression] if expression.stem.isalpha() else []
    inside = [expression.body] if isinstance(expression, Accumulation) else expression.children
    inside = [expression.operand] if isinstance(expression, Operation) else inside
    return [letter for part in inside for letter in _letters(part)]


def check_beyond_doubt(claim: Claim, sides: Sequence[Side], failure: Failure) -> None:
    """Raise `Undecidable` if the failure hangs on a letter that is likely to have a meaning which is not given."""
    if claim.unread:
        raise Undecidable(
            Cause.UNUSED_HYPOTHESIS, f'it fails in general, but the words "{claim.unread[0]}" may exclude that'
        )
    functions, variables = (
        set().union(*own) for own in zip(*((side.functions, side.variables) for side in sides), strict=True)
    )
    suspects = (variables & functions) - {"y"}  # f_0 beside f(x)
    suspects |= {stem for stem in variables if stem in _LIKELY_OPERATORS or stem.startswith("Delta")}
    if claim.statement.content.find(Array):
        suspects |= {stem for stem in variables if stem[0].isupper() and stem != IDENTITY}
    bases = {jet.function.stem for side in sides for jet in found_in(Jet, side.term) if jet.function.indices} & SPLINES
    _check_closed(suspects & failure.free_variables | bases & failure.letters, failure)


def check_beyond_context(claim: Claim, sides: Sequence[Side], failure: Failure, *, is_in_setting: bool) -> None:
    """The same in a manuscript, whose prose may define any letter that only one side has."""
    one_sided = _one_sided(sides, is_in_setting) - MEAN_VALUES
    given = {stem for statement in claim.hypotheses for stem in statement.content.free_letters()}
    lost = one_sided - failure.letters - given - _NEVER_OPEN  # as the C of C(n - 1), read as a product at n = 1
    _check_closed(one_sided, failure, lost)


def _check_closed(suspects: set[str], failure: Failure, others: Collection[str] = ()) -> None:
    letters = {*(suspects & failure.sensitive if suspects & failure.letters else ()), *others}
    if letters:
        names = ", ".join(sorted(letters))
        detail = f"it fails for general {names}, which may be defined elsewhere; give that as a hypothesis"
        raise Undecidable(Cause.OPEN_LETTER, detail)


def _one_sided(sides: Sequence[Side], is_in_setting: bool) -> set[str]:
    """The letters that only one side has, nodes apart. In the paper's setting, g and the function y count as one."""
    nodes = [node for side in sides for part in found_in(Difference, side.term) for axis in part.axes for node in axis]
    exempt = {letter.stem for letter in found_in(Variable, *nodes)} | ({"x", "y"} if is_in_setting else set())
    every = sides[0].functions | sides[1].functions
    functions = [side.functions | {u.stem for u in _letters(side.written) if not u.indices} & every for side in sides]
    if is_in_setting:
        functions = [own | {"g", "y"} if own & {"g", "y"} else own for own in functions]
    others = [(side.variables | {u.stem for u in _letters(side.written)}) - exempt - every for side in sides]
    return functions[0] ^ functions[1] | others[0] ^ others[1]
