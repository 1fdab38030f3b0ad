"""Contour integrals, as 2πi times a sum of residues."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from ...terms.arithmetic import IMAGINARY, NO_VALUE, PI, ZERO, divide, multiply, scaled
from ...terms.derivatives import derivative
from ...terms.kinds import Arm, Comparison, Jet, Lambda, Product, Residues, Sign, Slot, Term
from ...terms.opening import Opener
from ...terms.passes import applied, depends_on, found_in, substitute
from ...terms.sympy_in import from_sympy
from ...terms.sympy_out import SympyWriter
from ..ast import Expression, Letter
from ..conventions import FUNCTIONS
from ..faults import Unreadable
from ..recognition import Resolving
from ..roles import Clue, Reason
from ..scope import Scope
from ..syntax import Chain, Group, sole_factor


@dataclass(frozen=True)
class Contour(Expression):
    letter: Letter
    body: Expression
    circle: tuple[Expression, Expression] | None
    """The two sides of |z - c| = r."""
    path: str
    """The name under the sign, if it is no circle."""

    def value(self, scope: Scope) -> Term:
        slot = Slot(self.letter.stem)
        inner = scope.binding({self.letter.name(scope): slot})
        function = Lambda.made((slot,), self.body.value(inner))
        if self.circle:
            distance, radius = Lambda.made((slot,), self.circle[0].value(inner)), self.circle[1].value(scope)
            scope.assume("the contour runs anticlockwise, and a general function has no singularity inside it")
            poles = self._poles(function.body, slot)
            arms = [Arm.made(pole, (Comparison.made(applied(distance, [pole]), Sign.LESS, radius),)) for pole in poles]
        else:
            # The poles of a given f are not among those that the integrand shows.
            others = {name: definition for name, definition in scope.context.functions.items() if name not in FUNCTIONS}
            general = inner._replace(
                context=replace(scope.context, functions=others), findings=replace(scope.findings, remembered={})
            )
            scope.assume(
                "the contour runs anticlockwise once round the zeros of the denominator, and no other singularity"
            )
            arms = [Arm.made(pole, ()) for pole in self._poles(self.body.value(general), slot)]
        return scaled(2, multiply(PI, IMAGINARY, Residues.made(function, tuple(arms))))

    def _poles(self, integrand: Term, slot: Slot) -> list[Term]:
        products = found_in(Product, Opener().of(integrand))
        denominators = {base: None for product in products for base, n in product.powers.items() if n < 0}
        return [pole for base in denominators if depends_on(base, slot) for pole in self._zeros(base, slot)]

    def _zeros(self, denominator: Term, slot: Slot) -> list[Term]:
        slope = derivative(denominator, slot)
        if not depends_on(slope, slot):
            return [scaled(-1, divide(substitute(denominator, {slot: ZERO}), slope))]
        if found_in(Jet, denominator):
            return [NO_VALUE]
        writer = SympyWriter()
        z, written = writer.of(slot), writer.of(denominator)
        roots = sp.roots(written, z, cubics=False, quartics=False) if written.is_polynomial(z) else {}
        if not roots or sum(roots.values()) < sp.degree(written, z):
            raise Unreadable("cannot find the poles of this integrand", self.position)
        return [from_sympy(root) for root in roots]

    def free_letters(self) -> set[str]:
        return super().free_letters() - {self.letter.stem}

    def clues(self) -> Iterator[Clue]:
        yield from self.body.clues()
        yield Clue(self.letter.family, Reason.MOVES)


def circle_in(resolver: Resolving, script: Group | None) -> tuple[Expression, Expression] | None:
    """The sides of a subscript |z - c| = r."""
    item = script.items[0] if script else None
    if isinstance(item, Chain) and item.signs == (Sign.EQUAL,) and sole_factor(item.sides[0]).group("|"):
        return resolver.item(item.sides[0]), resolver.item(item.sides[1])
    return None
