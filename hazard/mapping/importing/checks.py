"""The layers of an import, checked against the official points and the maps in use."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.catalogue import list_packs
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Layer, Quality
from hazard.atlas.samples import QUALITIES
from hazard.atlas.sampling import bilinear
from hazard.mapping.importing.fields import ACCELERATIONS
from hazard.mapping.importing.request import Request, symbol
from hazard.standard.editions import EDITIONS

COMPARED = ("ss", "s1", "pga")
_POINTS_FILE = "official_points.geojson"

# Most points were recovered from design values of two decimals, and a few are mistranscribed.
CLOSE_SHARE, CLOSE_G = 0.10, 0.01
LEAST_CLOSE = 0.85
# PGA has few points, all but one in western Java, so its median is a rougher measure.
MOST_DIFFERENCE = {"ss": 0.04, "s1": 0.04, "pga": 0.08}
MOST_BIAS = {"ss": 0.02, "s1": 0.02, "pga": 0.05}
# A fault in one part of the country must not hide behind the many points on Java.
_STRIP_DEGREES, _LEAST_IN_STRIP, _LEAST_CLOSE_IN_STRIP = 4, 10, 0.5

_ODD_RATIO = 3.0
# Values in g that are taken for %g come out a hundredth of the truth, on the unsafe side.
_WRONG_UNIT_RATIO = 1 / 25
_SAMPLED_NODES = 10_000


@dataclass(frozen=True, slots=True)
class Agreement:
    """One layer against the official points that it covers. All figures are shares of one.

    `difference` is the median size of the relative difference, and `bias` its median. `close` is
    the share of points within 10% or 0.01 g, and `least_close` that in the worst strip.
    """

    layer: str
    points: int
    difference: float
    bias: float
    close: float
    least_close: float

    @property
    def agrees(self) -> bool:
        return (
            self.difference <= MOST_DIFFERENCE[self.layer]
            and abs(self.bias) <= MOST_BIAS[self.layer]
            and self.close >= LEAST_CLOSE
            and self.least_close >= _LEAST_CLOSE_IN_STRIP
        )

    def __str__(self) -> str:
        patchy = self.close >= LEAST_CLOSE and self.least_close < _LEAST_CLOSE_IN_STRIP
        return (
            f"{symbol(self.layer)} at {self.points} official points: median difference "
            f"{self.difference:.1%}, bias {round(self.bias, 3) + 0:+.1%}, {self.close:.0%} within "
            f"{CLOSE_SHARE:.0%}"
        ) + f" but {self.least_close:.0%} in one part of the country" * patchy


def agreement_of(name: str, grid: Grid, values: Floats) -> Agreement | None:
    """None if the layer has a value at no official point."""
    points = _trusted_points()
    sampled = bilinear(grid, [values], points["lat"], points["lon"])[0]
    both = np.isfinite(sampled + points[name])
    if not both.any():
        return None
    official, excess = points[name][both], (sampled - points[name])[both]
    close = np.abs(excess) <= np.maximum(CLOSE_SHARE * official, CLOSE_G)
    strips = (points["lon"][both] // _STRIP_DEGREES).astype(np.intp)
    counts = np.bincount(strips)
    telling = counts >= _LEAST_IN_STRIP
    by_strip = np.bincount(strips, close)[telling] / counts[telling]
    return Agreement(
        name,
        len(official),
        difference=float(np.median(np.abs(excess) / official)),
        bias=float(np.median(excess / official)),
        close=float(close.mean()),
        least_close=float(by_strip.min(initial=1)),
    )


@cache
def _trusted_points() -> Mapping[str, Floats]:
    [pack] = Atlas(bundled_packs()).packs_of("2019")
    features = json.loads(pack.read(_POINTS_FILE))["features"]
    rows = [
        [*feature["geometry"]["coordinates"], *map(feature["properties"].get, COMPARED)]
        for feature in features
        if feature["properties"]["trusted"]
    ]
    return dict(zip(("lon", "lat", *COMPARED), np.array(rows, np.float64).T, strict=True))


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
