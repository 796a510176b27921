"""The stability coefficient θ of each storey, for P-delta effects."""

from __future__ import annotations

from typing import NamedTuple

from hazard.building.lateral_force import LateralForce, from_the_roof
from hazard.building.sited_building import Rule, SitedBuilding
from hazard.building.steps import Steps
from hazard.building.terms import MM_PER_M
from hazard.building.verdicts import Check
from hazard.quantities import tidy
from hazard.text import Text

_NEGLIGIBLE = 0.10
_HIGHEST = 0.25

STABILITY = Rule("stability", Text("P-delta stability"), "theta")


class Stability(NamedTuple):
    """One storey's θ with its inputs, in kN and mm. The drift and the shear are scaled alike."""

    px: float
    drift: float
    vx: float
    hsx: float
    beta: float
    theta: float
    theta_max: float
    amplification: float


def storey_stability(
    sited: SitedBuilding, force: LateralForce | None, elastic_drifts: list[float], scale: float
) -> list[Stability]:
    """From the base up. Empty if the loads or the shears are not known."""
    building, cd, ie = sited.building, sited.building.system.cd, sited.design.ie
    given = (building.known("vertical_load_kn"), building.known("weight_kn"))
    sums = [from_the_roof(loads) for loads in given if loads]
    shears = building.known("shear_kn")
    if not shears and force:
        share = (building.analysed_shear or force.base_shear) / force.base_shear
        shears = [storey.shear * share for storey in force.storeys]
    if not shears or not sums:
        return []
    found = []
    for storey, drift, shear, *loads in zip(
        building.storeys, elastic_drifts, shears, *sums, strict=True
    ):
        px, hsx, beta = float(max(loads)), storey.height_m * MM_PER_M, storey.beta or 1.0
        theta = px * drift / (shear * hsx)
        theta = tidy(theta / (1 + theta) if building.includes_p_delta else theta)
        most = tidy(min(0.5 / (beta * cd), _HIGHEST))
        is_amplified = _NEGLIGIBLE < theta <= most and not building.includes_p_delta
        amplification = 1 / (1 - theta) if is_amplified else 1.0
        scaled = (drift * scale * cd / ie, shear * scale)
        found.append(Stability(px, *scaled, hsx, beta, theta, most, amplification))
    return found


def stability_check(steps: Steps, sited: SitedBuilding, storeys: list[Stability]) -> Check:
    """The storey nearest to its limit. Its θ and θmax are added to `steps`."""
    building = sited.building
    if not storeys:
        return sited.lacking(STABILITY, "weight_kn", "vertical_load_kn")
    index, worst = max(enumerate(storeys), key=lambda each: each[1].theta / each[1].theta_max)
    formula = "{px}·{drift}·{ie}/({vx}·{hsx}·{cd})"
    if building.includes_p_delta:
        formula = f"1/(1 + 1/({formula}))"
    inputs = {name: getattr(worst, name) for name in ("px", "drift", "vx", "hsx", "beta")}
    steps.add("theta", worst.theta, formula, **inputs)
    steps.add("theta_max", worst.theta_max, "min(0.5/({beta}·{cd}), 0.25)", **inputs)
    factor = max(each.amplification for each in storeys)
    note = (
        Text(
            "θ is over 0.10, so multiply that storey's forces by 1/(1 − θ), up to {factor:.3f}. "
            "The drifts here include this."
        ).format(factor=factor)
        if factor > 1
        else None
    )
    check = sited.compare(
        STABILITY,
        *(steps.figures["theta"], "≤", steps.figures["theta_max"]),
        where=building.storey_names[index],
        note=Text("The structure may be unstable, and must be redesigned.")
        if worst.theta > worst.theta_max
        else note,
    )
    loads, weights = (building.known(key) or [0.0] for key in ("vertical_load_kn", "weight_kn"))
    if not any(loads) or tidy(sum(loads)) < tidy(sum(weights)):
        check = check.incomplete_unless_failed(
            Text("Px is the seismic weight here. Live load makes θ larger."), "vertical_load_kn"
        )
    if building.is_modal and not building.known("shear_kn"):
        check = check.incomplete_unless_failed(
            Text(
                "The modal storey shears are not given, so they take the shape of the lateral "
                "force's."
            ),
            "shear_kn",
        )
    return check
