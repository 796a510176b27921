"""Period, Cs and the height limit for one building at each of many sites."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.sites.evaluation import Evaluation
from hazard.standard.base_shear import HEIGHT_RANGE, approximate_period, response_coefficient
from hazard.standard.category import CATEGORIES
from hazard.standard.system_notes import is_conditional
from hazard.standard.systems import SYSTEMS

NO_SYSTEM = -1


class Screening(NamedTuple):
    """Ta in s, the Cs that goes with it, and whether the system is permitted at that height.

    `permitted` is 1 or 0, or NaN where it turns on more than the height. It means nothing where
    `cs` is NaN.
    """

    period: Floats
    cs: Floats
    permitted: Floats


def period_and_cs(evaluation: Evaluation, system: ArrayLike, height: ArrayLike) -> Screening:
    """One building at each site. `system` indexes `SYSTEMS`, and `height` is in m.

    The numbers are NaN for `NO_SYSTEM`, a height outside `HEIGHT_RANGE`, a site without a result,
    and the 2002 edition, whose R is not the table's.
    """
    count, design = len(evaluation), evaluation.design
    if "sds" not in design:
        return Screening(np.full(count, np.nan), np.full(count, np.nan), np.zeros(count))
    row = np.broadcast_to(np.asarray(system, dtype=np.intp), count)
    metres = np.asarray(height, dtype=np.float64)
    in_range = (metres >= HEIGHT_RANGE[0]) & (metres <= HEIGHT_RANGE[1])
    metres = np.where(in_range & (row != NO_SYSTEM) & ~np.isnan(design["sds"]), metres, np.nan)
    r, ct, x = _FACTORS[:, row]
    period = approximate_period(ct, x, metres)
    site = {name: design[name] for name in ("ie", "sds", "sd1", "s1", "tl") if name in design}
    cs = response_coefficient(period, r, **site).cs
    category = evaluation.categories.governing
    is_unsure = _IS_CONDITIONAL[row, category]
    if not evaluation.edition.has_building_checks:
        is_unsure = is_unsure | _IS_NEW[row]
    permitted = np.where(metres <= _TALLEST[row, category], np.where(is_unsure, np.nan, 1.0), 0.0)
    return Screening(period.round(8), cs.round(8), permitted)


_FACTORS = np.array([(system.r, system.ct, system.x) for system in SYSTEMS]).T
# The last column is for sites that have no category.
_TALLEST = np.array(
    [
        [*(limit.metres for c in CATEGORIES if (limit := system.limit_in(c))), 0.0]
        for system in SYSTEMS
    ]
)
_IS_CONDITIONAL = np.array(
    [[*(is_conditional(system.notes, c) for c in CATEGORIES), False] for system in SYSTEMS]
)
_IS_NEW = np.array([not system.in_earlier_editions for system in SYSTEMS])
