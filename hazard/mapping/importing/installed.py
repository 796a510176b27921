"""The maps and faults that are installed: listing them, and removing one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hazard.atlas.catalogue import list_packs
from hazard.atlas.layer import UNITS, Quality
from hazard.atlas.pack import Pack, Provenance
from hazard.atlas.store import remove_pack
from hazard.text import Language, Text

FORCED_IMPORT = Text("It seems to be for another return period, and was imported by force.")
_PROVENANCE = ("edition", "name", "source", "licence", "method", "accuracy", "created", "caution")


@dataclass(frozen=True)
class InstalledMap:
    """A map of one edition, or a set of faults.

    Attributes:
        id: The name that `remove_map` takes.
        bundled: Whether it came with sni-hazard, and so cannot be removed.
        provenance: Its edition, source and method. None if its manifest cannot be read.
        layers: The quality of each layer, by a name such as "ss" or "faults".
        contours: The contour levels of each layer, in the layer's unit.
        damage: Why it cannot be used, or None.
    """

    id: str
    bundled: bool
    provenance: Provenance | None
    layers: Mapping[str, Quality]
    contours: Mapping[str, tuple[float, ...]]
    damage: Text | None = None

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """An entry of `maps list --json`. Only `damage` depends on the language, "en" or "id"."""
        return {
            "id": self.id,
            "bundled": self.bundled,
            **{key: getattr(self.provenance, key, None) or None for key in _PROVENANCE},
            "layers": {
                name: {
                    "quality": quality,
                    "unit": UNITS.get(name, ""),
                    "contours": self.contours[name],
                }
                for name, quality in self.layers.items()
            },
            "damage": self.damage.say(language) if self.damage else None,
        }


def list_maps() -> list[InstalledMap]:
    """List the maps and faults in use, after checking each for damage.

    Returns:
        Any that cannot be opened, then yours from the newest, then the bundled ones. Of an
        edition's maps, the first that has data at a site governs.
    """
    return [
        described(each.folder.name, each.pack, each.bundled, each.damage) for each in list_packs()
    ]


def remove_map(name: str) -> None:
    """Delete a map or a set of faults that you imported. The maps beneath it govern again.

    Args:
        name: Its `id` in `list_maps`.
    """
    remove_pack(name)


def described(
    name: str, pack: Pack | None, bundled: bool = False, damage: Text | None = None
) -> InstalledMap:
    entries = pack.entries if pack else {}
    return InstalledMap(
        name,
        bundled,
        pack.provenance if pack else None,
        {layer: entry.quality for layer, entry in entries.items()},
        {layer: entry.contours for layer, entry in entries.items()},
        damage,
    )
