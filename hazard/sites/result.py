"""The result for one site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NotRequired, TypedDict

from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.atlas.coverage import is_covered
from hazard.atlas.layer import Quality
from hazard.atlas.pack import Provenance
from hazard.atlas.samples import QUALITIES, Method
from hazard.errors import NoResultError
from hazard.notices import Notice
from hazard.positions.places import NearestVillage, nearest_village
from hazard.shapes import Key, Shape, Shaped, plain
from hazard.sites.notices import ESTIMATES
from hazard.sites.outcomes import Status
from hazard.sites.spectra import Design, Spectrum, ZoneDesign, tabulate
from hazard.standard.editions import EDITIONS
from hazard.standard.soil import Soil
from hazard.text import Language, Text, verbatim

_ESTIMATE_CODES = {caution.code for caution in ESTIMATES}


@dataclass(frozen=True, slots=True)
class Reading(Shaped):
    """A hazard value, with a 90% range for what the official map says there.

    Attributes:
        value: In g for an acceleration and in s for TL. A zone is a whole number.
        low: The low end of the range, in the same unit.
        high: The high end of the range.
        quality: Where the value comes from.
        source: The map that gave it. None for a value that the caller gave.
        contours: With the contour method, the two levels that it was read between.
    """

    value: float
    low: float
    high: float
    quality: Quality
    source: Provenance | None = None
    contours: tuple[float, float] | None = None

    _shape = Shape("value low high quality contours", contours=Key(kind=list[float], optional=True))


@dataclass(frozen=True, slots=True)
class FaultDistance:
    """A mapped fault, seen from a site.

    Attributes:
        name: As the imported file gives it.
        distance_km: From the site to the fault's trace, in km.
        magnitude: The largest moment magnitude Mw that it can produce, if known.
        slip_rate: In mm a year, if known.
    """

    name: str
    distance_km: float
    magnitude: float | None
    slip_rate: float | None

    @property
    def text(self) -> Text:
        """All of this as one sentence."""
        size = (
            Text("magnitude not known")
            if self.magnitude is None
            else Text("Mw {value:.1f}").format(value=self.magnitude)
        )
        slip = (
            Text("slip rate not known")
            if self.slip_rate is None
            else Text("{value:g} mm a year").format(value=self.slip_rate)
        )
        at = Text("{name} is {km:.1f} km away").format(name=self.name, km=self.distance_km)
        return verbatim("{at} ({size}; {slip}).").format(at=at, size=size, slip=slip)


@dataclass(frozen=True, slots=True)
class FaultCheck:
    """A site against the installed faults.

    Attributes:
        nearest: The nearest fault, whether or not clause 6.1.1 counts it.
        near_fault: Whether this is a near-fault site by that clause. None if the installed
            faults do not cover this area.
        governing: The closest fault that makes it a near-fault site, if there is one.
    """

    nearest: FaultDistance
    near_fault: bool | None
    governing: FaultDistance | None


@dataclass(frozen=True, slots=True, kw_only=True)
class RegencyRange:
    """The least and the greatest values among the villages of a regency or a city.

    Attributes:
        label: The regency and its province.
        code: Its Kemendagri code.
        villages: How many villages were looked up.
        ss_min: The least Ss on the map, in g.
        ss_max: The greatest Ss, in g.
        s1_min: The least S1, in g.
        s1_max: The greatest S1, in g.
        sdc_min: The lowest design category, for the site's own class and risk. None for SF.
        sdc_max: The highest design category.
    """

    label: str
    code: str
    villages: int
    ss_min: float
    ss_max: float
    s1_min: float
    s1_max: float
    sdc_min: str | None
    sdc_max: str | None

    @property
    def text(self) -> Text:
        """All of this in words."""
        text = Text(
            "{regency} is a large area, and this result is for one point in it. Among its "
            "{villages} villages, Ss is {ss_min:.3f} to {ss_max:.3f} g and S1 is {s1_min:.3f} to "
            "{s1_max:.3f} g."
        )
        if self.sdc_min:
            text += (
                Text("The design category is {sdc_min} in all of them.")
                if self.sdc_min == self.sdc_max
                else Text("The design category is {sdc_min} to {sdc_max}.")
            )
        return text.format(regency=self.label.partition(",")[0], **asdict(self))


class SpectralHazard(TypedDict):
    """The 2019 and 2012 values on bedrock, in g, with TL in s. Only 2012 has CRS and CR1."""

    ss: Reading | None
    s1: Reading | None
    pga: Reading | None
    tl: Reading | None
    crs: NotRequired[Reading | None]
    cr1: NotRequired[Reading | None]


class ZoneHazard(TypedDict):
    """The 2002 zone, from 1 to 6."""

    zone: Reading | None


class MapCitation(TypedDict):
    """A map or service that gave some of the values. `date` is when it was made or asked."""

    name: str
    source: str
    method: str
    layers: list[str]
    date: str | None


class Source(TypedDict):
    """The standard and the maps behind a result. `maps` is empty if every value was typed in."""

    standard: str
    map_year: str
    maps: list[MapCitation]


@dataclass(frozen=True, kw_only=True)
class SiteResult(Shaped):
    """The hazard values and design parameters of one site.

    Attributes:
        status: "ok", or why there is no result.
        reason: That cause in words. None if the status is "ok".
        edition: The year of the edition.
        lat: In WGS 84 degrees. None for a site given by its values alone.
        lon: In WGS 84 degrees.
        place: The label of the place that a name resolved to.
        soil: The row of the site tables that was used.
        risk: The risk category, "I" to "IV".
        method: How the map was read.
        conservative: Whether the design values are for the worst case in the range.
        hazard: The values on bedrock, by name: "ss", "s1", "pga" and so on, or "zone". One that
            is not known is None.
        design: The design parameters. None unless the status is "ok".
        notices: What to know before using the result, the most important first.
        faults: The nearest fault and the near-fault status. None means not checked: no faults
            are installed, or the site has no position in Indonesia.
        regency: The spread of values over a regency, where the site was named by one.
    """

    status: Status
    reason: Text | None
    edition: str
    lat: float | None
    lon: float | None
    place: str | None = None
    soil: Soil
    risk: str
    method: Method
    conservative: bool
    hazard: Mapping[str, Reading | None]
    design: Design | ZoneDesign | None
    notices: tuple[Notice, ...]
    faults: FaultCheck | None = None
    regency: RegencyRange | None = None

    _shape = Shape(
        "status message edition lat lon place nearest_village regency faults site_class risk",
        "method conservative quality is_estimate hazard design spectrum notices source",
        message="reason",
        hazard=Key("_hazard", "The values on bedrock.", SpectralHazard | ZoneHazard),
        spectrum=Key(
            lambda site: site.design and site.spectrum(), "Null without a design.", Spectrum | None
        ),
        source="_source",
    )

    @cached_property
    def nearest_village(self) -> NearestVillage | None:
        """The closest village, with its district. None without a position in Indonesia."""
        if self.lat is None or self.lon is None or not is_covered(self.lat, self.lon):
            return None
        return nearest_village(self.lat, self.lon)

    @property
    def site_class(self) -> str:
        """The class that was designed for, "SA" to "SF"."""
        return self.soil.site_class

    @property
    def message(self) -> str | None:
        """`reason` in English."""
        return self.reason.en if self.reason else None

    @property
    def quality(self) -> Quality | None:
        """The least trusted of the values that the spectrum rests on."""
        readings = [self.hazard[name] for name in EDITIONS[self.edition].required]
        qualities = [reading.quality for reading in readings if reading]
        return max(qualities, key=QUALITIES.index) if len(qualities) == len(readings) else None

    @property
    def is_estimate(self) -> bool:
        """Whether the spectrum rests on an estimate, and so is for screening only."""
        return any(notice.code in _ESTIMATE_CODES for notice in self.notices)

    def require_design(self) -> Design | ZoneDesign:
        """The design parameters. Without them, raises `NoResultError` with the reason."""
        if self.design is None:
            raise NoResultError(self.reason or self.status)
        return self.design

    def sa(self, period: ArrayLike, kind: str = "design") -> Floats:
        """Spectral acceleration at any periods.

        Args:
            period: One period or many, in s.
            kind: "design", "mcer", "vertical" or "vertical_mcer".

        Returns:
            Sa in g, in the shape of `period`.
        """
        return self.require_design().sa(period, kind)

    def spectrum(self, kind: str = "design") -> Spectrum:
        """The whole spectrum as a table.

        Args:
            kind: "design", "mcer", "vertical" or "vertical_mcer".

        Returns:
            Sa in g at periods in s.
        """
        return tabulate(self.require_design(), kind)

    def to_dict(self, language: Language = "en", spectrum: str = "design") -> dict[str, Any]:
        """The object that `lookup --json` prints and `/v1/lookup` returns.

        Args:
            language: Of the messages, "en" or "id".
            spectrum: The kind of spectrum to list.

        Returns:
            Plain values, ready for JSON. What is not known is None.
        """
        document: dict[str, Any] = plain(members_of(self, spectrum), language)
        return document

    @property
    def _hazard(self) -> Mapping[str, Reading | None]:
        return {**self.hazard, "tl": self.hazard.get("tl")} if "ss" in self.hazard else self.hazard

    @property
    def _source(self) -> Source:
        layers: dict[Provenance, list[str]] = {}
        for name, reading in self.hazard.items():
            if reading and reading.source:
                layers.setdefault(reading.source, []).append(name)
        maps = [
            MapCitation(
                name=pack.name,
                source=pack.source,
                method=pack.method,
                layers=names,
                date=pack.created[:10] or None,
            )
            for pack, names in layers.items()
        ]
        edition = EDITIONS[self.edition]
        return Source(standard=edition.title, map_year=edition.map_year, maps=maps)


def members_of(site: SiteResult, spectrum: str) -> dict[str, Any]:
    """The keys of `to_dict`, with their values not yet made plain."""
    return site._shape.members(site, spectrum=site.design and site.spectrum(spectrum))
