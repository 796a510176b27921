"""The wording that all readers share when they refuse a file."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from hazard.errors import UnreadableFileError
from hazard.text import Text, quoted, verbatim

_CANNOT_READ = Text("Cannot read {name}.", "{name} tidak dapat dibaca.")
_MISSING = Text("There is no such file.", "Berkas tidak ditemukan.")
_NOT_A_FILE = Text("It is a folder or a pipe, not a file.", "Ini folder atau pipa, bukan berkas.")
_DAMAGED = Text("It is damaged, or not valid {kind}.", "Berkas rusak, atau bukan {kind} yang sah.")


def unreadable(path: Path, cause: Text, field: str = "file") -> UnreadableFileError:
    """Only the file's name is shown: a server's folders are no business of its clients."""
    return UnreadableFileError(_CANNOT_READ.format(name=quoted(path.name)) + cause, field)


def damaged(path: Path, kind: str) -> UnreadableFileError:
    return unreadable(path, _DAMAGED.format(kind=kind))


def opened(path: Path) -> BinaryIO:
    """The file for reading, or a refusal that says why not."""
    try:
        if not path.is_file():
            raise unreadable(path, _NOT_A_FILE if path.exists() else _MISSING)
        return path.open("rb")
    except OSError as error:
        raise unreadable(path, verbatim(f"{error.strerror}.")) from error


def listed(names: Sequence[object], most: int = 12) -> str:
    shown = ", ".join(quoted(name, 40) for name in names[:most])
    return f"{shown}, …" if len(names) > most else shown
