"""Deciding whether an expression is zero, without `simplify` or `equals`."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import sympy as sp
from sympy import Expr
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.functions.special.bessel import AiryBase

from ..errors import ImplicitDDError, LimitError
from .balls import Balls, input_bits, working_precision
from .jets import as_jet
from .rings import Relation, Ring
from .scales import detail_bits
from .walk import fold, rebuilt, subexpressions, symbols_in, tree_size

_WORK = 3_000_000
_MOST_NODES_TO_EXPAND = 400
_QUICK_BITS, _SPARE_BITS, _MOST_BITS = 128, 4_096, 100_000
_BITS_PER_DETAIL = 8
"""The order to which small parts may cancel, as sin(tan h) - tan(sin h) does up to h⁷."""


def is_zero(expr: Expr) -> bool:
    """Whether `expr` is zero for all values of its symbols.

    Short of a proof, a number is zero if it is far smaller than anything that its parts can account for.
    Where that would take too many bits to see, the answer is a `LimitError`.
    """
    if expr.is_Atom:
        return bool(expr == 0 or expr.is_zero)
    symbols = sorted(symbols_in(expr), key=str)
    ample = _SPARE_BITS + _BITS_PER_DETAIL * input_bits(expr)
    for bits in (_QUICK_BITS, ample):
        with working_precision(bits), suppress(ImplicitDDError):
            balls = Balls({s: Balls()(sp.Rational(97 + 64 * k * k, 1009)) for k, s in enumerate(symbols)})
            value = balls(expr)
            if value.is_finite() and not value.contains(0):
                return False
            if value.is_finite() and not symbols and bits == ample:
                break
    else:
        return is_proved_zero(expr)
    return value.is_zero() or _is_negligible(expr, ample)


def _is_negligible(number: Expr, bits: int) -> bool:
    """Whether a number that so many bits cannot tell from zero is zero."""
    with working_precision(_QUICK_BITS):
        needed = _BITS_PER_DETAIL * detail_bits([number], Balls())
    if needed <= bits or is_proved_zero(number):
        return True
    while bits < min(needed, _MOST_BITS):
        bits = min(2 * bits, _MOST_BITS)
        with working_precision(bits):
            if not Balls()(number).contains(0):
                return False
    if needed > bits:
        raise LimitError(f"cannot tell whether {number} is zero within the limit of {_MOST_BITS:,} bits")
    return True


def is_proved_zero(expr: Expr, zeros: Sequence[tuple[Expr, sp.Symbol]] = ()) -> bool:
    """Whether exact algebra shows that `expr` vanishes wherever it is defined.

    Each of `zeros` is an expression known to vanish, with the symbol whose powers it may remove.
    """
    for prepare in (_as_written, _expanded_calls, _through_exponentials):
        prepared = [prepare(e) for e in (expr, *(zero for zero, _ in zeros))]
        if prepare is not _as_written and prepared[0] == expr:
            continue
        try:
            ring = Ring(prepared, _WORK)
            known = list(_relations(ring, prepared[1:], (symbol for _, symbol in zeros)))
            if not ring(prepared[0]).reduced(known + ring.relations + ring.pythagorean_relations(0)):
                return True
        except (LimitError, ZeroDivisionError):
            return False
    return False


def _relations(ring: Ring, zeros: Iterable[Expr], symbols: Iterable[sp.Symbol]) -> Iterable[Relation]:
    for zero, symbol in zip(zeros, symbols, strict=True):
        p = ring(zero).numerator
        present = [v for v, degree in enumerate(p.degrees()) if degree > 0]
        own = [v for v in present if ring.generators[v].has(symbol)]
        # The division multiplies by the leading coefficient, which must not vanish along with p.
        if own and len(p.factor()[1]) == 1:
            yield Relation(p, min(own, key=lambda v: p.degrees()[v]))


def _as_written(expr: Expr) -> Expr:
    return expr


def _expanded_calls(expr: Expr, rewrite: Callable[[Expr], Expr] = _as_written) -> Expr:
    """Arguments in a normal form, so that equal calls look equal, and exp, log and Γ split where that is valid."""

    def visit(node: Expr, children: list[Expr]) -> Expr:
        if not (as_jet(node) or (node.is_Pow and not node.exp.is_Integer)):
            return rebuilt(node, children)
        if sum(map(tree_size, children)) > _MOST_NODES_TO_EXPAND or _has_high_power(children):
            return rebuilt(node, children)
        call = rewrite(rebuilt(node, [sp.expand(sp.cancel(child), log=False) for child in children]))
        if call.has(sp.Derivative):
            return call
        # SymPy's expand_func gives None for most calls of Airy's functions.
        return sp.expand(call if call.has(AiryBase) else sp.expand_func(call), multinomial=False)

    return fold(expr, visit)


def _has_high_power(exprs: Sequence[Expr]) -> bool:
    return any(node.is_Pow and node.exp.is_Integer and abs(node.exp) > 12 for node in subexpressions(*exprs))


def _through_exponentials(expr: Expr) -> Expr:
    def rewrite(call: Expr) -> Expr:
        if isinstance(call, sp.sinc):
            call = sp.sin(call.args[0]) / call.args[0]
        circular = list(call.atoms(TrigonometricFunction, HyperbolicFunction))
        return call.xreplace({f: f.rewrite(sp.exp, deep=False) for f in circular})

    return _expanded_calls(expr, rewrite)
