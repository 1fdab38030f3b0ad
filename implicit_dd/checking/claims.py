"""`verify`: the verdict on a claim, for all the values of its indices that there is time for."""

import heapq
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import floor, log10

import sympy as sp
from sympy import Expr

from ..algebra.walk import subexpressions, symbols_in
from ..errors import ImplicitDDError, LimitError
from ..export.text import text
from ..guard import guarded
from ..progress import report
from ..reading.formulas import placed_in
from ..reading.letters import INDEX_LETTERS
from ..reading.ranges import Link
from ..reading.scope import OutOfRange, Scope, Unbound
from ..reading.syntax import NOTHING, Tree, Unreadable
from .cases import Case, read_case
from .clock import OutOfTime, check_time, time_limit
from .doubts import Side, doubt, doubt_in_document
from .hypotheses import Hypotheses
from .indices import VALUES_PER_INDEX, Indices, Values, exceeds, in_words
from .judging import Finding, described, judge
from .reduction import make_problem
from .settings import SETTING
from .statements import Statement
from .verdicts import Undecidable, Verdict, combined

TIMED_OUT = "no verdict within the time limit"
_LEAST_VALUES = 4
_EFFORT = 12_000
"""Distinct subexpressions, over all values of the indices, after which no larger value is started."""


@guarded
def verify(claim: object, given: object = (), *, seed: int = 0, seconds: float = 60) -> Verdict:
    r"""Judge an identity in text, LaTeX or SymPy objects, with its undefined functions general.

    >>> verify(r"f[a,b,c] = \frac{f[b,c] - f[a,b]}{c - a}").status
    'proved'
    >>> verify(r"\sqrt{x^2} = x")
    refuted: at x = -1, where the left side is 1 and the right side is -1
      read as: sqrt(x**2) = x
    >>> verify(r"\sqrt{x^2} = x", given="x > 0").status
    'proved'

    `given` holds definitions, conditions and values. Symbols are real unless stated. A claim that cannot be
    read raises `ParseError`, and one that takes more than `seconds` is undecided.
    """
    return verdict_on(claim, given, seed, seconds, in_document=False)


def verdict_on(claim: object, given: object, seed: int, seconds: float, in_document: bool) -> Verdict:
    """In a document, a letter that only one side has may be defined elsewhere, and so refutes nothing."""
    if not isinstance(seconds, int | float) or not seconds > 0:
        raise ImplicitDDError(f"the time limit must be a positive number of seconds, not {seconds!r}")
    items = list(given) if isinstance(given, list | tuple | set | frozenset) else [] if given is None else [given]
    if isinstance(given, Mapping):
        raise ImplicitDDError('given must hold formulas, such as ["n = 4", "f(x) = 1/x"]')
    try:
        with time_limit(seconds):
            case = read_case(claim, items)
            trial = _Trial(case, Hypotheses(case), seed, in_document)
            return combined([verdict for statement in case.claims for verdict in trial.verdicts(statement)])
    except OutOfTime:
        return Verdict("undecided", f"{TIMED_OUT} of {seconds:g} seconds", " ".join(str(claim).split())[:300])


@dataclass
class _Record:
    """How one link of a chain has fared so far."""

    reading: str = ""
    notes: dict[str, None] = field(default_factory=dict)
    passed: list[tuple[Values, Finding]] = field(default_factory=list)
    excused: list[tuple[Values, Verdict]] = field(default_factory=list)
    final: Verdict | None = None
    letters: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class _Trial:
    case: Case
    hypotheses: Hypotheses
    seed: int
    in_document: bool
    constants: Mapping[str, Expr] = field(default_factory=dict)
    whole: frozenset[str] = frozenset()
    """Letters to be taken as whole numbers, although nothing in the claim forces that."""

    def verdicts(self, statement: Statement) -> list[Verdict]:
        """One for each link. A refutation must survive the other usual meanings of e, i and n."""
        with placed_in(statement.text):
            records = self._run(statement)
            verdicts = [self._concluded(record) for record in records]
            for k, record in enumerate(records):
                for trial, note in self._other_readings(record.letters) if verdicts[k].status == "refuted" else ():
                    other = trial._concluded(trial._run(statement)[k])
                    if other or (trial.whole and (other.status == "undecided" or not trial.constants)):
                        verdicts[k] = replace(other, notes=(*other.notes, note))
                    if verdicts[k].status != "refuted":
                        break
        return verdicts

    def _other_readings(self, letters: set[str]) -> Iterator[tuple["_Trial", str]]:
        meanings = {"e": (sp.E, "e is Euler's number"), "i": (sp.I, "i is the imaginary unit")}
        chosen = {name: meaning for name, meaning in meanings.items() if name in letters}
        constants = {name: value for name, (value, _) in chosen.items()}
        notes = [note for _, note in chosen.values()]
        if chosen:
            yield replace(self, constants=constants), " and ".join(notes)
        whole = letters & INDEX_LETTERS - self.case.kinds.keys()
        if whole:
            yield replace(self, whole=frozenset(whole)), f"{', '.join(sorted(whole))} taken as whole"
        if chosen and whole - {"i"}:
            yield (
                replace(self, constants=constants, whole=frozenset(whole - {"i"})),
                " and ".join([*notes, "the indices are whole"]),
            )

    def _run(self, statement: Statement) -> list[_Record]:
        """Read and judge the statement for ever larger values of the indices that it turns out to need."""
        records: list[_Record] = []
        queue: list[tuple[tuple[int, ...], list[tuple[str, int]]]] = [((0,), [])]
        effort, level, out_of_range = 0, 0, None
        while queue and not (records and all(record.final is not None for record in records)):
            (rank, *_), pairs = heapq.heappop(queue)
            is_next_level = rank > level >= _LEAST_VALUES
            if (is_next_level and (effort > _EFFORT or len(pairs) > 2)) or (effort > 2 * _EFFORT and len(pairs) > 1):
                break
            level, values = max(level, rank), dict(pairs)
            report("indices", level / VALUES_PER_INDEX)
            check_time()
            try:
                effort += self._try(statement, values, records)
            except Unbound as missing:
                if missing.name in values or len(values) > 8:
                    raise
                if "-" in missing.name:
                    out_of_range = OutOfRange(f"there is no {missing.name}", statement.tree)
                    continue
                for k, value in enumerate(self._indices.candidates(missing.name, values)):
                    grown = [*pairs, (missing.name, value)]
                    heapq.heappush(queue, ((max(rank, k + 1), sum(v for _, v in grown)), grown))
            except OutOfRange as fault:
                out_of_range = out_of_range or fault
            except LimitError:
                if not any(record.passed for record in records):
                    raise
                break
        if not records:
            reason = out_of_range.reason if out_of_range else "no value of the indices meets the conditions"
            records.append(
                _Record(
                    final=Verdict(
                        "undecided", f"there is no admissible case: {reason}", " ".join(statement.text.split())
                    )
                )
            )
        return records

    def _scope(self, values: Values) -> Scope:
        return self.case.scope(values).binding(self.constants)

    @cached_property
    def _indices(self) -> Indices:
        return Indices(self.hypotheses.conditions, self.case.kinds, self._scope)

    def _try(self, statement: Statement, values: Values, records: list[_Record]) -> int:
        """Judge each open link at these values. Returns the effort."""
        scope = self._scope(values)
        links = statement.links(scope)
        symbols = {symbol.name for a, _, b in links for symbol in symbols_in(a, b)}
        listed = {s.tree.parts[0].text: s for s in self.hypotheses.conditions if s.signs == ["in"]}
        for name in listed.keys() & values.keys():  # k = 0, 2, …, 2n needs an n, even if the claim does not
            listed[name].plain_links(scope)
        if unbound := sorted(symbols & (self.whole | listed.keys() & INDEX_LETTERS)):
            raise Unbound(unbound[0], statement.tree)
        shifted = sorted(match[1] for name in symbols if (match := re.search(r"_\{\d*([a-z])[-+}]", name)))
        if shifted and not all(condition.is_plain for condition in self.hypotheses.conditions):
            raise Unbound(shifted[0], statement.tree)  # so that a hypothesis on x_i reaches x_{i+1}
        if twice := sorted(symbols & scope.findings.guessed_variables):
            raise Unreadable(
                f"{twice[0]} is both a number and the variable of a function; write the variable as a dot",
                statement.tree,
            )
        effort = scope.findings.steps // 4
        for k, link in enumerate(links):
            if k == len(records):
                records.append(_Record())
            if records[k].final is None:
                records[k].letters |= symbols
                written = (
                    statement.tree.parts[k : k + 2]
                    if len(statement.tree.parts) == len(links) + 1
                    else (NOTHING, NOTHING)
                )
                effort += self._judge(link, written, values, scope, records[k])
        return effort

    def _judge(self, link: Link, written: tuple[Tree, ...], values: Values, scope: Scope, record: _Record) -> int:
        left, sign, right = link
        reading = f"{_brief(left)} {sign} {_brief(right)}" + (f", for {_listed(values)}" if values else "")
        if not record.reading or len(record.passed) == 1:
            record.reading = reading
        try:
            if sign not in ("=", ":="):
                raise Undecidable(f"{sign} makes an inequality, and only identities are judged")
            problem = make_problem(left, right, self.hypotheses, scope)
            record.notes.update(dict.fromkeys(problem.notes))
            finding = judge(problem, self.case.kinds, self.seed, prove=self._indices.are_fixed(values))
        except Undecidable as obstacle:
            record.final = Verdict("undecided", str(obstacle), reading)
            return 0
        if example := finding.counterexample:
            example = replace(example, values={**{name: sp.Integer(v) for name, v in values.items()}, **example.values})
            verdict = Verdict("refuted", described(example), reading, counterexample=example)
            sides = [Side(side, tree) for side, tree in zip((left, right), written, strict=True)]
            if reason := self._doubt(sides, finding, SETTING in problem.notes):
                verdict = Verdict("undecided", reason, reading)
            if _is_marginal(values, scope) or exceeds(values):
                record.excused.append((values, verdict))
            else:
                record.final = verdict
        elif finding.points:
            record.passed.append((values, finding))
        return len(subexpressions(problem.left, problem.right)) * (1 if finding.log_chance is not None else 4)

    def _doubt(self, sides: Sequence[Side], finding: Finding, in_setting: bool) -> str:
        given = {part.text for statement in self.case.hypotheses for part in statement.tree.walk()}
        return doubt(sides, finding) or (
            doubt_in_document(sides, finding, given, in_setting) if self.in_document else ""
        )

    def _concluded(self, record: _Record) -> Verdict:
        verdict = _summary(record) if record.final is None else record.final
        return replace(verdict, reading=verdict.reading or record.reading, notes=(*record.notes, *verdict.notes))


def _is_marginal(values: Values, scope: Scope) -> bool:
    """At n = 1 a sum may be empty, or dots stand for less than is written; authors leave such cases out."""
    return bool(values) and scope.findings.degenerate and max(values.values()) <= 1


def _summary(record: _Record) -> Verdict:
    if not record.passed:
        return record.excused[0][1] if record.excused else Verdict("undecided", "no admissible point was found")
    if beyond := [values for values, _ in record.excused if exceeds(values)]:
        return Verdict(
            "undecided",
            f"it holds while no index is past the last, but fails for {_listed(beyond[0])}; state their range",
        )
    findings = [finding for _, finding in record.passed]
    cases = in_words([values for values, _ in record.passed])
    if all(finding.proved for finding in findings):
        return Verdict("proved", "the difference is identically zero" + f" for {cases}" * bool(cases))
    points = min(finding.points for finding in findings)
    chances = [finding.log_chance for finding in findings if finding.log_chance is not None]
    kind = "exact" if len(chances) == len(findings) else "certified"
    detail = f"for {cases}, at {points} {kind} points each" if cases else f"at {points} {kind} points"
    if len(chances) == len(findings):
        detail += f"; the chance of error is below 1e{floor(max(chances) + log10(len(chances))) + 1}"
    notes = tuple(
        f"it fails for {_listed(values)}, where a sum is empty or dots stand for too little"
        for values, _ in record.excused
    )
    return Verdict("confirmed", detail, notes=notes)


def _listed(values: Values) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def _brief(expr: Expr, most: int = 1500) -> str:
    written = text(expr)
    return written if len(written) <= most else written[:most] + "…"
