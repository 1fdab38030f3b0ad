"""`verify`: the verdict on a claim, for all the values of its indices that there is time for."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import floor, log10

import sympy as sp
from sympy import Expr, Symbol

from ..algebra.walk import subexpressions, symbols_in
from ..differences.nodes import DividedDifference
from ..errors import ImplicitDDError, LimitError
from ..export.text import text
from ..limits import roomy
from ..names import indexed, natural, split_name
from ..progress import report
from ..reading.formulas import placed_in
from ..reading.meaning import INDEX_LETTERS
from ..reading.ranges import Link, comparison
from ..reading.scope import OutOfRange, Scope, Unbound
from ..reading.syntax import Unreadable
from .clock import OutOfTime, check_time, time_limit
from .hypotheses import Hypotheses
from .judging import Finding, described, judge
from .problems import functions_in
from .reduction import make_problem
from .settings import SETTING
from .statements import Case, Statement, read_case, stated_assumptions
from .verdicts import Undecidable, Verdict, combined

Values = dict[str, int]

_SIZES = frozenset("nmNM")
_OPERATORS = frozenset(["Delta", "delta", "D"])
"""Letters that are more likely an operator, or Kronecker's symbol, than a number."""
_VALUES_PER_INDEX = 6
_LEAST_VALUES = 4
_EFFORT = 12_000
"""Distinct subexpressions, over all values of the indices, after which no larger value is started."""


@roomy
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
            case = read_case(claim, [*items, *stated_assumptions([claim, *items])])
            trial = _Trial(case, Hypotheses(case), seed, in_document)
            return combined([verdict for statement in case.claims for verdict in trial.verdicts(statement)])
    except OutOfTime:
        return Verdict(
            "undecided", f"no verdict within the time limit of {seconds:g} seconds", " ".join(str(claim).split())[:300]
        )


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
            if rank > level >= _LEAST_VALUES and (effort > _EFFORT or len(pairs) > 2):
                break
            level, values = max(level, rank), dict(pairs)
            report("indices", level / _VALUES_PER_INDEX)
            check_time()
            try:
                effort += self._try(statement, values, records)
            except Unbound as missing:
                if missing.name in values or len(values) > 8:
                    raise
                for k, value in enumerate(self._candidates(missing.name, values)):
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
        return self.case.scope({**self.constants, **values}, labels=not values)

    def _candidates(self, name: str, values: Values) -> list[int]:
        """The least values of an index that the conditions allow. i_1 comes after i_0, and n starts at 1."""
        stem, subscripts = split_name(name)
        if subscripts and subscripts[0].isdigit():
            start = values.get(indexed(stem, [int(subscripts[0]) - 1]), -1) + 1
            return [start, start + 1]
        given = [
            b
            for a, sign, b in self._index_conditions(values)
            if a == Symbol(name) and sign in ("=", ":=") and b.is_Integer
        ]
        if given:
            return [int(given[-1])]
        bounds = [
            u for a, _, b in self._index_conditions(values) if Symbol(name) in (a, b) for u in (a, b) if u.is_Integer
        ]
        start = 0 if name not in _SIZES or 0 in bounds else 1
        tried = sorted(
            {*range(start, 40), *(int(u) + k for u in bounds if u >= 0 for k in range(_VALUES_PER_INDEX + 1))}
        )
        return [value for value in tried if self._allows({**values, name: value})][: _VALUES_PER_INDEX + (start == 0)]

    def _index_conditions(self, values: Values) -> list[Link]:
        found: list[Link] = []
        for statement in self.hypotheses.conditions:
            if all(
                part.kind not in ("dots", "call", "big") and not (part.kind == "symbol" and part.parts)
                for part in statement.tree.walk()
            ):
                try:
                    found += statement.links(replace(self._scope(values), labels=True))
                except Unreadable:
                    continue
        return found

    def _allows(self, values: Values) -> bool:
        numeric = ((a, sign, b) for a, sign, b in self._index_conditions(values) if a.is_Rational and b.is_Rational)
        return all(comparison(*link).doit() for link in numeric)

    def _try(self, statement: Statement, values: Values, records: list[_Record]) -> int:
        """Judge each open link at these values. Returns the effort."""
        scope = self._scope(values)
        links = statement.links(scope)
        symbols = {symbol.name for a, _, b in links for symbol in symbols_in(a, b)}
        if unbound := sorted(symbols & self.whole):
            raise Unbound(unbound[0], statement.tree)
        if twice := sorted(symbols & scope.findings.guessed_variables):
            raise Unreadable(
                f"{twice[0]} is both a number and the variable of a function; write the variable as a dot",
                statement.tree,
            )
        effort = 0
        for k, link in enumerate(links):
            if k == len(records):
                records.append(_Record())
            if records[k].final is None:
                records[k].letters |= symbols
                effort += self._judge(link, values, scope, records[k])
        return effort

    def _judge(self, link: Link, values: Values, scope: Scope, record: _Record) -> int:
        left, sign, right = link
        reading = f"{_brief(left)} {sign} {_brief(right)}" + (f", for {_listed(values)}" if values else "")
        if not record.reading or len(record.passed) == 1:
            record.reading = reading
        try:
            if sign not in ("=", ":="):
                raise Undecidable(f"{sign} makes an inequality, and only identities are judged")
            problem = make_problem(left, right, self.hypotheses, scope, set(values))
            record.notes.update(dict.fromkeys(problem.notes))
            is_single = all(
                len(self._candidates(name, {n: v for n, v in values.items() if n != name})) == 1 for name in values
            )
            finding = judge(problem, self.case.kinds, self.seed, prove=is_single)
        except Undecidable as reason:
            record.final = Verdict("undecided", str(reason), reading)
            return 0
        if example := finding.counterexample:
            example = replace(example, values={**{name: sp.Integer(v) for name, v in values.items()}, **example.values})
            verdict = Verdict("refuted", described(example), reading, counterexample=example)
            if strangers := self._strangers(left, right, finding, SETTING in problem.notes):
                detail = f"it fails for general {strangers}, which may be defined elsewhere; give that as a hypothesis"
                verdict = Verdict("undecided", detail, reading)
            if _is_marginal(values, scope) or _exceeds(values):
                record.excused.append((values, verdict))
            else:
                record.final = verdict
        elif finding.points:
            record.passed.append((values, finding))
        return len(subexpressions(problem.left, problem.right))

    def _strangers(self, left: Expr, right: Expr, finding: Finding, in_setting: bool) -> str:
        """The letters on which the failure depends although only one side has them, or that have two roles."""
        functions = [{split_name(f.__name__)[0] for f in functions_in(side)} for side in (left, right)]
        symbols = [{split_name(symbol.name)[0] for symbol in symbols_in(side)} for side in (left, right)]
        two_roles = (symbols[0] | symbols[1]) & (functions[0] | functions[1]) - {"y"}
        two_roles = (two_roles | _OPERATORS) & finding.free_symbols
        if in_setting:
            functions = [own | {"g", "y"} if own & {"g", "y"} else own for own in functions]
        nodes = (
            node
            for side in (left, right)
            for part in side.atoms(DividedDifference)
            for axis in part.axes
            for node in axis
        )
        exempt = {split_name(symbol.name)[0] for symbol in symbols_in(*nodes)} | ({"x", "y"} if in_setting else set())
        one_sided = functions[0] ^ functions[1]
        one_sided |= (symbols[0] ^ symbols[1]) - exempt - functions[0] - functions[1]
        return ", ".join(sorted((two_roles | (one_sided if self.in_document else set())) & finding.sensitive))

    def _concluded(self, record: _Record) -> Verdict:
        verdict = _summary(record) if record.final is None else record.final
        return replace(verdict, reading=verdict.reading or record.reading, notes=(*record.notes, *verdict.notes))


def _is_marginal(values: Values, scope: Scope) -> bool:
    """At n = 1 a sum may be empty, or dots stand for less than is written; authors leave such cases out."""
    return bool(values) and scope.findings.degenerate and max(values.values()) <= 1


def _exceeds(values: Values) -> bool:
    """Whether an index is past n, which authors take for granted that it is not."""
    sizes = [value for name, value in values.items() if name in _SIZES]
    return bool(sizes) and any(value > max(sizes) for name, value in values.items() if name not in _SIZES)


def _summary(record: _Record) -> Verdict:
    if not record.passed:
        return record.excused[0][1] if record.excused else Verdict("undecided", "no admissible point was found")
    if beyond := [values for values, _ in record.excused if _exceeds(values)]:
        return Verdict(
            "undecided",
            f"it holds while no index is past the last, but fails for {_listed(beyond[0])}; state their range",
        )
    findings = [finding for _, finding in record.passed]
    cases = _ranges([values for values, _ in record.passed])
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


def _ranges(cases: Sequence[Values]) -> str:
    names = sorted({name for values in cases for name in values}, key=lambda name: (name not in _SIZES, natural(name)))
    ranges = [f"{name} = {', '.join(map(str, sorted({v[name] for v in cases if name in v})))}" for name in names]
    return " and ".join(ranges) + (f" ({len(cases)} combinations)" if len(names) > 1 and len(cases) > 1 else "")


def _listed(values: Values) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def _brief(expr: Expr, most: int = 1500) -> str:
    written = text(expr)
    return written if len(written) <= most else written[:most] + "…"
