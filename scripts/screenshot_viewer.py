"""Retake docs/images/viewer.png. Needs Playwright, and Chromium on PATH."""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlencode

from PIL import Image
from playwright.sync_api import sync_playwright

from scripts.loopback import keep_to_loopback, launch_chromium

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "viewer.png"
MOST_BYTES = 400_000
VIEW = {
    "lat": -2.91673,
    "lon": 104.7458,
    "place": "Palembang, Sumatera Selatan",
    "site_class": "SD",
    "view": "6_-3.3_107.6",
    "lang": "en",
}
DRAWN = """() => document.fonts.status === "loaded" &&
    [...document.querySelectorAll(".leaflet-tile")].every((tile) => tile.style.opacity === "1")"""


def capture(address: str) -> Image.Image:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright, "--disable-lcd-text", "--font-render-hinting=none")
        page = browser.new_page(viewport={"width": 1360, "height": 820}, device_scale_factor=1.5)
        page.goto(f"{address}?{urlencode(VIEW)}", wait_until="networkidle")
        for part in (".readout", ".ramp", ".level", ".town"):
            page.wait_for_selector(part)
        page.wait_for_function(DRAWN)
        return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def main() -> None:
    command = [sys.executable, "-m", "hazard_api.cli", "serve", "--port", "0"]
    with tempfile.TemporaryDirectory() as no_own_maps:
        environment = os.environ | {"SNI_HAZARD_HOME": no_own_maps}
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=environment
        ) as server:
            try:
                assert server.stdout
                picture = capture(server.stdout.readline().split()[-1])
            finally:
                server.terminate()
    PICTURE.parent.mkdir(exist_ok=True)
    picture.quantize(256, kmeans=2, dither=Image.Dither.NONE).save(PICTURE, optimize=True)
    size = PICTURE.stat().st_size
    print(f"{PICTURE.name}: {picture.width} × {picture.height}, {size / 1000:.0f} kB")
    if size > MOST_BYTES:
        sys.exit(f"That is over {MOST_BYTES // 1000} kB.")


if __name__ == "__main__":
    keep_to_loopback()
    main()
