"""Applying the standard to sampled values and their ranges."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hazard.arrays import Codes, Floats
from hazard.atlas.samples import Samples
from hazard.standard.category import IMPORTANCE, NO_CATEGORY, design_category
from hazard.standard.editions import SpectralEdition, ZonedEdition
from hazard.standard.parameters import DESIGN_OVER_MCER, spectral_parameters, zone_parameters


class Categories(NamedTuple):
    """Indices into `CATEGORIES`: the one to design for, and those at the ends of the range."""

    governing: Codes
    lowest: Codes
    highest: Codes


def design_values(
    edition: SpectralEdition | ZonedEdition,
    hazard: Mapping[str, Samples],
    soil: Codes,
    risk: Codes,
    conservative: bool,
) -> tuple[dict[str, Floats], Categories]:
    if isinstance(edition, ZonedEdition):
        none = np.full(len(soil), NO_CATEGORY, dtype=np.uint8)
        return zone_parameters(edition, soil, hazard["zone"].value), Categories(none, none, none)

    ss, s1 = hazard["ss"], hazard["s1"]
    used = {
        name: table.worst_between(soil, hazard[name].low, hazard[name].high)
        if conservative
        else hazard[name].value.copy()
        for name, table in (("ss", edition.fa), ("s1", edition.fv), ("pga", edition.fpga))
    }
    design = used | spectral_parameters(edition, soil, **used) | {"ie": IMPORTANCE.take(risk)}
    if "tl" in hazard:
        design["tl"] = (hazard["tl"].high if conservative else hazard["tl"].value).copy()
    if edition.cv is not None:
        design["cv"] = edition.cv(soil, ss.high if conservative else ss.value)

    # SDS dips with Ss only far above the last category step, so the two ends suffice here.
    lowest = _category_at(edition, soil, risk, ss.low, s1.low)
    highest = _category_at(edition, soil, risk, ss.high, s1.high)
    central = design_category(design["sds"], design["sd1"], s1.value, risk)
    return design, Categories(highest if conservative else central, lowest, highest)


def _category_at(
    edition: SpectralEdition, soil: Codes, risk: Codes, ss: Floats, s1: Floats
) -> Codes:
    sds = DESIGN_OVER_MCER * edition.fa(soil, ss) * ss
    sd1 = DESIGN_OVER_MCER * edition.fv(soil, s1) * s1
    return design_category(sds, sd1, s1, risk)
