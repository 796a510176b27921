"""A last look at the layers of an import, beside the maps that are already there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.catalogue import list_packs
from hazard.atlas.layer import GridLayer, Layer, Quality
from hazard.atlas.samples import QUALITIES
from hazard.mapping.importing.agreement import COMPARED, Agreement, agreement_of
from hazard.mapping.importing.request import Request, symbol
from hazard.mapping.importing.values import ACCELERATIONS
from hazard.standard.editions import EDITIONS

_ODD_RATIO = 3.0
# Values in g that are taken for %g come out a hundredth of the truth, on the unsafe side.
_WRONG_UNIT_RATIO = 1 / 25
_SAMPLED_NODES = 10_000


def agreements(request: Request, layers: Mapping[str, Layer]) -> tuple[Agreement, ...]:
    found = [
        agreement_of(name, layer.grid, layer.value)
        for name, layer in layers.items()
        if request.edition.year == "2019" and name in COMPARED and isinstance(layer, GridLayer)
        if layer.quality is not Quality.ESTIMATED  # it was fitted to those very points
    ]
    return tuple(each for each in found if each)


def review(request: Request, layers: Mapping[str, Layer]) -> None:
    for name, layer in layers.items():
        if name in ACCELERATIONS and isinstance(layer, GridLayer):
            _check_magnitude(request, name, layer)
    for sentence in _about_precedence(request, layers):
        request.note(sentence)
    stem = request.path.stem
    named = [year for year, e in EDITIONS.items() if year in stem or e.map_year in stem]
    if named and request.edition.year not in named:
        request.note(f"The file's name suggests the {named[0]} edition. Check --edition.")


def _check_magnitude(request: Request, name: str, layer: GridLayer) -> None:
    ratios = _ratios_to_bundled(request.edition.year, name, layer)
    ratio = float(np.median(ratios)) if ratios.size else 1.0
    cause = f"{symbol(name)} is typically {ratio:.2g} times that of the bundled map."
    if ratio < _WRONG_UNIT_RATIO and request.unit not in (None, "g"):
        request.doubt(f"read as {request.unit}, {cause}", "the unit stands")
    elif not 1 / _ODD_RATIO < ratio < _ODD_RATIO:
        request.note(f"{cause} Check the unit and the layer.")


def _ratios_to_bundled(edition: str, name: str, layer: GridLayer) -> Floats:
    nodes = np.flatnonzero(np.isfinite(layer.value))
    row, column = np.divmod(nodes[:: len(nodes) // _SAMPLED_NODES + 1], layer.grid.columns)
    lat, lon = layer.grid.lats[row], layer.grid.lons[column]
    bundled = Atlas(bundled_packs()).sample(edition, [name], lat, lon)[name].value
    return np.asarray((layer.value[row, column] / bundled)[bundled > 0])


def _about_precedence(request: Request, layers: Mapping[str, Layer]) -> Iterator[str]:
    own = [listing for listing in list_packs(check=False) if not listing.bundled]
    for listing in own:
        if listing.damage:
            yield listing.damage
    packs = [each.pack for each in own if each.pack and each.edition == request.edition.year]
    for pack in packs:
        better = [
            entry.quality
            for name, entry in pack.entries.items()
            if name in layers
            and QUALITIES.index(entry.quality) < QUALITIES.index(layers[name].quality)
        ]
        for quality in better[:1]:
            yield f"Where this map has data, it now overrules the {quality} {pack.folder.name}."
    for name in request.edition.required:
        if name not in layers and not any(name in pack.entries for pack in packs):
            yield f"{symbol(name)} still comes from the bundled map. Import it too."
