"""An evaluation as the columns of a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import polars as pl

from hazard.arrays import Codes, Floats
from hazard.atlas.faults import FaultSamples
from hazard.atlas.samples import QUALITIES
from hazard.batch import explanations
from hazard.batch.attributes import Buildings
from hazard.batch.row_messages import RowMessages
from hazard.building.screening import period_and_cs
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import UNRECOGNISED
from hazard.sites.outcomes import Status
from hazard.standard.category import CATEGORIES, Risk
from hazard.standard.soil import Soil
from hazard.text import Language

Column = tuple[str, pl.Series]

_RANGED = ("ss", "s1", "pga")
_DESIGN = (
    *("fa", "fv", "fpga", "sms", "sm1", "pgam", "sds", "sd1", "t0", "ts", "ie"),
    *("bedrock", "a0", "am", "ar", "tc"),
)
_QUALITIES = pl.Series([*(quality.value for quality in QUALITIES), None])
_CATEGORIES = pl.Series([*CATEGORIES, None])
_CLASSES = pl.Series([*(soil.site_class for soil in Soil), None])
_RISKS = pl.Series([*(risk.name for risk in Risk), None])


def numbers(values: Floats) -> pl.Series:
    """Unknown is null."""
    return pl.Series(values, nan_to_null=True)


def edition_columns(
    evaluation: Evaluation,
    messages: list[RowMessages],
    buildings: Buildings | None,
    language: Language,
) -> Iterator[Column]:
    errors = [message for message in messages if message.status is not Status.OK]
    spectral = "sds" in evaluation.design
    if buildings and spectral:
        messages = messages + buildings.messages
    yield "status", explanations.status_column(evaluation, errors)
    yield "message", explanations.message_column(evaluation, errors, language)
    yield "warning", explanations.warning_column(evaluation, messages, language)
    yield "quality", _QUALITIES.gather(evaluation.quality)
    yield "is_estimate", pl.Series(evaluation.is_estimate)
    yield "edition", pl.repeat(evaluation.edition.year, len(evaluation), eager=True)
    unread = evaluation.sites.soil == UNRECOGNISED
    yield "site_class_used", _named(np.where(unread, UNRECOGNISED, evaluation.soil), _CLASSES)
    yield "risk_used", _named(evaluation.sites.risk, _RISKS)
    yield from _hazard_columns(evaluation)
    yield from ((n, numbers(evaluation.design[n])) for n in _DESIGN if n in evaluation.design)
    if spectral:
        for name, codes in zip(("sdc", "sdc_low", "sdc_high"), evaluation.categories, strict=True):
            yield name, _CATEGORIES.gather(codes)
    if buildings and spectral:
        period, cs, permitted = period_and_cs(evaluation, buildings.system, buildings.height)
        yield "period", numbers(period)
        yield "cs", numbers(cs)
        yield "system_permitted", numbers(np.where(np.isnan(cs), np.nan, permitted)) > 0
    yield "notices", explanations.notice_codes(evaluation)


def ratio_columns(evaluations: Sequence[Evaluation]) -> Iterator[Column]:
    """The newer edition over the older, as `compare` gives them."""
    for newer, older in combinations(evaluations, 2):
        above, below = _measures(newer), _measures(older)
        names = ("ss", "s1", "pga", "sds", "sd1") if "sds" in below else tuple(below)
        for name in names:
            ratio = above[name] / np.where(below[name] == 0, np.nan, below[name])
            yield f"{name}_ratio_{newer.edition.year}_{older.edition.year}", numbers(ratio.round(6))


def fault_columns(faults: FaultSamples | None) -> Iterator[Column]:
    """None of them, unless faults are installed. A site that was not checked is not "false"."""
    if faults is not None:
        yield "nearest_fault", pl.Series([*faults.names, None]).gather(faults.nearest)
        yield "fault_distance_km", numbers(faults.km)
        yield "near_fault", numbers(np.where(faults.checked, faults.near, np.nan)) > 0


def _named(codes: Codes, names: pl.Series) -> pl.Series:
    return names.gather(np.minimum(codes, len(names) - 1))


def _hazard_columns(evaluation: Evaluation) -> Iterator[Column]:
    for name, samples in evaluation.hazard.items():
        yield name, numbers(samples.value).cast(pl.Int32 if name == "zone" else pl.Float64)
        if name in _RANGED:
            yield f"{name}_low", numbers(samples.low)
            yield f"{name}_high", numbers(samples.high)
        if name in _RANGED and evaluation.conservative:
            yield f"{name}_used", numbers(evaluation.design[name])
        if name == "pga":  # it may be an estimate in a row whose Ss and S1 are not
            yield "pga_quality", _QUALITIES.gather(samples.quality)


def _measures(evaluation: Evaluation) -> dict[str, Floats]:
    design = evaluation.design
    if "sds" not in design:
        return {"sa_zero": design["a0"], "sa_plateau": design["am"], "sa_long": design["ar"]}
    shape = {"sa_zero": 0.4 * design["sds"], "sa_plateau": design["sds"], "sa_long": design["sd1"]}
    return design | shape
