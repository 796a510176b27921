"""A sheet of worded tables, for the terminal."""

from __future__ import annotations

import shutil
import textwrap

import typer

from hazard.sites import labels
from hazard.text import Language
from hazard_api.cli.printing import print_heading, print_notice_section, print_table
from hazard_maps.tables import Section, Sheet


def print_section(section: Section) -> None:
    print_heading(section.title)
    width = min(shutil.get_terminal_size().columns, 100)
    for line in section.lines:
        print(textwrap.fill(line, width, initial_indent="  ", subsequent_indent="    "))
    if section.header:
        columns = zip(section.header, *section.rows, strict=True)
        aligned = [
            [cell.rjust(max(map(len, column))) for cell in column] if numeric else column
            for column, numeric in zip(columns, section.numeric, strict=True)
        ]
        print_table(list(zip(*aligned, strict=True)))


def print_title(sheet: Sheet, name: str) -> None:
    typer.secho(f"{sheet.title}: {name}" if name else sheet.title, bold=True)


def print_sheet(sheet: Sheet, language: Language) -> None:
    if sheet.is_estimate:
        typer.secho(labels.ESTIMATE_MARK.say(language), fg="yellow", bold=True)
    for section in sheet.sections:
        print_section(section)
    print_notice_section(sheet.notices, language)
