"""Known functions: sin x, sin²(x), log₂ x, a bare sin, |x|, ⌊x⌋, roots, fractions, factorials and binomials."""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from ...limits import MAX_DEPTH, too_deep
from ...terms import matrices
from ...terms.arithmetic import as_integer, call
from ...terms.kinds import Call, Lambda, Matrix, Number, Slot, Term, Variable
from ...terms.passes import applied, found_in
from ...terms.sympy_in import from_sympy
from ..ast import Expression, Negated, Placeholder, Quotient, all_values, integer
from ..conventions import INDICES, POSSIBLE_FUNCTIONS, SIZES
from ..faults import OutOfRange, Unbound, Unreadable
from ..lexemes import Kind
from ..recognition import Factors, Found, Resolving, derivative_orders
from ..scope import Scope
from ..syntax import BRACES, Command, Factor, Group, Phrase, beside, factors_within
from ..vocabulary import CALLED, FUNCTIONS, INVERSES
from .calls import Application, takes_arguments
from .node_lists import is_node_list

BRACKETED = {"|": "abs", "⌊": "floor", "⌈": "ceiling"}
_SUBSCRIPTED = ("log", "besselj", "bessely", "besseli", "besselk")
_WITH_BASE = ("log", "log[", "lg", "log10", "log2")
_IN_ARGUMENT = (Kind.NUMBER, Kind.LETTER, Kind.CONSTANT, Kind.PLACE)


@dataclass(frozen=True)
class Known(Expression):
    name: str
    arguments: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        arguments = all_values(self.arguments, scope)
        function = _template(self.name, len(arguments))
        if function is None:
            raise Unreadable(f"{self.name} cannot take these {len(arguments)} arguments", self.position)
        if isinstance(arguments[0], Matrix):
            if self.name == "abs":
                return matrices.determinant(arguments[0])
            slot = Slot()
            return matrices.function_of(Lambda.made((slot,), applied(function, [slot, *arguments[1:]])), arguments[0])
        if self.name in _WITH_BASE and all(isinstance(argument, Number) for argument in arguments):
            return from_sympy(_sympys(self.name)(*(sp.Rational(a.value) for a in arguments if isinstance(a, Number))))
        if isinstance(body := function.body, Call) and body.arguments == function.slots and not any(body.orders):
            return call(body.function, *arguments)
        return applied(function, arguments)


@dataclass(frozen=True)
class Factorial(Expression):
    operand: Expression
    is_double: bool = False

    def value(self, scope: Scope) -> Term:
        n = _counted(self.operand, scope)
        if (whole := as_integer(n)) is not None and whole < (-1 if self.is_double else 0):
            raise OutOfRange("the factorial of a negative number", self.position)
        return call(sp.factorial2 if self.is_double else sp.factorial, n)


@dataclass(frozen=True)
class Binomial(Expression):
    above: Expression
    below: Expression

    def value(self, scope: Scope) -> Term:
        return call(sp.binomial, _counted(self.above, scope), _counted(self.below, scope))


def _counted(expression: Expression, scope: Scope) -> Term:
    """In a claim, the n of n! is a whole number."""
    value = expression.value(scope)
    if scope.context.is_claim and not isinstance(value, Number):
        for letter in found_in(Variable, value):
            if letter.stem in INDICES and not letter.indices:
                raise Unbound(letter, expression.position)
    return value


def _sympys(name: str) -> sp.FunctionClass:
    return FUNCTIONS.get(name) or CALLED[name]


@cache
def _template(name: str, count: int) -> Lambda | None:
    """What SymPy makes of a call, or None if the function does not take so many arguments."""
    slots = {sp.Dummy(): Slot() for _ in range(count)}
    if name in ("sqrt", "cbrt") and count > 1:
        return None
    try:
        return Lambda.made(tuple(slots.values()), from_sympy(_sympys(name)(*slots), slots))
    except (TypeError, ValueError):
        return None


def command(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """A fraction, a binomial coefficient or a root."""
    factor = run[k]
    base: Expression
    match factor.atom:
        case Command("frac", (above, below)):
            base = Quotient(resolver.group(above), resolver.group(below), position=factor.position)
        case Command("binom", (above, below)):
            base = Binomial(resolver.group(above), resolver.group(below), position=factor.position)
        case Command("sqrt" | "root" as name, arguments):
            base = Known(name, tuple(map(resolver.group, reversed(arguments))), position=factor.position)
        case _:
            return None
    return Found(resolver.scripted(base, factor), k + 1)


def known(resolver: Resolving, run: Factors, k: int) -> Found:
    head, position = run[k], run[k].position
    name = head.text
    if len(run) - k > MAX_DEPTH and all(factor.kind is Kind.FUNCTION for factor in run[k : k + MAX_DEPTH + 1]):
        raise too_deep()
    if head.sub and name not in _SUBSCRIPTED:
        raise Unreadable("cannot read this subscript", head.sub.position)
    arguments, end, closing = _arguments(resolver, run, k)
    if head.sub:
        arguments.insert(len(arguments) if name == "log" else 0, resolver.group(head.sub))
    head = head._replace(sub=None)
    result: Expression
    if head.sup and resolver.group(head.sup) == Negated(integer(1)):
        if name not in INVERSES:
            raise Unreadable(f"{name}^-1 may be an inverse or a reciprocal; write out which", position)
        result = Known(INVERSES[name], tuple(arguments), position=position)
    elif "'" in head.marks or derivative_orders(head):
        bare = Known(name, (*arguments[:-1], Placeholder(name, position=position)), position=position)
        result = Application(resolver.scripted(bare, head), (arguments[-1],), position=position)
    else:
        result = resolver.scripted(Known(name, tuple(arguments), position=position), head)
    return Found(resolver.scripted(result, closing) if closing else result, end)


def _arguments(resolver: Resolving, run: Factors, k: int) -> tuple[list[Expression], int, Factor | None]:
    """The arguments of the function at run[k], where they end, and their brackets, whose scripts are the call's."""
    head, after = run[k], beside(run, k + 1)
    group = after.group("(", BRACES, "[")
    bare: list[Expression] = [Placeholder(head.text, position=head.position)]
    is_operand = k > 0 and run[k - 1].group("[") and after.is_spaced  # as in [a,b]sin [b,c]sin
    if is_operand or (group and group.opening == "[" and is_node_list(group)):
        return bare, k + 1, None
    if group and head.text in INVERSES and _is_multiple_angle(group, beside(run, k + 2)):
        return [resolver.product(run[k + 1 : k + 3])], k + 3, None
    if group:
        return list(resolver.listed(group.items)), k + 2, after
    if (
        after.kind is Kind.FUNCTION
        or after.group(*BRACKETED)
        or (after and after.kind is None and not isinstance(after.atom, Command))
    ):
        argument, end = resolver.unit(run, k + 1)
        return [argument], end, None
    end = k + 1
    while beside(run, end) and _continues_argument(resolver, run, end, is_first=end == k + 1):
        end += 1
    return [resolver.product(run[k + 1 : end])] if end > k + 1 else bare, end, None


def _continues_argument(resolver: Resolving, run: Factors, k: int, *, is_first: bool) -> bool:
    """Whether run[k] is still part of an argument without brackets, as in sin 2πx."""
    factor, after = run[k], beside(run, k + 1)
    if factor.group("("):
        return takes_arguments(run[k - 1], factor, resolver.roles)
    if factor.kind not in _IN_ARGUMENT and not factor.command("frac", "sqrt", "root"):
        return False
    is_exponential = factor.text == "e" and factor.sup
    is_call = after.group("(", "[") and factor.family in resolver.roles.functions
    return is_first or not (factor.is_spaced or is_exponential or is_call or "'" in factor.marks)


def _is_multiple_angle(group: Group, after: Factor) -> bool:
    """cos(n + 1)θ."""
    inside, first = {factor.family for factor in factors_within(group)} - {""}, group.items[0]
    is_count = (
        bool(inside) and inside <= (INDICES | SIZES) - {"i"} and isinstance(first, Phrase) and len(first.runs) > 1
    )
    is_angle = after.kind is Kind.CONSTANT or after.family not in ("", *POSSIBLE_FUNCTIONS)
    return group.opening == "(" and is_count and is_angle and not after.gap
