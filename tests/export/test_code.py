import shutil
import subprocess

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from oracles import R, in_mpmath, x, y

import implicit_dd as idd
from implicit_dd.programs.routines.routines import dd_exponential, dd_log

F = idd.ImplicitFunction
NAMES = [sp.Symbol(name) for name in ("E", "e", "lambda", "x0", "int", "os.exit(1)#", "sin")]
NODES = [0.5, 0.5 + 1e-9, 0.5, 0.75]

# An equation, values for its parameters by name, and its branch in mpmath.
CASES = {
    "circle": (x**2 + y**2 - 1, [], lambda t: mp.sqrt(1 - t * t)),
    "exp and log": (sp.exp(y) - sp.log(x + 2) * sp.pi, [], lambda t: mp.log(mp.log(t + 2) * mp.pi)),
    "sin and cosh": (sp.sin(y) - sp.cosh(x) / 3, [], lambda t: mp.asin(mp.cosh(t) / 3)),
    "cos and sinh": (sp.sinh(y) - sp.cos(9 * x) * sp.E, [], lambda t: mp.asinh(mp.cos(9 * t) * mp.e)),
    "roots": (sp.cbrt(y) - sp.sqrt(x) / 3 - R(10**30 + 1, 10**30), [], lambda t: (mp.sqrt(t) / 3 + 1) ** 3),
    "names": (
        y - sum(name * x ** (k + 3) for k, name in enumerate(sorted(NAMES, key=str))),
        [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
        lambda t: sum((k + 1) * t ** (k + 3) for k in range(7)),
    ),
}


def by_lambdify(function, xs, ys, parameters, _):
    return function.lambdify(3)(xs, ys, *parameters)


def by_python(function, xs, ys, parameters, _):
    namespace = {}
    exec(function.code(3, "python"), namespace)
    return namespace["divided_difference"](xs, ys, *parameters)


def built_and_run(compiler, name, source, folder):
    if not shutil.which(compiler[0]):
        pytest.skip(f"{compiler[0]} is not installed")
    (folder / name).write_text(source)
    subprocess.run([*compiler, name, "-o", "main", "-lm"], cwd=folder, check=True)
    return float(subprocess.run([folder / "main"], capture_output=True, check=True).stdout)


def by_c(function, xs, ys, parameters, folder):
    arrays = [f"(double[]){{{', '.join(map(repr, values))}}}" for values in (xs, ys)]
    call = f"divided_difference({', '.join([*arrays, *map(repr, parameters)])})"
    main = f'#include <stdio.h>\nint main(void) {{ printf("%.17g", {call}); }}\n'
    return built_and_run(["gcc", "-std=c99", "-Wall", "-Werror"], "main.c", function.code(3, "c") + main, folder)


def by_fortran(function, xs, ys, parameters, folder):
    arrays = [f"[{', '.join(f'{v!r}_8' for v in values)}]" for values in (xs, ys)]
    arguments = ", &\n".join([*arrays, *(f"{p!r}_8" for p in parameters)])
    main = f"program main\nreal(8), external :: divided_difference\nprint *, divided_difference({arguments})\nend\n"
    return built_and_run(["gfortran", "-std=f2008"], "main.f90", function.code(3, "fortran") + main, folder)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("compute", [by_lambdify, by_python, by_c, by_fortran])
def test_code_gives_the_divided_difference(name, compute, tmp_path):
    equation, parameters, branch = CASES[name]
    found = compute(F(equation), NODES, [float(branch(mp.mpf(t))) for t in NODES], parameters, tmp_path)
    assert found == pytest.approx(float(in_mpmath(list(map(R, NODES)), branch, 50)), rel=1e-12)


@pytest.mark.parametrize("n", [5, 10, 20])
def test_the_circle_keeps_its_digits_at_any_spacing(n):
    spacings = np.array([0.02, 1e-3, 1e-8, 1e-15, 0])
    xs = 0.3 + np.outer(np.arange(n + 1), spacings)
    expected = [float(in_mpmath(list(map(R, column)), lambda t: mp.sqrt(1 - t * t), 50)) for column in xs.T]
    assert F("x^2 + y^2 = 1").lambdify(n)(xs, np.sqrt(1 - xs**2)) == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize("nodes", [[k / 16 for k in range(11)], [1e-9, 2e-9, 4e-9], [-30.0, 2.0, 2.0, 17.0], [3.0] * 8])
def test_the_routines(nodes):
    exact = list(map(R, nodes))
    for kind, f in enumerate([mp.exp, mp.cos, mp.sin, mp.cosh, mp.sinh]):
        assert dd_exponential(kind, nodes) == pytest.approx(float(in_mpmath(exact, f, 50)), rel=1e-12, abs=0)
    if min(nodes) > 0:
        assert dd_log(nodes) == pytest.approx(float(in_mpmath(exact, mp.log, 50)), rel=1e-14, abs=0)


def test_other_nodes_are_evaluated_or_refused_by_name():
    function = F("y = atan(x) + erf(x)^2")
    xs = np.array([[0.5, 1.0], [0.5, 1.0 + 1e-12], [0.5, -2.0]])
    expected = [float(in_mpmath(list(map(R, column)), lambda t: mp.atan(t) + mp.erf(t) ** 2, 50)) for column in xs.T]
    assert function.lambdify(2)(xs, np.zeros(3)) == pytest.approx(expected, rel=1e-14)
    for language in ("python", "c", "fortran", "julia"):
        with pytest.raises(idd.ImplicitDDError, match=r"\](atan|erf)"):
            function.code(2, language)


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
