"""Divided differences: [a,b]f, f[a,b], [a,b;f], Δ(a,b)f, Δⁿf[…], Δf(a,b) and [01;1]g."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto

from ...terms.arithmetic import as_integer
from ...terms.kinds import Difference, Lambda, Term, Variable
from ..ast import (
    Expression,
    Letter,
    Listing,
    Multiplication,
    Placeholder,
    Raised,
    as_function,
    integer,
    operand_clues,
    plain_letters,
    unbracketed,
)
from ..conventions import COEFFICIENTS, COORDINATES, FUNCTIONS, POSSIBLE_FUNCTIONS, VARIABLES
from ..faults import Inconsistent, OutOfRange, Unreadable
from ..lexemes import Kind
from ..recognition import (
    Factors,
    Found,
    Resolving,
    has_dots,
    is_made_of_functions,
    is_simple_argument,
    mentions,
    plain_stem,
    split_at_dots,
)
from ..roles import Clue, Reason, Roles
from ..scope import Scope
from ..syntax import Factor, Group, Item, Phrase, beside, factors_within, sole_factor
from .calls import Application
from .data_differences import holds_data
from .dots import list_with_dots, with_dots
from .factorial_powers import CENTRAL
from .letters import Span
from .node_lists import NodeList, Stretch, is_node_list, is_shorthand
from .repetitions import Repetition

_ENTRIES_PER_STEP = 4
"""Its table counts towards the size of a formula."""


@dataclass(frozen=True)
class Mapsto(Expression):
    """t ↦ body."""

    letters: tuple[str, ...]
    body: Expression

    def value(self, scope: Scope) -> Term:
        raise Unreadable("a map stands where an expression should", self.position)


@dataclass(frozen=True)
class Differenced(Expression):
    operand: Expression
    rows: tuple[NodeList, ...]
    order: Expression | None = None
    """The n of Δⁿ, which must fit the nodes."""
    side: Reason | None = field(default=None, compare=False)
    """Where the function stands, if nothing on the other side could have been it."""

    def value(self, scope: Scope) -> Term:
        axes = tuple(tuple(row.values(scope)) for row in self.rows)
        scope.spend(sum(map(len, axes)) ** 2 // _ENTRIES_PER_STEP)
        if not all(axes):
            raise OutOfRange("a divided difference without nodes", self.position)
        if self.order and [len(nodes) - 1 for nodes in axes] != [self.order.integer(scope)]:
            fault = OutOfRange if scope.findings.runs_backwards else Inconsistent
            raise fault("the order of Δ does not fit its number of nodes", self.position)
        if len(axes) == 1 and not scope.findings.node_indices and not scope.ranges and not scope.is_in_definition:
            indices = (as_integer(u.indices[0]) for u in axes[0] if isinstance(u, Variable) and len(u.indices) == 1)
            scope.findings.node_indices.update(index for index in indices if index is not None)
        return Difference.made(self.function(scope), axes)

    def function(self, scope: Scope) -> Lambda:
        operand = unbracketed(self.operand)
        if isinstance(operand, Letter) and operand.is_function:
            return function_named(operand, len(self.rows), scope)
        letters = operand.letters if isinstance(operand, Mapsto) else self._variables(operand, scope)
        if isinstance(self.operand, Multiplication):  # with no brackets to end it, the variable must mean nothing else
            scope.findings.guessed_variables.update(filter(None, letters))
        if len(letters) != len(self.rows):
            raise Unreadable("the function needs one variable for each list of nodes", self.position)
        return as_function(operand.body if isinstance(operand, Mapsto) else operand, letters, scope)

    def _variables(self, operand: Expression, scope: Scope) -> Sequence[str | None]:
        """The letter that each list of nodes is for: that of the nodes, or else a usual one that the function has."""
        stems = [row.stem for row in self.rows]
        if len(stems) > 1:
            return stems if all(stems) and len(set(stems)) == len(stems) else COORDINATES[: len(stems)]
        if any(not place.owner for place in operand.find(Placeholder)):
            return [None]
        present = plain_letters(operand)
        if stems[0] in present or (stems[0] == "y" and not isinstance(operand, Letter)):
            return stems
        nodes = {node.stem for node in self.rows[0].items if isinstance(node, Letter) and not node.indices}
        letter = next((name for name in VARIABLES if name in present - nodes), None)
        if letter:
            scope.findings.guessed_variables.add(letter)
        elif present & nodes & set(VARIABLES[:3]):
            reason = "a letter is both a node and the variable of the function; write the variable as a dot"
            raise Unreadable(reason, operand.position)
        return [letter]

    def clues(self) -> Iterator[Clue]:
        for row in self.rows:
            yield from row.clues()
        yield from self._operand_clues()
        if self.side:
            yield Clue("", self.side)

    def _operand_clues(self) -> Iterator[Clue]:
        stem = self.rows[0].stem or "x"
        variables = {"x", stem, *(["y"] if len(self.rows) > 1 and stem == "x" else [])}
        head = self.operand.head if isinstance(self.operand, Application) else self.operand
        base = head.base if isinstance(head, Raised) else head
        is_function = isinstance(base, Letter) and (base is head or base.family in POSSIBLE_FUNCTIONS)
        numbers = variables | COEFFICIENTS | {"e", "t"} | (set() if self.rows[0].stem else {"z"})
        if is_function and isinstance(base, Letter) and base.family not in numbers:
            yield Clue(base.family, Reason.HAS_NODES)
        alone = {clue.family for clue in self.operand.clues() if clue.reason is Reason.ALONE}
        has_variable = alone & (variables | {"t", "z"}) or self.operand.find(Placeholder)
        usual = frozenset() if self.operand.find(Mapsto) else FUNCTIONS if has_variable else POSSIBLE_FUNCTIONS
        yield from operand_clues(self.operand, usual - variables)


def function_named(letter: Letter, count: int, scope: Scope) -> Lambda:
    """A function of so many arguments. It is made once, so that its tables of differences are shared."""
    key, remembered = (letter.name(scope), count), scope.findings.remembered
    if key not in remembered:
        remembered[key] = as_function(letter, [None] * count, scope)
    function: Lambda = remembered[key]
    return function


class _Look(IntEnum):
    """What a factor beside some nodes looks like. Of two factors, the one further down this list takes the nodes."""

    NO_OPERAND = auto()
    NUMBER = auto()
    COMPOUND = auto()
    LETTER = auto()
    USUAL_FUNCTION = auto()
    MADE_OF_FUNCTIONS = auto()
    FUNCTION = auto()
    WITH_OPEN_PLACE = auto()


def mapsto(resolver: Resolving, run: Factors, k: int) -> Found | None:
    command = run[k].command("mapsto")
    if not command:
        return None
    head, body = resolver.for_indices.group(command.arguments[0]), resolver.group(command.arguments[1])
    letters = head.items if isinstance(head, Listing) else (unbracketed(head),)
    if not all(isinstance(letter, Letter) for letter in letters):
        raise Unreadable("a map starts from letters", head.position)
    return Found(Mapsto(tuple(u.stem for u in letters if isinstance(u, Letter)), body, position=run[k].position), k + 1)


def after_delta(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """Δ(a,b)f, Δⁿf[…] and Δⁿf(a,b)."""
    delta, after = run[k], beside(run, k + 1)
    if delta.family != "Delta" or not after:
        return None
    nodes, behind = after.group("("), beside(run, k + 2)
    is_one_node = nodes and is_simple_argument(nodes) and not is_made_of_functions(after, resolver.roles)
    listed = behind.group("(") if after.stem else None
    found: Found | None
    if nodes and behind and (is_node_list(nodes) or is_one_node):
        found = _prefix(resolver, nodes, run, k + 2)
    elif listed and is_node_list(listed) and not set(map(plain_stem, listed.items)) <= set(COORDINATES[:4]):
        found = Found(resolver.scripted(_differenced(resolver, listed, [after]), behind), k + 3)
    else:
        found = nodes_first(resolver, run, k + 1) or function_first(resolver, run, k + 1)
    if not found or not isinstance(found.expression, Differenced):
        return None
    order = resolver.for_indices.group(delta.sup) if delta.sup else None
    return Found(replace(found.expression, order=order, position=delta.position), found.end)


def nodes_first(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """[a,b]f and [a,b;f]."""
    factor = run[k]
    nodes = _nodes(factor)
    if not nodes:
        return None
    if _holds_function(resolver.roles, nodes, beside(run, k + 1)):
        operand = resolver.item(nodes.items[-1])
        return Found(
            resolver.scripted(_with_rows(resolver, nodes._replace(rows=nodes.rows[:-1]), operand), factor), k + 1
        )
    if factor.is_bare and _look(resolver.roles, run, k + 1) >= _least_look(nodes):
        result, end = _prefix(resolver, nodes, run, k + 1)
        assert isinstance(result, Differenced)
        return Found(replace(result, side=Reason.AFTER_NODES if k == 0 or factor.joint else None), end)
    if is_node_list(nodes):
        raise Unreadable("these nodes have no function", factor.position)
    return None


def function_first(resolver: Resolving, run: Factors, k: int) -> Found | None:
    """f[a,b], and fg[a,b] for two functions."""
    roles, place = resolver.roles, k + 1
    if _is_bare_function(run[k], roles) and _is_bare_function(beside(run, place), roles) and not run[place].gap:
        place += 1
    after = beside(run, place)
    nodes = _nodes(after)
    if not nodes or _holds_function(roles, nodes, beside(run, place + 1)) or run[k].stem in roles.operators | {"Delta"}:
        return None
    before = _look(roles, [run[k]._replace(joint="")], 0)
    behind = _look(roles, run, place + 1) if after.is_bare else _Look.NO_OPERAND
    if (run[k].kind is Kind.FUNCTION and not is_node_list(nodes)) or (after.is_spaced and behind > _Look.NO_OPERAND):
        return None
    if behind > _Look.NO_OPERAND and _ends_in_nodes(run, place):
        behind = _Look.NO_OPERAND  # in f[a,b]g[b,c], the last nodes need the g
    if before <= _Look.COMPOUND and holds_data(nodes) and not mentions([run[k]], {nodes.items[0].factors[0].stem}):
        return None
    if before < _least_look(nodes) or before < behind or (before == behind and not roles.writes_postfix):
        return None
    result = _differenced(resolver, nodes, run[k:place])
    result = replace(result, side=Reason.BEFORE_NODES) if behind is _Look.NO_OPERAND else result
    return Found(resolver.scripted(result, after), place + 1)


def _ends_in_nodes(run: Factors, k: int) -> bool:
    """Whether, from the nodes at run[k] on, a factor and nodes take turns up to the end."""
    while beside(run, k + 1):
        if not _nodes(beside(run, k + 2)):
            return False
        k += 2
    return True


def _is_bare_function(factor: Factor, roles: Roles) -> bool:
    return factor.is_bare and factor.family in roles.functions and factor.family != "y"


def _nodes(factor: Factor) -> Group | None:
    """The square brackets of a factor, if what they hold could be nodes."""
    group = factor.group("[")
    if not group or factor.sub:
        return None
    is_single = group.factor.kind in (Kind.LETTER, Kind.NUMBER) and not group.factor.sup
    return group if is_single or is_node_list(group) or is_shorthand(group) else None


def _least_look(nodes: Group) -> _Look:
    """A list of nodes needs some function. Other brackets are nodes only beside what looks like one."""
    first = nodes.items[0].factors
    has_leading_zero = (
        len(first) == 1 and len(first[0].text) > 1 and first[0].text.isdecimal() and first[0].text[0] == "0"
    )
    is_list = is_node_list(nodes) or has_leading_zero or (has_dots(first) and is_shorthand(nodes))
    return _Look.NUMBER if is_list else _Look.USUAL_FUNCTION


def _look(roles: Roles, run: Factors, k: int) -> _Look:
    factor, after = beside(run, k), beside(run, k + 1)
    name, is_bracket = factor.family, factor.group(r"\{", "⟨") and after.stem
    if not factor or factor.kind in (Kind.DOTS, Kind.BAR) or _nodes(factor) or is_bracket:
        return _Look.NO_OPERAND
    if factor.kind is Kind.BIG:
        return _Look.NUMBER if k == 1 or run[k - 1].joint else _Look.NO_OPERAND
    if name and (arguments := after.group("(")) and is_simple_argument(arguments):
        if mentions([arguments], set()):
            return _Look.WITH_OPEN_PLACE
        return _Look.USUAL_FUNCTION if mentions([arguments], {"x", "y"}) else _Look.COMPOUND
    if factor.kind is Kind.FUNCTION or name in roles.functions:
        return _Look.FUNCTION
    is_map = any(part.kind is Kind.PLACE or part.command("mapsto") for part in factors_within(factor))
    if is_map or is_made_of_functions(factor, roles):
        return _Look.MADE_OF_FUNCTIONS
    if name in FUNCTIONS or name in POSSIBLE_FUNCTIONS - roles.numbers:
        return _Look.USUAL_FUNCTION
    if factor.kind is Kind.NUMBER or name in ("x_", "y_"):
        return _Look.NUMBER
    return _Look.LETTER if name else _Look.COMPOUND


def _holds_function(roles: Roles, nodes: Group, after: Factor) -> bool:
    """Whether what follows the last semicolon is the function, as in [a,b;f], and not the nodes of y."""
    if len(nodes.rows) < 2 or len(nodes.rows[-1]) > 1 or is_shorthand(nodes):
        return False
    last = sole_factor(nodes.items[-1])
    if last.family in FUNCTIONS or (last.family in roles.functions and last.family != "y"):
        return True
    if last.stem and last.sub and (after.stem or last.stem not in FUNCTIONS | set("pqPQ")):
        return False
    return not (after.family in POSSIBLE_FUNCTIONS or after.group("("))


def _prefix(resolver: Resolving, nodes: Group, run: Factors, k: int) -> Found:
    """The function starts at run[k]: one factor, or several, as in [a,b]fg or [a,b]x f(x)."""
    factor, after = run[k], beside(run, k + 1)
    inner = _nodes(after)
    if factor.stem and inner and mentions([inner], set()):  # [a,b]f[c,·]
        return Found(_with_rows(resolver, nodes, _differenced(resolver, inner, [factor])), k + 2)
    if factor.kind in (Kind.FUNCTION, Kind.BIG):
        operand, end = resolver.unit(run, k)
        return Found(_with_rows(resolver, nodes, operand), end)
    variables = {"x", _stem(nodes.items) or "x", *(["y"] if len(nodes.rows) > 1 else [])}
    end = k + _length_with_arguments(run, k, variables)
    shows_variable = mentions(run[k:end], variables)
    while (following := beside(run, end)) and not following.is_spaced and not _nodes(following):
        if shows_variable:  # it goes on as far as its variable does
            length = _length_with_arguments(run, end, variables)
            if following.kind is Kind.BIG or not (
                mentions(run[end : end + length], variables) or following.kind is Kind.DOTS
            ):
                break
            end += length
        elif factor.stem and _is_bare_function(following, resolver.roles) and not beside(run, end + 1).group("(", "["):
            end += 1
        else:
            break
    if end == k + 2 and factor.stem and factor.family not in variables and (arguments := after.group("(")):
        called = Application(resolver.product([factor]), resolver.listed(arguments.items), position=factor.position)
        return Found(_with_rows(resolver, nodes, resolver.scripted(called, after)), end)
    is_coefficient = factor.kind is Kind.NUMBER or (factor.family in COEFFICIENTS and factor.is_bare)
    if is_coefficient and end == k + 1 < len(run):
        raise Unreadable("it is unclear where the function of these nodes ends; put it in brackets", run[end].position)
    return Found(_differenced(resolver, nodes, run[k:end]), end)


def _length_with_arguments(run: Factors, k: int, variables: set[str]) -> int:
    """[a,b]f(x) and [a,b]f(2x) show the function's argument. In Newton's [a,b]f(x - a) the bracket is a factor."""
    head, after = run[k], beside(run, k + 1)
    arguments = after.group("(")
    if (
        not (head.stem and arguments and mentions([arguments], variables | {"y"}))
        or head.family in variables
        or after.is_spaced
    ):
        return 1
    first, *others = arguments.items
    is_difference = isinstance(first, Phrase) and [run.sign for run in first.runs] == ["", "-"]
    starts_with_letter = isinstance(first, Phrase) and len(first.runs[0].factors) == 1 and first.runs[0].factors[0].stem
    return 1 if is_difference and starts_with_letter and not others else 2


def _stem(items: Sequence[Item]) -> str:
    return next((factor.stem for factor in factors_within(*items) if factor.stem and factor.sub), "")


def _differenced(resolver: Resolving, nodes: Group, operand: Factors) -> Differenced:
    return _with_rows(resolver, nodes, resolver.product(operand))


def _with_rows(resolver: Resolving, nodes: Group, operand: Expression) -> Differenced:
    if nodes.opening != "[" or not is_shorthand(nodes):
        rows = [NodeList(_listed_nodes(resolver, row), _stem(row), position=nodes.position) for row in nodes.rows]
        return Differenced(operand, tuple(rows), position=nodes.position)
    if len(nodes.rows) > 2:
        raise Unreadable("the shorthand has one list for x and at most one for y", nodes.position)
    is_of_y = isinstance(operand, Letter) and resolver.roles.arguments.get(operand.family) == ("y",)
    stems = "y" if is_of_y and len(nodes.rows) == 1 else "xy"
    rows = [NodeList(indices_in(resolver, row), stem, True) for row, stem in zip(nodes.rows, stems, strict=False)]
    return Differenced(operand, tuple(rows), position=nodes.position)


def _listed_nodes(resolver: Resolving, row: Sequence[Item]) -> tuple[Expression, ...]:
    def stretched(node: Expression) -> Expression:
        if isinstance(node, Letter) and len(node.indices) == 1 and isinstance(span := node.indices[0], Span):
            return Stretch(node.stem, span.first, span.last, position=node.position)
        match node:
            case Application(Letter(stem, (times,)), (repeated,)) if stem == CENTRAL:  # a^{[2]} is a, a
                return Repetition(repeated, times, position=node.position)
        return node

    return list_with_dots([stretched(resolver.item(item)) for item in split_at_dots(row)])


def indices_in(resolver: Resolving, row: Sequence[Item]) -> tuple[Expression, ...]:
    """Without commas each digit is an index, and a longer one is put in brackets."""
    plain = resolver.for_indices
    if len(row) > 1:
        return plain.listed(split_at_dots(row))
    indices: list[Expression] = []
    for factor in row[0].factors:
        is_digits = factor.text.isdecimal()
        indices += [integer(int(d), factor.position) for d in factor.text] if is_digits else [plain.product([factor])]
    return with_dots(indices)
