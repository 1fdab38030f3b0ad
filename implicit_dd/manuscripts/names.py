"""Names, as K, x_i, p_n(t) or L f(x), which a formula can define, and the letters that a formula uses."""

from dataclasses import dataclass

from ..reading.ast import Expression, Fixed, Letter, as_written, unbracketed
from ..reading.conditions import Relation
from ..reading.constructs.brackets import FaceBracket
from ..reading.constructs.calls import Application
from ..reading.constructs.data_differences import DataDifference
from ..reading.constructs.derivatives import Derived, Leibniz
from ..reading.constructs.differences import Differenced
from ..reading.constructs.letters import Accented, Juxtaposed
from ..reading.constructs.node_lists import NodeList
from ..reading.constructs.operators import Increment, Operation
from ..reading.conventions import COEFFICIENTS, COUNTERS, VARIABLES

_POINTS = COEFFICIENTS | {"p", "r", "alpha", "xstar"}
_ANY_FUNCTION = "f"
"""As in the name I(f) of a functional."""


@dataclass(frozen=True)
class Name:
    letter: Letter
    parameters: tuple[str, ...] = ()
    operand: str = ""
    """The f of L f(x)."""

    @property
    def family(self) -> str:
        return self.letter.family

    @property
    def is_function(self) -> bool:
        return bool(self.parameters) or self.letter.is_function

    @property
    def variables(self) -> set[str]:
        """The letters that a definition of it binds."""
        indices = {stem for index in self.letter.indices for stem in index.free_letters()}
        return {*self.parameters, *indices, self.operand, self.operand + "_"}

    def is_defined_by(self, body: Expression) -> bool:
        """Not if it stands in the formula itself, unless with other subscripts."""
        own = [letter for letter in letters_in(body) if letter.family == self.family]
        if self.operand:
            return not own and self.operand in body.free_letters()
        return self.letter not in own

    def may_be(self, use: Letter) -> bool:
        """Whether its subscripts can be those of a use."""
        mine, theirs = _subscripts(self.letter), _subscripts(use)
        if len(mine) != len(theirs):
            return False
        return all(a == b or _runs(a) or _runs(b) for a, b in zip(mine, theirs, strict=True))

    def covers(self, use: Letter) -> bool:
        mine, theirs = _subscripts(self.letter), _subscripts(use)
        return self.may_be(use) and all(a == b or _runs(a) for a, b in zip(mine, theirs, strict=True))


def _subscripts(letter: Letter) -> list[Expression]:
    """Of a list with dots, the first and the last, which may be any."""
    written = as_written(letter.indices)
    if len(written) > len(letter.indices):
        return [Letter("i"), Letter("j"), Letter("k")]
    return [part for index in written for part in (index.letters if isinstance(index, Juxtaposed) else [index])]


def _runs(index: Expression) -> bool:
    return not isinstance(index, Fixed) and any(stem in COUNTERS or len(stem) == 1 for stem in index.free_letters())


def name_in(side: Expression, other: Expression) -> Name | None:
    """The name that a side is, if it is one. f(p) = 0 names nothing, since the `other` side has no p."""
    head, arguments = (unbracketed(side.head), side.arguments) if isinstance(side, Application) else (side, ())
    if isinstance(head, Operation):
        return _operator(head)
    if isinstance(head, Increment) or (isinstance(head, Accented) and isinstance(head.inside, Letter)):
        head = head.letter
    parameters = tuple(u.stem for u in arguments if isinstance(u, Letter) and not u.indices)
    if not isinstance(head, Letter) or len(set(parameters)) < len(arguments):
        return None
    if parameters and _POINTS.issuperset(parameters) and isinstance(other, Application | Letter):
        return None  # p(a) = f(a) and g(r) = r are conditions at one point
    used = other.free_letters()
    if not all(stem in {*used, *VARIABLES, _ANY_FUNCTION} for stem in parameters) or (len(parameters) > 1 and not used):
        return None
    return Name(head, parameters)


def _operator(operation: Operation) -> Name | None:
    operand = unbracketed(operation.operand)
    head, arguments = (operand.head, operand.arguments) if isinstance(operand, Application) else (operand, None)
    if not isinstance(operation.operator, Letter) or not isinstance(head, Letter):
        return None
    own = arguments or head.indices
    return Name(operation.operator, operand=head.stem) if len(own) == 1 and isinstance(own[0], Letter) else None


def letters_in(expression: Expression) -> list[Letter]:
    """Those that no sum or integral binds, with the nodes that a shorthand stands for."""
    free, letters, waiting = expression.free_letters(), [], [expression]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Accented) and isinstance(part.inside, Letter):
            letters.append(part.letter)
            waiting += part.inside.indices
            continue
        if isinstance(part, Letter) and (part.stem in free or part.indices or part.is_function):
            letters.append(part)
        elif isinstance(part, NodeList) and part.is_shorthand:
            letters.append(Letter(part.stem, (Letter("i"),)))
        elif isinstance(part, DataDifference):
            letters.append(Letter("x", (Letter("i"),)))
        elif isinstance(part, FaceBracket):
            letters += [Letter(stem, (Letter("i"),)) for stem in "xy"]
        elif isinstance(part, Increment):
            letters.append(part.letter)
        waiting += reversed(part.children)
    return letters


def families_in(expression: Expression) -> set[str]:
    return {letter.family for letter in letters_in(expression)}


def is_curve(equation: Relation) -> bool:
    """Whether it is an equation between a plain x and a plain y, as x³ + y³ = 2 is."""
    parts = list(equation.walk())
    has_more = any(isinstance(part, Application | Derived | Leibniz | Differenced | Operation) for part in parts)
    return not has_more and {"x", "y"} <= families_in(equation) and not any(u.indices for u in letters_in(equation))
