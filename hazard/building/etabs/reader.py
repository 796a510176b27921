"""A building from the tables that ETABS exports to Excel."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from hazard.building.building_file import parse_building, read_keys
from hazard.building.etabs import tables
from hazard.building.etabs.cases import (
    Case,
    SeveralCasesError,
    find_cases,
    gravity_of,
    seismic_case,
)
from hazard.building.etabs.storeys import (
    UNKNOWN_STOREY,
    Values,
    Workbook,
    case_results,
    floor_weights,
    modes_along,
    storeys_above,
    vertical_loads,
)
from hazard.building.model import DIRECTIONS, Building
from hazard.building.storeys import ON_EVERY_STOREY
from hazard.building.verdicts import ETABS_TABLES
from hazard.errors import InvalidInputError
from hazard.io.limits import Limits
from hazard.io.refusals import listed, opened
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.text import Text, joined, quoted
from hazard.validation import located

_LIMITS = Limits(unpacked_bytes=500_000_000)
# ETABS writes 0 where it has no shear or stiffness to give.
_LEAST = {"weight_kn": 0.01, "shear_kn": 0.01, "stiffness_kn_m": 1.0}
# The foot of the lowest storey is in the dead load, but not in the mass.
_LEAST_SHARE_OF_DEAD = 0.8

_BAD_DETAILS = Text(
    "In `details`, storeys must be a list of entries that each have a name, and x and y must hold "
    "keys with values."
)


def read_etabs(
    path: str | os.PathLike[str],
    system: str | None = None,
    *,
    rho: float | None = None,
    case_x: str | None = None,
    case_y: str | None = None,
    modal_case: str | None = None,
    gravity_cases: Sequence[str] = (),
    accidental_torsion: bool = False,
    base: str | None = None,
    details: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    needs_cases: bool = True,
    limits: Limits = _LIMITS,
) -> Building:
    """Read the workbook that ETABS exports, in the units that each table states.

    Args:
        path: The XLSX file.
        system: The structural system, which the workbook does not hold. Or give it in `details`.
        rho: The redundancy factor, 1.0 or 1.3.
        case_x: The earthquake load case in direction x. Needed only where there are several.
        case_y: Likewise in direction y.
        modal_case: The modal case. Needed only where there are several.
        gravity_cases: The cases whose sum is the vertical load. By default, every static gravity
            case, if a dead and a live one are among them.
        accidental_torsion: Whether the earthquake cases include accidental torsion. Without it,
            the building can be found to have torsional irregularity, but not to be free of it.
        base: The storey at whose top the earthquake enters the building. It and the storeys below
            it, such as basements, are left out. By default, the base of the model.
        details: The keys of a building file, or such a file, for what the workbook lacks. Its
            storeys are matched by name, and its values replace the workbook's.
        needs_cases: If False, a direction with several cases is left without one.
        limits: How large the workbook may be when it is unpacked.

    Returns:
        The building. Its `notices` say which tables and cases were used, and what to export.
    """
    given = dict(details if isinstance(details, Mapping) else read_keys(details) if details else {})
    options = {"system": system, "rho": rho, "accidental_torsion": accidental_torsion or None}
    given |= {key: value for key, value in options.items() if value is not None}
    path = Path(path)
    opened(path).close()
    found = tables.read_tables(path, limits)
    with located(quoted(path.name)):
        book = storeys_above(base, found)
        if not given.get("system"):
            raise InvalidInputError(
                Text(
                    "A workbook does not name its structural system. Give `system`, such as "
                    '`system="SRPMK"`.'
                ),
                "system",
            )
        cases = find_cases(found)
        gravity = gravity_of(cases, gravity_cases)
        document = _document(book, cases, gravity, (case_x, case_y), modal_case, needs_cases)
        _overlay(document, given)
        _drop_partial_keys(book, document["storeys"])
        _compare_with_dead_load(book, parse_building(document), gravity)
        about = joined(
            (
                Text("Read from ETABS: {tables}.").format(tables=", ".join(found)),
                *dict.fromkeys(book.about),
            ),
            " ",
        )
        notices = (Notice("etabs", about), *dict.fromkeys(book.notices))
        return parse_building({**document, "notices": notices})


def _document(
    book: Workbook,
    cases: Mapping[str, Case],
    gravity: Sequence[Case],
    typed: Sequence[str | None],
    modal_case: str | None,
    needs_cases: bool,
) -> dict[str, Any]:
    """The workbook as the keys of a building file."""
    storeys: dict[str, dict[str, Any]] = {
        name: {"name": name, "height_m": height} for name, height in book.heights.items()
    }
    document: dict[str, Any] = {"storeys": list(storeys.values()), "accidental_torsion": False}
    shared = {"weight_kn": floor_weights(book), "vertical_load_kn": vertical_loads(book, gravity)}
    for name, key, value in _cells(shared):
        storeys[name][key] = value
    for direction, case_name in zip(DIRECTIONS, typed, strict=True):
        if modes := modes_along(book, direction, modal_case):
            document[direction] = {"modes": modes}
        case = _case(book, cases, direction, case_name, needs_cases)
        if case is not None:
            analysis = "modal" if case.is_modal else "lateral-force"
            document.setdefault(direction, {})["analysis"] = analysis
            for name, key, value in _cells(case_results(book, case, direction)):
                storeys[name].setdefault(direction, {})[key] = value
    return document


def _compare_with_dead_load(book: Workbook, building: Building, gravity: Sequence[Case]) -> None:
    weight = sum(building.known("weight_kn") or ())
    dead = sum(max(book.loads(case).values(), default=0.0) for case in gravity if case.is_dead)
    if 0 < weight < _LEAST_SHARE_OF_DEAD * dead:
        book.notices.append(
            Notice(
                "masses_low",
                Text(
                    "The floors weigh {weight:.0f} kN, far less than the dead load of {dead:.0f} "
                    "kN, so V may be too small. Check the mass source and the diaphragms, or give "
                    "the weights in `details`."
                ).format(weight=weight, dead=dead),
            )
        )


def _cells(columns: Mapping[str, Values]) -> Iterator[tuple[str, str, float]]:
    for key, values in columns.items():
        for name, value in values.items():
            if value >= _LEAST.get(key, 0.0):
                yield name, key, tidy(value)


def _case(
    book: Workbook, cases: Mapping[str, Case], direction: str, typed: str | None, is_needed: bool
) -> Case | None:
    try:
        case = seismic_case(cases, direction, typed)
    except SeveralCasesError as error:
        if is_needed:
            raise
        book.about.append(error.text)
        return None
    if case is None:
        book.about.append(
            Text(
                "No earthquake case was found for direction {direction}. Export one, or name it "
                "with `case_{direction}`."
            ).format(direction=direction)
        )
    else:
        book.about.append(
            Text("Direction {direction} is load case {case}.").format(
                direction=direction, case=quoted(case.name)
            )
        )
    return case


def _overlay(document: dict[str, Any], given: Mapping[str, Any]) -> None:
    """Put the user's keys over the workbook's. A shared key replaces that of each direction too."""
    if not all(isinstance(given.get(direction, {}), Mapping) for direction in DIRECTIONS):
        raise InvalidInputError(_BAD_DETAILS, "details")
    for key, value in given.items():
        if key == "storeys" and key in document:
            storeys = {storey["name"]: storey for storey in document[key]}
            if not isinstance(value, list) or not all(isinstance(e, Mapping) for e in value):
                raise InvalidInputError(_BAD_DETAILS, "details")
            for entry in value:
                if (name := str(entry.get("name", ""))) not in storeys:
                    message = UNKNOWN_STOREY.format(name=quoted(name), names=listed(list(storeys)))
                    raise InvalidInputError(message, "details")
                _overlay(storeys[name], {**entry, "name": name})
        elif key in DIRECTIONS:
            document.setdefault(key, {}).update(value)
        else:
            document[key] = value
            if key == "floor" and "weight_kn" not in given:
                document.pop("weight_kn", None)
            for direction in (d for d in DIRECTIONS if key not in given.get(d, ())):
                document.get(direction, {}).pop(key, None)


def _drop_partial_keys(book: Workbook, storeys: Sequence[dict[str, Any]]) -> None:
    """A storey without a diaphragm has no mass or displacement. The rest is then of no use."""
    for key in ON_EVERY_STOREY:
        for direction in [None] if key == "weight_kn" else DIRECTIONS:
            parts = [storey.get(direction, {}) if direction else storey for storey in storeys]
            lacking = [
                storey["name"]
                for storey, part in zip(storeys, parts, strict=True)
                if key not in part and key not in storey and (direction or "floor" not in storey)
            ]
            if 0 < len(lacking) < len(storeys) and any(key in part for part in parts):
                text = Text(
                    "{key} is not used, as the workbook has none for {storeys}. Give it for those "
                    "storeys in `details`."
                ).format(key=key, storeys=listed(lacking))
                book.notices.append(Notice(f"missing_{key}", text))
                for part in parts:
                    part.pop(key, None)
    moves = any(title in book.tables for title in (tables.DISPLACEMENTS, tables.DRIFTS))
    has = {"weight_kn": tables.MASSES in book.tables, "displacement_mm": moves}
    has["stiffness_kn_m"] = tables.STIFFNESS in book.tables
    for key in (key for key, is_there in has.items() if not is_there and key not in storeys[0]):
        text = Text("For {key}, export the table {table} from ETABS.").format(
            key=key, table=ETABS_TABLES[key]
        )
        book.notices.append(Notice(f"missing_{key}", text))
