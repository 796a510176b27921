"""A pack: a folder with a manifest beside the layers of one edition's map."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from hazard.atlas import layer_files
from hazard.atlas.layer import UNITS, GridLayer, Layer, Quality
from hazard.errors import PackError

FORMAT_VERSION = 1
MANIFEST = "manifest.json"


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
            self.provenance = Provenance(**manifest["provenance"])
            self.checksums: dict[str, str] = dict(manifest["checksums"])
            self.entries = {
                name: LayerEntry(entry["file"], Quality(entry["quality"]), tuple(entry["contours"]))
                for name, entry in manifest["layers"].items()
            }
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise self._damaged(f"{MANIFEST} cannot be read ({error!r})") from error

    def layer(self, name: str) -> Layer:
        if name not in self._loaded:
            entry = self.entries[name]
            content = self.read(entry.file)
            self._loaded[name] = (
                layer_files.read_zone_layer(content, entry.quality)
                if name == "zone"
                else layer_files.read_grid_layer(content, entry.quality, entry.contours)
            )
        return self._loaded[name]

    def read(self, file: str) -> bytes:
        """The content of one of the pack's files, once its checksum agrees."""
        if file not in self.checksums or Path(file).name != file:
            raise self._damaged(f"the manifest does not list {file} as a file of the pack")
        try:
            content = (self.folder / file).read_bytes()
        except OSError as error:
            raise self._damaged(f"{file} cannot be read ({error.strerror})") from error
        if hashlib.sha256(content).hexdigest() != self.checksums[file]:
            raise self._damaged(f"{file} does not match its checksum")
        return content

    def _check_version(self, version: int) -> None:
        if version > FORMAT_VERSION:
            raise PackError(
                f"The map pack in {self.folder} has format version {version}, and this release "
                f"reads up to version {FORMAT_VERSION}. Upgrade sni-hazard."
            )

    def _damaged(self, cause: str) -> PackError:
        return PackError(
            f"The map pack in {self.folder} is damaged: {cause}. Import it again, or drop it "
            f"with `sni-hazard maps remove {self.folder.name}`."
        )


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
    if isinstance(layer, GridLayer):
        file, contours = f"{name}.tif", layer.contours
        layer_files.write_grid_layer(folder / file, layer)
    else:
        file, contours = f"{name}.geojson", ()
        layer_files.write_zone_layer(folder / file, layer)
    return {"file": file, "quality": layer.quality, "unit": UNITS[name], "contours": contours}
