"""The value of a branch at a node where it turns vertical, and so is a multiple root.

Around a centre c, g = Σ_(j<m) g_j·(y - c)^j + h·(y - c)^m. Where |h| has a lower bound, all roots lie within
2·max |g_j/h|^(1/(m - j)) of c. This holds the branch in a box on the last stretch of its path, and encloses its end.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Expr

from ..algebra.balls import Ball, Balls, RealBall, around_zero, precision, working_precision
from ..algebra.walk import subexpressions
from .formulas import closer
from .roots import Roots, Vector, are_real

_MOST_NEWTON_STEPS = 30
_BOX_SIZES = (4, 64, 4096)
"""In distances from the last point of the path to the centre."""


@dataclass(frozen=True)
class Turn:
    """The roots in `box` at a place, where |h| is at least `floor`."""

    roots: Roots
    place: Sequence[Expr]
    multiplicity: int
    is_real: bool
    box: Ball
    floor: RealBall

    @classmethod
    def found(cls, roots: Roots, place: Sequence[Expr], last: Vector, most_multiplicity: int) -> "Turn | None":
        """The end of a path whose last proved point is `last`, if the rest of the way can be proved."""
        *xs, y = last
        stretch = [x.union(node) for x, node in zip(xs, map(Balls(), place), strict=True)]
        for m in range(1, most_multiplicity + 1):
            turn = cls(roots, place, m, are_real(last), y, RealBall(0))
            centre = turn._centre()
            for size in _BOX_SIZES:
                reach = size * (y - centre).abs_upper()
                box = centre + around_zero(reach, real=False)
                boxed = replace(turn, box=box, floor=turn._coefficients(stretch, box)[m].abs_lower())
                if boxed._radius(stretch, centre) < reach:
                    return boxed
        return None

    def value(self) -> Ball:
        """As closely as the precision in force allows. An m-fold root takes m times the bits."""
        with working_precision(self.multiplicity * precision()):
            centre = self._centre()
            if not self.box.contains(centre):
                return self.box
            return centre + around_zero(self._radius(self._xs(), centre), self.is_real)

    def _xs(self) -> Vector:
        return [*map(Balls(estimated=self.roots.estimated), self.place)]

    def _centre(self) -> Ball:
        """Roughly the root of the derivative of order m - 1, which is simple."""
        m, y = self.multiplicity, self.box.mid()
        for _ in range(_MOST_NEWTON_STEPS):
            *_, value, slope = self._coefficients(self._xs(), y)
            step = value / (m * slope)
            if not step.is_finite():
                break
            y = Ball(0) if (y - step).contains(0) else (y - step).mid()
            if step.contains(0) or step.abs_upper() < y.abs_lower() * RealBall(2) ** -precision():
                break
        return Ball(y.real) if self.is_real else y

    def _radius(self, xs: Vector, centre: Ball) -> RealBall:
        m, lower = self.multiplicity, self._coefficients(xs, centre)[:-1]
        if not (self.floor > 0 and all(c.is_finite() for c in lower)):
            return RealBall("inf")
        return 2 * max((c.abs_upper() / self.floor).abs_upper().root(m - j).abs_upper() for j, c in enumerate(lower))

    def _coefficients(self, xs: Vector, y: Ball) -> Vector:
        """g_0…g_m."""
        bridges, point = self.roots.bridges, [*xs, y]
        plain = self._of_formula(self.roots.system.equations[0], xs, y)
        if not (holes := bridges.holes_near(point)):
            return plain
        return closer(plain, self._of_formula(bridges.across(holes, self.multiplicity + 2)[0], xs, y)) or plain

    def _of_formula(self, g: Expr, xs: Vector, y: Ball) -> Vector:
        """It must be smooth in y, but in x it may have a root, as √(1 - x²) has."""
        system, slack = self.roots.system, self.roots.bridges.slack([g], [*xs, y])
        (unknown,) = system.unknowns
        plain = Balls(dict(zip(system.variables, xs, strict=True)) | slack, self.roots.estimated)
        known = {part: plain(part) for part in subexpressions(g) if isinstance(part, Expr) and not part.has(unknown)}
        taylor = Balls({**known, unknown: y}, self.roots.estimated, smooth=True).taylor({unknown: {(1,): Ball(1)}})
        return [taylor(g, (j,)) for j in range(self.multiplicity + 1)]
