"""A pack: a folder with a manifest beside the layers of one edition's map, or beside faults."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from hazard.atlas import layer_files
from hazard.atlas.faults import FAULTS, FaultLayer
from hazard.atlas.layer import UNITS, GridLayer, Layer, Quality
from hazard.errors import InvalidInputError, PackError
from hazard.standard.editions import EDITIONS, ZonedEdition
from hazard.text import Language, Text, quoted
from hazard.translations import indonesian

# Version 2 adds packs of faults. A map is still written as version 1, which every release reads.
FORMAT_VERSION = 2
MANIFEST = "manifest.json"

# What JSON of the wrong shape raises when it is taken apart.
_MALFORMED = (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError)

_UNREADABLE = Text("{file} cannot be read ({why})")
_LACKS = Text("{file} lacks {what}")


@dataclass(frozen=True, slots=True)
class Provenance:
    """What a map is and where it came from.

    Attributes:
        edition: The year of the edition that it serves. Empty for faults, which serve them all.
        name: A short title.
        source: Who published the values, or the file that they were imported from.
        licence: The terms of that source.
        method: How the values were obtained from the source.
        accuracy: What is known of their error.
        created: When the pack was made, in ISO 8601. The newest pack governs.
        caution: The code of a notice that every value from this map carries, if any.
    """

    edition: str
    name: str
    source: str
    licence: str
    method: str
    accuracy: str = ""
    created: str = ""
    caution: str = ""

    def citing(self, source: str) -> Provenance:
        return replace(self, source=source) if source else self


def translated(provenance: Provenance, language: Language) -> Provenance:
    """A manifest is in English. The catalogue has the Indonesian of the bundled ones."""
    if language == "en":
        return provenance
    stored = asdict(provenance)
    return Provenance(**{key: indonesian().get(text, text) for key, text in stored.items()})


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
        with self._reading(MANIFEST):
            manifest = json.loads((folder / MANIFEST).read_bytes())
            self._check_version(manifest["format_version"])
            self.provenance = _read_provenance(manifest["provenance"])
            self.created = _read_time(self.provenance.created)
            self.checksums: dict[str, str] = dict(manifest["checksums"].items())
            self.entries = {
                name: _read_entry(name, entry) for name, entry in manifest["layers"].items()
            }
            self._check_layers_listed()

    def layer(self, name: str) -> Layer:
        if name not in self._loaded:
            entry, edition = self.entries[name], EDITIONS[self.provenance.edition]
            content = self.read(entry.file)
            with self._reading(entry.file):
                self._loaded[name] = (
                    layer_files.read_zone_layer(content, entry.quality, edition.zones)
                    if isinstance(edition, ZonedEdition)
                    else layer_files.read_grid_layer(content, entry.quality, entry.contours)
                )
        return self._loaded[name]

    @cached_property
    def faults(self) -> FaultLayer:
        """Only a pack whose one layer is `FAULTS` has these."""
        entry = self.entries[FAULTS]
        content = self.read(entry.file)
        with self._reading(entry.file):
            return FaultLayer.from_geojson(json.loads(content))

    def check(self) -> None:
        """Read every layer and attachment now, so that any damage shows."""
        for name in self.entries:
            _ = self.faults if name == FAULTS else self.layer(name)
        for file in self.checksums.keys() - {entry.file for entry in self.entries.values()}:
            self.read(file)

    def read(self, file: str) -> bytes:
        """The content of one of the pack's files, once its checksum agrees."""
        if file not in self.checksums or not _is_plain_name(file):
            raise self._damaged(_LACKS.format(file=MANIFEST, what=quoted(file)))
        with self._reading(file):
            content = (self.folder / file).read_bytes()
        if hashlib.sha256(content).hexdigest() != self.checksums[file]:
            raise self._damaged(Text("{file} does not match its checksum").format(file=file))
        return content

    def _check_version(self, version: object) -> None:
        if type(version) is not int or version < 1:
            raise _invalid(f"format_version {quoted(version)}")
        if version > FORMAT_VERSION:
            raise PackError(
                Text(
                    "The map pack in {folder} has format version {version}, and this release reads "
                    "up to version {ours}. Upgrade sni-hazard."
                ).format(folder=self.folder, version=version, ours=FORMAT_VERSION)
            )

    def _check_layers_listed(self) -> None:
        """A layer that dropped out of the manifest would quietly give way to an estimate."""
        edition = self.provenance.edition
        if not self.entries:
            raise KeyError("layers")
        for name in self.entries.keys() - (EDITIONS[edition].layers if edition else [FAULTS]):
            raise _invalid(f"layers.{name}, edition {quoted(edition)}")
        for name in UNITS.keys() - self.entries.keys():
            if _file_of(name) in self.checksums:
                raise KeyError(f"layers.{name}")

    @contextmanager
    def _reading(self, file: str) -> Iterator[None]:
        """Whatever goes wrong in taking a file apart is damage to the pack."""
        try:
            yield
        except OSError as error:
            raise self._damaged(_UNREADABLE.format(file=file, why=error.strerror)) from error
        except KeyError as error:
            raise self._damaged(_LACKS.format(file=file, what=error)) from error
        except _MALFORMED as error:
            why = error.args[0] if error.args and isinstance(error.args[0], Text) else error
            raise self._damaged(_UNREADABLE.format(file=file, why=why)) from error

    def _damaged(self, cause: Text) -> PackError:
        name = quoted(self.folder.name)
        return PackError(
            Text(
                "The map pack in {folder} is damaged: {cause}. Remove {name} with `remove_map()`, "
                "then import the map again."
            ).format(folder=self.folder, cause=cause, name=name)
        )


def _invalid(what: str) -> ValueError:
    return ValueError(Text("{what} is not valid").format(what=what))


def _read_provenance(stored: Mapping[str, Any]) -> Provenance:
    provenance = Provenance(**stored)
    if not all(isinstance(text, str) for text in stored.values()):
        raise _invalid("provenance")
    if provenance.edition and provenance.edition not in EDITIONS:
        raise _invalid(f"edition {quoted(provenance.edition)}")
    return provenance


def _read_time(created: str) -> datetime:
    moment = datetime.fromisoformat(created) if created else datetime.min
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _read_entry(name: str, stored: Mapping[str, Any]) -> LayerEntry:
    levels = tuple(float(level) for level in stored["contours"])
    if not all(lower < upper for lower, upper in pairwise([0, *levels, math.inf])):
        raise _invalid(f"layers.{name}.contours")
    for key, expected in (("file", _file_of(name)), ("unit", UNITS.get(name, ""))):
        if stored[key] != expected:
            raise _invalid(f"layers.{name}.{key}")
    return LayerEntry(stored["file"], Quality(stored["quality"]), levels)


def _file_of(layer: str) -> str:
    return f"{layer}.geojson" if layer in ("zone", FAULTS) else f"{layer}.tif"


def _is_plain_name(file: str) -> bool:
    return Path(file).name == file and file.isprintable()


def write_pack(
    folder: Path,
    provenance: Provenance,
    layers: Mapping[str, Layer | FaultLayer],
    attachments: Mapping[str, bytes] | None = None,
) -> Pack:
    """Write a pack into `folder`. Attachments are further files, such as the points behind it."""
    folder.mkdir(parents=True, exist_ok=True)
    entries = {name: _write_layer(folder, name, layer) for name, layer in layers.items()}
    for file, content in (attachments or {}).items():
        if not _is_plain_name(file) or file in (MANIFEST, *map(_file_of, UNITS)):
            message = Text("An attachment cannot be named {name}.")
            raise InvalidInputError(message.format(name=quoted(file)))
        (folder / file).write_bytes(content)
    files = [*(entry["file"] for entry in entries.values()), *(attachments or {})]
    manifest = {
        "format_version": 2 if FAULTS in layers else 1,
        "provenance": {k: v for k, v in asdict(provenance).items() if v or k != "caution"},
        "layers": entries,
        "checksums": {
            file: hashlib.sha256((folder / file).read_bytes()).hexdigest() for file in files
        },
    }
    text = json.dumps(manifest, indent=2, ensure_ascii=False)
    (folder / MANIFEST).write_text(text + "\n", encoding="utf-8")
    return Pack(folder)


def _write_layer(folder: Path, name: str, layer: Layer | FaultLayer) -> dict[str, Any]:
    file, unit = _file_of(name), UNITS.get(name, "")
    if isinstance(layer, GridLayer):
        layer_files.write_grid_layer(folder / file, layer)
        return {"file": file, "quality": layer.quality, "unit": unit, "contours": layer.contours}
    if isinstance(layer, FaultLayer):
        quality, features = Quality.IMPORTED, layer.as_geojson()
    else:
        quality, features = layer.quality, layer_files.zones_as_geojson(layer)
    (folder / file).write_text(json.dumps(features), encoding="utf-8")
    return {"file": file, "quality": quality, "unit": unit, "contours": ()}
