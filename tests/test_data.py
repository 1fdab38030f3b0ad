"""Tables from data, and the files that hold these."""

import json

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import R, small_fractions, x

import implicit_dd as idd
from implicit_dd.reading.sheets import Sheet

DATA = [[R(1, 2), R(3, 2), 4], [R(-9, 4), 3, R(2001, 2)]]


def test_further_values_at_a_node_are_derivatives():
    assert idd.table([0, 0, 1, 2], [2, 1, 3, 10]).polynomial.expand() == (2 + x + R(3, 2) * x**2 * (x - 1)).expand()


@given(st.lists(st.tuples(st.sampled_from([0, 1, R(1, 2), -3]), small_fractions), min_size=1, max_size=7))
def test_the_polynomial_interpolates(pairs):
    nodes, values = zip(*pairs, strict=True)
    p = idd.table(nodes, values).polynomial
    assert sp.degree(p.expand(), x) < len(nodes)
    assert [p.diff(x, nodes[:k].count(node)).subs(x, node) for k, node in enumerate(nodes)] == list(values)


def test_symbols_and_floats():
    a, b, u, v, w = sp.symbols("a b u v w")
    p = idd.table([a, b, a], "u, v, w").polynomial
    assert [sp.cancel(value) for value in (p.subs(x, a), p.subs(x, b), p.diff(x).subs(x, a))] == [u, v, w]
    assert idd.table([0.1, 0.3], [1, 1.5])[0, 1] == R(5, 2)
    assert idd.table([1, "sqrt(4)", 2], [0, 1, 5])[1, 2] == 5


@pytest.mark.parametrize(
    ("nodes", "values", "message"),
    [([0, 1], [1], "one value for each"), ([], [], "empty"), ([0, "x"], [1, 2], "x="), ([0], [float("nan")], "finite")],
)
def test_bad_data(nodes, values, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        idd.table(nodes, values)


def read(text, *wanted, mark=None):
    return Sheet.of(text, "file", mark).columns(wanted, 2, mark, has_symbols=True)


@pytest.mark.parametrize(
    "text",
    [
        "0.5,-2.25\n1.5,3\n4,1000.5",
        "x, f(x)\n1/2, -9/4\n1.5, 3\n\n4, 1.0005e3\n,\n",
        "Messung 3\n\nZeit [s];Weg [m]\n0,5;-2,25\n1,5;3\n4;1.000,5\n",
        'Table 1, May\nt,v\n0.5,−2.25\n1.5,3\n4,"1,000.5"',
        '"x","y"\n"0,5","-2,25"\n"1,5","3"\n"4","1000,5"',
        "sep=;\nx;y;\n0.5;-2.25;\n1.5;3;\n4;1 000.5;",
        "\tx\ty\n\t0,5\t-2,25\n\t1,5\t3\n\t4\t1000,5",
        "# data\ntime in s   speed\n 0.5   -2.25\n 1.5    3\n 4   1000.5  # last",
        "0,5 -2,25\n1,5 3\n4 1000,5",
        "| x | y |\n|---|--:|\n| 0.5 | -2.25 |\n| 1.5 | 3 |\n| 4 | 1000.5 |",
        "\\begin{tabular}{cc}\n$x$ & $y$ \\\\ \\hline\n0.5 & $-2.25$ \\\\\n1.5 & 3 \\\\\n4 & 1000.5\n\\end{tabular}",
        "(0.5, -2.25)\n(1.5, 3)\n(4, 1000.5)",
        "x 0.5 1.5 4\nf(x) -2.25 3 1000.5",
    ],
)
def test_files_as_people_save_them(text):
    assert read(text) == DATA


def test_columns_by_number_or_heading():
    text = "name,Y,x,note\nA,-2.25,0.5,\nB,3,1.5,late\nC,1000.5,4,"
    assert read(text, "3", "2") == read(text, "x", "y") == DATA


def test_files_of_symbols():
    a, b, h = sp.symbols("a b h")
    f = sp.Function("f")
    assert read("a, f(a)\nb, f(b)") == read("x, y\na, f(a)\nb, f(b)") == [[a, b], [f(a), f(b)]]
    assert read("a 1\na + h 2") == [[a, a + h], [1, 2]]
    assert read("0 1\nh 2\n2h 1+2j") == [[0, h, 2 * h], [1, 2, 1 + 2 * sp.I]]
    assert read("x,y\n0,1\nx,y\n1,2") == [[0, 1], [1, 2]]
    assert read("a,b\n0,1\n1,2") == [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n0,1\n1,\n2,5", "line 3, column 2: the cell is empty"),
        ("x;y\n;1\n1;2", "line 2, column 1: the cell is empty"),
        ("0 1\n1\n2 5", "line 2 has 1 of 2 cells"),
        ("x,y\n0,5,1\n1,5,2", "decimal comma"),
        ("0,5,1,5\n1,5,2,5", "4 columns.*--columns.*decimal commas"),
        ("x,y,z\n0,1,2\n1,2,3", r"3 columns \(x, y, z\)"),
        ("0\t1,250\n1\t2,500", "line 1.*ambiguous.*--decimal"),
        ("0,5;1\n1.5;2", "decimal comma, but 1.5 a point"),
        ("0,1\n1,n/a\n2,3", "line 2.*'n/a' is not a number"),
        ("0,NaN\n1,2\n2,3", "line 1.*'NaN' is not a number"),
        ("x,y\n0,1\n1,2\nTotal,3", "line 4.*'Total'"),
        ("x,y\n2024-01-02,1\n2024-01-03,2", "ambiguous"),
        ("x,y\n0,5%\n1,7%", "not a number"),
        *((f"0,1\n1,{cell}", "line 2, column 2") for cell in ("1.23(4)", "0.(3)", "1½", "1.5-3", "2O", "2.5k")),
        ("y,x\n0,1\n1,2", "--columns 2,1"),
        ("1\n2\n3", "one column"),
        ("x,y\n", "no data|hold"),
    ],
)
def test_what_is_unclear_is_refused(text, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        idd.table(*read(text))


def test_the_command(run, tmp_path):
    path = tmp_path / "data.csv"
    path.write_bytes("Größen\r\nx;f;g\r\n0;2;\r\n0;1;\r\n1,0;3;\r\n2;10;7\r\n".encode("utf-16"))
    status, output, _ = run("table", path, "--columns", "x,f")
    assert (status, output.splitlines()[-1]) == (0, "p(x) = 2 + x + 3*x**2*(x - 1)/2")
    record = json.loads(run("table", path, "--columns", "1,2", "--digits", 3, "--format", "json")[1])
    assert record["rows"] == [["2", "2", "3", "10"], ["1", "1", "7"], ["0", "3"], ["1.50"]]
    assert run("evaluate", "x^3", "--nodes-file", path, "--column", "x", "--digits", 2)[1] == "1.0\n"


def test_a_letter_for_a_digit_is_no_symbol():
    with pytest.raises(idd.ImplicitDDError, match=r"line 2.*O\.5 is ambiguous"):
        read("x,y\n1,O.5\n2,3\n")
