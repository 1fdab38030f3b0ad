"""The output of check, on reports that are written out here."""

import json
import re
import subprocess
import sys
from dataclasses import asdict, replace
from html.parser import HTMLParser
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from implicit_dd.checking.verdicts import Repair
from implicit_dd.manuscripts.formats import as_annotations, as_text
from implicit_dd.manuscripts.mathml import Edit, typeset
from implicit_dd.manuscripts.page import as_page
from implicit_dd.manuscripts.reports import Report, Use

SQUARE, STEP = Use("paper.tex", 3, "f(x) = x^2"), Use("notation.tex", 4, "h = b - a")
REFUTED = Report(
    40,
    "refuted",
    "it holds with + before b; as written it fails at a = 1",
    "[a, b]f = a - b",
    "paper.tex",
    "[a,b]f =\n a - b",
    (SQUARE, STEP),
    ("a and b differ",),
    Repair("+ before b", "[a,b]f =\n a + b", 12, "-", "+"),
)
REPORTS = [
    Report(3, "skipped", "a definition", file="paper.tex", formula=SQUARE.formula),
    Report(12, "proved", "by algebra", "a = a", "paper.tex", "a = a", notes=("a is real",)),
    Report(30, "confirmed", "at 8 points", "", "paper.tex", "f(1) = 1", (Use("paper.tex", 27, "a = 1"), STEP, SQUARE)),
    REFUTED,
    Report(50, "undecided", "an inequality", file="paper.tex", formula="a < b"),
]
TOTALS = "5 formulas: 1 proved, 1 confirmed, 1 refuted, 1 undecided, 1 skipped"


def test_text_is_quiet_but_for_what_is_refuted():
    assert as_text(REPORTS).splitlines() == [
        "paper.tex:3: skipped: a definition",
        "paper.tex:12: proved",
        "paper.tex:30: confirmed (uses lines 3, 27; notation.tex:4)",
        "paper.tex:40: refuted: it holds with + before b; as written it fails at a = 1",
        "    repaired: [a,b]f = a + b",
        "    uses line 3: f(x) = x^2",
        "    uses notation.tex:4: h = b - a",
        "    note: a and b differ",
        "paper.tex:50: undecided: an inequality",
        TOTALS,
    ]


def test_verbose_text():
    assert "paper.tex:12: proved: by algebra\n    note: a is real\n    read as: a = a\n" in as_text(
        REPORTS, verbose=True
    )


@pytest.mark.parametrize("detail", ["word " * 60 + "end", "x" * 300])
def test_a_long_detail_is_cut_unless_refuted_or_verbose(detail):
    report = Report(1, "undecided", detail, file="a.tex")
    assert re.fullmatch(r"a\.tex:1: undecided: .{100,109}…", as_text([report]).splitlines()[0])
    assert detail in as_text([report], verbose=True)
    assert detail in as_text([replace(report, status="refuted")])


def test_a_long_repaired_formula_needs_verbose():
    report = replace(REFUTED, repair=Repair("2 for 1", "2 = " + "a + " * 60 + "b", 0, "1", "2"))
    assert "repaired" not in as_text([report])
    assert report.repair.formula in as_text([report], verbose=True)


def test_annotations():
    error, totals = as_annotations(REPORTS).splitlines()
    assert error.startswith(f"::error file=paper.tex,line=40,title=Formula refuted::{REFUTED.detail}%0Arepaired: ")
    assert totals == TOTALS
    notice = "::notice file=paper.tex,line=50,title=Formula undecided::an inequality"
    assert as_annotations(REPORTS, verbose=True).splitlines()[1:] == [notice, TOTALS]


def test_annotations_are_escaped():
    report = Report(1, "refuted", "5%0A, so\n::warning::x", file="a,b:c%\r\n.tex")
    assert as_annotations([report]).splitlines()[:-1] == [
        "::error file=a%2Cb%3Ac%25%0D%0A.tex,line=1,title=Formula refuted::5%250A, so ::warning::x"
    ]


def shown(html):
    tree = fromstring(html)
    assert tree.tag == "math"
    return "".join(tree.itertext()).replace("\xa0", " ")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"a &= b \label{eq:one} \nonumber \\[2pt] &= c \\", "a=b=c"),
        (r"\begin{split} a &= {1 \over 2}", "a=12"),
        (r"&:= b \end{split}", "≔b"),
        (r"a = \left( b", "a=(b"),
        (r"b \right) + c}", "b)+c"),
        (r"\left[ a \right. \\ \left. + b \right] \leftarrow c", "[a+b]←c"),
        ("a = b\x1e= c", "a=b=c"),
        (r"\unheardof{x} = 1", r"\unheardofx=1"),
        (r"a \text{ if $x>0$, \emph{say}}", "a if x>0, say"),
        (r"\bigl\{ a \bigr\} \in \mathbb R", "{a}∈ℝ"),
        (r"\cases{1 & a \cr 2 & b}", "{1a2b"),
        (r"\text{<b> &lt; &#x3C; 5\%}", "<b> &lt; &#x3C; 5%"),
    ],
)
def test_a_raw_row_is_typeset(formula, expected):
    assert shown(typeset(formula)) == expected


@pytest.mark.parametrize(
    ("formula", "tag", "children"),
    [
        (r"\binom{n}{k}^2", "msup", ["(nk)", "2"]),
        (r"\begin{pmatrix} a & b \end{pmatrix}^2", "msup", ["(ab)", "2"]),
        (r"\begin{array}{cc} a & b \end{array}", "mtr", ["a", "b"]),
        (r"a = {}_2F_1", "msub", ["", "2"]),
        (r"\left( \sum_{k}^n k \right)", "munderover", ["∑", "k", "n"]),
        (r"a &= b \\ &= c", "mtable", ["a=b", "=c"]),
    ],
)
def test_the_structure(formula, tag, children):
    assert ["".join(child.itertext()) for child in fromstring(typeset(formula)).find(f".//{tag}")] == children


@pytest.mark.parametrize("formula", ["a^b^c < 1", r"\def\a{\a\a}\a", "{" * 3000, "a+" * 20_000])
def test_what_cannot_be_typeset_is_code(formula):
    tree = fromstring(typeset(formula))
    assert (tree.tag, tree.text) == ("code", formula)


@pytest.mark.parametrize(
    ("template", "old", "new", "mark", "expected"),
    [
        ("a - b @ c", "+", "-", "changed", "−"),
        ("x_@ + 1", "n", "{n+1}", "changed", "+1"),
        ("x@ + 2", "", "^2", "changed", "2"),
        ("f@(x)", "'", "''", "changed", "″"),
        (r"\frac@", "{a}{b}", "{b}{a}", "changed", "ba"),
        ("x^@", "n+1", "{n+1}", "changed", "+1"),
        ("a = @b", "2", "", "gap-before", "b"),
        ("a = b@", "+ 1", "", "gap-after", "b"),
    ],
)
def test_the_repair_is_marked(template, old, new, mark, expected):
    start, formula = template.index("@"), template.replace("@", new)
    html = typeset(formula, Edit(start, start + len(new), old))
    assert "".join(node.text for node in fromstring(html).iter() if mark in node.get("class", "")) == expected
    assert shown(html) == shown(typeset(formula))


def test_the_repair_is_marked_in_code():
    assert typeset("a^b^c < 2", Edit(8, 9, "1")) == "<code>a^b^c &lt; <mark>2</mark></code>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


def test_the_page():
    html = as_page(REPORTS, "paper.tex")
    page = Page(html)
    assert html.isascii()
    assert page.tags.count("article") == 5
    assert page.tags.count("math") == 5 + 5 + 1  # formulas, uses, the repair
    assert page.values("class").count("changed") == 2  # as written, and repaired
    assert TOTALS.replace(",", "") in " ".join(page.text.split())
    assert {target.removeprefix("#") for target in page.values("href")} <= set(page.values("id"))
    assert re.search(r'<nav.*href="#formula-4".*</nav>', html, re.DOTALL)
    assert 'uses <a href="#formula-1">line 3</a>' in html
    assert "uses line 27<" in html
    assert not re.search(r"url\(|@import|https?:", html)


def test_a_use_links_to_its_own_formula_among_those_of_a_line():
    other = replace(REPORTS[0], formula="g(x) = x")
    assert 'uses <a href="#formula-2">' in as_page([other, REPORTS[0], REFUTED], "paper.tex")


HOSTILE = [
    r"\text{<script>alert(1)</script>}",
    r"\text{&lt;script&gt; &#x3C;img src=x&#x3E;}",
    r"\href{javascript:alert(1)}{x}",
    r"\style{position:fixed}{x} \class{evil}{y}",
    r"\unicode{x3C}script\unicode{x3E} \unicode{xD800} \unicode{xFFFFFF}",
    r"\verb|</math><img src=x>| \fbox{<img>}",
    r'\fcolorbox{" onclick="evil}{red}{x} \genfrac(){" onclick="evil}{0}{a}{b}',
    '"><img src=x onerror=evil>\x00\udcff',
    "</title></style></code><script>a^b^c",
]


def assert_only_text(text):
    report = Report(
        1, "refuted", text, text, text, text, (Use(text + "x", 2, text),), (text,), Repair(text, text, 0, "", "")
    )
    page = Page(as_page([report], text))
    ours = "html head meta title style body h1 h2 p label input nav ul li a main article b div span details summary"
    theirs = "code mark math mi mn mo mtext mrow mfrac msqrt mroot mstyle mspace mtable mtr mtd"
    assert set(page.tags) <= set(f"{ours} {theirs} msub msup msubsup munder mover munderover".split())
    assert page.tags.count("style") == 1
    assert set(page.values("href")) == {"#formula-1"}
    assert not any(key in ("style", "src") or key.startswith("on") for key, _ in page.attributes)
    assert not re.search("evil|alert|fixed", str(page.attributes))


@pytest.mark.parametrize("text", HOSTILE)
def test_the_documents_text_stays_text(text):
    assert_only_text(text)


PIECES = [*HOSTILE, *r"{ } & \\ ^ _ $ % x ' \left( \right) \over \frac \text{ \begin{cases} \end{cases} \sqrt".split()]


@settings(max_examples=100)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map(" ".join))
def test_any_row_gives_a_harmless_page(text):
    assert_only_text(text)


@pytest.mark.parametrize("verbose", [False, True])
@pytest.mark.parametrize(("reports", "status"), [(REPORTS, 1), (REPORTS[:3], 0), ([], 0)])
def test_the_command(run, monkeypatch, tmp_path, reports, status, verbose):
    monkeypatch.setattr("implicit_dd.manuscripts.reports.reports_on", lambda *_, **__: reports)
    (path := tmp_path / "paper.tex").write_text("")
    outputs = {
        "text": as_text(reports, verbose=verbose),
        "github": as_annotations(reports, verbose=verbose),
        "html": as_page(reports, str(path), verbose=verbose),
        "json": json.dumps([asdict(report) for report in reports], indent=2),
    }
    for format, output in outputs.items():
        assert run("check", path, "--format", format, *["--verbose"] * verbose) == (status, output + "\n", "")


def test_help_imports_neither_sympy_nor_the_converter():
    command = [sys.executable, "-X", "importtime", "-m", "implicit_dd", "check", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--verbose" in result.stdout
    assert not re.search("sympy|latex2mathml", result.stderr)
