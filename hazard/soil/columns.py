"""Which column of a soil log holds what, where names repeat or only look like ours."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.io.headers import is_nameless
from hazard.io.headings import is_unit, words_of
from hazard.io.headings.soil import (
    DEPTHS,
    INCREMENTS,
    RAW_RESULTS,
    SoilHeading,
    are_increments,
    borehole_named_in,
    is_cone_heading,
    soil_heading,
    spt_number,
    unit_factor,
)
from hazard.io.headings.words import as_written
from hazard.io.numbers import read_numbers
from hazard.io.refusals import listed
from hazard.io.tables import Table
from hazard.notices import Notice
from hazard.soil.log import MEASURE_RANGES
from hazard.text import Text, quoted

ROLES = (*DEPTHS, *MEASURE_RANGES, *INCREMENTS, "qu", "ll", "pl", "special", "borehole")
# These help to tell rows apart, so a second column of their kind does no harm.
_LABELS = ("number", "description", "sample")
_GRADING = {"d10", "d30", "d50", "d60", "uniformity", "keseragaman"}
_LARGEST_USUAL_CU = 15  # as a strength in kPa, few logs stay under it throughout
_PHASES = {"e", "gs", "sr", "void", "pori"}

CONE_TEST = Text(
    "This is a cone penetration test (CPT, sondir). The standard classes soil by Vs, N or su, so a "
    "geotechnical engineer must first turn qc into one of those."
)


class NoLogError(InvalidInputError):
    """A table has no column of depths, or none of Vs, N and su."""


class Column(NamedTuple):
    """`factor` gives our unit, and is None where the file states no unit."""

    name: str
    factor: float | None = None
    rank: int = 0
    is_chosen: bool = False


class Layout(NamedTuple):
    """The columns by role. A table with boreholes side by side has a layout for each."""

    borehole: str
    columns: dict[str, Column]


def find_layouts(table: Table, chosen: Mapping[str, str]) -> tuple[list[Layout], list[Notice]]:
    """`chosen` maps a role to the user's column for it, or to "" for none."""
    named = {role: _named_column(table, role, typed) for role, typed in chosen.items() if typed}
    taken = {column.name for column in named.values()}
    settled = {*chosen, *_replaced_by(named)}
    settled |= {raw for role in chosen for raw in RAW_RESULTS.get(role, ())}
    found: dict[str, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    notices: list[Notice] = []
    for name, heading in _headings(table, chosen).items():
        if heading is None or name in taken or heading.role in settled:
            continue
        if namesake := _namesake(table, name, heading):
            notices.append(Notice("namesake_column", namesake))
        elif any(table.text(name)) or not len(table):
            borehole = borehole_named_in(_in_full(table, name)) or ""
            found[borehole][heading.role].append(Column(name, heading.factor, heading.rank))
    shared = found.pop("", {})
    layouts = [
        Layout(borehole, dict(_best_columns(table, _useful(table, {**shared, **own}))) | named)
        for borehole, own in (found or {"": {}}).items()
    ]
    for layout in layouts:
        _require_columns(table, layout.columns)
        _choose_depths(table, layout.columns)
        if (blows := layout.columns.get("n")) and blows.rank > 1:
            if "n3" in layout.columns:
                del layout.columns["n"]  # the increments are as measured
            else:
                notices.append(
                    Notice(
                        "n_corrected",
                        Text(
                            "The blow counts are those of column {column}, which are corrected. "
                            "The standard uses N as measured in the field."
                        ).format(column=quoted(blows.name)),
                    )
                )
    return layouts, notices


def parse_columns(typed: Iterable[str]) -> dict[str, str]:
    """From entries such as "n=N60"."""
    chosen = {}
    for role, sign, name in (entry.partition("=") for entry in typed):
        if not sign:
            raise InvalidInputError(
                Text('Give a role and a column, as in `columns="n=N60"`, not {typed}.').format(
                    typed=quoted(role)
                ),
                "columns",
            )
        chosen[role.strip()] = name.strip()
    return chosen


def check_roles(chosen: Mapping[str, str]) -> None:
    for role in chosen.keys() - ROLES:
        message = Text("A soil log has no role {typed}. Use one of {roles}.").format(
            typed=quoted(role), roles=", ".join(ROLES)
        )
        raise InvalidInputError(message, "columns")


def is_labelling(table: Table, name: str) -> bool:
    heading = _heading_of(table, name)
    return heading is not None and heading.role in _LABELS


def may_be_boreholes(table: Table, layout: Layout) -> bool:
    """Whether the increments are only numbered, as three boreholes would be.

    A total N settles it, and so do the user's choice, a 15 cm, and the name of one borehole.
    """
    columns = layout.columns
    parts = [columns[role] for role in INCREMENTS if role in columns]
    if len(parts) < 2 or any(part.is_chosen for part in parts):
        return False
    is_numbered = all(_spt_number(table, part.name) for part in parts)
    around = [f"{_in_full(table, part.name)} {table.units.get(part.name, '')}" for part in parts]
    has_length = any(re.search(r"\b(?:15|150) ?[cm]m", text) for text in (*around, *table.titles))
    titled = [title for title in table.titles if borehole_named_in(title)]
    # "BH-1 s/d BH-3" and "BH 1, 2, 3" name several.
    is_one = len(titled) == 1 and len(re.findall(r"\d+", titled[0])) == 1
    is_named = is_one or layout.borehole or "borehole" in columns
    return is_numbered and not (has_length or is_named or "n" in columns)


def _spt_number(table: Table, name: str) -> int | None:
    return spt_number(_in_full(table, name)) or spt_number(as_written(name))


def _replaced_by(named: Mapping[str, Column]) -> Iterator[str]:
    """The roles that would contradict the user's choice."""
    if "n" in named:
        yield from INCREMENTS
    if named.keys() & INCREMENTS:
        yield "n"
    if "depth" in named:
        yield from ("top", "bottom")
    if named.keys() & {"ll", "pl"}:
        yield "pi"


def _headings(table: Table, chosen: Mapping[str, str]) -> dict[str, SoilHeading | None]:
    """Some columns are known only by their neighbours."""
    names = table.columns
    headings = {name: _heading_of(table, name) for name in names}
    roles = {heading.role for heading in headings.values() if heading}
    for at, name in enumerate(names):
        three = names[at : at + 3]
        if "n3" not in roles and are_increments([_in_full(table, each) for each in three]):
            headings |= dict(zip(three, map(SoilHeading, INCREMENTS), strict=True))
        depth = headings[name]
        is_depth = depth and depth.role == "depth" and not chosen.keys() & DEPTHS
        if depth and is_depth and (bottom := _bottom_beside(table, three)):
            factor = depth.factor or unit_factor("depth", table.units.get(name, ""))
            headings[name] = depth._replace(role="top")
            headings[bottom] = depth._replace(role="bottom", factor=factor)
    return headings


def _bottom_beside(table: Table, names: Sequence[str]) -> str | None:
    """One merged heading may cover a top, a dash and a bottom."""
    tops = np.abs(_numbers(table, names[0]))
    for name in takewhile(is_nameless, names[1:]):
        bottoms = np.abs(_numbers(table, name))
        if np.isfinite(bottoms).any():
            is_deeper = (bottoms > tops).sum() > np.isfinite(tops).sum() / 2
            # A nameless column of blows may be larger too, but it would pass the next top.
            overlaps = (bottoms[:-1] > tops[1:] + 0.5).sum() > len(tops) / 4
            return name if is_deeper and not overlaps else None
    return None


def _in_full(table: Table, name: str) -> str:
    return " ".join((*table.groups.get(name, ()), as_written(name)))


def _heading_of(table: Table, name: str) -> SoilHeading | None:
    """The headings above a column can complete its name, and give its unit."""
    whole, own = soil_heading(_in_full(table, name)), soil_heading(name)
    if own and (whole is None or whole.role != own.role or math.isnan(whole.factor or 1)):
        above = " ".join(table.groups.get(name, ()))
        return own._replace(factor=own.factor or unit_factor(own.role, above))
    return whole


def _named_column(table: Table, role: str, typed: str) -> Column:
    exact = [name for name in table.columns if name == typed]
    alike = [
        name
        for name in table.columns
        if words_of(typed) in (words_of(name), words_of(_in_full(table, name)))
    ]
    if len(names := exact or alike) != 1:
        message = Text("It has no column {typed}, only {columns}.").format(
            typed=quoted(typed), columns=listed(table.columns)
        )
        raise InvalidInputError(message, "columns")
    heading = _heading_of(table, names[0])
    if role == "su" and heading and heading.role == "qu":
        raise InvalidInputError(
            Text(
                'Column {column} is qu, which is twice su. Name it with `columns="qu=NAME"`.'
            ).format(column=quoted(names[0])),
            "columns",
        )
    is_own = heading is not None and heading.role == role
    factor = heading.factor if heading and is_own else unit_factor(role, _in_full(table, names[0]))
    return _with_unit(table, role, Column(names[0], factor, is_chosen=True))


def _best_columns(
    table: Table, candidates: Mapping[str, Sequence[Column]]
) -> Iterator[tuple[str, Column]]:
    for role, columns in candidates.items():
        first, *others = sorted(columns, key=lambda column: column.rank)
        for other in others if role not in _LABELS else ():
            if other.rank == first.rank and table.text(other.name) != table.text(first.name):
                names = {"first": quoted(first.name), "second": quoted(other.name)}
                raise InvalidInputError(
                    Text(
                        "Columns {first} and {second} both give {role}. Choose one with "
                        '`columns="{role}=NAME"`.'
                    ).format(**names, role=role),
                    "columns",
                )
        yield role, _with_unit(table, role, first)


def _with_unit(table: Table, role: str, column: Column) -> Column:
    """The unit of the heading and that of the row of units must agree."""
    below = table.units.get(column.name, "")
    factors = {column.factor, unit_factor(role, below)} - {None}
    is_foreign = role in (*DEPTHS, "vs", "su") and is_unit(below) and not unit_factor(role, below)
    if len(factors) > 1 or is_foreign or math.isnan(column.factor or 1):
        raise InvalidInputError(
            Text(
                "The unit of column {column} is unknown or given two ways. Use m, m/s, blows per "
                "0.3 m, kPa and %."
            ).format(column=quoted(column.name)),
            "soil_log",
        )
    return column._replace(factor=next(iter(factors), None))


def _useful(table: Table, candidates: dict[str, list[Column]]) -> dict[str, list[Column]]:
    """Less the limits where PI is given, and a qu that may be a bearing capacity."""
    useless = {"ll", "pl"} if "pi" in candidates else set()
    units = [f"{qu.name} {table.units.get(qu.name, '')}" for qu in candidates.get("qu", ())]
    is_strength = len(units) == 1 and unit_factor("qu", units[0])
    if not is_strength or any(map(is_cone_heading, table.columns)):
        useless.add("qu")
    return {role: columns for role, columns in candidates.items() if role not in useless}


def _require_columns(table: Table, columns: dict[str, Column]) -> None:
    if not {"ll", "pl"} <= columns.keys():
        for role in RAW_RESULTS["pi"]:
            columns.pop(role, None)
    # Beside a fourth, N2 and N3 are not the increments of one test.
    has_fourth = ("n4",) in map(words_of, table.columns)
    has_fourth |= any(_spt_number(table, name) == 4 for name in table.columns)
    if not {"n2", "n3"} <= columns.keys() or (has_fourth and not columns["n3"].is_chosen):
        for role in INCREMENTS:
            columns.pop(role, None)
    if not columns.keys() & {"vs", "n", "n3", "su", "qu"}:
        if any(map(is_cone_heading, (*table.columns, *table.titles))):
            raise NoLogError(CONE_TEST, "soil_log")
        if columns.keys() & DEPTHS:
            raise NoLogError(
                Text(
                    "It needs a column Vs, N or su. Its columns are {columns}. If one of them "
                    'holds such values, name it as in `columns="n=NAME"`.'
                ).format(columns=listed(table.columns)),
                "columns",
            )
    if not columns.keys() & DEPTHS:
        raise NoLogError(
            Text(
                "It needs the columns top and bottom, or depth, or thickness. Its columns are "
                '{columns}. Name one with `columns="depth=NAME"`.'
            ).format(columns=listed(table.columns)),
            "columns",
        )


def _choose_depths(table: Table, columns: dict[str, Column]) -> None:
    """Where a layer spans several tests, the depth of each test is used, and else the layer's."""
    spanning = {r for r in DEPTHS if r in columns and table.merged.get(columns[r].name)}
    if {"top", "bottom", "depth"} <= columns.keys() and not spanning:
        bottoms, depths = (set(table.text(columns[r].name)) - {None} for r in ("bottom", "depth"))
        spanning = {"top", "bottom", "thickness"} if len(bottoms) < len(depths) else {"depth"}
    if columns.keys() & {"depth", "bottom"} - spanning:
        for role in spanning:
            columns.pop(role, None)


def _namesake(table: Table, name: str, heading: SoilHeading) -> Text | None:
    """Why a bare n or Cu is something else. Where it could be either, this stops and asks."""
    words = words_of(as_written(name))
    beside = {word for other in table.columns if other != name for word in words_of(other)}
    unit = table.units.get(name, "")
    if words == ("n",) and heading.role == "n" and not table.groups.get(name):
        values = _figures(table, name)
        ours, other = "N-SPT", Text("porosity")
        is_certain = "%" in unit or bool(((values > 0) & (values < 1)).all() and values.size)
        is_possible = name.startswith("n") and bool(beside & _PHASES)
        is_counting = values.size > 1 and (values == np.arange(values.size) + 1).all()
        if is_counting and name == table.columns[0]:
            other, is_certain = Text("row numbers"), True
        is_certain |= is_possible and bool(beside & {"spt", "nspt"})
        is_certain |= _follows_void_ratio(table, values)
    elif words in (("cu",), ("c", "u")) and not (heading.factor or unit_factor("su", unit)):
        ours, other = "su", Text("the uniformity coefficient")
        is_small = 5 <= _figures(table, name).max(initial=0) < _LARGEST_USUAL_CU
        is_certain, is_possible = bool(beside & _GRADING), "cc" in beside or is_small
    else:
        return None
    facts = {"column": quoted(name), "ours": ours, "other": other, "role": heading.role}
    if is_possible and not is_certain:
        raise InvalidInputError(
            Text(
                'Column {column} may be {ours} or {other}. Use `columns="{role}=NAME"` to take it '
                'as {ours}, or `columns="{role}="` to leave it out.'
            ).format(**facts),
            "columns",
        )
    return (
        Text(
            "Column {column} is taken as {other}, not as {ours}. If that is wrong, use "
            '`columns="{role}=NAME"`.'
        ).format(**facts)
        if is_certain
        else None
    )


def _follows_void_ratio(table: Table, values: Floats) -> bool:
    """Porosity is e / (1 + e)."""
    ratios = _figures(table, "e") if "e" in table.columns else np.empty(0)
    is_paired = 0 < len(ratios) == len(values) and bool((ratios > 0).all())
    return is_paired and np.allclose(values, 100 * ratios / (1 + ratios), atol=1.5)


def _numbers(table: Table, name: str) -> Floats:
    return read_numbers(table.cells(name), table.decimal, ["m"]).to_numpy()


def _figures(table: Table, name: str) -> Floats:
    numbers = _numbers(table, name)
    return np.extract(np.isfinite(numbers), numbers)
