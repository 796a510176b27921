"""The base shear and the displacement that a building's modes must give under a site's spectrum."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hazard.arrays import Floats
from hazard.building.model import Building
from hazard.building.sited_building import SitedBuilding
from hazard.building.terms import MM_PER_M
from hazard.quantities import tidy
from hazard.units import GRAVITY

# A spectrum function is rounded and interpolated. Eccentricity, and 30% of the other direction,
# add a little more. The smallest usual slip is a missing Ie of 1.25.
_LEAST_SHARE, _MOST_SHARE = 0.95, 1.10


class ModalShear(NamedTuple):
    """The model's base shear and the predicted one, in kN, and the range in which they agree.

    `analysed` is without any factor that the case is stated to have.
    """

    analysed: float
    predicted: float
    least: float
    most: float

    @property
    def ratio(self) -> float:
        return self.analysed / self.predicted

    @property
    def is_low(self) -> bool:
        return self.analysed < self.least

    @property
    def is_high(self) -> bool:
        return self.analysed > self.most


def compare_modal_shear(sited: SitedBuilding) -> ModalShear | None:
    """A mode's base shear is its share of W, times Sa·Ie/R. None if an input is lacking."""
    building, design = sited.building, sited.design
    weight, shear = sum(building.known("weight_kn") or ()), building.analysed_shear
    has_modes = any(mode.mass_ratio for mode in building.modes or ())
    if not (building.is_modal and weight and shear and has_modes):
        return None
    if building.weight_below_kn and building.base_reaction_kn:  # the modes include the basements
        weight, shear = weight + building.weight_below_kn, building.base_reaction_kn
    periods, shares = _modes_of(building)
    reduced = weight * design.ie / building.system.r
    # The standard asks for CQC where modes are close, and elsewhere SRSS gives nearly the same.
    cqc = _combined(reduced * shares * design.sa(periods), periods)
    # The model may have modes that are not listed. At most, they are all on the plateau.
    with_the_rest = np.hypot(cqc, reduced * max(1 - shares.sum(), 0) * design.sds)
    return ModalShear(
        shear / (building.case_scale or 1),
        *map(tidy, (cqc, _LEAST_SHARE * cqc, _MOST_SHARE * with_the_rest)),
    )


def modal_displacement(sited: SitedBuilding) -> float:
    """The mean displacement of the mass, in mm. A mode gives its share of Sd·Ie/R."""
    (periods, shares), design = _modes_of(sited.building), sited.design
    spectral = design.sa(periods) * GRAVITY * MM_PER_M * (periods / 2 / np.pi) ** 2
    return _combined(shares * spectral, periods) * design.ie / sited.building.system.r


def _modes_of(building: Building) -> Floats:
    """A row of periods, and a row of mass ratios."""
    return np.array([(mode.period_s, mode.mass_ratio) for mode in building.modes or ()]).T


def _combined(by_mode: Floats, periods: Floats) -> float:
    return float(np.sqrt(by_mode @ cqc_coefficients(1 / periods) @ by_mode))


def cqc_coefficients(frequencies: Floats, damping: float = 0.05) -> Floats:
    """The correlation of each two modes under white noise, for equal damping."""
    r = frequencies / frequencies[:, None]
    spread = (1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2
    return np.asarray(8 * damping**2 * (1 + r) * r**1.5 / spread)
