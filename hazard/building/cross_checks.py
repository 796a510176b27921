"""What a model says in two ways, compared. A disagreement is never a pass.

Neither number is known to be the wrong one, so such a row is incomplete, and does not fail.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import fsum, isclose, sqrt, tau
from typing import Any

import numpy as np

from hazard.building.modal_shear import ModalShear, compare_modal_shear, modal_displacement
from hazard.building.model import SAME_PERIOD, Building
from hazard.building.sited_building import Rule, SitedBuilding
from hazard.building.terms import MM_PER_M
from hazard.building.verdicts import Check, CheckResult, sentences
from hazard.notices import Notice
from hazard.standard.base_shear import approximate_period
from hazard.text import Text
from hazard.units import GRAVITY

_WEIGHT_MARGIN = 0.05
_SAME_FACTOR = 0.03
_GROSS_SHARE = 0.2  # with all the mass in one mode it is 1, and without g about 0.1
# Higher modes, and the worse of a storey's diaphragms, can only add to the mean displacement.
_LEAST_MOVED, _MOST_MOVED = 0.9, 1.5

_SPECTRUM = Rule("model_spectrum", Text("Vt against the modes"), "modal_response", True)
_WEIGHT = Rule("model_weight", Text("W against the loads"), "w", True)
_PERIOD = Rule("model_period", Text("T against the modes"), "period", True)
_MOVED = Rule("model_displacement", Text("Displacements against T"), "period", True)
_BASE = Rule("model_base", Text("Base against the elevations"), "ta", True)
_CASES = Rule("model_cases", Text("Load cases left out"), "accidental_torsion", True)
_WORD = Rule("model_irregularities", Text("Findings against the numbers"), "irregularity", True)


def cross_checks(sited: SitedBuilding) -> list[Check]:
    """The comparisons that the input allows."""
    compare = (_weight, _base, _cases, _period, _spectrum, _displacements, _findings)
    return [check for each in compare if (check := each(sited))]


def disagreements(checks: Iterable[Check]) -> list[Check]:
    rows = (check for check in checks if check.code.startswith("model_"))
    return [check for check in rows if check.result is CheckResult.INCOMPLETE]


def disagreement_notices(checks: Iterable[Check], building: Building) -> Iterator[Notice]:
    """For a result that shows no table of checks. The reader of a workbook has told some."""
    told = {notice.text for notice in building.notices}
    for check in disagreements(checks):
        if check.note and check.note not in told:
            yield Notice("model_disagrees", check.note)


def _row(sited: SitedBuilding, rule: Rule, fault: Text | None, **fields: Any) -> Check:
    if fault:
        return sited.check(rule, CheckResult.INCOMPLETE, **{**fields, "note": fault})
    return sited.check(rule, CheckResult.PASSES, **{**fields, "needs": ()})


def _told(building: Building, *codes: str) -> Text | None:
    """What only the reader of the workbook could see."""
    return sentences(*(notice.text for notice in building.notices if notice.code in codes))


def _spectrum(sited: SitedBuilding) -> Check | None:
    building, steps = sited.building, sited.steps()
    if (shear := compare_modal_shear(sited)) is None:
        return _unconfirmed(sited) if building.is_modal else None
    value = steps.figure("v_modal", shear.analysed)
    if (scale := building.case_scale or 1) > 1:
        inputs = {"v_modal": shear.analysed * scale, "case_scale": scale}
        value = steps.figure("v_unscaled", shear.analysed, "{v_modal}/{case_scale}", **inputs)
    fault = None
    if shear.is_low or shear.is_high:
        fault = Text(
            "The model's base shear is {ratio:.3f} times what its modes, W and this site's "
            "spectrum give."
        ).format(ratio=shear.ratio) + _likely_cause(sited, shear)
    return _row(
        sited,
        _SPECTRUM,
        fault,
        value=value,
        relation="≈",
        limit=steps.figure("v_predicted", shear.predicted),
        note=Text("It is a little higher, as if already scaled, which errs on the safe side.")
        if shear.ratio > 1 + _SAME_FACTOR
        else None,
        needs=("case_scale",) if shear.is_high else (),
    )


def _unconfirmed(sited: SitedBuilding) -> Check | None:
    """Without a prediction, only a stated factor or a gross slip is questioned."""
    building, design, system = sited.building, sited.design, sited.building.system
    weight, shear = fsum(building.known("weight_kn") or ()), building.analysed_shear
    period = building.analysed_period or approximate_period(system.ct, system.x, building.height)
    if shear and shear < _GROSS_SHARE * weight * design.sa(period) * design.ie / system.r:
        note = Text("Vt is under a fifth of W·Sa·Ie/R. The case's scale factor probably lacks g.")
    elif (building.case_scale or 1) > 1:
        note = Text("The factor that is stated for the spectrum case cannot be confirmed.")
    else:
        return None
    given = {"modes": building.modes, "weight_kn": weight, "modal_base_shear_kn": shear}
    return sited.lacking(_SPECTRUM, *(key for key in given if not given[key]), note=note)


def _likely_cause(sited: SitedBuilding, shear: ModalShear) -> Text:
    ie, r = sited.design.ie, sited.building.system.r
    slips = {
        1 / GRAVITY / ie: Text("The case's scale factor probably lacks g and Ie."),
        1 / GRAVITY: Text("The case's scale factor probably lacks g."),
        1 / ie: Text("The case's scale factor probably lacks Ie."),
        1 / 1000: Text("The case's scale factor probably has g in m/s², in a model in mm."),
        r / GRAVITY / ie: Text("The case's scale factor was probably left at 1."),
        r / ie: Text("The case's scale factor is probably g alone."),
        r: Text("The case's scale factor is probably not divided by R."),
    }
    if shear.is_low and (sited.building.case_scale or 1) > 1:
        return Text("The case probably has a smaller factor than the one that is stated.")
    for ratio, slip in slips.items():
        if isclose(shear.ratio, ratio, rel_tol=_SAME_FACTOR):
            return slip + Text(
                "It must be g·Ie/R. If it is, check the case's spectrum. Then run the model again."
            )
    if shear.is_high:
        return Text(
            "The case is probably scaled up already, by about {factor:.3f}. If so, state that "
            "factor. If not, check its spectrum, its R and the model's mass."
        ).format(factor=shear.ratio * (sited.building.case_scale or 1))
    return Text(
        "The case probably has the spectrum of another site or site class, or another R or Ie. "
        "Or it does not combine close modes by CQC, or the model has less mass than W. Correct it, "
        "and run the model again."
    )


def weight_shortfall(building: Building) -> Text | None:
    """Why W looks too small, if it does."""
    weight = fsum(building.known("weight_kn") or ())
    summary, dead = building.model_weight_kn or 0.0, building.dead_load_kn or 0.0
    if 0 < weight < 0.99 * summary:
        return Text(
            "W is {weight:.0f} kN, but the model's mass weighs {model:.0f} kN, so V may be too "
            "small. A weight that was typed in is probably too low."
        ).format(weight=weight, model=summary)
    if not 0 < weight < (1 - _WEIGHT_MARGIN) * dead:
        return None
    cause = Text("The mass source probably lacks a dead load, such as the finishes or the walls.")
    if not summary:
        cause += Text("Or some mass is on no diaphragm: export Mass Summary by Story.")
    low = Text("W is {weight:.0f} kN, under the dead load of {dead:.0f} kN, so V may be too small.")
    return low.format(weight=weight, dead=dead) + cause


def _weight_excess(building: Building, weight: float) -> Text | None:
    if weight > (1 + _WEIGHT_MARGIN) * (building.model_weight_kn or weight):
        return Text(
            "W is {weight:.0f} kN, but the model's mass weighs only {model:.0f} kN, so its periods "
            "and forces are those of a lighter building. Check its mass source."
        ).format(weight=weight, model=building.model_weight_kn)
    loads = fsum(building.known("vertical_load_kn") or ())
    if building.dead_load_kn and 0 < (1 + _WEIGHT_MARGIN) * loads < weight:
        return Text(
            "W is {weight:.0f} kN, more than the dead and live loads of {loads:.0f} kN. The mass "
            "source probably counts the self weight twice, or a load case was not exported."
        ).format(weight=weight, loads=loads)
    return None


def _weight(sited: SitedBuilding) -> Check | None:
    building, steps = sited.whole, sited.steps()
    weight, dead = fsum(building.known("weight_kn") or ()), building.dead_load_kn
    fault = _told(building, "masses_low") or weight_shortfall(building)
    fault = fault or _weight_excess(building, weight)
    if not weight or not (fault or dead):
        return None
    least = (1 - _WEIGHT_MARGIN) * (dead or 0)
    limit = dead and steps.figure("w_least", least, f"{1 - _WEIGHT_MARGIN}·{{dead}}", dead=dead)
    numbers = {"relation": "≥", "limit": limit} if limit and (weight < least or not fault) else {}
    return _row(sited, _WEIGHT, fault, direction=None, value=steps.figure("w", weight), **numbers)


def _base(sited: SitedBuilding) -> Check | None:
    elevation = sited.whole.base_elevation_m
    fault = _told(sited.whole, "basement_included", "base_above_ground")
    if elevation is None and not fault:
        return None
    value = None if elevation is None else sited.steps().figure("base_elevation", elevation)
    is_stated = bool(_told(sited.whole, "base_stated")) and bool(elevation)
    fields = {"direction": None, "value": value, "is_stated": is_stated}
    return _row(sited, _BASE, fault, needs=("base",), **fields)


def _cases(sited: SitedBuilding) -> Check | None:
    fault = _told(sited.whole, "case_left_out", "one_eccentricity")
    return _row(sited, _CASES, fault, direction=None) if fault else None


def _period(sited: SitedBuilding) -> Check | None:
    stated, of_mode = sited.building.period_s, sited.building.modal_period
    if not stated or not of_mode:
        return None
    fault, steps = None, sited.steps()
    if not isclose(stated, of_mode, rel_tol=SAME_PERIOD):
        fault = Text(
            "The stated period is {stated:.3f} s, but the modes give {mode:.3f} s. The shorter is "
            "used. The stated one is probably of the other direction, of an earlier run or of a "
            "formula: correct it, or leave it out."
        ).format(stated=float(stated), mode=float(of_mode))
    value, limit = (steps.figure("t_analysed", period) for period in (stated, of_mode))
    return _row(sited, _PERIOD, fault, value=value, relation="≈", limit=limit)


def _displacements(sited: SitedBuilding) -> Check | None:
    """A flexible building moves far, so its periods and its displacements must fit."""
    building, steps = sited.building, sited.steps()
    weights, given = building.known("weight_kn"), building.known("displacement_mm")
    if not weights or not given or building.weight_below_kn:
        return None
    moved, fault = np.abs(given), None
    cause = Text(
        "They are probably from another run or direction, or in another unit. Take all results "
        "from one analysis."
    )
    if (shear := compare_modal_shear(sited)) and not (shear.is_low or shear.is_high):
        mean = np.average(moved, weights=weights) / (building.case_scale or 1)
        value, limit = (steps.figure("mean_moved", mm) for mm in (mean, modal_displacement(sited)))
        if not _LEAST_MOVED <= (ratio := value.value / limit.value) <= _MOST_MOVED:
            fault = Text(
                "The displacements are {ratio:.2f} times what the modes and this site's spectrum "
                "give."
            ).format(ratio=ratio)
        return _row(sited, _MOVED, fault and fault + cause, value=value, relation="≈", limit=limit)
    period, shears = building.analysed_period, building.known("shear_kn")
    work = np.dot(shears, np.diff(moved, prepend=0)) if shears else 0
    if building.is_modal or not period or work <= 0:
        return None
    # Rayleigh's method. A period that is too short errs on the safe side.
    rayleigh = tau * sqrt(np.dot(weights, moved**2) / (GRAVITY * MM_PER_M * work))
    margin = 1.3 if building.modes else 1.1  # a mode that also twists is longer than its sway shows
    limit = steps.figure("t_moved", margin * rayleigh, f"{margin}·{{t_moved}}", t_moved=rayleigh)
    if period > limit.value:
        fault = Text(
            "The shears and displacements are those of a period of {period:.3f} s, so V or the "
            "drifts may be too small."
        ).format(period=rayleigh)
    value = steps.figure("t_analysed", period)
    return _row(sited, _MOVED, fault and fault + cause, value=value, relation="≤", limit=limit)


def _findings(sited: SitedBuilding) -> Check | None:
    found, stated = sited.irregularities, sited.whole.irregularities
    if not any(f.ratios and stated.keys() & f.present.keys() for f in found.findings):
        return None
    fault = None
    if found.denied:
        fault = Text(
            "You state that it is absent, but the numbers show: {types}. The numbers are used. "
            "Correct your finding, or check the storey that the irregularity's row names."
        ).format(types=found.named(*found.denied))
    return _row(sited, _WORD, fault, direction=None)
