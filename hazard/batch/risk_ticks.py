"""A risk category that is ticked under one of the columns I to IV."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from hazard.arrays import Indices
from hazard.batch.row_messages import RowMessages, distinct
from hazard.io.headings.sites import meaning_of
from hazard.io.headings.words import as_written, word_set, words_of
from hazard.io.numbers import BLANKS
from hazard.sites.inputs import UNRECOGNISED
from hazard.sites.outcomes import Status
from hazard.standard.category import Risk
from hazard.text import Text

TICK_ROLES = {f"risk_{risk.name.lower()}": risk for risk in Risk}

_NUMERALS = {
    numeral: role
    for number, (role, risk) in enumerate(TICK_ROLES.items(), 1)
    for numeral in (risk.name.lower(), str(number))
}
# In the Wingdings fonts, ü and P are drawn as ticks.
_TICKS = word_set("v √ ✓ ✔ ✅ ☑ ● • * ü p 1 y ya yes true")
_CROSSES = word_set("x × ✗ ✘ ☒")
_EMPTY = word_set("0 no tidak false ☐") | set(BLANKS)


def tick_columns(names: Sequence[str], groups: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """By role. A heading must say risk, since I to IV are also the quarters of a year."""
    found: list[tuple[str, str]] = []
    for name in names:
        *words, numeral = words_of(as_written(name)) or ("",)
        above = groups.get(name, ())
        headings = (" ".join(words), *above, " ".join((*above[-1:], *words)))
        if numeral in _NUMERALS and any(map(_says_risk, headings)):
            found.append((_NUMERALS[numeral], name))
    columns = dict(found)
    # "Risiko 1" and "Risiko 2" alone are more likely two buildings, or two opinions.
    return columns if len(columns) == len(found) > 2 else {}


def ticked_risks(cells: pl.DataFrame, blank: int) -> tuple[Indices, list[RowMessages]]:
    """Each row's `Risk`, or `blank`. A cross is a tick, unless the row has a real tick too."""
    roles = [role for role in TICK_ROLES if role in cells]
    weights = np.column_stack([_weights(cells[role], role) for role in roles])
    strongest = weights.max(axis=1)
    risks = np.array([TICK_ROLES[role] for role in roles], np.intp)[weights.argmax(axis=1)]
    has_several = (weights == strongest[:, None]).sum(axis=1) > 1
    unclear = np.flatnonzero((weights < 0).any(axis=1) | (has_several & (strongest > 0)))
    risks[strongest == 0] = blank
    risks[unclear] = UNRECOGNISED
    return risks, [
        RowMessages.same(
            Status.INVALID_INPUT,
            unclear,
            Text(
                "The risk category needs one tick, such as v or x, under one of I to IV, and "
                "nothing under the others."
            ),
        )
    ]


def _says_risk(heading: str) -> bool:
    """Less an instruction such as (centang salah satu)."""
    meaning = meaning_of(heading.partition("(")[0])
    return meaning is not None and meaning.role == "risk"


def _weights(cells: pl.Series, role: str) -> Indices:
    """2 for a tick or the column's own numeral, 1 for a cross, 0 for nothing, and else -1."""

    def weight(cell: str) -> int:
        mark = cell.strip("()[] \ufe0f").casefold().removesuffix(".0")
        if mark in _TICKS or _NUMERALS.get(mark) == role:
            return 2
        return 1 if mark in _CROSSES else 0 if mark in _EMPTY else -1

    marks, which = distinct(cells.cast(pl.String))
    return np.array(list(map(weight, marks)), np.intp)[which]
