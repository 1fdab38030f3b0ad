"""Letters with their subscripts and accents: x_1, k_{on}, a_{ij}, p_{0,…,n}, x_{0:n}, s_+, x_{σ(i)}, x̂ and δ_{ij}."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp

from ...terms.arithmetic import ONE, ZERO, call, number, variable
from ...terms.kinds import Jet, Sign, Term, Variable
from ..ast import EITHER_SIGN, MINUS_LABEL, EitherSign, Expression, Letter, index_values, integer
from ..conventions import DATA, INDICES, PERMUTATIONS, SPLINES
from ..faults import Unreadable
from ..lexemes import Dialect, Kind
from ..recognition import Factors, Found, Resolving, derivative_orders, is_simple_argument, split_at_dots
from ..roles import Clue
from ..scope import Scope, whole
from ..syntax import NOTHING, Chain, Factor, Group, Item, beside, factors_within
from .dots import with_dots

ACCENTS = ("hat", "bar", "tilde", "vec", "check", "breve", "underline")
_STEPPING = ("x", "t")
_LABELS = {"+": "plus", "-": MINUS_LABEL.stem, "*": "star"}


@dataclass(frozen=True)
class Juxtaposed(Expression):
    """Letters side by side in a subscript: several indices, as in a_{ij}, or one label, as in k_{on}."""

    letters: tuple[Letter, ...]

    def values(self, scope: Scope) -> list[Term]:
        values = [letter.value(scope) for letter in self.letters]
        stems = [value.stem for value in values if isinstance(value, Variable) and not value.indices]
        is_label = len(stems) == len(values) and not (scope.context.is_claim and INDICES.issuperset(stems))
        return [variable("".join(stems))] if is_label else values


@dataclass(frozen=True)
class Span(Expression):
    """The i:j that stands for i, i + 1, …, j."""

    first: Expression
    last: Expression

    def values(self, scope: Scope) -> list[Term]:
        indices = range(self.first.integer(scope), self.last.integer(scope) + 1)
        scope.spend(len(indices))
        return [number(index) for index in indices]


@dataclass(frozen=True)
class EitherLabel(Expression):
    """The ± of x_±."""

    sign: str

    def value(self, scope: Scope) -> Term:
        is_upper = EitherSign(integer(1), position=self.position).value(scope) is ONE
        return variable(_LABELS["+" if is_upper == (self.sign == EITHER_SIGN.stem) else "-"])


@dataclass(frozen=True)
class Permuted(Expression):
    """σ(i) in a subscript."""

    name: str
    index: Expression

    def value(self, scope: Scope) -> Term:
        return Jet.made(variable(self.name), (0,), (number(self.index.integer(scope)),))


@dataclass(frozen=True)
class Kronecker(Expression):
    indices: tuple[Expression, ...]

    def value(self, scope: Scope) -> Term:
        indices = index_values(self.indices, scope._replace(has_labels=False))
        if len(indices) != 2:
            return variable("delta", *indices)
        return ONE if whole(indices[0], self.position) == whole(indices[1], self.position) else ZERO


@dataclass(frozen=True)
class Accented(Expression):
    """A letter of its own. In a list with dots a hat leaves an item out, and over a complex number a bar conjugates."""

    accent: str
    inside: Expression
    is_function: bool = False

    @property
    def letter(self) -> Letter:
        if not isinstance(self.inside, Letter):
            raise Unreadable("cannot read this accent", self.position)
        return replace(self.inside, stem=self.inside.stem + self.accent, is_function=self.is_function)

    @property
    def omitted(self) -> Expression | None:
        return self.inside if self.accent == "hat" else None

    def value(self, scope: Scope) -> Term:
        if self.accent == "bar" and self.inside.free_letters() & scope.context.complex_letters:
            return call(sp.conjugate, self.inside.value(scope))
        return self.letter.value(scope)

    def clues(self) -> Iterator[Clue]:
        return (self.letter if isinstance(self.inside, Letter) else self.inside).clues()


def letter(resolver: Resolving, run: Factors, k: int) -> Found:
    factor = run[k]
    if factor.text == "∂":
        raise Unreadable("cannot read this ∂", factor.position)
    if _has_degree(resolver, factor) and factor.sup:
        spline = named(resolver, factor._replace(sup=None))
        return Found(replace(spline, indices=(*spline.indices, resolver.for_indices.group(factor.sup))), k + 1)
    if count := _iteration(resolver, factor, beside(run, k + 1)):
        indices = (*subscripts(resolver, factor.sub), count)
        return Found(Letter(factor.text + "_sup", indices, position=factor.position), k + 1)
    if _is_slope(resolver, factor):
        slope = Letter(
            factor.text + "prime" * len(factor.marks), subscripts(resolver, factor.sub), position=factor.position
        )
        return Found(slope, k + 1)
    if factor.sub and factor.text == "delta" and resolver.dialect is not Dialect.FORMULA:
        base: Expression = Kronecker(subscripts(resolver, factor.sub), position=factor.position)
    else:
        base = named(resolver, factor, is_before_bracket=bool(beside(run, k + 1).group("(")))
    return Found(base if factor.is_bare else resolver.scripted(base, without_label(factor)), k + 1)


def _has_degree(resolver: Resolving, factor: Factor) -> bool:
    """B_i^k(x) is a spline of the degree k, and no power."""
    is_spline = factor.stem in SPLINES and factor.family in resolver.roles.functions and bool(factor.sub and factor.sup)
    return is_spline and resolver.dialect is not Dialect.FORMULA and not factor.marks and not derivative_orders(factor)


def _is_slope(resolver: Resolving, factor: Factor) -> bool:
    """In a manuscript, y'_i is a number beside the data y_i, unless y_i is a function elsewhere."""
    is_data = bool(factor.sub) and factor.text in DATA and factor.family not in resolver.roles.functions
    return is_data and set(factor.marks) == {"'"} and not factor.sup and resolver.dialect is Dialect.PRINTED


def _iteration(resolver: Resolving, factor: Factor, after: Factor) -> Expression | None:
    """The k of d_i^{(k)}, x^{(k)} or t^{(k)}, which counts steps where the letter is no function."""
    if resolver.dialect is not Dialect.PRINTED or not factor.sup or factor.marks:
        return None
    label = factor.sup.factor.group("(") if factor.sup.factor.is_bare else None
    is_called = (arguments := after.group("(")) and is_simple_argument(arguments)
    is_sequence = factor.text in _STEPPING or (factor.sub and factor.text not in DATA and not is_called)
    return resolver.for_indices.group(label) if label and len(label.items) == 1 and is_sequence else None


def named(resolver: Resolving, factor: Factor, *, is_before_bracket: bool = False) -> Letter:
    """The letter that a factor is, without its exponent."""
    stem = factor.text + (_LABELS.get(factor.sup.factor.text, "") if _has_label(factor) and factor.sup else "")
    indices = subscripts(resolver, factor.sub) if factor.sub else ()
    is_function = (stem + "_" if indices else stem) in resolver.roles.functions
    is_function = is_function or "'" in factor.marks or bool(derivative_orders(factor))
    return Letter(stem, indices, is_function, is_before_bracket, position=factor.position)


def without_label(factor: Factor) -> Factor:
    """The factor without the scripts that are part of its name."""
    if _has_label(factor):
        return factor._replace(sub=None, sup=None)
    return factor._replace(sub=None) if factor.sub else factor


def _has_label(factor: Factor) -> bool:
    above = factor.sup.factor if factor.sup else NOTHING
    return above.kind is Kind.LABEL and above.text in _LABELS


def accented(resolver: Resolving, run: Factors, k: int) -> Found | None:
    factor = run[k]
    command = factor.command(*ACCENTS)
    if not command:
        return None
    inner = command.arguments[0].factor
    if factor.sub and not (inner and inner.is_bare):
        raise Unreadable("cannot read this accent", factor.position)
    inside = resolver.product([inner._replace(sub=factor.sub)]) if factor.sub else resolver.group(command.arguments[0])
    family = inner.stem + command.name + ("_" if inner.sub or factor.sub else "")
    base = Accented(command.name, inside, family in resolver.roles.functions, position=factor.position)
    return Found(resolver.scripted(base, factor._replace(sub=None)), k + 1)


def subscripts(resolver: Resolving, script: Group | None) -> tuple[Expression, ...]:
    items = script.items if script else ()
    if len(items) == 1:
        return _subscript(resolver, items[0])
    return with_dots([index for item in split_at_dots(items) for index in _subscript(resolver, item)])


def _subscript(resolver: Resolving, item: Item) -> tuple[Expression, ...]:
    factors, position = item.factors, item.position
    if len(factors) == 1 and factors[0].is_bare:
        text, kind = factors[0].text, factors[0].kind
        if kind is Kind.NUMBER and text.isdecimal():
            return (
                Letter(text, position=position) if len(text) > 1 and text[0] == "0" else integer(int(text), position),
            )
        if kind is Kind.LABEL:
            return (
                Letter(_LABELS[text], position=position) if text in _LABELS else EitherLabel(text, position=position),
            )
    plain = resolver.for_indices
    if isinstance(item, Chain) and item.signs == (Sign.THROUGH,):
        return (Span(*map(plain.item, item.sides), position=position),)
    if len(factors) > 1 and all(f.is_bare and not f.joint for f in factors):
        if all(f.kind is Kind.LETTER for f in factors):
            return (Juxtaposed(tuple(Letter(f.text, position=f.position) for f in factors), position=position),)
        if len(factors) == 2 and _is_pair(*factors):
            return tuple(plain.product([f]) for f in factors)
    if len(factors) == 2 and factors[0].text in PERMUTATIONS and (argument := factors[1].group("(")):
        return (Permuted(factors[0].text, plain.group(argument), position=position),)
    _refuse_calls(item)
    return (plain.item(item),)


def _is_pair(first: Factor, second: Factor) -> bool:
    """As in a_{0n}, a_{n1} or a_{0\\,1}, which nobody would write for a product."""
    kinds = {first.kind, second.kind}
    return kinds <= {Kind.NUMBER, Kind.LETTER} and (first.text in ("0", "1") or second.kind is Kind.NUMBER)


def _refuse_calls(item: Item) -> None:
    factors: Sequence[Factor] = list(item.factors or factors_within(item))
    for head, after in pairwise(factors):
        if head.stem and not after.joint and (group := after.group("(")) and is_simple_argument(group):
            raise Unreadable("cannot read a function in a subscript", head.position)
