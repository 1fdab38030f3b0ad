"""Orders, nodes and values, in all the forms that the public functions take. Stored pickles find `Reader` here."""

from collections.abc import Mapping, Sequence
from numbers import Integral

import sympy as sp
from sympy import Expr, Symbol

from .algebra.taylor import box
from .differences.nodes import Reader
from .differences.tables import Point
from .errors import ImplicitDDError
from .limits import checked_order
from .reading.arguments import is_several, several


def by_variable(value: object, variables: Sequence[Symbol], what: str) -> list[object | None]:
    """A dict by variable, or by its name, as a list. With one variable, the value itself will do."""
    if not isinstance(value, Mapping):
        if len(variables) == 1:
            return [value]
        example = ", ".join(f'"{x}": …' for x in variables)
        raise ImplicitDDError(f"with several variables, {what} must be a dict: {{{example}}}")
    by_name = {str(key): item for key, item in value.items()}
    if unknown := by_name.keys() - {x.name for x in variables}:
        raise ImplicitDDError(f"{what}: {min(unknown)} is not one of {', '.join(x.name for x in variables)}")
    return [by_name.get(x.name) for x in variables]


def order_or_nodes(value: object, reader: Reader) -> int | list[Expr]:
    """An order, or a list of nodes. Nothing at all is order 0."""
    if value is None:
        return 0
    if isinstance(value, Symbol):
        raise ImplicitDDError(
            f"the order must be a whole number here, not {value}; "
            "a symbol is for the closed form, the expansion or the recursion of one y in one x"
        )
    if is_several(value) or (isinstance(value, str) and not value.strip().lstrip("-").isdigit()):
        return reader.expressions(value, "the nodes")
    return checked_order(int(value) if isinstance(value, str | Integral) and not isinstance(value, bool) else value)


def values_of_parameters(given: object, names: Sequence[Symbol], reader: Reader) -> dict[Symbol, Expr]:
    """The numbers for those of the parameters that have one."""
    if given is not None and not isinstance(given, Mapping):
        raise ImplicitDDError("parameters must be a dict of values by name")
    if given and not names:
        raise ImplicitDDError(f"the equation has no parameter {next(iter(given))}")
    values = by_variable(given or {}, names, "the parameters")
    return {p: reader.number(v, f"the value of {p}") for p, v in zip(names, values, strict=True) if v is not None}


def step_of(spacing: object, reader: Reader, variables: Sequence[Symbol], nodes: object) -> Expr | None:
    """The h of x_k = x_0 + kh, if there is one."""
    if spacing is None:
        return None
    if len(variables) > 1:
        raise ImplicitDDError("spacing is for one variable")
    if not isinstance(nodes, Symbol) and not isinstance(order_or_nodes(nodes, reader), int):
        raise ImplicitDDError("spacing goes with an order, and not with a list of nodes")
    step = reader.expression(spacing, "the spacing", decimal=True)
    if {symbol.name for symbol in step.free_symbols} & {x.name for x in variables}:
        raise ImplicitDDError(f"the spacing must not hold the variable {variables[0]}")
    if step == 0 and isinstance(nodes, Symbol):
        raise ImplicitDDError("for any order the spacing must not be 0; leave it out, and make the nodes equal later")
    return step


def values_on_grid(
    values: object, unknowns: Sequence[Symbol], last: Point, reader: Reader
) -> dict[Symbol, dict[Point, Expr]]:
    """The y's at each grid point, from a dict by unknown, a dict by grid point, or nested lists.

    Without a dict by unknown, a system has a tuple (y, z, …) at each point.
    """
    if isinstance(values, Mapping) and all(isinstance(key, str | Symbol) for key in values):
        tables = by_variable(values, unknowns, "the values")
        return {y: values_on_grid(table, [y], last, reader)[y] for y, table in zip(unknowns, tables, strict=True)}
    shape = [n + 1 for n in last]
    mismatch = ImplicitDDError(
        f"the values do not match the nodes: there must be {' × '.join(map(str, shape))} of them"
        + (f", each a tuple ({', '.join(map(str, unknowns))})" if len(unknowns) > 1 else "")
    )
    if isinstance(values, Mapping):
        by_point = {key if isinstance(key, tuple) else (key,): item for key, item in values.items()}
        if by_point.keys() != set(box(last)):
            raise mismatch
        flat = [by_point[p] for p in box(last)]
    else:
        flat = [reader.expressions(values, "the values") if isinstance(values, str) else values]
        for size in shape:
            rows = [
                several(row.tolist() if isinstance(row, sp.MatrixBase) and len(shape) > 1 else row, "the values")
                for row in flat
            ]
            if any(len(row) != size for row in rows):
                raise mismatch
            flat = [item for row in rows for item in row]
    tuples = [several(item, "the values") for item in flat]
    if any(len(item) != len(unknowns) for item in tuples):
        raise mismatch
    return {
        y: {p: reader.expression(item[k], "a value") for p, item in zip(box(last), tuples, strict=True)}
        for k, y in enumerate(unknowns)
    }
