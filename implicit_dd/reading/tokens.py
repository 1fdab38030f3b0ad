"""From characters to tokens. Every character becomes part of a token, or is layout, or is an error."""

import re
import unicodedata
from dataclasses import dataclass, replace

from ..errors import ParseError
from ..limits import MAX_DEPTH, too_deep
from ..names import GREEK
from .layout import Span, is_spacing
from .vocabulary import ACCENTS, CALLED, FUNCTIONS, INFINITY, JOINTS, SIGNS, UPRIGHT
from .words import Words

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏˣʸ", "0123456789+-()nikxy")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖₘ", "0123456789+-nijkm")
_FONTS = (
    "operatorname|mathrm|mathit|mathsf|mathtt|mathbf|mathcal|mathbb|mathscr|boldsymbol|bm|"
    "text|textrm|texttt|textit|textup|mbox"
)
_SIGN = "|".join(re.escape(sign) for sign in sorted(SIGNS, key=len, reverse=True) if not sign[1:].isalpha())

_LEXEME = re.compile(
    rf"""(?P<space>\s+)
    |(?P<row>\\\\\*?(?:\s*\[\s*-?[\d.]+\s*[a-z]{{2}}\s*\])?|\\cr(?![A-Za-z]))
    |(?P<dots>\\cdot\s*\\cdot\s*\\cdot(?![A-Za-z])|\.(?:\s|\\,)\.(?:\s|\\,)\.)
    |(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+(?![\^_]))?)
    |(?P<primes>\^\s*\{{\s*(?:\\prime\s*)+\}})
    |(?P<bar>\\(?:left|right|middle|[bB]igg?[lrm]?)\s*(?:\||\\vert))
    |(?P<font>\\(?:{_FONTS})\*?\s*(?:\{{(?:[^{{}}]|\{{\}})*\}}|(?<=\s)[A-Za-z])|\{{\s*\\(?:rm|bf|it|cal)\s+[A-Za-z]+\s*\}})
    |(?P<superscript>[{"".join(map(chr, _SUPERSCRIPTS))}]+)
    |(?P<subscript>[{"".join(map(chr, _SUBSCRIPTS))}]+)
    |(?P<sign>(?!(?<=[\w)])!=\s)(?:{_SIGN})|!)
    |(?P<command>\\[A-Za-z]+|\\.)
    |(?P<word>[A-Za-z]+)
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_PLAIN_SUBSCRIPTS = re.compile(r"[0-9]+(?:_[0-9]+)*|_[0-9]+(?:_[0-9]+)+")
_WORD_SUBSCRIPT = re.compile(r"_([A-Za-z]{2,})(?![\w^(])")
_LONG_NAME = re.compile(r"[A-Za-z]+\w*")
_BRACKET_AHEAD = re.compile(r"\s*(?:\{\s*)?[(\[]")
_OPERAND_ENDS = ("number", "name", "word", "constant", "dots", "place", "CLOSE", "MARK")


@dataclass(frozen=True)
class Token:
    """Kinds in capitals are terminals of the grammar; the others are its leaves."""

    kind: str
    text: str
    position: int
    gap: str = ""
    """What stands before the token: nothing, " " for blanks, or "," for deliberate spacing."""


def tokenize(source: str, text: str, span: Span, words: Words) -> list[Token]:
    """The tokens of `text[span]`, where `text` is `source` without its layout."""
    return _Scanner(source, text, words).scan(*span)


class _Scanner:
    def __init__(self, source: str, text: str, words: Words) -> None:
        self.source, self.text, self.words, self.declared = source, text, words, words.declared
        self.is_latex = "\\" in source or "{" in source
        self.tokens: list[Token] = []
        self.calls: set[int] = set()
        """Where square brackets hold arguments, as in Sin[x]."""
        self.opened: list[tuple[Token, int, bool]] = []
        self.at = self.start = self.arguments_due = 0
        self.gap, self.new_row, self.stack_due = "", False, False

    def scan(self, start: int, end: int) -> list[Token]:
        self.at = start
        while self.at < end and (match := _LEXEME.match(self.text, self.at, end)):
            self.start, self.at = match.span()
            getattr(self, f"_{match.lastgroup}")(match[0])
        while self.tokens and self.tokens[-1].kind in ("_COMMA", "_SEMICOLON", "stop"):
            self.tokens.pop()
        if self.opened:
            raise self.error("this bracket is never closed", self.opened[-1][0].position)
        for token in self.tokens:
            if token.kind == "stop":
                raise self.error("cannot read the full stop", token.position)
        return _grouped_exponents(_with_placeholders(self.tokens), self.source)

    def error(self, reason: str, position: int | None = None) -> ParseError:
        return ParseError(reason, self.source, self.start if position is None else position)

    def emit(self, kind: str, text: str) -> None:
        last = self.tokens[-1] if self.tokens else None
        repeats = (
            last and kind in JOINTS and last.kind == kind and (last.text == text or {last.text, text} == {"*", "·"})
        )
        if self.new_row and repeats:  # some authors repeat the sign at which they break a line
            self.new_row = False
            return
        token = Token(kind, text, self.start, self.gap)
        self.gap, self.new_row = "", False
        if kind == "OPEN":
            self.opened.append((token, self.arguments_due, self.stack_due))
            self.arguments_due, self.stack_due = 0, False
            if len(self.opened) > MAX_DEPTH:
                raise too_deep()
        elif kind == "CLOSE":
            if not self.opened or self.opened[-1][0].text != text:
                raise self.error(
                    "this bracket does not match the last open one" if self.opened else "nothing is open to close"
                )
            self.arguments_due = max(0, self.opened.pop()[1] - 1)
        else:
            self.arguments_due = {"BINARY": 2, "ROOT": 2, "UNARY": 1}.get(kind, max(0, self.arguments_due - 1))
        self.tokens.append(replace(token, text="(") if kind == "OPEN" and self.start in self.calls else token)

    def emit_script(self, sign: str, content: str) -> None:
        self.emit("SCRIPT", sign)
        self.emit("OPEN", "{")
        try:
            inner = _Scanner(content, content, Words(content, self.declared)).scan(0, len(content))
        except ParseError as error:
            raise self.error(error.reason) from None
        self.tokens += [replace(token, position=self.start) for token in inner]
        self.emit("CLOSE", "{")

    def one_character(self, lexeme: str) -> str:
        """TeX gives a command without braces a single character, as in \\frac12."""
        if self.arguments_due:
            self.at = self.start + 1
        return self.text[self.start : self.at] if self.arguments_due else lexeme

    def _space(self, _: str) -> None:
        self.gap = self.gap or " "

    def _row(self, _: str) -> None:
        if self.opened and self.opened[-1][2]:
            self.emit("_COMMA", ",")
        else:
            self.gap, self.new_row = ",", True

    def _primes(self, lexeme: str) -> None:
        self.emit("MARK", "'" * lexeme.count("prime"))

    def _dots(self, _: str) -> None:
        self.emit("dots", "…")

    def _number(self, lexeme: str) -> None:
        if self.tokens and self.tokens[-1].kind == "SCRIPT" and self.tokens[-1].text == "_":
            lexeme = re.split(r"\D", lexeme)[0] or lexeme
            self.at = self.start + len(lexeme)
        self.emit("number", self.one_character(lexeme))

    def _bar(self, lexeme: str) -> None:
        closes = self.opened and self.opened[-1][0].text == "|" and self.tokens[-1].kind in _OPERAND_ENDS
        self.emit("CLOSE" if closes and not re.match(r"\\(left|[bB]igg?l)", lexeme) else "OPEN", "|")

    def _superscript(self, lexeme: str) -> None:
        self.emit_script("^", lexeme.translate(_SUPERSCRIPTS))

    def _subscript(self, lexeme: str) -> None:
        self.emit_script("_", lexeme.translate(_SUBSCRIPTS))

    def _sign(self, lexeme: str) -> None:
        kind, text = SIGNS[lexeme]
        if (
            lexeme == "!=" and not self.gap and (self.is_latex or re.search("!(?!=)", self.text)) and not self.opened
        ):  # n!=n(n-1)!
            self.at -= 1
            self.emit("MARK", "!")
        elif kind == "bar":
            self._bar(lexeme)
        elif (kind, text) == ("UNARY", "sqrt") and self.text[self.at :].lstrip().startswith("["):
            self.emit("ROOT", "root")
        elif (kind, text) == ("UNARY", "sqrt") and self.text[self.at :].lstrip().startswith("("):
            self.emit("function", "sqrt")
        else:
            self.emit(kind, text)

    def _command(self, lexeme: str) -> None:
        name = lexeme[1:]
        if is_spacing(lexeme):
            self.gap = ","
        elif lexeme in SIGNS:
            self._sign(lexeme)
        elif name == "#" and self.text[self.at :].lstrip()[:1] in ("F", "E"):
            self.at = self.text.index(letter := self.text[self.at :].lstrip()[0], self.at) + 1
            self.emit("word", "#" + letter)
        elif name == "substack":
            self.stack_due = True
        elif name in ACCENTS:
            self.emit("UNARY", ACCENTS[name])
        elif name in GREEK:
            self._name(name, called=name in ("Gamma", "zeta"))
        elif name in FUNCTIONS or name.lower() in CALLED:
            self.emit("function", name.lower())
        else:
            raise self.error(f"cannot read {lexeme}")

    def _font(self, lexeme: str) -> None:
        font, content = re.findall(r"\\([a-z]+)\*?\s*\{?(.*?)\}?$", lexeme, re.DOTALL)[0]
        content = content.strip()
        if font == "texttt" and content:
            self.emit("word", unescaped(content))
        elif not content or is_spacing(content) or (self.opened and content.strip("~\\ -") in ("times", "copies")):
            self.gap = ","
        elif content in (".", ","):
            self._other(content) if content == "." else self._sign(content)
        elif content in ("e", "i") and font in ("mathrm", "rm") and self.tokens[-1:] and self.tokens[-1].text == "_":
            self.emit("name", content)
        elif content in ("e", "i") and font in ("mathrm", "rm"):
            self.emit("constant", content)
        elif font == "mathit" and content.isalpha():
            self.emit("name", content)
        elif (name := UPRIGHT.get(content, "") if font == "operatorname" else "") or (
            (name := content.replace("\\_", "_").lower()) in FUNCTIONS or (name in CALLED and font == "operatorname")
        ):
            self.emit("function", name)
        elif re.fullmatch(r"\\?[A-Za-z]+", content) and (
            font.startswith(("math", "op", "b", "rm")) or self._in_subscript()
        ):
            style = {
                "mathbf": "bold",
                "bf": "bold",
                "bm": "bold",
                "boldsymbol": "bold",
                "mathcal": "cal",
                "mathbb": "bb",
            }
            self.emit("word" if font == "operatorname" else "name", content.lstrip("\\") + style.get(font, ""))
        else:
            raise self.error(f'cannot read the words "{content}"')

    def _in_subscript(self) -> bool:
        return "_" in [token.text for token in self.tokens[-2:]]

    def _word(self, word: str) -> None:
        whole = _LONG_NAME.match(self.text, self.start)
        assert whole
        if self.arguments_due:
            self._name(self.one_character(word))
            return
        for name in (whole[0], word):
            end = self.start + len(name)
            is_function = name.lower() in CALLED or name.lower() in FUNCTIONS
            if (
                is_function
                and name not in self.declared
                and _BRACKET_AHEAD.match(self.text, end)
                and not self._is_product(name)
            ):
                self.at = end
                is_mathematica = name[0].isupper() and self.text[end] == "["
                self.emit("function", "log[" if is_mathematica and name == "Log" else name.lower())
                if is_mathematica:
                    self.calls.add(end)
                return
        if self.text[self.at : self.at + 1] == "(" and self.words.is_unknown_function(word):
            raise self.error(f"{word} is no known function; for a product, put * between its factors")
        for piece in Words(word, self.declared).split(word) if self._in_subscript() else self.words.split(word):
            self.emit("function", piece) if piece in FUNCTIONS and piece not in self.declared else self._name(piece)
            self.start += len(piece)
        self._plain_subscripts()

    def _is_product(self, word: str) -> bool:
        """In LaTeX, li(x) is l·i·x: two letters are too few to be taken for a function's name."""
        return len(word) == 2 and self.is_latex and word != "ln"

    def _plain_subscripts(self) -> None:
        """The subscripts of x1, y0_2 and, outside LaTeX, k_on."""
        if self.tokens[-1].kind != "name" or (len(self.tokens) > 1 and self.tokens[-2].text == "_"):
            return
        if match := _PLAIN_SUBSCRIPTS.match(self.text, self.at):
            self.at = match.end()
            self.emit_script("_", match[0].strip("_").replace("_", ","))
        elif (self.words.writes_stars or not self.is_latex) and (match := _WORD_SUBSCRIPT.match(self.text, self.at)):
            self.at = match.end()
            self.emit_script("_", " ".join(match[1]))

    def _name(self, name: str, called: bool = False) -> None:
        if called and _BRACKET_AHEAD.match(self.text, self.at) and name not in self.declared:
            self.emit("function", name.lower())
        elif name in ("pi", "Pi") and name not in self.declared and (name == "pi" or not self.is_latex):
            self.emit("constant", "pi")
        elif name in INFINITY and name not in self.declared:
            self.emit("constant", "oo")
        else:
            self.emit("name", name)

    def _other(self, character: str) -> None:
        plain = unicodedata.normalize("NFKC", character)
        words = unicodedata.name(plain[0], "").split()
        if is_spacing(character):
            self.gap = ","
        elif character == "&" and (self.is_latex or re.search(r"&\s*=|=\s*&", self.text)):
            self.gap = self.gap or " "
        elif character == ".":
            after_integer = self.tokens and self.tokens[-1].text.isdigit() and not self.gap and not self.is_latex
            if not after_integer:
                self.emit("stop", ".")
        elif words[:1] == ["GREEK"] and plain.isalpha():
            name = words[-1].lower().replace("lamda", "lambda")
            self._name(name.title() if plain.isupper() else name, called=plain in "Γζ")
            self._plain_subscripts()
        elif len(plain) == 1 and plain.isalpha():
            self._name(plain)
        elif re.fullmatch(r"\d⁄\d", plain):
            self.emit("BINARY", "frac")
            for digit in plain[::2]:
                self.emit("number", digit)
        else:
            raise self.error(f"cannot read {character!r}")


def unescaped(text: str) -> str:
    """The name that a typewriter string in LaTeX stands for."""
    return re.sub(
        r"\\char(\d{1,3})(?:\{\})?|<(\d{1,7})>", lambda match: chr(int(match[1] or match[2]) % 0x110000), text
    )


def _with_placeholders(tokens: list[Token]) -> list[Token]:
    """A centred dot with no operand on one side is the argument's place, as in g(·, y(·))."""
    result: list[Token] = []
    for k, token in enumerate(tokens):
        if token.text == "·":
            after = tokens[k + 1].kind if k + 1 < len(tokens) else ""
            before = result[-1].kind if result else ""
            is_place = before not in _OPERAND_ENDS or after in ("CLOSE", "_COMMA", "SCRIPT", "SIGN")
            token = replace(token, kind="place") if is_place else replace(token, text="*")
        result.append(token)
    return result


def _grouped_exponents(tokens: list[Token], source: str) -> list[Token]:
    """Braces around a call that is an exponent, as in e^sin(x) or 2**f(x), and around the x1 of 2**x1."""
    result = list(tokens)
    for k in reversed(range(len(tokens) - 3)):
        if (tokens[k].kind, tokens[k].text) != ("SCRIPT", "^"):
            continue
        head = k + 1 + (result[k + 1].kind == "SIGN")
        first, second = result[head : head + 2]
        starred = source[tokens[k].position] == "*"
        is_call = (
            second.text == "(" and second.kind == "OPEN" and (first.kind == "function" or first.text in ("f", "g", "h"))
        )
        is_indexed = (
            first.kind == "name"
            and second.text == "_"
            and (starred or source[second.position : second.position + 1] != "_")
        )
        if is_call or is_indexed:
            end, depth = head + 1 + is_indexed, 0
            while end < len(result) and (depth := depth + (result[end].kind == "OPEN") - (result[end].kind == "CLOSE")):
                end += 1
            result[head : end + 1] = [
                replace(first, kind="OPEN", text="{"),
                *result[head : end + 1],
                replace(first, kind="CLOSE", text="{"),
            ]
    return result
