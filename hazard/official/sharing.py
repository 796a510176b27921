"""The store as a table, so that an office can share what one of its computers has asked."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from hazard.atlas.layer import Quality
from hazard.errors import InvalidInputError, UnreadableFileError
from hazard.numbers import BELOW_A_THOUSAND, parse_number
from hazard.official import store
from hazard.official.values import ACCELERATIONS, LAYERS, StoredSite, position_of, read_values
from hazard.text import Text, quoted

_NUMBERS = ("lat", "lon", *LAYERS)
_COLUMNS = (*_NUMBERS, "quality", "source", "seal")
_ENDINGS = ("csv", "tsv", "xlsx")
_MOST_ROWS = 100_000
_MOST_NOTES = 10


@dataclass(frozen=True, slots=True)
class StoreImport:
    """What an import did.

    Attributes:
        added: How many records are new on this computer.
        already_stored: How many were here before. Those stay as they were.
        notes: Rows that disagree with the store or had been changed, and columns left unused.
    """

    added: int
    already_stored: int
    notes: tuple[Text, ...]


def _seal(site: StoredSite) -> str:
    """The date, which a spreadsheet would rewrite if it stood alone, and a checksum of the row.

    It shows a row that was changed by accident. It is no signature.
    """
    figures = [f"{getattr(site, name) or 0:.6f}" for name in _NUMBERS]
    content = "|".join([*figures, site.quality, site.date, site.source])
    return f"{site.date}/{hashlib.sha256(content.encode()).hexdigest()[:12]}"


def export_stored_sites(path: str | os.PathLike[str]) -> int:
    """Write all stored sites to a table that `import_stored_sites` reads.

    Args:
        path: Ends in .csv, .tsv or .xlsx. The file appears whole or not at all.

    Returns:
        How many records were written.
    """
    import polars as pl

    from hazard.io.writers.atomic import whole_or_nothing
    from hazard.io.writers.formats import Legend, Plan, open_writer

    if (ending := Path(path).suffix.lower().removeprefix(".")) not in _ENDINGS:
        message = Text("The output {name} must end in one of {endings}.")
        endings = ", ".join(f".{each}" for each in _ENDINGS)
        name = quoted(Path(path).name)
        raise InvalidInputError(message.format(name=name, endings=endings), "output")
    rows = [site.to_dict() | {"seal": _seal(site)} for site in store.list_stored_sites()]
    schema = {name: pl.Float64 if name in _NUMBERS else pl.String for name in _COLUMNS}
    legend = Legend("Sites", "Notes", {})
    plan = Plan({}, None, typed=True, decimal=None, decimal_comma=False, legend=legend)
    with whole_or_nothing(path) as draft, closing(open_writer(ending, draft, plan)) as writer:
        writer.write(pl.DataFrame(rows, schema))
        writer.finish()
    return len(rows)


def import_stored_sites(path: str | os.PathLike[str]) -> StoreImport:
    """Add the sites that `export_stored_sites` wrote on another computer.

    Nothing that is stored is replaced. An official row that was changed after the export is
    imported as `user`. A row that cannot be read stops the import, and nothing is added.

    Args:
        path: The exported table.

    Returns:
        The counts, and what to know about the file.
    """
    rows, notes = _read_rows(Path(path))
    known = {(site.key, site.quality): site for site in store.list_stored_sites()}
    added, about_rows = [], []
    for number, cells in rows.items():
        try:
            site, is_changed = _read_site(cells, Path(path).name)
        except InvalidInputError as error:
            cause = Text("Row {row} cannot be imported.").format(row=number) + error.text
            raise UnreadableFileError(cause, "path") from None
        if is_changed:
            said = Text("Row {row} was changed after the export, so it counts as typed values.")
            about_rows.append(said.format(row=number))
        earlier = known.setdefault((site.key, site.quality), site)
        if earlier is site:
            added.append(site)
        elif earlier.values != site.values:
            said = Text("Row {row} differs from the values stored on {date}, which are kept.")
            about_rows.append(said.format(row=number, date=earlier.date))
    store.keep(added, replace=False)
    if (more := len(about_rows) - _MOST_NOTES) > 0:
        about_rows[_MOST_NOTES:] = [Text("There are {count} more such rows.").format(count=more)]
    return StoreImport(len(added), len(rows) - len(added), (*notes, *about_rows))


def _read_rows(path: Path) -> tuple[dict[int, dict[str, Any]], list[Text]]:
    from hazard.io.limits import Limits
    from hazard.io.source import DETECT
    from hazard.io.tables import open_source

    limits = Limits(_MOST_ROWS, 200 * 10**6)
    source = open_source(path, lambda name: name.strip().lower() in _COLUMNS, DETECT, None, limits)
    rows: dict[int, dict[str, Any]] = {}
    for part in source.parts:
        names = [name.strip().lower() for name in part.frame.columns]
        if missing := [name for name in _COLUMNS if name not in names]:
            message = Text("{file} is not an export of stored sites: it lacks the column {name}.")
            fields = {"file": quoted(path.name), "name": missing[0]}
            raise UnreadableFileError(message.format(**fields), "path")
        for number, cells in zip(part.rows.tolist(), part.frame.iter_rows(), strict=True):
            tidy = (cell.strip() if isinstance(cell, str) else cell for cell in cells)
            rows[number] = dict(zip(names, tidy, strict=True))
    unused = [name for name in names if name not in _COLUMNS]
    notes = [Text("The column {name} is not used.").format(name=quoted(name)) for name in unused]
    return rows, [*notes, *source.notes] if source.left_out else notes


def _read_site(cells: Mapping[str, Any], file_name: str) -> tuple[StoredSite, bool]:
    """The site, and whether it lost its official quality."""
    typed = [parse_number(cells[name] or "0", name, BELOW_A_THOUSAND) for name in ("lat", "lon")]
    if not all(cells[name] not in (None, "") for name in ("lat", "lon")):
        raise InvalidInputError(Text("It has no position."))
    lat, lon = position_of(store.checked_key(*typed))
    if not (values := read_values(cells)):
        raise InvalidInputError(Text("There are no values to save."))
    seal = str(cells["seal"] or "")
    try:
        day = date.fromisoformat(seal.partition("/")[0]).isoformat()
    except ValueError:
        day = date.today().isoformat()
    site = StoredSite(
        lat=lat,
        lon=lon,
        quality=Quality.OFFICIAL,
        date=day,
        source=str(cells["source"] or ""),
        imported_from=file_name,
        **values,
    )
    said_official = str(cells["quality"]).lower() != Quality.USER
    if said_official and seal == _seal(site) and values.keys() >= set(ACCELERATIONS):
        return site, False
    return replace(site, quality=Quality.USER, source=""), said_official
