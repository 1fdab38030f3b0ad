"""Difference operators: Δ, ∇, δ, μ, the shift E and the derivative D, those that a hypothesis defines, and Δx.

They act on a function with a step, or on a sequence with the step 1. They have powers, and polynomials in them,
as in (E - 1)ⁿf(x), are operators too.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from ...terms.arithmetic import ONE, ZERO, add, combination, multiply, number, power, scaled, total, variable
from ...terms.derivatives import derivative_at
from ...terms.kinds import Jet, Lambda, Power, Product, Sign, Slot, Sum, Term, Variable
from ...terms.opening import Opener
from ...terms.passes import Rewriting, found_in, substitute
from ..ast import (
    Expression,
    Fixed,
    Letter,
    Raised,
    all_values,
    integer,
    operand_clues,
    plain_letters,
    unbracketed,
    variable_in,
)
from ..conditions import Relation
from ..conventions import (
    COORDINATES,
    COUNTERS,
    FUNCTIONS,
    IDENTITY,
    OPERATORS,
    POSSIBLE_FUNCTIONS,
    POSSIBLE_OPERATORS,
    STEP,
)
from ..faults import OutOfRange, Unreadable
from ..lexemes import Dialect, Kind
from ..recognition import Factors, Found, Resolving, is_simple_argument
from ..roles import Clue, Reason, Roles
from ..scope import OperatorDefinition, Scope, whole
from ..syntax import Chain, Factor, beside, factors_within
from .calls import Application
from .letters import named, without_label

Function = Callable[[Term], Term]

_HALF = Fraction(1, 2)
_STENCILS: dict[str, tuple[tuple[Fraction | int, Fraction | int], ...]] = {
    "Delta": ((1, 1), (-1, 0)),
    "nabla": ((1, 0), (-1, -1)),
    "delta": ((1, _HALF), (-1, -_HALF)),
    "mu": ((_HALF, _HALF), (_HALF, -_HALF)),
}
"""Each weight, with the number of steps at which it applies."""
_SHIFT, _DERIVATIVE, _SUM = "E", "D", "Sigma"
_NAMES = {
    "Delta": "Δ is the forward difference",
    "nabla": "∇ is the backward difference",
    "delta": "δ is the central difference",
    "mu": "μ is the central mean",
    _SHIFT: "E is the shift",
    _SUM: "Σ is the sum from 1",
}


@dataclass(frozen=True)
class Increment(Expression):
    """Δx as a number of its own."""

    stem: str

    @property
    def letter(self) -> Letter:
        return Letter(_increment(self.stem).stem)

    def value(self, scope: Scope) -> Term:
        return scope.value_of(_increment(self.stem))

    def clues(self) -> Iterator[Clue]:
        yield Clue(self.stem, Reason.INCREMENT)


def _increment(stem: str) -> Variable:
    return variable("Delta" + stem)


@dataclass(frozen=True)
class Operation(Expression):
    operator: Expression
    operand: Expression
    letters: frozenset[str]
    """Those in `operator` that are operators."""

    def value(self, scope: Scope) -> Term:
        function, at, name = self._function(scope)
        action = _Action(self, scope, name)
        return action.of(self.operator.value(scope.with_labels()), cache(function))(at)

    def _function(self, scope: Scope) -> tuple[Function, Term, str | None]:
        """The operand as a function, where it is taken, and the letter of its variable. A sequence has none."""
        operand, scope = unbracketed(self.operand), scope._replace(implies_arguments=True)
        innermost = operand
        while isinstance(innermost, Operation):
            innermost = unbracketed(innermost.operand)
        chosen = self.chosen_letter(innermost)

        def with_core(core: Expression) -> Term:
            return _with_innermost(operand, core).value(scope)

        match innermost:
            case Application(head, (argument,)) if not chosen:
                name = variable_in(argument, scope) or scope.roles.main_variable
                return lambda u: with_core(Application(head, (Fixed(u),))), argument.value(scope), name
            case Letter(stem, (index, *others), is_function=False) if not chosen:
                first = all_values([index], scope.with_labels())[0]
                return lambda u: with_core(Letter(stem, (Fixed(u), *others))), first, None
            case Raised(base, exponent) if not chosen and not plain_letters(base) - COUNTERS and _is_point(base):
                return lambda u: with_core(Raised(Fixed(u), exponent)), base.value(scope), None  # Δ^k 0^n
        letter = chosen or _index_in(innermost) or variable_in(innermost, scope) or _counter_in(innermost)
        if letter is None:
            raise Unreadable("cannot tell which letter this operator moves", self.position)
        moving, is_sequence = variable(letter), letter in COUNTERS - set(COORDINATES)
        at = scope.at[0] if scope.at and not is_sequence else scope.value_of(moving)
        return (
            lambda u: operand.value(scope.binding({moving: u})._replace(at=None)),
            at,
            None if is_sequence else letter,
        )

    def chosen_letter(self, operand: Expression) -> str | None:
        """The x of Δ_x f(x, y). Any other subscript is the step."""
        subscripts = (
            index for letter in self.operator.find(Letter) if letter.stem in self.letters for index in letter.indices
        )
        stems = (index.stem for index in subscripts if isinstance(index, Letter) and index.stem != STEP)
        return next((stem for stem in stems if stem in plain_letters(operand)), None)

    def clues(self) -> Iterator[Clue]:
        yield from (Clue(letter, Reason.OPERATES) for letter in self.letters)
        yield from operand_clues(self.operand, FUNCTIONS - {STEP})
        if isinstance(self.operand, Letter) and not self.operand.indices:
            yield Clue(self.operand.family, Reason.DERIVED)

    def clues_as_size(self) -> Iterator[Clue]:
        match self.operator, self.operand:
            case Letter("Delta", ()), Raised(Letter(stem, ())) if stem in COORDINATES:
                yield Clue(stem, Reason.INCREMENT)


def _is_point(base: Expression) -> bool:
    """Whether the base of a power is what moves, as the 0 of 0^n and the n of n^m, but not the 2 of 2^n."""
    return base == integer(0) or (isinstance(base, Letter) and not base.indices)


def _with_innermost(operand: Expression, new: Expression) -> Expression:
    if isinstance(operand, Operation):
        return replace(operand, operand=_with_innermost(unbracketed(operand.operand), new))
    return new


def _index_in(operand: Expression) -> str | None:
    """The letter in the subscripts of a sequence, as the k of a_k b_k."""
    free = operand.free_letters() & COUNTERS
    sequences = (letter for letter in operand.find(Letter) if not letter.is_function)
    return next((u.stem for s in sequences for index in s.indices for u in index.find(Letter) if u.stem in free), None)


def _counter_in(operand: Expression) -> str | None:
    return next(
        (letter.stem for letter in operand.find(Letter) if letter.stem in COUNTERS & operand.free_letters()), None
    )


class _Action:
    """What a polynomial in operators does to a function of the letter `moving`, or to a sequence."""

    def __init__(self, operation: Operation, scope: Scope, moving: str | None) -> None:
        self.operation, self.scope, self.moving = operation, scope, moving

    def of(self, operator: Term, function: Function) -> Function:
        if not self._acts(operator):
            scalar = substitute(operator, {variable(IDENTITY): ONE})
            return lambda u: multiply(scalar, function(u))
        match operator:
            case Variable():
                return cache(self._letter(operator, function))
            case Sum(constant, parts):
                actions = [(c, self.of(part, function)) for part, c in parts.items()] + [(constant, function)]
                return cache(lambda u: combination((c, action(u)) for c, action in actions if c))
            case Product(powers):
                for base, exponent in reversed(powers.items()):
                    function = self._power(base, number(exponent), function)
                return function
            case Power(base, exponent):
                return self._power(base, exponent, function)
        raise Unreadable("cannot work with this function of an operator", self.operation.position)

    def _acts(self, term: Term) -> bool:
        return any(letter.stem in self.operation.letters for letter in found_in(Variable, term))

    def _power(self, base: Term, exponent: Term, function: Function) -> Function:
        if not self._acts(base):
            return self.of(power(base, exponent), function)
        if isinstance(base, Variable) and base.stem == _SHIFT and not self._definition(base):
            shift = multiply(exponent, self._step(base))
            return lambda u: function(add(u, shift))
        count = whole(exponent, self.operation.position)
        if count < 0:
            raise OutOfRange("an operator to a negative power", self.operation.position)
        self.scope.spend(count * count)
        for _ in range(count):
            function = self.of(base, function)
        return function

    def _definition(self, letter: Variable) -> OperatorDefinition | None:
        definitions = reversed(self.scope.context.operators.get(letter.stem, ()))
        fitting = (own for own in definitions if own.is_for_sequences == (self.moving is None))
        return next((own for own in fitting if own.has_subscripts(letter.indices)), None)

    def _letter(self, letter: Variable, function: Function) -> Function:
        if definition := self._definition(letter):
            return lambda u: self._as_defined(definition, letter, function, u)
        if letter.stem == _DERIVATIVE and self.moving and len(letter.indices) < 2:
            self.scope.assume("D is the derivative")
            return lambda u: _derivative(function, 1, u)
        if letter.stem == _SHIFT:
            return self._power(letter, ONE, function)
        if letter.stem == _SUM:
            self.scope.assume(_NAMES[_SUM])
            return lambda u: total(function(number(k)) for k in range(1, whole(u, self.operation.position) + 1))
        if letter.stem not in _STENCILS:
            raise Unreadable(f"{letter.stem} is not defined for what it acts on here", self.operation.position)
        step = self._step(letter)
        return lambda u: combination((c, function(add(u, scaled(k, step)))) for c, k in _STENCILS[letter.stem])

    def _step(self, letter: Variable) -> Term:
        """The operator's subscript, or else Δx or h if the formulas have one, or else 1."""
        roles = self.scope.roles
        step: Term = ONE
        if letter.indices and not self.operation.chosen_letter(self.operation.operand):
            step = letter.indices[0]
        elif self.moving and self.moving in roles.increments:
            step = self.scope.value_of(_increment(self.moving))
        elif self.moving and STEP in roles.numbers:
            step = self.scope.value_of(variable(STEP))
        size = "" if self.moving is None else f", with the step {step.name if isinstance(step, Variable) else 1}"
        self.scope.assume(_NAMES[letter.stem] + ("" if letter.indices else size))
        return step

    def _as_defined(self, definition: OperatorDefinition, letter: Variable, function: Function, at: Term) -> Term:
        slot = variable("the index") if definition.is_for_sequences else Slot()
        pattern = definition.at(self.scope, letter.indices, [slot])

        def filled(term: Term) -> Term:
            if isinstance(term, Jet) and term.function.stem == definition.letter and not definition.is_for_sequences:
                return _derivative(function, term.orders[0], substitute(term.arguments[0], {slot: at}))
            if isinstance(term, Variable) and term.indices and definition.is_for_sequences:
                indices = tuple(substitute(index, {slot: at}) for index in term.indices)
                is_operand = term.stem == definition.letter
                return function(indices[0]) if is_operand else self.scope.value_of(variable(term.stem, *indices))
            return term

        return substitute(Rewriting(change=filled).of(Opener().of(pattern or ZERO)), {slot: at})


def _derivative(function: Function, order: int, at: Term) -> Term:
    slot = Slot()
    return derivative_at(Lambda.made((slot,), function(slot)), [order], [at]) if order else function(at)


def operation(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor, after = run[k], beside(run, k + 1)
    if resolver.dialect is Dialect.FORMULA or resolver.for_indices is resolver or not after:
        return None
    roles = resolver.roles
    if factor.family == "Delta" and factor.is_bare and _is_increment(after, beside(run, k + 2), roles):
        return Found(resolver.scripted(Increment(after.stem, position=factor.position), after), k + 2)
    letters = _operators_in(factor, roles)
    if (
        not letters
        or after.kind in (Kind.DOTS, Kind.BAR)
        or not all(_acts_on(name, run, k + 1, roles) for name in letters)
    ):
        return None
    operand, end = resolver.unit(run, k + 1)
    operator: Expression
    if factor.stem:
        base = replace(named(resolver.for_indices, factor), is_function=False)
        operator = (
            Raised(base, resolver.for_indices.group(factor.sup)) if without_label(factor).sup and factor.sup else base
        )
    else:
        operator = resolver.for_indices.product([factor])
    return Found(Operation(operator, operand, letters, position=factor.position), end)


def _is_increment(factor: Factor, after: Factor, roles: Roles) -> bool:
    """Δx is one number, and then so is the Δx of Δx². Otherwise Δx² is the difference of x²."""
    is_plain = bool(factor.stem) and not factor.sub and not factor.marks and factor.family not in roles.functions
    is_called = factor.family not in COORDINATES[:4] and after.group("(", "[")
    is_usual = factor.family in COORDINATES or factor.family not in POSSIBLE_FUNCTIONS | COUNTERS | POSSIBLE_OPERATORS
    return is_plain and is_usual and not is_called and (not factor.sup or factor.stem in roles.increments)


def _operators_in(factor: Factor, roles: Roles) -> frozenset[str]:
    """The operators that a letter, or a polynomial in brackets, is made of."""
    possible = roles.operators | OPERATORS | ({*POSSIBLE_OPERATORS, _SUM} - roles.numbers)
    if factor.stem:
        is_indexed = factor.sub and (
            len(factor.sub.items) > 1
            or any(f.stem in COUNTERS or f.text.isdecimal() for f in factors_within(factor.sub))
        )
        is_operator = factor.stem in possible and (
            not is_indexed or (factor.stem in roles.operators and factor.stem != "delta")
        )
        return frozenset([factor.stem] if is_operator else [])
    group = factor.group("(", "[")
    stems = {part.stem for part in factors_within(group)} - {""} if group else set()
    return frozenset(stems & possible if stems <= possible | COUNTERS | {IDENTITY, STEP} else ())


def _acts_on(name: str, run: Factors, k: int, roles: Roles) -> bool:
    """Δ and ∇ act on anything. A letter that may as well be a number must first be seen on a function or a sequence."""
    factor, arguments, operator = run[k], beside(run, k + 1).group("("), run[k - 1]
    if name in OPERATORS or name in roles.operators:
        return True
    if name == _DERIVATIVE and operator.sub and operator.sub.factor.family in COORDINATES:
        return True
    if name in ("delta", _SUM) and operator.sup and factor.sup and not operator.sup.factor.text.lstrip("0").isdecimal():
        return True  # δ^k t^m
    if name == _SUM:
        return bool(operator.sup and factor.sup) and not operator.sub
    if name == "mu":
        return factor.stem == "delta" or "delta" in roles.operators
    if _operators_in(factor, roles):
        return bool(beside(run, k + 1))
    is_function = factor.family in roles.functions or factor.family in POSSIBLE_FUNCTIONS
    is_call = is_function and arguments is not None and is_simple_argument(arguments)
    return is_call or (name != _DERIVATIVE and bool(factor.stem and factor.sub) and not arguments)


def between_operators(resolver: Resolving, chain: Chain) -> Relation | None:
    """An identity such as Δ = E - 1, with both sides acting on a general function."""
    stems = {factor.stem for factor in factors_within(chain)} - {""}
    letters = frozenset(stems & POSSIBLE_OPERATORS)
    if len(letters) < 2 or not stems <= letters | COUNTERS | {IDENTITY, STEP} or letters <= {"mu", "D", "E"}:
        return None
    operand = Application(Letter("f", is_function=True), (Letter("x"),))
    sides = tuple(
        Operation(resolver.for_indices.item(side), operand, letters, position=side.position) for side in chain.sides
    )
    return Relation(sides, chain.signs, position=chain.position)


def defined_operator(chain: Chain) -> str | None:
    """The L of a hypothesis L f(x) = …, (L f)(x) = … or L a_k = …, whose right side has the f or a, and no L."""
    left = chain.sides[0].factors
    if not chain.signs[0].is_equality or len(left) < 2:
        return None
    brackets = left[0].group("(")
    operator, operand, *arguments = (*brackets.factors, *left[1:]) if brackets and len(brackets.factors) == 2 else left
    inner = operand.group("[", "(")
    operand = inner.factors[0] if inner and inner.factors else operand
    has_argument = [bool(a.group("(")) for a in arguments] == (
        [] if operand.sub or (inner and len(inner.factors) > 1) else [True]
    )
    right = {factor.stem for factor in factors_within(chain.sides[1])}
    is_likely = operator.stem[:1].isupper() or operator.stem in POSSIBLE_OPERATORS or chain.signs[0] is Sign.DEFINED
    is_new = bool(operator.stem and operand.stem) and operand.stem in right and operator.stem not in right
    return (
        operator.stem
        if is_new and is_likely and has_argument and not operator.sup and not any(f.joint for f in left)
        else None
    )
