"""The peak response of damped oscillators, exact for ground motion that is linear between samples.

With λ a root of an oscillator, its displacement is Im(z)/Im(λ), where z' = λz - ground. Over a
block of samples the ground is one step and a ramp from each sample, and z has a closed form for
each. So a whole history is one product of matrices, several times faster than stepping through it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Floats, Indices

Complexes = NDArray[np.complex128]

# With 20 looks a cycle, a peak between two looks is missed by 1.2% at most. An oscillator that
# needs more than the cap is so stiff that it follows the ground, whose peaks are at the samples.
_LOOKS_PER_CYCLE = 20
_MOST_LOOKS_PER_STEP = 10
_BLOCK = 16
_VALUES_AT_ONCE = 150_000  # stays in the processor's cache
_HALF_CYCLE = np.linspace(0, 0.5, 100)


class Peaks(NamedTuple):
    """Each oscillator's pseudo-acceleration by component, at the time in s when it is largest."""

    vectors: Floats
    times: Floats

    @property
    def sa(self) -> Floats:
        return np.asarray(np.linalg.norm(self.vectors, axis=1))


class Oscillators:
    """Oscillators of positive periods in s, prepared for any records with the time step `dt`."""

    def __init__(self, periods: Floats, dt: float, damping: float) -> None:
        self.periods, self.dt, self.damping = periods, dt, damping
        direction = complex(-damping, np.sqrt(1 - damping**2))
        self.roots = np.asarray(2 * np.pi / periods * direction, np.complex128)
        self._sa_per_z = abs(self.roots) ** 2 / self.roots.imag
        looks = np.ceil(_LOOKS_PER_CYCLE * dt / periods - 1e-9).clip(1, _MOST_LOOKS_PER_STEP)
        self._groups = []
        for count in map(int, np.unique(looks)):
            members = np.flatnonzero(looks == count)
            z = _unit_responses(self.roots[members], dt, count)
            sa = z.imag[..., :-1] * self._sa_per_z[members, None, None]
            self._groups.append((members, z[..., ::count].copy(), sa))

    def at(self, periods: Floats) -> Oscillators:
        """The same kind of oscillators, at other periods."""
        return Oscillators(periods, self.dt, self.damping)

    def peaks(self, ground: Floats) -> Peaks:
        """The peaks from rest. `ground` has a row for each component; a pair peaks as a vector."""
        found = Peaks(np.zeros((len(self.periods), len(ground))), np.zeros(len(self.periods)))
        blocks, steps = _as_blocks(ground), ground.shape[1] - 1
        last_z = np.zeros(found.vectors.shape, np.complex128)
        for members, z_kernels, sa_kernels in self._groups:
            looks = sa_kernels.shape[-1] // _BLOCK
            size = max(1, _VALUES_AT_ONCE // (ground.size * looks))
            for start in range(0, len(members), size):
                part = slice(start, start + size)
                inputs = _with_states(blocks, z_kernels[part, :, -1])
                sa = (inputs @ sa_kernels[part, None]).reshape(len(inputs), len(ground), -1)
                vectors, at = _largest(sa[..., : steps * looks + 1])
                chosen = members[part]
                found.vectors[chosen], found.times[chosen] = vectors, at * self.dt / looks
                to_end = z_kernels[part, None, :, steps % _BLOCK]
                last_z[chosen] = (inputs[:, :, -1] * to_end).sum(axis=-1)

        # A long oscillator can reach its peak after the shaking has stopped.
        swing = np.exp((self.roots * self.periods)[:1] * _HALF_CYCLE)
        vectors, at = _largest(((last_z * self._sa_per_z[:, None])[..., None] * swing).imag)
        later = np.linalg.norm(vectors, axis=1) > found.sa
        found.vectors[later] = vectors[later]
        found.times[later] = (steps * self.dt + _HALF_CYCLE[at] * self.periods)[later]
        return found


def _unit_responses(roots: Complexes, dt: float, looks: int) -> Complexes:
    """z through a block, for each of its inputs: the step, the ramps, and the two parts of z."""
    root, instants = roots[:, None, None], np.arange(_BLOCK * looks + 1)
    exponent = root * (instants * dt / looks)
    growth = np.expm1(exponent)
    ramp = (exponent - growth) / (root**2 * dt)
    since_sample = np.maximum(instants - looks * np.arange(_BLOCK)[:, None], 0)
    return np.hstack([-growth / root, ramp[:, 0, since_sample], growth + 1, 1j * (growth + 1)])


def _as_blocks(ground: Floats) -> Floats:
    """Components × blocks × (the first value, then the change of slope at each sample)."""
    count = (ground.shape[1] - 1) // _BLOCK + 1
    padded = np.pad(ground, ((0, 0), (0, count * _BLOCK + 1 - ground.shape[1])))
    slopes = np.diff(padded).reshape(len(ground), count, _BLOCK)
    return np.dstack([padded[:, :-1:_BLOCK], np.diff(slopes, prepend=0)])


def _with_states(blocks: Floats, to_end: Complexes) -> Floats:
    """The blocks for each oscillator, with the two parts of z at the start of each block added."""
    z = (blocks[:, :-1] @ to_end[:, :-2].T).transpose(1, 0, 2).copy()
    carried, reach = to_end[:, -2], 1
    # Each pass doubles the number of earlier blocks whose decaying response has been added.
    while reach < len(z) and abs(carried).max() > 1e-17:
        z[reach:] += carried * z[:-reach]
        carried, reach = carried * carried, 2 * reach
    inputs = np.zeros((len(to_end), *blocks.shape[:2], to_end.shape[1]))
    inputs[..., :-2] = blocks
    inputs[:, :, 1:, -2], inputs[:, :, 1:, -1] = z.T.real, z.T.imag
    return inputs


def _largest(histories: Floats) -> tuple[Floats, Indices]:
    """From oscillators × components × instants: the longest vector of each, and its instant."""
    at = np.einsum("oct,oct->ot", histories, histories).argmax(axis=1)
    return histories[np.arange(len(at)), :, at], at
