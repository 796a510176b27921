"""Response spectra beside pyrotd and matching beside reqpy-M, as ratios of CPU time in one run.

Run it in an environment of its own: pip install ".[test]" reqpy-M pyrotd "setuptools<80"
Then: python -m scripts.benchmark_records
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyrotd
import reqpy_M

import hazard
from hazard.arrays import Floats
from hazard.records.intensity import intensity_measures
from hazard.records.matching import match_records
from hazard.records.reading import read_record
from hazard.records.record import Record
from hazard.records.response import DAMPING, response_spectrum, stacked
from scripts.loopback import keep_to_loopback

Result = TypeVar("Result")

FOLDER = Path(str(distribution("structdyn").locate_file("structdyn/ground_motions/data")))
SITE = hazard.lookup(ss=0.8, s1=0.39, site_class="SD")
SHORTEST, LONGEST = 0.1, 6.0
JUDGED_AT = np.geomspace(SHORTEST, LONGEST, 700)


def timed(task: Callable[[], Result], rounds: int = 1) -> tuple[Result, float]:
    times = []
    for _ in range(rounds):
        start = time.process_time()
        result = task()
        times.append(time.process_time() - start)
    return result, min(times)


def benchmark_spectra(records: Sequence[Record]) -> None:
    pyrotd.processes = 1  # or its work would go to other processes, and not be counted
    periods = np.geomspace(0.01, 10, 200)
    print("Spectrum at 200 periods: ours and pyrotd's in ms, and their ratio")
    for record in records:
        _, ours = timed(partial(response_spectrum, record, periods), 5)
        peer = partial(pyrotd.calc_spec_accels, record.dt, record.acceleration, 1 / periods)
        _, theirs = timed(peer, 5)
        print(f"  {record.name:36} {1000 * ours:6.1f} {1000 * theirs:6.1f} {ours / theirs:6.2f}")


def match_here(motion: Sequence[Record]) -> Sequence[Record]:
    suite = match_records(
        [motion], SITE, period=LONGEST / 2, lower_period=SHORTEST, spectrum="design"
    )
    return suite.motions[0].records


def match_with_reqpy(motion: Sequence[Record]) -> Sequence[Record]:
    ground, dt = stacked(motion)
    periods = np.geomspace(0.01, 10, 400)
    arguments = *ground, 1 / dt, periods, SITE.sa(periods)
    limits = {"T1PSA": SHORTEST, "T2PSA": LONGEST}
    if len(motion) == 1:
        rows = [reqpy_M.generate_single_component_compatible_record(*arguments, **limits)["sc"]]
    else:
        found = reqpy_M.generate_rotdnn_compatible_record(*arguments, nn=100, **limits)
        rows = [found["sc1"], found["sc2"]]
    return [Record("reqpy", dt, row) for row in rows]


def spectrum_by_reqpy(motion: Sequence[Record]) -> Floats:
    ground, dt = stacked(motion)
    if len(motion) == 1:
        return np.asarray(reqpy_M.compute_spectrum(JUDGED_AT, ground[0], DAMPING, dt)[0])
    return np.asarray(reqpy_M.rotdnn(*ground, dt, DAMPING, JUDGED_AT, 100)[0])


def described(motion: Sequence[Record], matched: Sequence[Record], spectra: list[Floats]) -> str:
    """The best of the spectra counts, so that a peer is not judged by our solver alone."""
    misfits = np.array(spectra) / SITE.sa(JUDGED_AT) - 1
    largest, rms = abs(misfits).max(axis=1).min(), np.sqrt((misfits**2).mean(axis=1)).min()
    before, after = (intensity_measures(records[0]).duration for records in (motion, matched))
    return f"{largest:6.1%} {rms:5.1%} {after / before:4.1f}"


def benchmark_matching(motions: Sequence[Sequence[Record]]) -> None:
    match_with_reqpy(motions[0])  # it compiles on first use
    print(f"Matching from {SHORTEST} to {LONGEST} s. Ours, then reqpy-M's: largest and RMS misfit,")
    print("duration over the original's, and seconds. Last, the ratio of the times.")
    for motion in motions:
        ours, our_time = timed(partial(match_here, motion))
        theirs, their_time = timed(partial(match_with_reqpy, motion))
        our_fit = described(motion, ours, [response_spectrum(ours, JUDGED_AT).sa])
        spectra = [response_spectrum(theirs, JUDGED_AT).sa, spectrum_by_reqpy(theirs)]
        name = motion[0].name + (" (pair)" if len(motion) == 2 else "")
        print(
            f"  {name:40} {our_fit} {our_time:5.1f}  | {described(motion, theirs, spectra)} "
            f"{their_time:5.1f}  | {our_time / their_time:.2f}",
            flush=True,
        )


def main() -> None:
    components = [read_record(path) for path in sorted(FOLDER.glob("*/*-hor[12].AT2"))]
    singles = [read_record(FOLDER / "elcentro_chopra.csv"), *components[::2]]
    pairs = list(zip(components[::2], components[1::2], strict=True))
    benchmark_spectra(singles)
    benchmark_matching([*((record,) for record in singles), pairs[0], pairs[-1]])


if __name__ == "__main__":
    keep_to_loopback()
    main()
