"""A table of PGA by return period, from CSV or XLSX."""

from __future__ import annotations

import os
import re

from hazard.io.refusals import listed, unreadable
from hazard.io.tables import Limits, Table, read_table
from hazard.text import Text
from hazard.units import ACCELERATION

_LIMITS = Limits(rows=1000, unpacked_bytes=50_000_000)
_YEARS = re.compile(r"return|ulang|year|tahun|^\W*(rp|tr)\b", re.IGNORECASE)
_PGA = re.compile(r"pga|accel|percepatan", re.IGNORECASE)
_NOT_YEARS = re.compile(r"prob|%|life|umur|rate|annual", re.IGNORECASE)
_COLUMNS = Text(
    "It needs one column of return periods in years and one of PGA. Its columns are {columns}.",
    "Diperlukan satu kolom periode ulang dalam tahun dan satu kolom PGA. Kolomnya: {columns}.",
)


def read_pga_table(path: str | os.PathLike[str]) -> list[tuple[float, float]]:
    """Rows of years and PGA in g. PGA is converted if its heading names another unit."""
    table = read_table(path, ("pga", "return", "years", "ulang", "tahun"), limits=_LIMITS)
    pga = _only(table, [name for name in table.columns if _PGA.search(name)])
    others = [name for name in table.columns if name != pga and not _NOT_YEARS.search(name)]
    years = _only(table, [name for name in others if _YEARS.search(name)])
    unit = ACCELERATION.stated_in(f"{pga} ({table.units.get(pga, '')})") or "g"
    in_g = table.numbers(pga, [unit]) * ACCELERATION.sizes[unit]
    return list(zip(table.numbers(years, ["years", "tahun"]).tolist(), in_g.tolist(), strict=True))


def _only(table: Table, matching: list[str]) -> str:
    if len(matching) != 1:
        raise unreadable(table.path, _COLUMNS.format(columns=listed(table.columns)))
    return matching[0]
