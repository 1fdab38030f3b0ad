import re
import shutil
import subprocess
from functools import cache
from xml.etree import ElementTree

import pytest
import sympy as sp
from anyorder.corpus import FORMULAS, formula
from oracles import R, x, y
from sampling import sample_value

import implicit_dd as idd
from implicit_dd.export.contents import equations_of
from implicit_dd.export.metrics import width as estimated_width

F = idd.ImplicitFunction
CIRCLE, FOLIUM, GENERAL, KEPLER = F("x^2+y^2=1"), F("x^3+y^3=3xy"), F("g(x,y)"), F("y - e sin y = x")
ODD = sp.symbols(r"a%b \input{x} x_max rate é_1 pi a$#&^~ x_")
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")

CORPUS = {
    **{f"circle {n}": lambda n=n: CIRCLE.divided_difference(n) for n in range(1, 7)},
    **{f"folium derivative {n}": lambda n=n: FOLIUM.derivative(n) for n in (2, 4, 6, 8)},
    **{f"general derivative {n}": lambda n=n: GENERAL.derivative(n) for n in (3, 5, 6)},
    **{f"general expansion {n}": lambda n=n: GENERAL.expansion(n) for n in (4, 6)},
    **{f"quotient rule {n}": lambda n=n: idd.quotient_rule(n) for n in (2, 4)},
    **{f"inverse rule {n}": lambda n=n: idd.inverse_rule(n) for n in (3, 5)},
    "general closed form": lambda: GENERAL.divided_difference(4),
    "recursion": lambda: GENERAL.recursion(5),
    "chain rule": lambda: idd.chain_rule(4),
    "folium closed form": lambda: FOLIUM.divided_difference(3),
    "kepler closed form": lambda: KEPLER.divided_difference(3),
    "kepler derivative": lambda: KEPLER.derivative(7),
    "mixed": lambda: F("sin(xy) + e^y = x").divided_difference(2),
    "roots": lambda: idd.divided_difference("sqrt(1 + x^2)", "x", 3),
    "long root": lambda: sp.sqrt(sp.expand((x + y + 1) ** 5)) + sp.exp(sp.expand((x - y) ** 9)),
    "circle steps": lambda: CIRCLE.steps(12),
    "kepler steps": lambda: KEPLER.steps(6),
    "short form": lambda: GENERAL.derivative_steps(6),
    "series": lambda: F("y^3 + xy^2 + xy + y = 2").series(70, (0, 1)),
    "kepler series": lambda: KEPLER.series(16, (0, 0)),
    "shifted series": lambda: CIRCLE.series(8, ("3/5", "4/5")),
    "table": lambda: CIRCLE.table(["0.1", "0.2", "0.2", "0.4"], through=(0, 1), digits=60),
    "wide table": lambda: idd.table(range(1, 9), [R(1, k * k + 1) for k in range(1, 9)]),
    "table of symbols": lambda: idd.table("a, b, b", "u, v, w"),
    "system": lambda: F(["x^2 + y = z", "x + yz = 1"], ["y", "z"]).divided_difference(3, of="z"),
    "grid": lambda: F("u^2 + v^3 + z^3 = 4", "z", ["u", "v"]).steps({"u": 2, "v": 1}),
    "powers": lambda: F("y^a + y = 2x^b").divided_difference(2),
    "other letters": lambda: F("g(t,w,a) + gamma(w)", "w", "t").divided_difference(2),
    "three arguments": lambda: F("g(u,v,z)", "z", ["u", "v"]).divided_difference({"u": 1, "v": 1}),
    "odd names": lambda: sp.Add(*(name**k for k, name in enumerate(ODD, start=1))),
}


@cache
def result(name):
    return CORPUS[name]()


def assert_reads_back(display, obj):
    parsed = idd.parse(display)
    rows = [
        item.args if item.is_Equality else (item,) for item in (parsed if isinstance(parsed, sp.Tuple) else [parsed])
    ]
    for read, written in zip(rows, equations_of(obj), strict=True):
        assert read[-1].getO() == written[-1].getO()
        for a, b in zip(read[::-1], written[::-1], strict=False):
            assert abs(sample_value(a) - sample_value(b)) <= 1e-55 * abs(sample_value(b))


@pytest.mark.parametrize("name", CORPUS)
@pytest.mark.parametrize("width", [345, 229])
def test_displays_read_back_and_fill_their_lines(name, width):
    display = idd.latex_display(result(name), width=width)
    assert_reads_back(display, result(name))
    lines = [re.sub(r"&|\\displaybreak\[0\]|\\\\", "", line) for line in display.splitlines()[1:-1]]
    assert len(lines) < 6 or "array" in display or sum(map(estimated_width, lines)) > 0.5 * width * len(lines)


def compiled(document, folder):
    """pdflatex's log, after a run without errors."""
    (folder / "test.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "test.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    assert run.returncode == 0, run.stdout[-2000:]
    return run.stdout


OPTIONS = [
    {"where": True, "label": "eq:a"},
    {"differences": "short", "brackets": "angles", "partials": "letters", "lhs": "F"},
    {"differences": "postfix", "partials": "leibniz", "numbered": True, "lhs": sp.Symbol("F")},
]
WITH_OPTIONS = [
    "circle 5",
    "general derivative 5",
    "general closed form",
    "recursion",
    "quotient rule 4",
    "powers",
    "other letters",
    "three arguments",
    "kepler closed form",
]


@needs_tex
@pytest.mark.parametrize("width", [345, 229])
def test_the_corpus_compiles_within_the_line(width, tmp_path):
    displays = [idd.latex_display(result(name), width=width, lhs="[x_0,x_1,x_2,x_3]y") for name in CORPUS]
    displays += [idd.latex_display(result(name), width=width) for name in CORPUS]
    displays += [
        idd.latex_display(result(name), width=width, **options) for name in WITH_OPTIONS for options in OPTIONS
    ]
    displays += [idd.latex_display(formula(name), width=width, lhs="[x_0,\\ldots,x_n]y") for name in FORMULAS]
    displays += [idd.latex_display(formula(name), width=width, **OPTIONS[2]) for name in FORMULAS]
    frame = idd.latex_display(x, width=width, standalone=True).split(idd.latex_display(x))
    log = compiled("\nText.\n".join([frame[0], *displays, frame[1]]), tmp_path)
    assert max(map(float, re.findall(r"Overfull \\hbox \(([\d.]+)pt", log)), default=0) <= 2
    assert "Overfull \\vbox" not in log


@pytest.mark.parametrize("name", WITH_OPTIONS)
@pytest.mark.parametrize("options", OPTIONS, ids=lambda options: next(iter(options.values())))
def test_every_notation_reads_back(name, options):
    assert_reads_back(idd.latex_display(result(name), width=229, **options), result(name))


def test_notations():
    f, g = sp.symbols("y g", cls=sp.Function)
    node, far = (idd.DividedDifference(f(x), x, sp.symbols(names)) for names in ("x0:3", "x10 x9"))
    styles = [idd.latex(node, differences=style) for style in ("short", "long", "postfix")]
    assert styles == ["[012]y", "[x_{0},x_{1},x_{2}]y", "y[x_{0},x_{1},x_{2}]"]
    assert idd.latex(far, differences="short") == "[x_{9},x_{10}]y"
    assert idd.latex(GENERAL.expansion(2), brackets="angles") == r"\langle 012\rangle g"
    partials = [idd.latex(g(x, y).diff(x, 2, y), partials=style) for style in ("counts", "letters", "leibniz")]
    assert partials == ["g_{21}", "g_{xxy}", r"\frac{\partial^{3} g}{\partial x^{2}\,\partial y}"]
    assert idd.latex(g(x, y).diff(x, 10, y)) == "g_{10,1}"
    assert idd.latex(sp.Add(*sp.symbols("x10 x2"))) == "x_{2} + x_{10}"
    assert idd.latex(sp.Mul(-1, x + 1, evaluate=False)) == "-(x + 1)"


def test_lines_are_indented_by_their_depth_in_brackets():
    depth = 0
    for line in idd.latex_display(result("circle 4"), width=400).splitlines()[1:-1]:
        assert line.count(r"\quad") == (depth + 1 if line.startswith(r"  &\quad") else 0)
        depth += len(re.findall(r"\\bigg?l\(", line)) - len(re.findall(r"\\bigg?r\)", line))
    assert r"\quad \quad" in idd.latex_display(result("circle 4"), width=400)


def test_steps_can_be_named_as_differences():
    written = idd.latex(CIRCLE.steps(2), step_names="differences", differences="short")
    assert r"[012]y &= -\frac{1 + [01]y\,[12]y}{y_{0} + y_{2}}" in written
    assert idd.verify(idd.latex_display(CIRCLE.steps(3), step_names="differences"), given=CIRCLE)


def test_a_table_is_a_staggered_triangle():
    display = idd.latex_display(idd.table([0, 1, 3], [5, 7, 17]))
    lines = [line.split(r"\\")[0].replace(" ", "") for line in display.splitlines()[3:-2]]
    assert lines == ["0&5&&", "&&2&", "1&7&&1", "&&5&", "3&17&&"]
    assert idd.verify(display)
    assert idd.verify(display.replace("17", "18")).status == "refuted"


def test_names_for_what_repeats_shorten_the_display():
    plain, named = (idd.latex_display(result("circle 6"), where=where) for where in (False, True))
    assert r"\intertext{where}" in named
    assert len(named) < len(plain) / 2


@pytest.mark.parametrize("options", [{"width": 10}, {"label": "a}b"}, {"differences": "tall"}, {"max_size": 2}])
def test_bad_options(options):
    with pytest.raises(idd.ImplicitDDError):
        idd.latex_display(x + y, **options)


PICTURES = [
    (next(idd.partitions(5)), 1, 0),
    (idd.gallery(4), 1 + 2 * 5 + 3 * 5, 0),
    (idd.inner_and_outer_faces([0, 1, 2, 4, 5, 7]), 1, 2),
    (idd.recursion_tree(3), 7, 3),
]


@pytest.mark.parametrize(("picture", "plain", "shaded"), PICTURES)
def test_pictures_have_their_faces(picture, plain, shaded):
    shapes = ElementTree.fromstring(picture._repr_svg_()).iter("{http://www.w3.org/2000/svg}polygon")
    fills = [shape.get("fill") for shape in shapes if shape.get("points").count(",") > 2]
    assert (fills.count("none"), len(fills)) == (plain, plain + shaded)
    assert picture.tikz().count("cycle") == plain + shaded


@needs_tex
def test_tikz_compiles(tmp_path):
    for picture in [*(picture for picture, _, _ in PICTURES), idd.gallery(6)]:
        assert "(1 page," in compiled(picture.tikz(standalone=True), tmp_path)


def test_results_display_themselves():
    assert CIRCLE._repr_latex_() == r"$\displaystyle x^{2} + y^{2} = 1$"
    assert "y_{0,2} &= " in CIRCLE.steps(2)._repr_latex_()
    assert "&lt;" in idd.verify("a < b")._repr_html_()
