"""What each irregularity forbids or requires."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from hazard.building.irregularities import KIND_NAMES, KINDS, Finding, main_roof
from hazard.building.lateral_force import LateralForce
from hazard.building.sited_building import HIGH_CATEGORIES, Rule, SitedBuilding
from hazard.building.steps import worked
from hazard.building.terms import FIGURES
from hazard.building.verdicts import Check, CheckResult, in_case, sentences
from hazard.io.refusals import listed
from hazard.quantities import tidy
from hazard.text import Text, quoted, verbatim

_FORBIDDEN = {"H1b": "EF", "V1b": "EF", "V5a": "EF", "V5b": "DEF"}
_RATIOS = {"soft_storey": "stiffness", "geometry": "width", "weak_storey": "strength"}

# The types, the categories, the step that is cited, and what is then required.
_REQUIREMENTS = (
    (
        ("H1a", "H4", "H5"),
        "BCDEF",
        "model",
        Text("The model must be 3D ({clause})."),
    ),
    *(
        (
            (code,),
            categories,
            "accidental_torsion",
            Text("Include accidental torsion in the design and the drifts ({clause})."),
        )
        for code, categories in (("H1a", "CDEF"), ("H1b", "B"))
    ),
    (("H1b",), "D", "rho_earned", Text("ρ must be 1.3 ({clause}).")),
    (
        ("H4", "V4"),
        "BCDEF",
        "discontinuous_elements",
        Text("The members that carry the offset elements take Ω0 ({clause})."),
    ),
    (
        ("H1a", "H2", "H3", "H4", "V4"),
        HIGH_CATEGORIES,
        "collector_increase",
        Text(
            "Add 25% to the forces in collectors and diaphragm connections, unless they take Ω0 "
            "({clause})."
        ),
    ),
    (
        ("H1a", "V1a", "V2", "V3"),
        HIGH_CATEGORIES,
        "method",
        Text("It limits the use of the lateral force method ({clause})."),
    ),
)


def irregularity_check(sited: SitedBuilding, finding: Finding, force: LateralForce | None) -> Check:
    """One kind of irregularity. It passes if it is absent, and fails if it is forbidden."""
    check = in_case(_judged(sited, finding, force), finding.case_name)
    return replace(check, note=sentences(check.note, _left_out(sited, finding)))


def _left_out(sited: SitedBuilding, finding: Finding) -> Text | None:
    building, names = sited.building, sited.building.storey_names
    if finding.kind == "torsion" and finding.ratios:
        without = [n for n, s in zip(names, building.storeys, strict=True) if not s.has_diaphragm]
        text = Text("Storeys without a diaphragm are not tested: {storeys}.")
        return text.format(storeys=listed(without)) if without else None
    weights = building.known("weight_kn")
    if finding.kind != "mass" or finding.has_lapsed or not weights:
        return None
    if (roof := main_roof(weights)) == len(weights) - 1:
        return None
    return Text(
        "{name} is taken as the roof, since what stands on it weighs under a fifth as much. This "
        "is an interpretation: the table leaves out a lighter roof, but does not mention stair "
        "roofs."
    ).format(name=quoted(names[roof]))


def _judged(sited: SitedBuilding, finding: Finding, force: LateralForce | None) -> Check:
    types, edition = KINDS[finding.kind], sited.edition
    step = "plan_irregularity" if types[0].startswith("H") else "vertical_irregularity"
    name = KIND_NAMES[finding.kind] + verbatim(f"({types[0][:2]})")
    rule, fields = Rule(finding.kind, name, step), _numbers(sited, finding)
    present = [code for code in types if finding.present[code]]
    note: Text | None
    if not present and finding.has_lapsed:
        lapsed = Text("It is waived for even drifts or for a low building ({clause}).").format(
            clause=edition.cite("irregularity_lapses")
        )
        note = Text("There is one storey only.") if len(sited.building.storeys) == 1 else lapsed
        note = Text("The diaphragms are flexible.") if finding.kind == "torsion" else note
        return sited.check(
            rule, CheckResult.NOT_APPLICABLE, note, is_stated=finding.kind == "torsion", **fields
        )
    if present:
        result, notes = _consequences(sited, finding, present, force)
        note = sentences(Text("Type {code} is present.").format(code=present[-1]), *notes)
    else:
        fields["is_stated"] = not finding.is_measured
        result, note = CheckResult.PASSES, None
    if result is CheckResult.INCOMPLETE:
        return sited.lacking(rule, "weight_kn", "yield_shear_kn", note=note, **fields)
    unknown = [f"irregularities.{code}" for code in types if finding.present[code] is None]
    if result is CheckResult.FAILS or not unknown:
        return sited.check(rule, result, note, **fields)
    torsion = Text(
        "The test needs results with the mass moved by 5% of the plan, each way ({clause})."
    ).format(clause=edition.cite("accidental_torsion"))
    note = sentences(
        note if present else None,
        torsion if finding.kind == "torsion" else None,
        None
        if finding.ratios
        else Text("Give the numbers, or state your own finding.")
        if finding.needs
        else Text("Judge this from the drawings, and state whether it is present."),
    )
    return sited.lacking(rule, *(finding.needs or unknown), note=note, **fields)


def _numbers(sited: SitedBuilding, finding: Finding) -> dict[str, Any]:
    """The storey that comes nearest to a limit, or passes it furthest."""
    if (worst := finding.worst) is None:
        return {"direction": finding.direction}
    term = FIGURES[_RATIOS.get(finding.kind, finding.kind)].cited(sited.edition)
    own, _, other = term.symbol.partition("/")
    inputs = {"a": (own, f"{worst.value:.7g}"), "b": (other, f"{worst.reference:.7g}")}
    grade = int(len(worst.limits) > 1 and worst.exceeds(1))
    return {
        "direction": finding.direction,
        "where": sited.building.storey_names[worst.storey],
        "value": worked(term, worst.ratio, "{a}/{b}", inputs),
        "relation": "≤" if worst.is_upper_limit else "≥",
        "limit": worked(term, worst.limits[grade], "", {}),
    }


def _consequences(
    sited: SitedBuilding, finding: Finding, present: list[str], force: LateralForce | None
) -> tuple[CheckResult, list[Text]]:
    building, category, cite = sited.building, sited.category, sited.edition.cite
    if any(category in _FORBIDDEN.get(code, "") for code in present):
        clause = cite("forbidden_irregularity")
        return CheckResult.FAILS, [
            Text("It is NOT PERMITTED in category {category} ({clause}).").format(
                category=category, clause=clause
            )
        ]
    if "V5b" in present and (len(building.storeys) > 2 or building.height > 9):
        weak = [ratio for ratio in finding.ratios if ratio.exceeds(1)]
        resists = None
        if weak and force:
            omega0 = building.system.omega0
            resists = all(r.value >= tidy(omega0 * force.storeys[r.storey].shear) for r in weak)
        return CheckResult.of(resists), [
            Text(
                "Over 2 storeys or 9 m, that storey must resist Ω0 times the design force "
                "({clause})."
            ).format(clause=cite("extreme_weak_storey"))
        ]
    notes = [
        text.format(clause=cite(step))
        for codes, categories, step, text in _REQUIREMENTS
        if category in categories and set(codes) & set(present)
    ]
    if not notes:
        return CheckResult.PASSES, [
            Text("It is permitted in category {category}.").format(category=category)
        ]
    return CheckResult.REQUIRED, notes
