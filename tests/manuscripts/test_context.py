"""Formulas judged by what their manuscript says."""

import re
from pathlib import Path

import pytest

import implicit_dd as idd

TEXT = Path(__file__).with_name("drafts.txt").read_text(encoding="utf-8")
DRAFTS = re.findall(r"^== ([a-z ]+?)(?:: ([\d ]+))? # (.*)\n((?:(?!== ).*\n)*)", TEXT, re.MULTILINE)
KINDS = {"proved": "holds", "confirmed": "holds", "refuted": "refuted"}


@pytest.fixture
def checked(tmp_path):
    def check(source, name="draft.tex"):
        (tmp_path / name).write_text(source, encoding="utf-8")
        return idd.check(tmp_path / name, seconds=200)

    return check


def test_each_draft_is_found():
    assert len(DRAFTS) == TEXT.count("\n== ")


@pytest.mark.parametrize(("verdicts", "lines", "about", "source"), DRAFTS, ids=[draft[2] for draft in DRAFTS])
def test_drafts(checked, verdicts, lines, about, source):
    reports = checked(source)
    assert [KINDS.get(report.status, "quiet") for report in reports] == verdicts.split()
    assert not any("internal" in report.detail for report in reports)
    if lines:
        assert sorted({use.line for use in reports[-1].uses}) == list(map(int, lines.split()))


def test_a_usual_meaning_is_noted_and_cites_no_line(checked):
    (report,) = checked(r"\[ f[x_0,x_1] = \frac{f_1 - f_0}{x_1 - x_0} \]")
    assert (report.status, report.uses) == ("proved", ())
    assert "as is usual, f_i is f(x_i)" in report.notes


def test_the_advice_settles_what_is_undecided(checked):
    formula = r"\[ u[a,b] = \frac{u(b) - u(a)}{\lambda} \]"
    (report,) = checked(formula)
    comment = re.search(r"% implicit-dd: given \S+ = ", report.detail)[0]
    assert (report.status, comment) == ("undecided", r"% implicit-dd: given \lambda = ")
    assert checked(f"{comment}b - a\n{formula}")[0].status == "proved"


def test_a_use_names_the_included_file(checked, tmp_path):
    (tmp_path / "names.tex").write_text("\nLet $w(x) = x^2$.", encoding="utf-8")
    (report,) = checked(r"\input{names} \[ w[a,b] = a + b \]")
    assert [(Path(use.file).name, use.line, use.formula) for use in report.uses] == [("names.tex", 2, "w(x) = x^2")]


def test_markdown_may_nest_displays(checked):
    source = "Let $w(x) = x^2$.\n\n$$\\begin{eqnarray}\nw[a,b] &=& a + b\n\\end{eqnarray}$$\n"
    assert [(report.line, report.status) for report in checked(source, "notes.md")] == [(4, "proved")]


def test_the_square_of_a_defined_operator_is_not_the_operator(checked):
    (report,) = checked(
        r"Let $f_j = f(x_j)$ and $\Delta f_j = f_{j+1} - f_j$. \[ \Delta^2 f_j = f(x_{j+1}) - f(x_j) \]"
    )
    assert report.status not in ("proved", "confirmed")
