"""The one path that every site takes: screen, sample the map, apply the standard."""

from __future__ import annotations

from itertools import chain

import numpy as np

from hazard.arrays import Bools, Codes, Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.coverage import Ground, ground_at
from hazard.atlas.layer import Quality
from hazard.atlas.layer_files import DECIMALS
from hazard.atlas.samples import Method, Samples
from hazard.positions.typos import likely_typos
from hazard.sites import cautions, screening
from hazard.sites.design import design_values
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import UNRECOGNISED, Sites
from hazard.sites.notices import Caution
from hazard.sites.outcomes import Outcome
from hazard.standard.category import NO_CATEGORY, Risk
from hazard.standard.editions import Edition, SpectralEdition, ZonedEdition
from hazard.standard.soil import Soil, class_from_vs30


def evaluate_sites(
    sites: Sites,
    edition: SpectralEdition | ZonedEdition,
    atlas: Atlas,
    method: Method = Method.BILINEAR,
    conservative: bool = False,
) -> Evaluation:
    """A site that has no result gets an outcome that says why, and never affects another."""
    count = len(sites)
    ground = ground_at(sites.lat, sites.lon)
    typos = _typos(sites, ground)
    outcomes = np.zeros(count, dtype=np.uint8)
    screening.record(outcomes, screening.faulty_inputs(sites, edition))
    screening.record(outcomes, screening.unusable_positions(sites, edition, ground))
    usable = outcomes == Outcome.OK.value

    hazard = _hazard_values(sites, edition, atlas, method, usable, ground)
    soil, disagrees = _settle_soil(sites)
    screening.record(outcomes, screening.missing_spectra(hazard, edition, soil))
    ok = outcomes == Outcome.OK.value

    risk = np.where(sites.risk == UNRECOGNISED, np.uint8(Risk.II), sites.risk)
    design, categories = design_values(edition, hazard, soil, risk, conservative)
    failed = np.flatnonzero(~ok)
    for values in design.values():
        _tidy(values)[failed] = np.nan
    for codes in categories:
        codes[failed] = NO_CATEGORY

    on_hazard = chain(
        cautions.about_position(sites, ground, typos), cautions.about_hazard(hazard, edition)
    )
    on_design = chain(
        [(Caution.CLASS_DISAGREES_WITH_VS30, disagrees)],
        cautions.about_soil(sites, soil, edition),
        cautions.about_design(hazard, categories, edition, conservative),
    )
    raised = cautions.about_nodes(hazard, edition)
    raised |= cautions.combine(on_hazard, count) * usable | cautions.combine(on_design, count) * ok
    return Evaluation(
        edition=edition,
        method=method,
        conservative=conservative,
        packs=atlas.packs_of(edition.year),
        sites=sites,
        soil=soil,
        outcomes=outcomes,
        typos=typos,
        cautions=raised,
        hazard=hazard,
        design=design,
        categories=categories,
    )


def _typos(sites: Sites, ground: Codes) -> Codes:
    typos = np.zeros(len(sites), dtype=np.uint8)
    adrift = np.flatnonzero(ground != Ground.LAND.value)
    if adrift.size:
        typos[adrift] = likely_typos(sites.lat[adrift], sites.lon[adrift])
    return typos


def _hazard_values(
    sites: Sites, edition: Edition, atlas: Atlas, method: Method, usable: Bools, ground: Codes
) -> dict[str, Samples]:
    """The user's own values where there are any, and the maps' elsewhere."""
    covered = usable & ((ground == Ground.LAND.value) | (ground == Ground.OFFSHORE.value))
    if covered.any():
        lat = np.where(covered, sites.lat, np.nan)
        hazard = atlas.sample(edition.year, edition.layers, lat, sites.lon, method)
    else:
        hazard = {name: Samples.unknown(len(sites)) for name in edition.layers}
    for name, samples in hazard.items():
        if name in sites.given:
            own = np.flatnonzero(usable & ~np.isnan(sites.given[name]))
            samples.put(own, Samples.exact(sites.given[name][own], Quality.USER))
        for values in (samples.value, samples.low, samples.high):
            _tidy(values)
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


def _tidy(values: Floats) -> Floats:
    """Round in place, so that 0.312 is not handed on as 0.31199999999999994."""
    return values.round(DECIMALS, out=values)
