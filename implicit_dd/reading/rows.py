"""Where the rows and columns of a display part one formula from the next."""

from collections.abc import Sequence
from itertools import pairwise

from .lexemes import JOINTS, Gap, Kind, Lexeme
from .vocabulary import CONDITIONALS, EQUIVALENT, IMPLIES

Lexemes = Sequence[Lexeme]

_PUNCTUATION = (Kind.COMMA, Kind.SEMICOLON, Kind.STOP)
_RANGE_SIGNS = ("∈", "<", "<=", ">", ">=")
_LARGE_GAPS = Gap.ROW | Gap.WIDE | Gap.COLUMNS


def formulas_in(lexemes: Lexemes, *, rows_only: bool = False) -> list[Lexemes]:
    """What has no left side of its own continues the formula before it. The reasons beside rows are left out."""
    segments = _segments(lexemes, Gap.ROW) if rows_only else _segments(_with_remarks_last(lexemes), _LARGE_GAPS)
    segments = [segment for segment in segments if any(lexeme.text != "⋮" for lexeme in segment)] or segments
    if len(segments) == 1:
        return [formula for formula in map(_trimmed, segments) if formula]
    formulas: list[list[Lexeme]] = []
    has_relation = False
    for segment, following in pairwise([*segments, []]):
        if formulas and _is_reason_in_column(segment):
            continue
        relation = Kind.RELATION in _outermost(segment)
        is_left_side = relation or (bool(following) and following[0].kind is Kind.RELATION)
        if not formulas or _is_new(segment, formulas[-1], has_relation, relation, is_left_side):
            formulas.append([])
            has_relation = False
        formulas[-1] += _without_reason(segment) if following and following[0].kind in JOINTS else segment
        has_relation |= relation
    return [formula for formula in map(_trimmed, formulas) if formula]


def _with_remarks_last(lexemes: Lexemes) -> Lexemes:
    """A condition at the end of one row of a chain, such as "for some ξ", is one for the whole chain."""
    if not any(Gap.ROW in lexeme.gap for lexeme in lexemes):
        return lexemes
    chain: list[Lexeme] = []
    remarks: list[Lexeme] = []
    for row, following in pairwise([*_segments(lexemes, Gap.ROW), []]):
        start = _start_of_remark(row) if following and following[0].kind is Kind.RELATION else len(row)
        chain += _trimmed(row[:start]) if row[start:] else row
        remarks += [row[start]._replace(kind=Kind.COMMA, text=","), *_trimmed(row[start:])] if row[start:] else []
    return [*_trimmed(chain), *remarks] if remarks else lexemes


def _start_of_remark(row: Lexemes) -> int:
    """Where words such as "for" or a range follow the row's own relation, or else its end."""
    kinds = _outermost(row)
    for k, lexeme in enumerate(row):
        is_wording = kinds[k] is Kind.PROSE and not CONDITIONALS.isdisjoint(lexeme.text.split())
        signs = (row[j].text for j in range(k, len(row)) if kinds[j] is Kind.RELATION)
        is_range = k > 0 and kinds[k - 1] is Kind.COMMA and next(signs, None) in _RANGE_SIGNS
        if (is_wording or is_range) and Kind.RELATION in kinds[:k]:
            return k
    return len(row)


def _is_reason_in_column(segment: Lexemes) -> bool:
    first = segment[0]
    is_words = len(segment) == 1 and first.kind is Kind.PROSE and CONDITIONALS.isdisjoint(first.text.split())
    return is_words and Gap.COLUMNS in first.gap


def _trimmed(formula: list[Lexeme]) -> list[Lexeme]:
    while formula and formula[-1].kind in _PUNCTUATION:
        formula.pop()
    return formula


def _ends_in_joint(lexemes: Lexemes) -> bool:
    """The star of x^* joins nothing."""
    return lexemes[-1].kind in JOINTS and not (len(lexemes) > 1 and lexemes[-2].kind is Kind.SCRIPT)


def _segments(lexemes: Lexemes, parting: Gap) -> list[list[Lexeme]]:
    """What stands between two large gaps outside all brackets. Wide space beside a sign parts nothing."""
    segments: list[list[Lexeme]] = [[]]
    depth = 0
    for lexeme in lexemes:
        gap = lexeme.gap
        if gap is not Gap.NONE and gap is not Gap.BLANK and segments[-1] and gap & parting:
            is_joined = Gap.ROW not in gap and (lexeme.kind in JOINTS or _ends_in_joint(segments[-1]))
            if Gap.DISPLAY in gap or (depth <= 0 and not is_joined):
                segments.append([])
        segments[-1].append(lexeme)
        if lexeme.kind is Kind.OPEN or lexeme.kind is Kind.GRID:
            depth += 1
        elif lexeme.kind is Kind.CLOSE:
            depth -= 1
    return segments if segments[0] else []


def _outermost(segment: Lexemes) -> list[Kind | None]:
    """The kind of each lexeme, or None for those inside brackets."""
    kinds: list[Kind | None] = []
    depth = 0
    for lexeme in segment:
        kind = lexeme.kind
        if kind is Kind.CLOSE:
            depth -= 1
        kinds.append(kind if depth <= 0 else None)
        if kind is Kind.OPEN or kind is Kind.GRID:
            depth += 1
    return kinds


def _is_new(segment: Lexemes, before: Lexemes, has_relation: bool, relation: bool, is_left_side: bool) -> bool:
    first, last = segment[0], before[-1] if before else segment[0]
    if first.kind is Kind.PROSE:
        is_condition = not CONDITIONALS.isdisjoint(first.text.split())
        is_consequence = first.text in (IMPLIES, EQUIVALENT)
        return Gap.ROW in first.gap and (is_consequence or (not is_condition and is_left_side))
    if last.kind is Kind.PROSE and not (Gap.ROW in first.gap and is_left_side and has_relation):
        return False
    if Gap.COLUMNS in first.gap:
        return True
    if first.kind in _PUNCTUATION or (before and _ends_in_joint(before)) or _ends_in_big_sign(before):
        return False
    if first.kind in JOINTS:  # -a = b may be a formula of its own
        is_flush_left = first.text == "-" and Gap.WIDE not in first.gap
        return first.kind is Kind.SIGN and relation and (last.kind in _PUNCTUATION or (has_relation and is_flush_left))
    return last.kind in _PUNCTUATION or Gap.DISPLAY in first.gap or (has_relation and is_left_side)


def _ends_in_big_sign(formula: Lexemes) -> bool:
    """Whether only its limits follow the last Σ, Π or ∫."""
    k = len(formula) - 1
    while k > 0 and formula[k].kind is not Kind.BIG:
        depth = 1 if formula[k].kind is Kind.CLOSE else 0
        while depth and k > 0:
            k -= 1
            depth += {Kind.CLOSE: 1, Kind.OPEN: -1}.get(formula[k].kind, 0)
        if formula[k - 1].kind is not Kind.SCRIPT:
            return False
        k -= 2
    return k >= 0 and formula[k].kind is Kind.BIG


def _without_reason(segment: list[Lexeme]) -> list[Lexeme]:
    """A row of a chain without the words after it, such as "by symmetry"."""
    kinds = _outermost(segment)
    if Kind.PROSE not in kinds[1:] or not CONDITIONALS.isdisjoint(segment[kinds.index(Kind.PROSE, 1)].text.split()):
        return [] if kinds == [Kind.PROSE] and Gap.ROW not in segment[0].gap else segment
    start = kinds.index(Kind.PROSE, 1)
    return segment if kinds[start + 1 : start + 2] == [Kind.SIGN] else segment[:start]
