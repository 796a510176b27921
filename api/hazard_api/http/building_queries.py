"""Buildings and soil logs as JSON. The library checks the values, so both ways in agree."""

from __future__ import annotations

from typing import Annotated, Any, TypeVar

from pydantic import ConfigDict, Discriminator, Field, Tag

from hazard.atlas.atlas import Atlas
from hazard.building.basis import agreed_risk
from hazard.building.building_file import parse_building
from hazard.building.model import MAX_STOREYS, Building, DriftLimit
from hazard.sites.comparison import Comparison
from hazard.sites.result import SiteResult
from hazard.soil.log import SoilLog
from hazard.standard.systems import SYSTEMS, Framing
from hazard_api.http.queries import (
    CompareQuery,
    LargeNumber,
    LookupQuery,
    Number,
    Question,
    SiteQuery,
    Words,
    given,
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


class StoreyIn(Question):
    """A storey, with the weight and the displacement of the floor above it."""

    height_m: Number = given("Storey height, in m.", 3.6, ...)
    weight_kn: LargeNumber | None = given("Seismic weight, in kN. Needed for forces.", 6500)
    displacement_mm: Number | None = given("Elastic displacement, in mm. Needed for drift.", 8.4)
    name: Words | None = given("By default, its number from the base.", "Roof")
    count: Number | None = given("How many storeys are like this one.", 1)


class OwnSystemIn(Question):
    """A system that `/v1/systems` does not list. Its height limit is not checked."""

    name: Words | None = None
    r: Number = given("Response modification coefficient.", 5.5, ...)
    omega0: Number = given("Overstrength factor.", 2.5, ...)
    cd: Number = given("Deflection amplification factor.", 4.5, ...)
    framing: Framing = Field(description="Sets Ct and x, and whether it is a moment frame.")


class Factors2002In(Question):
    """The 2002 edition's own factors. Required for that edition."""

    r: Number = given("Reduction factor R.", 8.5, ...)
    i: Number = given("Importance factor I.", 1.0, ...)
    period_s: Number | None = given("The period for 2002, in s, if it differs.", 1.0)


# Told apart by shape, so that an error speaks of the form that was meant.
_System = Annotated[
    Annotated[Words, Tag("name")] | Annotated[OwnSystemIn, Tag("own")],
    Discriminator(lambda given: "own" if isinstance(given, dict | OwnSystemIn) else "name"),
]


class BuildingIn(Question):
    """A building in one direction, with the keys of a building file."""

    name: Words | None = None
    system: _System = given(
        "A key from `/v1/systems`, an abbreviation such as `SRPMK`, or your own factors.",
        SYSTEMS[0].key,
        ...,
    )
    risk: Words | None = given("Risk category, I to IV. By default, the site's.", "II")
    storeys: list[StoreyIn] = Field(
        min_length=1, max_length=MAX_STOREYS, description="From the base up."
    )
    period_s: Number | None = given("The analysed period, in s. By default, Ta is used.", 1.12)
    modal_base_shear_kn: LargeNumber | None = given("From a modal analysis, in kN.", 1240)
    rho: Number | None = given("Redundancy factor, 1.0 or 1.3. By default, 1.3.", 1.3)
    drift_limit: DriftLimit = Field(DriftLimit.OTHER, description="The row of the drift table.")
    yield_displacement_mm: Number | None = given("The roof's, at first yield, in mm.", 60)
    sni2002: Factors2002In | None = None

    def read(self) -> Building:
        return parse_building(self.model_dump(exclude_none=True))


def with_risk_of(building: Building, site: Site) -> Site:
    """The site in the building's risk category, unless it was given another."""
    stated = site.risk if "risk" in site.model_fields_set else None
    return site.model_copy(update={"risk": agreed_risk(building.risk, stated)})


class _BuildingQuestion(Question):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"site": _SITE, "building": _BUILDING}]}
    )

    building: BuildingIn
    soil_log: SoilLogIn | None = Field(None, description="In place of the site's class.")

    def _log(self) -> SoilLog | None:
        return self.soil_log.read() if self.soil_log else None


class BuildingAtSite(_BuildingQuestion):
    """A building, and its site as `/v1/lookup` takes it."""

    site: LookupQuery

    def read(self, atlas: Atlas) -> tuple[Building, SiteResult]:
        building = self.building.read()
        return building, with_risk_of(building, self.site).lookup(atlas, self._log())


class BuildingAcrossEditions(_BuildingQuestion):
    """A building, and its site as `/v1/compare` takes it."""

    site: CompareQuery

    def read(self, atlas: Atlas) -> tuple[Building, Comparison]:
        building = self.building.read()
        return building, with_risk_of(building, self.site).compare(atlas, self._log())
