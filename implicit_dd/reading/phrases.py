"""Settling what factors that stand side by side mean: a product, a call, a divided difference or a sum.

Which letters are functions shows only in the whole formula, so it is gone through in rounds: the first
ones collect the evidence that the last relies on. meaning.py lists the kinds of tree that come out.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..limits import MAX_DEPTH, too_deep
from . import shapes
from .notations import read_difference
from .reach import divisor, product_of, split_product
from .shapes import POSSIBLE_FUNCTIONS, USUAL_FUNCTIONS, atom, factors, group_of, is_bare, items, letter, unbraced
from .syntax import NOTHING, Tree, Unreadable
from .vocabulary import INVERSES

_BRACKETED_FUNCTIONS = {"|": "abs", "⌊": "floor", "⌈": "ceiling"}
_SUBSCRIPTED_FUNCTIONS = ("log", "besselj", "bessely", "besseli", "besselk")


@dataclass
class Letters:
    """What is known of the letters of some formulas. A letter with a subscript is listed with an underscore."""

    functions: set[str] = field(default_factory=set)
    variables: set[str] = field(default_factory=lambda: {"x"})
    numbers: set[str] = field(default_factory=set)
    """Letters that stand alone somewhere, outside the function of a divided difference."""
    suspects: set[str] = field(default_factory=set)
    """Letters that are functions unless they are among `numbers`."""
    of_y: set[str] = field(default_factory=set)
    """Functions that are called on y, as h(y). Their shorthand [01]h has the nodes y_0, y_1."""
    postfix_votes: int = 0


def phrased(
    trees: Sequence[Tree], functions: Collection[str] = (), variables: Collection[str] = ("x",)
) -> tuple[list[Tree], Letters]:
    """The trees with their phrases settled, and what that showed of the letters."""
    letters = Letters(set(functions), set(variables))
    for _ in range(2):
        letters.numbers -= letters.functions - {"y"}
        for tree in trees:
            Phraser(letters).phrase(tree)
        letters.functions |= letters.suspects - letters.numbers
    return [Phraser(letters).phrase(tree) for tree in trees], letters


class Phraser:
    """Turns syntax trees into trees with one meaning."""

    def __init__(self, letters: Letters) -> None:
        self.letters = letters
        self.in_operand = False

    @contextmanager
    def inside_operand(self) -> Iterator[None]:
        """Within the function that an operator acts on, a letter alone is no sign of a number."""
        outside, self.in_operand = self.in_operand, True
        yield
        self.in_operand = outside

    def phrase(self, tree: Tree) -> Tree:
        if tree.kind in ("term", "chain", "factor"):
            return self.term(tree)
        return replace(tree, parts=tuple(map(self.phrase, tree.parts))) if tree.parts else tree

    def term(self, tree: Tree) -> Tree:
        """Chains of factors between multiplication and division signs. A Σ or Π acts on what follows it."""
        first, *operations = tree.parts if tree.kind == "term" else [tree]
        links = [("*", first), *((operation.text, operation.parts[0]) for operation in operations)]
        units: list[Tree] = []
        while links:
            sign, chain = links.pop(0)
            if links and links[0][0] == "/" and _is_leibniz(chain, links[0][1]):
                chain = chain.made("factor", chain.made("frac", chain, links.pop(0)[1]), NOTHING, NOTHING)
            run = factors(chain)
            big = next((k for k, factor in enumerate(run) if atom(factor).kind == "big"), len(run))
            if big == 1 < len(run) and group_of(run[0], "[") and shapes.is_node_list(atom(run[0])):  # [a,b]Π…
                rest = run[1].made("group", run[1].made("row", _chain(run[1:])), text="(")
                run, big = [run[0], rest.made("factor", rest, NOTHING, NOTHING)], 2
            found = [self.phrase(chain)] if chain.kind == "signed" else self.units(run[:big])
            if big < len(run):
                found += self.big_operator(run[big], run[big + 1 :], links)
                links = []
            if sign == "/":
                found = divisor(units, found)
            elif sign == "∘":
                found[0] = found[0].made("compose", units.pop(), found[0])
            units += found
        return product_of(units)

    def big_operator(self, head: Tree, run: list[Tree], links: list[tuple[str, Tree]]) -> list[Tree]:
        if not run:
            if not links or links[0][0] != "*":
                raise Unreadable("this sum or product has no term", head)
            run, links = factors(links[0][1]), links[1:]
        body = run[0].made("term", _chain(run), *(chain.made("operation", chain, text=sign) for sign, chain in links))
        if head.text:
            raise Unreadable("cannot tell what the mark on this sum or product means", head)
        lower = head.made("row", *(self.phrase(item) for item in _script_items(head.parts[1])))
        inside = self.term(body)
        outside: list[Tree] = []
        if atom(head).text == "prod":
            inside, outside = split_product(lower, inside)
        return [head.made("big", lower, self.phrase(head.parts[2]), inside, text=atom(head).text), *outside]

    def units(self, run: list[Tree]) -> list[Tree]:
        """The factors of a product."""
        found: list[Tree] = []
        k = 0
        while k < len(run):
            unit, k = read_difference(self, run, k) or self.unit(run, k)
            if found and unit.kind == found[-1].kind == "number":
                raise Unreadable("two numbers in a row", unit)
            found.append(unit)
        return found

    def unit(self, run: list[Tree], k: int) -> tuple[Tree, int]:
        """The factor that starts at run[k], with its arguments, and where the next one starts."""
        factor, after = run[k], shapes.at(run, k + 1)
        if atom(factor).kind == "function":
            return self.application(run, k)
        if atom(factor).kind == "frac" and _is_leibniz(*atom(factor).parts):
            return self.leibniz(run, k)
        if letter(factor) == "O" and after.gap != "," and (group := group_of(after, "(")):
            return factor.made("order", *map(self.phrase, items(group))), k + 2
        arguments = group_of(after, "(")
        if arguments and not after.parts[1] and self.takes_arguments(factor, after):
            if letter(factor) and not _is_partial(factor):
                self.letters.functions.add(letter(factor))
                if [letter(item) for item in items(arguments)] == ["y"]:
                    self.letters.of_y.add(letter(factor))
            with self.inside_operand():
                head = self.scripted(factor)
            call = factor.made(
                "call",
                head,
                *(
                    self.phrase(a)
                    for item in items(arguments)
                    for a in shapes.split_at_dots(item, len(items(arguments)) > 1)
                ),
            )
            return self.with_scripts(call, after), k + 2
        if letter(factor) and not (arguments or self.in_operand or "'" in factor.text or _derivative_orders(factor)):
            self.letters.numbers.add(letter(factor))
        return self.scripted(factor), k + 1

    def takes_arguments(self, head: Tree, after: Tree) -> bool:
        name, arguments = letter(head), group_of(after, "(")
        if "'" in head.text or _derivative_orders(head):
            return True
        if not name:
            return bool(group_of(head, "(")) and self.is_function_like(head) and shapes.is_simple_argument(arguments)
        if name in self.letters.variables or name in ("x_", "y_") or "!" in head.text:
            return len(items(arguments)) > 1
        if name == "y" or after.gap == "," or _is_partial(head):
            return shapes.is_simple_argument(arguments) or (
                after.gap != "," and name in self.letters.functions - self.letters.numbers
            )
        if name in self.letters.functions or atom(head).kind == "word" or atom(after).text == "{":
            return True
        if head.parts[2]:
            return name in USUAL_FUNCTIONS and shapes.is_simple_argument(arguments)
        if name in USUAL_FUNCTIONS:  # h(x + 1) is a call unless h also stands alone
            self.letters.suspects.add(name)
        return shapes.is_simple_argument(arguments)

    def is_function_like(self, factor: Tree) -> bool:
        """Whether a factor is made of functions that have no arguments yet, as (fg) or (f∘g)."""
        return bool(
            (shapes.unapplied(factor) - {"y"}) & (self.letters.functions | (USUAL_FUNCTIONS - self.letters.numbers))
        )

    def scripted(self, factor: Tree) -> Tree:
        """A factor alone."""
        base, sub, _ = factor.parts
        if base.kind in ("name", "word"):
            indices = map(self.index, _script_items(sub))
            name, derived = letter(factor), "'" in factor.text or bool(_derivative_orders(factor))
            if _is_partial(factor):
                return self.with_scripts(factor.made("partial", text=_partial_subscript(factor)), factor)
            if derived:
                self.letters.functions.add(name)
            return self.with_scripts(factor.made("symbol", *indices, text=base.text), factor)
        if base.kind in ("hat", "bar", "tilde"):
            inner = unbraced(base.parts[0])
            if sub:
                inner = replace(inner, parts=(atom(inner), sub, NOTHING)) if is_bare(inner) else NOTHING
            if not inner:
                raise Unreadable("cannot read this accent", factor)
            return self.with_scripts(factor.made("accent", self.phrase(inner), text=base.kind), factor)
        if base.kind == "underbrace":
            return self.repetition(factor)
        if sub:
            raise Unreadable("cannot read this subscript", sub)
        if base.kind == "group":
            return self.with_scripts(self.group(base), factor)
        return self.with_scripts(self.phrase(base), factor)

    def index(self, tree: Tree) -> Tree:
        """A subscript. Its letters are indices or labels, never functions."""
        for head, after in (pair for chain in tree.walk() if chain.kind == "chain" for pair in pairwise(chain.parts)):
            if letter(head) and group_of(after, "(") and shapes.is_simple_argument(group_of(after, "(")):
                raise Unreadable("cannot read a function in a subscript", head)
        return Phraser(Letters(variables={letter(part) for part in tree.walk()})).phrase(tree)

    def group(self, group: Tree) -> Tree:
        if len(items(group)) > 1:
            return group.made(
                "tuple", *(self.phrase(p) for item in items(group) for p in shapes.split_at_dots(item)), text=group.text
            )
        inner = self.phrase(items(group)[0])
        if group.text in _BRACKETED_FUNCTIONS:
            return group.made("apply", inner, text=_BRACKETED_FUNCTIONS[group.text])
        if group.text == "⟨":
            raise Unreadable("cannot read these angle brackets", group)
        return inner if group.text == "{" and inner.kind != "number" else group.made("bracketed", inner)

    def repetition(self, factor: Tree) -> Tree:
        """x, …, x under a brace that gives the count."""
        inside = [f for item in _script_items(atom(factor).parts[0]) for f in factors(item) if atom(f).kind != "dots"]
        count = factor.parts[1] or factor.parts[2]
        if len(set(inside)) != 1 or not count:
            raise Unreadable("a brace must span one repeated node, and give its count", factor)
        return factor.made("repeated", self.phrase(inside[0]), self.phrase(count))

    def with_scripts(self, tree: Tree, factor: Tree) -> Tree:
        """The tree under the factor's primes, exponent and factorial signs."""
        orders, exponent = _derivative_orders(factor), factor.parts[2]
        marks = factor.text if "^" in factor.text else factor.text + "^"
        for mark in re.findall(r"'+|!+|\^", marks):
            if mark[0] == "'":
                tree = factor.made("derived", tree, factor.made("number", text=str(len(mark))))
            elif mark[0] == "!":
                if len(mark) > 2:
                    raise Unreadable("too many factorial signs", factor)
                tree = factor.made("factorial", tree, text=mark)
            elif orders and (tree.kind == "symbol" or self.is_function_like(factor)) and tree.kind != "call":
                is_roman = [letter(part) for part in factors(orders[0])] == ["i", "v"]
                tree = factor.made(
                    "derived", tree, *([factor.made("number", text="4")] if is_roman else map(self.index, orders))
                )
            elif (
                letter(factor) == "x"
                and atom(exponent).text == "{"
                and (label := group_of(exponent, "("))
                and shapes.is_simple_argument(label)
            ):
                raise Unreadable("x^{(k)} may be a power, a derivative or a label; write which", exponent)
            elif (
                atom(exponent).text == "{"
                and group_of(exponent, "[")
                and shapes.is_simple_argument(group_of(exponent, "["))
            ):
                raise Unreadable("cannot tell what these square brackets in an exponent mean", exponent)
            elif exponent:
                tree = factor.made("power", tree, self.phrase(exponent))
        return tree

    def application(self, run: list[Tree], k: int) -> tuple[Tree, int]:
        """sin(x), sin² x, log₂ x, or a bare sin."""
        head, after = run[k], shapes.at(run, k + 1)
        if [atom(factor).kind for factor in run[k : k + MAX_DEPTH + 1]].count("function") > MAX_DEPTH:
            raise too_deep()
        name, (_, sub, sup) = atom(head).text, head.parts
        if sub and name not in _SUBSCRIPTED_FUNCTIONS:
            raise Unreadable("cannot read this subscript", sub)
        group = group_of(after, "({[")
        is_bare_function = self.in_operand and after.gap == "," and k and group_of(run[k - 1], "[")
        if is_bare_function or (group.text == "[" and shapes.is_node_list(group)):  # as in [a,b]sin [b,c]sin
            group, arguments, end = NOTHING, [head.made("place", text=name)], k + 1
        elif name in INVERSES and group.text == "(" and _is_multiple_angle(group, shapes.at(run, k + 2)):
            group, arguments, end = NOTHING, [product_of(self.units(run[k + 1 : k + 3]))], k + 3
        elif group:
            arguments, end = [self.phrase(item) for item in items(group)], k + 2
        else:
            end = k + 1
            if atom(after).kind == "function" or group_of(after, "|⌊⌈"):
                argument, end = self.unit(run, k + 1)
                arguments = [argument]
            else:
                while end < len(run) and self.continues_argument(run, end, end == k + 1):
                    end += 1
                arguments = (
                    [product_of(self.units(run[k + 1 : end]))] if end > k + 1 else [head.made("place", text=name)]
                )
        if sub:
            arguments.insert(len(arguments) if name == "log" else 0, self.phrase(sub))
        if unbraced(sup).kind == "signed" and unbraced(sup).text == "-" and atom(unbraced(sup).parts[0]).text == "1":
            tree = head.made("apply", *arguments, text=f"{name}^-1")
        elif "'" in head.text or _derivative_orders(head):
            bare = head.made("apply", head.made("place", text=name), text=name)
            orders = _derivative_orders(head)
            function = head.made("derived", bare, *map(self.index, orders)) if orders else self.with_scripts(bare, head)
            tree = head.made("call", function, *arguments)
        else:
            tree = self.with_scripts(head.made("apply", *arguments, text=name), head)
        if group and after.parts[1]:
            raise Unreadable("cannot read this subscript", after.parts[1])
        return self.with_scripts(tree, after) if group else tree, end

    def continues_argument(self, run: list[Tree], k: int, first: bool) -> bool:
        """Whether run[k] is still part of the argument of a function without brackets, as in sin 2πx."""
        factor = run[k]
        if group_of(factor, "("):
            return self.takes_arguments(run[k - 1], factor)
        if atom(factor).kind not in ("number", "name", "constant", "frac", "sqrt", "root", "place"):
            return False
        is_exponential = atom(factor).text == "e" and factor.parts[2]
        is_call = group_of(shapes.at(run, k + 1), "([") and (
            letter(factor) in self.letters.functions or "'" in factor.text
        )
        return first or not (factor.gap == "," or is_exponential or is_call or "'" in factor.text)

    def leibniz(self, run: list[Tree], k: int) -> tuple[Tree, int]:
        """dy/dx, ∂²g/∂x∂y, or d/dx and what follows it."""
        top, bottom = (factors(unbraced(part)) for part in atom(run[k]).parts)
        by = [factor for factor in bottom if letter(factor) not in ("d", "∂")]
        one = run[k].made("number", text="1")
        pairs = [(self.index(replace(f, parts=(*f.parts[:2], NOTHING))), self.index(f.parts[2]) or one) for f in by]
        if not pairs or not all(map(letter, by)):
            raise Unreadable("cannot read this derivative", run[k])
        rest = top[1:] or run[k + 1 :]
        if not rest:
            raise Unreadable("this derivative has nothing to act on", run[k])
        if len(rest) == 1 and letter(rest[0]) and letter(rest[0]) != letter(by[0]):
            self.letters.functions.add(letter(rest[0]))
        with self.inside_operand():
            operand = product_of(self.units(rest))
        total = self.index(top[0].parts[2]) or one
        tree = run[k].made("leibniz", operand, total, *(part for pair in pairs for part in pair), text=letter(top[0]))
        if not top[1:]:
            return tree, len(run)
        tree = self.with_scripts(tree, run[k])
        if (arguments := group_of(shapes.at(run, k + 1), "(")) and shapes.is_simple_argument(arguments):
            return self.with_scripts(tree.made("call", tree, *map(self.phrase, items(arguments))), run[k + 1]), k + 2
        return tree, k + 1


def _chain(run: Sequence[Tree]) -> Tree:
    return run[0] if len(run) == 1 else run[0].made("chain", *run)


def _is_multiple_angle(group: Tree, after: Tree) -> bool:
    """cos(n + 1)θ."""
    inside = {letter(part) for part in group.walk()} - {""}
    is_count = bool(inside) and inside <= set("jkmnN") and items(group)[0].kind == "sum"
    return (
        is_count
        and not after.gap
        and (atom(after).kind == "constant" or letter(after) not in ("", *POSSIBLE_FUNCTIONS))
    )


def _script_items(script: Tree) -> list[Tree]:
    script = unbraced(script)
    return items(group) if is_bare(script) and (group := group_of(script, "{")) else [script] if script else []


def _derivative_orders(factor: Tree) -> list[Tree]:
    """The n of f^{(n)}. In plain text, x^(n) is a power."""
    exponent = factor.parts[2]
    if atom(exponent).text != "{" or not is_bare(unbraced(exponent)) or atom(factor).kind in ("number", "constant"):
        return []
    is_number = letter(factor) in ("x", "e") or (
        atom(factor).kind == "group" and not any(letter(part) in POSSIBLE_FUNCTIONS for part in atom(factor).walk())
    )
    return [] if is_number else items(group_of(unbraced(exponent), "("))


def _is_leibniz(top: Tree, bottom: Tree) -> bool:
    above, below = factors(unbraced(top)), factors(unbraced(bottom))
    return letter(above[0]) == letter(below[0]) in ("d", "∂") and len(below) > 1


def _partial_subscript(factor: Tree) -> str:
    return ",".join("".join(atom(f).text or "?" for f in factors(item)) for item in _script_items(factor.parts[1]))


def _is_partial(factor: Tree) -> bool:
    """g_{21}, g_{10,2} or g_{xxy}: a partial derivative of the paper's g."""
    return letter(factor) == "g_" and bool(re.fullmatch(r"\d\d|\d+,\d+|[xy]+", _partial_subscript(factor)))
