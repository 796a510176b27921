"""Telling the load cases of an ETABS workbook apart."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hazard.building.etabs import tables
from hazard.building.etabs.tables import EtabsTable, plain
from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.text import Text, quoted

CASE = "Output Case"

_STATIC, _SPECTRUM = "linstatic", "linrespspec"
# The factors of a combination would pass for a scaled base shear.
_SEISMIC_KINDS = ("", _STATIC, _SPECTRUM)
_DEAD = re.compile(r"dead|mati|^(d|dl|sw|sdl|sidl|adl)\d*$")
_LIVE = re.compile(r"live|hidup|^(l|ll|lr|llr)\d*$")
_NOT_SEISMIC = re.compile(r"wind|angin|rain|hujan|temp|^wl?[xy]?[pn]?\d*$")


class SeveralCasesError(InvalidInputError):
    """More than one load case could be meant. `choices` lists them, and `field` is the argument."""

    choices: Sequence[str] = ()


@dataclass
class Case:
    """A load case, with the largest response that each table shows, by "x", "y" and "z"."""

    name: str
    kind: str = ""
    peaks: dict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def is_modal(self) -> bool:
        return plain(self.kind) == _SPECTRUM

    @property
    def is_dead(self) -> bool:
        return bool(_DEAD.search(plain(self.name)))

    @property
    def is_gravity(self) -> bool:
        if forces := self.peaks.get(tables.FORCES):
            return forces.get("z", 0) > 100 * max(forces.get("x", 0), forces.get("y", 0))
        return self.is_dead or bool(_LIVE.search(plain(self.name)))

    def acts_in(self, direction: str, share: float = 1.0) -> bool:
        """Whether its response that way is at least `share` of that the other way."""
        order = (tables.FORCES, tables.DISPLACEMENTS, tables.DRIFTS, *tables.CASE_TABLES)
        peaks = next((self.peaks[title] for title in order if self.peaks.get(title)), {})
        own, other = (peaks.get(d, 0.0) for d in (("x", "y") if direction == "x" else ("y", "x")))
        return own > 0 and own >= share * other and not self.is_gravity


_RESPONSES: Mapping[str, Mapping[str, str]] = {
    tables.FORCES: {"x": "VX", "y": "VY", "z": "P"},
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
                # Without the type, peaks count as a spectrum's: their differences are no drifts.
                guess = _SPECTRUM if row.get("steptype") == "Max" else ""
                cases[name] = Case(name, row.get("casetype") or guess)
        columns = _RESPONSES.get(title) or dict.fromkeys("xy", _BY_ROW[title])
        for axis, heading in columns.items():
            part = along(table, axis) if title in _BY_ROW else table
            if part.has(heading):
                numbers = part.numbers(heading, tables.as_written)
                for name, number in zip(part.texts(CASE), numbers, strict=True):
                    peaks = cases[name].peaks[title]
                    peaks[axis] = max(peaks.get(axis, 0.0), abs(number or 0.0))
    cases.pop("", None)
    return cases


def named_case(cases: Mapping[str, Case], typed: str, argument: str) -> Case:
    alike = [case for name, case in cases.items() if name.casefold() == typed.strip().casefold()]
    if case := cases.get(typed) or next(iter(alike), None):
        return case
    names = listed(list(cases), 30) or "-"
    message = Text(
        "The workbook has no load case {typed} for `{argument}`. It has {cases}."
    ).format(typed=quoted(typed), argument=argument, cases=names)
    raise InvalidInputError(message, argument)


def seismic_case(cases: Mapping[str, Case], direction: str, typed: str | None) -> Case | None:
    """The case that was named, or else the only static or spectrum case that acts that way."""
    argument = f"case_{direction}"
    if typed:
        case = named_case(cases, typed, argument)
        if plain(case.kind) not in _SEISMIC_KINDS:
            message = Text(
                "The case {typed} is of type {kind}. Choose a linear static or a response spectrum "
                "case."
            ).format(typed=quoted(typed), kind=quoted(case.kind))
            raise InvalidInputError(message, argument)
        if not case.acts_in(direction, share=0.5):
            message = Text(
                "The case {typed} does not act in direction {direction}. Choose another with "
                "`{argument}`."
            ).format(typed=quoted(typed), direction=direction, argument=argument)
            raise InvalidInputError(message, argument)
        return case
    choices = [
        case
        for case in cases.values()
        if plain(case.kind) in _SEISMIC_KINDS
        and case.acts_in(direction)
        and not any(kind.search(plain(case.name)) for kind in (_DEAD, _LIVE, _NOT_SEISMIC))
    ]
    if len(choices) > 1:
        names = [case.name for case in choices]
        message = Text(
            "Several load cases act in direction {direction}: {cases}. Choose the earthquake's "
            "with `{argument}`."
        ).format(direction=direction, cases=listed(names, 30), argument=argument)
        error = SeveralCasesError(message, argument)
        error.choices = names
        raise error
    return next(iter(choices), None)


def gravity_of(cases: Mapping[str, Case], typed: Sequence[str]) -> list[Case]:
    """Those that were named, or else every static gravity case, if dead and live are among them."""
    if typed:
        return list(
            {c.name: c for c in (named_case(cases, t, "gravity_cases") for t in typed)}.values()
        )
    static = [case for case in cases.values() if plain(case.kind) == _STATIC]
    found = [case for case in static if case.peaks.get(tables.FORCES) and case.is_gravity]
    has_both = all(any(kind.search(plain(case.name)) for case in found) for kind in (_DEAD, _LIVE))
    return found if has_both else []
