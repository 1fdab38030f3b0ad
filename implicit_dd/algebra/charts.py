"""An expression near a point, which may be infinite or a pole, as a quotient of two power series."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from math import ceil
from operator import add, mul

import sympy as sp
from sympy import Expr, S, Symbol

from ..errors import PointError
from ..limits import MAX_SIZE
from .coefficients import exact_coefficients
from .forms import as_expr
from .functions import ROWS
from .germs import REST, Corners, Exponents, Germ, T, Terms, TooShort, Z, common_monomial
from .jets import as_jet
from .local import obstacles_at, sample_number, value_at
from .powers import power
from .rings import Quotient, Ring, in_ring
from .singular_calls import at_infinity, at_singular_point, truncated
from .taylor import Index, box
from .walk import fold, is_finite, operands, rebuilt

_HIGHEST_ROOT = 60
_ON_THE_LINE_ONLY = tuple(row.function for row in ROWS if row.in_plane)


class NoExpansion(PointError):
    """A part of an expression has no expansion in powers at a point."""

    def __init__(self, part: Expr) -> None:
        super().__init__(f"{part} has no expansion in powers there")
        self.part = part


@dataclass(frozen=True)
class Axis:
    """symbol = centre + sign·t^root for a small t, or sign/t^root if the centre is infinite."""

    symbol: Symbol
    centre: Expr
    sign: int = 1
    root: int = 1

    @property
    def exponent(self) -> int:
        return -self.root if self.centre.is_infinite else self.root

    @property
    def offset(self) -> Expr:
        return S.Zero if self.centre.is_infinite else self.centre


@dataclass(frozen=True)
class Expansion:
    """top/bottom, in the small variables t and z of one or two axes, with no monomial in common."""

    top: Terms
    bottom: Terms
    axes: tuple[Axis, ...]
    """With the roots that it takes to make all powers whole."""
    one_sided: frozenset[Symbol]
    """It holds only where the small variables of these are positive, as the expansions of √x and |x| do."""
    on_a_cut: Expr | None
    """A part whose argument may leave a cut, or the real line, for where the expansion does not hold."""
    nonzero: tuple[Expr, ...]
    """The leading coefficients of what it takes roots of."""


def expand(f: Expr, axes: Sequence[Axis], degree: int, *, divided: bool = False) -> Expansion:
    """Each call is expanded up to `degree`, and what is rational stays exact. If `divided`, bottom is a monomial."""

    def work(ring: Ring) -> Expansion:
        expander = _Expander(ring, axes, degree)
        fraction = expander(f)
        top, bottom = (expander.divided(fraction, f) if divided else fraction).lowest_terms()
        one_sided, nonzero = frozenset(expander.one_sided), tuple(expander.nonzero)
        return Expansion(top.terms(), bottom.terms(), tuple(axes), one_sided, expander.on_a_cut(), nonzero)

    while True:
        try:
            return in_ring([T, Z, *(axis.offset for axis in axes), *_constants_in(f, axes)], work)
        except _Ramified as needed:
            axes = [replace(axis, root=axis.root * q) for axis, q in zip(axes, needed.args, strict=False)]


class _Ramified(Exception):
    """Carries the roots that must be taken of t and z."""


@dataclass(frozen=True)
class _Fraction:
    top: Germ
    bottom: Germ

    def __add__(self, other: "_Fraction") -> "_Fraction":
        return _Fraction(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)._cancelled()

    def __mul__(self, other: "_Fraction") -> "_Fraction":
        return _Fraction(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, k: int) -> "_Fraction":
        return _Fraction(self.top**k, self.bottom**k) if k > 0 else _Fraction(self.bottom**-k, self.top**-k)

    def lowest_terms(self) -> tuple[Germ, Germ]:
        u = _Fraction(self.top.settled(), self.bottom.settled())._cancelled()
        return u.top, u.bottom

    def _cancelled(self) -> "_Fraction":
        shared = common_monomial(self.top.corners | self.bottom.corners or {(0, 0)})
        return _Fraction(self.top.moved(down=shared), self.bottom.moved(down=shared))


class _Expander:
    """Turns expressions into fractions of germs, and notes the axes whose sign it relies on."""

    def __init__(self, ring: Ring, axes: Sequence[Axis], degree: int) -> None:
        self._ring, self._degree = ring, degree
        self._symbols = [*(axis.symbol for axis in axes), REST]
        self._one = self._constant(S.One)
        self._memo = {REST: self._whole(Germ(ring(S.Zero), frozenset({(0, 0)})))}
        for axis, small in zip(axes, (T, Z), strict=False):
            distance = self._whole(Germ(ring(small))) ** axis.exponent * self(sp.Integer(axis.sign))
            self._memo[axis.symbol] = self(axis.offset) + distance
        self.one_sided: set[Symbol] = set()
        self.nonzero: list[Expr] = []
        self._on_the_line: list[tuple[Expr, Germ]] = []

    def __call__(self, expr: Expr) -> _Fraction:
        return fold(expr, self._visit, self._memo, self._below)

    def divided(self, u: _Fraction, part: Expr) -> _Fraction:
        """u with a monomial below the line."""
        top, bottom = u.lowest_terms()
        monomial, unit = self._split(bottom, part)
        return _Fraction(top * self._unit_power(unit, S.NegativeOne), self._one.moved(up=monomial))

    def on_a_cut(self) -> Expr | None:
        """A part that is smooth only along the real line, and whose argument may not stay there."""
        for part, argument in self._on_the_line:
            has_z = any(j for _, j in argument.terms().known)
            if (has_z and self._symbols[1] not in self.one_sided) or _leaves_the_line(argument):
                return part
        return None

    def _below(self, node: Expr) -> Sequence[Expr]:
        is_arithmetic = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
        return node.args if is_arithmetic and node.has(*self._symbols) else ()

    def _visit(self, node: Expr, u: list[_Fraction]) -> _Fraction:
        if not node.has(*self._symbols):
            return self._whole(self._constant(node))
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, u)
        if node.is_Pow and node.exp.is_Integer:
            return u[0] ** int(node.exp)
        if node.is_Pow and node.exp.is_Rational:
            return self._root(node)
        if node.is_Pow:
            return self._through(sp.exp(node.exp * sp.log(node.base), evaluate=False), node)
        if not as_jet(node):
            raise NoExpansion(node)
        return self._call(node)

    def _through(self, other_form: Expr | None, node: Expr) -> _Fraction:
        if other_form is None:
            raise NoExpansion(node)
        try:
            return self(other_form)
        except NoExpansion:
            raise NoExpansion(node) from None

    def _call(self, node: Expr) -> _Fraction:
        moving = {k: self.divided(self(u), node) for k, u in enumerate(operands(node)) if u.has(*self._symbols)}
        if unbounded := [u for u in moving.values() if u.bottom.corners != {(0, 0)}]:
            has_limit = all(self._split(u.top.settled(), node)[0] == (0, 0) for u in unbounded)  # unlike y/x at 0
            return self._through(at_infinity(node) if has_limit else None, node)
        germs = [u.top for u in moving.values()]
        centre = tuple(as_expr(self._constant_term(u)) for u in germs)
        slots = _slots(len(germs))
        outer = rebuilt(
            node, [slots[list(moving).index(k)] if k in moving else u for k, u in enumerate(operands(node))]
        )
        if (found := self._composed(outer, centre, germs)) is None:
            if len(centre) > 1 and node.func not in (sp.Max, sp.Min):
                raise NoExpansion(node)
            form = at_singular_point(node, centre[-1]) or truncated(node, centre[-1], self._degree)
            return self._through(form, node)
        has_seams = bool((jet := as_jet(node)) and jet.row and jet.row.seams)
        if _is_on_a_cut(outer, centre) or (has_seams and any(map(_may_cross_a_cut, centre, germs))):
            self._on_the_line += [(node, u) for u in germs]
        return self._whole(found)

    def _root(self, node: Expr) -> _Fraction:
        """(c·t^i·z^j·(1 + …))^r, for positive t and z."""
        base, r = self.divided(self(node.base), node), node.exp
        if not base.top.corners:
            return base
        (up, unit), (down,) = self._split(base.top.settled(), node), base.bottom.corners
        exponents = [r * (above - below) for above, below in zip(up, down, strict=True)]
        if max(k.q for k in exponents) > _HIGHEST_ROOT:
            raise NoExpansion(node)
        if not all(k.is_Integer for k in exponents):
            raise _Ramified(*(k.q for k in exponents))
        self.one_sided.update(symbol for symbol, k in zip(self._symbols[:-1], exponents, strict=False) if k)
        leading = as_expr(self._constant_term(unit))
        self.nonzero.append(leading)
        if _is_on_a_cut(sp.sqrt(_slots(1)[0]), (leading,)) or _may_cross_a_cut(leading, unit):
            self._on_the_line.append((node, unit))
        i, j = map(int, exponents)
        top = self._unit_power(unit, r).moved(up=(max(i, 0), max(j, 0)))
        return _Fraction(top, self._one.moved(up=(max(-i, 0), max(-j, 0))))

    def _split(self, u: Germ, part: Expr) -> tuple[Exponents, Germ]:
        """A monomial, and a germ that is not zero at the point."""
        if len(u.corners) == 1 and not u.corners <= u.unknown:
            (corner,) = u.corners
            return corner, u.moved(down=corner)
        if u.corners and len(u.corners - u.unknown) == 0:
            raise TooShort
        raise NoExpansion(part)

    def _unit_power(self, unit: Germ, r: sp.Rational) -> Germ:
        leading = self._constant_term(unit)
        found = self._composed(power(_slots(1)[0], r), (S.One,), [unit * Germ(leading**-1)])
        assert found is not None
        return found * self._constant(power(as_expr(leading), r))

    def _composed(self, outer: Expr, centre: tuple[Expr, ...], inner: Sequence[Germ]) -> Germ | None:
        """A function of the slots at some germs, by Horner's rule. None unless it is analytic at their centre."""
        changes = [u.without((0, 0)) for u in inner]
        length, unknown = self._truncation(frozenset().union(*(u.corners for u in changes)))
        if (table := _taylor_coefficients(outer, centre, length)) is None:
            return None
        coefficients = dict(zip(table, self._ring.each(list(table.values())), strict=True))

        def horner(index: Index) -> Germ:
            if len(index) == len(changes):
                return Germ(coefficients[index], unknown)
            total = horner((*index, length - 1 - sum(index)))
            for k in reversed(range(length - 1 - sum(index))):
                total = total * changes[len(index)] + horner((*index, k))
            return total

        return horner(())

    def _truncation(self, corners: Corners) -> tuple[int, Corners]:
        """How many terms to take of a series in a germ with these corners, and the monomials that this leaves open."""
        if not corners:
            return 1, frozenset()
        length = max(2, ceil(self._degree / min(map(sum, corners))))
        i, j = common_monomial(corners)
        if len(corners) == 1:
            return length, frozenset({(length * i, length * j)})
        degree = length * min(map(sum, corners))
        return length, frozenset((k, degree - k) for k in range(i, degree - j + 1))

    def _constant_term(self, u: Germ) -> Quotient:
        if (0, 0) in u.unknown:
            raise TooShort
        return u.coefficient((0, 0))

    def _constant(self, expr: Expr) -> Germ:
        return Germ(self._ring(expr))

    def _whole(self, u: Germ) -> _Fraction:
        return _Fraction(u, self._one)


def _leaves_the_line(u: Germ) -> bool:
    return any(sample_number(c).imag for c in u.without((0, 0)).terms().known.values())


def _may_cross_a_cut(centre: Expr, u: Germ) -> bool:
    """Whether some value of a parameter may put the centre on a cut, which u then leaves."""
    return not (centre.is_number or centre.is_positive) and _leaves_the_line(u)


def _constants_in(f: Expr, axes: Sequence[Axis]) -> list[Expr]:
    if not f.has(*(axis.symbol for axis in axes)):
        return [f] if isinstance(f, Expr) else []
    return [constant for u in operands(f) for constant in _constants_in(u, axes)]


@lru_cache
def _slots(count: int) -> tuple[Symbol, ...]:
    return tuple(sp.Dummy(f"u{k}") for k in range(count))


@lru_cache(maxsize=256)
def _is_on_a_cut(outer: Expr, centre: tuple[Expr, ...]) -> bool:
    """Whether a function of the slots fails to be smooth as they move up from the centre."""
    slots = _slots(len(centre))
    upwards = outer.xreplace({u: c + sp.I * u for u, c in zip(slots, centre, strict=True)})
    return bool(obstacles_at([upwards], dict.fromkeys(slots, S.Zero), slots)) or outer.has(*_ON_THE_LINE_ONLY)


@lru_cache(maxsize=256)
def _taylor_coefficients(outer: Expr, centre: tuple[Expr, ...], length: int) -> dict[Index, Expr] | None:
    """Those of a function of the slots, of total degree below `length`."""
    at, jet = dict(zip(_slots(len(centre)), centre, strict=True)), as_jet(outer)
    indices = [index for index in box((length - 1,) * len(centre)) if sum(index) < length]
    if jet and jet.row and jet.row.removable and not any(jet.orders) and at == {jet.arguments[-1]: 0}:
        return {index: jet.row.removable(*index, *jet.arguments[:-1]) for index in indices}
    if not is_finite(value_at(outer, at)) or obstacles_at([outer], at, list(at)):
        return None
    found = exact_coefficients(outer, at, {}, indices, MAX_SIZE)
    return None if found is None else dict(zip(indices, found, strict=True))
