"""Boreholes from an AGS 4 file: its SPTs, and the strength and index tests on its samples."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from hazard.errors import InvalidInputError
from hazard.io.ags import read_ags
from hazard.io.body import listed_rows
from hazard.io.headings.soil import unit_factor
from hazard.io.limits import Limits
from hazard.io.refusals import listed
from hazard.io.tables import Table
from hazard.notices import Notice
from hazard.soil.blows import (
    INCREMENT,
    LEAST_REFUSED,
    REFUSAL_BLOWS,
    TEST_DRIVE,
    Drive,
    about_count,
    about_refusals,
    as_count,
    n_of_drives,
)
from hazard.soil.boreholes import check_row_count, only_rows
from hazard.soil.columns import CONE_TEST, Column
from hazard.soil.log import borehole_key
from hazard.soil.rows import LogRow, Numbers, mention_in, read_cells, read_measure
from hazard.text import Text, quoted

_OF_SPECIMEN = ("SPEC_DPTH", "SAMP_TOP")
# By group: the measure, and the headings of its value and of its depth, the best first.
_TESTS = {
    "ISPT": ("n", ("ISPT_NVAL",), ("ISPT_TOP",)),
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
_REPORTED_INCREMENTS = re.compile(r"/ *(\d+), *(\d+), *(\d+), *(\d+)")
# A drive that was stopped short, as in "25 for 40mm" or "4,6/20,30 for 50mm" or "50/120mm".
_REPORTED_STOP = re.compile(r"((?:\d+ *, *)*\d+) *(?:for|/) *(\d+) *mm")
_DRIVE = 0.45  # m: a test that starts at the surface ends here


def ags_rows(
    path: Path, encoding: str | None, limits: Limits, wanted: str | None
) -> tuple[dict[str, list[LogRow]], list[Notice]]:
    """The tests of each borehole from the top down, and what was not used.

    Boreholes other than the one `wanted` come without their tests.
    """
    groups, others = read_ags(path, [*_TESTS, _STRATA], encoding, limits)
    holes: dict[str, dict[float, LogRow]] = defaultdict(dict)
    notices, has_strength = [], False
    for group in [group for group in _TESTS if group in groups]:
        table, names = groups[group], _text(groups[group], "LOCA_ID")
        has_strength |= _TESTS[group][0] in ("n", "su")
        if wanted is not None:
            holes |= {name: {} for name in names if name and name not in holes}
            own = {name for name in holes if borehole_key(name) == borehole_key(wanted)}
            table = only_rows(table, [at for at, name in enumerate(names) if name in own])
        check_row_count(len(table))
        tests = list(_tests(table, group))
        if group == "ISPT" and (lines := sorted({*table.rows} - {t.number for _, t in tests})):
            text = Text("These lines of the group ISPT give no blows, and are left out: {lines}.")
            notices.append(Notice("table_read", text.format(lines=listed_rows(lines))))
        for name, test in tests:
            assert test.depth is not None
            holes[name][test.depth] = _together(holes[name].get(test.depth), test)
    if not (has_strength and holes):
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
    if unused := [group for group in others if group not in _FRAMING]:
        text = Text("These AGS groups are not used: {groups}.").format(groups=listed(unused))
        notices.append(Notice("columns_unused", text))
    return rows, notices


def _tests(table: Table, group: str) -> Iterator[tuple[str, LogRow]]:
    role, of_value, of_depth = _TESTS[group]
    values, depths = _first_given(table, role, of_value), _first_given(table, "depth", of_depth)
    results = _blows(table, values) if role == "n" else ((value, ()) for value in values)
    names = _text(table, "LOCA_ID")
    for line, name, depth, (value, notices) in zip(table.rows, names, depths, results, strict=True):
        if value is None:
            continue
        if not name or depth is None:
            raise InvalidInputError(
                Text("Line {line} of this AGS file has no LOCA_ID or no depth.").format(line=line),
                "soil_log",
            )
        test = LogRow(line, measures={role: value}, is_sample=True, notices=notices)
        yield name, replace(test, depth=abs(depth) or _DRIVE)


def _blows(table: Table, stated: Numbers) -> Iterator[tuple[float | None, tuple[Notice, ...]]]:
    """N as stated, or else from the blows and the penetration of the seating and test drives."""

    def summed(heading: str, increments: str) -> Numbers:
        parts = [_first_given(table, "n2", (f"ISPT_INC{number}",)) for number in increments]
        sums = (sum(filter(None, row)) if any(row) else None for row in zip(*parts, strict=True))
        own = _first_given(table, "n2", (heading,))
        return [a if a is not None else b for a, b in zip(own, sums, strict=True)]

    to_mm = 1000 * (unit_factor("depth", table.units.get("ISPT_NPEN", "")) or 0.001)
    lengths = read_cells(table, Column("ISPT_NPEN", to_mm), _text(table, "ISPT_NPEN"), "mm")
    drives = zip(summed("ISPT_SEAT", "12"), summed("ISPT_MAIN", "3456"), lengths, strict=True)
    texts = zip(_text(table, "ISPT_NVAL"), _text(table, "ISPT_REP"), strict=True)
    for n, (seating, main, mm), (typed, report) in zip(stated, drives, texts, strict=True):
        if not n and (reported := _REPORTED_BLOWS.search(report)):
            n = float(reported[1])
        stopped = _n_if_stopped(seating or 0, main or 0, mm, n)
        if stopped is None and not (n or main) and (stops := _REPORTED_STOP.findall(report)):
            stopped = max(_n_of_stop(*stop) for stop in stops)
        if stopped is not None and (n or 0) <= (main or 0):
            yield stopped, (about_refusals(),)
        elif n is None and main is None:
            yield _n_reported(report), tuple(about_count(report, is_whole_test=True))
        else:
            yield main if n is None else n, tuple(about_count(typed, is_whole_test=True))


def _n_if_stopped(seating: float, main: float, mm: float | None, n: float | None) -> float | None:
    """Files also give the length of the test drive alone, or 0, or metres under the unit mm."""
    if mm is None or mm >= INCREMENT + TEST_DRIVE or mm == TEST_DRIVE or not (seating or main):
        return None
    is_ordinary = seating < LEAST_REFUSED and main < REFUSAL_BLOWS
    if is_ordinary and (n or (main and mm <= INCREMENT)):
        return None
    seated = min(mm, INCREMENT)
    return n_of_drives(Drive(seating, seated), Drive(main, mm - seated))


def _n_reported(report: str) -> float | None:
    if increments := _REPORTED_INCREMENTS.search(report):
        return sum(map(float, increments.groups()))
    count = as_count(report, is_whole_test=True)
    return float(count) if re.fullmatch(r"\d+(?:\.\d)?", count) else None


def _n_of_stop(increments: str, mm: str) -> float:
    """The length is that of the last increment. Each one before it is 75 mm."""
    counts = list(map(int, increments.split(",")))
    return n_of_drives(Drive(0, INCREMENT), Drive(sum(counts), int(mm) + 75 * (len(counts) - 1)))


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
