"""A building from the tables that ETABS exports."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from hazard.building.building_file import parse_building
from hazard.building.cross_checks import weight_shortfall
from hazard.building.etabs import loads, tables
from hazard.building.etabs.cases import Case, static_gravity
from hazard.building.etabs.choices import OPTIONS, Choices, absent_results, settle
from hazard.building.etabs.details import overlay, read_details
from hazard.building.etabs.left_out import cases_left_out
from hazard.building.etabs.results import (
    base_reaction,
    case_results,
    fill_without_diaphragm,
    modes_along,
)
from hazard.building.etabs.storeys import Values, Workbook
from hazard.building.irregularities import PENTHOUSE_SHARE
from hazard.building.model import DIRECTIONS, Building
from hazard.building.questions import in_words
from hazard.building.storeys import OF_A_CASE, ON_EVERY_STOREY
from hazard.building.verdicts import ETABS_TABLES
from hazard.io.limits import Limits
from hazard.io.refusals import listed
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.text import Text, joined, quoted
from hazard.validation import located

_LIMITS = Limits(unpacked_bytes=500_000_000)
# ETABS writes 0 where it has no shear or stiffness to give.
_LEAST = {"weight_kn": 0.01, "shear_kn": 0.01, "stiffness_kn_m": 1.0}

Document = dict[str, Any]  # the keys of a building file


def read_etabs(
    path: str | os.PathLike[str],
    system: str | None = None,
    *,
    rho: float | None = None,
    case_x: str | Sequence[str] | None = None,
    case_y: str | Sequence[str] | None = None,
    modal_case: str | None = None,
    gravity_cases: Sequence[str] = (),
    accidental_torsion: bool = False,
    base: str | None = None,
    details: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    units: str | None = None,
    needs_cases: bool = True,
    limits: Limits = _LIMITS,
) -> Building:
    """Read the tables that ETABS exports, in the units that each one states.

    If answers are needed, one error lists them all.

    Args:
        path: A workbook, a CSV or text file, or a folder or ZIP of such files.
        system: The structural system, which the workbook does not hold. Or give it in `details`.
        rho: The redundancy factor, 1.0 or 1.3.
        case_x: The earthquake load case in direction x, or several, of which the worst governs.
            Needed only where the cases that act that way differ in kind or in base shear.
        case_y: Likewise in direction y.
        modal_case: The modal case. Needed only where there are several.
        gravity_cases: The cases whose sum is the vertical load. By default, every static gravity
            case, if a dead and a live one are among them.
        accidental_torsion: Whether the earthquake cases include accidental torsion. Without it,
            the building can be found to have torsional irregularity, but not to be free of it.
        base: The storey at whose top the earthquake enters the building. It and the storeys below
            it, such as basements, are left out. By default, the base of the model.
        details: The keys of a building file, or such a file, for what the workbook lacks. Its
            storeys are matched by name, and its values replace the workbook's. It may also hold
            the other arguments from `system` to `units`.
        units: For tables that state none: a force and a length, such as "kN, m".
        needs_cases: If False, a direction with several cases is left without one.
        limits: How large the workbook may be when it is unpacked.

    Returns:
        The building. Its `notices` say which tables and cases were used, and what to export.
    """
    options = {
        "system": system,
        "rho": rho,
        "case_x": case_x,
        "case_y": case_y,
        "base": base,
        "modal_case": modal_case,
        "gravity_cases": gravity_cases,
        "units": units,
        "accidental_torsion": accidental_torsion,
    }
    options, in_file = (
        {key: value for key, value in options.items() if value},
        read_details(details),
    )
    found = tables.read_tables(Path(path), limits)
    with located(quoted(Path(path).name)):
        book, choices = settle(found, in_file | options, needs_cases)
        book.about += [
            Text("`{name}` replaces its value in `details`.").format(name=key)
            for key, value in options.items()
            if in_file.get(key, value) not in (value, [value])
        ]
        given = {key: value for key, value in (in_file | options).items() if key not in OPTIONS}
        building = _building(book, choices, given)
        if shortfall := weight_shortfall(building):
            if tables.PATTERNS not in found and not all(
                c.load for c in static_gravity(choices.cases)
            ):
                shortfall += Text(
                    "Or a live load was taken as dead: export Load Pattern Definitions."
                )
            book.notices.append(Notice("masses_low", shortfall))
        for direction in building.directions:
            book.notices += cases_left_out(book, choices, building.along(direction), direction)
        read = Text("Read from ETABS: {tables}.").format(tables=", ".join(found))
        about = Notice("etabs", joined((read, *dict.fromkeys(book.about)), " "))
        settled = "base_above_ground" if "base_elevation_m" in given else None
        notices = (notice for notice in book.notices if notice.code != settled)
        return replace(building, notices=(about, *dict.fromkeys(notices)))


def _building(book: Workbook, choices: Choices, given: Document) -> Building:
    """The first case of each direction gives the storeys' keys. The rest become `other_cases`."""
    shared, documents = _without_results(book, choices), []
    for cases in list(zip_longest(*choices.earthquakes.values())) or [(None, None)]:
        document = deepcopy(shared)
        for direction, case in zip(DIRECTIONS, cases, strict=True):
            if case:
                _add_results(document, book, case, direction)
        overlay(document, given)
        _drop_partial_keys(book, document["storeys"])
        documents.append(document)
    first, *others = documents
    for direction, chosen in choices.earthquakes.items():
        for other in others[: max(len(chosen) - 1, 0)]:
            first[direction].setdefault("other_cases", []).append(_load_case(other, direction))
    for key in absent_results(book.tables):
        if (
            key in ("weight_kn", "displacement_mm", "stiffness_kn_m")
            and key not in first["storeys"][0]
        ):
            text = Text("For {key}, export the table {table} from ETABS.")
            text = text.format(key=in_words(key), table=ETABS_TABLES[key])
            book.notices.append(Notice(f"missing_{key}", text))
    return parse_building(first)


def _without_results(book: Workbook, choices: Choices) -> Document:
    storeys = {name: {"name": name, "height_m": height} for name, height in book.heights.items()}
    weights = loads.level_weights(book)
    columns = {
        "weight_kn": book.above_base(weights),
        "vertical_load_kn": loads.vertical_loads(book, choices.gravity),
    }
    for name, key, value in _cells(columns):
        storeys[name][key] = value
    for name in _without_diaphragm(book, weights):
        storeys[name]["has_diaphragm"] = False
    totals = {
        "dead_load_kn": loads.dead_load(book, static_gravity(choices.cases), weights),
        "model_weight_kn": sum(book.above_base(loads.summary_weights(book)).values()),
        "weight_below_kn": sum(weights.get(name, 0.0) for name in book.below[1:]),
    }
    document: Document = {key: tidy(kn) for key, kn in totals.items() if kn and kn > 1}
    for direction in () if choices.modal_case is None else DIRECTIONS:
        document[direction] = {"modes": modes_along(book, direction, choices.modal_case or "")}
    return document | {
        "storeys": list(storeys.values()),
        "accidental_torsion": False,
        "base_elevation_m": book.base_elevation,
    }


def _without_diaphragm(book: Workbook, weights: Values) -> list[str]:
    """A main floor is still tested for torsion if ETABS gives the drifts of its ends."""

    def storeys_in(*titles: str) -> set[str]:
        return {name for t in titles if t in book.tables for name in book.tables[t].texts("Story")}

    rigid = storeys_in(
        tables.MASSES, tables.DIAPHRAGM_MASSES, tables.DISPLACEMENTS, tables.DIAPHRAGM_DRIFTS
    )
    light = PENTHOUSE_SHARE * max(weights.values(), default=0.0)
    tested = {name for name in storeys_in(tables.END_DRIFTS) if weights.get(name, light) >= light}
    return [name for name in book.heights if rigid and name not in rigid | tested]


def _add_results(document: Document, book: Workbook, case: Case, direction: str) -> None:
    storeys = {storey["name"]: storey for storey in document["storeys"]}
    results = case_results(book, case, direction)
    without = [name for name, storey in storeys.items() if "has_diaphragm" in storey]
    fill_without_diaphragm(book, results, without)
    if without and results.get("drift_mm"):
        text = Text("Without a diaphragm, {storeys} moves as the floor below, plus its drift.")
        book.about.append(text.format(storeys=listed(without)))
    for name, key, value in _cells(results):
        storeys[name].setdefault(direction, {})[key] = value
    document.setdefault(direction, {}).update(
        case_name=case.name[:100],
        analysis="modal" if case.is_modal else "lateral-force",
        base_reaction_kn=base_reaction(book, case, direction) or None,
    )


def _cells(columns: Mapping[str, Values]) -> Iterator[tuple[str, str, float]]:
    for key, values in columns.items():
        for name, value in values.items():
            if value >= _LEAST.get(key, 0.0):
                yield name, key, tidy(value)


def _load_case(document: Document, direction: str) -> Document:
    def own(table: Document, keys: Sequence[str]) -> Document:
        return {key: table.get(direction, {}).get(key, table.get(key)) for key in keys}

    keys = ("case_name", "analysis", "modal_base_shear_kn", "base_reaction_kn")
    return own(document, keys) | {"storeys": [own(each, OF_A_CASE) for each in document["storeys"]]}


def _drop_partial_keys(book: Workbook, storeys: Sequence[dict[str, Any]]) -> None:
    """What some storeys lack is of no use for the others."""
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
                    "For {key}, the workbook has none for {storeys}, so the rest is not used. Give "
                    "those storeys in `details`."
                ).format(key=in_words(key), storeys=listed(lacking))
                book.notices.append(Notice(f"missing_{key}", text))
                for part in parts:
                    part.pop(key, None)
