"""Definite integrals: single, iterated with or without dots, and over a simplex."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from ...names import natural
from ...terms.arithmetic import INFINITY, ONE, ZERO, subtract, total, variable
from ...terms.kinds import Integral, Lambda, Matrix, Slot, Term, Variable
from ...terms.passes import parts_of, substitute
from ..ast import Dots, Expression, Fixed, Letter, Negated, all_values, as_written, integer, operand_clues
from ..conventions import CONTOURS, FUNCTIONS, SIMPLICES, STEP
from ..faults import OutOfRange, Unreadable
from ..lexemes import Kind, Lexeme
from ..recognition import Factors, Found, Resolving
from ..roles import Clue, Reason
from ..scope import Scope
from ..syntax import BRACES, Chain, Factor, Phrase, Run, beside, enclosed, factors_within, phrase_of, sole_factor
from .contours import Contour, circle_in
from .dots import with_dots
from .letters import named

_SIGNS = ("int", "iint", "oint")


@dataclass(frozen=True)
class Integration(Expression):
    """The limits are listed from the outermost inwards, and the letters as their differentials stand."""

    letters: tuple[Expression, ...]
    lows: tuple[Expression, ...]
    highs: tuple[Expression, ...]
    body: Expression
    is_over_simplex: bool = False
    """Then there are no limits."""

    def value(self, scope: Scope) -> Term:
        slots = {name: Slot(name.name) for name in self._names(scope)}
        inner = scope.binding(slots)._replace(at=None, implies_arguments=True)
        if self.is_over_simplex:
            inner, levels = _simplex(slots, inner)
        else:
            levels = self._levels(slots, inner, scope)
        result = self.body.value(inner)
        for slot, low, high in reversed(levels):
            entries = [
                Integral.made(Lambda.made((slot,), u), low, high)
                for u in (result.operands if isinstance(result, Matrix) else [result])
            ]
            result = result.with_operands(entries) if isinstance(result, Matrix) else entries[0]
        return result

    def _names(self, scope: Scope) -> list[Variable]:
        stems = {letter.stem for letter in self._written}
        values = {
            name: value
            for name, value in scope.values.items()
            if not (isinstance(name, Variable) and name.stem in stems)
        }
        names = all_values(
            self.letters, scope._replace(values=values, context=replace(scope.context, abbreviations={}))
        )
        return [name for name in names if isinstance(name, Variable)]

    def _levels(self, slots: dict[Variable, Slot], inner: Scope, outer: Scope) -> list[tuple[Slot, Term, Term]]:
        """The innermost differential stands first, unless the limits show that it stands last."""
        lows, highs = (all_values(ends, inner) for ends in (self.lows, self.highs))
        lows, highs = (ends * len(slots) if len(ends) == 1 else ends for ends in (lows, highs))
        if not len(lows) == len(highs) == len(slots):
            raise OutOfRange("the integral signs and the differentials differ in number", self.position)
        orders = [list(reversed(slots)), list(slots)]

        def is_nested(order: list[Variable]) -> bool:
            return all(
                {slots[name] for name in order[k:]}.isdisjoint(parts_of(lows[k], highs[k])) for k in range(len(order))
            )

        order = next(filter(is_nested, orders), orders[0])
        outside = [{slots[name]: outer.value_of(name) for name in order[k:]} for k in range(len(order))]
        return [
            (slots[name], substitute(lows[k], outside[k]), substitute(highs[k], outside[k]))
            for k, name in enumerate(order)
        ]

    @property
    def _written(self) -> list[Letter]:
        return [letter for letter in as_written(self.letters) if isinstance(letter, Letter)]

    def free_letters(self) -> set[str]:
        ends = set().union(*(end.free_letters() for end in self.lows + self.highs))
        return ends | self.body.free_letters() - {letter.stem for letter in self._written}

    def clues(self) -> Iterator[Clue]:
        yield from operand_clues(self.body, FUNCTIONS - {STEP})
        yield from (clue for clue in self.body.clues() if clue.family == STEP)
        yield from (Clue(letter.family, Reason.MOVES) for letter in self._written)
        for end in self.lows + self.highs:
            yield from end.clues()


def _simplex(slots: dict[Variable, Slot], scope: Scope) -> tuple[Scope, list[tuple[Slot, Term, Term]]]:
    """The limits for t_1, …, t_n. In the standard simplex, t_0 is what they leave of 1."""
    names = sorted(slots, key=lambda name: natural(name.name))
    if names and names[0].indices == (ZERO,) and len(names) > 1:
        names = names[1:]
    own = [slots[name] for name in names]
    if scope.context.has_ordered_simplex:
        scope.assume("the simplex is 1 ≥ t_1 ≥ … ≥ t_n ≥ 0")
        return scope, [(slot, ZERO, high) for slot, high in zip(own, [ONE, *own], strict=False)]
    scope.assume("the simplex is t_1 + … + t_n ≤ 1, with t_0 for the rest")
    rests = [subtract(ONE, total(own[:k])) for k in range(len(own) + 1)]
    first = {variable(names[0].stem, 0): rests[-1]} if names else {}
    return scope.binding(first), [(slot, ZERO, rest) for slot, rest in zip(own, rests, strict=False)]


def _is_sign(factor: Factor) -> bool:
    return factor.kind is Kind.BIG and factor.text in _SIGNS


def _is_differential(run: Factors, k: int) -> bool:
    return k < len(run) and run[k].family == "d" and run[k].is_bare and bool(beside(run, k + 1).stem)


def _differentials(run: Factors, k: int, most: int | None) -> tuple[list[Factor], int]:
    """The letters and dots of the differentials from run[k] on, and where they end."""
    found: list[Factor] = []
    while len(found) != most and k < len(run):
        if _is_differential(run, k):
            found, k = [*found, run[k + 1]], k + 2
        elif found and run[k].kind is Kind.DOTS and _is_differential(run, k + 1):
            found, k = [*found, run[k]], k + 1
        else:
            break
    return found, k


def integral(resolver: Resolving, run: Factors, k: int) -> Found | None:
    if not _is_sign(run[k]):
        return None
    position = run[k].position
    signs: list[Factor] = []
    letters: list[Factor] = []
    while k < len(run) and (_is_sign(run[k]) or (run[k].kind is Kind.DOTS and _is_sign(beside(run, k + 1)))):
        signs.append(run[k])
        own, k = _differentials(run, k + 1, 1)
        letters = [*own, *letters] if signs[-1].kind is Kind.BIG else [signs[-1], *letters] if letters else []
    is_counted = all(
        sign.text in ("int", "oint") and (sign.sup or len(signs) == 1) for sign in signs
    ) and not _is_simplex(signs)
    if letters:  # as in ∫dx f(x), or ∫dx alone
        body, end = run[k:], len(run)
    else:
        body, letters, end = _integrand(run, k, len(signs) if is_counted else None)
    if not letters:
        raise Unreadable("this integral has no differential", position)
    if body and body[0].joint == "/":
        body = [_one(position), *body]
    integrand = resolver.product(body) if body else integer(1)
    names: list[Expression] = [
        Dots(position=u.position) if u.kind is Kind.DOTS else named(resolver.for_indices, u) for u in letters
    ]
    return Found(_integration(resolver, signs, names, integrand), end)


def _integrand(run: Factors, k: int, count: int | None) -> tuple[Factors, list[Factor], int]:
    """The factors from run[k] up to the differentials that no inner integral takes, their letters, and the end."""
    inner = 0
    for j in range(k, len(run)):
        if _is_sign(run[j]):
            inner += 1
        elif _is_differential(run, j) and inner:
            inner -= 1
        elif _is_differential(run, j):
            letters, end = _differentials(run, j, count)
            if end < len(run) and run[end].joint == "/":  # as in ∫ f(z) dz / (z - a)
                return [*run[k:j], *run[end:]], letters, len(run)
            return run[k:j], letters, end
    for j in range(k, len(run)):
        if (fraction := run[j].command("frac")) and _is_differential(
            above := fraction.arguments[0].factors, max(0, len(above) - 2)
        ):
            rest = above[:-2] or [_one(run[j].position)]
            top = fraction.arguments[0]._replace(rows=((phrase_of(rest),),))
            stripped = run[j]._replace(atom=fraction._replace(arguments=(top, fraction.arguments[1])))
            return [*run[k:j], stripped, *run[j + 1 :]], [above[-1]], len(run)
    return (), [], len(run)


def _one(position: int) -> Factor:
    return Factor(Lexeme(Kind.NUMBER, "1", position), position)


def _is_simplex(signs: Sequence[Factor]) -> bool:
    domains = [sign.sub for sign in signs if sign.sub]
    if len(domains) != 1 or any(sign.sup or sign.text == "oint" for sign in signs):
        return False
    chains = [item for item in domains[0].items if isinstance(item, Chain)]
    sums_to_one = any(len(chain.sides[0].runs) > 1 and sole_factor(chain.sides[-1]).text == "1" for chain in chains)
    return domains[0].factor.stem in SIMPLICES or sums_to_one


def _integration(resolver: Resolving, signs: Sequence[Factor], names: list[Expression], body: Expression) -> Expression:
    first, position = signs[0], signs[0].position
    if _is_simplex(signs):
        return Integration(
            _simplex_letters(resolver, signs, names), (), (), body, is_over_simplex=True, position=position
        )
    names_contour = first.sub and not first.sup and next(factors_within(first.sub), first).stem in CONTOURS
    if isinstance(names[0], Letter) and len(names) == 1:
        circle = circle_in(resolver, first.sub)
        if first.text == "oint" or names_contour or circle:
            parts = factors_within(first.sub) if first.sub and not circle else ()
            path = " ".join(part.text + part.marks for part in parts)
            return Contour(names[0], body, circle, path, position=position)
    lows, highs = zip(*(_limits(resolver, sign) for sign in signs), strict=True)
    return Integration(with_dots(names), _listed_limits(lows), _listed_limits(highs), body, position=position)


def _simplex_letters(resolver: Resolving, signs: Sequence[Factor], names: list[Expression]) -> tuple[Expression, ...]:
    """A single dt stands for dt_1 ⋯ dt_n, with the n of the simplex."""
    domain = next(sign.sub for sign in signs if sign.sub).factor
    dimension, only = domain.sub or domain.sup, names[0]
    if len(names) > 1 or not dimension or not isinstance(only, Letter) or only.indices:
        return with_dots(names)
    stem = only.stem.removesuffix("bold")
    return with_dots([Letter(stem, (integer(1),)), Dots(), Letter(stem, (resolver.for_indices.group(dimension),))])


def _limits(resolver: Resolving, sign: Factor) -> tuple[Expression, Expression]:
    if sign.kind is Kind.DOTS:
        return Dots(position=sign.position), Dots(position=sign.position)
    if sign.sub and sign.sup:
        low = sign.sub.items[0]
        return resolver.item(low.sides[-1]) if isinstance(low, Chain) else resolver.group(sign.sub), resolver.group(
            sign.sup
        )
    domain = sign.sub.factor if sign.sub else sign
    if domain.family == "Rbb" and domain.is_bare:
        return Negated(Fixed(INFINITY)), Fixed(INFINITY)
    if (interval := domain.group("[", "(")) and len(interval.items) == 2:
        return resolver.item(interval.items[0]), resolver.item(interval.items[1])
    raise Unreadable("cannot tell over what this integral is", sign.position)


def _listed_limits(ends: Sequence[Expression]) -> tuple[Expression, ...]:
    """Limits that are all alike are listed once. In ∫^1 ⋯ ∫^{t_{n-1}}, the dots start from t_1."""
    if len({end for end in ends if not isinstance(end, Dots)}) == 1:
        return (ends[0],)
    match ends:
        case [Fixed() as first, Dots() as dots, Letter(stem, (_,)) as last]:
            return (first, *with_dots([Letter(stem, (integer(1),)), dots, last]))
    return with_dots(ends)


def with_integrands_closed(phrase: Phrase) -> Phrase:
    """An integrand goes on over + and - up to its differential."""
    runs = phrase.runs
    for i, run in enumerate(runs):
        unclosed = list(accumulate(_opened(other.factors) for other in runs[i:]))
        if unclosed[0] <= 0 or min(unclosed) > 0:
            continue
        j = i + next(count for count, depth in enumerate(unclosed) if depth <= 0)
        start = max(k for k, factor in enumerate(run.factors) if _is_sign(factor)) + 1
        last = runs[j].factors
        stop = next((k for k in range(len(last)) if _is_differential(last, k)), 0)
        if stop and not any(_is_sign(factor) for other in runs[i + 1 : j + 1] for factor in other.factors):
            terms = (Run("", run.factors[start:]), *runs[i + 1 : j], Run(runs[j].sign, last[:stop]))
            body = enclosed(
                Phrase(tuple(term for term in terms if term.factors), run.factors[start - 1].position), BRACES
            )
            closed = run._replace(factors=(*run.factors[:start], body, *last[stop:]))
            return with_integrands_closed(phrase._replace(runs=(*runs[:i], closed, *runs[j + 1 :])))
    return phrase


def _opened(run: Factors) -> int:
    """How many more integral signs than differentials a run has."""
    tops = [fraction.arguments[0].factors for factor in run if (fraction := factor.command("frac"))]
    closed = sum(_is_differential(factors, k) for factors in (run, *tops) for k in range(len(factors)))
    return sum(map(_is_sign, run)) - closed
