"""Branches of generated curves, held against mpmath's roots beside the point."""

from random import Random

import mpmath as mp
import pytest
import sympy as sp

import implicit_dd as idd

x, y, a = sp.symbols("x y a")
STEPS = (sp.Rational(1, 10**8), sp.Rational(1, 10**16))
SLACK = 100


def sparse_curve(random):
    terms = [random.choice([-3, -2, -1, 1, 2, 4]) * x ** random.randint(0, 5) * y**j for j in range(5)]
    return sp.Add(*random.sample(terms[1:], random.randint(1, 3)), terms[0], x ** random.randint(1, 7))


def tangent_curve(random):
    """Its branches share their first terms, so one polygon does not part them."""
    shared = random.choice([y - x, y**2 - x**3, y**2 + 2 * x, y**2 - 2 * x**2, x * y - 1, y - 1 - x**2, y**2 + 1])
    return shared**2 * random.choice([1, y + x]) + random.choice([-1, 3]) * x ** random.randint(5, 8) * (
        y + random.randint(0, 1)
    )


def curve_with_parameter(random):
    c = [random.choice([1, -2, a, a - 1, -a]) * x ** random.randint(0, 3) for _ in range(3)]
    return c[0] * y ** random.choice([2, 4]) + c[1] * y**2 * x**5 + c[2] + x**4


def number(expr):
    roots = {root: root.eval_approx(mp.mp.dps + 10) for root in expr.atoms(sp.CRootOf)}
    return mp.mpc(*expr.xreplace(roots).evalf(mp.mp.dps).as_real_imag())


def errors(g, series, place):
    """The distance from each branch to a root of its own."""
    coefficients = [number(c) for c in sp.Poly(g.subs(x, place), y).all_coeffs()]
    roots = mp.polyroots(coefficients, maxsteps=3000, extraprec=2 * mp.mp.prec, cleanup=False)
    found = []
    for value in (number(u.subs(x, place)) for u in series):
        nearest = min(roots, key=lambda root: abs(root - value))
        roots.remove(nearest)
        found.append(abs(nearest - value))
    return found


def check(make, seed):
    random = Random(seed)
    g = sp.sqf_part(sp.expand(make(random)))
    centre, order = random.choice([0, 0, 0, 2, sp.oo, -sp.oo]), random.randint(1, 4)
    if centre == 2:
        g = g.subs(x, x - 2)
    branches = idd.ImplicitFunction(g).branches(order, (centre,))
    assert len(branches) == sp.degree(g, y)
    assert {u.getO().args for u in branches} == {
        ((x - centre) ** order if centre in (0, 2) else x**-order, (x, centre))
    }
    value = {a: sp.Rational(random.choice([-7, 2, 9]), 5)}
    direction = random.choice([1, -1, (3 + 4 * sp.I) / 5])
    with mp.workdps(200):
        steps = [direction * step for step in STEPS]
        places = [centre + h if centre in (0, 2) else sp.sign(centre) / h for h in steps]
        coarse, fine = (errors(g.subs(value), [u.removeO().subs(value) for u in branches], at) for at in places)
        assert max(coarse) < 10**7 * STEPS[0] ** order
        assert max(fine) <= SLACK * max(*coarse, STEPS[0] ** order) * (STEPS[1] / STEPS[0]) ** order


@pytest.mark.parametrize("make", [sparse_curve, tangent_curve, curve_with_parameter])
@pytest.mark.parametrize("seed", range(6))
def test_the_error_falls_at_the_promised_rate(make, seed):
    check(make, seed)
