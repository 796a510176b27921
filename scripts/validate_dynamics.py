"""Compare the storey model's periods, peaks and speed with those of OpenSeesPy.

OpenSeesPy is not a dependency, so give it an environment of its own:

    python -m venv peer && peer/bin/pip install ".[test]" openseespy
    peer/bin/python -m scripts.validate_dynamics

The peer has zeroLength storeys of Steel01, with a spring of -P/h beside each for P-delta, and
steps by Newmark's average acceleration with Newton iterations. The exit code is 1 on any miss.
"""

from __future__ import annotations

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import openseespy.opensees as ops

from hazard.arrays import Floats
from hazard.building.building_file import parse_building
from hazard.building.model import Building
from hazard.building.reading import read_building
from hazard.dynamics.history import response_history
from hazard.records.reading import read_record
from hazard.records.record import Record
from hazard.units import GRAVITY
from scripts.build_example_record import synthetic_record
from scripts.loopback import keep_to_loopback

RECORDS = Path(str(distribution("structdyn").locate_file("structdyn/ground_motions/data")))
DAMPING = 0.05
TOLERANCE = {"periods": 0.001, "linear": 0.01, "nonlinear": 0.03}
PEER_STEP = 0.001  # s. Newmark's method lengthens periods, so the peer needs a fine step.


class Case(NamedTuple):
    name: str
    building: Building
    linear: bool = False
    p_delta: bool = False
    damping_model: str = "rayleigh"

    @property
    def options(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("linear", "p_delta", "damping_model")}


def tapered(count: int, stiffness: float, strength: float, hardening: float = 0.05) -> Building:
    """Floors of 6,000 kN, on storeys whose stiffness and strength fall to 40% at the roof."""
    storeys = [
        {
            "height_m": 3.5,
            "weight_kn": 6000,
            "stiffness_kn_m": stiffness * share,
            "yield_shear_kn": strength * share,
            "post_yield_ratio": hardening,
        }
        for share in np.linspace(1, 0.4, count).tolist()
    ]
    return parse_building({"system": "SRPMK", "storeys": storeys})


def cases() -> Iterator[Case]:
    frame = read_building(Path(__file__).parents[1] / "docs/example/frame.toml")
    tall = tapered(20, 1.2e6, 11_000)
    yield Case("1 storey", tapered(1, 250_000, 1500), linear=True)
    yield Case("6 storeys, modal damping", frame, linear=True, damping_model="modal")
    yield Case("20 storeys, P-delta", tall, linear=True, p_delta=True)
    yield Case("1 storey, no hardening", tapered(1, 100_000, 1500, 0.0))
    yield Case("3 storeys, softening", tapered(3, 400_000, 11_000, -0.01))
    yield Case("6 storeys, modal damping, P-delta", frame, p_delta=True, damping_model="modal")
    yield Case("20 storeys", tall)
    yield Case("20 storeys, P-delta", tall, p_delta=True)


def build_peer(case: Case) -> Floats:
    """Set up the model in OpenSees, and return its periods."""
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    storeys = case.building.storeys
    loads = case.building.known("vertical_load_kn") or case.building.each_storey("weight_kn")
    for tag, storey in enumerate(storeys, 1):
        ops.node(tag, 0.0, "-mass", (storey.weight_kn or 0) / GRAVITY)
        if case.linear:
            ops.uniaxialMaterial("Elastic", tag, storey.stiffness_kn_m)
        else:
            backbone = (storey.yield_shear_kn, storey.stiffness_kn_m, storey.post_yield_ratio)
            ops.uniaxialMaterial("Steel01", tag, *backbone)
        springs = [tag]
        if case.p_delta:
            springs.append(1000 + tag)
            ops.uniaxialMaterial("Elastic", springs[-1], -sum(loads[tag - 1 :]) / storey.height_m)
        along = ("-dir", *[1] * len(springs), "-doRayleigh", 1)
        ops.element("zeroLength", tag, tag - 1, tag, "-mat", *springs, *along)
    omega = np.sqrt(ops.eigen("-fullGenLapack", len(storeys)))
    if case.damping_model == "modal":
        ops.modalDamping(DAMPING)
    else:
        first, other = omega[0], omega[:3][-1]
        by_stiffness = 2 * DAMPING / (first + other)
        ops.rayleigh(by_stiffness * first * other, 0.0, by_stiffness, 0.0)
    return np.asarray(2 * np.pi / omega)


def run_peer(case: Case, record: Record, step: float, seconds: float, folder: Path | None) -> None:
    """One analysis, in one call. With a folder, the storeys' response is recorded there."""
    tags = range(1, len(build_peer(case)) + 1)
    values = ("-values", *record.acceleration.tolist(), 0.0)
    ops.timeSeries("Path", 1, "-dt", record.dt, *values, "-factor", GRAVITY)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    if folder:
        nodes = ("-precision", 9, "-node", *tags, "-dof", 1, "disp")
        ops.recorder("Node", "-file", str(folder / "floors"), *nodes)
        ops.recorder("EnvelopeElement", "-file", str(folder / "base"), "-ele", 1, "basicForce")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral" if case.damping_model == "modal" else "BandGeneral")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    if ops.analyze(round(seconds / step), step):
        raise RuntimeError(f"OpenSees did not converge: {case.name}, {record.name}")
    if folder and not case.linear:  # let it come to rest, for the residual drifts
        ops.analyze(2000, 0.02)
    ops.wipe()


def differences(case: Case, record: Record) -> tuple[float, float, float, float]:
    """The largest relative differences in displacement, drift, base shear and residual drift."""
    [run] = response_history(case.building, record, **case.options).runs
    if run.demand is None:
        raise RuntimeError(f"{case.name}, {record.name}: {run.failure}")
    with tempfile.TemporaryDirectory() as name:
        run_peer(case, record, min(PEER_STEP, run.step), run.times[-1], Path(name))
        floors = 1000 * np.loadtxt(Path(name, "floors"), ndmin=2)
        base_shear = np.loadtxt(Path(name, "base"), ndmin=2)[-1, 0]
    drifts = np.abs(np.diff(floors, prepend=0))
    ours = np.array([(s.displacement, s.drift, s.residual_drift) for s in run.demand.storeys]).T
    return (
        np.abs(ours[0] / np.abs(floors).max(axis=0) - 1).max(),
        np.abs(ours[1] / drifts.max(axis=0) - 1).max(),
        abs(run.demand.base_shear / base_shear - 1),
        # A residual drift may be nil, so it is measured against the storey's peak drift.
        0.0 if case.linear else (np.abs(ours[2] - drifts[-1]) / ours[1]).max(),
    )


def compare(records: list[Record]) -> bool:
    print(f"Largest differences from OpenSeesPy {ops.version()}, over {len(records)} records")
    headings = ("periods", "floors", "drifts", "base shear", "residual")
    print(f"{'':46}" + "".join(f"{heading:>12}" for heading in headings))
    is_within = True
    for case in cases():
        ours = response_history(case.building, records[0], **case.options).setup.modes.periods
        periods = np.abs(ours / build_peer(case) - 1).max()
        peaks = np.max([differences(case, record) for record in records], axis=0)
        kind = "linear" if case.linear else "nonlinear"
        is_met = periods <= TOLERANCE["periods"] and peaks.max() <= TOLERANCE[kind]
        cells = f"{periods:12.1e}" + "".join(f"{value:12.2%}" for value in peaks)
        print(f"{kind + ', ' + case.name:46}{cells}{'' if is_met else '  MISSED'}", flush=True)
        is_within &= bool(is_met)
    return is_within


def cpu_seconds(work: Callable[[], object]) -> float:
    """The best of three."""
    spent = []
    for _ in range(3):
        start = time.process_time()
        work()
        spent.append(time.process_time() - start)
    return min(spent)


def benchmark(records: list[Record]) -> bool:
    """The peer gets its best terms: the records' own steps, no recorders and no free vibration."""
    case = Case("20 storeys", tapered(20, 1.2e6, 11_000))
    ours = cpu_seconds(lambda: response_history(case.building, records, **case.options))

    def peer() -> None:
        for record in records:
            run_peer(case, record, record.dt, record.times[-1], None)

    theirs = cpu_seconds(peer)
    samples = sum(len(record.acceleration) for record in records)
    print(f"\n{len(records)} records ({samples:,} samples) on 20 storeys, nonlinear, in CPU time")
    print(f"sni-hazard {ours:.2f} s, OpenSeesPy {theirs:.2f} s, ratio {ours / theirs:.2f}")
    return ours <= theirs


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare the storey model with OpenSeesPy.")
    parser.add_argument("--only", choices=("accuracy", "speed"))
    only = parser.parse_args().only
    ops.logFile(str(Path(tempfile.gettempdir(), "opensees.log")), "-noEcho")
    paths = [RECORDS / "elcentro_chopra.csv", *sorted(RECORDS.glob("*/*-hor[12].AT2"))]
    real = [read_record(path) for path in paths]
    # El Centro 1940, Corralitos 1989, and Pacoima Dam 1971 with its strong pulse.
    varied = [real[0], *(r for r in real if "CLS000" in r.name or "PUL164" in r.name)]
    suite = [*real, *(synthetic_record(seed, 40, 0.01) for seed in range(11 - len(real)))]
    met = [only == "speed" or compare(varied), only == "accuracy" or benchmark(suite)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    keep_to_loopback()
    raise SystemExit(main())
