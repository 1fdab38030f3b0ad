import flint
import mpmath as mp
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import R, agree, in_mpmath, small_fractions, x

import implicit_dd as idd

CIRCLE = idd.ImplicitFunction("x^2 + y^2 = 1")
KEPLER = [1 + R(k, 10**10) for k in range(101)]


@pytest.mark.parametrize(
    ("equation", "nodes", "through", "printed"),
    [
        ("x^2 + y^2 = 1", ["-3/5", 0, "3/5"], (0, 1), "-0.555555555555556"),
        ("x^2 + y^2 = 1", [0, "3/5", 0], (0, 1), "-0.555555555555556"),
        ("x^2 + xy + y^2 = 1", [-1, 0, 1], (0, 1), "-0.500000000000000"),
        ("y - sin(y)/2 = x", KEPLER[:21], (1, 1.5), "-0.000604897334925822"),
        ("y - sin(y)/2 = x", KEPLER, (0, 0), "7.46029162518623e-8"),
        ("log y = x", [1, "1 + 1e-200"], (0, 1), "2.71828182845905"),
        ("y^2 = x", ["1", "1e40"], (1, -1), "-1.00000000000000e-20"),
        ("(y - x^2)^3 = 0", [0, 1, 2], (0, 0), "1.00000000000000"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*repeated factor")
def test_known_values(equation, nodes, through, printed):
    assert str(idd.ImplicitFunction(equation).evaluate(nodes, through=through)) == printed


BRANCHES = [
    ("x^2 + y^2 = 25", (0, -5), lambda t: -mp.sqrt(25 - t * t)),
    ("y e^y = x + 5", (0, 1.3), lambda t: mp.lambertw(t + 5)),
    ("sinh(y) = x/5", (0, 0), lambda t: mp.asinh(t / 5)),
    ("sqrt(y) = 2 + sin(x)/9", (0, 4), lambda t: (2 + mp.sin(t) / 9) ** 2),
]


@given(st.sampled_from(BRANCHES), st.lists(small_fractions, min_size=1, max_size=6), st.integers(0, 40), st.booleans())
def test_against_mpmath(branch, offsets, closeness, is_complex):
    equation, through, y = branch
    nodes = [R(1, 7) + (1 + int(is_complex) * sp.I / 2) * offset / 10**closeness for offset in offsets]
    found = idd.ImplicitFunction(equation).enclosure([sp.expand(t) for t in nodes], through=through, digits=30)
    expected = in_mpmath(nodes, y)
    assert found.certified
    assert agree(found.value, expected, 29)
    assert expected in found
    assert expected * (1 + R(1, 10**28)) not in found


@pytest.mark.parametrize("digits", range(1, 20))
def test_the_printed_enclosure_holds_the_value(digits):
    midpoint, radius = str(CIRCLE.enclosure([0, "0.6"], through=(0, 1), digits=digits)).split(" ± ")
    assert abs(R(midpoint) + R(1, 3)) <= R(radius) < R(1, 10 ** (digits + 3))


def test_text_is_decimal_and_a_float_is_binary():
    line = idd.ImplicitFunction("y = x")
    assert agree(line.evaluate(["0.1"], through=(0, 0), digits=40), R(1, 10), 39)
    assert agree(line.evaluate([0.1], through=(0, 0), digits=40), R(0.1), 39)


@pytest.mark.parametrize(
    ("equation", "through", "y"),
    [
        ("y^2 = (x - 1)^2 + 1e-40", (0, 1), lambda t: mp.sqrt((t - 1) ** 2 + mp.mpf(10) ** -40)),
        ("y^2 - 2y sin x + sin^2 x = 1e-20", (0, "-1e-10"), lambda t: mp.sin(t) - mp.mpf(10) ** -10),
        ("(y - x^2)(y - x^2 - 1e-30) = 0", (0, "1e-30"), lambda t: t * t + mp.mpf(10) ** -30),
        ("sin(1000 y) = sin(1000 x)/2", (0, 0), lambda t: mp.asin(mp.sin(1000 * t) / 2) / 1000),
    ],
)
def test_it_stays_on_its_branch(equation, through, y):
    node = R(1, 50) if "1000" in equation else R(2)
    assert agree(idd.ImplicitFunction(equation).evaluate([node], through=through, digits=45), in_mpmath([node], y), 44)


def test_complex_nodes_are_reached_along_straight_segments():
    root = idd.ImplicitFunction("y^2 = x")
    assert agree(root.evaluate(["-1 - 0.001i"], through=("i", "0.7 + 0.7i")), -sp.sqrt(-1 - sp.I / 1000), 14)


@pytest.mark.parametrize(
    ("equation", "node", "through", "message"),
    [
        ("x^2 + y^2 = 1", "1.2", (0, 1), r"through \(0, 1\) turns vertical at x = 1, before the node 1.2"),
        ("x y = 1", "-1", (1, 1), "pole at x = 0"),
        ("y = tan x", "2", (0, 0), "pole at x = 1.5707963"),
        ("y^2 = x^2", "-1", (1, 1), "singular point at x = 0"),
        ("y = sqrt(x)", "-1", (1, 1), "at x = 0"),
        ("y = log(x)", "-1-i", ("-1+i", "0.3+2.4i"), "branch cut of the equation at x = -1"),
        (sp.Piecewise((x, x < 1), (x**2, True)) - sp.Symbol("y"), "2", (0, 0), "singularity .* at x = 1"),
        ("x^2 + y^2 = 1", "0", (0, 5), "no root is near"),
        ("x^2 + y^2 = 1", "0", (2, 1), "no root is near"),
        ("y^2 = 1e-4 + x", "0", (0, "1e-4"), "two branches"),
        ("x^3 + y^3 = 3xy", "1", (0, 0), "singular"),
        ("y - e sin y = x", "1", (0, 0), "parameter e"),
        ("y = f(x)", "1", (0, 0), "undefined function f"),
        ("y = x", "a", (0, 0), "must be a number"),
    ],
)
def test_what_stops_it_is_named(equation, node, through, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        idd.ImplicitFunction(equation).evaluate([node], through=through)


def test_a_zero_ends_with_a_stated_bound():
    with pytest.warns(idd.AccuracyWarning, match=r"zero to within \d\.\de-\d{4}"):
        assert CIRCLE.evaluate(["-0.3", "0.3"], through=(0, 1)) == 0


def test_what_arb_lacks_is_said_to_be_uncertified():
    with pytest.warns(idd.AccuracyWarning, match="not certified"):
        value = idd.ImplicitFunction(sp.elliptic_f(sp.Symbol("y"), R(1, 2)) - x).evaluate(["0.2"], through=(0, 0))
    assert agree(value, sp.Float(mp.asin(mp.ellipfun("sn", "0.2", 0.5))), 14)


def test_table_and_interpolant():
    nodes = [R(0), R(3, 5), R(0), R(-1, 2)]
    table = CIRCLE.table(nodes, through=(0, 1), digits=25)
    for i in range(4):
        for j in range(i, 4):
            assert agree(table[i, j], in_mpmath(nodes[i : j + 1], lambda t: mp.sqrt(1 - t * t)), 24)
    p = CIRCLE.interpolant(nodes, through=(0, 1), digits=25)
    assert all(agree(p.subs(x, t), sp.sqrt(1 - t**2), 22) for t in nodes)
    assert abs(p.diff(x).subs(x, 0)) < 1e-22


def test_limits_and_global_precision():
    before = mp.mp.prec, flint.ctx.prec
    for arguments in ({"digits": 0}, {"digits": 10**6}, {"parameters": {"e": 1}}):
        with pytest.raises(idd.ImplicitDDError):
            CIRCLE.evaluate([0], through=(0, 1), **arguments)
    with pytest.raises(idd.LimitError, match="precision"):
        CIRCLE.evaluate([R(k, 10**9000) for k in range(100)], through=(0, 1))
    assert (mp.mp.prec, flint.ctx.prec) == before
