"""A soil log and its class, as tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hazard.quantities import heading
from hazard.soil.averages import SOIL_TERMS, Average
from hazard.soil.classification import SoilClassification
from hazard.standard.choices import SOIL_NAMES
from hazard.text import Text
from hazard_maps.tables.layout import (
    FIGURE_HEADER,
    YES_NO,
    CalculationSheet,
    Cell,
    Section,
    Writer,
    cited,
    labelled,
)

_CLASS, _THICKNESS = Text("Class"), Text("Thickness (m)")
_BOREHOLE, _GOVERNED_BY = Text("Borehole"), Text("Governed by")
DEPTH = Text("Depth (m)")
_SOURCE = FIGURE_HEADER[-1]
MEASURE_HEADINGS = {key: heading(term) for key, term in SOIL_TERMS.items() if key != "nch"}


def soil_sheet(writer: Writer, found: SoilClassification) -> CalculationSheet:
    governed = labelled(_GOVERNED_BY, found.reason)
    named = [labelled(_BOREHOLE, found.log.name)] if found.log.name else []
    sections = (
        writer.section(cited(verdict_of(found), found.clause), [*named, governed]),
        *([_boreholes(writer, found)] if found.boreholes else []),
        _layers(writer, found),
        *([_averages(writer, found.averages.values())] if found.averages else []),
        _triggers(writer, found),
    )
    title = writer.say(Text("Site class from the soil log"))
    return CalculationSheet(title, False, sections, found.notices)


def verdict_of(found: SoilClassification) -> Text:
    verdict = Text("Site class {code}, {name}")
    return verdict.format(code=found.site_class, name=SOIL_NAMES[found.soil])


def _boreholes(writer: Writer, found: SoilClassification) -> Section:
    rows: list[Sequence[Cell]] = [
        (
            *(each.log.name, writer.number(each.log.depth), each.label, each.reason),
            Text("governs") if each.log is found.log else "",
        )
        for each in found.boreholes
    ]
    header = (_BOREHOLE, DEPTH, _CLASS, _GOVERNED_BY, "")
    return writer.section(Text("Boreholes"), (), header, rows, [1])


def _layers(writer: Writer, found: SoilClassification) -> Section:
    columns: dict[str, Cell] = {
        "top": Text("Top (m)"),
        "bottom": Text("Bottom (m)"),
        **MEASURE_HEADINGS,
    }
    layers = found.log.layers
    shown = [key for key in columns if any(getattr(x, key) is not None for x in layers)]
    rows: list[Sequence[Cell]] = [
        [*(writer.number(getattr(x, key)) for key in shown), x.special.text if x.special else ""]
        for x in layers
    ]
    header: list[Cell] = [*(columns[key] for key in shown), ""]
    return writer.section(Text("Layers"), (), header, rows, range(len(shown)))


def _averages(writer: Writer, averages: Iterable[Average]) -> Section:
    rows: list[Sequence[Cell]] = [
        (
            *(q.name, q.symbol, q.write(q.value, writer.language), q.unit),
            *(writer.number(average.thickness), average.soil.name),
            YES_NO[False] if average.counts_as is None else average.counts_as.name,
            q.clause,
        )
        for average in averages
        for q in [average.quantity]
    ]
    title = Text("Averages over the top 30 m")
    header = (*FIGURE_HEADER[:4], _THICKNESS, _CLASS, Text("Counts as"), _SOURCE)
    return writer.section(title, (), header, rows, [2, 4])


def _triggers(writer: Writer, found: SoilClassification) -> Section:
    rows: list[Sequence[Cell]] = [
        (
            *(t.name, writer.number(t.thickness), writer.number(t.limit)),
            *(t.soil.name, YES_NO[t.is_met], t.clause),
        )
        for t in found.triggers
    ]
    title = Text("Soil that sets the class by itself")
    limit, met = Text("Limit (m)"), Text("Exceeded")
    header = (Text("Soil"), _THICKNESS, limit, _CLASS, met, _SOURCE)
    return writer.section(title, (), header, rows, [1, 2])
