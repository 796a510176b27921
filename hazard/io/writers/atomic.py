"""Output that appears whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

WINDOWS = sys.platform == "win32"

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_WINDOWS_DISK_FULL = 112
_PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.8)

_IN_USE = Text(
    "it is read-only, or open in another program such as Excel. Close it, or choose another name"
)


class CannotWriteError(InvalidInputError):
    """An output file cannot be written. Nothing of it is left behind."""


@contextmanager
def whole_or_nothing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` if the block succeeds.

    It has the same name, in a hidden folder beside `path`, so that whatever else a library puts
    next to it is cleared away too.
    """
    target = Path(os.path.realpath(path))
    _check_target(path, target)
    # Not `tempfile`: on Windows it tries for ever in a folder that denies writing, and a file
    # made in its private folder stays private when it is moved to a shared one.
    folder = target.with_name(f".writing-{secrets.token_hex(4)}")
    try:
        folder.mkdir(0o777 if WINDOWS else 0o700)
    except OSError as error:
        raise _cannot_write(path, _cause(error, Text("you may not write in its folder"))) from error
    draft = folder / Path(path).name
    try:
        yield draft
        if not WINDOWS:
            with suppress(OSError):
                shutil.copymode(target, draft)
        rename(draft, target)
    except OSError as error:
        if is_out_of_room(error) or str(error.filename).startswith(str(folder)):
            raise _cannot_write(path, _cause(error, _IN_USE)) from error
        raise
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def rename(source: Path, target: Path) -> Path:
    """`Path.replace`, with patience: on Windows, a virus scanner holds new files for a moment."""
    for pause in _PAUSES_S if WINDOWS else ():
        with suppress(PermissionError):
            return source.replace(target)
        time.sleep(pause)
    return source.replace(target)


def is_out_of_room(error: OSError) -> bool:
    """Polars gives the system's number only in its message."""
    numbers = (_WINDOWS_DISK_FULL,) if WINDOWS else _NO_ROOM
    return error.errno in _NO_ROOM or any(f"(os error {n})" in str(error) for n in numbers)


def _check_target(path: str | os.PathLike[str], target: Path) -> None:
    """Refuse before the work what would fail after it."""
    if not target.parent.is_dir():
        raise _cannot_write(path, Text("its folder does not exist"))
    if target.exists() and not target.is_file():
        raise _cannot_write(path, Text("it is a folder or a device"))
    if WINDOWS and target.exists():
        try:
            target.open("r+b").close()
        except OSError as error:
            raise _cannot_write(path, _cause(error, _IN_USE)) from error


def _cause(error: OSError, if_denied: Text) -> Text | str:
    if is_out_of_room(error):
        return Text("there is no room left on the disk")
    return if_denied if isinstance(error, PermissionError) else str(error.strerror or error)


def _cannot_write(path: str | os.PathLike[str], cause: Text | str) -> CannotWriteError:
    text = Text("Cannot write {name}: {cause}.")
    return CannotWriteError(text.format(name=quoted(path, 200), cause=cause), "output")
