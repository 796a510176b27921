"""The 2002 zones from polygons or pixels, checked for wrong numbers, overlaps and gaps."""

from __future__ import annotations

from itertools import combinations

import numpy as np
import rasterio.features
import shapely
import shapely.geometry
from pyproj import CRS
from rasterio.transform import Affine
from shapely.geometry.base import BaseGeometry

from hazard.arrays import Floats
from hazard.atlas.coastline import coastline
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.atlas.layer import Quality, Zone, ZoneLayer
from hazard.mapping.importing.extent import Shapes, shapes_in_wgs84, within_region
from hazard.mapping.importing.request import Request
from hazard.standard.editions import SNI_2002

# An overlap that is nowhere wider than this is a slip of the hand that traced the border.
SLIVER_KM = 2.0
_NOTICEABLE_KM2 = 0.01


def zones_of_pixels(
    request: Request, numbers: Floats, transform: Affine, crs: CRS, quality: Quality
) -> ZoneLayer:
    known = np.isfinite(numbers)
    _check_numbers(request, numbers[known])
    codes = np.nan_to_num(numbers).astype(np.uint8)
    traced = list(rasterio.features.shapes(codes, known, transform=transform))
    areas = np.array([shapely.geometry.shape(outline) for outline, _ in traced])
    found = np.array([number for _, number in traced])
    return zone_layer(request, shapes_in_wgs84(areas, crs), found, quality)


def zone_layer(request: Request, areas: Shapes, numbers: Floats, quality: Quality) -> ZoneLayer:
    """`areas` are in WGS 84. The polygons of one zone are merged."""
    _check_numbers(request, numbers)
    within_region(request, tuple(shapely.total_bounds(areas)))
    merged = [Zone(int(number), _merged(areas[numbers == number])) for number in np.unique(numbers)]
    zones = tuple(zone for zone in merged if zone.area.area > 0)
    if not zones:
        raise request.refusal("its polygons have no area.")
    _check_overlaps(request, zones)
    _note_gaps(request, shapely.union_all([zone.area for zone in zones]))
    return ZoneLayer(zones, quality)


def _check_numbers(request: Request, numbers: Floats) -> None:
    if not numbers.size:
        raise request.refusal("it holds no zone.")
    wrong = np.setdiff1d(numbers, list(SNI_2002.zones))
    if wrong.size:
        listed = ", ".join(f"{number:g}" for number in wrong[:5])
        raise request.refusal(f"it has zone {listed}, and the 2002 zones are 1 to 6.")


def _merged(areas: Shapes) -> BaseGeometry:
    """Outlines that cross themselves are mended, and what collapses to a line is dropped."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(areas)))
    return shapely.union_all(parts[shapely.area(parts) > 0])


def _check_overlaps(request: Request, zones: tuple[Zone, ...]) -> None:
    for lower, higher in combinations(zones, 2):
        shared = lower.area.intersection(higher.area)
        if _km2(shared) < _NOTICEABLE_KM2:
            continue
        cause = f"zones {lower.number} and {higher.number} overlap over {_described(shared)}."
        if shared.buffer(-SLIVER_KM / 2 / KM_PER_DEGREE).is_empty:
            request.note(f"In a sliver, {cause} The higher zone governs there.")
        else:
            request.doubt(cause, "the higher zone governs there")


def _note_gaps(request: Request, covered: BaseGeometry) -> None:
    """A gap is a hole in the zones, or Indonesian land between them."""
    [land] = [
        shapely.make_valid(shapely.geometry.shape(country["geometry"]))
        for country in coastline()["features"]
        if country["properties"]["indonesia"]
    ]
    filled = [shapely.Polygon(part.exterior) for part in shapely.get_parts(covered)]
    between = covered.convex_hull.buffer(-SLIVER_KM / KM_PER_DEGREE)
    expected = shapely.union_all([*filled, land.intersection(between)])
    gaps = expected.difference(covered)
    if _km2(gaps) >= _NOTICEABLE_KM2:
        request.note(f"The zones leave gaps of {_described(gaps)}. This map gives no zone there.")


def _km2(area: BaseGeometry) -> float:
    return float(area.area * KM_PER_DEGREE**2)


def _described(area: BaseGeometry) -> str:
    parts = shapely.get_parts(area)
    spot = parts[np.argmax(shapely.area(parts))].representative_point()
    size = f"{_km2(area):,.0f}" if _km2(area) >= 10 else f"{_km2(area):.2f}"
    return f"{size} km², most of all near latitude {spot.y:.3f}, longitude {spot.x:.3f}"
