"""What each colour means, from the known values that fall in it.

The edges between bands are round numbers, most likely those of the standard's own figures. The
edges that best separate the known values are found by dynamic programming, for every layer that
the picture could be. The layer whose edges fit best is the one that the picture shows.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile

import numpy as np
from scipy import ndimage
from scipy.special import ndtr

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.linework import find_pattern
from hazard.mapping.digitising.map_image import MapImage, to_rgb
from hazard.mapping.digitising.patches import UNREAD
from hazard.mapping.digitising.reference import (
    LEAST_POINTS,
    BandAgreement,
    Reference,
    agreement_with,
)
from hazard.mapping.digitising.spec import Band

# Costs are in units of log-likelihood.
CLEAR_LEAD = 5.0
_CLOSE_SECOND = 2.0
_ROUND_NUMBERS = (  # step, up to, cost
    (0.5, 5.0, 3.0),
    (0.25, 3.0, 3.5),
    (0.1, 3.0, 4.0),
    (0.05, 1.5, 5.0),
    (0.025, 0.2, 7.0),
    (0.01, 0.1, 8.0),
)
_SKIPPING_A_LEVEL = 3.5
_USUAL_LEGEND = 9.0  # the head start of a legend that is the standard's throughout
_NOISES = (0.015, 0.04, 0.1)  # of a known value, as a share of it
_MISREAD = 0.02
_VOTES = 40  # the most that one band's points count for, as neighbours repeat each other
_FEWEST_IN_BAND = 3
_WIDEST_DOUBT = 1.2  # the ratio between the values that an edge could have
_FEWEST_ON_PLATEAU = 6


@dataclass(frozen=True, eq=False)
class Intervals:
    """The bands of one layer, from the lowest up.

    Attributes:
        reference: The layer.
        bands: The bands with their meaning.
        cost: How badly they fit. It can be compared between the layers of one edition.
        is_standard: Whether the edges follow those of the standard's figures without a gap.
        unchecked: The bands on the map's land that have next to no known value in them.
        unsettled: The bands on the map's land with an edge that could be quite another number.
    """

    reference: Reference
    bands: tuple[Band, ...]
    cost: float
    is_standard: bool
    unchecked: tuple[Band, ...]
    unsettled: tuple[Band, ...]


def find_intervals(
    reference: Reference, image: MapImage, labels: Indices, bands: Sequence[Band]
) -> Intervals | None:
    """`bands` are in order, either way. A meaning that one already has is kept."""
    read = reference.bands_read(image, labels)
    values = [reference.values[read == index] for index in range(len(bands))]
    if sum(map(len, values)) < LEAST_POINTS:
        return None
    order = [index for index, band in enumerate(bands) if band.low != band.high]
    if len(order) < 2:
        return None
    if not runs_upwards(reference, read):
        order.reverse()
    # A swatch below the map's lowest band may be for lakes or for no data, and is not needed.
    present = np.unique(labels[::2, ::2])
    order = list(dropwhile(lambda at: at not in present and not bands[at].has_meaning, order))
    listed, values = [bands[index] for index in order], [values[index] for index in order]
    given = [edge for band in listed if band.has_meaning for edge in (band.low, band.high)]
    edges, steps = _candidate_edges(reference.levels, given)
    misfits = [_band_costs(listed, values, edges, noise) for noise in _NOISES]
    usual_only = np.where(steps == 0, -_USUAL_LEGEND / max(len(listed), 1), np.inf)
    cost, best_through = min(
        (_best_through(misfit + prior) for misfit in misfits for prior in (steps, usual_only)),
        key=lambda each: each[0],
    )
    chosen = edges[best_through.argmin(axis=1)].tolist()
    if not np.isfinite(cost) or chosen != sorted(set(chosen)):
        return None
    found = [
        replace(band, low=low, high=high)
        for band, low, high in zip(listed, chosen, chosen[1:], strict=False)
    ]
    rivals = [edges[row <= cost + _CLOSE_SECOND] for row in best_through]
    vague = np.array([each.max() > _WIDEST_DOUBT * each.min() for each in rivals])
    on_land = np.isin(order, labels[image.land])
    few = np.array([len(each) < _FEWEST_IN_BAND for each in values])
    places = np.searchsorted(reference.levels, chosen[1:-1])
    is_standard = set(chosen[1:-1]) <= set(reference.levels) and (np.diff(places) == 1).all()

    def among(marked: Bools) -> tuple[Band, ...]:
        marked = marked & on_land & [not band.has_meaning for band in listed]
        return tuple(found[index] for index in np.flatnonzero(marked))

    exact = [band for band in bands if band.low == band.high]
    unsettled = (vague[:-1] | vague[1:]) & (not is_standard)
    return Intervals(
        reference, (*found, *exact), cost, bool(is_standard), among(few), among(unsettled)
    )


def runs_upwards(reference: Reference, read: Indices) -> bool:
    """Whether the known values rise with the index of the band that they are in."""
    seen = read != UNREAD
    return bool(np.cov(read[seen], np.log(reference.values[seen]))[0, 1] >= 0)


def _candidate_edges(levels: Sequence[float], given: Sequence[float]) -> tuple[Floats, Floats]:
    """The edges from 0 to infinity, and the cost of a band from each to each other."""
    costs: dict[float, float] = {}
    for step, last, cost in reversed(_ROUND_NUMBERS):
        costs |= dict.fromkeys(np.arange(step, last + step / 2, step).round(3).tolist(), cost)
    costs |= dict.fromkeys(levels, _SKIPPING_A_LEVEL) | dict.fromkeys([0.0, *given, np.inf], 0.0)
    edges = np.array(sorted(costs))
    steps = np.tile([costs[edge] for edge in edges], (len(edges), 1))
    usual = np.searchsorted(edges, levels)
    steps[usual[:-1], usual[1:]] = steps[0, usual] = 0
    steps[np.tril_indices(len(edges))] = np.inf
    return edges, steps


def _band_costs(
    bands: Sequence[Band], values: Sequence[Floats], edges: Floats, noise: float
) -> Floats:
    """For each band, and each lower and upper edge, how badly its known values fit between."""
    costs = np.zeros((len(bands), len(edges), len(edges)))
    for cost, band, known in zip(costs, bands, values, strict=True):
        if votes := min(len(known), _VOTES):
            known = np.quantile(known, (np.arange(votes) + 0.5) / votes)[:, None]
            below = ndtr((edges - known) / np.hypot(noise * known, 0.003))
            between = np.maximum(below[:, None, :] - below[:, :, None], 0)
            cost -= np.log(_MISREAD + between).sum(axis=0)
        if band.has_meaning:
            cost[~np.outer(edges == band.low, edges == band.high)] = np.inf
    return costs


def _best_through(costs: Floats) -> tuple[float, Floats]:
    """The least total cost; and for each edge in turn, the least total at each value of it."""
    count = costs.shape[1]
    # The outermost edges are open unless the spec closes them, which rules out every open choice.
    closed = 1000.0
    before = [np.append(0, np.full(count - 1, closed))]
    after = [before[0][::-1]]
    for first, last in zip(costs, costs[::-1], strict=True):
        before.append((before[-1][:, None] + first).min(axis=0))
        after.append((last + after[-1]).min(axis=1))
    through = np.add(before, after[::-1])
    return float(through.min()), through


def find_plateau(
    reference: Reference, image: MapImage, labels: Indices, bands: Sequence[Band]
) -> tuple[list[Band], Indices]:
    """The bands with the area of one exact value among them, if the map marks one; new labels."""
    level, listed = reference.plateau, list(bands)
    if level is None or any(band.pattern or band.low == band.high for band in bands):
        return listed, labels
    on_plateau = np.abs(reference.values / level - 1) < 0.004
    near_plateau = np.abs(reference.values / level - 1) < 0.03

    def is_plateau(read_as_it: Bools) -> bool:
        enough = (read_as_it & on_plateau).sum() >= _FEWEST_ON_PLATEAU
        return bool(enough and near_plateau[read_as_it].mean() > 0.7)

    # A colour is the plateau's own only if the values just below and just above it have others.
    read, ratio = reference.bands_read(image, labels), reference.values / level
    sides = [read[(ratio > low) & (ratio < low + 0.1) & (read != UNREAD)] for low in (0.85, 1.05)]
    own = [
        index
        for index in range(len(bands))
        if is_plateau(read == index) and all((s == index).sum() < 0.25 * len(s) for s in sides)
        if not bands[index].has_meaning
    ]
    for kind, ground, marked in _patterns_at(reference, image, labels, on_plateau):
        with_marks = np.where(marked, len(bands), labels)
        if is_plateau(reference.bands_read(image, with_marks) == len(bands)):
            listed.append(Band(len(bands) + 1, level, level, colour=ground, pattern=kind))
            kept = [index for index in range(len(listed)) if index not in own]
            renumbered = np.full(len(listed) + 1, UNREAD)
            renumbered[kept] = range(len(kept))
            return [listed[index] for index in kept], renumbered[with_marks]
    for index in own[:1]:
        listed[index] = replace(bands[index], low=level, high=level)
    return listed, labels


def _patterns_at(
    reference: Reference, image: MapImage, labels: Indices, chosen: Bools
) -> Iterator[tuple[str, tuple[float, ...], Bools]]:
    """Each kind of marks, on the colour around the chosen points: that colour, and the area."""
    x, y = np.rint(image.georeference.pixel(reference.lon[chosen], reference.lat[chosen]))
    rows, columns = labels.shape
    inside = (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
    around = np.zeros_like(image.land)
    around[y[inside].astype(np.intp), x[inside].astype(np.intp)] = True
    pixels = image.ycc[ndimage.maximum_filter(around, 5) & image.clear]
    if inside.sum() < _FEWEST_ON_PLATEAU or not len(pixels):
        return
    pixels = pixels[:: len(pixels) // 1000 + 1]
    company = (np.linalg.norm(pixels[:, None] - pixels, axis=2) < 12).sum(axis=1)
    colour = np.median(pixels[company >= 0.8 * company.max()], axis=0)
    ground = image.clear & (np.linalg.norm(image.ycc - colour, axis=2) < 16 + image.contrast)
    other = ndimage.binary_opening((labels != UNREAD) & ~ground, np.ones((2, 2)))
    for kind in ("dots", "lines"):
        marked = find_pattern(kind == "dots", image.luma, ground, other, image.contrast).sure
        yield kind, tuple(to_rgb(colour).round().tolist()), marked


def zone_numberings(
    reference: Reference,
    image: MapImage,
    labels: Indices,
    bands: Sequence[Band],
    zones: Sequence[int],
) -> list[tuple[tuple[Band, ...], BandAgreement | None]]:
    """Each way to number the bands in their order, either way, with how the cities bear it out."""
    runs = [zones[start : start + len(bands)] for start in range(len(zones) - len(bands) + 1)]
    found = []
    for numbers in (*runs, *(run[::-1] for run in runs)):
        pairs = list(zip(bands, map(float, numbers), strict=True))
        if all(band.low == zone for band, zone in pairs if band.has_meaning):
            numbered = tuple(replace(b, low=zone, high=zone, is_zone=True) for b, zone in pairs)
            found.append((numbered, agreement_with(reference, image, labels, numbered)))
    return found
