"""Text files as people save them, in any usual encoding and with any line ends."""

import codecs
import re
import sys
from pathlib import Path

from .errors import ImplicitDDError, LimitError
from .limits import MAX_TEXT

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def shown_name(path: str) -> str:
    return "standard input" if path == "-" else path


def file_text(path: str) -> str:
    """The text of a file, or of standard input for "-"."""
    try:
        if path == "-":
            return decoded(sys.stdin.buffer.read(2 * MAX_TEXT + 1), shown_name(path))
        with Path(path).open("rb") as file:
            return decoded(file.read(2 * MAX_TEXT + 1), path)
    except OSError as error:
        raise ImplicitDDError(f"cannot read {path}: {error.strerror}") from None


def decoded(data: bytes, name: str) -> str:
    """The text of a file in UTF-8, UTF-16 or Latin-1, with plain line ends."""
    if len(data) > 2 * MAX_TEXT:
        raise LimitError(f"{name} is too large (the limit is {MAX_TEXT:,} characters)")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    if not encoding and data.count(0) * 4 > len(data):  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ImplicitDDError(f"{name} is damaged: it starts as {encoding.upper()} but does not go on so") from None
        text = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in data)
    if "\0" in text:
        raise ImplicitDDError(f"{name} is not a text file")
    if len(text) > MAX_TEXT:
        raise LimitError(f"{name} is too large (the limit is {MAX_TEXT:,} characters)")
    return re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x1a")
