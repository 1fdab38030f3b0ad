"""Hard cases for code in doubles, their values by mpmath, and the means to run them in each language."""

import ctypes
import math
import shutil
import subprocess
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import mpmath as mp
from oracles import textbook

import implicit_dd as idd

COMPILERS = {
    "c": ("code.c", ["gcc", "-std=c99", "-pedantic", "-Wall", "-Werror"]),
    "fortran": ("code.f90", ["gfortran", "-std=f2008", "-fcheck=bounds", "-fno-underscoring"]),
}


@dataclass(frozen=True)
class Curve:
    """`y` is a branch on the whole of (low, high). Its formula is at its worst near the `spots`."""

    equation: str
    y: Callable
    low: float = -math.inf
    high: float = math.inf
    spots: tuple = (0.0,)
    largest: float = 1e300


def kepler(t):
    root = t
    for _ in range(8 + mp.mp.prec.bit_length()):
        root -= (root - mp.sin(root) / 2 - t) / (1 - mp.cos(root) / 2)
    return root


CURVES = [
    Curve("y = e^x", mp.exp, largest=1500),
    Curve("y = log x", mp.log, 0, spots=(0.0, 1.0)),
    Curve("y = log(1 + x)", mp.log1p, -1, spots=(0.0, -1.0)),
    Curve("y = atan x", mp.atan),
    Curve("y = sin x", mp.sin, spots=(0.0, math.pi), largest=1e9),
    Curve("y = tan x", mp.tan, spots=(0.0, math.pi / 2), largest=1e3),
    Curve("y = tanh x", mp.tanh, largest=400),
    Curve("y = asin x", mp.asin, -1, 1, (0.0, 1.0)),
    Curve("y = erf x", mp.erf, largest=25),
    Curve("y = Gamma(x)", mp.gamma, 0, spots=(0.0, 1.4616321449683623), largest=160),
    Curve("y = x^(7/10)", lambda t: t ** (mp.mpf(7) / 10), 0),
    Curve("y = 1/(1 + e^x)", lambda t: 1 / (1 + mp.exp(t)), largest=800),
    Curve("y = (e^x - 1)/x", lambda t: mp.expm1(t) / t, 0, largest=600),
    Curve("y = sqrt(1 + x^2)", lambda t: mp.sqrt(1 + t * t), largest=1e200),
    Curve("y = exp(-x^2)", lambda t: mp.exp(-t * t), largest=30),
    Curve("y = 1/(1 + 25 x^2)", lambda t: 1 / (1 + 25 * t * t), largest=1e100),
    Curve("x^2 + y^2 = 1", lambda t: mp.sqrt(1 - t * t), -1, 1, (0.0, 1.0)),
    Curve("(y - x)^3 = x", lambda t: t + mp.cbrt(t), 0, spots=(0.0, 1e9), largest=1e12),
    Curve("y^2 = x^2 (x + 1)", lambda t: t * mp.sqrt(t + 1), -1, spots=(-0.5, 0.309016994374947), largest=1e50),
    Curve("log y = x", mp.exp, spots=(1.0,), largest=600),
    Curve("y e^y = x", lambda t: mp.lambertw(t).real, -math.exp(-1), spots=(0.0, -math.exp(-1))),
    Curve("y - sin(y)/2 = x", kepler, spots=(0.0, math.pi), largest=1e6),
]
SPACINGS = ("close", "repeated", "far", "mixed", "huge", "tiny", "spots")


def nodes_of(curve, n, spacing, random):
    """n + 1 nodes inside the domain of the curve."""
    low, high = max(curve.low, -curve.largest), min(curve.high, curve.largest)

    def ordinary():
        return random.uniform(max(low, -8), min(high, 8))

    def near(centre, width):
        found = centre + width * random.uniform(-1, 1)
        return found if low < found < high else near(centre, width)

    def power(least, most):
        return 10 ** random.uniform(least, most)

    centre, width = ordinary(), power(-14, -1)
    if spacing == "close":
        return [near(centre, width) for _ in range(n + 1)]
    if spacing == "repeated":
        return random.choices([centre, near(centre, width), ordinary()], k=n + 1)
    if spacing == "far":
        return [ordinary() for _ in range(n + 1)]
    if spacing == "mixed":
        return [near(own, power(-14, 0)) for own in random.choices([centre, ordinary()], k=n + 1)]
    if spacing == "huge":
        centre = power(math.log10(high) / 3, math.log10(high)) * (random.choice([-1, 1]) if low == -high else 1)
        return [near(centre, abs(centre) * random.choice([width, 1])) for _ in range(n + 1)]
    if spacing == "tiny":
        size = power(-300 / (n + 1), -5)
        return [near(0, size) for _ in range(n + 1)]
    return [near(spot, width * max(1, abs(spot))) for spot in random.choices(curve.spots, k=n + 1)]


def exactly(y, xs):
    """[xs]y, at a precision at which it no longer changes. Equal nodes are moved apart by far less than can be seen."""
    before, bits = None, 150 * len(xs)
    while True:
        with mp.workprec(bits):
            apart = [x + mp.ldexp(abs(x) or 1e-30, -130) * xs[:k].count(x) for k, x in enumerate(xs)]
            value = textbook(apart, [y(x) for x in apart])
            if (before and abs(value - before) < abs(value) * 1e-25) or (
                bits > 4000 * len(xs) and abs(value) < mp.mpf("1e-400")
            ):
                return value
        before, bits = value, bits * 3 // 2


def rounded(y, xs):
    with mp.workprec(200):
        return [float(y(mp.mpf(x))) for x in xs]


def is_ordinary(value):
    return 1e-300 < abs(value) < 1e300


def by_lambdify(compute, xs, ys):
    """The result, which is nan if and only if there is a warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = compute(xs, ys)
    assert [warning.category for warning in caught] == [idd.AccuracyWarning] * math.isnan(value)
    return value


def can_run(language):
    return language == "python" or bool(shutil.which(COMPILERS[language][1][0]))


def loaded(source, language, folder, *, estimate=True):
    """The printed `divided_difference` as a Python function. The folder is for this source alone."""
    if language == "python":
        exec(source, namespace := {})
        return namespace["divided_difference"]
    name, compiler = COMPILERS[language]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(source)
    subprocess.run([*compiler, "-shared", "-fPIC", name, "-o", "code.so", "-lm"], cwd=folder, check=True)
    function = ctypes.CDLL(str(folder / "code.so")).divided_difference
    function.restype = ctypes.c_double

    def call(xs, ys, *parameters):
        arrays, error = [(ctypes.c_double * len(own))(*own) for own in (xs, ys)], ctypes.c_double()
        numbers = [ctypes.c_double(p) if language == "c" else ctypes.byref(ctypes.c_double(p)) for p in parameters]
        value = function(*arrays, *numbers, *[ctypes.byref(error)] * estimate)
        return (value, error.value) if estimate else value

    return call
