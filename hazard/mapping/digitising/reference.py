"""What is already known of an edition's map, and how well a picture agrees with it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.display import LEVELS
from hazard.atlas.layer import GridLayer, NodeFlag, ZoneLayer
from hazard.atlas.pack import Pack
from hazard.atlas.sampling import bilinear
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import UNREAD
from hazard.mapping.digitising.spec import Band
from hazard.mapping.official_points import POINTS_FILE, trusted_points
from hazard.quantities import TERMS
from hazard.text import Text

Kind = Literal["points", "estimate", "map", "cities"]

LEAST_POINTS = 20
LEAST_SHARE = 0.75

_MOST_NODES = 2500
# How far outside its band a value may lie, as a share of it. An estimate is less sure than a point.
_LEEWAY: dict[Kind, float] = {"points": 0.03, "estimate": 0.1, "map": 0.015, "cities": 0.0}
_ROUNDING = 0.005
# One band, or one strip of the country, must not be wrong behind the many points of the others.
_STRIP_DEGREES, _LEAST_IN_GROUP, _LEAST_SHARE_IN_GROUP = 4, 12, 0.4
# Pixels within which a point looks for a reading. A city's own symbol hides the map around it.
_POINT_REACH, _CITY_REACH, _BORDER_REACH = 2, 12, 2

_OF_KIND: dict[Kind, Text] = {
    "points": Text("official points"),
    "estimate": Text("values estimated at official points"),
    "map": Text("points of the bundled map"),
    "cities": Text("cities with a published zone"),
}


@dataclass(frozen=True, eq=False)
class Reference:
    """Known values of one layer at points, and the estimate that was made from them, if any."""

    edition: str
    layer: str
    kind: Kind
    lat: Floats
    lon: Floats
    values: Floats
    estimate: GridLayer | None = None

    @property
    def levels(self) -> tuple[float, ...]:
        """Where the standard's figures of this layer draw their contours."""
        return LEVELS[self.layer]

    @property
    def plateau(self) -> float | None:
        """The value at which the map is capped, which many points then have exactly."""
        values, counts = np.unique(self.values.round(6), return_counts=True)
        is_common = counts.max() >= max(0.015 * len(self.values), 8)
        usual = float(values[counts.argmax()])
        return usual if is_common and usual in self.levels else None

    def bands_read(self, image: MapImage, labels: Indices) -> Indices:
        """The label at each point, or the nearest one if the point itself is under ink."""
        reach = _CITY_REACH if self.kind == "cities" else _POINT_REACH
        around, _ = _labels_around(self, image, labels, reach)
        return np.asarray(around[np.arange(len(around)), (around != UNREAD).argmax(axis=1)])


@dataclass(frozen=True, slots=True)
class BandAgreement:
    """How well the bands read from a picture agree with what is already known of that map.

    Attributes:
        edition: The edition that was compared.
        layer: The layer that was compared, such as "ss" or "zone".
        kind: What it was compared with: official "points", the "estimate" at those points, the
            bundled "map", or "cities" with a published zone.
        points: How many of them lie where the picture was read.
        agreeing: How many of those have a value inside the band that was read.
        least_share: The lowest share that agrees in any one band or part of the country, 0 to 1.
    """

    edition: str
    layer: str
    kind: Kind
    points: int
    agreeing: int
    least_share: float

    @property
    def share(self) -> float:
        """The share of the points that agree, from 0 to 1."""
        return self.agreeing / self.points

    @property
    def is_good(self) -> bool:
        """Whether enough of the points agree, in every band and part of the country."""
        return self.share >= LEAST_SHARE and self.least_share >= _LEAST_SHARE_IN_GROUP

    @property
    def text(self) -> Text:
        """The figures in a sentence."""
        text = Text(
            "{agreeing} of {points} {kind} ({share:.0%}) lie in the band that was read, for "
            "{symbol} of {edition}."
        ).format(
            agreeing=self.agreeing,
            points=self.points,
            kind=_OF_KIND[self.kind],
            share=self.share,
            symbol=TERMS[self.layer].symbol,
            edition=self.edition,
        )
        is_patchy = self.share >= LEAST_SHARE and not self.is_good
        return (
            text
            + Text("In one band or one part of the country, only {share:.0%} do.").format(
                share=self.least_share
            )
            if is_patchy
            else text
        )


def agreement_with(
    reference: Reference, image: MapImage, labels: Indices, bands: Sequence[Band]
) -> BandAgreement | None:
    """None if too few of the points lie where the picture was read."""
    is_zoned = reference.kind == "cities"
    nearest = reference.bands_read(image, labels)
    seen = nearest != UNREAD
    if seen.sum() < (1 if is_zoned else LEAST_POINTS):
        return None
    lows, highs = np.array([(band.low, band.high) for band in bands]).T
    values = reference.values[:, None]
    leeway = _LEEWAY[reference.kind] * values + _ROUNDING
    read = nearest[:, None]
    if is_zoned:  # a city on a border may be given either zone
        read, distances = _labels_around(reference, image, labels, _CITY_REACH)
        first = distances[(read != UNREAD).argmax(axis=1), None]
        read = np.where(distances <= first + _BORDER_REACH, read, UNREAD)
    inside = (read != UNREAD) & (values >= lows[read] - leeway) & (values <= highs[read] + leeway)
    agree = inside.any(axis=1)[seen]
    strips = (reference.lon[seen] // _STRIP_DEGREES).astype(np.intp)
    least = min(_least_share(groups, agree) for groups in (nearest[seen], strips))
    return BandAgreement(
        reference.edition, reference.layer, reference.kind, len(agree), int(agree.sum()), least
    )


def _least_share(groups: Indices, agree: Bools) -> float:
    counts = np.bincount(groups)
    telling = counts >= _LEAST_IN_GROUP
    return float((np.bincount(groups, agree)[telling] / counts[telling]).min(initial=1))


def _labels_around(
    reference: Reference, image: MapImage, labels: Indices, reach: int
) -> tuple[Indices, Floats]:
    """A row for each point, from the nearest pixel outwards; and the distance of each column."""
    offsets = np.indices((2 * reach + 1,) * 2).reshape(2, -1) - reach
    offsets = offsets[:, np.argsort(np.hypot(*offsets), kind="stable")]
    x, y = np.rint(image.georeference.pixel(reference.lon, reference.lat)).astype(np.intp)
    rows, columns = y[:, None] + offsets[0], x[:, None] + offsets[1]
    padded = np.pad(labels, 1, constant_values=UNREAD)
    height, width = labels.shape
    return padded[rows.clip(-1, height) + 1, columns.clip(-1, width) + 1], np.hypot(*offsets)


@cache
def references_of(edition: str) -> dict[str, Reference]:
    """By layer, from the edition's bundled pack. Its layers share their points."""
    pack = next(iter(Atlas(bundled_packs()).packs_of(edition)), None)
    if pack is None:
        return {}
    layers = {name: pack.layer(name) for name in pack.entries}
    if isinstance(cities := layers.get("zone"), ZoneLayer):
        rows = [(z.area.centroid.y, z.area.centroid.x, z.number) for z in cities.zones]
        return {"zone": Reference(edition, "zone", "cities", *np.array(rows).T)}
    grids = {name: layer for name, layer in layers.items() if isinstance(layer, GridLayer)}
    return _from_points(pack, grids) if POINTS_FILE in pack.checksums else _from_map(pack, grids)


def _from_points(pack: Pack, grids: dict[str, GridLayer]) -> dict[str, Reference]:
    """A layer that few of the points give is taken from the estimate at all of them."""
    points, found = trusted_points([pack]), {}
    lat, lon = points["lat"], points["lon"]
    for name, layer in grids.items():
        values = points.get(name, lat * np.nan)
        kind: Kind = "points"
        if np.isnan(values).any():
            kind, values = "estimate", bilinear(layer.grid, [layer.value], lat, lon)[0]
        found[name] = Reference(pack.provenance.edition, name, kind, lat, lon, values, layer)
    return found


def _from_map(pack: Pack, grids: dict[str, GridLayer]) -> dict[str, Reference]:
    """An even sample of the nodes that were read in every layer."""
    grid = next(iter(grids.values())).grid
    read = np.ones(grid.shape, bool)
    for layer in grids.values():
        if layer.flags is not None:
            read &= layer.flags & NodeFlag.UNREAD == 0
    rows, columns = (each[:: read.sum() // _MOST_NODES + 1] for each in np.nonzero(read))
    lat, lon, edition = grid.lats[rows], grid.lons[columns], pack.provenance.edition
    return {
        name: Reference(edition, name, "map", lat, lon, layer.value[rows, columns])
        for name, layer in grids.items()
    }
