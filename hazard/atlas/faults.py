"""Mapped faults: the nearest to a site, and whether the site is near a fault by clause 6.1.1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.atlas.layer import Quality
from hazard.atlas.samples import QUALITIES, Samples
from hazard.atlas.segments import Segments
from hazard.text import Text

FAULTS = "faults"  # the layer's name

# Clause 6.1.1 of SNI 1726:2019: the distance in km from a fault of at least each magnitude, and
# the slip rate in mm a year under which a fault is ignored.
NEAR_FAULT_KM = {7.0: 15.0, 6.0: 10.0}
LEAST_SLIP_RATE = 1.0

# A file says nothing about sites further than this outside the box around its faults.
COVERS_KM = 100.0

# Beside a fault, the top of an estimate's range moves this many times as far from the value, in
# log value, but rises by at most this share. The effect fades out between the two distances.
_RANGE_FACTOR, _MOST_RISE = 1.6, 0.2
_RANGE_FADES_KM = (5.0, 15.0)


@dataclass(frozen=True, eq=False)
class Fault:
    """One mapped fault, or one segment of it.

    Attributes:
        name: As the user's file gives it.
        magnitude: The largest moment magnitude Mw that it can produce, if known.
        slip_rate: In mm a year, if known.
        traces: Its lines, each an array with a row of WGS 84 longitude and latitude for a point.
    """

    name: str
    magnitude: float | None
    slip_rate: float | None
    traces: tuple[Floats, ...]

    @property
    def near_km(self) -> float:
        """The distance within which a site is near it; 0 if the clause ignores it.

        A magnitude or a slip rate that is not known is taken as large.
        """
        if self.slip_rate is not None and self.slip_rate < LEAST_SLIP_RATE:
            return 0.0
        magnitude = inf if self.magnitude is None else self.magnitude
        return max((km for least, km in NEAR_FAULT_KM.items() if magnitude >= least), default=0.0)


@dataclass(frozen=True, eq=False)
class FaultLayer:
    """The faults of one pack."""

    faults: tuple[Fault, ...]

    @classmethod
    def from_geojson(cls, collection: dict[str, Any]) -> FaultLayer:
        """The reverse of `as_geojson`. Raises ValueError, KeyError or TypeError for all else."""
        faults = []
        for feature in collection["features"]:
            about, lines = feature["properties"], feature["geometry"]["coordinates"]
            magnitude, slip_rate = (
                None if about[key] is None else float(about[key])
                for key in ("magnitude", "slip_rate")
            )
            traces = tuple(np.array(line, np.float64) for line in lines)
            if not traces or not all(map(_is_line, traces)):
                raise ValueError(Text("a fault is not a line"))
            faults.append(Fault(str(about["name"]), magnitude, slip_rate, traces))
        if not faults:
            raise ValueError(Text("it holds no fault"))
        return cls(tuple(faults))

    def as_geojson(self) -> dict[str, Any]:
        features = [
            {
                "type": "Feature",
                "properties": {
                    "name": fault.name,
                    "magnitude": fault.magnitude,
                    "slip_rate": fault.slip_rate,
                    "near_km": fault.near_km,
                },
                "geometry": {
                    "type": "MultiLineString",
                    "coordinates": [trace.tolist() for trace in fault.traces],
                },
            }
            for fault in self.faults
        ]
        return {"type": "FeatureCollection", "features": features}

    def covered_box(self) -> Floats:
        """West, south, east and north of the area that these faults speak for."""
        points = np.concatenate([trace for fault in self.faults for trace in fault.traces])
        margin = COVERS_KM / KM_PER_DEGREE
        return np.concatenate([points.min(axis=0) - margin, points.max(axis=0) + margin])


def _is_line(trace: Floats) -> bool:
    return trace.shape[1:] == (2,) and len(trace) > 1 and bool((np.abs(trace) < (181, 90)).all())


@dataclass(frozen=True, eq=False)
class FaultSamples:
    """The faults at many sites. An index is into `faults`, and is -1 with a distance of NaN.

    `governing` is the closest fault that makes the site a near-fault site, which need not be the
    `nearest`. Where `checked` is false, it is not known whether the site is near a fault.
    """

    faults: tuple[Fault, ...]
    nearest: Indices
    km: Floats
    governing: Indices
    governing_km: Floats
    checked: Bools

    @property
    def names(self) -> list[str]:
        return [fault.name for fault in self.faults]

    @property
    def near(self) -> Bools:
        return np.asarray(self.governing >= 0)


class FaultMap(FaultLayer):
    """The faults of several packs together, ready to be searched."""

    def __init__(self, layers: Sequence[FaultLayer]) -> None:
        super().__init__(tuple(fault for layer in layers for fault in layer.faults))
        self._boxes = [layer.covered_box() for layer in layers]
        pieces = [
            (index, np.hstack([trace[:-1], trace[1:]]))
            for index, fault in enumerate(self.faults)
            for trace in fault.traces
        ]
        ends = np.concatenate([piece for _, piece in pieces])
        owner = np.repeat([index for index, _ in pieces], [len(piece) for _, piece in pieces])
        self._near_km = np.array([fault.near_km or np.nan for fault in self.faults])
        near_km = self._near_km[owner]
        self._all = Segments(ends), owner
        self._by_near_km = {
            km: (Segments(ends[near_km == km], km), owner[near_km == km])
            for km in NEAR_FAULT_KM.values()
            if km in near_km
        }

    def build_index(self) -> None:
        for segments, _ in (self._all, *self._by_near_km.values()):
            segments.build_index()

    def sample(self, lat: Floats, lon: Floats) -> FaultSamples:
        """Positions must be in or near Indonesia, or have a latitude of NaN."""
        nearest, governing = np.full((2, len(lat)), -1)
        km, governing_km = np.full((2, len(lat)), np.nan)
        sites = np.flatnonzero(~np.isnan(lat))
        segments, owner = self._all
        segment, km[sites] = segments.nearest(lat[sites], lon[sites])
        nearest[sites] = owner[segment]
        # Most often the nearest fault settles it, and no other need be looked for.
        settled = km <= self._near_km[nearest]
        governing[settled], governing_km[settled] = nearest[settled], km[settled]
        for limit, (segments, owner) in self._by_near_km.items():
            sites = np.flatnonzero((km <= limit) & ~settled)
            segment, away = segments.nearest(lat[sites], lon[sites])
            closer = (away <= limit) & ~(governing_km[sites] <= away)
            governing[sites[closer]] = owner[segment[closer]]
            governing_km[sites[closer]] = away[closer]
        checked = np.zeros(len(lat), np.bool_)
        for west, south, east, north in self._boxes:
            checked |= (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
        return FaultSamples(
            self.faults, nearest, km.round(2), governing, governing_km.round(2), checked
        )


def raise_range_near_faults(samples: Samples, km: Floats) -> None:
    """An estimate misses the narrow peaks along faults, so its range must reach higher there."""
    estimated = samples.origin == QUALITIES.index(Quality.ESTIMATED)
    sites = np.flatnonzero((km < _RANGE_FADES_KM[1]) & estimated)
    if sites.size:
        samples.high[sites] = raised_top(samples.value[sites], samples.high[sites], km[sites])


def raised_top(value: Floats, high: Floats, km: Floats) -> Floats:
    """It scales with the range, which therefore stays narrow at an official point."""
    rise = np.minimum((high / value) ** (_RANGE_FACTOR - 1) - 1, _MOST_RISE)
    return np.asarray(high * (1 + rise * np.interp(km, _RANGE_FADES_KM, (1, 0))))
