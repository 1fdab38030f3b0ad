"""Evaluation bars: f|_{x=a}, F|_a^b and [F(x)]_a^b."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...terms.arithmetic import INFINITY, subtract, variable
from ...terms.kinds import Lambda, Limit, Sign, Slot, Term
from ...terms.passes import applied, depends_on, substitute
from ..ast import Bracketed, Expression, Letter, operand_clues, variable_in
from ..conventions import FUNCTIONS
from ..faults import Unreadable
from ..recognition import Factors, Found, Resolving
from ..roles import Clue, Reason
from ..scope import Scope
from ..syntax import Chain, Factor, Group


@dataclass(frozen=True)
class Evaluation(Expression):
    """The operand at some values of letters or, with `lows`, the change from those to these."""

    operand: Expression
    letters: tuple[Letter, ...]
    highs: tuple[Expression, ...]
    lows: tuple[Expression, ...] = ()

    def value(self, scope: Scope) -> Term:
        names = [letter.name(scope) for letter in self.letters]
        if not names:
            letter = variable_in(self.operand, scope)
            if letter is None or len(self.highs) > 1:
                raise Unreadable("cannot tell which letter this bar gives a value to", self.position)
            names = [variable(letter)]
        slots = {name: Slot(name.stem) for name in names}
        inner = scope.binding(slots)._replace(at=None, implies_arguments=True)
        body = substitute(self.operand.value(inner), slots)  # the letter may also come in by a definition
        function = Lambda.made(tuple(slots.values()), body)
        high, low = (tuple(end.value(scope) for end in ends) for ends in (self.highs, self.lows))
        return subtract(_at(function, high), _at(function, low)) if low else _at(function, high)

    def clues(self) -> Iterator[Clue]:
        yield from operand_clues(self.operand, FUNCTIONS - {letter.stem for letter in self.letters})
        yield from (Clue(letter.family, Reason.MOVES) for letter in self.letters)
        for end in self.highs + self.lows:
            yield from end.clues()


def _at(function: Lambda, point: tuple[Term, ...]) -> Term:
    return Limit.made(function, (1,), point) if depends_on(point[0], INFINITY) else applied(function, point)


def evaluated(resolver: Resolving, operand: Expression, bar: Factor) -> Evaluation:
    """The operand under the scripts of a bar or of a closing bracket."""
    letters, lows = _assignments(resolver, bar.sub)
    if not bar.sup:
        return Evaluation(operand, letters, lows, position=bar.position)
    others, highs = _assignments(resolver, bar.sup)
    if len(highs) != len(lows) or (others and letters and others != letters):
        raise Unreadable("the two ends of this bar do not fit each other", bar.position)
    return Evaluation(operand, letters or others, highs, lows, position=bar.position)


def _assignments(resolver: Resolving, script: Group | None) -> tuple[tuple[Letter, ...], tuple[Expression, ...]]:
    """The letters and values of x = a, y = b, or the one value of a script that names no letter."""
    assert script
    if not isinstance(script.items[0], Chain):
        return (), (resolver.group(script),)
    letters, values = [], []
    for item in script.items:
        if not isinstance(item, Chain) or set(item.signs) != {Sign.EQUAL}:
            raise Unreadable("cannot read the values at this bar", item.position)
        for side in map(resolver.for_indices.item, item.sides[:-1]):
            if not isinstance(side, Letter):
                raise Unreadable("a bar gives values to letters only", side.position)
            letters.append(side)
            values.append(resolver.item(item.sides[-1]))
    return tuple(letters), tuple(values)


def bracketed(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """[F(x)]_a^b, or (…)_{x=a}."""
    factor = run[k]
    group = factor.group("[", "(") if factor.sub else None
    if (
        not group
        or not factor.sub
        or not (isinstance(factor.sub.items[0], Chain) or (factor.sup and group.opening == "["))
    ):
        return None
    operand = resolver.scripted(Bracketed(resolver.group(group)), factor._replace(sub=None, sup=None))
    return Found(evaluated(resolver, operand, factor), k + 1)
