"""A regency is not a point: the spread of its values, over its villages."""

from __future__ import annotations

import numpy as np

from hazard.atlas.atlas import Atlas
from hazard.positions.names import Place
from hazard.positions.regions import regions
from hazard.sites.inputs import Sites
from hazard.sites.options import Rules
from hazard.sites.pipeline import evaluate_sites
from hazard.sites.result import RegencyRange
from hazard.standard.category import CATEGORIES, NO_CATEGORY, Risk
from hazard.standard.editions import SpectralEdition
from hazard.standard.soil import Soil


def regency_range(
    regency: Place, rules: Rules, atlas: Atlas, soil: Soil, risk: Risk
) -> RegencyRange | None:
    """None for an edition of zones, or where no map has values for the regency."""
    if not isinstance(rules.edition, SpectralEdition):
        return None
    lat, lon = regions().villages_within(regency.code.replace(".", ""))
    sites = Sites(lat, lon, np.full(len(lat), soil, np.uint8), np.full(len(lat), risk, np.uint8))
    found = evaluate_sites(sites, rules, atlas)
    known = ~np.isnan(found["ss"] + found["s1"])
    if not known.any():
        return None
    ss, s1, codes = found["ss"][known], found["s1"][known], found.categories.governing[known]
    letters = [CATEGORIES[code] for code in set(codes.tolist()) if code != NO_CATEGORY]
    return RegencyRange(
        label=regency.label,
        code=regency.code,
        villages=len(ss),
        ss_min=ss.min().item(),
        ss_max=ss.max().item(),
        s1_min=s1.min().item(),
        s1_max=s1.max().item(),
        sdc_min=min(letters, default=None),
        sdc_max=max(letters, default=None),
    )
