"""What is said with a demand ratio, or in place of one."""

from __future__ import annotations

from collections.abc import Iterator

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


def kinds_of(demands: Demands) -> Indices:
    """Equal for the buildings that get the same notices."""
    of_map = sum((demands.cautions & c.value > 0) << at for at, c in enumerate(_ABOUT_THE_MAP))
    parts = (
        demands.status,
        demands.outcome,
        demands.edition + 1,
        np.nan_to_num(demands.exceeded_zone).astype(np.intp),
        np.asarray(of_map),
        demands.remarks,
    )
    return np.ravel_multi_index(parts, [int(part.max(initial=0)) + 1 for part in parts])


def notices_of(demands: Demands, index: int) -> Iterator[Notice]:
    """Why the building at `index` has no ratio, and what else its reader should know."""
    status = STATUSES[demands.status.item(index)]
    if status is not DemandStatus.OK:
        yield Notice(status.value, _no_ratio(status, demands, index))
    for remark in Remark(demands.remarks.item(index)):
        code = str(remark.name).lower()
        text = _REMARKS.get(remark) or (
            unusable(code.removeprefix("bad_")) + Text("The cell is not used.")
        )
        yield Notice(code, text)
    for caution in _ABOUT_THE_MAP:
        if demands.cautions.item(index) & caution:
            yield Notice(caution.code, Text("On the earlier map:") + WORDING[caution])


def _no_ratio(status: DemandStatus, demands: Demands, index: int) -> Text:
    if status is DemandStatus.BEFORE_2003:
        return Text(
            "No ratio: it is from before {year}, and the older codes are not compared. This does "
            "not mean that it is safe."
        ).format(year=FIRST_YEAR)
    if status is DemandStatus.NO_YEAR:
        return Text("No ratio: it has no year or edition. This does not mean that it is safe.")
    if status is DemandStatus.NO_ZONE:
        unknown = Text("No ratio: its 2002 zone is not known.")
        if (zone := int(demands.exceeded_zone.item(index))) == max(zoned_edition().zones):
            return unknown + Text("Today's demand would be the larger in every zone.")
        if zone:
            larger = Text("Today's demand is the larger if the zone is {zone} or lower.")
            return unknown + larger.format(zone=zone)
        return unknown + Text("Today's demand would not be the larger in any zone.")
    outcome = StatusReason(demands.outcome.item(index))
    if outcome is StatusReason.OK:
        return Text("No ratio: the site has no result today.")
    # On rock no zone would help, so the lack of one is not the cause.
    cause = CAUSES[StatusReason.ROCK_IN_A_ZONE if outcome is StatusReason.NO_ZONE_MAP else outcome]
    year = YEARS.item(demands.edition.item(index))
    return Text("No ratio: the site has no result in {year}.").format(year=year) + cause.text
