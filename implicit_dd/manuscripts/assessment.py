"""The verdict on one formula of a manuscript. To fail is not yet to be wrong: it is refuted only on evidence."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..checking.claims import Claim
from ..checking.tables import table_verdict
from ..checking.verdicts import Verdict, combined
from ..errors import ImplicitDDError
from ..reading.ast import Dots, Expression, Letter
from ..reading.conditions import Relation
from ..reading.constructs.tables import NumberTable
from ..terms.kinds import Sign
from .advice import undecided
from .braces import retypings
from .context import Context
from .evidence import refutation, refuted_by
from .facts import Fact, statements_in
from .hearings import Court, Facts, Hearing, Pair
from .leads import Leads
from .names import Name, families_in, name_in
from .search import Search


class Skipped(ImplicitDDError):
    """A formula that claims nothing."""


@dataclass
class Assessment:
    court: Court
    context: Context
    verdicts: list[Verdict] = field(default_factory=list)
    facts: dict[Fact, None] = field(default_factory=dict)
    defines: bool = False
    """Whether some link is a definition."""
    _hints: list[Facts] = field(default_factory=list)

    def verdict(self) -> Verdict:
        claims = self.court.claims()
        has_letters = any(claim.statement.content.free_letters() - {"e"} for claim in claims)
        if has_letters and not any(map(_says_what_is_equal, claims)):
            raise Skipped("no equation")
        for number, claim in enumerate(claims):
            if isinstance(claim.statement.content, NumberTable):
                self.verdicts.append(table_verdict(claim.statement.content))
            else:
                self._judge_chain(number, claim)
        if not self.verdicts:
            raise Skipped("a definition")
        return combined(self.verdicts)

    def _judge_chain(self, number: int, claim: Claim) -> None:
        chain = claim.statement.content
        assert isinstance(chain, Relation)
        head = name_in(chain.sides[0], chain.sides[1])
        searches = list(self._searches(number, chain, head))
        is_refuted = False
        for search in searches:
            if hearing := self._hearing_at_which_it_holds(search):
                self._accept(hearing)
                is_refuted = False
            elif not is_refuted:  # a slip in a side between two others makes both its links fail
                is_refuted = self._judge_failure(search, head if search.pair.left == 0 else None, len(searches) > 1)

    def _accept(self, hearing: Hearing) -> None:
        assert hearing.ruling
        self.verdicts.append(hearing.ruling.in_full())
        self.facts |= dict.fromkeys(hearing.facts)

    def _searches(self, number: int, chain: Relation, head: Name | None) -> Iterator[Search]:
        """One for each link, once the names that the chain itself defines are taken out of it."""
        settled = frozenset(self._settled())

        def search(left: int, right: int) -> Search:
            signs = chain.signs[left:right]
            pair = Pair(number, left, right, next((sign for sign in signs if not sign.is_equality), signs[0]))
            sides = [chain.sides[left], chain.sides[right]]
            return Search(
                self.court, pair, Leads(self.context, self.court.formula, sides, settled, head.family if head else "")
            )

        kept = [k for k in range(len(chain.sides)) if not self._is_passed_over(chain, k, search(0, 1))]
        return (search(left, right) for left, right in pairwise(kept))

    def _is_passed_over(self, chain: Relation, k: int, search: Search) -> bool:
        side, others = chain.sides[k], [*chain.sides[:k], *chain.sides[k + 1 :]]
        name, signs = name_in(side, others[min(k, len(others) - 1)]), chain.signs[max(0, k - 1) : k + 1]
        if not name or not any(sign.is_equality for sign in signs):
            return isinstance(side, Dots)
        is_stated = Sign.DEFINED in signs and k in (0, len(others))
        if name.operand and not is_stated:
            return False
        is_new = not search.leads.tell_of(name.letter) and not any(
            name.family in families_in(other) for other in others
        )
        if (is_stated and k == 0) or (is_new and (k == 0 or len(others) > 1 or is_stated)):
            self.defines = True
            return True
        return False

    def _settled(self) -> Iterator[str]:
        for statement in (statement for text in self.court.given for statement in statements_in(text)):
            content = statement.content
            if isinstance(content, Relation) and (name := name_in(content.sides[0], content.sides[1])):
                yield name.family

    def _hearing_at_which_it_holds(self, search: Search) -> Hearing | None:
        if not (search.pair.sign.is_equality or search.pair.sign in (Sign.ABOUT, Sign.TENDS)):
            hearing = self.court.hear(search.pair, ())
            return hearing if hearing.holds else None
        found = search.run(self._hints[-1:])
        if found and found.facts:
            self._hints.append(found.facts)
        return found

    def _judge_failure(self, search: Search, head: Name | None, is_chain: bool) -> bool:
        """Whether the link is refuted. It is not if it also holds under facts that are less likely to be meant."""
        hearings = self.court.hearings(search.pair)
        refuted = self._misprint(search) or refutation(hearings, head, search.leads.settled, self.court.for_repairs)
        is_equation = search.pair.sign.is_equality
        late = search.run_on_afterthoughts() if is_equation and not (refuted and not refuted[0].repair) else None
        if refuted and not late:
            self.verdicts.append(refuted[0])
            self.facts |= dict.fromkeys(refuted[1])
            return True
        if late and not refuted:
            self._accept(late)
        elif search.pair.sign is Sign.DEFINED or (head and _is_definition(head, search.leads.sides[1], is_chain)):
            self.defines = True
        else:
            self.verdicts.append(undecided(hearings, head))
        return False

    def _misprint(self, search: Search) -> tuple[Verdict, Facts] | None:
        first = self.court.hear(search.pair, ())
        for repair in retypings(self.court.formula.text) if first.fails else ():
            court = Court(
                replace(self.court.formula, text=repair.formula), self.court.given, self.court.seed, self.court.seconds
            )
            if hearing := replace(search, court=court).run():
                return refuted_by(first, repair), hearing.facts
        return None


def _says_what_is_equal(claim: Claim) -> bool:
    """Exactly, roughly, or in the limit. An arrow after a bare letter only says where that letter goes."""
    content = claim.statement.content
    is_limit = Sign.TENDS in claim.signs and not isinstance(content.children[0], Letter)
    return is_limit or any(sign.is_equality or sign is Sign.ABOUT for sign in claim.signs)


def _is_definition(head: Name, body: Expression, is_chain: bool) -> bool:
    """A recurrence or an operator is likely to be one. So is the start of a chain, even if its name has been used."""
    if not head.is_defined_by(body):
        return False
    return is_chain or bool(head.operand) or head.family in families_in(body)
