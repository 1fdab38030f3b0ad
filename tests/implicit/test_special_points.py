"""Removable points, nodes at turning points, and rough roots."""

import mpmath as mp
import pytest
import sympy as sp
from oracles import agree, in_mpmath

import implicit_dd as idd

F, R = idd.ImplicitFunction, sp.Rational
x, a, b = sp.symbols("x a b")
HALF, TINY = R(1, 2), R(1, 10**30)


def root_of(g, guess):
    """For x beside a hole, and never in it."""

    def y(t):
        t += mp.mpf(10) ** -90
        start = mp.mpf(guess(t))
        return mp.findroot(lambda u: g(t, u), (start, start * 1.01), verify=False, maxsteps=100)

    return y


def cubic(f):
    return root_of(lambda t, y: y + y**3 - f(t), lambda t: 0.5)


LANGEVIN = root_of(lambda t, y: mp.coth(y) - 1 / y - t, lambda t: 3 * t)


@pytest.mark.parametrize(
    ("equation", "nodes", "through", "branch"),
    [
        ("x = coth(y) - 1/y", [0, HALF], (0, 0), LANGEVIN),
        ("x = coth(y) - 1/y", [-HALF, 0, 0, 0, 0, HALF], (HALF, 1.8), LANGEVIN),
        ("x = coth(y) - 1/y", [TINY, TINY, HALF], (0, 0.01), LANGEVIN),
        ("y = sin(x)/x", [0, 0, 0, 1], None, mp.sinc),
        ("y = sin(x)/x", [-1, 2], (1, 0.8), mp.sinc),
        ("y = polylog(2, x)", [0, 0, HALF], (0, 0), lambda t: mp.polylog(2, t)),
        ("x = polylog(2, y)", [-HALF, 0, HALF], (0, 0), root_of(lambda t, y: mp.polylog(2, y) - t, lambda t: 0.9 * t)),
        ("x = sinc(y) + y", [HALF, 1, 1, 1], (1, 0), root_of(lambda t, y: mp.sinc(y) + y - t, lambda t: t - 1)),
        (
            "y + sin(x y)/(x y) = 1 + 2x",
            [-HALF, 0, 0],
            (0, 0),
            root_of(lambda t, y: y + mp.sinc(t * y) - 1 - 2 * t, lambda t: 2 * t),
        ),
        ("y + y^3 = log(x)/(x - 1)", [HALF, 1, 1, 2], (1, 0.68), cubic(lambda t: mp.log(t) / (t - 1))),
        ("y + y^3 = log(sin(x)/x)/x^2", [-HALF, 0, 1], (1, -0.17), cubic(lambda t: mp.log(mp.sinc(t)) / t**2)),
        ("y + y^3 = (1 + x)^(1/x)", [-HALF, 0, 0, 2], (1, 1), cubic(lambda t: (1 + t) ** (1 / t))),
        ("y + y^3 = sin(x)/x", [-sp.I, 0, 0, 1 + sp.I], (0, 0.68), cubic(mp.sinc)),
        ("x^2 + y^2 = 1", [0, 1], (0, 1), lambda t: mp.sqrt(1 - t**2)),
        ("x^2 + y^2 = 1", [-1, HALF, HALF, 1], (0, -1), lambda t: -mp.sqrt(1 - t**2)),
        ("x^2 + y^2 = 1", [0, 1 - TINY, 1], (0, 1), lambda t: mp.sqrt(1 - t**2)),
        ("x^2 + y^2 = 2", [0, 1, sp.sqrt(2)], (0, 1.4), lambda t: mp.sqrt(2 - t**2)),
        ("y = sqrt(1 - x^2)", [0, HALF, 1], (0, 1), lambda t: mp.sqrt(1 - t**2)),
        ("(e^(y^2) - 1)/y^2 = x", [1, sp.E - 1], (sp.E - 1, 1), lambda t: mp.mpf(t > 1)),
        ("y^5 = x", [0, 1, 8], (1, 1), lambda t: mp.root(t, 5)),
        ("y e^y = x", [-1 / sp.E, 0, 1], (0, 0), mp.lambertw),
        ("sin(y) = x", [-1, 0, HALF, 1], (0, 0), mp.asin),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_values(equation, nodes, through, branch):
    found = F(equation).enclosure(nodes, through=through, digits=30)
    assert found.certified
    assert agree(found.value, in_mpmath(nodes, branch, 250), 29)


@pytest.mark.parametrize(
    ("equation", "nodes", "through", "message"),
    [
        ("x^2 + y^2 = 1", [0, 1, 1], (0, 1), "turns vertical at the repeated node 1"),
        ("x^2 + y^2 = 1", [0, 1, 2], (0, 1), "turns vertical at x = 1, before the node 2"),
        ("x^2 + y^2 = 1", [0, 1 + TINY], (0, 1), "before the node"),
        ("x^2 + y^2 = 0.01", [0, 0.1], (0, 0.1), "binary value"),
        ("x y^2 = 1", [0, 1], (1, 1), "without bound"),
        ("y = abs(x)/x", [0, 1], None, "cannot find a value"),
        ("y + y^3 = sin(x)/x^2", [-1, 1], (1, 0.6), "without bound"),
    ],
)
def test_true_obstacles_stay(equation, nodes, through, message):
    with pytest.raises(idd.PointError, match=message):
        F(equation).evaluate(nodes, through=through)


@pytest.mark.parametrize(
    ("f", "centre"),
    [
        (sp.sin(x) / x, 0),
        (x / (sp.exp(x) - 1), 0),
        (sp.cot(x) - 1 / x, 0),
        (sp.log(x) / (x - 1), 1),
        (sp.sin(x) / (x - sp.pi), sp.pi),
        ((sp.exp(a * x) - 1) / x, 0),
        ((1 + x) ** (1 / x), 0),
    ],
    ids=str,
)
def test_series_at_a_removable_point(f, centre):
    expected = f.subs(x, x + centre).series(x, 0, 4).removeO()
    function, point = F(sp.Symbol("y") - f), (centre, expected.coeff(x, 0))
    assert sp.expand(function.series(4, point).removeO().subs(x, x + centre) - expected) == 0
    assert sp.expand(function.derivative(2, at=centre) - 2 * expected.coeff(x, 2)) == 0


def test_closed_forms_at_turning_points():
    circle = F("x^2 + y^2 = 1")
    assert circle.divided_difference([0, 1], [1, 0]) == -1
    assert circle.divided_difference([-1, a, 1], [0, b, 0]) == -1 / b
    assert F("y e^y = x").divided_difference([-1 / sp.E, 0], [-1, 0]) == sp.E


@pytest.mark.parametrize("centre", [0, 10**6])
def test_a_rough_root_gives_right_digits(centre):
    function, point = F(f"y + cos y = x - {centre}"), (centre, -0.739)
    with mp.workdps(60):
        expected = mp.taylor(lambda t: mp.findroot(lambda y: y + mp.cos(y) - t, -0.7), 0, 4)
        exact = [sp.Float(c, 50) for c in expected]
    for series in (function.series(5, point, digits=25), function.branches(5, point, digits=25)[0]):
        assert str(series).startswith("-0.7390851332151606416553121 + 0.597510")
        shifted = series.removeO().subs(x - centre, a)
        assert all(agree(shifted.coeff(a, k), c, 24) for k, c in enumerate(exact))
    assert agree(function.derivative(4, at=point, digits=30), 24 * exact[4], 29)


def test_a_decimal_on_the_curve_stays_exact():
    assert F("x^2 + y^2 = 1").derivative(1, at=("0.6", "0.8")) == R(-3, 4)
    assert F("x^2 + y^2 = 1").derivative(2, at=(0.0, 1.0)) == sp.Integer(-1)


@pytest.mark.parametrize(
    ("equation", "point", "message"),
    [
        ("x^2 + y^2 = 1", (0, "99/100"), "not on the curve"),
        ("x^2 + y^2 = 1", (0, 0.7), "too far off"),
        ("x^2 + y^2 = 1", (1, 0.001), "singular"),
        ("y + a cos y = x", (0, -0.739), "value for a"),
    ],
)
def test_a_point_that_is_no_rough_root(equation, point, message):
    with pytest.raises(idd.PointError, match=message):
        F(equation).series(2, point)
