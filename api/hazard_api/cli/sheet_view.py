"""A sheet of worded tables, for the terminal."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Sequence
from itertools import zip_longest

import typer

from hazard.sites import labels
from hazard.text import Language
from hazard_api.cli.printing import print_heading, print_notice_section
from hazard_maps.tables import CalculationSheet, Section

_WIDTH = 100
_NARROWEST = 10  # a column this narrow is not wrapped
_INDENT = "  "


def print_section(section: Section) -> None:
    print_heading(section.title)
    terminal = shutil.get_terminal_size((_WIDTH, 0)).columns
    for line in section.lines:
        print("\n".join(_INDENT + part for part in _wrapped(line, min(terminal, _WIDTH) - 2, "  ")))
    if section.header:
        _print_table([section.header, *section.rows], section.numeric, max(terminal, _WIDTH))


def _print_table(rows: Sequence[Sequence[str]], numeric: Sequence[bool], room: int) -> None:
    widths, gap = _layout(list(zip(*rows, strict=True)), room - len(_INDENT))
    aligns = [str.rjust if is_number else str.ljust for is_number in numeric]
    for row in rows:
        cells = (_wrapped(cell, width, " ") for cell, width in zip(row, widths, strict=True))
        for line in zip_longest(*cells, fillvalue=""):
            padded = (align(part, n) for align, part, n in zip(aligns, line, widths, strict=True))
            print(_INDENT + (" " * gap).join(padded).rstrip())


def _layout(columns: Sequence[Sequence[str]], room: int) -> tuple[list[int], int]:
    """The columns' widths and the gap between them. The widest columns are wrapped to fit."""
    widths, gaps = [max(map(len, column)) for column in columns], len(columns) - 1
    # A long word in the last column moves nothing out of line.
    least = [*(max(map(_least_width, column)) for column in columns[:-1]), _NARROWEST]
    for _ in range(sum(widths) + 2 * gaps - room):
        if loose := [n for n, width in enumerate(widths) if width > least[n]]:
            widths[max(loose, key=widths.__getitem__)] -= 1
    return widths, next((gap for gap in (3, 2) if sum(widths) + gap * gaps <= room), 1)


def _least_width(cell: str) -> int:
    """A short equation, such as "θ = 0.078", stays on one line."""
    if "=" in cell and len(cell) <= 2 * _NARROWEST:
        return len(cell)
    return max([_NARROWEST, *(len(word) + 1 for word in cell.split())])


def _wrapped(text: str, width: int, hanging: str) -> list[str]:
    if len(text) <= width:
        return [text]
    return textwrap.wrap(
        text,
        max(width, 1),
        subsequent_indent=hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def print_title(sheet: CalculationSheet, name: str) -> None:
    typer.secho(f"{sheet.title}: {name}" if name else sheet.title, bold=True)


def print_sheet(sheet: CalculationSheet, language: Language) -> None:
    if sheet.is_estimate:
        typer.secho(labels.ESTIMATE_MARK.say(language), fg="yellow", bold=True)
    for section in sheet.sections:
        print_section(section)
    print_notice_section(sheet.notices, language)
