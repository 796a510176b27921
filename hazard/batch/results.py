"""An evaluation as the columns of a table, with its sentences worded as `lookup` words them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import combinations

import numpy as np
import polars as pl

from hazard.arrays import Codes, Floats, Indices
from hazard.atlas.faults import FaultSamples
from hazard.atlas.samples import QUALITIES
from hazard.batch.areas import Mirrored, typo_sentences
from hazard.batch.attributes import Buildings
from hazard.batch.row_messages import RowMessages
from hazard.building.screening import period_and_cs
from hazard.positions.typos import Typo, correct_positions
from hazard.sites.evaluation import Evaluation
from hazard.sites.labels import ESTIMATE_MARK
from hazard.sites.notices import ESTIMATES, IN_WORDS, WORDING, Caution
from hazard.sites.outcomes import CAUSES, Status, StatusReason
from hazard.standard.category import CATEGORIES, Risk
from hazard.standard.soil import Soil
from hazard.text import Language

Column = tuple[str, pl.Series]

_RANGED = ("ss", "s1", "pga")
_DESIGN = (
    *("fa", "fv", "fpga", "sms", "sm1", "pgam", "sds", "sd1", "t0", "ts", "ie"),
    *("bedrock", "a0", "am", "ar", "tc"),
)
QUALITY_COLUMN = pl.Series([*(quality.value for quality in QUALITIES), None])
CATEGORY_COLUMN = pl.Series([*CATEGORIES, None])
_CLASSES = pl.Series([*(soil.site_class for soil in Soil), None])
_RISKS = pl.Series([*(risk.name for risk in Risk), None])
_MAY_BE_MISTYPED = [
    outcome.value
    for outcome, cause in CAUSES.items()
    if cause.field in ("lat", "lon") or outcome in (StatusReason.FOREIGN, StatusReason.OPEN_SEA)
]
_ABOUT_TYPOS = Caution.LIKELY_MISTYPED | Caution.POSITION_NOT_USED
_STATUSES = pl.Series([CAUSES[outcome].status.value for outcome in StatusReason])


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
    yield "status", _status_column(evaluation, errors)
    yield "message", _message_column(evaluation, errors, language)
    yield "warning", _warning_column(evaluation, messages, language)
    yield "quality", QUALITY_COLUMN.gather(evaluation.quality)
    yield "is_estimate", pl.Series(evaluation.is_estimate)
    yield "edition", pl.repeat(evaluation.edition.year, len(evaluation), eager=True)
    yield "site_class_used", _named(evaluation.soil_used, _CLASSES)
    yield "risk_used", _named(evaluation.sites.risk, _RISKS)
    yield from _hazard_columns(evaluation)
    yield from ((n, numbers(evaluation.design[n])) for n in _DESIGN if n in evaluation.design)
    if spectral:
        for name, codes in zip(("sdc", "sdc_low", "sdc_high"), evaluation.categories, strict=True):
            yield name, CATEGORY_COLUMN.gather(codes)
    if buildings and spectral:
        period, cs, permitted = period_and_cs(evaluation, buildings.system, buildings.height)
        yield "period", numbers(period)
        yield "cs", numbers(cs)
        yield "system_permitted", numbers(np.where(np.isnan(cs), np.nan, permitted)) > 0
    yield "notices", _notice_codes(evaluation, messages)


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
            yield "pga_quality", QUALITY_COLUMN.gather(samples.quality)


def _measures(evaluation: Evaluation) -> dict[str, Floats]:
    design = evaluation.design
    if "sds" not in design:
        return {"sa_zero": design["a0"], "sa_plateau": design["am"], "sa_long": design["ar"]}
    shape = {"sa_zero": 0.4 * design["sds"], "sa_plateau": design["sds"], "sa_long": design["sd1"]}
    return design | shape


def _status_column(evaluation: Evaluation, errors: list[RowMessages]) -> pl.Series:
    """`errors` are what reading the cells found. A row's first one stands."""
    column = _STATUSES.gather(evaluation.outcomes)
    for error in reversed(errors):
        column = column.scatter(error.rows, error.status.value)
    return column


def _message_column(
    evaluation: Evaluation, errors: list[RowMessages], language: Language
) -> pl.Series:
    reasons = [CAUSES[outcome].text.say(language) or None for outcome in StatusReason]
    column = pl.Series(reasons).gather(evaluation.outcomes)
    mistyped = np.flatnonzero(evaluation.typos)
    mistyped = mistyped[np.isin(evaluation.outcomes[mistyped], _MAY_BE_MISTYPED)]
    column = _appended(column, mistyped, _typos(evaluation, mistyped, language))
    for error in reversed(errors):
        column = column.scatter(error.rows, error.sentences(language))
    return column


def _warning_column(
    evaluation: Evaluation, messages: Iterable[RowMessages], language: Language
) -> pl.Series:
    """What no reader of a row should miss, in words. The notices hold the rest, as codes."""
    column = _by_cautions(evaluation.cautions, partial(_in_words, language=language))
    rows = np.flatnonzero(evaluation.typos)
    rows = rows[(evaluation.cautions[rows] & _ABOUT_TYPOS.value) != 0]
    column = _appended(column, rows, _typos(evaluation, rows, language))
    for message in messages:
        if message.status is Status.OK:
            column = _appended(column, message.rows, message.sentences(language))
    return column


def _notice_codes(evaluation: Evaluation, messages: Iterable[RowMessages]) -> pl.Series:
    cautions = evaluation.cautions.copy()
    for message in messages:
        if isinstance(message, Mirrored):
            cautions[message.rows] |= Caution.LIKELY_MISTYPED.value
    return _by_cautions(cautions, _codes_of)


def _by_cautions(cautions: np.ndarray, word: Callable[[int], str | None]) -> pl.Series:
    """Rows share a few sets of cautions, so each set is worded once."""
    sets = np.sort(pl.Series(cautions).unique().to_numpy())
    words = pl.Series(list(map(word, sets.tolist())), dtype=pl.String)
    return words.gather(np.searchsorted(sets, cautions))


def _in_words(cautions: int, language: Language) -> str | None:
    """Those about the position come last, because its likely correction follows them."""
    raised = [caution for caution in IN_WORDS if cautions & caution.value]
    raised.sort(key=lambda caution: caution in _ABOUT_TYPOS)
    mark = [f"{ESTIMATE_MARK.say(language)}."] if cautions & ESTIMATES.value else []
    return " ".join([*mark, *(WORDING[caution].say(language) for caution in raised)]) or None


@lru_cache(maxsize=4096)
def _codes_of(cautions: int) -> str | None:
    return " ".join(caution.code for caution in Caution(cautions)) or None


def _appended(column: pl.Series, rows: Indices, sentences: pl.Series) -> pl.Series:
    if not rows.size:
        return column
    return column.scatter(rows, (column[rows] + " ").fill_null("") + sentences)


def _typos(evaluation: Evaluation, rows: Indices, language: Language) -> pl.Series:
    column = pl.repeat(None, rows.size, dtype=pl.String, eager=True)
    if not rows.size:
        return column
    typos, lat, lon = correct_positions(evaluation.sites.lat[rows], evaluation.sites.lon[rows])
    for typo in np.unique(typos):
        which = np.flatnonzero(typos == typo)
        column = column.scatter(which, typo_sentences(Typo(typo), lat[which], lon[which], language))
    return column
