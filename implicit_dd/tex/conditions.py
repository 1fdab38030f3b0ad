"""The tests of conditionals. Each reads its operands, and gives None if the source alone cannot tell."""

import re
from collections.abc import Callable
from operator import eq, gt, lt
from typing import Protocol

from .lexer import SPACE, Token, text_of
from .macros import NO_VALUE, TRUE, Alias, Meaning, Meanings, Tokens
from .stream import Stream

_COMPARISONS = {"<": lt, "=": eq, ">": gt}
_NUMBER = re.compile(r"[-+]?\d{1,10}")
_TRUTHS: dict[Meaning, bool] = {Alias(r"\iftrue"): True, Alias(r"\iffalse"): False}
_UNDEFINED = (Alias(r"\undefined"), Alias(r"\@undefined"), Alias(r"\relax"))
r"""\csname makes \relax of a name that is not defined."""


class Expanding(Protocol):
    """What a test needs of the expander."""

    stream: Stream
    meanings: Meanings

    def expanded(self, tokens: Tokens) -> list[Token]: ...

    def next_unexpandable(self) -> Token | None: ...


Test = Callable[[Expanding], bool | None]


def number(tex: Expanding) -> int | None:
    """A whole number in digits. A counter has no known value."""
    digits = ""
    while token := tex.next_unexpandable():
        if token.is_command and not digits:
            if tex.stream.peek() == "{":
                tex.stream.argument()
            return None
        if token.text.isdecimal() or (token.text in "+-" and not digits):
            digits += token.text
        elif token.text != SPACE or digits:
            tex.stream.push([token] if token.text != SPACE else [])
            break
    return int(digits) if _NUMBER.fullmatch(digits) else None


def _numbers_compare(tex: Expanding) -> bool | None:
    left, sign, right = number(tex), tex.stream.name(), number(tex)
    return None if left is None or right is None or sign not in _COMPARISONS else _COMPARISONS[sign](left, right)


def _is_odd(tex: Expanding) -> bool | None:
    value = number(tex)
    return None if value is None else value % 2 == 1


def _mean_the_same(tex: Expanding) -> bool:
    names = [tex.stream.take().text if tex.stream else "" for _ in range(2)]
    first, second = map(tex.meanings.of, names)
    if first in _UNDEFINED or second in _UNDEFINED:
        return all(tex.meanings.get(name) in (None, *_UNDEFINED) and name.startswith("\\") for name in names)
    return first == second


def _print_the_same(tex: Expanding) -> bool:
    first, second = tex.next_unexpandable(), tex.next_unexpandable()
    return bool(first and second and (first.text == second.text or (first.is_command and second.is_command)))


def _is_defined(tex: Expanding) -> bool:
    return tex.meanings.get(tex.stream.name()) is not None


def _boolean(tex: Expanding) -> bool | None:
    return _truth(tex, tex.stream.name())


def _truth(tex: Expanding, name: str) -> bool | None:
    return _TRUTHS.get(tex.meanings.of(rf"\if{name}"))


def _if_then_else(tex: Expanding) -> bool | None:
    return _proposition(tex, Stream(tex.stream.argument() or ()))


def _proposition(tex: Expanding, test: Stream) -> bool | None:
    r"""The first argument of \ifthenelse, whose \and and \or go from left to right."""
    value = _simple_proposition(tex, test)
    while (joint := test.name().lower()) in (r"\and", r"\or"):
        other = _simple_proposition(tex, test)
        if value is None or other is None:
            return None
        value = (value and other) if joint == r"\and" else (value or other)
    return value


def _simple_proposition(tex: Expanding, test: Stream) -> bool | None:
    def printed() -> str:
        return text_of(tex.expanded(test.argument() or ()))

    if test.accept(r"\not") or test.accept(r"\NOT"):
        value = _simple_proposition(tex, test)
        return None if value is None else not value
    if test.accept(r"\("):
        return _proposition(tex, test)
    if test.accept(r"\equal"):
        return printed() == printed()
    if test.accept(r"\isempty"):
        return not test.name()
    if test.accept(r"\isundefined"):
        return tex.meanings.get(test.name()) is None
    if test.accept(r"\boolean"):
        return _truth(tex, test.name())
    if test.accept(r"\isodd"):
        return int(digits) % 2 == 1 if _NUMBER.fullmatch(digits := printed()) else None
    tokens = []
    while test.peek().lower() not in ("", r"\and", r"\or", r"\)"):
        tokens.append(test.take())
    match = re.fullmatch(rf"({_NUMBER.pattern}) *([<=>]) *({_NUMBER.pattern})", text_of(tex.expanded(tokens)))
    return _COMPARISONS[match[2]](int(match[1]), int(match[3])) if match else None


ENDING_IN_FI: dict[str, Test] = {
    r"\iftrue": lambda _: True,
    r"\iffalse": lambda _: False,
    r"\ifmmode": lambda _: True,  # only what a macro prints in a formula matters
    r"\ifx": _mean_the_same,
    r"\if": _print_the_same,
    r"\ifnum": _numbers_compare,
    r"\ifodd": _is_odd,
    r"\ifdefined": _is_defined,
}

_XPARSE: dict[str, Test] = {
    r"\IfNoValue": lambda tex: tex.stream.name() == NO_VALUE,
    r"\IfValue": lambda tex: tex.stream.name() != NO_VALUE,
    r"\IfBoolean": lambda tex: tex.stream.name() == TRUE,
    r"\IfBlank": lambda tex: not tex.stream.name(),
}

WITH_ARGUMENTS: dict[str, tuple[Test, str]] = {
    **{name + arms: (test, arms) for name, test in _XPARSE.items() for arms in ("TF", "T", "F")},
    r"\ifthenelse": (_if_then_else, "TF"),
    r"\iftoggle": (_boolean, "TF"),
    r"\ifbool": (_boolean, "TF"),
    r"\ifdef": (_is_defined, "TF"),
    r"\ifstrequal": (lambda tex: tex.stream.name() == tex.stream.name(), "TF"),
    r"\ifstrempty": (lambda tex: not tex.stream.name(), "TF"),
    r"\ifblank": (lambda tex: not tex.stream.name(), "TF"),
    r"\@ifundefined": (lambda tex: tex.meanings.get("\\" + tex.stream.name()) is None, "TF"),
}
"""Conditionals whose branches are arguments: the test, and which branches follow, true or false."""
