"""Lateral forces and drifts, as tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hazard.building.combinations import LOADS, Combination, DesignMethod
from hazard.building.drift import DriftCheck
from hazard.building.lateral_force import GOVERNS, LateralForce
from hazard.building.shear_comparison import ShearComparison
from hazard.building.terms import BUILDINGS, DRIFT_COLUMNS, FIGURES, FORCE_COLUMNS
from hazard.sites import labels
from hazard.text import Text
from hazard_maps.tables.layout import (
    FIGURE_HEADER,
    STOREY,
    YES_NO,
    Cell,
    Section,
    Sheet,
    Writer,
    cited,
    heading,
    labelled,
)

_SYSTEM = Text("System", "Sistem")
_METHODS = {
    DesignMethod.STRENGTH: Text("strength", "kekuatan"),
    DesignMethod.ALLOWABLE_STRESS: Text("allowable stress", "tegangan izin"),
}
_COMBINATIONS = Text("Load combinations", "Kombinasi beban")
_ABOUT_COMBINATIONS = Text(
    "Ev = 0.2 SDS·D. Eh = ρ·QE, or Ω0·QE with overstrength. QE is ±100% in one direction with "
    "±30% in the other.",
    "Ev = 0,2 SDS·D. Eh = ρ·QE, atau Ω0·QE dengan kuat lebih. QE adalah ±100% pada satu arah dan "
    "±30% pada arah lainnya.",
)
_COMPARED = ("sds", "sd1", "ie", "i", "r", "t", "cs", "c", "w", "v", "v_modal_min")
_IN_WORDS = (
    labels.DESIGN_CATEGORY,
    Text("System permitted", "Sistem diizinkan"),
    Text("Hazard values", "Nilai gempa"),
)


def force_sheet(writer: Writer, force: LateralForce) -> Sheet:
    v = force.figures["v"]
    lines: list[Cell] = []
    if force.permission and force.governs:
        lines = [
            labelled(_SYSTEM, force.building.system.name),
            labelled(force.permission.clause, force.permission.text),
            GOVERNS[force.governs],
        ]
    sections = [
        writer.section(f"{writer.say(v.name)} V = {v.say(writer.language)}", lines),
        writer.figures(Text("Steps", "Langkah"), force.figures.values()),
    ]
    if force.storeys:
        title = cited(Text("Storey forces", "Gaya tingkat"), BUILDINGS)
        header: list[Cell] = [STOREY, *map(heading, FORCE_COLUMNS.values())]
        rows = [[s.name, *writer.numbers(s, FORCE_COLUMNS)] for s in reversed(force.storeys)]
        sections.append(writer.section(title, (), header, rows, range(1, len(header))))
        sections.append(_combinations(writer, force.combinations))
    name = writer.say(Text("Equivalent lateral force", "Gaya lateral ekivalen"))
    return Sheet(name, force.is_estimate, tuple(sections), force.notices)


def _combinations(writer: Writer, combinations: Iterable[Combination]) -> Section:
    rows: list[Sequence[Cell]] = [
        (
            _method_of(c),
            c.say_formula(writer.language),
            c.say(writer.language) if c.is_seismic else "",
        )
        for c in combinations
    ]
    header = (Text("Design", "Desain"), Text("Formula", "Rumus"), Text("Here", "Di sini"))
    title = cited(_COMBINATIONS, BUILDINGS)
    return writer.section(title, [_ABOUT_COMBINATIONS], header, rows)


def drift_sheet(writer: Writer, check: DriftCheck) -> Sheet:
    failing = ", ".join(storey.name for storey in check.storeys if not storey.passes)
    within = Text(
        "Every storey is within the allowed drift", "Semua tingkat memenuhi simpangan izin"
    )
    over = labelled(Text("OVER the allowed drift", "MELEBIHI simpangan izin"), failing)
    lines = [
        labelled(_SYSTEM, check.building.system.name),
        labelled(Text("ATC-40, by roof drift", "ATC-40, menurut simpangan atap"), check.atc40.text),
        labelled(
            Text("FEMA 356, by storey drift", "FEMA 356, menurut simpangan antar tingkat"),
            check.fema356.text,
        ),
    ]
    header: list[Cell] = [STOREY, *map(heading, DRIFT_COLUMNS.values()), "Δ ≤ Δa"]
    rows: list[Sequence[Cell]] = [
        [s.name, *writer.numbers(s, DRIFT_COLUMNS), YES_NO[s.passes]]
        for s in reversed(check.storeys)
    ]
    title = Text("Storey drifts, δx = Cd·δxe/Ie", "Simpangan antar tingkat, δx = Cd·δxe/Ie")
    sections = (
        writer.section(within if check.passes else over, lines),
        writer.figures(Text("Steps", "Langkah"), check.figures.values()),
        writer.section(cited(title, BUILDINGS), (), header, rows, range(1, 7)),
    )
    name = writer.say(Text("Drift and performance", "Simpangan dan kinerja"))
    return Sheet(name, check.is_estimate, sections, check.notices)


def comparison_sheet(writer: Writer, compared: ShearComparison) -> Sheet:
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
    name = writer.say(Text("Base shear by edition", "Gaya geser dasar menurut edisi"))
    return Sheet(name, compared.is_estimate, (section,), compared.notices)


def cases_section(writer: Writer, combinations: Iterable[Combination]) -> Section:
    """Every load case on a row of its own, as analysis programs take them."""
    cases = [(c, case) for c in combinations for case in c.cases()]
    rows: list[Sequence[Cell]] = [
        (str(number), _method_of(c), *(writer.number(case.get(load), ".4f", "") for load in LOADS))
        for number, (c, case) in enumerate(cases, 1)
    ]
    title = cited(Text("Load cases", "Kasus beban"), BUILDINGS)
    return writer.section(title, (), ("", "", *LOADS), rows, numeric=[0, *range(2, 2 + len(LOADS))])


def _method_of(combination: Combination) -> Text:
    method = _METHODS[combination.method]
    return method + Text("(Ω0)", "(Ω0)") if combination.overstrength else method


def _in_words(force: LateralForce) -> tuple[Cell, Cell, Cell]:
    permitted = force.permission.permitted if force.permission else None
    return (
        force.category or "-",
        "-" if permitted is None else YES_NO[permitted],
        labels.QUALITY_NAMES[force.site.quality] if force.site.quality else "-",
    )
