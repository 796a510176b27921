"""Which sites need the ministry's values, and putting those values into the pipeline."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Bools, Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.coverage import is_covered
from hazard.atlas.faults import FaultSamples
from hazard.atlas.layer import Quality
from hazard.atlas.samples import QUALITIES
from hazard.errors import InvalidPositionError, OfficialServiceError
from hazard.official import asking, store
from hazard.official.values import (
    ACCELERATIONS,
    SERVED_EDITION,
    SERVICE_ADDRESS,
    Answers,
    StoredSite,
    keys_of,
)
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import Sites
from hazard.sites.notices import Caution
from hazard.sites.options import Rules
from hazard.sites.outcomes import CAUSES, StatusReason
from hazard.sites.pipeline import evaluate_sites
from hazard.text import Text

Result = TypeVar("Result")

_WIDEST_CERTAIN_RANGE = 0.10
# The cautions that are about the hazard values, as against the soil or the building.
_DOUBTS = (
    Caution.CATEGORY_UNCERTAIN
    | Caution.OTHER_RETURN_PERIOD
    | Caution.DOUBTFUL_POINT
    | Caution.HELD_AT_2012_MAP
    | Caution.NEAR_FAULT
    | Caution.POSSIBLE_PEAK
    | Caution.BELOW_2012_MAP
    | Caution.EXTRAPOLATED
    | Caution.OFFSHORE
    | Caution.MAP_UNREAD_HERE
)
# One value in ten lies outside a 90% range, so only one beyond it by this factor is remarked on.
_FAR_OUTSIDE = 1.25
_SOUND = [StatusReason.OK, StatusReason.SPECIAL_SOIL, StatusReason.NO_DATA]
_SETTLED = [QUALITIES.index(Quality.USER), QUALITIES.index(Quality.OFFICIAL)]


class Survey:
    """Evaluates sites with their stored official values, and notes which are still to be asked.

    Attributes:
        failures: After `run`, why each position that was wanted has no values.
    """

    def __init__(self, only_uncertain: bool = False) -> None:
        self._only_uncertain = only_uncertain
        self._missing: list[tuple[NDArray[np.int64], Floats]] = []
        self.failures: asking.Failures = {}

    @property
    def found_none_uncertain(self) -> bool:
        return self._only_uncertain and not self._missing

    def run(self, work: Callable[[], Result]) -> Result:
        """Do `work`, which calls `evaluate`. If values were missing, ask and do it again.

        So the whole of a list is known, and has been read without fault, before anything is sent.
        """
        result = work()
        if not self._missing:
            return result
        keys, widths = map(np.concatenate, zip(*self._missing, strict=True))
        widest_first = keys[np.argsort(-widths, kind="stable")]
        self.failures = asking.ask(list(dict.fromkeys(widest_first.tolist())))
        return work()

    def evaluate(
        self, sites: Sites, rules: Rules, atlas: Atlas, faults: FaultSamples | None = None
    ) -> Evaluation:
        """In place of `evaluate_sites`."""
        mapped = evaluate_sites(sites, rules, atlas, faults)
        if rules.year != SERVED_EDITION or not (rows := np.flatnonzero(_lacking(mapped))).size:
            return mapped
        keys, widths = keys_of(sites.lat[rows], sites.lon[rows]), _widths(mapped)[rows]
        stored = store.official_at(np.unique(keys).tolist())
        is_stored = np.isin(keys, np.fromiter(stored, np.int64))
        wanted = ~is_stored
        if self._only_uncertain:
            wanted &= (widths > _WIDEST_CERTAIN_RANGE) | (
                mapped.cautions[rows] & _DOUBTS.value != 0
            )
        if wanted.any():
            self._missing.append((keys[wanted], widths[wanted]))

        answered = is_stored | wanted
        distinct, which = np.unique(keys[answered], return_inverse=True)
        found = [stored.get(key) or self._why_not(key) for key in distinct.tolist()]
        answers = Answers(rows[answered], which, found)
        official = evaluate_sites(replace(sites, official=answers), rules, atlas, mapped.faults)
        official.cautions[rows[wanted]] |= Caution.OFFICIAL_NOT_OBTAINED.value
        official.cautions[_far_apart(mapped, official)] |= Caution.OFFICIAL_FAR_FROM_MAP.value
        return official

    def _why_not(self, key: int) -> Text:
        failure = self.failures.get(key)
        return failure.text if failure else Text("They are not in the store.")


def _lacking(mapped: Evaluation) -> Bools:
    """Sites in Indonesia with an acceleration that is neither typed nor from an official grid."""
    is_open = [~np.isin(mapped.hazard[name].origin, _SETTLED) for name in ACCELERATIONS]
    is_placed = ~np.isnan(mapped.sites.lat + mapped.sites.lon)
    is_placed &= mapped.cautions & Caution.POSITION_NOT_USED.value == 0
    return np.asarray(np.any(is_open, axis=0) & is_placed & np.isin(mapped.outcomes, _SOUND))


def _widths(mapped: Evaluation) -> Floats:
    """How far the range of Ss or S1 reaches from the value, as a fraction of it."""
    reaches = [
        np.maximum(samples.high - samples.value, samples.value - samples.low) / samples.value
        for samples in (mapped.hazard["ss"], mapped.hazard["s1"])
    ]
    return np.nan_to_num(np.maximum(*reaches), nan=np.inf)


def _far_apart(mapped: Evaluation, official: Evaluation) -> Bools:
    apart = np.zeros(len(mapped), np.bool_)
    for name in ACCELERATIONS:
        value, before = official.hazard[name].value, mapped.hazard[name]
        apart |= (value > before.high * _FAR_OUTSIDE) | (value < before.low / _FAR_OUTSIDE)
    return apart


def evaluate_officially(sites: Sites, rules: Rules, atlas: Atlas, strict: bool) -> Evaluation:
    """If `strict`, a site that could not be asked raises. Otherwise it gets a notice."""
    survey = Survey()
    evaluation = survey.run(lambda: survey.evaluate(sites, rules, atlas))
    if strict and (evaluation.cautions & Caution.OFFICIAL_NOT_OBTAINED.value).any():
        raise with_manual_way(next(iter(survey.failures.values()), None))
    return evaluation


def with_manual_way(failure: OfficialServiceError | None) -> OfficialServiceError:
    cause = failure or OfficialServiceError(Text("They are not in the store."), "not_stored")
    message = Text(
        "The official values could not be obtained. {cause} You can still get them by hand: enter "
        "the position at {address} and paste the address of its result page where the position "
        "goes, or give `ss`, `s1`, `pga` and `tl`."
    )
    text = message.format(cause=cause.text, address=SERVICE_ADDRESS)
    return OfficialServiceError(text, cause.kind)


def key_in_indonesia(lat: float, lon: float) -> int:
    """The service is never troubled with a position that its map does not cover."""
    key = store.checked_key(lat, lon)
    if not is_covered(lat, lon):
        raise InvalidPositionError(CAUSES[StatusReason.FOREIGN].text, "lat")
    return key


def official_values(lat: float, lon: float, *, refresh: bool = False) -> StoredSite:
    """The ministry's 2019 values for one position: from the store, or else from its service.

    Args:
        lat: Latitude in WGS 84 degrees, south negative.
        lon: Longitude in WGS 84 degrees.
        refresh: Ask again, even if the values are stored. If that fails, they stay.

    Returns:
        The values as they are stored, with their source and date.

    Raises:
        OfficialServiceError: The service gave no values that can be used.
    """
    key = key_in_indonesia(lat, lon)
    if refresh or not store.official_at([key]):
        from hazard.official.service import ask_for

        if failures := ask_for([key], refresh=refresh):
            raise with_manual_way(failures[key])
    return store.official_at([key])[key]
