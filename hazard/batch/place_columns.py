"""Which columns name a table's places: one for each level, and one for a code."""

from __future__ import annotations

from collections import defaultdict

from hazard.batch.position_columns import PositionColumns, only_column
from hazard.batch.sample import Sample, mostly
from hazard.io.headings import words_of
from hazard.io.headings.sites import code_scheme_in, place_role, title_in
from hazard.positions.codes import as_typed, level_of_code, parse_scheme, readings_of_code
from hazard.positions.regions import DIGITS, read_name, regions_named
from hazard.text import Text, quoted


def add_places(found: PositionColumns, sample: Sample, free: list[str]) -> None:
    """The roles that the user has not given."""
    fitting: dict[str, list[str]] = defaultdict(list)
    for name in free:
        if (role := place_role(name)) and role not in found.columns:
            fitting[role].append(name)
    codes, names = fitting.pop("place_code", []), fitting.pop("place_name", [])
    titles = {name: title_in(name) for name in fitting.get("regency", ())}
    if {*titles.values()} == {"regency", "city"} and "city" not in found.columns:
        for role in ("regency", "city"):
            fitting[role] = [name for name, title in titles.items() if title == role]
    columns = {role: str(only_column(_ours_first(own), role)) for role, own in fitting.items()}
    has_names = bool({*columns, *found.columns} - {"province"})
    if codes := [name for name in codes if _holds_codes(name, sample, has_names)]:
        # The code of the lowest level says most, and Kemendagri's needs no matching.
        columns["place_code"] = max(codes, key=lambda name: (_digits(name, sample), _is_ours(name)))
    if "place_code" in {*columns, *found.columns}:
        names = [name for name in _ours_first(names) if _holds_names(name, sample)]
        columns |= {"place_name": names[0]} if names else {}
    if not found.has_places:
        if not columns.keys() - {"province"}:
            return
        found.notes.append(
            Text(
                "The list has no coordinates, so each site is put at the place that its row names."
            )
        )
    found.columns |= columns


def add_code_scheme(found: PositionColumns, stated: str | None) -> None:
    """The user's word counts before that of a heading."""
    column = found.columns.get("place_code") or found.columns.get("where", "")
    in_heading = code_scheme_in(column)
    found.code_scheme = parse_scheme(stated or in_heading)
    if in_heading not in (None, found.code_scheme):
        text = Text(
            "The codes are read as `code_scheme` says, and not as the heading {column} does."
        )
        found.notes.append(text.format(column=quoted(column)))


def _is_ours(name: str) -> bool:
    return code_scheme_in(name) == "kemendagri"


def _ours_first(names: list[str]) -> list[str]:
    """Open data give each name twice, as BPS and as Kemendagri spell it."""
    return list(filter(_is_ours, names)) or names


def _digits(name: str, sample: Sample) -> int:
    codes = filter(readings_of_code, map(as_typed, sample[name]))
    return max((DIGITS[level_of_code(code)] for code in codes), default=0)


def _holds_codes(name: str, sample: Sample, has_names: bool) -> bool:
    """Schools, banks and couriers have codes of their own for places."""
    cells = sample[name].unique()
    is_named = words_of(name) not in (("kode",), ("kd",), ("code",))
    if not len(cells) or (code_scheme_in(name) and not has_names):
        return is_named and not has_names
    # Under a bare "Kode", four digits could be anything.
    if not is_named and not mostly(sample.matches(name, r"^\d\d\.\d|^\d{6}")):
        return False
    return mostly([bool(readings_of_code(as_typed(cell))) for cell in cells])


def _holds_names(name: str, sample: Sample) -> bool:
    cells = sample[name].unique()
    return mostly([bool(regions_named(read_name(cell[:200]), []).places) for cell in cells])
