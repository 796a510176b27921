"""Coordinate reference systems as people name them, and the way from them to WGS 84.

What a user typed is only ever turned into an EPSG number. PROJ never sees the text, because a
PROJ string or WKT can name files and URLs to open.
"""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from hazard.arrays import Bools, Floats
from hazard.errors import InvalidPositionError
from hazard.text import Text, quoted

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

WGS84 = 4326
MAX_LENGTH = 100
# Surveys often carry one zone across its neighbour, but no further.
AREA_MARGIN_DEGREES = 8.0

_UNKNOWN = Text(
    'Unknown CRS {typed}; give a name such as "UTM 48S" or "TM-3 48.2", or a code such as '
    '"EPSG:32748".'
)

_NICKNAMES = {"wgs84": WGS84, "wgs1984": WGS84, "gcswgs1984": WGS84, "webmercator": 3857}
_EPSG = re.compile(r"(?:(?:urnogcdefcrs)?epsg)?(\d{4,6})")
_DATUM = r"(?:wgs|dgn|srgi|id)(?:19|20)?\d\d"
_UTM = re.compile(rf"({_DATUM})?(utm)?({_DATUM})?(?:zon[ae])?(\d\d?)?([a-z]*?)({_DATUM})?")
_TM3 = re.compile(r"(?:dgn(?:19)?95)?(?:indonesia)?tm3(?:zon[ae])?(?:(\d\d)([12])|\d*)")
# L, M and P are the latitude bands that GPS receivers show. Band S is far from Indonesia.
_UTM_NORTH = ("n", "north", "u", "lu", "utara", "p")
_UTM_SOUTH = ("s", "south", "ls", "selatan", "l", "m")
_TM3_FIRST_CODE, _TM3_LAST_CODE = 23830, 23845  # zones 46.2 and 54.1


def to_wgs84(x: Floats, y: Floats, crs: str) -> tuple[Floats, Floats]:
    """Latitude and longitude from easting `x` and northing `y` (longitude and latitude, if the
    CRS is geographic).

    Projected numbers that cannot belong to the CRS give NaN: those that fall far outside its area
    of use, and those that are plainly degrees.
    """
    x, y = np.asarray(x, np.float64), np.asarray(y, np.float64)
    code = _epsg_code(crs)
    if code == WGS84:
        return y.copy(), x.copy()
    source = parse_crs(crs)
    # pyproj takes an array of one for a scalar, which NumPy deprecates.
    xs, ys = (x.item(), y.item()) if x.size == 1 else (x, y)
    lon, lat = (np.reshape(axis, x.shape) for axis in _transformer(code).transform(xs, ys))
    wrong = ~(np.isfinite(lat) & np.isfinite(lon))
    if source.is_projected:
        wrong |= ((np.abs(x) <= 180) & (np.abs(y) <= 180)) | _far_outside(source, lat, lon)
    return np.where(wrong, np.nan, lat), np.where(wrong, np.nan, lon)


def is_projected(crs: str) -> bool:
    """Whether the CRS counts in metres or the like, rather than in degrees."""
    return _epsg_code(crs) != WGS84 and parse_crs(crs).is_projected


def _epsg_code(typed: str) -> int:
    key = _key(typed) if len(typed) <= MAX_LENGTH else ""
    if key in _NICKNAMES:
        return _NICKNAMES[key]
    if epsg := _EPSG.fullmatch(key):
        return int(epsg[1])
    if tm3 := _TM3.fullmatch(key):
        code = _TM3_FIRST_CODE + 2 * (int(tm3[1] or 0) - 46) + int(tm3[2] or 0) - 2
        if not _TM3_FIRST_CODE <= code <= _TM3_LAST_CODE:
            raise _error(
                Text('The CRS {typed} needs a TM-3 zone from 46.2 to 54.1, as in "TM-3 48.2".'),
                typed,
            )
        return code
    if (utm := _UTM.fullmatch(key)) and (utm[2] or utm[4]):
        zone, side = int(utm[4] or 0), utm[5]
        if not 1 <= zone <= 60 or side not in _UTM_NORTH + _UTM_SOUTH:
            raise _error(
                Text(
                    'The CRS {typed} needs a zone from 1 to 60 and a hemisphere, as in "UTM 48S" '
                    'or "UTM 47N".'
                ),
                typed,
            )
        datum = utm[1] or utm[3] or utm[6] or "wgs84"
        if datum in _NICKNAMES:
            return (32600 if side in _UTM_NORTH else 32700) + zone
        # As EPSG names it: "DGN95 / UTM zone 48S".
        key = f"{datum.replace('19', '', 1)}utmzone{zone}{'n' if side in _UTM_NORTH else 's'}"
    if not key or key not in _codes_by_name():
        raise _error(_UNKNOWN, typed)
    return _codes_by_name()[key]


def _key(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


@cache
def _codes_by_name() -> dict[str, int]:
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    kinds = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    return {_key(info.name): int(info.code) for info in query_crs_info("EPSG", kinds)}


@lru_cache(maxsize=64)
def parse_crs(typed: str) -> CRS:
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    code = _epsg_code(typed)
    try:
        crs = CRS.from_epsg(code)
        if not (crs.is_projected or crs.is_geographic):
            raise _error(Text("The CRS {typed} does not give positions on a map."), typed)
        _transformer(code)
    except ProjError:
        raise _error(_UNKNOWN, typed) from None
    return crs


@lru_cache(maxsize=32)
def _transformer(code: int) -> Transformer:
    from pyproj import Transformer

    return Transformer.from_crs(code, WGS84, always_xy=True)


def _far_outside(crs: CRS, lat: Floats, lon: Floats) -> Bools:
    if crs.area_of_use is None:
        return np.zeros(lat.shape, np.bool_)
    west, south, east, north = crs.area_of_use.bounds
    margin = AREA_MARGIN_DEGREES
    width = east - west if east > west else east - west + 360
    east_of_margin = (np.nan_to_num(lon, posinf=0, neginf=0) - west + margin) % 360
    return (east_of_margin > width + 2 * margin) | (lat < south - margin) | (lat > north + margin)


def _error(message: Text, typed: str) -> InvalidPositionError:
    return InvalidPositionError(message.format(typed=quoted(typed)), "crs")
