"""The least-bending surface between a lower and an upper bound at each node of a grid."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import ndimage, sparse

from hazard.arrays import Floats

# A fixed number of steps, and no stopping test, so that every machine builds the same surface.
STEPS = 250
STEPS_ON_SMALL_GRIDS = 1500
SMALL_GRID_NODES = 30_000
COARSEST_SIDE = 8
# Where the bounds are only a few nodes apart, as on a picture's pixels, far fewer steps will do.
QUICK_STEPS, QUICK_STEPS_ON_SMALL_GRIDS = 100, 600


@dataclass(frozen=True, eq=False)
class Plate:
    """A thin plate under tension, held between two bounds and drawn weakly towards a target.

    `lower`, `upper` and `target` are NaN at free nodes, which only `limits` hold. The plate carries
    a gradient for about `reach` before it levels off, and feels the target only where nothing else
    holds it within `target_reach`. Both are in the unit of `spacing`, the distance between rows
    and between columns. A `quick` plate settles less exactly, in a fraction of the time.
    """

    lower: Floats
    upper: Floats
    target: Floats
    limits: tuple[float, float]
    spacing: tuple[float, float]
    reach: float
    target_reach: float
    quick: bool = False


def settle(plate: Plate) -> Floats:
    """The shape of least energy, found from coarse to fine."""
    return _settle(plate, np.isfinite(plate.target).astype(np.float64))


def _settle(plate: Plate, share_held: Floats) -> Floats:
    shape = plate.target.shape
    if max(shape) <= COARSEST_SIDE:
        return _descend(plate, share_held, np.full(shape, np.nanmean(plate.target)))
    coarse_plate = replace(
        plate,
        lower=_halved(plate.lower),
        upper=_halved(plate.upper),
        target=_halved(plate.target),
        spacing=(2 * plate.spacing[0], 2 * plate.spacing[1]),
    )
    coarse = _settle(coarse_plate, _halved(share_held))
    doubled = ndimage.zoom(coarse, 2, order=1, mode="nearest", grid_mode=True)
    return _descend(plate, share_held, doubled[: shape[0], : shape[1]])


def _halved(values: Floats) -> Floats:
    """The mean of what is not NaN in each block of 2 × 2 nodes."""
    rows, columns = values.shape
    even = np.pad(values, ((0, rows % 2), (0, columns % 2)), mode="edge")
    blocks = even.reshape(even.shape[0] // 2, 2, even.shape[1] // 2, 2)
    counts = np.isfinite(blocks).sum(axis=(1, 3))
    return np.asarray(np.nansum(blocks, axis=(1, 3)) / np.where(counts > 0, counts, np.nan))


def _descend(plate: Plate, share_held: Floats, start: Floats) -> Floats:
    """Accelerated projected gradient descent (FISTA) on the plate's energy."""
    is_small = start.size <= SMALL_GRID_NODES
    steps = STEPS_ON_SMALL_GRIDS if is_small else STEPS
    if plate.quick:
        steps = QUICK_STEPS_ON_SMALL_GRIDS if is_small else QUICK_STEPS
    precision = np.float32 if plate.quick and not is_small else np.float64

    pull = share_held.ravel() / plate.target_reach**4
    hessian = _stiffness(plate)
    hessian[0] += pull
    step = 1 / np.max(sum(np.abs(diagonal) for diagonal in hessian.values()))
    diagonals = [(offset == 0) - step * diagonal for offset, diagonal in hessian.items()]
    advance = sparse.dia_array((np.array(diagonals, precision), list(hessian)), (start.size,) * 2)
    drift = (step * pull * np.nan_to_num(plate.target).ravel()).astype(precision)
    lower = np.nan_to_num(plate.lower, nan=plate.limits[0]).ravel().astype(precision)
    upper = np.nan_to_num(plate.upper, nan=plate.limits[1]).ravel().astype(precision)

    surface = np.clip(start.ravel().astype(precision), lower, upper)
    ahead = surface.copy()
    for count in range(steps):
        moved = advance @ ahead
        moved += drift
        np.minimum(np.maximum(moved, lower, out=moved), upper, out=moved)
        np.subtract(moved, surface, out=ahead)
        ahead *= count / (count + 3)
        ahead += moved
        surface = moved
    return np.asarray(surface.reshape(start.shape), np.float64)


def _stiffness(plate: Plate) -> dict[int, Floats]:
    """The diagonals, by offset, of the matrix of bending plus stretching energy with free edges."""
    rows, columns = plate.target.shape
    stretching = plate.reach**-2
    weights = {(2, 0): 1, (1, 1): 2, (0, 2): 1, (1, 0): stretching, (0, 1): stretching}
    diagonals: dict[int, Floats] = {0: np.zeros(rows * columns)}
    for (down, across), weight in weights.items():
        for (row, first), (column, second) in product(
            _squared_derivative(rows, plate.spacing[0], down),
            _squared_derivative(columns, plate.spacing[1], across),
        ):
            offset = row * columns + column
            diagonals[offset] = diagonals.get(offset, 0) + np.outer(weight * first, second).ravel()
    return dict(sorted(diagonals.items()))


def _squared_derivative(nodes: int, spacing: float, order: int) -> list[tuple[int, Floats]]:
    """Its offsets and diagonals, each as long as the axis."""
    derivative = sparse.eye_array(nodes, format="csr")
    for _ in range(order):
        derivative = (derivative[1:] - derivative[:-1]) / spacing
    squared = derivative.T @ derivative
    return [
        (offset, np.pad(squared.diagonal(offset), (max(offset, 0), max(-offset, 0))))
        for offset in range(-order, order + 1)
        if abs(offset) < nodes
    ]
