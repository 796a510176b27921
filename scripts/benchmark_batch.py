"""The speed and memory of a batch, as ratios to peers in one run.

Every contestant reads the same file and writes a file to the same folder. Speed is timed inside
one process with all imports done, and again as whole commands; memory is a process's peak.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import rasterio

import hazard_data
from hazard.atlas.coverage import Ground, ground_at
from hazard.batch import BatchOptions, Limits, evaluate_file
from scripts.loopback import keep_to_loopback

ROUNDS = 5
RASTERIO_ROWS = 10_000
EXCEL_ROWS = 100_000
# The peer is handed the results. The time to load them, which it prints, is taken off.
POLARS_COMMAND = """
import sys, time, polars as pl
pl.read_csv(sys.argv[1], infer_schema=False)
start = time.perf_counter()
results = pl.read_ipc(sys.argv[2])
print(time.perf_counter() - start)
results.write_csv(sys.argv[3])
"""
# Run from a small process, since a child's peak starts at the size of the one that forked it.
PEAK_COMMAND = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=-3);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
BATCH_COMMAND = (sys.executable, "-m", "hazard_api.cli", "batch")


def sites_on_land(count: int) -> pl.DataFrame:
    """Spread over the whole country in no order, which is the worst case for the caches."""
    random = np.random.default_rng(0)
    lat, lon = (random.uniform(*span, 8 * count).round(6) for span in ((-11, 6), (95, 141)))
    land = np.flatnonzero(ground_at(lat, lon) == Ground.LAND)[:count]
    return pl.DataFrame(
        {
            "id": pl.int_range(count, eager=True).cast(pl.String).str.zfill(8),
            "lat": lat[land],
            "lon": lon[land],
            "site_class": random.choice(["SC", "SD", "SE"], count),
        }
    )


def in_dms(column: str, positive: str, negative: str) -> pl.Expr:
    hundredths = (pl.col(column).abs() * 360_000).round().cast(pl.Int64)
    side = pl.when(pl.col(column) < 0).then(pl.lit(negative)).otherwise(pl.lit(positive))
    parts = (hundredths // 360_000, hundredths // 6000 % 60, (hundredths % 6000 / 100).round(2))
    return pl.format("{}°{}'{}\" {}", *parts, side).alias(column)


def write_odd_forms(sites: pl.DataFrame, folder: Path) -> dict[str, Path]:
    names = ("decimal commas", "DMS", "DMS, in one cell", "DMS, Windows-1252, unquoted")
    paths = {name: folder / f"odd{number}.csv" for number, name in enumerate(names)}
    commas, quoted, one_cell, windows = paths.values()
    dms = sites.with_columns(in_dms("lat", "LU", "LS"), in_dms("lon", "BT", "BB"))
    sites.write_csv(commas, separator=";", decimal_comma=True)
    dms.write_csv(quoted)
    dms.select("id", "site_class", koordinat=pl.format("{} {}", "lat", "lon")).write_csv(one_cell)
    windows.write_bytes(dms.write_csv(separator=";", quote_style="never").encode("cp1252"))
    return paths


def best_times(
    tasks: Mapping[str, Callable[[], object]],
    output: Path,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, float]:
    """Tasks take turns, so that a busy spell hits them alike. One may return seconds to deduct."""
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(ROUNDS):
        for name, task in tasks.items():
            output.unlink(missing_ok=True)
            start = clock()
            excused = task()
            seconds = clock() - start - (excused if isinstance(excused, float) else 0)
            best[name] = min(best[name], seconds)
    return best


def report(title: str, times: Mapping[str, float]) -> None:
    print(title)
    for name, seconds in times.items():
        print(f"  {name:<52}{seconds:8.2f} s {seconds / next(iter(times.values())):8.2f} x")


def sample_with_rasterio(source: Path, output: Path) -> None:
    """The script that people write. It stops at three nearest-node values: no range, no design."""
    table = pd.read_csv(source, dtype={"id": str}, nrows=RASTERIO_ROWS)
    sites = geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(table.lon, table.lat))
    for name in ("ss", "s1", "pga"):
        with rasterio.open(hazard_data.PACKS / "sni2019" / f"{name}.tif") as raster:
            points = zip(sites.geometry.x, sites.geometry.y, strict=True)
            sites[name] = [value[0] for value in raster.sample(points, indexes=1)]
    sites.drop(columns="geometry").to_csv(output, index=False)


def benchmark_speed(sites: pl.DataFrame, folder: Path) -> None:
    source, output, ready = folder / "sites.csv", folder / "out.csv", folder / "ready.arrow"
    sites.write_csv(source)
    evaluate_file(source, folder / "results.parquet")
    results = pl.read_parquet(folder / "results.parquet")
    results.write_ipc(ready)

    def polars_alone() -> None:
        pl.read_csv(source, infer_schema=False)
        results.write_csv(output)

    def ours(path: Path) -> None:
        if evaluate_file(path, output).editions["2019"].status["ok"] != sites.height:
            raise SystemExit(f"Some rows of {path.name} were not read.")

    polars_alone()
    expected = output.read_bytes()
    ours(source)
    if output.read_bytes() != expected:
        raise SystemExit("The peer does not write the same output.")
    del expected

    peer = "Polars, only reading and writing"
    odd = {name: partial(ours, path) for name, path in write_odd_forms(sites, folder).items()}
    times = best_times({peer: polars_alone, "clean": partial(ours, source), **odd}, output)
    clean = times["clean"]
    title = f"{sites.height:,} rows, CSV to CSV of {results.width} columns"
    report(title, {peer: times.pop(peer), "sni-hazard": clean})
    report("Odd cells in every row", times)

    name = f"geopandas + rasterio.sample (scaled from {RASTERIO_ROWS:,})"
    seconds = best_times({name: partial(sample_with_rasterio, source, output)}, output)[name]
    scale = sites.height / min(RASTERIO_ROWS, sites.height)
    report("Against a script", {"sni-hazard": clean, name: seconds * scale})

    def command(*words: str | Path) -> bytes:
        return subprocess.run(words, check=True, capture_output=True).stdout

    commands = {
        peer: lambda: float(command(sys.executable, "-c", POLARS_COMMAND, source, ready, output)),
        "sni-hazard batch": lambda: command(*BATCH_COMMAND, source, "-o", output),
    }
    report("As commands, with start-up", best_times(commands, output))


def benchmark_excel(sites: pl.DataFrame, folder: Path) -> None:
    sites = sites.head(EXCEL_ROWS)
    sites.write_csv(folder / "sites.csv")
    sites.write_excel(folder / "sites.xlsx")
    routes = {
        f"{source.upper()} to {output.upper()}": (
            folder / f"sites.{source}",
            folder / f"out.{output}",
        )
        for source, output in product(("csv", "xlsx"), repeat=2)
    }

    def command(source: Path, output: Path) -> None:
        subprocess.run([*BATCH_COMMAND, source, "-o", output], check=True, capture_output=True)

    for title, run in (("in one process", evaluate_file), ("as commands", command)):
        tasks = {name: partial(run, *files) for name, files in routes.items()}
        report(f"{sites.height:,} rows, {title}", best_times(tasks, folder / "out.xlsx"))


def benchmark_sheets(sites: pl.DataFrame, folder: Path) -> None:
    """The sheets that take more work to read, in CPU time."""
    sites, output = sites.head(EXCEL_ROWS), folder / "out.csv"
    numbered = sites.with_columns(pl.col("id").cast(pl.Int64))
    sites.write_csv(folder / "sites.csv")
    sites.write_excel(folder / "plain.xlsx")
    numbered.write_excel(folder / "padded.xlsx", column_formats={"id": "00000000"})
    sites.drop("id").write_excel(folder / "formulas.xlsx", formulas={"id": "=ROW()"})
    tasks = {"CSV": partial(evaluate_file, folder / "sites.csv", output)}
    for name in ("plain", "formulas", "padded"):
        tasks[name] = partial(evaluate_file, folder / f"{name}.xlsx", output)
        tasks[f"{name}, under limits"] = partial(tasks[name], limits=Limits(10**6, 200 * 10**6))
    report(f"{sites.height:,} rows to CSV", best_times(tasks, output, time.process_time))


def benchmark_existing(sites: pl.DataFrame, folder: Path) -> None:
    """Half of the rows give a 2002 zone, and none names its regency, so all are searched for."""
    random, source, output = np.random.default_rng(1), folder / "sites.csv", folder / "out.csv"
    zones = pl.Series(random.integers(1, 13, sites.height))
    sites.with_columns(
        year=random.integers(1985, 2025, sites.height),
        storeys=random.integers(1, 20, sites.height),
        zone=zones.set(zones > 6, None),
    ).write_csv(source)
    options = {
        "--edition all": BatchOptions(edition="all"),
        "--existing": BatchOptions(existing=True),
    }
    tasks = {name: partial(evaluate_file, source, output, each) for name, each in options.items()}
    report(f"{sites.height:,} existing buildings, CSV to CSV", best_times(tasks, output))


def write_repeated(sites: pl.DataFrame, times: int, path: Path) -> None:
    with path.open("wb") as file:
        if path.suffix == ".csv":
            for turn in range(times):
                sites.write_csv(file, include_header=turn == 0)
        else:
            pq.write_table(pl.concat([sites] * times).to_arrow(), file)


def benchmark_streaming(sites: pl.DataFrame, folder: Path) -> None:
    print("Streaming, as commands")
    bytes_a_unit = 1 if sys.platform == "darwin" else 1024
    lists = {"csv": sites, "parquet": sites, "xlsx": sites.head(EXCEL_ROWS)}
    for ending, rows in lists.items():
        source = folder / ("long.parquet" if ending == "parquet" else "long.csv")
        output, first = folder / f"longer.{ending}", None
        for times in (1, 10):
            write_repeated(rows, times, source)
            files = (str(source), "-o", str(output))
            command = [sys.executable, "-c", PEAK_COMMAND, *BATCH_COMMAND, *files]
            start = time.perf_counter()
            peak = subprocess.run(command, check=True, capture_output=True).stdout
            seconds = time.perf_counter() - start
            first = first or seconds
            name = f"{times * rows.height:,} rows, to {ending}"
            megabytes = int(peak) * bytes_a_unit / 1e6
            print(f"  {name:<52}{seconds:8.2f} s {seconds / first:8.2f} x {megabytes:6.0f} MB")
            output.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parts = {
        "speed": benchmark_speed,
        "excel": benchmark_excel,
        "sheets": benchmark_sheets,
        "existing": benchmark_existing,
        "streaming": benchmark_streaming,
    }
    parser.add_argument("--only", choices=parts, help="streaming needs 4 GB of disk")
    arguments = parser.parse_args()
    sites = sites_on_land(arguments.rows)
    print(f"{os.cpu_count()} cores, Polars {pl.__version__}")
    for name, benchmark in parts.items():
        if arguments.only in (None, name):
            with TemporaryDirectory() as folder:
                benchmark(sites, Path(folder))


if __name__ == "__main__":
    keep_to_loopback()
    main()
