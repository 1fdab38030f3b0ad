"""The paper's brackets {i_0⋯i_k}g, also written ⟨012⟩g."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from ...terms.arithmetic import variable
from ...terms.kinds import Bracket, Term
from ..ast import Expression, Letter, Listing, all_values
from ..conventions import POSSIBLE_FUNCTIONS
from ..faults import OutOfRange, Unreadable
from ..recognition import Factors, Found, Resolving, has_dots
from ..roles import Clue, Reason
from ..scope import Scope, whole
from ..syntax import BRACES, Factor, Group, beside
from .differences import function_named, indices_in
from .letters import named
from .node_lists import is_shorthand

_FEWEST_VERTICES = 3


@dataclass(frozen=True)
class FaceBracket(Expression):
    function: Letter
    indices: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        if any(isinstance(index, Listing) for index in self.indices):
            raise Unreadable("a bracket on a grid does not say what its variables are", self.position)
        indices = tuple(whole(index, self.position) for index in all_values(self.indices, scope.with_labels()))
        scope.spend(len(indices))
        if len(indices) < _FEWEST_VERTICES or min(indices) < 0:
            raise OutOfRange("a bracket needs at least three indices, none negative", self.position)
        if any(index.free_letters() for index in self.indices) and any(a >= b for a, b in pairwise(indices)):
            raise OutOfRange("the indices of a face must rise", self.position)
        points = tuple(tuple(scope.value_of(variable(stem, index)) for stem in "xy") for index in indices)
        return Bracket.made(function_named(self.function, 2, scope), indices, points)

    def clues(self) -> Iterator[Clue]:
        yield Clue(self.function.family, Reason.HAS_NODES)


def bracket(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor, after = run[k], beside(run, k + 1)
    group = factor.atom
    if not (isinstance(group, Group) and after.stem and factor.is_bare and _is_face(group, after)):
        return None
    function = replace(named(resolver, after), is_function=True)
    result = FaceBracket(function, indices_in(resolver, group.items), position=factor.position)
    return Found(resolver.scripted(result, after._replace(sub=None)), k + 2)


def _is_face(group: Group, after: Factor) -> bool:
    if len(group.rows) > 1:
        return False
    has_digits = group.factor.text.isdecimal() and len(group.factor.text) >= _FEWEST_VERTICES
    if group.opening == BRACES:  # as this package prints it in plain text
        return after.family == "g" and (has_digits or len(group.items) >= _FEWEST_VERTICES)
    is_several = len(group.items) > 1 or (len(group.factors) > 1 and (is_shorthand(group) or has_dots(group.factors)))
    return group.opening in (r"\{", "⟨") and (has_digits or (is_several and after.family in POSSIBLE_FUNCTIONS))
