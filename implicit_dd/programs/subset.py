"""The part of Python from which all printed code is translated, and the choice of the routines that a function needs.

- A variable is a float, unless it is annotated `int` or counts a loop over a `range`. `[0.0] * n` makes an array.
  An argument that is a `Sequence` is only read, and a `list` may be written. `u[i:]` passes on the rest of an array.
- The statements are assignment, `if`, `for`, `return`, a call, a string as a comment, and `try`, whose handlers are
  left out in the languages that give nan or inf in place of an exception.
- Names in capitals are the constants of `routines`. A branch that tests `kind` is kept if that kind is in use.
"""

import ast
import inspect
from collections import Counter
from collections.abc import Collection, Iterator

from . import routines

Block = list[ast.stmt]


def with_routines(source: str, kinds: Collection[int]) -> list[ast.FunctionDef]:
    """The function in `source`, after the routines that it calls, with their branches for these kinds."""
    module = ast.parse(inspect.getsource(routines) + source)
    functions = [_Specialised(kinds).visit(own) for own in module.body if isinstance(own, ast.FunctionDef)]
    needed, chosen = {functions[-1].name}, []
    for function in reversed(functions):  # a routine stands before those that call it
        if function.name in needed:
            _drop_unused(function)
            needed |= set(reads(function))
            chosen.append(function)
    return chosen[::-1]


def reads(*nodes: ast.AST) -> Counter[str]:
    names = (u for node in nodes for u in ast.walk(node) if isinstance(u, ast.Name))
    return Counter(name.id for name in names if isinstance(name.ctx, ast.Load))


def blocks(block: Block) -> Iterator[Block]:
    """It and all that lie in it."""
    yield block
    for statement in block:
        if isinstance(statement, ast.If | ast.For | ast.Try):
            handlers = statement.handlers if isinstance(statement, ast.Try) else []
            for inner in (statement.body, statement.orelse, *(handler.body for handler in handlers)):
                yield from blocks(inner)


def assignment_in(statement: ast.stmt) -> tuple[str, ast.expr] | None:
    """The variable that it assigns as a whole, and the value."""
    match statement:
        case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), value=ast.expr() as value):
            return name, value
    return None


def variable_of(statement: ast.stmt) -> str | None:
    return found[0] if (found := assignment_in(statement)) else None


def length_of(value: ast.expr) -> ast.expr | None:
    """If the value is a new array."""
    return value.right if isinstance(value, ast.BinOp) and isinstance(value.left, ast.List) else None


def _drop_unused(function: ast.FunctionDef) -> None:
    """Compilers warn of a variable that is never read."""
    counts = reads(function)
    for block in reversed(list(blocks(function.body))):
        for k in reversed(range(len(block))):
            if (name := variable_of(block[k])) and not counts[name]:
                counts -= reads(block.pop(k))


class _Specialised(ast.NodeTransformer):
    def __init__(self, kinds: Collection[int]) -> None:
        self._kinds = kinds

    def visit_Name(self, node: ast.Name) -> ast.expr:
        is_constant = node.id.isupper() and hasattr(routines, node.id)
        return ast.Constant(getattr(routines, node.id)) if is_constant else node

    def visit_If(self, node: ast.If) -> ast.stmt | Block:
        self.generic_visit(node)
        test = node.test
        if not (isinstance(test, ast.Compare) and ast.unparse(test.left) == "kind"):
            return node
        named = ast.literal_eval(test.comparators[0])
        own = [kind for kind in (named if isinstance(named, tuple) else [named]) if kind in self._kinds]
        if not own:
            return node.orelse
        if len(own) == len(self._kinds):
            return node.body
        node.test = ast.parse(" or ".join(f"kind == {kind}" for kind in own), mode="eval").body
        return node
