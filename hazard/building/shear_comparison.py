"""One building's base shear under each edition."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

from hazard.building.lateral_force import NEEDS_2002_FACTORS, LateralForce, lateral_force
from hazard.building.model import Analysis, Building
from hazard.notices import Notice
from hazard.shapes import Shape, Shaped
from hazard.sites.comparison import Comparison
from hazard.sites.spectra import ZoneDesign
from hazard.text import Text, verbatim


@dataclass(frozen=True)
class ShearComparison(Shaped):
    """One building's base shear under each edition.

    Attributes:
        results: By year, the newest first.
        skipped: By year, why an edition has no result.
        ratios: The newer base shear over the older one, as in `ratios["2019/2012"]`.
    """

    results: Mapping[str, LateralForce]
    skipped: Mapping[str, Text]
    ratios: Mapping[str, float]

    _shape = Shape("is_estimate editions skipped ratios", editions="results")

    @property
    def is_estimate(self) -> bool:
        """Whether any edition's result rests on an estimate."""
        return any(result.is_estimate for result in self.results.values())

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Each notice once, after the editions that it applies to."""
        years_of: dict[Notice, list[str]] = {}
        for year, reason in self.skipped.items():
            years_of.setdefault(Notice("edition_skipped", reason), []).append(year)
        for year, result in self.results.items():
            for notice in result.notices:
                if notice.code != "rho_assumed":
                    years_of.setdefault(notice, []).append(year)
        prefixes = {notice: f"{', '.join(years)}:" for notice, years in years_of.items()}
        return tuple(Notice(n.code, verbatim(prefix) + n.text) for n, prefix in prefixes.items())


def compare_base_shear(
    building: Building, sites: Comparison, direction: str | None = None
) -> ShearComparison:
    """One building's base shear under each edition.

    A modal base shear belongs to one spectrum, so it is not scaled here. If no edition has a
    result, the newest one's error is raised.

    Args:
        building: With the weight of every storey.
        sites: From `compare`, in the building's risk category.
        direction: "x" or "y". By default, the one with the larger base shear in each edition.

    Returns:
        `lateral_force` for each edition that has a result, newest first, and their ratios.
    """
    for each in building.directions or [None]:
        building = building.with_results(each, {}, analysis=Analysis.LATERAL_FORCE)
    results, skipped = {}, {}
    for year, site in sites.results.items():
        if site.reason:
            skipped[year] = site.reason
        elif isinstance(site.design, ZoneDesign) and building.sni2002 is None:
            skipped[year] = NEEDS_2002_FACTORS
        else:
            results[year] = lateral_force(building, site, direction)
    if not results:
        lateral_force(building, next(iter(sites.results.values())))
    ratios = {
        f"{newer}/{older}": round(results[newer].base_shear / results[older].base_shear, 6)
        for newer, older in combinations(results, 2)
    }
    return ShearComparison(results, skipped, ratios)
