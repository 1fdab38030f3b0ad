"""From lexemes to syntax, by recursive descent.

    group  = row {";" row}              row    = item {"," item}, with words in place of commas too
    item   = chain [INFIX chain]        chain  = phrase {RELATION phrase}
    phrase = run {SIGN run}             run    = factor {[OPERATOR] factor}
    factor = atom {script | MARK}       atom   = a leaf, a group in brackets, a command with its arguments, or a grid

Factors that stand side by side are only listed. Whether f(x) is a call or a product is for the resolver to say.
"""

from collections.abc import Sequence

from ..limits import MAX_DEPTH, too_deep
from ..terms.kinds import Sign
from .faults import Unreadable
from .lexemes import IMPLIED, OPERAND_ENDS, Gap, Kind, Lexeme
from .syntax import (
    BRACES,
    INVISIBLE,
    UNBRACED,
    Chain,
    Command,
    Factor,
    Grid,
    Group,
    Item,
    Phrase,
    Prose,
    Run,
    enclosed,
    phrase_of,
)
from .vocabulary import ARITIES, STACKS

_LEAVES = frozenset(
    [Kind.NUMBER, Kind.LETTER, Kind.WORD, Kind.CONSTANT, Kind.FUNCTION, Kind.DOTS, Kind.PLACE, Kind.BIG, Kind.BAR]
)
_ATOMS = _LEAVES | {Kind.OPEN, Kind.COMMAND, Kind.GRID}
_SCRIPTS = frozenset([Kind.SCRIPT, Kind.MARK])
_GROUP_ENDS = frozenset([Kind.CLOSE, Kind.CELL, Kind.ROW, Kind.END])
_PUNCTUATION = frozenset([Kind.COMMA, Kind.SEMICOLON, Kind.STOP])
_SIGN_AFTER_MINUS = {"+": "-", "-": "+", "±": "∓", "∓": "±"}


def parsed(lexemes: Sequence[Lexeme], text: str) -> Group:
    """The syntax of one formula, or of a list of them. `text` is what the lexemes come from."""
    return _Parser(lexemes, text).whole()


class _Parser:
    def __init__(self, lexemes: Sequence[Lexeme], text: str) -> None:
        self.text, self.depth, self.in_script = text, 0, False
        end = len(text.rstrip())
        self.waiting = [Lexeme(Kind.END, "", end), *reversed(lexemes)]
        self.next = self.waiting.pop()
        self.last = self.next

    def take(self) -> Lexeme:
        self.last = self.next
        self.next = self.waiting.pop() if self.waiting else self.next
        return self.last

    def unexpected(self) -> Unreadable:
        lexeme = self.next
        reasons = {
            Kind.FAULT: lexeme.text,
            Kind.END: "the formula ends too early",
            Kind.STOP: "cannot read the full stop",
        }
        if lexeme.kind is Kind.CLOSE and self.depth == 0:
            return Unreadable("nothing is open to close", lexeme.position)
        character = self.text[lexeme.position : lexeme.position + 1]
        return Unreadable(reasons.get(lexeme.kind, f"did not expect {character!r}"), lexeme.position)

    def whole(self) -> Group:
        position = self.next.position
        rows = self.rows(is_outermost=True)
        if self.next.kind is not Kind.END:
            raise self.unexpected()
        return Group(UNBRACED, rows, position)

    def rows(self, *, is_outermost: bool = False) -> tuple[tuple[Item, ...], ...]:
        """At the outermost level, as in a cell, punctuation may end the list, and a colon is a comma."""
        rows: list[list[Item]] = [[]]
        while True:
            rows[-1].append(self.item(is_outermost))
            kind, is_beside_words = self.next.kind, Kind.PROSE in (self.last.kind, self.next.kind)
            is_colon = is_outermost and kind is Kind.RELATION
            if kind in (Kind.COMMA, Kind.SEMICOLON) or is_colon or (kind is Kind.STOP and is_outermost):
                self.take()
                rows += [[]] if kind is Kind.SEMICOLON else []
                if is_outermost and self.next.kind in _GROUP_ENDS:
                    break
                if kind is Kind.STOP and self.next.kind is not Kind.PROSE:
                    raise Unreadable("cannot read the full stop", self.last.position)
            elif not is_beside_words or kind in _GROUP_ENDS:
                break
        return tuple(tuple(row) for row in rows if row)

    def item(self, is_outermost: bool) -> Item:
        if self.next.kind is Kind.PROSE:
            is_apart = self.last.kind not in OPERAND_ENDS or bool(self.next.gap & ~Gap.BLANK)
            return Prose(tuple(self.next.text.split()), self.take().position, is_apart)
        first = self.chain(is_outermost)
        if self.next.kind is not Kind.INFIX:
            return first
        infix = self.take()
        arguments = tuple(Group(BRACES, ((side,),), side.position) for side in (first, self.chain(is_outermost)))
        return phrase_of([Factor(Command(infix.text, arguments), infix.position)])

    def chain(self, is_outermost: bool) -> Phrase | Chain:
        sides, signs = [self.phrase()], []
        while self.next.kind is Kind.RELATION and not (is_outermost and self.next.text == Sign.THROUGH.value):
            signs.append(Sign(self.take().text))
            sides.append(self.phrase())
        return Chain(tuple(sides), tuple(signs), sides[0].position) if signs else sides[0]

    def phrase(self) -> Phrase:
        position = self.next.position
        if self.in_script and self.next.kind is Kind.SIGN and self.waiting[-1].kind in (Kind.COMMA, Kind.CLOSE):
            return phrase_of([self.label().factor])  # D_{+,h}
        runs = [self.run(self.sign())]
        while self.next.kind is Kind.SIGN:
            if self.in_script and self.waiting[-1].kind is Kind.CLOSE:  # h → 0+
                *others, last = runs[-1].factors
                runs[-1] = runs[-1]._replace(factors=(*others, last._replace(sup=self.label())))
            else:
                runs.append(self.run(self.sign()))
        return Phrase(tuple(runs), position)

    def sign(self) -> str:
        sign = ""
        while self.next.kind is Kind.SIGN:
            text = self.take().text
            sign = _SIGN_AFTER_MINUS[text] if sign == "-" else _SIGN_AFTER_MINUS[sign] if sign and text == "-" else text
        return sign

    def run(self, sign: str) -> Run:
        factors = [self.factor("")]
        while True:
            kind = self.next.kind
            if kind in _ATOMS:
                factors.append(self.factor(""))
            elif kind is Kind.OPERATOR:
                joint = self.take().text
                factors.append(self.signed_factor(joint) if self.next.kind is Kind.SIGN else self.factor(joint))
            else:
                return Run(sign, tuple(factors))

    def signed_factor(self, joint: str) -> Factor:
        """The -2b of a/-2b."""
        position, sign, factors = self.next.position, self.sign(), [self.factor("")]
        while self.next.kind in _ATOMS:
            factors.append(self.factor(""))
        return enclosed(Phrase((Run(sign, tuple(factors)),), position), BRACES)._replace(joint=joint)

    def factor(self, joint: str) -> Factor:
        first = self.next
        atom = self.take() if first.kind in _LEAVES else self.compound()
        factor = Factor(atom, first.position, first.gap, joint)
        if isinstance(atom, Group) and atom.opening in (BRACES, INVISIBLE):
            factor = self.without_idle_braces(factor, atom.factor)
        return self.scripted(factor) if self.next.kind in _SCRIPTS else factor

    def without_idle_braces(self, outer: Factor, inner: Factor) -> Factor:
        """{f}, {x_1} and {f'} are what they hold."""
        is_clash = self.next.kind in _SCRIPTS and (inner.sup or (inner.sub and self.next.text == "_"))
        is_kept = not inner or is_clash or isinstance(inner.atom, Group) or inner.kind is Kind.NUMBER
        return outer if is_kept else inner._replace(gap=outer.gap, joint=outer.joint)

    def scripted(self, factor: Factor) -> Factor:
        sub, sup, marks = factor.sub, factor.sup, factor.marks
        while self.next.kind in _SCRIPTS:
            sign = self.take()
            if sign.kind is Kind.MARK:
                marks += ("^" if sup and "^" not in marks else "") + sign.text
            elif sign.text in ("_", IMPLIED):
                if sub:
                    raise Unreadable("a second subscript", sign.position)
                sub = self.subscript()
            elif sup:
                raise Unreadable("a second exponent", sign.position)
            else:
                sup = self.exponent(sign)
        return Factor(factor.atom, factor.position, factor.gap, factor.joint, sub, sup, marks)

    def subscript(self) -> Group:
        return self.label() if self.next.kind in (Kind.SIGN, Kind.OPERATOR) else self.script_argument()

    def exponent(self, caret: Lexeme) -> Group:
        """Without braces it takes in a sign, a call as in e^sin(x), the x1 of 2**x1, and further exponents."""
        first = self.next
        if first.kind is Kind.OPERATOR or (first.kind is Kind.SIGN and self.waiting[-1].kind not in _ATOMS):
            return self.label()
        if first.kind in _LEAVES and self.waiting[-1].kind is not Kind.SCRIPT and self.waiting[-1].text != "(":
            return self.argument()
        self.enter()
        sign, lexeme = self.sign(), self.next
        argument = self.script_argument()
        factors = [argument.factor if argument.opening == UNBRACED else Factor(argument, argument.position)]
        if (lexeme.kind is Kind.FUNCTION or lexeme.text in ("f", "g", "h")) and self.next[:2] == (Kind.OPEN, "("):
            factors.append(Factor(self.compound(), lexeme.position))
        elif lexeme.kind is Kind.LETTER and self.is_plain_subscript_next(caret):
            self.take()
            factors[0] = factors[0]._replace(sub=self.subscript())
        if self.next.kind is Kind.SCRIPT and self.next.text in ("^", "**"):
            factors[-1] = factors[-1]._replace(sup=self.exponent(self.take()))
        elif not sign and argument.opening == BRACES:
            self.depth -= 1
            return argument
        self.depth -= 1
        return Group(UNBRACED, ((Phrase((Run(sign, tuple(factors)),), first.position),),), first.position)

    def is_plain_subscript_next(self, caret: Lexeme) -> bool:
        """In TeX, the subscript of x^a_b belongs to the x."""
        return self.next[:2] == (Kind.SCRIPT, IMPLIED) or (self.next[:2] == (Kind.SCRIPT, "_") and caret.text == "**")

    def label(self) -> Group:
        return _alone(Factor(self.next._replace(kind=Kind.LABEL), self.take().position))

    def script_argument(self) -> Group:
        is_braced = self.next[:2] == (Kind.OPEN, BRACES) and len(self.waiting) > 1
        if is_braced and self.waiting[-1].kind in (Kind.SIGN, Kind.OPERATOR) and self.waiting[-2].kind is Kind.CLOSE:
            _, label, _ = self.take(), self.label(), self.take()
            return label
        outside, self.in_script = self.in_script, True
        argument = self.argument()
        self.in_script = outside
        return argument

    def argument(self) -> Group:
        first = self.next
        atom = self.take() if first.kind in _LEAVES else self.compound()
        return atom if isinstance(atom, Group) and atom.opening == BRACES else _alone(Factor(atom, first.position))

    def compound(self) -> Group | Command | Grid:
        if self.next.kind not in _ATOMS:
            raise self.unexpected()
        may_be_interval = self.in_script or self.last.text == Sign.MEMBER.value
        opening = self.take()
        self.enter()
        if opening.kind is Kind.COMMAND:
            result: Group | Command | Grid = self.command(opening.text)
        elif opening.kind is Kind.GRID:
            result = Grid(opening.text, self.cells())
            self.close(opening, may_be_interval=False)
        else:
            rows = self.rows(is_outermost=self.next.kind is Kind.GRID)
            name = BRACES if opening.text in STACKS else opening.text
            result = Group(name, rows, opening.position, self.close(opening, may_be_interval))
        self.depth -= 1
        return result

    def command(self, name: str) -> Command:
        return Command(name, tuple(self.argument() for _ in range(ARITIES.get(name, 1))))

    def cells(self) -> tuple[tuple[Group, ...], ...]:
        rows: list[list[Group]] = [[]]
        while True:
            position = self.next.position
            while self.next.kind in _PUNCTUATION:
                self.take()
            rows[-1].append(
                Group(UNBRACED, () if self.next.kind in _GROUP_ENDS else self.rows(is_outermost=True), position)
            )
            if self.next.kind not in (Kind.CELL, Kind.ROW):
                return tuple(tuple(row) for row in rows if any(cell.rows for cell in row))
            rows += [[]] if self.take().kind is Kind.ROW else []

    def close(self, opening: Lexeme, may_be_interval: bool) -> str:
        closing = self.next
        if closing.kind is Kind.END:
            raise Unreadable("this bracket is never closed", opening.position)
        if closing.kind is not Kind.CLOSE:
            raise self.unexpected()
        if closing.text != opening.text and not (may_be_interval and {closing.text, opening.text} == {"(", "["}):
            raise Unreadable("this bracket does not match the last open one", closing.position)
        return self.take().text

    def enter(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise too_deep()


def _alone(factor: Factor) -> Group:
    return Group(UNBRACED, ((Phrase((Run("", (factor,)),), factor.position),),), factor.position)
