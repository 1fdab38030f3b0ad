"""`lambdify` and printed code on hard cases, and the speed of `lambdify`: python benchmarks/doubles.py [SEED]

The cases are those of tests/doubles.py. All methods get the same doubles: the nodes, and the correctly rounded values.
"""

import math
import sys
import tracemalloc
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import product, repeat
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from timeit import timeit

import numpy as np

import implicit_dd as idd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import doubles

REPEATS = {1: 4, 2: 4, 4: 4, 8: 2, 20: 1}
"""For each order: the cases of one curve and one kind of spacing."""
PROMISED, USEFUL = 1e-11, 1e-9
LANGUAGES = [language for language in ("python", "c", "fortran") if doubles.can_run(language)]
TIMED = {
    "y = e^x": np.exp,
    "y = log(1 + x)": np.log1p,
    "y = atan x": np.arctan,
    "x^2 + y^2 = 1": lambda x: np.sqrt(1 - x * x),
}
SETS, ROUNDS = 100_000, 25


def textbook(xs, ys):
    column = list(ys)
    for k in range(1, len(xs)):
        column = [(column[i + 1] - column[i]) / (xs[i + k] - xs[i]) for i in range(len(column) - 1)]
    return column[0]


def outcome(value, estimate, exact, tolerance):
    """A wrong value is flagged if it is not finite, or if its estimate exceeds the tolerance."""
    if abs(value - exact) <= tolerance * abs(exact):
        return "right"
    return "silent" if math.isfinite(value) and estimate <= tolerance * abs(value) else "flagged"


def sweep(index, seed):
    """The counts of the outcomes for one curve, by method."""
    curve, counts = doubles.CURVES[index], Counter()
    random, function = Random(f"{seed} {curve.equation}"), idd.ImplicitFunction(curve.equation)
    for n, repeats in REPEATS.items():
        with TemporaryDirectory() as folder:
            printed = {
                own: doubles.loaded(function.code(n, own, estimate=True), own, Path(folder, own)) for own in LANGUAGES
            }
        vectorised = function.lambdify(n)
        for spacing, _ in product(doubles.SPACINGS, range(repeats)):
            xs = doubles.nodes_of(curve, n, spacing, random)
            ys, exact = doubles.rounded(curve.y, xs), doubles.exactly(curve.y, xs)
            found = {"lambdify": (doubles.by_lambdify(vectorised, xs, ys), 0.0)}
            if doubles.is_ordinary(exact):
                with np.errstate(all="ignore"):
                    found["textbook table"] = (float(textbook(np.array(xs), np.array(ys))), 0.0)
                found |= {language: compute(xs, ys) for language, compute in printed.items()}
            for method, (value, estimate) in found.items():
                result = outcome(value, estimate, exact, PROMISED if method == "lambdify" else USEFUL)
                counts[method, result] += 1
                counts[method, "doubted"] += result == "right" and estimate > USEFUL * abs(value)
                counts[method, "lost"] += result == "flagged" and doubles.is_ordinary(exact)
                counts[method, "understated"] += method in LANGUAGES and abs(value - exact) > estimate
                if result == "silent" and method != "textbook table":
                    print(f"{method} is silently wrong on {curve.equation} at {xs}", file=sys.stderr)
    return counts


def accuracy(seed):
    with ProcessPoolExecutor() as pool:
        counts = sum(pool.map(sweep, range(len(doubles.CURVES)), repeat(seed)), Counter())
    print("| Method | Cases | Right | Flagged | Silently wrong | Right, but doubted | Error above its estimate |")
    print("|---|---|---|---|---|---|---|")
    for method in ("lambdify", *LANGUAGES, "textbook table"):
        right, *wrong = (counts[method, result] for result in ("right", "flagged", "silent"))
        total = right + sum(wrong)
        others = [counts[method, own] if method in LANGUAGES else "–" for own in ("doubted", "understated")]
        print(f"| {method} | {total:,} | {right:,} ({right / total:.1%}) | {' | '.join(map(str, [*wrong, *others]))} |")
    print(f"\n{counts['lambdify', 'lost']} of the nans of lambdify stand for an ordinary double.\n")


def speed():
    xs = np.random.default_rng(0).uniform(0.1, 0.9, (5, SETS))
    np.ones(20 * SETS)  # once this is freed, the table's arrays no longer cost fresh pages of memory
    print("| Equation | `lambdify(4)` | Table | Ratio | Memory |\n|---|---|---|---|---|")
    for equation, y in TIMED.items():
        arguments, ours = (xs, y(xs)), idd.ImplicitFunction(equation).lambdify(4)
        tracemalloc.start()
        ours(*arguments)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        times = [[timeit(lambda f=f, a=arguments: f(*a), number=1) for f in (ours, textbook)] for _ in range(ROUNDS)]
        own, bare = 1e3 * np.min(times, axis=0)
        print(f"| {equation} | {own:.1f} ms | {bare:.1f} ms | {own / bare:.1f}× | {megabytes:.0f} MB |", flush=True)


if __name__ == "__main__":
    speed()
    print()
    accuracy(int(sys.argv[1]) if sys.argv[1:] else 1)
