"""Terms, against SymPy and against the definitions."""

import random
from fractions import Fraction
from itertools import product

import pytest
import sympy as sp

import implicit_dd as idd
from implicit_dd.errors import Unsupported
from implicit_dd.terms import matrices
from implicit_dd.terms.arithmetic import (
    HALF,
    IMAGINARY,
    INFINITY,
    NO_VALUE,
    ONE,
    PI,
    ZERO,
    add,
    call,
    divide,
    monomial,
    multiply,
    number,
    power,
    scaled,
    subtract,
    total,
    variable,
)
from implicit_dd.terms.derivatives import derivative
from implicit_dd.terms.expansions import expanded_to
from implicit_dd.terms.kinds import Difference, Lambda, Limit, Slot
from implicit_dd.terms.opening import Opener
from implicit_dd.terms.passes import substitute
from implicit_dd.terms.sympy_in import from_sympy
from implicit_dd.terms.sympy_out import SympyWriter

a, b, c, x, y = sp.symbols("a b c x y")
f = sp.Function("f")
X, Y = variable("x"), variable("y")


def written(term):
    return SympyWriter().of(term)


def function(expr, *symbols):
    slots = {symbol: Slot() for symbol in symbols}
    return Lambda.made(tuple(slots.values()), from_sympy(expr, slots))


def difference(expr, *axes):
    nodes = tuple(tuple(from_sympy(sp.S(node)) for node in axis) for axis in axes)
    return Difference.made(function(expr, *(x, y)[: len(axes)]), nodes)


def opened(term):
    return written(Opener().of(term))


def is_zero(expr):
    return sp.cancel(expr.doit()) == 0


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (variable("x", 1), from_sympy(sp.Symbol("x1"))),
        (number(Fraction(4, 2)), number(2)),
        (add(X, add(Y, ONE)), add(ONE, Y, X)),
        (add(X, X), multiply(number(2), X)),
        (subtract(add(X, Y), Y), X),
        (scaled(2, add(X, ONE)), add(X, X, number(2))),
        (multiply(X, Y, X), multiply(Y, power(X, number(2)))),
        (divide(multiply(X, Y), Y), X),
        (power(scaled(2, X), number(-2)), scaled(Fraction(1, 4), monomial([(X, -2)]))),
        (multiply(ZERO, X), ZERO),
        (power(IMAGINARY, number(6)), number(-1)),
        (power(number(Fraction(9, 4)), HALF), number(Fraction(3, 2))),
        (call(sp.sin, scaled(Fraction(1, 6), PI)), HALF),
        (call(sp.sin, add(X, Y)), call(sp.sin, add(Y, X))),
        (substitute(subtract(X, Y), {X: Y, Y: X}), subtract(Y, X)),
    ],
)
def test_equal_terms_are_one_object(one, other):
    assert one is other


def test_the_normal_form_does_not_join_what_differs():
    assert power(power(X, number(2)), HALF) is not X
    assert add(X, Y) is not multiply(X, Y)
    assert subtract(Slot("t"), Slot("t")) is not ZERO


def test_a_division_by_zero_leaves_no_value_even_in_a_product_with_zero():
    assert substitute(divide(ONE, subtract(X, Y)), {Y: X}) is NO_VALUE
    assert multiply(ZERO, NO_VALUE) is NO_VALUE


def test_a_huge_number_is_refused():
    with pytest.raises(idd.LimitError, match="too large"):
        power(number(9), number(9**9))


@pytest.mark.parametrize("order", [1, 3])
@pytest.mark.parametrize(
    "expr",
    [x**3 * y / (1 + x), sp.sqrt(1 + x**2), x**x, sp.exp(x * y) * sp.sin(x), sp.log(sp.cos(x)), sp.atan(x), sp.erf(x)],
    ids=str,
)
def test_derivatives_are_sympys(expr, order):
    point = {x: sp.Rational(3, 7), y: sp.Rational(-5, 3)}
    ours = written(derivative(from_sympy(expr), X, order))
    assert abs(ours.evalf(40, subs=point) - expr.diff(x, order).evalf(40, subs=point)) < 1e-30


def test_the_chain_rule_for_a_general_function():
    assert is_zero(written(derivative(from_sympy(x * f(x**2)), X, 2)) - (x * f(x**2)).diff(x, 2))


@pytest.mark.parametrize(
    "expr",
    [sp.exp(sp.sin(x)), sp.cot(x), sp.sqrt(4 + x), sp.log(1 + a * x) / x**2, 1 / (1 - sp.cos(x)), (a + x) ** 5],
    ids=str,
)
def test_series_are_sympys(expr):
    small = Slot()
    series, _ = expanded_to(from_sympy(expr, {x: small}), small, 4, lambda term: term)
    assert is_zero(sum(written(series[k]) * x**k for k in range(series.start, 4)) - expr.series(x, 0, 4).removeO())


@pytest.mark.parametrize("expr", [sp.sqrt(x), sp.log(x), sp.sin(1 / x)], ids=str)
def test_what_has_no_laurent_series_is_refused(expr):
    small = Slot()
    with pytest.raises(Unsupported):
        expanded_to(from_sympy(expr, {x: small}), small, 2, lambda term: term)


@pytest.mark.parametrize(
    ("expr", "target", "value"),
    [((1 - sp.cos(x)) / x**2, ZERO, sp.S.Half), ((2 * x + 1) / (x - 3), INFINITY, 2), (sp.log(x) / (x - 1), ONE, 1)],
)
def test_limits(expr, target, value):
    assert opened(Limit.made(function(expr, x), (1,), (target,))) == value


@pytest.mark.parametrize("nodes", [[a], [a, b], [a, b, c], [0, a, 2 * a, 1]], ids=str)
def test_a_difference_at_distinct_nodes_is_lagranges_sum(nodes):
    lagrange = sum(f(u) / sp.prod(u - v for v in nodes if v != u) for u in nodes)
    assert is_zero(opened(difference(f(x), nodes)) - lagrange)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (difference(f(x), [a, a, a, a]), f(a).diff(a, 3) / 6),
        (difference(f(x), [a, b, a]), ((f(b) - f(a)) / (b - a) - f(a).diff(a)) / (b - a)),
        (difference(1 / x, [a, b, a, b, c]), 1 / (a**2 * b**2 * c)),
        (difference(x**3, [(a + 1) ** 2, a**2 + 2 * a + 1]), 3 * (a + 1) ** 4),
        (difference(x**2 * y**3, [a, b], [c, c]), (a + b) * 3 * c**2),
        (derivative(difference(f(x), [x, b]), X), ((f(x) - f(b)) / (x - b)).diff(x)),
    ],
)
def test_a_repeated_node_is_a_derivative(term, value):
    assert is_zero(opened(term) - value)


def matrix(entries):
    return matrices.matrix([[from_sympy(entry) for entry in row] for row in entries.tolist()])


@pytest.mark.parametrize(
    "entries",
    [[[a]], [[0, a], [b, c]], [[1, 2, 3], [4, 5, 6], [7, 8, 9]], [[u**k for k in range(4)] for u in (a, b, c, x)]],
)
def test_determinants_are_sympys(entries):
    entries = sp.Matrix(entries)
    assert is_zero(written(matrices.determinant(matrix(entries))) - entries.det(method="berkowitz"))


@pytest.mark.parametrize("exponent", [-2, -1, 0, 3])
def test_powers_of_a_matrix_are_sympys(exponent):
    entries = sp.Matrix([[a, 1, 0], [2, 0, 1], [0, 3, 1]])
    assert all(map(is_zero, written(matrices.power(matrix(entries), number(exponent))) - entries**exponent))


def tree(expr):
    return (expr.func, *map(tree, expr.args)) if expr.args else expr


LETTERS = sp.symbols("x y a B x1 x2 x10 alpha")
FACTORS = {
    "monomials": [u**k for u in LETTERS for k in (1, 2, 3, 10)],
    "negative powers": [u**k for u in LETTERS for k in (-10, -2, -1, 1, 2)],
    "waves": [g(k * u) for g in (sp.sin, sp.cos, sp.tanh) for u in (x, y) for k in (1, 2, 3, 10, sp.Rational(2, 3))],
    "powers of waves": [u**k for u in (x, y, sp.sin(3 * x), sp.cos(3 * x), sp.cosh(y / 2)) for k in (-2, -1, 1, 2)],
}
COEFFICIENTS = [1, 1, -1, 2, -3, 10, sp.Rational(1, 2), sp.Rational(-7, 3)]


@pytest.mark.parametrize(("family", "length"), list(product(FACTORS, [1, 2, 7, 8, 20, 150])))
def test_the_writers_shortcuts_build_the_very_sums_that_sympy_builds(family, length):
    for seed in range(3):
        chance = random.Random(seed)
        terms = [
            [sp.S(chance.choice(COEFFICIENTS)), *chance.sample(FACTORS[family], chance.choice([0, 1, 1, 2, 3]))]
            for _ in range(length)
        ]
        ours = written(total(multiply(*map(from_sympy, factors)) for factors in terms))
        sympys = sp.Add(*(sp.Mul(*factors) for factors in terms))
        assert ours == sympys
        assert tree(ours) == tree(sympys)


@pytest.mark.parametrize("g", [sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh])
@pytest.mark.parametrize("argument", [3 * x, -3 * x, x / 2, 3 * x + sp.pi, 2 * sp.pi, 2 * sp.I * x], ids=str)
def test_the_writer_holds_back_only_the_calls_that_sympy_leaves_alone(g, argument):
    assert tree(written(scaled(5, call(g, from_sympy(argument))))) == tree(5 * g(argument))


def test_the_writer_takes_no_shortcut_for_a_variable_with_a_value():
    assert SympyWriter(known={X: sp.pi}).of(add(call(sp.cos, scaled(3, X)), Y)) == y - 1
