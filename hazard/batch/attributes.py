"""What a row says of its site and its building, with the options for what it leaves blank."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from hazard.arrays import Codes, Floats, Indices
from hazard.batch.options import BatchOptions
from hazard.batch.risk_ticks import TICK_ROLES, ticked_risks
from hazard.batch.row_messages import RowMessages, parse_distinct
from hazard.building.screening import NO_SYSTEM
from hazard.io.numbers import BLANKS, read_numbers
from hazard.sites.inputs import UNRECOGNISED
from hazard.sites.outcomes import Status
from hazard.standard.base_shear import HEIGHT_RANGE
from hazard.standard.category import Risk
from hazard.standard.choices import parse_risk, parse_soil
from hazard.standard.editions import Edition
from hazard.standard.soil import Soil
from hazard.standard.systems import SYSTEMS, parse_system
from hazard.text import Text

# What may follow a number in its cell.
UNIT_ENDINGS = dict.fromkeys(("ss", "s1", "pga"), ("g",)) | {
    **dict.fromkeys(("tl", "period"), ("s", "sec", "detik")),
    "storeys": ("lantai", "lt", "lt.", "tingkat", "storeys", "storey", "floors", "floor"),
    "vs30": ("m/s", "m/sec", "m/det", "m/detik"),
    "height": ("m", "meter", "meters", "metre", "metres"),
}
_BLANK = -2


@dataclass(frozen=True)
class Buildings:
    system: Indices
    height: Floats
    messages: list[RowMessages]


class Attributes:
    """A value that cannot be read becomes infinity, which the screening then refuses."""

    def __init__(self, cells: pl.DataFrame, options: BatchOptions) -> None:
        """`cells` has a column for each role."""
        self._cells, self._options = cells, options
        self._vs30 = self.numbers("vs30")
        soil, about_soil = self._choices("site_class", parse_soil, UNRECOGNISED)
        risk, about_risk = self._choices("risk", parse_risk, UNRECOGNISED)
        if is_ticked := bool(TICK_ROLES.keys() & cells.columns):
            risk, about_risk = ticked_risks(cells, _BLANK)
        if self._vs30 is not None:  # a row's Vs30 is its own word on the soil
            soil[(soil == _BLANK) & ~np.isnan(self._vs30)] = Soil.UNKNOWN
        self.soil = _filled(soil, parse_soil(options.site_class))
        self.risk = _filled(risk, parse_risk(options.risk))
        self.messages = [*about_soil, *about_risk]
        # A blank may be all that is left of a merged cell, in a sheet that was saved as CSV.
        if ("risk" in cells or is_ticked) and parse_risk(options.risk) is Risk.II:
            blank = np.flatnonzero(risk == _BLANK)
            self.messages.append(
                RowMessages.same(
                    Status.OK, blank, Text("The risk category is blank, so II is used.")
                )
            )

    def given(self, edition: Edition) -> dict[str, Floats]:
        given = {name: self.numbers(f"{name}_{edition.year}") for name in edition.layers}
        if "zone" in given and self._options.zone is not None:
            own = np.full(self._cells.height, np.nan) if given["zone"] is None else given["zone"]
            given["zone"] = np.where(np.isnan(own), self._options.zone, own)
        given = {"vs30": self._vs30, **given}
        return {name: values for name, values in given.items() if values is not None}

    def buildings(self) -> Buildings | None:
        """A fault here costs the row its T and Cs, not its spectrum."""
        if "system" not in self._cells or (height := self.numbers("height")) is None:
            return None
        system, unknown = self._choices("system", _system_code, NO_SYSTEM)
        plausible = (height >= HEIGHT_RANGE[0]) & (height <= HEIGHT_RANGE[1])
        bad_height = np.flatnonzero((system >= 0) & ~plausible)
        messages = [
            RowMessages(
                Status.OK,
                message.rows,
                [Text("No T or Cs:") + text for text in message.texts],
                message.which,
            )
            for message in (
                *unknown,
                RowMessages.same(
                    Status.OK,
                    bad_height,
                    Text("The height must be a number in m, from {low} to {high}.").format(
                        low=HEIGHT_RANGE[0], high=HEIGHT_RANGE[1]
                    ),
                ),
            )
        ]
        return Buildings(np.where(system == _BLANK, NO_SYSTEM, system), height, messages)

    def _choices(
        self, role: str, parse: Callable[[str], int], failed: int
    ) -> tuple[Indices, list[RowMessages]]:
        if role not in self._cells:
            return np.full(self._cells.height, _BLANK, np.intp), []

        def code(cell: str) -> int:
            plain = unicodedata.normalize("NFKC", cell).removesuffix(".0")
            return _BLANK if plain.strip().lower() in BLANKS else parse(plain)

        cells = self._cells[role].cast(pl.String)
        codes, which, messages = parse_distinct(cells, code, failed, Status.INVALID_INPUT)
        return np.array(codes, np.intp)[which], messages

    def numbers(self, role: str) -> Floats | None:
        if role not in self._cells:
            return None
        cells, name = self._cells[role], role.partition("_")[0]
        if cells.dtype == pl.Float32:  # 0.6 must stay 0.6
            cells = cells.cast(pl.String)
        if name == "zone" and cells.dtype == pl.String:
            cells = cells.str.replace(r"(?i)^\s*(?:zon[ae]|wilayah(?: gempa)?|wg)\s*", "")
        stated, units = self._options.reading.decimal, UNIT_ENDINGS.get(name, ())
        numbers = read_numbers(cells, stated or ".", units)
        if stated is None and cells.dtype == pl.String and _has_marks(cells):
            # Only a velocity reaches the thousands, and none is below 10: "1.200" is not in doubt.
            other = read_numbers(cells, ",", units)
            numbers = _likelier(numbers, other, 10 if name == "vs30" else 0)
        return numbers.fill_nan(np.inf).to_numpy(writable=True)


def _has_marks(cells: pl.Series) -> bool:
    return cells.str.contains(r"[1-9][0-9]{0,2}[.,][0-9]{3}(?:[^0-9]|$)").any()


def _likelier(one: pl.Series, other: pl.Series, at_least: float) -> pl.Series:
    """Of two readings a thousand times apart, the smaller, unless that is implausibly small."""
    smaller, larger = one.zip_with(one <= other, other), one.zip_with(one >= other, other)
    return smaller.zip_with(smaller >= at_least, larger)


def _system_code(cell: str) -> int:
    return SYSTEMS.index(parse_system(cell))


def _filled(codes: Indices, default: int) -> Codes:
    return np.where(codes == _BLANK, default, codes).astype(np.uint8)
