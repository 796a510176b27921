"""Write docs/example/synthetic-record.csv, a made-up ground motion for the manual's examples.

It is seeded white noise, filtered as firm soil would (Kanai and Tajimi), with its long periods
removed, under an envelope that rises, holds and decays. No earthquake produced it.
"""

from pathlib import Path

import numpy as np
from scipy.signal import butter, lsim, sosfilt

from hazard.records.record import Record
from scripts.loopback import keep_to_loopback

PATH = Path(__file__).parents[1] / "docs/example/synthetic-record.csv"
SOIL_FREQUENCY, SOIL_DAMPING = 12.0, 0.6  # rad/s, and a ratio
LOWEST_FREQUENCY = 0.15  # Hz


def synthetic_record(seed: int, seconds: float = 30, dt: float = 0.02, pga: float = 0.3) -> Record:
    times = dt * np.arange(round(seconds / dt) + 1)
    noise = np.random.default_rng(seed).normal(size=len(times))
    restoring = [2 * SOIL_DAMPING * SOIL_FREQUENCY, SOIL_FREQUENCY**2]
    _, shaking, _ = lsim((restoring, [1, *restoring]), noise, times)
    elapsed = times / seconds
    envelope = np.minimum((elapsed / 0.1) ** 2, np.exp(-7 * np.maximum(elapsed - 0.4, 0)))
    high_pass = butter(4, LOWEST_FREQUENCY, "highpass", fs=1 / dt, output="sos")
    shaking = sosfilt(high_pass, shaking * envelope)
    return Record(f"synthetic-{seed}", dt, shaking * pga / np.abs(shaking).max())


if __name__ == "__main__":
    keep_to_loopback()
    record = synthetic_record(seed=1)
    rows = (f"{t:.2f},{a:.5f}\n" for t, a in zip(record.times, record.acceleration, strict=True))
    heading = "# SYNTHETIC: filtered noise, not a recorded earthquake. For examples only.\n"
    PATH.write_text(heading + "time (s),acceleration (g)\n" + "".join(rows), "utf-8", newline="\n")
