"""Maps drawn from known fields with the defects of print, to test the digitiser on.

Matplotlib draws them, and nothing here is shared with the code that reads them.
"""

from __future__ import annotations

import io
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path as Outline
from matplotlib.patheffects import withStroke
from PIL import Image, ImageFilter
from scipy import ndimage
from scipy.spatial import KDTree

from hazard.arrays import Bools, Floats
from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.coastline import coastline
from hazard.atlas.layer import GridLayer, Quality, ZoneLayer
from hazard.mapping.official_points import trusted_points

SS_EDGES = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.5, 2.0, 2.5)
ZONE_EDGES = (0.1, 0.25, 0.5, 0.8, 1.2)
PLATEAUS = {"ss": 1.5, "s1": 0.6, "pga": 0.6}
NATION = (94.0, -12.0, 142.0, 8.0)

_RAMPS = {
    "atlas": "#f4f4f4 #bfe0f5 #6fa8e8 #58e0e0 #50c864 #c8f050 #ffff40 #ffb030 #ff5020 #e060b0 "
    "#8c2880 #502814",
    "white": "#ffffff #a8d8f0 #70c070 #ffff60 #e09848 #e02020",
    "pastel": "#ffffff #d5e8f7 #cdebc5 #fff7b8 #fbd0a0 #f4a0a0",
    "unordered": "#fff8dc #e080e0 #40b0e0 #f09030 #80d060 #7050a0",
    "grey": "#ffffff #dedede #bcbcbc #9a9a9a #787878 #565656",
}
# Made-up faults that follow the islands: the peak of Ss, its half-width in degrees, and the trace.
_FAULTS = (
    (2.2, 1.1, [(94, 4), (97, 0), (101, -5), (106, -9), (113, -10.5), (122, -11.5)]),
    (1.5, 0.28, [(95.5, 5.3), (98.8, 2.2), (100.8, -1), (104.6, -5.4)]),
    (0.9, 0.25, [(106.4, -7), (108, -6.8), (110.5, -7.6)]),
    (2.2, 0.3, [(119.6, 0), (120.3, -2), (122, -2.8)]),
    (1.7, 0.9, [(120, 2.2), (126, 2), (127, -1), (130, -3.5), (128, -7.5), (116, -7.6)]),
    (2.4, 0.6, [(131, -0.6), (135, -1.2), (138, -2.4), (142, -3)]),
    (1.2, 0.35, [(134, -3.8), (138, -4.5), (142, -5.2)]),
)
_GREY_PLATEAU = "#a0a0a0"
_CITIES = (
    (5.55, 95.32), (3.59, 98.68), (-0.95, 100.35), (0.53, 101.45), (-1.6, 103.6), (-2.99, 104.76),
    (-3.79, 102.25), (-5.43, 105.26), (-6.21, 106.85), (-6.18, 106.63), (-6.92, 107.61),
    (-6.98, 110.41), (-7.8, 110.36), (-7.25, 112.75), (-8.65, 115.22), (-8.58, 116.12),
    (-10.17, 123.6), (-0.03, 109.33), (-3.32, 114.59), (-0.5, 117.15), (-5.14, 119.42),
    (-0.9, 119.87), (1.49, 124.84), (-3.69, 128.18), (-0.88, 131.26), (-2.53, 140.7),
)  # fmt: skip
_MARGIN, _FOOT = 60, 170  # pixels around the frame, and below it for the legend


@dataclass(frozen=True)
class Style:
    """How a map is printed. Sizes are in pixels of a map at 0.035° a pixel.

    Without an `edition` the field is made up. With one it agrees with what is known of that map.
    """

    seed: int = 0
    widening: float = 1.0  # of the ridges along faults; at 1 their bands are 1 to 4 pixels wide
    bounds: tuple[float, float, float, float] = NATION
    palette: str = "atlas"
    zones: bool = False
    pattern: str | None = "dots"  # or "lines", or a flat "grey"
    pitch: float = 4.5
    sea: str | None = "white"  # None: the bands run on over the sea
    line_width: float = 0.8
    graticule: str = "#808080"
    symbol_size: float = 9
    swatch_error: float = 4
    legend_inside: bool = False
    jpeg_quality: int | None = None
    rotation: float = 0.0
    blur: float = 0.0
    enlarged: float = 1
    decimals: int = 1  # of the control points' pixels
    edition: str | None = None
    layer: str = "ss"
    edges: tuple[float, ...] = SS_EDGES
    legend: str | None = "boxes"  # or "bar"
    coast_width: float = 0.6
    stretch: float = 1.0  # of the picture's height
    sideways: bool = False
    circled: bool = False  # each zone's number in a white circle, on the map and in the legend
    cities: bool = False  # the large cities in plain black, and not made-up towns with halos
    coast_error: float = 0.0  # degrees by which the drawn coast wanders from the project's own
    pdf: bool = False  # as drawn, with its text


@dataclass(frozen=True, eq=False)
class Field:
    """Values at rising longitudes and latitudes. A cap cuts `capped` out of them at the plateau."""

    lons: Floats
    lats: Floats
    uncapped: Floats
    capped: float = 0.5

    def at(self, lat: Floats, lon: Floats) -> Floats:
        nodes = [
            (x - axis[0]) / (axis[1] - axis[0]) for x, axis in ((lat, self.lats), (lon, self.lons))
        ]
        return np.asarray(ndimage.map_coordinates(self.uncapped, nodes, order=1, mode="nearest"))


def field_of(style: Style) -> Field:
    if style.edition is None:
        return _faults(style)
    layer = Atlas(bundled_packs()).layers_of(style.edition, "zone" if style.zones else style.layer)[
        0
    ]
    if isinstance(layer, ZoneLayer):
        return _through_cities(_faults(style), layer)
    return _near_bundled(layer, style)


def _faults(style: Style) -> Field:
    """Ss with ridges along faults."""
    random, step = np.random.default_rng(style.seed), 0.02
    west, south, east, north = style.bounds
    lons, lats = np.arange(west, east + step, step), np.arange(south, north + step, step)
    lon, lat = np.meshgrid(lons, lats)
    total = np.full(lon.shape, 0.015**2)
    for peak, width, trace in _FAULTS:
        distance = _distance_to(np.array(trace) + random.normal(0, 0.15, (len(trace), 2)), lon, lat)
        width = max(width, min(width * style.widening, 0.5 * style.widening))
        total += (peak * (1 + (distance / width) ** 2) ** -1.1) ** 2
    total = np.sqrt(total)
    for east_wave, north_wave, phase in random.normal(0, 0.9, (8, 3)):
        total *= np.exp(0.09 * np.sin(east_wave * lon + north_wave * lat + 9 * phase))
    return Field(lons, lats, total)


def _through_cities(field: Field, cities: ZoneLayer) -> Field:
    """Made-up zones, bent so that each city with a published zone lies in it."""
    lon, lat = np.meshgrid(field.lons, field.lats)
    middles = np.convolve([0.04, *ZONE_EDGES, 1.8], [0.5, 0.5], "valid")
    values = field.uncapped.copy()
    for city in cities.zones:
        centre = city.area.centroid
        here = replace(field, uncapped=values).at(np.array([centre.y]), np.array([centre.x]))
        nearness = np.exp(-((lon - centre.x) ** 2 + (lat - centre.y) ** 2) / 2)
        values *= (middles[city.number - 1] / here) ** nearness
    return replace(field, uncapped=values)


def _near_bundled(layer: GridLayer, style: Style) -> Field:
    """A bundled map, moved at random.

    An estimate moves about as far as its own range allows, except at the official points, which
    the true map keeps to as well. A map that was read from a figure moves by 2%.
    """
    assert layer.low is not None
    assert layer.high is not None
    grid, random = layer.grid, np.random.default_rng(style.seed)
    noise = ndimage.gaussian_filter(random.normal(size=grid.shape), 10)
    spread = np.full(grid.shape, 0.02)
    if layer.quality is Quality.ESTIMATED:
        points = trusted_points(bundled_packs())
        nodes = np.stack(np.meshgrid(grid.lons, grid.lats), axis=-1)
        degrees = KDTree(np.column_stack([points["lon"], points["lat"]])).query(nodes)[0]
        spread = np.minimum(ndimage.gaussian_filter(np.log(layer.high / layer.low), 2) / 3.3, 0.25)
        spread *= 1 - np.exp(-((degrees / 0.25) ** 2))
    off_plateau = layer.value != PLATEAUS.get(style.layer)
    spread *= off_plateau * ndimage.gaussian_filter(1.0 * off_plateau, 2) ** 4
    values = layer.value * np.exp(noise / noise.std() * spread)
    return Field(grid.lons, grid.lats[::-1], values[::-1] + 0.001, capped=0.002)


def _distance_to(trace: Floats, lon: Floats, lat: Floats) -> Floats:
    squared = np.full(lon.shape, np.inf)
    for (x, y), (dx, dy) in zip(trace, np.diff(trace, axis=0), strict=False):
        along = np.clip(((lon - x) * dx + (lat - y) * dy) / (dx * dx + dy * dy), 0, 1)
        squared = np.minimum(squared, (lon - x - along * dx) ** 2 + (lat - y - along * dy) ** 2)
    return np.asarray(np.sqrt(squared))


@cache
def _land(indonesia: bool, error: float = 0.0) -> Any:
    if error:
        moved = shapely.transform(_land(indonesia), lambda at: at + error * np.sin(7 * at[:, ::-1]))
        return moved.buffer(0)
    features = [f for f in coastline()["features"] if f["properties"]["indonesia"] == indonesia]
    return shapely.union_all([shapely.geometry.shape(f["geometry"]) for f in features])


def _outline(area: Any) -> Outline:
    rings = shapely.get_rings(shapely.get_parts(area))
    return Outline.make_compound_path(*(Outline(np.array(r.coords), closed=True) for r in rings))


class PrintedMap:
    """A picture, the spec that a careful user would write for it, and the truth behind it."""

    DEGREES_PER_PIXEL = 0.035

    def __init__(self, style: Style) -> None:
        self.style, self.field = style, field_of(style)
        self.edges = ZONE_EDGES if style.zones else style.edges
        self.plateau = PLATEAUS.get(style.layer, np.inf)
        self._has_plateau = style.pattern is not None and not style.zones
        self._random = np.random.default_rng(style.seed)
        west, south, east, north = style.bounds
        self._frame = np.array([east - west, north - south]) / self.DEGREES_PER_PIXEL
        self._size = np.ceil(self._frame + np.array([2 * _MARGIN, _MARGIN + _FOOT])).astype(int)
        self._printed_size = np.rint(self._size * style.enlarged * np.array([1, style.stretch]))
        self.colours = _colours(style.palette, len(self.edges) + 1)
        ground = [self.colours[self.edges.index(self.plateau)]] if self._has_plateau else []
        self._legend_colours = self.colours + ground
        self.towns = np.column_stack(self.land_points(max(round((east - west) * 0.7), 6)))
        self._swatches: list[Floats] = []
        self._figure = self._draw()
        self.picture = self._print(self._figure)

    def truth(self, lat: Floats, lon: Floats) -> Floats:
        """The zone or the Ss that the map stands for."""
        value: Floats = self.field.at(lat, lon)
        if self.style.zones:
            return np.searchsorted(self.edges, value).astype(np.float64) + 1
        if self._has_plateau:
            return np.maximum(np.minimum(value, self.plateau), value - self.field.capped)
        return value

    def land_points(self, count: int) -> tuple[Floats, Floats]:
        """Latitudes and longitudes spread evenly over Indonesian land, small islands included."""
        west, south, east, north = self.style.bounds
        lon, lat = self._random.uniform((west, south), (east, north), (count * 30, 2)).T
        on_land: Bools = shapely.contains_xy(_land(True), lon, lat)
        return lat[on_land][:count], lon[on_land][:count]

    def pixel(self, lat: float, lon: float) -> list[float]:
        west, _, _, north = self.style.bounds
        return self._turned(np.array([lon - west, north - lat]) / self.DEGREES_PER_PIXEL + _MARGIN)

    def spec(self) -> str:
        west, south, east, north = self.style.bounds
        zones = self.style.zones
        edition, layer = ("2002", "zone") if zones else (self.style.edition, self.style.layer)
        lines = [f'edition = "{edition or 2019}"\nlayer = "{layer}"']
        middle = (west + east) / 2
        for lon, lat in [(x, y) for x in (west, middle, east) for y in (north, south)]:
            pixel = [round(each, self.style.decimals) for each in self.pixel(lat, lon)]
            lines.append(f"[[point]]\npixel = {pixel}\nlon = {lon}\nlat = {lat}")
        meanings = [
            f"zone = {number}" if zones else f"low = {low}\nhigh = {high}"
            for number, (low, high) in enumerate(pairwise((0, *self.edges, "inf")), 1)
        ]
        marks = f'\npattern = "{self.style.pattern}"' * (self.style.pattern != "grey")
        meanings.append(f"value = {self.plateau}{marks}")
        looks = [f"swatch = {list(map(round, self._turned(each)))}" for each in self._swatches]
        looks = looks or [f'colour = "{to_hex(colour)}"' for colour in self._legend_colours]
        lines += [f"[[band]]\n{m}\n{look}" for m, look in zip(meanings, looks, strict=False)]
        return "\n".join(lines) + "\n"

    def save(self, folder: Path) -> tuple[Path, Path]:
        """The paths of the picture and of its spec."""
        quality = self.style.jpeg_quality
        picture, spec = folder / ("map.jpg" if quality else "map.png"), folder / "map.toml"
        if self.style.pdf:
            self._figure.savefig(picture := picture.with_suffix(".pdf"))
        else:
            self.picture.save(picture, quality=quality, subsampling="4:2:0", compress_level=1)
        spec.write_text(self.spec(), encoding="utf-8")
        return picture, spec

    def _turned(self, place: Floats) -> list[float]:
        angle = np.radians(self.style.rotation)
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        turned = turn @ (place - self._size / 2) + self._size / 2
        x, y = turned * self._printed_size / self._size - 0.5
        return (
            [float(y), float(self._printed_size[0] - 1 - x)]
            if self.style.sideways
            else [float(x), float(y)]
        )

    def _draw(self) -> Figure:
        # At 72 dpi a point is a pixel. Drawing larger and reducing blends as a publisher does.
        figure = Figure(figsize=tuple(self._size / 72), dpi=144)
        corner = np.array([_MARGIN, self._size[1] - _MARGIN - self._frame[1]])
        axes = figure.add_axes((*(corner / self._size), *(self._frame / self._size)))
        with mpl.rc_context({"hatch.linewidth": 0.7, "font.size": 8}):
            self._draw_bands(axes)
            self._draw_clutter(axes)
            if self.style.legend:
                self._draw_legend(figure.add_axes((0, 0, 1, 1)))
        return figure

    def _draw_bands(self, axes: Axes) -> None:
        style, field = self.style, self.field
        shift = self.field.capped * self._has_plateau
        levels = [edge + shift * (edge >= self.plateau) for edge in self.edges]
        surface = field.lons, field.lats, field.uncapped
        axes.contourf(*surface, [0, *levels, 99], colors=self.colours)
        if self._has_plateau:
            plateau = axes.contourf(*surface, [self.plateau, self.plateau + shift], colors="none")
            west, south, east, north = style.bounds
            marks = self._marks(axes, (west, south, east, north), self.DEGREES_PER_PIXEL)
            marks.set_clip_path(plateau.get_paths()[0], axes.transData)
            levels = sorted([*levels, self.plateau])
        if style.sea:
            sea = shapely.box(*style.bounds) - _land(True, style.coast_error)
            axes.add_patch(
                PathPatch(_outline(shapely.orient_polygons(sea)), color=style.sea, lw=0, zorder=1.6)
            )
            axes.add_patch(PathPatch(_outline(_land(False)), color="#d8d8d8", lw=0, zorder=1.7))
        if style.line_width:
            lines = axes.contour(*surface, levels, colors="black", linewidths=style.line_width)
            lines.set_zorder(2)
            for path, level in zip(lines.get_paths(), levels * (not style.circled), strict=False):
                for lon, lat in np.asarray(path.vertices)[self._random.integers(400) :: 900]:
                    axes.text(
                        lon, lat, f"{level:g}", size=7, ha="center", va="center", clip_on=True
                    )

    def _marks(self, axes: Axes, box: tuple[float, ...], pixel: float) -> Any:
        """The plateau's stipple or hatching over a box, in units of which a pixel is `pixel`."""
        left, bottom, right, top = box
        pitch = self.style.pitch * pixel
        if self.style.pattern == "grey":
            corner, sides = (left, bottom), (right - left, top - bottom)
            return axes.add_patch(Rectangle(corner, *sides, fc=_GREY_PLATEAU, lw=0, zorder=1.5))
        if self.style.pattern == "dots":
            x, y = np.meshgrid(np.arange(left, right, pitch), np.arange(bottom, top, pitch))
            x[::2] += pitch / 2
            return axes.plot(x.ravel(), y.ravel(), "ko", ms=1.4, mew=0, zorder=1.5, snap=False)[0]
        starts = np.arange(left - (top - bottom), right, 1.5 * pitch)
        x = np.column_stack([starts, starts + top - bottom, starts * np.nan]).ravel()
        return axes.plot(x, np.resize([bottom, top, top], x.size), "k", lw=0.6, zorder=1.5)[0]

    def _draw_clutter(self, axes: Axes) -> None:
        style = self.style
        west, south, east, north = style.bounds
        for indonesia in (True, False):
            coast = _outline(_land(indonesia, style.coast_error))
            axes.add_patch(
                PathPatch(coast, fill=False, color="#303030", lw=style.coast_width, zorder=2)
            )
        axes.set(xticks=np.arange(west, east + 1, 2), yticks=np.arange(south, north + 1, 2))
        axes.set(xlim=(west, east), ylim=(south, north), axisbelow=False)
        axes.grid(color=style.graticule, linewidth=0.6, snap=False)
        axes.set_title("PETA UJI, BUKAN PETA RESMI", size=14, weight="bold")
        halo = [withStroke(linewidth=2.5, foreground="white")]
        symbol = self.colours[len(self.colours) * 3 // 4]
        for lat, lon in _CITIES * style.cities:
            axes.plot(lon, lat, "ko", ms=5, zorder=4)
            axes.text(lon + 0.15, lat + 0.12, "Kotanama", size=10, zorder=5, clip_on=True)
        for lat, lon in self._random.uniform((south, west), (north, east), (40 * style.circled, 2)):
            zone = self.truth(np.array([lat]), np.array([lon]))[0]
            _circled(axes, lon, lat, int(zone), 12)
        for number, (lat, lon) in enumerate(self.towns[: 0 if style.cities else None]):
            border = np.cumsum(self._random.normal(0.04, 0.07, (25, 2)), axis=0)
            axes.plot(lon - 0.8 + border[:, 0], lat - border[:, 1], "-.", color="#604040", lw=0.7)
            edge = 0.8 * (style.seed % 2)
            axes.plot(lon, lat, "o", ms=style.symbol_size, mfc=symbol, mec="k", mew=edge, zorder=4)
            axes.text(lon + 0.22, lat + 0.1, f"Kota {number}", path_effects=halo, zorder=5)

    def _draw_legend(self, page: Axes) -> None:
        width, height = self._size
        page.set(xlim=(0, width), ylim=(height, 0))
        page.set_axis_off()
        left, top = _MARGIN + 10, _MARGIN + self._frame[1] + 35
        if self.style.legend_inside:
            top -= 135
        bar, pitch = self.style.legend == "bar", min(100, (width - 110) // 4)
        if not bar:
            page.add_patch(
                Rectangle(
                    (left - 6, top - 6),
                    pitch * (len(self._legend_colours) // 5) + 90,
                    102,
                    fc="white",
                    ec="black",
                )
            )
        for index, colour in enumerate(self._legend_colours):
            across, down = (28 * index, 0) if bar else (pitch * (index // 5), 19 * (index % 5))
            x, y = left + across, top + down
            error = self._random.uniform(-1, 1, 3) + np.array([0.5, 0.5, -0.5])
            printed = np.clip(colour + error * self.style.swatch_error / 255, 0, 1)
            swatch = Rectangle((x, y), 28, 14, fc=to_hex(printed), ec="k", lw=0 if bar else 0.6)
            page.add_patch(swatch)
            label = self._label(index) if bar or pitch == 100 else ""
            page.text(*((x - 8, y + 26) if bar else (x + 32, y + 10)), label)
            if self.style.circled:
                _circled(page, x + 14, y + 7, index + 1, 7)
            self._swatches.append(np.array([x + 14, y + 7]))
        if self._has_plateau:
            self._marks(page, (x, y, x + 28, y + 14), 1.0).set_clip_path(swatch)

    def _label(self, index: int) -> str:
        if self.style.zones:
            return f"W{index + 1}"
        if index > len(self.edges):
            return "det."
        ends = [f"{edge:g}".replace(".", ",") for edge in self.edges[max(index - 1, 0) : index + 1]]
        if self.style.legend == "bar":
            return ends[0] if index else ""
        return " - ".join(ends) + " g" if ends[1:] else f"{'>' if index else '<'} {ends[0]} g"

    def _print(self, figure: Figure) -> Image.Image:
        style, buffer = self.style, io.BytesIO()
        figure.savefig(buffer, format="raw")
        width, height = map(int, figure.bbox.size)
        drawn = Image.frombytes("RGBA", (width, height), buffer.getvalue()).convert("RGB")
        turned = drawn.rotate(style.rotation, Image.Resampling.BICUBIC, fillcolor="white")
        width, height = map(int, self._printed_size)
        picture = turned.resize(
            (width, height), Image.Resampling.LANCZOS if style.seed % 2 else Image.Resampling.BOX
        )
        if style.sideways:
            picture = picture.transpose(Image.Transpose.ROTATE_90)
        return picture.filter(ImageFilter.GaussianBlur(style.blur)) if style.blur else picture


def _circled(axes: Axes, x: float, y: float, number: int, size: float) -> None:
    circle = {"boxstyle": "circle,pad=0.2", "fc": "white", "lw": 0.8}
    axes.text(x, y, str(number), size=size, ha="center", va="center", bbox=circle, zorder=6)


def _colours(palette: str, count: int) -> list[Any]:
    if palette in _RAMPS:
        ramp: Any = LinearSegmentedColormap.from_list(palette, _RAMPS[palette].split())
    else:
        ramp = mpl.colormaps[palette]
    return list(ramp(np.linspace(0, 1, count))[:, :3])
