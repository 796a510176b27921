"""The result for one site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.atlas.layer import Quality
from hazard.atlas.pack import Provenance
from hazard.atlas.samples import QUALITIES, Method
from hazard.errors import NoResultError
from hazard.notices import Notice
from hazard.sites.notices import Caution
from hazard.sites.outcomes import Status
from hazard.sites.spectra import Design, Spectrum, ZoneDesign, tabulate
from hazard.standard.editions import EDITIONS
from hazard.standard.soil import Soil
from hazard.text import Language, Text


@dataclass(frozen=True, slots=True)
class Reading:
    """A hazard value, with a 90% range for what the official map says there.

    `source` is None for a value that the user gave. `contours` are the two levels that the
    contour method read between.
    """

    value: float
    low: float
    high: float
    quality: Quality
    source: Provenance | None = None
    contours: tuple[float, float] | None = None

    def to_dict(self) -> dict[str, Any]:
        reading = {"value": self.value, "low": self.low, "high": self.high}
        contours = {"contours": list(self.contours)} if self.contours else {}
        return {**reading, "quality": self.quality.value, **contours}


@dataclass(frozen=True, kw_only=True)
class SiteResult:
    """`design` is None, and `reason` says why, unless `status` is "ok"."""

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

    @property
    def site_class(self) -> str:
        return self.soil.site_class

    @property
    def message(self) -> str | None:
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
        doubts = (Caution.ESTIMATED.code, Caution.EXTRAPOLATED.code)
        return any(notice.code in doubts for notice in self.notices)

    def require_design(self) -> Design | ZoneDesign:
        if self.design is None:
            raise NoResultError(self.reason or self.status)
        return self.design

    def sa(self, period: ArrayLike, kind: str = "design") -> Floats:
        """Spectral acceleration in g: `design`, `mcer`, `vertical` or `vertical_mcer`."""
        return self.require_design().sa(period, kind)

    def spectrum(self, kind: str = "design") -> Spectrum:
        return tabulate(self.require_design(), kind)

    def to_dict(self, language: Language = "en", spectrum: str = "design") -> dict[str, Any]:
        """The object that `lookup --json` prints and `/v1/lookup` returns."""
        hazard = {name: reading and reading.to_dict() for name, reading in self.hazard.items()}
        if "ss" in hazard:
            hazard.setdefault("tl", None)
        return {
            "status": self.status.value,
            "message": self.reason and self.reason.say(language),
            "edition": self.edition,
            "lat": self.lat,
            "lon": self.lon,
            "place": self.place,
            "site_class": self.site_class,
            "risk": self.risk,
            "method": self.method.value,
            "conservative": self.conservative,
            "quality": self.quality and self.quality.value,
            "is_estimate": self.is_estimate,
            "hazard": hazard,
            "design": self.design and dict(vars(self.design)),
            "spectrum": self.design and _spectrum_dict(self.spectrum(spectrum)),
            "notices": [notice.to_dict(language) for notice in self.notices],
            "source": self._source_dict(),
        }

    def _source_dict(self) -> dict[str, Any]:
        layers: dict[Provenance, list[str]] = {}
        for name, reading in self.hazard.items():
            if reading and reading.source:
                layers.setdefault(reading.source, []).append(name)
        maps = [
            {"name": pack.name, "source": pack.source, "method": pack.method, "layers": names}
            for pack, names in layers.items()
        ]
        edition = EDITIONS[self.edition]
        return {"standard": edition.title, "map_year": edition.map_year, "maps": maps}


def _spectrum_dict(spectrum: Spectrum) -> dict[str, Any]:
    return {
        "kind": spectrum.kind.value,
        "periods": spectrum.periods.tolist(),
        "sa": spectrum.sa.tolist(),
    }
