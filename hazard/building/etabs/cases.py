"""Telling the load cases of an ETABS export apart."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isclose

from hazard.building.etabs import tables
from hazard.building.etabs.tables import CASE, EtabsTable, plain
from hazard.building.etabs.units import as_written
from hazard.building.model import MAX_CASES
from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.text import Text, quoted

_STATIC, _SPECTRUM = "linstatic", "linrespspec"
# The factors of a combination would pass for a scaled base shear.
_SEISMIC_KINDS = ("", _STATIC, _SPECTRUM)
_COMBINATION = re.compile(r"(?i)^(u?dcon|u?dstl|[ck]omb|env)|\d[.,]\d+ *[a-z]|\b(d|dl|dead) *\+")
# A case's load by its pattern's type, or else by its name. The first that fits is taken.
_LOADS = {
    "live": re.compile(r"live|hidup|^ll|^lr?\d*$"),
    "dead": re.compile(r"dead|mati|^(d|dl|sw|sdl|sidl|adl)\d*$"),
    "other": re.compile(r"wind|angin|rain|hujan|snow|temp|notional|^wl?[xy]?[pn]?\d*$"),
}
_RESPONSES: Mapping[str, Mapping[str, str]] = {
    tables.FORCES: {"x": "VX", "y": "VY", "z": "P"},
    tables.REACTIONS: {"x": "FX", "y": "FY", "z": "FZ"},
    tables.DISPLACEMENTS: {"x": "UX", "y": "UY"},
    tables.STIFFNESS: {"x": "Shear X", "y": "Shear Y"},
}
# In these, a row is for one direction.
_BY_ROW = {
    tables.DRIFTS: "Drift",
    tables.END_DRIFTS: "Max Drift",
    tables.END_DISPLACEMENTS: "Maximum",
    tables.DIAPHRAGM_DRIFTS: "Max Drift",
}


@dataclass
class Case:
    """A load case, with the largest response that each table shows, by "x", "y" and "z"."""

    name: str
    kind: str = ""
    pattern_type: str = ""
    steps: set[str] = field(default_factory=set)
    peaks: dict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def is_modal(self) -> bool:
        return plain(self.kind) == _SPECTRUM

    @property
    def load(self) -> str | None:
        """One of "dead", "live" and "other". None may be an earthquake."""
        told = plain(self.pattern_type or self.name)
        return next((load for load, words in _LOADS.items() if words.search(told)), None)

    @property
    def forces(self) -> Mapping[str, float]:
        return self.peaks.get(tables.FORCES) or self.peaks.get(tables.REACTIONS) or {}

    @property
    def is_gravity(self) -> bool:
        if forces := self.forces:
            return forces.get("z", 0) > 100 * max(forces.get("x", 0), forces.get("y", 0))
        return self.load in ("dead", "live")

    def acts_in(self, direction: str, share: float = 1.0) -> bool:
        """Whether its response that way is at least `share` of that the other way."""
        peaks = next((self.peaks[t] for t in tables.CASE_TABLES if self.peaks.get(t)), {})
        own, other = (peaks.get(d, 0.0) for d in (("x", "y") if direction == "x" else ("y", "x")))
        return own > 0 and own >= share * other and not self.is_gravity

    def is_twin_of(self, other: Case, direction: str) -> bool:
        """Whether the two look like one earthquake, with the mass moved to either side."""
        own, theirs = (case.forces.get(direction, 0.0) for case in (self, other))
        return self.is_modal == other.is_modal and own > 0 and isclose(own, theirs, rel_tol=0.1)


def along(table: EtabsTable, direction: str) -> EtabsTable:
    """The rows of one direction, which is the last word of "X" and of "Diaph D1 X"."""
    heading = "Item" if table.has("Item") else "Direction"
    return table.where(heading, lambda cell: cell.casefold().split()[-1:] == [direction])


def find_cases(found: Mapping[str, EtabsTable]) -> dict[str, Case]:
    cases: dict[str, Case] = {}
    for title in (title for title in tables.CASE_TABLES if title in found):
        table = found[title]
        for name, row in zip(table.texts(CASE), table.rows, strict=True):
            if name not in cases:
                cases[name] = Case(name)
            cases[name].kind = cases[name].kind or row.get("casetype", "")
            cases[name].steps.add(row.get("stepnumber") or row.get("steptype", ""))
        columns = _RESPONSES.get(title) or dict.fromkeys("xy", _BY_ROW[title])
        for axis, heading in columns.items():
            part = along(table, axis) if title in _BY_ROW else table
            if part.has(heading):
                numbers = part.numbers(heading, as_written)
                for name, number in zip(part.texts(CASE), numbers, strict=True):
                    peaks = cases[name].peaks[title]
                    peaks[axis] = max(peaks.get(axis, 0.0), abs(number or 0.0))
    cases.pop("", None)
    patterns = found[tables.PATTERNS].rows if tables.PATTERNS in found else ()
    types = {row.get("name", "").casefold(): row.get("type", "") for row in patterns}
    for name, case in cases.items():
        case.pattern_type = types.get(name.casefold(), "")
        case.kind = case.kind or _likely_kind(case)
    return cases


def _likely_kind(case: Case) -> str:
    """Older versions give no type. Peaks count as a spectrum's: their differences are no drifts."""
    if case.pattern_type:
        return _STATIC
    forces = case.forces
    is_mixed = forces.get("z", 0) > max(forces.get("x", 0), forces.get("y", 0)) > 0
    if "Min" in case.steps or _COMBINATION.search(case.name) or (is_mixed and not case.is_gravity):
        return "Combination"
    return _SPECTRUM if "Max" in case.steps else _STATIC if case.load in ("dead", "live") else ""


def named_cases(cases: Mapping[str, Case], typed: Sequence[str], argument: str) -> list[Case]:
    """Older versions list the steps of the case EX as "EX 1", "EX 2" and "EX 3"."""
    found: dict[str, Case] = {}
    for name in typed:
        patterns = (re.escape(name.strip().removesuffix(" Max")) + step for step in ("", r" \d+"))
        matches = ([n for n in cases if re.fullmatch(p, n, re.IGNORECASE)] for p in patterns)
        names = [name] if name in cases else next(filter(None, matches), None)
        if not names:
            message = Text(
                "The workbook has no load case {typed} for `{argument}`. It has {cases}."
            )
            known = listed(list(cases), 30) or "-"
            raise InvalidInputError(
                message.format(typed=quoted(name), argument=argument, cases=known), argument
            )
        found |= {each: cases[each] for each in names}
    return list(found.values())


def likely_earthquakes(cases: Mapping[str, Case], direction: str) -> list[Case]:
    static_or_spectrum = (case for case in cases.values() if plain(case.kind) in _SEISMIC_KINDS)
    return [case for case in static_or_spectrum if case.acts_in(direction) and not case.load]


def seismic_cases(
    cases: Mapping[str, Case], direction: str, typed: Sequence[str]
) -> list[Case] | None:
    """Those named, or else all that act that way if they are twins. None asks for names."""
    argument = f"case_{direction}"
    if not typed:
        found = likely_earthquakes(cases, direction)
        are_twins = all(case.is_twin_of(found[0], direction) for case in found[1:])
        return found if are_twins and len(found) <= MAX_CASES else None
    for case in (found := named_cases(cases, typed, argument)):
        names = {"typed": quoted(case.name), "argument": argument, "direction": direction}
        if plain(case.kind) not in _SEISMIC_KINDS:
            message = Text(
                "The case {typed} is of type {kind}. Choose a linear static or a response spectrum "
                "case."
            )
            raise InvalidInputError(message.format(kind=quoted(case.kind), **names), argument)
        if not case.acts_in(direction, share=0.5):
            message = Text(
                "The case {typed} does not act in direction {direction}. Choose another with "
                "`{argument}`."
            )
            raise InvalidInputError(message.format(**names), argument)
    return sorted(found, key=lambda case: not case.is_modal)


def static_gravity(cases: Mapping[str, Case]) -> list[Case]:
    static = (case for case in cases.values() if plain(case.kind) == _STATIC)
    return [case for case in static if case.forces and case.is_gravity]


def gravity_of(cases: Mapping[str, Case], typed: Sequence[str]) -> list[Case]:
    """Those that were named, or else every static gravity case, if dead and live are among them."""
    if typed:
        return named_cases(cases, typed, "gravity_cases")
    found = [case for case in static_gravity(cases) if case.peaks.get(tables.FORCES)]
    return found if {"dead", "live"} <= {case.load for case in found} else []
