"""Buildings and soil logs as JSON. The library checks the values, so both ways in agree."""

from __future__ import annotations

from typing import Any, TypeVar

from pydantic import ConfigDict, Field, RootModel

from hazard.atlas.atlas import Atlas
from hazard.building.basis import agreed_risk
from hazard.building.model import Building
from hazard.sites.comparison import Comparison
from hazard.sites.result import SiteResult
from hazard.soil.log import SoilLog
from hazard_api.http.queries import (
    CompareQuery,
    LookupQuery,
    Question,
    SiteQuery,
)
from hazard_api.http.soil_models import SoilLogIn

Site = TypeVar("Site", bound=SiteQuery)

_SITE: dict[str, Any] = {"lat": -2.99, "lon": 104.76, "site_class": "SD"}
_BUILDING: dict[str, Any] = {
    "system": "SRPMK",
    "rho": 1.3,
    "sni2002": {"r": 8.5, "i": 1.0},
    "storeys": [
        {"height_m": 4.5, "weight_kn": 6800, "displacement_mm": 8.4},
        {"height_m": 3.6, "weight_kn": 4700, "displacement_mm": 14.9},
    ],
}


class BuildingIn(RootModel[Building]):
    """A building, with the keys of a building file."""

    def read(self) -> Building:
        return self.root


def with_risk_of(building: Building, site: Site) -> Site:
    """The site in the building's risk category, unless it was given another."""
    stated = site.risk if "risk" in site.model_fields_set else None
    return site.model_copy(update={"risk": agreed_risk(building.risk, stated)})


class _BuildingQuestion(Question):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"site": _SITE, "building": _BUILDING}]}
    )

    building: Building
    soil_log: SoilLogIn | None = Field(None, description="In place of the site's class.")

    def _log(self) -> SoilLog | None:
        return self.soil_log.read() if self.soil_log else None


class BuildingAtSite(_BuildingQuestion):
    """A building, and its site as `/v1/lookup` takes it."""

    site: LookupQuery

    def read(self, atlas: Atlas) -> tuple[Building, SiteResult]:
        building = self.building
        return building, with_risk_of(building, self.site).lookup(atlas, self._log())


class BuildingAcrossEditions(_BuildingQuestion):
    """A building, and its site as `/v1/compare` takes it."""

    site: CompareQuery

    def read(self, atlas: Atlas) -> tuple[Building, Comparison]:
        building = self.building
        return building, with_risk_of(building, self.site).compare(atlas, self._log())
