"""The hypotheses of a claim, sorted by what they do."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..names import split_name
from ..reading.ast import Expression, Fixed, Letter, Listing, integer, plain_letters, unbracketed
from ..reading.conditions import Condition, Membership, Property, Relation
from ..reading.constructs.arrays import Array
from ..reading.constructs.calls import Application
from ..reading.constructs.derivatives import Derived, Leibniz
from ..reading.constructs.differences import Differenced
from ..reading.constructs.letters import Permuted
from ..reading.constructs.operators import Operation
from ..reading.constructs.sums import Accumulation
from ..reading.conventions import ANGLES, COUNTERS, MEAN_VALUES, VARIABLES
from ..reading.statements import Statement
from ..terms.arithmetic import variable
from ..terms.kinds import Sign, Variable
from .claims import Claim
from .definitions import Clause, DefinedOperator, Family
from .sympy_claims import Symbolic

_KINDS = ("complex", "real", "integer", "natural", "even", "odd")


@dataclass
class Kinds:
    """What is stated of letters: real, complex, integer, natural, even or odd."""

    stated: dict[str, str] = field(default_factory=dict)
    """By family, so that what is stated of z_i holds for z_0, z_1, …."""

    def of(self, letter: Variable) -> str:
        return self.stated.get(letter.name) or self.stated.get(letter.stem + "_" if letter.indices else "", "real")

    def state(self, letter: Letter, kind: str) -> None:
        indices = [index.term for index in letter.indices if isinstance(index, Fixed)]
        is_one = len(indices) == len(letter.indices)
        self.stated[variable(letter.stem, *indices).name if is_one else letter.family] = kind

    @property
    def complex_letters(self) -> frozenset[str]:
        return frozenset(split_name(name.rstrip("_"))[0] for name, kind in self.stated.items() if kind == "complex")


@dataclass
class Hypotheses:
    functions: dict[str, Family] = field(default_factory=dict)
    abbreviations: dict[str, Family] = field(default_factory=dict)
    operators: dict[str, list[DefinedOperator]] = field(default_factory=dict)
    kinds: Kinds = field(default_factory=Kinds)
    approaches: list[Relation] = field(default_factory=list)
    """Such as x → ∞, for the O terms."""
    curve: list[Relation] = field(default_factory=list)
    """The equations that define functions implicitly, as x² + y² = 1 does for a claim about y'."""
    unknowns: frozenset[str] = frozenset()
    """Those functions."""
    asserts_setting: bool = False
    """Whether g(x, y(x)) = 0 is given in so many words."""
    conditions: list[Statement] = field(default_factory=list)
    """All the rest."""


def sorted_hypotheses(claim: Claim) -> Hypotheses:
    result, rest = Hypotheses(), []
    moving = _moving_letters(claim)
    guards: list[Statement] = []
    for statement in claim.hypotheses:
        content = statement.content
        if isinstance(content, Property) and content.adjective in _KINDS:
            for letter in content.letters:
                result.kinds.state(letter, content.adjective)
        elif isinstance(content, Relation) and content.signs in ((Sign.TENDS,), (Sign.FALLS,), (Sign.RISES,)):
            result.approaches.append(content)
        elif _is_setting(content):
            result.asserts_setting = True
        elif operator := _as_operator(statement):
            result.operators.setdefault(operator.operator.stem, []).append(operator)
        elif found := _as_clause(statement, claim, moving, result):
            clause, own_guards = found
            families = result.functions if clause.head.is_function else result.abbreviations
            families.setdefault(clause.head.family, Family(is_abbreviation=not clause.head.is_function)).add(clause)
            guards += own_guards
        else:
            rest.append(statement)
    rest = [statement for statement in rest if all(statement is not guard for guard in guards)]
    bare = [_bare_letters(statement.content) for statement in rest]
    functions = claim.roles.functions.keys() - result.functions.keys()
    declared = claim.curve and {y.name for y in claim.curve.unknowns}
    result.unknowns = frozenset(declared or set().union(*bare) & functions)
    for statement, letters in zip(rest, bare, strict=True):
        if (
            result.unknowns
            and (letters & result.unknowns or {"x"} < letters)
            and isinstance(statement.content, Relation)
        ):
            result.curve.append(statement.content)
        else:
            result.conditions.append(statement)
    return result


def is_plain(condition: Expression) -> bool:
    """Whether it is about plain letters alone, as j < k is, and so can restrict an index."""
    parts = list(condition.walk())
    has_more = any(isinstance(part, Application | Accumulation | Differenced | Derived | Leibniz) for part in parts)
    return not has_more and not any(part.indices or part.is_function for part in parts if isinstance(part, Letter))


def _moving_letters(claim: Claim) -> set[str]:
    """The letters that the claim differentiates by or the like, and those that hypotheses write in terms of them."""
    moving = set(claim.roles.moving)
    sides = [
        s.content.sides for s in claim.hypotheses if isinstance(s.content, Relation) and s.content.signs[0].is_equality
    ]
    for _ in sides:
        moving |= {
            left.family for left, right, *_ in sides if isinstance(left, Letter) and plain_letters(right) & moving
        }
    return moving


def _is_setting(content: Expression) -> bool:
    match content:
        case Relation((Application(Letter("g", ()), (Letter("x"), y)), zero), (Sign.EQUAL,)) if zero == integer(0):
            return (y.head if isinstance(y, Application) else y).free_letters() == {"y"}
    return False


def _head_and_arguments(side: Expression) -> tuple[Expression, Sequence[Expression]]:
    return (unbracketed(side.head), side.arguments) if isinstance(side, Application) else (side, ())


def _as_operator(statement: Statement) -> DefinedOperator | None:
    content = statement.content
    if not isinstance(content, Relation) or len(content.sides) > 2 or not content.signs[0].is_equality:
        return None
    (left, arguments), right = _head_and_arguments(content.sides[0]), content.sides[1]
    if not isinstance(left, Operation) or not isinstance(left.operator, Letter):
        return None
    operand, inner = _head_and_arguments(unbracketed(left.operand))
    arguments = inner or arguments
    is_recursive = any(left.operator.stem in other.letters for other in right.find(Operation))
    if not isinstance(operand, Letter) or operand.stem not in right.free_letters() or is_recursive:
        return None
    own = arguments or operand.indices
    if len(own) != 1 or not isinstance(own[0], Letter) or (own[0].indices and content.signs[0] is not Sign.DEFINED):
        return None
    return DefinedOperator(left.operator, operand.stem, own[0], not arguments, right, statement.text)


def _as_clause(
    statement: Statement, claim: Claim, moving: set[str], so_far: Hypotheses
) -> tuple[Clause, list[Statement]] | None:
    """f(x) = …, p_k(x) = … or f = …, as against conditions such as f(r) = 0, with the conditions that belong to it."""
    content = statement.content
    if not isinstance(content, Relation) or len(content.sides) > 2 or not content.signs[0].is_equality:
        return None
    (head, arguments), body = _head_and_arguments(content.sides[0]), content.sides[1]
    if not isinstance(head, Letter) or head in body.find(Letter):
        return None
    head = replace(head, is_function=head.is_function or bool(arguments))
    if head.is_function and isinstance(body, Listing) and body.opening == "(":
        body = Array(tuple((component,) for component in body.items))
    is_stated = content.signs[0] is Sign.DEFINED
    is_moving = head.family in moving - claim.roles.moving
    if not (head.is_function or is_moving or _must_be_put_in(body, so_far) or (is_stated and _is_sequence(head, body))):
        return None
    parameters = tuple(a.stem for a in arguments if isinstance(a, Letter) and not a.indices)
    in_claim = plain_letters(claim.statement.content)
    are_variables = all(
        _is_variable(name, is_stated or name in body.free_letters(), name in in_claim and not is_stated)
        for name in parameters
    )
    if len(set(parameters)) < len(arguments) or not are_variables or (len(arguments) > 1 and body == integer(0)):
        return None
    own = {*parameters, *(stem for index in head.indices for stem in index.free_letters() & COUNTERS)}
    beside = (s for s in claim.hypotheses if s.text == statement.text and s is not statement and s.text)
    guards = [s for s in beside if _is_range(s.content) and _subjects(s.content) & own]
    conditions = tuple(s.content for s in guards if isinstance(s.content, Condition))
    return Clause(head, parameters, body, conditions, statement.text), guards


def _must_be_put_in(body: Expression, so_far: Hypotheses) -> bool:
    """Whether it is no number that an equation could be solved for, or is a remainder at some unknown point."""
    is_no_number = any(isinstance(part, Array | Permuted) for part in body.walk())
    derivatives = (call for call in body.find(Application) if isinstance(call.head, Derived))
    is_remainder = any(call.free_letters() & MEAN_VALUES - ANGLES for call in derivatives)
    return is_no_number or is_remainder or bool(body.free_letters() & so_far.abbreviations.keys())


def _is_sequence(head: Letter, body: Expression) -> bool:
    """Whether it is written out for each index, with no recurrence."""
    has_index = any(index.free_letters() & COUNTERS for index in head.indices)
    return has_index and all(letter.family != head.family for letter in body.find(Letter))


def _is_range(content: Expression) -> bool:
    is_bound = isinstance(content, Relation) and not any(sign.is_equality for sign in content.signs)
    return is_bound or isinstance(content, Membership)


def _subjects(content: Expression) -> set[str]:
    sides = content.children
    return {side.stem for side in sides if isinstance(side, Letter) and not side.indices} or plain_letters(content)


def _is_variable(name: str, is_used: bool, is_in_claim: bool) -> bool:
    """Whether f(name) = … speaks of every argument. `is_used` tells whether the right side has the letter."""
    return name == "x" or (is_used or not is_in_claim if name in VARIABLES else is_used and not is_in_claim)


def _bare_letters(content: Expression) -> set[str]:
    """The letters of an algebraic equation that have neither subscripts nor arguments."""
    if not isinstance(content, Relation) or content.signs != (Sign.EQUAL,):
        return set()
    parts = list(content.walk())
    if any(
        isinstance(part, Derived | Leibniz | Differenced) or (isinstance(part, Symbolic) and not part.is_algebraic)
        for part in parts
    ):
        return set()
    called = {stem for part in parts if isinstance(part, Application) for stem in part.head.free_letters()}
    called |= {u.stem for part in parts if isinstance(part, Symbolic) for u in part.letters if u.is_function}
    return {part.stem for part in parts if isinstance(part, Letter) and not part.indices} - called
