"""The routines that printed code carries along. This is their one source, and `subset.py` says what it may use.

An error is in units of the rounding, 2^-53. `kind` names a function, and p is its exponent, its order, its value at a
jump, or a shift of the argument of exp.
`dd_radius` and `dd_series` also run on NumPy's arrays, for the kinds that NumPy has.
"""

from collections.abc import Sequence
from math import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    cos,
    cosh,
    erf,
    erfc,
    exp,
    floor,
    gamma,
    hypot,
    inf,
    lgamma,
    log,
    nan,
    pow,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)

from mpmath import besselj, bessely

EXP, SIN, COS, SINH, COSH, TAN, TANH, LOG, POWER = range(9)
ASIN, ACOS, ATAN, ASINH, ACOSH, ATANH, ERF, ERFC, GAMMA, LOGGAMMA, ABS, STEP, FLOOR = range(9, 22)
BESSELJ, BESSELY = range(22, 24)

ROUNDING = 2.0**-53
UNDERFLOW = 2.3e-308
"""The error of a result that is too small for a double."""
GOOD_ERROR = 300.0
"""Relative to a result. For one that is worse, another method is tried."""
MOST_RATIO = 0.7
"""Of the radius of a cluster of nodes to that of the series at its centre."""
MOST_TERMS = 240
GROWTH = 12.0
"""A function without singularities has for its radius the distance over which it may grow by e to this power."""
DECAY = 57.0
"""A series goes on until the powers of its ratio have fallen by e to this power."""
LARGE_EXPONENT = 600.0
OVERFLOWN = 1e200
"""What overflowed on the way is taken to be at least so large."""
MARGIN = 4.0
"""For the roundings that the lines of an estimate leave out."""
TWO_BY_ROOT_PI, HALF_PI = 1.1283791670955126, 1.5707963267948966


def dd_step(u: float, p: float) -> float:
    """Heaviside's function, with the value p at 0."""
    return 1.0 if u > 0.0 else 0.0 if u < 0.0 else p + u


def dd_value(kind: int, p: float, u: float) -> float:
    """The function that kind names."""
    v = nan
    try:
        if kind == EXP:
            v = exp(u - p)
        elif kind == SIN:
            v = sin(u)
        elif kind == COS:
            v = cos(u)
        elif kind == SINH:
            v = sinh(u)
        elif kind == COSH:
            v = cosh(u)
        elif kind == TAN:
            v = tan(u)
        elif kind == TANH:
            v = tanh(u)
        elif kind == LOG:
            v = log(u)
        elif kind == POWER:
            v = pow(u, p)
        elif kind == ASIN:
            v = asin(u)
        elif kind == ACOS:
            v = acos(u)
        elif kind == ATAN:
            v = atan(u)
        elif kind == ASINH:
            v = asinh(u)
        elif kind == ACOSH:
            v = acosh(u)
        elif kind == ATANH:
            v = atanh(u)
        elif kind == ERF:
            v = erf(u)
        elif kind == ERFC:
            v = erfc(u)
        elif kind == GAMMA:
            v = gamma(u)
        elif kind == LOGGAMMA:
            v = lgamma(u) if u > 0.0 else nan
        elif kind == ABS:
            v = abs(u)
        elif kind == STEP:
            v = dd_step(u, p)
        elif kind == FLOOR:
            v = floor(u)
        elif kind == BESSELJ:
            v = besselj(p, u)
        elif kind == BESSELY:
            v = bessely(p, u) if u > 0.0 else nan
    except OverflowError:
        v = inf
        if kind == SINH:
            v = inf * u
    except ValueError:
        v = nan
    return v


def dd_tail(kind: int, u: float) -> float:
    """f(u) less its limit on that side, for a function that levels out."""
    v = nan
    if kind == TANH:
        v = -2.0 * exp(-2.0 * abs(u)) / (1.0 + exp(-2.0 * abs(u)))
    elif kind == ATAN:
        v = -atan(1.0 / abs(u))
    elif kind == ERF:
        v = -erfc(abs(u))
    elif kind == ERFC:
        v = erfc(abs(u))
    return v if u > 0.0 else -v


def dd_skew(p: float, u: float) -> float:
    """The relative error that u^p has from the rounding of p."""
    return abs(p * log(abs(u))) if abs(u) > 0.0 and abs(p) < 1e6 and 1024.0 * p != floor(1024.0 * p) else 0.0


def dd_rounding(kind: int, p: float, u: float, v: float) -> float:
    """The error with which a library gives the value v at u. That of some is not small beside their zeros."""
    error = 2.0 * abs(v)
    if kind == POWER:
        error = (2.0 + dd_skew(p, u)) * abs(v)
    elif kind in (ERF, ERFC, GAMMA):
        error = 10.0 * abs(v)
    elif kind == LOGGAMMA:
        error = 10.0 * (abs(v) + 1.0)
    elif kind in (BESSELJ, BESSELY):
        error = 10.0 * (abs(v) + (1.0 / sqrt(1.0 + abs(u)) if abs(u) > p + 0.5 else 0.0))
    return error + UNDERFLOW


def dd_radius(kind: int, p: float, c: float) -> float:
    """How far from c the Taylor series is of use: up to the nearest singularity, or as far as the growth is mild."""
    radius = GROWTH
    if kind == TAN:
        radius = asin(abs(cos(c)))
    elif kind == TANH:
        radius = min(hypot(c, HALF_PI), GROWTH / 2.0)
    elif kind in (LOG, LOGGAMMA, ABS, STEP):
        radius = abs(c)
    elif kind == POWER:
        radius = abs(c) / max(1.0, abs(p) / 4.0)
    elif kind in (ASIN, ACOS, ACOSH, ATANH):
        radius = abs(1.0 - abs(c))
    elif kind in (ATAN, ASINH):
        radius = hypot(c, 1.0)
    elif kind in (ERF, ERFC):
        radius = GROWTH / (4.0 + 2.0 * abs(c))
    elif kind == GAMMA:
        radius = min(c if c > 0.0 else abs(c - floor(c + 0.5)), GROWTH / log(3.0 + abs(c))) if c > -200.0 else 0.0
    elif kind == FLOOR:
        radius = abs(c - floor(c + 0.5))
    elif kind == BESSELY:
        radius = min(abs(c) / max(1.0, p / 4.0), GROWTH)
    return radius


def dd_log_gamma_series(c: float, s: float, m: int, a: list[float], b: list[float]) -> None:
    """The terms from the first on, by Hurwitz's zeta function: some terms of its sum, and Euler-Maclaurin's rest."""
    shift: int = 2 * m + 20 + int(max(0.0, -c))
    z = c + shift
    w = 1.0 / (z * z)
    a[1] = s * (log(z) - 0.5 / z - w * (1.0 / 12.0 - w * (1.0 / 120.0 - w * (1.0 / 252.0 - w / 240.0))))
    b[1] = abs(a[1])
    t = -s / z
    for k in range(2, m):
        t = -t * s / z
        rest = 1.0 / 720.0 - (k + 3.0) * (k + 4.0) * w * (1.0 / 30240.0 - (k + 5.0) * (k + 6.0) * w / 1209600.0)
        a[k] = t * (z / (k - 1.0) + 0.5 + k / z * (1.0 / 12.0 - (k + 1.0) * (k + 2.0) * w * rest)) / k
        b[k] = abs(a[k])
    for j in range(shift):
        t = 1.0
        for k in range(1, m):
            t = -t * s / (c + j)
            a[k] = a[k] + t / k
            b[k] = b[k] + abs(t) / k


def dd_bessel_j_series(p: float, c: float, s: float, m: int, a: list[float], b: list[float]) -> None:
    """The terms from the first on. Twice a derivative is the difference of the neighbours in order."""
    row = [0.0] * (2 * m - 1)
    sizes = [0.0] * (2 * m - 1)
    for j in range(2 * m - 1):
        order = p + j - (m - 1.0)
        row[j] = besselj(abs(order), c) * pow(-1.0, min(0.0, order))
        sizes[j] = dd_rounding(BESSELJ, abs(order), c, row[j]) / 4.0
    for k in range(1, m):
        for j in range(2 * (m - k) - 1):
            row[j] = (row[j] - row[j + 2]) * (0.5 * s / k)
            sizes[j] = (sizes[j] + sizes[j + 2]) * (0.5 * s / k)
        a[k] = row[m - k - 1]
        b[k] = sizes[m - k - 1]


def dd_bessel_y_series(p: float, c: float, s: float, m: int, a: list[float], b: list[float]) -> None:
    """The terms from the first on, by Bessel's differential equation."""
    weights = [0.0] * 4
    r = s / c
    following = bessely(p + 1.0, c)
    a[1] = p * r * a[0] - s * following
    b[0] = dd_rounding(BESSELY, p, c, a[0]) / 4.0
    b[1] = p * r * b[0] + s * dd_rounding(BESSELY, p + 1.0, c, following) / 4.0
    weights[2] = 2.0 * r * s * s
    weights[3] = r * r * s * s
    for k in range(2, m):
        weights[0] = r * (k - 1.0) * (2.0 * k - 3.0)
        weights[1] = r * r * (k - 2.0 - p) * (k - 2.0 + p) + s * s
        a[k] = 0.0
        b[k] = 0.0
        for j in range(4):
            if j < k:
                a[k] = a[k] - weights[j] * a[k - 1 - j] / (k * (k - 1.0))
                b[k] = b[k] + abs(weights[j]) * (b[k - 1 - j] if k < 4 else abs(a[k - 1 - j])) / (k * (k - 1.0))


def dd_series(kind: int, p: float, c: float, s: float, m: int, a: list[float], b: list[float]) -> None:
    """The first m terms of f(c + st), for m > 2, where a[0] is given. b[k] is the size of what a[k] is a sum of."""
    b[0] = abs(a[0])
    if kind in (EXP, SIN, COS, SINH, COSH):
        q = s * s
        if kind == EXP:
            a[1] = s * a[0]
        elif kind == SIN:
            a[1] = s * cos(c)
            q = -q
        elif kind == COS:
            a[1] = -s * sin(c)
            q = -q
        elif kind == SINH:
            a[1] = s * cosh(c)
        elif kind == COSH:
            a[1] = s * sinh(c)
        b[1] = abs(a[1])
        for k in range(2, m):
            a[k] = a[k - 2] * (q / (k * (k - 1.0)))
            b[k] = abs(a[k])
    elif kind in (TAN, TANH):
        q = s
        if kind == TAN:
            a[1] = s * (1.0 + a[0] * a[0])
        elif kind == TANH:
            t = exp(-2.0 * abs(c))
            a[1] = 4.0 * s * t / ((1.0 + t) * (1.0 + t))
            q = -s
        b[1] = abs(a[1])
        for k in range(2, m):
            t = 0.0
            w = 0.0
            for j in range(k):
                t = t + a[j] * a[k - 1 - j]
                w = w + abs(a[j] * a[k - 1 - j])
            a[k] = q * t / k
            b[k] = s * w / k
    elif kind == LOG:
        t = -1.0
        for k in range(1, m):
            t = -t * (s / c)
            a[k] = t / k
            b[k] = abs(a[k])
    elif kind == POWER:
        for k in range(1, m):
            a[k] = a[k - 1] * (s / c) * ((p - (k - 1.0)) / k)
            b[k] = abs(a[k])
    elif kind in (ASIN, ACOS, ATAN, ASINH, ACOSH, ATANH):
        "The derivative is a multiple of (1 + rt + qt^2)^e."
        e = -0.5
        if kind in (ATAN, ASINH):
            w = hypot(c, 1.0)
            q = (s / w) * (s / w)
            r = 2.0 * (c / w) * (s / w)
            a[1] = s / w
            if kind == ATAN:
                a[1] = a[1] / w
                e = -1.0
        elif kind in (ASIN, ACOS, ACOSH, ATANH):
            q = (s / (c - 1.0)) * (s / (c + 1.0))
            r = 2.0 * (s / (c - 1.0)) * (c / (c + 1.0))
            a[1] = sqrt(abs(q)) + 0.0 * a[0]
            if kind == ACOS:
                a[1] = -a[1]
            elif kind == ATANH:
                a[1] = a[1] * a[1] / s
                e = -1.0
        b[1] = abs(a[1])
        for k in range(2, m):
            t = r * a[k - 1] * ((e - k + 2.0) / k)
            w = q * a[k - 2] * ((2.0 * e - k + 3.0) * (k - 2.0) / (k * (k - 1.0)))
            a[k] = t + w
            b[k] = (abs(t) + abs(w)) * (1.0 + 0.25 * k * min(1.0, c * c))
    elif kind in (ERF, ERFC):
        a[1] = s * TWO_BY_ROOT_PI * exp(-c * c)
        if kind == ERFC:
            a[1] = -a[1]
        b[1] = abs(a[1]) * (1.0 + c * c)
        for k in range(2, m):
            t = c * a[k - 1] * (-2.0 * s / k)
            w = s * a[k - 2] * (-2.0 * s * (k - 2.0) / (k * (k - 1.0)))
            a[k] = t + w
            b[k] = (abs(t) + abs(w)) * (1.0 + c * c)
    elif kind == LOGGAMMA:
        dd_log_gamma_series(c, s, m, a, b)
    elif kind == GAMMA:
        logarithm = [0.0] * m
        dd_log_gamma_series(c, s, m, logarithm, b)
        w = b[1]
        for k in range(1, m):
            a[k] = 0.0
            b[k] = abs(a[k - 1]) * w / k
            for j in range(1, k + 1):
                t = j * logarithm[j] * a[k - j] / k
                a[k] = a[k] + t
                b[k] = b[k] + abs(t)
    elif kind == BESSELJ:
        dd_bessel_j_series(p, c, s, m, a, b)
    elif kind == BESSELY:
        dd_bessel_y_series(p, c, s, m, a, b)
    elif kind in (ABS, STEP, FLOOR):
        for k in range(1, m):
            a[k] = 0.0
            b[k] = 0.0
        if kind == ABS:
            a[1] = s * (c / abs(c))
            b[1] = s


def dd_spread(kind: int, p: float, u: float, e: float) -> float:
    """The error that f(u) inherits from the error e of u."""
    a = [0.0] * 3
    b = [0.0] * 3
    if kind == ABS:
        return e
    if e == 0.0:
        return 0.0
    a[0] = dd_value(kind, p, u)
    if not abs(a[0]) + abs(u) < inf or not e * ROUNDING < 0.1 * dd_radius(kind, p, u):
        return inf
    s = min(1.0, dd_radius(kind, p, u))
    dd_series(kind, p, u, s, 3, a, b)
    return b[1] * (e / s)


def dd_quotient(a: float, ea: float, b: float, eb: float) -> float:
    """The error of a/b, from those of a and b."""
    if abs(b) == inf:
        return abs(a) / (OVERFLOWN * ROUNDING)
    if not abs(b) > 2.0 * eb * ROUNDING:
        return inf
    return (ea + UNDERFLOW) / abs(b) + abs(a / b) * (1.0 + eb / abs(b))


def dd_cluster(kind: int, p: float, n: int, u: Sequence[float], slack: Sequence[float], result: list[float]) -> None:
    """[u_0,...,u_n]f and its error, by the Taylor series at the centre of the sorted nodes, whose errors are slack."""
    a = [0.0] * (n + MOST_TERMS)
    b = [0.0] * (n + MOST_TERMS)
    h = [0.0] * (n + 1)
    g = [0.0] * (n + 1)
    result[0] = nan
    result[1] = inf
    e = 0.0
    for j in range(n + 1):
        e = e + slack[j] / (n + 1.0)
    c = 0.5 * u[0] + 0.5 * u[n]
    a[0] = dd_value(kind, p, c)
    if not abs(a[0]) + abs(c) < inf:
        return
    reach = max(c - u[0], u[n] - c) + e * ROUNDING
    radius = dd_radius(kind, p, c)
    if not reach < MOST_RATIO * radius:
        return
    terms: int = 3 + int(min(MOST_TERMS - 3.0, (DECAY + n) / -log(max(reach / radius, 1e-300))))
    s = max(reach / MOST_RATIO, radius / GROWTH)
    dd_series(kind, p, c, s, n + terms, a, b)
    "h[j] is the complete symmetric polynomial of degree k in the first j + 1 offsets, and g[j] that in their sizes."
    for j in range(n + 1):
        h[j] = 1.0
        g[j] = 1.0
    value = a[n]
    error = (4.0 + n) * b[n] + UNDERFLOW
    for k in range(1, terms):
        error = error + (n + k) * b[n + k] * g[n] * (e / s)
        for j in range(n + 1):
            d = (u[j] - c) / s
            h[j] = h[j] * d
            g[j] = g[j] * abs(d)
            if j > 0:
                h[j] = h[j] + h[j - 1]
                g[j] = g[j] + g[j - 1]
        value = value + a[n + k] * h[n]
        error = error + (4.0 + n + k) * b[n + k] * g[n]
    error = error + (b[n + terms - 1] + b[n + terms - 2]) * g[n] / ROUNDING
    for _ in range(n):
        value = value / s
        error = error / s
    result[0] = value
    result[1] = error + UNDERFLOW


def dd_rise(i: int, gap: float, e: float, values: list[float], errors: list[float]) -> None:
    """One step of the textbook table: entry i from itself and the next, where the gap of its nodes has the error e."""
    if abs(gap) > 2.0 * e * ROUNDING:
        values[i] = (values[i + 1] - values[i]) / gap
        errors[i] = (errors[i] + errors[i + 1]) / abs(gap) + (3.0 + e / abs(gap)) * abs(values[i]) + UNDERFLOW
    else:
        values[i] = nan
        errors[i] = inf


def dd_sorted(kind: int, p: float, n: int, u: list[float], slack: list[float], result: list[float]) -> None:
    """[u_0,...,u_n]f and its error at sorted nodes: Taylor series on clusters, and the table between them."""
    values = [0.0] * (n + 1)
    errors = [0.0] * (n + 1)
    dd_cluster(kind, p, n, u, slack, result)
    if result[1] < GOOD_ERROR * abs(result[0]) + 2.0 * UNDERFLOW:
        return
    for i in range(n + 1):
        values[i] = dd_value(kind, p, u[i])
        if kind in (TANH, ATAN, ERF, ERFC):
            values[i] = dd_tail(kind, u[i]) if n > 0 and (u[0] > 1.0 or u[n] < -1.0) else values[i]
        errors[i] = dd_rounding(kind, p, u[i], values[i]) + dd_spread(kind, p, u[i], slack[i])
    for k in range(1, n + 1):
        for i in range(n + 1 - k):
            dd_rise(i, u[i + k] - u[i], slack[i] + slack[i + k], values, errors)
            if not errors[i] < GOOD_ERROR * abs(values[i]):
                dd_cluster(kind, p, k, u[i:], slack[i:], result)
                if abs(result[0]) < inf and not errors[i] < result[1]:
                    values[i] = result[0]
                    errors[i] = result[1]
    result[0] = values[0]
    result[1] = errors[0]


def dd_node(kind: int, p: float, n: int, nodes: Sequence[float], errors: Sequence[float], result: list[float]) -> None:
    """[u_0,...,u_n]f and its error, for nodes in any order and at any spacing."""
    u = [0.0] * (n + 1)
    slack = [0.0] * (n + 1)
    turn = 1.0
    if kind == LOG:
        "Negative nodes are mirrored."
        turn = -1.0 if nodes[0] < 0.0 else 1.0
    for i in range(n + 1):
        place: int = 0
        for j in range(n + 1):
            if turn * nodes[j] < turn * nodes[i] or (j < i and nodes[j] == nodes[i]):
                place = place + 1
        u[place] = turn * nodes[i]
        slack[place] = errors[i]
        if not abs(nodes[i]) < inf:
            result[0] = nan
            result[1] = inf
            return
    q = p
    factor = pow(turn, n)
    if kind == EXP:
        "The values are scaled down by e^q, since they may overflow where the result does not."
        q = max(0.0, floor(u[n]) - LARGE_EXPONENT)
        factor = dd_value(kind, 0.0, 0.5 * q)
    dd_sorted(kind, q, n, u, slack, result)
    result[0] = result[0] * factor * abs(factor)
    result[1] = result[1] * factor * factor
    if kind == POWER:
        result[1] = result[1] + max(dd_skew(p, u[0]), dd_skew(p, u[n])) * abs(result[0])


def dd_table(n: int, xs: Sequence[float], values: list[float], errors: list[float], result: list[float]) -> None:
    """The textbook table. Its last entry and the error of that replace the result, if they are better."""
    for k in range(1, n + 1):
        for i in range(n + 1 - k):
            dd_rise(i, xs[i + k] - xs[i], 0.0, values, errors)
    if not abs(result[0]) < inf or (errors[0] < inf and not result[1] <= errors[0]):
        result[0] = values[0]
        result[1] = errors[0]


def dd_estimate(result: Sequence[float]) -> float:
    """The absolute error of a result, which is infinite if nothing is known."""
    return MARGIN * ROUNDING * result[1] if abs(result[0]) < inf and result[1] < inf else inf
