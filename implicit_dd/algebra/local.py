"""What an expression does at one point: whether it has a value there, and whether it is smooth around it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from zlib import crc32

import sympy as sp
from sympy import Basic, Expr, Symbol

from ..errors import ImplicitDDError
from .balls import Ball, Balls, Obstacle, RealBall, around_zero, input_bits, precision, working_precision
from .jets import as_jet
from .scales import detail_bits
from .taylor import Index, Slopes, unit_moves
from .walk import BROKEN, fold, is_finite, operands, rebuilt, subexpressions, substitute, symbols_in
from .zero import is_zero

Place = Mapping[Symbol, Expr]

_QUICK_BITS = 128
_MOST_BITS = 20_000
_SAMPLE_SCALES = (1, -1, 1000)
"""The sizes and signs at which the symbols in a point are tried."""
_NO_UNKNOWNS: Slopes = {}
_INFINITIES = BROKEN - {sp.nan}


def value_at(f: Expr, at: Place, memo: dict[Basic, Basic] | None = None) -> Expr:
    """f at a point: infinite at a pole, and nan where it has no value. The reciprocal of a pole is 0.

    Plain substitution overlooks a zero in disguise, and lets a factor 0 swallow what has no value.
    """

    def visit(node: Basic, children: list[Basic]) -> Basic:
        if not children:
            return substitute(node, at)
        if all(new is old for new, old in zip(children, operands(node), strict=True)):
            return node
        if any(child is sp.nan for child in children) and not node.has(sp.Piecewise) and isinstance(node, Expr):
            return sp.nan
        is_arithmetic = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Rational)
        if isinstance(node, Expr) and any(child in _INFINITIES for child in children):
            value = rebuilt(node, children) if is_arithmetic else sp.nan
            return value if value in _INFINITIES or is_finite(value) else sp.nan
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            return _checked(rebuilt(node, [_undisguised(child) for child in children]))
        if as_jet(node):
            return _checked(rebuilt(node, [_undisguised(child) for child in children]))
        return rebuilt(node, children)

    done = {} if memo is None else memo
    done.update(at)
    return fold(f, visit, done)


def _undisguised(u: Expr) -> Expr:
    """u as a whole number if it is one. That is where most poles, branch points and jumps lie."""
    if u.is_Atom or not (u.is_Add or u.is_number):
        return u
    with suppress(ImplicitDDError):
        whole = _only_whole_number_near(u) if u.is_number else 0
        if whole is not None and is_zero(u - whole):
            return sp.Integer(whole)
    return u


def _only_whole_number_near(number: Expr) -> int | None:
    with working_precision(_QUICK_BITS):
        z = Balls()(number)
        whole = z.unique_fmpz() if z.is_finite() else None
    return None if whole is None else int(whole)


def _checked(value: Expr) -> Expr:
    """nan for a number that SymPy leaves standing at a pole, such as Γ(-1, 0)."""
    if value.is_Atom or not value.is_number:
        return value
    with suppress(ImplicitDDError):
        with working_precision(_QUICK_BITS):
            balls = Balls()
            if balls(value).is_finite():
                return value
            detail = input_bits(value) + detail_bits([value], balls)
        with working_precision(min(_MOST_BITS, 4 * (_QUICK_BITS + detail))):
            return value if Balls()(value).is_finite() else sp.nan
    return value


def obstacles_at(
    exprs: Sequence[Expr], at: Place, variables: Collection[Symbol], unknowns: Slopes = _NO_UNKNOWNS
) -> list[Obstacle]:
    """What keeps `exprs` from being smooth as the `variables` move from the point along the real axis.

    The `unknowns` move too: along the real axis if `exprs` or their slopes are real, and otherwise anywhere.
    With symbols in the point or in `exprs`, an obstacle counts only if it is there whatever their values.
    """
    moving = {*variables, *unknowns}
    if not any(_may_be_rough(part) and part.free_symbols & moving for part in subexpressions(*exprs)):
        return []
    concrete = [_with_sample_functions(expr) for expr in exprs]
    slopes = {y: [(x, _with_sample_functions(slope)) for x, slope in pairs] for y, pairs in unknowns.items()}
    coordinates = {x: _with_sample_functions(value) for x, value in at.items()}
    others = sorted((symbols_in(*concrete) - set(at)) | symbols_in(*coordinates.values()), key=str)
    found: list[Obstacle] = []
    for scale in _SAMPLE_SCALES if others else _SAMPLE_SCALES[:1]:
        sample = {symbol: _sample_value(symbol, k, scale) for k, symbol in enumerate(others)}
        point = sample | {x: substitute(value, sample) for x, value in coordinates.items()}
        try:
            found = _obstacles_at_numbers(concrete, point, variables, slopes)
        except ImplicitDDError:  # a function that nothing can evaluate
            return []
        if not found:
            return []
    as_written = {_with_sample_functions(part): part for part in subexpressions(*exprs) if _may_be_rough(part)}
    return [Obstacle(as_written.get(part, part), flaw) for part, flaw in found]


def _obstacles_at_numbers(
    exprs: Sequence[Expr], point: Place, variables: Collection[Symbol], unknowns: Slopes
) -> list[Obstacle]:
    """A small neighbourhood that is free of obstacles proves smoothness. Failing that, a far smaller one decides."""

    def within(bits: int) -> list[Obstacle]:
        with working_precision(3 * bits):
            centre = {x: Balls()(value) for x, value in point.items()}
            return obstacles_around(exprs, centre, RealBall(2) ** -bits, variables, unknowns)

    written = input_bits(*exprs, *point.values())
    if not within(_QUICK_BITS + written):
        return []
    with working_precision(_QUICK_BITS + written):
        at = Balls({x: Balls()(value) for x, value in point.items()})
        detail = written + detail_bits([*exprs, *point.values()], at)
    return within(min(_MOST_BITS + written, 2 * _QUICK_BITS + 4 * detail))


def obstacles_around(
    exprs: Sequence[Expr],
    centre: Mapping[Symbol, Ball],
    radius: RealBall,
    variables: Collection[Symbol],
    unknowns: Slopes = _NO_UNKNOWNS,
) -> list[Obstacle]:
    """What may keep `exprs` from being smooth within `radius` of a point in balls."""

    def around(real: bool) -> Balls:
        moved = {x: centre[x] + around_zero(radius, real or x in variables) for x in (*variables, *unknowns)}
        return Balls({**centre, **moved}, smooth=True)

    balls = around(real=True)
    obstacles = balls.obstacles_in(*exprs)
    if obstacles or not unknowns or all(balls(u).imag.is_zero() for u in (*exprs, *unknowns)):
        return obstacles
    if all(balls(slope).imag.is_zero() for pairs in unknowns.values() for _, slope in pairs):
        return []
    return around(real=False).obstacles_in(*exprs)


def coefficients_around(
    f: Expr,
    equations: Sequence[Expr],
    centre: Mapping[Symbol, Ball],
    variables: Sequence[Symbol],
    unknowns: Slopes,
    *,
    smooth: bool,
    estimated: set[str] | None = None,
) -> Callable[[Index], Ball]:
    """The Taylor coefficients of f at a point in balls. If it must be `smooth` there and may not be, they are nan."""
    if smooth and obstacles_around([f, *equations], centre, RealBall(2) ** (-precision() // 2), variables, unknowns):
        return lambda _: Ball("nan")
    moves = unit_moves(variables, [Ball(1)] * len(variables))
    return partial(Balls(centre, estimated, smooth).taylor(moves, unknowns), f)


def _may_be_rough(part: Basic) -> bool:
    is_polynomial = part.is_Atom or part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer and part.exp > 0)
    return isinstance(part, Expr) and not is_polynomial and not ((jet := as_jet(part)) and jet.is_undefined)


def _sample_value(symbol: Symbol, k: int, scale: int) -> Expr:
    """An unremarkable value that meets the symbol's assumptions."""
    value = sp.Integer(k + 2) if symbol.is_integer else sp.Rational(97 + 64 * k * k, 1009)
    return value * (-abs(scale) if symbol.is_negative else abs(scale) if symbol.is_nonnegative else scale)


def sample_number(expr: Expr) -> complex:
    """The value when each symbol is a number between 0 and 1, if it may be. A part that may be zero is 0."""
    concrete = _with_sample_functions(expr)
    with working_precision(2 * _QUICK_BITS + 2 * input_bits(concrete)):
        values = {s: Balls()(_sample_value(s, crc32(s.name.encode()) % 3 + 1, 1)) for s in symbols_in(concrete)}
        shifted = {s: z if s.is_integer else z * (1 + Ball(crc32(s.name.encode())) / 2**34) for s, z in values.items()}
        z = Balls(shifted)(concrete)
        return complex(*(0.0 if part.contains(0) else float(part) for part in (z.real, z.imag)))


def with_real_symbols(expr: Expr) -> Expr:
    """`expr` for SymPy's assumptions, with each symbol of unknown kind real and not zero."""
    return expr.xreplace({s: sp.Dummy(nonzero=True) for s in symbols_in(expr) if s.is_real is None})


def _with_sample_functions(expr: Expr) -> Expr:
    """`expr` with an unremarkable smooth function for each undefined one, and for each derivative of one."""

    def visit(node: Basic, children: list[Basic]) -> Basic:
        if (jet := as_jet(node)) and jet.is_undefined:
            phase = sp.Rational(crc32(f"{jet.function}{jet.orders}".encode()) % 1000 + 1, 1013)
            return sp.sin(phase + sp.Add(*(u / (k + 3) for k, u in enumerate(children)))) + sp.Rational(17, 7)
        return rebuilt(node, children)

    return fold(expr, visit)
