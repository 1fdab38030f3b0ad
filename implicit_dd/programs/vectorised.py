"""A program as a function on NumPy arrays. The steps are interpreted, so no name is ever pasted into code."""

from collections.abc import Callable, Mapping
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.functions import names_in
from ..algebra.walk import fold, substitute
from ..differences.nodes import DividedDifference, Point
from ..errors import ImplicitDDError, PointError
from ..guard import guarded
from .program import EXPONENTIAL_KINDS, SINC, SINHC, Program
from .routines.routines import dd_exponential, dd_log

try:
    import numpy as np
except ImportError:
    raise ImplicitDDError("lambdify needs NumPy; install it with: pip install numpy") from None

Array = Any


def _over_argument(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    return lambda h: np.where(h == 0, 1.0, function(h) / np.where(h == 0, 1.0, h))


_FUNCTIONS: dict[Any, Callable[..., Array]] = {
    **{function: getattr(np, name) for function, name in names_in("numpy").items()},
    SINC: _over_argument(np.sin),
    SINHC: _over_argument(np.sinh),
}


def numpy_function(program: Program) -> Callable[..., Array]:
    """f(xs, ys, *parameters). The first axes of xs and ys count the nodes, and all further axes broadcast."""

    def divided_difference(xs: Array, ys: Array, *parameters: Array) -> Array:
        if len(parameters) != len(program.parameters):
            names = ", ".join(["xs", "ys", *map(str, program.parameters)])
            raise ImplicitDDError(f"the function takes ({names}), but got {2 + len(parameters)} arguments")
        values = _unpacked(xs, program.xs, "xs") | _unpacked(ys, program.ys, "ys")
        values |= dict(zip(program.parameters, map(_floating, parameters), strict=True))
        zeros = np.zeros(np.broadcast_shapes(*(value.shape for value in values.values())))
        for name, expr in program.steps:
            values[name] = _evaluate(expr, values)
        return (values[program.steps[-1][0]] + zeros)[()]

    divided_difference.__doc__ = "\n".join(program.description)
    return divided_difference


def _floating(value: Array) -> Array:
    array = np.asarray(value)
    return array.astype(complex if np.iscomplexobj(array) else float)


def _unpacked(array: Array, places: Mapping[Symbol, Point], name: str) -> dict[Expr, Array]:
    sizes: dict[Point, int] = {}
    for place in places.values():
        sizes.update({place[:k]: max(sizes.get(place[:k], 0), i + 1) for k, i in enumerate(place)})
    parts: dict[Point, Array] = {(): array}
    for prefix, size in sizes.items():
        if not hasattr(parts[prefix], "__len__") or len(parts[prefix]) != size:
            raise ImplicitDDError(
                f"{name}{''.join(f'[{i}]' for i in prefix)} must have {size} entries along its first axis"
            )
        parts.update({(*prefix, i): parts[prefix][i] for i in range(size)})
    return {symbol: _floating(parts[place]) for symbol, place in places.items()}


def _evaluate(expr: Expr, values: dict[Expr, Array]) -> Array:
    def visit(node: Expr, u: list[Array]) -> Array:
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, u)
        if node.is_Pow:
            return np.sqrt(u[0]) if node.exp == sp.S.Half else u[0] ** (int(node.exp) if node.exp.is_Integer else u[1])
        if node.func in _FUNCTIONS:
            return _FUNCTIONS[node.func](*u)
        if node.is_number:
            return np.asarray(_plain(node))
        if isinstance(node, DividedDifference) and (fast := _by_routine(node, values)) is not None:
            return fast
        return _one_by_one(node, values)

    known = {symbol: values[symbol] for symbol in expr.free_symbols}
    return fold(expr, visit, known)


def _by_routine(node: DividedDifference, values: dict[Expr, Array]) -> Array | None:
    """The node from the routines that exported code uses, where they apply."""
    f = node.function.func
    if node.function.args != node.variables or not (f in EXPONENTIAL_KINDS or f is sp.log):
        return None
    nodes = np.array(np.broadcast_arrays(*(_evaluate(u, values) for u in node.axes[0])))
    if np.iscomplexobj(nodes) or not np.isfinite(nodes).all() or not nodes.size or (f is sp.log and nodes.min() <= 0):
        return None
    if f is sp.log:
        return dd_log(list(nodes), (nodes.min(), nodes.max()))
    halvings = np.maximum(0, np.frexp(np.abs(nodes).max(axis=0))[1] + 1)
    result = np.empty(nodes.shape[1:])
    for count in np.unique(halvings):
        alike = halvings == count
        result[alike] = dd_exponential(EXPONENTIAL_KINDS[f], [u[alike] for u in nodes], int(count))
    return result


@guarded
def _one_by_one(node: Expr, values: dict[Expr, Array]) -> Array:
    """What NumPy lacks, element by element in certified arithmetic."""
    symbols = list(node.free_symbols)
    arrays = np.broadcast_arrays(*(values[symbol] for symbol in symbols))

    def element(*numbers: complex) -> complex:
        if not np.isfinite(numbers).all():
            return np.nan
        exact = (sp.Rational(z.real) + sp.I * sp.Rational(z.imag) for z in map(complex, numbers))
        try:
            return _plain(substitute(node, dict(zip(symbols, exact, strict=True))))
        except PointError:
            return np.nan

    return np.array([element(*numbers) for numbers in zip(*(a.ravel() for a in arrays), strict=True)]).reshape(
        arrays[0].shape
    )


@guarded
def _plain(number: Expr) -> complex:
    z = complex(number.evalf(17))
    return z if z.imag else z.real
