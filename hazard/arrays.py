"""Names for the array types that pass between modules, and what they share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Codes = NDArray[np.uint8]
Indices = NDArray[np.intp]

# Up to this many sites, a NumPy call costs more than its work, so arrays are stacked to save calls.
FEW = 256


def steps_reached(values: ArrayLike, steps: Floats) -> Codes:
    """How many of `steps` each value is at or above. On a short list, faster than a search."""
    reached: Codes = np.add.reduce(
        np.less_equal.outer(steps, values).view(np.uint8), dtype=np.uint8
    )
    return reached
