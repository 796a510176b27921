"""One layer as a titled picture of the country or a province, for a report or a thesis."""

from __future__ import annotations

import io
import os
import textwrap
from math import cos, radians
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path as Outline
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.atlas.coastline import coastline
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.atlas.layer import Quality
from hazard.atlas.pack import translated
from hazard.atlas.samples import QUALITIES
from hazard.errors import InvalidInputError
from hazard.io.writers.atomic import whole_or_nothing
from hazard.mapping.exporting import require_layers
from hazard.mapping.importing.installed import FORCED_IMPORT
from hazard.positions.names import PlaceLevel, name_key
from hazard.positions.places import all_places
from hazard.positions.provinces import PROVINCES
from hazard.positions.regions import read_name, regions
from hazard.sites.design_layers import SiteConditions, sources_of
from hazard.standard.choices import parse_edition
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.text import Language, Text, format_number, quoted
from hazard_maps import tiles, wording
from hazard_maps.plots import MUTED, WARNING

__all__ = ["draw_map"]

_SEA, _LAND, _ABROAD, _INK = "#e9f0f6", "#ffffff", "#efeadf", "#26323d"
_PIXELS = 1800  # along the longer side of the coloured layer
_TOWNS = 22
_HALO = [withStroke(linewidth=1.8, foreground="#ffffffcc")]


class _Frame(NamedTuple):
    name: str
    west: float
    east: float
    south: float
    north: float


_COUNTRY = _Frame("Indonesia", 94.2, 141.8, -11.8, 6.8)


def draw_map(
    path: str | os.PathLike[str],
    edition: str | int = DEFAULT_EDITION,
    layer: str | None = None,
    *,
    site_class: str | None = None,
    risk: str | int = "II",
    province: str | None = None,
    language: Language = "en",
    atlas: Atlas | None = None,
) -> dict[str, Quality]:
    """Draw one layer with its title, legend, scale and source.

    Args:
        path: The file to write: a .png or a .pdf.
        edition: The edition of the standard.
        layer: As in `hazard_map`. By default the edition's first: Ss or the zones.
        site_class: The site class of a design layer. By default the soil is not known.
        risk: The risk category of the layer "sdc".
        province: The name or Kemendagri code of a province. By default, the whole country.
        language: "en" or "id".
        atlas: The maps to draw from. By default, the installed ones.

    Returns:
        The layer's name, with the least trusted quality of the maps behind it.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".pdf"):
        message = Text("{name} must end in .png or .pdf.").format(name=quoted(Path(path).name))
        raise InvalidInputError(message, "output")
    chosen, atlas = parse_edition(edition), atlas or installed_atlas()
    layer, conditions = (layer or chosen.layers[0]).lower(), SiteConditions.of(site_class, risk)
    require_layers(atlas, chosen.year, [layer], conditions)
    frame = _province(province) if province else _COUNTRY
    figure, key = _figure(atlas, chosen.year, layer, conditions, frame, language)
    about = {"Title": key["heading"], "Subject": key["note"] or ""}
    with whole_or_nothing(path) as draft:
        figure.savefig(
            draft, format=suffix[1:], dpi=250, metadata=about, bbox_inches="tight", pad_inches=0.15
        )
    qualities = (
        each.quality
        for year, name in sources_of(chosen.year, layer)
        for each in atlas.layers_of(year, name)
    )
    return {layer: max(qualities, key=QUALITIES.index)}


def legend_png(key: dict[str, Any]) -> bytes:
    """A legend as `tiles.legend` gives it, as a picture for a GIS."""
    figure, file = Figure(), io.BytesIO()
    title = "\n".join(textwrap.wrap(key["note"] or "", 28))
    box = figure.legend(handles=_swatches(key), title=title, frameon=False, alignment="left")
    box.get_title().set_color(WARNING if key["is_estimate"] else MUTED)
    figure.savefig(file, format="png", dpi=90, bbox_inches="tight")
    return file.getvalue()


def _province(typed: str) -> _Frame:
    """No boundaries are bundled, so the frame is that of the province's villages."""
    keys = {name.key for name in read_name(typed, PlaceLevel.PROVINCE)}
    for code, names in PROVINCES.items():
        if keys & {code, *map(name_key, names)}:
            lat, lon = regions().villages_within(code)
            margin = 0.1 + 0.05 * max(np.ptp(lat), np.ptp(lon))
            middle = np.array([lon.min() + lon.max(), lat.min() + lat.max()]) / 2
            half = np.array([np.ptp(lon), np.ptp(lat)]) / 2 + margin
            half = np.maximum(half, half[::-1] * [0.9, 0.5])  # neither a column nor a strip
            (west, south), (east, north) = middle - half, middle + half
            return _Frame(names[0], west, east, south, north)
    message = Text("{typed} is not a province. Use one of {names}.")
    known = ", ".join(names[0] for names in PROVINCES.values())
    raise InvalidInputError(message.format(typed=quoted(typed), names=known), "province")


def _figure(
    atlas: Atlas,
    edition: str,
    layer: str,
    conditions: SiteConditions,
    frame: _Frame,
    language: Language,
) -> tuple[Figure, dict[str, Any]]:
    key = tiles.legend(atlas, edition, layer, language, conditions)
    key["heading"] = f"{key['title']} · {EDITIONS[edition].title} · {frame.name}"
    across, down = frame.east - frame.west, frame.north - frame.south
    width = min(10.0, 6.0 * across / down)
    figure = Figure(figsize=(width, width * down / across))
    axes = figure.add_axes((0, 0, 1, 1), facecolor=_SEA)
    columns, rows = (round(_PIXELS * side / max(across, down)) for side in (across, down))
    lons = frame.west + across * (np.arange(columns) + 0.5) / columns
    lats = frame.north - down * (np.arange(rows) + 0.5) / rows
    image = tiles.layer_image(atlas, edition, layer, lons, lats, conditions).convert("RGBA")
    _draw_layer(axes, np.asarray(image), frame)
    _draw_graticule(axes, frame, language)
    _draw_scale(axes, frame)
    _draw_towns(axes, frame)
    _write_around(axes, key, _source(atlas, edition, layer, frame, language), width)
    return figure, key


def _draw_layer(axes: Axes, image: NDArray[np.uint8], frame: _Frame) -> None:
    """The colours are paler over the sea, which lets the islands stand out."""
    placed: dict[str, Any] = {"extent": frame[1:], "interpolation": "none", "zorder": 2}
    axes.imshow(image, alpha=0.4, **placed)
    for country in coastline()["features"]:
        shores = [polygon[0] for polygon in country["geometry"]["coordinates"]]
        fill = _LAND if country["properties"]["indonesia"] else _ABROAD
        axes.add_collection(PolyCollection(shores, facecolors=fill, linewidths=0, zorder=1))
        axes.add_collection(LineCollection(shores, colors=_INK, linewidths=0.35, zorder=3))
        if country["properties"]["indonesia"]:
            land = Outline.make_compound_path(*(Outline(shore, closed=True) for shore in shores))
            axes.imshow(image, **placed).set_clip_path(land, axes.transData)


def _draw_graticule(axes: Axes, frame: _Frame, language: Language) -> None:
    def degrees(value: float, below: Text, above: Text) -> str:
        side = (below if value < 0 else above).say(language) if round(value, 6) else ""
        return f"{format_number(abs(round(value, 6)), 'g', language)}° {side}".strip()

    axes.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))
    axes.xaxis.set_major_formatter(lambda lon, _: degrees(lon, Text("W"), Text("E")))
    axes.yaxis.set_major_formatter(lambda lat, _: degrees(lat, Text("S"), Text("N")))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.tick_params(labelsize=7.5, colors=MUTED)


def _draw_scale(axes: Axes, frame: _Frame) -> None:
    """A round distance of about a fifth of the frame, true at the frame's middle latitude."""
    per_degree = KM_PER_DEGREE * cos(radians((frame.south + frame.north) / 2))
    whole = per_degree * (frame.east - frame.west)
    km = max(
        each * 10**power for each in (1, 2, 5) for power in range(4) if each * 10**power < whole / 5
    )
    on_frame: dict[str, Any] = {"transform": axes.transAxes, "zorder": 5, "color": _INK}
    axes.plot([0.03, 0.03 + km / whole], [0.045] * 2, "|-", lw=1.2, ms=5, **on_frame)
    axes.text(
        0.03 + km / whole / 2,
        0.06,
        f"{km} km",
        ha="center",
        size=7.5,
        path_effects=_HALO,
        **on_frame,
    )


def _draw_towns(axes: Axes, frame: _Frame) -> None:
    """The largest towns whose names do not run into each other or off the frame."""
    across, down = frame.east - frame.west, frame.north - frame.south
    width, height = np.divide(axes.figure.bbox.size, axes.figure.dpi)
    taken: list[tuple[float, float, float]] = []  # left, right and height, in inches
    for town in all_places():
        x, y = (town.lon - frame.west) / across * width, (town.lat - frame.south) / down * height
        end = x + 0.1 + 0.06 * len(town.name)
        is_free = all(x > right or end < left or abs(y - at) > 0.3 for left, right, at in taken)
        is_ours = frame is _COUNTRY or town.province == frame.name
        if is_ours and is_free and x > 0 and end < width and 0.1 < y < height - 0.1:
            taken.append((x - 0.1, end, y))
            axes.plot(town.lon, town.lat, "o", ms=2.6, mfc="white", mec=_INK, mew=0.6, zorder=4)
            beside: dict[str, Any] = {"xytext": (3, 1.5), "textcoords": "offset points"}
            axes.annotate(
                town.name, (town.lon, town.lat), size=7, path_effects=_HALO, zorder=4, **beside
            )
        if len(taken) == _TOWNS:
            return


def _source(atlas: Atlas, edition: str, layer: str, frame: _Frame, language: Language) -> str:
    packs = [pack.provenance for pack in tiles.packs_behind(atlas, edition, layer)]
    names = "; ".join(translated(each, language).name for each in packs)
    said = Text(
        "Source: {maps}. Coastline: Natural Earth. Towns: GeoNames. WGS 84. Drawn by {program}."
    ).format(maps=names, program=wording.program())
    said += Text("Colours are paler over the sea.")
    if frame is not _COUNTRY:
        said += Text("The borders of the province are not shown.")
    if layer == "zone":
        said += Text("Land without a colour has no known zone.")
    return (said + FORCED_IMPORT if any(each.caution for each in packs) else said).say(language)


def _write_around(axes: Axes, key: dict[str, Any], source: str, inches: float) -> None:
    """The estimate mark stands inside the frame, so that cropping the picture keeps it."""
    plain: dict[str, Any] = {"parse_math": False}  # a user's map may have $ in its name
    heading = textwrap.fill(key["heading"], int(inches * 10))
    axes.set_title(heading, loc="left", size=12, weight="bold", **plain)
    if key["note"]:
        colour = WARNING if key["is_estimate"] and key["layer"] != "uncertainty" else MUTED
        frame = {"facecolor": "white", "edgecolor": colour, "linewidth": 0.8, "pad": 3}
        corner: dict[str, Any] = {"xytext": (-8, -8), "textcoords": "offset points", "va": "top"}
        look: dict[str, Any] = {"color": colour, "size": 8.5, "weight": "bold", "bbox": frame}
        axes.annotate(
            key["note"], (1, 1), xycoords="axes fraction", ha="right", zorder=6, **corner, **look
        )
    axes.legend(
        handles=_swatches(key),
        title=key["unit"],
        loc="upper left",
        bbox_to_anchor=(1.005, 1),
        frameon=False,
        fontsize=8,
        labelspacing=0.25,
        alignment="left",
    )
    below: dict[str, Any] = {"xytext": (0, -22), "textcoords": "offset points", "va": "top"}
    lines = textwrap.fill(source, int(inches * 19))
    axes.annotate(lines, (0, 0), xycoords="axes fraction", size=7, color=MUTED, **below, **plain)


def _swatches(key: dict[str, Any]) -> list[Patch]:
    bands = [*reversed(key["bands"]), *filter(None, [key["undecided"]])]
    outline: dict[str, Any] = {"edgecolor": "#00000030", "linewidth": 0.4}
    return [
        Patch(facecolor=band["colour"], label=textwrap.fill(band["label"], 16), **outline)
        for band in bands
    ]
