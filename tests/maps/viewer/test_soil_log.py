"""A soil log in the viewer."""

from playwright.sync_api import expect

from hazard import lookup
from tests.maps.viewer.driving import MARKUP, address_of, drop, expect_result, report_of

VALUES = {"ss": 1.5, "s1": 0.6}  # where unknown soil has Fa = 1.2, and SE has 0.8
TWO = "borehole,top,bottom,N\nBH-1,0,30,60\nBH-2,0,10,20\nBH-2,10,30,25\n"


def test_a_log_gives_the_site_the_building_and_the_report_their_class(viewer):
    building = {"system": "concrete-special-moment-frame", "storeys": "2x3x1000"}
    page = viewer(VALUES | building | {"site_class": "SA"})
    drop(page, f"{MARKUP}.csv", TWO)
    expect_result(page, lookup(**VALUES, site_class="SD"))
    expect(page.locator("#soil-in-use")).to_contain_text(f"{MARKUP}.csv, BH-2")
    expect(page.locator("#soil-in-use")).to_contain_text("Use “Borehole” to pick one")
    assert page.locator("img.profile").evaluate("image => image.decode().then(() => true)")
    assert address_of(page)["site_class"] == "SD"

    page.get_by_label("Borehole").select_option(label="BH-1 (SC)")
    expect_result(page, lookup(**VALUES, site_class="SC"))
    expect(page.locator("[data-figure=v]")).to_have_text("300.0 kN")  # 1.2 g / 8 × 2,000 kN
    assert "BH-1" in report_of(page)

    page.locator("#soil").get_by_role("button", name="Remove this file").click()
    expect_result(page, lookup(**VALUES, site_class="SA"))


def test_a_short_or_unread_log_is_unknown_soil(viewer):
    page = viewer(VALUES | {"site_class": "SA"}, failing="v1/soil")
    drop(page, "short.csv", "depth,N\n2,55\n4,60\n")
    expect(page.locator("#soil-result .verdict")).to_contain_text("Not known")
    expect_result(page, lookup(**VALUES))
    page.get_by_label("Continue the last layer").check()
    expect_result(page, lookup(**VALUES, site_class="SC"))
    assert "continued" in report_of(page)

    log = {"name": "odd.csv", "mimeType": "text/csv", "buffer": b"depth,hasil\n15,20\n30,25\n"}
    page.set_input_files("#soil-file", log)
    expect(page.locator("#soil-result")).to_contain_text("“n=NAME” under “Columns”")
    expect_result(page, lookup(**VALUES))
    page.locator("#soil").get_by_label("Columns").fill("n=hasil")
    page.keyboard.press("Enter")
    expect_result(page, lookup(**VALUES, site_class="SD"))
