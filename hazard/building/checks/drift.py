"""Storey drifts and their P-delta stability, from an elastic analysis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from hazard.building.checks.p_delta import Stability, stability_check, storey_stability
from hazard.building.checks.torsion import edge_drifts
from hazard.building.cross_checks import cross_checks, disagreement_notices, disagreements
from hazard.building.input_warnings import input_notices, input_warnings
from hazard.building.lateral_force import (
    LateralForce,
    distribution_note,
    force_if_weighed,
    response_at,
)
from hazard.building.modal_shear import ModalShear, compare_modal_shear
from hazard.building.model import Building, DriftLimit
from hazard.building.performance import (
    Level,
    atc40_level,
    fema356_level,
    performance_of,
)
from hazard.building.permission import permission_notices, redundancy
from hazard.building.sited_building import (
    HEADING,
    HIGH_CATEGORIES,
    Rule,
    SitedBuilding,
    notices_of_both,
    site_notices,
    sited_views,
)
from hazard.building.steps import Figure, Series, Steps
from hazard.building.terms import (
    ASSUMED,
    ATC_40,
    DRIFT_COLUMNS,
    MM_PER_M,
    cited_columns,
)
from hazard.building.verdicts import (
    VERDICT,
    Check,
    CheckResult,
    sentences,
    severity,
    verdict_of,
    worse_than,
    worst_of_cases,
)
from hazard.notices import Notice
from hazard.quantities import GIVEN, Term, tidy
from hazard.shapes import Shape, Shaped
from hazard.sites.notices import Caution
from hazard.sites.result import SiteResult
from hazard.standard.base_shear import CsLimit, has_high_s1
from hazard.standard.category import Risk
from hazard.standard.editions import EDITIONS
from hazard.text import Text

# Storey drift over storey height, for risk categories I to IV.
_ALLOWED = {
    DriftLimit.LOW_RISE: (0.025, 0.025, 0.020, 0.015),
    DriftLimit.CANTILEVER_MASONRY: (0.010,) * 4,
    DriftLimit.MASONRY: (0.007,) * 4,
    DriftLimit.OTHER: (0.020, 0.020, 0.015, 0.010),
}

DRIFT = Rule("drift", Text("Storey drift"), "allowed_drift", True)
_SCALING = Rule("drift_scaling", Text("Scaling of drifts"), "modal_drift_scaling")

NOT_3D = Text("These results are from a model that is not 3D. Confirm them with a 3D model.")
_MASONRY_ROW = Notice(
    "masonry_drift_limit",
    Text("The system has masonry shear walls, so the drift limit for masonry applies."),
)
_SPOIL_A_DRIFT = {"storeys_roof_first", "displacements_tiny", "results_disagree"}


@dataclass(frozen=True)
class StoreyDrift:
    """One storey's drift and stability.

    Attributes:
        name: The storey's name, or its number from the base.
        height: In m.
        elastic: δxe of the floor above, in mm.
        displacement: δx of that floor, in mm.
        drift: The design drift Δ, with any scaling and P-delta increase, in mm.
        allowed: Δa, in mm.
        ratio: The drift over the height.
        passes: False if the drift or θ is over its limit.
        is_within_allowed: Whether the drift is within Δa.
        theta: The stability coefficient θ. None without weights.
        theta_max: Its limit.
    """

    name: str
    height: float
    elastic: float
    displacement: float
    drift: float
    allowed: float
    ratio: float
    passes: bool
    is_within_allowed: bool
    theta: float | None
    theta_max: float | None


@dataclass(frozen=True, kw_only=True)
class DriftCheck(Shaped):
    """Drift, stability and performance in one direction.

    Attributes:
        building: The building in that direction.
        site: The site.
        direction: "x" or "y", or None for a building in one direction.
        figures: Every step in order, with its clause and working, for the storey that governs.
        storeys: From the base up.
        checks: The drift, its scaling and θ, each with its result and the input that it lacks.
        atc40: The performance level by roof drift.
        fema356: The performance level by the largest storey drift.
        notices: The site's, and the building's.
    """

    building: Building
    site: SiteResult
    direction: str | None = None
    figures: Mapping[str, Figure]
    storeys: tuple[StoreyDrift, ...]
    checks: tuple[Check, ...] = ()
    atc40: Level
    fema356: Level
    notices: tuple[Notice, ...]

    _shape = HEADING + Shape(
        "direction passes verdict checks performance figures columns storeys series notices",
        verdict=VERDICT,
        performance=performance_of,
    )

    @property
    def passes(self) -> bool:
        """Whether no storey is over a limit, on input that looks right. See also `verdict`."""
        codes = {warning.code for warning in input_warnings(self.building)}
        looks_wrong = codes & _SPOIL_A_DRIFT or disagreements(self.checks)
        return all(storey.passes for storey in self.storeys) and not looks_wrong

    @property
    def verdict(self) -> CheckResult:
        """Whether it passes, fails or is incomplete."""
        return verdict_of(self.checks)

    @property
    def is_estimate(self) -> bool:
        """Whether the result rests on an estimate, and so is for screening only."""
        return self.site.is_estimate

    @property
    def columns(self) -> dict[str, Term]:
        """What the numbers in `storeys` stand for."""
        return cited_columns(DRIFT_COLUMNS, EDITIONS[self.site.edition])

    @property
    def series(self) -> tuple[Series, ...]:
        """The drifts and, where it is known, θ, each with its limit."""
        axes = (tuple(self.building.storey_names), tuple(self.building.elevations))
        return tuple(
            Series(key, self.columns[key], *axes, self._each(key), self._each(limit))
            for key, limit in (("drift", "allowed"), ("theta", "theta_max"))
            if None not in self._each(key)
        )

    def _each(self, key: str) -> tuple[float, ...]:
        return tuple(getattr(storey, key) for storey in self.storeys)


def check_drift(building: Building, site: SiteResult, direction: str | None = None) -> DriftCheck:
    """Each storey's drift and stability coefficient against its limit, and performance levels.

    Args:
        building: With the displacement or the drift of every storey. θ needs the weights too.
        site: From `lookup`, in the building's risk category.
        direction: "x" or "y". By default, the worse of those that are described.

    Returns:
        The drifts and θ, with a verdict.
    """
    views = sited_views(building, site, direction)
    found = [drift for view in views if (drift := _of_worst_case(view))]
    if not found:
        raise building.lack_of("displacement_mm")
    worst, *others = sorted(found, key=_badness, reverse=True)
    for other in others:
        worst = replace(
            worst,
            checks=(*worst.checks, *worse_than(other.checks, worst.checks)),
            notices=notices_of_both(worst.direction, worst.notices, other.notices),
        )
    lacking = [
        sited.lacking(
            DRIFT,
            "displacement_mm",
            note=Text("Direction {direction} has no displacements.").format(
                direction=sited.direction
            ),
        )
        for sited in views
        if not sited.building.has_displacements
    ]
    return replace(worst, checks=(*worst.checks, *lacking))


def _of_worst_case(sited: SitedBuilding) -> DriftCheck | None:
    cases = (case for case in sited.each_case if case.building.has_displacements)
    found = [drift_on(case, force_if_weighed(case)) for case in cases]
    checks = worst_of_cases([(drift.building.case_name, drift.checks) for drift in found])
    return replace(worst_drift(found), checks=tuple(checks)) if found else None


def worst_drift(drifts: Iterable[DriftCheck]) -> DriftCheck:
    return max(drifts, key=_badness)


def _badness(check: DriftCheck) -> tuple[bool, int, float]:
    usage = check.figures["drift"].value / check.figures["allowed"].value
    return not check.passes, severity(check.verdict), usage


def allowed_drift_ratio(building: Building, risk: str, masonry_rows: bool = True) -> float:
    """Δa/hsx as the table gives it, not divided by ρ. A nonlinear history has no `masonry_rows`."""
    row = _table_row(building)
    if not masonry_rows and row in (DriftLimit.MASONRY, DriftLimit.CANTILEVER_MASONRY):
        row = DriftLimit.OTHER
    return _ALLOWED[row][Risk[risk]]


def drift_limit_at(building: Building, site: SiteResult) -> tuple[float, list[Notice]]:
    """Δa/hsx for a building in one direction, divided by ρ where that applies."""
    [sited] = sited_views(building, site)
    steps = sited.steps()
    notices, _ = _add_allowed_ratio(steps, sited)
    return steps["allowed_ratio"], notices


def _table_row(building: Building) -> DriftLimit:
    is_cantilever = building.drift_limit is DriftLimit.CANTILEVER_MASONRY
    is_masonry = building.system.has_masonry_walls and not is_cantilever
    return DriftLimit.MASONRY if is_masonry else building.drift_limit


def drift_on(sited: SitedBuilding, force: LateralForce | None) -> DriftCheck:
    building, system, steps = sited.building, sited.building.system, sited.steps()
    steps.note(None if system.limits else GIVEN, cd=system.cd)
    steps.note(ie=sited.design.ie)
    about_limit, conditions = _add_allowed_ratio(steps, sited)
    modal, disputed = compare_modal_shear(sited), disagreements(cross_checks(sited))
    scaling = _add_scale(steps, sited, force, modal)
    scale = steps["drift_scale"] if "drift_scale" in steps.figures else 1.0
    edges = edge_drifts(sited)
    stability = storey_stability(sited, force, edges.drifts, scale)
    storeys = tuple(_storeys(sited, steps, edges.drifts, scale, stability))

    drift = _drift_check(steps, sited, storeys, edges.drifts, stability)
    if not _has_no_limit(sited):
        drift = replace(drift, note=edges.note)
        if edges.needs:
            drift = drift.incomplete_unless_failed(None, *edges.needs)
        drift = _unless_understated(drift, building, force, steps)
        drift = _with_spectrum_in_doubt(drift, modal, building.case_scale or 1.0)
        for notice in (each for each in about_limit if each.code == "drift_limit_uncertain"):
            drift = drift.incomplete_unless_failed(notice.text)
    checks = [drift, stability_check(steps, sited, stability)]
    if any(input_warnings(building)):
        checks = [
            check.incomplete_unless_failed(Text("The input looks wrong; see the notices."))
            for check in checks
        ]
    _add_roof(steps, building, storeys[-1])
    return DriftCheck(
        building=building,
        site=sited.site,
        direction=sited.direction,
        figures=steps.figures,
        storeys=storeys,
        checks=(*disputed, *conditions, *scaling, *checks),
        atc40=atc40_level(steps["total_drift"], steps["inelastic_drift"]),
        fema356=fema356_level(steps["max_ratio"]),
        notices=(
            *input_notices(building),
            *disagreement_notices(disputed, building),
            *permission_notices(sited),
            *site_notices(sited.site, Caution.TL_UNKNOWN),
            *about_limit,
            *_about_performance(building),
        ),
    )


def _with_spectrum_in_doubt(drift: Check, modal: ModalShear | None, stated: float) -> Check:
    if modal and modal.is_low:
        return drift.incomplete_unless_failed(Text("It rests on a case with too weak a spectrum."))
    if not (modal and drift.value and drift.limit):
        return drift
    at_site = drift.value.value / modal.ratio
    if modal.ratio < 0.99 and at_site > drift.limit.value:
        weak = Text(
            "Vt is a little under what the modes give. At that shear, Δ would be about "
            "{drift:.1f} mm. Check the case's spectrum and its factor."
        )
        return drift.incomplete_unless_failed(weak.format(drift=at_site))
    if modal.ratio > 1.02 and drift.result is CheckResult.FAILS:
        hint = Text(
            "If the case is already scaled by {factor:.3f}, state that factor: drifts are not "
            "scaled with the forces. Without it, Δ would be about {drift:.1f} mm."
        ).format(factor=modal.ratio * stated, drift=at_site)
        return replace(drift, note=sentences(drift.note, hint))
    return drift


def _unless_understated(
    drift: Check, building: Building, force: LateralForce | None, steps: Steps
) -> Check:
    """An analysis that may give too small a drift lets the check fail, but not pass."""
    if building.is_modal and not building.known("drift_mm"):
        drift = drift.incomplete_unless_failed(
            Text(
                "A modal drift is combined from each mode's drift. The difference of combined "
                "displacements, used here, can be smaller."
            ),
            "drift_mm",
        )
    if building.is_modal and not building.modes:
        note = Text("Without the modes, the spectrum case cannot be confirmed.")
        drift = drift.incomplete_unless_failed(note, "modes")
    if building.is_modal and building.planar_model:
        drift = drift.incomplete_unless_failed(NOT_3D)
    if force and "v_drift" in steps.figures:
        scale = steps["drift_scale"] * force.base_shear / steps["v_drift"]
        if uneven := distribution_note(force, scale):
            drift = drift.incomplete_unless_failed(uneven)
    return drift


def _add_allowed_ratio(steps: Steps, sited: SitedBuilding) -> tuple[list[Notice], list[Check]]:
    """With what there is to say of it, and the check of ρ if the limit rests on that."""
    building, design = sited.building, sited.design
    ratio = allowed_drift_ratio(building, sited.site.risk)
    if building.system.is_moment_frame and design.sdc in HIGH_CATEGORIES:
        rho = redundancy(sited)
        steps.figures["rho"] = rho.rho
        clause = sited.edition.cite("allowed_drift_rho")
        steps.add("allowed_ratio", ratio / steps["rho"], f"{ratio}/{{rho}}", clause)
        text = Text(
            "This is a moment frame in category {category}, so the allowed drift is {ratio} "
            "divided by ρ."
        ).format(category=design.sdc, ratio=ratio)
        is_claimed = building.rho == 1
        return [Notice("limit_divided_by_rho", text), *rho.notices], [rho.check] * is_claimed
    steps.note(allowed_ratio=ratio)
    if building.system.is_moment_frame and design.sdc_high in HIGH_CATEGORIES:
        text = Text(
            "The range of the hazard values reaches category {category}, where a moment frame's "
            "allowed drift is divided by ρ."
        ).format(category=design.sdc_high)
        return [Notice("drift_limit_uncertain", text)], []
    return [_MASONRY_ROW] * (_table_row(building) is not building.drift_limit), []


def _add_scale(
    steps: Steps, sited: SitedBuilding, force: LateralForce | None, modal: ModalShear | None
) -> list[Check]:
    """Drifts are scaled to the base shear that they must be found for."""
    building, edition = sited.building, sited.edition
    shear = building.analysed_shear
    if not building.is_modal and not shear:
        return []
    to_site, why = _to_the_spectrum(building, modal)
    clause = edition.cite("modal_drift_scaling" if building.is_modal else "drift_forces")
    may_govern = force.governs is CsLimit.MINIMUM_S1 if force else has_high_s1(sited.design.s1)
    if building.is_modal and not may_govern:
        if not why:
            note = Text("Modal drifts are scaled only where the limit for S1 ≥ 0.6 gives Cs.")
            return [sited.check(_SCALING, CheckResult.NOT_APPLICABLE, note)]
        steps.note(clause, drift_scale=to_site)
    elif not force or not shear:
        return [sited.lacking(_SCALING, "modal_base_shear_kn" if force else "weight_kn")]
    else:
        least = _add_shear_for_drift(steps, sited, force, clause)
        steps.note(v_modal=shear, spectrum_scale=to_site if why else None)
        formula = f"max({'{spectrum_scale}' if why else 1}, {{v_drift}}/{{v_modal}})"
        if steps.add("drift_scale", max(to_site, least / shear), formula, clause) > tidy(to_site):
            why = Text(
                "The analysis has too small a base shear, so its drifts were multiplied by "
                "{scale:.3f}."
            ).format(scale=steps["drift_scale"])
    result = CheckResult.REQUIRED if steps["drift_scale"] > 1 else CheckResult.PASSES
    return [sited.check(_SCALING, result, why, value=steps.figures["drift_scale"], clause=clause)]


def _to_the_spectrum(building: Building, modal: ModalShear | None) -> tuple[float, Text | None]:
    """The factor from a spectrum case to the site's spectrum times Ie/R, and why it is not 1."""
    stated = (building.is_modal and building.case_scale) or 1.0
    if modal and modal.is_low:
        scale = 1 / stated / modal.ratio
        return scale, Text(
            "The drifts were multiplied by {scale:.3f}, to reach this site's spectrum."
        ).format(scale=scale)
    why = Text("The drifts were divided by {scale:.3f}, the factor that is already in the case.")
    return 1 / stated, why.format(scale=float(stated)) if stated > 1 else None


def _add_shear_for_drift(
    steps: Steps, sited: SitedBuilding, force: LateralForce, clause: Text
) -> float:
    building, cs, weight = sited.building, force.figures["cs"].value, force.figures["w"].value
    if not building.is_modal and sited.edition.has_building_checks:
        # For drift, the period is not capped and the ordinary lower limit of Cs is dropped.
        free = response_at(force.figures, building.analysed_period or force.figures["t"].value)
        cs = max(min(free.from_sds.item(), free.maximum.item()), free.minimum_s1.item())
    return steps.add("v_drift", cs * weight, "{cs}·{w}", clause, cs=cs, w=weight)


def _has_no_limit(sited: SitedBuilding) -> bool:
    is_low_rise = _table_row(sited.building) is DriftLimit.LOW_RISE
    return is_low_rise and len(sited.building.storeys) == 1 and sited.edition.has_building_checks


def _storeys(
    sited: SitedBuilding,
    steps: Steps,
    drifts: list[float],
    scale: float,
    stability: list[Stability],
) -> Iterator[StoreyDrift]:
    building, most = sited.building, steps["allowed_ratio"]
    factor = scale * steps["cd"] / steps["ie"]
    moved = building.known("displacement_mm") or list(accumulate(building.elastic_drifts or ()))
    sway = max((each.amplification for each in stability), default=1.0)
    for index, (name, storey) in enumerate(
        zip(building.storey_names, building.storeys, strict=True)
    ):
        stable, height_mm = stability[index] if stability else None, storey.height_m * MM_PER_M
        drift = drifts[index] * factor * (stable.amplification if stable else 1.0)
        ratio = tidy(drift / height_mm)
        is_within = ratio <= most or _has_no_limit(sited)
        yield StoreyDrift(
            name=name,
            height=storey.height_m,
            elastic=tidy(moved[index]),
            displacement=tidy(moved[index] * factor * sway),
            drift=tidy(drift),
            allowed=tidy(most * height_mm),
            ratio=ratio,
            passes=is_within and (stable is None or stable.theta <= stable.theta_max),
            is_within_allowed=is_within,
            theta=stable.theta if stable else None,
            theta_max=stable.theta_max if stable else None,
        )


def _drift_check(
    steps: Steps,
    sited: SitedBuilding,
    storeys: tuple[StoreyDrift, ...],
    elastic: list[float],
    stability: list[Stability],
) -> Check:
    index, worst = max(enumerate(storeys), key=lambda each: each[1].ratio)
    inputs = {"hsx": worst.height * MM_PER_M, "theta": worst.theta or 0.0}
    formula = "{cd}·{elastic_drift}/{ie}"
    formula = f"{{drift_scale}}·{formula}" if "drift_scale" in steps.figures else formula
    formula += "/(1 − {theta})" if stability and stability[index].amplification > 1 else ""
    steps.add("drift", worst.drift, formula, None, elastic_drift=elastic[index], **inputs)
    clause = steps.figures["allowed_ratio"].clause
    formula = f"{allowed_drift_ratio(sited.building, sited.site.risk)}·{{hsx}}"
    formula += "/{rho}" if "rho" in steps.figures else ""
    steps.add("allowed", worst.allowed, formula, clause, **inputs)
    steps.add("max_ratio", worst.ratio, "{drift}/{hsx}", None, **inputs)
    fields = {"value": steps.figures["drift"], "where": worst.name, "clause": clause}
    if _has_no_limit(sited):
        return sited.check(
            DRIFT,
            CheckResult.NOT_APPLICABLE,
            Text("One storey with finishes that are designed for the drift has no limit."),
            **fields,
        )
    result = CheckResult.of(worst.is_within_allowed)
    return sited.check(DRIFT, result, None, relation="≤", limit=steps.figures["allowed"], **fields)


def _add_roof(steps: Steps, building: Building, roof: StoreyDrift) -> None:
    given, height_mm = building.yield_displacement_mm, building.height * MM_PER_M
    moved, elastic = abs(roof.displacement), abs(roof.elastic)
    steps.note(hn=building.height)
    beyond_cd = tidy(moved * steps["ie"] / steps["cd"] / elastic) if elastic else 1.0
    formula = (
        "{cd}·{elastic}/{ie}" if round(beyond_cd, 6) == 1 else "{drift_scale}·{cd}·{elastic}/{ie}"
    )
    steps.add("roof_displacement", moved, formula, elastic=elastic, drift_scale=beyond_cd)
    at_yield = elastic if given is None else given
    steps.note(ASSUMED if given is None else GIVEN, yield_displacement=at_yield)
    steps.add("total_drift", moved / height_mm, "{roof_displacement}/(1000·{hn})", ATC_40)
    formula = "max({roof_displacement} − {yield_displacement}, 0)/(1000·{hn})"
    steps.add("inelastic_drift", max(moved - at_yield, 0.0) / height_mm, formula, ATC_40)


def _about_performance(building: Building) -> Iterator[Notice]:
    if building.yield_displacement_mm is None:
        yield Notice(
            "yield_assumed",
            Text(
                "The displacement at yield is not given, so all of the roof's displacement beyond "
                "the elastic one counts as inelastic."
            ),
        )
    yield Notice(
        "performance_indicative",
        Text(
            "The performance levels rest on amplified elastic displacements. They do not replace a "
            "nonlinear analysis."
        ),
    )
