import flint
import mpmath as mp
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import (
    R,
    agree,
    divides_by_a_difference,
    in_mpmath,
    named,
    on_grid,
    parameters,
    small_fractions,
    textbook,
    x,
    y,
)

import implicit_dd as idd

a, b = sp.symbols("a b")
f, g = sp.symbols("f g", cls=sp.Function)
DD = idd.DividedDifference

ALGEBRAIC = [x**7 - 3 * x, (x + 1) / (x**2 + 2) ** 2, sp.sqrt(1 - x**2), x ** R(-2, 3), sp.cbrt(1 + sp.sqrt(x)), x**70]
OTHERS = [
    sp.exp(x**2),
    sp.log(1 + x) / x,
    sp.tan(x) * sp.sec(x),
    x**x,
    sp.atan(sp.sinh(x)),
    sp.besselj(1, 2 * x),
    x**sp.pi,
]


@pytest.mark.parametrize("function", ALGEBRAIC + OTHERS, ids=str)
@pytest.mark.parametrize("n", range(4))
def test_closed_forms_at_distinct_and_equal_nodes(function, n):
    form, nodes = idd.divided_difference(function, x, n), [R(1, 3), R(1, 7), R(4, 5), R(1, 2)][: n + 1]
    assert function in OTHERS or not form.has(DD)
    assert agree(
        form.xreplace(named(nodes, [])).evalf(30), in_mpmath(nodes, sp.lambdify(x, function, "mpmath"), 30), 18
    )
    confluent = form.xreplace(named([R(1, 3)] * (n + 1), [])).doit()
    assert agree(confluent, function.diff(x, n).subs(x, R(1, 3)) / sp.factorial(n), 18)


rational_functions = st.recursive(
    st.sampled_from([x, x, y, R(2), R(1, 3)]),
    lambda parts: st.builds(lambda p, q, k: [p + q, p * q, p**3, p / (1 + q**2)][k], parts, parts, st.integers(0, 3)),
    max_leaves=6,
)


@given(rational_functions, parameters, parameters)
def test_rational_functions_against_the_definition(function, xs, ys):
    xs, ys = xs[:4], ys[:3]
    expected = on_grid([xs, ys], lambda s, t: function.xreplace({x: s, y: t}))
    assert idd.divided_difference(function, (x, y), (xs, ys)) == expected
    form = idd.divided_difference(function, (x, y), (len(xs) - 1, len(ys) - 1))
    assert form.xreplace(named(xs, ys)) == expected
    assert not divides_by_a_difference(form, named(xs, ys))


@pytest.mark.parametrize("function", [f(x**2) * f(x), g(x, 1 / x), g(f(x), x) ** 2, f(x).diff(x) / f(x)], ids=str)
def test_undefined_functions(function):
    def concrete(expr):
        return expr.subs(f, sp.Lambda(x, x**4 + 1)).subs(g, sp.Lambda((x, y), x**3 * y**2 + y)).doit()

    nodes = [R(1, 2), R(2), R(3), R(5, 3)]
    assert concrete(idd.divided_difference(function, x, nodes)) == textbook(
        nodes, [concrete(function).subs(x, t) for t in nodes]
    )


def test_newtons_form_takes_over_from_the_chains():
    nodes = [R(k * k + 1, 7) for k in range(13)]
    form = idd.divided_difference(f(1 / x), x, nodes)
    assert len(form.atoms(DD)) == 12
    assert form.subs(f, sp.Lambda(x, x**14)).doit() == textbook(nodes, [t**-14 for t in nodes])


def test_known_forms():
    assert idd.divided_difference(sp.sqrt(x), x, [a, b]) == 1 / (sp.sqrt(a) + sp.sqrt(b))
    assert idd.divided_difference(x**3, x, [a, b]) == a**2 + a * b + b**2
    assert idd.divided_difference(x / (x + 1), x, [a, b]) == 1 / ((a + 1) * (b + 1))
    assert idd.divided_difference(sp.sin(x), x, [a, b]) == sp.cos((a + b) / 2) * sp.sinc((a - b) / 2)
    assert idd.divided_difference(sp.atan(x), x, [a, b]) == DD(sp.atan(x), x, [a, b])
    assert idd.divided_difference(f(x), x, [a, a, a]) == f(a).diff(a, 2) / 2


@pytest.mark.parametrize("name", ["exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "csch"])
def test_first_order_forms_hold_for_complex_nodes(name):
    function, nodes = getattr(sp, name), [2 + 5 * sp.I, -4 + sp.I / 3]
    form = idd.divided_difference(function(x), x, [a, b])
    assert not form.has(DD)
    assert agree(form.subs({a: nodes[0], b: nodes[1]}), textbook(nodes, [function(t) for t in nodes]), 18)


def test_a_part_may_be_singular_where_the_whole_is_not():
    assert idd.divided_difference(sp.sqrt(1 - x**2), x, [-1, 0, 1]) == -1


@pytest.mark.parametrize(
    ("function", "nodes"),
    [(1 / x, [0, 1]), (sp.sqrt(x), [0, 0]), (abs(x), [0, 0]), (sp.Max(x, 0), [0, 0]), (sp.log(x), [0, 1])],
)
def test_singular_nodes_are_refused(function, nodes):
    with pytest.raises(idd.PointError):
        idd.divided_difference(function, x, nodes)
    with pytest.raises(idd.PointError):
        DD(function, x, nodes).evalf()


def test_large_forms_are_refused_until_the_limit_is_raised():
    with pytest.raises(idd.LimitError, match="1,000,000"):
        idd.divided_difference(sp.sqrt(x), x, 40)
    with pytest.raises(idd.LimitError, match="50 nodes"):
        idd.divided_difference(sp.sqrt(x), x, 4, max_size=50)
    with pytest.raises(idd.LimitError, match="order 10"):
        idd.chain_rule(11)


@pytest.mark.parametrize(
    ("function", "nodes", "value", "digits"),
    [
        (sp.exp(x), [R(k, 16) for k in range(11)], (16 * (sp.exp(R(1, 16)) - 1)) ** 10 / sp.factorial(10), 40),
        (sp.exp(x), [1, 1 + R(1, 10**200)], sp.E, 199),
        (sp.log(x), [1 + R(k, 2**25) for k in range(4)], R("0.33333328862985419"), 16),
        (sp.atan(x), [-2, 2], sp.atan(2) / 2, 30),
        (sp.zeta(x), [2, 2], sp.Float("-0.93754825431584375370257409456786", 32), 28),
        (sp.Piecewise((x**2, x > 1), (x, True)), [0, 2, 2], 1, 20),
        (abs(x), [-1, 2, 2], R(2, 9), 20),
        (1 + sp.exp(-x), [5000, 5001], sp.exp(-5001) - sp.exp(-5000), 20),
    ],
)
def test_evalf_of_known_values(function, nodes, value, digits):
    assert abs((DD(function, x, nodes).evalf(digits + 1) / value).evalf(digits + 20) - 1) < R(1, 10**digits)


@given(
    st.sampled_from(["exp", "atan", "erf", "airyai"]),
    st.lists(small_fractions, min_size=1, max_size=5),
    st.integers(0, 30),
)
def test_evalf_against_mpmath(name, offsets, closeness):
    nodes = [R(1, 3) + offset / 10**closeness for offset in offsets]
    assert agree(DD(getattr(sp, name)(x), x, nodes).evalf(30), in_mpmath(nodes, getattr(mp, name), 200), 29)


def test_bivariate_evalf():
    tiny = R(1, 10**60)
    node = DD(sp.exp(x * y), (x, y), ([1, 1 + tiny], [2, 2]))
    assert agree(node.evalf(40), 3 * sp.exp(2), 39)


def test_a_zero_is_zero_and_the_global_precision_stays():
    before = mp.mp.prec, flint.ctx.prec, flint.ctx.cap
    assert DD(sp.cos(x), x, [R(-1, 3), R(1, 3)]).evalf(50) == 0
    assert (mp.mp.prec, flint.ctx.prec, flint.ctx.cap) == before


def test_what_arb_lacks_is_said_to_be_uncertified():
    nodes = [R(1, 3), R(1, 3) + R(1, 10**20)]
    with pytest.warns(idd.AccuracyWarning, match="elliptic_f"):
        value = DD(sp.elliptic_f(x, R(1, 2)), x, nodes).evalf(20)
    assert agree(value, in_mpmath(nodes, lambda t: mp.ellipf(t, 0.5), 30), 19)
