"""Sampling the layers of one pack."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum

import numpy as np

from hazard.arrays import Bools, Codes, Floats, Indices
from hazard.atlas import sampling
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Layer, NodeFlag, Quality, ZoneLayer

QUALITIES = tuple(Quality)
NO_QUALITY = len(QUALITIES)
NO_PACK = 255


class Method(StrEnum):
    """How a gridded map is read between its nodes.

    Attributes:
        BILINEAR: From the four nodes around the site.
        NEAREST: From the nearest node.
        CONTOUR: Linearly by distance between the two contours that enclose the site.
    """

    BILINEAR = "bilinear"
    NEAREST = "nearest"
    CONTOUR = "contour"


@dataclass
class Samples:
    """One quantity at many sites; NaN where unknown.

    `origin` indexes `QUALITIES` and `pack` indexes the edition's packs. `contours` has a row of
    the two bounding levels for each site, with the contour method only.
    """

    value: Floats
    low: Floats
    high: Floats
    origin: Codes
    flags: Codes
    pack: Codes
    contours: Floats | None = None

    @classmethod
    def unknown(cls, count: int) -> Samples:
        value, low, high = np.full((3, count), np.nan)
        origin, pack = np.full(count, NO_QUALITY, np.uint8), np.full(count, NO_PACK, np.uint8)
        return cls(value, low, high, origin, np.zeros(count, np.uint8), pack)

    @classmethod
    def exact(cls, value: Floats, origin: Quality, pack: int = NO_PACK) -> Samples:
        return cls.ranged([value, value.copy(), value.copy()], origin, pack)

    @classmethod
    def ranged(cls, bands: Sequence[Floats], origin: Quality, pack: int) -> Samples:
        value, low, high = bands
        missing = np.isnan(value)
        return cls(
            value,
            low,
            high,
            np.where(missing, np.uint8(NO_QUALITY), np.uint8(QUALITIES.index(origin))),
            np.zeros(len(value), np.uint8),
            np.where(missing, np.uint8(NO_PACK), np.uint8(pack)),
        )

    @property
    def quality(self) -> Codes:
        """The origin, or `extrapolated` where the map had little to go on."""
        extrapolated = np.uint8(QUALITIES.index(Quality.EXTRAPOLATED))
        return np.where(self.flagged(NodeFlag.EXTRAPOLATED), extrapolated, self.origin)

    def flagged(self, flag: NodeFlag) -> Bools:
        return np.asarray((self.flags & np.uint8(flag)) != 0)

    def put(self, sites: Indices, other: Samples) -> None:
        """Overwrite `sites` with `other`, which holds just those sites."""
        if self.contours is None and other.contours is not None:
            self.contours = np.full((len(self.value), 2), np.nan)
        for field in fields(self):
            target, source = getattr(self, field.name), getattr(other, field.name)
            if target is not None:
                target[sites] = np.nan if source is None else source


def sample_layers(
    layers: dict[str, Layer], pack: int, lat: Floats, lon: Floats, method: Method
) -> dict[str, Samples]:
    """Layers that share a grid are sampled together, which finds each cell once."""
    samples: dict[str, Samples] = {}
    alike: dict[tuple[Grid, Method], dict[str, GridLayer]] = {}
    for name, layer in layers.items():
        if isinstance(layer, ZoneLayer):
            samples[name] = _sample_zones(layer, pack, lat, lon)
        else:
            # TL is mapped as areas of one value, so nothing lies between two of them.
            read_by = Method.NEAREST if name == "tl" else method
            alike.setdefault((layer.grid, read_by), {})[name] = layer
    for (grid, read_by), together in alike.items():
        samples |= _sample_grid(grid, together, pack, lat, lon, read_by)
    return samples


def _sample_zones(layer: ZoneLayer, pack: int, lat: Floats, lon: Floats) -> Samples:
    """On a border or an overlap, the higher zone governs."""
    import shapely

    bands, flags = np.full((3, len(lat)), np.nan), np.zeros(len(lat), np.uint8)
    for zone in sorted(layer.zones, key=lambda zone: (zone.number, zone.high or 0)):
        west, south, east, north = zone.area.bounds
        near = np.flatnonzero((lon >= west) & (lon <= east) & (lat >= south) & (lat <= north))
        if near.size:
            # GEOS indexes a prepared geometry lazily and without a lock, so threads get a copy.
            area = shapely.from_wkb(zone.area.wkb)
            shapely.prepare(area)
            inside = near[shapely.intersects_xy(area, lon[near], lat[near])]
            bands[:, inside] = [
                [zone.number],
                [zone.low or zone.number],
                [zone.high or zone.number],
            ]
            flags[inside] = zone.flags
    samples = Samples.ranged(list(bands), layer.quality, pack)
    samples.flags = flags
    samples.origin[samples.flagged(NodeFlag.INFERRED)] = QUALITIES.index(Quality.ESTIMATED)
    return samples


def _sample_grid(
    grid: Grid, layers: dict[str, GridLayer], pack: int, lat: Floats, lon: Floats, method: Method
) -> dict[str, Samples]:
    read: Callable[..., list[Floats]]
    read = sampling.nearest if method is Method.NEAREST else sampling.bilinear
    stored = [(layer.value, layer.low, layer.high) for layer in layers.values()]
    sampled = iter(read(grid, [b for bands in stored for b in bands if b is not None], lat, lon))
    nodes, _ = sampling.nearest_nodes(grid, lat, lon)
    samples = {}
    for name, layer in layers.items():
        value = next(sampled)
        ends = [value.copy() if end is None else next(sampled) for end in (layer.low, layer.high)]
        found = samples[name] = Samples.ranged([value, *ends], layer.quality, pack)
        if layer.flags is not None:
            found.flags = layer.flags.take(nodes) * ~np.isnan(value)
        if method is Method.CONTOUR:
            _reread_by_contours(found, layer, lat, lon)
    return samples


def _reread_by_contours(samples: Samples, layer: GridLayer, lat: Floats, lon: Floats) -> None:
    from hazard.atlas.contour_reading import read_between_contours

    samples.value, lower, upper = read_between_contours(layer, lat, lon, samples.value)
    samples.low = np.minimum(samples.low, samples.value)
    samples.high = np.maximum(samples.high, samples.value)
    samples.contours = np.column_stack([lower, upper])
