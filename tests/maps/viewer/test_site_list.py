"""Dropping a site list on the viewer."""

import csv
import io

import numpy as np
import polars as pl
from playwright.sync_api import expect

from hazard import compare, evaluate, lookup
from hazard.batch.existing.ranking import COLOURS
from hazard_maps.colours import SCALES
from tests.maps.viewer.driving import (
    MARKUP,
    band_colour,
    choose,
    colours_around,
    downloaded,
    drop,
    eventually,
    pixel_of,
)

# As Indonesian Excel saves it, with a column of the user's own that is also called status.
SITES = f"""Daftar aset;;;
Nama;Lintang;Bujur;status
{MARKUP};-2,99;104,76;aktif
Gudang;-0,95;100,35;ok
Kuala Lumpur;3,14;101,69;ok
{MARKUP};;;ok
"""


def test_a_dropped_list_is_mapped_summarised_and_downloaded(viewer):
    page = viewer({"site_class": "SD"})
    held = []
    page.route("**/v1/batch*", lambda route: held.append(route), times=1)
    drop(page, "aset.csv", SITES)
    expect(page.locator("#list-progress progress")).to_be_visible()
    eventually(lambda: held, page)[0].continue_()
    expect(page.locator("[data-total]")).to_have_text(["4", "2", "2"])
    expect(page.locator("#list-progress")).to_be_hidden()
    expect(page.locator(".summary")).to_contain_text("ESTIMATE, not for final design: 2 of 2")
    expect(page.locator("[data-rows=warned_rows]")).to_have_count(0)
    abroad, blank = page.locator("[data-rows=bad_rows] li").all()
    expect(abroad).to_contain_text("Kuala LumpurRow 5This position is outside Indonesia.")
    expect(blank).to_contain_text(f"{MARKUP}Row 6No position")

    result = lookup(-2.99, 104.76, site_class="SD")
    spot = pixel_of(page, -2.99, 104.76)
    for name, scale, value in (
        ("SDS", "sds", result.design.sds),
        ("PGA", "pga", result.hazard["pga"].value),
    ):
        choose(page, name)
        colour = band_colour(SCALES[scale], value)
        eventually(lambda: colours_around(page, *spot) == {colour}, page)  # noqa: B023
    page.mouse.click(*spot)
    expect(page.locator(".site-card > b")).to_have_text(MARKUP)
    expect(page.locator(".site-card [data-name=sds]")).to_have_text(f"{result.design.sds:.3f}")

    choose(page, "2012")
    expect(page.locator("[data-total=rows]")).to_have_text("4")
    expect(page.locator(".summary")).not_to_contain_text("ESTIMATE")
    page.select_option("#list-format", label="CSV, decimal commas")
    name, content = downloaded(page, page.get_by_role("button", name="Download the result"))
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))
    assert name == "aset-hazard.csv"
    assert [row["sni_status"] for row in rows][1:] == [
        "ok",
        "outside_indonesia",
        "missing_position",
    ]
    assert rows[0]["edition"] == "2012"

    choose(page, "Site")
    expect(page.locator("#legend")).to_contain_text("Ss on bedrock")
    expect(page.locator(".leaflet-dots-pane canvas")).to_have_count(0)


def test_a_list_that_cannot_be_read_says_why_and_can_be_helped(viewer, tmp_path):
    page = viewer({"tab": "list"}, failing="v1/batch")
    (tmp_path / "utm.csv").write_text("name,easting,northing\nA,473321,9669512\n")
    page.set_input_files("#list-file", tmp_path / "utm.csv")
    expect(page.locator("#list-error")).to_contain_text("metres")
    (tmp_path / "utm.csv").unlink()  # what was chosen is what is read again
    page.fill("#list-reading [name=crs]", "UTM 48S")
    page.keyboard.press("Enter")
    expect(page.locator("[data-total]")).to_have_text(["1", "1", "0"])
    expect(page.locator("#list-error")).to_be_empty()

    drop(page, "two.csv", "name,lat,lon,a,b\nA,3.14,101.69,-2.99,104.76\n")
    expect(page.locator("[data-total]")).to_have_text(["1", "0", "1"])
    page.click("#list-reading summary")
    expect(page.locator("#list-read-as")).to_contain_text("lat = lat")
    page.get_by_label("Latitude (or Y) column").fill("a")
    page.get_by_label("Longitude (or X) column").fill("b")
    page.keyboard.press("Enter")
    expect(page.locator("[data-total]")).to_have_text(["1", "1", "0"])


def test_ten_thousand_sites_add_no_element_each(viewer):
    random = np.random.default_rng(5)
    lat, lon = random.uniform(-8, 4, 10_000).round(3), random.uniform(98, 118, 10_000).round(3)
    good = int((evaluate(lat, lon)["status"] == "ok").sum())
    page = viewer(locale="id-ID")
    drop(
        page, "many.csv", "lat,lon\n" + "".join(f"{a},{b}\n" for a, b in zip(lat, lon, strict=True))
    )
    totals = [f"{count:,}".replace(",", ".") for count in (10_000, good, 10_000 - good)]
    expect(page.locator("[data-total]")).to_have_text(totals)
    assert page.locator("*").count() < 2000
    page.get_by_role("button", name="Tampilkan lagi").first.click()
    expect(page.locator("[data-rows=bad_rows] li")).to_have_count(100)


def test_mistyped_positions_are_corrected_on_request_and_unused_columns_are_named(viewer):
    page = viewer()
    drop(page, "desa.csv", "Nama,Lintang,Bujur,Pagu\nA,-2.99,104.76,5\nB,110.37,-7.8,7\n")
    expect(page.locator("[data-total]")).to_have_text(["2", "1", "1"])
    notes = page.locator("#list-notes")
    expect(notes).to_contain_text("“Correct mistyped positions” applies it")
    expect(notes).to_contain_text("Pagu")
    page.get_by_label("Correct mistyped positions").check()
    expect(page.locator("[data-total]")).to_have_text(["2", "2", "0"])
    expect(page.locator("[data-rows=fixed_rows] li")).to_contain_text(
        ["The position was corrected"]
    )
    expect(page.locator("[data-rows=fixed_rows] button")).to_have_text(["B"])
    _, content = downloaded(page, page.get_by_role("button", name="Download the result"))
    written = pl.read_excel(io.BytesIO(content), engine="openpyxl")
    assert written["position_fixed"].to_list() == [None, "swap_axes"]


def test_existing_buildings_are_ranked_against_todays_edition(viewer):
    page = viewer({"site_class": "SC", "edition": "2012", "tab": "list"})
    page.get_by_label("Rank existing buildings").check()
    rows = ["Baru,-2.99,104.76,2024", f"{MARKUP},-3.7942,102.2532,2006", "Lama,3.59,98.67,1980"]
    drop(page, "sekolah.csv", "\n".join(["Nama,Lintang,Bujur,Tahun dibangun", *rows]))
    expect(page.locator("[data-total]")).to_have_text(["3", "1", "1"])
    expect(page.locator(".caveat")).to_contain_text("demand, not capacity")
    ratio = compare(-3.7942, 102.2532, site_class="SC", year=2006).existing.demand_ratio
    first, second = page.locator("[data-rows=ranked_rows] li").all()
    expect(first).to_contain_text(f"1. {MARKUP}≈{ratio:.2f}Kota Bengkulu")
    expect(second).to_contain_text("2. Baru1.00")
    expect(page.locator("[data-rows=before_2003]")).to_contain_text("Lama")
    # A ratio of exactly 1 has the colour of the bar that counts it.
    expect(page.locator(".histogram data").nth(1)).to_have_text("1")
    spot = pixel_of(page, -2.99, 104.76)
    eventually(lambda: colours_around(page, *spot) == {COLOURS[1]}, page)
