"""Whether the standard accepts the analysis, and the forces and separations that follow from it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil, fsum, hypot

from hazard.building.checks.drift import NOT_3D, DriftCheck
from hazard.building.checks.torsion import amplifications
from hazard.building.lateral_force import (
    CATEGORY_A_SHARE,
    PERIOD_CAPPED,
    LateralForce,
    add_periods,
    condition_checks,
    distribution_note,
    from_the_roof,
)
from hazard.building.modal_shear import compare_modal_shear
from hazard.building.sited_building import HIGH_CATEGORIES, Rule, SitedBuilding
from hazard.building.steps import Steps
from hazard.building.verdicts import Check, CheckResult, sentences
from hazard.quantities import tidy
from hazard.text import Text

_LEAST_MASS = 0.9

_PERIOD = Rule("period", Text("Period"), "period", True)
_BASE_SHEAR = Rule("base_shear", Text("Base shear"), "v", True)
_SCALING = Rule("force_scaling", Text("Scaling of forces"), "modal_scaling", True)
_MASS = Rule("modal_mass", Text("Modal mass"), "modal_mass")
_MODEL = Rule("model", Text("3D model"), "modal_model")
_DIAPHRAGM = Rule("diaphragm", Text("Diaphragm force"), "fpx")
_CATEGORY_A = Rule("category_a", Text("Lateral force"), "category_a")

_ORTHOGONAL = Rule("orthogonal", Text("Orthogonal combination"), "orthogonal")
# Each rule, the systems that it is for by the words in their keys, and what it asks.
_IN_THE_MODEL = (
    (
        Rule("cracked_sections", Text("Cracked sections"), "model"),
        "concrete|precast|masonry|composite|special-wall|wall-frame|^own$",
        Text("Model concrete and masonry with the stiffness of their cracked sections."),
    ),
    (
        Rule("panel_zones", Text("Panel zones"), "model"),
        "steel.*moment|^dual.*(bracing|plate)|^own$",
        Text("Model the deformation of the panel zones of steel moment frames."),
    ),
)

_METHOD = Text("Analysis method")
_LATERAL_FORCE_IS = {
    CheckResult.PASSES: Text("The lateral force method is permitted here too."),
    CheckResult.FAILS: Text("The lateral force method is not permitted here."),
    CheckResult.INCOMPLETE: Text(
        "Whether the lateral force method is permitted here is not known."
    ),
}
_ONE_PERCENT = Text(
    "Category A needs only a force of 1% of the dead load at all floors together, in each "
    "direction, and ties that carry 5% of each part's weight."
)

_SETBACK = Rule("setback", Text("Distance to the boundary"), "setback")
_GAP = Rule("separation", Text("Building separation"), "separation")


def analysis_checks(sited: SitedBuilding, force: LateralForce | None) -> Iterator[Check]:
    building, steps = sited.building, sited.steps()
    add_periods(steps, sited)
    for check in condition_checks(sited):
        yield _method_used(sited, check) if check.code == "method" else check
    yield _period(sited, steps)
    yield _base_shear(sited, force)
    if building.is_modal:
        yield _modal_mass(sited, steps)
    needs_3d = building.is_modal or sited.irregularities.has_any("H1a", "H4", "H5")
    if building.planar_model and needs_3d:
        clause = sited.edition.cite("modal_model" if building.is_modal else "model")
        yield sited.check(_MODEL, CheckResult.INCOMPLETE, NOT_3D, clause=clause)


def modelling_requirements(views: Sequence[SitedBuilding]) -> Iterator[Check]:
    """What the model must have, and that its results do not show."""
    sited, notes = views[0], []
    skew = sited.irregularities.has_any("H5")
    if sited.category in "CDEF" and skew is not False:
        notes.append(
            Text(
                "With a non-parallel system (H5), take 100% of one direction with 30% of the other."
            )
        )
    if sited.category in HIGH_CATEGORIES and not skew:
        notes.append(
            Text(
                "Take 100% of one direction with 30% of the other in each column or wall that is "
                "in two crossing systems, and has a seismic axial load of 20% of its strength or "
                "more."
            )
        )
    if notes:
        yield sited.check(_ORTHOGONAL, CheckResult.REQUIRED, sentences(*notes), direction=None)
    systems = [s for v in views for s in v.building.system.parts or [v.building.system]]
    for rule, spellings, note in _IN_THE_MODEL:
        if any(re.search(spellings, system.key) for system in systems):
            yield sited.check(rule, CheckResult.REQUIRED, note, direction=None)


def _method_used(sited: SitedBuilding, lateral_force: Check) -> Check:
    if not sited.building.is_modal:
        note = sentences(Text("The analysis is by the lateral force method."), lateral_force.note)
        return replace(lateral_force, name=_METHOD, note=note)
    note = Text("A modal analysis is always permitted.") + _LATERAL_FORCE_IS[lateral_force.result]
    return sited.check(Rule("method", _METHOD, "method"), CheckResult.PASSES, note)


def _period(sited: SitedBuilding, steps: Steps) -> Check:
    if "t_analysed" not in steps.figures:
        return sited.check(
            _PERIOD,
            CheckResult.NOT_APPLICABLE,
            Text("No analysed period is given, so Ta is used."),
            value=steps.figures["ta"],
        )
    check = sited.compare(_PERIOD, steps.figures["t_analysed"], "≤", steps.figures["t_max"])
    if check.result is CheckResult.FAILS:  # a long period is no fault, but V may not use it
        return replace(check, result=CheckResult.REQUIRED, note=PERIOD_CAPPED)
    return check


def _base_shear(sited: SitedBuilding, force: LateralForce | None) -> Check:
    building, shear = sited.building, sited.building.analysed_shear
    rule = _SCALING if building.is_modal else _BASE_SHEAR
    if force is None:
        return sited.lacking(rule, "weight_kn")
    least = force.figures["v_modal_min" if building.is_modal else "v"]
    if shear is None:
        if building.is_modal:
            return sited.lacking(rule, "modal_base_shear_kn", relation="≥", limit=least)
        return sited.check(
            rule,
            CheckResult.REQUIRED,
            Text("Design for this force. The displacements are taken to be under it."),
            value=least,
        )
    steps, scale = sited.steps(), building.force_scale
    if scale:
        inputs = {"modal_scale": scale, "v_modal": shear}
        value = steps.figure("v_design", scale * shear, "{modal_scale}·{v_modal}", None, **inputs)
    else:
        value = steps.figure("v_modal", shear)
    # Compared as printed, so that a scale factor typed to a few decimals is not refused.
    fields = {"value": value, "relation": "≥", "limit": least}
    is_enough = value.value >= least.value - 0.05
    if (modal := compare_modal_shear(sited)) and modal.is_low:
        note = Text("Correct the spectrum case first. A factor on the forces would hide its fault.")
        result = CheckResult.FAILS if scale and not is_enough else CheckResult.INCOMPLETE
        return sited.check(rule, result, note, **fields)
    if is_enough:
        uneven = distribution_note(force, scale or 1.0)
        result = CheckResult.INCOMPLETE if uneven else CheckResult.PASSES
        return sited.check(rule, result, uneven, is_stated=shear < least.value - 0.05, **fields)
    note = Text("Multiply the forces of the analysis by at least {scale:.3f}.").format(
        scale=ceil(1000 * least.value / shear) / 1000
    )
    if scale:
        return sited.check(rule, CheckResult.FAILS, note, **fields)
    return sited.lacking(rule, "force_scale", note=note, **fields)


def _modal_mass(sited: SitedBuilding, steps: Steps) -> Check:
    limit = steps.figure("share", _LEAST_MASS, "", sited.edition.cite("modal_mass"))
    if not sited.building.modes:
        return sited.lacking(_MASS, "modes", relation="≥", limit=limit)
    value = steps.figure("share", fsum(mode.mass_ratio for mode in sited.building.modes))
    note = Text("Include more modes.") if value.value < _LEAST_MASS else None
    return sited.compare(_MASS, value, "≥", limit, note=note)


def diaphragm_check(sited: SitedBuilding, force: LateralForce | None) -> Check:
    """The floor with the largest force. `force.storeys` has them all."""
    if force is None:
        return sited.lacking(_DIAPHRAGM, "weight_kn")
    index, floor = max(enumerate(force.storeys), key=lambda each: each[1].diaphragm)
    formula = "max(min({wx}·{vx}/{weight_above}, 0.4·{sds}·{ie}·{wx}), 0.2·{sds}·{ie}·{wx}, {fx})"
    above = fsum(storey.weight for storey in force.storeys[index:])
    inputs = {"wx": floor.weight, "vx": floor.shear, "weight_above": above, "fx": floor.force}
    steps, note = (
        Steps(sited.edition, dict(force.figures)),
        Text("Design each floor for its own Fpx, and not for less than the analysis gives."),
    )
    if sited.category in "CDEF":
        note += Text("Collectors take Ω0 ({clause}).").format(
            clause=sited.edition.cite("collectors")
        )
    value = steps.figure("fpx", floor.diaphragm, formula, None, **inputs)
    return sited.check(_DIAPHRAGM, CheckResult.REQUIRED, note, value=value, where=floor.name)


def category_a_check(sited: SitedBuilding) -> Check:
    """The seismic weight stands for the dead load, which it is never below."""
    building, steps = sited.building, sited.steps()
    if not (weights := building.known("weight_kn")):
        return sited.lacking(_CATEGORY_A, "weight_kn", note=_ONE_PERCENT)
    above = from_the_roof(weights).tolist()
    shears = [shear * (building.force_scale or 1) for shear in building.known("shear_kn") or ()]
    index = min(range(len(shears)), key=lambda i: tidy(shears[i] / above[i]), default=0)
    formula = f"{CATEGORY_A_SHARE}·{{weight_above}}"
    least = steps.figure(
        "v_category_a", CATEGORY_A_SHARE * above[index], formula, weight_above=above[index]
    )
    fields = {"note": _ONE_PERCENT, "where": building.storey_names[index]}
    if not shears:
        return sited.lacking(_CATEGORY_A, "shear_kn", relation="≥", limit=least, **fields)
    return sited.compare(_CATEGORY_A, steps.figure("vx", shears[index]), "≥", least, **fields)


def separation_checks(sited: SitedBuilding, drift: DriftCheck | None) -> Iterator[Check]:
    steps = sited.steps()
    if drift is None:
        yield sited.lacking(_GAP, "displacement_mm", "setback_mm")
        return
    lacking = _add_inelastic_displacement(steps, sited, drift)
    for check in _distances(sited, steps):
        yield (
            check.incomplete_unless_failed(
                Text("δM lacks the torsion that it must include."), *lacking
            )
            if lacking
            else check
        )


def _add_inelastic_displacement(steps: Steps, sited: SitedBuilding, drift: DriftCheck) -> list[str]:
    """Returns the keys without which δM may be too small."""
    building, factors = sited.building, amplifications(sited)
    ends, middles = building.known("max_displacement_mm"), building.known("mean_displacement_mm")
    moved = [abs(mm) for mm in (*(ends or ()), *(storey.elastic for storey in drift.storeys))]
    if ends and middles and factors:
        # Ax multiplies the accidental torsion only, so to multiply all of the twist is safe.
        pairs = zip(ends, middles, strict=True)
        moved += [abs(mean) + max(factors) * (abs(end) - abs(mean)) for end, mean in pairs]
    roof, cd, ie = drift.storeys[-1], building.system.cd, sited.design.ie
    scale = roof.displacement * ie / cd / roof.elastic if roof.elastic else 1.0
    formula = "{cd}·{largest}/{ie}" if round(scale, 6) == 1 else "{drift_scale}·{cd}·{largest}/{ie}"
    inputs = {"cd": cd, "ie": ie, "largest": max(moved), "drift_scale": scale}
    steps.add("inelastic", scale * cd * max(moved) / ie, formula, None, **inputs)
    lacks = {
        "max_displacement_mm": not ends and not building.flexible_diaphragms,
        "mean_displacement_mm": factors is None,
        "accidental_torsion": building.accidental_torsion is False,
    }
    return [key for key, is_lacking in lacks.items() if is_lacking]


def _distances(sited: SitedBuilding, steps: Steps) -> Iterator[Check]:
    building, own = sited.building, steps.figures["inelastic"]
    if building.setback_mm is not None:
        yield sited.compare(_SETBACK, steps.figure("distance", building.setback_mm), "≥", own)
    if building.gap_mm is not None:
        other = building.neighbour_displacement_mm or 0.0
        formula = "√({inelastic}² + {neighbour}²)"
        least = steps.figure("separation", hypot(own.value, other), formula, neighbour=other)
        check = sited.compare(_GAP, steps.figure("distance", building.gap_mm), "≥", least)
        is_known = building.neighbour_displacement_mm is not None
        yield (
            check if is_known else check.incomplete_unless_failed(None, "neighbour_displacement_mm")
        )
    elif building.setback_mm is None:
        yield sited.lacking(
            _GAP,
            "setback_mm",
            value=own,
            note=Text("Give the distance to the property line, or the gap to the next structure."),
        )
