"""The notations for divided differences and brackets: [a,b]f, f[a,b], [a,b;f], Δ(a,b)f, [01;1]g, {012}g."""

from dataclasses import replace
from typing import TYPE_CHECKING

from . import shapes
from .shapes import POSSIBLE_FUNCTIONS, USUAL_FUNCTIONS, at, atom, factors, group_of, is_bare, items, letter
from .syntax import NOTHING, Tree, Unreadable

if TYPE_CHECKING:
    from .phrases import Phraser

Found = tuple[Tree, int]
"""A phrase, and where the next one starts."""


def read_difference(phraser: "Phraser", run: list[Tree], k: int) -> Found | None:
    """The divided difference or bracket that starts at run[k], if one does."""
    factor, after = run[k], at(run, k + 1)
    if letter(factor) == "Delta":
        if (
            (nodes := group_of(after, "("))
            and (shapes.is_simple_argument(nodes) or shapes.is_node_list(nodes))
            and at(run, k + 2)
        ):
            return _ordered(phraser, factor, _prefix(phraser, nodes, run, k + 2, factor))
        if after and (found := read_difference(phraser, run, k + 1)) and found[0].kind == "difference":
            return _ordered(phraser, factor, found)
    if _is_bracket(factor, after):
        phraser.letters.functions.add(letter(after))
        g = phraser.scripted(replace(after, text="", parts=(*after.parts[:2], NOTHING)))
        return phraser.with_scripts(factor.made("bracket", g, *_index_rows(phraser, atom(factor))), after), k + 2
    if nodes := _nodes(factor):
        if _holds_function(phraser, nodes, after):
            operand = _whole_operand(phraser, items(nodes)[-1], nodes)
            return phraser.with_scripts(
                _difference(phraser, replace(nodes, parts=nodes.parts[:-1]), operand), factor
            ), k + 1
        if is_bare(factor) and _score(phraser, run, k + 1) >= _least_score(nodes):
            phraser.letters.postfix_votes -= k == 0
            return _prefix(phraser, nodes, run, k + 1, factor)
        if shapes.is_node_list(nodes):
            raise Unreadable("these nodes have no function", factor)
    elif (nodes := _nodes(after)) and not _holds_function(phraser, nodes, at(run, k + 2)):
        before, behind = _score(phraser, run[: k + 1], k), _score(phraser, run, k + 2) * is_bare(after)
        if atom(factor).kind == "function" and not shapes.is_node_list(nodes):
            return None
        if after.gap == "," and behind:  # a thin space parts a factor from the nodes of what follows
            return None
        if _nodes(at(run, k + 3)) and not at(run, k + 4):  # in f[a,b]g[b,c], the last nodes need the g
            behind = 0
        if before >= _least_score(nodes) and (before, phraser.letters.postfix_votes > 0) > (behind, False):
            phraser.letters.postfix_votes += not behind
            operand = _whole_operand(phraser, factor, nodes)
            return phraser.with_scripts(_difference(phraser, nodes, operand), after), k + 2
    return None


def _nodes(factor: Tree) -> Tree:
    """The square brackets of a factor, if what they hold could be nodes."""
    group = group_of(factor, "[")
    if not group or factor.parts[1]:
        return NOTHING
    first = items(group)[0]
    is_single = atom(first).kind in ("name", "number") and not first.parts[2]
    return group if is_single or shapes.is_node_list(group) or shapes.is_index_run(group) else NOTHING


def _least_score(nodes: Tree) -> int:
    """A list of nodes needs some function. Other brackets are nodes only beside what looks like one."""
    first = items(nodes)[0]
    is_shorthand = atom(first).kind == "number" and len(atom(first).text) > 1 and atom(first).text[0] == "0"
    return (
        1
        if shapes.is_node_list(nodes) or is_shorthand or (shapes.has_dots([first]) and shapes.is_index_run(nodes))
        else 4
    )


def _score(phraser: "Phraser", run: list[Tree], k: int) -> int:
    """How much run[k] looks like the function of a divided difference, from 0 (it cannot be) to 7."""
    factor, after = at(run, k), at(run, k + 1)
    name = letter(factor)
    if not factor or atom(factor).kind in ("dots", "big") or _nodes(factor) or _is_bracket(factor, after):
        return 0
    if (arguments := group_of(after, "(")) and name and shapes.is_simple_argument(arguments):
        return 7 if any(part.kind == "place" for part in arguments.walk()) else 4 if _mentions_x(arguments) else 2
    if atom(factor).kind == "function" or name in phraser.letters.functions:
        return 6
    if phraser.is_function_like(factor) or any(part.kind in ("place", "mapsto") for part in factor.walk()):
        return 5
    if name in POSSIBLE_FUNCTIONS - phraser.letters.numbers or name in USUAL_FUNCTIONS:
        return 4
    return 1 if atom(factor).kind == "number" or name in ("x_", "y_") else 3 if name else 2


def _mentions_x(group: Tree) -> bool:
    return any(letter(part) in ("x", "y") for part in group.walk())


def _holds_function(phraser: "Phraser", nodes: Tree, after: Tree) -> bool:
    """Whether what follows the last semicolon is the function, as in [a,b;f], and not the nodes of y."""
    last = nodes.parts[-1].parts
    if len(nodes.parts) < 2 or len(last) > 1 or shapes.is_index_run(nodes):
        return False
    name = letter(last[0])
    if name in USUAL_FUNCTIONS or (name in phraser.letters.functions and name != "y"):
        return True
    if name.endswith("_") and (letter(after) or name[:-1] not in USUAL_FUNCTIONS | set("pqPQ")):
        return False
    return name not in ("x_", "y_") and not (letter(after) in POSSIBLE_FUNCTIONS or group_of(after, "("))


def _is_bracket(factor: Tree, after: Tree) -> bool:
    group = atom(factor)
    if group.kind != "group" or not is_bare(factor) or not letter(after) or len(group.parts) > 1:
        return False
    if group.text in (r"\{", "⟨"):
        digits = atom(items(group)[0]).kind == "number" and len(atom(items(group)[0]).text) > 2
        several = len(items(group)) > 1 or (
            (shapes.is_index_run(group) or shapes.has_dots(items(group))) and len(factors(items(group)[0])) > 1
        )
        return digits or (several and letter(after) in POSSIBLE_FUNCTIONS)
    run = atom(items(group)[0]).text
    return group.text == "{" and letter(after) == "g" and (len(items(group)) > 2 or (run.isdigit() and len(run) > 2))


def _prefix(phraser: "Phraser", nodes: Tree, run: list[Tree], k: int, head: Tree) -> Found:
    operand, end = _operand(phraser, run, k, nodes)
    return replace(_difference(phraser, nodes, operand), position=head.position), end


def _operand(phraser: "Phraser", run: list[Tree], k: int, nodes: Tree) -> Found:
    """The function that starts at run[k]: one factor, or several functions side by side, as in [a,b]fg."""
    factor, after = run[k], at(run, k + 1)
    if letter(factor) and any(part.kind == "place" for part in _nodes(after).walk()):  # [a,b]f[c,·]
        return _difference(phraser, _nodes(after), _whole_operand(phraser, factor, _nodes(after))), k + 2
    variables = {"x", _stem(nodes), *(["y"] if len(nodes.parts) > 1 else [])}
    if atom(factor).kind == "function":
        with phraser.inside_operand():
            return phraser.unit(run, k)
    end = k + 1 + _is_applied(factor, after, variables)
    is_expression = any(_mentions(part, variables) for part in run[k:end])
    while (following := at(run, end)) and following.gap != "," and not _nodes(following):
        if is_expression:  # [x_0,x_1]x f(x) goes on as far as its variable does
            length = 1 + _is_applied(following, at(run, end + 1), variables)
            if not any(_mentions(part, variables) or atom(part).kind == "dots" for part in run[end : end + length]):
                break
            end += length
        elif (
            letter(factor)
            and letter(following) in phraser.letters.functions - {"y"}
            and is_bare(following)
            and not group_of(at(run, end + 1), "([")
        ):
            end += 1
        else:
            break
    if end == k + 2 and letter(factor) and group_of(after, "(") and letter(factor) not in variables:
        phraser.letters.functions.add(letter(factor))
    return _whole_operand(phraser, factor if end == k + 1 else factor.made("chain", *run[k:end]), nodes), end


def _mentions(tree: Tree, variables: set[str]) -> bool:
    return any(part.kind == "place" or letter(part) in variables for part in tree.walk())


def _is_applied(head: Tree, after: Tree, variables: set[str]) -> bool:
    """[a,b]f(x) and [a,b]f(2x) show the function's argument. In Newton's [a,b]f(x - a) the bracket is a factor."""
    arguments = group_of(after, "(")
    if (
        not (letter(head) and arguments and _mentions(arguments, variables | {"y"}))
        or letter(head) in variables
        or after.gap == ","
    ):
        return False
    first, *others = items(arguments)
    is_difference = (
        first.kind == "sum" and [part.text for part in first.parts[1:]] == ["-"] and bool(letter(first.parts[0]))
    )
    return bool(others) or not is_difference


def _whole_operand(phraser: "Phraser", tree: Tree, nodes: Tree) -> Tree:
    """A tree as the function of a divided difference. Its letters give evidence of being functions."""
    name, variables = (
        letter(tree),
        {"x", _stem(nodes), *(["y"] if len(nodes.parts) > 1 and _stem(nodes) == "x" else [])},
    )
    is_plain = not shapes.is_index_run(nodes) and not any(letter(part).endswith("_") for part in nodes.walk())
    if (
        name
        and name not in variables | {"a", "b", "c", "e", "t", "z" * is_plain}
        and not (tree.parts[2] and name not in POSSIBLE_FUNCTIONS)
    ):
        phraser.letters.functions.add(name)
    elif not any(part.kind == "mapsto" for part in tree.walk()):
        inside = shapes.unapplied(tree)
        has_variable = inside & (variables | {"t", "z"}) or any(part.kind == "place" for part in tree.walk())
        phraser.letters.suspects |= (inside - variables) & (USUAL_FUNCTIONS if has_variable else POSSIBLE_FUNCTIONS)
    with phraser.inside_operand():
        return phraser.phrase(tree)


def _stem(nodes: Tree) -> str:
    """The letter of the first node that has a subscript."""
    return next((letter(part)[:-1] for part in nodes.walk() if letter(part).endswith("_")), "x")


def _difference(phraser: "Phraser", nodes: Tree, operand: Tree) -> Tree:
    if nodes.text == "[" and shapes.is_index_run(nodes):
        of_y = operand.kind == "symbol" and operand.text in phraser.letters.of_y and len(nodes.parts) == 1
        if len(nodes.parts) > 2:
            raise Unreadable("the shorthand has one list for x and at most one for y", nodes)
        rows = zip(_index_rows(phraser, nodes), "y" if of_y else "xy", strict=False)
        return nodes.made("difference", operand, *(replace(row, kind="indices", text=stem) for row, stem in rows))
    return nodes.made("difference", operand, *(_node_row(phraser, row) for row in nodes.parts))


def _node_row(phraser: "Phraser", row: Tree) -> Tree:
    """Nodes, with dots as items of their own whether or not commas surround them."""
    nodes = [phraser.phrase(piece) for item in row.parts for piece in shapes.split_at_dots(item)]
    return row.made("row", *nodes, text=_stem(row) if any(letter(part).endswith("_") for part in row.walk()) else "")


def _index_rows(phraser: "Phraser", group: Tree) -> list[Tree]:
    """Indices. Without commas each digit is one, and a longer index is put in brackets."""

    def indices(row: Tree) -> list[Tree]:
        if len(row.parts) > 1:
            return [phraser.index(piece) for item in row.parts for piece in shapes.split_at_dots(item)]
        run = factors(row.parts[0])
        digits = [
            [f.made("number", text=d) for d in atom(f).text] if atom(f).kind == "number" else [phraser.index(f)]
            for f in run
        ]
        return [index for part in digits for index in part]

    return [row.made("indices", *indices(row)) for row in group.parts]


def _ordered(phraser: "Phraser", delta: Tree, found: Found) -> Found:
    """Δ^n before a divided difference states its order."""
    tree, end = found
    return (delta.made("ordered", tree, phraser.index(delta.parts[2])) if delta.parts[2] else tree), end
