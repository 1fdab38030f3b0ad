"""Expected values that owe nothing to the package: the definition, and curves with rational points."""

import mpmath as mp
import sympy as sp
from hypothesis import strategies as st

x, y, z, u, v = sp.symbols("x y z u v")
R = sp.Rational


def textbook(xs, ys):
    """The divided difference at distinct nodes, by Lagrange's formula."""
    total = 0
    for i, value in enumerate(ys):
        for j, node in enumerate(xs):
            if j != i:
                value = value / (xs[i] - node)
        total = total + value
    return total


def on_grid(axes, f):
    """The same on a grid, for a function of the nodes."""
    if not axes:
        return f()
    return textbook(axes[0], [on_grid(axes[1:], lambda *rest, node=node: f(node, *rest)) for node in axes[0]])


def number(value):
    real, imaginary = sp.S(value).evalf(mp.mp.dps + 10).as_real_imag()
    return mp.mpc(str(real), str(imaginary)) if imaginary else mp.mpf(str(real))


def in_mpmath(nodes, f, digits=400):
    """[nodes]f for an mpmath function. Equal nodes are moved apart by far less than the tests can see."""
    with mp.workdps(digits + 70 * len(nodes)):
        xs = [number(node) + k * mp.mpf(10) ** -70 * (nodes.count(node) > 1) for k, node in enumerate(nodes)]
        value = mp.mpc(textbook(xs, [f(node) for node in xs]))
        return sp.Float(value.real, 80) + sp.I * sp.Float(value.imag, 80)


def agree(value, expected, digits):
    return abs(sp.N(value - expected, 20)) <= abs(sp.N(expected, 20)) * sp.Float(10) ** -digits


def named(xs, ys, letters="xy"):
    """Values for x0, x1, … and y0, y1, …."""
    return {
        sp.Symbol(f"{c}{k}"): sp.S(value)
        for c, row in zip(letters, (xs, ys), strict=True)
        for k, value in enumerate(row)
    }


def run_steps(steps, values):
    values = dict(values)
    for name, expr in steps:
        assert expr.free_symbols <= values.keys()
        values[name] = expr.xreplace(values)
    return values[name]


def along(g, f, n):
    """The n-th derivative of f(x, y) along g = 0, by SymPy's `diff`."""
    for _ in range(n):
        f = f.diff(x) - f.diff(y) * g.diff(x) / g.diff(y)
    return f


def divides_by_a_difference(expr, nodes):
    """Whether `expr` breaks when all the nodes are made equal."""
    return expr.xreplace(dict.fromkeys(nodes, R(3, 7))).has(sp.nan, sp.zoo)


CURVES = {
    "circle": (x**2 + y**2 - 1, lambda t: (2 * t / (1 + t**2), (1 - t**2) / (1 + t**2))),
    "folium": (x**3 + y**3 - 3 * x * y, lambda t: (3 * t**2 / (1 + t**3), 3 * t / (1 + t**3))),
    "cusp": (y**2 - x**3, lambda t: (t**2, t**3)),
    "quintic": (y**5 + y - x, lambda t: (t**5 + t, t)),
    "rational": (x / (1 + y**2) - y, lambda t: (t + t**3, t)),
    "roots": (sp.sqrt(x) + sp.sqrt(y) - 1, lambda t: (t**2, (1 - t) ** 2)),
    "cube root": (sp.cbrt(x + y) - y, lambda t: (t**3 - t, t)),
    "mixed power": ((x + y) ** 3 - y, lambda t: (t - t**3, t**3)),
}
"""Equations, and their points for 0 < t < 1/2, on which x is monotone."""

parameters = st.lists(st.integers(1, 48).map(lambda k: R(k, 101)), min_size=1, max_size=6, unique=True)
small_fractions = st.fractions(-3, 3, max_denominator=9).map(sp.Rational)
