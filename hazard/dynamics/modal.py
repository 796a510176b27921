"""Modal response spectrum analysis of a storey model (clause 7.9.1)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any

import numpy as np

from hazard.arrays import Floats
from hazard.building.building_file import building_document
from hazard.building.checks.drift import DriftCheck, check_drift
from hazard.building.lateral_force import LateralForce, from_the_roof, lateral_force
from hazard.building.modal_shear import cqc_coefficients
from hazard.building.model import Building, Mode
from hazard.building.sited_building import HEADING, system_of
from hazard.building.steps import Figure
from hazard.building.storeys import StoreyDirection
from hazard.building.terms import MM_PER_M
from hazard.dynamics.model import Modes, drifts_of, force_notices, model_notices, storey_model
from hazard.dynamics.terms import MODAL_COLUMNS, STOREY_MODEL, columns_key, figures
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.shapes import Key, Shape, Shaped
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.standard.editions import EDITIONS
from hazard.standard.systems import System
from hazard.text import Text
from hazard.units import GRAVITY
from hazard.validation import choose, located

_OF_LATERAL_FORCE = ("ie", "i", "r", "t", "cs", "c", "w", "v", "v_modal_min", "modal_scale")
# About the performance levels, which only `drift` shows, and about displacements that were typed.
_NOT_FOR_MODAL = ("yield_assumed", "performance_indicative", "displacements_tiny")

_CQC_NOT_IN_STANDARD = Notice(
    "cqc_from_memory",
    Text(
        "The standard gives no formula for CQC. The usual one, for 5% damping in every mode, is "
        "used. It is the same as that of G. Papazafeiropoulos's program DRSAMatlab."
    ),
)
_DRIFT_NOT_CHECKED = Notice(
    "drift_not_checked",
    Text(
        "Drift is not checked under this edition. The displacements are elastic, under the reduced "
        "spectrum."
    ),
)


class ModalCombination(StrEnum):
    """How the peaks of the modes are added.

    Attributes:
        CQC: The complete quadratic combination, which allows for close periods.
        SRSS: The square root of the sum of the squares.
    """

    CQC = "cqc"
    SRSS = "srss"


@dataclass(frozen=True)
class ModalStorey:
    """One storey's response to the design spectrum divided by R/Ie.

    Attributes:
        name: The storey's name.
        shear_cqc: The storey shear by CQC, in kN.
        shear_srss: The same by SRSS.
        shear: The shear to design for, in kN: the chosen combination, scaled to the lateral force.
        displacement_cqc: The elastic displacement of the floor above by CQC, in mm.
        displacement_srss: The same by SRSS.
        drift_cqc: The elastic drift by CQC, in mm. It is combined from each mode's drift.
        drift_srss: The same by SRSS.
    """

    name: str
    shear_cqc: float
    shear_srss: float
    shear: float
    displacement_cqc: float
    displacement_srss: float
    drift_cqc: float
    drift_srss: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ModalAnalysis(Shaped):
    """A building's modes, and its response to a site's design spectrum.

    Attributes:
        building: The building with these results in it, ready for `check_building`.
        site: The site.
        combination: The one that is scaled and checked.
        modes: The periods, shapes and mass ratios.
        sa: The design spectrum at each period, in g.
        modal_base_shears: Each mode's base shear, in kN.
        figures: Every step in order, as in `figures["modal_scale"].value`.
        storeys: From the base up.
        lateral_force: The equivalent lateral force, at the first mode's period.
        drift: The design drifts against their limit. None under an edition without that check.
        notices: What to know before using the result.
    """

    building: Building
    site: SiteResult
    combination: ModalCombination
    modes: Modes
    sa: Floats
    modal_base_shears: Floats
    figures: Mapping[str, Figure]
    storeys: tuple[ModalStorey, ...]
    lateral_force: LateralForce
    drift: DriftCheck | None
    notices: tuple[Notice, ...]

    _shape = HEADING + Shape(
        "system direction combination *modes sa modal_base_shears figures columns storeys drift",
        "building notices",
        system=Key(lambda modal: system_of(modal.lateral_force), "Null for 2002.", System | None),
        direction="lateral_force.direction",
        sa=Key(decimals=10),
        modal_base_shears=Key(decimals=6),
        columns=columns_key(MODAL_COLUMNS),
        building=Key(
            lambda modal: building_document(modal.building),
            "With these results in it, for `/v1/check`.",
            dict[str, Any],
        ),
    )

    @property
    def periods(self) -> Floats:
        """The period of each mode in s, the longest first."""
        return self.modes.periods

    @property
    def base_shear(self) -> float:
        """The base shear to design for, in kN."""
        return self.storeys[0].shear

    @property
    def is_estimate(self) -> bool:
        """Whether the site's values are an estimate, so that the result is for screening only."""
        return self.site.is_estimate


def modal_analysis(
    building: Building, site: SiteResult, *, direction: str | None = None, combination: str = "cqc"
) -> ModalAnalysis:
    """Find a storey model's modes, and combine their responses to the design spectrum.

    Every mode is used. Each quantity is found for each mode and then combined. The forces are
    scaled up to the edition's share of the equivalent lateral force, and never down.

    Args:
        building: Every storey needs its `weight_kn` and `stiffness_kn_m`.
        site: From `lookup`, in the building's risk category.
        direction: "x" or "y", for a building that is described in both.
        combination: "cqc" or "srss". Both are worked out; this one is scaled and checked.

    Returns:
        The modes, the storey shears and drifts, and the building with these results in it.
    """
    chosen = choose("combination", combination, ModalCombination)
    along, edition = building.along(direction), EDITIONS[site.edition]
    direction = direction or next(iter(building.directions), None)
    model = storey_model(along)
    modes = model.modes
    with_modes = _with_modes(building, direction, modes)
    steps = lateral_force(with_modes, site, direction).figures
    reduction = steps["r"].value / steps["ie" if "ie" in steps else "i"].value

    sa = site.sa(modes.periods)
    accelerations = (modes.participation * sa * GRAVITY / reduction)[:, None] * modes.shapes
    moved = accelerations / modes.frequencies[:, None] ** 2 * MM_PER_M
    by_mode = np.array([from_the_roof(accelerations * model.masses), moved, drifts_of(moved)])
    cqc = _combined(by_mode, cqc_coefficients(modes.frequencies))
    srss = _combined(by_mode, np.eye(len(sa)))
    shears, displacements, drifts = cqc if chosen is ModalCombination.CQC else srss
    scale = max(1.0, steps["v_modal_min"].value / shears[0])

    results = {"shear_kn": shears, "displacement_mm": displacements, "drift_mm": drifts}
    with located(
        Text(
            "Check the units of weight_kn and stiffness_kn_m. They give a result that no building "
            "has"
        )
    ):
        analysed = with_modes.with_results(
            direction,
            {key: [tidy(value) for value in values] for key, values in results.items()},
            modal_base_shear_kn=tidy(shears[0]),
            force_scale=tidy(scale),
        )
    force = lateral_force(analysed, site, direction)
    drift = check_drift(analysed, site, direction) if isinstance(site.design, Design) else None
    columns = (cqc[0], srss[0], scale * shears, cqc[1], srss[1], cqc[2], srss[2])
    rows = zip(along.storey_names, *columns, strict=True)
    notices = (
        *model_notices(along, modes),
        *force_notices(force),
        *(drift.notices if drift else [_DRIFT_NOT_CHECKED]),
        _CQC_NOT_IN_STANDARD,
    )
    return ModalAnalysis(
        building=analysed,
        site=site,
        combination=chosen,
        modes=modes,
        sa=sa,
        modal_base_shears=by_mode[0, :, 0],
        figures={
            **figures(STOREY_MODEL, t1=modes.periods[0]),
            **figures(edition.cite("modal_mass"), modes_for_90=modes.count_for(0.9)),
            **figures(edition.cite("modal_combination"), v_cqc=cqc[0, 0], v_srss=srss[0, 0]),
            **{key: force.figures[key] for key in _OF_LATERAL_FORCE if key in force.figures},
            **figures(force.figures["modal_scale"].clause, v_scaled=scale * shears[0]),
        },
        storeys=tuple(ModalStorey(name, *map(tidy, numbers)) for name, *numbers in rows),
        lateral_force=force,
        drift=drift,
        notices=tuple(dict.fromkeys(n for n in notices if n.code not in _NOT_FOR_MODAL)),
    )


def _with_modes(building: Building, direction: str | None, modes: Modes) -> Building:
    """The building with these modes, and without the results of any earlier analysis."""
    nothing: list[Any] = [None] * len(building.storeys)
    earlier = [key.name for key in fields(StoreyDirection) if key.name.endswith("_mm")]
    return building.with_results(
        direction,
        dict.fromkeys([*earlier, "shear_kn"], nothing),
        period_s=tidy(modes.periods[0]),
        modes=[
            Mode(period_s=tidy(period), mass_ratio=round(ratio, 10))
            for period, ratio in zip(modes.periods, modes.mass_ratios, strict=True)
        ],
        analysis="modal",
        planar_model=True,
        includes_p_delta=False,
        accidental_torsion=None,
    )


def _combined(by_mode: Floats, correlation: Floats) -> Floats:
    """From (quantity, mode, storey) to (quantity, storey)."""
    return np.asarray(np.sqrt((by_mode * (correlation @ by_mode)).sum(axis=1)))
