"""A table of PGA by return period, from CSV or a workbook."""

from __future__ import annotations

import os

from hazard.io.headings.records import NOT_YEARS, PGA_TABLE
from hazard.io.refusals import listed, unreadable
from hazard.io.tables import Limits, Table, read_table
from hazard.text import Text
from hazard.units import ACCELERATION

_LIMITS = Limits(rows=1000, unpacked_bytes=50_000_000)


def read_pga_table(path: str | os.PathLike[str]) -> list[tuple[float, float]]:
    """Read a table of PGA by return period, for one site.

    Args:
        path: CSV or a workbook, with one column of return periods and one of PGA. The PGA is in g,
            unless its heading names another unit.

    Returns:
        Rows of the return period in years and the PGA in g.
    """
    table = read_table(path, lambda cell: PGA_TABLE.read(cell) is not None, limits=_LIMITS)
    roles = {name: found.role for name in table.columns if (found := PGA_TABLE.read(name))}
    pga = _only(table, [name for name, role in roles.items() if role == "pga"])
    years = _only(table, [n for n, r in roles.items() if r == "years" and not NOT_YEARS.search(n)])
    headings = [table.units.get(pga, ""), pga, *table.groups.get(pga, ())]
    unit = next(filter(None, map(ACCELERATION.stated_in, headings)), "g")
    in_g = table.numbers(pga, [unit]) * ACCELERATION.sizes[unit]
    return list(zip(table.numbers(years, ["years", "tahun"]).tolist(), in_g.tolist(), strict=True))


def _only(table: Table, matching: list[str]) -> str:
    if len(matching) != 1:
        raise unreadable(
            table.path,
            Text(
                "It needs one column of return periods in years and one of PGA. Its columns are "
                "{columns}."
            ).format(columns=listed(table.columns)),
        )
    return matching[0]
