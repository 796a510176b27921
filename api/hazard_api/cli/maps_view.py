"""What the `maps` commands print."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import typer

from hazard.atlas.atlas import user_packs_folder
from hazard.atlas.catalogue import Listing
from hazard.atlas.layer import UNITS, Layer, Quality, ZoneLayer
from hazard.sites.labels import ESTIMATE_MARK, SYMBOLS
from hazard.standard.editions import EDITIONS
from hazard_api.cli.printing import print_heading, print_table

if TYPE_CHECKING:
    from hazard.mapping.importing.importer import ImportedMap


def print_imported(imported: ImportedMap) -> None:
    pack = imported.pack
    print(f"Installed {pack.folder.name} for {EDITIONS[pack.provenance.edition].title}.")
    print_table([[_symbol(name), *_summary(name, pack.layer(name))] for name in pack.entries])
    _print_wrapped(pack.provenance.method, "  ")
    if imported.agreement:
        print_heading("Agreement with the bundled official points")
        for agreement in imported.agreement:
            _print_wrapped(str(agreement), "  ")
    if imported.notes:
        print_heading("Notes")
        for note in imported.notes:
            _print_wrapped(note, "  - ")


def print_exported(path: Path, qualities: Mapping[str, Quality]) -> None:
    print(f"Wrote {path}." if qualities else f"Wrote {path}, but no contour crosses the map.")
    print_table(
        [
            [_symbol(name), quality, ESTIMATE_MARK.en * (quality is Quality.ESTIMATED)]
            for name, quality in qualities.items()
        ]
    )


def print_listings(listings: Sequence[Listing]) -> None:
    print(
        f"Your maps are kept in {user_packs_folder()}. The first that has data at a site governs."
    )
    for year, edition in EDITIONS.items():
        print_heading(edition.title)
        print_table(
            [
                [_symbol(name), ", then ".join(_cited(name, holders)) or "no map"]
                for name, holders in _holders(listings, year).items()
            ]
        )
        for listing in listings:
            if listing.edition == year:
                _print_provenance(listing)
    if damaged := [listing.damage for listing in listings if listing.damage]:
        print_heading("Cannot be used")
        for damage in damaged:
            typer.secho(f"  ! {damage}", fg="red")


def listing_document(listings: Sequence[Listing]) -> dict[str, Any]:
    precedence = {
        year: {
            name: [holder.folder.name for holder in holders]
            for name, holders in _holders(listings, year).items()
        }
        for year in EDITIONS
    }
    maps = [_described(listing) for listing in listings]
    return {"folder": str(user_packs_folder()), "maps": maps, "precedence": precedence}


def _described(listing: Listing) -> dict[str, Any]:
    pack = listing.pack
    about = asdict(pack.provenance) if pack else {}
    keys = ("edition", "name", "source", "licence", "method", "accuracy", "created")
    return {
        "id": listing.folder.name,
        "bundled": listing.bundled,
        **{key: about.get(key) or None for key in keys},
        "layers": {
            name: {"quality": entry.quality, "unit": UNITS[name], "contours": entry.contours}
            for name, entry in (pack.entries.items() if pack else ())
        },
        "damage": listing.damage,
    }


def _holders(listings: Sequence[Listing], year: str) -> dict[str, list[Listing]]:
    own = [listing for listing in listings if listing.edition == year]
    return {
        name: [listing for listing in own if listing.pack and name in listing.pack.entries]
        for name in EDITIONS[year].layers
    }


def _cited(name: str, holders: Iterable[Listing]) -> Iterable[str]:
    for holder in holders:
        assert holder.pack is not None
        state = "DAMAGED" if holder.damage else holder.pack.entries[name].quality
        yield f"{holder.folder.name} ({state})"


def _print_provenance(listing: Listing) -> None:
    assert listing.pack is not None
    about = listing.pack.provenance
    origin = "bundled" if listing.bundled else f"yours, {about.created[:10]}".rstrip(", ")
    print()
    _print_wrapped(f"{listing.folder.name} ({origin}): {about.name}", "  ")
    for label in ("source", "method", "accuracy"):
        if text := getattr(about, label):
            _print_wrapped(text, f"    {label.capitalize():10}")


def _summary(name: str, layer: Layer) -> list[str]:
    if isinstance(layer, ZoneLayer):
        return [layer.quality, ", ".join(str(zone.number) for zone in layer.zones)]
    known = np.isfinite(layer.value)
    lons, lats = layer.grid.lons[known.any(axis=0)], layer.grid.lats[known.any(axis=1)]
    return [
        layer.quality,
        f"{np.nanmin(layer.value):.3f} to {np.nanmax(layer.value):.3f} {UNITS[name]}",
        f"lon {lons[0]:.2f} to {lons[-1]:.2f}, lat {lats[-1]:.2f} to {lats[0]:.2f}",
    ]


def _symbol(name: str) -> str:
    return SYMBOLS[name][0] if name in SYMBOLS else name.capitalize()


def _print_wrapped(text: str, lead: str) -> None:
    printable = "".join(char if char.isprintable() else " " for char in text)
    wrapped = textwrap.fill(
        printable,
        max(min(shutil.get_terminal_size().columns, 100), 40),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
    print(wrapped)
