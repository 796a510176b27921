"""The user's store of site values: one SQLite file in the data folder.

Each change is one transaction, so a kill leaves it whole, and several processes can share it.
"""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple, fields
from datetime import date
from pathlib import Path

from hazard.atlas.atlas import user_packs_folder
from hazard.atlas.layer import Quality
from hazard.errors import InvalidInputError, StoreError
from hazard.official.values import StoredSite, keys_of, position_of, read_values
from hazard.text import Text

FORMAT_VERSION = 1
_SECONDS_TO_WAIT_FOR_OTHERS = 30
_COLUMNS = [field.name for field in fields(StoredSite)]
_TABLES = (
    """CREATE TABLE IF NOT EXISTS sites (
        key INTEGER, lat REAL, lon REAL, ss REAL, s1 REAL, pga REAL, tl REAL, quality TEXT,
        date TEXT, source TEXT, imported_from TEXT, PRIMARY KEY (key, quality))""",
    # What every process must know to be a good guest: see `pacing`.
    "CREATE TABLE IF NOT EXISTS questions (time REAL, key INTEGER)",
    "CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value)",
)


def store_path() -> Path:
    return user_packs_folder().with_name("official.sqlite")


@contextmanager
def opened() -> Iterator[sqlite3.Connection]:
    """The store, made if there is none, for one transaction."""
    path = store_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, _SECONDS_TO_WAIT_FOR_OTHERS)) as store, store:
            _check_format(store, path)
            yield store
    except (sqlite3.Error, OSError) as error:
        message = Text(
            "The store of official values, {path}, cannot be used: {cause}. If it is damaged, "
            "move it away, and a new one is made."
        )
        raise StoreError(message.format(path=path, cause=str(error))) from error


def _check_format(store: sqlite3.Connection, path: Path) -> None:
    [version] = store.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        message = Text(
            "The store of official values, {path}, has format version {version}, and this release "
            "reads up to version {ours}. Upgrade sni-hazard."
        )
        raise StoreError(message.format(path=path, version=version, ours=FORMAT_VERSION))
    if version == 0:
        store.execute("BEGIN IMMEDIATE")
        for table in _TABLES:
            store.execute(table)
        store.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        store.commit()


def _select(condition: str, *values: object) -> list[StoredSite]:
    if not store_path().exists():
        return []
    with opened() as store:
        rows = store.execute(f"SELECT {', '.join(_COLUMNS)} FROM sites {condition}", values)
        records = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
    return [StoredSite(quality=Quality(record.pop("quality")), **record) for record in records]


def official_at(keys: Iterable[int]) -> dict[int, StoredSite]:
    condition = "WHERE quality = 'official' AND key IN (SELECT value FROM json_each(?))"
    return {site.key: site for site in _select(condition, json.dumps(list(keys)))}


def keep(sites: Iterable[StoredSite], replace: bool = True) -> None:
    """A position has one record of each quality, so typed values never displace official ones."""
    verb = "REPLACE" if replace else "INSERT OR IGNORE"
    statement = f"{verb} INTO sites (key, {', '.join(_COLUMNS)}) VALUES (?{', ?' * len(_COLUMNS)})"
    with opened() as store:
        store.executemany(statement, [(site.key, *astuple(site)) for site in sites])


def checked_key(lat: float, lon: float) -> int:
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        message = Text("{lat}, {lon} is not a position in degrees.")
        raise InvalidInputError(message.format(lat=lat, lon=lon), "lat")
    return int(keys_of(lat, lon))


def save_typed_values(lat: float, lon: float, **typed: object) -> StoredSite:
    key, values = checked_key(lat, lon), read_values(typed)
    if not values:
        raise InvalidInputError(Text("There are no values to save."), "ss")
    lat, lon = position_of(key)
    today = date.today().isoformat()
    site = StoredSite(
        lat=lat, lon=lon, quality=Quality.USER, date=today, source="", imported_from="", **values
    )
    keep([site])
    return site


def list_stored_sites() -> list[StoredSite]:
    """The sites whose values are kept on this computer.

    Returns:
        Official answers and saved typed values, the newest first.
    """
    return _select("ORDER BY date DESC, rowid DESC")


def remove_stored_site(lat: float, lon: float, quality: str | None = None) -> int:
    """Forget the values that are kept for one position.

    Args:
        lat: Latitude in WGS 84 degrees, as `list_stored_sites` gives it.
        lon: Longitude in WGS 84 degrees.
        quality: "official" or "user", to remove only those values. By default, both.

    Returns:
        How many records were removed.

    Raises:
        InvalidInputError: Nothing is kept for that position.
    """
    statement = "DELETE FROM sites WHERE key = ? AND quality = coalesce(?, quality)"
    with opened() as store:
        removed = store.execute(statement, (checked_key(lat, lon), quality)).rowcount
    if not removed:
        message = Text("No values are stored for {lat:.5f}; {lon:.5f}.")
        raise InvalidInputError(message.format(lat=float(lat), lon=float(lon)), "lat")
    return removed


def remove_all_sites() -> int:
    with opened() as store:
        return store.execute("DELETE FROM sites").rowcount
