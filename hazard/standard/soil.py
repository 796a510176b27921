"""Site classes (clause 5), and the two cases that the standard treats apart."""

from __future__ import annotations

from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Soil(IntEnum):
    """What is known of the ground. Each member is a row of the site tables."""

    SA = 0
    SB = 1
    SC = 2
    SD = 3
    SE = 4
    SF = 5
    UNKNOWN = 6
    SB_UNMEASURED = 7

    @property
    def site_class(self) -> str:
        """The class that the site is designed as."""
        return _DESIGNED_AS.get(self, self).name

    @property
    def code(self) -> str:
        """The spelling that `site_class=` takes for this case."""
        return {Soil.UNKNOWN: "unknown", Soil.SB_UNMEASURED: "SB-unmeasured"}.get(self, self.name)


_DESIGNED_AS = {Soil.UNKNOWN: Soil.SE, Soil.SB_UNMEASURED: Soil.SB}


def class_from_vs30(vs30: ArrayLike) -> NDArray[np.uint8]:
    """`Soil` codes for velocities in m/s. One that stands in two rows takes the softer."""
    velocity = np.asarray(vs30, dtype=np.float64)
    softer_than = [velocity <= 1500, velocity <= 750, velocity <= 350, velocity < 175]
    return np.asarray(np.sum(softer_than, axis=0), dtype=np.uint8)
