"""The sentences of a result, worded for whole columns as `lookup` words them for one site."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, partial

import numpy as np
import polars as pl

from hazard.arrays import Indices
from hazard.batch.row_messages import RowMessages
from hazard.positions.typos import Typo, correct_positions, typo_wording
from hazard.sites.evaluation import Evaluation
from hazard.sites.labels import ESTIMATE_MARK
from hazard.sites.notices import ESTIMATES, IN_WORDS, WORDING, Caution
from hazard.sites.outcomes import CAUSES, Outcome, Status
from hazard.text import Language

_MAY_BE_MISTYPED = [
    outcome.value
    for outcome, cause in CAUSES.items()
    if cause.field in ("lat", "lon") or outcome in (Outcome.FOREIGN, Outcome.OPEN_SEA)
]
_ABOUT_TYPOS = Caution.LIKELY_MISTYPED | Caution.POSITION_NOT_USED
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
    column = _by_cautions(evaluation, partial(_in_words, language=language))
    rows = np.flatnonzero(evaluation.typos)
    rows = rows[(evaluation.cautions[rows] & _ABOUT_TYPOS.value) != 0]
    column = _appended(column, rows, _typos(evaluation, rows, language))
    for message in messages:
        if message.status is Status.OK:
            column = _appended(column, message.rows, message.sentences(language))
    return column


def notice_codes(evaluation: Evaluation) -> pl.Series:
    return _by_cautions(evaluation, _codes_of)


def _by_cautions(evaluation: Evaluation, word: Callable[[int], str | None]) -> pl.Series:
    """Rows share a few sets of cautions, so each set is worded once."""
    sets = np.sort(pl.Series(evaluation.cautions).unique().to_numpy())
    words = pl.Series(list(map(word, sets.tolist())), dtype=pl.String)
    return words.gather(np.searchsorted(sets, evaluation.cautions))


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
