"""Finding the motions of a suite that are copies: the standard counts different motions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Floats
from hazard.notices import Notice
from hazard.records.record import Record, about
from hazard.text import Text, quoted

_SAME = 0.95  # the share of a record's energy that another motion explains
_AROUND_THE_PEAK = 30.0  # s
_FINEST_STEP = 0.005  # s

_Transform = NDArray[np.complex128]


@dataclass(frozen=True)
class Repeats:
    """What a suite holds more than once.

    Attributes:
        originals: For each motion, the first motion that it shares a record with, or itself.
        pairs: The count of different motions that have two different components.
        notices: One for each motion that does not count in full.
    """

    originals: tuple[int, ...]
    pairs: int
    notices: tuple[Notice, ...]

    @property
    def different(self) -> list[int]:
        """The motions that count towards a mean."""
        return sorted(set(self.originals))


def find_repeats(motions: Sequence[tuple[Record, ...]]) -> Repeats:
    """A copy is found under any name, unit, factor or delay, and in a pair that was rotated."""
    step = max(min(record.dt for motion in motions for record in motion), _FINEST_STEP)
    shakings = [_strong_part(motion, step) for motion in motions]
    size = 2 ** int(2 * max(shaking.shape[1] for shaking in shakings)).bit_length()
    own = [np.fft.rfft(shaking, size) for shaking in shakings]
    axes = [np.fft.rfft(_independent_axes(shaking), size).conj() for shaking in shakings]

    def is_explained(component: _Transform, by: _Transform) -> bool:
        return bool((np.fft.irfft(component * by) ** 2).sum(axis=0).max() >= _SAME)

    def copies(index: int) -> Iterator[tuple[int, Record]]:
        for earlier in sorted(set(originals)):
            for record, component in zip(motions[index], own[index], strict=True):
                if is_explained(component, axes[earlier]):
                    yield earlier, record

    originals: list[int] = []
    notices, pairs = [], 0
    for index, motion in enumerate(motions):
        original, copy = next(copies(index), (index, None))
        if copy is None and len(motion) == 2:
            copy = motion[1] if is_explained(own[index][1], own[index][:1].conj()) else None
            pairs += copy is None
        if copy is not None:
            cause = Text("it holds the same motion as {other}, and is not counted again.")
            cause = cause.format(other=" + ".join(_others(motions[original], copy)))
            notices.append(Notice("repeated_record", about(copy.name, cause)))
        originals.append(original)
    return Repeats(tuple(originals), pairs, tuple(dict.fromkeys(notices)))


def _others(motion: tuple[Record, ...], copy: Record) -> list[str]:
    return [quoted(record.name) for record in motion if record is not copy] or [quoted(copy.name)]


def _strong_part(motion: tuple[Record, ...], step: float) -> Floats:
    """The components at one time step, each with an energy of 1."""
    strongest = max(motion, key=lambda record: record.pga)
    peak = strongest.times[abs(strongest.acceleration).argmax()]
    before = min(peak, _AROUND_THE_PEAK)
    after = min(max(record.times[-1] for record in motion) - peak, _AROUND_THE_PEAK)
    times = peak + step * np.arange(-round(before / step), round(after / step) + 1)
    rows = np.array([np.interp(times, r.times, r.acceleration, right=0) for r in motion])
    return np.asarray(rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-30))


def _independent_axes(shaking: Floats) -> Floats:
    """Unit histories at right angles, of which every rotation of the motion is a sum."""
    _, sizes, axes = np.linalg.svd(shaking, full_matrices=False)
    return np.asarray(axes[sizes > 1e-3])
