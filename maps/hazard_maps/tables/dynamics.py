"""The storey model's results, as tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hazard.building.lateral_force import LateralForce
from hazard.building.model import Building
from hazard.building.performance import ATC_40_LIMITS, FEMA_356_LIMITS, Level
from hazard.dynamics.acceptance import Acceptance
from hazard.dynamics.demand import Demand, SuiteResponse
from hazard.dynamics.displacement_design import DisplacementDesign
from hazard.dynamics.history import HistorySetup, ResponseHistory
from hazard.dynamics.matrix import Fit, MatrixRow, PerformanceMatrix
from hazard.dynamics.modal import ModalAnalysis
from hazard.dynamics.model import DampingModel
from hazard.dynamics.terms import (
    ACCEPTANCE_COLUMNS,
    DEMAND_COLUMNS,
    DESIGN_COLUMNS,
    MODAL_COLUMNS,
    PEAK_COLUMNS,
)
from hazard.quantities import Term, heading
from hazard.text import Language, Text, joined, verbatim
from hazard_maps.tables.checks import check_sections
from hazard_maps.tables.layout import (
    STEPS,
    STOREY,
    CalculationSheet,
    Cell,
    Section,
    Writer,
    labelled,
    named,
)
from hazard_maps.tables.records import criteria_section

DynamicResult = ModalAnalysis | ResponseHistory | PerformanceMatrix | DisplacementDesign

TITLES = {
    ModalAnalysis: Text("Modal analysis"),
    ResponseHistory: Text("Response history"),
    PerformanceMatrix: Text("Performance matrix"),
    DisplacementDesign: Text("Displacement-based design"),
}
# Each scale's levels, by the field of `Demand` that holds one.
SCALES = {"atc40": ("ATC-40", [*ATC_40_LIMITS]), "fema356": ("FEMA 356", [*FEMA_356_LIMITS])}
MODE, MEAN, ENVELOPE = (
    Text("Mode"),
    Text("Mean"),
    Text("Envelope"),
)
NO_LEVEL = Text("no level")

_MOST_MODES, _MOST_SHAPES = 12, 5
_EARTHQUAKE = Text("Earthquake")
_OWN_SPECTRA = {"design": Text("Design"), "mcer": verbatim("MCER")}
_ABOUT_DEMAND = Text(
    "δn is the roof's displacement and δy the same at first yield. Δ is a storey's drift, Δr what "
    "remains of it at rest, V the base shear and μ the ductility."
)
_ANALYSES = {True: Text("Linear"), False: Text("Nonlinear")}
_P_DELTA = {
    True: Text("with P-delta"),
    False: Text("without P-delta"),
}
_DAMPING = {
    DampingModel.MODAL: Text("{ratio:g}% damping in each mode"),
    DampingModel.RAYLEIGH: Text("{ratio:g}% Rayleigh damping"),
}
_FITTED = {
    Fit.MATCH: Text(
        "The records are matched within {misfit:.1%}, from {start:.2f} to {end:.2f} s."
    ),
    Fit.SCALE: Text("The records are scaled to fit from {start:.2f} to {end:.2f} s."),
}


def dynamics_sheet(result: DynamicResult, language: Language = "en") -> CalculationSheet:
    """A result of the storey model as worded tables, for the terminal and the report."""
    writer = Writer(language)
    if isinstance(result, ModalAnalysis):
        sections = _modal(writer, result)
    elif isinstance(result, ResponseHistory):
        sections = _history(writer, result)
    elif isinstance(result, PerformanceMatrix):
        sections = _matrix(writer, result)
    else:
        sections = _design(writer, result)
    title = writer.say(title_of(result))
    return CalculationSheet(title, is_estimate(result), tuple(sections), result.notices)


def title_of(result: DynamicResult) -> Text:
    return named(TITLES[type(result)], _subject(result).direction)


def building_of(result: DynamicResult) -> Building:
    return _subject(result).building


def is_estimate(result: DynamicResult) -> bool:
    return not isinstance(result, ResponseHistory) and result.is_estimate


def _subject(result: DynamicResult) -> HistorySetup | LateralForce:
    if isinstance(result, ResponseHistory | PerformanceMatrix):
        return result.setup
    return result.lateral_force


def settings_of(setup: HistorySetup) -> Text:
    damping = _DAMPING[setup.damping_model].format(ratio=100 * float(setup.damping))
    period = Text("T1 = {period:.3f} s").format(period=setup.modes.periods[0])
    return joined((_ANALYSES[setup.linear], _P_DELTA[setup.p_delta], damping, period))


def fitting_of(result: PerformanceMatrix) -> Text:
    start, end = result.suite.period_range or (0.0, 0.0)
    return _FITTED[result.fit].format(start=start, end=end, misfit=result.misfit)


def row_name(row: MatrixRow) -> Text:
    years = row.target.years
    return (
        _OWN_SPECTRA[row.target.kind]
        if years is None
        else Text("{years:,.0f} years").format(years=float(years))
    )


def level_code(level: Level) -> str:
    return level.value.replace("beyond_", ">")


def level_counts(suite: SuiteResponse, scale: str) -> list[int]:
    """The runs at each level of a scale, and then those with no level."""
    reached = [run.demand and getattr(run.demand, scale) for run in suite.runs]
    return [reached.count(level) for level in (*SCALES[scale][1], None)]


def _modal(writer: Writer, result: ModalAnalysis) -> Iterator[Section]:
    modes, count = result.modes, len(result.periods)
    combined_by = labelled(Text("Combination"), result.combination.upper())
    yield writer.section(writer.headline(result.figures, "t1", "v_scaled"), [combined_by])

    columns: list[tuple[Cell, Any, str]] = [
        (MODE, range(1, count + 1), "d"),
        ("T (s)", modes.periods, ".3f"),
        ("Γ", modes.participation, ".3f"),
        (Text("Mass"), modes.mass_ratios, ".2%"),
        (Text("Sum"), np.cumsum(modes.mass_ratios), ".2%"),
        ("Sa (g)", result.sa, ".3f"),
        ("V (kN)", result.modal_base_shears, ".1f"),
    ]
    shown = min(count, max(_MOST_MODES, modes.count_for(0.9)))
    lines = (
        [
            Text("The first {shown} of {count} modes are shown. All of them are combined.").format(
                shown=shown, count=count
            )
        ]
        if shown < count
        else []
    )
    rows = [[writer.number(values[i], spec) for _, values, spec in columns] for i in range(shown)]
    header = [name for name, _, _ in columns]
    yield writer.section(Text("Modes"), lines, header, rows, range(len(header)))

    shapes = modes.shapes[:_MOST_SHAPES]
    header = [STOREY, *(f"φ{number}" for number in range(1, len(shapes) + 1))]
    rows = [
        [storey.name, *(writer.number(value, "z.3f") for value in floor)]
        for storey, floor in zip(result.storeys, shapes.T, strict=True)
    ]
    title = Text("Mode shapes")
    yield writer.section(title, (), header, reversed(rows), range(1, len(header)))
    yield writer.figures(STEPS, result.figures.values())
    title = Text("Storey shears and drifts")
    yield writer.by_storey(
        title,
        result.storeys,
        MODAL_COLUMNS,
        [
            Text(
                "Vx is the storey shear, and f·Vx is scaled for design. δe and Δe are the elastic "
                "displacement and drift, before Cd/Ie and any scaling."
            )
        ],
    )
    if drift := result.drift:
        title = Text("Design drifts")
        yield writer.by_storey(title, drift.storeys, drift.columns)
        yield from check_sections(writer, drift.checks)


def _history(writer: Writer, result: ResponseHistory) -> Iterator[Section]:
    setup = result.setup
    failures = [labelled(verbatim(r.record), r.failure) for r in result.runs if r.failure]
    yield writer.section(verdict_of(result), [settings_of(setup), *failures])
    rows: list[list[Cell]] = [
        [r.record, writer.number(r.pga, ".3f"), *_cells(writer, setup, r.demand, r.outcome.text)]
        for r in result.runs
    ]
    if len(rows) > 1:
        for name, demand in ((MEAN, result.mean), (ENVELOPE, result.envelope)):
            rows.append([name, "", *_cells(writer, setup, demand, NO_LEVEL)])
    first = (Text("Record"), "PGA (g)")
    yield _demands(writer, Text("Peaks"), [_ABOUT_DEMAND], first, setup, rows)
    if result.envelope:
        title = Text("Envelope by storey")
        yield writer.by_storey(title, result.envelope.storeys, _for(setup, PEAK_COLUMNS))


def verdict_of(suite: SuiteResponse) -> Text:
    if (worst := suite.envelope) is None:
        return joined((suite.outcome.text, NO_LEVEL), ": ")
    levels = (
        labelled(verbatim(name), getattr(worst, key).text) for key, (name, _) in SCALES.items()
    )
    verdict = joined(levels, "; ")
    return joined((ENVELOPE, verdict), ". ") if len(suite.runs) > 1 else verdict


def _for(setup: HistorySetup, columns: Mapping[str, Term]) -> dict[str, Term]:
    """A linear analysis has no residual drift and no ductility."""
    left_out = ("residual", "ductility") if setup.linear else ()
    return {key: term for key, term in columns.items() if not key.startswith(left_out)}


def _cells(writer: Writer, setup: HistorySetup, demand: Demand | None, why: Text) -> list[Cell]:
    columns = _for(setup, DEMAND_COLUMNS)
    if demand is None:
        return [*"-" * len(columns), "-", why]
    return [*writer.numbers(demand, columns), *(level_code(getattr(demand, s)) for s in SCALES)]


def _demands(
    writer: Writer,
    title: Text,
    lines: Sequence[Cell],
    first: Sequence[Cell],
    setup: HistorySetup,
    rows: Sequence[Sequence[Cell]],
) -> Section:
    numbers = [*first, *map(heading, _for(setup, DEMAND_COLUMNS).values())]
    header = [*numbers, *(name for name, _ in SCALES.values())]
    return writer.section(title, lines, header, rows, range(1, len(numbers)))


def _matrix(writer: Writer, result: PerformanceMatrix) -> Iterator[Section]:
    setup = result.setup
    yield writer.section(
        settings_of(setup),
        [
            fitting_of(result),
            Text("Each number in the two tables below counts the runs that end at that level."),
        ],
    )
    for scale, (name, levels) in SCALES.items():
        header: list[Cell] = [_EARTHQUAKE, *map(level_code, levels), NO_LEVEL]
        counts: list[list[Cell]] = [
            [row_name(row), *(str(count or "·") for count in level_counts(row, scale))]
            for row in result.rows
        ]
        yield writer.section(
            name, [joined(level.text for level in levels)], header, counts, range(1, len(header))
        )

    first = (_EARTHQUAKE, Text("Factor"))
    summaries = {
        "envelope": (ENVELOPE, [Text("The factor is on the design spectrum."), _ABOUT_DEMAND]),
        "mean": (MEAN, []),
    }
    for key, (title, lines) in list(summaries.items())[: len(result.rows[0].runs)]:
        rows: list[list[Cell]] = [
            [
                *(row_name(row), writer.number(row.factor, ".3f")),
                *_cells(writer, setup, getattr(row, key), row.outcome.text),
            ]
            for row in result.rows
        ]
        yield _demands(writer, title, lines, first, setup, rows)
    failures = [
        labelled(joined((row_name(row), verbatim(run.record))), run.failure)
        for row in result.rows
        for run in row.runs
        if run.failure
    ]
    if failures:
        yield writer.section(Text("Runs with no level"), failures)
    yield criteria_section(writer, result.suite)
    if result.acceptance:
        yield from _acceptance(writer, result.acceptance)


def _acceptance(writer: Writer, acceptance: Acceptance) -> Iterator[Section]:
    if acceptance.storeys:
        yield writer.figures(STEPS, acceptance.figures.values())
        yield writer.by_storey(
            Text("Design values of the linear history"), acceptance.storeys, ACCEPTANCE_COLUMNS
        )
    yield from check_sections(writer, [*acceptance.conditions, acceptance.check])


def _design(writer: Writer, result: DisplacementDesign) -> Iterator[Section]:
    yield writer.section(writer.headline(result.figures, "v", "v_elf"), [result.target.name])
    yield writer.figures(STEPS, result.figures.values())
    title = Text("Storey forces, beside the equivalent lateral force (ELF)")
    yield writer.by_storey(title, result.storeys, DESIGN_COLUMNS)
