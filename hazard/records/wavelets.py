"""Spectral matching by wavelets, on arrays.

First the record's own wavelet bands are scaled (after Suárez and Montejo, 2005), which brings the
spectrum near the target and keeps the timing of the shaking. Then a tapered cosine wavelet is
added at each oscillator's peak (Al Atik and Abrahamson, 2010), which closes the rest of the gap.

Every change is made to the displacement and is zero at both ends, so the motion stays at rest.
"""

from __future__ import annotations

from cmath import exp
from collections.abc import Callable
from math import atan2, pi

import numpy as np
from numpy.typing import NDArray

from hazard.arrays import Floats, Indices
from hazard.records.oscillators import Oscillators, Peaks

_BANDS_PER_OCTAVE = 4
_BAND_PASSES = 4
_STRONG_SHAKING = (0.05, 0.9)  # shares of the Arias intensity
_CYCLES_OUTSIDE = 1.5  # how far from it a raised band dies away
_MOST_PASSES = 32
_CLOSE_ENOUGH = 0.04  # a closer fit would change the record more than it is worth
_TOO_FAR_BETWEEN = 0.06  # then the periods between are matched too
_RESTRAINT = 0.03  # the price of added energy, beside that of the misfit
_NOTCH_PASSES = range(3, _MOST_PASSES - 4, 4)
_DISFAVOUR_PER_CYCLE = 0.3  # of a peak outside the strong shaking
_TINY = 1e-30
_WIDTHS = 4.5  # a displacement that is cut off any sooner leaves a spike in the acceleration
_MEMORY = 5.0  # an oscillator has forgotten the ground after this many time constants


def match_spectrum(
    ground: Floats, oscillators: Oscillators, target: Callable[[Floats], Floats]
) -> Floats:
    """`ground`, with a row for each component, changed so that its peaks meet `target(periods)`."""
    periods = oscillators.periods
    ground = _scale_bands(ground, oscillators, target(periods))
    ground = _add_wavelets(ground, oscillators, target(periods))
    between = oscillators.at(np.sqrt(periods[1:] * periods[:-1]))
    misfit = abs(between.peaks(ground).sa / target(between.periods) - 1)
    if misfit.max() > _TOO_FAR_BETWEEN:
        periods = np.union1d(periods, between.periods[misfit > _CLOSE_ENOUGH])
        ground = _add_wavelets(ground, oscillators.at(periods), target(periods))
    return ground


def _scale_bands(ground: Floats, oscillators: Oscillators, target: Floats) -> Floats:
    octaves = np.log2(oscillators.periods)
    count = int(np.ceil((octaves[-1] - octaves[0]) * _BANDS_PER_OCTAVE))
    centres = octaves[0] + np.arange(-2, count + 3) / _BANDS_PER_OCTAVE
    bands, strong_parts = _bands_of(ground, oscillators.dt, centres)
    nearness = np.exp(-(((centres[:, None] - octaves) * _BANDS_PER_OCTAVE) ** 2))
    nearness /= nearness.sum(axis=1, keepdims=True)
    gains, adjusted = np.ones(len(centres)), ground
    for _ in range(_BAND_PASSES):
        gains *= np.exp(nearness @ np.log(target / oscillators.peaks(adjusted).sa))
        # A band grows during the strong shaking only, or the coda would lengthen the record.
        added = np.tensordot((gains - 1).clip(min=0), strong_parts, axes=1)
        adjusted = ground + added + np.tensordot((gains - 1).clip(max=0), bands, axes=1)
    return adjusted


def _bands_of(ground: Floats, dt: float, centres: Floats) -> tuple[Floats, Floats]:
    """The motion in bands around the periods 2**centres: whole, and during the strong shaking."""
    samples = ground.shape[1]
    size = 1 << (samples + int(8 * 2 ** centres[-1] / dt)).bit_length()
    frequencies = np.fft.rfftfreq(size, dt)[1:]
    displacement = np.fft.rfft(ground, size)[:, 1:] / -((2 * np.sin(np.pi * frequencies * dt)) ** 2)
    whole, strong, outside = [], [], _time_from_strong_shaking(ground, dt)
    for centre in centres:
        distance = (np.log2(frequencies) + centre) * _BANDS_PER_OCTAVE
        passed = displacement * np.exp(-(distance**2)) / np.sqrt(np.pi)
        band = np.fft.irfft(np.pad(passed, ((0, 0), (1, 0))))[:, :samples]
        faded = band * _fade(np.arange(samples), samples, 2**centre / dt)
        whole.append(faded)
        strong.append(faded * np.exp(-((outside / (_CYCLES_OUTSIDE * 2**centre)) ** 2)))
    bands, strong_parts = np.diff([whole, strong], 2, prepend=0, append=0)
    return bands, strong_parts


def _time_from_strong_shaking(ground: Floats, dt: float) -> Floats:
    """For each sample, in s."""
    energy = np.cumsum((ground**2).sum(axis=0))
    first, last = np.searchsorted(energy, energy[-1] * np.array(_STRONG_SHAKING))
    at = np.arange(len(energy))
    return np.asarray(dt * abs(at - at.clip(first, last)))


def _add_wavelets(ground: Floats, oscillators: Oscillators, target: Floats) -> Floats:
    samples = ground.shape[1]
    wavelets = [_Wavelet(root, oscillators.dt, samples) for root in oscillators.roots]
    outside = _time_from_strong_shaking(ground, oscillators.dt)
    best, least = ground, np.inf
    for number in range(_MOST_PASSES):
        peaks = oscillators.peaks(ground)
        shortfall = 1 - peaks.sa / target
        if (largest := abs(shortfall).max()) < least:
            best, least = ground, largest
        if least < _CLOSE_ENOUGH:
            break
        weights = 1 + 3 * (shortfall / largest) ** 2
        if number in _NOTCH_PASSES:
            # Where the peak jumps between two nearby cycles, the spectrum has a notch that no
            # wavelet at either can fill. Raising a third peak, away from both, does fill it.
            for at in _notches(shortfall):
                taken = peaks.times[max(at - 1, 0) : at + 2]
                if other := wavelets[at].peak_away_from(taken, ground, outside):
                    (peaks.vectors[at], peaks.times[at]), weights[at] = other, 10
        ground = ground + _correction(wavelets, peaks, target, weights)
    return best


def _notches(shortfall: Floats) -> Indices:
    around = np.pad(shortfall, 1)
    deepest = shortfall >= np.maximum(around[:-2], around[2:])
    return np.flatnonzero(deepest & (shortfall > _CLOSE_ENOUGH))


def _correction(wavelets: list[_Wavelet], peaks: Peaks, target: Floats, weights: Floats) -> Floats:
    """The sum of wavelets that best moves each peak to its target, each in its peak's direction."""
    shapes = np.zeros((len(wavelets), wavelets[0].samples), np.float32)
    influences = np.zeros_like(shapes)
    for wavelet, time, shape, influence in zip(
        wavelets, peaks.times, shapes, influences, strict=True
    ):
        wavelet.write_shape(time, shape)
        wavelet.write_influence(time, influence)
    directions = peaks.vectors / peaks.sa[:, None]
    alignment = directions @ directions.T
    effect = (influences @ shapes.T) * alignment / target[:, None]
    sizes = np.linalg.norm(effect, axis=0) + _TINY
    effect /= sizes
    # Wavelets of neighbouring periods are nearly alike. Unless their energy had a price, they
    # would grow huge and cancel each other at the peaks alone.
    energy = (shapes @ shapes.T) * alignment
    lengths = np.sqrt(energy.diagonal()) + _TINY
    price = energy / np.outer(lengths, lengths) + 1e-4 * np.eye(len(wavelets))
    weighted = effect.T * weights
    shortfall = 1 - peaks.sa / target
    amplitudes = np.linalg.solve(weighted @ effect + _RESTRAINT * price, weighted @ shortfall)
    return np.asarray((amplitudes / sizes * directions.T).astype(np.float32) @ shapes, np.float64)


class _Wavelet:
    """The tapered cosine of one oscillator, and that oscillator's response to an impulse."""

    def __init__(self, root: complex, dt: float, samples: int) -> None:
        self.root, self.dt, self.samples = root, dt, samples
        self.period = 2 * pi / abs(root)
        width = 1.178 * self.period**0.93
        reach = min(int(_WIDTHS * width / dt) + 1, samples)
        t = dt * np.arange(-reach, reach + 1)
        self._displacement = np.exp(1j * root.imag * t - (t / width) ** 2)
        since = dt * np.arange(min(samples, int(_MEMORY / -root.real / dt) + 1))
        self._impulse = np.exp(root * since) * -dt * abs(root) ** 2 / root.imag

    def write_shape(self, time: float, row: NDArray[np.float32]) -> None:
        """The acceleration of a wavelet that is timed to act on a peak at `time`."""
        centre = time - atan2(self.root.imag, -self.root.real) / self.root.imag
        middle = min(max(round(centre / self.dt), 0), self.samples - 1)
        first = middle - len(self._displacement) // 2
        start, stop = max(first, 1), min(first + len(self._displacement), self.samples - 1)
        phase = exp(1j * self.root.imag * (middle * self.dt - centre))
        moved = (self._displacement[start - first : stop - first] * phase).real
        cycle = self.period / self.dt
        if min(start, self.samples - stop) < cycle + 2:
            moved = moved * _fade(np.arange(start, stop), self.samples, cycle)
        row[start - 1 : stop + 1] = np.convolve(moved, (1, -2, 1))

    def write_influence(self, time: float, row: NDArray[np.float32]) -> None:
        """What each sample of the ground adds to the pseudo-acceleration at `time`."""
        last = min(int(time / self.dt), self.samples - 1)
        felt = (self._impulse[: last + 1] * exp(self.root * (time - last * self.dt))).imag
        row[last + 1 - len(felt) : last + 1] = felt[::-1]

    def peak_away_from(
        self, times: Floats, ground: Floats, outside: Floats
    ) -> tuple[Floats, float] | None:
        """A large response at two cycles or more from all of `times`, and its time."""
        size = 1 << (self.samples + len(self._impulse)).bit_length()
        spectrum = np.fft.rfft(ground, size) * np.fft.rfft(self._impulse.imag, size)
        history = np.fft.irfft(spectrum)[:, : self.samples]
        t = self.dt * np.arange(self.samples)
        away = (t < times.min() - 2 * self.period) | (t > times.max() + 2 * self.period)
        sizes = (
            np.linalg.norm(history, axis=0)
            * away
            / (1 + _DISFAVOUR_PER_CYCLE * outside / self.period)
        )
        at = sizes.argmax()
        return (history[:, at], float(t[at])) if sizes[at] > 0 else None


def _fade(at: Indices, samples: int, length: float) -> Floats:
    """Rises from zero over the first `length` of `samples`, and falls to zero over the last."""
    from_end = np.minimum(at, samples - 1 - at)
    share = np.clip((from_end - 1) / min(length, samples / 2), 0, 1)
    # With no jump in its curvature, it puts no jump in the acceleration.
    return np.asarray(share - np.sin(2 * np.pi * share) / (2 * np.pi))
