"""Sampling, the search for faults and cold starts, as ratios to peers in one run."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import rasterio
import shapely
import xarray as xr
from scipy.interpolate import RegularGridInterpolator

import hazard_data
from hazard.arrays import Floats
from hazard.atlas.faults import FaultMap
from hazard.atlas.grid import NATIONAL_GRID as GRID
from hazard.atlas.sampling import bilinear
from hazard.mapping.faults import read_faults
from hazard.positions.regions import regions
from hazard.sites.dataset import open_map
from scripts.loopback import keep_to_loopback

LAYERS = ("ss", "s1", "pga")
POINTS = 1_000_000
SLOW_PEER_POINTS = 10_000
PROGRAM = shutil.which("sni-hazard", path=Path(sys.executable).parent) or "sni-hazard"


def best_times(tasks: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Tasks take turns, so that a busy spell on the machine hits them alike."""
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(rounds):
        for name, task in tasks.items():
            start = time.perf_counter()
            task()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def report(title: str, times: Mapping[str, float]) -> None:
    """Each time, and its ratio to the first."""
    print(title)
    for name, seconds in times.items():
        print(f"  {name:<50}{seconds:8.3f} s {seconds / next(iter(times.values())):8.2f} x")


def runs(*command: str | Path, home: Path | None = None) -> Callable[[], object]:
    environment = os.environ | ({"SNI_HAZARD_HOME": str(home)} if home else {})
    return lambda: subprocess.run(command, check=True, capture_output=True, env=environment)


def sample_with_rasterio(lat: Floats, lon: Floats) -> None:
    for name in LAYERS:
        with rasterio.open(hazard_data.PACKS / "sni2012" / f"{name}.tif") as raster:
            list(raster.sample(zip(lon, lat, strict=True), indexes=1))


def benchmark_sampling() -> None:
    dataset = open_map("2012")[list(LAYERS)]
    bands = [dataset[name].to_numpy() for name in LAYERS]
    west, south, east, north = GRID.bounds
    random = np.random.default_rng(0)
    lat, lon = random.uniform(south, north, POINTS), random.uniform(west, east, POINTS)
    points = np.column_stack([lat, lon])
    separate = [RegularGridInterpolator((GRID.lats, GRID.lons), band) for band in bands]
    stacked = RegularGridInterpolator((GRID.lats, GRID.lons), np.dstack(bands))
    np.testing.assert_allclose(np.column_stack(bilinear(GRID, bands, lat, lon)), stacked(points))

    times = best_times(
        {
            "sni-hazard": lambda: bilinear(GRID, bands, lat, lon),
            "SciPy, an interpolator a layer": lambda: [layer(points) for layer in separate],
            "SciPy, layers stacked": lambda: stacked(points),
            "xarray.interp": lambda: dataset.interp(lat=xr.DataArray(lat), lon=xr.DataArray(lon)),
        },
        rounds=5,
    )
    few = slice(SLOW_PEER_POINTS)
    name = f"rasterio.sample (nearest; scaled from {SLOW_PEER_POINTS:,})"
    times |= best_times({name: lambda: sample_with_rasterio(lat[few], lon[few])}, rounds=2)
    times[name] *= POINTS / SLOW_PEER_POINTS
    report(f"Bilinear sampling of {len(LAYERS)} layers at {POINTS:,} points", times)


def benchmark_cold_start() -> None:
    imports = "import numpy, rasterio, shapely, typer"
    tasks = {
        "lookup by coordinate": runs(PROGRAM, "lookup", "--lat", "-2.99", "--lon", "104.76"),
        "lookup of a town": runs(PROGRAM, "lookup", "Palembang"),
        "lookup of a village": runs(PROGRAM, "lookup", "Kel. Karadenan, Cibinong, Bogor"),
        imports: runs(sys.executable, "-c", imports),
    }
    report("A new process", best_times(tasks, rounds=10))


def benchmark_faults(file: Path) -> None:
    """The sites are scattered around the villages, as real ones are."""
    random = np.random.default_rng(0)
    lon, lat = random.choice(np.column_stack(regions().villages_within("")[::-1]), POINTS).T
    lat, lon = lat + random.normal(0, 0.005, POINTS), lon + random.normal(0, 0.005, POINTS)
    layer = read_faults(file).layer
    pieces = [np.stack([t[:-1], t[1:]], axis=1) for fault in layer.faults for t in fault.traces]
    tree = shapely.STRtree(np.asarray(shapely.linestrings(np.concatenate(pieces))))
    points = shapely.points(lon[:SLOW_PEER_POINTS], lat[:SLOW_PEER_POINTS])
    peer = f"STRtree.query_nearest (scaled from {SLOW_PEER_POINTS:,})"
    searches: dict[str, Callable[[], object]] = {
        "sni-hazard, with building its index": lambda: FaultMap([layer]).sample(lat, lon),
        peer: lambda: tree.query_nearest(points, all_matches=False),
    }
    times = best_times(searches, rounds=3)
    times[peer] *= POINTS / SLOW_PEER_POINTS
    report(f"The nearest fault at {POINTS:,} sites", times)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = np.column_stack([lat, lon])
        np.savetxt(folder / "sites.csv", rows, "%.5f", ",", header="lat,lon", comments="")
        runs(PROGRAM, "maps", "import", file, "--layer", "faults", home=folder / "with")()
        batch = (PROGRAM, "batch", folder / "sites.csv", "-o", folder / "results.csv")
        tasks = {f"{home} faults": runs(*batch, home=folder / home) for home in ("without", "with")}
        report(f"A batch of {POINTS:,} rows, CSV to CSV", best_times(tasks, rounds=3))


if __name__ == "__main__":
    keep_to_loopback()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=Path, help="time only the search among these faults")
    if faults := parser.parse_args().faults:
        benchmark_faults(faults)
    else:
        benchmark_sampling()
        benchmark_cold_start()
