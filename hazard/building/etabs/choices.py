"""What the tables of ETABS leave open. All that is missing is asked for at once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hazard.building.etabs import tables
from hazard.building.etabs.cases import (
    Case,
    find_cases,
    gravity_of,
    likely_earthquakes,
    seismic_cases,
)
from hazard.building.etabs.details import is_given
from hazard.building.etabs.results import modal_cases
from hazard.building.etabs.storeys import Workbook, storeys_above
from hazard.building.etabs.tables import EtabsTable
from hazard.building.model import DIRECTIONS
from hazard.building.questions import FROM_DRAWINGS, MissingInput, MissingInputError, missing
from hazard.building.verdicts import ETABS_TABLES
from hazard.io.refusals import listed
from hazard.text import Text, joined, quoted

# The keys of a details file that say how to read the tables, and are no keys of a building.
OPTIONS = ("case_x", "case_y", "modal_case", "gravity_cases", "base", "units")
# For each key, the tables of which one will do.
_SOURCES = {
    "weight_kn": (tables.STOREY_MASSES, tables.MASSES, tables.DIAPHRAGM_MASSES),
    "modes": (tables.MODES,),
    "displacement_mm": (tables.DISPLACEMENTS, tables.DRIFTS),
    "shear_kn": (tables.FORCES,),
    "stiffness_kn_m": (tables.STIFFNESS, tables.FORCES),
    "max_drift_mm": (tables.END_DRIFTS, tables.DIAPHRAGM_DRIFTS),
    "max_displacement_mm": (tables.END_DISPLACEMENTS,),
}


class Choices(NamedTuple):
    """Every load case by name, and those that are used. `earthquakes` is by direction."""

    cases: Mapping[str, Case]
    earthquakes: Mapping[str, Sequence[Case]]
    gravity: Sequence[Case]
    modal_case: str | None


def absent_results(found: Mapping[str, EtabsTable]) -> list[str]:
    return [key for key, titles in _SOURCES.items() if not found.keys() & set(titles)]


def settle(
    found: Mapping[str, EtabsTable], given: Mapping[str, Any], needs_cases: bool
) -> tuple[Workbook, Choices]:
    """The storeys and the cases. The error also lists what a check would ask for next."""
    asked: list[tuple[MissingInput, Text]] = []
    if not given.get("system"):
        why = Text(
            "A workbook does not name its structural system. Give `system`, such as "
            '`system="SRPMK"`.'
        )
        asked.append((missing("system"), why))
    stated = found[tables.PROGRAM].rows[0].get("currunits") if tables.PROGRAM in found else None
    units = given.get("units") or stated
    bare = ", ".join(title for title, table in found.items() if table.lacking_units)
    if bare and not units:
        why = Text('These tables state no units: {tables}. Give `units`, such as `units="kN,m"`.')
        asked.append((missing("units"), why.format(tables=bare)))
    found = tables.with_units(found, (bare and units) or "kN, m")
    book = storeys_above(str(given["base"]) if "base" in given else None, found)
    if bare:
        book.about.append(
            Text("{tables}: read in {units}.").format(tables=bare, units=quoted(units))
        )

    cases, earthquakes = find_cases(found), {}
    for direction in DIRECTIONS:
        argument = f"case_{direction}"
        chosen = seismic_cases(cases, direction, _names(given.get(argument)))
        earthquakes[direction] = chosen or []
        names = [case.name for case in chosen or likely_earthquakes(cases, direction)]
        why = _about_cases(chosen).format(
            direction=direction, cases=listed(names, 30), argument=argument
        )
        book.about.append(why)
        if chosen is None and needs_cases:
            asked.append((missing(argument, choices=names), why))

    known, typed = modal_cases(found), str(given.get("modal_case", ""))
    modal = [name for name in known if name.casefold() == typed.casefold() or not typed]
    if known and len(modal) != 1:
        why = Text("Choose the modal case with `modal_case`. The workbook has {cases}.")
        asked.append((missing("modal_case", choices=known), why.format(cases=listed(known))))
    if asked:
        raise _refusal(asked, list(_needed_later(book, cases, given)) if needs_cases else [])
    gravity = gravity_of(cases, _names(given.get("gravity_cases")))
    return book, Choices(cases, earthquakes, gravity, next(iter(modal), None))


def _names(typed: object) -> list[str]:
    names = typed if isinstance(typed, list | tuple) else [typed]
    return [str(name) for name in names if name not in (None, "")]


def _about_cases(chosen: Sequence[Case] | None) -> Text:
    if chosen is None:
        return Text(
            "Several load cases act in direction {direction}: {cases}. Choose the earthquake's "
            "with `{argument}`."
        )
    if not chosen:
        return Text(
            "No earthquake case was found for direction {direction}. Export one, or name it with "
            "`{argument}`."
        )
    if len(chosen) == 1:
        return Text("Direction {direction} is load case {cases}.")
    return Text("Direction {direction} is the worst of the load cases {cases}.")


def _needed_later(
    book: Workbook, cases: Mapping[str, Case], given: Mapping[str, Any]
) -> Iterator[MissingInput]:
    """What nearly every check asks for, as far as that can be told without the system and site."""
    if any(notice.code == "basement_included" for notice in book.notices):
        yield missing("base", choices=[*book.below, *book.heights][:-1])
    keys = [missing("accidental_torsion"), *map(missing, FROM_DRAWINGS)]
    for direction in DIRECTIONS:
        if any(case.is_modal for case in likely_earthquakes(cases, direction)):
            keys.append(missing("force_scale", direction))
        if not is_given(given, f"{direction}.gap_mm"):
            keys.append(missing("setback_mm", direction))
    keys.append(missing("fault_rupture", hint=Text("This is needed in categories E and F only.")))
    yield from (each for each in keys if not is_given(given, each.key))
    yield from map(missing, absent_results(book.tables))


def _refusal(
    asked: Sequence[tuple[MissingInput, Text]], later: Sequence[MissingInput]
) -> MissingInputError:
    message = joined((why for _, why in asked), " ")
    if keys := [each.key for each in later if each.form != "results"]:
        message += Text("A whole check also needs, in `details`: {keys}.").format(
            keys=", ".join(keys)
        )
    if titles := dict.fromkeys(ETABS_TABLES[e.key] for e in later if e.form == "results"):
        message += Text("Export these tables too: {tables}.").format(tables=", ".join(titles))
    error = MissingInputError(message, asked[0][0].key)
    error.missing = (*(each for each, _ in asked), *later)
    return error
