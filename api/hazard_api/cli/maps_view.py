"""What the `maps` commands print."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from hazard.atlas.atlas import user_packs_folder
from hazard.atlas.faults import FAULTS
from hazard.atlas.layer import UNITS, Quality
from hazard.mapping.importing.installed import FORCED_IMPORT, InstalledMap
from hazard.mapping.importing.request import symbol
from hazard.sites.labels import ESTIMATE_MARK, QUALITY_NAMES
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, joined, verbatim
from hazard_api.cli.printing import print_heading, print_notice_section, print_table

if TYPE_CHECKING:
    from hazard.mapping.importing.importer import ImportedMap, LayerSummary

_ABOUT = {
    "source": Text("Source"),
    "method": Text("Method"),
    "accuracy": Text("Accuracy"),
}


def print_imported(imported: ImportedMap, language: Language) -> None:
    year = imported.pack.provenance.edition
    edition = EDITIONS[year].title if year else Text("every edition")
    print(
        Text("Installed {name} for {edition}.")
        .format(name=imported.pack.folder.name, edition=edition)
        .say(language)
    )
    rows = [_summary(name, layer) for name, layer in imported.layers.items()]
    print_table([[cell.say(language) for cell in row] for row in rows])
    _print_wrapped(imported.method.say(language), "  ")
    if imported.agreement:
        print_heading(Text("Agreement with the bundled official points").say(language))
        for agreement in imported.agreement:
            _print_wrapped(agreement.text.say(language), "  ")
    print_notice_section(imported.notices, language)


def print_removed(name: str, language: Language) -> None:
    print(Text("Removed {name}.").format(name=name).say(language))


def print_exported(path: Path, qualities: Mapping[str, Quality], language: Language) -> None:
    wrote = Text("Wrote {path}.").format(path=path)
    print((wrote if qualities else wrote + Text("No contour crosses the map.")).say(language))
    rows = [
        [
            verbatim(name),
            QUALITY_NAMES[q],
            ESTIMATE_MARK if q is Quality.ESTIMATED else verbatim(""),
        ]
        for name, q in qualities.items()
    ]
    print_table([[cell.say(language) for cell in row] for row in rows])


def print_maps(maps: Sequence[InstalledMap], language: Language) -> None:
    print(
        Text("Your maps are kept in {folder}. The first that has data at a site governs.")
        .format(folder=user_packs_folder())
        .say(language)
    )
    for year, edition in EDITIONS.items():
        print_heading(edition.title)
        then = Text(", then").say(language) + " "
        rows = [
            [
                symbol(name),
                joined((_cited(name, m) for m in holders), then) if holders else Text("no map"),
            ]
            for name, holders in _holders(maps, year).items()
        ]
        print_table([[cell.say(language) for cell in row] for row in rows])
        for each in _of_edition(maps, year):
            print()
            _print_provenance(each, language)
    print_heading(symbol(FAULTS).say(language))
    for each in (faults := _of_edition(maps, "")):
        _print_provenance(each, language)
    if not faults:
        _print_wrapped(
            Text('None are installed. Add some with `import_map()` and `layer="faults"`.').say(
                language
            ),
            "  ",
        )
    if damaged := [each.damage for each in maps if each.damage]:
        print_heading(Text("Cannot be used").say(language))
        for damage in damaged:
            typer.secho(f"  ! {damage.say(language)}", fg="red")


def maps_document(maps: Sequence[InstalledMap], language: Language) -> dict[str, Any]:
    return {
        "folder": str(user_packs_folder()),
        "maps": [each.to_dict(language) for each in maps],
        "precedence": {
            year: {name: [m.id for m in holders] for name, holders in _holders(maps, year).items()}
            for year in EDITIONS
        },
        "faults": [each.id for each in _of_edition(maps, "")],
    }


def _of_edition(maps: Sequence[InstalledMap], year: str) -> list[InstalledMap]:
    return [each for each in maps if each.provenance and each.provenance.edition == year]


def _holders(maps: Sequence[InstalledMap], year: str) -> dict[str, list[InstalledMap]]:
    own = _of_edition(maps, year)
    return {name: [each for each in own if name in each.layers] for name in EDITIONS[year].layers}


def _cited(name: str, holder: InstalledMap) -> Text:
    state = Text("DAMAGED") if holder.damage else QUALITY_NAMES[holder.layers[name]]
    return verbatim("{id} ({state})").format(id=holder.id, state=state)


def _print_provenance(installed: InstalledMap, language: Language) -> None:
    about = installed.provenance
    assert about is not None
    yours = Text("yours").say(language) + f", {about.created[:10]}".rstrip(", ")
    origin = Text("bundled").say(language) if installed.bundled else yours
    _print_wrapped(f"{installed.id} ({origin}): {about.name}", "  ")
    for key, label in _ABOUT.items():
        if text := getattr(about, key):
            _print_wrapped(text, f"    {label.say(language):10}")
    if about.caution:
        _print_wrapped(FORCED_IMPORT.say(language), "    ! ")


def _summary(name: str, layer: LayerSummary) -> list[Text]:
    west, south, east, north = layer.bounds
    values = (
        Text("{lowest:g} to {highest:g}")
        if name == "zone"
        else Text("{lowest:.3f} to {highest:.3f} {unit}")
        if name != FAULTS
        else verbatim("")
    )
    return [
        symbol(name),
        QUALITY_NAMES[layer.quality],
        values.format(lowest=layer.lowest, highest=layer.highest, unit=UNITS.get(name)),
        Text("lon {west:.2f} to {east:.2f}, lat {south:.2f} to {north:.2f}").format(
            west=west, south=south, east=east, north=north
        ),
    ]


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
