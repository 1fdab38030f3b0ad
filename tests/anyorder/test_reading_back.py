"""What is printed for any order is read back by `parse`, and confirmed by `verify` and `check`."""

import pytest
import sympy as sp
from anyorder.corpus import FORMULAS, F, formula, n
from sampling import sample_value

import implicit_dd as idd

CIRCLE = "x^2 + y^2 = 1"


@pytest.mark.parametrize("name", FORMULAS)
def test_parse(name):
    own = formula(name)
    narrow = idd.latex_display(own, width=200, differences="short", brackets="angles")
    for text in (str(own), idd.latex(own), narrow):
        read = idd.parse(text)
        assert read.least == own.least
        assert abs(sample_value(read.subs(n, 3) - own.subs(n, 3))) < 1e-50, text


def test_parse_uses_the_cases_as_they_are_written():
    changed = idd.parse(str(formula("circle")).replace("-1/(y_a + y_c)", "0"))
    assert changed.subs(n, 3) == idd.parse(str(formula("circle"))).subs(n, 3)
    assert changed.subs(n, 4) != idd.parse(str(formula("circle"))).subs(n, 4)
    with pytest.raises(idd.ImplicitDDError, match="from order 2 on"):
        changed.subs(n, 1)


@pytest.mark.parametrize(
    ("text", "at_two"),
    [
        (r"\sum_{k=0}^n k^2", "5"),
        (r"(x - x_0)\cdots(x - x_{n-1})", "(x - x0)*(x - x1)"),
        (r"x_0 + x_1 + \dots + x_n", "x0 + x1 + x2"),
        (r"[0 \cdots n]f", "[x0,x1,x2]f"),
        (r"f[a, a + h, \dots, a + nh]", "[a,a + h,a + 2*h]f"),
        (r"\sum_{0 < i < j < 2n} x_i x_j", "x1*x2 + x1*x3 + x2*x3"),
    ],
)
def test_other_formulas_with_an_open_index(text, at_two):
    assert str(idd.parse(text).subs(n, 2)) == at_two


@pytest.mark.parametrize(
    "text",
    [
        r"f[x_0, x_2, \dots, x_{2n}]",
        r"x_n + \dots + x_0",
        r"\frac{d}{dx} \sum_{k=0}^n x^k",
        r"\sum_{k=0}^n \sum_{k=0}^n k",
        r"[x_0,\dots,x_n]((x - x_n) f(x))",
        r"\sum_{k=0}^n x_k \text{ for } n \ge 1, n \ge 2",
    ],
)
def test_what_cannot_be_kept_open_is_refused(text):
    with pytest.raises(idd.ParseError):
        idd.parse(text)


@pytest.mark.parametrize(
    ("arguments", "given"),
    [
        ([CIRCLE], ()),
        ([CIRCLE, "--recursion"], CIRCLE),
        (["y^2 = x^3 + 1"], ()),
        (["Q(x) y = P(x)", "--expansion"], ()),
        (["x = h(y)"], "x = h(y)"),
        (["x^5"], ()),
        (["1/(z-x)^3"], ()),
        (["sqrt(x)"], ()),
        (["1/(x^2+4)"], ()),
        (["f(x)", "--spacing", "h"], ()),
        (["sin(x)", "--spacing", "h"], ()),
    ],
)
def test_verify_confirms_what_the_command_prints(arguments, given, run):
    form = "text" if len(arguments[0]) % 2 else "latex"
    status, output, errors = run("derive", *arguments, "--order", "n", "--format", form)
    assert (status, errors) == (0, "")
    assert idd.verify(output, given)


def test_verify_refutes_a_changed_case(run):
    output = run("derive", CIRCLE, "--order", "n")[1]
    assert idd.verify(output.replace("-1/(y_a + y_c)", "1/(y_a + y_c)")).status == "refuted"


def test_verify_takes_the_expressions_themselves():
    circle = F(CIRCLE)
    assert idd.verify(sp.Eq(circle.unevaluated(n), formula("circle")), given=circle)
    assert idd.verify(sp.Eq(circle.unevaluated(n), formula("circle")), given=F("x^2 + 2y^2 = 1")).status == "refuted"


def test_check_confirms_the_display_in_a_manuscript(run, tmp_path):
    (tmp_path / "paper.tex").write_text(run("derive", CIRCLE, "--order", "n", "--standalone")[1])
    statuses = [report.status for report in idd.check(tmp_path / "paper.tex")]
    assert statuses == ["confirmed", "skipped", "confirmed"]
