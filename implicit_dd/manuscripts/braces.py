"""Slips that only the printed page shows: braces that were meant as brackets, and a script that lacks its braces."""

import re
from collections.abc import Iterator

from ..checking.verdicts import Repair

_LONG_SCRIPT = re.compile(r"([_^])(\d\d+)")
_BRACED_SUM = re.compile(r"\{([^{}]+[-+][^{}]+)\}")
_TAKES_AN_ARGUMENT = re.compile(r"(?:\\[A-Za-z]+|[_^}\]\\])\s*$")


def retypings(text: str) -> Iterator[Repair]:
    for match in _LONG_SCRIPT.finditer(text):
        yield _repair(match, f"{match[1]}{{{match[2]}}}", "TeX raises or lowers only one digit")
    for match in _BRACED_SUM.finditer(text):
        if not _TAKES_AN_ARGUMENT.search(text, 0, match.start()):
            yield _repair(match, f"({match[1]})", "TeX does not print braces")


def _repair(match: re.Match[str], new: str, reason: str) -> Repair:
    repaired = match.string[: match.start()] + new + match.string[match.end() :]
    return Repair(f"it holds with {new} for {match[0]}, since {reason}", repaired, match.start(), match[0], new)
