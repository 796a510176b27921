"""A spectrum as an Excel workbook: the points with a chart, and what they rest on."""

from __future__ import annotations

import io
from typing import Any

import xlsxwriter

from hazard.atlas.pack import translated
from hazard.sites import labels
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Spectrum
from hazard.text import Language, Text
from hazard_maps import wording
from hazard_maps.exports import facts

_COLUMNS = (
    Text("Quantity"),
    Text("Value"),
    Text("Unit"),
    Text("Quality"),
    Text("90% range, low"),
    Text("90% range, high"),
    Text("Source"),
)
_STYLES = {
    "title": {"bold": True, "font_size": 13},
    "mark": {"bold": True, "font_color": "#A61B1B"},
    "header": {"bold": True, "bottom": 1, "bg_color": "#E8EDF4", "align": "left"},
    "number": {"num_format": "0.0000", "align": "left"},
    "paragraph": {"text_wrap": True, "valign": "top"},
}
# Text is never taken for a formula or a link, and no temporary file is needed.
_OPTIONS = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
_CHARACTERS_A_LINE, _LINE_HEIGHT = 130, 15


def as_workbook(result: SiteResult, spectrum: Spectrum, language: Language) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, _OPTIONS) as book:
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        title = facts.title(result, spectrum, language)
        mark = labels.ESTIMATE_MARK.say(language) if result.is_estimate else ""
        book.set_properties({"title": title, "subject": mark, "comments": wording.program()})
        points, about = (
            book.add_worksheet(s.say(language)) for s in (Text("Spectrum"), Text("Parameters"))
        )
        _write_points(points, spectrum, styles)
        heading = "\n".join(filter(None, (title, wording.soil_of(result).say(language), mark)))
        points.insert_chart("D4", _chart(book, points.name, spectrum, heading, language))
        for sheet, column in ((points, 3), (about, 0)):
            sheet.write(0, column, title, styles["title"])
            sheet.write(1, column, mark, styles["mark"])
            sheet.set_paper(9)  # A4
            sheet.fit_to_pages(1, 0)
        _write_parameters(about, result, styles, language)
    return file.getvalue()


def _write_points(sheet: Any, spectrum: Spectrum, styles: dict[str, Any]) -> None:
    sheet.set_column(0, 1, 11)
    sheet.write_row(0, 0, ("T (s)", "Sa (g)"), styles["header"])
    sheet.write_column(1, 0, spectrum.periods.tolist(), styles["number"])
    sheet.write_column(1, 1, spectrum.sa.tolist(), styles["number"])
    sheet.freeze_panes(1, 0)


def _chart(book: Any, sheet: str, spectrum: Spectrum, heading: str, language: Language) -> Any:
    chart, last = book.add_chart({"type": "scatter", "subtype": "straight"}), len(spectrum.periods)
    periods, sa = ([sheet, 1, column, last, column] for column in (0, 1))
    chart.add_series({"categories": periods, "values": sa, "line": {"color": "#14407A"}})
    chart.set_title({"name": heading, "name_font": {"size": 11}})
    grid = {"visible": True, "line": {"color": "#E2E2E2"}}
    axis = {"min": 0, "num_format": "0.0#", "major_gridlines": grid}
    chart.set_x_axis(
        axis | {"name": wording.PERIOD_AXIS.say(language), "max": spectrum.periods[-1]}
    )
    chart.set_y_axis(axis | {"name": wording.SA_AXIS.say(language)})
    chart.set_legend({"none": True})
    chart.set_size({"width": 720, "height": 430})
    return chart


def _write_parameters(
    sheet: Any, result: SiteResult, styles: dict[str, Any], language: Language
) -> None:
    for column, width in enumerate((24, 11, 8, 16, 16, 16, 56)):
        sheet.set_column(column, column, width)
    rows: list[tuple[Any, Any]] = [(fact, None) for fact in facts.site_facts(result, language)]
    rows += [((), None), ([column.say(language) for column in _COLUMNS], styles["header"])]
    rows += [
        (_cells(figure, result, language), None if figure.name == "zone" else styles["number"])
        for figure in facts.figures(result, language)
    ]
    if result.notices:
        rows += [((), None), ([labels.NOTICES.say(language)], styles["header"])]
    for row, (cells, style) in enumerate(rows, start=3):
        sheet.write_row(row, 0, cells, style)
    for row, notice in enumerate(result.notices, start=3 + len(rows)):
        text = notice.text.say(language)
        sheet.merge_range(row, 0, row, len(_COLUMNS) - 1, text, styles["paragraph"])
        sheet.set_row(row, _LINE_HEIGHT * (1 + len(text) // _CHARACTERS_A_LINE))


def _cells(figure: facts.Figure, result: SiteResult, language: Language) -> list[Any]:
    quality = figure.quality and labels.QUALITY_NAMES[figure.quality].say(language)
    cells = [figure.symbol, figure.value, figure.unit, quality]
    if reading := result.hazard.get(figure.name):
        cells += [reading.low, reading.high] if reading.low < reading.high else [None, None]
        cells.append(reading.source and translated(reading.source, language).name)
    return cells
