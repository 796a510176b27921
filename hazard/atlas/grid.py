"""The geometry of a regular longitude-latitude grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hazard.arrays import Floats

KM_PER_DEGREE = 111.2  # of latitude, and of longitude on the equator


@dataclass(frozen=True, slots=True)
class Grid:
    """Nodes in WGS 84 degrees, row 0 northmost. A node is the centre of a raster pixel."""

    west: float
    north: float
    lon_step: float
    lat_step: float
    columns: int
    rows: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def lons(self) -> Floats:
        return (self.west + self.lon_step * np.arange(self.columns, dtype=np.float64)).round(10)

    @property
    def lats(self) -> Floats:
        return (self.north - self.lat_step * np.arange(self.rows, dtype=np.float64)).round(10)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of the outermost nodes."""
        return self.west, float(self.lats[-1]), float(self.lons[-1]), self.north

    def locate(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """Fractional row and column of each position."""
        return (self.north - lat) / self.lat_step, (lon - self.west) / self.lon_step


NATIONAL_GRID = Grid(west=94.0, north=8.0, lon_step=0.05, lat_step=0.05, columns=961, rows=401)
