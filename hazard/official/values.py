"""The hazard values of one position, with where and when they were obtained."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazard.atlas.layer import Quality
from hazard.atlas.pack import Provenance
from hazard.errors import InvalidInputError
from hazard.numbers import BELOW_A_THOUSAND, parse_number
from hazard.quantities import PLAUSIBLE, TERMS
from hazard.shapes import Shape, Shaped
from hazard.standard.editions import SNI_2019
from hazard.text import Text

SERVICE_NAME = "Desain Spektra Indonesia"
SERVICE_ADDRESS = "https://rsa.ciptakarya.pu.go.id/2021/"
SERVED_EDITION = SNI_2019.year
ACCELERATIONS = ("ss", "s1", "pga")
LAYERS = (*ACCELERATIONS, "tl")

# Positions are told apart to 0.00001°, about a metre, within which the fourth decimal holds.
_STEPS_A_DEGREE = 100_000
_LON_STEPS = 360 * _STEPS_A_DEGREE + 1


def keys_of(lat: ArrayLike, lon: ArrayLike) -> NDArray[np.int64]:
    """One whole number for each position, under which its values are stored."""
    row = np.rint(np.multiply(lat, _STEPS_A_DEGREE)).astype(np.int64) + 90 * _STEPS_A_DEGREE
    column = np.rint(np.multiply(lon, _STEPS_A_DEGREE)).astype(np.int64) + 180 * _STEPS_A_DEGREE
    return np.asarray(row * _LON_STEPS + column)


def position_of(key: int) -> tuple[float, float]:
    row, column = divmod(key, _LON_STEPS)
    return round(row / _STEPS_A_DEGREE - 90, 5), round(column / _STEPS_A_DEGREE - 180, 5)


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredSite(Shaped):
    """The 2019 values that are kept for one position.

    Attributes:
        lat: In WGS 84 degrees, to five decimals.
        lon: In WGS 84 degrees, to five decimals.
        ss: Ss in g.
        s1: S1 in g.
        pga: PGA in g.
        tl: TL in s. None where the service has none.
        quality: "official" if the ministry's service gave the values, or "user" if they were typed.
        date: The day on which they were asked for or saved, as YYYY-MM-DD.
        source: The address of the service that answered. Empty for typed values.
        imported_from: The name of the file that brought them from another computer, if one did.
    """

    lat: float
    lon: float
    ss: float | None = None
    s1: float | None = None
    pga: float | None = None
    tl: float | None = None
    quality: Quality
    date: str
    source: str = ""
    imported_from: str = ""

    @property
    def key(self) -> int:
        """The position as one number."""
        return int(keys_of(self.lat, self.lon))

    @property
    def values(self) -> dict[str, float]:
        """Those of `ss`, `s1`, `pga` and `tl` that are known."""
        return {name: value for name in LAYERS if (value := getattr(self, name)) is not None}

    @property
    def provenance(self) -> Provenance:
        """The source of official values, as a result cites it."""
        shared = f", imported from {self.imported_from}" if self.imported_from else ""
        return Provenance(
            edition=SERVED_EDITION,
            name=SERVICE_NAME,
            source=f"{self.source} ({self.date}{shared})",
            licence="",
            method="The answer of the Ministry of Public Works' service for this position.",
            created=self.date,
        )

    _shape = Shape("lat lon ss s1 pga tl quality date source imported_from")


class Answers(NamedTuple):
    """What came of asking for many sites. Site `rows[i]` has `found[which[i]]`.

    That is its official values, or the reason why it has none.
    """

    rows: NDArray[np.intp]
    which: NDArray[np.intp]
    found: list[StoredSite | Text]

    def at(self, row: int) -> StoredSite | Text | None:
        place = int(np.searchsorted(self.rows, row))
        is_there = place < len(self.rows) and self.rows[place] == row
        return self.found[self.which[place]] if is_there else None

    def values(self, name: str) -> NDArray[np.float64]:
        """One for each of `rows`, and NaN where there is none."""
        return np.array([getattr(each, name, None) for each in self.found], np.float64)[self.which]


def read_values(typed: Mapping[str, object]) -> dict[str, float]:
    """The layers that `typed` gives, as numbers or as text. A TL of 0 stands for none."""
    values = {}
    for name in LAYERS:
        if typed.get(name) in (None, "", "null"):
            continue
        value, (low, high) = parse_number(typed[name], name, BELOW_A_THOUSAND), PLAUSIBLE[name]
        if name == "tl" and value == 0:
            continue
        if not low <= value <= high:
            message = Text("{symbol} is {value:g} {unit}, which is outside {low} to {high}.")
            term = TERMS[name]
            fields = {"symbol": term.symbol, "unit": term.unit, "low": low, "high": high}
            raise InvalidInputError(message.format(value=value, **fields), name)
        values[name] = value
    return values
