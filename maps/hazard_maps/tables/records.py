"""Scaled and matched suites of records, as worded tables."""

from __future__ import annotations

from hazard.quantities import heading
from hazard.records.intensity import MEASURES
from hazard.records.matched import MatchedSuite
from hazard.records.scaling import ScaledSuite
from hazard.text import Text
from hazard_maps.tables.layout import CalculationSheet, Cell, Section, Writer, labelled

SCALED = Text("Scaled records")
MATCHED = Text("Matched records")
VERDICTS = {
    "passes": Text("The criteria are met"),
    "fails": Text("The criteria are NOT met"),
    "incomplete": Text("The check is incomplete"),
}
FITS = {
    True: Text("within 10%"),
    False: Text("NOT within 10%"),
}
# By the attribute of a `MatchedComponent`.
STAGES = {
    "before": Text("original"),
    "scaled": Text("scaled only"),
    "after": Text("matched"),
}

_RECORD, _FACTOR = Text("Record"), Text("Factor")
_MISFIT, _STEP = Text("Largest misfit"), Text("Step (s)")
_TARGET = Text("Target")
_CRITERIA_HEADER = (
    Text("Criterion"),
    Text("Value"),
    Text("Result"),
    Text("Source"),
)
_PASSED = {
    True: Text("met"),
    False: Text("NOT MET"),
    None: Text("INCOMPLETE"),
}


def suite_sheet(writer: Writer, suite: ScaledSuite | MatchedSuite) -> CalculationSheet:
    if isinstance(suite, MatchedSuite):
        sections = [_fits(writer, suite), _measures(writer, suite)]
    else:
        sections = [_factors(writer, suite)]
    if suite.period_range:
        sections.append(criteria_section(writer, suite))
    return CalculationSheet(sections[0].title, suite.is_estimate, tuple(sections), suite.notices)


def criteria_section(writer: Writer, suite: ScaledSuite | MatchedSuite) -> Section:
    """For a suite that has a range of periods."""
    assert suite.period_range is not None
    start, end = suite.period_range
    rows: list[list[Cell]] = [
        [
            check.requirement,
            writer.number(check.value, ".0f" if check.code == "pairs" else ".1%"),
            _PASSED[check.passed],
            check.clause,
        ]
        for check in suite.checks
    ]
    title, verdict = (
        Text("Criteria, from {start:.3g} to {end:.3g} s").format(start=start, end=end),
        writer.say(VERDICTS[suite.verdict]),
    )
    return writer.section(title, [f"{verdict}."], _CRITERIA_HEADER, rows, numeric=[1])


def _factors(writer: Writer, suite: ScaledSuite) -> Section:
    rows = [
        [record.name, writer.number(motion.factor, ".4f"), writer.number(record.pga, ".3f")]
        for motion in suite.motions
        for record in motion.records
    ]
    lines = [labelled(_TARGET, suite.target_name)] if suite.period_range else []
    header = _RECORD, _FACTOR, heading(MEASURES["pga"])
    return writer.section(SCALED, lines, header, rows, numeric=[1, 2])


def _fits(writer: Writer, suite: MatchedSuite) -> Section:
    rows: list[list[Cell]] = [
        [
            part.original.name,
            writer.number(part.factor, ".3f"),
            writer.number(part.matched.dt),
            writer.number(part.misfit, ".1%"),
            FITS[part.is_matched],
        ]
        for part in suite.components
    ]
    lines, header = [labelled(_TARGET, suite.target_name)], (_RECORD, _FACTOR, _STEP, _MISFIT, "")
    return writer.section(MATCHED, lines, header, rows, numeric=[1, 2, 3])


def _measures(writer: Writer, suite: MatchedSuite) -> Section:
    rows: list[list[Cell]] = [
        [
            part.original.name if stage == "before" else "",
            label,
            *writer.numbers(getattr(part, stage), MEASURES),
        ]
        for part in suite.components
        for stage, label in STAGES.items()
    ]
    header: list[Cell] = [_RECORD, "", *map(heading, MEASURES.values())]
    return writer.section(Text("Before and after"), (), header, rows, numeric=range(2, len(header)))
