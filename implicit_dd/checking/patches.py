"""An edit of an expression, as a change to the author's text and in words."""

from collections.abc import Callable
from typing import NamedTuple

from ..reading.spans import LONGEST_QUOTATION, Span, Spans
from .verdicts import Repair

_TELLING_LENGTH = 8
"""A shorter piece of a formula is told with the term that it stands in."""


class Patch(NamedTuple):
    span: Span
    new: str
    words: str

    def repair(self, spans: Spans) -> Repair:
        (start, end), text = self.span, spans.text
        words, around = self.words, spans.surroundings(start + 1 if text[start] in "+-" else start)
        is_inside = around.start <= start < around.end and r"\begin" not in spans.quoted(around)
        if end - start < _TELLING_LENGTH and is_inside and _quoted(spans, around) not in words:
            words += f" in {_quoted(spans, around)}"
        return Repair(f"it holds {words}", text[:start] + self.new + text[end:], start, text[start:end], self.new)


Patcher = Callable[[Spans], Patch]


def _quoted(spans: Spans, span: Span) -> str:
    text = spans.quoted(span)
    return text if len(text) <= LONGEST_QUOTATION else text[:LONGEST_QUOTATION] + "…"


def signed(position: int, sign: str) -> Patcher:
    """Another sign before a term."""

    def patch(spans: Spans) -> Patch:
        term, old = spans.term(position), spans.sign(position)
        words = f"with {sign.replace('-', '−')} before {_quoted(spans, term)}"
        if old is None and spans.is_bare_script(term.start):
            return Patch(term, f"{{{sign}{spans.quoted(term)}}}", words)
        return Patch(old or Span(term.start, term.start), sign, words)

    return patch


def with_plus(position: int) -> Patcher:
    """A + before what was a factor."""

    def patch(spans: Spans) -> Patch:
        rest = Span(spans.factor(position).start, spans.term(position).end)
        return Patch(rest, "+ " + spans.text[rest.start : rest.end], f"with + before {_quoted(spans, rest)}")

    return patch


def replaced(position: int, new: str, *, is_sum: bool = False) -> Patcher:
    """Something else for a number or a letter. In `new`, # stands for that."""

    def patch(spans: Spans) -> Patch:
        leaf = spans.leaf(position)
        plain = text = new.replace("#", spans.quoted(leaf))
        if spans.is_bare_script(position) and len(text) > 1:
            text = f"{{{text}}}"
        elif is_sum and not spans.is_whole_term(position):
            text = f"({text})"
        text += " " if text[-1].isalpha() and "\\" in text else ""
        return Patch(leaf, text, f"with {plain} for {spans.quoted(leaf)}")

    return patch


def like(position: int, model: int) -> Patcher:
    """The letter at `model` for another."""
    return lambda spans: replaced(position, spans.quoted(spans.leaf(model)))(spans)


def exchanged(firsts: list[int], seconds: list[int]) -> Patcher:
    """Two letters, each in all places of the other."""

    def patch(spans: Spans) -> Patch:
        first, second = (spans.quoted(spans.leaf(own[0])) for own in (firsts, seconds))
        changes = sorted((spans.leaf(p), new) for own, new in ((firsts, second), (seconds, first)) for p in own)
        start, end, text = changes[0][0].start, changes[0][0].start, ""
        for span, new in changes:
            text, end = text + spans.text[end : span.start] + new + (" " if "\\" in new else ""), span.end
        return Patch(Span(start, end), text, f"with {first} and {second} exchanged")

    return patch


def multiplied(position: int, text: str) -> Patcher:
    """A further factor before a term."""

    def patch(spans: Spans) -> Patch:
        term = spans.term(position)
        joint = r" \cdot " if spans.text[term.start].isdigit() else " "
        return Patch(
            Span(term.start, term.start), text + joint, f"with the factor {text} before {_quoted(spans, term)}"
        )

    return patch


def without_term(position: int) -> Patcher:
    def patch(spans: Spans) -> Patch:
        term, sign = spans.term(position), spans.sign(position)
        return Patch(Span((sign or term).start, term.end), "", f"without the term {_quoted(spans, term)}")

    return patch


def without_factor(position: int) -> Patcher:
    def patch(spans: Spans) -> Patch:
        factor = spans.factor(position)
        joint = next((j for j in (r"\cdot ", r"\cdot", r"\times", "*") if spans.text.startswith(j, factor.end)), "")
        return Patch(Span(factor.start, factor.end + len(joint)), "", f"without the factor {_quoted(spans, factor)}")

    return patch


def rewritten(position: int, change: Callable[[str], str]) -> Patcher:
    """A factor with other marks."""

    def patch(spans: Spans) -> Patch:
        factor = spans.factor(position)
        new = change(spans.quoted(factor))
        return Patch(factor, new, f"with {new} for {spans.quoted(factor)}")

    return patch


def with_term(position: int, term: str) -> Patcher:
    """A further term, with its sign, after the one that is here."""

    def patch(spans: Spans) -> Patch:
        end = spans.term(position).end
        return Patch(
            Span(end - 1, end),
            f"{spans.text[end - 1]} {term}",
            f"with the further term {term} after {_quoted(spans, spans.term(position))}",
        )

    return patch
