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


class SpectrumKind(StrEnum):
    """Which spectrum. The standard asks for the vertical ones in design categories C to F.

    Attributes:
        DESIGN: The horizontal design spectrum.
        MCER: The horizontal MCER spectrum, 1.5 times as high.
        VERTICAL: The vertical design spectrum.
        VERTICAL_MCER: The vertical MCER spectrum.
    """

    DESIGN = "design"
    MCER = "mcer"
    VERTICAL = "vertical"
    VERTICAL_MCER = "vertical_mcer"


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A spectrum as a table. Every corner is a point, and chords stay within 1% of the curve.

    Attributes:
        kind: Which spectrum it is.
        periods: In s, rising from 0.
        sa: The spectral acceleration at each period, in g.
    """

    kind: SpectrumKind
    periods: Floats
    sa: Floats


@dataclass(frozen=True, kw_only=True)
class Design:
    """The design parameters of an edition that maps spectral accelerations, as 2019 and 2012 do.

    Attributes:
        ss: The Ss that was designed for, in g.
        s1: The S1 that was designed for, in g.
        pga: The PGA that was designed for, in g. None if it is not known.
        fa: The site coefficient at short periods.
        fv: The site coefficient at 1 s.
        fpga: The site coefficient for PGA.
        sms: Fa × Ss, in g.
        sm1: Fv × S1, in g.
        pgam: FPGA × PGA, in g.
        sds: The design spectral acceleration at short periods, in g.
        sd1: The design spectral acceleration at 1 s, in g.
        t0: The period where the plateau starts, in s.
        ts: The period where the plateau ends, in s.
        tl: The long-period transition, in s. None if it is not known.
        cv: The vertical coefficient. None if the edition has no vertical spectrum.
        ie: The importance factor.
        sdc: The seismic design category, "A" to "F".
        sdc_low: The category at the low end of the hazard values' range.
        sdc_high: The category at the high end of that range.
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
        """Sa in g at each `period` in s, for a `SpectrumKind`."""
        chosen = _parse_kind(kind)
        if chosen in (SpectrumKind.DESIGN, SpectrumKind.MCER):
            design = spectrum.design_sa(period, self.sds, self.sd1, self.tl or nan)
        else:
            design = spectrum.vertical_sa(period, self._cv(), self.sds, self.sd1)
        is_mcer = chosen in (SpectrumKind.MCER, SpectrumKind.VERTICAL_MCER)
        return spectrum.mcer_sa(design) if is_mcer else design

    def periods(self, kind: str = "design") -> Floats:
        """The periods in s at which a spectrum of this `kind` is tabulated."""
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
            raise NoResultError(Text("This edition has no vertical spectrum."), "spectrum")
        return self.cv


@dataclass(frozen=True, kw_only=True)
class ZoneDesign:
    """The design parameters of an edition that maps zones, as 2002 does.

    Attributes:
        bedrock: Peak acceleration on bedrock, in g.
        a0: Peak acceleration at the surface, Ao, in g.
        am: The response factor on the plateau, Am, in g.
        ar: The numerator of the falling branch Ar/T, in g·s.
        tc: The period where the plateau ends, Tc, in s.
    """

    bedrock: float
    a0: float
    am: float
    ar: float
    tc: float

    def sa(self, period: ArrayLike, kind: str = "design") -> Floats:
        """C in g at each `period` in s. The only `kind` is "design"."""
        if _parse_kind(kind) is not SpectrumKind.DESIGN:
            raise NoResultError(Text("This edition has a design spectrum only."), "spectrum")
        return spectrum.zone_sa(period, self.a0, self.am, self.ar, self.tc)

    def periods(self, kind: str = "design") -> Floats:
        """The periods in s at which the spectrum is tabulated."""
        steps = not np.isclose(self.ar, self.am * self.tc)
        corners = [spectrum.ZONE_RISE_ENDS, self.tc, *([self.tc + _JUST_AFTER] if steps else [])]
        return tabulation_periods(corners, self.tc, LONGEST_PERIOD)


def tabulate(design: Design | ZoneDesign, kind: str) -> Spectrum:
    periods = design.periods(kind)
    return Spectrum(_parse_kind(kind), periods, design.sa(periods, kind).round(8))


def _parse_kind(kind: str) -> SpectrumKind:
    if isinstance(kind, SpectrumKind):
        return kind
    try:
        return SpectrumKind(kind)
    except ValueError:
        message = Text("{kind} is not a spectrum. Use {all}.")
        raise InvalidInputError(
            message.format(kind=quoted(kind), all=", ".join(SpectrumKind)), "spectrum"
        ) from None
