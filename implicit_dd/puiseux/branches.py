"""The list of branches, with the conditions that it rests on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.forms import factor_as_expr
from ..algebra.local import sample_number, value_at
from ..algebra.power_series import with_remainder
from ..algebra.rings import Ring
from ..algebra.walk import symbols_in
from ..algebra.zero import is_zero
from ..errors import ImplicitDDError, PointError
from ..export.contents import NamedRoot, Provisos
from ..export.latex import latex
from ..export.shown import Shown
from ..implicit.series import checked_coefficients
from ..implicit.system import System, listed
from ..names import free_stem, indexed
from .conjugates import TELLING_TERMS, Puiseux, denominators
from .search import Search

_SHOWN_DIGITS = 6


class Branches(Shown, list[Expr]):
    """A list of series, one for each branch, with the real ones first.

    `conditions` is what the parameters must meet, and `sides[k]` says where branch k holds: it is True, unless the
    equation has a root or a kink at the point.
    """

    def __init__(
        self, system: System, order: int, point: Sequence[Expr], found: Sequence[Puiseux], nonzero: Iterable[Expr]
    ) -> None:
        super().__init__(branch.series(order) for branch in found)
        self._system, self._point, self._found = system, tuple(point), tuple(found)
        self.sides = [branch.side for branch in found]
        self.conditions = _conditions([*nonzero, *(u for branch in found for u in branch.nonzero)], system)

    @property
    def equations(self) -> list[tuple[Expr, Expr]]:
        """Pairs (y_k, series) for printing, with a letter for each `CRootOf`."""
        y, letters = self._system.unknowns[0], self._letters()
        stem = free_stem([y.name, y.name.swapcase()], {u.name for u in symbols_in(*self)})
        names = [y] if len(self) == 1 else [Symbol(indexed(stem, [k + 1])) for k in range(len(self))]
        return [(name, _with_letters(u, letters)) for name, u in zip(names, self, strict=True)]

    @property
    def provisos(self) -> Provisos:
        """What is printed beside the equations."""
        roots = [
            NamedRoot(letter, root.poly.as_expr(letter), root.eval_approx(_SHOWN_DIGITS))
            for root, letter in self._letters().items()
        ]
        return Provisos([None if side is sp.true else side for side in self.sides], self.conditions, roots)

    def _letters(self) -> dict[Expr, Symbol]:
        roots = dict.fromkeys(root for u in self for root in sorted(u.atoms(sp.CRootOf), key=str))
        stem = free_stem("rstw", {u.name for u in (*self._system.coordinates, *symbols_in(*self))})
        return {root: Symbol(indexed(stem, [k])) for k, root in enumerate(roots, start=1)}

    def plot(
        self, *, xlim: tuple[float, float] | None = None, ylim: tuple[float, float] | None = None, ax: Any = None
    ) -> Any:
        """Draw the real curve and the truncated branches on Matplotlib's axes `ax`, or on new ones, and return these.

        Parameters, a point that is not real, and the lack of Matplotlib raise `ImplicitDDError`.
        """
        if not find_spec("matplotlib"):
            raise ImplicitDDError("plot needs Matplotlib: pip install 'implicit-dd[plot]'")
        if symbols := sorted({*self._system.parameters, *symbols_in(*self._point)}, key=str):
            raise ImplicitDDError(f"a plot needs numbers in place of {listed(symbols)}")
        if not self._point[0].is_extended_real:
            raise ImplicitDDError(f"a plot is of the real curve, and {self._point[0]} is not real")
        from .plots import draw

        named = {latex(name): branch for (name, _), branch in zip(self.equations, self._found, strict=True)}
        return draw(self._system, self._point, named, xlim, ylim, ax)


def branches(system: System, order: int, point: Sequence[Expr], max_size: int, bits: int | None) -> Branches:
    """Those through (x0, y0), or over (x0,). With `bits`, y0 is rough."""
    (x,), (y,), centre = system.variables, system.unknowns, point[0]
    if len(point) == 2 and not any(u.is_infinite for u in point) and (bits or _is_regular(system, point)):
        return _taylor_branch(system, order, point, max_size, bits)
    search = Search(system.equations[0], x, y, centre, order, max_size)
    if len(point) == 2:
        search.through(point[1])
    else:
        search.over()
    if not search.found:
        where = f"passes through ({listed(point)})" if len(point) == 2 else f"lies over {x} = {centre}"
        general = f", unless {listed(system.parameters)} has a special value or sign" if system.parameters else ""
        raise PointError(f"no branch of {y} {where}{general}")
    return Branches(system, order, point, _in_order(_joined(search.found)), search.nonzero)


def _taylor_branch(system: System, order: int, point: Sequence[Expr], max_size: int, bits: int | None) -> Branches:
    """The one branch through a regular point."""
    (x, y), at = system.coordinates, dict(zip(system.coordinates, point, strict=True))
    taylor = checked_coefficients(system, [(k,) for k in range(order)], point, y, max_size, bits)
    terms = {sp.Integer(k): c for k, c in enumerate(taylor) if c != 0}
    outline = {k: sample_number(terms[k]) for k in list(terms)[:TELLING_TERMS]}
    found = Puiseux(x, at[x], 1, terms, 1, outline, tuple(denominators(taylor)))
    near = system.near(point, 1)
    result = Branches(system, order, point, [found], [value_at(near.determinant, at)])
    if not (bits or is_zero(residual := value_at(near.equations[0], at))):  # y0 is a name for a root
        result.conditions.insert(0, sp.Eq(residual, 0, evaluate=False))
    return result


def _with_letters(series: Expr, letters: dict[Expr, Symbol]) -> Expr:
    if not letters:
        return series
    return with_remainder(series.removeO().xreplace(letters), series.getO())


def _is_regular(system: System, point: Sequence[Expr]) -> bool:
    try:
        system.check_regular(point)
    except PointError:
        if system.misses(point):
            raise
        return False
    return True


def _joined(found: Sequence[Puiseux]) -> list[Puiseux]:
    """Two halves that have one Taylor series are one branch."""
    joined: list[Puiseux] = []
    for branch in found:
        twin = next((k for k, other in enumerate(joined) if _are_halves(branch, other)), None)
        if twin is None:
            joined.append(branch)
        else:
            joined[twin] = replace(joined[twin], is_one_sided=False)
    return joined


def _are_halves(a: Puiseux, b: Puiseux) -> bool:
    if a.positive != b.positive:
        return False
    if not (a.is_one_sided and b.is_one_sided and a.sign != b.sign and a.terms.keys() == b.terms.keys()):
        return False
    return all(r.is_Integer and is_zero(c - (-1) ** r * b.terms[r]) for r, c in a.terms.items())


def _in_order(found: Sequence[Puiseux]) -> list[Puiseux]:
    """Real to the right, real to the left, and the rest. Then whole powers first, and from the top down."""
    exponents = sorted({r for branch in found for r in branch.outline})

    def rank(branch: Puiseux) -> tuple[object, ...]:
        heights = [branch.outline.get(r, 0j) for r in exponents]
        return _group(branch), -branch.sign, branch.size, [(-c.real, -c.imag) for c in heights]

    return sorted(found, key=rank)


def _group(branch: Puiseux) -> int:
    """0 for one that is real where it is written for, 1 if it is real only on the other side, and else 2."""
    if branch.is_real_on(1):
        return 0
    return 1 if not branch.centre.is_infinite and branch.is_real_on(-1) else 2


def _conditions(nonzero: Iterable[Expr], system: System) -> list[sp.Rel]:
    """One for each factor that holds parameters alone, and that can be zero."""
    factors: dict[Expr, None] = {}
    for u in dict.fromkeys(u for u in nonzero if not u.is_number):
        ring = Ring([u])
        _, powers = ring.factored(ring(u).reduced().numerator)
        for factor in (factor_as_expr(ring, k) for k in powers):
            factors[factor.base if factor.is_Pow and factor.exp.is_positive else factor] = None
    wanted = [
        u for u in factors if not (u.is_number or any(v.is_Dummy or v in system.coordinates for v in symbols_in(u)))
    ]
    possible = [u for u in wanted if u.is_zero is None and not isinstance(u, sp.exp)]
    return [sp.Ne(u, 0, evaluate=False) for u in sorted(possible, key=sp.default_sort_key)]
