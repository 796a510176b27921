"""The equivalent lateral force on one building at one site."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import fsum, inf, nan
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.building.combinations import Combination, load_combinations
from hazard.building.cross_checks import cross_checks, disagreement_notices, disagreements
from hazard.building.input_warnings import input_notices
from hazard.building.model import Building
from hazard.building.permission import (
    Permission,
    check_system,
    method_check,
    permission_notices,
    redundancy,
    sds_cap_check,
    share_checks,
)
from hazard.building.sited_building import (
    HEADING,
    SitedBuilding,
    agreed_risk,
    directions_of,
    in_direction,
    notices_of_both,
    site_notices,
    sited_views,
)
from hazard.building.steps import Figure, Series, Steps
from hazard.building.terms import ASSUMED, FORCE_COLUMNS, cited_columns
from hazard.building.verdicts import Check, CheckResult, notices_of, severity, worse_than
from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.notices import Notice
from hazard.quantities import GIVEN, Term, tidy
from hazard.shapes import Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design, ZoneDesign
from hazard.standard import base_shear as equations
from hazard.standard.base_shear import CsLimit, ResponseCoefficient
from hazard.standard.editions import EDITIONS
from hazard.standard.systems import FRAME_PERIODS, Framing
from hazard.text import Text, verbatim

CATEGORY_A_SHARE = 0.01
DIAPHRAGM_LIMITS = (0.2, 0.4)  # times SDS·Ie·wpx
_SAME_SHEAR = 0.95  # an analysis program finds slightly other weights and another k

GOVERNS = {
    CsLimit.SDS: Text("Cs = SDS/(R/Ie); no limit governs."),
    CsLimit.SD1: Text("The upper limit SD1/(T·R/Ie) governs Cs."),
    CsLimit.TL: Text("T is beyond TL, and the upper limit SD1·TL/(T²·R/Ie) governs Cs."),
    CsLimit.MINIMUM: Text("The lower limit, the larger of 0.044 SDS·Ie and 0.01, governs Cs."),
    CsLimit.MINIMUM_S1: Text("S1 ≥ 0.6, and the lower limit 0.5 S1/(R/Ie) governs Cs."),
}

NEEDS_2002_FACTORS = Text(
    "The 2002 edition has its own R and I: give r and i under sni2002 in the building."
)
PERIOD_CAPPED = Text("The analysed period is longer than Cu·Ta, so Cu·Ta is used.")


@dataclass(frozen=True)
class StoreyForce:
    """The forces at one floor.

    Attributes:
        name: The storey's name, or its number from the base.
        elevation: The floor's height above the base, in m.
        weight: Its seismic weight, in kN.
        cvx: Its share of the base shear.
        force: Fx, in kN.
        shear: Vx in the storey below the floor, in kN.
        overturning: The moment at that storey's foot, in kN·m.
        diaphragm: Fpx, the floor's own design force, in kN.
    """

    name: str
    elevation: float
    weight: float
    cvx: float
    force: float
    shear: float
    overturning: float
    diaphragm: float


class Governs(TypedDict):
    """The expression that gives Cs."""

    code: CsLimit
    message: Text


@dataclass(frozen=True, kw_only=True)
class LateralForce(Shaped):
    """The equivalent lateral force in one direction. The 2002 edition gives a base shear alone.

    Attributes:
        building: The building in that direction.
        site: The site.
        direction: "x" or "y", or None for a building in one direction.
        figures: Every step in order, with its clause and working, as in `figures["cs"].value`.
        notices: The site's, and the building's.
        permission: Whether the system is permitted.
        checks: Whether this method is permitted, ρ, and the other conditions that V rests on,
            with any cross-check of the model that disagrees.
        governs: The expression that gives Cs.
        storeys: From the base up.
        combinations: The load combinations, with SDS, ρ and Ω0 worked in.
    """

    building: Building
    site: SiteResult
    direction: str | None = None
    figures: Mapping[str, Figure]
    notices: tuple[Notice, ...]
    permission: Permission | None = None
    checks: tuple[Check, ...] = ()
    governs: CsLimit | None = None
    storeys: tuple[StoreyForce, ...] = ()
    combinations: tuple[Combination, ...] = ()

    _shape = HEADING + Shape(
        "direction permission method checks governs figures columns storeys series combinations",
        "notices",
        governs="_governs",
    )

    @property
    def base_shear(self) -> float:
        """V in kN."""
        return self.figures["v"].value

    @property
    def category(self) -> str | None:
        """The seismic design category. None for 2002."""
        return self.site.design.sdc if isinstance(self.site.design, Design) else None

    @property
    def is_estimate(self) -> bool:
        """Whether the result rests on an estimate, and so is for screening only."""
        return self.site.is_estimate

    @property
    def method(self) -> Check | None:
        """Whether the lateral force method is permitted for this building."""
        found = (check for check in self.checks if check.code == "method")
        return max(found, key=lambda check: severity(check.result), default=None)

    @property
    def columns(self) -> dict[str, Term]:
        """What the numbers in `storeys` stand for."""
        return cited_columns(FORCE_COLUMNS, EDITIONS[self.site.edition])

    @property
    def series(self) -> tuple[Series, ...]:
        """The storey shears. If the building has an analysis's, those are set beside these."""
        building, own = self.building, tuple(storey.shear for storey in self.storeys)
        scale = building.force_scale or 1.0
        analysed = tuple(tidy(shear * scale) for shear in building.known("shear_kn") or ())
        axes = (tuple(building.storey_names), tuple(building.elevations))
        values, beside = (analysed, own) if analysed else (own, ())
        return (Series("shear", self.columns["shear"], *axes, values, beside),) if own else ()

    @property
    def _governs(self) -> Governs | None:
        return Governs(code=self.governs, message=GOVERNS[self.governs]) if self.governs else None


def lateral_force(
    building: Building, site: SiteResult, direction: str | None = None
) -> LateralForce:
    """Base shear and storey forces under the site's edition.

    A system or a method that is not permitted still gets its forces. `permission`, `method` and
    a notice then say so.

    Args:
        building: With the weight of every storey.
        site: From `lookup`, in the building's risk category.
        direction: "x" or "y". By default, the one with the larger base shear, together with what
            the other one does not permit.

    Returns:
        Every step to V, the forces at each floor, and the load combinations.
    """
    design = site.require_design()
    if isinstance(design, ZoneDesign):
        agreed_risk(building.risk, site.risk)
        forces = [_by_zone(building, site, design, d) for d in directions_of(building, direction)]
    else:
        views = sited_views(building, site, direction)
        forces = [_by_category(min(view.each_case, key=_need_of_scaling)) for view in views]
    force, *others = sorted(forces, key=lambda each: -each.base_shear)
    return _with_other_direction(force, others[0]) if others else force


def _need_of_scaling(sited: SitedBuilding) -> tuple[bool, float]:
    """The spectrum case with the least base shear sorts first."""
    return not sited.building.is_modal, sited.building.analysed_shear or inf


def _with_other_direction(force: LateralForce, other: LateralForce) -> LateralForce:
    """The smaller base shear may belong to a system or a method that is not permitted."""
    permission, theirs = force.permission, other.permission
    if permission and theirs and theirs.severity > permission.severity:
        permission = replace(theirs, text=in_direction(other.direction, theirs.text))
    return replace(
        force,
        permission=permission,
        checks=(*force.checks, *worse_than(other.checks, force.checks)),
        notices=notices_of_both(force.direction, force.notices, other.notices),
    )


def force_if_weighed(sited: SitedBuilding) -> LateralForce | None:
    return _by_category(sited) if sited.building.known("weight_kn") else None


def _by_category(sited: SitedBuilding) -> LateralForce:
    building, design, system = sited.building, sited.design, sited.building.system
    steps, rho = sited.steps(), redundancy(sited)
    steps.note(sds=design.sds, sd1=design.sd1, s1=design.s1, tl=design.tl, ie=design.ie)
    source = sited.edition.cite("mixed_systems" if system.parts else "systems")
    steps.note(source if system.limits else GIVEN, r=system.r, omega0=system.omega0, cd=system.cd)
    steps.figures["rho"] = rho.rho
    add_periods(steps, sited)
    checks = condition_checks(sited)
    for check in checks:
        if check.code == "sds_cap" and check.result is CheckResult.PASSES and check.value:
            steps.figures["sds_capped"] = check.value
    sds_key = "sds_capped" if "sds_capped" in steps.figures else "sds"
    governs = _add_cs(steps, sds_key)
    steps.note(w=fsum(building.each_storey("weight_kn")))
    steps.add("v", steps["cs"] * steps["w"], "{cs}·{w}")
    storeys = _distribute(steps, building)
    _add_modal_scaling(steps, building)
    if design.sdc == "A":
        steps.add("v_category_a", CATEGORY_A_SHARE * steps["w"], f"{CATEGORY_A_SHARE}·{{w}}")
    disputed = disagreements(cross_checks(sited))
    return LateralForce(
        building=building,
        site=sited.site,
        direction=sited.direction,
        figures=steps.figures,
        notices=(
            *permission_notices(sited),
            *input_notices(building),
            *disagreement_notices(disputed, building),
            *notices_of(checks),
            *site_notices(sited.site),
            *_notices(sited, steps),
            *rho.notices,
        ),
        permission=check_system(sited),
        checks=(*disputed, *checks),
        governs=governs,
        storeys=storeys,
        combinations=load_combinations(steps[sds_key], steps["rho"], system.omega0, sited.edition),
    )


def condition_checks(sited: SitedBuilding) -> list[Check]:
    """The conditions that the force rests on. They need the periods, but no weights."""
    checks = [*share_checks(sited), redundancy(sited).check, method_check(sited, _uncapped(sited))]
    if sited.building.cap_sds:
        checks.append(sds_cap_check(sited, max(map(_uncapped, sited.each_direction))))
    return checks


def _uncapped(sited: SitedBuilding) -> float:
    """The analysed period, or else Ta."""
    add_periods(steps := sited.steps(), sited)
    return sited.building.analysed_period or steps["ta"]


def distribution_note(force: LateralForce, scale: float) -> Text | None:
    """Names the storeys in which a static analysis, times `scale`, has too little shear."""
    building = force.building
    if building.is_modal or not (shears := building.known("shear_kn")):
        return None
    pairs = zip(shears, force.storeys, strict=True)
    short = [own.name for shear, own in pairs if shear * scale < _SAME_SHEAR * own.shear]
    clause = EDITIONS[force.site.edition].cite("fx")
    return (
        Text(
            "The analysis has less storey shear than the standard's distribution ({clause}) in "
            "{storeys}."
        ).format(storeys=listed(short), clause=clause)
        if short
        else None
    )


def _allows_ta_by_storeys(sited: SitedBuilding) -> bool:
    building, count = sited.building, len(sited.building.storeys)
    is_frame = building.system.framing in FRAME_PERIODS and not building.restrained_frames
    is_low = count <= 12 and tidy(building.height / count) >= 3
    return is_frame and is_low and sited.edition.has_building_checks


def add_periods(steps: Steps, sited: SitedBuilding) -> None:
    building, system = sited.building, sited.building.system
    steps.note(hn=building.height)
    if building.ta_by_storeys and _allows_ta_by_storeys(sited):
        count = len(building.storeys)
        steps.add("ta", 0.1 * count, "0.1·{n}", sited.edition.cite("ta_by_storeys"), n=count)
    else:
        if building.restrained_frames and system.framing in FRAME_PERIODS:
            system = replace(system, framing=Framing.OTHER)
        steps.note(ct=system.ct, x=system.x)
        ta = equations.approximate_period(system.ct, system.x, building.height).item()
        steps.add("ta", ta, "{ct}·{hn}^{x}")
    steps.note(cu=equations.period_limit_coefficient(sited.design.sd1).item())
    longest = steps.add("t_max", steps["cu"] * steps["ta"], "{cu}·{ta}")
    if analysed := building.analysed_period:
        steps.note(t_analysed=analysed)
        steps.add("t", min(analysed, longest), "min({t_analysed}, {t_max})")
    else:
        steps.add("t", steps["ta"], "{ta}")


def response_at(figures: Mapping[str, Figure], period: float, **site: float) -> ResponseCoefficient:
    """Cs from the figures of a result, at any period. `site` replaces some of its values."""
    values = {key: figure.value for key, figure in figures.items()}
    site = {name: values.get(name, nan) for name in ("ie", "sd1", "s1", "tl")} | site
    sds = values.get("sds_capped", values["sds"])
    return equations.response_coefficient(period, values["r"], sds=sds, **site)


def _add_cs(steps: Steps, sds_key: str) -> CsLimit:
    response, sds = response_at(steps.figures, steps["t"]), f"{{{sds_key}}}"
    steps.add("cs_sds", response.from_sds.item(), sds + "/({r}/{ie})")
    if "tl" in steps.figures and steps["t"] > steps["tl"]:
        beyond = "{sd1}·{tl}/({t}²·{r}/{ie})"
        steps.add("cs_max", response.maximum.item(), beyond, steps.edition.cite("cs_tl"))
    else:
        steps.add("cs_max", response.maximum.item(), "{sd1}/({t}·{r}/{ie})")
    steps.add("cs_min", response.minimum.item(), f"max(0.044·{sds}·{{ie}}, 0.01)")
    floors = "{cs_min}"
    if response.minimum_s1.item():
        steps.add("cs_min_s1", response.minimum_s1.item(), "0.5·{s1}/({r}/{ie})")
        floors += ", {cs_min_s1}"
    governs = list(CsLimit)[response.governs.item()]
    formula = f"max(min({{cs_sds}}, {{cs_max}}), {floors})"
    steps.add("cs", response.cs.item(), formula, steps.edition.cite(f"cs_{governs}"))
    return governs


def _distribute(steps: Steps, building: Building) -> tuple[StoreyForce, ...]:
    k = equations.distribution_exponent(steps["t"])
    steps.add("k", k, "min(max(1 + ({t} − 0.5)/2, 1), 2)")
    weights, elevations = np.array(building.each_storey("weight_kn")), np.array(building.elevations)
    shares = weights * elevations**k
    steps.note(moment_sum=shares.sum())
    shares /= shares.sum()
    forces = steps["v"] * shares
    shears = from_the_roof(forces)
    moments = from_the_roof(shears * np.diff(elevations, prepend=0))
    least, most = (share * steps["sds"] * steps["ie"] * weights for share in DIAPHRAGM_LIMITS)
    diaphragms = np.maximum(np.clip(weights * shears / from_the_roof(weights), least, most), forces)
    steps.add("roof_force", forces[-1], "{v}·{wx}·{hn}^{k}/{moment_sum}", wx=weights[-1])
    steps.note(overturning=moments[0])
    columns = (elevations, weights, shares, forces, shears, moments, diaphragms)
    rows = zip(building.storey_names, *columns, strict=True)
    return tuple(StoreyForce(name, *map(tidy, numbers)) for name, *numbers in rows)


def from_the_roof(values: ArrayLike) -> Floats:
    """For each storey, the sum of its own value and of those above it, along the last axis."""
    return np.cumsum(np.asarray(values, dtype=np.float64)[..., ::-1], axis=-1)[..., ::-1]


def _add_modal_scaling(steps: Steps, building: Building, source: Text | None = None) -> None:
    """Modal results are scaled up, never down."""
    share = steps.edition.modal_share
    least = steps.add("v_modal_min", share * steps["v"], f"{share}·{{v}}", source)
    if building.is_modal and (modal := building.analysed_shear):
        steps.note(v_modal=modal)
        steps.add("modal_scale", max(1, least / modal), "max(1, {v_modal_min}/{v_modal})", source)


def _notices(sited: SitedBuilding, steps: Steps) -> Iterator[Notice]:
    period = sited.building.analysed_period
    if period and period > steps["t_max"]:
        yield Notice("period_capped", PERIOD_CAPPED)
    if period and period < steps["ta"]:
        yield Notice(
            "period_below_ta",
            Text(
                "The analysed period is shorter than Ta and is used as it is, which never lowers V."
            ),
        )
    if sited.building.ta_by_storeys and not _allows_ta_by_storeys(sited):
        yield Notice(
            "ta_by_height",
            Text(
                "Ta = 0.1 N is not used. The 2019 edition allows it for steel and concrete moment "
                "frames of up to 12 storeys that average 3 m or more."
            ),
        )
    if figure := steps.figures.get("v_category_a"):
        yield Notice(
            "category_a",
            Text(
                "Category A needs only a force of 1% of the dead load at every floor ({clause}), "
                "which is {shear:.1f} kN in all. The forces here are worked as for the other "
                "categories, and are never smaller in any storey."
            ).format(clause=figure.clause, shear=figure.value),
        )
    if (s1 := sited.site.hazard["s1"]) and "cs_min_s1" not in steps.figures:
        floor = response_at(steps.figures, steps["t"], s1=s1.high).minimum_s1.item()
        if floor > steps["cs"]:
            yield Notice(
                "s1_may_govern",
                Text(
                    "The range of S1 reaches {s1:.3f} g, where the lower limit 0.5 S1/(R/Ie) would "
                    "raise Cs to at least {cs:.4f}."
                ).format(s1=s1.high, cs=floor),
            )


def _by_zone(
    whole: Building, site: SiteResult, design: ZoneDesign, direction: str | None
) -> LateralForce:
    building, factors = whole.along(direction), whole.sni2002
    if factors is None:
        raise InvalidInputError(NEEDS_2002_FACTORS, "sni2002")
    system, steps = building.system, Steps(EDITIONS[site.edition])
    title, given = verbatim(steps.edition.title), factors.period_s or building.analysed_period
    period = given or equations.approximate_period(system.ct, system.x, building.height).item()
    steps.note(GIVEN if given else ASSUMED, t=period)
    steps.note(c=design.sa(period).item())
    steps.note(GIVEN, i=factors.i, r=factors.r, w=fsum(building.each_storey("weight_kn")))
    steps.add("v", steps["c"] * factors.i * steps["w"] / factors.r, "{c}·{i}·{w}/{r}", title)
    _add_modal_scaling(steps, building, title)
    notices = [*input_notices(building), *site_notices(site)]
    notices.append(
        Notice(
            "base_shear_only",
            Text(
                "For 2002 only V = C·I·W/R is worked. That edition's period limit, system limits "
                "and storey forces are not."
            ),
        )
    )
    if not given:
        notices.append(
            Notice(
                "period_borrowed",
                Text("No period is given, so 2002 uses Ta of the later editions."),
            )
        )
    return LateralForce(
        building=building,
        site=site,
        direction=direction,
        figures=steps.figures,
        notices=tuple(notices),
    )
