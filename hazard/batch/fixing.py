"""Applying the correction that a mistyped position would otherwise only be offered."""

from __future__ import annotations

import numpy as np
import polars as pl

from hazard.arrays import Bools, Floats
from hazard.batch.row_messages import RowMessages, messages_on
from hazard.positions.typos import Typo, correct_positions, has_rival
from hazard.sites.outcomes import Status
from hazard.text import Text

_FIXED = Text(
    "The position was corrected: {change}. Check lat_wgs84 and lon_wgs84.",
    "Posisi telah dikoreksi: {change}. Periksa lat_wgs84 dan lon_wgs84.",
)
_CHANGES = {
    Typo.SWAP_AXES: Text("latitude and longitude were swapped", "lintang dan bujur ditukar"),
    Typo.FLIP_LATITUDE: Text("the sign of the latitude was changed", "tanda lintang diubah"),
    Typo.SWAP_AND_FLIP: Text(
        "latitude and longitude were swapped, and the sign of the latitude was changed",
        "lintang dan bujur ditukar, dan tanda lintang diubah",
    ),
    Typo.LOST_DECIMAL_POINT: Text("a decimal point was put back", "tanda desimal dikembalikan"),
    Typo.FLIP_LONGITUDE: Text("the sign of the longitude was changed", "tanda bujur diubah"),
}
_NOT_FIXED = Text(
    "The position was not corrected, because its decimal point could go in more than one place.",
    "Posisi tidak dikoreksi, karena tanda desimalnya bisa berada di lebih dari satu tempat.",
)
_MARKS = pl.Series([typo.name.lower() if typo in _CHANGES else None for typo in Typo])


def fix_positions(lat: Floats, lon: Floats, typed: Bools) -> tuple[pl.Series, list[RowMessages]]:
    """Correct the `typed` rows in place. The result names each row's correction, if it had one."""
    typos, new_lat, new_lon = correct_positions(lat, lon)
    typos[~typed | (typos == Typo.PROJECTED)] = Typo.NONE
    rows = np.flatnonzero(typos == Typo.LOST_DECIMAL_POINT)
    unclear = rows[has_rival(lat[rows], lon[rows], new_lat[rows], new_lon[rows])]
    typos[unclear] = Typo.NONE
    fixed = typos != Typo.NONE
    lat[fixed], lon[fixed] = new_lat[fixed], new_lon[fixed]
    texts = {int(typo): _FIXED.format(change=change) for typo, change in _CHANGES.items()}
    messages = messages_on(texts, typos.astype(np.intp), Status.OK)
    return _MARKS.gather(typos), [*messages, RowMessages.same(Status.OK, unclear, _NOT_FIXED)]
