"""Which column plays which role, and which only shares its name. Every inference leaves a note."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hazard.batch.areas import area_columns
from hazard.batch.attributes import UNIT_ENDINGS
from hazard.batch.existing.columns import building_columns
from hazard.batch.names import earlier_results
from hazard.batch.options import BatchOptions, editions_of, shown_editions
from hazard.batch.place_columns import add_code_scheme, add_places
from hazard.batch.position_columns import (
    PART_ROLES,
    POSITION_ROLES,
    PositionColumns,
    find_coordinates,
    plainest,
)
from hazard.batch.risk_ticks import TICK_ROLES, tick_columns
from hazard.batch.sample import Sample, mostly
from hazard.errors import InvalidInputError
from hazard.io.headers import Header
from hazard.io.headings import words_of
from hazard.io.headings.positions import Meaning
from hazard.io.headings.sites import (
    HINTS,
    OWN_VALUES,
    PLACE_ROLES,
    is_importance_factor,
    is_school_degree,
    is_soil_heading,
    meaning_of,
)
from hazard.io.numbers import read_numbers
from hazard.io.refusals import listed
from hazard.quantities import PLAUSIBLE
from hazard.sites.existing import FACTS
from hazard.standard.choices import parse_risk, parse_soil
from hazard.text import Text, quoted
from hazard.units import ACCELERATION, LENGTH, TIME, VELOCITY

_PLAIN_ROLES = ("site_class", "vs30", "risk", "system", "height")
ROLES = (*POSITION_ROLES, "crs", *_PLAIN_ROLES, *OWN_VALUES, *PART_ROLES)
_DIMENSIONS = {"vs30": VELOCITY, "height": LENGTH, "tl": TIME, "period": TIME}
_DIMENSIONS |= dict.fromkeys(("ss", "s1", "pga"), ACCELERATION)

# Such soil may be SF, so a column that names it is never passed over.
_PEAT = r"(?i)gambut|peat|organosol|histosol|^pt$"
# In the Unified Soil Classification System, SC is clayey sand.
_USCS = r"^(?:[CMO][LH]|[GS][WPM]|GC)\b"

_SET_ASIDE = Text("The column {column} is not used: {reason}.")


@dataclass
class Roles:
    """`columns` maps roles to columns. A row's own values have their edition, as in "ss_2019".

    `namesakes` say which columns were passed over in spite of their names, and `notes` the rest.
    """

    position: PositionColumns
    columns: dict[str, str] = field(default_factory=dict)
    namesakes: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)


def find_roles(
    sample: Sample,
    options: BatchOptions,
    *,
    has_geometry: bool,
    by_values: bool,
    header: Header | None = None,
) -> Roles:
    """The user's choices, and then the plainest name for each role that is left.

    The columns of an earlier batch play no role: an estimate must not come back as a row's own.
    With `by_values`, a position may be found in columns whose names do not say so.
    """
    names, header = sample.names, header or Header()
    chosen = {role: _column(names, typed) for role, typed in _checked(options).items()}
    earlier = earlier_results(names)
    spent = {*chosen.values(), *(_column(names, typed) for typed in options.ignore), *earlier}
    free = [name for name in names if name not in spent]

    position = PositionColumns()
    if not has_geometry or chosen.keys() & set(POSITION_ROLES):
        position = find_coordinates(sample, free, chosen, options.crs, by_values)
    free = [name for name in free if name not in position.columns.values()]
    ticks = tick_columns(free, header.groups)
    free = [name for name in free if name not in ticks.values()]
    meanings = {name: meaning for name in free if (meaning := meaning_of(name))}
    set_aside = _namesakes(meanings, chosen, sample)
    free = [name for name in free if name not in set_aside]
    columns = _value_columns(chosen, {n: meanings[n] for n in free if n in meanings}, options)
    if "risk" not in chosen:
        if ticks and "risk" in columns:
            rivals = {"column": quoted(columns["risk"]), "ticks": listed(list(ticks.values()))}
            raise InvalidInputError(
                Text(
                    "Both {column} and the ticks under {ticks} give the risk category. Give "
                    '`columns={{"risk": {column}}}` to use that column, or `ignore=[{column}]` to '
                    "use the ticks."
                ).format(**rivals),
                "columns",
            )
        columns |= ticks

    has_own_values = (options.zone and not options.existing) or any(
        all(f"{name}_{edition.year}" in columns for name in edition.required)
        for edition in shown_editions(options)
    )
    is_half = not position and position.columns.keys() & {"lat", "lon"}
    if position.has_places or not (position or is_half or has_geometry or has_own_values):
        add_places(position, sample, free)
    if is_half or not (position or has_geometry or has_own_values):
        raise InvalidInputError(
            Text(
                "No latitude and longitude were found among the columns {columns}. Name them with "
                '`columns={{"lat": "NAME"}}` and `columns={{"lon": "NAME"}}`. For one column of '
                'coordinates, links or place names, give `columns={{"where": "NAME"}}`. With Ss '
                "and S1, a row needs no position."
            ).format(columns=listed(names)),
            "columns",
        )

    add_code_scheme(position, options.code_scheme)
    columns = position.columns | columns
    if position.has_coordinates or (has_geometry and not position):
        columns |= area_columns(sample, free)
    of_buildings, about_buildings = building_columns(sample, free, chosen, options.existing)
    columns |= of_buildings
    _check_units(columns, header.units)
    notes = [
        *position.notes,
        *about_buildings,
        *set_aside.values(),
        *(
            [Text("The columns of an earlier batch are kept, and are not read as your own values.")]
            if earlier
            else []
        ),
    ]
    notes += _advice(columns, [name for name in free if name not in columns.values()], sample)
    notes += _about_titles(header.titles, columns)
    return Roles(position, columns, list(set_aside.values()), notes)


def _checked(options: BatchOptions) -> dict[str, str]:
    for role in options.columns:
        name, _, year = role.partition("_")
        if role not in (*ROLES, *FACTS) and not (name in OWN_VALUES and year.isdigit()):
            dated = f"ss_{editions_of(options)[0].year}"
            message = Text(
                "{typed} is not a role for a column. Use one of {roles}, or add an edition, as in "
                "{dated}."
            ).format(typed=quoted(role), roles=", ".join(ROLES), dated=dated)
            raise InvalidInputError(message, "columns")
    ways = (("lat", "lon"), ("where",), PLACE_ROLES)
    if sum(not options.columns.keys().isdisjoint(roles) for roles in ways) > 1:
        raise InvalidInputError(
            Text(
                "Name the lat and lon columns, or the where column, or the columns of a place, but "
                "only one of these."
            ),
            "columns",
        )
    return dict(options.columns)


def _column(names: Sequence[str], typed: object) -> str:
    wanted = str(typed)
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    message = Text("There is no column {typed}; the columns are {columns}.").format(
        typed=quoted(typed), columns=listed(names)
    )
    raise InvalidInputError(message, "columns")


def _value_columns(
    chosen: dict[str, str], meanings: dict[str, Meaning], options: BatchOptions
) -> dict[str, str]:
    columns = {r: name for r in _PLAIN_ROLES if (name := chosen.get(r) or plainest(meanings, r))}
    if not {"system", "height"} <= columns.keys():
        columns = {role: name for role, name in columns.items() if role not in ("system", "height")}
    for name in OWN_VALUES:
        columns |= _own_columns(name, chosen, meanings, options)
    return columns


def _own_columns(
    name: str, chosen: dict[str, str], meanings: dict[str, Meaning], options: BatchOptions
) -> dict[str, str]:
    """A value belongs to one edition: Ss from the 2017 map is not the 2010 map's."""
    editions = {f"{name}_{e.year}": e for e in editions_of(options) if name in e.layers}
    for role in chosen:
        if role.partition("_")[0] == name and not (editions and role in (name, *editions)):
            raise InvalidInputError(
                Text("No edition that was asked for uses {role}.").format(role=role), "columns"
            )
    undated = [c for c, meaning in meanings.items() if (meaning.role, meaning.year) == (name, None)]
    undated = [chosen[name]] if name in chosen else undated
    if undated and len(editions) > 1:
        message = Text(
            "The column {column} does not say which edition its values are for. Name it like "
            '{role}, or give `columns={{"{role}": {column}}}`, or leave it out with '
            "`ignore=[{column}]`."
        ).format(column=quoted(undated[0]), role=next(iter(editions)))
        raise InvalidInputError(message, "columns")
    found = {}
    for role, edition in editions.items():
        years = (edition.year, edition.map_year, None)
        fitting = {column: m for column, m in meanings.items() if m.year in years}
        if column := chosen.get(role) or chosen.get(name) or plainest(fitting, name, role):
            found[role] = column
    return found


def _check_units(columns: Mapping[str, str], units: Mapping[str, str]) -> None:
    """A unit in the heading, or in a row below it, must be the one that we use."""
    for role, column in columns.items():
        if dimension := _DIMENSIONS.get(role.partition("_")[0]):
            stated = units.get(column) or dimension.stated_in(column)
            if stated and dimension.sizes.get(dimension.named(stated) or "") != 1:
                wanted = next(unit for unit, size in dimension.sizes.items() if size == 1)
                named = {"column": quoted(column), "unit": quoted(stated), "wanted": wanted}
                raise InvalidInputError(
                    Text(
                        "The column {column} is in {unit}; give it in {wanted}, or leave it out "
                        "with `ignore=[{column}]`."
                    ).format(**named),
                    "columns",
                )


def _advice(columns: Mapping[str, str], unused: list[str], sample: Sample) -> Iterator[Text]:
    """On a column that may be meant for a role that has none, and on one that may not be."""
    played = {"risk" if role in TICK_ROLES else re.sub(r"_\d+$", "", role) for role in columns}
    if "risk" not in played and {risk.name for risk in TICK_ROLES.values()} <= set(unused):
        yield Text(
            "The columns I to IV are not used. If they tick the risk category, name them Risk I to "
            "Risk IV."
        )
    for role, hints in HINTS.items():
        likely = [name for name in unused if hints & set(words_of(name))]
        if role == "risk":
            likely += [name for name in unused if _holds_categories(name, sample)]
        else:  # Kelas Risiko is no site class
            likely = [name for name in likely if HINTS["risk"].isdisjoint(words_of(name))]
        if likely and role not in played:
            yield Text(
                'The column {column} is not used. If it is {role}, give `columns={{"{role}": '
                "{column}}}`."
            ).format(column=quoted(likely[0]), role=role)
    if "risk" not in played and (factor := next(filter(is_importance_factor, unused), None)):
        yield Text(
            "The column {column} is not used: Ie follows from the risk category. Add a column for "
            "that, or give `risk`. Ie 1.25 is category III, and 1.5 is IV."
        ).format(column=quoted(factor))
    if "site_class" in played and sample.matches(columns["site_class"], "^[ABab]$").any():
        yield Text(
            "A and B in the column {column} are read as the site classes SA and SB, which are "
            "rock. If the letters are from another classification, give `ignore=[{column}]`."
        ).format(column=quoted(columns["site_class"]))
    for role, parse in (("site_class", parse_soil), ("risk", parse_risk)):
        cells = sample[columns[role]].to_list() if role in columns else []
        readable = {cell for cell in set(cells) if _can_read(parse, cell)}
        if cells and not mostly([cell in readable for cell in cells]):
            yield Text(
                "Many cells of {column} cannot be read as {role}. If the column is about something "
                "else, give `ignore=[{column}]`."
            ).format(column=quoted(columns[role]), role=role)


def _holds_categories(name: str, sample: Sample) -> bool:
    is_named = not {"kategori", "kat", "category", "cat"}.isdisjoint(words_of(name))
    return is_named and mostly(sample.matches(name, "^(?:I{1,3}|IV)$"))


def _about_titles(titles: Sequence[str], columns: Mapping[str, str]) -> Iterator[Text]:
    """On a line such as "Kategori Risiko: IV" above the header."""
    played = {"risk" if role in TICK_ROLES else role for role in columns}
    for title in titles:
        meaning = meaning_of(re.split("[:=]", title)[0])
        if meaning and meaning.role in {"risk", "site_class"} - played:
            yield Text(
                "The text {title} above the table is not used. If it holds for every row, give "
                "`{role}`."
            ).format(title=quoted(title), role=meaning.role)


def _namesakes(
    meanings: Mapping[str, Meaning], chosen: Mapping[str, str], sample: Sample
) -> dict[str, Text]:
    """The columns to leave unused, each with the note that says why.

    A column that says risk in full is always used: else a hospital could be designed as an office.
    """
    roles = {meaning.role for name, meaning in meanings.items() if len(sample[name])}
    roles |= {role.partition("_")[0] for role, name in chosen.items() if len(sample[name])}
    notes = {}
    for name, meaning in meanings.items():
        if len(sample[name]) and (why := _why_not_ours(name, meaning, roles, sample)):
            note = (
                _SET_ASIDE
                if meaning.role == "site_class"
                else _SET_ASIDE + Text('If it is {role}, give `columns={{"{role}": {column}}}`.')
            )
            notes[name] = note.format(column=quoted(name), reason=why, role=meaning.role)
    return notes


def _can_read(parse: Callable[[str], object], cell: str) -> bool:
    try:
        parse(cell.removesuffix(".0"))
    except InvalidInputError:
        return False
    return True


def _why_not_ours(name: str, meaning: Meaning, roles: set[str], sample: Sample) -> Text | None:
    cells, role = sample[name], meaning.role
    if role == "site_class" and is_soil_heading(name):
        groups = cells.filter(sample.matches(name, _USCS))
        if len(groups) and not sample.matches(name, rf"{_PEAT}|^S[ABDEF]\b").any():
            return Text(
                "it holds USCS groups such as {cell}, among which SC is clayey sand"
            ).format(cell=quoted(groups[0]))
    if not meaning.is_vague:
        return None
    if role == "site_class":
        is_ours = any(_can_read(parse_soil, cell) for cell in cells.unique())
        is_peat = sample.matches(name, _PEAT).any()
        return (
            None
            if is_ours or is_peat
            else Text("it holds no site class, but words such as {cell}").format(
                cell=quoted(cells[0])
            )
        )
    if words_of(name) == ("kr",):  # also kendaraan ringan, in a traffic count
        is_roman = sample.matches(name, "(?i)^(?:i{1,3}|iv)$").any()
        return (
            None
            if is_roman or all(_can_read(parse_risk, cell) for cell in cells)
            else Text("it holds no risk category")
        )
    if role not in ("ss", "s1", "tl") or (role != "tl" and {"ss", "s1"} <= roles):
        return None
    numbers = read_numbers(cells, ".", UNIT_ENDINGS[role]).drop_nans().to_numpy()
    if not numbers.size:
        return None if sample.matches(name, "^[#=]").any() else Text("it holds no numbers")
    if role == "s1" and (siblings := list(filter(is_school_degree, sample.names))):
        return Text("beside {sibling}, it seems to count graduates").format(
            sibling=quoted(siblings[0])
        )
    if role == "tl" or (numbers != np.round(numbers)).any():
        return None
    # An Ss of exactly 1 or 2 g is common enough on the map.
    low, high = PLAUSIBLE[role]
    if role == "ss" and ((numbers >= low) & (numbers <= high)).all():
        return None
    return Text("it holds whole numbers, and has no {partner} beside it").format(
        partner="Ss" if role == "s1" else "S1"
    )
