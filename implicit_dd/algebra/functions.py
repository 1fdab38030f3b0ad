"""The table of known functions: one row for each, with all that the package assumes of it.

Values, also on a cut, are mpmath's and SymPy's. A function without a row is estimated, and never certified.
tests/algebra/test_functions.py holds every row against mpmath.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from typing import NamedTuple

import sympy as sp
from flint import acb, acb_series, arb
from sympy import Expr, I, S, cos, cosh, exp, log, pi, polygamma, sin, sinh, sqrt

from .seams import INFINITY, NEGATIVE_AXIS, Break, Cut, Flaw, Seam, outside_unit_interval

NOWHERE = acb("nan", "nan")


class BeyondArb(Exception):
    """Arb has the function, but not for these arguments."""


class Names(NamedTuple):
    """What the standard library of each language calls a function that has a routine. NumPy's is a ufunc."""

    python: str = ""
    c: str = ""
    fortran: str = ""
    julia: str = ""
    numpy: str = ""


_NAMELESS = Names()


@dataclass(frozen=True)
class Row:
    """One function, for one number of arguments."""

    function: sp.FunctionClass
    arb: Callable[..., acb]
    slopes: Callable[..., Expr | tuple[Expr | None, ...] | None]
    """The derivative, or one for each argument. None stands where there is no formula."""
    seams: tuple[Seam, ...] = ()
    """Its cuts, kinks and jumps. Poles need no entry, since Arb's value there is not finite."""
    names: Names = _NAMELESS
    arguments: int | None = 1
    """How many it takes, or None for any number."""
    series: Callable[..., acb_series] | None = None
    """The function of a power series, in the argument whose place is `series_in`."""
    series_in: int = 0
    removable: Callable[..., Expr] | None = None
    """If the slope is 0/0 where the last argument is 0: the n-th Taylor coefficient there, from n and the others.

    Their sizes rise or fall throughout, among the even and among the odd n.
    """
    is_analytic: bool = True
    """If not, as for |u|, the slopes and seams are those along the real line."""
    in_plane: Callable[[Expr, Expr], Expr] | None = None
    """Such a function of a complex u, as an analytic function of u and its conjugate."""

    def slope(self, k: int, *arguments: Expr) -> Expr | None:
        """The derivative by the k-th argument."""
        found = self.slopes(*arguments)
        return found[k] if isinstance(found, tuple) else found

    def flaw(self, *z: acb) -> Flaw | None:
        """What may keep the function from being smooth all over these balls, poles apart."""
        if not self.is_analytic and not _are_real(*z):
            return Flaw.OFF_THE_LINE
        return next((flaw for seam in self.seams if (flaw := seam.flaw(*z))), None)


def row_of(function: sp.FunctionClass, arguments: int) -> Row | None:
    """The row for a call with so many arguments."""
    return _BY_FUNCTION.get((function, arguments)) or _BY_FUNCTION.get((function, None))


def names_in(language: str) -> dict[sp.FunctionClass, str]:
    """The functions that a language has, with its names for them."""
    return {row.function: name for row in ROWS if (name := getattr(row.names, language))}


def composed(coefficients: list[acb], u: acb_series) -> acb_series:
    """f(u), from the Taylor coefficients of f at the constant term of u."""
    change = acb_series([0, *u.coeffs()[1:]], prec=u.prec)
    outer = acb_series(coefficients if change.length() > 1 else coefficients[:1], prec=u.prec)
    return outer(change) if change.length() > 1 else outer


def _are_real(*z: acb) -> bool:
    return all(u.imag.is_zero() for u in z)


def _real_only(function: Callable[..., arb]) -> Callable[..., acb]:
    return lambda *z: acb(function(*(u.real for u in z))) if _are_real(*z) else NOWHERE


def _by_parts(function: Callable[[arb], arb]) -> Callable[[acb], acb]:
    return lambda z: acb(function(z.real), function(z.imag))


def _is_whole(z: acb) -> bool:
    return bool(z.is_exact() and z.contains_integer())


def _whole(z: acb) -> int:
    if not _is_whole(z):
        raise BeyondArb
    return int(z.unique_fmpz())


def _step(z: acb, at_zero: acb) -> acb:
    if z.is_zero():
        return at_zero
    return acb((z.real.sgn() + 1) / 2) if _are_real(z) else NOWHERE


def _of_reciprocal(function: Callable[[acb], acb], at_zero: Callable[[], acb]) -> Callable[[acb], acb]:
    return lambda z: at_zero() if z.is_zero() else function(1 / z)


def _arc_of_ellipse(angle: acb, m: acb) -> acb:
    """E(angle | m), for the arguments at which it has no cut."""
    if not (_are_real(angle, m) and m.real < 1):
        raise BeyondArb
    return acb(acb.elliptic_e_inc(angle, m).real)


def _sinh_series(u: acb_series) -> acb_series:
    return (u * acb(1j)).sin() * acb(-1j)


def _cosh_series(u: acb_series) -> acb_series:
    return (u * acb(1j)).cos()


def _tanh_series(u: acb_series) -> acb_series:
    return (u * acb(1j)).tan() * acb(-1j)


def _sinc_series(u: acb_series) -> acb_series:
    return u.sin() / u if abs(u[0]) > 1 else acb_series.hypgeom([], [acb(1.5)], -u * u / 4)


def _extreme_slopes(function: sp.FunctionClass, sign: int) -> Callable[..., tuple[Expr, ...]]:
    return lambda *z: tuple(sp.Heaviside(sign * (u - function(*z[:k], *z[k + 1 :]))) for k, u in enumerate(z))


def _bessel(
    function: sp.FunctionClass, in_arb: Callable[[acb, acb], acb], signs: tuple[int, int], seams: tuple[Seam, ...]
) -> Row:
    """Twice the derivative is the sum of the neighbours in order, with these signs."""
    lower, higher = signs

    def slopes(n: Expr, z: Expr) -> tuple[None, Expr]:
        return None, lower * function(n - 1, z) / 2 + higher * function(n + 1, z) / 2

    def series(n: acb, u: acb_series) -> acb_series:
        row, coefficients = [in_arb(u[0], n + k) for k in range(1 - u.prec, u.prec)], []
        for k in range(1, u.prec + 1):
            coefficients.append(row[len(row) // 2])
            row = [(lower * a + higher * b) / (2 * k) for a, b in zip(row, row[2:], strict=False)]
        return composed(coefficients, u)

    return Row(function, lambda n, z: in_arb(z, n), slopes, seams, arguments=2, series=series, series_in=1)


def _sine_coefficient(n: int, sign: int) -> Expr:
    """Of sin for the sign -1, and of sinh for 1."""
    return S(sign) ** (n // 2) / sp.factorial(n) if n % 2 else S.Zero


def _elliptic_coefficient(n: int) -> Expr:
    return pi / 2 * (sp.binomial(2 * n, n) / 4**n) ** 2


def _everywhere(name: str, numpy: str = "") -> Names:
    return Names(f"math.{name}", name, name, name, numpy or name)


def _reciprocal(z: acb) -> acb:
    return 1 / z


def _turned(z: acb) -> acb:
    return z * 1j


def _turned_reciprocal(z: acb) -> acb:
    return 1j / z


def _differences(*z: acb) -> list[acb]:
    return [u - v for u, v in combinations(z, 2)]


_LEFT = (NEGATIVE_AXIS,)
_LEFT_UNLESS_WHOLE = (Cut(-INFINITY, 0, unless=lambda order, _: _is_whole(order)),)
_RIGHT_OF_ONE = (Cut(1, INFINITY),)
_KINK, _JUMP = (Break(Flaw.KINK),), (Break(Flaw.JUMP),)
_STAIRS = (Break(Flaw.JUMP, at_whole_numbers=True),)
_LAMBERT_CUT = Cut(-INFINITY, -1, lambda z, *_: z * arb.const_e())

# fmt: off
_ELEMENTARY = [
    Row(exp, acb.exp, exp, names=_everywhere("exp"), series=acb_series.exp),
    Row(log, acb.log, lambda z: 1 / z, _LEFT, _everywhere("log"), series=acb_series.log),
    Row(sin, acb.sin, cos, names=_everywhere("sin"), series=acb_series.sin),
    Row(cos, acb.cos, lambda z: -sin(z), names=_everywhere("cos"), series=acb_series.cos),
    Row(sp.tan, acb.tan, lambda z: sp.tan(z) ** 2 + 1, names=_everywhere("tan"), series=acb_series.tan),
    Row(sp.cot, acb.cot, lambda z: -sp.cot(z) ** 2 - 1,
        series=lambda u: u.cos() / u.sin()),
    Row(sp.sec, acb.sec, lambda z: sp.tan(z) * sp.sec(z), series=lambda u: 1 / u.cos()),
    Row(sp.csc, acb.csc, lambda z: -sp.cot(z) * sp.csc(z),
        series=lambda u: 1 / u.sin()),
    Row(sinh, acb.sinh, cosh, names=_everywhere("sinh"), series=_sinh_series),
    Row(cosh, acb.cosh, sinh, names=_everywhere("cosh"), series=_cosh_series),
    Row(sp.tanh, acb.tanh, lambda z: 1 - sp.tanh(z) ** 2, names=_everywhere("tanh"), series=_tanh_series),
    Row(sp.coth, acb.coth, lambda z: -1 / sinh(z) ** 2,
        series=lambda u: 1 / _tanh_series(u)),
    Row(sp.sech, acb.sech, lambda z: -sp.tanh(z) * sp.sech(z),
        series=lambda u: 1 / _cosh_series(u)),
    Row(sp.csch, acb.csch, lambda z: -sp.coth(z) * sp.csch(z),
        series=lambda u: 1 / _sinh_series(u)),
    Row(sp.sinc, acb.sinc, lambda z: cos(z) / z - sin(z) / z**2, series=_sinc_series,
        removable=lambda n: _sine_coefficient(n + 1, -1)),
]

_INVERSES = [
    Row(sp.asin, acb.asin, lambda z: 1 / sqrt(1 - z**2), outside_unit_interval(), _everywhere("asin", "arcsin")),
    Row(sp.acos, acb.acos, lambda z: -1 / sqrt(1 - z**2), outside_unit_interval(), _everywhere("acos", "arccos")),
    Row(sp.atan, acb.atan, lambda z: 1 / (z**2 + 1), outside_unit_interval(_turned), _everywhere("atan", "arctan"),
        series=acb_series.atan),
    Row(sp.acot, _of_reciprocal(acb.atan, lambda: acb.pi() / 2), lambda z: -1 / (z**2 + 1),
        outside_unit_interval(_turned_reciprocal)),
    Row(sp.asec, lambda z: (1 / z).acos(), lambda z: 1 / (z**2 * sqrt(1 - 1 / z**2)),
        outside_unit_interval(_reciprocal)),
    Row(sp.acsc, lambda z: (1 / z).asin(), lambda z: -1 / (z**2 * sqrt(1 - 1 / z**2)),
        outside_unit_interval(_reciprocal)),
    Row(sp.asinh, acb.asinh, lambda z: 1 / sqrt(z**2 + 1), outside_unit_interval(_turned),
        _everywhere("asinh", "arcsinh")),
    Row(sp.acosh, acb.acosh, lambda z: 1 / (sqrt(z - 1) * sqrt(z + 1)), (Cut(-INFINITY, -1), Cut(-1, 1)),
        _everywhere("acosh", "arccosh")),
    Row(sp.atanh, acb.atanh, lambda z: 1 / (1 - z**2), outside_unit_interval(), _everywhere("atanh", "arctanh")),
    Row(sp.acoth, _of_reciprocal(acb.atanh, lambda: acb.pi() * 0.5j), lambda z: 1 / (1 - z**2),
        outside_unit_interval(_reciprocal)),
    # SymPy's own derivative has the wrong sign left of -1.
    Row(sp.asech, lambda z: (1 / z).acosh(), lambda z: -1 / (z * (1 + z) * sqrt((1 - z) / (1 + z))),
        (Cut(-INFINITY, -1, _reciprocal), Cut(-1, 1, _reciprocal))),
    Row(sp.acsch, lambda z: (1 / z).asinh(), lambda z: -1 / (z**2 * sqrt(1 + 1 / z**2)),
        outside_unit_interval(_turned_reciprocal)),
    Row(sp.atan2, _real_only(arb.atan2), lambda y, x: (x / (x**2 + y**2), -y / (x**2 + y**2)),
        (Cut(-INFINITY, 0, lambda y, x: acb(x.real, y.real)),), arguments=2, is_analytic=False),
    # The usual W/(z(1 + W)) is 0/0 at z = 0.
    Row(sp.LambertW, acb.lambertw, lambda z: exp(-sp.LambertW(z)) / (1 + sp.LambertW(z)), (_LAMBERT_CUT,)),
    Row(sp.LambertW, lambda z, k: z.lambertw(_whole(k)),
        lambda z, k: (exp(-sp.LambertW(z, k)) / (1 + sp.LambertW(z, k)), None),
        (_LAMBERT_CUT, Cut(-1, 0, _LAMBERT_CUT.gauge)), arguments=2),
]

_GAMMAS = [
    Row(sp.gamma, acb.gamma, lambda z: sp.gamma(z) * polygamma(0, z), names=Names("math.gamma", "tgamma", "gamma"),
        series=acb_series.gamma),
    Row(sp.factorial, lambda z: (z + 1).gamma(), lambda z: sp.gamma(z + 1) * polygamma(0, z + 1)),
    Row(sp.loggamma, acb.lgamma, lambda z: polygamma(0, z), _LEFT, Names("math.lgamma", "lgamma", "log_gamma")),
    Row(sp.digamma, acb.digamma, lambda z: polygamma(1, z)),
    Row(polygamma, lambda n, z: z.polygamma(_whole(n)), lambda n, z: (None, polygamma(n + 1, z)),
        (Cut(-INFINITY, 0, unless=lambda n, _: _is_whole(n) and n.real >= 0),), arguments=2),
    Row(sp.binomial, lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
        lambda n, k: (
            (polygamma(0, n + 1) - polygamma(0, n - k + 1)) * sp.binomial(n, k),
            (polygamma(0, n - k + 1) - polygamma(0, k + 1)) * sp.binomial(n, k),
        ), arguments=2),
    Row(sp.beta, lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
        lambda a, b: tuple((polygamma(0, u) - polygamma(0, a + b)) * sp.beta(a, b) for u in (a, b)), arguments=2),
    Row(sp.uppergamma, lambda s, z: z.gamma_upper(s), lambda s, z: (None, -z ** (s - 1) * exp(-z)),
        (Cut(-INFINITY, 0, unless=lambda s, _: _is_whole(s) and s.real > 0),), arguments=2),
    Row(sp.lowergamma, lambda s, z: z.gamma_lower(s), lambda s, z: (None, z ** (s - 1) * exp(-z)),
        _LEFT_UNLESS_WHOLE, arguments=2),
    Row(sp.zeta, acb.zeta, lambda s: None, series=acb_series.zeta),
    Row(sp.zeta, acb.zeta, lambda s, a: (None, -s * sp.zeta(s + 1, a)), _LEFT_UNLESS_WHOLE, arguments=2,
        series=acb_series.zeta),
    Row(sp.polylog, lambda s, z: z.polylog(s), lambda s, z: (None, sp.polylog(s - 1, z) / z),
        (Cut(1, INFINITY, unless=lambda s, _: _is_whole(s) and s.real <= 0),), arguments=2,
        removable=lambda n, s: S(n) ** -s if n else S.Zero),
]

_INTEGRALS = [
    Row(sp.erf, acb.erf, lambda z: 2 * exp(-z**2) / sqrt(pi), names=Names("math.erf", "erf", "erf"),
        series=acb_series.erf),
    Row(sp.erfc, acb.erfc, lambda z: -2 * exp(-z**2) / sqrt(pi), names=Names("math.erfc", "erfc", "erfc"),
        series=acb_series.erfc),
    Row(sp.erfi, acb.erfi, lambda z: 2 * exp(z**2) / sqrt(pi)),
    Row(sp.erfinv, _real_only(arb.erfinv), lambda z: sqrt(pi) * exp(sp.erfinv(z) ** 2) / 2, is_analytic=False),
    Row(sp.erfcinv, _real_only(arb.erfcinv), lambda z: -sqrt(pi) * exp(sp.erfcinv(z) ** 2) / 2, is_analytic=False),
    Row(sp.fresnels, acb.fresnel_s, lambda z: sin(pi * z**2 / 2)),
    Row(sp.fresnelc, acb.fresnel_c, lambda z: cos(pi * z**2 / 2)),
    Row(sp.Ei, acb.ei, lambda z: exp(z) / z, _LEFT),
    Row(sp.expint, lambda s, z: z.expint(s), lambda s, z: (None, -sp.expint(s - 1, z)),
        (Cut(-INFINITY, 0, unless=lambda s, _: _is_whole(s) and s.real <= 0),), arguments=2),
    Row(sp.li, acb.li, lambda z: 1 / log(z), (NEGATIVE_AXIS, Cut(0, 1))),
    Row(sp.Si, acb.si, sp.sinc, series=acb_series.si, removable=lambda n: _sine_coefficient(n, -1) / max(n, 1)),
    Row(sp.Ci, acb.ci, lambda z: cos(z) / z, _LEFT),
    Row(sp.Shi, acb.shi, lambda z: sinh(z) / z, series=acb_series.shi,
        removable=lambda n: _sine_coefficient(n, 1) / max(n, 1)),
    Row(sp.Chi, acb.chi, lambda z: cosh(z) / z, _LEFT),
    Row(sp.elliptic_k, acb.elliptic_k,
        lambda m: (sp.elliptic_e(m) - (1 - m) * sp.elliptic_k(m)) / (2 * m * (1 - m)), _RIGHT_OF_ONE,
        removable=_elliptic_coefficient),
    Row(sp.elliptic_e, acb.elliptic_e, lambda m: (sp.elliptic_e(m) - sp.elliptic_k(m)) / (2 * m), _RIGHT_OF_ONE,
        removable=lambda n: _elliptic_coefficient(n) / (1 - 2 * n)),
    Row(sp.elliptic_e, _arc_of_ellipse,
        lambda z, m: (sqrt(1 - m * sin(z) ** 2), (sp.elliptic_e(z, m) - sp.elliptic_f(z, m)) / (2 * m)), arguments=2),
]

_BESSELS = [
    _bessel(sp.besselj, acb.bessel_j, (1, -1), _LEFT_UNLESS_WHOLE),
    _bessel(sp.bessely, acb.bessel_y, (1, -1), _LEFT),
    _bessel(sp.besseli, acb.bessel_i, (1, 1), _LEFT_UNLESS_WHOLE),
    _bessel(sp.besselk, acb.bessel_k, (-1, -1), _LEFT),
    Row(sp.airyai, acb.airy_ai, sp.airyaiprime, series=acb_series.airy_ai),
    Row(sp.airybi, acb.airy_bi, sp.airybiprime, series=acb_series.airy_bi),
    Row(sp.airyaiprime, lambda z: z.airy_ai(derivative=1), lambda z: z * sp.airyai(z)),
    Row(sp.airybiprime, lambda z: z.airy_bi(derivative=1), lambda z: z * sp.airybi(z)),
]

_ON_THE_LINE = [
    Row(sp.Abs, lambda z: acb(abs(z)), sp.sign, _KINK, Names("abs", "fabs", "abs", "abs", "abs"),
        is_analytic=False, in_plane=lambda z, w: sqrt(z * w)),
    Row(sp.sign, acb.sgn, lambda z: S.Zero, _JUMP,
        is_analytic=False, in_plane=lambda z, w: z / sqrt(z * w)),
    Row(sp.arg, lambda z: NOWHERE if z.is_zero() else acb(z.arg()), lambda z: S.Zero, _JUMP,
        is_analytic=False, in_plane=lambda z, w: (log(z) - log(w)) / (2 * I)),
    Row(sp.re, lambda z: acb(z.real), lambda z: S.One,
        is_analytic=False, in_plane=lambda z, w: (z + w) / 2),
    Row(sp.im, lambda z: acb(z.imag), lambda z: S.Zero,
        is_analytic=False, in_plane=lambda z, w: (z - w) / (2 * I)),
    Row(sp.conjugate, lambda z: z.conjugate(exact=True), lambda z: S.One,
        is_analytic=False, in_plane=lambda z, w: w),
    Row(sp.floor, _by_parts(arb.floor), lambda z: S.Zero, _STAIRS, Names("math.floor", "floor", "", "floor", "floor"),
        is_analytic=False),
    Row(sp.ceiling, _by_parts(arb.ceil), lambda z: S.Zero, _STAIRS,
        is_analytic=False),
    Row(sp.frac, _by_parts(lambda x: x - x.floor()), lambda z: S.One, _STAIRS, is_analytic=False),
    Row(sp.Mod, _real_only(lambda x, m: x - m * (x / m).floor()), lambda x, m: (S.One, -sp.floor(x / m)),
        (Break(Flaw.JUMP, lambda x, m: [x / m], at_whole_numbers=True),), arguments=2, is_analytic=False),
    Row(sp.Heaviside, _step, lambda z, _: S.Zero, _JUMP, arguments=2, is_analytic=False),
    Row(sp.Max, _real_only(lambda *x: reduce(arb.max, x)), _extreme_slopes(sp.Max, 1),
        (Break(Flaw.KINK, _differences),), arguments=None, is_analytic=False),
    Row(sp.Min, _real_only(lambda *x: reduce(arb.min, x)), _extreme_slopes(sp.Min, -1),
        (Break(Flaw.KINK, _differences),), arguments=None, is_analytic=False),
]
# fmt: on

ROWS = [*_ELEMENTARY, *_INVERSES, *_GAMMAS, *_INTEGRALS, *_BESSELS, *_ON_THE_LINE]
_BY_FUNCTION = {(row.function, row.arguments): row for row in ROWS}

CONSTANTS: dict[Expr, Callable[[], acb | arb]] = {
    pi: arb.pi,
    sp.E: arb.const_e,
    I: lambda: acb(0, 1),
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}
