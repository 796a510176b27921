"""Boreholes from an AGS 4 file: its SPTs, and the strength and index tests on its samples."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from hazard.errors import InvalidInputError
from hazard.io.ags import read_ags
from hazard.io.headings.soil import unit_factor
from hazard.io.limits import Limits
from hazard.io.refusals import listed
from hazard.io.tables import Table
from hazard.notices import Notice
from hazard.soil.columns import CONE_TEST, Column
from hazard.soil.rows import LogRow, Numbers, mention_in, read_cells, read_measure, spt_refusal_in
from hazard.text import Text, quoted

_OF_SPECIMEN = ("SPEC_DPTH", "SAMP_TOP")
# By group: the measure, and the headings of its value and of its depth, the best first.
_TESTS = {
    "ISPT": ("n", ("ISPT_NVAL", "ISPT_MAIN"), ("ISPT_TOP",)),
    "IVAN": ("su", ("IVAN_IVAN",), ("IVAN_DPTH",)),
    "LVAN": ("su", ("LVAN_VNPK",), _OF_SPECIMEN),
    "TRIT": ("su", ("TRIT_CU",), _OF_SPECIMEN),
    "LLPL": ("pi", ("LLPL_PI",), _OF_SPECIMEN),
    "LNMC": ("w", ("LNMC_MC",), _OF_SPECIMEN),
}
_STRATA, _CONE = "GEOL", "SCPT"
# These describe the file and the project, and hold no test.
_FRAMING = {"PROJ", "TRAN", "UNIT", "TYPE", "ABBR", "DICT", "FILE", "LOCA", "SAMP"}
_REPORTED_BLOWS = re.compile(r"N ?[=>] ?(\d+)")
_DRIVE = 0.45  # m: a test that starts at the surface ends here


def ags_rows(
    path: Path, encoding: str | None, limits: Limits
) -> tuple[dict[str, list[LogRow]], list[Notice]]:
    """The tests of each borehole from the top down, and what was not used."""
    groups, others = read_ags(path, [*_TESTS, _STRATA], encoding, limits)
    holes: dict[str, dict[float, LogRow]] = defaultdict(dict)
    for group in [group for group in _TESTS if group in groups]:
        for name, test in _tests(groups[group], group):
            assert test.depth is not None
            holes[name][test.depth] = _together(holes[name].get(test.depth), test)
    if not any(t.measures.keys() & {"n", "su"} for h in holes.values() for t in h.values()):
        raise InvalidInputError(
            CONE_TEST
            if _CONE in others
            else Text(
                "This AGS file has no SPT (group ISPT) and no undrained strength (IVAN, LVAN or "
                "TRIT)."
            ),
            "soil_log",
        )
    rows = {name: [tests[depth] for depth in sorted(tests)] for name, tests in holes.items()}
    if strata := groups.get(_STRATA):
        described = zip(
            strata.rows, _text(strata, "LOCA_ID"), _text(strata, "GEOL_DESC"), strict=True
        )
        for line, hole, description in described:
            if hole in rows and (mention := mention_in(line, [description])):
                rows[hole].append(LogRow(line, notices=tuple(mention)))
    unused = [group for group in others if group not in _FRAMING]
    notices = [
        Notice(
            "columns_unused",
            Text("These AGS groups are not used: {groups}.").format(groups=listed(unused)),
        )
    ]
    return rows, notices * bool(unused)


def _tests(table: Table, group: str) -> Iterator[tuple[str, LogRow]]:
    role, of_value, of_depth = _TESTS[group]
    values, depths = _first_given(table, role, of_value), _first_given(table, "depth", of_depth)
    counts, reports = _text(table, "ISPT_NVAL"), _text(table, "ISPT_REP")
    for at, (line, name) in enumerate(zip(table.rows, _text(table, "LOCA_ID"), strict=True)):
        value, depth = values[at], depths[at]
        if value is None and (reported := _REPORTED_BLOWS.search(reports[at])):
            value = float(reported[1])
        if value is None:
            continue
        if not name or depth is None:
            raise InvalidInputError(
                Text("Line {line} of this AGS file has no LOCA_ID or no depth.").format(line=line),
                "soil_log",
            )
        notices = tuple(spt_refusal_in([counts[at]]))
        test = LogRow(line, measures={role: value}, is_sample=True, notices=notices)
        yield name, replace(test, depth=abs(depth) or _DRIVE)


def _together(earlier: LogRow | None, test: LogRow) -> LogRow:
    """Of two results at one depth, the one that points to softer soil counts."""
    if earlier is None:
        return test
    measures = dict(earlier.measures)
    for key, value in test.measures.items():
        measures[key] = (max if key in ("pi", "w") else min)(value, measures.get(key, value))
    return replace(earlier, measures=measures, notices=earlier.notices + test.notices)


def _text(table: Table, heading: str) -> list[str]:
    return (
        [cell or "" for cell in table.text(heading)]
        if heading in table.columns
        else [""] * len(table)
    )


def _first_given(table: Table, role: str, headings: tuple[str, ...]) -> Numbers:
    values: Numbers = [None] * len(table)
    for heading in [heading for heading in headings if heading in table.columns]:
        column = Column(heading, _factor(table.units, role, heading))
        if role == "depth":
            further = read_cells(table, column, table.text(heading), "m")
        else:
            further = read_measure(table, role, column)
        values = [b if a is None else a for a, b in zip(values, further, strict=True)]
    return values


def _factor(units: Mapping[str, str], role: str, heading: str) -> float | None:
    unit = units.get(heading, "")
    factor = unit_factor(role, unit)
    if unit and factor is None and role in ("depth", "su"):
        raise InvalidInputError(
            Text("The unit of {heading}, {unit}, is not known.").format(
                heading=heading, unit=quoted(unit)
            ),
            "soil_log",
        )
    return factor
