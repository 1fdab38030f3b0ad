import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import R, x, y

import implicit_dd as idd
from implicit_dd.export.text import text

a, b, c, d, e, x1, x2 = sp.symbols("a b c d e x1 x2")
f, g = sp.symbols("f g", cls=sp.Function)
CIRCLE = sp.Eq(x**2 + y**2, 1)

READINGS = {
    "x^2+y^2=1": CIRCLE,
    "x**2 + y**2 == 1": CIRCLE,
    "$x^{2}+y^{2}=1$.": CIRCLE,
    r"\begin{equation} x^2 + y^2 &= 1, \label{a} \end{equation}": CIRCLE,
    "x² + y² − 1": x**2 + y**2 - 1,
    "3xy": 3 * x * y,
    "x^{2}y": x**2 * y,
    "x(y-1)": x * (y - 1),
    r"2\pi x": 2 * sp.pi * x,
    "a x + d y": a * x + d * y,
    "a(x+1)": a * (x + 1),
    "x1*y + x2": x1 * y + x2,
    "x_1 + x_{1} + x₁": 3 * x1,
    "arctan(x)": sp.atan(x),
    "ln x": sp.log(x),
    r"\sin^2 y": sp.sin(y) ** 2,
    r"\sin^{-1} x": sp.asin(x),
    r"\sqrt[3]{x}": sp.cbrt(x),
    "Sin[x] + ArcTan[y] + Log[2, x]": sp.sin(x) + sp.atan(y) + sp.log(x, 2),
    "xsiny + asinx": x * sp.sin(y) + a * sp.sin(x),
    r"\sin 2x \cos y\, a": a * sp.sin(2 * x) * sp.cos(y),
    "sin(x)^2": sp.sin(x) ** 2,
    r"\log_2 x + \operatorname{erf}(y)": sp.log(x, 2) + sp.erf(y),
    "S + N + Q + E + I": sp.Add(*sp.symbols("S N Q E I")),
    "beta gamma lambda": sp.Mul(*sp.symbols("beta gamma lambda")),
    r"\alpha_{12} + θ + radius": sp.Add(*sp.symbols("alpha12 theta radius")),
    r"gamma(x) + \Gamma(y)": sp.gamma(x) + sp.gamma(y),
    "e^x + e**(x*y)": sp.exp(x) + sp.exp(x * y),
    "e^-x^2 + e^sin(y)": sp.exp(-(x**2)) + sp.exp(sp.sin(y)),
    "y - e sin y + e^2": y - e * sp.sin(y) + e**2,
    "0.1 x^2.0 + 1e-8": x**2 / 10 + R(1, 10**8),
    "2^3^2 - 2**x1": 512 - 2**x1,
    "-x^2": -(x**2),
    "a/b/c + a/bc + 1/2 x": 2 * a / (b * c) + x / 2,
    r"\frac12 + {a \over b} + \frac xy": R(1, 2) + a / b + x / y,
    r"|x| + \left| y - |a| \right|": abs(x) + abs(y - abs(a)),
    r"\left[ x + 1 \right] \Bigl\{ y \Bigr\} \cdot 2": 2 * (x + 1) * y,
    "√x × 3! ÷ ½": 12 * sp.sqrt(x),
    "g(x,y) + f(x y)": g(x, y) + f(x * y),
    r"g_{21} + f''(x)": g(x, y).diff(x, 2, y) + f(x).diff(x, 2),
    r"\sum_{k=1}^3 x^k": x + x**2 + x**3,
    "f[x_1,x_2]": idd.DividedDifference(f(x), x, [x1, x2]),
}


@pytest.mark.parametrize("source", READINGS)
def test_readings(source):
    assert sp.expand(idd.parse(source)) == sp.expand(READINGS[source])


@pytest.mark.parametrize(
    ("source", "position", "message"),
    [
        ("x^2 + y^2 -", 11, "ends too early"),
        ("x = y = ", 7, "ends too early"),
        ("(x + y", 0, "never closed"),
        ("x + y)", 5, "nothing is open"),
        ("(x + y]", 6, "does not match"),
        ("x + * y", 4, "did not expect"),
        ("x % 2", 2, "cannot read"),
        (r"x + \int y", 4, "this integral has no differential"),
        ("e^x + e", 6, "ambiguous"),
        ("1/2x", 3, "unclear"),
        ("sni(x)", 0, "no known function"),
        ("2 3", 2, "two numbers"),
        ("1/0", 2, "division by zero"),
        ("sin", 0, "no argument"),
        ("sin(x, y)", 0, "arguments"),
        ("x = y = 1", 8, "chain"),
        ("", 0, "empty"),
    ],
)
def test_errors_point_at_the_place(source, position, message):
    with pytest.raises(idd.ParseError, match=message) as error:
        idd.parse(source)
    assert error.value.position == position


@pytest.mark.parametrize(
    "source",
    [
        "9^9^9",
        "1e999999999",
        "(2x)^(10^9)",
        "99999999!",
        "exp(10^9 log 9)",
        "(" * 201 + "x" + ")" * 201,
        "x^" * 300 + "x",
        "sin " * 300 + "x",
        r"\sum_{k=1}^{10^9} k",
    ],
    ids=lambda source: source[:20],
)
def test_explosions_are_refused_by_name(source):
    with pytest.raises(idd.LimitError, match="limit"):
        idd.parse(source)


def test_deep_nesting_within_the_limit():
    assert idd.parse("(" * 200 + "x" + ")" * 200) == x
    assert idd.ImplicitFunction("y = " + "f(" * 150 + "x" + ")" * 150).divided_difference(1).is_Mul


def test_text_is_never_run(tmp_path):
    source = f"__import__('pathlib').Path('{tmp_path}/ran').touch()"
    for call in (idd.parse, idd.ImplicitFunction, idd.verify, lambda s: idd.divided_difference(x, x, [s])):
        with pytest.raises(idd.ImplicitDDError):
            call(source)
    assert not list(tmp_path.iterdir())


PIECES = [
    *"xyefg()[]{}+-*/^_=,;|!'. 012",
    r"\frac",
    r"\sum",
    r"\dots",
    "sin",
    r"\sqrt",
    r"\left",
    r"\\",
    r"\hat",
    r"\cdot",
    r"\Delta",
    "d",
]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_read_or_refused(source):
    try:
        assert isinstance(idd.parse(source), sp.Basic)
    except idd.ImplicitDDError as error:
        assert str(error)


expressions = st.recursive(
    st.sampled_from([x, y, e, d, x1, R(2), R(-3, 4), sp.pi, sp.E, sp.Symbol("lambda"), sp.Symbol("h"), f(x).diff(x)]),
    lambda parts: st.builds(
        lambda p, q, k: [p + q, p - q, p * q, p / (q + 7), p**2, sp.sqrt(p), sp.sin(p), sp.exp(p), f(p), y**p, abs(p)][
            k
        ],
        parts,
        parts,
        st.integers(0, 10),
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(expressions)
def test_what_is_printed_reads_back(expr):
    for written in (text(expr), idd.latex(expr)):
        back = idd.parse(written).subs(sp.Symbol("I"), sp.I)
        assert back == expr or sp.expand(back - expr) == 0, written
