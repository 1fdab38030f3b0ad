"""Each result of the paper, against the formula as it is printed there."""

from itertools import combinations, pairwise

import pytest
import sympy as sp
from oracles import R, named, textbook, x, y

import implicit_dd as idd

g, h, P, Q = sp.symbols("g h P Q", cls=sp.Function)
X, Y = sp.symbols("x:8"), sp.symbols("y:8")
GENERAL = idd.ImplicitFunction(g(x, y))
CIRCLE = idd.ImplicitFunction("x^2 + y^2 = 1")


def G(spec):
    """[01;1]g for "01;1"."""
    xs, ys = spec.split(";")
    return idd.DividedDifference(g(x, y), (x, y), ([X[int(i)] for i in xs], [Y[int(i)] for i in ys]))


def B(digits, function=None):
    return idd.Bracket(g(x, y) if function is None else function, (x, y), indices=[int(i) for i in digits])


def D(digits):
    return idd.DividedDifference(sp.Function("y")(x), x, [X[int(i)] for i in digits])


def same(a, b):
    """Equal as rational functions of the nodes in them."""
    names = {node: sp.Dummy() for node in a.atoms(idd.DividedDifference) | b.atoms(idd.DividedDifference)}
    return sp.cancel(sp.together((a - b).xreplace(names))) == 0


def test_chain_rule_4_against_the_definition():
    outer, phi, psi = x**3 * y**2 + 1 / (x + y), x**2 + 1, 1 / (x + 5)
    nodes = [R(1, 2), 2, 3, R(7, 3)]
    composed = outer.subs({x: phi, y: psi}, simultaneous=True)
    assert idd.chain_rule(nodes, outer, (phi, psi)) == textbook(nodes, [composed.subs(x, t) for t in nodes])


def test_chain_rule_5():
    graph = sp.Function("y")
    values = {graph(X[k]): Y[k] for k in range(3)}
    first, second = (idd.chain_rule(n, g, (x, graph(x))).subs(values) for n in (1, 2))
    assert first == G("0;01") * D("01") + G("01;1")
    assert second == G("0;02") * D("012") + G("0;012") * D("01") * D("12") + G("01;12") * D("12") + G("012;2")


def test_first_order_6():
    assert GENERAL.expansion(1) == GENERAL.divided_difference(1) == -G("01;1") / G("0;01")


def test_recursion_7():
    expected = -(G("0;012") * D("01") * D("12") + G("01;12") * D("12") + G("012;2")) / G("0;02")
    assert same(GENERAL.recursion(2, brackets=False), expected)


def test_brackets_8():
    def f(i, j):
        return G(f"{i}{j};{j}") / G(f"{i};{i}{j}")

    assert same(B("023").doit(), G("0;023") / G("0;03") * f(2, 3))
    assert same(B("013").doit(), G("0;013") / G("0;03") * f(0, 1) - G("01;13") / G("0;03"))
    assert same(B("012").doit(), (-G("0;012") * f(0, 1) * f(1, 2) + G("01;12") * f(1, 2) - G("012;2")) / G("0;02"))


def test_recursions_9_to_11():
    assert GENERAL.recursion(2) == B("012")
    assert GENERAL.recursion(3) == B("0123") + B("023") * D("012") + B("013") * D("123")
    assert GENERAL.recursion(4) == sp.Add(
        B("01234") + B("0134") * D("123") + B("034") * D("0123") + B("0124") * D("234"),
        B("0234") * D("012") + B("014") * D("1234") + B("024") * D("012") * D("234"),
    )


@pytest.mark.parametrize(
    ("n", "terms"),
    [
        (2, "012"),
        (3, "0123 + 023 012 + 013 123"),
        (
            4,
            "01234 + 0134 123 + 034 013 123 + 034 0123 + 034 023 012 + 0124 234 + "
            "0234 012 + 014 134 123 + 014 1234 + 014 124 234 + 024 012 234",
        ),
    ],
)
def test_expansions_12_to_14(n, terms):
    assert GENERAL.expansion(n) == sp.Add(*(sp.Mul(*map(B, term.split())) for term in terms.split("+")))


@pytest.mark.parametrize(("n", "count"), [(1, 1), (2, 3), (3, 13), (4, 71), (5, 441)])  # OEIS A162326
def test_terms_with_the_brackets_opened(n, count):
    assert len(sp.Add.make_args(GENERAL.expansion(n).doit().expand())) == count


def test_example_1_has_four_kinds_of_bracket():
    def s(a, b):
        return (X[a] + X[b]) / (Y[a] + Y[b])

    circle = x**2 + y**2 - 1
    assert same(B("012", circle).doit(), -(1 + s(0, 1) * s(1, 2)) / (Y[0] + Y[2]))
    assert B("013", circle).doit() == s(0, 1) / (Y[0] + Y[3])
    assert B("023", circle).doit() == s(2, 3) / (Y[0] + Y[3])
    assert B("024", circle).doit() == -1 / (Y[0] + Y[4])


@pytest.mark.parametrize("n", range(2, 9))
def test_example_1_has_catalan_many_terms(n):
    assert len(sp.Add.make_args(CIRCLE.expansion(n))) == sp.catalan(n - 1)


def test_example_1_at_order_3():
    def s(a, b):
        return (X[a] + X[b]) / (Y[a] + Y[b])

    first = -1 / ((Y[0] + Y[3]) * (Y[0] + Y[2])) * (1 + s(0, 1) * s(1, 2)) * s(2, 3)
    second = -1 / ((Y[0] + Y[3]) * (Y[1] + Y[3])) * (1 + s(1, 2) * s(2, 3)) * s(0, 1)
    ours = CIRCLE.divided_difference(3)
    assert same(ours, first + second)
    assert sp.count_ops(ours) <= sp.count_ops(first + second)


@pytest.mark.parametrize("n", range(1, 5))
def test_example_2_follows_from_the_main_theorem(n):
    assert same(idd.ImplicitFunction(x - h(y)).expansion(n).doit(), idd.inverse_rule(n))


def test_example_2_against_the_definition():
    values = [R(1, 2), 1, 2, 3, R(9, 2)]
    assert idd.inverse_rule(values, y**3 + y) == textbook([sp.S(t**3 + t) for t in values], values)


def test_example_3_equation_17():
    def of(f, nodes):
        return idd.DividedDifference(f(x), x, nodes)

    def ours(s, k):
        return idd.divided_difference(Q(x) * y - P(x), (x, y), (X[: s + 1], Y[s : k + 1]))

    assert ours(2, 2) == Y[2] * of(Q, X[:3]) - of(P, X[:3])
    assert ours(2, 3) == of(Q, X[:3])
    assert ours(1, 3) == 0


@pytest.mark.parametrize("n", range(2, 7))
def test_example_3_equation_18(n):
    def bracket(indices):
        return idd.Bracket(Q(x) * y - P(x), (x, y), indices=indices)

    terms = [bracket(range(n + 1))]
    for r in range(1, n - 1):
        for middle in (c for k in range(r) for c in combinations(range(1, r), k)):
            faces = [[*range(i, j + 1), n] for i, j in pairwise((0, *middle, r))]
            terms.append(sp.Mul(*map(bracket, [range(r, n + 1), *faces])))
    assert idd.ImplicitFunction(Q(x) * y - P(x)).expansion(n) == sp.Add(*terms)


@pytest.mark.parametrize("n", range(1, 5))
def test_the_quotient_rule_follows_from_the_main_theorem(n):
    theorem = idd.ImplicitFunction(Q(x) * y - P(x)).expansion(n).doit()
    assert same(theorem.subs({Y[k]: P(X[k]) / Q(X[k]) for k in range(n + 1)}), idd.quotient_rule(n))


def test_the_rules_against_the_definition():
    f, q, nodes = x**4 + 1 / x, x**3 + 2, [sp.S(1), R(3, 2), sp.S(4), R(1, 3), sp.S(2)]
    for rule, whole in ((idd.product_rule, f * q), (idd.quotient_rule, f / q), (idd.chain_rule, f.subs(x, q))):
        assert rule(4, f, q).xreplace(named(nodes, [])) == textbook(nodes, [whole.subs(x, t) for t in nodes])


def test_the_confluent_limit():
    g10, g01, g20, g11, g02, g30, g21, g12, g03 = (
        g(x, y).diff(x, int(s), y, int(t)) for s, t in ["10", "01", "20", "11", "02", "30", "21", "12", "03"]
    )
    third = sp.Add(
        -g30 / g01 + 3 * g21 * g10 / g01**2 + 3 * g20 * g11 / g01**2 - 3 * g20 * g10 * g02 / g01**3,
        -3 * g12 * g10**2 / g01**3 - 6 * g11**2 * g10 / g01**3 + g10**3 * g03 / g01**4,
        9 * g11 * g10**2 * g02 / g01**4 - 3 * g10**3 * g02**2 / g01**5,
    )
    printed = [-g10 / g01, -g20 / g01 + 2 * g11 * g10 / g01**2 - g02 * g10**2 / g01**3, third]
    for n, expected in enumerate(printed, start=1):
        limit = GENERAL.expansion(n).subs(named([x] * (n + 1), [y] * (n + 1))).doit()
        assert sp.expand(limit * sp.factorial(n)) == GENERAL.derivative(n) == expected
        assert GENERAL.expansion([x] * (n + 1), [y] * (n + 1)).doit() == limit
