"""Vector files: contour lines, band or zone polygons, and points."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from hazard.arrays import Floats
from hazard.atlas.layer import Layer
from hazard.io.vectors import layer_names, read_vectors
from hazard.mapping.importing.attributes import Frame, Labels, labels_by_layer, parse_interval
from hazard.mapping.importing.contours import layer_from_contours
from hazard.mapping.importing.extent import CHECK_CRS, Shapes, crs_of, shapes_in_wgs84
from hazard.mapping.importing.fields import own_layers_in, tags_in, unit_divisor, without_markers
from hazard.mapping.importing.points import read_points
from hazard.mapping.importing.polygons import layer_from_bands
from hazard.mapping.importing.quality import holds_qualities, quality_codes, quality_field, trust_of
from hazard.mapping.importing.request import (
    LIMITS,
    Field,
    FileLayers,
    Request,
    symbol,
)
from hazard.mapping.importing.zones import zone_layer
from hazard.text import Text, joined

_POINT, _LINE, _POLYGON = 0, 1, 2


def read_features(request: Request) -> FileLayers:
    readings = [
        _read_frame(part, _one_frame(part, frames)) for part, frames in _frames_by_layer(request)
    ]
    layers = {name: layer for reading in readings for name, layer in reading.layers.items()}
    return FileLayers(layers, joined(dict.fromkeys(each.method for each in readings), " "))


def _frames_by_layer(request: Request) -> list[tuple[Request, list[Frame]]]:
    """A file's folders or tables, gathered by the layer that they say they hold, if they do."""
    groups: dict[str, list[Frame]] = defaultdict(list)
    titles = layer_names(request.path, limits=LIMITS)
    for title in titles:
        frame = read_vectors(request.path, layer=title, limits=LIMITS)
        frame = frame[~(frame.geometry.isna() | frame.geometry.is_empty)]
        said = frame.filter(["layer", "folder"]).astype(str).to_numpy().tolist()
        # A lone layer is usually named after the file, which counts for less than its fields.
        titled = [title] if title != request.path.stem or len(titles) > 1 else []
        keys = [_layer_in(request, [*texts, *titled]) for texts in said]
        for key, part in frame.groupby(np.array(keys)):
            groups[key].append(part)
    if not groups:
        raise request.refusal(Text("It has no features."))
    if len(groups) == 1 and (request.layers or "" in groups):
        return [(request, frames) for frames in groups.values()]
    if groups.pop("", None):
        note = Text("The features that are not named for a layer are left out.")
        request.note("features_left_out", note)
    for name in request.layers.keys() - groups.keys():
        cause = Text("It has no layer named for {layer}.")
        raise request.refusal(cause.format(layer=symbol(name)), "layer")
    return [
        (replace(request, layers={name: request.layers.get(name, "")}), groups[name])
        for name in request.layers or groups
    ]


def _layer_in(request: Request, titles: list[str]) -> str:
    named = (own_layers_in(str(title), request.edition) for title in titles)
    return next((layers[0] for layers in named if len(layers) == 1), "")


def _one_frame(request: Request, frames: list[Frame]) -> Frame:
    """One table of simple shapes, in one CRS."""
    vertices = sum(frame.geometry.count_coordinates().sum() for frame in frames)
    request.check_size(vertices, "vertices")
    placed = [
        frame.set_crs(crs_of(request, frame.crs, tuple(frame.total_bounds)), allow_override=True)
        for frame in frames
    ]
    whole = pd.concat([frame.to_crs(placed[0].crs) for frame in placed], ignore_index=True)
    for edition in whole["edition"].unique() if "edition" in whole else ():
        request.check_edition(edition)
    return whole.explode(ignore_index=True).explode(ignore_index=True)


def _read_frame(request: Request, frame: Frame) -> FileLayers:
    """Points among lines or polygons are only labels."""
    kinds = shapely.get_dimensions(frame.geometry.array)
    if (kinds == _POINT).all():
        return _read_point_frame(request, frame)
    is_zoned = "zone" in request.edition.layers
    if is_zoned and not (kinds == _POLYGON).any():
        raise request.refusal(Text("It has lines, and zones must be polygons."))
    wanted = kinds == _POLYGON if is_zoned else kinds != _POINT
    if (kinds == _POLYGON).any() and _has_bands(frame[kinds == _POLYGON]):
        wanted = kinds == _POLYGON
    frame = frame[wanted]
    shapes = shapes_in_wgs84(frame.geometry.to_numpy(), frame.crs)
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise request.refusal(Text("Its coordinates do not fit its CRS.") + CHECK_CRS, "crs")
    made = {
        name: _layer(request, name, frame, shapes, labels)
        for name, labels in labels_by_layer(request, frame).items()
    }
    methods = dict.fromkeys(method for _, method in made.values())
    return FileLayers({name: layer for name, (layer, _) in made.items()}, joined(methods, " "))


def _tags_of(frame: Frame) -> dict[str, str]:
    """What the attributes say of the values: their unit, and their return period."""
    return tags_in({str(name): frame[name].dropna() for name in frame})


def _has_bands(polygons: Frame) -> bool:
    texts = polygons.select_dtypes(["object", "string"]).head(1000).to_numpy().ravel().tolist()
    intervals = (parse_interval(text) for text in texts if isinstance(text, str))
    return any(interval and interval[0] < interval[1] for interval in intervals)


def _layer(
    request: Request, name: str, frame: Frame, shapes: Shapes, labels: Labels
) -> tuple[Layer, Text]:
    """The layer, and how it was made."""
    if blank := int(np.isnan(labels.low).sum()):
        note = Text("{layer}: features without a value are left out ({count}).")
        request.note("features_left_out", note.format(layer=symbol(name), count=blank))
    low, high = labels.low, labels.high
    if name != "zone":
        low, high = _in_own_unit(request, name, labels, _tags_of(frame))
    marks = frame["quality"] if "quality" in frame else [None] * len(frame)
    trust = trust_of(request, name, quality_codes(marks), ~np.isnan(low))
    used, quality = trust.fit_to_interpolate, trust.quality
    shapes, low, high = shapes[used], low[used], high[used]
    if name == "zone":
        return zone_layer(request, shapes, low, quality), Text("Zone polygons, kept as drawn.")
    is_area = shapely.get_dimensions(shapes) == _POLYGON
    if (low < high).any():
        if not is_area.all():
            cause = Text("A contour line has one value, and here some have an interval.")
            raise request.refusal(cause)
        method = Text("Interpolated between the edges of band polygons. The range is the band.")
    elif is_area.all() and not _are_nested(shapes):
        method = Text("Polygons of one value each.")
    else:
        lines = np.where(is_area, shapely.boundary(shapes), shapes)
        text = Text("Interpolated between contour lines. The range is the band between them.")
        return layer_from_contours(request, name, lines, low, quality), text
    return layer_from_bands(request, name, shapes, low, high, quality), method


def _in_own_unit(
    request: Request, name: str, labels: Labels, tags: Mapping[str, str]
) -> tuple[Floats, Floats]:
    stated = np.where(np.isinf(labels.high), labels.low, labels.high)
    edges = without_markers(request, name, Field(name, stated.copy))
    scale = unit_divisor(request, name, edges, labels.wording, tags)
    low, high = np.where(np.isnan(edges), np.nan, [labels.low, labels.high]) / scale
    return low.round(6), high.round(6)


def _are_nested(areas: Shapes) -> bool:
    """Closed contours are often saved as polygons, each inside the last."""
    valid = shapely.make_valid(areas)
    outer, inner = shapely.STRtree(valid).query(valid, predicate="contains_properly")
    return len(np.union1d(outer, inner)) > max(len(areas) / 2, 2)


def _read_point_frame(request: Request, frame: Frame) -> FileLayers:
    fields, tags = [], _tags_of(frame)
    for column in frame.columns.drop(frame.geometry.name):
        if holds_qualities(column):
            fields.append(quality_field(column, frame[column].tolist()))
        elif not np.isnan(numbers := _numbers(frame[column])).all():
            fields.append(Field(column, numbers.copy, tags))
    x, y = shapely.get_coordinates(frame.geometry.array).T
    return read_points(request, x, y, CRS(frame.crs), fields)


def _numbers(cells: pd.Series) -> Floats:
    if cells.dtype.kind in "iuf":
        return np.asarray(cells.to_numpy(np.float64, na_value=np.nan))
    intervals = [parse_interval(cell) or (np.nan, np.nan) for cell in cells]
    return np.array([low if low == high else np.nan for low, high in intervals])
