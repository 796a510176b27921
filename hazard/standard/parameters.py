"""From mapped values to design parameters."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.standard.editions import SpectralEdition, ZonedEdition
from hazard.standard.soil import Soil

DESIGN_OVER_MCER = 2 / 3

# The 2002 edition knows hard, medium and soft soil only.
_SOILS_2002 = ([Soil.SC], [Soil.SD], [Soil.SE, Soil.UNKNOWN])


def spectral_parameters(
    edition: SpectralEdition, soil: ArrayLike, ss: Floats, s1: Floats, pga: Floats
) -> dict[str, Floats]:
    """Fa, Fv, FPGA, SMS, SM1, PGAM, SDS, SD1, T0 and Ts. NaN for SF and for unknown inputs."""
    fa, fv, fpga = edition.fa(soil, ss), edition.fv(soil, s1), edition.fpga(soil, pga)
    sms, sm1 = fa * ss, fv * s1
    ts = np.divide(sm1, sms, out=np.zeros_like(sms), where=sms != 0)
    return {
        "fa": fa,
        "fv": fv,
        "fpga": fpga,
        "sms": sms,
        "sm1": sm1,
        "pgam": fpga * pga,
        "sds": DESIGN_OVER_MCER * sms,
        "sd1": DESIGN_OVER_MCER * sm1,
        "t0": 0.2 * ts,
        "ts": ts,
    }


def zone_parameters(edition: ZonedEdition, soil: ArrayLike, zone: Floats) -> dict[str, Floats]:
    """Bedrock acceleration, Ao, Am, Ar and Tc. NaN for rock, SF and an unknown zone."""
    names = ("bedrock", "a0", "am", "ar", "tc")
    table = np.full((len(names), len(Soil), len(edition.zones) + 1), np.nan)
    for number, (bedrock, *by_soil) in edition.zones.items():
        for soils, values, tc in zip(_SOILS_2002, by_soil, edition.corner_periods, strict=True):
            table[:, soils, number] = np.array([bedrock, *values, tc])[:, np.newaxis]
    column = np.where(np.isin(zone, list(edition.zones)), zone, 0).astype(np.intp)
    return dict(zip(names, table[:, np.asarray(soil), column], strict=True))
