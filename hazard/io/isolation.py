"""Private copies of files, for the libraries that would look around them.

GDAL opens what it finds beside a file, and some of those files can name any other file or URL. So
it only ever sees a copy, under a name of ours, in a folder with nothing but the sidecars that the
format needs.
"""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from hazard.io.refusals import opened, unreadable
from hazard.text import Text, quoted


@contextmanager
def private_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="sni-hazard-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def copy_with_sidecars(path: Path, copy: Path, sidecars: Iterable[str]) -> Path:
    """Each of `sidecars` is a name such as "{stem}.prj"."""
    _copy(path, copy)
    for name in sidecars:
        if found := sidecar(path, name):
            _copy(found, _beside(copy, name))
    return copy


def sidecar(path: Path, name: str) -> Path | None:
    """The file beside `path`, with its ending in small letters or in capitals."""
    start, brace, ending = name.partition("}")
    spellings = (_beside(path, start + brace + each) for each in (ending, ending.upper()))
    found = next(filter(os.path.isfile, spellings), None)
    # An archive from a stranger can unpack to a link.
    if found and found.is_symlink() and not path.is_symlink():
        cause = Text("{name} beside it is a link to another file. Put a copy there.")
        raise unreadable(path, cause.format(name=quoted(found.name)))
    return found


def _beside(path: Path, name: str) -> Path:
    return path.with_name(name.format(stem=path.stem, name=path.name))


def _copy(path: Path, copy: Path) -> None:
    with opened(path) as source, copy.open("wb") as target:
        shutil.copyfileobj(source, target)
