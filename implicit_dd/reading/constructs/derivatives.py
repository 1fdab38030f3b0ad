"""Derivatives: f', f^{(n)}, u̇, d/dx, ∂²g/∂x∂y, ∂_x, g_{21}, u_{xt}, and SymPy's Derivative(…)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...terms.arithmetic import variable
from ...terms.derivatives import derivative, derivative_at
from ...terms.kinds import Slot, Term, Variable
from ...terms.passes import substitute
from ..ast import (
    Expression,
    Letter,
    Listing,
    Multiplication,
    Placeholder,
    all_values,
    as_function,
    integer,
    operand_clues,
    own_arguments,
    variable_in,
)
from ..conventions import COORDINATES, FUNCTIONS, POSSIBLE_FUNCTIONS, STEP
from ..faults import Inconsistent, OutOfRange, Unreadable
from ..lexemes import Dialect, Kind
from ..recognition import Factors, Found, Resolving, derivative_orders, is_simple_argument
from ..roles import Clue, Reason
from ..scope import Scope
from ..syntax import Factor, beside
from ..vocabulary import DERIVATIVE
from .evaluations import evaluated
from .letters import named

_DOTS = {"dot": 1, "ddot": 2, "dddot": 3}
_TIME = "t"
_USUAL_ARGUMENTS = frozenset(COORDINATES[:4])


@dataclass(frozen=True)
class Derived(Expression):
    """f', f^{(n)} or (x² f)', in the function's own variable unless it is `by` another."""

    operand: Expression
    orders: tuple[Expression, ...]
    by: str = ""

    def value(self, scope: Scope) -> Term:
        orders = [_order(order, scope) for order in self.orders]
        operand = self.operand
        letters: list[str | None] = [None] * len(orders)
        point: Sequence[Term] | None = scope.at
        if isinstance(operand, Letter):
            if not point and scope.roles.arguments.get(operand.family) == ():
                reason = f"cannot tell what {operand.stem} is a function of; define it as {operand.stem}(t) = …"
                raise Unreadable(reason, self.position)
            point = point or own_arguments(operand.family, scope)
        elif not operand.find(Placeholder):
            letter = self.by or variable_in(operand, scope)
            if letter is None:
                raise Unreadable("cannot tell by which variable this derivative is", self.position)
            letters, point = [letter], point or [scope.value_of(variable(letter))]
        if point is None or not len(point) == len(orders) == len(letters):
            raise Unreadable("this derivative does not say which argument it is by", self.position)
        return derivative_at(as_function(operand, letters, scope), orders, point)

    def clues(self) -> Iterator[Clue]:
        if isinstance(self.operand, Letter):
            yield Clue(self.operand.family, Reason.DERIVED, (self.by,) if self.by else ())
        yield from operand_clues(self.operand, FUNCTIONS)


@dataclass(frozen=True)
class Leibniz(Expression):
    """The derivative by some letters, to their orders, at the letters themselves or else at a point."""

    operand: Expression
    letters: tuple[Letter, ...]
    orders: tuple[Expression, ...]
    total: Expression | None = None
    is_partial: bool = False
    point: tuple[Expression, ...] = ()

    def value(self, scope: Scope) -> Term:
        orders = [_order(order, scope) for order in self.orders]
        if self.total and self.total.integer(scope) != sum(orders):
            raise Inconsistent("the orders above and below this derivative differ", self.position)
        outside = scope._replace(at=None)
        names = [letter.name(scope) for letter in self.letters]
        # Where a letter is just itself, every definition that mentions it moves with it.
        values = {letter.name(scope): letter.value(outside) for letter in (*self.letters, *self._held_fixed(scope))}
        places = {name: value for name, value in values.items() if value is not name}
        if self.point:
            own = list(dict.fromkeys(names))
            if isinstance(self.operand, Letter):
                own = [variable(stem) for stem in scope.roles.variables_of(self.operand.family)]
            arguments = all_values(self.point, scope)
            own = own if len(own) == len(arguments) else self._variables_at_point(names)
            if len(own) != len(arguments):
                raise Unreadable("cannot tell which argument this derivative is by", self.position)
            places = dict(zip(own, arguments, strict=True))
        slots = {name: Slot(name.stem) for name in places}
        at = tuple(slots.values()) if self.point and isinstance(self.operand, Letter) else None
        result = self.operand.value(outside.binding(slots)._replace(implies_arguments=True, at=at))
        for name, order in zip(names, orders, strict=True):
            result = derivative(result, slots.get(name, name), order)
        return substitute(result, {slots[name]: place for name, place in places.items()})

    def _variables_at_point(self, names: Sequence[Variable]) -> list[Variable]:
        """In ∂u/∂t(x_i, 0), the x_i stands for x, which leaves the other place to t."""
        shown = [argument.free_letters() & _USUAL_ARGUMENTS for argument in self.point]
        missing = {name.stem for name in names}.difference(*shown)
        stems = [letters or missing for letters in shown]
        is_clear = all(len(letters) == 1 for letters in stems) and len(set().union(*stems)) == len(stems)
        return [variable(stem) for (stem,) in stems] if is_clear and not missing.difference(*stems) else []

    def _held_fixed(self, scope: Scope) -> list[Letter]:
        """∂g/∂x leaves the other arguments of g alone, even a y that is a function of x."""
        if not (self.is_partial and isinstance(self.operand, Letter)):
            return []
        own = scope.roles.variables_of(self.operand.family)
        if not all(letter.stem in own for letter in self.letters):
            return []
        return [Letter(stem, is_function=stem in scope.roles.functions) for stem in own if stem != self.operand.stem]

    def clues(self) -> Iterator[Clue]:
        by = tuple(letter.stem for letter in self.letters if not letter.indices)
        if isinstance(self.operand, Letter) and self.operand not in self.letters:
            yield Clue(self.operand.family, Reason.PARTIAL if self.is_partial else Reason.DERIVED, by)
        yield from operand_clues(self.operand, FUNCTIONS - set(by))
        yield from (Clue(letter.family, Reason.MOVES) for letter in self.letters)
        for argument in self.point:
            yield from argument.clues()


def _order(order: Expression, scope: Scope) -> int:
    count = order.integer(scope)
    if count < 0:
        raise OutOfRange("a derivative of negative order", order.position)
    return count


def dotted(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """Newton's dots, which are derivatives by t."""
    factor = run[k]
    command = factor.command(*_DOTS)
    if not command:
        return None
    inner = command.arguments[0].factor
    operand = resolver.group(command.arguments[0])
    if inner.stem:
        operand = replace(named(resolver, inner._replace(sub=inner.sub or factor.sub)), is_function=True)
    base = Derived(operand, (integer(_DOTS[command.name]),), _TIME, position=factor.position)
    return Found(resolver.scripted(base, factor._replace(sub=None) if inner.stem else factor), k + 1)


def leibniz(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """dy/dx or ∂²g/∂x∂y, or d/dx and what follows it. A bracket round d/dx may have an exponent."""
    factor = run[k]
    above: Factors
    below: Factors
    brackets = factor.group("(")
    fraction = (brackets.factor if brackets else factor).command("frac")
    if fraction:
        above, below, end = fraction.arguments[0].factors, fraction.arguments[1].factors, k + 1
        if any(part.joint == "/" for part in below):
            return None
    elif factor.text in ("d", "∂") and (k == 0 or factor.joint):
        above, below, end = _slashed(run, k)
    else:
        return None
    if not (above and len(below) > 1 and above[0].family == below[0].family in ("d", "∂")) or (brackets and above[1:]):
        return None
    by = [part for part in below if part.family != above[0].family]
    if not by or not all(part.stem for part in by):
        raise Unreadable("cannot read this derivative", factor.position)
    letters = tuple(named(resolver, part.without_scripts(keep_sub=True)) for part in by)
    counts = [_exponent(resolver, part) for part in (above[0], *by)]
    if len(by) == 1 and not by[0].sup and derivative_orders(above[0]):  # ∂^{(j)}f/∂z
        counts[1] = counts[0]
    if brackets:
        counts = [Multiplication((count, _exponent(resolver, factor))) for count in counts]
    form = Leibniz(Placeholder(), letters, tuple(counts[1:]), counts[0], above[0].text == "∂", position=factor.position)
    if not above[1:]:
        return _acting_on(resolver, form, run, end)
    form = replace(form, operand=resolver.product(above[1:]))
    return _at_point(resolver, form, factor if fraction else factor.without_scripts(), run, end)


def _slashed(run: Factors, k: int) -> tuple[Factors, Factors, int]:
    """The two halves of dy/dx, and where they end."""
    slash = k + 1
    while beside(run, slash):
        slash += 1
    if slash == len(run) or run[slash].joint != "/":
        return (), (), k
    if (brackets := run[slash].group("(")) and run[k].text == "∂":
        return run[k:slash], brackets.factors, slash + 1
    end = slash
    while (
        end < len(run)
        and run[end].text == run[k].text
        and (end == slash or not run[end].joint)
        and beside(run, end + 1)
    ):
        end += 2
    return run[k:slash], run[slash:end], end


def _exponent(resolver: Resolving, factor: Factor) -> Expression:
    return resolver.for_indices.group(factor.sup) if factor.sup else integer(1)


def _acting_on(resolver: Resolving, form: Leibniz, run: Factors, k: int) -> Found:
    """d/dx acts on all that stands beside it, up to an evaluation bar or an O. The bar may also come first."""
    bar = beside(run, k) if beside(run, k).kind is Kind.BAR else None
    start = end = k + 1 if bar else k
    while beside(run, end) and run[end].kind is not Kind.BAR and (end == start or run[end].family not in ("O", "Ocal")):
        end = len(run) if run[end].kind is Kind.BIG else end + 1
    if end == start:
        raise Unreadable("this derivative has nothing to act on", form.position)
    result = replace(form, operand=resolver.product(run[start:end]))
    return Found(evaluated(resolver, result, bar) if bar else result, end)


def _at_point(resolver: Resolving, form: Leibniz, factor: Factor, run: Factors, k: int) -> Found:
    after = beside(run, k)
    arguments = after.group("(")
    if not arguments or after.sub or not is_simple_argument(arguments):
        return Found(resolver.scripted(form, factor), k)
    form = replace(form, point=resolver.listed(arguments.items))
    return Found(resolver.scripted(resolver.scripted(form, factor), after), k + 1)


def subscripted(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """g_{21}, g_{10,2}, u_{xxt}, (uv)_x, or ∂_x and what follows it."""
    factor = run[k]
    if not factor.sub or not (orders := _orders_in_subscript(resolver, factor)):
        return None
    letters = tuple(Letter(name, is_function=name in resolver.roles.functions) for name in orders)
    form = Leibniz(Placeholder(), letters, tuple(map(integer, orders.values())), None, True, position=factor.position)
    if factor.text == "∂":
        counts = tuple(Multiplication((count, _exponent(resolver, factor))) for count in form.orders)
        return _acting_on(resolver, replace(form, orders=counts), run, k + 1)
    operand = resolver.product([factor.without_scripts()._replace(joint="")])
    operand = replace(operand, is_function=True) if isinstance(operand, Letter) else operand
    return _at_point(resolver, replace(form, operand=operand), factor._replace(sub=None), run, k + 1)


def _orders_in_subscript(resolver: Resolving, factor: Factor) -> dict[str, int]:
    assert factor.sub
    name, roles = factor.stem, resolver.roles
    if factor.marks or (name != "g" and resolver.dialect is Dialect.FORMULA):
        return {}
    written = ",".join(
        "".join(f.text if f.text and f.is_bare else "?" for f in item.factors) or "?" for item in factor.sub.items
    )
    if name == "g" and re.fullmatch(r"\d\d|\d+,\d+", written):
        return dict(zip("xy", map(int, written.split(",") if "," in written else written), strict=True))
    if name == "g" and re.fullmatch("[xy]+", written):
        return {letter: written.count(letter) for letter in "xy"}
    is_usual = name in (POSSIBLE_FUNCTIONS | {"z"}) - {STEP, *written} and (len(written) > 1 or name in roles.functions)
    may_have_any = name == "∂" or factor.group("(") or is_usual
    allowed = {*roles.arguments.get(name, ()), *(_USUAL_ARGUMENTS if may_have_any else ())}
    is_derivative = resolver.dialect is not Dialect.FORMULA and set(written) <= allowed
    return {letter: written.count(letter) for letter in written} if is_derivative else {}


def sympys(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """Derivative(g(x, y), x, (y, 2)), as SymPy prints it."""
    factor, after = run[k], beside(run, k + 1)
    if factor.text != DERIVATIVE:
        return None
    group = after.group("(", "[")
    operand, *others = resolver.listed(group.items) if group else (Placeholder(),)
    pairs = [(*other.items, integer(1))[:2] if isinstance(other, Listing) else (other, integer(1)) for other in others]
    letters = tuple(letter for letter, _ in pairs if isinstance(letter, Letter))
    if not pairs or len(letters) < len(pairs):
        raise Unreadable("cannot tell by which variable this derivative is", factor.position)
    form = Leibniz(operand, letters, tuple(count for _, count in pairs), position=factor.position)
    return Found(resolver.scripted(form, after), k + 2)
