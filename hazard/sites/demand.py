"""Today's elastic demand on existing buildings, over that of the edition of their design."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Bools, Codes, Floats, Indices
from hazard.atlas.atlas import Atlas
from hazard.atlas.samples import NO_QUALITY, Samples
from hazard.sites.evaluation import Evaluation
from hazard.sites.existing import BASES, OLDER, YEARS, ExistingBuildings, PeriodBasis, Remark
from hazard.sites.inputs import Sites
from hazard.sites.notices import ESTIMATES, Caution
from hazard.sites.outcomes import StatusReason
from hazard.sites.pipeline import evaluate_sites
from hazard.standard.category import NO_CATEGORY
from hazard.standard.editions import SpectralEdition, ZonedEdition
from hazard.standard.parameters import DESIGN_OVER_MCER, zone_parameters
from hazard.standard.site_table import SiteTable
from hazard.standard.spectrum import design_sa, zone_sa

# A demand has the shape (3, 2, sites): its value, low and high, each at two places on the
# spectrum. Both are at T if that is known; otherwise they are the plateau and the 1 s value.
_VALUE, _LOW, _HIGH = range(3)
_DECIMALS = 4

# The hazard values that the user brings, by the year of their edition and by name.
OwnValues = Mapping[str, Mapping[str, Floats]]


class DemandStatus(StrEnum):
    """Whether a building has a demand ratio, and if not, why.

    Attributes:
        OK: It has a ratio.
        BEFORE_2003: It is older than the editions.
        NO_ZONE: It needs a 2002 zone, and none is known.
        NO_YEAR: It has no year and no edition.
        NO_RESULT: Its site has no spectrum, today or in the edition of its design.
    """

    OK = "ok"
    BEFORE_2003 = "before_2003"
    NO_ZONE = "no_zone"
    NO_YEAR = "no_year"
    NO_RESULT = "no_result"


STATUSES = tuple(DemandStatus)


@dataclass
class Demands:
    """Arrays in the order of the sites, with NaN for what is unknown.

    `status`, `edition` and `basis` index `STATUSES`, `YEARS` and `BASES`. `now` and `then` are
    Sa·Ie in g. `category`, `zone`, `quality`, `outcome` and `cautions` are those of the site in
    the edition of the design. `exceeded_zone` is 0 where today's demand exceeds that of no zone.
    """

    status: Indices
    edition: Indices
    period: Floats
    basis: Indices
    now: Floats
    then: Floats
    ratio: Floats
    low: Floats
    high: Floats
    exceeded_zone: Floats
    category: Codes
    zone: Floats
    quality: Codes
    outcome: Codes
    cautions: NDArray[np.uint32]
    remarks: NDArray[np.uint32]

    @property
    def is_estimate(self) -> Bools:
        return np.asarray(self.remarks & Remark.ESTIMATED_RATIO.value > 0)

    def remark(self, remark: Remark, rows: Bools | Indices) -> None:
        self.remarks[rows] |= np.uint32(remark)


def compare_demands(
    today: Evaluation, buildings: ExistingBuildings, own: OwnValues, atlas: Atlas
) -> Demands:
    """Of the editions that a building may have been designed to, the larger ratio is taken.

    If one of them has no spectrum, that one may be the larger, so there is no ratio.
    """
    found, (earliest, latest) = _unknown(buildings), buildings.editions()
    importance = np.nan_to_num(buildings.facts["importance"], nan=1.0)
    now = _demand(today, found.period, importance)
    found.now[:], found.edition[:] = now[_HIGH if today.conservative else _VALUE, 0], latest
    is_open = today.outcomes == StatusReason.OK.value
    largest, place = np.full(len(today), -np.inf), np.zeros(len(today), np.intp)
    for index, year in enumerate(map(str, YEARS)):
        rows = np.flatnonzero(is_open & (earliest <= index) & (index <= latest))
        if not rows.size:
            continue
        above = now[_HIGH if today.conservative else _VALUE][:, rows]
        if year == today.edition.year:  # whatever the map says, it says it on both sides
            then, in_then, below, (low, high) = today, rows, above, np.ones((2, 1))
        else:
            then, in_then = _in_edition(year, today, rows, own, atlas), np.arange(len(rows))
            demand = _demand(then, found.period[rows], importance[rows])
            below = demand[_LOW if today.conservative else _VALUE]
            low = (now[_LOW][:, rows] / demand[_HIGH]).max(axis=0)
            high = (now[_HIGH][:, rows] / demand[_LOW]).max(axis=0)
            found.cautions[rows] |= then.cautions
            if isinstance(then.edition, ZonedEdition):
                reduced = above / importance[rows]
                found.exceeded_zone[rows] = _exceeded_zone(then, found.period[rows], reduced)
        found.low[rows] = np.fmax(found.low[rows], low)
        found.high[rows] = np.fmax(found.high[rows], high)

        ratios = above / below
        ratio = np.nan_to_num(ratios.max(axis=0), nan=np.inf)
        governs = np.flatnonzero(ratio > largest[rows])
        rows, at = rows[governs], (ratios[1] > ratios[0])[governs].astype(np.intp)
        largest[rows], place[rows], found.edition[rows] = ratio[governs], at, index
        found.now[rows], found.then[rows] = above[at, governs], below[at, governs]
        _take_sites(found, rows, then, in_then[governs])

    has_ratio = np.isfinite(largest)
    found.ratio[has_ratio], found.high[~has_ratio] = largest[has_ratio], np.nan
    found.basis[place == 1] = BASES.index(PeriodBasis.ONE_SECOND)
    for values in (found.now, found.then, found.ratio, found.low, found.high):
        values.round(_DECIMALS, out=values)
    reasons = {
        DemandStatus.OK: has_ratio,
        DemandStatus.NO_RESULT: ~is_open,
        DemandStatus.NO_YEAR: ~buildings.is_dated,
        DemandStatus.BEFORE_2003: latest == OLDER,
        DemandStatus.NO_ZONE: ~np.isnan(found.exceeded_zone),
    }
    codes = list(map(STATUSES.index, reasons))
    found.status = np.select(list(reasons.values()), codes, STATUSES.index(DemandStatus.NO_RESULT))
    found.exceeded_zone[has_ratio] = np.nan
    _add_remarks(found, today, buildings, earliest, latest)
    return found


def _unknown(buildings: ExistingBuildings) -> Demands:
    period, basis = buildings.periods()
    count = len(period)
    now, then, ratio, low, high, exceeded_zone, zone = np.full((7, count), np.nan)
    return Demands(
        status=np.zeros(count, np.intp),
        edition=np.zeros(count, np.intp),
        period=period,
        basis=basis,
        now=now,
        then=then,
        ratio=ratio,
        low=low,
        high=high,
        exceeded_zone=exceeded_zone,
        category=np.full(count, NO_CATEGORY, np.uint8),
        zone=zone,
        quality=np.full(count, NO_QUALITY, np.uint8),
        outcome=np.zeros(count, np.uint8),
        cautions=np.zeros(count, np.uint32),
        remarks=np.zeros(count, np.uint32),
    )


def _in_edition(
    year: str, today: Evaluation, rows: Indices, own: OwnValues, atlas: Atlas
) -> Evaluation:
    """Some of today's sites, on today's soil."""
    given = {name: values[rows] for name, values in own[year].items() if name != "vs30"}
    sites = today.sites
    sites = Sites(sites.lat[rows], sites.lon[rows], today.soil[rows], sites.risk[rows], given)
    return evaluate_sites(sites, today.rules._replace(year=year), atlas)


def _take_sites(found: Demands, rows: Indices, then: Evaluation, sites: Indices) -> None:
    found.category[rows] = then.categories.governing[sites]
    found.quality[rows], found.outcome[rows] = then.quality[sites], then.outcomes[sites]
    found.zone[rows] = then.hazard["zone"].value[sites] if "zone" in then.hazard else np.nan


def _add_remarks(
    found: Demands,
    today: Evaluation,
    buildings: ExistingBuildings,
    earliest: Indices,
    latest: Indices,
) -> None:
    for remark, rows in buildings.remarks():
        found.remark(remark, rows)
    has_ratio = ~np.isnan(found.ratio)
    this_edition = YEARS.searchsorted(int(today.edition.year))
    rests_on_maps = (earliest != this_edition) & (
        ~np.isnan(found.low) | ~np.isnan(found.exceeded_zone)
    )
    cautions = (today.cautions | found.cautions) * rests_on_maps
    found.remark(Remark.ESTIMATED_RATIO, cautions & ESTIMATES.value > 0)
    found.remark(Remark.RATIO_ON_INFERRED_ZONE, cautions & Caution.INFERRED_ZONE.value > 0)
    found.remark(Remark.SOIL_ASSUMED, cautions & Caution.UNKNOWN_SOIL.value > 0)
    is_near_a_change = earliest < latest
    found.remark(Remark.MAY_BE_OLDER, is_near_a_change & (earliest == OLDER))
    found.remark(Remark.NEAR_A_CHANGE, is_near_a_change & (earliest != OLDER) & has_ratio)
    found.remark(Remark.AT_LEAST_THE_LOW_END, ~has_ratio & ~np.isnan(found.low))
    is_zoned = (has_ratio & ~np.isnan(found.zone)) | ~np.isnan(found.exceeded_zone)
    is_important = is_zoned & (today.design["ie"] > 1)
    found.remark(Remark.IMPORTANCE_ASSUMED, is_important & np.isnan(buildings.facts["importance"]))


def _demand(evaluation: Evaluation, period: Floats, importance: Floats) -> Floats:
    """Sa·Ie, or NaN where a site has no spectrum. Only an edition of zones takes `importance`."""
    edition, soil, hazard = evaluation.edition, evaluation.soil, evaluation.hazard
    if isinstance(edition, ZonedEdition):
        demand = _zone_demand(edition, soil, _bands(hazard["zone"]), period) * importance
    else:
        demand = _spectral_demand(edition, soil, hazard, period) * evaluation.design["ie"]
    demand[..., evaluation.outcomes != StatusReason.OK.value] = np.nan
    return demand


def _spectral_demand(
    edition: SpectralEdition, soil: Codes, hazard: Mapping[str, Samples], period: Floats
) -> Floats:
    sds = design_bands(edition.fa, soil, _bands(hazard["ss"]))
    sd1 = design_bands(edition.fv, soil, _bands(hazard["s1"]))
    tl = _bands(hazard["tl"]) if "tl" in hazard else np.full((3, 1), np.nan)
    # Sa rises with SDS. With SD1 it rises until T is on the plateau, and falls once T is below T0.
    on_plateau = sds[_HIGH] * period * np.fmax(1.0, period / tl[_HIGH])
    at_period = [
        design_sa(period, sds[_VALUE], sd1[_VALUE], tl[_VALUE]),
        design_sa(period, sds[_LOW], sd1[_LOW:], tl[_LOW]).min(axis=0),
        design_sa(period, sds[_HIGH], np.clip(on_plateau, sd1[_LOW], sd1[_HIGH]), tl[_HIGH]),
    ]
    return _at_two_places(period, np.array(at_period), sds, sd1)


def design_bands(table: SiteTable, soil: Codes, mapped: Floats) -> Floats:
    """SDS or SD1, and its least and greatest, which need not lie at the ends of the map's range."""
    value, low, high = mapped
    at = np.array(
        [value, table.least_between(soil, low, high), table.worst_between(soil, low, high)]
    )
    return np.asarray(DESIGN_OVER_MCER * table(soil, at) * at)


def _zone_demand(edition: ZonedEdition, soil: Codes, zones: Floats, period: Floats) -> Floats:
    of_zone = zone_parameters(edition, soil, zones)
    at_period = zone_sa(period, *(of_zone[name] for name in ("a0", "am", "ar", "tc")))
    return _at_two_places(period, at_period, of_zone["am"], of_zone["ar"])


def _exceeded_zone(then: Evaluation, period: Floats, now: Floats) -> Floats:
    """The highest zone whose C is below `now`. NaN unless only the zone is lacking."""
    assert isinstance(then.edition, ZonedEdition)
    zones = np.array(list(then.edition.zones), np.float64)[:, np.newaxis]
    demands = _zone_demand(then.edition, then.soil, zones, period)
    is_exceeded = ((now / demands).round(_DECIMALS) > 1).any(axis=1)
    lacks_zone = np.isnan(then.hazard["zone"].value) & ~np.isnan(demands[0, 0])
    lacks_zone &= then.outcomes != StatusReason.BAD_ZONE.value
    return np.where(lacks_zone, (is_exceeded * zones).max(axis=0), np.nan)


def _at_two_places(period: Floats, at_period: Floats, plateau: Floats, at_1s: Floats) -> Floats:
    has_period = ~np.isnan(period)
    return np.stack([np.where(has_period, at_period, each) for each in (plateau, at_1s)], axis=1)


def _bands(samples: Samples) -> Floats:
    return np.array([samples.value, samples.low, samples.high])
