"""Two coordinates in one string."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from hazard.errors import InvalidPositionError
from hazard.positions.coordinates import Angle, check_length, read_angle, read_number, tidy
from hazard.positions.crs import to_wgs84
from hazard.positions.links import MAX_LINK_LENGTH, find_link, pairs_in_link
from hazard.text import Text, quoted

FIELD = "where"
# A UTM zone and then an easting, as GPS receivers show them. Polars reads this pattern too.
_ZONE = r"(?:utm[\s:]*)?(?:zon[ae][\s:]*)?(\d\d? ?(?:[lmnps]|l[su]))"
ZONE_FIRST = rf"(?i)^\s*{_ZONE}[\s,;:/]+(\D{{0,10}}\d{{6}}.*)$"
_ZONE_LAST = re.compile(rf"(?i)(\D{{0,10}}\d{{6}}.*\d{{5}}.*?)[\s,;(]+{_ZONE}\)?\s*")

_AMBIGUOUS = Text(
    "{typed} can be read in more than one way; put a semicolon between the two coordinates."
)
_NOT_METRES = Text(
    'Cannot read {typed} as projected coordinates; write easting and northing like "473321 '
    '9669512".'
)

_PLAIN_PAIR = re.compile(r"(-?\d{1,9}\.\d{1,20})(?:, ?| )(-?\d{1,9}\.\d{1,20})", re.ASCII)
# KoboToolbox and ODK add the altitude and the accuracy.
_SURVEY_POINT = re.compile(r"(-?\d\d?\.\d{4,20}) (-?\d{1,3}\.\d{4,20}) -?[\d.]+ [\d.]+", re.ASCII)
_WKT_POINT = re.compile(
    r"(?:srid=(\d{1,6}); ?)?point ?(?:zm?|m)? ?\( ?([^ ,()]+) ([^ ,()]+)(?: [^ ,()]+){0,2} ?\)"
)
_QUOTED_KEY = re.compile(r"""["']([a-z]{1,9})["'](?= ?:)""")
_SEPARATOR = re.compile(
    r" (?:-|and|dan|&) | ?[,;/|~] ?| |(?<=[a-z])(?=[-+\d])|(?<=[\d°'\"])(?=[a-z])"
)
# Tidying has turned a lone "m" of metres into a minute mark.
_METRES = re.compile(
    r"(?:(x|y|e|n|easting|northing) ?[:=]? ?)?([-+\d.,]+)(?: ?')?(?: ?m?([etnsu]))?", re.ASCII
)
_PROJECTED_AXES = dict.fromkeys(("x", "e", "t", "easting"), "x") | dict.fromkeys(
    ("y", "n", "s", "u", "northing"), "y"
)


def parse_pair(typed: str) -> tuple[float, float]:
    """Latitude and longitude from a typed pair, a map link, a WKT point, or UTM with its zone.

    Latitude comes first unless hemispheres, labels or the format say otherwise. The size of the
    numbers never decides their order, and their range is not checked.
    """
    check_length(typed, MAX_LINK_LENGTH, FIELD)
    if plain := _PLAIN_PAIR.fullmatch(typed) or _SURVEY_POINT.fullmatch(typed):
        return float(plain[1]), float(plain[2])
    if link := find_link(typed):
        return _parse_link(link)
    text = tidy(typed, FIELD)
    if point := _read_wkt(text, typed):
        return point[1], point[0]
    if first := re.match(ZONE_FIRST, typed):
        return _from_utm(first[1], first[2], typed)
    if last := _ZONE_LAST.fullmatch(typed):
        return _from_utm(last[2], last[1], typed)
    return _parse_typed(_unwrap(text), typed)


def parse_projected_pair(typed: str) -> tuple[float, float]:
    """Easting and northing, in that order unless they are labelled."""
    text = tidy(typed, FIELD)
    if point := _read_wkt(text, typed):
        return point
    readings = set()
    for halves in _splits(_unwrap(text)):
        first, second = (_one_axis(half.removesuffix(",")) for half in halves)
        if first and second and None not in (read_number(first[2]), read_number(second[2])):
            axes = [_PROJECTED_AXES.get(half[1] or half[3]) for half in (first, second)]
            if axes[0] is None or axes[0] != axes[1]:
                swapped = axes[0] == "y" or axes[1] == "x"
                readings.add((second[2], first[2]) if swapped else (first[2], second[2]))
    if len(readings) != 1:
        raise _error(_AMBIGUOUS if readings else _NOT_METRES, typed)
    easting, northing = readings.pop()
    return parse_metres(easting, FIELD), parse_metres(northing, FIELD)


def parse_metres(typed: str | float, field: str) -> float:
    """One easting or northing."""
    match = _METRES.fullmatch(tidy(str(typed), field))
    metres = read_number(match[2]) if match else None
    if match is None or metres is None:
        raise _error(_NOT_METRES, typed, field)
    if isinstance(typed, str) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", match[2]):
        raise _error(
            Text(
                "The separator in {typed} may mark thousands or decimals; write metres without "
                "separators."
            ),
            typed,
            field,
        )
    return metres


def _one_axis(text: str) -> re.Match[str] | None:
    """In "463782E 396753N", the E belongs to the first number and is no label of the second."""
    found = _METRES.fullmatch(text)
    axes = {_PROJECTED_AXES[word] for word in found.group(1, 3) if word} if found else set()
    return found if len(axes) < 2 else None


def _from_utm(zone: str, metres: str, typed: str) -> tuple[float, float]:
    x, y = parse_projected_pair(metres)
    lat, lon = (float(axis[0]) for axis in to_wgs84(np.array([x]), np.array([y]), f"UTM {zone}"))
    if np.isnan(lat):
        raise _error(
            Text(
                "{typed} does not lie in its UTM zone; the easting and the northing may be swapped."
            ),
            typed,
        )
    return lat, lon


def _parse_link(link: str) -> tuple[float, float]:
    for pair in pairs_in_link(link, FIELD):
        try:
            return _parse_typed(tidy(pair, FIELD), link)
        except InvalidPositionError:
            continue  # a search for a name, say, in a link that also says where the map was
    raise _error(
        Text(
            "The link {typed} names no single position; drop a pin on the map and copy its "
            "coordinates."
        ),
        link,
    )


def _read_wkt(text: str, typed: str) -> tuple[float, float] | None:
    if not (point := _WKT_POINT.fullmatch(text)):
        return None
    if point[1] not in (None, "4326"):
        raise InvalidPositionError(
            Text(
                "{typed} is not in WGS 84; give the point without its SRID, and EPSG:{srid} as the "
                "CRS."
            ).format(typed=quoted(typed), srid=point[1]),
            FIELD,
        )
    x, y = read_number(point[2]), read_number(point[3])
    return None if x is None or y is None else (x, y)


def _unwrap(text: str) -> str:
    """Drop the brackets and quotes of a tuple, a JSON object or a CSV cell."""
    text = _QUOTED_KEY.sub(r"\1", text)
    if text.startswith('"'):
        text = text[1:].removesuffix('"')
    return text.strip("()[]{}<> ;").rstrip(",")


def _splits(text: str) -> Iterator[tuple[str, str]]:
    for start in range(1, len(text)):
        if separator := _SEPARATOR.match(text, start):
            yield text[:start], text[separator.end() :]
            if separator[0] == " - ":  # a dash between the two, or a minus sign set apart
                yield text[:start], text[start + 1 :]


def _parse_typed(text: str, typed: str) -> tuple[float, float]:
    """Commas and spaces also occur inside a coordinate, so try every cut and want one reading."""
    if text in ("", "-"):
        raise _error(Text("The position is missing."), typed)
    whole = _try_angle(text, typed)
    if isinstance(whole, Angle) and 0 < abs(whole.degrees) <= 180:
        raise _error(
            Text(
                '{typed} reads as one coordinate; give latitude and longitude, like "-2.99, '
                '104.76".'
            ),
            typed,
        )
    # Should all fail, the cut nearest the middle is most likely the one that was meant.
    cuts = sorted(_splits(text), key=lambda halves: -min(map(len, halves)))
    outcomes = [_try_cut(*halves, typed) for halves in cuts]
    readings = {outcome for outcome in outcomes if isinstance(outcome, tuple)}
    if not readings:
        faults = (outcome for outcome in outcomes if isinstance(outcome, InvalidPositionError))
        raise next(
            faults,
            _error(
                Text(
                    'Cannot read {typed} as a position; write latitude and longitude like "-2.99, '
                    '104.76".'
                ),
                typed,
            ),
        )
    likeliest = (
        [(lat, lon) for lat, lon in readings if abs(lat) <= 90 and abs(lon) <= 180]
        or [pair for pair in readings if max(map(abs, pair)) <= 180]
        or list(readings)
    )
    if len(likeliest) > 1:
        raise _error(_AMBIGUOUS, typed)
    return likeliest[0]


def _try_cut(
    left: str, right: str, typed: str
) -> tuple[float, float] | InvalidPositionError | None:
    """Latitude and longitude; or the fault, if both halves at least look like angles."""
    first = _try_angle(left, typed)
    second = None if first is None else _try_angle(right, typed)
    if first is None or second is None:
        return None
    if not isinstance(first, Angle):
        return first
    if not isinstance(second, Angle):
        return second
    if first.axis is not None and first.axis == second.axis:
        return _error(
            Text("{typed} gives the same axis twice; one latitude and one longitude are needed."),
            typed,
        )
    if first.axis == "lon" or second.axis == "lat":
        return second.degrees, first.degrees
    return first.degrees, second.degrees


def _try_angle(text: str, typed: str) -> Angle | InvalidPositionError | None:
    try:
        return read_angle(text, typed, FIELD)
    except InvalidPositionError as error:
        return error


def _error(message: Text, typed: object, field: str = FIELD) -> InvalidPositionError:
    return InvalidPositionError(message.format(typed=quoted(typed)), field)
