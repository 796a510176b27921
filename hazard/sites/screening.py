"""Finding the sites that cannot have a result, before and after the maps are read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from hazard.arrays import Bools, Codes
from hazard.atlas.coverage import Ground
from hazard.atlas.samples import Samples
from hazard.quantities import PLAUSIBLE
from hazard.sites.inputs import UNRECOGNISED, Sites
from hazard.sites.outcomes import BAD_VALUE, Outcome
from hazard.standard.editions import SNI_2002, Edition, ZonedEdition
from hazard.standard.soil import Soil

Finding = tuple[Outcome, Bools]


def record(outcomes: Codes, findings: Iterable[Finding]) -> None:
    """Note each site's first finding."""
    for outcome, sites in findings:
        if sites.any():
            outcomes[sites & (outcomes == Outcome.OK.value)] = outcome


def faulty_inputs(sites: Sites, edition: Edition) -> Iterator[Finding]:
    yield Outcome.BAD_LATITUDE, np.abs(sites.lat) > 90
    yield Outcome.BAD_LONGITUDE, np.abs(sites.lon) > 180
    yield Outcome.BAD_SITE_CLASS, sites.soil == UNRECOGNISED
    yield Outcome.BAD_RISK, sites.risk == UNRECOGNISED
    for name, values in sites.given.items():
        if name == "zone" and name in edition.layers:
            yield Outcome.BAD_ZONE, ~np.isin(values, list(SNI_2002.zones)) & ~np.isnan(values)
        elif name == "vs30" or name in edition.layers:
            low, high = PLAUSIBLE[name]
            yield BAD_VALUE[name], (values < low) | (values > high)


def unusable_positions(sites: Sites, edition: Edition, ground: Codes) -> Iterator[Finding]:
    """A site that brings its own values needs no position."""
    needs_map = np.zeros(len(sites), dtype=np.bool_)
    for name in edition.required:
        needs_map |= np.isnan(sites.given[name]) if name in sites.given else True
    yield Outcome.NO_POSITION, needs_map & (np.isnan(sites.lat) | np.isnan(sites.lon))
    yield Outcome.ZERO_POSITION, needs_map & (sites.lat == 0) & (sites.lon == 0)
    yield Outcome.FOREIGN, needs_map & (ground == Ground.FOREIGN.value)
    yield Outcome.OPEN_SEA, needs_map & (ground == Ground.OPEN_SEA.value)


def missing_spectra(
    hazard: Mapping[str, Samples], edition: Edition, soil: Codes
) -> Iterator[Finding]:
    zoned = isinstance(edition, ZonedEdition)
    for name in edition.required:
        yield Outcome.NO_ZONE_MAP if zoned else Outcome.NO_DATA, np.isnan(hazard[name].value)
    yield Outcome.SPECIAL_SOIL, soil == Soil.SF.value
    if zoned:
        yield Outcome.ROCK_IN_2002, np.isin(soil, (Soil.SA, Soil.SB, Soil.SB_UNMEASURED))
