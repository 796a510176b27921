"""Deciding which notices each site gets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Bools, Codes
from hazard.atlas.coverage import Ground
from hazard.atlas.layer import NodeFlag, Quality
from hazard.atlas.samples import QUALITIES, Samples
from hazard.sites.design import Categories
from hazard.sites.inputs import Sites
from hazard.sites.notices import Caution
from hazard.standard.category import category_a_permitted
from hazard.standard.editions import Edition, SpectralEdition
from hazard.standard.soil import Soil

Raised = tuple[Caution, Bools]

_FOR_FLAG = {
    NodeFlag.EXTRAPOLATED: Caution.EXTRAPOLATED,
    NodeFlag.UNREAD: Caution.MAP_UNREAD_HERE,
    NodeFlag.BELOW_EARLIER_MAP: Caution.BELOW_2012_MAP,
    NodeFlag.DOUBTFUL_POINT: Caution.DOUBTFUL_POINT,
}
_FOR_FLAGS = np.array(
    [sum(c for flag, c in _FOR_FLAG.items() if flags & flag.value) for flags in range(256)],
    dtype=np.uint32,
)


def combine(raised: Iterable[Raised], count: int) -> NDArray[np.uint32]:
    cautions = np.zeros(count, dtype=np.uint32)
    for caution, sites in raised:
        cautions |= sites * np.uint32(caution.value)
    return cautions


def about_nodes(hazard: Mapping[str, Samples], edition: Edition) -> NDArray[np.uint32]:
    """The cautions that the maps store beside the values that the spectrum rests on."""
    flags: Codes = np.bitwise_or.reduce([hazard[name].flags for name in edition.required])
    return _FOR_FLAGS.take(flags)


def about_position(sites: Sites, ground: Codes, typos: Codes) -> Iterator[Raised]:
    offshore = ground == Ground.OFFSHORE.value
    yield Caution.OFFSHORE, offshore
    yield Caution.LIKELY_MISTYPED, offshore & (typos != 0)
    off_the_map = ~offshore & (ground != Ground.LAND.value)
    yield Caution.POSITION_NOT_USED, off_the_map & ~np.isnan(sites.lat)


def about_hazard(hazard: Mapping[str, Samples], edition: Edition) -> Iterator[Raised]:
    def comes_from(quality: Quality, names: Iterable[str]) -> Bools:
        code = QUALITIES.index(quality)
        return np.asarray(np.logical_or.reduce([hazard[name].origin == code for name in names]))

    estimated = comes_from(Quality.ESTIMATED, edition.required)
    yield Caution.ESTIMATED, estimated
    if "pga" in hazard:
        yield Caution.ESTIMATED_PGA, comes_from(Quality.ESTIMATED, ["pga"]) & ~estimated
    if "zone" in hazard:
        yield Caution.PUBLISHED_ZONE, comes_from(Quality.PUBLISHED, ["zone"])
    for name in edition.required:
        if (contours := hazard[name].contours) is not None:
            mapped = ~comes_from(Quality.USER, [name]) & ~np.isnan(hazard[name].value)
            yield Caution.NOT_BETWEEN_CONTOURS, np.isnan(contours[:, 0]) & mapped


def about_soil(sites: Sites, soil: Codes, edition: Edition) -> Iterator[Raised]:
    yield Caution.UNKNOWN_SOIL, soil == Soil.UNKNOWN.value
    if isinstance(edition, SpectralEdition) and edition.sb_needs_measured_vs:
        unmeasured = np.isnan(sites.given.get("vs30", np.nan))
        yield Caution.SB_ASSUMED_MEASURED, (soil == Soil.SB.value) & unmeasured
        yield Caution.SB_UNMEASURED, soil == Soil.SB_UNMEASURED.value


def about_design(
    hazard: Mapping[str, Samples], categories: Categories, edition: Edition, conservative: bool
) -> Iterator[Raised]:
    if not isinstance(edition, SpectralEdition):
        return
    ss, s1 = hazard["ss"], hazard["s1"]
    yield Caution.CATEGORY_UNCERTAIN, categories.lowest != categories.highest
    if conservative:
        yield Caution.CONSERVATIVE, (ss.low < ss.high) | (s1.low < s1.high)
    # A permission is offered only where it holds over the whole range.
    permitted = category_a_permitted(ss.high, s1.high)
    yield Caution.CATEGORY_A_PERMITTED, permitted & (categories.governing > 0)
    if (least := edition.isolation_study_from) is not None:
        yield Caution.ISOLATION_NEEDS_STUDY, (s1.high if conservative else s1.value) >= least
    if "tl" in edition.layers:
        yield Caution.TL_UNKNOWN, np.isnan(hazard["tl"].value)
