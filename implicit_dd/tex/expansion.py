"""Running a manuscript's macros, conditionals and inclusions, until only what is printed is left."""

from collections.abc import Callable, Iterator
from functools import partial

from ..errors import LimitError, ReadingWarning, warn
from . import conditions
from .definers import DEFINERS, PREDEFINED, PROVIDERS, environment_parts, parameter_text, with_body
from .environments import DISPLAYS, HEADINGS
from .lexer import COMMENT_FOR_US, SPACE, Token, text_of, tokens_of
from .macros import Alias, Macro, Meaning, Meanings, Tokens
from .packages import CUSTOMARY
from .sources import END_OF_FILE, Sources
from .stream import Stream

_MOST_LEVELS = 1_000
_LEAST_WORK, _WORK_PER_CHARACTER = 300_000, 20
"""How many tokens may be read again or come out of macros: so many, and more for each character of the source."""

_OPENINGS, _CLOSINGS = ("{", r"\begingroup", r"\[", r"\("), ("}", r"\endgroup", r"\]", r"\)")
_FIXED = frozenset([*_OPENINGS, *_CLOSINGS, *HEADINGS, r"\begin", r"\end", r"\label", r"\input", r"\\"]) | {
    part for name in DISPLAYS for part in environment_parts(name)
}
"""A style may redefine these in terms of TeX's insides, but it does not change what they are for."""
_END_OF_GROUP = r"\end of group"
_NO_CONDITIONALS = frozenset([r"\iff", *conditions.WITH_ARGUMENTS])


class Expander:
    r"""Gives the tokens that remain. \begin{name} and \end{name} are then one token each, with that text."""

    def __init__(self, sources: Sources, *, has_groups: bool = True) -> None:
        """Without `has_groups`, as in Markdown, a definition lasts to the end."""
        self.stream, self.meanings = Stream(), Meanings()
        self._sources, self._has_groups = sources, has_groups
        self._is_global = self._is_negated = self._has_printed_formula = False
        self._dollars = ""
        """The sign that opened the formula, inside one between dollars."""
        self._outermost, self._work = "", 0
        for name, meaning in PREDEFINED.items():
            self.meanings.define(name, meaning)
        self._expandable: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys(conditions.ENDING_IN_FI, self._conditional),
            **dict.fromkeys(conditions.WITH_ARGUMENTS, self._choose_argument),
            **dict.fromkeys([r"\else", r"\or"], self._end_branch),
            r"\fi": lambda _: None,
            r"\unless": self._negate,
            r"\ifcase": self._case,
            r"\@ifnextchar": self._look_ahead,
            r"\expandafter": self._expand_after,
            r"\csname": self._make_name,
            r"\detokenize": lambda _: self.stream.push(self.stream.argument() or ()),
        }
        self._commands: dict[str, Callable[[Token], Token | None]] = {
            **dict.fromkeys(DEFINERS, self._define_in_latex),
            **dict.fromkeys([r"\def", r"\gdef", r"\edef", r"\xdef"], self._define),
            **dict.fromkeys([r"\input", r"\include", r"\subfile", r"\import", r"\subimport"], self._include),
            **dict.fromkeys([r"\usepackage", r"\RequirePackage"], self._use_packages),
            **dict.fromkeys([r"\long", r"\protected", r"\noexpand", r"\protect", r"\relax"], lambda _: None),
            r"\let": self._let,
            r"\global": self._make_global,
            r"\documentclass": self._start_file,
            r"\endinput": self._end_input,
            r"\begin": self._begin,
            r"\end": self._end,
            "$": self._dollar,
            END_OF_FILE: self._close_file,
            _END_OF_GROUP: self._close_environment,
        }

    def run(self, tokens: Tokens) -> list[Token]:
        printed = list(self._within(tokens, self._printed))
        # A comment may use a macro that is defined further down.
        return [self._expanded_comment(token) if token.is_comment else token for token in printed]

    def expanded(self, tokens: Tokens) -> list[Token]:
        r"""The tokens as \edef leaves them: expanded, with no command carried out."""
        return list(self._within(tokens, self._unexpandable))

    def next_unexpandable(self) -> Token | None:
        while self.stream:
            token = self._expand_once(self.stream.take())
            if token:
                return token
        return None

    def _within(self, tokens: Tokens, read: Callable[[], Iterator[Token]]) -> Iterator[Token]:
        outer, self.stream = self.stream, Stream(tokens)
        self._work += outer.reread
        yield from read()
        self._work += self.stream.reread - outer.reread
        self.stream = outer

    def _unexpandable(self) -> Iterator[Token]:
        while token := self.next_unexpandable():
            if token.text in (r"\noexpand", r"\unexpanded"):
                yield from self.stream.argument() or ()
            else:
                yield token

    def _printed(self) -> Iterator[Token]:
        while token := self.next_unexpandable():
            self._has_printed_formula |= token.text in ("$", r"\[")
            if token.text in self._commands:
                if result := self._commands[token.text](token):
                    yield result
                self._check_work(token)
                continue
            self._is_global = False
            if token.text in _OPENINGS:
                self.meanings.open_group()
            elif token.text in _CLOSINGS:
                self.meanings.close_group()
            yield self._expanded_comment(token) if token.is_comment else token

    def _expand_once(self, token: Token) -> Token | None:
        """Put what the token stands for into the stream, or give the token back if it stands for itself."""
        if not token.is_command:
            return token
        meaning = self.meanings.get(token.text) or CUSTOMARY.get(token.text)
        if isinstance(meaning, Macro):
            return None if self._use(meaning, token) else token
        if meaning:
            token = token._replace(text=meaning.text)
        if token.text in self._expandable:
            self._expandable[token.text](token)
        elif self._is_conditional(token.text) and self.stream.peek() != "{":
            self._take_branch(None, token)
        else:
            return token
        self._check_work(token)
        return None

    def _use(self, macro: Macro, token: Token) -> bool:
        if token.depth == 0:
            self._outermost = token.text
        arguments = macro.arguments(self.stream, token)
        if arguments is not None:
            self.stream.push(macro.applied(arguments, token))
        self._check_work(token)
        return arguments is not None

    def _check_work(self, token: Token) -> None:
        most = _LEAST_WORK + _WORK_PER_CHARACTER * self._sources.characters
        if token.depth > _MOST_LEVELS or self._work + self.stream.reread > most:
            culprit = f"the macro {self._outermost}" if self._outermost else token.text
            raise LimitError(
                f"{token.place}: {culprit} runs away (the limits are {_MOST_LEVELS:,} levels and {most:,} tokens)"
            )

    def _expanded_comment(self, comment: Token) -> Token:
        match = COMMENT_FOR_US.match(comment.text)
        assert match
        rest = text_of(self.expanded(tokens_of(match["rest"], comment.place.file, first_line=comment.place.line)))
        return comment._replace(text=f"% implicit-dd: {match['word']} {rest}")

    # Conditionals

    def _is_conditional(self, name: str) -> bool:
        r"""Whether a command is one that a \fi ends. Any \if… of an unknown package is taken to be."""
        meaning = self.meanings.of(name)
        return isinstance(meaning, Alias) and meaning.text.startswith(r"\if") and meaning.text not in _NO_CONDITIONALS

    def _negate(self, _: Token) -> None:
        self._is_negated = True

    def _conditional(self, token: Token) -> None:
        is_negated, self._is_negated = self._is_negated, False
        value = conditions.ENDING_IN_FI[token.text](self)
        self._take_branch(None if value is None else value != is_negated, token)

    def _take_branch(self, value: bool | None, token: Token) -> None:
        if not value:
            skipped = self._skip_to(r"\else", r"\fi")
            if value is None:
                _warn_of_guess(token, skipped)

    def _end_branch(self, _: Token) -> None:
        self._skip_to(r"\fi")

    def _case(self, _: Token) -> None:
        case = conditions.number(self) or 0
        while case != 0 and [token.text for token in self._skip_to(r"\or", r"\else", r"\fi")[-1:]] == [r"\or"]:
            case -= 1

    def _skip_to(self, *ends: str) -> list[Token]:
        """Pass over tokens and whole conditionals, up to one of `ends` or the end of the file."""
        skipped: list[Token] = []
        depth = 0
        while self.stream.peek() not in ("", END_OF_FILE):
            skipped.append(token := self.stream.take())
            if token.is_command and isinstance(meaning := self.meanings.get(token.text), Alias):
                token = token._replace(text=meaning.text)
            if depth == 0 and token.text in ends:
                break
            if token.text == r"\newif":
                self.stream.argument()
            elif token.text == r"\fi":
                depth -= 1
            elif token.is_command and self._is_conditional(token.text):
                is_known = token.text in self._expandable or self.meanings.get(token.text)
                depth += 1 if is_known or self.stream.peek() != "{" else 0
        return skipped

    def _choose_argument(self, token: Token) -> None:
        test, arms = conditions.WITH_ARGUMENTS[token.text]
        value = test(self)
        branches = {arm: self.stream.argument() or [] for arm in arms}
        if value is None:
            _warn_of_guess(token, branches["T"])
        self.stream.push(branches.get("T" if value else "F", []))

    def _look_ahead(self, _: Token) -> None:
        sign, if_there, if_not = self.stream.name(), self.stream.argument(), self.stream.argument()
        self.stream.skip_blanks()
        meaning = self.meanings.of(sign)
        is_there = self.stream.peek() == (meaning.text if isinstance(meaning, Alias) else sign)
        self.stream.push((if_there if is_there else if_not) or [])

    def _expand_after(self, _: Token) -> None:
        held = [self.stream.take()] if self.stream else []
        if self.stream and (unchanged := self._expand_once(self.stream.take())):
            held.append(unchanged)
        self.stream.push(held)

    def _make_name(self, token: Token) -> None:
        name = text_of(self.expanded(self.stream.until([r"\endcsname"]) or ()))
        self.stream.push([Token("\\" + (name or SPACE), token.place, token.depth + 1)])

    # Definitions

    def _make_global(self, _: Token) -> None:
        self._is_global = True

    def _assign(self, name: str, meaning: Meaning) -> None:
        if name.startswith("\\") and name not in _FIXED:
            self.meanings.define(name, meaning, is_global=self._is_global or not self._has_groups)
        self._is_global = False

    def _define(self, token: Token) -> None:
        self._is_global |= token.text in (r"\gdef", r"\xdef")
        name, head, body = self.stream.name(), parameter_text(self.stream), self.stream.argument() or []
        self._assign(name, with_body(head, self.expanded(body) if token.text in (r"\edef", r"\xdef") else body))

    def _define_in_latex(self, token: Token) -> None:
        for name, meaning in DEFINERS[token.text](self.stream):
            if token.text not in PROVIDERS or self.meanings.get(name) is None:
                self._assign(name, meaning)

    def _let(self, _: Token) -> None:
        name = self.stream.name()
        self.stream.accept("=")
        self.stream.skip_blanks()
        if self.stream:
            self._assign(name, self.meanings.of(self.stream.take().text))

    # Environments and formulas

    def _begin(self, token: Token) -> Token | None:
        name = text_of(self.expanded(self.stream.argument() or ()))
        if name == "document":
            return None
        self._has_printed_formula |= name in DISPLAYS
        self.meanings.open_group()
        opening = token._replace(text=environment_parts(name)[0])
        if isinstance(macro := self.meanings.get(opening.text), Macro):
            self._use(macro, opening)
            return _author_environment(opening, macro)
        return opening

    def _end(self, token: Token) -> None:
        name = text_of(self.expanded(self.stream.argument() or ()))
        if name == "document":
            return self._leave_file(token)
        closing = token._replace(text=environment_parts(name)[1])
        self.stream.push([token._replace(text=_END_OF_GROUP), closing._replace(text=name or SPACE)])
        if isinstance(macro := self.meanings.get(closing.text), Macro):
            self._use(macro, closing)
        return None

    def _close_environment(self, token: Token) -> Token | None:
        opening, closing = environment_parts(self.stream.take().text) if self.stream else ("", "")
        macro = self.meanings.get(opening)
        self.meanings.close_group()
        result = token._replace(text=closing or SPACE)
        return _author_environment(result, macro) if isinstance(macro, Macro) else result

    def _dollar(self, token: Token) -> Token:
        if self._dollars != "$" and self.stream.peek() == "$":
            token = self.stream.take()._replace(text="$$")
        if not self._dollars:
            self._dollars = token.text
            self.meanings.open_group()
        elif self._dollars == token.text:
            self._dollars = ""
            self.meanings.close_group()
        return token

    # Files

    def _include(self, token: Token) -> None:
        self.stream.skip_blanks()
        folder = self.stream.name() if token.text.endswith("import") else ""
        if self.stream.peek() == "{":
            name = text_of(self.expanded(self.stream.argument() or ()))
        else:
            name = "".join(taken.text for taken in iter(partial(_file_name_character, self.stream), None))
        self._insert(self._sources.included(f"{folder.rstrip('/')}/{name}" if folder else name.strip('"'), token.place))

    def _use_packages(self, token: Token) -> None:
        self.stream.enclosed("[", "]")
        first, _, others = self.stream.name().partition(",")
        if others:
            self.stream.push([token, *(token._replace(text=text) for text in ("{", others, "}"))])
        self._insert(self._sources.package(f"{first.strip()}.sty", token.place))

    def _start_file(self, token: Token) -> None:
        """The preamble of an included document is not read."""
        self.stream.enclosed("[", "]")
        if self.stream.name() == "subfiles" and len(self._sources.open_files) > 1:
            while self.stream.until([r"\begin"]) is not None and self.stream.name() != "document":
                pass

    def _insert(self, tokens: Tokens) -> None:
        self.stream.push(tokens)
        self._work -= len(tokens)

    def _end_input(self, token: Token) -> None:
        """In the main file, before any formula, it can only be the end of a style that was pasted in."""
        if self._has_printed_formula or len(self._sources.open_files) > 1:
            self._leave_file(token)

    def _leave_file(self, _: Token) -> None:
        while self.stream.peek() not in ("", END_OF_FILE):
            self.stream.take()

    def _close_file(self, _: Token) -> None:
        self._sources.open_files.pop()


def _author_environment(token: Token, opening: Macro) -> Token | None:
    """One that only wraps another environment or a display leaves no trace. Any other is a part of the prose."""
    return None if {r"\begin", r"\[", "$"} & set(opening.body) else token


def _file_name_character(stream: Stream) -> Token | None:
    text = stream.peek()
    return stream.take() if len(text) == 1 and text not in " {}" else None


def _warn_of_guess(token: Token, skipped: Tokens) -> None:
    if any(other.text in ("$", r"\[", r"\begin", r"\input", r"\include") for other in skipped):
        warn(f"{token.place}: cannot tell whether this {token.text} is true, and took it to be false", ReadingWarning)
