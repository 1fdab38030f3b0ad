"""One formula for any order of each shape."""

from functools import cache

import sympy as sp

import implicit_dd as idd

n = sp.Symbol("n")
F = idd.ImplicitFunction


def explicit(f, **options):
    return lambda: idd.divided_difference(f, "x", n, **options)


FORMULAS = {
    "circle": lambda: F("x^2 + y^2 = 1").expansion(n),
    "ellipse": lambda: F("x^2/a^2 + y^2/b^2 = k").expansion(n),
    "centre": lambda: F("(x - x_c)^2 + (y - y_c)^2 = r^2").expansion(n),
    "parabola": lambda: F("y^2 = 2 p x").expansion(n),
    "circle recursion": lambda: F("x^2 + y^2 = 1").recursion(n),
    "spaced circle": lambda: F("x^2 + y^2 = 1").expansion(n, spacing="h"),
    "other letters": lambda: F("t^2 + t w + w^2 = 1", "w", "t").expansion(n),
    "inverse": lambda: F("x = h(y)").expansion(n),
    "quotient": lambda: F("Q(x) y = P(x)").expansion(n),
    "general": lambda: F("g(x,y)").expansion(n),
    "general recursion": lambda: F("g(x,y)").recursion(n),
    "folium": lambda: F("x^3 + y^3 = 3xy").expansion(n),
    "folium recursion": lambda: F("x^3 + y^3 = 3xy").recursion(n),
    "quintic": lambda: F("y^5 + y = x").expansion(n),
    "high degree recursion": lambda: F("x^7 + y^7 = 1").recursion(n),
    "kepler": lambda: F("y - e sin y = x").expansion(n),
    "mixed": lambda: F("sin(xy) = y").expansion(n),
    "product rule": lambda: idd.product_rule(n),
    "quotient rule": lambda: idd.quotient_rule(n),
    "chain rule": lambda: idd.chain_rule(n),
    "bivariate chain rule": lambda: idd.chain_rule(n, g=(None, None)),
    "power": explicit("x^5 + 2x"),
    "poles": explicit("1/(z-x)^3 + x/(1+x^2)"),
    "polynomial times f": explicit("(x^2+1) f(x)"),
    "labelled pole": explicit("1/(x - x_k)"),
    "root": explicit("sqrt(x)"),
    "half circle": explicit("sqrt(1-x^2)"),
    "gaussian": explicit("exp(-x^2)"),
    "spaced sine": explicit("sin(w x)", spacing="h"),
    "spaced f": explicit("f(x)", spacing="h"),
    "spaced log": explicit("log(x)", spacing="1/2"),
}


@cache
def formula(name):
    return FORMULAS[name]()
