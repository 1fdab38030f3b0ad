import mpmath as mp
import pytest
import sympy as sp
from hypothesis import given, settings
from oracles import CURVES, R, agree, along, divides_by_a_difference, named, parameters, run_steps, textbook, x, y

import implicit_dd as idd

CIRCLE = idd.ImplicitFunction("x^2 + y^2 = 1")
g = sp.Function("g")


@pytest.mark.parametrize("name", CURVES)
@settings(max_examples=5)
@given(parameters)
def test_every_method_against_the_definition(name, ts):
    equation, point = CURVES[name]
    function, n = idd.ImplicitFunction(equation), len(ts) - 1
    xs, ys = zip(*map(point, ts), strict=True)
    expected, values = textbook(xs, ys), named(xs, ys)
    assert function.divided_difference(xs, ys) == expected
    assert function.divided_difference(n).xreplace(values) == expected
    assert run_steps(function.steps(n), values) == expected
    if name != "cube root":  # (15) takes g off the curve, where that root is irrational
        assert function.expansion(n).doit().xreplace(values) == expected


@pytest.mark.parametrize("name", CURVES)
def test_equal_nodes_give_derivatives(name):
    equation, point = CURVES[name]
    x0, y0 = point(R(1, 3))
    form = idd.ImplicitFunction(equation).divided_difference(3)
    assert form.xreplace(named([x0] * 4, [y0] * 4)) == along(equation, y, 3).subs({x: x0, y: y0}) / 6


@pytest.mark.parametrize(
    "equation", [x**3 + y**3 - 3 * x * y, (x + y) ** 3 - y, (x**2 + y**2) ** 2 - x * y, y**2 / (1 + x) - x]
)
def test_the_recurrence_is_the_main_theorem_off_the_curve_too(equation):
    function, values = idd.ImplicitFunction(equation), named([2, 3, 5, 7, 11], [R(1, 2), 4, 9, R(2, 3), 6])
    assert function.divided_difference(4).xreplace(values) == function.expansion(4).doit().xreplace(values)


@pytest.mark.parametrize(
    ("equation", "n"),
    [
        (y - sp.sin(y) / 2 - x, 8),
        (y * sp.exp(y) - x, 4),
        (x * sp.exp(y) - 3, 3),
        (sp.Piecewise((y**2, y > 1), (y, True)) - x, 2),
        (sp.sin(x * y) + sp.exp(y) - x, 6),
        (x**y + sp.log(y) - 2, 3),
    ],
    ids=str,
)
def test_transcendental_equations(equation, n):
    function, residual = idd.ImplicitFunction(equation), sp.lambdify((x, y), equation, "mpmath")
    xs = [1 + R(k * k + 3, 100) for k in range(n + 1)]
    with mp.workdps(70):
        ys = [sp.Float(mp.findroot(lambda t, s=s: residual(mp.mpf(s.p) / s.q, t), 1), 70) for s in xs]
    values = named(xs, ys)
    for name, expr in function.steps(n):
        values[name] = expr.xreplace(values).evalf(50)
    assert agree(values[name], textbook(xs, ys), 25)
    assert not divides_by_a_difference(function.divided_difference(3), values)


def test_steps_for_a_general_g_are_few_and_right():
    equation, point = CURVES["folium"]
    xs, ys = zip(*(point(R(k, 23)) for k in range(1, 9)), strict=True)
    steps = idd.ImplicitFunction(g(x, y)).steps(7)
    values = named(xs, ys)
    for name, expr in steps:
        values[name] = expr.xreplace(values).subs(g, sp.Lambda((x, y), equation)).doit()
    assert values[name] == textbook(xs, ys)
    assert idd.ImplicitFunction(g(x, y)).steps(12).operations < 12**4


def test_steps_are_of_cubic_size():
    assert len(CIRCLE.steps(14)) == 105
    assert CIRCLE.steps(40).operations <= 30_000
    folium = idd.ImplicitFunction(CURVES["folium"][0])
    assert folium.steps(16).operations < 10 * folium.steps(8).operations


@pytest.mark.parametrize(
    ("equation", "xs", "ys", "value"),
    [
        ("x^2 + y^2 = 1", ["-3/5", 0, "3/5"], ["4/5", 1, "4/5"], R(-5, 9)),
        ("x^2 + y^2 = 1", [0, "3/5", 0], [1, "4/5", 1], R(-5, 9)),
        ("x^2 + xy + y^2 = 1", [-1, 0, 1], [1, 1, 0], R(-1, 2)),
        ("x^2 + xy + y^2 = 1", [-1, -1, 1], [1, 1, 0], R(-3, 4)),
        ("x^2 + y^2 = 1", [0, "1/2"], [1, "sqrt(3)/2"], sp.sqrt(3) - 2),
        ("y = 2^x", [0, 1, 2], [1, 2, 4], R(1, 2)),
        ("sin y = x", [0, "1/2"], [0, "pi/6"], sp.pi / 3),
        ("(y - x^2)^3 = 0", [1, 1, 2], [1, 1, 4], 1),
    ],
)
@pytest.mark.filterwarnings("ignore:.*repeated factor")
def test_known_values(equation, xs, ys, value):
    function = idd.ImplicitFunction(equation)
    assert function.divided_difference(xs, ys) == run_steps(function.steps(xs, ys), {}) == value


def test_names_follow_the_variables_and_avoid_the_parameters():
    assert str(idd.ImplicitFunction("t^2 + w^2 = 1", "w", "t").divided_difference(1)) == "-(t0 + t1)/(w0 + w1)"
    assert str(idd.ImplicitFunction("y = x0 x^2").divided_difference(1)) == "x0*(X0 + X1)"
    assert str(CIRCLE.divided_difference(["x2", "x5"])) == "-(x2 + x5)/(y2 + y5)"
    assert str(CIRCLE.divided_difference(["a", "a"])) == "-a/y0"


def test_symbols_keep_their_assumptions():
    s, t = sp.symbols("x y", positive=True)
    assert idd.ImplicitFunction(s**2 + t**2 - 1).derivative() == -s / t


def test_any_expression_along_the_curve():
    xs, ys = zip(*(CURVES["circle"][1](R(1, k)) for k in (2, 3, 4, 5)), strict=True)
    assert CIRCLE.divided_difference(xs, ys, of="x/y") == textbook(xs, [a / b for a, b in zip(xs, ys, strict=True)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: idd.ImplicitFunction("x^2 = 1"), "does not contain y"),
        (lambda: idd.ImplicitFunction("sin^2 y + cos^2 y = x"), "zero everywhere"),
        (lambda: idd.ImplicitFunction(x == y), "Eq"),
        (lambda: idd.ImplicitFunction("y < x"), "not an equation"),
        (lambda: idd.ImplicitFunction("y' = y"), "only at x"),
        (lambda: idd.ImplicitFunction("y = x", y="x"), "must differ"),
        (lambda: CIRCLE.divided_difference(-1), "negative"),
        (lambda: CIRCLE.divided_difference(1.5), "whole number"),
        (lambda: CIRCLE.divided_difference([]), "empty"),
        (lambda: CIRCLE.divided_difference([0, 1], [1]), "do not match"),
        (lambda: CIRCLE.divided_difference([0, 0], [1, -1]), "do not match"),
        (lambda: CIRCLE.divided_difference([0, "1/2"], [1, 1]), "not on the curve"),
        (lambda: CIRCLE.divided_difference(["a", "b"], ["a", "b"]), "not on the curve"),
        (lambda: CIRCLE.divided_difference([0, 0.6], [1, 0.8]), "binary"),
        (lambda: CIRCLE.divided_difference([0, 1, 1], [1, 0, 0]), "g_y = 0"),
        (lambda: CIRCLE.expansion(14), "71,039,373 partitions .the limit is order 10"),
        (lambda: CIRCLE.divided_difference(14), "1,000,000 nodes; use steps"),
        (lambda: CIRCLE.divided_difference(900), "use steps"),
        (lambda: CIRCLE.steps(900), "1,000,000"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        call()


def test_limits_can_be_raised():
    assert len(idd.ImplicitFunction("Q(x) y = P(x)").expansion(11, max_order=11).args) == 2**9
    assert CIRCLE.divided_difference(14, max_size=10**8).is_Mul
