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
from hazard.standard.editions import ZonedEdition
from hazard.text import Text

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
        raise request.refusal(Text("Its polygons have no area."))
    _check_overlaps(request, zones)
    _note_gaps(request, shapely.union_all([zone.area for zone in zones]))
    return ZoneLayer(zones, quality)


def _check_numbers(request: Request, numbers: Floats) -> None:
    if not numbers.size:
        raise request.refusal(Text("It holds no zone."))
    assert isinstance(request.edition, ZonedEdition)
    zones = list(request.edition.zones)
    if (wrong := np.setdiff1d(numbers, zones)).size:
        listed = ", ".join(f"{number:g}" for number in wrong[:5])
        cause = Text("It has zone {wrong}, and the zones are {first} to {last}.")
        raise request.refusal(cause.format(wrong=listed, first=zones[0], last=zones[-1]))


def _merged(areas: Shapes) -> BaseGeometry:
    """Outlines that cross themselves are repaired, and what collapses to a line is dropped."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(areas)))
    return shapely.union_all(parts[shapely.area(parts) > 0])


def _check_overlaps(request: Request, zones: tuple[Zone, ...]) -> None:
    for lower, higher in combinations(zones, 2):
        shared = lower.area.intersection(higher.area)
        if _km2(shared) < _NOTICEABLE_KM2:
            continue
        cause = Text("Zones {lower} and {higher} overlap over {area}.").format(
            lower=lower.number, higher=higher.number, area=_described(shared)
        )
        if shared.buffer(-SLIVER_KM / 2 / KM_PER_DEGREE).is_empty:
            note = Text("That is only a sliver, and the higher zone governs there.")
            request.note("zones_touch", cause + note)
        else:
            request.refuse_unless_forced(
                "zones_overlap", cause, Text("the higher zone governs there")
            )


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
        note = Text("The zones leave gaps of {area}. This map gives no zone there.")
        request.note("zone_gaps", note.format(area=_described(gaps)))


def _km2(area: BaseGeometry) -> float:
    return float(area.area * KM_PER_DEGREE**2)


def _described(area: BaseGeometry) -> Text:
    parts = shapely.get_parts(area)
    spot = parts[np.argmax(shapely.area(parts))].representative_point()
    return Text("{size:,.10g} km², most of all near latitude {y:.3f}, longitude {x:.3f}").format(
        size=round(_km2(area), 0 if _km2(area) >= 10 else 2), y=spot.y, x=spot.x
    )
