"""Characters become tokens by the rules in chapter 8 of The TeXbook."""

import pytest

from implicit_dd.tex.lexer import Place, text_of, tokens_of


def texts(source, **options):
    return [token.text for token in tokens_of(source, **options)]


@pytest.mark.parametrize(
    ("source", "tokens"),
    [
        (r"\alpha2x", [r"\alpha", "2", "x"]),
        ("\\alpha \n  x", [r"\alpha", "x"]),
        (r"\, x", [r"\,", " ", "x"]),
        (r"\\alpha", [r"\\", *"alpha"]),
        ("a\\\nb", ["a", r"\ ", "b"]),
        ("  a \t b\nc", [*"a b c"]),
        ("a\n \nb", ["a", r"\par", "b"]),
        (r"\a@b", [r"\a", "@", "b"]),
        (r"\makeatletter\a@b\makeatother\a@", [r"\makeatletter", r"\a@b", r"\makeatother", r"\a", "@"]),
        ("", []),
    ],
)
def test_commands_and_blanks(source, tokens):
    assert texts(source) == tokens


def test_the_at_sign_is_a_letter_in_a_package():
    assert texts(r"\@a@b", at_is_letter=True) == [r"\@a@b"]


@pytest.mark.parametrize(
    ("source", "tokens"),
    [
        ("a% $b$ \\c\n   d", ["a", "d"]),
        ("a% b", ["a"]),
        (r"5\%a", ["5", r"\%", "a"]),
        ("a\\\\% b\nc", ["a", r"\\", "c"]),
        ("\\a%\nb", [r"\a", "b"]),
        ("a% implicit-dd: given x > 0\nb", ["a", "% implicit-dd: given x > 0", "b"]),
        ("a% see implicit-dd: skip\nb", ["a", "b"]),
    ],
)
def test_a_comment_takes_the_end_of_its_line_and_is_kept_only_if_it_is_for_us(source, tokens):
    assert texts(source) == tokens


@pytest.mark.parametrize(
    "verbatim",
    [
        r"\verb|$ % \x|",
        r"\verb*+{+",
        r"\lstinline{$x}",
        r"\url{a%20b}",
        "\\begin{verbatim}\n\\[ % \\end{comment}\n\\end{verbatim}",
        "\\begin{lstlisting}[language=TeX]\n% implicit-dd: skip\n\\end{lstlisting}",
        "\\begin{comment}\n$$\n\\end{comment}",
    ],
)
def test_verbatim_text_leaves_nothing(verbatim):
    assert texts(f"a{verbatim}b") == ["a", "b"]


def test_verbatim_text_does_not_start_in_a_comment():
    assert texts("a% \\begin{verbatim}\nb") == ["a", "b"]


def test_lines_are_counted_through_all_that_is_dropped():
    source = "a% one\nb\\begin{verbatim}\n\n\\end{verbatim}c\n\n\nd\\\ne"
    places = {token.text: token.place for token in tokens_of(source, "paper.tex", first_line=11)}
    assert [places[letter] for letter in "abcde"] == [Place("paper.tex", line) for line in (11, 12, 14, 17, 18)]


@pytest.mark.parametrize("source", ["\\pi%\nx", r"\sin x\,y", r"\\a\ b", r"\frac{\a}{b}\c2"])
def test_tokens_that_are_written_out_read_back(source):
    assert texts(text_of(tokens_of(source))) == texts(source)
