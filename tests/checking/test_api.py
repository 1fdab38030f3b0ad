"""`check` and `verify`, as a program calls them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import implicit_dd as idd

HUGE_CLAIM = r"\sum_{i=1}^{300} \sum_{j=1}^{300} (\sin^2(ix + jy) + \cos^2(ix + jy)) = 90000"


@pytest.fixture
def paper(tmp_path):
    def write(content, name="paper.tex"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize("kind_of_path", [str, lambda path: path], ids=["str", "Path"])
def test_each_report_has_the_file_and_line_of_its_formula(paper, kind_of_path):
    paper(r"\newcommand\sq[1]{(#1)^2}", "macros.sty")
    part = paper("\\begin{align}\n\\sq{-a} &= a^2 \\\\\n\\sq{a+b} &= a^2+b^2\n\\end{align}\n", "parts/one.tex")
    main = paper("\\usepackage{macros}\n\\[ \\sq{2} = 4 \\] and\n\\input{parts/one}\nso\n\\[ \\sq{3} = 6 \\]\n")
    assert [(report.file, report.line, report.status) for report in idd.check(kind_of_path(main))] == [
        (str(main), 2, "proved"),
        (str(part), 2, "proved"),
        (str(part), 3, "refuted"),
        (str(main), 5, "refuted"),
    ]


@pytest.mark.parametrize("source", ["", "Only $a = a$ in the prose.", r"\iffalse \[ a = a \] \fi"])
def test_a_manuscript_without_formulas_is_a_warning(paper, source):
    with pytest.warns(idd.ReadingWarning, match=r"paper\.tex has 0 formulas"):
        assert idd.check(paper(source)) == []


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (r"a = \unknown b", r"\unknown"),
        ("a = (b", "never closed"),
        ("a = b^", "ends too early"),
        ("9^{9^9} = 1", "limit"),
    ],
)
def test_one_unreadable_formula_does_not_end_the_run(paper, formula, reason):
    reports = idd.check(paper(f"\\[ a + a = 2a \\] and\n\\[ {formula} \\] and\n\\[ 1 + 1 = 3 \\]"))
    assert [(report.line, report.status) for report in reports] == [(1, "proved"), (2, "skipped"), (3, "refuted")]
    assert reason in reports[1].detail


def test_a_manuscript_that_is_not_there_is_an_error(tmp_path):
    with pytest.raises(idd.ImplicitDDError, match=r"lost\.tex"):
        idd.check(tmp_path / "lost.tex")


def huge_claim_and_then_a_small_one():
    late = idd.verify(HUGE_CLAIM, seconds=0.2)
    return late.status, late.cause, idd.verify("(a + b)^2 = a^2 + 2ab + b^2").status


def test_a_claim_that_takes_too_long_is_undecided_and_spoils_no_later_one():
    assert huge_claim_and_then_a_small_one() == ("undecided", "time", "proved")


def test_the_time_limit_holds_in_a_worker_thread_too():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(huge_claim_and_then_a_small_one).result() == ("undecided", "time", "proved")
