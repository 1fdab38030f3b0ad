import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import R, agree, small_fractions, x, y

from implicit_dd.algebra.forms import as_expr
from implicit_dd.algebra.rings import Ring
from implicit_dd.algebra.tidy import sum_of_products
from implicit_dd.algebra.walk import substitute, symbols_in, tree_size
from implicit_dd.algebra.zero import is_proved_zero, is_zero

f = sp.Function("f")
FACTORS = [x, x**2, y**-3, sp.sin(x), sp.cos(y) ** 2, sp.exp(x), sp.exp(2 * y), f(x).diff(x), sp.pi, sp.sqrt(2), x + 1]


@given(st.dictionaries(st.frozensets(st.sampled_from(FACTORS), max_size=3), small_fractions.filter(bool), min_size=8))
def test_sum_of_products_is_what_sympy_builds(terms):
    rows = [(c, sorted(factors, key=str)) for factors, c in terms.items()]
    assert sum_of_products(rows) == sp.Add(*(sp.Mul(c, *factors) for c, factors in rows))


@pytest.mark.parametrize(
    "expr",
    [
        (sp.sqrt(x) + sp.cbrt(x)) / (x - y) ** 2,
        sp.exp(-x / 2) + sp.exp(x) * sp.E,
        x ** (y - 1) + x**y + 2**x,
        sp.sqrt(1 + sp.sqrt(x + 1 / y)) ** 3 + sp.I,
        1 / (sp.sqrt(2) + sp.sqrt(3)) + sp.sqrt(6),
    ],
)
def test_rings_keep_the_value(expr):
    back = as_expr(Ring([expr])(expr).reduced().rationalised())
    at = {x: R(5, 7), y: R(11, 3)}
    assert agree(back.subs(at), expr.subs(at), 18)


@pytest.mark.parametrize(
    "zero",
    [
        (sp.sqrt(2) + 1) * (sp.sqrt(2) - 1) - 1,
        sp.sin(x + y) - sp.sin(x) * sp.cos(y) - sp.cos(x) * sp.sin(y),
        sp.tanh(x) * (sp.exp(2 * x) + 1) - sp.exp(2 * x) + 1,
        f((x + 1) ** 2) - f(x**2 + 2 * x + 1),
    ],
)
def test_zeros_are_proved(zero):
    assert is_proved_zero(zero)
    assert not is_zero(zero + R(1, 10**80))


@pytest.mark.parametrize(
    "expr", [sp.sqrt(x**2) - x, sp.log(x * y) - sp.log(x) - sp.log(y), sp.sqrt(x * y) - sp.sqrt(x) * sp.sqrt(y)]
)
def test_what_holds_on_one_branch_is_not_proved(expr):
    assert not is_proved_zero(expr)


def test_shared_subexpressions_are_walked_once():
    expr = x
    for k in range(80):
        expr = f(expr, expr + k)
    assert tree_size(expr) > 2**80
    assert symbols_in(substitute(expr, {x: y})) == {y}


def test_the_zero_test_takes_airys_functions():
    assert is_zero(sp.airyai(x * (x + 1)) - sp.airyai(x**2 + x))
    assert not is_zero(sp.airyai(sp.log(x - y)) - 1)
