"""The commands that define macros. Each reads its definition from the stream, and gives the names with their macros."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from .lexer import text_of, tokens_of
from .macros import NO_VALUE, Alias, Macro, Mandatory, Meaning, Option, Parameter, Switch, Tokens
from .stream import Stream

Defined = Iterator[tuple[str, Meaning]]

_MOST_PARAMETERS = 9


def texts(tokens: Tokens | None) -> tuple[str, ...]:
    return tuple(token.text for token in tokens or ())


def environment_parts(name: str) -> tuple[str, str]:
    """The names under which the two parts of an environment are kept."""
    return rf"\begin{{{name}}}", rf"\end{{{name}}}"


def parameter_text(stream: Stream) -> Macro:
    r"""The #1,#2 of \def\name#1,#2{…}, as a macro that has no body yet."""
    runs: list[list[str]] = [[]]
    while stream.peek() not in ("", "{"):
        text = stream.take().text
        if text == "#" and stream.peek().isdecimal():
            stream.take()
            runs.append([])
        elif text != "#":
            runs[-1].append(text)
    return Macro((), tuple(Mandatory(tuple(run)) for run in runs[1:]), tuple(runs[0]))


def _counted_parameters(stream: Stream) -> tuple[Parameter, ...]:
    """LaTeX's [2][default]."""
    count, default = text_of(stream.enclosed("[", "]") or ()), stream.enclosed("[", "]")
    parameters: list[Parameter] = [Mandatory()] * (min(int(count), _MOST_PARAMETERS) if count.isdecimal() else 0)
    if default is not None:
        parameters[:1] = [Option(texts(default))]
    return tuple(parameters)


def _specified_parameters(stream: Stream) -> tuple[Parameter, ...]:
    r"""The {s O{default} m} of \NewDocumentCommand."""
    letters = Stream(stream.argument() or ())
    parameters: list[Parameter] = []
    while letter := letters.argument():
        kind = text_of(letter)
        if kind in ("m", "v"):
            parameters.append(Mandatory())
        elif kind in ("s", "t"):
            parameters.append(Switch(letters.name() if kind == "t" else "*"))
        elif kind.lower() in ("o", "g", "d", "r"):
            ends = {"o": "[]", "g": "{}"}.get(kind.lower()) or (letters.name(), letters.name())
            default = texts(letters.argument()) if kind.isupper() else (NO_VALUE,)
            parameters.append(Option(default, ends[0], ends[1], is_nested=True))
    return tuple(parameters)


def _command(read_parameters: Callable[[Stream], tuple[Parameter, ...]]) -> Callable[[Stream], Defined]:
    def define(stream: Stream) -> Defined:
        stream.accept("*")
        name, parameters = stream.name(), read_parameters(stream)
        yield name, Macro(texts(stream.argument()), parameters)

    return define


def _environment(read_parameters: Callable[[Stream], tuple[Parameter, ...]]) -> Callable[[Stream], Defined]:
    def define(stream: Stream) -> Defined:
        stream.accept("*")
        (opening, closing), parameters = environment_parts(stream.name()), read_parameters(stream)
        yield opening, Macro(texts(stream.argument()), parameters)
        yield closing, Macro(texts(stream.argument()))

    return define


def _operator(stream: Stream) -> Defined:
    stream.accept("*")
    yield stream.name(), Macro((r"\operatorname", "{", *texts(stream.argument()), "}"))


def _paired_delimiter(stream: Stream) -> Defined:
    """The star and the option only size the delimiters."""
    name, opening, closing = stream.name(), texts(stream.argument()), texts(stream.argument())
    yield name, Macro((*opening, "#", "3", *closing), (Switch(), Option(), Mandatory()))


def _new_conditional(stream: Stream) -> Defined:
    name = stream.name()
    yield name, Alias(r"\iffalse")
    for value in ("true", "false"):
        yield "\\" + name.removeprefix(r"\if") + value, Macro((r"\let", name, rf"\if{value}"))


def _set_boolean(stream: Stream) -> Defined:
    yield rf"\if{stream.name()}", Alias(rf"\if{stream.name().lower()}")


def _fixed_boolean(value: str) -> Callable[[Stream], Defined]:
    return lambda stream: iter([(rf"\if{stream.name()}", Alias(rf"\if{value}"))])


def with_body(head: Macro, body: Tokens | None) -> Macro:
    return replace(head, body=texts(body))


def latex_macro(body: str, *parameters: Parameter) -> Macro:
    return Macro(texts(tokens_of(body, at_is_letter=True)), parameters)


DEFINERS: dict[str, Callable[[Stream], Defined]] = {
    **{rf"\{verb}command": _command(_counted_parameters) for verb in ("new", "renew", "provide")},
    **{rf"\{verb}environment": _environment(_counted_parameters) for verb in ("new", "renew")},
    **{
        rf"\{verb}{kind}DocumentCommand": _command(_specified_parameters)
        for verb in ("New", "Renew", "Provide", "Declare")
        for kind in ("", "Expandable")
    },
    **{rf"\{verb}DocumentEnvironment": _environment(_specified_parameters) for verb in ("New", "Renew", "Declare")},
    **{rf"\{name}": _fixed_boolean("false") for name in ("newboolean", "newtoggle", "togglefalse", "newbool")},
    **{rf"\{name}": _set_boolean for name in ("setboolean", "settoggle", "setbool")},
    r"\toggletrue": _fixed_boolean("true"),
    r"\DeclareRobustCommand": _command(_counted_parameters),
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _paired_delimiter,
    r"\newif": _new_conditional,
}
PROVIDERS = frozenset([r"\providecommand", r"\ProvideDocumentCommand", r"\ProvideExpandableDocumentCommand"])
"""The definers that leave an earlier definition alone."""

PREDEFINED: dict[str, Meaning] = {
    r"\empty": Macro(()),
    r"\@empty": Macro(()),
    r"\xspace": Macro(()),
    r"\bgroup": Alias("{"),
    r"\egroup": Alias("}"),
    r"\@firstoftwo": latex_macro("#1", Mandatory(), Mandatory()),
    r"\@secondoftwo": latex_macro("#2", Mandatory(), Mandatory()),
    r"\@gobble": latex_macro("", Mandatory()),
    r"\@ifstar": latex_macro(r"\@ifnextchar*{\@firstoftwo{#1}}", Mandatory()),
    r"\mathchoice": latex_macro("#1", *[Mandatory()] * 4),
    r"\NewCommandCopy": latex_macro(r"\let#1#2", Mandatory(), Mandatory()),
}
