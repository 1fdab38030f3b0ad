"""What the argument of a font command is: one name, words, or more of the formula."""

import re

from ..names import GREEK
from .lexemes import Kind
from .vocabulary import CALLED, FONTS, FUNCTIONS, IN_ENGLISH, NOTATIONS, PLAIN_WORDS, SIGNS, TEXT_FONTS, UPRIGHT

_UPRIGHT_FONTS = ("mathrm", "rm", "text", "textrm", "textup", "textnormal", "mbox")
_SPACING = re.compile(r"\\[,;:! ]|\\q?quad|~")
_SPACE_BEFORE_FONT = re.compile(r"(?:\\q?quad|\\ |~)\s*\\\w+\s*\{$")
_SPACE_AFTER_FONT = re.compile(r"\}\s*(?:\\q?quad|\\ |\\\\|~)")
_LONGEST_LEAD = 30
"""The characters that a space and the command of a font may take before a word."""
_HIGHEST_CODE_POINT = 0x10FFFF


def name_in(font: str, content: str, *, in_subscript: bool, style: str) -> tuple[Kind, str] | None:
    """The one lexeme that the content is, if it is one. `style` is what the fonts around it add to a name."""
    function = content.replace("\\_", "_").lower()
    if font == "texttt" and content:
        return Kind.WORD, _unescaped(content)
    if content in ("e", "i") and font in _UPRIGHT_FONTS and not style:
        return Kind.LETTER if in_subscript else Kind.CONSTANT, content
    if font == "mathit" and content.isalpha():
        return Kind.LETTER, content + style
    if font == "operatorname" and (content in UPRIGHT or function in CALLED):
        return Kind.FUNCTION, UPRIGHT.get(content, function)
    if function in FUNCTIONS or function in NOTATIONS:
        return Kind.FUNCTION, function
    name = content.removeprefix("\\")
    is_name = name.isascii() and name.isalpha() and (name == content or (name in GREEK and content not in SIGNS))
    is_differential = len(name) == 2 and name[0] == "d" and font in ("mathrm", "rm") and not in_subscript
    is_word = (font in TEXT_FONTS and (len(name) > 1 or name == "a")) or name in PLAIN_WORDS
    if not is_name or is_differential or (is_word and not in_subscript):
        return None
    is_general_function = font == "operatorname" and name not in ("d", "O", "o", "D", "E", "Delta")
    return Kind.WORD if is_general_function else Kind.LETTER, name + (FONTS.get(font) or style)


def is_prose(content: str) -> bool:
    r"""As in \mathrm{for\ all}."""
    words = _SPACING.sub(" ", content).split()
    return all(map(str.isalpha, words)) and not PLAIN_WORDS.isdisjoint(words)


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"\s*[-+]?\d[\d.,]*\s*", text))


def words_in(text: str) -> str:
    """The words of some prose, in English, in lower case and without its punctuation."""
    words = re.findall(r"[^\W_]+", _SPACING.sub(" ", text).replace("non-", "non").lower())
    return " ".join(IN_ENGLISH.get(word, word) for word in words)


def is_set_apart(text: str, start: int, stop: int) -> bool:
    r"""Whether there is printed space on both sides of a word, as there is for the "and" of \quad\text{e}\quad."""
    lead = text[max(0, start - _LONGEST_LEAD) : start]
    is_spaced_before = text[start : start + 1] in (" ", "~") or _SPACE_BEFORE_FONT.search(lead)
    return bool(is_spaced_before and (text[stop - 1 : stop] in (" ", "~") or _SPACE_AFTER_FONT.match(text, stop)))


def _unescaped(text: str) -> str:
    """The name that a typewriter string in LaTeX stands for."""
    code = re.compile(r"\\char(\d{1,3})(?:\{\})?|<(\d{1,7})>")
    return code.sub(lambda match: chr(min(int(match[1] or match[2]), _HIGHEST_CODE_POINT)), text)
