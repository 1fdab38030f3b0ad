"""Macros and conditionals leave the characters that LaTeX prints for them."""

import pytest

import implicit_dd as idd
from implicit_dd.tex.expansion import Expander
from implicit_dd.tex.lexer import text_of, tokens_of
from implicit_dd.tex.sources import Sources


def expanded(source):
    return Expander(Sources("paper.tex")).run(tokens_of(source, "paper.tex"))


def printed(source):
    return "".join(token.text for token in expanded(source) if not token.is_command and token.text.strip(" {}$"))


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"{\def\x{2}\x}\x", "21"),
        (r"{\def\x{2}{\def\x{3}\def\x{4}\x}\x}\x", "421"),
        (r"\begingroup\def\x{2}\x\endgroup\x", "21"),
        (r"\bgroup\def\x{2}\x\egroup\x", "21"),
        (r"\begin{center}\renewcommand\x{2}\x\end{center}\x", "21"),
        (r"\newenvironment{own}{\def\x{2}}{\x}\begin{own}\x\end{own}\x", "221"),
        (r"$\def\x{2}\x$\x", "21"),
        (r"$\def\x{2}\x$$\x$", "21"),
        (r"$$\def\x{2}\x$$\x", "21"),
        (r"\[\def\x{2}\x\]\x", "21"),
        (r"{\def\x{2}{\gdef\x{3}}\x}\x", "33"),
        (r"\def\y{4}{\global\let\x\y\def\y{5}}\x\y", "44"),
    ],
)
def test_a_definition_lasts_to_the_end_of_its_group_unless_it_is_global(source, text):
    assert printed(r"\def\x{1}" + source) == text


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"\def\x#1#2{#2#1}\x a {bc}d", "bcad"),
        (r"\def\x(#1,#2){#2#1}\x(ab,cd)", "cdab"),
        (r"\def\x#1,#2.{#2#1}\x{a,b},c.", "ca,b"),
        (r"\def\x#1\stop{(#1)}\x ab\stop c", "(ab)c"),
        (r"\def\x#1ab{(#1)}\x aaab", "(aa)"),
        (r"\def\y#1#2{#2#1}\def\x#1.{\y#1}\x{ab}.c", "bac"),
        (r"\def\x#1{\def\y##1{#1##1}}\x a\y b", "ab"),
        (r"\newcommand\x[2][n]{#2#1}\x a\x[m]b", "anbm"),
        (r"\newcommand\x{1}\providecommand\x{2}\providecommand\y{3}\x\y", "13"),
        (r"\newenvironment{own}[1]{#1(}{)}\begin{own}{f}x\end{own}", "f(x)"),
        (r"\NewDocumentCommand\x{O{n} m}{#2#1}\x a\x[m]{b}", "anbm"),
        (r"\NewDocumentCommand\x{s m}{\IfBooleanTF{#1}{(#2)}{#2}}\x*a\x b", "(a)b"),
        (r"\NewDocumentCommand\x{m o}{#1\IfValueT{#2}{+#2}}\x a[b]\x c", "a+bc"),
        (r"\NewDocumentCommand\x{r() d<>}{#1\IfNoValueTF{#2}{0}{#2}}\x(a)<b>\x(c)", "abc0"),
        (r"\makeatletter\def\x{\@ifstar{a}{b}}\makeatother\x*\x c", "abc"),
    ],
)
def test_parameters_find_their_arguments(source, text):
    assert printed(source) == text


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"\def\y{\x}\def\x{2}\y", "2"),
        (r"\edef\y{\x}\def\x{2}\y", "1"),
        (r"\edef\y{\x\noexpand\x}\def\x{2}\y", "12"),
        (r"\edef\x{\x\x}\edef\x{\x0}\x", "110"),
        (r"{\xdef\y{\x}}\def\x{2}\y", "1"),
        (r"\let\y\x\def\x{2}\y", "1"),
        (r"\let\y = \x\def\x{(\y)}\x", "(1)"),
        (r"\let\y=a\y", "a"),
        (r"\expandafter\def\expandafter\y\expandafter{\x}\def\x{2}\y", "1"),
        (r"\expandafter\def\csname y\x\endcsname{2}\csname y1\endcsname", "2"),
    ],
)
def test_edef_and_let_take_the_present_meaning_and_def_the_later_one(source, text):
    assert printed(r"\def\x{1}" + source) == text


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"\ifp a\else b\fi\ptrue\ifp c\else d\fi", "bc"),
        (r"{\ptrue}\ifp a\fi{\global\ptrue}\ifp b\fi", "b"),
        (r"\ifp\ifq a\else b\fi\else\ifq c\else d\fi\fi", "d"),
        (r"\ptrue\ifp\ifq a\else b\fi\else\ifq c\else d\fi\fi", "b"),
        (r"\iffalse\ifp{a}\fi b\fi c", "c"),
        (r"\iffalse$a\iff b$\fi c", "c"),
        (r"\def\x{1}\iffalse\def\x{2}\fi\x", "1"),
        (r"\unless\ifp a\else b\fi", "a"),
        (r"\def\x{1}\def\y{1}\ifx\x\y a\fi\ifx\x\undefined b\fi\ifdefined\z c\fi", "a"),
        (r"\def\x{12}\ifnum\x>3 a\else b\fi\ifodd\x c\fi", "a"),
        (r"\ifcase 2 a\or b\or c\else d\fi\ifcase 5 a\or b\else d\fi", "cd"),
        (r"\def\x{n}\ifthenelse{\equal{\x}{n}}{a}{b}\ifthenelse{\equal{\x}{}}{c}{d}", "ad"),
        (r"\newboolean{long}\setboolean{long}{true}\ifthenelse{\boolean{long}}{a}{b}", "a"),
        (r"\ifthenelse{1<2 \and \not\isodd{4}}{a}{b}\ifthenelse{2<1 \or \(1=1 \and 1=2\)}{c}{d}", "ad"),
        (r"\def\x#1{\ifx#1.\else#1#1\expandafter\x\fi}\x abc.", "aabbcc"),
    ],
)
def test_conditionals_take_one_branch(source, text):
    assert printed(r"\newif\ifp\newif\ifq " + source) == text


def test_a_guess_that_hides_a_formula_is_a_warning():
    with pytest.warns(idd.ReadingWarning, match=r"paper\.tex:2: .*\\ifunknown"):
        assert printed("a\n" + r"\ifunknown $b$\else c\fi") == "ac"


@pytest.mark.parametrize(
    "source", [r"\def\x{\pi}\x r", r"\def\x#1{\pi#1}\x r", r"\def\x#1#2{#1#2}\x\pi r", r"\def\x{r}\edef\y{\pi\x}\y"]
)
def test_a_letter_is_not_glued_to_the_command_before_it(source):
    assert text_of(expanded(r"\def\pir{wrong}" + source)) == r"\pi r"


def test_a_body_stands_at_the_line_of_its_use_and_an_argument_at_its_own():
    tokens = expanded("\\def\\x#1{a#1c}\n\n\\x{%\nb}")
    assert [(token.text, token.place.line) for token in tokens if token.text.isalpha()] == [
        ("a", 3),
        ("b", 4),
        ("c", 3),
    ]


@pytest.mark.parametrize(
    "source",
    [r"\def\x{\x}\x", r"\def\x{a\y}\def\y{b\x}\x", r"\def\x#1{\x{#1#1}}\x a", r"\def\x{\x a}\edef\y{\x}"],
)
def test_a_macro_that_runs_away_is_refused_by_name(source):
    with pytest.raises(idd.LimitError, match=r"paper\.tex:2: the macro \\x runs away"):
        expanded("\n" + source)


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"\def\x#1{\if\relax\detokenize{#1}\relax a\else b\fi}\x{}\x{c}", "ab"),
        (r"\expandafter\ifx\csname zz\endcsname\relax b\else c\fi", "b"),
        (r"\NewDocumentCommand\x{r()}{#1!}\x(f(a)b)", "f(a)b!"),
        (r"\def\x{1}{\global\n\def\x{2}}\x", "1"),
        (r"\let\myfi\fi\iffalse a\myfi b", "b"),
    ],
)
def test_idioms_of_style_files(source, text):
    assert printed(source) == text
