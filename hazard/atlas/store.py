"""Installing and removing a user's packs. Each step is one rename, so it happens whole or not."""

from __future__ import annotations

import itertools
import os
import re
import shutil
import time
import unicodedata
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from hazard.atlas.atlas import bundled_packs, user_pack_folders, user_packs_folder
from hazard.atlas.display import LEVELS, stored_layer
from hazard.atlas.faults import FAULTS, FaultLayer
from hazard.atlas.layer import GridLayer, Layer
from hazard.atlas.pack import Pack, Provenance, write_pack
from hazard.errors import InvalidInputError, PackError
from hazard.io.writers.atomic import rename
from hazard.text import Text, quoted

_SCRATCH_PREFIX = ".unfinished-"
_ABANDONED_AFTER_SECONDS = 24 * 3600
_LONGEST_NAME = 48
_WITHOUT_CONTOURS = ("tl",)  # mapped as areas of one value


def install_pack(
    provenance: Provenance,
    layers: Mapping[str, Layer | FaultLayer],
    attachments: Mapping[str, bytes] | None = None,
) -> Pack:
    """Add a pack that governs wherever it has data. No earlier pack is touched.

    `created` is set here, and a layer without contour levels gets the standard's. The pack's
    folder is named after the edition and `provenance.name`.
    """
    if not layers:
        raise InvalidInputError(Text("A map needs at least one layer."))
    ready = {name: _ready(provenance.edition, name, layer) for name, layer in layers.items()}
    with _scratch_folder() as scratch:
        stamped = replace(provenance, created=_later_than_every_pack())
        write_pack(scratch, stamped, ready, attachments).check()
        _flush(scratch)
        return Pack(_move_into_place(scratch, _folder_name(provenance)))


def remove_pack(name: str) -> None:
    """Delete one of the user's packs, damaged or not, by the name of its folder."""
    # The name is only ever compared, so it cannot lead outside the packs folder.
    folders = {folder.name: folder for folder in user_pack_folders()}
    if name in folders:
        with _scratch_folder() as scratch:
            rename(folders[name], scratch / name)
    elif any(pack.folder.name == name for pack in bundled_packs()):
        raise InvalidInputError(
            Text("{name} is bundled with sni-hazard and cannot be removed.").format(name=name),
            "name",
        )
    else:
        yours = (
            Text("Yours are: {names}.").format(names=", ".join(folders))
            if folders
            else Text("You have imported none.")
        )
        raise InvalidInputError(
            Text("No pack is named {name}.").format(name=quoted(name)) + yours, "name"
        )


def _ready(edition: str, name: str, layer: Layer | FaultLayer) -> Layer | FaultLayer:
    if isinstance(layer, FaultLayer):  # they belong to no edition
        return layer
    stored_layer(edition, name)
    if not isinstance(layer, GridLayer):
        return layer
    if min(layer.grid.shape) < 2:
        raise InvalidInputError(
            Text("The {name} grid needs at least 2 × 2 nodes.").format(name=name)
        )
    if layer.contours or name in _WITHOUT_CONTOURS:
        return layer
    return replace(layer, contours=LEVELS[name])


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    """A folder beside the packs that the atlas ignores, and that is gone afterwards."""
    root = user_packs_folder()
    scratch = root / f"{_SCRATCH_PREFIX}{uuid.uuid4().hex}"
    try:
        scratch.mkdir(parents=True)
        _sweep_abandoned(root)
        yield scratch
    except OSError as error:
        cause = error.strerror or error
        raise PackError(
            Text("The map folder {folder} cannot be written: {cause}.").format(
                folder=root, cause=cause
            )
        ) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _sweep_abandoned(root: Path) -> None:
    """Clear what killed processes left behind."""
    for folder in root.glob(f"{_SCRATCH_PREFIX}*"):
        with suppress(OSError):
            if time.time() - folder.lstat().st_mtime > _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(folder)


def _later_than_every_pack() -> str:
    """Now, unless the clock has been put back or a pack came from a machine that runs ahead."""
    moment = datetime.now(UTC)
    for folder in user_pack_folders():
        with suppress(PackError, OverflowError):
            moment = max(moment, Pack(folder).created + timedelta(microseconds=1))
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def _flush(folder: Path) -> None:
    """Without this, a power cut could leave the new name on empty files."""
    for path in folder.iterdir():
        with path.open("r+b") as file:
            os.fsync(file.fileno())


def _folder_name(provenance: Provenance) -> str:
    plain = unicodedata.normalize("NFKD", provenance.name).encode("ascii", "ignore").decode()
    prefix = provenance.edition or FAULTS
    words = [word for word in re.findall("[a-z0-9]+", plain.lower()) if word != prefix]
    return "-".join([prefix, *(words or ["map"])])[:_LONGEST_NAME].rstrip("-")


def _move_into_place(scratch: Path, name: str) -> Path:
    """Rename to the first free one of `name`, `name-2`, …, even while another process does so."""
    numbers = itertools.count(2)
    target = scratch.with_name(name)
    while True:
        if not os.path.lexists(target):
            try:
                return rename(scratch, target)
            except OSError:
                if not os.path.lexists(target):
                    raise
        target = scratch.with_name(f"{name}-{next(numbers)}")
