import pytest
import sympy as sp
from oracles import CURVES, R, agree, along, x, y

import implicit_dd as idd

a, b, e, E, M = sp.symbols("a b e E M")
f, g, h = sp.symbols("f g h", cls=sp.Function)
GENERAL = idd.ImplicitFunction(g(x, y))
EQUATIONS = [
    *(equation for equation, _ in CURVES.values()),
    sp.sin(x * y) + sp.exp(y) - x,
    y - a * sp.sin(y) - x,
    x**y - y**x,
    sp.atan(y / x) - sp.log(x**2 + y**2),
    sp.sqrt(x + sp.sqrt(y + 1 / x)) - a * y,
    sp.tan(y) * sp.cosh(x) + sp.erf(y) - y**a,
    sp.besselj(0, y) + sp.gamma(x),
    sp.LambertW(y) - sp.fresnelc(x),
    sp.sqrt((1 - x) / (1 + x)) - sp.sqrt(x / y),
]
AT = {x: R(5, 7), y: R(4, 3), a: R(2, 5)}


@pytest.mark.parametrize("equation", EQUATIONS, ids=str)
def test_against_repeated_diff(equation):
    function = idd.ImplicitFunction(equation)
    assert function.derivative(0) == y
    assert agree(function.derivative(3).subs(AT), along(equation, y, 3).subs(AT), 18)
    assert agree(function.derivative(2, of=x * sp.exp(y)).subs(AT), along(equation, x * sp.exp(y), 2).subs(AT), 18)
    assert sp.count_ops(function.derivative(2, reduce=True)) <= sp.count_ops(function.derivative(2))


@pytest.mark.parametrize("name", CURVES)
def test_reduced_forms_and_values_hold_on_the_curve(name):
    equation, point = CURVES[name]
    function, (x0, y0) = idd.ImplicitFunction(equation), point(R(2, 7))
    expected = along(equation, y, 3).subs({x: x0, y: y0})
    assert function.derivative(3, reduce=True).subs({x: x0, y: y0}) == function.derivative(3, at=(x0, y0)) == expected


@pytest.mark.parametrize(
    ("equation", "order", "expected"),
    [
        ("x^2 + y^2 = 1", 2, -1 / y**3),
        ("x^2 + y^2 = 1", 3, -3 * x / y**5),
        ("x^3 + y^3 = 3xy", 2, 2 * x * y / (x - y**2) ** 3),
        ("x^2/a^2 + y^2/b^2 = 1", 2, -(b**4) / (a**2 * y**3)),
        (sp.Eq(y * sp.exp(y), x * sp.exp(x)), 1, (x + 1) * sp.exp(x - y) / (y + 1)),
        ("(y - x)^3 = 0", 1, 1),
        ("e^y = x", 3, 2 / x**3),
        ("tan y = x", 2, -2 * x / (x**2 + 1) ** 2),
    ],
)
@pytest.mark.filterwarnings("ignore:.*repeated factor")
def test_textbook_forms(equation, order, expected):
    assert idd.ImplicitFunction(equation).derivative(order, reduce=True) == expected


def test_a_function_for_y():
    assert idd.ImplicitFunction(f(x) ** 2 + x**2 - a, f(x)).derivative() == -x / f(x)
    assert idd.ImplicitFunction("f(t)**2 + t**2 - a", "f(t)").derivative() == -sp.Symbol("t") / f(sp.Symbol("t"))


def test_the_denominator_stays_a_power():
    assert sp.denom(idd.ImplicitFunction("x^3 + y^3 = 3xy").derivative(8)) == (x - y**2) ** 15


def test_undefined_functions():
    inverse = idd.ImplicitFunction(x - h(y)).derivative(3)
    assert inverse == (3 * h(y).diff(y, 2) ** 2 - h(y).diff(y) * h(y).diff(y, 3)) / h(y).diff(y) ** 5
    nested = idd.ImplicitFunction(f(x * y) + y).derivative(2).subs(f, sp.sin).doit()
    assert agree(nested.subs(AT), along(sp.sin(x * y) + y, y, 2).subs(AT), 18)


def test_counts_for_a_general_g():  # OEIS A003262 and A005172
    terms = [sp.Add.make_args(GENERAL.derivative(n)) for n in range(1, 13)]
    assert list(map(len, terms)) == [1, 3, 9, 24, 61, 145, 333, 732, 1565, 3247, 6583, 13047]
    assert [sum(abs(t.as_coeff_Mul()[0]) for t in row) for row in terms[:6]] == [1, 4, 32, 416, 7552, 176128]


def test_the_short_form():
    assert len(GENERAL.derivative(8, short=True).args) == 84
    for n in range(2, 6):
        assert sp.expand(GENERAL.derivative(n, short=True)) == GENERAL.derivative(n)


def test_an_explosion_is_refused():
    with pytest.raises(idd.LimitError, match="1,000,000"):
        GENERAL.derivative(60)


def test_known_series():
    lambert = idd.ImplicitFunction("y e^y = x").series(200, (0, 0))
    assert lambert.removeO() == sp.Add(*(R((-n) ** (n - 1)) / sp.factorial(n) * x**n for n in range(1, 200)))
    assert idd.ImplicitFunction("x^2 + y^2 = 1").series(20, (0, -1)) == sp.series(-sp.sqrt(1 - x**2), x, 0, 20)
    kepler = idd.ImplicitFunction("M = E - e sin E", "E", "M").series(6, (0, 0))
    expected = M / (1 - e) - e * M**3 / (6 * (1 - e) ** 4) + (e + 9 * e**2) * M**5 / (120 * (1 - e) ** 7)
    assert sp.cancel(kepler.removeO() - expected) == 0
    assert kepler.getO() == sp.O(M**6)


@pytest.mark.parametrize(
    ("equation", "point"),
    [
        (x**2 + y**2 - 1, (R(1, 2), sp.sqrt(3) / 2)),
        (y**3 + y * x - 2, (0, sp.cbrt(2))),
        (y**5 + y * x - 3, (1, sp.CRootOf(y**5 + y - 3, 0))),
        (y * sp.exp(y) - x, (sp.E, 1)),
        (sp.sin(y) - x * sp.sqrt(y), (sp.sqrt(2 / sp.pi), sp.pi / 2)),
        (x**2 + y**2 - a**2, (0, a)),
        (sp.cbrt(8 + x + y) + sp.atan(y) + sp.log(1 + x) - 2, (0, 0)),
        (sp.erf(y) + sp.asin(x * y) - x, (0, 0)),
        (y**2 + 1 + x, (0, sp.I)),
        (x**2 / a**2 + y**2 / sp.pi**2 - 1, (0, sp.pi)),
        (sp.exp(-sp.pi * x**2) - y, (0, 1)),
    ],
    ids=str,
)
def test_series_against_repeated_diff(equation, point):
    series = idd.ImplicitFunction(equation).series(4, point)
    at = {x: point[0], y: sp.N(sp.S(point[1]).subs(a, 3), 40), a: 3}
    expected = sum(along(equation, y, k).subs(at) / sp.factorial(k) / 7**k for k in range(4))
    assert agree(series.removeO().subs({x: point[0] + R(1, 7), a: 3}), expected, 18)
    assert series.getO() == sp.O((x - point[0]) ** 4, (x, point[0]))


@pytest.mark.parametrize(
    ("equation", "point", "message"),
    [
        ("x^3 + y^3 = 3xy", (0, 0), "singular point"),
        ("x^2 + y^2 = 1", (1, 0), "vertical"),
        ("x^2 + y^2 = 1", (0, 2), "not on the curve"),
        ("y = sqrt(x)", (0, 0), "not smooth"),
        ("y = |x|", (0, 0), "not smooth"),
        ("y = max(x, 0)", (0, 0), "not smooth"),
        (sp.Piecewise((x**2, x > 0), (1, True)) - y, (0, 1), "not smooth"),
        ("y = x", (0,), "2 coordinates"),
    ],
)
def test_bad_points(equation, point, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        idd.ImplicitFunction(equation).series(4, point)
