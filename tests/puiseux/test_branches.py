"""Branches with known terms, and how they are listed, printed and refused."""

import pickle

import mpmath as mp
import pytest
import sympy as sp
from sympy import E, I, O, oo, pi, sqrt

import implicit_dd as idd

F, R = idd.ImplicitFunction, sp.Rational
x, y, a, r = sp.symbols("x y a r")
p, s = sqrt(2) * sqrt(E) * sqrt(x + 1 / E), sqrt(x)


def both(form, root):
    return [form(root), form(-root)]


@pytest.mark.parametrize(
    ("equation", "at", "order", "expected"),
    [
        ("x^3 + y^3 = 3xy", (0, 0), 3, [x**2 / 3, *both(lambda u: u - x**2 / 6, sqrt(3) * s)]),
        ("(x^2 + y^2)^3 = x^2 - y^2", (0, 0), 2, [x, -x]),
        ("y e^y = x", ("-1/e", -1), 2, both(lambda u: -1 + u - u**2 / 3 + 11 * u**3 / 72, p)),
        ("y = LambertW(x)", ("-1/e", -1), 2, [-1 + p - p**2 / 3 + 11 * p**3 / 72]),
        ("y = zeta(x)", (1,), 2, [1 / (x - 1) + sp.EulerGamma - sp.stieltjes(1) * (x - 1)]),
        ("sin(x + y) = sin(x) + sin(y)", (0, 0), 4, [0, -x]),
        ("y = (sin(x)/x)^(1/x^2)", (0,), 3, [sp.exp(R(-1, 6)) * (1 - x**2 / 180)]),
        ("y = max(x, x^2)", (0, 0), 3, [x, x**2]),
        ("y sin y = x", (0, 0), 3, both(lambda u: u + u**3 / 12 + 29 * u**5 / 1440, s)),
        ("y = x - atan(1/y)", (oo,), 4, [x - 1 / x - 2 / (3 * x**3)]),
        ("y = x - atan(1/y)", ("-oo", "oo"), 4, [x - 1 / x - 2 / (3 * x**3)]),
        ("x = coth(y) - 1/y", (0, 0), 6, [3 * x + 9 * x**3 / 5 + 297 * x**5 / 175]),
        ("x^2 + y^2 = 1", (1, 0), 2, both(lambda u: u - u**3 / 8, sqrt(2) * sqrt(1 - x))),
        ("x^2 + y^2 = 1", (0,), 4, [1 - x**2 / 2, x**2 / 2 - 1]),
        ("x^2 + y^2 = 1", "oo", 3, both(lambda u: u * (x - 1 / (2 * x)), I)),
        ("x y^2 + y = 1", (0,), 3, [1 - x + 2 * x**2, -1 / x - 1 + x - 2 * x**2]),
        ("x y^2 + y = 1", {"x": 0, "y": oo}, 1, [-1 / x - 1]),
        ("y^4 = x", (0,), 1, [u * x ** R(1, 4) for u in (1, -1, I, -I)]),
        ("x (y^2 - x) = 0", (0,), 9, [s, -s]),
        ("y^2 = x^3 + a x^2", (0, 0), 3, both(lambda u: u * x + x**2 / (2 * u), sqrt(a))),
        ("tan(y) = 1/x", (0, "pi/2"), 4, [pi / 2 - x + x**3 / 3]),
        ("y^2 = sin(x)", ("pi",), 3, both(lambda u: u - u**5 / 12, sqrt(pi - x))),
        ("sin(x - y)/(x - y) = 1 - x^2", (0, 0), 2, both(lambda u: x + u * x, sqrt(6))),
    ],
)
def test_known_terms(equation, at, order, expected):
    found = F(equation).branches(order, at)
    assert [sp.expand(u.removeO()) for u in found] == [sp.expand(u) for u in expected]


@pytest.mark.parametrize(
    ("equation", "g", "at", "count"),
    [
        ("y - sin(y) = x", lambda x, y: y - mp.sin(y) - x, (0, 0), 3),
        ("x^y = y^x", lambda x, y: x**y - y**x, (E, E), 2),
        ("cos(y) = e^x", lambda x, y: mp.cos(y) - mp.exp(x), (0, 0), 2),
        ("sinc(y) = x", lambda x, y: mp.sinc(y) - x, (1, 0), 2),
        ("y - log(1 + y) = x sin(x)", lambda x, y: y - mp.log1p(y) - x * mp.sin(x), (0, 0), 2),
        ("tan(y)^2 = x^3 + x y^3", lambda x, y: mp.tan(y) ** 2 - x**3 - x * y**3, (0, 0), 2),
        ("x gamma(y) = 1", lambda x, y: x - mp.rgamma(y), (0, -1), 1),
        ("(e^(x+y) - e^x)/y = 1 + x", lambda x, y: mp.exp(x) * mp.expm1(y) / y - 1 - x, (0, 0), 1),
    ],
)
def test_analytic_curves_against_mpmath(equation, g, at, count):
    order, found = 4, F(equation).branches(4, at)
    assert len(set(found)) == count
    with mp.workdps(120):
        for branch in found:
            for h in (R(1, 10**6), R(-1, 10**12)):
                place, value = (
                    mp.mpc(*u.evalf(120).as_real_imag()) for u in (at[0] + h, branch.removeO().subs(x, at[0] + h))
                )
                root = mp.findroot(
                    lambda y, place=place: g(place, y), (value, value * (1 + mp.mpf(h) ** 3)), verify=False
                )
                assert abs(root - value) < 100 * abs(h) ** order


def test_the_count_is_the_degree_without_repeated_factors():
    with pytest.warns(idd.ReadingWarning):
        assert len(F("(y^2 - x)^2 (y - 1) = 0").branches(2, (0,))) == 3


def test_a_branch_of_high_order_has_the_terms_of_lagranges_formula():
    """y = x^4·w(x^5), with 2w + u·w^3 = 1."""
    terms = ((-1) ** k * sp.binomial(3 * k, k) / ((2 * k + 1) * 2 ** (3 * k + 1)) * x ** (4 + 5 * k) for k in range(40))
    assert F("y^3 + 2 x^3 y = x^7").branches(200, (0,))[0].removeO() == sp.Add(*terms)


def test_real_branches_come_first():
    found = F("y^5 - y - 1 = x").branches(1, (0,))
    values = [complex(u.removeO().eval_approx(15)) for u in found]
    assert [z.imag == 0 for z in values] == [True] + 4 * [False]
    assert all(abs(z**5 - z - 1) < 1e-12 for z in values)
    assert "where r1 ≈ 1.16730 solves r1**5 - r1 - 1 = 0" in repr(found)


@pytest.mark.parametrize(
    ("equation", "at", "zeros"),
    [
        ("y^2 = x^3 + a x^2", (0, 0), [a]),
        ("x^2 + y^2 = r^2", ("r", 0), [r]),
        ("y^2 + a y + 1 = x", (0,), [a - 2, a + 2]),
        ("(a - 1) y + y^2 = x", (0, 0), [a - 1]),
        ("y = sqrt(a x^2 + x^3)", (0,), [a]),
        ("y^2 = f(x)", (0,), [sp.Function("f")(0)]),
        ("y^2 = x + a x^2", (0, 0), []),
        ("x^2 + y^2 = 1", (0, a), [a**2 - 1, a]),
    ],
)
def test_conditions(equation, at, zeros):
    found = F(equation).branches(2, at)
    assert {condition.lhs for condition in found.conditions} == set(zeros)
    assert ("provided that" in repr(found)) == ("provided that" in idd.latex(found)) == bool(zeros)


def test_each_side_of_a_kink_has_its_own_branches():
    found = F("y^2 = abs(x)").branches(1, (0, 0))
    assert [u.removeO() for u in found] == [s, -s, sqrt(-x), -sqrt(-x)]
    assert found.sides == [x > 0, x > 0, x < 0, x < 0]
    assert [u.removeO() for u in F("sqrt(y) = x").branches(3, (0, 0))] == [x**2]


@pytest.mark.parametrize("value", [-2, R(-1, 2), R(1, 2), 3])
@pytest.mark.parametrize(
    "g", [y + a * abs(y) - x, sqrt(y) - a * x, abs(y) - (a - 1) * x**2, y * abs(y) - a * x], ids=str
)
def test_a_side_may_depend_on_a_parameter(g, value):
    found, real = F(g).branches(3, (0, 0)), sp.Symbol("y", real=True)
    for place in (R(1, 9), R(-1, 9)):
        at = {a: value, x: place}
        values = [u.removeO().subs(at) for u, side in zip(found, found.sides, strict=True) if side.subs(at)]
        assert sorted(values) == sorted(sp.solve(g.subs(at).subs(y, real), real))


def test_a_quotient_of_roots_holds_on_both_sides():
    found = F("y = sinh(sqrt(x))/sqrt(x)").branches(2, (0,))
    assert ([u.removeO() for u in found], found.sides) == ([1 + x / 6], [sp.true])


@pytest.mark.parametrize("equation", ["y^3 = x^2", "y^5 = x", "(y^3 - x)(y^2 + 1) = 0"])
def test_what_is_real_on_the_left_comes_before_what_is_never_real(equation):
    right, left, *_ = (u.removeO() for u in F(equation).branches(2, (0,)))
    assert [complex(right.subs(x, 2)).imag, complex(left.subs(x, -2)).imag] == pytest.approx([0, 0])


def test_constants_stay_short():
    assert F("x^y = y^x").branches(6, (E, E)) == F("y log(x) = x log(y)").branches(6, (E, E))


def test_a_float_centre_is_no_decimal():
    with pytest.warns(idd.ReadingWarning, match="binary"):
        F("y^2 = x - 0.1").branches(1, (0.1,))


def test_where_names_only_coefficients():
    display = idd.latex_display(F("y^2 = (a^2 + b^2 + c^2) (x - 1)^2 + (x - 1)^3").branches(4, (1, 0)), where=True)
    series, definitions = display.split("where")
    assert "A_{1}" in series
    assert "x" not in definitions.replace("text", "")


def test_branches_print_in_rising_powers():
    found = F("(y - 1)^2 = (x - 2) y").branches(2, (2, 1))
    assert str(found[0]) == "1 + sqrt(x - 2) + (x - 2)/2 + (x - 2)**(3/2)/8 + O((x - 2)**2, (x, 2))"
    assert repr(found).startswith("y1 = 1 + sqrt(x - 2) + (x - 2)/2 + (x - 2)**(3/2)/8 + O((x - 2)**2)\n")
    for latex in (idd.latex(found), idd.latex_display(found), sp.latex(found[0])):
        assert latex.index(r"\sqrt") < latex.index("{8}") < latex.index("O")


def test_branches_are_ordinary_expressions():
    found = F("y^2 = x + x^2").branches(2, (0,))
    assert found[0] == s + s**3 / 2 + O(x**2)
    assert found[0] + found[1] == O(x**2)
    assert type(found[0].removeO()) is sp.Add
    assert sp.lambdify(x, found[0].removeO())(0.25) == 0.5625
    again = pickle.loads(pickle.dumps(found))
    assert (again, repr(again)) == (found, repr(found))


@pytest.mark.parametrize("centre", [0, 3, R(-1, 2), -1 / E, oo])
def test_the_remainder_is_sympys(centre):
    (branch,) = F("y = 1/(x - 7)").branches(3, (centre,))
    assert branch.getO() == O(x**-3 if centre is oo else (x - centre) ** 3, (x, centre))


@pytest.mark.parametrize(
    ("equation", "at", "order", "error", "message"),
    [
        ("y + log(y) = x", (oo, oo), 2, idd.ImplicitDDError, "logarithms or exponentials"),
        ("y e^y = x", (oo,), 2, idd.ImplicitDDError, "logarithms or exponentials"),
        ("y^2 = exp(-1/x^2)", (0, 0), 2, idd.ImplicitDDError, "logarithms or exponentials"),
        ("atan(y/x) = x", (0, 0), 2, idd.ImplicitDDError, "no known expansion"),
        ("y = sqrt(x + y)", (0, 0), 2, idd.ImplicitDDError, "by squaring"),
        ("y = log(sqrt(-1) x - 1)", (0,), 2, idd.ImplicitDDError, "branch cut"),
        ("y = sqrt(a + sqrt(-1) x)", (0,), 2, idd.ImplicitDDError, "branch cut"),
        ("y = log(a + sqrt(-1) x)", (0,), 2, idd.ImplicitDDError, "branch cut"),
        ("sqrt(y) = sqrt(-1) + x", (0, -1), 2, idd.ImplicitDDError, "branch cut"),
        ("sin(y) = x", (0,), 2, idd.ImplicitDDError, "give its y too"),
        ("y^5 + a y + 1 = x", (0,), 2, idd.ImplicitDDError, "no usable formula"),
        ("x^2 + y^2 = 1", (0, 0), 2, idd.PointError, "not on the curve"),
        ("x^2 + y^2 = 1", (0, oo), 2, idd.PointError, "no branch"),
        ("x^2 + y^2 = 1", (0, 1, 2), 2, idd.ImplicitDDError, "the point must be"),
        ("y^2 = x", (0,), 2001, idd.LimitError, "limit is 2,000"),
        ("y sin y = x", (0, 0), 1000, idd.LimitError, "degree 250"),
        ("y^50 + y + 3 = x", (0,), 2, idd.LimitError, "degree 50"),
        ("y^900 = x + x^2", (0,), 200, idd.LimitError, "size limit"),
        ("sin(x^2 - y^3)/(x^2 - y^3) = 1 + x + y", (0, 0), 2, idd.LimitError, "denominator"),
    ],
)
def test_refusals(equation, at, order, error, message):
    with pytest.raises(error, match=message):
        F(equation).branches(order, at)


def test_series_at_a_singular_point_names_branches():
    with pytest.raises(idd.PointError, match="branches"):
        F("x^3 + y^3 = 3xy").series(3, (0, 0))


def test_the_plot_has_the_curve_and_each_real_branch():
    axes = pytest.importorskip("matplotlib.figure").Figure().subplots()
    curve, *branches = F("x y (y^2 + 1) = y^2 + 1").branches(3, (0,)).plot(ax=axes, ylim=(-4, 4)).get_lines()
    assert [line.get_label() for line in branches] == ["$y_{1}$"]
    for line in (curve, *branches):
        products = [u * v for u, v in line.get_xydata() if u]
        assert len(products) > 100
        assert products == pytest.approx([1] * len(products), abs=1e-3)
    with pytest.raises(idd.ImplicitDDError, match="numbers in place of a"):
        F("y^2 = a x").branches(2, (0,)).plot()
