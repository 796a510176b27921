"""A pack: a folder with a manifest beside the layers of one edition's map."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

from hazard.atlas import layer_files
from hazard.atlas.layer import UNITS, GridLayer, Layer, Quality
from hazard.errors import InvalidInputError, PackError
from hazard.standard.editions import EDITIONS
from hazard.text import quoted

FORMAT_VERSION = 1
MANIFEST = "manifest.json"

# What JSON of the wrong shape raises when it is taken apart.
_MALFORMED = (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError)


@dataclass(frozen=True, slots=True)
class Provenance:
    """What a map is and where it came from. `created` is an ISO time; the newest pack wins."""

    edition: str
    name: str
    source: str
    licence: str
    method: str
    accuracy: str = ""
    created: str = ""

    def citing(self, source: str) -> Provenance:
        return replace(self, source=source) if source else self


@dataclass(frozen=True, slots=True)
class LayerEntry:
    file: str
    quality: Quality
    contours: tuple[float, ...]


class Pack:
    """An opened pack. Layers are read and checked on first use, then kept in memory."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._loaded: dict[str, Layer] = {}
        try:
            manifest = json.loads((folder / MANIFEST).read_bytes())
            self._check_version(manifest["format_version"])
            self.provenance = _read_provenance(manifest["provenance"])
            self.created = _read_time(self.provenance.created)
            self.checksums: dict[str, str] = dict(manifest["checksums"].items())
            self.entries = {
                name: _read_entry(name, entry) for name, entry in manifest["layers"].items()
            }
        except OSError as error:
            raise self._damaged(f"{MANIFEST} cannot be read ({error.strerror})") from error
        except KeyError as error:
            raise self._damaged(f"{MANIFEST} lacks {error}") from error
        except _MALFORMED as error:
            raise self._damaged(f"{MANIFEST} cannot be read ({error})") from error
        self._check_layers_listed()

    def layer(self, name: str) -> Layer:
        if name not in self._loaded:
            entry = self.entries[name]
            content = self.read(entry.file)
            try:
                self._loaded[name] = (
                    layer_files.read_zone_layer(content, entry.quality)
                    if name == "zone"
                    else layer_files.read_grid_layer(content, entry.quality, entry.contours)
                )
            except (KeyError, *_MALFORMED) as error:
                raise self._damaged(f"{entry.file} is not a {name} layer ({error})") from error
        return self._loaded[name]

    def check(self) -> None:
        """Read every layer and attachment now, so that any damage shows."""
        for name in self.entries:
            self.layer(name)
        for file in self.checksums.keys() - {entry.file for entry in self.entries.values()}:
            self.read(file)

    def read(self, file: str) -> bytes:
        """The content of one of the pack's files, once its checksum agrees."""
        if file not in self.checksums or not _is_plain_name(file):
            raise self._damaged(f"the manifest does not list {file} as a file of the pack")
        try:
            content = (self.folder / file).read_bytes()
        except OSError as error:
            raise self._damaged(f"{file} cannot be read ({error.strerror})") from error
        if hashlib.sha256(content).hexdigest() != self.checksums[file]:
            raise self._damaged(f"{file} does not match its checksum")
        return content

    def _check_version(self, version: object) -> None:
        if type(version) is not int or version < 1:
            raise ValueError(f"{quoted(version)} is not a format version")
        if version > FORMAT_VERSION:
            raise PackError(
                f"The map pack in {self.folder} has format version {version}, and this release "
                f"reads up to version {FORMAT_VERSION}. Upgrade sni-hazard."
            )

    def _check_layers_listed(self) -> None:
        """A layer that dropped out of the manifest would quietly give way to an estimate."""
        edition = EDITIONS[self.provenance.edition]
        if not self.entries:
            raise self._damaged(f"{MANIFEST} lists no layer")
        for name in self.entries.keys() - set(edition.layers):
            raise self._damaged(f"the {edition.year} edition has no layer {quoted(name)}")
        for name in UNITS.keys() - self.entries.keys():
            if _file_of(name) in self.checksums:
                raise self._damaged(f"{MANIFEST} has no entry for {_file_of(name)}")

    def _damaged(self, cause: str) -> PackError:
        return PackError(
            f"The map pack in {self.folder} is damaged: {cause}. Drop it with "
            f"`sni-hazard maps remove {self.folder.name}`, then import the map again."
        )


def _read_provenance(stored: Mapping[str, Any]) -> Provenance:
    provenance = Provenance(**stored)
    if not all(isinstance(text, str) for text in stored.values()):
        raise ValueError("the provenance holds something other than text")
    if provenance.edition not in EDITIONS:
        raise ValueError(f"{quoted(provenance.edition)} is not an edition")
    return provenance


def _read_time(created: str) -> datetime:
    moment = datetime.fromisoformat(created) if created else datetime.min
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _read_entry(name: str, stored: Mapping[str, Any]) -> LayerEntry:
    levels = tuple(float(level) for level in stored["contours"])
    if not all(lower < upper for lower, upper in pairwise([0, *levels, math.inf])):
        raise ValueError(f"the contours of {name} do not rise")
    if name in UNITS and (stored["file"], stored["unit"]) != (_file_of(name), UNITS[name]):
        raise ValueError(f"the file or the unit of {name} is not that of the format")
    return LayerEntry(stored["file"], Quality(stored["quality"]), levels)


def _file_of(layer: str) -> str:
    return f"{layer}.geojson" if layer == "zone" else f"{layer}.tif"


def _is_plain_name(file: str) -> bool:
    return Path(file).name == file and file.isprintable()


def write_pack(
    folder: Path,
    provenance: Provenance,
    layers: Mapping[str, Layer],
    attachments: Mapping[str, bytes] | None = None,
) -> Pack:
    """Write a pack into `folder`. Attachments are further files, such as the points behind it."""
    folder.mkdir(parents=True, exist_ok=True)
    entries = {name: _write_layer(folder, name, layer) for name, layer in layers.items()}
    for file, content in (attachments or {}).items():
        if not _is_plain_name(file) or file in (MANIFEST, *map(_file_of, UNITS)):
            raise InvalidInputError(f"An attachment cannot be named {quoted(file)}.")
        (folder / file).write_bytes(content)
    files = [*(entry["file"] for entry in entries.values()), *(attachments or {})]
    manifest = {
        "format_version": FORMAT_VERSION,
        "provenance": asdict(provenance),
        "layers": entries,
        "checksums": {
            file: hashlib.sha256((folder / file).read_bytes()).hexdigest() for file in files
        },
    }
    text = json.dumps(manifest, indent=2, ensure_ascii=False)
    (folder / MANIFEST).write_text(text + "\n", encoding="utf-8")
    return Pack(folder)


def _write_layer(folder: Path, name: str, layer: Layer) -> dict[str, Any]:
    file = _file_of(name)
    if isinstance(layer, GridLayer):
        contours = layer.contours
        layer_files.write_grid_layer(folder / file, layer)
    else:
        contours = ()
        layer_files.write_zone_layer(folder / file, layer)
    return {"file": file, "quality": layer.quality, "unit": UNITS[name], "contours": contours}
