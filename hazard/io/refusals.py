"""The wording that all readers share when they refuse a file."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from hazard.errors import UnreadableFileError
from hazard.text import Text, quoted, verbatim


def unreadable(
    path: Path,
    cause: Text,
    field: str = "file",
    error: type[UnreadableFileError] = UnreadableFileError,
) -> UnreadableFileError:
    """Only the file's name is shown: a server's folders are no business of its clients."""
    return error(Text("Cannot read {name}.").format(name=quoted(path.name)) + cause, field)


def damaged(path: Path, kind: str) -> UnreadableFileError:
    return unreadable(path, Text("It is damaged, or not valid {kind}.").format(kind=kind))


def opened(path: Path, field: str = "file") -> BinaryIO:
    """The file for reading, or a refusal that says why not."""
    try:
        if not path.exists():
            raise unreadable(path, Text("There is no such file."), field)
        if not path.is_file():
            raise unreadable(path, Text("It is a folder or a pipe, not a file."), field)
        return path.open("rb")
    except OSError as error:
        raise unreadable(path, verbatim(f"{error.strerror}."), field) from error


def listed(names: Sequence[object], most: int = 12) -> str:
    shown = ", ".join(quoted(name, 40) for name in names[:most])
    return f"{shown}, …" if len(names) > most else shown
