"""The order of a whole list of buildings, and what it comes to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from hazard.arrays import Indices
from hazard.shapes import Key, Shape, Shaped
from hazard.sites.demand import STATUSES, DemandStatus
from hazard.sites.demand_notes import NOT_CAPACITY
from hazard.sites.options import zoned_edition
from hazard.text import Text

# A ratio on a break takes the band below it, so that exactly 1 is not counted as a rise.
BREAKS = (0.75, 1.0, 1.25, 1.5, 1.75, 2.0)
# No green: a ratio below 1 does not show that a building is safe.
COLOURS = ("#6f9fcf", "#c3d9ec", "#fbe08a", "#f7b055", "#ee7b3f", "#cf3f32", "#861232")
NO_RATIO_COLOUR = "#5b6470"

_TOP, _APART_FOR_A_REASON = 50, 20
_RATIO, _STATUS = pl.col("demand_ratio"), pl.col("demand_status")
_TEXT = (pl.String, pl.Categorical, pl.Enum)
_COUNTED = ("demand_status", "design_edition", "regency_used")


@dataclass(frozen=True, slots=True)
class RatioBand:
    """One bar of the histogram of demand ratios.

    Attributes:
        above: The ratios are greater than this. None for the first band.
        up_to: The ratios are at most this. None for the last band.
        buildings: How many there are.
        colour: Their colour on a map.
    """

    above: float | None
    up_to: float | None
    buildings: int
    colour: str


@dataclass(frozen=True, slots=True)
class BuildingGroup:
    """The buildings of one design edition, or of one regency.

    Attributes:
        name: The year of the edition, or the regency. None where it is not known.
        buildings: How many there are.
        above_one: Those whose demand is larger today.
        without_ratio: Those that have no ratio.
        largest_ratio: The largest among them.
    """

    name: str | None
    buildings: int
    above_one: int
    without_ratio: int
    largest_ratio: float | None


@dataclass(frozen=True, slots=True)
class ListedBuilding:
    """A row of the results, by the names of its columns.

    Attributes:
        row: The number that a spreadsheet shows for it in the input, or the feature's from 1.
        name: From the input's column of names, if it has one.
        rank: 1 for the largest ratio.
        demand_ratio: Today's demand over that of its design edition.
        demand_ratio_low: The low end of the ratio's range.
        demand_ratio_high: The high end of the ratio's range.
        demand_status: "ok", or why it has no ratio.
        demand_now: Today's Sa(T)·Ie, in g.
        design_edition: The year of the edition.
        exceeds_up_to_zone: The highest 2002 zone in which today's demand would be the larger.
        regency_used: Its regency.
    """

    row: int
    name: str | None
    rank: int | None
    demand_ratio: float | None
    demand_ratio_low: float | None
    demand_ratio_high: float | None
    demand_status: str
    demand_now: float | None
    design_edition: str | None
    exceeds_up_to_zone: int | None
    regency_used: str | None


@dataclass(frozen=True, slots=True)
class Ranking(Shaped):
    """What a list of existing buildings came to. It compares demand, not capacity.

    Attributes:
        edition: The year of the edition that gives today's demand.
        status: Buildings by `demand_status`.
        above_one: Buildings whose demand is larger today.
        surely_above_one: Those of them whose whole range is above 1.
        estimates: Ratios that rest on an estimate, or on an inferred zone.
        on_inferred_zone: Ratios that rest on an inferred zone.
        unknown_soil: Ratios of buildings whose soil is not known.
        above_every_zone: Buildings without a 2002 zone whose demand is larger today in any zone.
        histogram: Buildings by ratio.
        by_edition: Buildings by design edition, the oldest first.
        by_regency: Buildings by regency, first where most have a larger demand today.
        top: The first fifty of the ranking.
        apart: Up to twenty buildings for each cause of having no ratio, by today's demand.
    """

    edition: str
    status: Mapping[str, int]
    above_one: int
    surely_above_one: int
    estimates: int
    on_inferred_zone: int
    unknown_soil: int
    above_every_zone: int
    histogram: tuple[RatioBand, ...]
    by_edition: tuple[BuildingGroup, ...]
    by_regency: tuple[BuildingGroup, ...]
    top: tuple[ListedBuilding, ...]
    apart: tuple[ListedBuilding, ...]

    _shape = Shape(
        "caveat findings",
        *__annotations__,
        caveat=Key(lambda _: NOT_CAPACITY, "What a ratio does not say.", Text),
    )

    @property
    def findings(self) -> tuple[Text, ...]:
        """The counts that matter most, as sentences."""
        ranked, total = self.status.get(DemandStatus.OK, 0), sum(self.status.values())
        first = Text("Buildings with a ratio: {count:,.0f} of {total:,.0f}.")
        others = {
            Text(
                "Today's demand is the larger for {count:,.0f} of them, and for {sure:,.0f} over "
                "the whole range of the maps."
            ): self.above_one,
            Text("Ratios that rest on an inferred 2002 zone: {count:,.0f}."): self.on_inferred_zone,
            Text("Ratios for soil that is not known: {count:,.0f}."): self.unknown_soil,
            Text(
                "Buildings with no 2002 zone, whose demand today is the larger in every zone: "
                "{count:,.0f}."
            ): self.above_every_zone,
        }
        counts = {first: ranked} | {text: count for text, count in others.items() if count}
        # Only a float gets the thousands mark of each language.
        shared = {"total": float(total), "sure": float(self.surely_above_one)}
        return tuple(text.format(count=float(count), **shared) for text, count in counts.items())


_LISTED = list(ListedBuilding.__annotations__)
# The columns of the results that a `Ranker` reads, and their types.
NEEDED: dict[str, pl.DataType] = {
    **dict.fromkeys((*_LISTED[2:], "lat_wgs84", "lon_wgs84"), pl.Float64()),
    **dict.fromkeys(("rank", "exceeds_up_to_zone"), pl.Int32()),
    **dict.fromkeys((*_COUNTED, "demand_notices"), pl.String()),
    "demand_is_estimate": pl.Boolean(),
}


def ranks_of(ratios: pl.Series) -> pl.Series:
    return ratios.rank("min", descending=True).cast(pl.Int32)


def bands_of(ratios: pl.Series) -> Indices:
    """Indices into `COLOURS`, of ratios that are known."""
    return np.searchsorted(BREAKS, ratios.to_numpy())


class Ranker:
    """Keeps about 30 bytes of each row as the parts of a result go by."""

    def __init__(self, edition: str) -> None:
        self._edition = edition
        self._counts: Counter[str] = Counter()
        self._kept: list[pl.DataFrame] = []
        self._listed: list[pl.DataFrame] = []

    def add(self, results: pl.DataFrame, rows: Indices, names: pl.Series | None) -> None:
        """`rows` are their numbers in the input."""
        self._kept.append(
            results.select(
                _RATIO,
                pl.col(_COUNTED).cast(pl.Categorical),
                pl.col("lat_wgs84", "lon_wgs84").cast(pl.Float32),
            )
        )
        has_ratio, notices = _RATIO.is_not_null(), pl.col("demand_notices").str
        counted = results.select(
            above_one=_RATIO > 1,
            surely_above_one=has_ratio & (pl.col("demand_ratio_low") > 1),
            estimates=has_ratio & pl.col("demand_is_estimate"),
            on_inferred_zone=has_ratio & notices.contains("ratio_on_inferred_zone", literal=True),
            unknown_soil=has_ratio & notices.contains("soil_assumed", literal=True),
            above_every_zone=pl.col("exceeds_up_to_zone") == max(zoned_edition().zones),
        )
        self._counts.update(counted.sum().row(0, named=True))
        is_plain = names is not None and (names.dtype.is_numeric() or names.dtype in _TEXT)
        name = pl.lit(names.alias("") if names is not None and is_plain else None).cast(pl.String)
        named = results.with_columns(row=rows, name=name).select(_LISTED)
        self._listed = [_foremost(pl.concat([*self._listed, named]))]

    @property
    def buildings(self) -> pl.DataFrame:
        return pl.concat(self._kept)

    def ranking(self) -> Ranking:
        buildings = self.buildings
        ratios = buildings["demand_ratio"].drop_nulls()
        by_status = dict(buildings["demand_status"].value_counts().rows())
        counts = np.bincount(bands_of(ratios), minlength=len(COLOURS)).tolist()
        listed = self._listed[0].with_columns(rank=ranks_of(self._listed[0]["demand_ratio"]))
        top, *apart = (
            [ListedBuilding(*row) for row in listed.filter(status.value == _STATUS).rows()]
            for status in STATUSES
        )
        by_regency = _groups(buildings, "regency_used")
        by_regency.sort(key=lambda group: (not group.name, -group.above_one, -group.buildings))
        return Ranking(
            edition=self._edition,
            status={s.value: by_status[s.value] for s in STATUSES if s.value in by_status},
            **self._counts,
            histogram=tuple(map(RatioBand, (None, *BREAKS), (*BREAKS, None), counts, COLOURS)),
            by_edition=tuple(_groups(buildings, "design_edition")),
            by_regency=tuple(by_regency),
            top=tuple(top),
            apart=tuple(building for group in apart for building in group),
        )


def _foremost(listed: pl.DataFrame) -> pl.DataFrame:
    """The first few of each status: by ratio, or by today's demand where there is none."""
    order = [_RATIO.fill_null(pl.col("demand_now")).fill_null(0), -pl.col("row")]
    return pl.concat(
        listed.filter(status.value == _STATUS)
        .top_k(_TOP if status is DemandStatus.OK else _APART_FOR_A_REASON, by=order)
        .sort(order, descending=True)
        for status in STATUSES
    )


def _groups(buildings: pl.DataFrame, column: str) -> list[BuildingGroup]:
    groups = buildings.group_by(column).agg(
        buildings=pl.len(), above=(_RATIO > 1).sum(), without=_RATIO.null_count(), most=_RATIO.max()
    )
    in_order = groups.sort(pl.col(column).cast(pl.String), nulls_last=True)
    return [BuildingGroup(*row) for row in in_order.rows()]
