"""Output that appears whole or not at all."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

_CANNOT_WRITE = Text("Cannot write {name}: {cause}.", "{name} tidak dapat ditulis: {cause}.")
_NO_FOLDER = Text("its folder does not exist", "foldernya tidak ada")
_NOT_A_FILE = Text("it is a folder or a device", "itu folder atau perangkat")


@contextmanager
def whole_or_nothing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` if the block succeeds.

    It has the same name, in a hidden folder beside `path`, so that whatever else a library puts
    next to it is cleared away too.
    """
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise _cannot_write(path, _NO_FOLDER)
    if target.exists() and not target.is_file():
        raise _cannot_write(path, _NOT_A_FILE)
    try:
        folder = tempfile.TemporaryDirectory(prefix=".writing-", dir=target.parent)
    except OSError as error:
        raise _cannot_write(path, error.strerror) from error
    with folder:
        draft = Path(folder.name, Path(path).name)
        yield draft
        with suppress(OSError):
            shutil.copymode(target, draft)
        try:
            draft.replace(target)
        except OSError as error:  # on Windows, the file is open in Excel
            raise _cannot_write(path, error.strerror) from error


def _cannot_write(path: str | os.PathLike[str], cause: object) -> InvalidInputError:
    return InvalidInputError(_CANNOT_WRITE.format(name=quoted(path, 200), cause=cause), "output")
