"""The tables that a reviewer looks for: the modes, and each storey's irregularity ratios."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

from hazard.building.checks.building_check import BuildingCheck
from hazard.building.irregularities import KIND_NAMES, KINDS, Finding, StoreyRatio
from hazard.building.model import Building
from hazard.standard.editions import EDITIONS
from hazard.text import Text, joined, verbatim
from hazard_maps.report.document import Block, Heading, Paragraph, Table, Words, bold
from hazard_maps.report.steps import number
from hazard_maps.tables.layout import STOREY, cited, named

_MODES_ALWAYS_SHOWN = 12
_ENOUGH_MASS = 0.9
_NOTHING = "–"


def modes(check: BuildingCheck) -> Iterator[Block]:
    """Directions that list the same periods share a table."""
    building, clause = check.building, EDITIONS[check.site.edition].cite("modal_mass")
    listed = {d: m for d in building.directions or [None] if (m := building.along(d).modes)}
    for periods, group in groupby(listed, lambda d: [mode.period_s for mode in listed[d]]):
        masses = {d: [mode.mass_ratio for mode in listed[d]] for d in group}
        sums = {d: list(accumulate(ratios)) for d, ratios in masses.items()}
        needed = max(bisect_left(each, _ENOUGH_MASS) + 1 for each in sums.values())
        shown = sorted({*range(len(periods))[: max(needed, _MODES_ALWAYS_SHOWN)], len(periods) - 1})
        header: list[Words] = [Text("Mode"), Text("T (s)")]
        columns = [[str(i + 1) for i in shown], [number(periods[i]) for i in shown]]
        for direction in masses:
            for title, shares in ((Text("Mass (%)"), masses), (Text("Sum (%)"), sums)):
                header.append(named(title, direction if len(masses) > 1 else None))
                columns.append([number(100 * shares[direction][i], 1) for i in shown])
        only = next(iter(masses)) if len(masses) == 1 else None
        yield Heading(cited(named(Text("Modes and participating mass"), only), clause), 2)
        yield Table(header, list(zip(*columns, strict=True)), range(len(header)))
        if len(shown) < len(periods):
            note = Text("Modes {first} to {last} are not listed, but count in the last sum.")
            yield Paragraph(note.format(first=len(shown), last=len(periods) - 1), "small")


def ratios(check: BuildingCheck) -> Iterator[Block]:
    """The ratios are those that the checks were made on."""
    edition = EDITIONS[check.site.edition]
    for kind, (columns, about) in _LAYOUTS.items():
        findings = [each for each in check.findings if each.kind == kind and each.ratios]
        step = "plan_irregularity" if kind == "torsion" else "vertical_irregularity"
        for finding in findings:
            title = named(KIND_NAMES[kind], finding.direction)
            yield Heading(cited(title, edition.cite(step)), 2)
            if finding.case_name:
                yield Paragraph((Text("Governing load case"), f": {finding.case_name}"))
            yield _by_storey(check.building, finding, columns)
        if findings:
            yield Paragraph(about, "small")


def _by_storey(building: Building, finding: Finding, titles: Sequence[str]) -> Table:
    rows: list[list[Words]] = []
    for storey, name in enumerate(building.storey_names):
        own = [ratio for ratio in finding.ratios if ratio.storey == storey]
        values = _values(building, finding, storey, own)
        cells = [_NOTHING if value is None else number(value, places) for value, places in values]
        rows.append([name, *cells, _type_of(finding, own)])
    header = [STOREY, *map(verbatim, titles), Text("Irregularity")]
    return Table(header, rows[::-1], range(1, len(header)))


def _values(
    building: Building, finding: Finding, storey: int, own: Sequence[StoreyRatio]
) -> list[tuple[float | None, int]]:
    """Each with its decimals."""
    first, second, *_ = *own, None, None
    if finding.kind == "torsion":
        drifts = [(first and first.value, 2), (first and first.reference, 2)]
        return [*drifts, (first and first.ratio, 3)]
    if finding.kind == "soft_storey":
        below = [ratio.reference for ratio in finding.ratios if ratio.storey == storey - 1]
        stiffness = first.value if first else next(iter(below), None)
        return [(stiffness, 0), (first and first.ratio, 3), (second and second.ratio, 3)]
    weights = dict(enumerate(building.each_storey("weight_kn")))
    beside = (weights.get(storey + 1), weights.get(storey - 1))
    return [(weights[storey], 1), *((other and weights[storey] / other, 3) for other in beside)]


def _type_of(finding: Finding, own: Sequence[StoreyRatio]) -> Words:
    types = enumerate(KINDS[finding.kind])
    found = [code for grade, code in types if any(ratio.exceeds(grade) for ratio in own)]
    if not found:
        return Text("none") if own or finding.kind == "mass" else _NOTHING
    return joined((verbatim(found[-1]), Text("waived"))) if finding.has_lapsed else bold(found[-1])


_LAYOUTS = {
    "torsion": (
        ("Δmax (mm)", "Δavg (mm)", "Δmax/Δavg"),
        Text(
            "Δmax is the larger drift of a storey's two ends, and Δavg is their mean. A ratio over "
            "1.2 is type H1a, and over 1.4 it is H1b."
        ),
    ),
    "soft_storey": (
        ("K (kN/m)", "K/K↑", "K/K↑3"),
        Text(
            "K↑ is the stiffness of the storey above, and K↑3 is the mean of the three above. The "
            "limits of the two ratios are 0.7 and 0.8 for type V1a, and 0.6 and 0.7 for V1b."
        ),
    ),
    "mass": (
        ("w (kN)", "w/w↑", "w/w↓"),
        Text(
            "w↑ and w↓ are the weights of the floors above and below. A ratio over 1.5 is type V2. "
            "A roof that is lighter than the floor below it is left out of the test, and so is a "
            "stair roof that stands on it."
        ),
    ),
}
