"""The ministry's values in a site list: what its rows and its summary say about them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
import polars as pl

from hazard.batch.options import BatchOptions
from hazard.batch.row_messages import RowMessages
from hazard.official.values import SERVED_EDITION, SERVICE_NAME, StoredSite
from hazard.sites.evaluation import Evaluation
from hazard.sites.notices import WORDING, Caution
from hazard.sites.official import Survey
from hazard.sites.outcomes import Status
from hazard.text import Text

Result = TypeVar("Result")


def surveyed(options: BatchOptions, work: Callable[[Survey | None], Result]) -> Result:
    """Do a batch's `work`: once, or again after asking for the values that it lacked."""
    if not options.asks_official:
        return work(None)
    survey = Survey(only_uncertain=not options.official)
    return survey.run(lambda: work(survey))


def still_estimates(evaluation: Evaluation) -> list[RowMessages]:
    """The warning of each row that should have had official values."""
    answers = evaluation.sites.official
    if not answers:
        return []
    causes = dict.fromkeys(each for each in answers.found if isinstance(each, Text))
    numbers: dict[object, int] = {cause: number for number, cause in enumerate(causes)}
    which = np.array([numbers.get(each, -1) for each in answers.found])[answers.which]
    texts = [WORDING[Caution.OFFICIAL_NOT_OBTAINED] + cause for cause in causes]
    return [RowMessages(Status.OK, answers.rows[which >= 0], texts, which[which >= 0])]


def source_columns(evaluation: Evaluation) -> Iterator[tuple[str, pl.Series]]:
    if evaluation.edition.year != SERVED_EDITION:
        return
    cells: dict[str, Callable[[StoredSite], str]] = {
        "official_source": lambda site: f"{SERVICE_NAME}, {site.provenance.source}",
        "official_date": lambda site: site.date,
    }
    for name, write in cells.items():
        column = pl.repeat(None, len(evaluation), dtype=pl.String, eager=True)
        if (answers := evaluation.sites.official) and answers.rows.size:
            said = [write(each) if isinstance(each, StoredSite) else None for each in answers.found]
            column = column.scatter(answers.rows, pl.Series(said, dtype=pl.String)[answers.which])
        yield name, column


def summary_notes(survey: Survey | None) -> list[Text]:
    if survey and survey.found_none_uncertain:
        return [Text("Nothing was sent to the ministry, as no row has an uncertain estimate.")]
    if not (survey and survey.failures):
        return []
    [(cause, _)] = Counter(error.text for error in survey.failures.values()).most_common(1)
    note = Text(
        "Positions still without official values: {count}. The most common cause: {cause} Run the "
        "same list again to go on. What is stored is not asked again."
    )
    return [note.format(count=len(survey.failures), cause=cause)]
