"""Explicit functions at nodes that are floats, tiny, huge, or on a pole, a kink or a cut of a part."""

import pickle

import mpmath as mp
import pytest
import sympy as sp
from oracles import R, agree, in_mpmath, x

import implicit_dd as idd

DD = idd.DividedDifference
a, b = sp.symbols("a b")


def closed(f, nodes):
    return idd.divided_difference(f, "x", nodes)


def exact(nodes):
    return [R(node) if isinstance(node, float) else idd.parse(str(node)) for node in nodes]


@pytest.mark.parametrize(
    ("text", "nodes", "f"),
    [
        ("exp(-x^2) + exp(-x)", [0.1, 0.2], lambda t: mp.exp(-t * t) + mp.exp(-t)),
        ("sqrt(1+x^2)", [0.5, 0.51], lambda t: mp.sqrt(1 + t * t)),
        ("sqrt(x)", ["4", "4+1e-200"], mp.sqrt),
        ("sqrt(x)", [0.1, -0.2, 0.3, 0.1], mp.sqrt),
        ("x^x", [1.1, 1.2], lambda t: t**t),
        ("x^x", ["1.23456789", "1.5", "2"], lambda t: t**t),
        ("x^1.667", [0.1, 0.2, 0.2], lambda t: t ** (mp.mpf(1667) / 1000)),
        ("(3x)^0.123456789", ["0.7", "0.7"], lambda t: (3 * t) ** (mp.mpf(123456789) / 10**9)),
        ("2^x", [10**12, 0.1], lambda t: 2**t),
        ("gamma(x)", [10**9, 10**9 + 1], mp.gamma),
        ("1/gamma(x)", [0, 1], mp.rgamma),
        ("x/gamma(x) + x^2", [-1, 0, 2], lambda t: t * mp.rgamma(t) + t * t),
        ("1/log(x)", [0, 2], lambda t: 1 / mp.log(t)),
        ("asin(x^2)", [-1, 0, 1], lambda t: mp.asin(t * t)),
        ("abs(x^2 - 1)", [-1, 0, 1], lambda t: abs(t * t - 1)),
        ("abs(1 + sqrt(-1) x)", [1, 1, 2], lambda t: mp.sqrt(1 + t * t)),
        ("asech(x)", [-2, -2], mp.asech),
        ("sinc(x)", [0, 0, 0], mp.sinc),
        ("polylog(2, x)", [0, 0, "1/2"], lambda t: mp.polylog(2, t)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_closed_forms_and_certified_values(text, nodes, f):
    expected = in_mpmath(exact(nodes), f, 260 if "4+1e-200" in nodes else 40)
    assert agree(closed(text, nodes).evalf(30), expected, 18)
    assert agree(DD(text, "x", nodes).evalf(20), expected, 18)


def test_a_base_that_a_product_holds_twice():
    assert agree(closed("1/sqrt(x/a)", [1, 2, 3]).subs(a, 2), in_mpmath([1, 2, 3], lambda t: mp.sqrt(2 / t)), 18)


@pytest.mark.parametrize("tiny", ["1 - erf(60)", "1 - tanh(3000)", "cos(exp(-3000)) - 1"])
def test_tiny_is_not_zero(tiny):
    with mp.workdps(3000):
        h = eval(tiny, vars(mp))
        expected = 1 / (mp.sqrt(h) + mp.sqrt(2 * h))
        expected = sp.Float(mp.re(expected), 30) + sp.I * sp.Float(mp.im(expected), 30)
    for value in (DD("sqrt(x)", "x", [tiny, f"2({tiny})"]), closed("sqrt(x)", [tiny, f"2({tiny})"])):
        assert agree(value.evalf(20), expected, 18)


def test_what_is_too_tiny_to_see_is_refused():
    with pytest.raises(idd.LimitError, match="cannot tell whether"):
        closed("x^2", ["1 - erf(1000)", 0])


def test_a_zero_that_has_no_proof_is_still_zero():
    assert closed("sqrt(x)", ["atan(1/2) + atan(1/3)", "pi/4"]) == 1 / (
        2 * sp.sqrt(sp.atan(R(1, 2)) + sp.atan(R(1, 3)))
    )


@pytest.mark.parametrize(
    ("text", "nodes", "message"),
    [
        ("acot(x)", [0, 0], "acot"),
        ("acos(1 - x^2)", [0, 0], "branch point"),
        ("(x^2)^0.35", [0, 0], "branch point"),
        ("log(sqrt(-1) x - 1)", [0, 0], "branch cut"),
        ("max(x, a)", ["a", "a"], "kink"),
        ("abs(f(x) - f(1))", [1, 1], "kink"),
        ("floor(x^2)", ["sqrt(2)", "sqrt(2)"], "jump"),
        ("1/(x^2 - 2x - 1)", ["1 + sqrt(2)", 0], "no value"),
        ("gamma(x^2 - 2x - 2)", ["1 + sqrt(2)", 0], "no value"),
        ("x besselj(0, 1/x)", [0, 1], "no value"),
        ("max(x, 0)", [sp.I, 1], "no value"),
    ],
)
def test_what_has_no_value_is_refused(text, nodes, message):
    with pytest.raises(idd.PointError, match=message):
        closed(text, nodes)
    if (node := DD(text, "x", nodes)).is_number:
        with pytest.raises(idd.PointError):
            node.evalf()


def test_a_root_has_the_derivatives_that_it_has():
    assert closed("x^(3/2)", [0, 0]) == 0


def test_a_high_derivative_at_one_node():
    with mp.workdps(60):
        expected = sp.Float(mp.taylor(lambda t: mp.exp(mp.sin(t)), 1, 20)[-1], 30)
    assert agree(closed("exp(sin(x))", [1] * 21).evalf(40), expected, 18)


def test_a_held_power_is_an_ordinary_number():
    result = closed("sqrt(1 + x^2)", [0.5, 0.51])
    value = float(in_mpmath([R(0.5), R(0.51)], lambda t: mp.sqrt(1 + t * t)))
    assert idd.parse(str(result)) == idd.parse(idd.latex(result)) == pickle.loads(pickle.dumps(result)) == result
    for same in (result, sp.simplify(result), sp.lambdify([], result)(), sp.sqrt(sp.expand(result**2))):
        assert float(same) == pytest.approx(value, rel=1e-14)


def test_nodes_take_text():
    assert agree(DD("log(x)", "x", [1, 2]).evalf(20), sp.log(2), 18)
    assert DD("x y^2", ("x", "y"), (["a", "b"], "a, b")).doit() == a + b
    assert DD(x**2, "x", "a, 1/2") == DD(x**2, x, [a, R(1, 2)])
    assert str(idd.Bracket("x^2 + y^2 - 1", ("x", "y"), indices=(0, 2, 4)).doit()) == "-1/(y0 + y4)"


def test_a_hopeless_order_is_refused_and_a_cheap_one_is_not():
    with pytest.raises(idd.LimitError, match="order 300"):
        closed("exp(x^2)", 300)
    assert closed("x^50 + 1/x", list(range(1, 102))) == 1 / sp.factorial(101)
