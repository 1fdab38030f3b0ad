"""The displays of a manuscript, and the files and lines that they come from."""

from pathlib import Path

import pytest

import implicit_dd as idd
from implicit_dd.tex.lexer import Place
from implicit_dd.tex.manuscripts import NEXT_DISPLAY, Boundary, Comment, Display, Inline, Order, Words, read_manuscript

pytestmark = pytest.mark.filterwarnings("error::implicit_dd.errors.ReadingWarning")


@pytest.fixture
def displays(tmp_path):
    """Write the files, read the first, and give the text and the place of each display."""

    def read(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(content, encoding="utf-8")
        main = next(iter(files))
        manuscript = read_manuscript(files[main], str(tmp_path / main), is_markdown=main.endswith(".md"))
        return [described(part) for part in manuscript.parts if isinstance(part, Display)]

    def described(display):
        text = display.text.strip()
        file, line = display.place_at(display.text.index(text))
        return f"{Path(file).relative_to(tmp_path).as_posix()}:{line}: {text}"

    return read


@pytest.mark.parametrize(
    "source",
    [
        r"\[a\]",
        "$$a$$",
        r"\begin{equation*}a\end{equation*}",
        r"\begin{alignat}{2}a\end{alignat}",
        r"\def\be{\begin{equation}}\def\ee{\end{equation}}\be a\ee",
        r"\newenvironment{own}{\[}{\]}\begin{own}a\end{own}",
        r"$b$$c$ \$\$ \verb|\[d\]| \[a\] % \[e\]",
        r"\begin{document}\[a\]\end{document} \[b\]",
    ],
)
def test_each_way_to_write_a_display(displays, source):
    assert displays({"main.tex": source}) == ["main.tex:1: a"]


def test_the_parts_come_in_the_order_of_the_text():
    source = "\\section{One}\n\\begin{proof} $a$\n% implicit-dd: given \\x > 0\n\\end{proof}\\def\\x{b}"
    assert read_manuscript(source, "main.tex").parts == [
        Boundary.HEADING,
        Words("One"),
        Boundary.SEQUEL,
        Inline("a", Place("main.tex", 2)),
        Comment(Order.GIVEN, "b> 0", Place("main.tex", 3)),
        Boundary.CLOSING,
    ]


def test_displays_with_no_text_between_them_are_one(displays):
    assert displays({"main.tex": "\\[a\\]\n\\[b\\] and \\[c\\]"}) == [f"main.tex:1: a{NEXT_DISPLAY} b", "main.tex:2: c"]


def test_a_display_that_never_ends_does_not_swallow_the_next():
    parts = read_manuscript(r"\[ a \begin{equation} b \end{equation}").parts
    assert [(part.is_closed, part.text.strip()) for part in parts] == [(False, ""), (True, "b")]


@pytest.mark.parametrize(
    "command",
    [
        r"\input{parts/one}",
        r"\input{./parts/one.tex}",
        r"\input parts/one ",
        r"\include{parts/one}",
        r"\subfile{parts/one}",
        r"\import{parts/}{one}",
        r"\def\folder{parts}\input{\folder/one}",
    ],
)
def test_an_included_display_has_its_own_file_and_line(displays, command):
    files = {"main.tex": f"\\[a\\] text\n{command}\ntext \\[c\\]", "parts/one.tex": "\n\n\n\\[b\\]\n"}
    assert displays(files) == ["main.tex:1: a", "parts/one.tex:4: b", "main.tex:3: c"]


def test_a_name_is_sought_beside_the_main_file_and_then_beside_the_including_one(displays):
    files = {"main.tex": r"\input{parts/one}", "parts/one.tex": r"\input{two} and \input{three}"}
    files |= {"two.tex": r"\[a\]", "parts/two.tex": r"\[b\]", "parts/three.tex": r"\[c\]"}
    assert displays(files) == ["two.tex:1: a", "parts/three.tex:1: c"]


def test_the_end_of_a_subfiles_document_ends_only_that_file(displays):
    subfile = "\\documentclass[main]{subfiles}\n\\begin{document}\\[\\x\\]\\end{document} \\[d\\]"
    files = {"main.tex": r"\def\x{a}\subfile{one} and \[b\]", "one.tex": subfile}
    assert displays(files) == ["one.tex:2: a", "main.tex:1: b"]


def test_local_packages_are_read_once_and_in_order(displays):
    files = {
        "main.tex": "\\usepackage[final]{amsmath, one,styles/two}\\usepackage{one}\n\\[\\x\\y\\]",
        "one.sty": r"\def\own@x{a}\def\x{\own@x}\def\y{c}",
        "styles/two.sty": r"\RequirePackage{one}\def\y{b}",
    }
    assert displays(files) == ["main.tex:2: ab"]


def test_packages_that_are_not_there_are_listed(tmp_path):
    manuscript = read_manuscript(r"\usepackage{amsmath,own}", str(tmp_path / "main.tex"))
    assert manuscript.absent_packages == ["amsmath.sty", "own.sty"]


@pytest.mark.parametrize("command", [r"\input", r"\include", r"\subfile", r"\usepackage"])
def test_a_missing_file_is_a_warning_that_names_it(displays, command):
    with pytest.warns(idd.ReadingWarning, match=r"main\.tex:2: cannot find parts/lost"):
        assert displays({"main.tex": f"\n{command}{{parts/lost}}\n\\[a\\]"}) == ["main.tex:3: a"]


def test_an_absolute_path_is_not_followed(displays, tmp_path):
    with pytest.warns(idd.ReadingWarning, match="relative path"):
        assert displays({"main.tex": rf"\input{{{tmp_path.as_posix()}/one}}", "one.tex": r"\[a\]"}) == []


def test_endinput_ends_only_its_own_file(displays):
    files = {
        "main.tex": "\\input{one} and \\[c\\]\n\\endinput\n\\[d\\]",
        "one.tex": "\\iffalse\\endinput\\fi\\[a\\]\n\\endinput\n\\[b\\]",
    }
    assert displays(files) == ["one.tex:1: a", "main.tex:1: c"]


def test_to_include_a_file_again_is_no_cycle(displays):
    assert displays({"main.tex": r"\input{one} and " * 3, "one.tex": r"\[a\]"}) == ["one.tex:1: a"] * 3


def test_a_file_that_guards_itself_is_no_cycle(displays):
    files = {"main.tex": r"\input{one}", "one.tex": r"\ifdefined\seen\else\def\seen{}\input{one}\[a\]\fi"}
    assert displays(files) == ["one.tex:1: a"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"main.tex": r"\input{main}"}, r"cycle: .*main\.tex → .*main\.tex"),
        (
            {"main.tex": r"\input{one}", "one.tex": r"\input{two}", "two.tex": r"\input{./one}"},
            r"cycle: .*one\.tex → .*two\.tex → .*one\.tex",
        ),
        ({"main.tex": r"\input{one}" * 40, "one.tex": r"\input{two}" * 40, "two.tex": "a"}, "files run away"),
    ],
)
def test_inclusions_that_run_away_are_refused(displays, files, message):
    with pytest.raises(idd.LimitError, match=message):
        displays(files)


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("50% of $$a$$", "1: a"),
        ("$$\na % b\n$$", "2: a"),
        ("text\n```math\na\n```", "3: a"),
        ("```tex\n$$b$$\n```\n~~~\n$$c$$\n~~~\n`$$d$$` $$a$$", "7: a"),
        ("<!--\n$$b$$\n-->\n$$a$$", "4: a"),
        ("> $$\n> a\n> $$", "2: a"),
        ("$\\newcommand\\x{a}$\n\n$$\\x$$", "3: a"),
    ],
)
def test_markdown_has_displays_outside_its_code_and_comments(displays, source, found):
    assert displays({"notes.md": source}) == [f"notes.md:{found}"]


def test_markdown_has_headings_and_comments_for_us():
    parts = read_manuscript("# One\n<!-- implicit-dd: given x > 0 -->", "notes.md", is_markdown=True).parts
    assert parts == [Boundary.HEADING, Words("One"), Comment(Order.GIVEN, "x > 0", Place("notes.md", 2))]


def test_the_preamble_of_a_subfile_is_not_read(tmp_path):
    (tmp_path / "one.tex").write_text(r"\documentclass[main]{subfiles}\def\x{c}\begin{document}\[\x\]\end{document}")
    (display,) = read_manuscript(r"\def\x{a}\subfile{one}", str(tmp_path / "main.tex")).parts
    assert display.text.startswith("a")
