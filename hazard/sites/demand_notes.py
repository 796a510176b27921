"""What is said with a demand ratio, or in place of one."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from hazard.arrays import Indices
from hazard.notices import Notice
from hazard.sites.demand import STATUSES, Demands, DemandStatus
from hazard.sites.existing import FACTS, FIRST_YEAR, YEARS, Remark
from hazard.sites.notices import IN_WORDS, WORDING, Caution
from hazard.sites.options import zoned_edition
from hazard.sites.outcomes import CAUSES, StatusReason
from hazard.text import Text

NOT_CAPACITY = Text(
    "This compares demand, not capacity. It orders buildings for evaluation, and does not "
    "evaluate them."
)
STATUS_NAMES = {
    DemandStatus.OK: Text("With a ratio"),
    DemandStatus.BEFORE_2003: Text("From before {year}").format(year=FIRST_YEAR),
    DemandStatus.NO_ZONE: Text("No 2002 zone"),
    DemandStatus.NO_YEAR: Text("No year"),
    DemandStatus.NO_RESULT: Text("No spectrum"),
}

_REMARKS = {
    Remark.ESTIMATED_RATIO: Text("The comparison rests on an estimate of the hazard."),
    Remark.RATIO_ON_INFERRED_ZONE: Text(
        "The ratio rests on a 2002 zone that was inferred from a published comparison, and not "
        "read from the map. Check the zone."
    ),
    Remark.NEAR_A_CHANGE: Text(
        "It was built within two years of a change of edition, so the edition that gives the "
        "larger ratio is taken."
    ),
    Remark.MAY_BE_OLDER: Text(
        "It was built within two years of the first edition, so it may follow an older code, "
        "which is not compared."
    ),
    Remark.AT_LEAST_THE_LOW_END: Text(
        "It was built within two years of a change of edition, and only one of the two can be "
        "compared. That one gives the low end of the ratio."
    ),
    Remark.EDITION_DISAGREES_WITH_YEAR: Text(
        "The stated edition is used, but it was not in force in the stated year. Check both."
    ),
    Remark.DESIGNED_AFTER_BUILT: Text(
        "The year of design is later than the year of construction. Check both."
    ),
    Remark.HEIGHT_DISAGREES_WITH_STOREYS: Text(
        "The height does not fit the number of storeys. Check both."
    ),
    Remark.PERIOD_DISAGREES_WITH_SIZE: Text(
        "The given period is used, but it is unusual for a building of this size."
    ),
    Remark.HEIGHT_ASSUMED: Text("No height is given, so T is for storeys of 3 m."),
    Remark.IMPORTANCE_ASSUMED: Text(
        "For 2002, I is taken as 1.0. If the design used a larger I, the ratio is smaller."
    ),
    Remark.SOIL_ASSUMED: Text(
        "The soil is not known, so each edition's rule for unknown soil applies. The real site "
        "class may give another ratio."
    ),
}
# The position is the same in every edition, so today's warning covers it.
_ABOUT_THE_MAP = [
    caution
    for caution in IN_WORDS
    if caution not in Caution.LIKELY_MISTYPED | Caution.POSITION_NOT_USED
]


def unusable(name: str) -> Text:
    """Why one of `FACTS` is refused."""
    fact, (low, high) = FACTS[name]
    if name == "design_edition":
        return Text("The design edition must be one of {years}, or an earlier year.").format(
            years=", ".join(map(str, YEARS))
        )
    return Text("The {fact} must be a number from {low} to {high}.").format(
        fact=fact, low=low, high=high
    )


def cases_of(demands: Demands) -> tuple[list[tuple[Notice, ...]], Indices]:
    """The different sets of notices among the buildings, and which of them each one has."""
    parts = (
        demands.status,
        demands.outcome,
        np.maximum(demands.edition, 0) * (demands.outcome != StatusReason.OK.value),
        np.nan_to_num(demands.exceeded_zone).astype(np.intp),
        np.asarray(
            sum((demands.cautions & c.value > 0) << n for n, c in enumerate(_ABOUT_THE_MAP))
        ),
        demands.remarks,
    )
    sizes = [int(part.max(initial=0)) + 1 for part in parts]
    keys = np.ravel_multi_index(parts, sizes)
    cases = np.unique(keys)
    found = np.transpose(np.unravel_index(cases, sizes)).tolist()
    return [_notices(*case) for case in found], cases.searchsorted(keys)


@lru_cache(maxsize=4096)
def _notices(
    status: int, outcome: int, edition: int, zone: int, of_map: int, remarks: int
) -> tuple[Notice, ...]:
    """Why a building has no ratio, and what else its reader should know."""
    notices = []
    if (cause := STATUSES[status]) is not DemandStatus.OK:
        text = _no_ratio(cause, StatusReason(outcome), str(YEARS[edition]), zone)
        notices.append(Notice(cause.value, text))
    for remark in Remark(remarks):
        code = str(remark.name).lower()
        text = _REMARKS.get(remark) or (
            unusable(code.removeprefix("bad_")) + Text("The cell is not used.")
        )
        notices.append(Notice(code, text))
    for at, caution in enumerate(_ABOUT_THE_MAP):
        if of_map >> at & 1:
            notices.append(Notice(caution.code, Text("On the earlier map:") + WORDING[caution]))
    return tuple(notices)


def _no_ratio(status: DemandStatus, outcome: StatusReason, year: str, zone: int) -> Text:
    if status is DemandStatus.BEFORE_2003:
        return Text(
            "No ratio: it is from before {year}, and the older codes are not compared. This does "
            "not mean that it is safe."
        ).format(year=FIRST_YEAR)
    if status is DemandStatus.NO_YEAR:
        return Text("No ratio: it has no year or edition. This does not mean that it is safe.")
    if status is DemandStatus.NO_ZONE:
        unknown = Text("No ratio: its 2002 zone is not known.")
        if zone == max(zoned_edition().zones):
            return unknown + Text("Today's demand would be the larger in every zone.")
        if zone:
            larger = Text("Today's demand is the larger if the zone is {zone} or lower.")
            return unknown + larger.format(zone=zone)
        return unknown + Text("Today's demand would not be the larger in any zone.")
    if outcome is StatusReason.OK:
        return Text("No ratio: the site has no result today.")
    if year == zoned_edition().year and outcome is not StatusReason.BAD_ZONE:
        outcome = StatusReason.ROCK_IN_A_ZONE  # else only the zone would be lacking
    return (
        Text("No ratio: the site has no result in {year}.").format(year=year) + CAUSES[outcome].text
    )
