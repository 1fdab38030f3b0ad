import copy
import pickle

import pytest
import sympy as sp
from oracles import R, agree, x, y

import implicit_dd as idd
from implicit_dd.differences.nodes import Node

a, b, c, p = sp.symbols("a b c p")
f, g = sp.symbols("f g", cls=sp.Function)
DD = idd.DividedDifference
POINTS = [(a, R(1, 2)), (b, c), (2, 3)]

# A node in the symbols a, b, c and p, and what it is by hand.
CONTRACTS = [
    (DD(p * x**3, x, [a, b, c]), p * (a + b + c)),
    (DD(p * x**2 * y**3, (x, y), ([a, b], [b, c])), p * (a + b) * (b**2 + b * c + c**2)),
    (DD(x * y * p**2 * a, (x, y, p), ([a, b], [1, c], [b, c])), a * (b + c)),
    (DD(DD(p * y**4, y, [x, a]), x, [b, c]), p * (a**2 + b**2 + c**2 + a * b + a * c + b * c)),
    (DD(x**2, x, [DD(x**2, x, [a, b]), c * p]), a + b + c * p),
    (idd.Bracket(x**2 + p * y**2, (x, y), POINTS, (0, 1, 3)), (a + b) / (p * (R(1, 2) + c) * R(7, 2))),
]
AT = {a: R(1, 3), b: R(2), c: R(5, 7), p: R(3)}


def test_every_node_class_is_under_contract():
    assert {type(node) for node, _ in CONTRACTS} == set(Node.__subclasses__())


@pytest.mark.parametrize(("node", "value"), CONTRACTS, ids=str)
def test_contract(node, value):
    assert sp.cancel(node.doit() - value) == 0
    assert node.func(*node.args) == node == pickle.loads(pickle.dumps(node)) == copy.deepcopy(node)
    assert node.free_symbols == {a, b, c, p} & node.free_symbols >= value.free_symbols
    assert node.is_commutative
    assert node.subs(x, 5) == node
    for symbol in (a, b, c, p):
        assert sp.cancel(node.diff(symbol).doit() - value.diff(symbol)) == 0
        assert sp.cancel(node.subs(symbol, x).doit() - value.subs(symbol, x)) == 0
    swap = {a: b, b: a}
    assert sp.cancel(node.subs(swap, simultaneous=True).doit() - value.xreplace(swap)) == 0
    assert agree((node**2).subs(AT).evalf(30), value.subs(AT) ** 2, 28)
    assert str(node**2) == f"({node})**2"
    assert sp.latex(node**2) == rf"\left({sp.latex(node)}\right)^{{2}}"
    assert "(" in sp.pretty(node**2, use_unicode=False)
    assert "bound" not in str(node) + sp.latex(node) + sp.pretty(node)


def test_equality_ignores_the_order_of_nodes_and_the_name_of_the_variable():
    assert DD(f(x), x, [b, 1, a]) == DD(f(y), y, [a, b, 1]) != DD(f(x), x, [a, b, b])
    assert DD(g(x, y), (x, y), ([a], [b, c])) != DD(g(x, y), (x, y), ([b, c], [a]))


def test_printing_is_the_papers():
    x2, x10, y1 = sp.symbols("x2 x10 y1")
    node = DD(g(x, y), (x, y), ([x10, x2], [y1]))
    assert (str(node), sp.latex(node)) == ("[x2,x10;y1]g", "[x_{2},x_{10};y_{1}]g")
    assert sp.pretty(node, use_unicode=True) == "[x₂,x₁₀;y₁]g"
    assert sp.latex(idd.Bracket(g(x, y), (x, y), indices=(0, 2, 3))) == r"\{023\}g"
    assert str(idd.Bracket(g(x, y), (x, y), indices=(0, 9, 10))) == "{0,9,10}g"


def test_numbers_in_subs_leave_the_indices_alone():
    bracket = idd.Bracket(g(x, y), (x, y), indices=(0, 1, 2))
    assert bracket.subs(1, 2) == bracket


def test_what_cse_takes_out_can_be_put_back():
    pair = DD(sp.sin(x + 1), x, [a, b]) + DD(sp.cos(x + 1), x, [a, b])
    replacements, (reduced,) = sp.cse(pair)
    assert reduced.subs(replacements[::-1]) == pair


def test_a_function_can_be_put_in():
    assert DD(f(x), x, [a, b]).subs(f, sp.Lambda(x, x**2)).doit() == a + b


@pytest.mark.parametrize(
    "arguments",
    [(x, x, []), (x, 2, [a]), ("__import__('os')", x, [a]), (x, x, ["a +"]), (x, (x, y), [a, b]), (x, x, 3)],
)
def test_bad_nodes(arguments):
    with pytest.raises(idd.ImplicitDDError):
        DD(*arguments)
