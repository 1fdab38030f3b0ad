"""Corrections to a list of lexemes that need a look at their neighbours."""

from collections.abc import Sequence

from .conventions import COUNTERS
from .lexemes import JOINTS, OPERAND_ENDS, Dialect, Gap, Kind, Lexeme
from .vocabulary import ARITIES

_AFTER_PLACE = frozenset([Kind.CLOSE, Kind.COMMA, Kind.SCRIPT, Kind.SIGN])
_NOTHING = Lexeme(Kind.END, "", 0)


def regrouped(lexemes: list[Lexeme], dialect: Dialect) -> list[Lexeme]:
    lexemes = _with_joints_settled(lexemes)
    if dialect is not Dialect.FORMULA:
        lexemes = _with_decimals_joined(lexemes)
    return _as_printed(lexemes) if dialect is Dialect.PRINTED else lexemes


def _with_joints_settled(lexemes: Sequence[Lexeme]) -> list[Lexeme]:
    """A centred dot without an operand is an argument's place, and a sign that a new row repeats counts once."""
    result = [_NOTHING]
    for k, lexeme in enumerate(lexemes):
        if lexeme.kind in JOINTS:
            before = result[-1]
            if before.kind is lexeme.kind and Gap.ROW in lexeme.gap and before.text == lexeme.text.replace("·", "*"):
                continue
            if lexeme.text == "·":
                after = lexemes[k + 1].kind if k + 1 < len(lexemes) else Kind.END
                is_place = before.kind not in OPERAND_ENDS or after in _AFTER_PLACE
                lexeme = lexeme._replace(kind=Kind.PLACE) if is_place else lexeme._replace(text="*")
        result.append(lexeme)
    return result[1:]


def _with_decimals_joined(lexemes: Sequence[Lexeme]) -> list[Lexeme]:
    """0,5 as one number, and 0.33… as a number that is cut off."""
    commas = _decimal_commas(lexemes)
    result: list[Lexeme] = []
    for k, lexeme in enumerate(lexemes):
        before = result[-1] if result else _NOTHING
        following = lexemes[k + 1].kind if k + 1 < len(lexemes) else Kind.END
        is_cut = lexeme.kind is Kind.DOTS and before.kind is Kind.NUMBER and "." in before.text
        if k - 1 in commas:
            result[-2:] = [result[-2]._replace(text=f"{result[-2].text}.{lexeme.text}")]
        elif is_cut and following not in (Kind.NUMBER, Kind.LETTER, Kind.OPEN):
            result[-1] = before._replace(text=before.text + "…")
        else:
            result.append(lexeme)
    return result


def _decimal_commas(lexemes: Sequence[Lexeme]) -> set[int]:
    """One between digits is decimal where no list can stand. Then so are those in round brackets."""
    if any(lexeme.kind is Kind.NUMBER and "." in lexeme.text for lexeme in lexemes):
        return set()
    padded = [_NOTHING] * 3 + list(lexemes) + [_NOTHING] * 3
    certain: set[int] = set()
    possible: set[int] = set()
    opened: list[str] = []
    for k, lexeme in enumerate(lexemes):
        letter, sign, whole, _, fraction, following, further = padded[k : k + 7]
        if lexeme.kind in (Kind.OPEN, Kind.GRID):
            opened.append("_" if whole.kind is Kind.SCRIPT and whole.text != "^" else lexeme.text)
        elif lexeme.kind is Kind.CLOSE and opened:
            opened.pop()
        is_tight = lexeme.kind is Kind.COMMA and not lexeme.gap and not fraction.gap
        if not (is_tight and whole.kind is fraction.kind is Kind.NUMBER) or sign.kind is Kind.SCRIPT:
            continue
        goes_on = (
            following.kind is Kind.COMMA and further.kind is not Kind.END and not further.gap
        ) or further.kind is Kind.DOTS
        is_list = (
            goes_on or (sign.kind is Kind.COMMA and not whole.gap) or (sign.text == "=" and letter.text in COUNTERS)
        )
        if not is_list and not {"_", "[", r"\{"} & set(opened[-1:]) and "_" not in opened:
            (possible if opened[-1:] == ["("] else certain).add(k)
    return certain | possible if certain else set()


def _as_printed(lexemes: Sequence[Lexeme]) -> list[Lexeme]:
    """Without the braces that TeX does not show, where they hold more than one factor: {a+b}^2 is a + b²."""
    dropped: set[int] = set()
    opened: list[tuple[int, bool, int]] = []
    arguments_due = 0
    for k, lexeme in enumerate(lexemes):
        is_argument, arguments_due = arguments_due > 0, max(0, arguments_due - 1)
        if lexeme.kind in (Kind.OPEN, Kind.GRID):
            opened.append((k, is_argument, arguments_due))
            arguments_due = 0
        elif lexeme.kind is Kind.CLOSE and opened:
            start, is_argument, arguments_due = opened.pop()
            if lexeme.text == lexemes[start].text == "{" and not is_argument and _is_mere_braces(lexemes, start, k):
                dropped |= {start, k}
        elif lexeme.kind in (Kind.COMMAND, Kind.SCRIPT):
            arguments_due += ARITIES.get(lexeme.text, 1)
    result: list[Lexeme] = []
    gap = Gap.NONE
    for k, lexeme in enumerate(lexemes):
        gap |= lexeme.gap
        if result and _goes_on_number(lexemes, k):
            result[-1] = result[-1]._replace(text=result[-1].text + lexeme.text)
            gap = Gap.NONE
        elif k not in dropped:
            result.append(lexeme._replace(gap=gap))
            gap = Gap.NONE
    return result


def _goes_on_number(lexemes: Sequence[Lexeme], k: int) -> bool:
    """TeX prints no blank between digits. Those that are arguments, as in x^2 3, stand apart all the same."""
    first, lexeme = lexemes[k - 1], lexemes[k]
    is_argument = any(other.kind in (Kind.SCRIPT, Kind.COMMAND) for other in lexemes[max(0, k - 3) : k - 1][-1:]) or (
        k > 2 and lexemes[k - 2].kind in (Kind.NUMBER, Kind.LETTER, Kind.CLOSE)
    )
    are_digits = first.kind is lexeme.kind is Kind.NUMBER and (first.text + lexeme.text).isdecimal()
    return are_digits and lexeme.gap is Gap.BLANK and not is_argument


def _is_mere_braces(lexemes: Sequence[Lexeme], start: int, end: int) -> bool:
    r"""Those of {a \over b} and {x^2}^3 do change what is printed, and those of \sin{ab} show what is meant."""
    outermost, depth = [], 0
    for lexeme in lexemes[start + 1 : end]:
        depth -= 1 if lexeme.kind is Kind.CLOSE else 0
        outermost += [lexeme.kind] if depth == 0 else []
        depth += 1 if lexeme.kind in (Kind.OPEN, Kind.GRID) else 0
    has_joint = not JOINTS.isdisjoint(outermost)
    is_scripted = end + 1 < len(lexemes) and lexemes[end + 1].kind in (Kind.SCRIPT, Kind.MARK)
    if Kind.INFIX in outermost or (is_scripted and Kind.SCRIPT in outermost[-3:]):
        return False
    return has_joint or is_scripted or lexemes[start - 1].kind is not Kind.FUNCTION
