"""Results as one would write them: plain numbers, the textbook's weights, and terms in an evident order."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import R, small_fractions, x

import implicit_dd as idd

DD = idd.DividedDifference
a, b, c, h, z = sp.symbols("a b c h z")
f = sp.Function("f")


@pytest.mark.parametrize(
    ("function", "nodes", "value"),
    [
        ("2^x", [0, 1], 1),
        ("log(x)", [1, 2], sp.log(2)),
        ("exp(x)", [0, 1, 2], (sp.E - 1) ** 2 / 2),
        ("exp(x)", [0, 0, 1], sp.E - 2),
        ("sin(x)", [0, "pi/6", "pi/2"], -3 / sp.pi**2),
        ("atan(x)", [-2, 2], sp.atan(2) / 2),
        ("abs(x)", [-1, 2], R(1, 3)),
        ("max(x-2,0)^3", [0, 2, 2, 3, 5], R(2, 15)),
        ("abs(x)^3", [0, 0, 0, 1], 1),
        (sp.Piecewise((x**2, x > 1), (2 * x - 1, True)), [0, 1, 1, 2], R(1, 2)),
    ],
)
def test_at_exact_numbers(function, nodes, value):
    assert idd.divided_difference(function, x, nodes) == value == DD(function, x, nodes).doit()


@pytest.mark.parametrize(
    ("function", "times"), [("abs(x)", 2), ("max(x,0)^3", 4), ("Heaviside(x)", 2), ("sign(x)^2", 2)]
)
def test_pieces_that_do_not_meet_smoothly_enough(function, times):
    with pytest.raises(idd.PointError):
        idd.divided_difference(function, x, [0] * times + [1])


def test_close_numbers_keep_a_form_that_does_not_cancel():
    assert abs(idd.divided_difference("exp(x)", x, [0, "1e-60", "2e-60"]).evalf(30) - R(1, 2)) < 1e-29


def test_the_definition():
    def opened(function, nodes):
        return DD(function, x, nodes).rewrite("definition")

    assert opened(sp.exp(x), [0, 0, z]) == (sp.exp(z) - 1 - z) / z**2
    assert opened(f(x), [a - h, a, a + h]) == (f(a - h) - 2 * f(a) + f(a + h)) / h**2 / 2
    assert opened(f(x), [a, b]) == (f(b) - f(a)) / (b - a)
    assert opened(f(x), [a, b, c]).coeff(f(b)) == 1 / ((b - a) * (b - c))
    assert not idd.ImplicitFunction("g(x,y)").expansion(2).rewrite("definition").has(DD, idd.Bracket)


@given(st.lists(st.sampled_from([a, b, a + h, a - 2 * h, R(1, 2)]), min_size=1, max_size=5), small_fractions)
def test_the_definition_at_repeated_nodes(nodes, pole):
    """[x_0,…,x_n] 1/(z - x) is 1/Π(z - x_k)."""
    at = {a: R(31, 7), b: R(-17, 3), h: R(2, 13), z: pole + 9}
    assert DD(1 / (z - x), x, nodes).rewrite("definition").subs(at) == sp.Mul(*(1 / (z - u) for u in nodes)).subs(at)


@pytest.mark.parametrize(
    "nodes", [[a - h, a, a + h / 2, a + h, a + 2 * h, a + 10 * h], [-h, 0, h], [a, a + 1, b, b + 1]]
)
def test_nodes_are_listed_in_their_order(nodes):
    assert DD(f(x), x, nodes[::-1]).axes == (tuple(nodes),)


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        (
            ["derive", "y - e sin y = x", "--order", 2],
            "e*[y0,y1,y2]sin/((1 - e*[y0,y1]sin)*(1 - e*[y0,y2]sin)*(1 - e*[y1,y2]sin))",
        ),
        (["series", "y^3 - xy = 24", "--at", "1,3", "--order", 2], "3 + 3*(x - 1)/26 + O((x - 1)**2)"),
        (["series", "x y = 1", "--at", "1,1", "--order", 3], "1 - (x - 1) + (x - 1)**2 + O((x - 1)**3)"),
        (["derive", "sqrt(1-x^2)", "--order", 1], "-(x0 + x1)/(sqrt(1 - x0**2) + sqrt(1 - x1**2))"),
        (["derive", "exp(x)", "--nodes", "0,0,z", "--definition"], "(exp(z) - z - 1)/z**2"),
        (["derive", "1/t", "--x", "t", "--order", 1, "--spacing", "h"], "-1/(t0*(t0 + h))"),
        (["evaluate", "exp(x)", "--nodes", "0,0,1", "--digits", 6], "0.718282"),
        (["evaluate", "x y = a", "--nodes", "-1,2", "--set", "a=4", "--digits", 3], "2.00"),
    ],
)
def test_the_command(arguments, output, run):
    assert run(*arguments) == (0, output + "\n", "")


def test_polynomials_in_two_letters_go_by_falling_powers():
    assert (
        idd.latex(idd.parse("y^7 + x^2 y^6 + x^6 y - x^5 + x^5 y^3"))
        == "x^{6} y + x^{5} y^{3} - x^{5} + x^{2} y^{6} + y^{7}"
    )


def test_an_implicit_function_still_needs_its_branch(run):
    status, _, errors = run("evaluate", "x^2 + y^2 = 1", "--nodes", "0,0.5")
    assert (status, "--through" in errors) == (2, True)
