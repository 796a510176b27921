"""The location map: the coast and towns around the site, and where that is in Indonesia."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice, product
from math import ceil, cos, floor, radians
from typing import NamedTuple

import shapely

from hazard.atlas.coastline import coastline
from hazard.atlas.grid import KM_PER_DEGREE, NATIONAL_GRID
from hazard.positions.places import landmarks
from hazard.text import Language, Text
from hazard_maps.report.document import Picture
from hazard_maps.report.html_file import templates

NORTH, SOUTH, EAST = Text("N"), Text("S"), Text("E")

# The coastline is good to about 3 km, so a closer view would promise too much.
_DEGREES_ACROSS = 2.2
_SCALE_KM = 50
_TOWNS_TRIED = 16
# In the drawing's own units, for keeping labels apart.
_LETTER_WIDTH, _LINE_HEIGHT, _MARGIN = 5.0, 11.0, 14.0


class Mark(NamedTuple):
    """The label starts `gap` to the right of the point, or ends that far `to_the_left`."""

    x: float
    y: float
    label: str = ""
    to_the_left: bool = False
    gap: float = 0


@dataclass(frozen=True, slots=True)
class View:
    """An equirectangular window; near the equator that is true to scale within 2%."""

    lat: float
    lon: float
    degrees_across: float
    width: int
    height: int

    @property
    def scale(self) -> float:
        return self.width / self.degrees_across

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        across, up = self.degrees_across / 2, self.height / self.scale / 2
        return self.lon - across, self.lat - up, self.lon + across, self.lat + up

    def mark(self, lat: float, lon: float) -> Mark:
        west, _, _, north = self.bounds
        return Mark(round((lon - west) * self.scale, 1), round((north - lat) * self.scale, 1))


@dataclass(frozen=True)
class Drawing:
    """`land` holds SVG path data, by whether it is Indonesian."""

    view: View
    land: dict[bool, str]
    site: Mark


@dataclass(frozen=True)
class LocationMap:
    near: Drawing
    country: Drawing
    towns: list[Mark]
    meridians: dict[int, float]
    parallels: dict[int, float]
    scale_km: int
    scale_length: float


def location_picture(lat: float | None, lon: float | None, language: Language) -> Picture | None:
    if (location := location_map(lat, lon)) is None:
        return None
    sides = [side.say(language) for side in (NORTH, SOUTH, EAST)]
    svg = (
        templates()
        .get_template("location.svg")
        .render(location=location, sides=sides, arrow=Text("North").say(language)[0])
    )
    name = Text("Location map")
    credit = Text("{name} (WGS 84). Coast: Natural Earth. Names: GeoNames (CC BY 4.0), Kemendagri.")
    return Picture(svg.encode(), name, 82, credit.format(name=name))


def location_map(lat: float | None, lon: float | None) -> LocationMap | None:
    """None without a position, or with one beyond the national maps."""
    west, south, east, north = NATIONAL_GRID.bounds
    if lat is None or lon is None or not (west <= lon <= east and south <= lat <= north):
        return None
    near, country = View(lat, lon, _DEGREES_ACROSS, 300, 170), View(-2.3, 118, 49, 100, 42)
    west, south, east, north = near.bounds
    return LocationMap(
        near=Drawing(near, _land_paths(near), near.mark(lat, lon)),
        country=Drawing(country, _land_paths(country), country.mark(lat, lon)),
        towns=list(_towns(near)),
        meridians={x: near.mark(lat, x).x for x in range(ceil(west), floor(east) + 1)},
        parallels={y: near.mark(y, lon).y for y in range(ceil(south), floor(north) + 1)},
        scale_km=_SCALE_KM,
        scale_length=round(_SCALE_KM / KM_PER_DEGREE / cos(radians(lat)) * near.scale, 1),
    )


@cache
def _countries() -> list[tuple[bool, shapely.Geometry]]:
    return [
        (feature["properties"]["indonesia"], shapely.geometry.shape(feature["geometry"]))
        for feature in coastline()["features"]
    ]


def _land_paths(view: View) -> dict[bool, str]:
    paths = {False: "", True: ""}
    west, south, east, north = view.bounds
    grain = 0.25 / view.scale
    for is_indonesia, country in _countries():
        visible = shapely.clip_by_rect(country, west - 0.1, south - 0.1, east + 0.1, north + 0.1)
        simple = shapely.simplify(visible, grain, preserve_topology=False)
        for ring in shapely.get_rings(shapely.get_parts(simple)):
            marks = (view.mark(lat, lon) for lon, lat in shapely.get_coordinates(ring).tolist())
            paths[is_indonesia] += "M" + " ".join(f"{x:g},{y:g}" for x, y, *_ in marks) + "Z"
    return paths


def _towns(view: View) -> Iterator[Mark]:
    """The largest towns whose labels stay clear of the edges, the site and each other."""
    frame = shapely.box(_MARGIN, _MARGIN, view.width - 4, view.height - _MARGIN)
    site = shapely.Point(view.width / 2, view.height / 2).buffer(6)
    inset = shapely.box(view.width - 104, view.height - 46, view.width, view.height)
    scale_bar = shapely.box(0, view.height - 26, 90, view.height)
    taken: list[shapely.Geometry] = [inset, scale_bar]
    west, south, east, north = view.bounds
    in_view = (p for p in landmarks() if west < p.lon < east and south < p.lat < north)
    for place in islice(in_view, _TOWNS_TRIED):
        x, y, *_ = view.mark(place.lat, place.lon)
        for gap, side in product((4, 8, 12), (1, -1)):
            reach = x + side * (gap + _LETTER_WIDTH * len(place.name))
            label = shapely.box(x + side * gap, y - _LINE_HEIGHT / 2, reach, y + _LINE_HEIGHT / 2)
            room = shapely.box(x, y - _LINE_HEIGHT, reach, y + _LINE_HEIGHT).buffer(5)
            clear = not label.intersects(site) and not shapely.intersects(room, taken).any()
            if clear and frame.contains(label) and frame.contains(shapely.Point(x, y)):
                yield Mark(x, y, place.name, side < 0, gap)
                taken.append(room)
                break
