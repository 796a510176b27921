"""Positions as people type them: the one way in for the command line, the API and the library."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazard.errors import InvalidPositionError
from hazard.positions.coordinates import MAX_LENGTH, check_length, parse_coordinate
from hazard.positions.crs import is_projected, to_wgs84
from hazard.positions.links import MAX_LINK_LENGTH, find_link
from hazard.positions.pairs import FIELD, parse_metres, parse_pair, parse_projected_pair
from hazard.positions.places import Place, is_region, places_named, search_places
from hazard.text import Text, quoted

__all__ = [
    "AmbiguousPlaceError",
    "Position",
    "parse_coordinate",
    "parse_pair",
    "resolve_position",
    "to_wgs84",
]

_LISTED_CANDIDATES, _LISTED_SUGGESTIONS = 5, 3

_NOTHING = Text(
    "Give a position: a latitude and a longitude, a map link or a place name.",
    "Berikan posisi: lintang dan bujur, tautan peta, atau nama tempat.",
)
_TWICE = Text(
    "Give the position once: either {typed}, or a latitude and a longitude.",
    "Berikan posisi sekali saja: {typed}, atau lintang dan bujur.",
)
_HALF = {
    "lat": Text("A longitude needs a latitude with it.", "Bujur harus disertai lintang."),
    "lon": Text("A latitude needs a longitude with it.", "Lintang harus disertai bujur."),
}
_CRS_WITHOUT_NUMBERS = Text(
    "A CRS applies to coordinates, not to a name or a link such as {typed}.",
    "CRS berlaku untuk koordinat, bukan untuk nama atau tautan seperti {typed}.",
)
_OUTSIDE_CRS = Text(
    "Easting {x} and northing {y} do not lie in the area of {crs}; they may be swapped, or be "
    "degrees.",
    "Easting {x} dan northing {y} tidak berada di wilayah {crs}; keduanya mungkin tertukar, atau "
    "dalam derajat.",
)
_AMBIGUOUS = Text(
    "{typed} could be {listed}. Give the name in full, as in {example}, or the coordinates.",
    "{typed} bisa berarti {listed}. Tulis nama lengkapnya, seperti {example}, atau koordinatnya.",
)
_CANDIDATE = Text("{label} at {lat:.3f}, {lon:.3f}", "{label} di ({lat:.3f}; {lon:.3f})")
_MORE = Text("or {count} more", "atau {count} lainnya")
_REGION = Text(
    "{typed} is a province or an island, across which the hazard varies; give a town or the "
    "coordinates.",
    "{typed} adalah provinsi atau pulau, yang bahaya gempanya beragam; sebutkan kota atau "
    "koordinatnya.",
)
_UNKNOWN = Text(
    "No Indonesian place named {typed} is known.",
    "Tempat bernama {typed} tidak dikenal di Indonesia.",
)
_SUGGESTIONS = Text("Did you mean {listed}?", "Mungkin maksud Anda {listed}?")
_NO_SUGGESTIONS = Text("Give its coordinates.", "Berikan koordinatnya.")


@dataclass(frozen=True, slots=True)
class Position:
    """WGS 84 degrees. From a name: the place that it was taken for, and its lesser namesakes."""

    lat: float
    lon: float
    place: Place | None = None
    alternatives: tuple[Place, ...] = ()


class AmbiguousPlaceError(InvalidPositionError):
    """No one of the `candidates` is clearly the place that was meant."""

    def __init__(
        self, message: Text | str, field: str | None = None, candidates: Sequence[Place] = ()
    ) -> None:
        super().__init__(message, field)
        self.candidates = tuple(candidates)


def resolve_position(
    where: str | None = None,
    *,
    lat: str | float | None = None,
    lon: str | float | None = None,
    crs: str | None = None,
) -> Position:
    """The position in `where` (a pair, a map link or a place name), or in `lat` and `lon`.

    With a projected `crs`, `lat` is the northing, `lon` the easting, and a pair is "easting
    northing". Degrees are not checked for range, and nothing is swapped or mended.
    """
    # A form sends its empty boxes too.
    where, crs = (None if _is_blank(text) else text for text in (where, crs))
    lat, lon = (None if _is_blank(value) else value for value in (lat, lon))
    if where is not None:
        if lat is not None or lon is not None:
            raise InvalidPositionError(_TWICE.format(typed=quoted(where)), FIELD)
        return _resolve_text(str(where), crs)
    if lat is None and lon is None:
        raise InvalidPositionError(_NOTHING, FIELD)
    if lat is None or lon is None:
        missing = "lat" if lat is None else "lon"
        raise InvalidPositionError(_HALF[missing], missing)
    if crs is not None and is_projected(crs):
        return _from_crs(parse_metres(lon, "lon"), parse_metres(lat, "lat"), crs)
    y, x = parse_coordinate(lat, "lat"), parse_coordinate(lon, "lon")
    return _from_crs(x, y, crs)


def _is_blank(value: object) -> bool:
    return isinstance(value, str) and not value.strip()


def _resolve_text(where: str, crs: str | None) -> Position:
    check_length(where, MAX_LINK_LENGTH, FIELD)
    is_link = find_link(where) is not None
    projected = crs is not None and is_projected(crs)
    try:
        x, y = parse_projected_pair(where) if projected else parse_pair(where)[::-1]
    except InvalidPositionError:
        if projected and (is_link or _is_name(where)):
            message = _CRS_WITHOUT_NUMBERS.format(typed=quoted(where))
            raise InvalidPositionError(message, "crs") from None
        if is_link or not _is_name(where):
            raise
    else:
        return _from_crs(x, y, None if is_link else crs)
    return _resolve_name(where)


def _is_name(where: str) -> bool:
    """Mostly letters, and no degrees or decimals. A label's "Bogor 12 km" or an address passes."""
    letters, digits = sum(map(str.isalpha, where)), sum(map(str.isdigit, where))
    return letters > digits and not re.search(r"^\W*\d|\d[.,]\d|°", where)


def _from_crs(x: float, y: float, crs: str | None) -> Position:
    if crs is None:
        return Position(y, x)
    lat, lon = (float(axis[0]) for axis in to_wgs84(np.array([x]), np.array([y]), crs))
    if math.isnan(lat):
        raise InvalidPositionError(_OUTSIDE_CRS.format(x=x, y=y, crs=quoted(crs)), "crs")
    return Position(lat, lon)


def _resolve_name(name: str) -> Position:
    check_length(name, MAX_LENGTH, FIELD)
    places, settled = places_named(name)
    if settled:
        return Position(places[0].lat, places[0].lon, places[0], places[1:])
    if places:
        raise AmbiguousPlaceError(_describe_candidates(name, places), FIELD, places)
    if is_region(name):
        raise InvalidPositionError(_REGION.format(typed=quoted(name)), FIELD)
    listed = " / ".join(f'"{place.label}"' for place in search_places(name, _LISTED_SUGGESTIONS))
    advice = _SUGGESTIONS.format(listed=listed) if listed else _NO_SUGGESTIONS
    raise InvalidPositionError(_UNKNOWN.format(typed=quoted(name)) + advice, FIELD)


def _describe_candidates(name: str, places: Sequence[Place]) -> Text:
    items = [
        _CANDIDATE.format(label=place.label, lat=place.lat, lon=place.lon)
        for place in places[:_LISTED_CANDIDATES]
    ]
    if len(places) > len(items):
        items.append(_MORE.format(count=len(places) - len(items)))
    listed = Text("; ".join(item.en for item in items), "; ".join(item.id for item in items))
    return _AMBIGUOUS.format(typed=quoted(name), listed=listed, example=f'"{places[0].label}"')
