"""Every row of the table of functions against mpmath: values, derivatives, jumps, series and names."""

import math
import shutil
import subprocess
from dataclasses import replace
from itertools import product

import flint
import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from oracles import R, number

import implicit_dd as idd
from implicit_dd.algebra.balls import Balls, midpoint, terms_allowed, working_precision
from implicit_dd.algebra.functions import ROWS, BeyondArb
from implicit_dd.programs.certain import Certain
from implicit_dd.reading.vocabulary import CALLED, FUNCTIONS

I = sp.I  # noqa: E741
BITS, DIGITS = 160, 30


def real_only(function):
    return lambda *z: function(*(u.real for u in z)) if not any(u.imag for u in z) else mp.nan


def balanced_polygamma(n, z):
    """mpmath's own for n ≥ 0, and otherwise Espinosa and Moll's, which SymPy follows."""
    if n.real >= 0:
        return mp.psi(int(n.real), z)
    assert n == -2
    return mp.zeta(-1, z, 1) + (mp.euler + mp.psi(0, 2)) * mp.zeta(-1, z)


OTHER_NAMES = {
    "Abs": abs,
    "airyaiprime": lambda z: mp.airyai(z, derivative=1),
    "airybiprime": lambda z: mp.airybi(z, derivative=1),
    "atan2": real_only(mp.atan2),
    "ceiling": mp.ceil,
    "conjugate": mp.conj,
    "elliptic_e": mp.ellipe,
    "elliptic_k": mp.ellipk,
    "erfcinv": real_only(lambda x: mp.erfinv(1 - x) if 0 < x < 2 else mp.nan),
    "erfinv": real_only(lambda x: mp.erfinv(x) if abs(x) < 1 else mp.nan),
    "Heaviside": real_only(lambda x, at_zero: mp.mpf(x > 0) if x else at_zero),
    "LambertW": lambda z, k=0: mp.lambertw(z, int(k.real)),
    "lowergamma": lambda s, z: z**s / s * mp.hyp1f1(s, s + 1, -z),
    "Max": real_only(max),
    "Min": real_only(min),
    "Mod": real_only(lambda x, m: x - m * mp.floor(x / m)),
    "polygamma": balanced_polygamma,
    "uppergamma": mp.gammainc,
}

# The arguments that stay fixed, with None for the one that moves. A row with one argument needs no entry.
ORDERS = [(R(1, 3), None), (2, None), (-2, None)]
SETTINGS = {
    "atan2": [(None, R(-1, 2)), (None, R(1, 2)), (R(1, 2), None)],
    "LambertW": [(None, -1), (None, 1)],
    "polygamma": [(1, None), (-2, None)],
    "binomial": [(None, R(1, 3)), (R(7, 3), None)],
    "beta": [(None, R(1, 3)), (R(7, 3), None)],
    "lowergamma": [(R(1, 3), None), (2, None)],
    "zeta": [(R(1, 2), None), (3, None), (None, R(1, 3))],
    "elliptic_e": [(None, R(1, 2)), (R(1, 2), None)],
    "Mod": [(None, 1), (R(7, 3), None)],
    "Heaviside": [(None, R(1, 2))],
    "Max": [(None, 0), (None, 1, -1)],
    "Min": [(None, 0), (None, 1, -1)],
}

# Between -1, -1/e, 0 and 1, at which the cuts of the table end, and beyond.
STATIONS = [R(-17, 7), R(-5, 7), R(-2, 7), R(3, 7), R(16, 7)]
OFF_THE_AXES = [R(3, 7) + I / 3, R(-11, 7) - 6 * I / 5]
POINTS = [*STATIONS, *(I * t for t in STATIONS), *OFF_THE_AXES]
WHOLE_POINTS = [sp.S(-1), sp.S(0), sp.S(1)]
GAP = R(1, 2**40)


class Case:
    """A row as a function of one of its arguments."""

    def __init__(self, row, setting):
        self.row, self.setting, self.name = row, setting, row.function.__name__
        self.moving = setting.index(None)

    def __str__(self):
        return f"{self.name}{self.setting}".replace("None", "z")

    def arguments(self, z):
        return [z if a is None else sp.S(a) for a in self.setting]

    def mpmath(self, z):
        function = OTHER_NAMES.get(self.name) or getattr(mp, self.name.lower())
        try:
            return mp.mpc(function(*(z if a is None else number(a) for a in self.setting)))
        except (ValueError, ZeroDivisionError, mp.libmp.NoConvergence):
            return mp.mpc(mp.nan)

    def balls(self, z, direction=0):
        """Those for the arguments, with a short stretch in the direction for the one that moves."""
        balls = [Balls()(a) for a in self.arguments(z)]
        balls[self.moving] += flint.arb(0, float(GAP)) * Balls()(sp.S(direction))
        return balls

    def arb(self, z):
        """None where Arb is not asked, and nan where the function has no value."""
        try:
            ball = self.row.arb(*self.balls(z))
        except BeyondArb:
            return None
        return number(midpoint(ball)) if ball.is_finite() else mp.nan


def cases_of(row):
    settings = [(None,)] if row.arguments == 1 else SETTINGS.get(row.function.__name__, ORDERS)
    return [Case(row, setting) for setting in settings]


CASES = [case for row in ROWS for case in cases_of(row)]


@pytest.fixture(autouse=True)
def precision():
    with working_precision(BITS), mp.workdps(DIGITS):
        yield


def close(a, b, digits=20):
    return abs(a - b) <= mp.mpf(10) ** -digits * max(1, abs(b))


def breaks(case, z, direction):
    """Whether mpmath shows a jump or a kink at z, or None if it has no value around z."""
    centre, step = number(z), number(GAP * direction)
    before, at, after = (case.mpmath(centre + k * step) for k in (-1, 0, 1))
    if not all(mp.isfinite(value) and abs(value) < 1e9 for value in (before, at, after)):
        return None
    return abs(after - before) > 1e-6 or abs(after - 2 * at + before) > float(GAP) / 1000


def crossings(case):
    """Short stretches across both axes and along the real one, on each of which mpmath has values."""
    stretches = [(t, 1) for t in STATIONS + WHOLE_POINTS]
    if case.row.is_analytic:
        stretches += [(t, I) for t in STATIONS] + [(I * t, 1) for t in STATIONS] + [(z, 1) for z in OFF_THE_AXES]
    return [(z, way, broken) for z, way in stretches if (broken := breaks(case, z, way)) is not None]


def misjudged(row, case, found):
    return [(z, way) for z, way, broken in found if broken != bool(row.flaw(*case.balls(z, way)))]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_values_and_derivatives(case):
    compared = 0
    for z in POINTS:
        value, expected = case.arb(z), case.mpmath(number(z))
        if value is None:
            continue
        assert close(value, expected) if mp.isfinite(expected) else mp.isnan(value), z
        # Along a cut, the derivative is that of the values on it.
        way = I if z.is_imaginary else 1
        is_smooth = mp.isfinite(expected) and (case.row.is_analytic or z.is_real)
        if is_smooth and (slope := case.row.slope(case.moving, *case.arguments(z))) is not None:
            step = number(GAP * way)
            quotient = (case.mpmath(number(z) + step) - case.mpmath(number(z) - step)) / (2 * step)
            assert close(number(midpoint(Balls()(slope))), quotient, 14), z
        compared += 1
    assert compared >= 3


@pytest.mark.parametrize("case", [case for case in CASES if case.name != "erfcinv"], ids=str)  # it has no evalf
def test_sympy_means_the_same_function(case):
    for z in (R(3, 7), R(-17, 7), R(16, 7)):
        if (value := case.arb(z)) is not None and mp.isfinite(value):
            assert close(number(case.row.function(*case.arguments(z))), value), z


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row.function.__name__}/{row.arguments}")
def test_seams_are_where_mpmath_jumps_and_none_can_be_spared(row):
    found = {case: crossings(case) for case in cases_of(row)}
    for case, stretches in found.items():
        asked = [(z, way, broken) for z, way, broken in stretches if case.arb(z + way * GAP) is not None]
        # A branch point may be too weak to show, as that of a power 5/2 is.
        assert [(z, way) for z, way in misjudged(row, case, asked) if z not in WHOLE_POINTS] == [], case
        assert all(row.flaw(*case.balls(z, way)) for z, way, broken in asked if broken), case
    for seam in row.seams:
        without = replace(row, seams=tuple(other for other in row.seams if other is not seam))
        missed = [
            z for case in found for z, way, broken in found[case] if broken and not without.flaw(*case.balls(z, way))
        ]
        assert missed, seam


@pytest.mark.parametrize("case", [case for case in CASES if not case.row.is_analytic], ids=str)
def test_what_has_no_complex_derivative_says_so(case):
    z = OFF_THE_AXES[1]
    assert case.row.flaw(*case.balls(z, 1))
    if case.row.in_plane:
        assert close(number(case.row.in_plane(z, sp.conjugate(z))), case.mpmath(number(z)))


@pytest.mark.parametrize(
    "case", [case for case in CASES if case.row.series and case.moving == case.row.series_in], ids=str
)
def test_series(case):
    for z in (R(3, 7), R(-17, 7), OFF_THE_AXES[1]):
        arguments = case.balls(z)
        with terms_allowed(4):
            arguments[case.moving] = flint.acb_series([arguments[case.moving], 1])
            series = case.row.series(*arguments)
        for k, expected in enumerate(mp.taylor(case.mpmath, number(z), 3)):
            assert close(number(midpoint(series[k])), expected, 14), (z, k)


@pytest.mark.parametrize("case", [case for case in CASES if case.row.is_analytic], ids=str)
def test_removable_points(case):
    """A row has one exactly if the function is smooth at 0 while the formula for its slope has no value there."""
    slope = case.row.slope(case.moving, *case.arguments(t := sp.Dummy()))
    if slope is None or case.arb(sp.S.Zero) is None or breaks(case, 0, 1) is not False:
        return
    if case.row.flaw(*case.balls(sp.S.Zero, 1)) or case.moving != len(case.setting) - 1:
        return
    has_formula = Balls({t: flint.acb(0)})(slope).is_finite() and not slope.has(sp.sinc)
    assert has_formula != bool(case.row.removable) or case.name in ("elliptic_e", "binomial")
    if case.row.removable:
        h = R(1, 64)
        polynomial = sum(case.row.removable(n, *case.arguments(0)[:-1]) * h**n for n in range(16))
        assert close(number(polynomial), case.mpmath(number(h)))


def test_every_function_that_can_be_typed_has_a_row():
    typed = {f for f in (*FUNCTIONS.values(), *CALLED.values()) if isinstance(f, sp.FunctionClass)}
    assert typed <= {row.function for row in ROWS}


@pytest.mark.parametrize("case", [case for case in CASES if str(case) != "elliptic_e(1/2, z)"], ids=str)
def test_doubles_have_a_routine(case, monkeypatch):
    """For arrays without Arb's help, and in printed Python if `math` has the function."""
    monkeypatch.delattr(Certain, "value")
    x, y = sp.symbols("x y")
    function = idd.ImplicitFunction(y - case.row.function(*case.arguments(x)))
    for xs in ([0.43, 0.43 + 1e-9], [2.25, 2.3], [-0.2, -0.21]):
        ys = [case.mpmath(mp.mpf(u)) for u in xs]
        if all(mp.isfinite(u) and not u.imag for u in ys):
            expected = pytest.approx(float((ys[1] - ys[0]).real / (xs[1] - xs[0])), rel=1e-11, abs=1e-18)
            assert function.lambdify(1)(xs, xs) == expected
            if case.row.names.python:
                exec(function.code(1), namespace := {})
                assert namespace["divided_difference"](xs, xs) == expected
            break


def named_calls(language):
    """Each name with real arguments at which the function is real, and the value there."""
    calls = []
    for case, z in product(CASES, (0.4375, 2.25)):
        value, name = case.mpmath(mp.mpf(z)), getattr(case.row.names, language)
        if name and len(case.setting) <= 2 and mp.isfinite(value) and not value.imag:
            calls.append((name, [float(a) for a in case.arguments(z)], float(value.real)))
    assert {name for name, _, _ in calls} == {getattr(row.names, language) for row in ROWS} - {""}
    return calls


@pytest.mark.parametrize(("language", "namespace"), [("python", {"math": math}), ("numpy", vars(np))])
def test_names_in_python(language, namespace):
    for name, arguments, value in named_calls(language):
        assert eval(name, dict(namespace))(*arguments) == pytest.approx(value, rel=1e-13), name


@pytest.mark.parametrize(
    ("language", "compiler", "file", "program", "line", "literal"),
    [
        ("c", "gcc", "a.c", "#include <math.h>\n#include <stdio.h>\nint main(){{\n{}}}", 'printf("%.17g ", {});', "{}"),
        ("fortran", "gfortran", "a.f90", "{}\nend", "print *, {}", "{}d0"),
    ],
    ids=["c", "fortran"],
)
def test_names_in_compiled_languages(language, compiler, file, program, line, literal, tmp_path):
    if not shutil.which(compiler):
        pytest.skip(f"needs {compiler}")
    calls = named_calls(language)
    lines = (line.format(f"{name}({', '.join(map(literal.format, arguments))})") for name, arguments, _ in calls)
    (tmp_path / file).write_text(program.format("\n".join(lines)))
    subprocess.run([compiler, file, "-lm"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "a.out"], capture_output=True, text=True, check=True).stdout.split()
    assert list(map(float, printed)) == pytest.approx([value for _, _, value in calls], rel=1e-13)
