"""Arb's functions under SymPy's names, and the cuts along which they jump."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations

import sympy as sp
from flint import acb, acb_series, arb

from .series import terms_allowed

NOWHERE = acb("nan", "nan")


def _on_the_line(function: Callable[[arb], arb]) -> Callable[[acb], acb]:
    return lambda z: acb(function(z.real)) if z.imag.is_zero() else NOWHERE


def _extreme(choose: Callable[[arb, arb], arb]) -> Callable[..., acb]:
    return lambda *z: acb(reduce(choose, (u.real for u in z))) if all(u.imag.is_zero() for u in z) else NOWHERE


def _step(z: acb, at_zero: acb) -> acb:
    return at_zero if z.is_zero() else _on_the_line(lambda x: (x.sgn() + 1) / 2)(z)


def _atan2(y: acb, x: acb) -> acb:
    return acb(arb.atan2(y.real, x.real)) if x.imag.is_zero() and y.imag.is_zero() else NOWHERE


def _whole(z: acb) -> int:
    whole = z.unique_fmpz()
    if whole is None or not z.is_exact():
        raise NotImplementedError
    return int(whole)


def zeta_derivative(s: acb, order: int) -> acb:
    """ζ^(order)(s), which SymPy leaves as a `Derivative`."""
    with terms_allowed(order + 1):
        return acb_series([s, 1]).zeta()[order] * arb.fac_ui(order)


_SAME_NAME = "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh acosh atanh"

FUNCTIONS: dict[sp.FunctionClass, Callable[..., acb]] = {
    **{getattr(sp, name): getattr(acb, name) for name in f"{_SAME_NAME} sinc gamma erf erfc erfi li".split()},
    **{getattr(sp, name): getattr(acb, name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
    sp.acot: lambda z: (1 / z).atan(),
    sp.asec: lambda z: (1 / z).acos(),
    sp.acsc: lambda z: (1 / z).asin(),
    sp.acoth: lambda z: (1 / z).atanh(),
    sp.asech: lambda z: (1 / z).acosh(),
    sp.acsch: lambda z: (1 / z).asinh(),
    sp.atan2: _atan2,
    sp.loggamma: acb.lgamma,
    sp.digamma: acb.digamma,
    sp.polygamma: lambda n, z: z.polygamma(_whole(n)),
    sp.factorial: lambda z: (z + 1).gamma(),
    sp.binomial: lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    sp.beta: lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    sp.uppergamma: lambda s, z: z.gamma_upper(s),
    sp.lowergamma: lambda s, z: z.gamma_lower(s),
    sp.expint: lambda s, z: z.expint(s),
    sp.zeta: acb.zeta,
    sp.polylog: lambda s, z: z.polylog(s),
    sp.LambertW: lambda z, branch=None: z.lambertw(0 if branch is None else _whole(branch)),
    sp.besselj: lambda n, z: z.bessel_j(n),
    sp.bessely: lambda n, z: z.bessel_y(n),
    sp.besseli: lambda n, z: z.bessel_i(n),
    sp.besselk: lambda n, z: z.bessel_k(n),
    sp.airyai: acb.airy_ai,
    sp.airybi: acb.airy_bi,
    sp.airyaiprime: lambda z: z.airy_ai(derivative=1),
    sp.airybiprime: lambda z: z.airy_bi(derivative=1),
    sp.fresnels: acb.fresnel_s,
    sp.fresnelc: acb.fresnel_c,
    sp.elliptic_k: acb.elliptic_k,
    sp.elliptic_e: lambda *z: acb.elliptic_e(*z) if len(z) == 1 else acb.elliptic_e_inc(*z),
    sp.Abs: lambda z: acb(abs(z)),
    sp.sign: acb.sgn,
    sp.re: lambda z: acb(z.real),
    sp.im: lambda z: acb(z.imag),
    sp.conjugate: lambda z: z.conjugate(exact=True),
    sp.floor: _on_the_line(arb.floor),
    sp.ceiling: _on_the_line(arb.ceil),
    sp.Heaviside: _step,
    sp.Max: _extreme(arb.max),
    sp.Min: _extreme(arb.min),
}

CONSTANTS: dict[sp.Expr, Callable[[], acb | arb]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.I: lambda: acb(0, 1),
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}


def _left_of(end: float) -> Callable[[acb], bool]:
    """A cut on the real axis. A real ball moves along it, not across, and so meets no jump."""
    return lambda z: not z.imag.is_zero() and z.imag.contains(0) and not z.real > end


def _outside_unit(z: acb) -> bool:
    return _left_of(-1)(z) or _left_of(-1)(-z)


def _imaginary_outside_unit(z: acb) -> bool:
    return z.real.contains(0) and not abs(z.imag) < 1


def _kink(z: acb) -> bool:
    return not z.imag.is_zero() or z.real.contains(0)


def _each(
    functions: Iterable[sp.FunctionClass], test: Callable[..., bool]
) -> dict[sp.FunctionClass, Callable[..., bool]]:
    return dict.fromkeys(functions, test)


NEGATIVE_AXIS = _left_of(0)

_CUT_AT_ZERO = "log Ei Ci Chi loggamma besselj bessely besseli besselk uppergamma lowergamma expint"

ROUGH: dict[sp.FunctionClass, Callable[..., bool]] = {
    **{getattr(sp, name): lambda *z: NEGATIVE_AXIS(z[-1]) for name in _CUT_AT_ZERO.split()},
    **_each((sp.asin, sp.acos, sp.atanh), _outside_unit),
    **_each((sp.atan, sp.asinh), _imaginary_outside_unit),
    **_each((sp.acot, sp.acsch), lambda z: _imaginary_outside_unit(1 / z)),
    **_each((sp.asec, sp.acsc, sp.acoth), lambda z: _outside_unit(1 / z)),
    **_each((sp.acosh, sp.li), _left_of(1)),
    **_each((sp.polylog, sp.elliptic_k, sp.elliptic_e), lambda *z: _left_of(-1)(-z[-1])),
    **_each((sp.Abs, sp.sign), _kink),
    **_each((sp.floor, sp.ceiling), lambda z: z.contains_integer()),
    **_each((sp.re, sp.im, sp.conjugate), lambda z: not z.imag.is_zero()),
    **_each((sp.Max, sp.Min), lambda *z: any(_kink(u - v) for u, v in combinations(z, 2))),
    **_each([sp.asech], lambda z: _left_of(1)(1 / z)),
    **_each([sp.LambertW], lambda z, branch=None: _left_of(-0.3678 if branch is None else 0)(z)),
    **_each([sp.Heaviside], lambda z, _: _kink(z)),
    **_each([sp.atan2], lambda y, x: y.contains(0) and not x.real > 0),
}
"""Whether a function may fail to be smooth somewhere in the balls of its arguments, poles apart."""
