import math
from random import Random

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from doubles import CURVES, SPACINGS, by_lambdify, can_run, exactly, is_ordinary, loaded, nodes_of, rounded
from oracles import R, in_mpmath, x, y

import implicit_dd as idd
from implicit_dd.programs import routines as r
from implicit_dd.programs.certain import Certain

F = idd.ImplicitFunction
LANGUAGES = ("python", "c", "fortran")
NAMES = [sp.Symbol(name) for name in ("E", "e", "lambda", "x0", "int", "os.exit(1)#", "sin")]
NODES = [0.5, 0.5 + 1e-9, 0.5, 0.75]

# An equation, values for its parameters by name, and its branch in mpmath.
CASES = {
    "circle": (x**2 + y**2 - 1, [], lambda t: mp.sqrt(1 - t * t)),
    "exp and log": (sp.exp(y) - sp.log(x + 2) * sp.pi, [], lambda t: mp.log(mp.log(t + 2) * mp.pi)),
    "sin and cosh": (sp.sin(y) - sp.cosh(x) / 3, [], lambda t: mp.asin(mp.cosh(t) / 3)),
    "cos and sinh": (sp.sinh(y) - sp.cos(9 * x) * sp.E, [], lambda t: mp.asinh(mp.cos(9 * t) * mp.e)),
    "roots": (sp.cbrt(y) - sp.sqrt(x) / 3 - R(10**30 + 1, 10**30), [], lambda t: (mp.sqrt(t) / 3 + 1) ** 3),
    "gamma and abs": (
        sp.gamma(y) + sp.Abs(y) - x - 3,
        [],
        lambda t: mp.findroot(lambda u: mp.gamma(u) + u - t - 3, 2.4),
    ),
    "names": (
        y - sum(name * x ** (k + 3) for k, name in enumerate(sorted(NAMES, key=str))),
        [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
        lambda t: sum((k + 1) * t ** (k + 3) for k in range(7)),
    ),
}


def printed(function, n, language, folder, **options):
    if not can_run(language):
        pytest.skip(f"there is no compiler for {language}")
    return loaded(function.code(n, language, **options), language, folder / language, estimate="estimate" in options)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("way", ["lambdify", *LANGUAGES])
def test_code_gives_the_divided_difference(name, way, tmp_path):
    equation, parameters, branch = CASES[name]
    compute = F(equation).lambdify(3) if way == "lambdify" else printed(F(equation), 3, way, tmp_path)
    found = compute(NODES, [float(branch(mp.mpf(t))) for t in NODES], *parameters)
    assert found == pytest.approx(float(in_mpmath(list(map(R, NODES)), branch, 50)), rel=1e-12)


@pytest.mark.parametrize("curve", CURVES, ids=lambda curve: curve.equation)
def test_hard_cases_are_right_or_say_that_they_are_not(curve, tmp_path):
    function, random = F(curve.equation), Random(curve.equation)
    n = random.choice([1, 2, 3])
    vectorised = function.lambdify(n)
    codes = [printed(function, n, language, tmp_path, estimate=True) for language in LANGUAGES]
    for spacing in SPACINGS:
        xs = nodes_of(curve, n, spacing, random)
        ys, exact = rounded(curve.y, xs), exactly(curve.y, xs)
        if not is_ordinary(exact):
            continue
        assert by_lambdify(vectorised, xs, ys) == pytest.approx(float(exact), rel=1e-11, abs=0), xs
        results = [code(xs, ys) for code in codes]
        for value, estimate in results:
            assert estimate == math.inf or abs(value - exact) <= estimate, xs
        assert len({estimate < 1e-9 * abs(value) for value, estimate in results}) == 1, xs


@pytest.mark.parametrize(
    ("equation", "y", "xs", "is_for_printed"),
    [
        ("y = 1/(1 + e^x)", lambda t: 1 / (1 + mp.exp(t)), [712.0, -5.0], True),
        ("y = e^x/(1 + e^x)", lambda t: 1 / (1 + mp.exp(-t)), [800.0, -5.0], True),
        ("y = e^x", mp.exp, [0.0, -1500.0], True),
        ("y = e^x", mp.exp, [-700.0, -800.0], True),
        ("y = e^x", mp.exp, [-5000.0, 0.0, 712.0], True),
        ("y = tanh x", mp.tanh, [20.0, 300.0], True),
        ("y = log x", mp.log, [1e305, 2e305], True),
        ("y = max(x - 2, 0)^3", lambda t: max(t - 2, 0) ** 3, [0.0, 1.0, 2.0, 3.0, 5.0], True),
        ("(y - x)^3 = x", lambda t: t + mp.cbrt(t), [1e9, 1e9 + 1], True),
        ("y^2 = x^2 (x + 1)", lambda t: t * mp.sqrt(t + 1), [-0.5, 0.309016994374947], True),
        ("y = (e^x - 1)/x", lambda t: mp.expm1(t) / t, [1e-9, 2e-9], True),
        ("x^2 y = 1 - cos x", lambda t: (1 - mp.cos(t)) / t**2, [1e-9, 2e-9, -1e-7], True),
        ("y = log(x)/(2x - 2)", lambda t: mp.log(t) / (2 * t - 2), [1 + 1e-9, 1 - 1e-9, 1.1], True),
        (y - sp.atan2(x, -1), lambda t: mp.atan2(t, -1), [1e-9, 2e-9], True),
        (
            y - sp.Piecewise((x**2, x < 0), (sp.sqrt(x), True)),
            lambda t: t * t if t < 0 else mp.sqrt(t),
            [-1.0, 1.0, 4.0],
            True,
        ),
        ("y = cos(x)/x", lambda t: mp.cos(t) / t, [1e-9, 2e-9], True),
        ("y = sqrt(1 + x^2)", lambda t: mp.sqrt(1 + t * t), [1e8, 1e8 + 1, 1e8 + 3], False),
    ],
)
def test_overflow_cancellation_and_small_pivots(equation, y, xs, is_for_printed, tmp_path):
    function, n, ys, exact = F(equation), len(xs) - 1, rounded(y, xs), float(exactly(y, xs))
    assert function.lambdify(n)(xs, ys) == pytest.approx(exact, rel=1e-11, abs=0)
    for language in ("python", "c"):
        value, estimate = printed(function, n, language, tmp_path, estimate=True)(xs, ys)
        assert value == pytest.approx(exact, rel=1e-9, abs=0) if is_for_printed else estimate >= abs(value - exact)


def test_a_value_that_cannot_be_checked_is_flagged():
    assert loaded(F("y = e^x/(1 + e^x)").code(1, estimate=True), "python", None)([800, -5], [0, 0])[1] == math.inf


def test_what_has_no_real_value_is_nan_everywhere(tmp_path):
    function, arguments = F("y = x^(1/3)"), ([-8.0, -1.0], [-2.0, -1.0])
    assert math.isnan(by_lambdify(function.lambdify(1), *arguments))
    for language in LANGUAGES:
        value, estimate = printed(function, 1, language, tmp_path, estimate=True)(*arguments)
        assert math.isnan(value)
        assert estimate == math.inf


def test_lambdify_refines_rough_values_and_refuses_wrong_ones():
    slope = F("x^2 + y^2 = 1").lambdify(1)
    assert slope([0.6, 0.8], [0.80001, 0.6]) == pytest.approx(-1, rel=1e-11)
    assert math.isnan(by_lambdify(slope, [0.6, 0.8], [0.3, 0.6]))
    assert F("y = x^(3/2)").lambdify(1)([0, 0], [0, 0]) == 0


@pytest.mark.parametrize("curve", [CURVES[k] for k in (0, 2, 3, 7, 8, 11, 16, 21)], ids=lambda curve: curve.equation)
def test_ordinary_arrays_stay_in_doubles(curve, monkeypatch):
    monkeypatch.delattr(Certain, "value")
    xs = np.random.default_rng(1).uniform(0.1, 0.5, (3, 300))
    found = F(curve.equation).lambdify(2)(xs, [rounded(curve.y, row) for row in xs])
    assert found[::30] == pytest.approx([float(exactly(curve.y, list(own))) for own in xs.T[::30]], rel=1e-11, abs=0)


@pytest.mark.parametrize("way", ["lambdify", *LANGUAGES])
def test_functions_of_parameters(way, tmp_path):
    a, b = sp.symbols("a b")
    cases = sp.Piecewise((sp.log(a), a > 0), (1 / b, (a < -5) | (b > 5)), (7, True))
    function = F(
        y - x**2 * (cases + sp.Mod(a, 3) + sp.factorial(b) + sp.Max(a, b, 1) + sp.Heaviside(a) + sp.atan2(a, b))
    )
    compute = function.lambdify(2) if way == "lambdify" else printed(function, 2, way, tmp_path)
    xs = [1.0, 2.0, 4.0]
    assert compute(xs, xs, -1.0, 0.0) == pytest.approx(7 + 2 + 1 + 1 + 0 - math.pi / 2)
    assert compute(xs, xs, 4.0, 0.5) == pytest.approx(math.log(4) + 1 + math.gamma(1.5) + 4 + 1 + math.atan(8))


@pytest.mark.parametrize("n", [5, 10, 20])
def test_the_circle_keeps_its_digits_at_any_spacing(n):
    spacings = np.array([0.02, 1e-3, 1e-8, 1e-15, 0])
    xs = 0.3 + np.outer(np.arange(n + 1), spacings)
    expected = [float(in_mpmath(list(map(R, column)), lambda t: mp.sqrt(1 - t * t), 50)) for column in xs.T]
    assert F("x^2 + y^2 = 1").lambdify(n)(xs, np.sqrt(1 - xs**2)) == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize("nodes", [[k / 16 for k in range(11)], [1e-9, 2e-9, 4e-9], [-30.0, 2.0, 2.0, 17.0], [3.0] * 8])
def test_the_routines(nodes):
    functions = {r.EXP: mp.exp, r.COS: mp.cos, r.SINH: mp.sinh, r.TANH: mp.tanh, r.ASINH: mp.asinh, r.ERFC: mp.erfc}
    for kind, f in functions.items():
        r.dd_node(kind, 0.0, len(nodes) - 1, nodes, [0.0] * len(nodes), result := [0.0, 0.0])
        assert result[0] == pytest.approx(float(exactly(f, nodes)), rel=1e-12, abs=0)


def test_what_a_language_lacks_is_refused_by_name(tmp_path):
    for language, equation in (("julia", "erf(x)"), ("c", "besselj(1, x)"), ("fortran", "zeta(x)")):
        with pytest.raises(idd.ImplicitDDError, match=f"routine for .*{equation[:3]}"):
            F(f"y = {equation}").code(2, language)
    xs = [0.5, 3.0, 3.0 + 1e-9, 3.25]
    found = printed(F("y = besselj(1, x) + bessely(0, x)"), 3, "fortran", tmp_path)(xs, xs)
    assert found == pytest.approx(float(exactly(lambda t: mp.besselj(1, t) + mp.bessely(0, t), xs)), rel=1e-12)


def test_functions_of_different_names_share_a_file():
    exec(F("y = e^x").code(1, name="first") + F("y = sin x").code(1, name="second"), namespace := {})
    assert namespace["first"]([1, 1], [0, 0]) == pytest.approx(math.e)
    assert namespace["second"]([1, 1], [0, 0]) == pytest.approx(math.cos(1))


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_systems_and_grids_take_flat_arrays(language, tmp_path):
    u, v, z = sp.symbols("u v z")
    system = F([y + z - sp.exp(x), y - z - x], y=[y, z])
    xs = [0.0, 1.0]
    found, error = printed(system, 1, language, tmp_path / "a", of=y * z, estimate=True)(
        xs, [0.5, (math.e + 1) / 2, 0.5, (math.e - 1) / 2]
    )
    assert abs(found - (math.e**2 - 2) / 4) < error < 1e-13
    surface = printed(F(y**2 - u * v, x=[u, v]), {u: 1, v: 1}, language, tmp_path / "b")
    assert surface([1.0, 4.0, 9.0, 16.0], [3.0, 4.0, 6.0, 8.0]) == pytest.approx(1 / 21)


def test_julia():
    source = F(r"x^2 + \mathit{end} y^2 = 1").code(1, "julia")
    assert "function divided_difference(xs, ys, end_)" in source
    assert "y0_1 = -(x0 + x1) / (end_ * (y0 + y1))" in source
    assert "x0 = xs[1]" in source


def test_results_broadcast_and_wrong_arguments_are_refused():
    assert F("y = x^2").lambdify(2)(np.zeros((3, 4)), np.zeros((3, 4))).tolist() == [1] * 4
    for arguments in (([1, 2], [1, 2, 3]), ([1, 2], [1, 2], 3), (1, 2)):
        with pytest.raises(idd.ImplicitDDError):
            F("y = x^2").lambdify(1)(*arguments)
    with pytest.raises(idd.ImplicitDDError, match="undefined function g"):
        F("g(x,y)").lambdify(1)
