"""The minutes, seconds and hemisphere of a coordinate, where each has a column of its own.

To miss one of them puts a site up to 150 km off, or across the equator, with nothing to show for
it. So a column that may be one is either used, or stops the run.
"""

from __future__ import annotations

import re

from hazard.batch.sample import Sample, mostly
from hazard.errors import InvalidInputError
from hazard.io.headers import is_nameless
from hazard.io.headings.positions import (
    SIGNS,
    Axis,
    angle_part,
    hemisphere_of,
    is_hemisphere_heading,
    is_sign_heading,
    position_meaning,
    says_north,
    says_south,
)
from hazard.io.headings.words import as_written, words_of
from hazard.text import Text, quoted

_AXES: tuple[Axis, Axis] = ("lat", "lon")
_MOST_SEARCHED = 200
_MARK = "[°º˚'’′\"”″]"
_WHOLE_DEGREES = rf"^[A-Za-z]{{0,2}}\s*[+\-−]?\d{{1,3}}(?:[.,]0+)?\s*{_MARK}?\s*[A-Za-z]{{0,2}}$"
_BELOW_SIXTY = rf"^[0-5]?\d(?:[.,]\d+)?\s*{_MARK}{{0,2}}\s*[A-Za-z]{{0,2}}$"
# East changes no sign, so to take an E for it does no harm.
_SPELLED = {
    "lat": r"(?i)^\W*(?:l\.?[su]|lintang \w+)\W*$",
    "lon": r"(?i)^\W*(?:e|bt|bujur \w+)\W*$",
}

_MAY_BE_MINUTES = Text(
    "The column {column} holds whole degrees, and {other} may hold minutes. If so, name the parts "
    "like lat_deg, lat_min, lat_sec, lon_deg, lon_min and lon_sec. If not, give `ignore=[{other}]`."
)
_UNLIKE_SIDES = Text(
    "It is not clear which minutes and seconds belong to {column}. Name the columns LU deg, LU "
    "min, LU sec, and likewise for LS and BT, and do not choose them with `columns`."
)
_MAY_BE_A_HEMISPHERE = Text(
    "The latitudes have no sign, and the column {other} may say which are south. If so, give "
    '`columns={{"lat_side": {other}}}`. If not, give `ignore=[{other}]`.'
)


def add_parts(columns: dict[str, str], sample: Sample, free: list[str]) -> None:
    """Add roles such as "lat_min" and "lat_side" to those of "lat" and "lon"."""

    def unused() -> list[str]:
        return [name for name in free if name not in columns.values()]

    # In a bill of quantities, LS is a lump sum.
    free = [name for name in free if words_of(name) not in (("satuan",), ("sat",), ("unit",))]
    _refuse_packed_angles(columns["lat"], sample)
    second = beside(columns["lat"], 1, sample, unused())
    has_figures = second and is_nameless(second) and is_unsigned(sample, second)
    if has_figures and "LS" in _signs_in(sample, columns["lat"]):
        columns |= {"lat_side": columns["lat"], "lat": second}  # one heading over both
    add_sign(columns, columns["lat"], sample, unused())
    if "lat_north" in columns:
        columns |= _parts_of_both_sides(columns, sample, unused())
    elif not columns.keys() & {"lat_min", "lon_min"}:
        columns |= _minutes_and_seconds(columns, sample, unused())
    for axis in _AXES[1:] if "lat_sign" in columns else reversed(_AXES):
        if f"{axis}_side" not in columns and (side := _hemisphere(axis, columns, sample, unused())):
            columns[f"{axis}_side"] = side
    if not (columns.keys() & {"lat_side", "lat_sign"} or says_south(columns["lat"])):
        _refuse_unread_hemisphere(columns["lat"], sample, unused())


def add_sign(columns: dict[str, str], lat: str, sample: Sample, free: list[str]) -> None:
    """Add the role "lat_sign", for a column of + and - that goes with the latitudes in `lat`."""
    if "lat_side" in columns:
        if _signs_in(sample, columns["lat_side"]):
            columns["lat_sign"] = columns.pop("lat_side")
    elif sign := _sign_column(columns | {"lat": lat}, sample, free):
        columns["lat_sign"] = sign


def beside(name: str, step: int, sample: Sample, free: list[str]) -> str:
    """The free column next to this one, past any that hold only a ° or a '. "" if there is none."""
    at = sample.names.index(name) + step
    while 0 <= at < len(sample.names) and (other := sample.names[at]) in free:
        if not mostly(sample.matches(other, rf"^(?:o|{_MARK}+)$")):
            return other
        at += step
    return ""


def is_unsigned(sample: Sample, name: str) -> bool:
    """A footnote, or a word in place of a position, does not count."""
    is_figure = sample.matches(name, r"^\W*[A-Za-z]{0,2}\W*\d") & ~sample.matches(name, "[a-z]{8}")
    return bool(is_figure.any() and sample.matches(name, r"^\d[^A-Za-z]*$")[is_figure].all())


def hemispheres_in(sample: Sample, name: str, axis: str) -> list[bool]:
    """For each of a column's first cells, whether it is a hemisphere of this axis."""
    words = sample[name].filter(~sample.matches(name, "[0-9]")).unique()
    fitting = {word for word in words if (hemisphere_of(word) or ("", 0))[0] == axis}
    return [cell in fitting for cell in sample[name]]


def _minutes_and_seconds(
    columns: dict[str, str], sample: Sample, free: list[str]
) -> dict[str, str]:
    parts = {axis: _parts_of(axis, columns[axis], sample, free) for axis in _AXES}
    whole = {axis: sample.matches(columns[axis], _WHOLE_DEGREES) for axis in _AXES}
    # One nameless column may as well hold the decimals, split off at a decimal comma.
    if all(len(own) == 2 or (own and not is_nameless(own[0])) for own in parts.values()):
        # A list may have decimal degrees in the rows that leave their minutes blank.
        if any(whole[axis].sum() < len(sample[parts[axis][0]]) / 2 for axis in _AXES):
            return {}
        return {
            f"{axis}_{part}": name
            for axis in _AXES
            for part, name in zip(("min", "sec"), parts[axis], strict=False)
        }
    if all(map(mostly, whole.values())):
        after = {axis: beside(columns[axis], 1, sample, free) for axis in _AXES}
        have_figures = all(name and mostly(sample.matches(name, r"^\d")) for name in after.values())
        for axis, own in parts.items():
            if own or have_figures:
                names = {"column": quoted(columns[axis]), "other": quoted((*own, after[axis])[0])}
                raise InvalidInputError(_MAY_BE_MINUTES.format(**names), "columns")
    for axis, own in parts.items():  # only one of the two is split
        if mostly(whole[axis]) and own and len(sample[own[0]]):
            names = {"column": quoted(columns[axis]), "other": quoted(own[0])}
            raise InvalidInputError(_MAY_BE_MINUTES.format(**names), "columns")
    return {}


def _parts_of_both_sides(
    columns: dict[str, str], sample: Sample, free: list[str]
) -> dict[str, str]:
    """LU and LS must be split like the longitude. Either may be blank in all the first rows."""
    north = columns["lat_north"]
    others = {"lat": says_north, "lat_north": says_south}
    own = {role: [name for name in free if not others[role](name)] for role in others}
    filled = max(others, key=lambda role: len(sample[columns[role]]))
    found = _minutes_and_seconds(columns | {"lat": columns[filled]}, sample, own[filled])
    parts = [part for part in ("min", "sec") if f"lat_{part}" in found]
    if columns.keys() & {"lat_min", "lon_min"}:
        raise InvalidInputError(_UNLIKE_SIDES.format(column=quoted(north)), "columns")
    for role in others if parts else ():
        names = _parts_of("lat", columns[role], sample, own[role], may_be_blank=role != filled)
        # The reader drops a column with neither a name nor a cell.
        if len(names) != len(parts) and (names or len(sample[columns[role]])):
            raise InvalidInputError(_UNLIKE_SIDES.format(column=quoted(north)), "columns")
        found |= {f"{role}_{part}": name for part, name in zip(parts, names, strict=False)}
    return found


def _parts_of(
    axis: Axis, degrees: str, sample: Sample, free: list[str], may_be_blank: bool = False
) -> list[str]:
    """The columns of the minutes and of the seconds, as far as there are any."""
    own = [name for name in free if _is_about(name, axis)]
    parts = [degrees]
    for part in ("min", "sec"):
        after = beside(parts[-1], 1, sample, free)
        if after and is_nameless(after):
            is_blank = may_be_blank and not len(sample[after])
            fits = is_blank or mostly(sample.matches(after, _BELOW_SIXTY))
        else:
            is_bare = len(words_of(as_written(after))) < 2
            fits = angle_part(after) == part and (is_bare or after in own)
        named = [after] if fits else [name for name in own if angle_part(name) == part]
        if len(named) != 1:
            break
        parts += named
    return parts[1:]


def _is_about(name: str, axis: Axis) -> bool:
    meaning = position_meaning(name)
    return meaning is not None and meaning.role == axis


def _hemisphere(axis: Axis, columns: dict[str, str], sample: Sample, free: list[str]) -> str | None:
    """LS and LU speak for themselves. A lone S needs a heading, or its place, to mean south."""
    last = columns.get(f"{axis}_sec") or columns.get(f"{axis}_min") or columns[axis]
    near = [beside(last, 1, sample, free), beside(columns[axis], -1, sample, free)]
    for name in filter(None, [*near, *(free[:_MOST_SEARCHED] if axis == "lat" else ())]):
        is_named = is_hemisphere_heading(name, axis) or _is_about(name, axis)
        if name in near and (is_named or is_nameless(name)):
            fits = any(hemispheres_in(sample, name, axis))
        elif (name in near and "lon_side" in columns) or (is_named and not _may_be_a_facing(name)):
            fits = mostly(hemispheres_in(sample, name, axis))
        else:
            fits = mostly(sample.matches(name, _SPELLED[axis]))
        if fits:
            return name
    return None


def _signs_in(sample: Sample, name: str) -> set[str]:
    """LU and LS, as far as a column of + and - has them. Nothing for any other column."""
    marks = {mark for mark in sample.marks(name) if len(mark) < 10}  # less a footnote
    is_signs = marks <= SIGNS.keys() and marks != {"1"}
    return {SIGNS[mark] for mark in marks} if is_signs else set()


def _sign_column(columns: dict[str, str], sample: Sample, free: list[str]) -> str | None:
    """A dash is also how people leave a cell blank, so a heading or a + must bear it out."""
    lat = columns["lat"]
    before, after = (beside(lat, step, sample, free) for step in (-1, 1))
    is_open = is_unsigned(sample, lat) and not says_south(lat)
    doubtful = all_plus = None
    for name in filter(None, [before, after, *free[:_MOST_SEARCHED]]):
        is_named = is_sign_heading(name) or is_hemisphere_heading(name, "lat")
        is_candidate = (is_named or is_open) and not _is_about(name, "lon")
        signs = _signs_in(sample, name) if is_candidate else set()
        has_both, is_near = len(signs) == 2, name in (before, after)
        if has_both and (is_named or is_near):
            return name
        if is_open and "LS" in signs:
            if is_sign_heading(name):
                return name
            if has_both or is_named or name == before or (is_near and is_nameless(name)):
                doubtful = doubtful or name
        elif is_open and signs and is_named:  # its minus signs may come further down
            all_plus = all_plus or name
    if not (doubtful or all_plus) or _hemisphere("lat", columns, sample, free):
        return None
    if doubtful:
        raise InvalidInputError(_MAY_BE_A_HEMISPHERE.format(other=quoted(doubtful)), "columns")
    return all_plus


def _refuse_packed_angles(lat: str, sample: Sample) -> None:
    """Under DD.MMSS, 6.5452 is 6.9144 degrees."""
    is_packed = re.search(r"(?i)dd[.,]?mm", lat) is not None
    if is_packed and mostly(sample.matches(lat, r"^-?\d+[.,]\d+$")):
        raise InvalidInputError(
            Text(
                "By its heading, the column {column} has degrees and minutes in one number. Write "
                "them apart, as in 6 54 52.9 S. If they are decimal degrees, rename the column."
            ).format(column=quoted(lat)),
            "columns",
        )


def _may_be_a_facing(name: str) -> bool:
    return words_of(name) in (("arah",), ("dir",), ("direction",))


def _refuse_unread_hemisphere(lat: str, sample: Sample, free: list[str]) -> None:
    for name in free[:_MOST_SEARCHED] if is_unsigned(sample, lat) else ():
        has_south = sample.matches(name, r"(?i)^\W*(?:s|south|selatan)\W*$").any()
        is_spelled = sample.matches(name, r"(?i)^\W*l\.?s\W*$|lintang selatan").any()
        # A tick, but not the same latitude once more.
        is_ticked = (
            _is_about(name, "lat") and says_south(name) and sample.matches(name, "^.$").any()
        )
        if is_spelled or is_ticked or (has_south and all(hemispheres_in(sample, name, "lat"))):
            raise InvalidInputError(_MAY_BE_A_HEMISPHERE.format(other=quoted(name)), "columns")
