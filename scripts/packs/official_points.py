"""Values of the 2019 map that the official service gave at single points."""

from __future__ import annotations

import csv
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.atlas.plateau_edge import PLATEAU_LEVELS
from hazard.standard.editions import SNI_2019
from hazard.standard.site_table import SiteTable
from hazard.standard.soil import Soil

PLATEAUS = {name: PLATEAU_LEVELS[name] for name in ("ss", "s1")}

_STATION_SOILS = (Soil.SC, Soil.SD, Soil.SE)
_STATION_ROUNDING = 0.005
_CANDIDATES = np.arange(1, 8001) / 2000


class Standing(StrEnum):
    """Only trusted points are kriged. Sites near the others get a notice."""

    TRUSTED = "trusted"
    DOUBTFUL = "doubtful"  # may be right, so the range reaches down to it
    REJECTED = "rejected"  # almost surely wrong


@dataclass(frozen=True, eq=False)
class OfficialPoints:
    """Columns of equal length. `pga` is NaN where it was not published."""

    name: NDArray[np.str_]
    standing: NDArray[np.str_]
    lat: Floats
    lon: Floats
    ss: Floats
    s1: Floats
    pga: Floats

    def __len__(self) -> int:
        return len(self.name)

    def __getitem__(self, rows: Bools | Indices) -> OfficialPoints:
        return OfficialPoints(*(getattr(self, field.name)[rows] for field in fields(self)))

    def values(self, layer: str) -> Floats:
        return {"ss": self.ss, "s1": self.s1, "pga": self.pga}[layer]

    def km_from(self, lat: Floats, lon: Floats) -> Floats:
        """Distances with a row for each position. So near the equator, the earth is flat to 2%."""
        north, east = np.subtract.outer(lat, self.lat), np.subtract.outer(lon, self.lon)
        return np.asarray(KM_PER_DEGREE * np.sqrt(north * north + east * east))

    @property
    def trusted(self) -> Bools:
        return np.asarray(self.standing == Standing.TRUSTED.value)

    def having(self, standing: Standing) -> OfficialPoints:
        return self[self.standing == standing.value]

    def as_geojson(self, left_out: Mapping[str, Floats]) -> bytes:
        """`left_out` is what the estimate gives at each trusted point if it is made without it."""
        errors = np.zeros((len(PLATEAUS), len(self)))
        for error, layer in zip(errors, PLATEAUS, strict=True):
            error[self.trusted] = left_out[layer][0] / self.values(layer)[self.trusted] - 1
        features = [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [self.lon[row], self.lat[row]]},
                "properties": {
                    "name": self.name[row],
                    "ss": self.ss[row],
                    "s1": self.s1[row],
                    "pga": None if np.isnan(self.pga[row]) else self.pga[row],
                    "trusted": bool(trusted),
                }
                | {
                    f"{layer}_error": round(abs(error[row]), 3)
                    for layer, error in zip(PLATEAUS, errors, strict=True)
                    if trusted
                },
            }
            for row, trusted in enumerate(self.trusted)
        ]
        lines = ",\n".join(json.dumps(feature) for feature in features)
        return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'.encode()


def read_official_points(sources: Path) -> OfficialPoints:
    """The stations that give SDS and SD1, then the points that give mapped values."""
    stations = _rows(sources / "sni2019_stations.csv")
    points = _rows(sources / "sni2019_more_stations.csv") + _rows(sources / "sni2019_points.csv")
    doubts = {row["station"]: row["standing"] for row in _rows(sources / "sni2019_doubts.csv")}
    names = [row["station"] for row in stations]
    names += [f"{row['lat']}, {row['lon']}" for row in points]

    def inverted(parameter: str, table: SiteTable, layer: str) -> Floats:
        columns = [_column(stations, f"{parameter}_{soil.name.lower()}") for soil in _STATION_SOILS]
        mapped = [invert_site_table(table, row, PLATEAUS[layer]) for row in np.transpose(columns)]
        return np.concatenate([mapped, _column(points, layer)])

    return OfficialPoints(
        name=np.array(names),
        standing=np.array([Standing(doubts.get(name, "trusted")).value for name in names]),
        lat=_column(stations + points, "lat"),
        lon=_column(stations + points, "lon"),
        ss=inverted("sds", SNI_2019.fa, "ss"),
        s1=inverted("sd1", SNI_2019.fv, "s1"),
        pga=_column(stations + points, "pga"),
    )


def invert_site_table(table: SiteTable, design: Floats, plateau: float) -> float:
    """The mapped value behind the SDS or SD1 of classes SC, SD and SE, given to two decimals.

    It is the middle of the values that round to all three, or the plateau if that is among them.
    """
    misfit = np.abs(_design_values(table) - design[:, None]).max(axis=0)
    fitting = _CANDIDATES[misfit <= max(_STATION_ROUNDING, misfit.min()) + 1e-9]
    return plateau if plateau in fitting else round(float(fitting[0] + fitting[-1]) / 2, 5)


@cache
def _design_values(table: SiteTable) -> Floats:
    return np.array([2 / 3 * table(soil, _CANDIDATES) * _CANDIDATES for soil in _STATION_SOILS])


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _column(rows: list[dict[str, str]], name: str) -> Floats:
    return np.array([float(row.get(name, "nan")) for row in rows])
