"""Reasons why a counterexample may refute only our reading of a claim, and not what its author meant."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..reading.ast import Expression, Letter
from ..reading.constructs.arrays import Array
from ..reading.constructs.factorial_powers import CENTRAL, POCHHAMMER
from ..reading.constructs.operators import Operation
from ..reading.constructs.sums import Accumulation
from ..reading.conventions import COUNTERS, IDENTITY, MEAN_VALUES, POSSIBLE_OPERATORS, SPLINES, VARIABLES
from ..reading.faults import Unreadable
from ..terms.kinds import Difference, Jet, Term, Variable
from ..terms.passes import found_in
from .curves import SETTING
from .judging import Failure
from .trials import Trial
from .verdicts import Cause, Verdict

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


def _sides(trial: Trial) -> list[Side]:
    assert trial.failed
    relation = trial.link.relation
    try:
        written = trial.link.as_written(trial.failed.values)[0]
    except Unreadable:  # without its definitions it may have no value
        written = trial.failed.instance.tasks[0].link
    return [Side(written.left, relation.sides[0]), Side(written.right, relation.sides[-1])]


def doubt_of(trial: Trial) -> Verdict | None:
    """For a failure that hangs on a letter which is likely to have a meaning that is not given."""
    if not trial.failed:
        return None
    claim, failure, sides = trial.link.claim, trial.failed.failure, _sides(trial)
    if claim.unread:
        detail = f'it fails in general, but the words "{claim.unread[0]}" may exclude that'
        return Verdict("undecided", detail, cause=Cause.UNUSED_HYPOTHESIS)
    functions, variables = (
        set().union(*own) for own in zip(*((side.functions, side.variables) for side in sides), strict=True)
    )
    suspects = (variables & functions) - {"y"}  # f_0 beside f(x)
    suspects |= {stem for stem in variables if stem in _LIKELY_OPERATORS or stem.startswith("Delta")}
    if claim.statement.content.find(Array):
        suspects |= {stem for stem in variables if stem[0].isupper() and stem != IDENTITY}
    bases = {jet.function.stem for side in sides for jet in found_in(Jet, side.term) if jet.function.indices}
    bases &= SPLINES | {POCHHAMMER, CENTRAL}
    letters = _that_matter(suspects & failure.free_variables | bases & failure.letters, failure)
    detail = (
        f"it fails for general {', '.join(sorted(letters))}, which may be defined elsewhere; give that as a hypothesis"
    )
    return Verdict("undecided", detail, cause=Cause.OPEN_LETTER) if letters else None


def open_letters(trial: Trial) -> set[str]:
    """Those that only one side has and that the failure hangs on. A manuscript may define any of them in words."""
    if not trial.failed:
        return set()
    failure = trial.failed.failure
    one_sided = _one_sided(_sides(trial), trial.failed.instance.setting.note == SETTING) - MEAN_VALUES
    given = {stem for statement in trial.link.claim.hypotheses for stem in statement.content.free_letters()}
    lost = one_sided - failure.letters - given - _NEVER_OPEN  # as the C of C(n - 1), read as a product at n = 1
    return _that_matter(one_sided, failure) | lost


def _that_matter(suspects: set[str], failure: Failure) -> set[str]:
    return suspects & failure.sensitive if suspects & failure.letters else set()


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
