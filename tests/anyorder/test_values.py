"""Formulas for any order, at n = 0, 1, 2, …, against the definition."""

import pickle
from random import Random

import mpmath as mp
import pytest
import sympy as sp
from oracles import CURVES, R, divides_by_a_difference, in_mpmath, named, textbook, x, y

import implicit_dd as idd
from implicit_dd.algebra.walk import substitute

n, h = sp.symbols("n h")
F, DD = idd.ImplicitFunction, idd.DividedDifference
f, g, P, Q = sp.symbols("f g P Q", cls=sp.Function)
NODES = [R(k, 23) for k in (3, 11, 5, 17, 8, 20, 14)]
ORDERS = range(7)


def on_curve(expr, xs, ys):
    """The value at points of a curve, with each [x_i,…,x_j]y by the definition."""
    point = named(xs, ys)
    values = dict(zip(xs, ys, strict=True))
    nodes = {node: [point[u] for u in node.axes[0]] for node in expr.atoms(DD) if node.function.func.__name__ == "y"}
    known = {node: textbook(own, [values[u] for u in own]) for node, own in nodes.items()}
    return substitute(expr.xreplace(known).doit(), {name: value.evalf(70) for name, value in point.items()})


def generated_curve(seed):
    """A polynomial g of some shape, with its constant and linear terms chosen so that it has seven rational points."""
    random = Random(seed)
    ys = [R(random.randint(1, 60), 7) for _ in NODES]
    monomials = [x**i * y**j for i in range(5) for j in range([2, 3, 5][seed % 3]) if i + j <= 4]
    random.shuffle(monomials)
    chosen = list(dict.fromkeys([y, *monomials]))[: len(NODES) + 1]
    rows = [[u.subs({x: a, y: b}) for u in chosen] for a, b in zip(NODES, ys, strict=True)]
    return sp.Matrix(rows).nullspace()[0].dot(chosen), NODES, ys


def known_curve(name):
    equation, point = CURVES[name]
    return equation, *map(list, zip(*(point(t / 2) for t in NODES), strict=True))


@pytest.mark.parametrize("method", ["divided_difference", "recursion"])
@pytest.mark.parametrize("source", [*sorted(CURVES.keys() - {"cube root"}), *range(3)])
def test_implicit_functions(source, method):
    equation, xs, ys = known_curve(source) if source in CURVES else generated_curve(source)
    formula = getattr(F(equation), method)(n)
    for order in ORDERS if source in ("circle", "quintic", 0) else ORDERS[:5]:
        value = on_curve(formula.subs(n, order), xs[: order + 1], ys[: order + 1])
        assert abs((value - textbook(xs[: order + 1], ys[: order + 1])).evalf(40)) < 1e-25, order


@pytest.mark.parametrize("seed", range(3))
def test_generated_conics_through_their_four_cases(seed):
    a, b, c, d, e = (R(Random(5 * seed + k).randint(1, 9)) * (-1) ** (k * seed) for k in range(5))
    xs = [-(d + e * t) / (a + b * t + c * t**2) for t in NODES]  # where the line y = tx meets it
    ys = [t * u for t, u in zip(NODES, xs, strict=True)]
    formula = F(a * x**2 + b * x * y + c * y**2 + d * x + e * y).expansion(n)
    assert "only triangulations" in str(formula)
    for order in ORDERS:
        assert formula.subs(n, order).doit().xreplace(named(xs, ys)) == textbook(xs[: order + 1], ys[: order + 1])


EXPLICIT = (
    "x^7; (2x-1)^4 + x; 5; 1/(3-x); 1/x^2; x^3/(2x+1)^3; (x+2)/(x^2+1); 1/(x^2-2)^2; x/(x^3+x+1); sqrt(x); "
    "x^(3/2); (2-x)^(1/3); sqrt(3x+1); 1/sqrt(1+x); 3 sqrt(1-x^2) + 1/x; x^2 exp(x); x^6 sin(x); exp(x)/(x+1); 2^x; "
    "exp(-x^2); sin(x) exp(x); x/cos(x); sin(x)^3; x^x; x sqrt(1+x^2)"
).split("; ")


@pytest.mark.parametrize("text", EXPLICIT)
def test_explicit_functions(text):
    function = idd.parse(text)
    formula = idd.divided_difference(function, x, n)
    for order in ORDERS if function.is_rational_function() else (1, 2, 3, 4):
        result = formula.subs(n, order)
        expected = in_mpmath(NODES[: order + 1], sp.lambdify(x, function, "mpmath"), digits=60)
        assert abs((result.xreplace(named(NODES, NODES)) - expected).evalf(30, chop=1e-40)) < 1e-20, order
        assert order > 3 or not divides_by_a_difference(result, sp.symbols("x:4"))


@pytest.mark.parametrize(
    "text", ["exp(2x+1)", "3^x", "sin(2x)", "cos(x)^2", "sinh(x)", "x exp(x)", "1/(x+1)", "x^4", "log(x)", "sqrt(x)"]
)
def test_equally_spaced_nodes(text):
    function, at = idd.parse(text), {sp.Symbol("x0"): R(2, 7), h: R(1, 3)}
    formula = idd.divided_difference(function, x, n, spacing=h)
    for order in ORDERS:
        nodes = [R(2, 7) + R(k, 3) for k in range(order + 1)]
        expected = textbook(nodes, [function.subs(x, node).evalf(60) for node in nodes])
        fixed = [idd.divided_difference(function, x, order, spacing=h)] if order < 4 else []
        assert all(abs(result.xreplace(at).evalf(40) - expected) < 1e-30 for result in [formula.subs(n, order), *fixed])


def test_the_forms_that_a_mathematician_writes():
    def written(function, **options):
        return str(idd.divided_difference(function, x, n, **options)).splitlines()[0]

    assert written("1/(z-x)") == "1/(∏_{k=0}^{n} (z - x_k))  for n >= 0"
    assert written("x^5") == "h_{5-n}(x_0,…,x_n)  for n >= 0"
    assert written(x ** (n + 1)) == "∑_{k=0}^{n} x_k  for n >= 0"
    assert (written(x**n, spacing=h), written(x ** (n - 1))) == ("1  for n >= 0", "0  for n >= 1")
    assert written("x f(x)") == "x_0*[x_0,…,x_n]f + [x_1,…,x_n]f  for n >= 1"
    assert written("f(x)", spacing=h) == "Δ^{n} f(x_0)/(h**n*factorial(n))  for n >= 0"
    x0 = sp.Symbol("x0")
    assert idd.divided_difference(sp.exp, x, n, spacing=h).formula == sp.exp(x0) * (
        (sp.exp(h) - 1) / h
    ) ** n / sp.factorial(n)


@pytest.mark.parametrize(
    "rule",
    [
        idd.product_rule,
        idd.quotient_rule,
        idd.chain_rule,
        idd.inverse_rule,
        lambda order: idd.chain_rule(order, g=(None, None)),
        lambda order: idd.chain_rule(order, g=("x", "y(x)")),
        lambda order: idd.product_rule(order, spacing=h),
        lambda order: idd.quotient_rule(order, "1"),
    ],
)
def test_the_rules_are_those_of_each_order(rule):
    """These are held against the paper and the definition in test_paper.py."""
    assert all(sp.expand(rule(n).subs(n, order).doit() - rule(order).doit()) == 0 for order in range(5))


def test_rules_for_given_functions():
    p, q = x**3 + 1, 1 / (x + 2)
    cases = [(idd.product_rule, p * q), (idd.quotient_rule, p / q), (idd.chain_rule, p.subs(x, q))]
    for rule, whole in cases:
        for order in ORDERS:
            xs = NODES[: order + 1]
            assert rule(n, p, q).subs(n, order).doit().xreplace(named(xs, xs)) == textbook(
                xs, [whole.subs(x, u) for u in xs]
            )
    for function in (y**3 + y, 3 * y**2 - y):
        for ys in (NODES[:count] for count in range(1, 6)):
            value = idd.inverse_rule(n, function).subs(n, len(ys) - 1).xreplace(named(ys, ys))
            assert value == textbook([function.subs(y, u) for u in ys], ys)


def test_kepler_in_other_letters():
    formula = F("M = E - e sin E", y="E", x="M").divided_difference(n).subs("e", R(1, 2))
    with mp.workdps(50):
        expected = textbook([mp.mpf(u) - mp.sin(mp.mpf(u)) / 2 for u in NODES[:5]], [mp.mpf(u) for u in NODES[:5]])
        assert abs(formula.subs(n, 4).xreplace(named(NODES, NODES, "ME")).evalf(40) - expected) < 1e-30


def test_the_papers_examples_come_out():
    circle = str(F("x^2 + y^2 = 1").expansion(n))
    assert "∑_{π∈T(0,…,n)} ∏_{(a,b,c)∈F(π)} {a,b,c}g  for n >= 2" in circle
    assert "(x_a + x_b)/((y_a + y_b)*(y_a + y_c))  if b = a + 1, c > b + 1" in circle
    assert "-1/(y_a + y_c)  otherwise" in circle
    recursion = str(F("x^2 + y^2 = 1").recursion(n))
    assert "-1/(y_i + y_j) * ∑_{k=i+1}^{j-1} [x_i,…,x_k]y*[x_k,…,x_j]y  if j >= i + 3" in recursion
    assert F("x = h(y)").expansion(n).formula == idd.inverse_rule(n).formula
    quotient = str(F("Q(x) y = P(x)").expansion(n))
    assert quotient.startswith(
        "{0,…,n}g + ∑_{r=1}^{n-2} {r,…,n}g*∑_{k=1}^{r} ∑_{0=i_0<…<i_k=r} ∏_{j=1}^{k} {i_{j-1},…,i_j,n}g"
    )
    assert "y_{i_s}*[x_{i_0},…,x_{i_s}]Q - [x_{i_0},…,x_{i_s}]P  if k = s;" in quotient


def test_it_is_an_expression_like_any_other():
    a, k = sp.symbols("a k")
    formula = F(x**2 + a * y**2 - 1).expansion(n)
    assert formula.free_symbols == {n, a}
    assert pickle.loads(pickle.dumps(formula)) == formula == formula.func(*formula.args) == formula.doit()
    assert formula.subs(a, 2).subs(n, k + 1).subs(k, 2) == formula.xreplace({n: 3}).subs(a, 2)
    assert (2 * formula).subs(n, 0) == 2 * sp.Symbol("y0")
    assert formula.subs("x0", 1) == formula
    assert "∏_{l=0}^{k}" in str(idd.divided_difference(1 / x, x, k))
    assert idd.divided_difference(x**n, x, n).subs(n, 9) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: F("x^2 + y^2 = 1").expansion(n).subs(n, 40), "up to order 10"),
        (lambda: F("x^2 + y^2 = 1").expansion(n).subs(n, -1), "negative"),
        (lambda: F("x^2 + y^2 = 1").expansion(n).subs(n, R(1, 2)), "whole number"),
        (lambda: F("x^2 + y^2 = 1").expansion(x), "is a variable"),
        (lambda: idd.divided_difference("1/(x - x_n)", "x", n), "another letter"),
        (lambda: F("x^2 + y^2 = 1").steps(n), "whole number here"),
        (lambda: F("x^2 + y^2 = 1").divided_difference(n, of="x y"), "y itself"),
        (lambda: F(["y + z = x", "y z = 1"], ["y", "z"]).divided_difference(n, of="y"), "one y in one x"),
        (lambda: idd.divided_difference("x", "x", [0, 1], spacing=h), "not with a list"),
        (lambda: idd.divided_difference("exp(x)", "x", n, spacing=0), "must not be 0"),
        (lambda: idd.divided_difference("exp(x)", "x", 2, spacing="x"), "must not hold"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(idd.ImplicitDDError, match=message):
        call()
