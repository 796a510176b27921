"""One site's design parameters, and the spectra that they define."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from math import nan, sqrt

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.errors import InvalidInputError, NoResultError
from hazard.standard import spectrum
from hazard.standard.periods import LONGEST_PERIOD, crossings, tabulation_periods
from hazard.text import Text, quoted

# The 2002 table rounds Ar, so C steps by up to 5% at Tc. A point this far past Tc holds the step.
_JUST_AFTER = 1e-3

_NO_VERTICAL = Text(
    "Only the 2019 edition has a vertical spectrum.",
    "Hanya edisi 2019 yang memiliki spektrum vertikal.",
)
_DESIGN_ONLY = Text(
    "The 2002 edition has a design spectrum only.", "Edisi 2002 hanya memiliki spektrum desain."
)


class SpectrumKind(StrEnum):
    """The standard asks for the vertical spectra in design categories C to F."""

    DESIGN = "design"
    MCER = "mcer"
    VERTICAL = "vertical"
    VERTICAL_MCER = "vertical_mcer"


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Sa in g at periods in s. Every corner is a point, and chords stay within 1% of the curve."""

    kind: SpectrumKind
    periods: Floats
    sa: Floats


@dataclass(frozen=True, kw_only=True)
class Design:
    """2012 and 2019 parameters. `ss`, `s1` and `pga` are the values that were designed for.

    `sdc_low` and `sdc_high` are the categories at the ends of the hazard values' range.
    """

    ss: float
    s1: float
    pga: float | None
    fa: float
    fv: float
    fpga: float | None
    sms: float
    sm1: float
    pgam: float | None
    sds: float
    sd1: float
    t0: float
    ts: float
    tl: float | None = None
    cv: float | None = None
    ie: float
    sdc: str
    sdc_low: str
    sdc_high: str

    def sa(self, period: ArrayLike, kind: str = "design") -> Floats:
        chosen = _parse_kind(kind)
        if chosen in (SpectrumKind.DESIGN, SpectrumKind.MCER):
            design = spectrum.design_sa(period, self.sds, self.sd1, self.tl or nan)
        else:
            design = spectrum.vertical_sa(period, self._cv(), self.sds, self.sd1)
        is_mcer = chosen in (SpectrumKind.MCER, SpectrumKind.VERTICAL_MCER)
        return spectrum.mcer_sa(design) if is_mcer else design

    def periods(self, kind: str = "design") -> Floats:
        if _parse_kind(kind) in (SpectrumKind.VERTICAL, SpectrumKind.VERTICAL_MCER):
            return self._vertical_periods()
        if self.tl is None:
            return tabulation_periods((self.t0, self.ts), self.ts, LONGEST_PERIOD)
        plateau_ends = min(self.ts, round(sqrt(self.ts * self.tl), 6))
        end = max(LONGEST_PERIOD, 1.25 * self.tl)
        return tabulation_periods((self.t0, plateau_ends, self.tl), plateau_ends, end)

    def _vertical_periods(self) -> Floats:
        def margin_over_limit(periods: Floats) -> Floats:
            shape = spectrum.vertical_shape(periods, self._cv(), self.sds)
            return shape - self.sa(periods) / 2

        *corners, end = spectrum.VERTICAL_CORNERS
        curved_from = min(corners[-1], self.ts)
        periods = tabulation_periods((*corners, self.t0, self.ts), curved_from, end)
        meetings = crossings(margin_over_limit, periods).round(6)
        return tabulation_periods((*corners, self.t0, self.ts, *meetings), curved_from, end)

    def _cv(self) -> float:
        if self.cv is None:
            raise NoResultError(_NO_VERTICAL, "spectrum")
        return self.cv


@dataclass(frozen=True, kw_only=True)
class ZoneDesign:
    """2002 parameters: peak acceleration on bedrock, Ao, Am and Ar in g, and Tc in s."""

    bedrock: float
    a0: float
    am: float
    ar: float
    tc: float

    def sa(self, period: ArrayLike, kind: str = "design") -> Floats:
        if _parse_kind(kind) is not SpectrumKind.DESIGN:
            raise NoResultError(_DESIGN_ONLY, "spectrum")
        return spectrum.zone_sa(period, self.a0, self.am, self.ar, self.tc)

    def periods(self, kind: str = "design") -> Floats:
        steps = not np.isclose(self.ar, self.am * self.tc)
        corners = [spectrum.ZONE_RISE_ENDS, self.tc, *([self.tc + _JUST_AFTER] if steps else [])]
        return tabulation_periods(corners, self.tc, LONGEST_PERIOD)


def tabulate(design: Design | ZoneDesign, kind: str) -> Spectrum:
    periods = design.periods(kind)
    return Spectrum(_parse_kind(kind), periods, design.sa(periods, kind).round(8))


def _parse_kind(kind: str) -> SpectrumKind:
    try:
        return SpectrumKind(kind)
    except ValueError:
        message = Text(
            "{kind} is not a spectrum. Use {all}.", "{kind} bukan spektrum. Pilih {all}."
        )
        raise InvalidInputError(
            message.format(kind=quoted(kind), all=", ".join(SpectrumKind)), "spectrum"
        ) from None
