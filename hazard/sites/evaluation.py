"""The results for many sites, as arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import isfinite, isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Codes, Floats
from hazard.atlas.layer import NodeFlag, Quality, ZoneLayer
from hazard.atlas.pack import Pack, Provenance
from hazard.atlas.samples import NO_PACK, QUALITIES, Method, Samples
from hazard.notices import Notice
from hazard.positions.typos import describe_typo
from hazard.sites.design import Categories
from hazard.sites.inputs import UNRECOGNISED, Sites
from hazard.sites.notices import WORDING, Caution
from hazard.sites.outcomes import CAUSES, Outcome
from hazard.sites.result import Reading, SiteResult
from hazard.sites.spectra import Design, ZoneDesign
from hazard.standard.category import CATEGORIES, Risk
from hazard.standard.editions import SpectralEdition, ZonedEdition
from hazard.standard.soil import Soil
from hazard.text import Text

_STATUS_NAMES = np.array([CAUSES[outcome].status.value for outcome in Outcome])
_QUALITY_NAMES = np.array([*QUALITIES, ""])
_CATEGORY_NAMES = np.array([*CATEGORIES, ""])
_CLASS_NAMES = np.array([soil.site_class for soil in Soil])


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """Results in the order of the sites.

    `evaluation["sds"]` is one column, `keys()` names them all, and `site(i)` is what `lookup`
    gives for that site. Unknown is NaN in a number column and "" in a text column. The fields
    hold internal codes.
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

    def __len__(self) -> int:
        return len(self.outcomes)

    def __repr__(self) -> str:
        return f"<Evaluation of {len(self)} sites by {self.edition.title}>"

    def __iter__(self) -> Iterator[SiteResult]:
        return map(self.site, range(len(self)))

    def keys(self) -> list[str]:
        return list(self._columns())

    def __getitem__(self, column: str) -> NDArray[Any]:
        values, names = self._columns()[column]
        return values if names is None else names.take(values)

    @property
    def quality(self) -> Codes:
        """The least trusted of the values that the spectrum rests on, as in `QUALITIES`."""
        qualities = [self.hazard[name].quality for name in self.edition.required]
        return np.asarray(np.maximum.reduce(qualities))

    def _columns(self) -> dict[str, tuple[NDArray[Any], NDArray[np.str_] | None]]:
        """Each column's values, with the names that they index if they are codes."""
        numbers: dict[str, Floats] = {}
        for name, samples in self.hazard.items():
            numbers |= {name: samples.value, f"{name}_low": samples.low}
            numbers[f"{name}_high"] = samples.high
        numbers |= {name: values for name, values in self.design.items() if name not in numbers}
        return {
            "status": (self.outcomes, _STATUS_NAMES),
            "site_class": (self.soil, _CLASS_NAMES),
            "quality": (self.quality, _QUALITY_NAMES),
            **{name: (values, None) for name, values in numbers.items()},
            "sdc": (self.categories.governing, _CATEGORY_NAMES),
        }

    def site(self, index: int) -> SiteResult:
        outcome, risk = Outcome(self.outcomes.item(index)), self.sites.risk.item(index)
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
            design=self._design(index) if outcome is Outcome.OK else None,
            notices=self.notices(index),
        )

    def reason(self, index: int) -> Text | None:
        """Why a site has no result, with the likely typo if its position looks mistyped."""
        outcome = Outcome(self.outcomes.item(index))
        if outcome is Outcome.OK:
            return None
        about_position = outcome in (Outcome.FOREIGN, Outcome.OPEN_SEA)
        cause = CAUSES[outcome]
        if about_position or cause.field in ("lat", "lon"):
            return self._with_typo(cause.text, index)
        return cause.text

    def notices(self, index: int) -> tuple[Notice, ...]:
        notices = []
        for caution in Caution(self.cautions.item(index)):
            text = WORDING[caution]
            if caution in (Caution.LIKELY_MISTYPED, Caution.POSITION_NOT_USED):
                text = self._with_typo(text, index)
            elif caution is Caution.CATEGORY_UNCERTAIN:
                _, lowest, highest = (CATEGORIES[codes[index]] for codes in self.categories)
                text = text.format(lowest=lowest, highest=highest)
            notices.append(Notice(caution.code, text))
        return tuple(notices)

    def _with_typo(self, text: Text, index: int) -> Text:
        typo = self.typos[index] and describe_typo(
            self.sites.lat.item(index), self.sites.lon.item(index)
        )
        return text + typo if typo else text

    def _reading(self, name: str, index: int) -> Reading | None:
        samples = self.hazard[name]
        values = [band.item(index) for band in (samples.value, samples.low, samples.high)]
        if isnan(values[0]):
            return None
        value, low, high = map(int, values) if name == "zone" else values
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
            return None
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


def _known(number: float) -> float | None:
    return number if isfinite(number) else None
