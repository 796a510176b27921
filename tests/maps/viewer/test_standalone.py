"""The self-contained maps: of a batch's results, and of a layer."""

import re

import folium
import pandas as pd
import polars as pl
import pytest
from playwright.sync_api import expect

from hazard import lookup
from hazard.batch import evaluate_table
from hazard.errors import InvalidInputError
from hazard_maps.colours import SCALES
from hazard_maps.hazard_map import hazard_map
from hazard_maps.results_map import results_map, write_results_map
from hazard_maps.viewer.site_columns import site_columns
from tests.maps.viewer.driving import MAP, MARKUP, band_colour, colours_around, eventually, pixel_of

SITES = {
    "owner": ["Confidential Ltd"] * 4,
    "site name": ["Gudang", MARKUP, "Abroad", None],
    "lat": [-2.99, -2.99, 3.14, None],
    "lon": [104.76, 104.76, 101.69, None],
    "status": ["built", "planned", "ok", "ok"],
}
LINKED_FILE = re.compile(r"<(?:script|link)[^>]* (?:src|href)=\"(?!data:)([^\"]+)")


def test_batch_writes_a_map_that_works_alone(cli, tmp_path, open_page):
    pl.DataFrame(SITES).write_csv(tmp_path / "sites.csv")
    run = cli("batch", tmp_path / "sites.csv", "-o", tmp_path / "sites.html", "--site-class", "SD")
    html = (tmp_path / "sites.html").read_text("utf-8")
    assert LINKED_FILE.findall(html) == [], run.err
    assert "Confidential" not in html

    page = open_page((tmp_path / "sites.html").as_uri(), offline=True)
    expect(page.locator("[data-total]")).to_have_text(["4", "2", "2"])
    expect(page.locator("#legend")).to_contain_text("ESTIMATE")
    expect(page.locator("[data-rows=bad_rows] li").last).to_contain_text("Site no. 4No position")
    sds = lookup(-2.99, 104.76, site_class="SD").design.sds
    spot = pixel_of(page, -2.99, 104.76)
    eventually(lambda: colours_around(page, *spot) == {band_colour(SCALES["sds"], sds)}, page)
    page.mouse.click(*spot)
    expect(page.locator(".site-card > b")).to_have_text(MARKUP)
    expect(page.locator(".site-card [data-name=sds]")).to_have_text(f"{sds:.3f}")
    page.get_by_role("button", name="2 of 2 at this spot").click()
    expect(page.locator(".site-card > b")).to_have_text(["Gudang"])


def test_zones_and_a_list_with_no_result_are_mapped_too(tmp_path, open_page):
    table = pl.DataFrame(SITES)
    write_results_map(evaluate_table(table, edition=2002, zone=2), tmp_path / "zones.html", "id")
    page = open_page((tmp_path / "zones.html").as_uri())
    expect(page.locator("#legend")).to_contain_text("Wilayah gempa")
    expect(page.locator(".classes b")).to_have_text(["2"])

    write_results_map(evaluate_table(table.tail(1)), tmp_path / "none.html")
    page.goto((tmp_path / "none.html").as_uri())
    expect(page.locator("[data-total]")).to_have_text(["1", "0", "1"])


def test_a_notebook_shows_the_map_in_its_frame(tmp_path, open_page):
    chart = results_map(evaluate_table(pd.DataFrame(SITES)))
    assert isinstance(chart, folium.Map)
    chart._repr_html_()  # a cell may be shown more than once
    cell = f'<meta charset="utf-8">{chart._repr_html_()}'
    (tmp_path / "notebook.html").write_text(cell, "utf-8")
    frame = open_page((tmp_path / "notebook.html").as_uri()).frame_locator("iframe")
    expect(frame.locator("[data-total]")).to_have_text(["4", "2", "2"])


def test_pandas_polars_and_several_editions_give_the_same_columns():
    columns = site_columns(evaluate_table(pl.DataFrame(SITES)))
    assert columns["name"] == SITES["site name"]
    assert columns["status"] == ["ok", "ok", "outside_indonesia", "missing_position"]
    assert site_columns(evaluate_table(pd.DataFrame(SITES))) == columns
    newest = site_columns(evaluate_table(pl.DataFrame(SITES), edition="all"))
    assert newest == columns


def test_a_table_that_was_not_evaluated_is_refused():
    with pytest.raises(InvalidInputError, match="not the result of a batch"):
        results_map(pl.DataFrame(SITES))


def test_the_hazard_map_lines_up_with_the_numbers(tmp_path, open_page):
    hazard_map(2012, "S1").save(tmp_path / "s1.html")
    assert LINKED_FILE.findall((tmp_path / "s1.html").read_text("utf-8")) == []
    page = open_page((tmp_path / "s1.html").as_uri(), offline=True)
    expect(page.locator("#legend")).to_contain_text("SNI 1726:2012 · S1")
    expect(page.locator(".level").first).to_be_visible()
    page.add_style_tag(content=".leaflet-contours-pane, .leaflet-labels-pane { display: none }")
    for lat, lon in ((4.5, 97.3), (-1.5, 102.5), (-7.3, 110.0), (-6.0, 139.5)):
        page.evaluate(f"void {MAP}.setView([{lat}, {lon}], 7, {{animate: false}})")
        colour = band_colour(SCALES["s1"], lookup(lat, lon, edition=2012).hazard["s1"].value)
        spot = pixel_of(page, lat, lon)
        eventually(lambda: colour in colours_around(page, *spot, reach=2), page)  # noqa: B023


def test_a_layer_that_the_edition_lacks_is_refused():
    with pytest.raises(InvalidInputError, match="has no layer"):
        hazard_map(2002, "ss")


def test_a_users_own_popup_brings_the_files_that_folium_needs():
    chart = hazard_map(2002)
    folium.Marker([-6.2, 106.8], popup="Office").add_to(chart)
    linked = LINKED_FILE.findall(chart.get_root().render())
    assert any("jquery" in link for link in linked)
    assert not any(link.endswith("/leaflet.js") for link in linked)
