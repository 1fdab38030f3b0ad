"""implicit_dd beside other ways to the same results: python benchmarks/speed.py [WORD…]

Each comparison runs in a process of its own, with SymPy's cache and ours cleared before every timing. Our time
includes reading the equation and building the final expression. The two results are checked to be equal.
"""

import gc
import itertools
import multiprocessing
import platform
import random
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import _lru_cache_wrapper, partial
from typing import Any

import flint
import mpmath
import sympy as sp

import implicit_dd as idd

x, y, z = sp.symbols("x y z")
FOLIUM = x**3 + y**3 - 3 * x * y
GENERAL = sp.Function("g")(x, y)


@dataclass
class Row:
    ours: float
    theirs: float
    megabytes: float
    remark: str = ""


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The least time of some cold runs, and the result."""
    times = []
    for _ in range(repeats):
        sp.core.cache.clear_cache()
        for module in [m for name, m in sys.modules.items() if name.startswith("implicit_dd.")]:
            for cached in vars(module).values():
                if isinstance(cached, _lru_cache_wrapper):
                    cached.cache_clear()
        gc.collect()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def compared(
    ours: Callable[[], Any], theirs: Callable[[], Any], agree: Callable[[Any, Any], bool], repeats: int = 1
) -> Row:
    our_time, our_result = timed(ours, 3)
    megabytes = peak_megabytes()
    their_time, their_result = timed(theirs, repeats)
    if not agree(our_result, their_result):
        raise AssertionError("the results differ")
    return Row(our_time, their_time, megabytes)


def same_function(a: sp.Expr, b: sp.Expr) -> bool:
    """Equal to 40 digits at a random point, with random values for the derivatives of g."""
    draw = random.Random(1)
    for kind in (sp.Derivative, sp.Symbol):
        point = {u: sp.Rational(draw.randint(10, 99), 53) for u in sorted((a + b).atoms(kind) | a.atoms(kind), key=str)}
        a, b = a.xreplace(point), b.xreplace(point)
    return bool(abs((a / b).evalf(60) - 1) < 1e-40)


def beside_idiff(g: sp.Expr, order: int) -> Row:
    def idiff() -> sp.Expr:
        return sp.idiff(g, y, x, order)

    def agree(ours: sp.Expr, theirs: sp.Expr) -> bool:
        return same_function(ours, theirs.doit())

    return compared(lambda: idd.ImplicitFunction(g).derivative(order), idiff, agree)


def beside_maxima() -> Row | None:
    if not shutil.which("maxima"):
        return None
    script = (
        "display2d:false$ linel:100000$ g:x^3+y^3-3*x*y$ s:rat(-diff(g,x)/diff(g,y))$ t:elapsed_real_time()$ d:s$"
        "for k:2 thru 30 do d:rat(diff(d,x)+diff(d,y)*s)$"
        'print("RESULT",elapsed_real_time()-t,subst([x=2,y=3],ratdisrep(d)))$'
    )
    ours, result = timed(lambda: idd.ImplicitFunction(FOLIUM).derivative(30), 3)
    output = subprocess.run(
        ["maxima", "--very-quiet", f"--batch-string={script}"], capture_output=True, text=True, check=True
    )
    seconds, value = output.stdout.rpartition("RESULT")[2].split()[:2]
    if result.xreplace({x: sp.S(2), y: sp.S(3)}) != sp.Rational(value.replace("(", "").replace(")", "")):
        raise AssertionError("the results differ")
    return Row(ours, float(seconds), peak_megabytes(), "Maxima's start-up is not counted")


def steps_scaling() -> Row:
    (high, steps), (low, _) = (timed(partial(idd.ImplicitFunction(x**2 + y**2 - 1).steps, n), 3) for n in (40, 20))
    values = {sp.Symbol(f"{letter}{k}"): sp.S(int(letter == "y")) for letter in "xy" for k in range(41)}
    for name, expr in steps:
        values[name] = expr.xreplace(values)
    if values[steps[-1][0]] != sp.binomial(sp.S.Half, 20):
        raise AssertionError("the steps miss the Taylor coefficient of the circle")
    return Row(high, low, peak_megabytes(), f"{steps.operations:,} operations")


def long_series(terms: int = 1000) -> Row:
    def newton() -> flint.fmpq_series:
        cap, flint.ctx.cap = flint.ctx.cap, terms
        u, length = flint.fmpq_series([1], prec=1), 1
        while length < terms:
            length = min(2 * length, terms)
            t, u = flint.fmpq_series([0, 1], prec=length), flint.fmpq_series(u.coeffs(), prec=length)
            square = u * u
            u -= (square * u + t * square + t * u + u - 2) / (3 * square + 2 * t * u + t + 1)
        flint.ctx.cap = cap
        return u

    def agree(ours: sp.Expr, theirs: flint.fmpq_series) -> bool:
        found = {
            int(power.as_coeff_exponent(x)[1]): c
            for c, power in (t.as_coeff_Mul() for t in ours.args if not t.is_Order)
        }
        return all(found.get(k, 0) == sp.Rational(int(c.p), int(c.q)) for k, c in enumerate(theirs.coeffs()))

    return compared(
        lambda: idd.ImplicitFunction(y**3 + x * y**2 + x * y + y - 2).series(terms, (0, 1)), newton, agree, 3
    )


def singular_beside_regular(order: int, regular_order: int = 200) -> Row:
    g = y**3 + 2 * x**3 * y - x**7

    def solves(series: sp.Expr, centre: int, order: int) -> bool:
        """The Newton step from its value, close to the centre, is as small as the O term."""
        h = sp.Rational(1, 1000)
        at = {x: centre + h, y: series.removeO().xreplace({x: centre + h})}
        return bool(abs((sp.expand(g.xreplace(at)) / g.diff(y).xreplace(at)).evalf()) < (100 * h) ** order)

    return compared(
        lambda: idd.ImplicitFunction(g).branches(order, (0,)),
        lambda: idd.ImplicitFunction(g).series(regular_order, (2, 4)),
        lambda ours, theirs: (
            len(ours) == 3 and all(solves(u, 0, order) for u in ours) and solves(theirs, 2, regular_order)
        ),
        3,
    )


def general_order_12() -> Row:
    terms = list(idd.ImplicitFunction(GENERAL).derivative(12).args)
    random.Random(0).shuffle(terms)
    row = compared(lambda: idd.ImplicitFunction(GENERAL).derivative(12), lambda: sp.Add(*terms), lambda a, b: a == b, 3)
    row.remark = f"{len(terms):,} terms"
    return row


def textbook_table(xs: list[mpmath.mpf], column: list[mpmath.mpf]) -> mpmath.mpf:
    for k in range(1, len(xs)):
        column = [(b - a) / (xs[i + k] - xs[i]) for i, (a, b) in enumerate(itertools.pairwise(column))]
    return column[0]


def kepler_order_100() -> Row:
    nodes = [1 + sp.Rational(k, 10**10) for k in range(101)]

    def table() -> mpmath.mpf:
        with mpmath.workdps(1000):  # the table loses some 870 digits here
            xs = [mpmath.mpf(node.p) / node.q for node in nodes]
            return textbook_table(xs, [mpmath.findroot(lambda u, m=m: u - mpmath.sin(u) / 2 - m, 1.5) for m in xs])

    def ours() -> sp.Expr:
        return idd.ImplicitFunction(y - sp.sin(y) / 2 - x).evaluate(nodes, through=(1, 1.5))

    return compared(ours, table, lambda a, b: abs(a / b - 1) < 1e-14, 3)


def kepler_path(end: int) -> sp.Expr:
    return idd.ImplicitFunction("y - 0.9 sin y = x").evaluate([end], through=(0, 0))


def kepler_march(end: int) -> mpmath.mpf:
    """Uncertified: each root is the guess for the next, 0.1 further on."""
    root, e = mpmath.mpf(0), mpmath.mpf(9) / 10
    for k in range(1, 10 * end + 1):
        m = mpmath.mpf(k) / 10
        root = mpmath.findroot(lambda u, m=m: u - e * mpmath.sin(u) - m, root)
    return root


def beside_march(end: int) -> Row:
    return compared(partial(kepler_path, end), partial(kepler_march, end), lambda a, b: abs(a / b - 1) < 1e-13, 3)


def kepler_scaling() -> Row:
    def solves(root: sp.Expr, end: int) -> bool:
        return bool(abs(root - sp.sin(root) * 9 / 10 - end) < 1e-11)

    return compared(
        partial(kepler_path, 1000), partial(kepler_path, 100), lambda a, b: solves(a, 1000) and solves(b, 100), 3
    )


def logarithm_scaling() -> Row:
    def to(end: int) -> sp.Expr:
        return idd.ImplicitFunction("log y = x").evaluate([0, end], through=(0, 1))

    return compared(partial(to, -1000), partial(to, -100), lambda a, b: abs(1000 * a - 1) + abs(100 * b - 1) < 1e-14, 3)


def circle_at_many_nodes() -> Row:
    nodes = [sp.Rational(k, 2000) for k in range(1001)]

    def table() -> mpmath.mpf:
        with mpmath.workdps(950):  # the table loses some 910 digits here
            xs = [mpmath.mpf(node.p) / node.q for node in nodes]
            return textbook_table(xs, [mpmath.sqrt(1 - t * t) for t in xs])

    def ours() -> sp.Expr:
        return idd.ImplicitFunction(x**2 + y**2 - 1).evaluate(nodes, through=(0, 1))

    return compared(ours, table, lambda a, b: abs(a / b - 1) < 1e-14)


def steps_beside_ready_parts(n: int = 100) -> Row:
    xs = sp.symbols(f"x0:{n + 1}")
    ys = {(i, j): sp.Symbol(f"y{i}_{j}" if i < j else f"y{i}") for i in range(n + 1) for j in range(i, n + 1)}

    def built() -> dict[sp.Symbol, sp.Expr]:
        def numerator(i: int, j: int) -> sp.Expr:
            of_x = xs[i] + xs[j] if j == i + 1 else int(j == i + 2)
            return sp.Add(of_x, *(ys[i, k] * ys[k, j] for k in range(i + 1, j)))

        return {ys[i, j]: sp.Mul(-1, numerator(i, j), 1 / (ys[i, i] + ys[j, j])) for i, j in ys if i < j}

    return compared(lambda: idd.ImplicitFunction(x**2 + y**2 - 1).steps(n), built, lambda a, b: dict(a) == b)


def beside_repeated_diff(equations: list[sp.Expr], unknowns: list[sp.Symbol], orders: dict[sp.Symbol, int]) -> Row:
    def repeated() -> sp.Expr:
        g, result = sp.Matrix(equations), unknowns[0]
        for variable, order in orders.items():
            slopes = (-g.jacobian(unknowns).inv() * g.diff(variable)).applyfunc(sp.cancel)
            for _ in range(order):
                result = sp.cancel(
                    result.diff(variable) + sum(result.diff(u) * s for u, s in zip(unknowns, slopes, strict=True))
                )
        return result

    return compared(
        lambda: idd.ImplicitFunction(equations, unknowns, list(orders)).derivative(orders, of=unknowns[0]),
        repeated,
        same_function,
    )


# The work, what it stands beside, the least that (their time / our time) should be, and how to measure it.
COMPARISONS: list[tuple[str, str, float, Callable[[], Row | None]]] = [
    ("x³ + y³ = 3xy, derivative of order 8", "`sympy.idiff`", 200, partial(beside_idiff, FOLIUM, 8)),
    ("sin(xy) + eʸ = x, order 4", "`sympy.idiff`", 100, partial(beside_idiff, sp.sin(x * y) + sp.exp(y) - x, 4)),
    ("general g, order 5", "`sympy.idiff`", 100, partial(beside_idiff, GENERAL, 5)),
    ("y·eʸ = x, order 12", "`sympy.idiff`", 100, partial(beside_idiff, y * sp.exp(y) - x, 12)),
    (
        "Kepler's equation, order 12",
        "`sympy.idiff`",
        100,
        partial(beside_idiff, y - sp.Symbol("e") * sp.sin(y) - x, 12),
    ),
    ("x³ + y³ = 3xy, order 30", "Maxima, `diff` in `rat` form", 30, beside_maxima),
    ("circle, steps of order 40", "order 20", 1 / 10, steps_scaling),
    ("y³ + xy² + xy + y = 2, series of 1,000 terms", "bare Newton iteration on FLINT", 1 / 5, long_series),
    (
        "y³ + 2x³y = x⁷, all branches at 0 to order 200",
        "200 terms at (2, 4)",
        1 / 10,
        partial(singular_beside_regular, 200),
    ),
    (
        "the same branches to order 1,000, which is 200 to 400 terms each",
        "200 terms at (2, 4)",
        1 / 10,
        partial(singular_beside_regular, 1000),
    ),
    ("general g, order 12", "`Add` of the ready terms", 1 / 2, general_order_12),
    ("Kepler's equation, certified value of order 100", "`mpmath.findroot` and the table", 3, kepler_order_100),
    ("y − 0.9 sin y = x, certified from 0 to 100", "a march of `mpmath.findroot`", 1 / 3, partial(beside_march, 100)),
    ("y − 0.9 sin y = x, certified from 0 to 1000", "a march of `mpmath.findroot`", 1 / 3, partial(beside_march, 1000)),
    ("y − 0.9 sin y = x, certified from 0 to 1000", "from 0 to 100", 1 / 12, kepler_scaling),
    ("log y = x, certified from 0 to −1000", "from 0 to −100", 1 / 20, logarithm_scaling),
    ("circle, certified value at 1,001 nodes k/2000", "the table in mpmath", 1, circle_at_many_nodes),
    ("circle, steps of order 100", "the same expressions from ready symbols", 1 / 3, steps_beside_ready_parts),
    (
        "x² + y³ + z³ + xyz = 4, ∂⁶z/∂x³∂y³",
        "`diff` with `cancel`",
        50,
        partial(beside_repeated_diff, [x**2 + y**3 + z**3 + x * y * z - 4], [z], {x: 3, y: 3}),
    ),
    (
        "x² + y = z, x + yz = 1, order 5",
        "`diff` with `cancel`",
        50,
        partial(beside_repeated_diff, [x**2 + y - z, x + y * z - 1], [y, z], {x: 5}),
    ),
]


def measure(index: int) -> Row | None:
    idd.ImplicitFunction("x^2 + sin(y) = 1").derivative(2)  # imports are not what is measured
    return COMPARISONS[index][3]()


def as_words(ratio: float) -> str:
    return f"{ratio:,.{0 if ratio > 10 else 1}f}× faster" if ratio >= 1 else f"{1 / ratio:.1f}× the time"


def main(words: list[str]) -> None:
    print(f"Python {platform.python_version()}, SymPy {sp.__version__}, python-flint {flint.__version__}\n")
    print("| Work | Ours | Beside | Theirs | Ratio | Target | Memory |\n|---|---|---|---|---|---|---|")
    for index, (work, beside, target, _) in enumerate(COMPARISONS):
        if all(word in work for word in words):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                row = pool.submit(measure, index).result()
            if row is None:
                print(f"| {work} | | {beside} | not installed | | | |")
                continue
            ratio = row.theirs / row.ours
            verdict = as_words(target) + " (missed)" * (ratio < target)
            name = work + f" ({row.remark})" * bool(row.remark)
            print(
                f"| {name} | {row.ours:.3f} s | {beside} | {row.theirs:.2f} s | "
                f"{as_words(ratio)} | {verdict} | {row.megabytes:.0f} MB |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
