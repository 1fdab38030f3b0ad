"""Names in LaTeX. A name that is not plainly mathematical is set as text, and can never act as a command."""

import re

from ..names import GREEK, split_name

_COMMANDS = frozenset([*GREEK, "ell"]) - {"pi"}
_ACCENTED = re.compile(r"(.+?)(hat|bar|tilde)")
_COMPUTED_SUBSCRIPT = re.compile(r"([A-Za-z]+)_\{([A-Za-z0-9+\-,]+)\}")


def latex_name(name: str) -> str:
    r"""
    >>> latex_name("x10"), latex_name("y0_2"), latex_name("lambda"), latex_name("rate"), latex_name("a%")
    ('x_{10}', 'y_{0,2}', '\\lambda', '\\mathit{rate}', '\\texttt{a\\char37{}}')
    """
    match = _COMPUTED_SUBSCRIPT.fullmatch(name)
    stem, indices = (match[1], (match[2],)) if match else split_name(name)
    if not (name.isascii() and stem.isalpha()):
        return rf"\texttt{{{''.join(map(_escaped, name))}}}"
    subscript = ",".join(rf"\{index}" if index in _COMMANDS else index for index in indices)
    return _stem(stem) + (f"_{{{subscript}}}" if indices else "")


def _stem(stem: str) -> str:
    if len(stem) == 1:
        return stem
    if stem in _COMMANDS:
        return rf"\{stem}"
    if (match := _ACCENTED.fullmatch(stem)) and (len(match[1]) == 1 or match[1] in _COMMANDS):
        return rf"\{match[2]}{{{_stem(match[1])}}}"
    return rf"\mathit{{{stem}}}"


def _escaped(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    return rf"\char{ord(character)}{{}}" if " " <= character <= "~" else f"<{ord(character)}>"
