"""What is already known of an edition's map, and how well a picture agrees with it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress
from typing import Literal

import numpy as np

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.display import LEVELS
from hazard.atlas.layer import GridLayer, NodeFlag, ZoneLayer
from hazard.atlas.pack import Pack
from hazard.atlas.plateau_edge import PLATEAU_LEVELS
from hazard.atlas.sampling import bilinear
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import UNREAD
from hazard.mapping.digitising.spec import Band, zones_of
from hazard.mapping.official_points import POINTS_FILE, trusted_points
from hazard.quantities import TERMS
from hazard.standard.editions import EDITIONS
from hazard.text import Text, joined

Kind = Literal["points", "estimate", "map", "cities"]

LEAST_POINTS = 20

_MOST_NODES = 2500
# How far outside its band a value may lie, as a share of it. An estimate is less sure than a point.
_LEEWAY: dict[Kind, float] = {"points": 0.03, "estimate": 0.1, "map": 0.015, "cities": 0.0}
_ROUNDING = 0.005
# One band, or one strip of the country, must not be wrong behind the many points of the others.
_STRIP_DEGREES, _LEAST_IN_GROUP = 4, 12
_QUANTILES = (0.5, 0.75, 0.9)
_MOST_CITIES_OFF = 0.4  # as two of the five published zones have a weak source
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
    """Known values of one layer at points, and the estimate that was made from them, if any.

    `errors` are the shares by which the bundled map misses places like these. A city has NaN if
    its zone is only inferred, so that it guides a reading but never judges it.
    """

    edition: str
    layer: str
    kind: Kind
    lat: Floats
    lon: Floats
    values: Floats
    errors: Floats
    estimate: GridLayer | None = None
    cities: tuple[str, ...] = ()

    @property
    def levels(self) -> tuple[float, ...]:
        """Where the standard's figures of this layer draw their contours."""
        return LEVELS[self.layer]

    @property
    def plateau(self) -> float | None:
        """The value at which the map is capped, which many points then have exactly."""
        return PLATEAU_LEVELS.get(self.layer)

    @cached_property
    def on_plateau(self) -> Bools:
        return np.asarray(np.abs(self.values / (self.plateau or np.inf) - 1) < 0.004)

    def places(self, chosen: Bools) -> tuple[Floats, Floats]:
        return self.lat[chosen], self.lon[chosen]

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
        is_worse: Whether the reading misses the points by more than the bundled map does, in the
            whole country or in one part of it.
        weak_bands: The number of each band in which it does so, with the band's name.
        weak_longitudes: The west and the east of each strip of the country in which it does so.
        cities_off: The cities whose published zone is not the one that was read.
    """

    edition: str
    layer: str
    kind: Kind
    points: int
    agreeing: int
    least_share: float
    is_worse: bool = False
    weak_bands: tuple[tuple[int, Text], ...] = ()
    weak_longitudes: tuple[tuple[int, int], ...] = ()
    cities_off: tuple[str, ...] = ()

    @property
    def share(self) -> float:
        """The share of the points that agree, from 0 to 1."""
        return self.agreeing / self.points

    @property
    def is_good(self) -> bool:
        """Whether the reading is at least as good as the map that it would replace."""
        return not self.is_worse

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
            symbol=TERMS[self.layer].symbol or Text("the zones"),
            edition=self.edition,
        )
        if self.cities_off:
            text += Text("Check the picture at {cities}.").format(cities=", ".join(self.cities_off))
        weak = [name for _, name in self.weak_bands]
        strip = Text("the part from {west}° to {east}° east")
        weak += [strip.format(west=west, east=east) for west, east in self.weak_longitudes]
        worse = Text("It is worse than the bundled map in {places}.")
        return text + worse.format(places=joined(weak)) if weak else text


def agreement_with(
    reference: Reference, image: MapImage, labels: Indices, bands: Sequence[Band]
) -> BandAgreement | None:
    """None if too few of the points lie where the picture was read."""
    is_zoned = reference.kind == "cities"
    nearest = reference.bands_read(image, labels)
    seen = (nearest != UNREAD) & ~np.isnan(reference.errors)
    if seen.sum() < (1 if is_zoned else LEAST_POINTS):
        return None
    read = nearest[:, None]
    if is_zoned:  # a city on a border may be given either zone
        read, distances = _labels_around(reference, image, labels, _CITY_REACH)
        first = distances[(read != UNREAD).argmax(axis=1), None]
        read = np.where(distances <= first + _BORDER_REACH, read, UNREAD)
    lows, highs = np.array([*(band.ends for band in bands), (np.inf, np.inf)]).T
    values = reference.values[:, None]
    outside = np.maximum(lows[read] - values, values - highs[read]).min(axis=1)[seen]
    misses = np.maximum(outside - _ROUNDING, 0) / reference.values[seen]
    agree, errors = misses <= _LEEWAY[reference.kind], reference.errors[seen]
    strips = (reference.lon[seen] // _STRIP_DEGREES * _STRIP_DEGREES).astype(np.intp)
    in_bands, in_strips = _groups(nearest[seen]), _groups(strips)

    def is_weak(rows: Bools) -> bool:
        most = max(np.quantile(errors[rows], _QUANTILES[-1]), _LEEWAY[reference.kind])
        return bool(np.median(misses[rows]) > most)

    weak_bands = [bands[index] for index, rows in in_bands.items() if is_weak(rows)]
    weak_strips = [(west, west + _STRIP_DEGREES) for west, r in in_strips.items() if is_weak(r)]
    is_worse = (np.quantile(misses, _QUANTILES) > np.quantile(errors, _QUANTILES)).any()
    if is_zoned:
        is_worse = (~agree).mean() > _MOST_CITIES_OFF or outside.max() > 1
    return BandAgreement(
        reference.edition,
        reference.layer,
        reference.kind,
        len(agree),
        int(agree.sum()),
        min((float(agree[r].mean()) for r in (*in_bands.values(), *in_strips.values())), default=1),
        bool(is_worse or weak_strips),
        tuple((band.number, band.name) for band in weak_bands),
        tuple(weak_strips),
        tuple(compress(compress(reference.cities, seen), ~agree)),
    )


def _groups(keys: Indices) -> dict[int, Bools]:
    """The points that share each key, where they are enough to tell anything."""
    groups = {int(key): keys == key for key in np.unique(keys)}
    return {key: rows for key, rows in groups.items() if rows.sum() >= _LEAST_IN_GROUP}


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


def references(edition: str | None = None, layer: str | None = None) -> list[Reference]:
    """Of every map that a picture could be. A few cities cannot tell an edition."""
    editions = [edition] if edition else [year for year in EDITIONS if not zones_of(year)]
    found = [reference for year in editions for reference in references_of(year).values()]
    return [reference for reference in found if layer in (None, reference.layer)]


@cache
def references_of(edition: str) -> dict[str, Reference]:
    """By layer, from the edition's bundled pack. Its layers share their points."""
    pack = next(iter(Atlas(bundled_packs()).packs_of(edition)), None)
    if pack is None:
        return {}
    layers = {name: pack.layer(name) for name in pack.entries}
    if isinstance(cities := layers.get("zone"), ZoneLayer):
        rows = [
            (z.area.centroid.y, z.area.centroid.x, z.number, np.nan if z.flags else 0)
            for z in cities.zones
        ]
        lat, lon, zones, errors = np.array(rows).T
        names = tuple(zone.name for zone in cities.zones)
        return {"zone": Reference(edition, "zone", "cities", lat, lon, zones, errors, cities=names)}
    grids = {name: layer for name, layer in layers.items() if isinstance(layer, GridLayer)}
    return _from_points(pack, grids) if POINTS_FILE in pack.checksums else _from_map(pack, grids)


def _from_points(pack: Pack, grids: dict[str, GridLayer]) -> dict[str, Reference]:
    """A layer that few of the points give is taken from the estimate at all of them."""
    points, found = trusted_points([pack]), {}
    lat, lon = points["lat"], points["lon"]
    for name, layer in grids.items():
        values = points.get(name, lat * np.nan)
        kind: Kind = "points"
        errors = points.get(f"{name}_error", values)
        if np.isnan(values).any():
            kind, values = "estimate", bilinear(layer.grid, [layer.value], lat, lon)[0]
            errors = _usual_errors(layer, lat, lon)
        edition = pack.provenance.edition
        found[name] = Reference(edition, name, kind, lat, lon, values, errors, layer)
    return found


def _usual_errors(layer: GridLayer, lat: Floats, lon: Floats) -> Floats:
    """A value that may lie anywhere in its range is off by a quarter of it on average."""
    assert layer.low is not None
    assert layer.high is not None
    value, low, high = bilinear(layer.grid, [layer.value, layer.low, layer.high], lat, lon)
    return np.asarray((high - low) / value / 4)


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
        name: Reference(
            edition,
            name,
            "map",
            lat,
            lon,
            layer.value[rows, columns],
            _usual_errors(layer, lat, lon),
        )
        for name, layer in grids.items()
    }
