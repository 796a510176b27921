"""KML: every placemark of every folder, in order. Network links and overlays are never followed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

import polars as pl
import shapely
from pyproj import CRS

from hazard.io.decoding import decode
from hazard.io.features import Features, attribute_columns
from hazard.io.limits import Limits
from hazard.io.refusals import damaged, unreadable
from hazard.text import Text

_FED_AT_ONCE = 65_536
_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")
_NOT_MARKUP = r"(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>"
_PLACEMARK = r"<(?:[^\s<>:]+:)?Placemark[\s>/]"
_UNDECLARED_PREFIX = re.compile(r'\sxsi:schemaLocation="[^"]*"')


def read_kml(path: Path, file: Path, limits: Limits) -> Features:
    """`file` holds the content, and `path` is what the user knows it as."""
    records: list[dict[str, str | None]] = []
    shapes = []
    text = decode(file.read_bytes(), path.name)
    if limits.rows is not None:  # counted first, as parsing takes a hundred times as long
        markup = pl.Series([text]).str.replace_all(_NOT_MARKUP, "")
        limits.check_rows(markup.str.count_matches(_PLACEMARK).item())
    try:
        for placemark, folder in _placemarks(text):
            records.append(_attributes(placemark, folder))
            shapes.append(shapely.to_wkb(_shape(placemark)))
    except ParseError as error:
        raise damaged(path, "KML") from error
    if not records:
        cause = Text("It holds no placemarks. Links to other files are not followed.")
        raise unreadable(path, cause)
    columns = attribute_columns(records, limits)
    return Features(columns, pl.Series(shapes, dtype=pl.Binary), CRS(4326))


def _events(text: str) -> Iterator[tuple[str, Element]]:
    text = _DECLARATION.sub("", text)
    text = _UNDECLARED_PREFIX.sub("", text)  # Google Earth writes this
    if "<!ENTITY" in text:
        raise ParseError("entities can name files, or expand without end")
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    for start in range(0, len(text), _FED_AT_ONCE):
        parser.feed(text[start : start + _FED_AT_ONCE])
        yield from parser.read_events()  # type: ignore[misc]
    parser.close()
    yield from parser.read_events()  # type: ignore[misc]


def _placemarks(text: str) -> Iterator[tuple[Element, str | None]]:
    """Each placemark, without namespaces, and the name of the folder that it is in."""
    open_tags: list[str] = []
    folders: list[str | None] = [None]
    for event, element in _events(text):
        if event == "start":
            element.tag = element.tag.rpartition("}")[2]
            open_tags.append(element.tag)
            if element.tag == "Folder":
                folders.append(folders[-1])
            continue
        if open_tags[-2:] == ["Folder", "name"]:
            folders[-1] = element.text
        open_tags.pop()
        if element.tag == "Folder":
            folders.pop()
        elif element.tag == "Placemark":
            yield element, folders[-1]
            element.clear()


def _attributes(placemark: Element, folder: str | None) -> dict[str, str | None]:
    own = {tag: placemark.findtext(tag) for tag in ("name", "description", "address")}
    known = {name: text for name, text in (own | {"folder": folder}).items() if text}
    data = {item.get("name", ""): item.findtext("value") for item in placemark.iter("Data")}
    data |= {item.get("name", ""): item.text for item in placemark.iter("SimpleData")}
    clashing = {name for name, text in known.items() if data.get(name, text) != text}
    renamed = {f"placemark_{name}" if name in clashing else name: known[name] for name in known}
    return {**renamed, **data}


def _shape(placemark: Element) -> shapely.Geometry | None:
    try:
        points = [shapely.Point(_vertices(point)[0]) for point in placemark.iter("Point")]
        lines = [shapely.LineString(_vertices(line)) for line in placemark.iter("LineString")]
        areas = [_polygon(polygon) for polygon in placemark.iter("Polygon")]
        areas += [shapely.Polygon(_vertices(ring)) for ring in _bare_rings(placemark)]
        points += [_location(model) for model in placemark.iter("Model")]
        tracks = [_track(track) for track in placemark.iter("Track")]
        points += [shapely.Point(track[0]) for track in tracks if len(set(track)) == 1]
        lines += [shapely.LineString(track) for track in tracks if len(set(track)) > 1]
    except (ValueError, TypeError, IndexError, shapely.errors.GEOSException):
        return None
    shapes = [*points, *lines, *areas]
    if len(shapes) <= 1:
        return shapes[0] if shapes else None
    if len(points) == len(shapes):
        return shapely.MultiPoint(points)
    if len(lines) == len(shapes):
        return shapely.MultiLineString(lines)
    if len(areas) == len(shapes):
        return shapely.MultiPolygon(areas)
    return shapely.GeometryCollection(shapes)


def _polygon(polygon: Element) -> shapely.Polygon:
    shell = polygon.findall("outerBoundaryIs/LinearRing")[0]
    holes = polygon.findall("innerBoundaryIs/LinearRing")
    return shapely.Polygon(_vertices(shell), [_vertices(hole) for hole in holes])


def _bare_rings(placemark: Element) -> list[Element]:
    """Rings that bound no Polygon. Each stands for the area inside it."""
    holders = (placemark, *placemark.iter("MultiGeometry"))
    return [ring for holder in holders for ring in holder.findall("LinearRing")]


def _location(model: Element) -> shapely.Point:
    x, y = (float(model.findtext(f"Location/{axis}", "")) for axis in ("longitude", "latitude"))
    return shapely.Point(x, y)


def _track(track: Element) -> list[tuple[float, ...]]:
    """A gx:Track has a blank coord wherever the receiver had no fix."""
    coords = ((coord.text or "").replace(",", " ").split() for coord in track.findall("coord"))
    return [tuple(map(float, coord[:2])) for coord in coords if coord]


def _vertices(element: Element) -> list[tuple[float, ...]]:
    text = ",".join(part.strip() for part in element.findtext("coordinates", "").split(","))
    vertices = [tuple(map(float, vertex.split(",")[:3])) for vertex in text.split()]
    dimensions = min(map(len, vertices))
    return [vertex[:dimensions] for vertex in vertices]
