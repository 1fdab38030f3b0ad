"""The files that a manuscript is made of."""

from dataclasses import dataclass, field
from os.path import normpath
from pathlib import Path

from ..decoding import file_text
from ..errors import ImplicitDDError, LimitError, ReadingWarning, warn
from ..limits import MAX_TEXT
from .lexer import Place, Token, tokens_of

END_OF_FILE = r"\end of file"
"""No command can have this name."""

_MOST_FILES = 1_000
_MOST_ENTRIES = 2
"""A file that guards itself with a conditional may be read once more while it is open."""


@dataclass
class Sources:
    """Finds and opens what is included. Names are relative to the main file, or else to the file that includes them."""

    main: str
    open_files: list[str] = field(default_factory=list)
    absent_packages: list[str] = field(default_factory=list)
    characters: int = 0
    _read: list[str] = field(default_factory=list)

    def included(self, name: str, place: Place) -> list[Token]:
        """The tokens of a text file, or none and a warning."""
        path = self._found([f"{name}.tex", name], place)
        if path is None:
            warn(f"{place}: cannot find {name} by a relative path, so it is not checked", ReadingWarning)
        return self._opened(path, place) if path else []

    def package(self, name: str, place: Place) -> list[Token]:
        """The tokens of a package that lies beside the manuscript, the first time that it is asked for."""
        path = self._found([name], place)
        if path is None and "/" in name:
            warn(f"{place}: cannot find {name}, so its macros are unknown", ReadingWarning)
        elif path is None:
            self.absent_packages.append(name)
        return self._opened(path, place) if path and path not in self._read else []

    def _found(self, names: list[str], place: Place) -> str | None:
        folders = [Path(self.main).parent, Path(place.file).parent]
        paths = (folder / name for folder in folders for name in names if not Path(name).is_absolute())
        return next((normpath(path) for path in paths if _is_file(path)), None)

    def _opened(self, path: str, place: Place) -> list[Token]:
        if self.open_files.count(path) >= _MOST_ENTRIES:
            cycle = [*self.open_files[self.open_files.index(path) :], path]
            raise LimitError(
                f"{place}: the files include each other in a cycle: {' → '.join(dict.fromkeys(cycle))} → {path}"
            )
        try:
            text = file_text(path)
        except LimitError:
            raise
        except ImplicitDDError as error:
            warn(f"{place}: {error}, so it is not checked", ReadingWarning)
            return []
        self._read.append(path)
        self.characters += len(text)
        if len(self._read) > _MOST_FILES or self.characters > MAX_TEXT:
            limits = f"{_MOST_FILES:,} files and {MAX_TEXT:,} characters"
            raise LimitError(f"{place}: the included files run away (the limits are {limits})")
        self.open_files.append(path)
        return [*tokens_of(text, path, at_is_letter=path.endswith((".sty", ".cls"))), Token(END_OF_FILE, place)]


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):  # a name that is too long, or holds a null
        return False
