"""The one path that every site takes: screen, sample the map, apply the standard."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, islice

import numpy as np

from hazard.arrays import FEW, Bools, Codes, Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.coverage import Ground, ground_at, has_coverage
from hazard.atlas.faults import FaultSamples, raise_range_near_faults
from hazard.atlas.layer import Quality
from hazard.atlas.layer_files import DECIMALS
from hazard.atlas.samples import Method, Samples
from hazard.positions.typos import likely_typos
from hazard.sites import notices
from hazard.sites.evaluation import Categories, Evaluation
from hazard.sites.inputs import UNRECOGNISED, Sites
from hazard.sites.notices import Caution
from hazard.sites.options import Rules
from hazard.sites.outcomes import (
    StatusReason,
    faulty_inputs,
    missing_spectra,
    note_first,
    unusable_positions,
)
from hazard.standard.category import IMPORTANCE, NO_CATEGORY, Risk, design_category
from hazard.standard.editions import Edition, SpectralEdition, ZonedEdition
from hazard.standard.parameters import DESIGN_OVER_MCER, spectral_parameters, zone_parameters
from hazard.standard.soil import Soil, class_from_vs30


def evaluate_sites(
    sites: Sites,
    rules: Rules,
    atlas: Atlas,
    faults: FaultSamples | None = None,
) -> Evaluation:
    """A site that has no result gets an outcome that says why, and never affects another.

    `faults` may be those of an earlier evaluation of the same positions, to save finding them.
    """
    count, edition = len(sites), rules.edition
    method, conservative = rules.method, rules.conservative
    ground = ground_at(sites.lat, sites.lon)
    typos = _typos(sites, ground)
    outcomes = np.zeros(count, dtype=np.uint8)
    note_first(outcomes, faulty_inputs(sites, edition))
    note_first(outcomes, unusable_positions(sites, edition, ground))
    usable = outcomes == StatusReason.OK.value

    covered = has_coverage(ground)
    if faults is None and atlas.faults is not None:
        faults = atlas.faults.sample(np.where(covered, sites.lat, np.nan), sites.lon)
    hazard = _hazard_values(sites, edition, atlas, method, usable, covered, faults)
    soil, disagrees = _settle_soil(sites)
    note_first(outcomes, missing_spectra(hazard, edition, soil))
    ok = outcomes == StatusReason.OK.value

    risk = np.where(sites.risk == UNRECOGNISED, np.uint8(Risk.II), sites.risk)
    design, categories = _design_values(edition, hazard, soil, risk, conservative)
    design = dict(zip(design, _tidied([*design.values()]), strict=True))
    if (failed := (~ok).nonzero()[0]).size:
        for values in design.values():
            values[failed] = np.nan
        for codes in categories:
            codes[failed] = NO_CATEGORY

    packs = atlas.packs_of(edition.year)
    on_hazard = chain(
        notices.about_position(sites, ground, typos),
        notices.about_faults(faults),
        notices.about_packs(hazard, packs),
        notices.about_hazard(hazard, edition),
    )
    on_design = chain(
        [(Caution.CLASS_DISAGREES_WITH_VS30, disagrees)],
        notices.about_soil(sites, soil, edition),
        notices.about_design(hazard, categories, edition, conservative),
    )
    raised = notices.about_nodes(hazard, edition)
    raised |= notices.combine(on_hazard, count) * usable | notices.combine(on_design, count) * ok
    return Evaluation(
        edition=edition,
        method=method,
        conservative=conservative,
        packs=packs,
        sites=sites,
        soil=soil,
        outcomes=outcomes,
        typos=typos,
        cautions=raised,
        hazard=hazard,
        design=design,
        categories=categories,
        faults=faults,
    )


def _typos(sites: Sites, ground: Codes) -> Codes:
    typos = np.zeros(len(sites), dtype=np.uint8)
    adrift = (ground != Ground.LAND.value).nonzero()[0]
    if adrift.size:
        typos[adrift] = likely_typos(sites.lat[adrift], sites.lon[adrift])
    return typos


def _hazard_values(
    sites: Sites,
    edition: Edition,
    atlas: Atlas,
    method: Method,
    usable: Bools,
    covered: Bools,
    faults: FaultSamples | None,
) -> dict[str, Samples]:
    """The user's own values where there are any, then the service's, and the maps' elsewhere."""
    covered = usable & covered
    if np.count_nonzero(covered):
        lat = np.where(covered, sites.lat, np.nan)
        hazard = atlas.sample(edition.year, edition.layers, lat, sites.lon, method)
    else:
        hazard = {name: Samples.unknown(len(sites)) for name in edition.layers}
    for name, samples in hazard.items():
        if sites.official:
            values = sites.official.values(name)
            known = ~np.isnan(values)
            samples.put(sites.official.rows[known], Samples.exact(values[known], Quality.OFFICIAL))
        if name in sites.given:
            own = np.flatnonzero(usable & ~np.isnan(sites.given[name]))
            samples.put(own, Samples.exact(sites.given[name][own], Quality.USER))
        if faults is not None:
            raise_range_near_faults(samples, faults.km)
    bands = [band for each in hazard.values() for band in (each.value, each.low, each.high)]
    tidied = iter(_tidied(bands))
    for samples in hazard.values():
        samples.value, samples.low, samples.high = islice(tidied, 3)
    return hazard


def _settle_soil(sites: Sites) -> tuple[Codes, Bools]:
    """Each site's row in the tables, and where a stated class and Vs30 disagree."""
    soil = np.where(sites.soil == UNRECOGNISED, np.uint8(Soil.UNKNOWN), sites.soil)
    if "vs30" not in sites.given:
        return soil, np.zeros(len(sites), dtype=np.bool_)
    measured = ~np.isnan(sites.given["vs30"])
    by_vs30 = class_from_vs30(sites.given["vs30"])
    stated = np.where(soil == Soil.SB_UNMEASURED, np.uint8(Soil.SB), soil)
    stated = np.where(soil == Soil.UNKNOWN, by_vs30, stated)
    return np.where(measured, np.maximum(stated, by_vs30), soil), measured & (stated != by_vs30)


def _design_values(
    edition: SpectralEdition | ZonedEdition,
    hazard: Mapping[str, Samples],
    soil: Codes,
    risk: Codes,
    conservative: bool,
) -> tuple[dict[str, Floats], Categories]:
    if isinstance(edition, ZonedEdition):
        none = np.full(len(soil), NO_CATEGORY, dtype=np.uint8)
        return zone_parameters(edition, soil, hazard["zone"].value), Categories(none, none, none)

    ss, s1 = hazard["ss"], hazard["s1"]
    used = {
        name: table.worst_between(soil, hazard[name].low, hazard[name].high)
        if conservative
        else hazard[name].value.copy()
        for name, table in (("ss", edition.fa), ("s1", edition.fv), ("pga", edition.fpga))
    }
    design = used | spectral_parameters(edition, soil, **used) | {"ie": IMPORTANCE.take(risk)}
    if "tl" in hazard:
        design["tl"] = (hazard["tl"].high if conservative else hazard["tl"].value).copy()
    if edition.cv is not None:
        design["cv"] = edition.cv(soil, ss.high if conservative else ss.value)

    # SDS dips with Ss only far above the last category step, so the two ends suffice here.
    ends = np.array([ss.low, ss.high]), np.array([s1.low, s1.high])
    lowest, highest = _category_at(edition, soil, risk, *ends)
    central = design_category(design["sds"], design["sd1"], s1.value, risk)
    return design, Categories(highest if conservative else central, lowest, highest)


def _category_at(
    edition: SpectralEdition, soil: Codes, risk: Codes, ss: Floats, s1: Floats
) -> Codes:
    sds = DESIGN_OVER_MCER * edition.fa(soil, ss) * ss
    sd1 = DESIGN_OVER_MCER * edition.fv(soil, s1) * s1
    return design_category(sds, sd1, s1, risk)


def _tidied(columns: Sequence[Floats]) -> list[Floats]:
    """Rounded, so that 0.312 is not handed on as 0.31199999999999994. Long ones in place."""
    if len(columns[0]) <= FEW:
        return list(np.array(columns).round(DECIMALS))
    return [values.round(DECIMALS, out=values) for values in columns]
