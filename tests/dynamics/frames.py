"""Small buildings and ground motions whose response is known in closed form."""

from math import pi
from pathlib import Path

import numpy as np

from hazard.building.building_file import parse_building
from hazard.records.record import Record

G = 9.80665
_EXAMPLES = Path(__file__).parents[2] / "docs/example"
FRAME, RECORD = _EXAMPLES / "frame.toml", _EXAMPLES / "synthetic-record.csv"
PGA_TABLE = _EXAMPLES / "pga-by-return-period.csv"


def codes(result):
    return [notice.code for notice in result.notices]


def frame(count, mass=100.0, stiffness=1e5, height=3.0, building=(), **storey):
    """Equal storeys, in t, kN/m and m."""
    storey |= {"height_m": height, "weight_kn": mass * G, "stiffness_kn_m": stiffness}
    return parse_building(
        {"system": "SRPMK", "rho": 1.0, "storeys": [storey | {"count": count}], **dict(building)}
    )


def oscillator(period, strength=None, **storey):
    """One storey of 100 t. `strength` is its yield shear over its weight."""
    if strength:
        storey["yield_shear_kn"] = strength * 100 * G
    return frame(1, stiffness=100 * (2 * pi / period) ** 2, **storey)


def steady_push(in_g, seconds, ease_off=0.0, dt=0.01):
    """A ground acceleration that starts at once, holds, and then falls in a line to nothing."""
    falling = np.linspace(in_g, 0, round(ease_off / dt))
    return Record("push", dt, np.r_[np.full(round(seconds / dt) + 1, in_g), falling])
