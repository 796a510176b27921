"""A ranking as sentences and tables for a manager, the same in the terminal and in a workbook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from hazard.batch.existing.ranking import (
    COLOURS,
    NO_RATIO_COLOUR,
    BuildingGroup,
    ListedBuilding,
    Ranking,
    RatioBand,
)
from hazard.io.writers.overview import Cell, Overview, Table
from hazard.sites.demand import DemandStatus
from hazard.sites.demand_notes import NOT_CAPACITY, STATUS_NAMES
from hazard.sites.labels import ESTIMATE_MARK
from hazard.standard.editions import EDITIONS
from hazard.text import Language, Text, format_number

_BUILDINGS, _BUILDING, _ROW = Text("Buildings"), Text("Building"), Text("Row")
_RATIO, _EDITION, _REGENCY = Text("Demand ratio"), Text("Design edition"), Text("Regency")
_NO_RATIO = Text("No ratio")


def overview_of(ranking: Ranking, language: Language, most: int | None = None) -> Overview:
    """With `most`, the lists of buildings and of regencies are cut to that many rows."""

    def table(
        title: Text,
        header: Sequence[Text],
        rows: Iterable[Sequence[Cell | Text]],
        colours: Sequence[str] = (),
    ) -> Table:
        cells = [[c.say(language) if isinstance(c, Text) else c for c in row] for row in rows]
        return Table(title.say(language), [h.say(language) for h in header], cells, colours)

    total, ranked = sum(ranking.status.values()), ranking.status.get(DemandStatus.OK, 0)
    bars = [(_band_label(band, language), band.buildings) for band in ranking.histogram]
    counts = (_BUILDINGS, Text("Ratio above 1"), _NO_RATIO, Text("Largest ratio"))
    causes = {STATUS_NAMES[DemandStatus(s)]: n for s, n in ranking.status.items() if s != "ok"}
    each = most and max(most // max(len(causes), 1), 1)
    apart = [
        building
        for status in ranking.status
        for building in [b for b in ranking.apart if b.demand_status == status][:each]
    ]
    regencies = ranking.by_regency[:most]
    tables = (
        table(
            Text("Buildings by demand ratio"),
            (_RATIO, _BUILDINGS),
            [*bars, (_NO_RATIO, total - ranked)],
            (*COLOURS, NO_RATIO_COLOUR),
        ),
        table(Text("By design edition"), (_EDITION, *counts), map(_group_row, ranking.by_edition)),
        table(
            Text("Top of the ranking"),
            (
                _BUILDING,
                Text("Rank"),
                Text("Ratio"),
                Text("Low"),
                Text("High"),
                Text("Designed to"),
                _REGENCY,
            ),
            map(_ranked_row, ranking.top[:most]),
        ),
        table(
            Text("Listed apart, and not known to be safe"),
            (Text("Cause"), _BUILDINGS),
            causes.items(),
        ),
        table(
            Text("Those of them with the largest demand today"),
            (
                _BUILDING,
                _ROW,
                Text("Sa·Ie today (g)"),
                Text("Exceeds zone"),
                Text("Cause"),
                _REGENCY,
            ),
            map(_apart_row, apart),
        ),
        table(
            _of_all(Text("By regency"), len(regencies), len(ranking.by_regency)),
            (_REGENCY, *counts),
            map(_group_row, regencies),
        ),
    )
    title = Text("Existing buildings: the demand of {edition} over that of their design")
    return Overview(
        name=Text("Summary").say(language),
        title=title.format(edition=EDITIONS[ranking.edition].title).say(language),
        warnings=[text.say(language) for text in _warnings(ranking, language)],
        lines=[text.say(language) for text in ranking.findings],
        tables=[each for each in tables if each.rows],
    )


def _warnings(ranking: Ranking, language: Language) -> Iterator[Text]:
    yield NOT_CAPACITY
    if ranking.estimates:
        count = format_number(ranking.estimates, ",", language)
        yield Text("{mark}: {count} of the ratios.").format(mark=ESTIMATE_MARK, count=count)


def _band_label(band: RatioBand, language: Language) -> str:
    ends = [format_number(end, ".2f", language) for end in (band.above, band.up_to) if end]
    return ("≤ " if band.above is None else "> " if band.up_to is None else "") + "–".join(ends)


def _of_all(title: Text, shown: int, total: int) -> Text:
    cut = Text("{title} (the first {shown} of {total})")
    return cut.format(title=title, shown=shown, total=total) if shown < total else title


def _name(building: ListedBuilding) -> str | Text:
    return building.name or Text("Row {row}").format(row=building.row)


def _ranked_row(b: ListedBuilding) -> Sequence[Cell | Text]:
    ratios = (b.demand_ratio, b.demand_ratio_low, b.demand_ratio_high)
    return (_name(b), b.rank, *ratios, b.design_edition, b.regency_used)


def _apart_row(b: ListedBuilding) -> Sequence[Cell | Text]:
    cause = STATUS_NAMES[DemandStatus(b.demand_status)]
    return (_name(b), b.row, b.demand_now, b.exceeds_up_to_zone, cause, b.regency_used)


def _group_row(group: BuildingGroup) -> Sequence[Cell | Text]:
    counts = (group.buildings, group.above_one, group.without_ratio)
    return (group.name or Text("Other, or not known"), *counts, group.largest_ratio)
