"""The wording that all readers share when they refuse a file."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from hazard.errors import UnreadableFileError
from hazard.text import Text, quoted

_CANNOT_READ = Text("Cannot read {name}.", "{name} tidak dapat dibaca.")
_DAMAGED = Text("It is damaged, or not valid {kind}.", "Berkas rusak, atau bukan {kind} yang sah.")


def unreadable(path: Path, cause: Text, field: str = "file") -> UnreadableFileError:
    """Only the file's name is shown: a server's folders are no business of its clients."""
    return UnreadableFileError(_CANNOT_READ.format(name=quoted(path.name)) + cause, field)


def damaged(path: Path, kind: str) -> UnreadableFileError:
    return unreadable(path, _DAMAGED.format(kind=kind))


def listed(names: Sequence[object], most: int = 12) -> str:
    shown = ", ".join(quoted(name, 40) for name in names[:most])
    return f"{shown}, …" if len(names) > most else shown
