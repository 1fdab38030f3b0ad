"""Each stage of the reader by itself: lexemes, syntax, the roles of letters, and the rows of a display."""

import pytest

from implicit_dd.reading.faults import Unreadable
from implicit_dd.reading.lexemes import Dialect, Gap, Kind
from implicit_dd.reading.parser import parsed
from implicit_dd.reading.roles import Clue, Reason, Roles
from implicit_dd.reading.scanner import lexemes_of
from implicit_dd.reading.statements import read_sentences, rows_of
from implicit_dd.reading.syntax import Chain, Command, Factor, Grid, Group, Phrase
from implicit_dd.reading.words import Words
from implicit_dd.tex.manuscripts import NEXT_DISPLAY


def scanned(text, dialect=Dialect.FORMULA):
    return lexemes_of(text, Words(text, dialect=dialect))


def shape(text, dialect=Dialect.FORMULA):
    return outline(parsed(scanned(text, dialect), text))


def outline(piece):
    """Syntax as text, with each script and argument between ⟨ and ⟩."""
    match piece:
        case Group(_, rows):
            return "; ".join(", ".join(map(outline, row)) for row in rows)
        case Chain((first, *others), signs):
            return outline(first) + "".join(f" {s.value} {outline(u)}" for s, u in zip(signs, others, strict=True))
        case Phrase(runs):
            return " ".join(run.sign + " ".join(map(outline, run.factors)) for run in runs)
        case Factor(atom):
            inside = f"{atom.opening}{outline(atom)}{mate(atom)}" if isinstance(atom, Group) else outline(atom)
            scripts = [f"{sign}⟨{outline(u)}⟩" for sign, u in (("_", piece.sub), ("^", piece.sup)) if u]
            return piece.joint + inside + "".join(scripts) + piece.marks
        case Command(name, arguments):
            return name + "".join(f"⟨{outline(argument)}⟩" for argument in arguments)
        case Grid(_, rows):
            return str([[outline(cell) for cell in row] for row in rows])
    return piece.text


def mate(group):
    return group.closing.translate(str.maketrans("([{", ")]}"))


@pytest.mark.parametrize(
    ("text", "lexemes"),
    [
        ("2.5xy", "NUMBER 2.5, LETTER x, LETTER y"),
        ("xsiny", "LETTER x, FUNCTION sin, LETTER y"),
        ("radius", "LETTER radius"),
        (r"\alpha α alpha", "LETTER alpha, LETTER alpha, LETTER alpha"),
        (r"a \le b − 1e-8", "LETTER a, RELATION <=, LETTER b, SIGN -, NUMBER 1e-8"),
        (r"\left[ a, \ldots \right]", "OPEN [, LETTER a, COMMA ,, DOTS …, CLOSE ["),
        (r"f' \cdot n! \label{one}", "LETTER f, MARK ', OPERATOR *, LETTER n, MARK !"),
    ],
)
def test_the_scanner_gives_each_piece_its_kind_and_one_spelling(text, lexemes):
    assert ", ".join(f"{lexeme.kind.name} {lexeme.text}" for lexeme in scanned(text)) == lexemes


def test_a_lexeme_knows_its_position_in_the_text_as_it_was_typed():
    text = r"\displaystyle x \label{one} + \,\beta"
    assert [lexeme.position for lexeme in scanned(text)] == [text.index(piece) for piece in ("x", "+", r"\beta")]


@pytest.mark.parametrize(
    ("space", "gap"),
    [(" ", Gap.BLANK), (r"\,", Gap.THIN), (r"\quad ", Gap.WIDE), ("&&", Gap.COLUMNS), (r"\\", Gap.ROW)],
)
def test_layout_is_a_gap_before_the_next_lexeme(space, gap):
    first, second = scanned(f"a{space}b", Dialect.PRINTED)
    assert first.gap is Gap.NONE
    assert gap in second.gap


def test_the_scanner_goes_on_after_a_fault():
    before, fault, after = scanned(r"a \unknown b")
    assert (before.text, fault.kind, fault.position, after.text) == ("a", Kind.FAULT, 2, "b")
    assert r"\unknown" in fault.text


@pytest.mark.parametrize(
    ("text", "syntax"),
    [
        ("a - -b c/d", "a +b c /d"),
        ("a/-2b", "a /{-2 b}"),
        ("-x^2", "-x^⟨2⟩"),
        ("a^b^c", "a^⟨b^⟨c⟩⟩"),
        ("x^a_b", "x_⟨b⟩^⟨a⟩"),
        ("2**x1", "2^⟨x_⟨1⟩⟩"),
        ("x₁²", "x_⟨1⟩^⟨2⟩"),
        ("f''(x)", "f'' (x)"),
        ("[a,b;c]g", "[a, b; c] g"),
        ("a = b < c, d", "a = b < c, d"),
        (r"x \in (0,1]", "x ∈ (0, 1]"),
        (r"\frac12x", "frac⟨1⟩⟨2⟩ x"),
        (r"{a+b \over c}", "frac⟨a +b⟩⟨c⟩"),
        (r"\begin{pmatrix} a & b \\ c & d \\ \end{pmatrix}", "[['a', 'b'], ['c', 'd']]"),
    ],
)
def test_the_parser_finds_the_shape(text, syntax):
    assert shape(text) == syntax


@pytest.mark.parametrize(
    ("text", "typed", "printed"),
    [
        ("{a+b}^2", "{a +b}^⟨2⟩", "a +b^⟨2⟩"),
        ("c{a+b}", "c {a +b}", "c a +b"),
        ("x^10", "x^⟨10⟩", "x^⟨1⟩ 0"),
        ("x^{10}", "x^⟨10⟩", "x^⟨10⟩"),
        ("x_12", "x_⟨12⟩", "x_⟨1⟩ 2"),
        ("x1", "x_⟨1⟩", "x 1"),
        ("beta", "beta", "b e t a"),
    ],
)
def test_a_manuscript_means_what_tex_prints(text, typed, printed):
    assert (shape(text), shape(text, Dialect.PRINTED)) == (typed, printed)


def test_a_script_that_tex_cuts_short_is_noted():
    words = Words("x^10", dialect=Dialect.PRINTED)
    lexemes_of("x^10", words)
    assert words.doubts == ["TeX prints ^10 as ^{1}0"]


@pytest.mark.parametrize(
    ("text", "position", "reason"),
    [
        ("a + (b", 4, "never closed"),
        ("a + b)", 5, "nothing is open"),
        ("(a, b]", 5, "does not match"),
        ("a +", 3, "ends too early"),
        ("x_a_b", 3, "second subscript"),
        (r"a + \unknown", 4, "unknown"),
    ],
)
def test_the_parser_points_at_a_fault(text, position, reason):
    with pytest.raises(Unreadable, match=reason) as fault:
        shape(text)
    assert fault.value.position == position


def roles_in(*texts):
    return read_sentences(texts, [Dialect.CLAIM] * len(texts))[1]


@pytest.mark.parametrize(
    ("texts", "functions"),
    [
        (["f(x+1) = a(x+1)"], {"f"}),
        (["h(x+1) = hx + h"], set()),
        (["p'(x) = p(x+1)"], {"p"}),
        (["[a,b]u = c"], {"u"}),
        (["k(x,y) = 0"], {"k"}),
        (["c(x+1) = 1"], set()),
        (["c(x+1) = 1", "c(t) = t^2"], {"c"}),
    ],
    ids=str,
)
def test_the_formulas_together_show_which_letters_are_functions(texts, functions):
    assert set(roles_in(*texts).functions) == functions


def test_the_formulas_show_variables_and_habits():
    assert roles_in(r"\frac{du}{dt} = u").variables_of("u") == ("t",)
    assert roles_in(r"\frac{\partial g}{\partial y} = 0").variables_of("g") == ("x", "y")
    assert roles_in("f[a,b] = 0").writes_postfix
    assert not roles_in("[a,b]f = 0").writes_postfix


def test_standing_alone_outweighs_a_convention_but_not_a_derivative():
    clues = [Clue(letter, reason) for letter in "hgy" for reason in (Reason.USUALLY, Reason.ALONE)]
    roles = Roles().shown_by([*clues, Clue("g", Reason.DERIVED), Clue("y", Reason.DERIVED), Clue("f", Reason.USUALLY)])
    assert roles.functions == {"f": Reason.USUALLY, "g": Reason.DERIVED, "y": Reason.DERIVED}
    assert roles.numbers == {"h", "y"}


@pytest.mark.parametrize(
    "rows",
    [
        [r"a &= b ", r"\\ c &= d \\"],
        [r"a &= b \\ &= c \\ &\quad + d"],
        [r"a &= b + \\ & c"],
        [r"a &= b ", r"\\ -c &= d"],
        [r"a &= b ", r"\\ c \\ &= d"],
        [r"a &= b && \text{by symmetry} \\ &= c"],
        [r"a = b, \qquad c = d"],
        [r"a = \begin{cases} 1 & x = 0 \\ 0 & x = 1 \end{cases} ", r"\\ c = d"],
        [r"a = \sum_{\substack{i = 1 \\ j = 1}} b"],
        [r"a = \unknown ", r"\\ c = d"],
        ["a = b", f"{NEXT_DISPLAY}c = d"],
        [f"a = b{NEXT_DISPLAY}= c"],
        [],
    ],
    ids=str,
)
def test_a_row_starts_a_formula_only_if_it_has_a_left_side_of_its_own(rows):
    assert [row.start for row in rows_of("".join(rows))] == [len("".join(rows[:k])) for k in range(len(rows))]


def test_a_row_knows_its_first_and_last_lexeme():
    display = r" a &= b, \\ \nonumber c &= d."
    assert [display[row.first_lexeme : row.last_lexeme + 1] for row in rows_of(display)] == ["a &= b", "c &= d"]
