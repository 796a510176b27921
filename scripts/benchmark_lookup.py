"""Sampling speed and cold-start time, as ratios to peers in one run."""

from __future__ import annotations

import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import rasterio
import xarray as xr
from scipy.interpolate import RegularGridInterpolator

import hazard_data
from hazard.arrays import Floats
from hazard.atlas.grid import NATIONAL_GRID as GRID
from hazard.atlas.sampling import bilinear
from hazard.sites.dataset import open_map

LAYERS = ("ss", "s1", "pga")
POINTS = 1_000_000
RASTERIO_POINTS = 10_000


def best_times(tasks: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Tasks take turns, so that a busy spell on the machine hits them alike."""
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(rounds):
        for name, task in tasks.items():
            start = time.perf_counter()
            task()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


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
    few = slice(RASTERIO_POINTS)
    name = f"rasterio.sample (nearest; scaled from {RASTERIO_POINTS:,})"
    times |= best_times({name: lambda: sample_with_rasterio(lat[few], lon[few])}, rounds=2)
    times[name] *= POINTS / RASTERIO_POINTS
    print(f"Bilinear sampling of {len(LAYERS)} layers at {POINTS:,} points")
    for name, seconds in times.items():
        print(f"  {name:<50}{seconds:8.3f} s {seconds / times['sni-hazard']:8.1f} x")


def benchmark_cold_start() -> None:
    def runs(*command: str) -> Callable[[], object]:
        return lambda: subprocess.run(command, check=True, capture_output=True)

    program = shutil.which("sni-hazard", path=Path(sys.executable).parent) or "sni-hazard"
    imports = "import numpy, rasterio, shapely, typer"
    times = best_times(
        {
            imports: runs(sys.executable, "-c", imports),
            "sni-hazard lookup": runs(program, "lookup", "--lat", "-2.99", "--lon", "104.76"),
        },
        rounds=10,
    )
    print("A new process")
    for name, seconds in times.items():
        print(f"  {name:<50}{seconds:8.3f} s {seconds / times[imports]:8.2f} x")


if __name__ == "__main__":
    benchmark_sampling()
    benchmark_cold_start()
