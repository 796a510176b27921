"""The shapes of answers, for OpenAPI. Tests hold them to what the library returns."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from hazard.atlas.layer import Quality
from hazard.atlas.samples import Method
from hazard.positions.names import Place, PlaceLevel
from hazard.sites.outcomes import Status
from hazard.sites.spectra import SpectrumKind

Category = Literal["A", "B", "C", "D", "E", "F"]
Latitude = Annotated[float, Field(description="Degrees north, WGS 84.", examples=[-2.99])]
Longitude = Annotated[float, Field(description="Degrees east, WGS 84.", examples=[104.76])]


def _figure(meaning: str, unit: str, example: float) -> Any:
    description = f"{meaning}, in {unit}." if unit else f"{meaning}."
    return Field(description=description, examples=[example])


class PlaceOut(BaseModel):
    """A town from GeoNames, or a regency, district or village from Kemendagri."""

    label: str = Field(
        description="Unique, and good as `where`.", examples=["Palembang, Sumatera Selatan"]
    )
    name: str = Field(examples=["Palembang"])
    province: str = Field(examples=["Sumatera Selatan"])
    lat: Latitude
    lon: Longitude
    population: int | None = Field(description="Null where GeoNames has no figure.")
    level: PlaceLevel = Field(description="A `town` has no code.", examples=["town"])
    code: str | None = Field(description="The Kemendagri code, good as `where`.", examples=[None])

    @classmethod
    def of(cls, place: Place) -> PlaceOut:
        return cls(
            label=place.label,
            name=place.name,
            province=place.province,
            lat=place.lat,
            lon=place.lon,
            population=place.population or None,
            level=place.level,
            code=place.code or None,
        )


class NearestVillageOut(BaseModel):
    """The village whose point is closest. The site may lie in a neighbouring one."""

    label: str = Field(
        examples=["Kel. Sungai Buah, Kec. Ilir Timur Dua, Kota Palembang, Sumatera Selatan"]
    )
    village: str = Field(examples=["Kel. Sungai Buah"])
    district: str = Field(examples=["Kec. Ilir Timur Dua"])
    regency: str = Field(examples=["Kota Palembang"])
    province: str = Field(examples=["Sumatera Selatan"])
    code: str = Field(description="The village's Kemendagri code.")
    distance_km: float = _figure("The distance to its point", "km", 0.4)


class RegencyRangeOut(BaseModel):
    """The least and the greatest values among the villages of a regency or a city."""

    label: str = Field(examples=["Kab. Agam, Sumatera Barat"])
    code: str = Field(description="Its Kemendagri code.", examples=["13.06"])
    villages: int = Field(description="How many were looked up.")
    ss_min: float = _figure("The least Ss", "g", 0.9)
    ss_max: float = _figure("The greatest Ss", "g", 1.9)
    s1_min: float = _figure("The least S1", "g", 0.5)
    s1_max: float = _figure("The greatest S1", "g", 0.8)
    sdc_min: Category | None = Field(description="The lowest category, for this class and risk.")
    sdc_max: Category | None = Field(description="The highest category.")


class FaultDistanceOut(BaseModel):
    """A mapped fault, seen from the site."""

    name: str
    distance_km: float = _figure("The distance to its trace", "km", 8.2)
    magnitude: float | None = _figure("Its largest moment magnitude", "", 7.0)
    slip_rate: float | None = _figure("Its slip rate", "mm a year", 5.0)


class FaultCheckOut(BaseModel):
    """The site against the installed faults."""

    nearest: FaultDistanceOut
    near_fault: bool | None = Field(
        description="By clause 6.1.1. Null if the installed faults do not cover this area."
    )
    governing: FaultDistanceOut | None = Field(description="The closest fault that makes it so.")


class NoticeOut(BaseModel):
    """Something to know before using a result."""

    code: str = Field(description="Stable; the wording may improve.", examples=["unknown_soil"])
    message: str


class ReadingOut(BaseModel):
    """A hazard value, with a 90% range for what the official map says there."""

    value: float = Field(examples=[0.3])
    low: float = Field(examples=[0.3])
    high: float = Field(examples=[0.3])
    quality: Quality = Field(examples=["user"])
    contours: list[float] = Field(
        [], description="With the contour method: the two levels that were read between."
    )


class SpectralHazardOut(BaseModel):
    """2019 and 2012 values on bedrock. Unknown is null."""

    ss: ReadingOut | None = Field(description="MCER spectral acceleration at 0.2 s, in g.")
    s1: ReadingOut | None = Field(description="MCER spectral acceleration at 1 s, in g.")
    pga: ReadingOut | None = Field(description="MCEG peak ground acceleration, in g.")
    tl: ReadingOut | None = Field(description="Long-period transition, in s.")
    crs: ReadingOut | None = Field(None, description="Risk coefficient at 0.2 s (2012).")
    cr1: ReadingOut | None = Field(None, description="Risk coefficient at 1 s (2012).")


class ZoneHazardOut(BaseModel):
    """The 2002 zone."""

    zone: ReadingOut | None = Field(description="1 to 6.")


class DesignOut(BaseModel):
    """2019 and 2012 design parameters."""

    ss: float = _figure("The Ss that was designed for", "g", 0.3)
    s1: float = _figure("The S1 that was designed for", "g", 0.25)
    pga: float | None = _figure("The PGA that was designed for", "g", 0.15)
    fa: float = _figure("Site coefficient at short periods", "", 1.56)
    fv: float = _figure("Site coefficient at 1 s", "", 2.1)
    fpga: float | None = _figure("Site coefficient for PGA", "", 1.5)
    sms: float = _figure("Fa × Ss", "g", 0.468)
    sm1: float = _figure("Fv × S1", "g", 0.525)
    pgam: float | None = _figure("FPGA × PGA", "g", 0.225)
    sds: float = _figure("Design spectral acceleration at short periods", "g", 0.312)
    sd1: float = _figure("Design spectral acceleration at 1 s", "g", 0.35)
    t0: float = _figure("Start of the plateau", "s", 0.224359)
    ts: float = _figure("End of the plateau", "s", 1.121795)
    tl: float | None = _figure("Long-period transition", "s", 20)
    cv: float | None = _figure("Vertical coefficient (2019)", "", 0.9)
    ie: float = _figure("Importance factor", "", 1.0)
    sdc: Category = Field(description="Seismic design category.", examples=["D"])
    sdc_low: Category = Field(description="The category at the range's low end.", examples=["D"])
    sdc_high: Category = Field(description="The category at its high end.", examples=["D"])


class ZoneDesignOut(BaseModel):
    """2002 design parameters."""

    bedrock: float = _figure("Peak acceleration on bedrock", "g", 0.1)
    a0: float = _figure("Peak acceleration at the surface", "g", 0.15)
    am: float = _figure("Response factor on the plateau", "g", 0.38)
    ar: float = _figure("Numerator of the falling branch, Ar/T", "g·s", 0.23)
    tc: float = _figure("End of the plateau", "s", 0.6)


class SpectrumOut(BaseModel):
    """Every corner is a point, and straight lines between points stay within 1% of the curve."""

    kind: SpectrumKind
    periods: list[float] = Field(description="In s.", examples=[[0, 0.224359, 1.121795, 1.2]])
    sa: list[float] = Field(description="In g.", examples=[[0.1248, 0.312, 0.312, 0.29166667]])


class MapCitationOut(BaseModel):
    """A map that gave some of the values."""

    name: str
    source: str
    method: str
    layers: list[str] = Field(examples=[["ss", "s1", "pga"]])


class SourceOut(BaseModel):
    standard: str = Field(examples=["SNI 1726:2019"])
    map_year: str = Field(examples=["2017"])
    maps: list[MapCitationOut] = Field(description="Empty if every value was typed in.")


class LookupOut(BaseModel):
    """One site. `design` and `spectrum` are null, and `message` says why, unless it is `ok`."""

    status: Status
    message: str | None = Field(examples=[None])
    edition: str = Field(examples=["2019"])
    lat: Latitude | None
    lon: Longitude | None
    place: str | None = Field(description="What a name resolved to.", examples=[None])
    nearest_village: NearestVillageOut | None = Field(description="Null outside Indonesia.")
    regency: RegencyRangeOut | None = Field(description="Where a name stands for a regency.")
    faults: FaultCheckOut | None = Field(
        description="Null means not checked: no faults are installed, or there is no position."
    )
    site_class: str = Field(description="The class that was used.", examples=["SD"])
    risk: str = Field(examples=["II"])
    method: Method
    conservative: bool = Field(examples=[False])
    quality: Quality | None = Field(description="The least trusted value under the spectrum.")
    is_estimate: bool = Field(
        description="If true, the result is for screening, not for final design.", examples=[False]
    )
    hazard: SpectralHazardOut | ZoneHazardOut
    design: DesignOut | ZoneDesignOut | None
    spectrum: SpectrumOut | None
    notices: list[NoticeOut] = Field(description="The most important first.")
    source: SourceOut


class ComparisonOut(BaseModel):
    editions: dict[str, LookupOut] = Field(description="By year, the newest first.")
    ratios: dict[str, dict[str, float]] = Field(
        description="Newer over older. `sa_zero`, `sa_plateau` and `sa_long` compare Sa at T = 0, "
        "on the plateau and on the 1/T branch, and exist for any two editions with a result.",
        examples=[{"2019/2012": {"sds": 1.1, "sd1": 1.4}}],
    )


def described(description: str, example: object) -> Any:
    return Field(description=description, examples=[example])


class TermOut(BaseModel):
    """What a number stands for."""

    symbol: str = Field(examples=["V"])
    name: str = Field(examples=["Base shear"])
    unit: str = described("Empty for a pure number.", "kN")
    clause: str = described(
        "Where it comes from: the standard, or `given` or `assumed`.", "clause 7.8.1, equation 30"
    )
    decimals: int = described("How many decimals are worth showing.", 1)


class QuantityOut(TermOut):
    """A number with its symbol, unit and clause."""

    value: float = Field(examples=[1462.5])
