"""What is true, from mpmath and the definition. Nothing here comes from the package."""

import mpmath as mp
import sympy as sp

DIGITS = 170
NEARBY = mp.mpf(10) ** -30
"""How far equal nodes are moved apart."""
FAILURES = (ArithmeticError, ValueError, TypeError, mp.libmp.NoConvergence)


class NoValue(Exception):
    """There is none, so a number would be wrong."""


class Unclear(Exception):
    """The oracle cannot tell."""


def agree(a, b, digits):
    return abs(a - b) <= mp.mpf(10) ** -digits * abs(b) + NEARBY**0.8


def finite(f, *arguments):
    """f's value, or None at a pole. A rounded pole is huge, and unlike a large value is far smaller close by."""
    try:
        value = f(*arguments)
        is_huge = abs(value) > mp.mpf(10) ** (DIGITS // 2)
        is_pole = is_huge and abs(f(*(a + NEARBY for a in arguments))) < abs(value) / 2
    except FAILURES:
        return None
    return value if mp.isfinite(value) and not is_pole else None


def continued(f, x):
    """f(x), or at a 0/0 its limit."""
    if (value := finite(f, x)) is not None:
        return value
    sides = [finite(f, x + side * NEARBY**1.5) for side in (-1, 1)]
    if None in sides or abs(sides[0] - sides[1]) > 1e-9 or abs(sides[0]) > 1e9:
        raise NoValue
    if abs(sides[0] - sides[1]) > NEARBY:
        raise Unclear
    return sum(sides) / 2


def lagrange(xs, ys):
    return mp.fsum(
        y / mp.fprod(x - t for j, t in enumerate(xs) if j != i) for i, (x, y) in enumerate(zip(xs, ys, strict=True))
    )


def divided_difference(f, xs):
    """At repeated nodes, the limit as they meet from the right, which must be that from the left."""

    def apart(step):
        moved = [x + step * xs[:k].count(x) for k, x in enumerate(xs)]
        return lagrange(moved, [continued(f, x) for x in moved])

    right = apart(NEARBY)
    if len(set(xs)) < len(xs):
        left = apart(-NEARBY)
        if abs(left - right) > 1e-3 * (1 + abs(right)) or abs(apart(NEARBY * 1000) - right) > 1e-2 * (1 + abs(right)):
            raise NoValue
        if not agree(left, right, 20):  # a weak singularity, as of x^(3/2) at 0
            raise Unclear
    return right


def settled(compute):
    """A result that does not hang on the rounding, as one does that lies on a cut by a hair."""
    outcomes = []
    for digits in (DIGITS, DIGITS + 13):
        with mp.workdps(digits):
            try:
                outcomes.append(compute())
            except NoValue:
                outcomes.append(None)
    if outcomes == [None, None]:
        raise NoValue
    if None in outcomes or not agree(*outcomes, 22):
        raise Unclear
    return outcomes[0]


def solve(g, x, guess, accuracy=0.9):
    """The root of g(x, ·) next to the guess, by the secant method."""
    y, before = guess, guess + (1 + abs(guess)) * mp.eps**0.25
    residual_before = finite(g, x, before)
    for _ in range(40):
        residual = finite(g, x, y)
        if residual is None or residual_before is None or (residual and residual == residual_before):
            raise Unclear
        step = residual * (y - before) / (residual - residual_before) if residual else 0
        y, before, residual_before = y - step, y, residual
        if abs(step) <= mp.eps**accuracy * (1 + abs(y)):
            return y
    raise Unclear


def march(g, start, end):
    """y at `end` on the branch through `start`, in steps so short that no jump and no other branch goes unseen."""
    x, y = start
    if x == end:
        return y
    with mp.workdps(45):
        step, least = (end - x) / 16, abs(end - x) * mp.mpf(10) ** -12
        for _ in range(600):
            target = end if abs(step) >= abs(end - x) else x + step
            try:
                middle = solve(g, (x + target) / 2, y, 0.6)
                last = solve(g, target, 2 * middle - y, 0.6)
                is_straight = abs(y - 2 * middle + last) <= 0.02 * abs(last - y) + 1e-6 * abs(target - x) + 1e-20
            except Unclear:
                is_straight = False
            if is_straight and target == end:
                break
            x, y, step = (target, last, step * 2) if is_straight else (x, y, step / 4)
            if abs(step) < least:
                raise NoValue
        else:
            raise Unclear
    return solve(g, end, last)


OTHER_NAMES = {
    "Abs": abs,
    "HeldPower": mp.power,
    "Pow": mp.power,
    "Add": lambda *terms: mp.fsum(terms),
    "Mul": lambda *factors: mp.fprod(factors),
    "Max": max,
    "Min": min,
    "Heaviside": lambda x, _: mp.mpf(x > 0),
    "airyaiprime": lambda z: mp.airyai(z, derivative=1),
    "ceiling": mp.ceil,
    "conjugate": mp.conj,
    "elliptic_e": mp.ellipe,
    "elliptic_k": mp.ellipk,
    "polygamma": lambda n, z: mp.psi(int(n), z),
    "uppergamma": mp.gammainc,
}


def value_of(expr, at):
    """A result of the package in mpmath. Its unevaluated nodes are taken by the definition."""
    known = dict(at)

    def value(node):
        if node not in known:
            known[node] = new_value(node)
        return known[node]

    def new_value(node):
        name = type(node).__name__
        if node.is_Rational:
            return mp.mpf(node.p) / node.q
        if node.is_Atom:
            return mp.j if node is sp.I else mp.mpf(node.evalf(mp.mp.dps + 5))
        if name == "DividedDifference":
            return on_grid(
                node.function, dict(at), list(node.variables), [list(map(value, axis)) for axis in node.axes]
            )
        return (OTHER_NAMES.get(name) or getattr(mp, name.lower()))(*map(value, node.args))

    return value(expr)


def on_grid(f, at, variables, axes):
    if not variables:
        return value_of(f, at)
    # Nodes that are equal but for rounding are one node.
    xs = [next(t for t in axes[0] if abs(t - x) < NEARBY**4) for x in axes[0]]
    return divided_difference(lambda x: on_grid(f, {**at, variables[0]: x}, variables[1:], axes[1:]), xs)
