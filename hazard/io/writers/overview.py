"""A summary for people, and its sheet in a workbook."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

Cell = str | int | float | None

_WIDTHS = (36, 12, 16, 14, 20, 20, 24)
_PICTURE_ROWS, _PICTURE_SCALE = 20, 0.78
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#1F4E79"},
    "warning": {"bold": True, "bg_color": "#FFEB9C", "font_color": "#7F6000"},
    "section": {"bold": True, "font_size": 12, "font_color": "#1F4E79"},
    "header": {"bold": True, "bg_color": "#1F4E79", "font_color": "#FFFFFF", "text_wrap": True},
}


@dataclass(frozen=True)
class Table:
    """With a colour for each row, it is a histogram of labels and counts."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    colours: Sequence[str] = ()

    @property
    def numeric(self) -> list[bool]:
        return [str not in map(type, column) for column in zip(*self.rows, strict=True)]


@dataclass(frozen=True)
class Overview:
    """`name` is that of its sheet. `picture` draws a PNG in the colours of the histogram."""

    name: str
    title: str
    warnings: Sequence[str]
    lines: Sequence[str]
    tables: Sequence[Table]
    picture: Callable[[], bytes | None] = lambda: None


def write_overview(book: Any, overview: Overview, as_text: Callable[[str], str]) -> None:
    """Add the sheet to an XlsxWriter workbook, which then opens on it."""
    sheet = book.add_worksheet(overview.name)
    sheet.activate()
    sheet.hide_gridlines(2)
    sheet.set_default_row(16)
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)

    def write(row: int, column: int, cell: Cell, **style: object) -> None:
        if isinstance(cell, str):
            sheet.write_string(row, column, as_text(cell), book.add_format(style))
        elif cell is not None:
            figure = "0.00" if isinstance(cell, float) else "#,##0"
            sheet.write_number(row, column, cell, book.add_format({"num_format": figure} | style))

    write(row := 0, 0, overview.title, **_STYLES["title"])
    for line in (*overview.warnings, *overview.lines):
        style = _STYLES["warning"] if line in overview.warnings else {}
        sheet.merge_range(row := row + 1, 0, row, len(_WIDTHS) - 1, "", book.add_format(style))
        write(row, 0, line, **style)
    for table in overview.tables:
        write(row := row + 2, 0, table.title, **_STYLES["section"])
        aligns = [
            {"align": "right" if is_number else "left", "indent": 1} for is_number in table.numeric
        ]
        sheet.set_row(row := row + 1, 32)
        for column, heading in enumerate(table.header):
            write(row, column, heading, **_STYLES["header"], **aligns[column])
        first = row + 1
        for row, cells in enumerate(table.rows, first):
            for column, cell in enumerate(cells):
                write(row, column, cell, **aligns[column])
        for at, (colour, (_, count)) in enumerate(zip(table.colours, table.rows, strict=False)):
            ink = "#FFFFFF" if sum(bytes.fromhex(colour[1:])) < 384 else "#000000"
            write(first + at, 1, count, bg_color=colour, font_color=ink, **aligns[1])
        if table.colours:
            sheet.insert_chart(first - 1, 2, _histogram(book, overview.name, first, table))
            if picture := overview.picture():
                scale = {"x_scale": _PICTURE_SCALE, "y_scale": _PICTURE_SCALE}
                placing = {"image_data": io.BytesIO(picture), "description": table.title, **scale}
                sheet.insert_image(row + 2, 0, "map.png", placing)
                row += _PICTURE_ROWS + 1


def _histogram(book: Any, sheet: str, first: int, table: Table) -> Any:
    chart, last = book.add_chart({"type": "column"}), first + len(table.rows) - 1
    chart.add_series(
        {
            "categories": [sheet, first, 0, last, 0],
            "values": [sheet, first, 1, last, 1],
            "points": [{"fill": {"color": colour}} for colour in table.colours],
            "data_labels": {"value": True},
            "gap": 15,
        }
    )
    chart.set_legend({"none": True})
    chart.set_x_axis({"num_font": {"size": 8}})
    chart.set_y_axis({"visible": False, "major_gridlines": {"visible": False}})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": 590, "height": 43 + 21 * len(table.rows), "x_offset": 8})
    return chart
