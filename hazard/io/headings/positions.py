"""The words for coordinates: axes, hemispheres, and degrees, minutes and seconds."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from hazard.io.headings.words import as_written, word_set, words_of

Axis = Literal["lat", "lon"]

AXES: dict[Axis, frozenset[str]] = {
    "lat": word_set("lat latitude latitud lattitude latitute latt lintang ltg"),
    "lon": word_set("lon long lng longitude longitud longtitude longitute logitude bujur bjr"),
}
HEMISPHERES: dict[tuple[Axis, int], frozenset[str]] = {
    ("lat", 1): word_set("n north u lu utara lintangutara"),
    ("lat", -1): word_set("s south ls selatan lintangselatan"),
    ("lon", 1): word_set("e east t bt timur bujurtimur"),
    ("lon", -1): word_set("w west b bb barat bujurbarat"),
}
ANGLE_PARTS = {
    "deg": word_set("d o deg degree degrees der derajat drj"),
    "min": word_set("m min minute minutes men mnt menit"),
    "sec": word_set("s sec second seconds det dt dtk detik"),
}
_ANGLE_MARKS = {"sec": "\"|''|’’|[”″]", "min": "['’′]", "deg": "[°º˚]"}
# These stand for the axis as well.
_AXIS_HEMISPHERES = {"lat": word_set("ls lu"), "lon": word_set("bt bb")}
_GRID_AXES = {"y": word_set("y northing ycoord"), "x": word_set("x easting xcoord")}
_GRID_DIRECTIONS = {"y": "north", "x": "east"}
_PAIR = word_set(
    "koordinat kordinat coordinate coordinates coord coords gps wkt geometry geom where"
)
_PAIR_IN_ONE_WORD = word_set("latlon latlong latlng")
# Words that may stand beside a coordinate's name without making it another coordinate.
_FILLERS = _PAIR | word_set(
    "koord titik garis posisi lokasi location position site point geo geografis decimal desimal dd "
    "deg degree degrees derajat wgs 84 wgs84 utm tm 3 tm3 zona zone m meter x y n s e ls lu bt "
    "utara selatan timur"
)
_UTM_ZONE = re.compile(r"(?:4[6-9]|5[0-4])[nsm]?")
_SIDE = word_set("arah dir direction hem hemisphere belahan bumi ref ns ew")
_SIGN = word_set("tanda sign signs plus minus positif negatif")
# The cells of a column that holds only the sign of a coordinate, as hemispheres.
SIGNS = {
    form.format(sign): side
    for side, signs in (("LU", "+"), ("LS", "-−–"))
    for sign in signs
    for form in ("{}", "({})", "'{}", "{}1")
} | {"1": "LU"}
# Selatan alone is no sign of it: Nias Selatan lies north of the equator.
_SOUTH_IN_TEXT = re.compile(
    r"(?<![a-z])l\.?s(?![a-z])|° ?s\b|lintang\W+selatan|south(?:ern)? (?:lat|hemisphere)"
    r"|\b(?:lintang|lat|latitudes?|koordinat|coordinates?)\W+"
    r"(?:(?:are|is|all|in|degrees|adalah|semua|semuanya|berada|di|dalam|derajat|arah|ke)\W+)*"
    r"(?:selatan|south|s)\b"
    r"|\b(?:lintang|latitudes?)\b.{0,40}\b(?:adalah|berarti|di|arah|are|is) (?:selatan|south)\b"
    r"|(?:selatan|south)(?: \w+){0,2} (?:khatulistiwa|katulistiwa|e[kq]uator)"
    r"|(?:belahan|bumi)(?: bagian)? selatan|\bs ?[=:] ?(?:selatan|south)",
    re.IGNORECASE,
)


class Meaning(NamedTuple):
    """The lower the `rank`, the plainer the name: `lat`, then `lat_dd`, then `lat_old`.

    `year` is the one that the name states. A name `is_vague` if other subjects use it too.
    """

    role: str
    rank: int = 0
    year: str | None = None
    is_vague: bool = False


def position_meaning(name: str) -> Meaning | None:
    """The role is "lat", "lon", "x", "y", or "where" for both coordinates in one cell."""
    words = words_of(as_written(name))
    found = {part for word in words for part in re.split(r"(?<=[a-z])(\d)$", word) if part}
    others = {word for word in found - _FILLERS if not _UTM_ZONE.fullmatch(word)}
    axes: list[str] = [axis for axis, names in AXES.items() if found & names]
    if not axes and not others.difference({"bb"}, *ANGLE_PARTS.values()):
        axes = [axis for axis, names in _AXIS_HEMISPHERES.items() if found & names]
    if len(axes) == 2 or found & _PAIR_IN_ONE_WORD:
        return Meaning("where")
    if axes:
        extra = found.difference(*AXES.values())
        return Meaning(axes[0], 0 if not extra else 1 if extra <= _FILLERS else 2)
    for axis, names in _GRID_AXES.items():
        is_alone = len(found & {"x", "y"}) < 2 and others <= names
        if (found & names and is_alone) or others == {_GRID_DIRECTIONS[axis]}:
            return Meaning(axis, int(len(found) > 1) if found & names else 2)
    if found & _PAIR and not others - {"dms"}:
        return Meaning("where", int(len(found) > 1))
    return None


def is_position_heading(name: str) -> bool:
    return position_meaning(name) is not None


def angle_part(name: str) -> str | None:
    """Which of "deg", "min" and "sec" a heading such as `Menit`, `lat_d` or `Bujur (')` names."""
    name = as_written(name)
    marked = [part for part, marks in _ANGLE_MARKS.items() if re.search(marks, name)]
    if marked:
        is_one = len(re.findall("|".join(_ANGLE_MARKS.values()), name)) == 1
        return marked[0] if is_one else None
    for word in reversed(words_of(name)):
        if part := next((part for part, forms in ANGLE_PARTS.items() if word in forms), None):
            return part
    return None


def hemisphere_of(cell: str) -> tuple[Axis, int] | None:
    """The axis and the sign that a cell such as `LS`, `(S)` or `Bujur Timur` stands for."""
    word = "".join(words_of(cell))
    return next((side for side, words in HEMISPHERES.items() if word in words), None)


def compass_axis(name: str) -> Axis | None:
    """The axis of a column that is named by its direction: `S`, `Koordinat E` or `North (m)`."""
    words = set(words_of(as_written(name)))
    sides = [side for side in map(hemisphere_of, words) if side]
    is_plain = all(word in _FILLERS or hemisphere_of(word) for word in words)
    return sides[0][0] if is_plain and len(sides) == 1 and sides[0] != ("lon", -1) else None


def is_hemisphere_heading(name: str, axis: Axis) -> bool:
    """`LS/LU`, `N/S`, `Arah` or `lat_dir`."""
    words = set(words_of(as_written(name))) - AXES[axis]
    return bool(words) and words <= _SIDE | HEMISPHERES[axis, 1] | HEMISPHERES[axis, -1]


def is_sign_heading(name: str) -> bool:
    """`Tanda`, `lat_sign` or `+/-`."""
    words = set(words_of(as_written(name))) - AXES["lat"] - _FILLERS
    return words <= _SIGN and bool(words or re.search(r"±|\+ ?/? ?[-−]|[-−] ?/? ?\+", name))


def speaks_of_south(text: str) -> bool:
    """Whether a title or a footnote says that latitudes are south."""
    return _SOUTH_IN_TEXT.search(text[:1000]) is not None


def says_south(name: str) -> bool:
    """`LS` or `Lintang Selatan`, under which people leave the minus sign out."""
    return _signs_in(name) == {-1}


def says_north(name: str) -> bool:
    return _signs_in(name) == {1}


def _signs_in(name: str) -> set[int]:
    words = set(words_of(name))
    if words >= {"d", "m", "s"}:
        words.remove("s")
    if "lintang" in words:  # a shapefile cuts the name to LINTANG_SE
        words |= {"selatan" for word in words if word[1:] and "selatan".startswith(word)}
    return {sign for sign in (1, -1) if words & HEMISPHERES["lat", sign]}
