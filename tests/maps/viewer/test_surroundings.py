"""Villages, regencies and faults in the viewer."""

import json
import re
from urllib.parse import urlencode

from playwright.sync_api import expect

import hazard
from hazard_api.http.app import create_app
from tests.http.live import serving
from tests.maps.viewer.driving import (
    MARKUP,
    PALEMBANG,
    colours_around,
    eventually,
    pixel_of,
    search,
)


def test_a_site_names_its_village_and_a_regency_its_range(viewer, open_page):
    page = viewer(PALEMBANG)
    village = hazard.lookup(**PALEMBANG).to_dict()["nearest_village"]
    expect(page.locator("#site-subtitle")).to_have_text(
        f"Near {village['village']}, {village['district']}"
    )
    expect(page.locator("[data-about=nearest_fault]")).to_contain_text("Not checked")

    search(page, "Kab. Agam")
    regency = hazard.lookup("Kab. Agam", site_class="SD").to_dict()["regency"]
    ends = [f"{regency[end]:.3f}" for end in ("ss_min", "ss_max")]
    expect(page.locator("#regency [data-name=ss]")).to_have_text(ends)
    again = open_page(page.evaluate("location.href"))
    expect(again.locator("#regency [data-name=ss]")).to_have_text(ends)

    page.mouse.click(*pixel_of(page, -0.5, 100.5))
    expect(page.locator("#regency")).to_have_count(0)


def test_installed_faults_are_drawn_and_the_nearest_is_named(open_page, tmp_path, monkeypatch):
    monkeypatch.setenv("SNI_HAZARD_HOME", str(tmp_path / "home"))
    trace = {"type": "LineString", "coordinates": [[104.0, -2.9], [105.5, -2.9]]}
    fault = {"type": "Feature", "properties": {"name": MARKUP, "mmax": 7.2}, "geometry": trace}
    path = tmp_path / "faults.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [fault]}))
    hazard.import_map(path, layer="faults")

    with serving(create_app()) as url:
        page = open_page(f"{url}/?{urlencode(PALEMBANG | {'towns': 0})}")
        # 0.09° of latitude is 9.95 km.
        expect(page.locator("[data-about=nearest_fault]")).to_contain_text(
            re.compile(r"\(Mw 7.2\), (9.9|10.0) km")
        )
        expect(page.locator("#verdict [data-code=near_fault]")).to_be_visible()
        spot = pixel_of(page, -2.9, 104.3)
        eventually(lambda: "#17232e" in colours_around(page, *spot, reach=2), page)
        page.click("#map-options summary")
        page.get_by_role("checkbox", name="Faults").uncheck()
        eventually(lambda: "#17232e" not in colours_around(page, *spot, reach=2), page)
        page.close()
