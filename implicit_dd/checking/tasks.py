"""One link of a claim, in one interpretation, as a task for each value of its indices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from random import Random

from ..errors import Unsupported
from ..limits import MAX_SIZE
from ..reading.ast import Expression, Letter, integer
from ..reading.conditions import Membership, Relation
from ..reading.constructs.contours import Contour
from ..reading.constructs.derivatives import Derived, Leibniz
from ..reading.constructs.differences import Differenced
from ..reading.constructs.letters import Permuted
from ..reading.constructs.limits import Landau
from ..reading.constructs.numerals import as_result
from ..reading.constructs.operators import Operation
from ..reading.constructs.sums import Accumulation
from ..reading.conventions import INDICES, KNOTS, SIZES
from ..reading.faults import Unbound, Unreadable
from ..reading.lexemes import Dialect
from ..reading.scope import Context, Rounding, Scope
from ..terms.arithmetic import as_integer, number, variable
from ..terms.kinds import Comparison, Jet, Order, Sign, Term, Variable
from ..terms.opening import Opener
from ..terms.passes import found_in, substitute
from .asymptotics import is_asymptotic
from .claims import Claim
from .curves import Setting, setting_of
from .families import Conditions
from .hypotheses import Hypotheses
from .instances import Values
from .interpretations import Interpretation
from .polynomials import degrees_for_integrals, degrees_for_series, without_tails
from .problems import Task, for_all_arguments

_PERMUTATIONS_TRIED = 3


@dataclass(frozen=True)
class Instance:
    """A link at some values of its indices."""

    tasks: Sequence[Task]
    """One, or one for each comparison that dots in a chain stand for and each permutation that is tried."""
    scope: Scope
    setting: Setting
    leaves_unused: bool
    """Whether a hypothesis could be used only in part, so that a counterexample might break it."""


@dataclass(frozen=True)
class Link:
    """Two neighbouring sides of a claim, or all of a chain that has dots."""

    claim: Claim
    relation: Relation
    hypotheses: Hypotheses
    interpretation: Interpretation

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.hypotheses.conditions, self.claim.statement.content.free_letters())

    @cached_property
    def has_general_order(self) -> bool:
        """Whether a derivative has a letter for its order, which may be 0."""
        derivatives = [part for part in self.relation.walk() if isinstance(part, Derived | Leibniz)]
        return any(order.free_letters() for part in derivatives for order in part.orders)

    @cached_property
    def counts_from_one(self) -> bool:
        """Whether it and its hypotheses have sums from 1, and neither a sum from 0 nor the subscript 0."""
        contents = (self.relation, *(s.content for s in self.claim.hypotheses))
        limits = (limit for content in contents for part in content.find(Accumulation) for limit in part.limits)
        starts = {side for limit in limits for side in limit.children}
        subscripts = {index for content in contents for letter in content.find(Letter) for index in letter.indices}
        return integer(1) in starts and integer(0) not in starts | subscripts

    @cached_property
    def permutes(self) -> bool:
        return any(part.find(Permuted) for part in (self.relation, *(s.content for s in self.claim.hypotheses)))

    @cached_property
    def _has_several_contours(self) -> bool:
        return len({contour.path for contour in self.relation.find(Contour)} - {""}) > 1

    @cached_property
    def _has_order_term(self) -> bool:
        return bool(self.relation.find(Landau) or self.claim.statement.content.find(Landau))

    @cached_property
    def _implies_arguments(self) -> bool:
        """Beside derivatives or operators, as in (fg)' = f'g + fg', a function alone stands for its value.

        In a manuscript it does so anywhere.
        """
        parts = list(self.claim.statement.content.walk())
        has_calculus = any(isinstance(part, Derived | Leibniz | Operation) for part in parts)
        return (has_calculus or self.claim.dialect is Dialect.PRINTED) and not any(
            isinstance(part, Differenced) for part in parts
        )

    @cached_property
    def _context(self) -> Context:
        hypotheses, interpretation = self.hypotheses, self.interpretation
        return Context(
            self.claim.roles,
            is_claim=True,
            functions=hypotheses.functions,
            abbreviations=hypotheses.abbreviations,
            operators=hypotheses.operators,
            complex_letters=hypotheses.kinds.complex_letters,
            rounding=interpretation.rounding,
            has_ordered_simplex=interpretation.has_ordered_simplex,
        )

    def scope(self, values: Values, setting: Setting | None = None, most_steps: int = MAX_SIZE) -> Scope:
        context = self._context
        if setting:
            functions, abbreviations = (
                {**context.functions, **setting.functions},
                {**setting.abbreviations, **context.abbreviations},
            )
            context = replace(context, functions=functions, abbreviations=abbreviations)
        scope = Scope.outermost(context, {**self.interpretation.constants, **{u: number(v) for u, v in values.items()}})
        scope.findings.most_steps = most_steps
        has_labels = not values and not self.interpretation.whole
        return scope._replace(has_labels=has_labels, implies_arguments=self._implies_arguments)

    def as_written(self, values: Values) -> list[Comparison]:
        """The comparisons with no function defined."""
        scope = self.scope(values)
        return self._comparisons(scope._replace(context=replace(scope.context, functions={})))

    def instance(self, values: Values, most_steps: int) -> Instance:
        setting = self._setting(values)
        scope = self.scope(values, setting, most_steps)
        links = self._comparisons(scope)
        self._check_letters(links, scope)
        self._check_orders(links)
        if self._has_several_contours:
            raise Unsupported("cannot tell which poles each of these contours encloses")
        tasks, leaves_unused = [], False
        for link in (permuted for own in links for permuted in self._permuted(own, values)):
            terms = [link, *(setting.curve.equations if setting.curve else ())]
            conditions = [
                *self.conditions.at(scope, terms),
                *(self._rising(link) if self.interpretation.has_rising_knots else ()),
            ]
            conditions, is_partial = for_all_arguments(
                link, [c for c in conditions if c.sign.is_comparison], self._argument
            )
            for_series = degrees_for_series(link)
            finite = without_tails(link) if for_series else link
            degrees = degrees_for_integrals([link, *conditions]) | for_series
            tasks.append(Task(finite, conditions, setting.curve, degrees, self._approach(finite, scope)))
            leaves_unused |= is_partial or any(not c.sign.is_comparison for c in conditions)
        return Instance(tasks, scope, setting, leaves_unused)

    @property
    def _argument(self) -> Variable:
        """The letter for which a condition such as f(x) > 0 speaks of every argument."""
        return variable("t" if self.claim.roles.main_variable == "t" else "x")

    def _setting(self, values: Values) -> Setting:
        """One that ties functions together holds for all values of the indices. At the least ones, it may not show."""
        if self._settings:
            return self._settings[0]
        letters = set().union(*(s.content.free_letters() for s in (self.claim.statement, *self.claim.hypotheses)))
        if not self.hypotheses.curve and not letters & {"g", "y"}:
            return Setting()
        sides = [side for link in self.as_written(values) for side in link.operands]
        setting = setting_of(self.claim, sides, self.hypotheses, self.scope(values))
        if setting.note and not any(part.free_letters() & {u.stem for u in values} for part in self._parts_of_setting):
            self._settings.append(setting)
        return setting

    @cached_property
    def _settings(self) -> list[Setting]:
        return []

    @property
    def _parts_of_setting(self) -> list[Expression]:
        g = self.hypotheses.functions.get("g")
        return [*self.hypotheses.curve, *(clause.body for clause in (g.clauses if g else ()))]

    def _comparisons(self, scope: Scope) -> list[Comparison]:
        for part in self._ranging_differences:  # a sum without limits takes them from the nodes
            part.value(scope)
        if self.interpretation.rounding is Rounding.NONE or len(self.relation.sides) > 2:
            return self.relation.comparisons(scope)
        sign = self.relation.signs[0]
        left, right = (
            as_result(side, scope, is_approximate=sign is Sign.ABOUT and k == 1) or side.value(scope)
            for k, side in enumerate(self.relation.sides)
        )
        return [Comparison.made(left, sign, right)]

    @cached_property
    def _ranging_differences(self) -> list[Expression]:
        every = (s.content for s in (self.claim.statement, *self.claim.hypotheses))
        needs_range = any(not part.upper for content in every for part in content.find(Accumulation))
        return list(_outside_binders(self.claim.statement.content))[:1] if needs_range else []

    def _check_letters(self, links: Sequence[Comparison], scope: Scope) -> None:
        """Ask for the values of letters that are whole, and refuse one that has two meanings."""
        letters, position = found_in(Variable, *links), self.relation.position
        listed = [c for c in self.conditions.on_indices if isinstance(c, Membership) and isinstance(c.element, Letter)]
        for membership in listed:  # k = 0, 2, …, 2n needs an n, even if the claim does not
            if not found_in(Variable, membership.element.value(scope)):
                membership.comparisons(scope)
        whole = self.interpretation.whole | {stem for c in listed for stem in c.element.free_letters()} & INDICES
        for letter in sorted(letters, key=lambda letter: letter.name):
            if letter.name in whole:
                raise Unbound(letter, position)
            if letter.name in scope.findings.guessed_variables:
                reason = f"{letter.name} is both a number and the variable of a function; write the variable as a dot"
                raise Unreadable(reason, position)

    def _check_orders(self, links: Sequence[Comparison]) -> None:
        """An O term that comes with a definition would weaken an exact claim."""
        if not self._has_order_term and found_in(Order, *links) and found_in(Order, *map(Opener().of, links)):
            raise Unsupported("a hypothesis has an O term, but the claim has none")

    def _approach(self, link: Comparison, scope: Scope) -> dict[Variable, Term]:
        approaches = self.hypotheses.approaches
        if not (approaches and is_asymptotic(link)):
            return {}
        subscripts = (index for letter in self.relation.find(Letter) for index in letter.indices)
        whole = {u.stem for u in scope.values if isinstance(u, Variable)}.union(*(u.free_letters() for u in subscripts))
        if any(isinstance(a.sides[0], Letter) and a.sides[0].family in whole for a in approaches):
            raise Unsupported("a limit in an index is not judged")
        return {
            name: approach.sides[1].value(scope)
            for approach in approaches
            for name in _moving(approach.sides[0], scope)
            if isinstance(name, Variable)
        }

    def _permuted(self, link: Comparison, values: Values) -> Iterator[Comparison]:
        """The link for some permutations in place of each σ in a subscript. They move all subscripts up to n."""
        letters = found_in(Variable, link) if self.permutes else []
        jets = found_in(Jet, *(index for letter in letters for index in letter.indices))
        if not jets:
            yield link
            return
        places = {as_integer(jet.arguments[0]) or 0 for jet in jets}
        domain = range(min(places), max([*places, *(v for u, v in values.items() if u.name in SIZES)]) + 1)
        for k in range(_PERMUTATIONS_TRIED):
            names = sorted({jet.function.name for jet in jets})
            images = {
                name: [*domain[1:], domain[0]] if k == j else Random(k + len(names) * j).sample(domain, len(domain))
                for j, name in enumerate(names)
            }
            known = {
                jet: number(images[jet.function.name][(as_integer(jet.arguments[0]) or 0) - domain[0]]) for jet in jets
            }
            moved = {u: variable(u.stem, *(substitute(index, known) for index in u.indices)) for u in letters}
            yield Comparison.made(substitute(link.left, moved), link.sign, substitute(link.right, moved))

    def _rising(self, link: Comparison) -> Iterator[Comparison]:
        knots = sorted(
            (u for u in found_in(Variable, link) if len(u.indices) == 1 and as_integer(u.indices[0]) is not None),
            key=lambda u: (u.stem, as_integer(u.indices[0])),
        )
        return (Comparison.made(a, Sign.LESS, b) for a, b in pairwise(knots) if a.stem == b.stem and a.stem in KNOTS)


def _moving(subject: Expression, scope: Scope) -> list[Term]:
    """What stands before the arrow of an approach."""
    return [subject.name(scope)] if isinstance(subject, Letter) else subject.values(scope)


def _outside_binders(expression: Expression) -> Iterator[Expression]:
    """The divided differences that no Σ or Π governs."""
    if isinstance(expression, Differenced):
        yield expression
    elif not isinstance(expression, Accumulation):
        for child in expression.children:
            yield from _outside_binders(child)
