"""What the force and drift calculations both take from the site and the building."""

from __future__ import annotations

from typing import Any

from hazard.building.model import REDUNDANCY_FACTORS, Building
from hazard.building.terms import ASSUMED, figures
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.quantities import Quantity
from hazard.sites.notices import Caution
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.standard.choices import parse_risk
from hazard.text import Language, Text

_TWO_RISKS = Text(
    "The building is in risk category {building}, but the site was given {site}. Use one for both.",
    "Bangunan berkategori risiko {building}, tetapi lokasi diberi {site}. Samakan keduanya.",
)
_RHO_ASSUMED = Notice(
    "rho_assumed",
    Text(
        "rho is not given, so the larger value, 1.3, is used. Set it to 1.0 where the standard "
        "allows that.",
        "rho tidak diisi, sehingga dipakai nilai yang lebih besar, 1,3. Isi 1,0 jika standar "
        "mengizinkannya.",
    ),
)


def agreed_risk(of_building: str | None, of_site: str | None) -> str:
    """The risk category that either states. It sets both Ie and the design category."""
    building, site = (parse_risk(risk).name for risk in (of_building, of_site))
    if of_building and of_site and building != site:
        raise InvalidInputError(_TWO_RISKS.format(building=building, site=site), "risk")
    return building if of_building else site


def site_notices(site: SiteResult, *irrelevant: Caution) -> list[Notice]:
    """The site's notices that bear on a building. PGA plays no part in its forces."""
    left_out = {caution.code for caution in (Caution.ESTIMATED_PGA, *irrelevant)}
    return [notice for notice in site.notices if notice.code not in left_out]


def redundancy(building: Building) -> tuple[Quantity, list[Notice]]:
    if building.rho is None:
        return figures(ASSUMED, rho=max(REDUNDANCY_FACTORS))["rho"], [_RHO_ASSUMED]
    return figures(rho=building.rho)["rho"], []


def heading_dict(building: Building, site: SiteResult, language: Language) -> dict[str, Any]:
    """What a result is for. The 2002 edition has neither these systems nor design categories."""
    category = site.design.sdc if isinstance(site.design, Design) else None
    return {
        "name": building.name,
        "edition": site.edition,
        "is_estimate": site.is_estimate,
        "category": category,
        "system": building.system.to_dict(language) if category else None,
        "site": site.to_dict(language),
    }
