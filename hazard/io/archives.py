"""Zip archives, whose sizes and member names may lie."""

from __future__ import annotations

import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from hazard.io.limits import NO_LIMITS, Limits
from hazard.io.refusals import damaged, unreadable
from hazard.text import Text

_ENCRYPTED = 0x1


@contextmanager
def open_archive(path: Path, limits: Limits = NO_LIMITS) -> Iterator[ZipFile]:
    """The declared sizes can be relied on here: `zipfile` never reads a member past its own."""
    try:
        with ZipFile(path) as archive:
            members = archive.infolist()
            limits.check_unpacked(sum(member.file_size for member in members))
            if not all(map(_is_ordinary, members)):
                cause = Text(
                    "The archive has a password or an unusual compression; zip it again in the "
                    "ordinary way."
                )
                raise unreadable(path, cause)
            yield archive
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError) as error:
        raise damaged(path, "zip") from error


def unpack(archive: ZipFile, member: ZipInfo, target: Path) -> None:
    """The caller names the target, so a member's own path never reaches the file system."""
    with archive.open(member) as packed, target.open("wb") as unpacked:
        shutil.copyfileobj(packed, unpacked)


def _is_ordinary(member: ZipInfo) -> bool:
    known = member.compress_type in (ZIP_STORED, ZIP_DEFLATED)
    return known and not member.flag_bits & _ENCRYPTED and member.header_offset >= 0
