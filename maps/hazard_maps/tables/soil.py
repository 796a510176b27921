"""A soil log and its class, as tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hazard.soil.averages import SITE_CLASSES, Average
from hazard.soil.classification import SoilClassification
from hazard.standard.choices import SOIL_NAMES
from hazard.text import Text
from hazard_maps.tables.layout import (
    FIGURE_HEADER,
    YES_NO,
    Cell,
    Section,
    Sheet,
    Writer,
    cited,
    labelled,
)

_CLASS, _THICKNESS = Text("Class", "Kelas"), Text("Thickness (m)", "Tebal (m)")
_MEASURES = {"vs": "Vs (m/s)", "n": "N", "su": "su (kPa)", "pi": "PI", "w": "w (%)"}


def soil_sheet(writer: Writer, found: SoilClassification) -> Sheet:
    verdict = Text("Site class {code}, {name}", "Kelas situs {code}, {name}").format(
        code=found.site_class, name=SOIL_NAMES[found.soil]
    )
    governed = labelled(Text("Governed by", "Ditentukan oleh"), found.reason)
    sections = (
        writer.section(cited(verdict, SITE_CLASSES), [governed]),
        _layers(writer, found),
        *([_averages(writer, found.averages.values())] if found.averages else []),
        _triggers(writer, found),
    )
    title = writer.say(Text("Site class from the soil log", "Kelas situs dari log tanah"))
    return Sheet(title, False, sections, found.notices)


def _layers(writer: Writer, found: SoilClassification) -> Section:
    columns: dict[str, Cell] = {
        "top": Text("Top (m)", "Dari (m)"),
        "bottom": Text("Bottom (m)", "Sampai (m)"),
        **_MEASURES,
    }
    layers = found.log.layers
    shown = [key for key in columns if any(getattr(x, key) is not None for x in layers)]
    rows: list[Sequence[Cell]] = [
        [*(writer.number(getattr(x, key)) for key in shown), x.special.text if x.special else ""]
        for x in layers
    ]
    header: list[Cell] = [*(columns[key] for key in shown), ""]
    return writer.section(Text("Layers", "Lapisan"), (), header, rows, range(len(shown)))


def _averages(writer: Writer, averages: Iterable[Average]) -> Section:
    rows: list[Sequence[Cell]] = [
        (
            *(q.name, q.symbol, q.write(q.value, writer.language), q.unit),
            *(writer.number(average.thickness), average.soil.name),
            YES_NO[False] if average.counts_as is None else average.counts_as.name,
        )
        for average in averages
        for q in [average.quantity]
    ]
    title = Text("Averages over the top 30 m", "Rata-rata pada 30 m teratas")
    header = (*FIGURE_HEADER[:4], _THICKNESS, _CLASS, Text("Counts as", "Dihitung"))
    return writer.section(cited(title, SITE_CLASSES), (), header, rows, [2, 4])


def _triggers(writer: Writer, found: SoilClassification) -> Section:
    rows: list[Sequence[Cell]] = [
        (t.name, writer.number(t.thickness), writer.number(t.limit), t.soil.name, YES_NO[t.is_met])
        for t in found.triggers
    ]
    title = Text("Soil that sets the class by itself", "Tanah yang langsung menentukan kelas")
    limit, met = Text("Limit (m)", "Batas (m)"), Text("Exceeded", "Terlampaui")
    header = (Text("Soil", "Tanah"), _THICKNESS, limit, _CLASS, met)
    return writer.section(cited(title, SITE_CLASSES), (), header, rows, [1, 2])
