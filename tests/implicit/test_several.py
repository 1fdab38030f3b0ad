from itertools import product

import mpmath as mp
import pytest
import sympy as sp
from oracles import R, agree, in_mpmath, named, on_grid, run_steps, textbook, u, v, x, y, z

import implicit_dd as idd

GENERAL = idd.ImplicitFunction("g(u,v,y)", "y", ["u", "v"])
SYSTEM = idd.ImplicitFunction(["x^2 + y = z", "x + yz = 1"], ["y", "z"])


def height(s, t):
    return (s**2 + t) / (1 + s * t**2)


# Nonlinear in z, with every mixed term, and with `height` for one of its branches.
SURFACE = sp.expand((z * (1 + u * v**2) - u**2 - v) * (z**2 + u * v * z + 7))


@pytest.mark.parametrize("orders", [(1, 0), (0, 2), (1, 1), (2, 1), (1, 2), (2, 2)])
def test_grids_against_the_definition(orders):
    us, vs = [R(1, 2), R(2), R(3)][: orders[0] + 1], [R(1), R(1, 3), R(5)][: orders[1] + 1]
    function, n = idd.ImplicitFunction(SURFACE, z, [u, v]), dict(zip("uv", orders, strict=True))
    grid = [[height(s, t) for t in vs] for s in us]
    values = named(us, vs, "uv") | {sp.Symbol(f"z{i}_{j}"): h for i, row in enumerate(grid) for j, h in enumerate(row)}
    expected = on_grid([us, vs], height)
    assert function.divided_difference({u: us, v: vs}, grid) == expected
    assert run_steps(function.steps(n), values) == expected
    assert function.expansion({u: us, v: vs}, grid).doit() == expected
    assert abs(function.lambdify(n)([us, vs], grid) / expected - 1) < 1e-9


def test_three_variables_with_equal_nodes():
    function = idd.ImplicitFunction("y^3 + y = u v x", "y", ["u", "v", "x"])
    ones = dict.fromkeys(product(range(2), repeat=3), 1)
    nodes = {"u": [1, 1], "v": [1, 1], "x": [2, 2]}
    expected = y
    for variable in (u, v, x):
        expected = expected.diff(variable) + expected.diff(y) * (u * v * x).diff(variable) / (3 * y**2 + 1)
    expected = expected.subs({u: 1, v: 1, x: 2, y: 1})
    assert function.divided_difference(nodes, ones) == function.expansion(nodes, ones).doit() == expected


@pytest.mark.parametrize(
    ("k", "differences", "derivatives"), [(0, 71, 24), (1, 245, 47), (2, 351, 59), (3, 245, 47), (4, 71, 24)]
)
def test_published_counts(k, differences, derivatives):  # OEIS A172003 and A172004
    orders = {"u": 4 - k, "v": k}
    assert len(GENERAL.expansion(orders).doit().expand().args) == differences
    assert len(GENERAL.derivative(orders).args) == derivatives


def test_partials_series_and_values_of_a_surface():
    assert idd.ImplicitFunction("x^2 + y^3 = z^4", "z", ["x", "y"]).derivative({"x": 2}) == (2 * z**4 - 3 * x**2) / (
        4 * z**7
    )
    function, h = idd.ImplicitFunction(SURFACE, z, [u, v]), height(u, v)
    at = {u: 1, v: 2, z: height(R(1), 2)}
    expected = h.diff(u, 2, v).subs(at)
    assert function.derivative({u: 2, v: 1}).subs(at) == function.derivative({u: 2, v: 1}, at=at) == expected
    taylor = sum(
        h.diff(u, i, v, j).subs(at) * (u - 1) ** i * (v - 2) ** j / sp.factorial(i) / sp.factorial(j)
        for i in range(4)
        for j in range(4 - i)
    )
    assert sp.expand(function.series(4, list(at.values())).removeO() - taylor) == 0
    value = function.evaluate({u: [1, "1 + 1e-50", 1], v: [2, 2]}, through=(0, 0, 0), digits=30)
    assert agree(value, expected / 2, 29)


def test_the_derivatives_of_a_system():
    assert SYSTEM.derivative(of="y") == -((2 * x * y + 1) / (y + z))
    assert SYSTEM.derivative(of=z) == (2 * x * z - 1) / (y + z)
    assert sp.denom(SYSTEM.derivative(4, of="y")) == (y + z) ** 7
    explicit = (sp.sqrt(x**4 - 4 * x + 4) - x**2) / 2
    series = SYSTEM.series(6, (0, 1, 1), of="yz + y").removeO()
    assert series == sp.series(1 - x + explicit, x, 0, 6).removeO()
    assert SYSTEM.derivative(5, of="y", at=(0, 1, 1)) == explicit.diff(x, 5).subs(x, 0)
    nodes = [R(1, 3), R(1, 3), R(-2), R(1, 3) + R(1, 10**40)]
    expected = in_mpmath(nodes, sp.lambdify(x, explicit, mp))
    assert agree(SYSTEM.evaluate(nodes, through=(0, 1.1, 0.9), of="y", digits=30), expected, 29)


def test_the_divided_differences_of_a_system():
    function = idd.ImplicitFunction([y * z - u - x * y**2 + x * z, y**3 + z - x * u * y, x - y - u], [y, z, u])
    ts = [R(1, 3), R(2), R(5, 2), R(4)]
    twisted = idd.ImplicitFunction([y**2 + z - 2 * x, y * z - x * y + z**2 - x**2], [y, z])
    xs, values = [t**2 for t in ts], {"y": ts, "z": [t**2 for t in ts]}
    assert twisted.divided_difference(xs, values, of="y") == textbook(xs, ts)
    assert run_steps(twisted.steps(3, of="y"), named(xs, ts) | named([], values["z"], "xz")) == textbook(xs, ts)
    at = {x: 2, y: 3, z: 5, u: 7}
    confluent = {sp.Symbol(f"{s}{k}"): sp.S(value) for s, value in at.items() for k in range(3)}
    assert function.divided_difference(2, of=z).xreplace(confluent) == function.derivative(2, of=z).subs(at) / 2


def test_polar_coordinates():
    r, t = sp.symbols("r t")
    polar = idd.ImplicitFunction(["u = r cos t", "v = r sin t"], ["r", "t"], ["u", "v"])
    assert polar.derivative({"u": 1}, of="t") == -sp.sin(t) / r
    assert polar.derivative({"u": 1, "v": 1}, of="r") == -sp.sin(t) * sp.cos(t) / r


def test_results_can_be_verified():
    surface, n = idd.ImplicitFunction("u^2 + v^3 + z^3 + uvz = 4", "z", ["u", "v"]), {"u": 1, "v": 1}
    for function, orders, of in ((surface, n, None), (GENERAL, n, None), (SYSTEM, 2, "z")):
        left, right = function.unevaluated(orders, of=of), function.divided_difference(orders, of=of)
        assert idd.verify(sp.Eq(left, right), function)
        assert idd.verify(sp.Eq(left, 2 * right), function).status == "refuted"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: idd.ImplicitFunction(["y + z = x"], ["y", "z"]), "one equation for each"),
        (lambda: idd.ImplicitFunction(["y + z = x", "2y + 2z = x^2"], ["y", "z"]), "Jacobian"),
        (lambda: SYSTEM.series(3, (1, 0, 0), of="y"), "not on the solution set"),
        (lambda: idd.ImplicitFunction(["y = z^2", "y + z^2 = x"], ["y", "z"]).series(3, (0, 0, 0), of="y"), "Jacobian"),
        (
            lambda: idd.ImplicitFunction(["y = z^2", "y + z^2 = x"], ["y", "z"]).evaluate(
                [-1], through=(2, 1, 1), of="y"
            ),
            "Jacobian at x = 0",
        ),
        (lambda: SYSTEM.derivative(), "of="),
        (lambda: SYSTEM.expansion(2), "one equation"),
        (lambda: GENERAL.derivative(2), "dict"),
        (lambda: GENERAL.derivative({"w": 1}), "w is not one of u, v"),
        (lambda: GENERAL.divided_difference({"u": 1, "v": 1}, [1, 2]), "2 × 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        call()
