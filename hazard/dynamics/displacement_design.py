"""Direct displacement-based design of a concrete frame.

The method is that of Priestley, Calvi and Kowalsky (2007). The formulas were not verified against
that book: they are those of the open-source package eqdes, with its curved profile at any height.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import floor, pi
from typing import NamedTuple

import numpy as np

from hazard.arrays import Floats
from hazard.building.checks.drift import allowed_drift_ratio
from hazard.building.lateral_force import LateralForce, from_the_roof, lateral_force
from hazard.building.model import Building
from hazard.building.sited_building import HEADING
from hazard.building.steps import Figure
from hazard.building.terms import MM_PER_M
from hazard.dynamics.model import PLANAR_MODEL, force_notices
from hazard.dynamics.terms import (
    DESIGN_COLUMNS,
    SECONDARY_SOURCE,
    columns_key,
    figures,
)
from hazard.errors import InvalidInputError, NoResultError
from hazard.notices import Notice
from hazard.quantities import GIVEN, tidy
from hazard.records.return_periods import PgaTable
from hazard.records.targets import TargetSpectrum, target_spectrum
from hazard.shapes import Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.standard.systems import Framing
from hazard.text import Text
from hazard.units import GRAVITY
from hazard.validation import check_number

DRIFT_RANGE = (0.001, 0.05)
LONGEST_PERIOD = 20.0  # s

_STEEL_MODULUS = 200_000.0  # MPa
_EXPECTED_OVER_NOMINAL = 1.1
_ELASTIC_DAMPING = 0.05
_ROOF_SHARE = 0.1
_HIGHER_MODES = {6: 1.0, 16: 0.85}  # ω by the number of storeys

_NOTICES = {
    "formulas_from_secondary_source": Text(
        "The formulas of this method rest on one secondary source: the open-source package eqdes, "
        "after Priestley, Calvi and Kowalsky (2007). Check them against that book."
    ),
    "curved_profile": Text(
        "This is the variant with a curved displacement profile at every height. Another source "
        "takes a straight profile up to 4 storeys and another ω, and gives a smaller base shear."
    ),
    "not_in_standard": Text(
        "This method is not in SNI 1726, and does not replace its forces. Its base shear is the "
        "strength needed at the design displacement. It includes no Ie, P-delta or capacity design."
    ),
    "below_lateral_force": Text(
        "The base shear is LESS than the standard's equivalent lateral force, which still applies."
    ),
    "drift_above_allowed": Text(
        "The design drift is more than the standard allows under the design earthquake."
    ),
    "stays_elastic": Text("The frame does not yield at this drift, so its damping is 5%."),
    "beyond_16_storeys": Text(
        "The source gives the factor ω up to 16 storeys. Its last value, 0.85, is used, and may be "
        "too high for this building."
    ),
    "near_fault_damping": Text(
        "The site is taken to be near a fault, where damping reduces the spectrum less."
    ),
}


@dataclass(frozen=True)
class DesignStorey:
    """One floor's displacement and force, beside those of the equivalent lateral force.

    Attributes:
        name: The name of the storey below the floor.
        elevation: The floor's height above the base, in m.
        displacement: Its design displacement, in mm.
        force: The force at the floor, in kN.
        shear: The shear in the storey, in kN.
        force_elf: The equivalent lateral force at the floor, in kN. None under the 2002 edition.
        shear_elf: The storey shear of that force, in kN. None under the 2002 edition.
    """

    name: str
    elevation: float
    displacement: float
    force: float
    shear: float
    force_elf: float | None = None
    shear_elf: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class DisplacementDesign(Shaped):
    """The strength that a concrete frame needs to stay within a chosen drift.

    Attributes:
        building: The building, in the direction designed.
        site: The site.
        target: The spectrum that it is designed for.
        figures: Every step in order, as in `figures["effective_period"].value`.
        storeys: From the base up.
        lateral_force: The standard's equivalent lateral force on the same building.
        notices: What to know before using the result.
    """

    building: Building
    site: SiteResult
    target: TargetSpectrum
    figures: Mapping[str, Figure]
    storeys: tuple[DesignStorey, ...]
    lateral_force: LateralForce
    notices: tuple[Notice, ...]

    _shape = HEADING + Shape(
        "direction target figures columns storeys notices",
        direction="lateral_force.direction",
        target="target.name",
        columns=columns_key(DESIGN_COLUMNS),
    )

    @property
    def base_shear(self) -> float:
        """V in kN."""
        return self.figures["v"].value

    @property
    def is_estimate(self) -> bool:
        """Whether the site's values are an estimate, so that the result is for screening only."""
        return self.site.is_estimate


class _Substitute(NamedTuple):
    """The one oscillator that stands for the frame at its design drift. Units are t and m."""

    higher_modes: float
    profile: Floats
    displacement: float
    mass: float
    height: float
    ductility: float
    damping: float
    reduction: float


def displacement_design(
    building: Building,
    site: SiteResult,
    *,
    drift: float,
    beam_span: float | None = None,
    beam_depth: float | None = None,
    fy: float = 420.0,
    yield_drift: float | None = None,
    near_fault: bool = False,
    direction: str | None = None,
    spectrum: str = "design",
    years: float | None = None,
    table: PgaTable | None = None,
    surface: bool = False,
) -> DisplacementDesign:
    """Design a concrete moment frame for a drift, by direct displacement-based design.

    The method is not part of SNI 1726, and its formulas rest on one secondary source.

    Args:
        building: Every storey needs its `weight_kn`. Stiffnesses are not used.
        site: From `lookup`, in the building's risk category.
        drift: The storey drift ratio to design for, such as 0.02.
        beam_span: The span of a typical beam between column centres, in m.
        beam_depth: Its depth, in m.
        fy: The nominal yield strength of its bars, in MPa.
        yield_drift: The frame's drift ratio at yield, in place of the beam's size.
        near_fault: Reduce the spectrum less for damping. A site with that notice always does.
        direction: "x" or "y", for a building that is described in both.
        spectrum: "design" or "mcer".
        years: A return period to scale the design spectrum to. It needs `table`.
        table: The site's PGA in g by return period in years.
        surface: Whether the table is for the surface, and not for bedrock.

    Returns:
        The design displacement, damping, effective period, base shear and storey forces, beside
        the equivalent lateral force.

    Raises:
        NoResultError: If the spectrum cannot move the frame as far as `drift`. The message gives
            the largest drift that it can.
    """
    building, force = building.along(direction), lateral_force(building, site, direction)
    if building.system.framing is not Framing.CONCRETE_MOMENT_FRAME:
        raise InvalidInputError(
            Text(
                "These formulas are for concrete moment frames, and the building's system is: "
                "{system}."
            ).format(system=building.system.name),
            "system",
        )
    _check_drift("drift", drift)
    at_yield = _yield_drift(beam_span, beam_depth, fy, yield_drift)
    target = target_spectrum(site, spectrum, years=years, table=table, surface=surface)
    near_fault = near_fault or any(notice.code == "near_fault" for notice in site.notices)
    masses = np.array(building.each_storey("weight_kn")) / GRAVITY
    elevations = np.array(building.elevations)

    def frame_at(drift: float) -> _Substitute:
        return _substitute(masses, elevations, drift, at_yield, near_fault)

    frame = frame_at(drift)
    period = _effective_period(frame_at, drift, target)
    stiffness = 4 * pi**2 * frame.mass / period**2
    base_shear = stiffness * frame.displacement
    forces = (1 - _ROOF_SHARE) * base_shear * masses * frame.profile / (masses @ frame.profile)
    forces[-1] += _ROOF_SHARE * base_shear

    steps = {
        **figures(GIVEN, design_drift=drift),
        **figures(GIVEN if yield_drift else SECONDARY_SOURCE, yield_drift=at_yield),
        **figures(
            SECONDARY_SOURCE,
            higher_modes=frame.higher_modes,
            design_displacement=frame.displacement * MM_PER_M,
            effective_mass=frame.mass,
            effective_height=frame.height,
            ductility=frame.ductility,
            damping=frame.damping,
            reduction=frame.reduction,
            effective_period=period,
            effective_stiffness=stiffness,
            v=base_shear,
            overturning=forces @ elevations,
        ),
        **figures(
            force.figures["v"].clause, v_elf=force.base_shear, v_ratio=base_shear / force.base_shear
        ),
    }
    columns = [elevations, frame.profile * MM_PER_M, forces, from_the_roof(forces)]
    columns += list(np.array([(storey.force, storey.shear) for storey in force.storeys]).T)
    rows = zip(building.storey_names, *columns, strict=True)
    applies = {
        "below_lateral_force": base_shear < force.base_shear,
        "drift_above_allowed": drift > allowed_drift_ratio(building, site.risk),
        "stays_elastic": frame.ductility < 1,
        "beyond_16_storeys": len(masses) > max(_HIGHER_MODES),
        "near_fault_damping": near_fault,
    }
    own = [Notice(code, text) for code, text in _NOTICES.items() if applies.get(code, True)]
    return DisplacementDesign(
        building=building,
        site=site,
        target=target,
        figures=steps,
        storeys=tuple(DesignStorey(name, *map(tidy, numbers)) for name, *numbers in rows),
        lateral_force=force,
        notices=tuple(dict.fromkeys((*own, PLANAR_MODEL, *force_notices(force), *target.notices))),
    )


def displacement_spectrum(target: TargetSpectrum, periods: Floats | float) -> Floats:
    """The 5%-damped displacement in m, at periods in s."""
    return np.asarray(target.sa(periods) * GRAVITY * (periods / (2 * pi)) ** 2)


def _check_drift(name: str, ratio: float) -> None:
    low, high = DRIFT_RANGE
    if not low <= ratio <= high:
        raise InvalidInputError(
            Text("`{name}` is a ratio from {low} to {high}: write 2% as 0.02.").format(
                name=name, low=low, high=high
            ),
            name,
        )


def _yield_drift(span: float | None, depth: float | None, fy: float, given: float | None) -> float:
    if given is not None and span is None and depth is None:
        _check_drift("yield_drift", given)
        return given
    if given is not None or span is None or depth is None:
        raise InvalidInputError(
            Text("Give either `beam_span` with `beam_depth`, or `yield_drift`."), "yield_drift"
        )
    check_number("beam_span", span, 1, 30, "m")
    check_number("beam_depth", depth, 0.15, 3, "m")
    check_number("fy", fy, 200, 700, "MPa")
    return 0.5 * _EXPECTED_OVER_NOMINAL * fy / _STEEL_MODULUS * span / depth


def _substitute(
    masses: Floats, elevations: Floats, drift: float, yield_drift: float, near_fault: bool
) -> _Substitute:
    omega = float(np.interp(len(masses), list(_HIGHER_MODES), list(_HIGHER_MODES.values())))
    first, roof = elevations[0], elevations[-1]
    profile = omega * drift * elevations * (4 * roof - elevations) / (4 * roof - first)
    moment = masses @ profile
    displacement, height = masses @ profile**2 / moment, masses @ (profile * elevations) / moment
    ductility = displacement / (yield_drift * height)
    damping = _ELASTIC_DAMPING + 0.565 * max(ductility - 1, 0.0) / (ductility * pi)
    reduction = (0.07 / (0.02 + damping)) ** (0.25 if near_fault else 0.5)
    mass = moment / displacement
    return _Substitute(omega, profile, displacement, mass, height, ductility, damping, reduction)


def _effective_period(
    frame_at: Callable[[float], _Substitute], drift: float, target: TargetSpectrum
) -> float:
    """Where the damped displacement spectrum first reaches the design displacement."""
    from scipy.optimize import brentq

    def margin(period: float, drift: float) -> float:
        frame = frame_at(drift)
        return frame.reduction * float(displacement_spectrum(target, period)) - frame.displacement

    if (shortfall := -margin(LONGEST_PERIOD, drift)) < 0:
        return float(brentq(margin, 0, LONGEST_PERIOD, args=(drift,)))
    needed = frame_at(drift).displacement * MM_PER_M
    reached = needed - shortfall * MM_PER_M
    message = Text(
        "This earthquake cannot move the frame that far. The design displacement is {needed:.0f} "
        "mm, and the damped spectrum reaches only {reached:.0f} mm at periods up to {period:g} s."
    ).format(needed=needed, reached=reached, period=LONGEST_PERIOD)
    if margin(LONGEST_PERIOD, DRIFT_RANGE[0]) > 0:
        most = brentq(lambda less: margin(LONGEST_PERIOD, less), DRIFT_RANGE[0], drift)
        message += Text("Lower `drift` to {drift:.4f} or less.").format(
            drift=floor(most * 1e4) / 1e4
        )
    raise NoResultError(message, "drift")
