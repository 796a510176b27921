"""The geometry that goes with each row."""

from __future__ import annotations

import numpy as np
import polars as pl
import shapely
from pyproj import CRS, Transformer

from hazard.arrays import Floats
from hazard.io.wkb import Shapes, finite_only
from hazard.io.writers.formats import Plan

WGS84 = CRS(4326)


def crs_of(plan: Plan) -> CRS:
    return plan.geometry.crs if plan.geometry and plan.geometry.crs else WGS84


def shapes_of(part: pl.DataFrame, plan: Plan) -> Shapes:
    """The input's own shapes, in `crs_of(plan)`; else a point wherever a position was read."""
    if plan.geometry:
        return plan.geometry.shapes(part)
    with np.errstate(invalid="ignore"):
        lat, lon = (part[plan.results[name]].to_numpy() for name in ("lat_wgs84", "lon_wgs84"))
        return finite_only(np.asarray(shapely.points(lon, lat)))


def in_wgs84(shapes: Shapes, crs: CRS) -> Shapes:
    """None for a shape that has no place on Earth."""
    if not crs.equals(WGS84, ignore_axis_order=True):
        transformer = Transformer.from_crs(crs, WGS84, always_xy=True)

        def transform(points: Floats) -> Floats:
            return np.column_stack(transformer.transform(*points.T.tolist())).round(8)

        shapes = shapely.transform(shapes, transform)
    return finite_only(shapes)
