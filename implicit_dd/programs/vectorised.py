"""A program as a function on NumPy arrays, each of whose results is right or nan.

An element is tried in several ways, until its error is small enough: by the closed form with one bound for many
elements, by the same with a bound of its own, by the textbook table, and last in Arb.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import pairwise, product

import sympy as sp
from sympy import Symbol

from ..algebra.walk import symbols_in
from ..differences.nodes import Point
from ..errors import AccuracyWarning, ImplicitDDError, warn
from .bounded import Arithmetic, Array, Bounded, CoarseArithmetic, np
from .certain import MOST_CORRECTION, Certain
from .interpreter import Interpreter
from .kinds import is_for_the_line
from .program import Program
from .routines import ROUNDING, UNDERFLOW

TOLERANCE = 1e-11
_GOOD = 0.9 * TOLERANCE / ROUNDING
_BLOCK, _LEAST_BLOCK, _NUMBERS_AT_ONCE = 32_768, 256, 10_000_000
_NEWTON_STEPS = 6
_NOISE = 8
"""A step of Newton's method is taken if it is so many times its own error."""

Inputs = Mapping[Symbol, Array]
Method = Callable[[Arithmetic, dict[Symbol, Bounded]], Bounded]


def numpy_function(program: Program) -> Callable[..., Array]:
    """f(xs, ys, *parameters). The first axes of xs and ys count the nodes, and all further axes broadcast."""
    evaluation = _Evaluation(program)

    def divided_difference(xs: Array, ys: Array, *parameters: Array) -> Array:
        if len(parameters) != len(program.parameters):
            names = ", ".join(["xs", "ys", *map(str, program.parameters)])
            raise ImplicitDDError(f"the function takes ({names}), but got {2 + len(parameters)} arguments")
        inputs = _unpacked(xs, program.xs, "xs") | _unpacked(ys, program.ys, "ys")
        inputs |= dict(zip(program.parameters, map(_floating, parameters), strict=True))
        return evaluation.at(inputs)

    divided_difference.__doc__ = "\n".join(program.description)
    return divided_difference


def _floating(value: Array) -> Array:
    return np.asarray(value, complex if np.iscomplexobj(value) else float)


def _unpacked(array: Array, places: Mapping[Symbol, Point], name: str) -> dict[Symbol, Array]:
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


def _picked(inputs: Inputs, places: Array) -> Inputs:
    return {symbol: array[places] if array.ndim else array for symbol, array in inputs.items()}


class _Evaluation:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._is_complex = any(u.has(sp.I) for u in (program.of, *program.system.equations))
        self._steps_have_y = not symbols_in(*(value for _, value in program.steps)).isdisjoint(program.ys)
        self._is_for_the_line = any(map(is_for_the_line, (program.of, *program.system.equations)))
        self._block = max(_LEAST_BLOCK, min(_BLOCK, _NUMBERS_AT_ONCE // (3 * len(program.steps))))

    @cached_property
    def _certain(self) -> Certain:
        return Certain(self._program)

    def at(self, given: Inputs) -> Array:
        try:
            shape = np.broadcast_shapes(*(array.shape for array in given.values()))
        except ValueError:
            raise ImplicitDDError("the shapes of the nodes, the values and the parameters do not fit") from None
        is_complex = self._is_complex or any(map(np.iscomplexobj, given.values()))
        inputs = {symbol: np.broadcast_to(u, shape).ravel() if u.ndim else u for symbol, u in given.items()}
        if is_complex:
            inputs = {s: u if s in self._program.parameters else u.astype(complex) for s, u in inputs.items()}
        result = np.empty(int(np.prod(shape)), complex if is_complex else float)
        unsettled = np.arange(result.size)
        for method, arithmetic in self._ways(result):
            unsettled = self._fill(result, method, arithmetic, inputs, unsettled)
        for k in unsettled:
            result[k] = self._in_balls(_picked(inputs, k), is_complex)
        if failures := np.isnan(result[unsettled]).sum():
            warn(
                f"{failures:,} of {result.size:,} results are nan: the divided difference has no "
                f"{'' if is_complex else 'real '}value there that a double can hold, or a point is not on the curve",
                AccuracyWarning,
            )
        return result.reshape(shape)[()]

    def _ways(self, result: Array) -> list[tuple[Method, type[Arithmetic]]]:
        careful: list[tuple[Method, type[Arithmetic]]] = [(self._by_steps, Arithmetic), (self._by_table, Arithmetic)]
        if np.iscomplexobj(result):
            return [] if self._is_for_the_line else careful
        return [(self._by_steps, CoarseArithmetic), *careful] if result.size >= _LEAST_BLOCK else careful

    def _fill(
        self, result: Array, method: Method, arithmetic: type[Arithmetic], inputs: Inputs, places: Array
    ) -> Array:
        """Put in what a method gives at some places. Gives those at which that is not good enough."""
        poor = [np.arange(0)]
        for start in range(0, places.size, self._block):
            block = slice(start, start + self._block)
            own = block if places.size == result.size else places[block]
            found = _run(method, arithmetic, {symbol: Bounded(u[()]) for symbol, u in _picked(inputs, own).items()})
            with np.errstate(all="ignore"):
                is_good = found.is_within(_GOOD) & (np.iscomplexobj(result) or not found.is_complex)
            result[own] = found.value if np.iscomplexobj(result) else found.value.real
            if not np.all(is_good):
                failed = np.flatnonzero(~np.broadcast_to(is_good, result[own].shape))
                poor.append(places[block][failed])
        return np.concatenate(poor)

    def _in_balls(self, inputs: Inputs, is_complex: bool) -> complex:
        needed = (u for symbol, u in inputs.items() if self._program.explicit is None or symbol not in self._program.ys)
        numbers = {symbol: complex(u) for symbol, u in inputs.items()}
        value = self._certain.value(numbers) if all(map(np.isfinite, needed)) else None
        if value is None or (not is_complex and abs(value.imag) > TOLERANCE * abs(value) / 10):
            return np.nan
        return value if is_complex else value.real

    def _at_point(self, p: Point, arithmetic: Arithmetic, inputs: Mapping[Symbol, Bounded]) -> Interpreter:
        """One that knows the coordinates of a point of the grid, with the errors of its y's."""
        program, system = self._program, self._program.system
        given = zip(system.coordinates, program.sample.coordinates(p), strict=True)
        known = {coordinate: inputs[symbol] for coordinate, symbol in given} | {
            s: inputs[s] for s in program.parameters
        }

        def interpreter(ys: Mapping[Symbol, Bounded]) -> Interpreter:
            return Interpreter(arithmetic, program.parameters, {**known, **ys})

        if program.explicit is not None:
            return interpreter({system.unknowns[0]: interpreter({})(program.explicit)})
        ys = start = {y: known[y] for y in system.unknowns}
        for attempt in range(_NEWTON_STEPS):
            steps = dict(zip(ys, map(interpreter(ys), program.corrections), strict=True))
            errors = {y: arithmetic.size(step) * (2 / ROUNDING) + step.error for y, step in steps.items()}
            is_rough = any(np.any(errors[y] > _NOISE * (steps[y].error + arithmetic.size(ys[y]))) for y in ys)
            if not is_rough or attempt + 1 == _NEWTON_STEPS:
                break
            ys = {
                y: Bounded(np.where(np.isfinite(errors[y]), u.value - steps[y].value, u.value)) for y, u in ys.items()
            }
        for y in ys if ys is not start else ():
            is_near = np.abs(ys[y].value - start[y].value) <= MOST_CORRECTION * np.maximum(1, start[y].size)
            errors[y] = np.where(is_near, errors[y], np.inf)
        return interpreter({y: u.with_error(errors[y]) for y, u in ys.items()})

    def _by_steps(self, arithmetic: Arithmetic, inputs: dict[Symbol, Bounded]) -> Bounded:
        program, values = self._program, dict(inputs)
        for p in next(iter(program.sample.values.values())) if self._steps_have_y or program.explicit is None else ():
            at = self._at_point(p, arithmetic, inputs)
            values |= {table[p]: at(y) for y, table in program.sample.values.items()}
        return Interpreter(arithmetic, program.parameters, values).run(program.steps)

    def _by_table(self, arithmetic: Arithmetic, inputs: dict[Symbol, Bounded]) -> Bounded:
        """One variable after the other, from the last."""
        sample = self._program.sample
        table = {
            p: self._at_point(p, arithmetic, inputs)(self._program.value)
            for p in product(*(range(n + 1) for n in sample.last))
        }
        for nodes in reversed(sample.axes.values()):
            starts = {p[:-1] for p in table}
            xs = [inputs[node] for node in nodes]
            table = {p: _last_entry(arithmetic, xs, [table[*p, k] for k in range(len(xs))]) for p in starts}
        return table[()]


def _last_entry(arithmetic: Arithmetic, xs: list[Bounded], row: list[Bounded]) -> Bounded:
    for k in range(1, len(xs)):
        rises = (arithmetic.add(b, a, subtracts=True) for a, b in pairwise(row))
        row = [
            arithmetic.divide(rise, arithmetic.add(xs[i + k], xs[i], subtracts=True)) for i, rise in enumerate(rises)
        ]
    return row[0]


def _run(method: Method, arithmetic: type[Arithmetic], inputs: dict[Symbol, Bounded]) -> Bounded:
    """Without a bound for underflow, which is faster and leaves an exact zero exact, unless one occurs."""
    try:
        with np.errstate(all="ignore", under="raise"):
            return method(arithmetic(0.0), inputs)
    except FloatingPointError:
        with np.errstate(all="ignore"):
            return method(arithmetic(UNDERFLOW), inputs)
