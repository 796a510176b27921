"""The questions that routes take. One model serves a query string and a JSON body alike."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    WithJsonSchema,
    create_model,
    model_validator,
)

from hazard.atlas.atlas import Atlas
from hazard.atlas.samples import Method
from hazard.numbers import BELOW_A_THOUSAND, parse_number
from hazard.quantities import PLAUSIBLE, TERMS
from hazard.sites import comparison
from hazard.sites.lookup import lookup
from hazard.sites.options import SiteRequest
from hazard.sites.result import SiteResult
from hazard.soil.log import SoilLog
from hazard.standard.category import Risk
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS
from hazard.standard.soil import Soil
from hazard.validation import without_blanks


def typed_within(plausible: tuple[float, float]) -> BeforeValidator:
    """Text is read as people type it. `plausible` decides whether "1.234" may be thousands."""
    return BeforeValidator(
        lambda typed: (
            parse_number(typed, None, plausible) if isinstance(typed, str | bool) else typed
        )
    )


def _text(typed: object) -> object:
    return str(typed) if isinstance(typed, int | float) else typed


def choice(*spellings: str) -> Any:
    """The library reads many spellings. The schema lists the ones to rely on."""
    return WithJsonSchema({"type": "string", "enum": list(spellings)})


Number = Annotated[float, typed_within(BELOW_A_THOUSAND), Field(allow_inf_nan=False)]
LargeNumber = Annotated[float, typed_within((-inf, inf)), Field(allow_inf_nan=False)]
Velocity = Annotated[float, typed_within(PLAUSIBLE["vs30"]), Field(allow_inf_nan=False)]
Words = Annotated[str, BeforeValidator(_text)]
Coordinate = Annotated[Words, WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string"}]})]
Zone = Annotated[int, Field(ge=1, le=6), BeforeValidator(_text)]
EditionChoice = Annotated[Words, choice(*EDITIONS)]
CodeSchemeChoice = Annotated[str, choice("kemendagri", "bps")]


class Question(BaseModel):
    """A misspelt field is refused: ignoring it would answer another question."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _drop_blanks(cls, given: Any) -> Any:
        return without_blanks(given)


class DesignChoices(Question):
    """How to get from the maps to a spectrum."""

    site_class: Annotated[Words, choice(*(soil.code for soil in Soil))] | None = Field(
        None,
        description="Names such as `tanah sedang` work too. Without a class or Vs30, the "
        "standard's rule for unknown soil applies (SE).",
        examples=["SD"],
    )
    risk: Annotated[Words, choice(*Risk.__members__)] = Field("II", description="Risk category.")
    method: Annotated[str, choice(*Method)] = Field(
        "bilinear", description="How the map is read between its nodes."
    )
    conservative: bool = Field(
        False, description="Design for the worst case in the range of the hazard values."
    )
    official: bool = Field(
        False,
        description="Use the ministry's values for 2019. If they are not stored, the position is "
        "sent to its service, but only for the server's own viewer; others get a 403.",
    )


class Location(Question):
    """Where a site is."""

    lat: Coordinate | None = Field(
        None,
        description="Latitude in degrees, south negative: `-2.99`, `-2,99` or `2°59'24\" LS`. "
        "With a projected `crs`, the northing in m.",
        examples=[-2.99],
    )
    lon: Coordinate | None = Field(
        None,
        description="Longitude in degrees east. With a projected `crs`, the easting in m.",
        examples=[104.76],
    )
    where: str | None = Field(
        None, description="In place of `lat` and `lon`: a pair, a map link or a place name."
    )
    crs: Words | None = Field(
        None, description="`EPSG:32748`, `UTM 48S` or `TM-3 48.2`. WGS 84 by default."
    )
    code_scheme: CodeSchemeChoice | None = Field(
        None, description="Whose code `where` is, if it could be either."
    )


class SiteQuery(DesignChoices, Location):
    """Where the site is and what stands on it."""

    vs30: Velocity | None = Field(None, description="Vs30 in m/s, in place of a class.")
    zone: Zone | None = Field(None, description="The 2002 zone, 1 to 6, in place of the map's.")
    ss: Number | None = Field(None, description="Ss in g, in place of the map's.")
    s1: Number | None = Field(None, description="S1 in g, in place of the map's.")
    pga: Number | None = Field(None, description="PGA in g, in place of the map's.")
    tl: Number | None = Field(None, description="TL in s, in place of the map's.")

    def arguments(self, *without: str) -> dict[str, Any]:
        """The fields that the library knows, as its keyword arguments."""
        given = {name: getattr(self, name) for name in SiteQuery.model_fields}
        if self.lat is not None and self.lon is None:
            given["lon"] = ""  # the library would take a lone `lat` for its positional `where`
        return {name: value for name, value in given.items() if name not in without}


class LookupQuery(SiteQuery):
    """A site under one edition."""

    edition: EditionChoice | None = Field(
        None, description="The edition of SNI 1726. 2019 by default, or 2002 with a `zone`."
    )

    def arguments(self, *without: str) -> dict[str, Any]:
        edition = {} if "edition" in without else {"edition": self.edition}
        return super().arguments(*without) | edition

    def request(self) -> SiteRequest:
        return SiteRequest.among(vars(self))

    def lookup(self, atlas: Atlas, soil_log: SoilLog | None = None) -> SiteResult:
        return lookup(**self.arguments(), soil_log=soil_log, atlas=atlas)


_TYPED = ("ss", "s1", "pga", "tl")
# The field for each typed value, by edition: `ss` for the default one, and `ss_2012` and so on.
_FIELD_OF = {
    year: {
        name: name if year == DEFAULT_EDITION else f"{name}_{year}"
        for name in _TYPED
        if name in edition.layers
    }
    for year, edition in EDITIONS.items()
}
_OTHER_EDITIONS: dict[str, Any] = {
    field: (
        Number | None,
        Field(None, description=f"{TERMS[name].symbol} in {TERMS[name].unit} for {year}."),
    )
    for year, fields in _FIELD_OF.items()
    for name, field in fields.items()
    if year != DEFAULT_EDITION
}
if TYPE_CHECKING:
    _WithOtherEditions = SiteQuery
else:
    _WithOtherEditions = create_model("WithOtherEditions", __base__=SiteQuery, **_OTHER_EDITIONS)


class CompareQuery(_WithOtherEditions):
    """A site under several editions. `ss`, `s1`, `pga` and `tl` are for 2019."""

    editions: str = Field(",".join(EDITIONS), description="The editions, separated by commas.")

    def compare(
        self, atlas: Atlas, soil_log: SoilLog | None = None, **building: Any
    ) -> comparison.Comparison:
        values = {
            year: {name: getattr(self, field) for name, field in fields.items()}
            for year, fields in _FIELD_OF.items()
        }
        site, editions = self.arguments(*_TYPED), self.editions.split(",")
        return comparison.compare(
            **site, **building, editions=editions, values=values, soil_log=soil_log, atlas=atlas
        )


class ExistingBuildingQuery(Question):
    """An existing building at the site. It shares a query string with the site."""

    model_config = ConfigDict(extra="ignore")

    year: int | None = Field(None, description="When an existing building was built.")
    design_year: int | None = Field(None, description="When it was designed, in place of `year`.")
    design_edition: Words | None = Field(None, description="The edition of its design, if known.")
    storeys: Number | None = Field(None, description="Its number of storeys, for its period.")
    height: Number | None = Field(None, description="Its height in m, for its period.")
    period: Number | None = Field(None, description="Its period in s, if known.")
    importance: Number | None = Field(None, description="The I of a design to 2002; else 1.0.")


def given(description: str, example: object, default: Any = None) -> Any:
    return Field(default, description=description, examples=[example])
