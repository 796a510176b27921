"""The results for many sites, as arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from math import isfinite, isnan
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Bools, Codes, Floats, Indices
from hazard.atlas.faults import FaultSamples
from hazard.atlas.layer import NodeFlag, Quality, ZoneLayer
from hazard.atlas.pack import Pack, Provenance
from hazard.atlas.samples import NO_PACK, QUALITIES, Method, Samples
from hazard.notices import Notice
from hazard.official.values import StoredSite
from hazard.positions.typos import describe_typo
from hazard.quantities import PLAUSIBLE
from hazard.sites.inputs import UNRECOGNISED, Sites
from hazard.sites.labels import ESTIMATE_MARK
from hazard.sites.notices import ESTIMATES, IN_WORDS, WORDING, Caution
from hazard.sites.options import Rules
from hazard.sites.outcomes import CAUSES, StatusReason
from hazard.sites.result import FaultCheck, FaultDistance, Reading, SiteResult
from hazard.sites.spectra import Design, ZoneDesign
from hazard.standard.category import CATEGORIES, Risk
from hazard.standard.editions import SpectralEdition, ZonedEdition
from hazard.standard.soil import Soil
from hazard.text import Text

_STATUS_NAMES = np.array([CAUSES[outcome].status.value for outcome in StatusReason])
_QUALITY_NAMES = np.array([*QUALITIES, ""])
_CATEGORY_NAMES = np.array([*CATEGORIES, ""])
_CLASS_NAMES = np.array([soil.site_class for soil in Soil])
_RISK_NAMES = np.array([*(risk.name for risk in Risk), ""])


class Categories(NamedTuple):
    """Indices into `CATEGORIES`: the one to design for, and those at the ends of the range."""

    governing: Codes
    lowest: Codes
    highest: Codes


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """Results in the order of the sites.

    `evaluation["sds"]` is one column, `keys()` names them all, and `site(i)` is what `lookup`
    gives for that site. Unknown is NaN in a number column and "" in a text column. The columns
    are those of a batch, in the same units:

    - `status`, `message` and `warning` (in English), and `notices` (codes, between spaces);
    - `edition`, `site_class` or `site_class_used`, `risk_used`, `lat_wgs84` and `lon_wgs84`;
    - `quality`, `pga_quality` and `is_estimate`;
    - each layer, such as `ss`, with `_low` and `_high`, and `_used` if `conservative`;
    - the fields of `Design` or `ZoneDesign`, with `sdc`, `sdc_low` and `sdc_high`;
    - with faults installed: `nearest_fault`, `fault_distance_km`, and `near_fault`, which is
      1, 0, or NaN where it was not checked.

    Attributes:
        edition: The edition that was applied.
        method: How the map was read.
        conservative: Whether the design values are for the worst case in the range.
        packs: The edition's maps, the governing one first.
        sites: The inputs, as arrays.
        soil: Internal codes, behind the column `site_class`.
        outcomes: Internal codes, behind `status` and `message`.
        typos: Internal codes for the likely slip in a position.
        cautions: Internal codes, behind `notices`.
        hazard: Each layer's samples, behind `ss`, `ss_low` and so on.
        design: The design parameters, by name.
        categories: Internal codes, behind `sdc`, `sdc_low` and `sdc_high`.
        faults: The faults at each site. None if none are installed.
    """

    edition: SpectralEdition | ZonedEdition
    method: Method
    conservative: bool
    packs: tuple[Pack, ...]
    sites: Sites
    soil: Codes
    outcomes: Codes
    typos: Codes
    cautions: NDArray[np.uint32]
    hazard: dict[str, Samples]
    design: dict[str, Floats]
    categories: Categories
    faults: FaultSamples | None = None

    def __len__(self) -> int:
        return len(self.outcomes)

    def __repr__(self) -> str:
        return f"<Evaluation of {len(self)} sites by {self.edition.title}>"

    def __iter__(self) -> Iterator[SiteResult]:
        return map(self.site, range(len(self)))

    def keys(self) -> list[str]:
        """The names of the columns, so that `pandas.DataFrame(dict(evaluation))` works."""
        return list(self._columns())

    def __getitem__(self, column: str) -> NDArray[Any]:
        found = self._columns()[column]
        return found() if callable(found) else found

    @property
    def rules(self) -> Rules:
        """The edition, the method and `conservative`, as the pipeline takes them."""
        return Rules(self.edition.year, self.method, self.conservative)

    @property
    def mends(self) -> Codes:
        """An earlier name of `typos`."""
        return self.typos

    @property
    def is_estimate(self) -> Bools:
        """Whether each spectrum rests on an estimate, and so is for screening only."""
        return (self.cautions & ESTIMATES.value).astype(np.bool_)

    @property
    def soil_used(self) -> Codes:
        """`UNRECOGNISED` where the class or Vs30 that was given could not be read."""
        low, high = PLAUSIBLE["vs30"]
        vs30 = self.sites.given.get("vs30", low)
        is_unread = (self.sites.soil == UNRECOGNISED) | (vs30 < low) | (vs30 > high)
        return np.where(is_unread, np.uint8(UNRECOGNISED), self.soil)

    @property
    def quality(self) -> Codes:
        """The least trusted of the values that the spectrum rests on, as in `QUALITIES`."""
        qualities = [self.hazard[name].quality for name in self.edition.required]
        return np.asarray(np.maximum.reduce(qualities))

    def _columns(self) -> dict[str, NDArray[Any] | Callable[[], NDArray[Any]]]:
        """A column of text is made only when it is asked for."""
        columns: dict[str, NDArray[Any] | Callable[[], NDArray[Any]]] = {
            "status": partial(_STATUS_NAMES.take, self.outcomes),
            "site_class": partial(_CLASS_NAMES.take, self.soil),
            "quality": lambda: _QUALITY_NAMES.take(self.quality),
        }
        for name, samples in self.hazard.items():
            columns |= {name: samples.value, f"{name}_low": samples.low}
            columns[f"{name}_high"] = samples.high
            if self.conservative and name in self.design:
                columns[f"{name}_used"] = self.design[name]
        columns |= {name: values for name, values in self.design.items() if name not in columns}
        for name, codes in zip(("sdc", "sdc_low", "sdc_high"), self.categories, strict=True):
            columns[name] = partial(_CATEGORY_NAMES.take, codes)
        if "pga" in self.hazard:
            columns["pga_quality"] = lambda: _QUALITY_NAMES.take(self.hazard["pga"].quality)
        if (faults := self.faults) is not None:
            columns["nearest_fault"] = lambda: np.array([*faults.names, ""]).take(faults.nearest)
            columns["fault_distance_km"] = faults.km
            columns["near_fault"] = lambda: np.where(faults.checked, faults.near, np.nan)
        return columns | {
            "is_estimate": lambda: self.is_estimate,
            "edition": partial(np.full, len(self), self.edition.year),
            "site_class_used": lambda: np.where(
                self.soil_used == UNRECOGNISED, "", _CLASS_NAMES.take(self.soil)
            ),
            "risk_used": partial(_RISK_NAMES.take, self.sites.risk, mode="clip"),
            "lat_wgs84": self.sites.lat,
            "lon_wgs84": self.sites.lon,
            "message": lambda: self._words(self.outcomes, lambda i: str(self.reason(i) or "")),
            "warning": lambda: self._words(self.cautions, self._warning),
            "notices": lambda: self._words(self.cautions, self._notice_codes),
        }

    def _words(self, kinds: NDArray[Any], write: Callable[[int], str]) -> NDArray[np.object_]:
        """Written once for each kind of site, and apart for each with a story of its own."""
        apart = (self.typos != 0) | (self.cautions & Caution.OFFICIAL_NOT_OBTAINED.value != 0)
        kinds = np.where(apart, -1 - np.arange(len(self)), kinds)
        _, examples, which = np.unique(kinds, return_index=True, return_inverse=True)
        return np.array(list(map(write, examples.tolist())), object).take(which)

    def _notice_codes(self, index: int) -> str:
        return " ".join(caution.code for caution in Caution(self.cautions.item(index)))

    def _warning(self, index: int) -> str:
        said = {notice.code: notice.message for notice in self.notices(index)}
        mark = [f"{ESTIMATE_MARK}."] if self.cautions.item(index) & ESTIMATES else []
        worded = (*IN_WORDS, Caution.OFFICIAL_NOT_OBTAINED)
        return " ".join([*mark, *(said[each.code] for each in worded if each.code in said)])

    def site(self, index: int) -> SiteResult:
        """The site at `index`, as one result."""
        outcome, risk = StatusReason(self.outcomes.item(index)), self.sites.risk.item(index)
        return SiteResult(
            status=CAUSES[outcome].status,
            reason=self.reason(index),
            edition=self.edition.year,
            lat=_known(self.sites.lat.item(index)),
            lon=_known(self.sites.lon.item(index)),
            soil=Soil(self.soil.item(index)),
            risk="" if risk == UNRECOGNISED else Risk(risk).name,
            method=self.method,
            conservative=self.conservative,
            hazard={name: self._reading(name, index) for name in self.hazard},
            design=self._design(index) if outcome is StatusReason.OK else None,
            notices=self.notices(index),
            faults=self._fault_check(index),
        )

    def reason(self, index: int) -> Text | None:
        """Why a site has no result, with the likely typo if its position looks mistyped."""
        outcome = StatusReason(self.outcomes.item(index))
        if outcome is StatusReason.OK:
            return None
        about_position = outcome in (StatusReason.FOREIGN, StatusReason.OPEN_SEA)
        cause = CAUSES[outcome]
        if about_position or cause.field in ("lat", "lon"):
            return self._with_typo(cause.text, index)
        return cause.text

    def notices(self, index: int) -> tuple[Notice, ...]:
        """The notices of the site at `index`, the most important first."""
        notices = _worded(self.cautions.item(index))
        return tuple(
            each if isinstance(each, Notice) else Notice(each.code, self._wording(each, index))
            for each in notices
        )

    def _wording(self, caution: Caution, index: int) -> Text:
        text = WORDING[caution]
        if caution is Caution.CATEGORY_UNCERTAIN:
            return _between(self.categories.lowest.item(index), self.categories.highest.item(index))
        if caution is Caution.OFFICIAL_NOT_OBTAINED:
            return text + cast(Text, self._answer(index))
        if caution is Caution.NEAR_FAULT:
            check = self._fault_check(index)
            return text + (check.governing or check.nearest).text if check else text
        return self._with_typo(text, index)

    def _answer(self, index: int) -> StoredSite | Text | None:
        return self.sites.official.at(index % len(self)) if self.sites.official else None

    def _with_typo(self, text: Text, index: int) -> Text:
        typo = self.typos[index] and describe_typo(
            self.sites.lat.item(index), self.sites.lon.item(index)
        )
        return text + typo if typo else text

    def _fault_check(self, index: int) -> FaultCheck | None:
        found = self.faults
        if found is None or found.nearest.item(index) < 0:
            return None

        def distance(which: Indices, km: Floats) -> FaultDistance:
            fault = found.faults[which.item(index)]
            return FaultDistance(fault.name, km.item(index), fault.magnitude, fault.slip_rate)

        nearest = distance(found.nearest, found.km)
        if found.governing.item(index) >= 0:
            return FaultCheck(nearest, True, distance(found.governing, found.governing_km))
        return FaultCheck(nearest, False if found.checked.item(index) else None, None)

    def _reading(self, name: str, index: int) -> Reading | None:
        samples = self.hazard[name]
        if isnan(value := samples.value.item(index)):
            return None
        low, high = samples.low.item(index), samples.high.item(index)
        if name == "zone":
            value, low, high = int(value), int(low), int(high)
        quality = QUALITIES[samples.origin.item(index)]
        if samples.flags.item(index) & NodeFlag.EXTRAPOLATED.value:
            quality = Quality.EXTRAPOLATED
        contours = None
        if samples.contours is not None and not isnan(samples.contours[index, 0]):
            contours = (samples.contours.item(index, 0), samples.contours.item(index, 1))
        return Reading(value, low, high, quality, self._source(name, index), contours)

    def _source(self, name: str, index: int) -> Provenance | None:
        pack_index = self.hazard[name].pack.item(index)
        if pack_index == NO_PACK:
            is_typed = QUALITIES[self.hazard[name].origin.item(index)] is Quality.USER
            return None if is_typed else cast(StoredSite, self._answer(index)).provenance
        pack = self.packs[pack_index]
        if isinstance(layer := pack.layer(name), ZoneLayer):
            cited = layer.source_at(self.sites.lat.item(index), self.sites.lon.item(index))
            return pack.provenance.citing(cited)
        return pack.provenance

    def _design(self, index: int) -> Design | ZoneDesign:
        numbers: dict[str, Any] = {
            name: _known(values.item(index)) for name, values in self.design.items()
        }
        if isinstance(self.edition, ZonedEdition):
            return ZoneDesign(**numbers)
        sdc, sdc_low, sdc_high = (CATEGORIES[codes.item(index)] for codes in self.categories)
        return Design(**numbers, sdc=sdc, sdc_low=sdc_low, sdc_high=sdc_high)


_WORDED_BY_SITE = (
    Caution.LIKELY_MISTYPED
    | Caution.POSITION_NOT_USED
    | Caution.CATEGORY_UNCERTAIN
    | Caution.OFFICIAL_NOT_OBTAINED
    | Caution.NEAR_FAULT
)


@cache
def _worded(cautions: int) -> list[Notice | Caution]:
    """Each caution as a notice, unless its words depend on the site."""
    return [
        each if each in _WORDED_BY_SITE else Notice(each.code, WORDING[each])
        for each in Caution(cautions)
    ]


@cache
def _between(lowest: int, highest: int) -> Text:
    text = WORDING[Caution.CATEGORY_UNCERTAIN]
    return text.format(lowest=CATEGORIES[lowest], highest=CATEGORIES[highest])


def _known(number: float) -> float | None:
    return number if isfinite(number) else None
