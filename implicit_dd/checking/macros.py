"""Expanding a manuscript's own macros, so that every line keeps its number."""

import re
from dataclasses import dataclass

from ..errors import LimitError
from ..limits import MAX_DEPTH, MAX_TEXT

_COMMAND = re.compile(r"\\(?:(?:begin|end)\{[A-Za-z*]+\}|[A-Za-z]+|.)", re.DOTALL)
_DEFINERS = re.compile(
    r"\\(?:[gex]?def|let|(?:new|renew|provide)command|DeclareRobustCommand|DeclareMathOperator|DeclarePairedDelimiter)"
)
_NAME = re.compile(r"\*?\s*(?:\{\s*(\\(?:[A-Za-z@]+|.))\s*\}|(\\(?:[A-Za-z@]+|.)))")
_ENVIRONMENT = re.compile(r"\\(?:re)?newenvironment\s*\{([A-Za-z*]+)\}\s*(?:\[(\d)\])?\s*(?:\[([^\]]*)\])?")
_OPTION = re.compile(r"\s*\[([^\]]*)\]")
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_MOST_EXPANSIONS = 100_000


@dataclass(frozen=True)
class _Macro:
    body: str
    prefix: str = ""
    """What must follow the name, as the [ of \\def\\dd[#1]{…}."""
    delimiters: tuple[str, ...] = ()
    """For each parameter, the text that ends it, if any."""
    default: str | None = None
    is_final: bool = False
    """Whether the body is one of TeX's own commands, saved by \\let before any redefinition."""


def with_macros_expanded(text: str) -> str:
    """The text, which has no comments, without its definitions and with their uses written out."""
    return _Expander().expand(text, 0, None)


class _Expander:
    def __init__(self) -> None:
        self.macros: dict[str, _Macro] = {}
        self.expansions = self.size = 0

    def expand(self, text: str, depth: int, outermost: str | None) -> str:
        pieces, at = [], 0
        while match := _COMMAND.search(text, at):
            name, end, result = match[0], match.end(), match[0]
            if _DEFINERS.fullmatch(name):
                end, result = self._define(name, text, end), " "
            elif environment := _ENVIRONMENT.match(text, match.start()):
                end, result = self._define_environment(environment, text), " "
            elif name in self.macros:
                end, result = self._use(name, text, end, depth, outermost or name)
            lost = text.count("\n", match.start(), end) - result.count("\n")
            pieces += [text[at : match.start()], result, "\n" * lost]
            at = end
        return "".join([*pieces, text[at:]])

    def _use(self, name: str, text: str, at: int, depth: int, outermost: str) -> tuple[int, str]:
        macro, arguments, start = self.macros[name], [], at
        at += bool(macro.delimiters) and text.startswith("*", at)  # the starred form of \abs only sizes its bars
        if macro.default is not None:
            option = _OPTION.match(text, at)
            arguments.append(option[1] if option else macro.default)
            at = option.end() if option else at
        if macro.prefix:
            at = text.find(macro.prefix, at) + len(macro.prefix) if text[at:].lstrip().startswith(macro.prefix) else -1
        for delimiter in macro.delimiters[len(arguments) :]:
            if at >= 0:
                argument, at = _argument(text, at, delimiter)
                arguments.append(argument)
        if at < 0:
            return start, name
        self.size += len(macro.body) + macro.body.count("#") * max(map(len, arguments), default=0)
        self.expansions += 1
        if depth > MAX_DEPTH or self.expansions > _MOST_EXPANSIONS or self.size > 4 * MAX_TEXT:
            raise LimitError(
                f"the macro {outermost} runs away (the limits are {MAX_DEPTH} levels, "
                f"{_MOST_EXPANSIONS:,} expansions and {4 * MAX_TEXT:,} characters)"
            )

        def argument_for(match: re.Match[str]) -> str:
            if not match[2] or int(match[2]) > len(arguments):
                return "#" if match[0] == "##" else match[0]
            return f"{match[1] + ' ' if match[1] else ''}{_closed(arguments[int(match[2]) - 1])}"

        body = re.sub(r"##|(\\[A-Za-z]+)?#([1-9])", argument_for, macro.body).replace("\n", " ")
        last = re.search(r"\\[A-Za-z]+(?=\s*$)", body)
        if last and not macro.is_final and last[0] in self.macros and self.macros[last[0]].delimiters:
            at, tail = self._use(last[0], text, at, depth + 1, outermost)  # it takes its arguments from what follows
            return at, self.expand(body[: last.start()], depth + 1, outermost) + tail
        return at, _closed(body if macro.is_final else self.expand(body, depth + 1, outermost))

    def _define_environment(self, heading: re.Match[str], text: str) -> int:
        opening, at = _argument(text, heading.end(), "")
        closing, end = _argument(text, at, "") if at >= 0 else ("", -1)
        if end >= 0 and re.search(r"\\begin\{|\\\[|\$\$", opening):  # others only set prose, and keep their scope
            self.macros[rf"\begin{{{heading[1]}}}"] = _Macro(opening, "", ("",) * int(heading[2] or 0), heading[3])
            self.macros[rf"\end{{{heading[1]}}}"] = _Macro(closing)
        return max(end, heading.end())

    def _define(self, definer: str, text: str, at: int) -> int:
        """Take down a definition, and return where it ends."""
        named = _NAME.match(text, at)
        if not named:
            return at
        name, at = named[1] or named[2], named.end()
        if definer == r"\let":
            target = re.compile(r"\s*=?\s*(\\[A-Za-z@]+|\\?.)").match(text, at)
            if target:
                self.macros[name] = self.macros.get(target[1], _Macro(target[1], is_final=True))
            return target.end() if target else at
        prefix, delimiters, default = "", [], None
        if definer.endswith("def"):
            brace = text.find("{", at)
            prefix, *delimiters = (part.strip() for part in re.split(r"#[1-9]", text[at : max(at, brace)]))
            at = max(at, brace)
        elif (count := _OPTION.match(text, at)) and count[1].strip().isdigit():
            option = _OPTION.match(text, count.end())
            delimiters, default, at = ([""] * min(9, int(count[1])), option and option[1], (option or count).end())
        body, end = _argument(text, at, "")
        if definer == r"\DeclarePairedDelimiter" and end >= 0:
            closing, end = _argument(text, end, "")
            body, delimiters = f"{body} #1 {closing}", [""]
        if end >= 0 and not (definer == r"\providecommand" and name in self.macros):
            body = rf"\operatorname{{{body}}}" if definer == r"\DeclareMathOperator" else body
            self.macros[name] = _Macro(body, prefix, tuple(delimiters), default)
        return max(at, end)


def _closed(text: str) -> str:
    """A space after a final command, so that a letter that follows does not join its name."""
    return text + " " if re.search(r"\\[A-Za-z]+$", text[-40:]) else text


def _argument(text: str, at: int, delimiter: str) -> tuple[str, int]:
    """An argument and where it ends, or -1 if it is missing."""
    if delimiter:
        end = text.find(delimiter, at)
        return text[at:end], end + len(delimiter) if end >= 0 else -1
    token = re.compile(r"\s*(\\[A-Za-z]+|\\?.)", re.DOTALL).match(text, at)
    if not token or token[1] == "}":
        return "", -1
    if token[1] != "{":
        return token[1], token.end()
    depth = 0
    for brace in _BRACE.finditer(text, token.start(1)):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if depth == 0:
            return text[token.end() : brace.start()], brace.end()
    return "", -1
