"""From characters to lexemes. Every character becomes part of one, or is layout, or is a fault."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import takewhile

from ..names import GREEK
from ..tex.manuscripts import NEXT_DISPLAY
from . import fonts
from .lexemes import IMPLIED, OPERAND_ENDS, Dialect, Gap, Kind, Lexeme
from .regrouping import regrouped
from .typography import argument_at, without_typography
from .vocabulary import (
    ARITIES,
    CALLED,
    CASES,
    COUNTING_WORDS,
    FONTS,
    FUNCTIONS,
    IN_ENGLISH,
    INFINITY,
    NOTATIONS,
    PLAIN_WORDS,
    SIGNS,
    STACKS,
    TEXT_FONTS,
)
from .words import Words

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏˣʸ", "0123456789+-()nikxy")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖₘ", "0123456789+-nijkm")
_SIGN = "|".join(re.escape(sign) for sign in sorted(SIGNS, key=len, reverse=True) if not sign[1:].isalpha())
_POINT = r"(?:\.|\{,\}|\{\.\})"
_LEXEME = re.compile(
    rf"""(?P<blanks>[^\S{NEXT_DISPLAY}]*)(?:
    (?P<word>[A-Za-z]+)
    |(?P<repeating>[0-9]+{_POINT}[0-9]*\s*(?:\\(?:overline|bar)\s*(?:\{{[0-9]+\}}|[0-9])|\\dot\s*\{{?[0-9]\}}?(?:[0-9]*\\dot\s*\{{?[0-9]\}}?)?))
    |(?P<number>(?:[0-9]+(?:{_POINT}[0-9]+)?|\.[0-9]+)(?:\\,[0-9]{{3}}(?![0-9]))*(?:[eE][-+]?[0-9]+(?![\^_]))?)
    |(?P<dots>\\cdot\s*\\cdot\s*\\cdot(?![A-Za-z])|\.(?:\s|\\,)\.(?:\s|\\,)\.)
    |(?P<primes>\^\s*(?:\{{\s*(?:(?:\\prime|')\s*)+\}}|\\prime))
    |(?P<old_font>\{{\s*\\(?:rm|bf|it|cal)(?![A-Za-z]))
    |(?P<row>\\\\\*?(?:\s*\[\s*-?[\d.]+\s*[a-z]{{2}}\s*\])?|\\cr(?![A-Za-z]))
    |(?P<sign>(?!(?<=[\w)])!=\s)(?:{_SIGN})|!)
    |(?P<spacing>\\[,;:>\s]|~|\\(?:q?quad|enspace|enskip|(?:neg)?(?:thin|med|thick)space|space)(?![A-Za-z]))
    |(?P<sized>\\(?:left|right|[bB]igg?l)(?![A-Za-z])\s*(?:\.|\||\\[lr]?vert)?)
    |(?P<command>\\[A-Za-z]+|\\.)
    |(?P<superscript>[{"".join(map(chr, _SUPERSCRIPTS))}]+)
    |(?P<subscript>[{"".join(map(chr, _SUBSCRIPTS))}]+)
    |(?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_PLAIN_SUBSCRIPTS = re.compile(r"[0-9]+(?:_[0-9]+)*|_[0-9]+(?:_[0-9]+)+")
_WORD_SUBSCRIPT = re.compile(r"_([A-Za-z]{2,})(?![\w^(])")
_LONG_NAME = re.compile(r"[A-Za-z]+\w*")
_BRACKET_AHEAD = re.compile(r"\s*(?:\{\s*)?(?:\\left\s*|\\[bB]igg?l\s*)?[(\[]")
_INDENTATION = re.compile(r"\s*\\q?quad")
_COUNTED_SET = re.compile(r"\s*([FE])")
_SUBSCRIPT_AHEAD = re.compile(r"\s*(?:_|\^\s*(?:\{[^{}]*\}|\\?\w+)\s*_)")


@dataclass
class _Level:
    """A bracket that is open."""

    opening: str
    kind: Kind = Kind.OPEN
    arguments_due: int = 0
    """How many a command inside it still waits for."""
    shown_as: str = ""
    """The bracket that it counts as, if another: those of Sin[x] are round."""


def lexemes_of(text: str, words: Words) -> list[Lexeme]:
    """The lexemes of a text. What cannot be read is among them, as a fault, so that it spoils only its own formula."""
    scanner = _Scanner(without_typography(text), words, is_latex="\\" in text or "{" in text)
    scanner.scan(0, len(text))
    return regrouped(scanner.lexemes, words.dialect)


class _Scanner:
    def __init__(self, text: str, words: Words, is_latex: bool) -> None:
        self.text, self.words, self.is_printed = text, words, words.dialect is Dialect.PRINTED
        self.is_latex = is_latex or self.is_printed
        self.lexemes: list[Lexeme] = []
        self.levels = [_Level("")]
        self.lefts: list[int | None] = []
        r"""For each \left that is open: where it stands among the lexemes, if it shows no bracket."""
        self.start = self.next = 0
        self.gap, self.style, self.call_at = Gap.NONE, "", -1
        self.handlers = {name: getattr(self, f"_{name}") for name in _LEXEME.groupindex if name != "blanks"}

    def scan(self, start: int, end: int) -> None:
        self.next = start
        while match := _LEXEME.match(self.text, self.next, end):
            name = match.lastgroup or ""
            if match.end(1) > self.next and self.gap is Gap.NONE:
                self.gap = Gap.BLANK
            self.start, self.next = match.span(name)
            self.handlers[name](match[name])

    def emit(self, kind: Kind, text: str) -> None:
        level = self.levels[-1]
        if level.arguments_due:
            level.arguments_due -= 1
        if kind is Kind.OPEN or kind is Kind.GRID:
            self.levels.append(_Level(text, kind, shown_as="(" if self.start == self.call_at else ""))
            text = self.levels[-1].shown_as or text
        elif kind is Kind.CLOSE and len(self.levels) > 1:
            text = self.levels.pop().shown_as or text
        elif kind is Kind.COMMAND or (kind is Kind.SCRIPT and self.is_printed):
            level.arguments_due += ARITIES.get(text, 1)
        self.lexemes.append(Lexeme(kind, text, self.start, self.gap))
        self.gap = Gap.NONE

    def fault(self, reason: str) -> None:
        self.emit(Kind.FAULT, reason)

    def _follows(self, kind: Kind, text: str | None = None) -> bool:
        return bool(self.lexemes) and self.lexemes[-1].kind is kind and text in (None, self.lexemes[-1].text)

    def _is_in_subscript(self) -> bool:
        return any(lexeme.text == "_" for lexeme in self.lexemes[-2:])

    def _one_character(self, text: str) -> str:
        r"""TeX gives a command without braces a single character, as in \frac12."""
        if len(text) > 1 and self.is_printed and self._follows(Kind.SCRIPT) and text.isdecimal():
            sign = self.lexemes[-1].text
            self.words.doubts.append(f"TeX prints {sign}{text} as {sign}{{{text[0]}}}{text[1:]}")
        self.next = self.start + 1
        return text[0]

    # Layout

    def _spacing(self, text: str) -> None:
        self.gap |= Gap.THIN | Gap.WIDE if text.endswith("quad") else Gap.THIN

    def _row(self, _: str) -> None:
        level = self.levels[-1]
        if level.opening in CASES and _INDENTATION.match(self.text, self.next):  # the same case goes on
            self.gap |= Gap.THIN
        elif level.kind is Kind.GRID:
            self.emit(Kind.ROW, "")
        elif level.opening in STACKS:
            self.emit(Kind.COMMA, ",")
        else:
            self.gap = self.gap & Gap.DISPLAY | Gap.ROW | Gap.THIN

    def _tab(self) -> None:
        if self.levels[-1].kind is Kind.GRID:
            self.emit(Kind.CELL, "&")
        elif self.is_latex or re.search(r"&\s*=|=\s*&", self.text):
            is_second = self.text[: self.start].rstrip().endswith("&") and Gap.ROW not in self.gap
            self.gap |= Gap.BLANK | (Gap.COLUMNS if is_second else Gap.WIDE)
        else:
            self.fault("cannot read '&'")

    # Numbers and signs

    def _number(self, text: str) -> None:
        if self.levels[-1].arguments_due:
            text = self._one_character(text)
        elif not text.isdecimal():
            is_cut = self._follows(Kind.SCRIPT, "_") or (self.is_printed and re.match(r"\d+[eE]", text))
            if is_cut and (digits := re.match(r"\d+", text)):
                text, self.next = digits[0], self.start + digits.end()
            text = re.sub(_POINT, ".", text.replace(r"\,", ""))
        self.emit(Kind.NUMBER, text)

    def _repeating(self, text: str) -> None:
        r"""0.1\overline{6} as 0.1(6)."""
        head, _, period = text.partition("\\")
        self.emit(Kind.NUMBER, f"{re.sub(_POINT, '.', head.strip())}({''.join(filter(str.isdecimal, period))})")

    def _dots(self, _: str) -> None:
        self.emit(Kind.DOTS, "…")

    def _primes(self, text: str) -> None:
        self.emit(Kind.MARK, "'" * (text.count("prime") + text.count("'")))

    def _superscript(self, text: str) -> None:
        self._script("^", text.translate(_SUPERSCRIPTS))

    def _subscript(self, text: str) -> None:
        self._script(IMPLIED, text.translate(_SUBSCRIPTS))

    def _script(self, sign: str, content: str) -> None:
        """One whose content is not in the text as it stands."""
        self.emit(Kind.SCRIPT, sign)
        if content.isdecimal():
            self.emit(Kind.NUMBER, content)
            return
        inner = _Scanner(content, Words(content, self.words.declared), is_latex=False)
        inner.scan(0, len(content))
        self.emit(Kind.OPEN, "{")
        self.lexemes += [lexeme._replace(position=self.start) for lexeme in inner.lexemes]
        self.emit(Kind.CLOSE, "{")

    def _sign(self, spelling: str) -> None:
        kind, text = SIGNS[spelling]
        if kind is Kind.BAR:
            self._bar()
        elif kind is Kind.RELATION and Gap.COLUMNS in self.gap and self._follows_chain():
            self.fault("cannot tell which formula this column continues")
        elif spelling == "!=" and self._is_factorial_then_equals():
            self.next -= 1
            self.emit(Kind.MARK, "!")
        elif text == "sqrt" and (bracket := re.compile(r"\s*([(\[])").match(self.text, self.next)):
            self.emit(*((Kind.COMMAND, "root") if bracket[1] == "[" else (Kind.FUNCTION, "sqrt")))
        else:
            self.emit(kind, text)

    def _follows_chain(self) -> bool:
        """Whether the row has a relation already."""
        row = takewhile(lambda lexeme: Gap.ROW not in lexeme.gap, reversed(self.lexemes))
        return any(lexeme.kind is Kind.RELATION for lexeme in self.lexemes[-sum(1 for _ in row) - 1 :])

    def _is_factorial_then_equals(self) -> bool:
        """n!=n(n-1)!"""
        has_factorials = self.is_latex or re.search("!(?!=)", self.text)
        return self.gap is Gap.NONE and len(self.levels) == 1 and bool(has_factorials)

    # Bars and sized brackets

    def _bar(self) -> None:
        if self.levels[-1].opening == "|" and self.lexemes[-1].kind in OPERAND_ENDS:
            self.emit(Kind.CLOSE, "|")
        else:
            self.emit(Kind.BAR if _SUBSCRIPT_AHEAD.match(self.text, self.next) else Kind.OPEN, "|")

    def _sized(self, text: str) -> None:
        is_null, is_bar = text.endswith("."), text.endswith(("|", "vert"))
        if text.startswith(r"\left"):
            self.lefts.append(len(self.lexemes) if is_null else None)
        if not text.startswith(r"\right"):
            if is_bar:
                self.emit(Kind.OPEN, "|")
            return
        left = self.lefts.pop() if self.lefts else None
        if is_bar and left is not None and left < len(self.lexemes) and _SUBSCRIPT_AHEAD.match(self.text, self.next):
            first = self.lexemes[left]
            self.lexemes[left : left + 1] = [first._replace(kind=Kind.OPEN, text="."), first._replace(gap=Gap.NONE)]
            self.lexemes.append(Lexeme(Kind.CLOSE, ".", self.start))
            self.emit(Kind.BAR, "|")
        elif is_bar:
            self._bar()
        elif is_null and self.levels[-1].opening == r"\{" and self._closes_a_grid():
            self.emit(Kind.CLOSE, r"\{")

    def _closes_a_grid(self) -> bool:
        last = next(lexeme for lexeme in reversed(self.lexemes) if lexeme.kind not in (Kind.COMMA, Kind.STOP))
        return last.kind is Kind.CLOSE and last.text.isalpha()

    # Commands

    def _command(self, text: str) -> None:
        name = text[1:]
        if text in SIGNS:
            self._sign(text)
        elif name in GREEK:
            self._letter(name, may_be_called=name in ("Gamma", "zeta"))
        elif name in FUNCTIONS or name in NOTATIONS or name.lower() in CALLED:
            self.emit(Kind.FUNCTION, name.lower())
        elif name in FONTS or name in TEXT_FONTS:
            start, end = argument_at(self.text, self.next + self.text.startswith("*", self.next))
            is_braced = self.text.startswith("{", start) and end - start > 1
            self._font(name, *((start + 1, end - 1) if is_braced else (start, end)), end)
        elif name in ("begin", "end"):
            start, self.next = argument_at(self.text, self.next)
            environment = self.text[start + 1 : self.next - 1].strip().rstrip("*")
            self.emit(Kind.CLOSE if name == "end" else Kind.OPEN if environment in STACKS else Kind.GRID, environment)
        elif name == "substack":
            start, end = argument_at(self.text, self.next)
            self.levels.append(_Level(name))
            self.scan(start + 1, end - 1)
            self.levels.pop()
            self.next = end
        elif name != "#" or not self._count():
            self.fault(f"cannot read {text}")

    def _count(self) -> bool:
        """What follows the # of #F(π) or #E(π)."""
        if letter := _COUNTED_SET.match(self.text, self.next):
            self.next = letter.end()
            self.emit(Kind.WORD, "#" + letter[1])
        return bool(letter)

    def _old_font(self, text: str) -> None:
        end = argument_at(self.text, self.start)[1]
        self._font(text.partition("\\")[2], self.next, max(self.next, end - 1), max(self.next, end))

    def _font(self, font: str, start: int, stop: int, end: int) -> None:
        """The text from `start` to `stop` in a font. The command ends at `end`."""
        content = self.text[start:stop].strip()
        is_word = font in TEXT_FONTS and content in IN_ENGLISH and fonts.is_set_apart(self.text, start, stop)
        if not is_word and (
            name := fonts.name_in(font, content, in_subscript=self._is_in_subscript(), style=self.style)
        ):
            self.emit(*name)
        elif font in TEXT_FONTS:
            self._prose(start, stop, starts_row=font.endswith("intertext"))
        elif fonts.is_prose(content):
            self._prose(start, stop)
        else:
            is_argument, outside = self.levels[-1].arguments_due > 0, self.style
            self.style = FONTS[font] or outside
            self._grouped(start, stop) if is_argument else self.scan(start, stop)
            self.style = outside
        self.next = end

    def _grouped(self, start: int, stop: int) -> None:
        self.emit(Kind.OPEN, "{")
        self.scan(start, stop)
        self.emit(Kind.CLOSE, "{")

    def _prose(self, start: int, stop: int, *, starts_row: bool = False) -> None:
        """Words, with formulas between $ signs."""
        if starts_row:
            self._row("")
        for piece in re.compile(r"\$([^$]*)\$|[^$]+").finditer(self.text, start, stop):
            words, self.start = fonts.words_in(piece[0]), piece.start()
            if piece[1] is not None:
                self.scan(*piece.span(1))
            elif fonts.is_number(piece[0]):
                self.scan(*piece.span())
            elif len(self.levels) > 1 and words in COUNTING_WORDS:
                self.gap |= Gap.THIN
            elif words:
                self.gap |= Gap.NONE if piece[0][0].isalnum() else Gap.THIN
                self.emit(Kind.PROSE, words)
            elif mark := piece[0].strip(" ~\\")[:1].strip("-"):
                self.emit(Kind.STOP if mark == "." else Kind.COMMA, mark)
            else:
                self.gap |= Gap.THIN
        if starts_row:
            self._row("")

    # Letters

    def _word(self, word: str) -> None:
        if self.levels[-1].arguments_due:
            self._letter(self._one_character(word))
        elif len(word) == 1:
            self._letter(word)
            self._plain_subscripts()
        elif not self._function(word) and not self._plain_word(word):
            self._letters(word)

    def _function(self, word: str) -> bool:
        """A known function before a bracket, in any case, and perhaps with digits in its name."""
        long_name = _LONG_NAME.match(self.text, self.start)
        for name in (long_name[0] if long_name else word, word):
            end = self.start + len(name)
            is_known = any(name.lower() in names for names in (CALLED, FUNCTIONS, NOTATIONS))
            is_product = len(name) == 2 and self.is_latex and name != "ln"  # as l·i·x for li(x)
            if is_known and not is_product and name not in self.words.declared and _BRACKET_AHEAD.match(self.text, end):
                is_mathematica = name[0].isupper() and self.text[end] == "["
                self.emit(Kind.FUNCTION, "log[" if is_mathematica and name == "Log" else name.lower())
                self.next, self.call_at = end, end if is_mathematica else -1
                return True
        return False

    def _plain_word(self, word: str) -> bool:
        is_apart = (self.gap is not Gap.NONE or not self.lexemes) and self.text[self.next : self.next + 1] in " \n,.;}"
        if self.words.dialect is Dialect.FORMULA or not is_apart:
            return False
        if word == "in" and self.words.dialect is Dialect.CLAIM:
            self.emit(Kind.RELATION, "∈")
        elif word in PLAIN_WORDS:
            self.emit(Kind.PROSE, word)
        else:
            return False
        return True

    def _letters(self, word: str) -> None:
        if self.text.startswith("(", self.next) and self.words.is_unknown_function(word):
            self.fault(f"{word} is no known function; for a product, put * between its factors")
            return
        for piece in self.words.split(word, in_subscript=self._is_in_subscript()):
            if piece in FUNCTIONS and piece not in self.words.declared:
                self.emit(Kind.FUNCTION, piece)
            else:
                self._letter(piece)
            self.start += len(piece)
        self._plain_subscripts()

    def _plain_subscripts(self) -> None:
        """The subscripts of x1, y0_2 and, outside LaTeX, k_on."""
        if self.text[self.next : self.next + 1] not in "0123456789_" or self.is_printed:
            return
        if self.lexemes[-1].kind is not Kind.LETTER or (len(self.lexemes) > 1 and self.lexemes[-2].text == "_"):
            return
        if match := _PLAIN_SUBSCRIPTS.match(self.text, self.next):
            self.next = match.end()
            self._script(IMPLIED, match[0].strip("_").replace("_", ","))
        elif (self.words.writes_stars or not self.is_latex) and (match := _WORD_SUBSCRIPT.match(self.text, self.next)):
            self.next = match.end()
            self._script(IMPLIED, " ".join(match[1]))

    def _letter(self, name: str, *, may_be_called: bool = False) -> None:
        if len(name) == 1 or name in self.words.declared:
            self.emit(Kind.LETTER, name + self.style)
        elif may_be_called and _BRACKET_AHEAD.match(self.text, self.next):
            self.emit(Kind.FUNCTION, name.lower())
        elif (name == "pi" and not self._has_subscript()) or (name == "Pi" and not self.is_latex):
            self.emit(Kind.CONSTANT, "pi")
        elif name in INFINITY:
            self.emit(Kind.CONSTANT, "oo")
        else:
            self.emit(Kind.LETTER, name + self.style)

    def _has_subscript(self) -> bool:
        r"""The π of \int^\pi_0 has none."""
        return not self._follows(Kind.SCRIPT) and bool(_SUBSCRIPT_AHEAD.match(self.text, self.next))

    def _other(self, character: str) -> None:
        plain = unicodedata.normalize("NFKC", character)
        description = unicodedata.name(plain[0], "").split()
        if character == NEXT_DISPLAY:
            self.gap = Gap.DISPLAY | Gap.ROW | Gap.THIN
        elif character.isspace():
            return
        elif character == "&":
            self._tab()
        elif character == ".":
            if self.is_latex or self.gap is not Gap.NONE or not self._follows(Kind.NUMBER):  # else as in 2.
                self.emit(Kind.STOP, ".")
        elif description[:1] == ["GREEK"] and plain.isalpha():
            name = description[-1].lower().replace("lamda", "lambda")
            self._letter(name.title() if plain.isupper() else name, may_be_called=plain in "Γζ")
            self._plain_subscripts()
        elif len(plain) == 1 and plain.isalpha():
            self._letter(plain)
        elif re.fullmatch(r"\d⁄\d", plain) and self._follows(Kind.NUMBER):
            self.fault("a mixed number may be a sum or a product; write + or *")
        elif re.fullmatch(r"\d⁄\d", plain):
            self.emit(Kind.COMMAND, "frac")
            for digit in plain[::2]:
                self.emit(Kind.NUMBER, digit)
        elif character != "#" or not self._count():
            self.fault(f"cannot read {character!r}")
