"""Lateral forces and drifts, as tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hazard.building.checks.drift import DriftCheck
from hazard.building.combinations import LOADS, Combination, DesignMethod
from hazard.building.cross_checks import disagreements
from hazard.building.input_warnings import input_warnings
from hazard.building.lateral_force import GOVERNS, LateralForce
from hazard.building.shear_comparison import ShearComparison
from hazard.building.terms import FIGURES
from hazard.building.verdicts import CheckResult
from hazard.quantities import heading
from hazard.sites import labels
from hazard.standard.editions import EDITIONS
from hazard.text import Text, joined
from hazard_maps.tables.checks import check_sections
from hazard_maps.tables.layout import (
    FIGURE_HEADER,
    FORMULA,
    STEPS,
    STOREY,
    YES_NO,
    CalculationSheet,
    Cell,
    Section,
    Writer,
    cited,
    labelled,
    named,
)

_SYSTEM = Text("System")
_METHODS = {
    DesignMethod.STRENGTH: Text("strength"),
    DesignMethod.ALLOWABLE_STRESS: Text("allowable stress"),
}
_METHOD_IS = {
    CheckResult.PASSES: Text("This method is permitted."),
    CheckResult.FAILS: Text(
        "This method is NOT PERMITTED for this building. Its V still serves to scale a modal "
        "analysis."
    ),
    CheckResult.INCOMPLETE: Text("Whether this method may be used is not confirmed."),
}
_WITHIN = Text("Every storey is within the allowed drift")
_COMPARED = ("sds", "sd1", "ie", "i", "r", "t", "cs", "c", "w", "v", "v_modal_min")
_IN_WORDS = (
    labels.DESIGN_CATEGORY,
    Text("System permitted"),
    Text("Hazard values"),
)


def force_sheet(writer: Writer, force: LateralForce) -> CalculationSheet:
    lines: list[Cell] = []
    notices = force.notices
    if force.permission and force.method and force.governs:
        method = _METHOD_IS[force.method.result]
        if (
            force.building.is_modal
        ):  # whether this method would be permitted is then beside the point
            method = Text("The building has a modal analysis. This V serves to scale it.")
            notices = tuple(notice for notice in notices if not notice.code.startswith("method_"))
        lines = [
            labelled(_SYSTEM, force.building.system.name),
            labelled(force.permission.clause, force.permission.text),
            labelled(force.method.clause, method),
            GOVERNS[force.governs],
        ]
    sections = [
        writer.section(writer.headline(force.figures, "v"), [*_input_warning(force), *lines]),
        writer.figures(STEPS, force.figures.values()),
    ]
    if force.storeys:
        title = cited(Text("Storey forces"), force.columns["force"].clause)
        sections.append(writer.by_storey(title, force.storeys, force.columns))
        sections.append(_combinations(writer, force))
    name = writer.say(named(Text("Equivalent lateral force"), force.direction))
    return CalculationSheet(name, force.is_estimate, tuple(sections), notices)


def _combinations(writer: Writer, force: LateralForce) -> Section:
    cite = EDITIONS[force.site.edition].cite
    clauses = {step: cite(step) for step in ("ev", "eh", "emh", "orthogonal")}
    rows: list[Sequence[Cell]] = [
        (
            _method_of(c),
            c.say_formula(writer.language),
            c.say(writer.language) if c.is_seismic else "",
            c.clause,
        )
        for c in force.combinations
    ]
    header = (Text("Design"), FORMULA, Text("Here"), FIGURE_HEADER[-1])
    return writer.section(
        Text("Load combinations"),
        [
            Text(
                "Ev = 0.2 SDS·D ({ev}). Eh = ρ·QE ({eh}), or Ω0·QE with overstrength ({emh}). QE "
                "is ±100% in one direction with ±30% in the other ({orthogonal})."
            ).format(**clauses)
        ],
        header,
        rows,
    )


def drift_sheet(writer: Writer, check: DriftCheck) -> CalculationSheet:
    lines = [
        labelled(_SYSTEM, check.building.system.name),
        labelled(Text("ATC-40, by roof drift"), check.atc40.text),
        labelled(
            Text("FEMA 356, by storey drift"),
            check.fema356.text,
        ),
    ]
    columns = check.columns
    header: list[Cell] = [STOREY, *map(heading, columns.values()), Text("Within")]
    rows: list[Sequence[Cell]] = [
        [s.name, *writer.numbers(s, columns), YES_NO[s.passes]] for s in reversed(check.storeys)
    ]
    title = cited(Text("Storey drifts"), columns["drift"].clause)
    sections = (
        writer.section(_drift_headline(check), lines),
        *check_sections(writer, check.checks),
        writer.figures(STEPS, check.figures.values()),
        writer.section(title, (), header, rows, range(1, len(columns) + 1)),
    )
    name = named(Text("Drift and performance"), check.direction)
    return CalculationSheet(writer.say(name), check.is_estimate, sections, check.notices)


def _input_warning(result: LateralForce | DriftCheck) -> list[Text]:
    looks_wrong = any(input_warnings(result.building)) or disagreements(result.checks)
    return [Text("NOT CONFIRMED: the input looks wrong; see the notices")] if looks_wrong else []


def _drift_headline(check: DriftCheck) -> Text:
    over = {
        Text("OVER the allowed drift"): [s.name for s in check.storeys if not s.is_within_allowed],
        Text("OVER the stability limit θmax"): [
            s.name for s in check.storeys if (s.theta or 0) > (s.theta_max or 0)
        ],
    }
    faults = [labelled(text, ", ".join(names)) for text, names in over.items() if names]
    if found := [*_input_warning(check), *faults]:
        return joined(found, ". ")
    return (
        _WITHIN
        if check.verdict is CheckResult.PASSES
        else joined((_WITHIN, Text("but the check is incomplete")))
    )


def comparison_sheet(writer: Writer, compared: ShearComparison) -> CalculationSheet:
    forces = list(compared.results.values())
    rows: list[Sequence[Cell]] = []
    for key in _COMPARED:
        found = [force.figures.get(key) for force in forces]
        if sources := dict.fromkeys(writer.say(q.clause) for q in found if q):
            values = [q.write(q.value, writer.language) if q else "-" for q in found]
            rows.append([heading(FIGURES[key]), *values, "; ".join(sources)])
    for label, *cells in zip(_IN_WORDS, *map(_in_words, forces), strict=True):
        rows.append([label, *cells, ""])
    ratios = [f"V {pair} = {writer.number(r, '.2f')}" for pair, r in compared.ratios.items()]
    header: list[Cell] = ["", *compared.results, FIGURE_HEADER[-1]]
    section = writer.section(FIGURES["v"].name, ratios, header, rows, range(1, len(forces) + 1))
    name = writer.say(Text("Base shear by edition"))
    return CalculationSheet(name, compared.is_estimate, (section,), compared.notices)


def cases_section(writer: Writer, combinations: Iterable[Combination]) -> Section:
    """Every load case on a row of its own, as analysis programs take them."""
    cases = [(c, case) for c in combinations for case in c.cases()]
    rows: list[Sequence[Cell]] = [
        (str(number), _method_of(c), *(writer.number(case.get(load), ".4f", "") for load in LOADS))
        for number, (c, case) in enumerate(cases, 1)
    ]
    title = Text("Load cases")
    return writer.section(title, (), ("", "", *LOADS), rows, numeric=[0, *range(2, 2 + len(LOADS))])


def _method_of(combination: Combination) -> Text:
    method = _METHODS[combination.method]
    return method + Text("(Ω0)") if combination.overstrength else method


def _in_words(force: LateralForce) -> tuple[Cell, Cell, Cell]:
    permitted = force.permission.permitted if force.permission else None
    return (
        force.category or "-",
        "-" if permitted is None else YES_NO[permitted],
        labels.QUALITY_NAMES[force.site.quality] if force.site.quality else "-",
    )
