"""Questions about buildings. The building itself is the library's own model."""

from __future__ import annotations

from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, ConfigDict, Field

from hazard.atlas.atlas import Atlas
from hazard.building.model import Building
from hazard.building.reading import read_building
from hazard.building.sited_building import agreed_risk
from hazard.io.limits import Limits
from hazard.sites.comparison import Comparison
from hazard.sites.result import SiteResult
from hazard.soil.log import SoilLog
from hazard.standard.loads import Component
from hazard_api.http.answers import Direction
from hazard_api.http.queries import (
    CompareQuery,
    LargeNumber,
    LookupQuery,
    Number,
    Question,
    SiteQuery,
)
from hazard_api.http.soil_queries import SoilLogIn
from hazard_api.http.workers.bodies import Upload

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


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str) else given


_Cases = Annotated[list[str], BeforeValidator(_as_list)]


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


class OneDirection(BuildingAtSite):
    """A building, and its site as `/v1/lookup` takes it."""

    direction: Direction | None = Field(None, description="By default, the one that governs.")


class ComponentQuestion(Question):
    """A non-structural component, and its site as `/v1/lookup` takes it."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"site": _SITE, "weight": 12, "z": 22.5, "h": 22.5, "component": "parapet"}
            ]
        }
    )

    site: LookupQuery
    weight: LargeNumber = Field(description="Its operating weight Wp, in kN.")
    z: Number = Field(description="The height of its attachment above the base, in m.")
    h: Number = Field(description="The roof's height above the base, in m.")
    component: Component | None = Field(None, description="Its kind, or else give ap and rp.")
    ap: Number | None = Field(None, description="Its amplification factor.")
    rp: Number | None = Field(None, description="Its response modification factor.")
    ip: Number | None = Field(None, description="1.0 or 1.5. By default 1.5 in risk IV only.")


class WorkbookOptions(Question):
    """What a workbook from ETABS does not say of its building."""

    system: str | None = Field(None, description="The structural system, such as `SRPMK`.")
    rho: Number | None = Field(None, description="The redundancy factor, 1.0 or 1.3.")
    case_x: _Cases = Field([], description="The earthquake cases in x. The worst governs.")
    case_y: _Cases = Field([], description="The earthquake cases in y. The worst governs.")
    modal_case: str | None = Field(None, description="The modal case, if there are several.")
    gravity_cases: _Cases = Field([], description="The cases whose sum is the vertical load.")
    accidental_torsion: bool = Field(False, description="Whether the cases include it.")
    base: str | None = Field(None, description="The storey at whose top the seismic base is.")
    units: str | None = Field(None, description="For tables that state none, such as `kN,m`.")


class WorkbookAtSite(LookupQuery, WorkbookOptions):
    """The fields of a form, beside its file: the site as `/v1/lookup` takes it, and the options."""

    def read(self, upload: Upload, atlas: Atlas, limits: Limits) -> tuple[Building, SiteResult]:
        options = self.model_dump(include=set(WorkbookOptions.model_fields))
        details = upload.file("details") if "details" in upload.files else None
        building = read_building(upload.file(), details=details, limits=limits, **options)
        return building, with_risk_of(building, self).lookup(atlas)
