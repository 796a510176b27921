"""The notices of a site: what they say, and which sites get them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntFlag, auto
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Bools, Codes
from hazard.atlas.coverage import Ground
from hazard.atlas.faults import FaultSamples
from hazard.atlas.layer import NodeFlag, Quality
from hazard.atlas.pack import Pack
from hazard.atlas.samples import NO_PACK, QUALITIES, Samples
from hazard.official.values import SERVICE_ADDRESS
from hazard.sites.inputs import Sites
from hazard.standard.category import category_a_permitted
from hazard.standard.editions import Edition, SpectralEdition
from hazard.standard.soil import Soil
from hazard.text import Text


class Caution(IntFlag):
    """A site's notices as one number, most important first. A code is the name in lower case."""

    LIKELY_MISTYPED = auto()
    OTHER_RETURN_PERIOD = auto()
    ESTIMATED = auto()
    ESTIMATED_PGA = auto()
    INFERRED_ZONE = auto()
    OFFICIAL_NOT_OBTAINED = auto()
    OFFICIAL_FAR_FROM_MAP = auto()
    DOUBTFUL_POINT = auto()
    HELD_AT_2012_MAP = auto()
    NEAR_FAULT = auto()
    POSSIBLE_PEAK = auto()
    BELOW_2012_MAP = auto()
    EXTRAPOLATED = auto()
    OFFSHORE = auto()
    CATEGORY_UNCERTAIN = auto()
    CONSERVATIVE = auto()
    UNKNOWN_SOIL = auto()
    CLASS_DISAGREES_WITH_VS30 = auto()
    SB_ASSUMED_MEASURED = auto()
    SB_UNMEASURED = auto()
    POSITION_NOT_USED = auto()
    MAP_UNREAD_HERE = auto()
    NOT_BETWEEN_CONTOURS = auto()
    PUBLISHED_ZONE = auto()
    BEYOND_FAULT_MAP = auto()
    CATEGORY_A_PERMITTED = auto()
    ISOLATION_NEEDS_STUDY = auto()
    TL_UNKNOWN = auto()

    @property
    def code(self) -> str:
        return str(self.name).lower()


# With any of these, the spectrum is for screening only.
ESTIMATES = Caution.ESTIMATED | Caution.EXTRAPOLATED | Caution.INFERRED_ZONE
# What no reader should miss. A table spells these out, and gives the rest as codes.
IN_WORDS = (
    Caution.LIKELY_MISTYPED,
    Caution.POSITION_NOT_USED,
    Caution.OTHER_RETURN_PERIOD,
    Caution.OFFICIAL_FAR_FROM_MAP,
    Caution.DOUBTFUL_POINT,
    Caution.HELD_AT_2012_MAP,
    Caution.POSSIBLE_PEAK,
)

WORDING = {
    Caution.LIKELY_MISTYPED: Text(
        "The map shows no land at this position, though it may be a small island."
    ),
    Caution.OTHER_RETURN_PERIOD: Text(
        "The imported map seems to be for another return period than this edition uses, and was "
        "installed by force. Do not design with these values."
    ),
    Caution.ESTIMATED: Text(
        "This is an estimate for screening, not the official map. For design, get the official "
        "values with `official=True`, or copy them from {service} and enter them as `ss` and "
        "`s1`, or install the official grid with `import_map()`."
    ).format(service=SERVICE_ADDRESS),
    Caution.ESTIMATED_PGA: Text(
        "PGA, and so PGAM, is an estimate for screening. For design, get the official value with "
        "`official=True`, or copy it from {service} and enter it as `pga`."
    ).format(service=SERVICE_ADDRESS),
    Caution.OFFICIAL_NOT_OBTAINED: Text(
        "This is still an estimate, because the official values could not be obtained."
    ),
    Caution.OFFICIAL_FAR_FROM_MAP: Text(
        "The ministry's service gave a value far outside the range that was expected here. It is "
        "used as given. Check the position, and compare it with the service's own page."
    ),
    Caution.DOUBTFUL_POINT: Text(
        "A published official value near here is suspiciously low, and the estimate does not "
        "follow it. Check this site against the official service."
    ),
    Caution.HELD_AT_2012_MAP: Text(
        "The stations here give far less than the 2012 map and than other stations on the same "
        "fault, for no known reason. So the value is at least that of the 2012 map, and the range "
        "reaches down to the stations."
    ),
    Caution.NEAR_FAULT: Text(
        "This is a near-fault site by clause 6.1.1 of SNI 1726:2019: it is within 15 km of an "
        "active fault of Mw 7 or more, or within 10 km of one of Mw 6 or more."
    ),
    Caution.POSSIBLE_PEAK: Text(
        "The digitised picture has a small patch of a higher value here. It may be a symbol or a "
        "real peak, so the range reaches up to it. Check this site on the printed map."
    ),
    Caution.BELOW_2012_MAP: Text(
        "The estimate is far below the 2012 map here, so its range reaches up to the 2012 value."
    ),
    Caution.EXTRAPOLATED: Text(
        "No map reading or official point is near this site: rely on the range, not the value."
    ),
    Caution.OFFSHORE: Text(
        "This site is offshore or on a small island, where the maps are least certain."
    ),
    Caution.CATEGORY_UNCERTAIN: Text(
        "The range of the hazard values spans design categories {lowest} to {highest}."
    ),
    Caution.CONSERVATIVE: Text(
        "The design values are for the worst case within the range of the hazard values."
    ),
    Caution.UNKNOWN_SOIL: Text(
        "The soil is not known, so the standard's rule applies: class SE, and since 2019 Fa and "
        "FPGA of at least 1.2 (6.1.3, 6.2, 6.7.3). Give the site class if you know it."
    ),
    Caution.CLASS_DISAGREES_WITH_VS30: Text(
        "The site class and Vs30 disagree; the softer class is used."
    ),
    Caution.SB_ASSUMED_MEASURED: Text(
        "These SB coefficients require a measured Vs. Without one they are 1.0: use the site class "
        "SB-unmeasured."
    ),
    Caution.SB_UNMEASURED: Text("Vs was not measured, so Fa, Fv and FPGA are 1.0."),
    Caution.POSITION_NOT_USED: Text(
        "The position is outside the Indonesian maps; the result rests on your values alone."
    ),
    Caution.MAP_UNREAD_HERE: Text(
        "The source map could not be read at this spot. The value is filled in from its "
        "surroundings, with a wider range."
    ),
    Caution.NOT_BETWEEN_CONTOURS: Text(
        "Where two contours do not enclose the site, the value is bilinear."
    ),
    Caution.INFERRED_ZONE: Text(
        "This zone is inferred, not published: it is the only one that fits a published ratio "
        "between the city's design values of 2012 and 2002. Check it on the 2002 map."
    ),
    Caution.PUBLISHED_ZONE: Text(
        "This zone is the one that a publication gives for the city, not a reading of the map. The "
        "source for Medan and Padang is the weakest: a news report of a presentation."
    ),
    Caution.BEYOND_FAULT_MAP: Text(
        "The installed faults do not cover this area, so near-fault status was not checked."
    ),
    Caution.CATEGORY_A_PERMITTED: Text(
        "Ss ≤ 0.15 and S1 ≤ 0.04, so design category A is permitted (6.1.2)."
    ),
    Caution.ISOLATION_NEEDS_STUDY: Text(
        "S1 ≥ 0.6: an isolated or damped structure needs a site-specific study (6.9)."
    ),
    Caution.TL_UNKNOWN: Text(
        "TL is not known, so the spectrum keeps SD1/T at long periods, which is on the safe side."
    ),
}

Raised = tuple[Caution, Bools]

_FOR_FLAG = {
    NodeFlag.EXTRAPOLATED: Caution.EXTRAPOLATED,
    NodeFlag.UNREAD: Caution.MAP_UNREAD_HERE,
    NodeFlag.BELOW_EARLIER_MAP: Caution.BELOW_2012_MAP,
    NodeFlag.DOUBTFUL_POINT: Caution.DOUBTFUL_POINT,
    NodeFlag.HELD_AT_EARLIER_MAP: Caution.HELD_AT_2012_MAP,
    NodeFlag.POSSIBLE_PEAK: Caution.POSSIBLE_PEAK,
    NodeFlag.INFERRED: Caution.INFERRED_ZONE,
}
_FOR_FLAGS = np.array(
    [sum(c for flag, c in _FOR_FLAG.items() if flags & flag.value) for flags in range(256)],
    dtype=np.uint32,
)


def combine(raised: Iterable[Raised], count: int) -> NDArray[np.uint32]:
    cautions = np.zeros(count, dtype=np.uint32)
    for caution, sites in raised:
        if np.count_nonzero(sites):
            cautions |= sites * np.uint32(caution.value)
    return cautions


def about_nodes(hazard: Mapping[str, Samples], edition: Edition) -> NDArray[np.uint32]:
    """The cautions that the maps store beside the values that the spectrum rests on."""
    flags: Codes = reduce(or_, [hazard[name].flags for name in edition.required])
    return _FOR_FLAGS.take(flags)


def about_position(sites: Sites, ground: Codes, typos: Codes) -> Iterator[Raised]:
    offshore = ground == Ground.OFFSHORE.value
    yield Caution.OFFSHORE, offshore
    yield Caution.LIKELY_MISTYPED, offshore & (typos != 0)
    off_the_map = ~offshore & (ground != Ground.LAND.value)
    yield Caution.POSITION_NOT_USED, off_the_map & ~np.isnan(sites.lat)


def about_faults(faults: FaultSamples | None) -> Iterator[Raised]:
    if faults is not None:
        yield Caution.NEAR_FAULT, faults.near
        yield Caution.BEYOND_FAULT_MAP, (faults.nearest >= 0) & ~faults.checked


def about_packs(hazard: Mapping[str, Samples], packs: Sequence[Pack]) -> Iterator[Raised]:
    for index, pack in enumerate(packs):
        if pack.provenance.caution == Caution.OTHER_RETURN_PERIOD.code:
            for samples in hazard.values():
                yield Caution.OTHER_RETURN_PERIOD, samples.pack == index


def about_hazard(hazard: Mapping[str, Samples], edition: Edition) -> Iterator[Raised]:
    def comes_from(quality: Quality, names: Iterable[str]) -> Bools:
        code = QUALITIES.index(quality)
        found: Bools = reduce(or_, [hazard[name].origin == code for name in names])
        return found

    estimated = comes_from(Quality.ESTIMATED, edition.required)
    if "zone" in hazard:  # an inferred zone has a caution of its own
        estimated &= ~hazard["zone"].flagged(NodeFlag.INFERRED)
    yield Caution.ESTIMATED, estimated
    if "pga" in hazard:
        yield Caution.ESTIMATED_PGA, comes_from(Quality.ESTIMATED, ["pga"]) & ~estimated
    if "zone" in hazard:
        yield Caution.PUBLISHED_ZONE, comes_from(Quality.PUBLISHED, ["zone"])
    for name in edition.required:
        if (contours := hazard[name].contours) is not None:
            mapped = hazard[name].pack != NO_PACK
            yield Caution.NOT_BETWEEN_CONTOURS, np.isnan(contours[:, 0]) & mapped


def about_soil(sites: Sites, soil: Codes, edition: Edition) -> Iterator[Raised]:
    yield Caution.UNKNOWN_SOIL, soil == Soil.UNKNOWN.value
    if isinstance(edition, SpectralEdition) and edition.sb_needs_measured_vs:
        unmeasured = np.isnan(sites.given.get("vs30", np.nan))
        yield Caution.SB_ASSUMED_MEASURED, (soil == Soil.SB.value) & unmeasured
        yield Caution.SB_UNMEASURED, soil == Soil.SB_UNMEASURED.value


def about_design(
    hazard: Mapping[str, Samples], categories: Sequence[Codes], edition: Edition, conservative: bool
) -> Iterator[Raised]:
    if not isinstance(edition, SpectralEdition):
        return
    ss, s1 = hazard["ss"], hazard["s1"]
    governing, lowest, highest = categories
    yield Caution.CATEGORY_UNCERTAIN, lowest != highest
    if conservative:
        yield Caution.CONSERVATIVE, (ss.low < ss.high) | (s1.low < s1.high)
    # A permission is offered only where it holds over the whole range.
    permitted = category_a_permitted(ss.high, s1.high)
    yield Caution.CATEGORY_A_PERMITTED, permitted & (governing > 0)
    if (least := edition.isolation_study_from) is not None:
        yield Caution.ISOLATION_NEEDS_STUDY, (s1.high if conservative else s1.value) >= least
    if "tl" in edition.layers:
        yield Caution.TL_UNKNOWN, np.isnan(hazard["tl"].value)
