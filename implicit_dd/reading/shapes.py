"""Questions about the look of a syntax tree."""

import re
from itertools import groupby

from .syntax import NOTHING, Tree

USUAL_FUNCTIONS = frozenset("fghFGH")
POSSIBLE_FUNCTIONS = USUAL_FUNCTIONS | {*"pquvwyPQ", "phi", "varphi", "psi", "omega", "ell"}


def atom(tree: Tree) -> Tree:
    """What a factor is without its scripts; nothing, for any other tree."""
    return tree.parts[0] if tree.kind == "factor" else NOTHING


def is_bare(tree: Tree) -> bool:
    """Whether this is a factor with no script and no mark."""
    return tree.kind == "factor" and not (tree.text or tree.parts[1] or tree.parts[2])


def items(group: Tree) -> list[Tree]:
    """All that commas and semicolons separate."""
    return [item for row in group.parts for item in row.parts]


def factors(tree: Tree) -> list[Tree]:
    """What stands side by side."""
    return list(tree.parts) if tree.kind == "chain" else [tree]


def unbraced(tree: Tree) -> Tree:
    """The tree without the braces that only TeX sees."""
    while is_bare(tree) and atom(tree).kind == "group" and atom(tree).text == "{" and len(items(atom(tree))) == 1:
        tree = items(atom(tree))[0]
    return tree


def group_of(tree: Tree, openings: str) -> Tree:
    """The group that a factor consists of, if it opens with one of these brackets."""
    group = atom(tree)
    if group.kind == "group" and group.text == "{" and len(items(group)) == 1 and is_bare(items(group)[0]):
        return group_of(items(group)[0], openings) or (group if "{" in openings else NOTHING)
    return group if group.kind == "group" and group.text in list(openings) else NOTHING


def letter(tree: Tree) -> str:
    """The name of a factor that is a letter. p_n gives "p_", since p and p_n may be different things."""
    if atom(tree).kind not in ("name", "word"):
        return ""
    return atom(tree).text + "_" * bool(tree.parts[1])


def has_dots(trees: list[Tree]) -> bool:
    return any(atom(factor).kind == "dots" for tree in trees for factor in factors(tree))


def is_simple_argument(group: Tree) -> bool:
    """Whether brackets hold what nobody would bracket in a product: a list, a symbol, a number, or a call."""
    first, *others = items(group)
    if others or (first.kind == "chain" and len(first.parts) == 2 and is_call(*first.parts)):
        return True
    return atom(first).kind in ("name", "number", "place", "constant") and not first.parts[2] and not first.text


def is_call(head: Tree, after: Tree) -> bool:
    group = group_of(after, "(")
    return bool(letter(head) and letter(head) not in ("x", "x_", "y_") and group and is_simple_argument(group))


def is_index_run(group: Tree) -> bool:
    """Whether brackets hold the paper's shorthand, indices side by side: [012], [01;1], [0⋯n], [i_0 i_k]."""
    if any(len(row.parts) > 1 for row in group.parts):
        return False
    run = [factor for item in items(group) for factor in factors(item)]

    def is_index(factor: Tree) -> bool:
        if factor.kind != "factor" or factor.parts[2] or factor.text:
            return False
        if atom(factor).kind == "name":
            return bool(re.fullmatch(r"[a-di-s]_?|[uvw]_", letter(factor)))
        return atom(factor).kind == "dots" or atom(factor).text.isdigit() or bool(group_of(factor, "("))

    if not all(map(is_index, run)):
        return False
    if has_dots(run):
        return not all(letter(factor) in ("a_", "b_", "c_", "s_", "u_", "w_", "") for factor in run) or any(
            atom(factor).kind == "number" for factor in run
        )
    if len(run) == len(group.parts):  # one index to a variable: [0]y and [0;1]g, but not [a]f
        return all(atom(factor).kind == "number" or letter(factor)[:1] in tuple("ijklmn") for factor in run)
    return not all(group_of(factor, "(") for factor in run[1:]) or atom(run[0]).kind == "number"


def is_node_list(group: Tree) -> bool:
    """Whether square brackets hold a list, and so cannot be mere brackets."""
    return (
        len(items(group)) > 1
        or any(atom(factor).kind == "underbrace" for factor in factors(items(group)[0]))
        or (
            has_dots(items(group))
            and all(letter(f).endswith("_") or atom(f).kind == "dots" for f in factors(items(group)[0]))
        )
    )


def at(run: list[Tree], k: int) -> Tree:
    """run[k], or nothing past the end."""
    return run[k] if k < len(run) else NOTHING


def unapplied(tree: Tree) -> set[str]:
    """The letters in a tree that have no brackets beside them, subscripts and exponents apart."""
    if tree.kind == "factor":
        return {letter(tree)} if letter(tree) else unapplied(tree.parts[0])
    run = list(tree.parts)
    if tree.kind == "chain":
        beside = zip([NOTHING, *run], run, [*run[1:], NOTHING], strict=False)
        run = [
            f for before, f, after in beside if not (letter(f) and (group_of(after, "([") or _takes_function(before)))
        ]
    return set().union(*map(unapplied, run))


def _takes_function(factor: Tree) -> bool:
    return atom(factor).kind == "group" and atom(factor).text in ("[", r"\{", "⟨")


def split_at_dots(item: Tree, in_list: bool = True) -> list[Tree]:
    """An item of a list, cut where a comma is missing beside dots: x_1 … x_n gives three items."""
    if not in_list or item.kind != "chain" or not has_dots([item]):
        return [item]
    runs = [list(run) for _, run in groupby(item.parts, lambda factor: atom(factor).kind == "dots")]
    return [run[0] if len(run) == 1 else run[0].made("chain", *run) for run in runs]
