"""Which column plays which role, going by names alone, so that all parts of a table agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from hazard.batch.names import earlier_results, result_column
from hazard.batch.options import BatchOptions, editions_of
from hazard.errors import InvalidInputError
from hazard.io.headings.positions import Meaning, angle_part, is_hemisphere_heading
from hazard.io.headings.sites import OWN_VALUES, meaning_of
from hazard.io.refusals import listed
from hazard.positions.crs import is_projected
from hazard.standard.editions import EDITIONS
from hazard.text import Text, quoted

POSITION_ROLES = ("lat", "lon", "where")
_PLAIN_ROLES = ("site_class", "vs30", "risk", "system", "height")
_ROLES = (*POSITION_ROLES, "crs", *_PLAIN_ROLES, *OWN_VALUES)
_BY_EDITION = [f"{n}_{year}" for year, e in EDITIONS.items() for n in OWN_VALUES if n in e.layers]

_NO_SUCH_ROLE = Text(
    "{typed} is not a role for a column. Use one of {roles}, or the like of ss_2019.",
    "{typed} bukan peran kolom. Gunakan salah satu dari {roles}, atau bentuk seperti ss_2019.",
)
_NO_SUCH_COLUMN = Text(
    "There is no column {typed}; the columns are {columns}.",
    "Tidak ada kolom {typed}; kolom yang ada: {columns}.",
)
AMBIGUOUS = Text(
    "The columns {columns} could each be {role}; choose one (--column {role}=NAME).",
    "Kolom {columns} sama-sama bisa menjadi {role}; pilih salah satu (--column {role}=NAMA).",
)
_WHICH_EDITION = Text(
    "The column {column} does not say which edition its values are for; name it like {role}, "
    "give --column {role}=NAME, or leave it out (--ignore-column).",
    "Kolom {column} tidak menyebut edisi nilainya; beri nama seperti {role}, gunakan "
    "--column {role}=NAMA, atau abaikan (--ignore-column).",
)
_NOT_AMONG_EDITIONS = Text(
    "No edition that was asked for uses {role}.", "Tidak ada edisi terpilih yang memakai {role}."
)
_POSITION_TWICE = Text(
    "Name either the lat and lon columns, or the where column.",
    "Sebutkan kolom lat dan lon, atau kolom where, bukan keduanya.",
)


@dataclass
class Roles:
    """`columns` maps roles to columns. A row's own values have their edition, as in "ss_2019".

    A coordinate spread over several columns also has "lat_min", "lat_sec" or "lat_side".
    `on_grid` says that the position is in columns named like x and y, and `by_place` that the
    user chose the "where" column, which may then hold the names of places.
    """

    columns: dict[str, str] = field(default_factory=dict)
    on_grid: bool = False
    by_place: bool = False

    @property
    def has_position(self) -> bool:
        return "where" in self.columns or {"lat", "lon"} <= self.columns.keys()


def find_roles(names: Sequence[str], options: BatchOptions, has_geometry: bool = False) -> Roles:
    """The user's choices, and then the plainest name for each role that is left.

    The columns of an earlier batch play no role: an estimate must not come back as a row's own.
    """
    chosen = {role: _column(names, typed) for role, typed in _checked(options).items()}
    spent = {*chosen.values(), *(_column(names, typed) for typed in options.ignore)}
    spent |= earlier_results(list(names))
    meanings = {name: m for name in names if name not in spent and (m := meaning_of(name))}

    roles = Roles({role: chosen[role] for role in (*POSITION_ROLES, "crs") if role in chosen})
    roles.by_place = "where" in chosen
    if not has_geometry or chosen.keys() & set(POSITION_ROLES):
        _find_position(roles, names, meanings, options)
    for role in _PLAIN_ROLES:
        if column := chosen.get(role) or _plainest(meanings, role):
            roles.columns[role] = column
    if not {"system", "height"} <= roles.columns.keys():
        roles.columns = {r: c for r, c in roles.columns.items() if r not in ("system", "height")}
    meanings = {name: m for name, m in meanings.items() if name not in roles.columns.values()}
    for name in OWN_VALUES:
        roles.columns |= _own_columns(name, chosen, meanings, options)
    return roles


def _checked(options: BatchOptions) -> dict[str, str]:
    for role in options.columns:
        if role not in (*_ROLES, *_BY_EDITION):
            message = _NO_SUCH_ROLE.format(typed=quoted(role), roles=", ".join(_ROLES))
            raise InvalidInputError(message, "columns")
    if "where" in options.columns and options.columns.keys() & {"lat", "lon"}:
        raise InvalidInputError(_POSITION_TWICE, "columns")
    return dict(options.columns)


def _column(names: Sequence[str], typed: object) -> str:
    wanted = str(typed)
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    message = _NO_SUCH_COLUMN.format(typed=quoted(typed), columns=listed(names))
    raise InvalidInputError(message, "columns")


def _plainest(meanings: dict[str, Meaning], role: str, called: str | None = None) -> str | None:
    ranks = {name: meaning.rank for name, meaning in meanings.items() if meaning.role == role}
    best = [name for name, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        message = AMBIGUOUS.format(columns=listed(best), role=called or role)
        raise InvalidInputError(message, "columns")
    return best[0] if best else None


def _find_position(
    roles: Roles, names: Sequence[str], meanings: dict[str, Meaning], options: BatchOptions
) -> None:
    columns, present = roles.columns, {meaning.role for meaning in meanings.values()}
    schemes = [("lat", "lon"), ("y", "x")]
    if "crs" in columns or (options.crs is not None and is_projected(options.crs)):
        schemes.reverse()
    for scheme in schemes if not roles.has_position else ():
        axes = zip(("lat", "lon"), scheme, strict=True)
        wanted = {axis: role for axis, role in axes if axis not in columns}
        if present >= set(wanted.values()):
            roles.on_grid = "x" in scheme
            for axis, role in wanted.items():
                columns |= _axis_columns(axis, role, names, meanings)
            break
    if not columns.keys() & set(POSITION_ROLES):
        if where := _plainest(meanings, "where"):
            columns["where"] = where
        elif all(earlier := [result_column(names, f"{axis}_wgs84") for axis in ("lat", "lon")]):
            columns["lat"], columns["lon"] = map(str, earlier)
    if roles.on_grid and "crs" not in columns and (crs := _plainest(meanings, "crs")):
        columns["crs"] = crs


def _axis_columns(
    axis: str, role: str, names: Sequence[str], meanings: dict[str, Meaning]
) -> dict[str, str]:
    own = [name for name, meaning in meanings.items() if meaning.role == role]
    parts = {part: name for name in own if (part := angle_part(name))}
    if {"deg", "min"} <= parts.keys() and all(meanings[name].rank for name in own):
        found = {axis if part == "deg" else f"{axis}_{part}": name for part, name in parts.items()}
    else:
        found = {axis: str(_plainest(meanings, role, axis))}
    following = names[max(map(names.index, found.values())) + 1 :]
    if role == axis and following and is_hemisphere_heading(following[0], axis):
        found[f"{axis}_side"] = following[0]
    return found


def _own_columns(
    name: str, chosen: dict[str, str], meanings: dict[str, Meaning], options: BatchOptions
) -> dict[str, str]:
    """A value belongs to one edition: Ss from the 2017 map is not the 2010 map's."""
    years = [edition.year for edition in editions_of(options) if name in edition.layers]
    for role in chosen:
        if role.partition("_")[0] == name and role not in [name, *(f"{name}_{y}" for y in years)]:
            raise InvalidInputError(_NOT_AMONG_EDITIONS.format(role=role), "columns")
    if name in chosen and not years:
        raise InvalidInputError(_NOT_AMONG_EDITIONS.format(role=name), "columns")
    undated = [c for c, meaning in meanings.items() if (meaning.role, meaning.year) == (name, None)]
    undated = [chosen[name]] if name in chosen else undated
    if undated and len(years) > 1:
        message = _WHICH_EDITION.format(column=quoted(undated[0]), role=f"{name}_{years[0]}")
        raise InvalidInputError(message, "columns")
    found = {}
    for year in years:
        role = f"{name}_{year}"
        fitting = {
            c: m for c, m in meanings.items() if m.year in (year, EDITIONS[year].map_year, None)
        }
        if column := chosen.get(role) or chosen.get(name) or _plainest(fitting, name, role):
            found[role] = column
    return found
