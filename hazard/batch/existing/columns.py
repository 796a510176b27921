"""The columns that describe existing buildings: finding them, and reading their years."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from hazard.arrays import Floats
from hazard.batch.attributes import UNIT_ENDINGS, Attributes
from hazard.batch.position_columns import plainest
from hazard.batch.row_messages import distinct
from hazard.batch.sample import Sample, mostly
from hazard.errors import InvalidInputError
from hazard.io.headings.buildings import building_role, is_vague, may_be_a_year
from hazard.io.headings.positions import Meaning
from hazard.io.headings.sites import meaning_of
from hazard.io.numbers import is_blank, read_numbers
from hazard.io.refusals import listed
from hazard.sites.existing import DATING, FACTS, ExistingBuildings, edition_year
from hazard.text import Text, quoted

_YEAR = r"(?:1[5-9]|20)[0-9]{2}"
_NOT_ONE_YEAR = r"(?i)[<>≤≥]|sebelum|se(?:telah|sudah)|before|after|\b(?:pra|pre)\b|0\W?(?:an|s)\b"
# A date that has lost its format in Excel. Below this, it may be a year with a digit too many.
_EXCEL_DAYS = (21_000, 60_000)


def building_columns(
    sample: Sample, free: Sequence[str], chosen: Mapping[str, str], existing: bool
) -> tuple[dict[str, str], list[Text]]:
    """The column for each of `FACTS` that has one, and notes on the doubtful ones."""
    if not existing:
        if needless := sorted((chosen.keys() & FACTS.keys()) - {"height"}):
            message = Text("The role {role} is read only with `existing=True`.")
            raise InvalidInputError(message.format(role=needless[0]), "columns")
        return {}, []
    meanings, notes = {}, []
    for name in free:
        known = meaning_of(name)
        role = "height" if known and known.role == "height" else building_role(name)
        if role is None or role in chosen:
            continue
        if is_vague(name) and name != role and not _holds(role, name, sample, free):
            notes.append(_not_used(name, role))
        else:
            meanings[name] = Meaning(role, int(is_vague(name)))
    columns = {
        role: found for role in FACTS if (found := chosen.get(role) or plainest(meanings, role))
    }
    if columns.keys().isdisjoint(DATING):
        message = Text(
            "No year of construction was found among the columns {columns}. Name its column with "
            '`columns={{"year": "NAME"}}`. The roles design_year and design_edition work too.'
        )
        raise InvalidInputError(message.format(columns=listed(sample.names)), "columns")
    return columns, [*notes, *_advice(columns, meanings, free)]


def read_buildings(cells: pl.DataFrame, attributes: Attributes) -> ExistingBuildings:
    """`cells` has a column for each role."""
    given = {}
    for role in FACTS.keys() & cells.columns:
        if role in DATING:
            given[role] = (
                _editions(cells[role]) if role == "design_edition" else _years(cells[role])
            )
        elif (numbers := attributes.numbers(role)) is not None:
            given[role] = numbers
    return ExistingBuildings.of(cells.height, given)


def _years(cells: pl.Series) -> Floats:
    """From a year, a date or a span of years, whose first counts. Infinity for anything else."""
    texts, which = distinct(cells.cast(pl.String))
    cell = pl.col("cell")
    # Excel may show 2015 as 2.015 or 2015,00, and a database writes 20150312.
    plain = (
        cell.str.normalize("NFKC")
        .str.strip_chars()
        .str.replace(r"^([12])[., ]([0-9]{3})(?:[.,]0+)?$", "${1}${2}")
        .str.replace(rf"^({_YEAR})[01][0-9][0-3][0-9](?:\.0)?$", "${1}")
    )
    numbers = plain.str.extract_all("[0-9]+")
    years = numbers.list.eval(pl.element().filter(pl.element().str.contains(f"^{_YEAR}$")))
    serial = plain.cast(pl.Float64, strict=False).cast(pl.Int64, strict=False)
    year = (
        pl.when(is_blank(cell) | cell.str.contains(r"^\s*0+(?:[.,]0+)?\s*$"))
        .then(np.nan)
        .when(serial.is_between(*_EXCEL_DAYS))
        .then((pl.date(1899, 12, 30) + pl.duration(days=serial.clip(*_EXCEL_DAYS))).dt.year())
        .when(~cell.str.contains(_NOT_ONE_YEAR))
        .then(years.list.min().cast(pl.Float64))
    )
    return texts.to_frame("cell").select(year.fill_null(np.inf)).to_series().to_numpy()[which]


def _editions(cells: pl.Series) -> Floats:
    texts, which = distinct(cells.cast(pl.String))
    blank = pl.select(is_blank(pl.lit(texts))).to_series().to_numpy()
    return np.where(blank, np.nan, [edition_year(text) for text in texts])[which]


def _holds(role: str, name: str, sample: Sample, free: Sequence[str]) -> bool:
    """Whether a column with a vague name has the cells of that role."""
    cells = sample[name]
    if role == "year":  # beside another year, it may well be that of the survey
        return not any(may_be_a_year(other) for other in free if other != name)
    if role == "importance" and "II" in sample.names:  # ticks of the risk category
        return False
    if cells.is_empty():
        return True
    if role == "design_edition":
        return mostly(np.isfinite(_editions(cells)))
    numbers = read_numbers(cells, ".", UNIT_ENDINGS.get(role, ())).to_numpy()
    low, high = FACTS[role][1]
    is_count = role == "period" and not sample.matches(name, "[.,]").any()
    return mostly((numbers >= low) & (numbers <= high)) and not is_count


def _advice(
    columns: Mapping[str, str], meanings: Mapping[str, Meaning], free: Sequence[str]
) -> Iterator[Text]:
    if (year := columns.get("year", "")) in meanings and is_vague(year) and year != "year":
        yield Text(
            "The column {column} is taken as the year of construction. If it is another year, "
            "such as that of the survey, give `ignore=[{column}]`."
        ).format(column=quoted(year))
    if "year" not in columns and "design_year" not in columns:
        others = (name for name in free if may_be_a_year(name) and not is_vague(name))
        yield from (_not_used(name, "year") for name in others)
    if columns.keys().isdisjoint(("storeys", "height", "period")):
        yield Text(
            "No column gives the storeys, the height or the period. So each building gets the "
            "larger of the ratios on the plateau and at 1 s."
        )


def _not_used(name: str, role: str) -> Text:
    return Text(
        'The column {column} is not used. If it is {role}, give `columns={{"{role}": {column}}}`.'
    ).format(column=quoted(name), role=role)
