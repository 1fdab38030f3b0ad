"""Implicit functions at points and along paths that are singular, nearly so, or far away."""

import pickle

import mpmath as mp
import pytest
import sympy as sp
from oracles import R, agree, in_mpmath, x, y

import implicit_dd as idd

F = idd.ImplicitFunction


@pytest.mark.parametrize(
    ("equation", "point", "expected"),
    [
        ("y = 1/abs(1 + sqrt(-1) x)", (0, 1), 1 - x**2 / 2),
        (sp.Eq(y, sp.arg(1 + sp.I * x)), (0, 0), x - x**3 / 3),
        (sp.Eq(y, sp.re(sp.exp(sp.I * x), evaluate=False)), (0, 1), 1 - x**2 / 2),
        ("y = sinc(x)", (0, 1), 1 - x**2 / 6),
        ("x = y + Si(y)", (0, 0), x / 2 + x**3 / 288),
        ("y = polylog(2, x)", (0, 0), x + x**2 / 4 + x**3 / 9),
        ("log(y) = x + log(-1)", (0, -1), -1 - x - x**2 / 2 - x**3 / 6),
    ],
    ids=str,
)
def test_series(equation, point, expected):
    assert F(equation).series(4, point).removeO() == expected


@pytest.mark.parametrize(
    ("equation", "point", "cause"),
    [
        ("y = acot(x)", (0, "pi/2"), "acot"),
        ("y = acoth(x)", (0, "sqrt(-1) pi/2"), "acoth"),
        ("y = max(x, a)", ("a", "a"), "kink"),
        ("y = abs(x - a b)", ("a b", 0), "kink"),
        ("y = floor(x)", (1, 1), "jump"),
        ("y = sqrt(x)", (0, 0), "branch point"),
        ("y = log(sqrt(-1) x^3 - 1)", (0, "sqrt(-1) pi"), "branch cut"),
        ("y = abs(log(x))", (-1, "pi"), "no complex derivative"),
    ],
)
def test_where_the_equation_is_not_smooth(equation, point, cause):
    function = F(equation)
    for call in (
        lambda: function.series(1, point),
        lambda: function.derivative(1, at=point),
        lambda: function.divided_difference([point[0]] * 2),
        lambda: function.steps([point[0]] * 2),
    ):
        with pytest.raises(idd.PointError, match=cause):
            call()


def test_a_pole_of_a_part_and_pieces_that_are_lines():
    y0, y1 = sp.symbols("y0 y1")
    assert F("y = 1/gamma(x)").divided_difference([0, 1]) == y1 - y0
    at = dict(zip(sp.symbols("x0:3 y0:3"), (-1, 1, 2, 1, 1, 2), strict=True))
    assert F("y = sqrt(x^2)").expansion(2).doit().subs(at) == R(1, 3)


def test_an_exponent_with_a_long_denominator():
    r = R("0.3333333333333333")
    function = F(y ** (1 / 3) - x)
    assert function.derivative(1) == y ** (1 - r) / r
    assert function.derivative(2, at=(1, 1)) == (1 / r) * (1 / r - 1)


@pytest.mark.parametrize("point", [(1, 2, 2), (2, 2, 1), (0, 0, 3)])
def test_a_series_in_several_variables_is_an_ordinary_expression(point):
    s = F("x^2 + y^2 + z^2 = 9", "z", ["x", "y"]).series(2, point)
    plane = (9 - point[0] * x - point[1] * y) / point[2]
    assert pickle.loads(pickle.dumps(s)) == s
    assert ((s + 1).removeO(), (2 * s).removeO(), (s - s).removeO()) == (plane + 1, 2 * plane, 0)
    assert (s + (x - point[0]) ** 3).removeO() == plane
    assert s.subs({x: point[0], y: point[1]}) == point[2]


def kepler(e):
    return lambda m: mp.findroot(lambda u: u - mp.mpf(e) * mp.sin(u) - m, (m - 1, m + 1), solver="anderson")


@pytest.mark.parametrize(
    ("equation", "nodes", "through", "branch"),
    [
        ("y - 0.9 sin y = x", [100], (0, 0), kepler("0.9")),
        ("y - 0.9999999999 sin y = x", [1], (0, 0), kepler("0.9999999999")),
        ("log y = x", [0, -1000], (0, 1), mp.exp),
        ("y = besselj(0, x)", [sp.I], (0, 1), lambda t: mp.besselj(0, t)),
        ("y = asech(x)", [-2, -2], (-2, "2.1i"), mp.asech),
        ("y = 1/abs(1 + sqrt(-1) x)", [1, 1, 2], (0, 1), lambda t: 1 / mp.sqrt(1 + t * t)),
        ("y = sinc(x)", [-1, 2], (0, 1), mp.sinc),
        ("y = erf(x)", [61], (60, 1), mp.erf),
        ("erf(y) = x", [1 - R(1, 10**30)], (0, 0), mp.erfinv),
        ("y^2 = x", [1], ("1e-200", "1e-100"), mp.sqrt),
        ("y^2 = (x - 1)^2 + exp(-200)", [2], (0, 1), lambda t: mp.sqrt((t - 1) ** 2 + mp.exp(-200))),
        ("y^2 = (x - 15)^2 + exp(-x^2)", [17], (14, 1), lambda t: mp.sqrt((t - 15) ** 2 + mp.exp(-t * t))),
        ("y^2 = x", [-1 + sp.I / 10**40], (1, 1), mp.sqrt),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_paths(equation, nodes, through, branch):
    found = F(equation).enclosure(nodes, through=through, digits=20)
    assert found.certified
    assert agree(found.value, in_mpmath(nodes, branch, 30), 19)


@pytest.mark.parametrize(
    ("equation", "node", "through", "message"),
    [
        ("y = zeta(1/2, x)", "-0.5 - i", ("-0.5 + i", "-0.9 - 2.2i"), r"branch cut .* zeta"),
        ("y = polygamma(-2, x)", "-0.5 - i", ("-0.5 + i", "2.3 + i"), r"branch cut .* polygamma"),
        ("y = besselj(1/3, x)", "-1 - i", ("-1 + i", "0.3 + i"), "branch cut"),
        ("y = acot(x)", -1, (1, 0.8), "acot"),
        ("y = abs(x)", -1, (1, 1), "kink"),
        ("y^3 = x", -1, (1, 1), "turns vertical at x = 0"),
        ("x y^2 = 1", -1, (1, 1), "grows without bound at x = 0"),
        ("e^y = x", -1, (1, 0), "grows without bound at x = 0"),
        ("y = polylog(-1/2, x)", "0.5", (0, 0), "formula for the derivative of polylog.* is 0/0"),
        ("x = coth(y) - 2/y", "0.5", (0, 0), "no value"),
        ("asin(y) = x + asin(2)", 1, (0, 2), "on the curve, but .* branch cut"),
    ],
)
def test_the_obstacle_is_named_truly(equation, node, through, message):
    with pytest.raises(idd.PointError, match=message):
        F(equation).evaluate([node], through=through)


def test_a_derivative_across_a_cut_is_refused():
    with pytest.raises(idd.PointError):
        F("y = log(sqrt(-1) x - 1)").evaluate([0, 0], through=(0, "3.1i"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: F("y^2 = 2 + sin x").evaluate([10**7], through=(0, 1.4)), "50,000 steps"),
        (lambda: F("x = coth(y^(1/3)) - y^(-1/3)").evaluate([0], through=("1/2", 5.8)), "ever shorter"),
        (lambda: F("y + a sin(y) + b y^2 = x").series(100, (0, 0)), "products of terms"),
        (lambda: F("y e^y = x").series(20000, (0, 0)), "bits"),
        (lambda: F("y = exp(sin(x))").steps(400), "1,000,000 nodes"),
    ],
)
def test_work_past_a_limit_is_refused(call, message):
    with pytest.raises(idd.LimitError, match=message):
        call()
