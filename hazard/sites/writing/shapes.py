"""The geometry that goes with each row."""

from __future__ import annotations

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer

from hazard.arrays import Floats
from hazard.sites.writing.formats import Plan

WGS84 = CRS(4326)


def crs_of(plan: Plan) -> CRS:
    return plan.geometry.crs if plan.geometry and plan.geometry.crs else WGS84


def shapes_of(part: pl.DataFrame, plan: Plan) -> NDArray[np.object_]:
    """The input's own shapes, in `crs_of(plan)`; else a point wherever a position was read."""
    with np.errstate(invalid="ignore"):
        if plan.geometry:
            return shapely.from_wkb(part[plan.geometry.column].to_numpy(), on_invalid="ignore")
        lat, lon = (part[plan.results[name]].to_numpy() for name in ("lat_wgs84", "lon_wgs84"))
        return np.where(np.isnan(lat), None, shapely.points(lon, lat))


def in_wgs84(shapes: NDArray[np.object_], crs: CRS) -> NDArray[np.object_]:
    """None for a shape that has no place on Earth."""
    if not crs.equals(WGS84, ignore_axis_order=True):
        transformer = Transformer.from_crs(crs, WGS84, always_xy=True)

        def transform(points: Floats) -> Floats:
            return np.column_stack(transformer.transform(*points.T.tolist())).round(8)

        shapes = shapely.transform(shapes, transform)
    return np.where(np.isfinite(shapely.bounds(shapes)).all(axis=1), shapes, None)
