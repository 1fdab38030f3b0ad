"""Functions in the `subset` of Python, written in another language. `languages` has the words of each."""

import ast
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum
from typing import ClassVar

from .subset import Block, assignment_in, blocks, length_of, reads, variable_of

OWN = "_"
"""Stands before each name of the main function, and is not printed. So none is a word of Python or of the routines."""
ROUTINE = "dd_"


class Type(Enum):
    """By its annotation."""

    WHOLE = "int"
    REAL = "float"
    INPUT = "Sequence[float]"
    ARRAY = "list[float]"


class _Level(IntEnum):
    """How tightly an expression binds."""

    CHOICE, EITHER, BOTH, NOT, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(9)


_OPERATORS: dict[type, tuple[str, _Level]] = {
    ast.Or: ("or", _Level.EITHER),
    ast.And: ("and", _Level.BOTH),
    **{kind: (sign, _Level.COMPARISON) for kind, sign in ((ast.Eq, "=="), (ast.NotEq, "!="), (ast.Lt, "<"))},
    **{kind: (sign, _Level.COMPARISON) for kind, sign in ((ast.LtE, "<="), (ast.Gt, ">"), (ast.GtE, ">="))},
    ast.Add: ("+", _Level.SUM),
    ast.Sub: ("-", _Level.SUM),
    ast.Mult: ("*", _Level.PRODUCT),
    ast.Div: ("/", _Level.PRODUCT),
}


@dataclass
class Function:
    """What a language has to declare. The names are those that are printed."""

    name: str
    comment: list[str]
    arguments: dict[str, Type]
    has_value: bool
    variables: dict[str, Type]
    """The numbers that are assigned more than once, or used outside the block that assigns them."""
    constants: dict[str, Type]
    counters: list[str]
    arrays: dict[str, str]
    """With their lengths."""
    body: list[str]


class Language:
    """The walk through a function, which takes its words from a table of templates."""

    title: ClassVar[str]
    words: ClassVar[Mapping[str, str]]
    """For each construct, operator and function of `math`. An empty template gives no line."""
    indent: ClassVar[str] = "    "
    first_index: ClassVar[int] = 0

    def __init__(self, functions: Sequence[ast.FunctionDef], prefix: str) -> None:
        """The routines get the `prefix` in place of their own."""
        self._definitions, self._prefix = functions, prefix
        self._signatures = {f.name: [_type(u.annotation) for u in f.args.args] for f in functions}
        self._wholes: set[str] = set()
        self._constants: set[str] = set()
        self._current = self._last_argument = ""

    def number(self, value: complex) -> str:
        return repr(float(value.real))

    def functions(self) -> list[Function]:
        return [self._function(definition) for definition in self._definitions]

    def _function(self, definition: ast.FunctionDef) -> Function:
        statements = [statement for block in blocks(definition.body) for statement in block]
        arguments = {u.arg: _type(u.annotation) for u in definition.args.args}
        counters = [ast.unparse(u.target) for u in statements if isinstance(u, ast.For)]
        annotated = [ast.unparse(u.target) for u in statements if isinstance(u, ast.AnnAssign)]
        self._wholes = {*counters, *annotated, *(name for name, own in arguments.items() if own is Type.WHOLE)}
        self._constants, self._current = _constants(definition), self._name(definition.name)
        self._last_argument = self._name([*arguments][-1])
        values = dict(filter(None, map(assignment_in, statements)))
        lengths = {name: length for name, value in values.items() if (length := length_of(value))}
        types = {name: Type.WHOLE if name in self._wholes else Type.REAL for name in values if name not in lengths}
        return Function(
            self._current,
            (ast.get_docstring(definition) or "").splitlines(),
            {self._name(name): own for name, own in arguments.items()},
            any(isinstance(u, ast.Return) and u.value for u in statements),
            {self._name(name): own for name, own in types.items() if name not in self._constants},
            {self._name(name): own for name, own in types.items() if name in self._constants},
            [*dict.fromkeys(map(self._name, counters))],
            {self._name(name): self._whole(length) for name, length in lengths.items()},
            self._block(definition.body[1:]),
        )

    def _name(self, name: str) -> str:
        if name.startswith(ROUTINE):
            return self._prefix + name.removeprefix(ROUTINE)
        return name.removeprefix(OWN) or "turns"

    def _lines(self, word: str, *parts: str) -> list[str]:
        return self.words[word].format(*parts).splitlines()

    def _block(self, block: Block) -> list[str]:
        return [line for statement in block for line in self._statement(statement)]

    def _inner(self, block: Block) -> list[str]:
        return [self.indent + line for line in self._block(block)]

    def _statement(self, statement: ast.stmt) -> list[str]:
        match statement:
            case ast.Assign([target], value) | ast.AnnAssign(target=target, value=ast.expr() as value):
                return self._assignment(target, value)
            case ast.Expr(value=ast.Constant(value=str(comment))):
                return self._lines("comment", comment)
            case ast.Expr(value=call):
                return self._lines("call", self._real(call))
            case ast.Return(value=None):
                return self._lines("leave")
            case ast.Return(value=ast.Tuple(elts=pair)):
                return self._lines("return both", self._current, *map(self._real, pair), self._last_argument)
            case ast.Return(value=ast.expr() as value):
                return self._lines("return", self._current, self._real(value))
            case ast.If():
                return [*self._branches("if", statement), *self._lines("end if")]
            case ast.For(target=counter, iter=ast.Call(args=[*start, stop])):
                ends = self._whole(start[0]) if start else "0", self._whole(stop), self._whole(stop, -1)
                first = self._lines("for", self._whole(counter), *ends)
                return [*first, *self._inner(statement.body), *self._lines("end for")]
            case ast.Try():
                return self._attempt(statement)
        raise NotImplementedError(ast.unparse(statement))

    def _assignment(self, target: ast.expr, value: ast.expr) -> list[str]:
        name, source = self._real(target), ast.unparse(target)
        if length := length_of(value):
            return self._lines("array", name, self._whole(length))
        if source in self._wholes:
            return self._lines("whole constant" if source in self._constants else "assign", name, self._whole(value))
        return self._lines("constant" if source in self._constants else "assign", name, self._real(value))

    def _branches(self, word: str, statement: ast.If) -> list[str]:
        lines = [*self._lines(word, self._real(statement.test)), *self._inner(statement.body)]
        match statement.orelse:
            case []:
                return lines
            case [ast.If() as following]:
                return lines + self._branches("else if", following)
        return [*lines, *self._lines("else"), *self._inner(statement.orelse)]

    def _attempt(self, statement: ast.Try) -> list[str]:
        """A language that has one handler for all exceptions gets the last."""
        if "try" not in self.words:
            return self._block(statement.body)
        lines = [*self._lines("try"), *self._inner(statement.body)]
        for handler in statement.handlers if "{0}" in self.words["catch"] else statement.handlers[-1:]:
            lines += [*self._lines("catch", ast.unparse(handler.type or handler)), *self._inner(handler.body)]
        return lines + self._lines("end try")

    def _real(self, node: ast.expr) -> str:
        return self._expression(node, is_whole=False)[0]

    def _whole(self, node: ast.expr, shift: int = 0) -> str:
        match node:
            case ast.Constant(value=int(value)):
                return str(value + shift)
            case ast.BinOp(op=ast.Add() | ast.Sub(), right=ast.Constant(value=int(value))):
                return self._whole(node.left, shift + (value if isinstance(node.op, ast.Add) else -value))
        written = self._expression(node, is_whole=True)[0]
        return f"{written} {'-' if shift < 0 else '+'} {abs(shift)}" if shift else written

    def _expression(self, node: ast.expr, *, is_whole: bool) -> tuple[str, _Level]:
        """`is_whole` says how a literal without a point is meant."""

        def operand(part: ast.expr, level: int, *, may_have_sign: bool = False) -> str:
            written, own = self._expression(part, is_whole=is_whole)
            return f"({written})" if own < level or (written[0] == "-" and not may_have_sign) else written

        match node:
            case ast.Constant(value=int() | float() | complex() as value):
                return str(value) if is_whole else self.number(value), _Level.ATOM
            case ast.Name(id=name):
                return self.words[name] if name in ("inf", "nan") else self._name(name), _Level.ATOM
            case ast.UnaryOp(op=ast.USub()):
                return "-" + operand(node.operand, _Level.POWER), _Level.PRODUCT
            case ast.UnaryOp(op=ast.Not()):
                return self.words["not"].format(self._real(node.operand)), _Level.NOT
            case ast.BinOp(op=ast.Pow()):
                exponent = (
                    self._whole(node.right)
                    if isinstance(node.right, ast.Constant)
                    else operand(node.right, _Level.ATOM)
                )
                return self.words["**"].format(operand(node.left, _Level.ATOM), exponent), _Level.POWER
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                sign, level = _OPERATORS[type(op)]
                is_whole |= level is _Level.COMPARISON and isinstance(left, ast.Name) and left.id in self._wholes
                sides = operand(left, level, may_have_sign=True), operand(right, level + 1)
                return self.words.get(sign, f" {sign} ").join(sides), level
            case ast.BoolOp(op, parts):
                sign, level = _OPERATORS[type(op)]
                return self.words[sign].join(operand(u, _Level.NOT, may_have_sign=True) for u in parts), level
            case ast.IfExp(test, body, other):
                own = (operand(u, _Level.EITHER, may_have_sign=True) for u in (test, body, other))
                return self.words["choice"].format(*own), _Level.CHOICE
        return self._atom(node), _Level.ATOM

    def _atom(self, node: ast.expr) -> str:
        match node:
            case ast.List(elts=entries):
                return self.words["list"].format(", ".join(map(self._real, entries)))
            case ast.Subscript(value=array, slice=ast.Slice(lower=ast.expr() as start)):
                return self.words["rest"].format(self._real(array), self._whole(start, self.first_index))
            case ast.Subscript(value=array, slice=index):
                return self.words["entry"].format(self._real(array), self._whole(index, self.first_index))
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in self._signatures:
                typed = zip(arguments, self._signatures[name], strict=True)
                written = (self._whole(u) if own is Type.WHOLE else self._real(u) for u, own in typed)
                return f"{self._name(name)}({', '.join(written)})"
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self.words[name].format(*map(self._real, arguments))
        raise NotImplementedError(ast.unparse(node))


def _type(annotation: ast.expr | None) -> Type:
    return Type(ast.unparse(annotation)) if annotation else Type.REAL


def _constants(function: ast.FunctionDef) -> set[str]:
    """The variables that are assigned once, and read only in that block."""
    everywhere, found = reads(function), set()
    assignments = Counter(variable_of(statement) for block in blocks(function.body) for statement in block)
    for block in blocks(function.body):
        here = reads(*block)
        found |= {
            name
            for u in block
            if (name := variable_of(u)) and assignments[name] == 1 and here[name] == everywhere[name]
        }
    return found
