"""What a column's name says that it holds, in Indonesian or English."""

from __future__ import annotations

import re
from typing import NamedTuple

from hazard.io.headers import words_of

OWN_VALUES = ("ss", "s1", "pga", "tl", "zone")


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_AXES = {
    "lat": _set("lat latitude latitud lattitude latitute latt lintang"),
    "lon": _set("lon long lng longitude longitud longtitude longitute logitude bujur"),
}
_HEMISPHERES = {"lat": _set("ls lu"), "lon": _set("bt bb")}
_GRID_AXES = {"y": _set("y northing ycoord"), "x": _set("x easting xcoord")}
_PAIR = _set("koordinat kordinat coordinate coordinates coord coords gps wkt geometry geom where")
_PAIR_IN_ONE_WORD = _set("latlon latlong latlng")
# Words that may stand beside a coordinate's name without making it another coordinate.
_POSITION_FILLERS = _PAIR | _set(
    "koord titik garis posisi lokasi location position site point geo decimal desimal dd deg "
    "degree degrees derajat wgs 84 wgs84 utm tm 3 tm3 m meter x y n s e ls lu bt "
    "utara selatan timur"
)
_ANGLE_PARTS = {
    "deg": _set("d deg degree degrees der derajat"),
    "min": _set("m min minute minutes mnt menit"),
    "sec": _set("s sec second seconds det dtk detik"),
}
_SIDE = _set("arah dir direction hem hemisphere ref ns ew n s u e w ls lu bt bb")
_NORTH, _SOUTH = _set("lu utara north n u"), _set("ls selatan south s")

_PHRASES = {
    "site_class": _set(
        "siteclass soilclass soiltype soil kelassitus klasifikasisitus kelastanah jenistanah "
        "kelaslokasi klassitus"
    ),
    "vs30": _set("vs30"),
    "risk": _set("risk riskcategory riskcat kategoririsiko kategoriresiko risiko resiko"),
    "ss": _set("ss"),
    "s1": _set("s1"),
    "pga": _set("pga"),
    "tl": _set("tl"),
    "zone": _set("zone zona wilayahgempa zonagempa seismiczone earthquakezone"),
    "system": _set("system sistem structuralsystem sistemstruktur sistemrangka lateralsystem"),
    "height": _set(
        "height tinggi hn buildingheight totalheight tinggibangunan tinggigedung tinggitotal"
    ),
    "crs": _set("crs epsg srid utmzone zoneutm zonautm sistemkoordinat coordinatesystem"),
}
_VALUE_FILLERS = _set("g m s ms mps meter metres meters det detik sec nilai value sni 03 1726")
_YEARS = {"2019": "2019", "2017": "2019", "2012": "2012", "2010": "2012", "2002": "2002"}
# A column with one of these words may well be meant for the role, but is not taken unasked.
HINTS = {
    "site_class": _set("kelas class tanah soil situs"),
    "vs30": _set("vs30 vs"),
    "risk": _set("risk risiko resiko"),
    "ss": _set("ss"),
    "s1": _set("s1"),
    "pga": _set("pga"),
}


class Meaning(NamedTuple):
    """The lower the `rank`, the plainer the name: `lat`, then `lat_dd`, then `lat_old`."""

    role: str
    rank: int = 0
    year: str | None = None


def meaning_of(name: str) -> Meaning | None:
    """Besides the roles that a user can name, there are "x" and "y"."""
    words = words_of(re.sub(r" \(\d+\)$", "", name))
    return _value_meaning(words) or _position_meaning(words)


def is_known_name(name: str) -> bool:
    return meaning_of(name) is not None


def angle_part(name: str) -> str | None:
    """ "deg", "min" or "sec", for a column that holds only that part of a coordinate."""
    words = words_of(name)
    return next((part for part, forms in _ANGLE_PARTS.items() if words[-1] in forms), None)


def is_hemisphere_column(name: str, axis: str) -> bool:
    words = set(words_of(name)) - _AXES[axis]
    other = _HEMISPHERES["lon" if axis == "lat" else "lat"]
    return bool(words) and words <= _SIDE - other


def says_south(name: str) -> bool:
    """`LS` or `Lintang Selatan`, under which people leave the minus sign out."""
    words = set(words_of(name))
    return bool(words & _SOUTH) and not words & _NORTH and angle_part(name) != "sec"


def _value_meaning(words: tuple[str, ...]) -> Meaning | None:
    words = tuple(part for word in words for part in re.split(r"(20\d\d)$", word) if part)
    year = next((_YEARS[word] for word in words if word in _YEARS), None)
    phrases = {
        "".join(word for word in words if word not in _YEARS and word not in fillers)
        for fillers in (_VALUE_FILLERS, _VALUE_FILLERS - {"s"})
    }
    for role, known in _PHRASES.items():
        if phrases & known and (year is None or role in OWN_VALUES):
            return Meaning(role, 0, year)
    return None


def _position_meaning(words: tuple[str, ...]) -> Meaning | None:
    found = {part for word in words for part in re.split(r"(?<=[a-z])(\d)$", word) if part}
    others = found - _POSITION_FILLERS
    axes = [axis for axis, names in _AXES.items() if found & names]
    if not axes and not others - {"bb"}:
        axes = [axis for axis, names in _HEMISPHERES.items() if found & names]
    if len(axes) == 2 or found & _PAIR_IN_ONE_WORD:
        return Meaning("where")
    if axes:
        extra = found - _AXES[axes[0]]
        return Meaning(axes[0], 0 if not extra else 1 if extra <= _POSITION_FILLERS else 2)
    axes = [axis for axis, names in _GRID_AXES.items() if found & names]
    if len(axes) == 1 and others <= _GRID_AXES[axes[0]]:
        return Meaning(axes[0], int(len(found) > 1))
    if found & _PAIR and not others - {"dms"}:
        return Meaning("where", int(len(found) > 1))
    return None
