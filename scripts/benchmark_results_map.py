"""The results map against the usual way: a Folium CircleMarker for each site, on a canvas.

The peer draws the dots alone, with no coast, names or summary. Needs Playwright, and Chromium.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import folium
import numpy as np
import polars as pl
from playwright.sync_api import Browser, sync_playwright

from hazard.batch import evaluate_table
from hazard.positions.places import all_places
from hazard_maps.colours import SCALES
from hazard_maps.results_map import results_map
from hazard_maps.viewer import assets
from scripts.loopback import keep_to_loopback, launch_chromium

# Milliseconds from each change of view until it has been painted.
MOVES = """async ([name, views]) => {
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const times = [];
    for (const [lat, lon, zoom] of views) {
        await new Promise((done) => setTimeout(done, 300));
        const start = performance.now();
        window[name].setView([lat, lon], zoom, {animate: false});
        await painted();
        times.push(performance.now() - start);
    }
    return times;
}"""
ZOOMS = [(-6, 110, zoom) for zoom in (5, 6, 7, 6) * 4]
PANS = [(-6, 106 + step, 6) for step in range(16)]


def sites_near_towns(count: int) -> pl.DataFrame:
    random = np.random.default_rng(1726)
    towns = np.array([(place.lat, place.lon) for place in all_places()])
    lat, lon = (random.choice(towns, count) + random.normal(0, 0.03, (count, 2))).T
    sites = pl.DataFrame({"name": [f"Site {n}" for n in range(count)], "lat": lat, "lon": lon})
    table: pl.DataFrame = evaluate_table(sites, site_class="SD")
    return table.filter(pl.col("status") == "ok")


def circle_markers(table: pl.DataFrame) -> folium.Map:
    chart = folium.Map([-2.5, 118], zoom_start=5, tiles=None, prefer_canvas=True)
    chart.default_js = [("leaflet", assets.files()["leaflet/leaflet.js"].as_uri())]
    chart.default_css = [("leaflet_css", assets.files()["leaflet/leaflet.css"].as_uri())]
    scale = SCALES["sds"]
    for name, lat, lon, sds in table.select("name", "lat", "lon", "sds").iter_rows():
        colour = scale.colours[int(scale.band(sds))]
        folium.CircleMarker(
            [lat, lon], 3, tooltip=f"{name}: {sds}", weight=1, fill_color=colour, fill_opacity=1
        ).add_to(chart)
    return chart


def measure(build: Callable[[], folium.Map], file: Path, browser: Browser) -> dict[str, float]:
    start = time.perf_counter()
    chart = build()
    chart.save(file)
    written = time.perf_counter()
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    asked = time.perf_counter()
    page.goto(file.as_uri(), timeout=0)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    figures = {
        "write, s": written - start,
        "file, MB": file.stat().st_size / 1e6,
        "open, s": time.perf_counter() - asked,
        "zoom, ms": statistics.median(page.evaluate(MOVES, [chart.get_name(), ZOOMS])),
        "pan, ms": statistics.median(page.evaluate(MOVES, [chart.get_name(), PANS])),
    }
    page.close()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=10_000)
    table = sites_near_towns(parser.parse_args().sites)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        ours = measure(lambda: results_map(table), Path(folder, "ours.html"), browser)
        peer = measure(lambda: circle_markers(table), Path(folder, "peer.html"), browser)
    print(f"{table.height} sites\n{'':10}{'ours':>9}{'markers':>9}{'ratio':>7}")
    for name, figure in ours.items():
        print(f"{name:10}{figure:9.2f}{peer[name]:9.2f}{figure / peer[name]:7.2f}")


if __name__ == "__main__":
    keep_to_loopback()
    main()
