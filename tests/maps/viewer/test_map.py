"""What is drawn on the viewer's map."""

import io
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from hazard import lookup
from hazard_maps.colours import SCALES
from tests.maps.viewer.driving import (
    MAP,
    address_of,
    band_colour,
    choose,
    colours_around,
    eventually,
    figure,
    pixel_of,
)

BARE = {"opacity": 100, "contours": 0, "towns": 0}
STREET_TILES = re.compile(r"^https://tile\.openstreetmap\.org/")


@pytest.mark.parametrize(("edition", "layer"), [("2019", "ss"), ("2012", "s1")])
def test_the_colour_under_a_click_is_the_legends_colour_for_the_value_shown(viewer, edition, layer):
    page = viewer(BARE | {"edition": edition, "layer": layer, "view": "7_-1.5_102"})
    page.add_style_tag(content=".pin { visibility: hidden }")
    legend = page.locator(".ramp i")
    expect(legend).to_have_count(len(SCALES[layer].colours))
    seen = set()
    for lon in (101.1, 101.8, 102.5, 103.4):  # across Sumatra, from the fault to the east coast
        x, y = pixel_of(page, -1.5, lon)
        page.mouse.click(x, y)
        clicked = address_of(page)
        value = lookup(clicked["lat"], clicked["lon"], edition=edition).hazard[layer].value
        expect(figure(page, layer)).to_have_attribute("value", f"{value:.9g}")
        colour = band_colour(SCALES[layer], value)
        # A click lands on the corner of four pixels.
        eventually(lambda: colour in colours_around(page, x, y, reach=1), page)  # noqa: B023
        swatch = legend.nth(SCALES[layer].colours.index(colour))
        expect(swatch).to_have_css("background-color", f"rgb{tuple(bytes.fromhex(colour[1:]))}")
        seen.add(colour)
    assert len(seen) >= 3


def test_layers_contours_and_towns_follow_the_switches_and_the_zoom(viewer):
    page = viewer()
    towns, legend = page.locator(".town"), page.locator("#legend")
    expect(towns.filter(has_text="Surabaya")).to_be_visible()
    expect(towns.filter(has_text="Wonosobo")).to_have_count(0)
    expect(legend).to_contain_text("ESTIMATE")

    page.evaluate(f"void {MAP}.setView([-7.36, 109.9], 9, {{animate: false}})")
    expect(towns.filter(has_text="Wonosobo")).to_be_visible()
    choose(page, "2012")
    expect(legend).not_to_contain_text("ESTIMATE")
    expect(page.locator("#layers label")).to_have_text(
        ["Ss", "S1", "PGA", "CRS", "CR1", "Uncertainty"]
    )
    expect(page.locator(".level").first).to_be_visible()
    labelled = page.evaluate(f"""[...document.querySelectorAll(".level")].map((label) => {{
        const {{lat, lng}} = {MAP}.layerPointToLatLng([label.offsetLeft, label.offsetTop]);
        return [lat, lng, Number(label.textContent)];
    }})""")
    for lat, lon, level in labelled:
        assert lookup(lat, lon, edition=2012).hazard["ss"].value == pytest.approx(level, rel=0.03)

    page.click("#map-options summary")
    page.get_by_label("Contours").uncheck()
    page.get_by_label("Town names").uncheck()
    expect(page.locator(".level, .town")).to_have_count(0)


def test_the_uncertainty_view_shows_the_official_points(viewer):
    page = viewer({"view": "9_-1.582_103.616"})
    choose(page, "Uncertainty")
    expect(page.locator("#legend")).to_contain_text("Published official value")
    expect(page.locator(".leaflet-dots-pane canvas").first).to_be_attached()
    page.mouse.move(*pixel_of(page, -1.582, 103.616))
    # Jambi, in data/sources/sni2019_points.csv
    expect(page.locator(".leaflet-tooltip data")).to_have_text(["0.334", "0.264", "0.164"])
    choose(page, "2012")
    expect(page.locator(".leaflet-dots-pane canvas, .leaflet-tooltip")).to_have_count(0)


def test_openstreetmap_is_off_until_asked_for_and_fails_quietly(viewer):
    """Its requests are answered inside the browser, and never sent."""
    page = viewer(failing=STREET_TILES.pattern)
    jakarta = page.locator(".town", has_text="Jakarta")
    expect(jakarta).to_be_visible()
    page.route(STREET_TILES, lambda route: route.abort())
    page.click("#map-options summary")
    option = page.get_by_label("OpenStreetMap background")
    with page.expect_event("requestfailed", lambda request: STREET_TILES.match(request.url)):
        option.check()
    page.wait_for_function(
        "[...document.querySelectorAll('.leaflet-tile-pane img')].every((tile) => tile.complete)"
    )
    expect(jakarta).to_be_visible()
    expect(page.locator("#toast")).to_be_empty()
    option.uncheck()

    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "#123456").save(tile, "PNG")
    page.route(STREET_TILES, lambda route: route.fulfill(body=tile.getvalue()))
    option.check()
    eventually(lambda: colours_around(page, *pixel_of(page, -13, 105)) == {"#123456"}, page)
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
    expect(jakarta).to_have_count(0)
