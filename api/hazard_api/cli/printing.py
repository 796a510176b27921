"""Plain terminal output. Nothing here reads markup, so users' text stays text."""

from __future__ import annotations

import json
import shutil
import textwrap
from collections.abc import Iterable, Sequence

import typer

from hazard.notices import Notice
from hazard.sites.labels import NOTICES
from hazard.text import Language, format_number


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_heading(text: str) -> None:
    typer.secho(f"\n{text}", bold=True)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Indented, left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  " + "   ".join(map(str.ljust, row, widths)).rstrip())


def print_notices(notices: Iterable[Notice], language: Language = "en") -> None:
    width = min(shutil.get_terminal_size().columns, 100)
    for notice in notices:
        wrapped = textwrap.fill(
            notice.text.say(language),
            width,
            initial_indent="  ! " if notice.is_urgent else "  - ",
            subsequent_indent="    ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        typer.secho(wrapped, fg="yellow" if notice.is_urgent else None)


def print_notice_section(notices: Sequence[Notice], language: Language) -> None:
    """The notices under their heading; nothing if there are none."""
    if notices:
        print_heading(NOTICES.say(language))
        print_notices(notices, language)


def figure(
    value: float | None, language: Language = "en", unit: str = "", spec: str = ".3f"
) -> str:
    """A number as engineers quote it; a dash where it is unknown."""
    return "-" if value is None else f"{format_number(value, spec, language)} {unit}".rstrip()
