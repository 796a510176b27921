"""Why a site has no result, and finding the sites that have none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from enum import IntEnum, StrEnum, auto
from typing import NamedTuple

import numpy as np

from hazard.arrays import Bools, Codes
from hazard.atlas.coverage import Ground
from hazard.atlas.samples import Samples
from hazard.quantities import PLAUSIBLE, TERMS
from hazard.sites.inputs import UNRECOGNISED, Sites
from hazard.standard.choices import RISK_FORMS, SOIL_FORMS
from hazard.standard.editions import Edition, ZonedEdition
from hazard.standard.soil import Soil
from hazard.text import Text, verbatim


class Status(StrEnum):
    """Whether a site has a result, and if not, why.

    Attributes:
        OK: There is a result.
        MISSING_POSITION: The site has no position, and no values of its own.
        INVALID_POSITION: The position cannot be read, or is not on Earth.
        INVALID_INPUT: Another input cannot be used.
        OUTSIDE_INDONESIA: The site is in another country.
        TOO_FAR_OFFSHORE: The site is more than 200 km from Indonesian land.
        NO_DATA: No installed map has a value there.
        NO_ZONE_MAP: No installed map gives a zone there.
        SITE_STUDY_REQUIRED: The site class is SF. The hazard values are still given.
        NO_SPECTRUM: The edition has no spectrum for this soil.
    """

    OK = "ok"
    MISSING_POSITION = "missing_position"
    INVALID_POSITION = "invalid_position"
    INVALID_INPUT = "invalid_input"
    OUTSIDE_INDONESIA = "outside_indonesia"
    TOO_FAR_OFFSHORE = "too_far_offshore"
    NO_DATA = "no_data"
    NO_ZONE_MAP = "no_zone_map"
    SITE_STUDY_REQUIRED = "site_study_required"
    NO_SPECTRUM = "no_spectrum"


class StatusReason(IntEnum):
    """The exact cause. Several causes can share one status."""

    OK = 0
    NO_POSITION = auto()
    ZERO_POSITION = auto()
    BAD_LATITUDE = auto()
    BAD_LONGITUDE = auto()
    BAD_SITE_CLASS = auto()
    BAD_RISK = auto()
    BAD_VS30 = auto()
    BAD_SS = auto()
    BAD_S1 = auto()
    BAD_PGA = auto()
    BAD_TL = auto()
    BAD_ZONE = auto()
    FOREIGN = auto()
    OPEN_SEA = auto()
    NO_DATA = auto()
    NO_ZONE_MAP = auto()
    SPECIAL_SOIL = auto()
    ROCK_IN_A_ZONE = auto()


class Cause(NamedTuple):
    """`field` is set where the input itself is at fault."""

    status: Status
    text: Text
    field: str | None = None


BAD_VALUE = {
    "vs30": StatusReason.BAD_VS30,
    "ss": StatusReason.BAD_SS,
    "s1": StatusReason.BAD_S1,
    "pga": StatusReason.BAD_PGA,
    "tl": StatusReason.BAD_TL,
    "zone": StatusReason.BAD_ZONE,
}


def _out_of_range(field: str) -> Cause:
    text = Text("{symbol} must be a number in {unit}, from {low} to {high}.")
    (low, high), symbol, unit = PLAUSIBLE[field], TERMS[field].symbol, TERMS[field].unit
    return Cause(
        Status.INVALID_INPUT, text.format(symbol=symbol, unit=unit, low=low, high=high), field
    )


CAUSES = {
    StatusReason.OK: Cause(Status.OK, verbatim("")),
    StatusReason.NO_POSITION: Cause(
        Status.MISSING_POSITION,
        Text(
            "No position: give a latitude and a longitude, or both Ss and S1 (for 2002, the zone)."
        ),
        "lat",
    ),
    StatusReason.ZERO_POSITION: Cause(
        Status.MISSING_POSITION,
        Text("The position is 0, 0, which usually stands for a missing one."),
        "lat",
    ),
    StatusReason.BAD_LATITUDE: Cause(
        Status.INVALID_POSITION,
        Text("Latitude must be between -90 and 90."),
        "lat",
    ),
    StatusReason.BAD_LONGITUDE: Cause(
        Status.INVALID_POSITION,
        Text("Longitude must be between -180 and 180."),
        "lon",
    ),
    StatusReason.BAD_SITE_CLASS: Cause(
        Status.INVALID_INPUT,
        Text("The site class is not recognised.") + SOIL_FORMS,
        "site_class",
    ),
    StatusReason.BAD_RISK: Cause(
        Status.INVALID_INPUT,
        Text("The risk category is not recognised.") + RISK_FORMS,
        "risk",
    ),
    StatusReason.BAD_VS30: _out_of_range("vs30"),
    StatusReason.BAD_SS: _out_of_range("ss"),
    StatusReason.BAD_S1: _out_of_range("s1"),
    StatusReason.BAD_PGA: _out_of_range("pga"),
    StatusReason.BAD_TL: _out_of_range("tl"),
    StatusReason.BAD_ZONE: Cause(
        Status.INVALID_INPUT,
        Text("The zone must be a whole number from 1 to 6."),
        "zone",
    ),
    StatusReason.FOREIGN: Cause(
        Status.OUTSIDE_INDONESIA,
        Text("This position is outside Indonesia."),
    ),
    StatusReason.OPEN_SEA: Cause(
        Status.TOO_FAR_OFFSHORE,
        Text("This position is at sea, more than 200 km from Indonesian land."),
    ),
    StatusReason.NO_DATA: Cause(
        Status.NO_DATA,
        Text("No installed map has a value at this position."),
    ),
    StatusReason.NO_ZONE_MAP: Cause(
        Status.NO_ZONE_MAP,
        Text(
            "None of the installed zone maps gives a zone at this position. Give the zone with "
            "`zone`, or add a map with `import_map()` or `digitise()`."
        ),
    ),
    StatusReason.SPECIAL_SOIL: Cause(
        Status.SITE_STUDY_REQUIRED,
        Text(
            "Site class SF needs a site-specific study; the standard's tables give it no spectrum."
        ),
    ),
    StatusReason.ROCK_IN_A_ZONE: Cause(
        Status.NO_SPECTRUM,
        Text(
            "This edition has no spectrum for rock, only for hard, medium and soft soil (SC, SD, "
            "SE)."
        ),
    ),
}

Finding = tuple[StatusReason, Bools]


def note_first(outcomes: Codes, findings: Iterable[Finding]) -> None:
    """Note each site's first finding."""
    for outcome, sites in findings:
        if np.count_nonzero(sites):
            outcomes[sites & (outcomes == StatusReason.OK.value)] = outcome


def faulty_inputs(sites: Sites, edition: Edition) -> Iterator[Finding]:
    yield StatusReason.BAD_LATITUDE, np.abs(sites.lat) > 90
    yield StatusReason.BAD_LONGITUDE, np.abs(sites.lon) > 180
    yield StatusReason.BAD_SITE_CLASS, sites.soil == UNRECOGNISED
    yield StatusReason.BAD_RISK, sites.risk == UNRECOGNISED
    for name, values in sites.given.items():
        if name == "zone" and isinstance(edition, ZonedEdition):
            yield StatusReason.BAD_ZONE, ~np.isin(values, list(edition.zones)) & ~np.isnan(values)
        elif name == "vs30" or name in edition.layers:
            low, high = PLAUSIBLE[name]
            yield BAD_VALUE[name], (values < low) | (values > high)


def unusable_positions(sites: Sites, edition: Edition, ground: Codes) -> Iterator[Finding]:
    """A site that brings its own values needs no position."""
    needs_map = np.zeros(len(sites), dtype=np.bool_)
    for name in edition.required:
        needs_map |= np.isnan(sites.given[name]) if name in sites.given else True
    yield StatusReason.NO_POSITION, needs_map & (np.isnan(sites.lat) | np.isnan(sites.lon))
    yield StatusReason.ZERO_POSITION, needs_map & (sites.lat == 0) & (sites.lon == 0)
    yield StatusReason.FOREIGN, needs_map & (ground == Ground.FOREIGN.value)
    yield StatusReason.OPEN_SEA, needs_map & (ground == Ground.OPEN_SEA.value)


def missing_spectra(
    hazard: Mapping[str, Samples], edition: Edition, soil: Codes
) -> Iterator[Finding]:
    zoned = isinstance(edition, ZonedEdition)
    for name in edition.required:
        yield (
            StatusReason.NO_ZONE_MAP if zoned else StatusReason.NO_DATA,
            np.isnan(hazard[name].value),
        )
    yield StatusReason.SPECIAL_SOIL, soil == Soil.SF.value
    if zoned:
        yield StatusReason.ROCK_IN_A_ZONE, np.isin(soil, (Soil.SA, Soil.SB, Soil.SB_UNMEASURED))
