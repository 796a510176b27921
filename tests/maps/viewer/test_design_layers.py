from playwright.sync_api import expect

from tests.maps.viewer.driving import PALEMBANG, address_of


def test_a_design_layer_follows_the_panels_site_class(viewer):
    page = viewer(PALEMBANG)
    with page.expect_response(lambda answer: "/sds/tiles/" in answer.url) as tile:
        page.select_option("#design-layer", "sds")
    assert "site_class=SD" in tile.value.url
    expect(page.locator("#legend")).to_contain_text("SDS, site class SD")
    expect(page.locator("#legend .estimate-mark")).to_be_visible()
    expect(page.locator("#layers input:checked")).to_have_count(0)

    with page.expect_response(lambda answer: "/tiles/" in answer.url and "=SE" in answer.url):
        page.locator("#site-tab [data-state=site_class]").select_option("SE")
    page.select_option("#design-layer", "sd1_change")
    expect(page.locator("#legend")).to_contain_text("Cannot tell a rise from a fall")
    assert address_of(page)["layer"] == "sd1_change"

    page.check("#editions [value='2002']")
    expect(page.locator("#layers input:checked")).to_have_value("zone")
    expect(page.locator("#design-layer")).to_have_count(0)
