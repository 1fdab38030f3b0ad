"""Calls of general functions: f(x), p_n(x), f'(a), (f∘g)(x)."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...terms import matrices
from ...terms.kinds import Lambda, Matrix, Slot, Term
from ..ast import Expression, Letter, Raised, all_values, operand_clues
from ..conventions import FUNCTIONS, SPLINES, VARIABLES
from ..lexemes import Kind
from ..recognition import (
    Factors,
    Found,
    Resolving,
    derivative_orders,
    is_made_of_functions,
    is_simple_argument,
    split_at_dots,
    unapplied,
)
from ..roles import Clue, Reason, Roles
from ..scope import Scope
from ..syntax import BRACES, Factor, Grid, Group, beside
from ..vocabulary import MATRICES
from .letters import ACCENTS, Accented, named
from .symmetric import symmetric


@dataclass(frozen=True)
class Application(Expression):
    """A general function, or an expression in functions, at some arguments."""

    head: Expression
    arguments: tuple[Expression, ...]
    is_certain: bool = field(default=True, compare=False)
    """Whether it cannot be a product, as h(x + 1) can."""

    def value(self, scope: Scope) -> Term:
        arguments = all_values(self.arguments, scope)
        if len(arguments) == 1 and isinstance(arguments[0], Matrix):
            slot = Slot()
            return matrices.function_of(Lambda.made((slot,), self._at(scope, [slot])), arguments[0])
        return self._at(scope, arguments)

    def _at(self, scope: Scope, arguments: list[Term]) -> Term:
        if isinstance(self.head, Letter):
            return scope.call(self.head.name(scope), arguments)
        return self.head.value(scope._replace(at=tuple(arguments)))

    @property
    def letters(self) -> tuple[str, ...]:
        """The arguments, if they are distinct plain letters."""
        stems = tuple(a.stem for a in self.arguments if isinstance(a, Letter) and not a.indices)
        return stems if len(set(stems)) == len(self.arguments) else ()

    def clues(self) -> Iterator[Clue]:
        if isinstance(self.head, Letter):
            yield Clue(self.head.family, Reason.CALLED if self.is_certain else Reason.USUALLY, self.letters)
        elif isinstance(self.head, Raised) and isinstance(base := self.head.base, Letter) and base.stem in SPLINES:
            yield Clue(base.family, Reason.CALLED, self.letters)
        else:
            for clue in operand_clues(self.head, FUNCTIONS):
                yield clue
                if clue.reason is Reason.DERIVED and not clue.letters:
                    yield Clue(clue.family, Reason.CALLED, self.letters)
        for argument in self.arguments:
            yield from argument.clues()


@dataclass(frozen=True)
class Composition(Expression):
    outer: Expression
    inner: Expression

    def value(self, scope: Scope) -> Term:
        """A column holds the components of a map."""
        inner = self.inner.value(scope)
        is_column = isinstance(inner, Matrix) and inner.shape[1] == 1
        return self.outer.value(scope._replace(at=tuple(inner.operands) if is_column else (inner,)))

    def clues(self) -> Iterator[Clue]:
        for part in self.children:
            is_named = isinstance(part, Letter) and part.family not in VARIABLES
            yield from [Clue(part.family, Reason.DERIVED)] if isinstance(part, Letter) and is_named else part.clues()


def application(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor, after = run[k], beside(run, k + 1)
    arguments = after.group("(")
    is_matrix = isinstance(after.atom, Grid) and MATRICES.get(after.atom.environment) == "("
    if is_matrix and (factor.family in resolver.roles.functions or factor.family in FUNCTIONS):
        called: Expression = Application(resolver.product([factor]), (resolver.product([after.without_scripts()]),))
        return Found(resolver.scripted(called, after), k + 2)
    if not arguments or after.sub or not takes_arguments(factor, after, resolver.roles):
        return None
    if factor.stem and factor.sub and derivative_orders(factor):  # alone, p_n^{(k)} might be a k-th iterate
        head = resolver.scripted(named(resolver, factor), factor._replace(sub=None))
    else:
        head = resolver.product([factor._replace(joint="")])
    head = head.letter if isinstance(head, Accented) else head
    is_certain = factor.family not in FUNCTIONS or is_simple_argument(arguments) or _is_braced(after)
    items = split_at_dots(arguments.items) if len(arguments.items) > 1 else arguments.items
    listed = resolver.listed(items)
    called = symmetric(head, listed) or Application(head, listed, is_certain, position=factor.position)
    return Found(resolver.scripted(called, after), k + 2)


def takes_arguments(head: Factor, after: Factor, roles: Roles) -> bool:
    """Whether the round brackets after a factor hold its arguments."""
    arguments = after.group("(")
    assert arguments
    name, is_simple = head.family, is_simple_argument(arguments)
    if name == "y_" and "'" in head.marks and name not in roles.functions:  # a slope, as in y'_0 (x - x_0)
        return is_simple
    if "'" in head.marks or derivative_orders(head) or head.command("dot", "ddot", "dddot"):
        return True
    if head.command("frac"):  # as in \frac{f'}{2}(ξ)
        reasons = (roles.functions.get(letter, Reason.USUALLY) for letter in unapplied(head) - {"y"})
        return is_simple and any(reason is not Reason.USUALLY for reason in reasons)
    if not name:
        is_accented = bool(head.command(*ACCENTS)) and not after.is_spaced
        return is_simple and (is_accented or (bool(head.group("(")) and is_made_of_functions(head, roles)))
    if name not in roles.functions and (
        roles.are_all_variables or name in roles.variables or name in ("x_", "y_") or "!" in head.marks
    ):
        return len(arguments.items) > 1
    if name == "y" or after.is_spaced:
        return is_simple or (not after.is_spaced and name in roles.functions and name not in roles.numbers)
    if name in roles.functions or head.kind is Kind.WORD or _is_braced(after):
        return True
    if head.sup:
        return is_simple and (name in FUNCTIONS or (head.stem in SPLINES and bool(head.sub)))
    return is_simple or (name in FUNCTIONS and name not in roles.numbers)


def _is_braced(after: Factor) -> bool:
    """As in N{(x + 1)}, which is how SymPy and this package write a call."""
    return isinstance(after.atom, Group) and after.atom.opening == BRACES
