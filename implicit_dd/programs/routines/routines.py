"""The routines that exported Python carries along. Apart from their ranges, they work on arrays too."""

import math
from typing import Any


def dd_sinc(h: float) -> float:
    return math.sin(h) / h if h else 1.0


def dd_sinhc(h: float) -> float:
    return math.sinh(h) / h if h else 1.0


def dd_exponential(kind: int, u: "list[Any]", halvings: "int | None" = None) -> "Any":
    """[u_0,...,u_n]f for f = exp, cos, sin, cosh, sinh (kind 0 to 4), at any spacing of the nodes.

    This is the corner of f(U) for the bidiagonal matrix U of the nodes, by scaling, Taylor's series and
    squaring. p and q hold the even and the odd function, or exp and zero.
    """
    if halvings is None:
        halvings = max(0, math.frexp(max(abs(node) for node in u))[1] + 1)
    n, scale, sign = len(u), 0.5**halvings, -1.0 if kind in (1, 2) else 1.0
    p, q = ([[0.0] * n for _ in u] for _ in range(2))
    for i in range(n):
        term = [float(j == i) for j in range(n)]
        for k in range(n - i + 18):
            target = q[i] if kind and k % 2 else p[i]
            factor = scale / (k + 1) * (sign if k % 2 else 1.0)
            for j in reversed(range(i, n)):
                target[j] = target[j] + term[j]
                term[j] = (term[j] * u[j] + (term[j - 1] if j > i else 0.0)) * factor
    for _ in range(halvings):
        for i in range(n):
            for j in reversed(range(i, n)):
                even = sum(p[i][r] * p[r][j] + sign * q[i][r] * q[r][j] for r in range(i, j + 1))
                odd = sum(p[i][r] * q[r][j] + q[i][r] * p[r][j] for r in range(i, j + 1))
                p[i][j], q[i][j] = even, odd
    return q[0][-1] if kind in (2, 4) else p[0][-1]


def dd_log(u: "list[Any]", ends: "tuple[float, float] | None" = None) -> "Any":
    """[u_0,...,u_n]log for n >= 1 and nodes of one sign, at any spacing.

    Up to its sign this is the integral of 1/((t + u_0)...(t + u_n)) over t > 0. The trapezoidal rule in
    log t converges geometrically, and all its terms are positive.
    """
    if ends is None:
        if not (min(u) > 0 or max(u) < 0):
            return math.nan
        ends = min(map(abs, u)), max(map(abs, u))
    total, lost = 0.0, 0.0
    for k in range(int(8 * math.log(ends[0])) - 360, min(5600, int(8 * math.log(ends[1])) + 320)):
        t = term = math.exp(k / 8)
        for node in u:
            term = term / (t + abs(node))
        term = term - lost
        lost = (total + term - total) - term
        total = total + term
    return -total / 8 * (-u[0] / abs(u[0])) ** (len(u) - 1)
