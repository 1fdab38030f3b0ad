import json
import re
from pathlib import Path

import pytest

MANUSCRIPT = Path(__file__).with_name("manuscript.tex")
SOURCE = MANUSCRIPT.read_text(encoding="utf-8")
EXPECTED = [
    (k, m[1]) for k, line in enumerate(SOURCE.splitlines(), start=1) if (m := re.search(r"expect: (\w+)", line))
]


@pytest.fixture
def checked(run, tmp_path):
    def check(content, *options, name="paper.tex"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        status, output, errors = run("check", tmp_path / name, "--format", "json", *options)
        return status, errors or [(item["line"], item["status"]) for item in json.loads(output)]

    return check


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\r")]
)
def test_each_formula_gets_its_verdict_at_its_line(checked, encoding, newline):
    assert checked(SOURCE.replace("\n", newline).encode(encoding)) == (1, EXPECTED)


def test_the_report_names_lines_letters_and_totals(run):
    _, output, _ = run("check", MANUSCRIPT)
    assert f"{MANUSCRIPT}:17: refuted: it holds with + before " in output
    assert f"{MANUSCRIPT}:39: undecided: it fails for general y; % implicit-dd: given y(x) = " in output
    assert f"{MANUSCRIPT}:42: proved (uses line 41)" in output
    assert output.splitlines()[-1] == "14 formulas: 6 proved, 3 confirmed, 1 refuted, 1 undecided, 3 skipped"


def test_hypotheses_and_their_scope(checked):
    formula = r"\[ [a,b]f = a + b \] text" + "\n"
    source = "".join(
        f"% implicit-dd: {order}\n{formula}" for order in ("given f(x) = x^3", "given f(x) = x^2", "clear")
    )
    assert checked(source) == (1, [(2, "refuted"), (4, "proved"), (6, "undecided")])
    assert checked(formula, "--given", "f(x) = x^2") == (0, [(1, "proved")])


def test_formulas_that_merely_follow_each_other_stay_apart(checked):
    source = r"""\newenvironment{eq}{\begin{equation}}{\end{equation}} \DeclarePairedDelimiter\abs{\lvert}{\rvert}
    \[ (a+b)^2 = a^2+2ab+b^2 \]
    \[ -(a-b) = b-a \]
    \begin{eqnarray} \lefteqn{f[a,b]} \\ &=& f[b,a] \end{eqnarray}
    \[ f[a,a] \]
    \begin{eq} \abs*{a^2} = -a^2 \end{eq}
    \[ \sqrt2 = 1.41421 \]
    """
    verdicts = ["proved", "proved", "proved", "skipped", "refuted", "confirmed"]
    assert checked(source) == (1, list(enumerate(verdicts, start=2)))


def test_markdown(checked):
    source = (
        "50% of\n<!-- implicit-dd: given x > 0 -->\n$$\n|x| = x\n$$\n\n```\n$$1 = 2$$\n```\n\n```math\nx^2 = x\n```\n"
    )
    assert checked(source, name="notes.md") == (1, [(4, "proved"), (12, "refuted")])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (r"\def\a{\a\a} \[ \a \]", r"macro \\a runs away"),
        (r"\def\a#1{\a{#1#1}} \[ \a x \]", "runs away"),
        (
            "".join(rf"\def\{c}{{\{d}\{d}\{d}\{d}}}" for c, d in zip("abcdefghijklmn", "bcdefghijklmno", strict=True))
            + r"\a",
            "runs away",
        ),
        ("x" * 5_000_000, "too large"),
        (r"\[ x = x", "never ends"),
        ("% implicit-dd: given f(x) =\n$$ 1 = 1 $$", "cannot read the hypothesis"),
        ("% implicit-dd: assume x > 0\n", "paper.tex:1"),
    ],
    ids=range(7),
)
def test_bad_files_are_refused(checked, source, message):
    status, errors = checked(source)
    assert status == 2
    assert re.search(message, errors)


def test_an_earlier_definition_hides_no_mistake(checked):
    source = r"Let $g(x,y) = x^2 + y^2 - 1 = 0$. \[ [01]y = \frac{x_0+x_1}{y_0+y_1} \]"
    assert checked(source, "--given", "g(x,y) = x^2+y^2-1") == (1, [(1, "refuted")])
