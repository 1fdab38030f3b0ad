"""The tree of a formula, and the grammar that builds it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import Any

import lark

from ..errors import ParseError
from ..limits import MAX_DEPTH, too_deep
from .layout import Span
from .tokens import Token, tokenize
from .words import Words


@dataclass(frozen=True)
class Tree:
    """A piece of a formula. Two trees are equal if they read alike, wherever they stand."""

    kind: str
    text: str = ""
    parts: tuple["Tree", ...] = ()
    position: int = field(default=0, compare=False)
    gap: str = field(default="", compare=False)
    value: Any = None
    """The expression that a tree of kind "value" stands for."""

    def __bool__(self) -> bool:
        return self.kind != "nothing"

    def walk(self) -> Iterator["Tree"]:
        """This tree and all inside it."""
        stack = [self]
        while stack:
            tree = stack.pop()
            yield tree
            stack.extend(reversed(tree.parts))

    def made(self, kind: str, *parts: "Tree", text: str = "") -> "Tree":
        """A new tree that stands where this one does."""
        return Tree(kind, text, parts, self.position, self.gap)


NOTHING = Tree("nothing")


class Unreadable(Exception):
    """A fault in a tree, which becomes a `ParseError` where the text is known."""

    def __init__(self, reason: str, tree: Tree) -> None:
        super().__init__(reason)
        self.reason, self.position = reason, tree.position


def syntax_tree(source: str, text: str, span: Span, words: Words) -> Tree:
    """The rows and items of `text[span]`, with factors merely listed."""
    tokens = tokenize(source, text, span, words)
    if not tokens:
        raise ParseError("the formula is empty", source, span[0])
    parser = _grammar().parse_interactive()
    for token in tokens:
        try:
            parser.feed_token(lark.Token(token.kind if token.kind.isupper() else "LEAF", token))
        except lark.UnexpectedToken:
            raise ParseError(f"did not expect {source[token.position]!r}", source, token.position) from None
        except Unreadable as fault:
            raise ParseError(fault.reason, source, fault.position) from None
    try:
        tree: Tree = parser.feed_eof()
    except lark.UnexpectedToken:
        raise ParseError("the formula ends too early", source, len(text[: span[1]].rstrip())) from None
    except Unreadable as fault:
        raise ParseError(fault.reason, source, fault.position) from None
    return tree


def _at(token: Any, kind: str, *parts: Tree, text: str | None = None) -> Tree:
    own: Token = token.value
    return Tree(kind, own.text if text is None else text, parts, own.position, own.gap)


def _signed(signs: list[Any], tree: Tree) -> Tree:
    minuses = sum(sign.value.text == "-" for sign in signs)
    return _at(signs[0], "signed", tree, text="+-"[minuses % 2]) if signs else tree


def _factor(atom: Tree, sub: Tree = NOTHING, sup: Tree = NOTHING, marks: str = "") -> Tree:
    return atom.made("factor", atom, sub, sup, text=marks)


class _Builder(lark.Transformer[Any, Tree]):
    """One method for each rule of the grammar."""

    def start(self, parts: list[Tree]) -> Tree:
        return parts[0]

    def __default__(self, data: Any, children: list[Any], meta: Any) -> Any:
        if str(data).startswith("_"):
            return lark.Tree(data, children)
        return children[0].made(str(data), *children)

    def infix(self, parts: list[Any]) -> Tree:
        return _factor(_at(parts[1], parts[1].value.text, parts[0], parts[2], text=""))

    def relation(self, parts: list[Any]) -> Tree:
        return parts[0].made("relation", *parts[::2], text=" ".join(sign.value.text for sign in parts[1::2]))

    def signed(self, parts: list[Any]) -> Tree:
        return _signed(parts[:-1], parts[-1])

    def operation(self, parts: list[Any]) -> Tree:
        return _at(parts[0], "operation", _signed(parts[1:-1], parts[-1]))

    def script(self, parts: list[Any]) -> Tree:
        if not isinstance(parts[-1], Tree):
            return _at(parts[-1], "mark")
        return _at(parts[0], "script", _signed(parts[1:-1], _factor(parts[-1])))

    def factor(self, parts: list[Any]) -> Tree:
        """An atom with at most one subscript and one exponent, then primes and factorial signs."""
        sub, marks = NOTHING, ""
        exponents: list[Tree] = []
        for part in (p if isinstance(p, Tree) else _at(p, "mark") for p in parts[1:]):
            if part.kind == "mark":
                marks += "^" * (bool(exponents) and "^" not in marks) + part.text
            elif part.text == "^":
                exponents.append(part.parts[0])
            elif sub:
                raise Unreadable("a second subscript", part)
            else:
                sub = part.parts[0]
        if len(exponents) > MAX_DEPTH:
            raise too_deep()
        sup = NOTHING
        for exponent in reversed(exponents):  # a^b^c is a^(b^c), and a^-b^c is a^(-(b^c))
            inner = exponent.parts[0] if exponent.kind == "signed" else exponent
            inner = _factor(inner.parts[0], sup=sup)
            sup = replace(exponent, parts=(inner,)) if exponent.kind == "signed" else inner
        return _factor(parts[0], sub, sup, marks)

    def leaf(self, parts: list[Any]) -> Tree:
        return _at(parts[0], parts[0].value.kind)

    def command(self, parts: list[Any]) -> Tree:
        return _at(parts[0], parts[0].value.text, *map(_factor, parts[1:]), text="")

    def group(self, parts: list[Any]) -> Tree:
        return _at(parts[0], "group", *parts[1].parts)


class _NoLexer(lark.lexer.Lexer):
    """The tokens are fed in one by one."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: Any) -> Iterator[lark.Token]:
        return iter(())


@cache
def _grammar() -> lark.Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=_NoLexer, transformer=_Builder())
