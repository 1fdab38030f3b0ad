"""From a cycle to its branches: the series of its regular equation, with each root of unity put in."""

import cmath
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd

import sympy as sp
from sympy import Expr, S, Symbol

from ..algebra.algebraic import root_of_unity, some_root
from ..algebra.charts import Axis, Expansion
from ..algebra.forms import as_expr, shortest
from ..algebra.germs import T, Z
from ..algebra.local import sample_number, with_real_symbols
from ..algebra.power_series import series_term, with_remainder
from ..algebra.powers import power
from ..algebra.rings import Ring
from ..algebra.walk import subexpressions
from ..algebra.zero import is_zero
from ..errors import LimitError
from ..implicit.series import coefficients
from ..implicit.system import System
from ..limits import MAX_SERIES_ORDER, too_large
from .newton_polygons import Cycle

TELLING_TERMS = 6
"""So many first terms, beside those that the polygons give, decide whether a branch is real and where it is listed."""
_ROUNDING = 1e-12
_NODES_PER_TERM = 8


@dataclass(frozen=True)
class Puiseux:
    """One branch: y = Σ terms[r]·s^r, for s = sign·(x - centre), or s = sign/x if the centre is infinite."""

    x: Symbol
    centre: Expr
    sign: int
    terms: dict[sp.Rational, Expr]
    size: int
    """The common denominator of its exponents, also of those past the order."""
    outline: dict[sp.Rational, complex]
    """Its first terms at sample parameters, also those past the order."""
    nonzero: tuple[Expr, ...]
    """What it rests on."""
    is_one_sided: bool = False
    """Whether it solves the equation only for s > 0."""
    positive: Expr = S.One
    """It solves the equation only if this is positive, which the parameters decide."""

    def is_real_on(self, side: int) -> bool:
        """Whether it holds and is real where s has this sign."""
        if side > 0:
            return not any(c.imag for c in self.outline.values())
        angle = -cmath.pi if self.centre.is_infinite else cmath.pi
        turned = (c * cmath.rect(1, angle * float(r)) for r, c in self.outline.items())
        return not self.is_one_sided and all(abs(c.imag) <= _ROUNDING * abs(c) for c in turned)

    @property
    def side(self) -> sp.Basic:
        """Where it holds."""
        parts = []
        if self.is_one_sided and not self.centre.is_infinite:
            parts.append((sp.Gt if self.sign > 0 else sp.Lt)(self.x, self.centre, evaluate=False))
        if (u := self.positive) != 1:
            parts.append(sp.Lt(-u, 0, evaluate=False) if u.could_extract_minus_sign() else sp.Gt(u, 0, evaluate=False))
        return parts[0] if len(parts) == 1 else sp.And(*parts)

    @cached_property
    def distance(self) -> Expr:
        """s, or 1/s."""
        return self.sign * (self.x if self.centre.is_infinite else self.x - self.centre)

    def series(self, order: int) -> Expr:
        """Whole powers are written in x - centre itself."""
        direction, plain = -1 if self.centre.is_infinite else 1, self.sign * self.distance
        terms = [
            series_term(c * self.sign**r, power(plain, direction * r))
            if r.is_Integer
            else c * power(self.distance, direction * r)
            for r, c in self.terms.items()
        ]
        remainder = Expr.__new__(sp.Order, plain ** (direction * order), sp.Tuple(self.x, self.centre))
        return with_remainder(sp.Add(*terms), remainder)


def branches_of(cycle: Cycle, expansion: Expansion, order: int, max_size: int) -> Iterator[Puiseux]:
    """Up to the power `order`. If the expansion holds only for a positive z, so do the branches."""
    (across, up), one_sided = expansion.axes, expansion.one_sided
    size, start = cycle.size * across.root, cycle.start
    if up.centre.is_infinite and not cycle.head and start.value == 0:  # 1/y = 0
        return
    found = _series(cycle, up.exponent, order * size, max_size)
    if _NODES_PER_TERM * len(found) * cycle.size * max(1, len(start.meanings)) > max_size:
        raise too_large(f"the branches to order {order}", max_size)
    telling = sorted({0, *list(found)[: len(cycle.head) + TELLING_TERMS]})
    first, below = cycle.head.get(cycle.lead, cycle.factor * start.value), denominators(found.values())
    for meaning in start.meanings or [start.stand_in]:
        own = {start.stand_in: meaning}
        terms = {k: up.sign * c.xreplace(own) for k, c in found.items()}
        scale, sign = cycle.scale.xreplace(own), across.sign
        nonzero = (*cycle.nonzero, *denominators([meaning]), *below)
        may_flip = cycle.size % 2 == 0 and not one_sided and not across.centre.is_infinite
        if may_flip and _is_negative(scale) and not any(sample_number(terms.get(k, S.Zero)).imag for k in telling):
            scale, sign = -scale, -sign  # real only to the left of the centre, and so written in centre - x
        for unit, turned in _conjugates(terms, 1 / scale, cycle.size):
            turned[0] = turned.get(0, S.Zero) + up.offset
            outline = {sp.Rational(k, size): sample_number(turned[k]) for k in telling}
            kept = {sp.Rational(k, size): turned[k] for k in sorted(turned) if k < order * size and turned[k] != 0}
            branch = Puiseux(across.symbol, across.centre, sign, kept, size, outline, nonzero, bool(one_sided))
            if up.symbol not in one_sided:
                yield branch
            elif positive := _condition_for(branch, first.xreplace(own) * unit**cycle.lead):
                yield replace(branch, positive=positive)


def _condition_for(branch: Puiseux, first: Expr) -> Expr | None:
    """What must be positive if z, which starts with `first`, is to be so. None if z never is."""
    if first.is_number:
        may_be_real = branch.is_real_on(1) or not all(c.is_number for c in branch.terms.values())
        return S.One if may_be_real and (first == 0 or _is_negative(-first)) else None
    if (is_positive := with_real_symbols(first).is_positive) is not None:
        return S.One if is_positive else None
    sign = -1 if first.as_coeff_Mul()[0] < 0 else 1
    factors = [u for u in sp.Mul.make_args(first) if not (u.is_Number or with_real_symbols(u).is_positive)]
    base, exponent = factors[0].as_base_exp()
    if len(factors) == 1 and exponent.is_Rational and abs(exponent) < 1:  # a principal root is never negative
        return base if sign > 0 else None
    return sign * sp.Mul(*(1 / u if u.is_Pow and u.exp == -1 else u for u in factors))


def _conjugates(terms: dict[int, Expr], whole: Expr, size: int) -> Iterator[tuple[Expr, dict[int, Expr]]]:
    """Each root u of u^size = whole, and the terms with uτ for τ."""
    radical = some_root(whole, size)
    scaled = _scaled(terms, whole, radical, size)
    for turn in range(size):
        turned = {k: _turned(c, root_of_unity(turn * k, size)) for k, c in scaled.items()}
        yield radical * root_of_unity(turn, size), turned


def denominators(coefficients: Iterable[Expr]) -> list[Expr]:
    parts = subexpressions(*(c for c in coefficients if not c.is_number))
    return [part.base for part in parts if part.is_Pow and part.exp.is_negative]


def missing_terms(cycle: Cycle, axes: tuple[Axis, ...], order: int) -> int:
    """How many more terms of Z this order takes than the known terms of the curve can give."""
    if cycle.known_terms is None:
        return 0
    needed = _length(cycle, axes[1].exponent, order * cycle.size * axes[0].root)
    return max(0, cycle.lead + needed - cycle.shift - cycle.known_terms)


def _length(cycle: Cycle, exponent: int, end: int) -> int:
    """The terms of z that give z^exponent below τ^end, and tell the cycle from the others."""
    may_be_zero = cycle.start.value == 0 and exponent == 1
    return max(end - exponent * cycle.lead, cycle.shift - cycle.lead + (not may_be_zero))


def _series(cycle: Cycle, exponent: int, end: int, max_size: int) -> dict[int, Expr]:
    """The terms of z^exponent, by their power of τ."""
    lead, length = cycle.lead, _length(cycle, exponent, end)
    head, gap = {k - lead: c for k, c in cycle.head.items()}, cycle.shift - lead
    if not head and cycle.start.value == 0:
        return {}
    curve = _monic({(i, j): c for (i, j), c in cycle.curve.known.items() if i < max(length - gap, 1)})
    step = gcd(gap, *head, *(i for i, _ in curve)) or max(length, 1)
    if (count := -(-length // step)) > MAX_SERIES_ORDER:
        raise LimitError(f"a branch would have more than the limit of {MAX_SERIES_ORDER:,} terms")
    g = sp.Add(*(c * T ** (i // step) * Z**j for (i, j), c in curve.items()))
    unit = sp.Add(*(c * T ** (k // step) for k, c in head.items()), cycle.factor * T ** (gap // step) * Z)
    indices = [(k,) for k in range(count)]
    found = coefficients(System((g,), (Z,), (T,)), indices, [S.Zero, cycle.start.value], unit**exponent, max_size)
    return {exponent * lead + k * step: c for k, c in enumerate(found) if not is_zero(c)}


def _monic(terms: dict[tuple[int, int], Expr]) -> dict[tuple[int, int], Expr]:
    """The curve over the fractions, if it is a constant times such a curve."""
    first = next(iter(terms.values()))
    ratios = {point: c / first for point, c in terms.items()}
    return ratios if all(c.is_Rational for c in ratios.values()) else terms


def _scaled(terms: dict[int, Expr], whole: Expr, radical: Expr, size: int) -> dict[int, Expr]:
    """Each coefficient times radical^k, where radical^size is `whole`."""
    if whole == 1 and radical == 1:
        return terms
    radicals = [power(radical, sp.Integer(k)) for k in range(size)]
    if whole.is_Rational and all(c.is_Rational for c in terms.values()):
        return {k: c * whole ** (k // size) * radicals[k % size] for k, c in terms.items()}
    ring = Ring([whole, *terms.values()])
    wholes = {k: as_expr((ring(c) * ring(whole) ** (k // size)).reduced().rationalised()) for k, c in terms.items()}
    return {k: c * radicals[k % size] for k, c in wholes.items()}


def _turned(c: Expr, turn: Expr) -> Expr:
    if turn.is_Rational:
        return c if turn == 1 else -c
    return shortest(c * turn) if c.has(sp.I) else c * turn


def _is_negative(c: Expr) -> bool:
    z = sample_number(c)
    return z.real < 0 and not z.imag
