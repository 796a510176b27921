"""The sentences of a result, worded for whole columns as `lookup` words them for one site."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import polars as pl

from hazard.arrays import Indices
from hazard.batch.row_messages import RowMessages
from hazard.positions.typos import Typo, correct_positions, typo_wording
from hazard.sites.evaluation import Evaluation
from hazard.sites.labels import ESTIMATE_MARK
from hazard.sites.notices import IN_WORDS, WORDING, Caution
from hazard.sites.outcomes import CAUSES, Outcome, Status
from hazard.text import Language

_MAY_BE_MISTYPED = [
    outcome.value
    for outcome, cause in CAUSES.items()
    if cause.field in ("lat", "lon") or outcome in (Outcome.FOREIGN, Outcome.OPEN_SEA)
]
_STATUSES = pl.Series([CAUSES[outcome].status.value for outcome in Outcome])


def status_column(evaluation: Evaluation, errors: list[RowMessages]) -> pl.Series:
    """`errors` are what reading the cells found. A row's first one stands."""
    column = _STATUSES.gather(evaluation.outcomes)
    for error in reversed(errors):
        column = column.scatter(error.rows, error.status.value)
    return column


def message_column(
    evaluation: Evaluation, errors: list[RowMessages], language: Language
) -> pl.Series:
    reasons = [CAUSES[outcome].text.say(language) or None for outcome in Outcome]
    column = pl.Series(reasons).gather(evaluation.outcomes)
    mistyped = np.flatnonzero(evaluation.typos)
    mistyped = mistyped[np.isin(evaluation.outcomes[mistyped], _MAY_BE_MISTYPED)]
    column = _appended(column, mistyped, _typos(evaluation, mistyped, language))
    for error in reversed(errors):
        column = column.scatter(error.rows, error.sentences(language))
    return column


def warning_column(
    evaluation: Evaluation, messages: Iterable[RowMessages], language: Language
) -> pl.Series:
    """What no reader of a row should miss, in words. The notices hold the rest, as codes."""
    mark = pl.Series([None, f"{ESTIMATE_MARK.say(language)}."])
    column = mark.gather(evaluation.is_estimate.view(np.uint8))
    for caution in IN_WORDS:
        rows = np.flatnonzero((evaluation.cautions & caution.value) != 0)
        column = _appended(column, rows, pl.Series([WORDING[caution].say(language)]))
        if caution in (Caution.LIKELY_MISTYPED, Caution.POSITION_NOT_USED):
            rows = rows[evaluation.typos[rows] != Typo.NONE]
            column = _appended(column, rows, _typos(evaluation, rows, language))
    for message in messages:
        if message.status is Status.OK:
            column = _appended(column, message.rows, message.sentences(language))
    return column


def notice_codes(evaluation: Evaluation) -> pl.Series:
    distinct = np.sort(pl.Series(evaluation.cautions).unique().to_numpy())
    words = pl.Series(list(map(_codes_of, distinct.tolist())), dtype=pl.String)
    return words.gather(np.searchsorted(distinct, evaluation.cautions))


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
    figures = pl.DataFrame({"lat": lat.round(6) + 0.0, "lon": lon.round(6) + 0.0})
    written = pl.all().cast(pl.String).str.strip_suffix(".0")
    figures = figures.select(
        written.str.replace(".", "," if language == "id" else ".", literal=True)
    )
    for typo in np.unique(typos):
        wording = typo_wording(Typo(typo)).format(lat="{}", lon="{}").say(language)
        which = np.flatnonzero(typos == typo)
        sentence = pl.format(wording, "lat", "lon") if "{}" in wording else pl.lit(wording)
        column = column.scatter(which, figures[which].with_columns(text=sentence)["text"])
    return column
