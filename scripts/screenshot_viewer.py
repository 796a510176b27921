"""Retake the manual's pictures, by following each guide in the viewer, in both languages.

    python -m scripts.screenshot_viewer [GUIDE ...]

It needs Playwright, and Chromium on PATH. The official values come from the stand-in, and the 2002
map is drawn here with invented zones. The guides say both under their pictures.
"""

from __future__ import annotations

import io
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
from PIL import Image
from playwright.sync_api import FloatRect, Page, sync_playwright
from scipy.spatial import KDTree

from scripts.loopback import keep_to_loopback, launch_chromium
from scripts.printed_maps import PrintedMap, Style
from scripts.stand_in import KNOWN_POINT, standing_in

DOCS = Path(__file__).parents[1] / "docs"
FOLDERS = {"en": DOCS / "images", "id": DOCS / "images" / "id"}
MOST_BYTES = 2_500_000  # they all go into the wheel
MARGIN = 6
PALEMBANG = {"lat": -2.99, "lon": 104.76}
TYPED = {**PALEMBANG, "site_class": "SD", "ss": 0.3, "s1": 0.25}
FRAME = "concrete-special-moment-frame"
DRAWN = """() => document.fonts.status === "loaded" &&
    !document.querySelector("[aria-busy=true], .leaflet-zoom-anim, .leaflet-pan-anim") &&
    [...document.querySelectorAll("img.leaflet-tile")].every((img) => img.style.opacity === "1")"""


@dataclass
class Viewer:
    page: Page
    address: str
    language: str

    def open(self, **state: object) -> Page:
        query = urlencode({**state, "lang": self.language})
        self.page.goto(f"{self.address}?{query}", wait_until="networkidle")
        return self.page

    def give(self, box: str, example: str) -> None:
        self.page.set_input_files(box, DOCS / "example" / example)

    def window(self, name: str) -> None:
        self._settle()
        self._save(name, None)

    def part(self, name: str, first: str, last: str | None = None) -> None:
        """From the top of one element to the foot of another, as wide as their panel or dialog."""
        self.page.set_viewport_size({"width": 1360, "height": 1200})
        self._settle()
        start, end = (self.page.locator(each).first for each in (first, last or first))
        start.evaluate("part => { part.style.scrollMargin = '20px'; part.scrollIntoView(); }")
        frame = start.locator("xpath=ancestor-or-self::*[self::aside or self::dialog]")
        side, top, foot = (each.bounding_box() for each in (frame, start, end))
        assert side
        assert top
        assert foot
        y = max(top["y"] - MARGIN, side["y"])
        bottom = min(foot["y"] + foot["height"] + MARGIN, side["y"] + side["height"])
        self._save(name, {"x": side["x"], "y": y, "width": side["width"] - 1, "height": bottom - y})

    def _settle(self) -> None:
        self.page.mouse.move(0, 0)
        self.page.wait_for_timeout(500)  # for the map to start moving, if it is going to
        self.page.wait_for_function(DRAWN)

    def _save(self, name: str, clip: FloatRect | None) -> None:
        picture = Image.open(io.BytesIO(self.page.screenshot(clip=clip))).convert("RGB")
        FOLDERS[self.language].mkdir(exist_ok=True)
        with_palette(picture).save(FOLDERS[self.language] / f"{name}.png", optimize=True)


def with_palette(picture: Image.Image) -> Image.Image:
    """256 colours, with the commonest kept exactly. Pillow's own choice merges a legend's bands."""
    colours, pixels, counts = np.unique(
        np.asarray(picture).reshape(-1, 3), axis=0, return_inverse=True, return_counts=True
    )
    spread = picture.quantize(96, Image.Quantize.MAXCOVERAGE).getpalette() or []
    palette = np.vstack([colours[np.argsort(-counts)[:160]], np.reshape(spread, (-1, 3))])
    nearest = np.asarray(KDTree(palette).query(colours)[1], np.uint8)
    reduced = Image.fromarray(nearest[pixels].reshape(picture.height, picture.width))
    reduced.putpalette(palette.astype(np.uint8).tobytes())
    return reduced


def tutorial(viewer: Viewer) -> None:
    page = viewer.open(**PALEMBANG, site_class="SD", view="6_-3.3_107.6")
    for part in (".readout", ".ramp", ".level", ".town"):
        page.wait_for_selector(part)
    viewer.window("viewer")
    viewer.open(**TYPED)
    page.click("#shear > summary")
    page.select_option("#shear [name=system]", FRAME)
    for index, storeys in enumerate([(1, 4.5, 6800), (4, 3.6, 6500), (1, 3.6, 4700)]):
        if index:
            page.click("#add-storeys")
        boxes = page.locator("#storey-rows tr").nth(index).locator("input").all()
        for box, value in zip(boxes, storeys, strict=True):
            box.fill(str(value).replace(".", "," if viewer.language == "id" else "."))
    page.click("#shear-form .primary")
    page.wait_for_selector("#shear-result table")
    viewer.part("base-shear", "#shear", "#shear-result .verdict")


def official(viewer: Viewer) -> None:
    lat, lon = KNOWN_POINT
    page = viewer.open(lat=lat, lon=lon, site_class="SD")
    page.wait_for_selector("#official-offer .primary")
    viewer.part("official-before", "#site-head", "#hazard")
    page.click("#official-offer .primary")
    page.wait_for_selector("#hazard .official")
    viewer.part("official-after", "#site-head", "#hazard")
    page.click("[data-opens=export-dialog]")
    viewer.part("spectrum-files", "#export-dialog")


def soil(viewer: Viewer) -> None:
    page = viewer.open(**PALEMBANG)
    viewer.give("#soil-file", "borehole.csv")
    page.wait_for_selector("#soil-result .profile")
    viewer.part("soil-log", "#soil", "#soil-result .profile")


def sites(viewer: Viewer) -> None:
    page = viewer.open(tab="list")
    viewer.give("#list-file", "sites.csv")
    page.wait_for_selector("#list-result .totals")
    page.locator("#list-result").evaluate("part => part.scrollIntoView()")
    viewer.window("site-list")


def existing(viewer: Viewer) -> None:
    page = viewer.open(tab="list")
    page.check("[data-state=existing]")
    viewer.give("#list-file", "schools.csv")
    page.wait_for_selector("#list-result .histogram")
    page.locator("#list-result").evaluate("part => part.scrollIntoView()")
    viewer.window("ranking")


def etabs(viewer: Viewer) -> None:
    page = viewer.open(**TYPED)
    viewer.give("#check-file", "model.xlsx")
    page.select_option("#workbook-form [name=system]", FRAME)
    page.wait_for_selector("#check-verdict[data-result=incomplete]")
    viewer.part("check-questions", "#check", "#missing-form")
    page.select_option("#missing-form [name=accidental_torsion]", "true")
    for key, answer in {"force_scale": "1.18", "setback_mm": "3000"}.items():
        for direction in "xy":
            page.fill(f"#missing-form [name='{direction}.{key}']", answer)
    page.click("#check .findings button")
    page.wait_for_selector("#check-verdict[data-result=passes]")
    viewer.part("check-verdict", "#check-verdict")


def zones(viewer: Viewer) -> None:
    style = Style(zones=True, edition="2002", palette="white", circled=True, cities=True)
    picture = io.BytesIO()
    PrintedMap(style).picture.save(picture, "PNG")
    page = viewer.open(tab="maps")
    page.select_option("#maps-form [name=edition]", "2002")
    page.set_input_files(
        "#maps-file",
        {"name": "invented-zones.png", "mimeType": "image/png", "buffer": picture.getvalue()},
    )
    page.wait_for_selector("#maps-install:enabled")
    viewer.window("map-2002")


GUIDES = {each.__name__: each for each in (tutorial, official, soil, sites, existing, etabs, zones)}


@contextmanager
def serving() -> Iterator[str]:
    """The address of a viewer that has no stored values, and only the bundled maps."""
    command = [sys.executable, "-m", "hazard_api.cli", "serve", "--port", "0"]
    with standing_in(), subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


def main(names: list[str]) -> None:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright, "--disable-lcd-text", "--font-render-hinting=none")
        for language in FOLDERS:
            with serving() as address:
                for name in names or GUIDES:
                    page = browser.new_page(
                        viewport={"width": 1360, "height": 820}, device_scale_factor=1.25
                    )
                    page.set_default_timeout(120_000)
                    GUIDES[name](Viewer(page, address, language))
                    page.close()
    size = sum(picture.stat().st_size for picture in FOLDERS["en"].rglob("*.png"))
    print(f"The pictures take {size / 1000:.0f} kB.")
    if size > MOST_BYTES:
        sys.exit(f"That is over {MOST_BYTES // 1000} kB.")


if __name__ == "__main__":
    keep_to_loopback()
    main(sys.argv[1:])
