"""One random question to the package, and the oracle's verdict on the answer.

Each kind of trial returns a description, a function that asks the package, and one that asks the oracle.
"""

import warnings
from collections.abc import Callable
from enum import Enum
from math import factorial
from random import Random
from typing import NamedTuple

import mpmath as mp
import sympy as sp

import implicit_dd as idd

from . import formulas, oracle
from .formulas import exact
from .oracle import NoValue, Unclear


class Outcome(Enum):
    RIGHT = "right"
    RIGHTLY_REFUSED = "refused, and there is no value"
    REFUSED = "refused, although there is a value"
    UNCLEAR = "the oracle cannot tell"
    WRONG = "wrong"
    CRASH = "crash"
    STALL = "stall"


class Trial(NamedTuple):
    description: str
    ask: Callable
    """Calls the package, and gives a function for the result's value in mpmath."""
    truth: Callable
    digits: int = 18
    is_generic: bool = False
    """Whether the result has symbols. Then it need not hold at a point where the function has no value."""


def numbers(values):
    return {name: exact(value) for name, value in values.items()}


def at_symbols(result, values):
    """The result's value, once its symbols have these."""
    return lambda: oracle.value_of(result, {sp.Symbol(name): value for name, value in values().items()})


def as_float(result):
    return lambda: oracle.value_of(result, {})


def explicit(random):
    """A closed form at numbers or at symbols, or a node's certified value."""
    f, nodes, given = formulas.formula(random, "x", 3), formulas.node_list(random, 4), formulas.parameters(random)
    way = random.choice(("numbers", "numbers", "symbols", "evalf"))
    text = f.written(**given) if way == "evalf" or random.random() < 0.5 else f.written()
    is_generic = way == "symbols" or text != f.written(**given)

    def ask():
        if way == "evalf":
            return as_float(idd.DividedDifference(text, "x", nodes).evalf(22))
        result = idd.divided_difference(text, "x", len(nodes) - 1 if way == "symbols" else nodes)
        return at_symbols(result, lambda: numbers(given | {f"x{k}": node for k, node in enumerate(nodes)}))

    def truth():
        at = numbers(given) | ({"real": True} if is_generic else {})
        return oracle.divided_difference(lambda x: f.value({**at, "x": x}), [*map(exact, nodes)])

    return Trial(f"{way}: {text} at {nodes}, {given}", ask, truth, is_generic=is_generic)


class Curve:
    """G(x, y) = G(x0, y0)."""

    def __init__(self, random, start=None, *, is_symbolic=False):
        self.left, self.given = formulas.left_side(random), formulas.parameters(random)
        self.flags = {"real": True} if is_symbolic else {}
        usual = ("0", "1", "1", "2", "-1", "1/2", "0.3", "1.7", "-0.6", "3")
        self.x0, self.y0 = start if start is not None else random.choice(usual), random.choice(usual)
        self.with_level = f"{self.left.written()} = c"
        self.through_point = (
            f"{self.left.written(**self.given)} = {self.left.written(**self.given, x=self.x0, y=self.y0)}"
        )

    def __str__(self):
        return f"{self.left.written()} through ({self.x0}, {self.y0}), {self.given}"

    def height(self, x, y):
        return self.left.value({**numbers(self.given), **self.flags, "x": x, "y": y})

    def level(self):
        """c. Where the curve is not regular at the point, the oracle knows no branch."""
        x0, y0 = exact(self.x0), exact(self.y0)
        c = oracle.finite(self.height, x0, y0)
        if c is None:
            raise Unclear
        if abs(oracle.divided_difference(lambda y: self.height(x0, y), [y0, y0])) < 1e-15:
            raise Unclear
        return c

    def divided_difference(self, nodes):
        c, start = self.level(), (exact(self.x0), exact(self.y0))
        xs = [*map(exact, nodes)]

        def g(x, y):
            return self.height(x, y) - c

        ys = {x: oracle.march(g, start, x) for x in xs}

        def y(x):
            nearest = min(ys, key=lambda node: abs(node - x))
            return ys[x] if x in ys else oracle.solve(g, x, ys[nearest])

        return oracle.divided_difference(y, xs), [ys[x] for x in xs]

    def derivative(self, n):
        return self.divided_difference([self.x0] * (n + 1))[0] * factorial(n)


def derivative(random):
    """A formula for y⁽ⁿ⁾, plain or reduced."""
    curve, n, reduce = Curve(random, is_symbolic=True), random.randint(1, 3), random.random() < 0.5

    def values():
        return numbers({**curve.given, "x": curve.x0, "y": curve.y0}) | {"c": curve.level()}

    def ask():
        return at_symbols(idd.ImplicitFunction(curve.with_level).derivative(n, reduce=reduce), values)

    return Trial(f"derivative {n}, {reduce=}: {curve}", ask, lambda: curve.derivative(n), is_generic=True)


def series(random):
    """The last coefficient of a series, or a derivative at a point."""
    curve, n, whole = Curve(random), random.randint(1, 3), random.random() < 0.5

    def ask():
        function, point = idd.ImplicitFunction(curve.through_point), (curve.x0, curve.y0)
        if not whole:
            return as_float(function.derivative(n, at=point))
        polynomial, x = function.series(n + 1, point).removeO(), sp.Symbol("x")
        xs = [mp.mpf(k) for k in range(n + 1)]
        return lambda: oracle.lagrange(xs, [oracle.value_of(polynomial, {x: t}) for t in xs]) * factorial(n)

    return Trial(f"{'series' if whole else 'derivative at'} {n}: {curve}", ask, lambda: curve.derivative(n))


def closed_form(random):
    """A closed form, steps or the Main Theorem, for nodes that are symbols or numbers."""
    nodes = formulas.node_list(random, 4)
    curve, way = (
        Curve(random, str(nodes[0]), is_symbolic=True),
        random.choice(("divided_difference", "steps", "expansion")),
    )
    at_numbers = way != "expansion" and random.random() < 0.4

    def values():
        ys = curve.divided_difference(nodes)[1]
        xs = {f"x{k}": node for k, node in enumerate(nodes)}
        return numbers(curve.given | xs) | {f"y{k}": y for k, y in enumerate(ys)} | {"c": curve.level()}

    def truth():
        return curve.divided_difference(nodes)[0]

    def ask():
        result = getattr(idd.ImplicitFunction(curve.with_level), way)(nodes if at_numbers else len(nodes) - 1)
        if way != "steps":
            return at_symbols(result.doit() if way == "expansion" else result, values)

        def last_step():
            at = {sp.Symbol(name): value for name, value in values().items()}
            for name, expr in result:
                at[name] = oracle.value_of(expr, at)
            return at[name]

        return last_step

    return Trial(f"{way}, {at_numbers=}: {curve} at {nodes}", ask, truth, is_generic=True)


def evaluate(random):
    """A certified value along a branch."""
    nodes = formulas.node_list(random, 3)
    curve = Curve(random, str(nodes[0]) if random.random() < 0.7 else None)

    def ask():
        function = idd.ImplicitFunction(curve.through_point)
        return as_float(function.evaluate(nodes, through=(curve.x0, curve.y0), digits=22))

    return Trial(f"evaluate: {curve} at {nodes}", ask, lambda: curve.divided_difference(nodes)[0])


KINDS = [explicit, explicit, explicit, derivative, series, closed_form, evaluate]


def trial_for(seed):
    return KINDS[seed % len(KINDS)](Random(seed))


def answer_to(trial):
    """The package's answer, or its refusal."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return trial.ask()
        except idd.ImplicitDDError as refusal:
            return refusal


def judge(trial, answer):
    """The outcome, and what to show of it."""
    is_refused = isinstance(answer, idd.ImplicitDDError)
    try:
        expected = oracle.settled(trial.truth)
    except (Unclear, MemoryError):
        return Outcome.UNCLEAR, ""
    except NoValue:
        if is_refused:
            return Outcome.RIGHTLY_REFUSED, ""
        return (Outcome.UNCLEAR, "") if trial.is_generic else (Outcome.WRONG, "an answer where there is no value")
    if is_refused:
        return Outcome.REFUSED, str(answer)
    try:
        found = oracle.settled(answer)
    except Unclear:
        return Outcome.UNCLEAR, ""
    except (NoValue, *oracle.FAILURES):
        # A formula may be 0/0 at special values of its symbols. A number may not.
        return (Outcome.REFUSED if trial.is_generic else Outcome.WRONG), "the result has no value there"
    if oracle.agree(found, expected, trial.digits):
        return Outcome.RIGHT, ""
    return Outcome.WRONG, f"{mp.nstr(found, 20)} for {mp.nstr(expected, 20)}"
