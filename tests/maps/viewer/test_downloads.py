"""The exports, the base shear and the report."""

import httpx2
from playwright.sync_api import expect

from hazard_maps.exports import Format
from tests.maps.viewer.driving import PUBLISHED, choose, downloaded


def test_every_export_is_offered_and_is_the_services_file(viewer, viewer_url):
    page = viewer(PUBLISHED, failing="v1/export")
    page.get_by_role("button", name="Download spectrum").click()
    page.select_option("#export-kind", "mcer")
    files = {}
    for button in page.locator("[data-format]").all():
        name, content = downloaded(page, button)
        files[button.get_attribute("data-format"), button.get_attribute("data-plot")] = content
        assert "mcer" in name
    assert {format for format, _ in files} == set(Format)
    served = httpx2.get(f"{viewer_url}/v1/export/csv", params=PUBLISHED | {"spectrum": "mcer"})
    assert files["csv", ""] == served.content
    assert b"0.468" in files["etabs", ""]  # SMS
    assert files["png", "classes"].startswith(b"\x89PNG")
    assert files["png", "classes"] != files["png", "editions"]

    page.route("**/v1/export/*", lambda route: route.fulfill(status=502, body="Bad gateway"))
    page.get_by_role("button", name="ETABS").click()
    expect(page.locator("#export-dialog [role=alert]")).to_contain_text("error 502")


def test_the_base_shear_follows_the_site_and_goes_into_the_report(viewer, open_page):
    page = viewer(PUBLISHED | {"zone": 2})
    page.get_by_text("Seismic base shear").click()
    page.select_option("[name=system]", "concrete-special-moment-frame")
    page.fill("[name=count]", "5")
    page.fill("[name=height_m]", "3,5")
    page.fill("[name=weight_kn]", "6.000")
    page.keyboard.press("Enter")
    expect(page.locator("#shear-result")).to_contain_text("6.000 can be read two ways")
    page.fill("[name=weight_kn]", "6000")
    page.keyboard.press("Enter")
    # T = 0.61 s is on the plateau, so V = SDS / R × W = 0.312 / 8 × 30,000 kN.
    shear = page.locator("[data-figure=v]")
    expect(shear).to_have_text("1170.0 kN")
    expect(page.locator("#storey-forces tbody tr")).to_have_count(5)
    page.select_option("#site-tab [data-state=risk]", "IV")
    expect(shear).to_have_text("1755.0 kN")
    expect(open_page(page.evaluate("location.href")).locator("[data-figure=v]")).to_have_text(
        "1755.0 kN"
    )

    def report():
        page.get_by_role("button", name="Calculation report").click()
        page.fill("[name=project]", "Gedung <A>")
        name, content = downloaded(page, page.get_by_role("button", name="Download the report"))
        page.keyboard.press("Escape")
        assert name.endswith(".html")
        return content.decode().replace(",", "").replace("\u202f", "")

    assert all(text in report() for text in ["1755.0", "Gedung &lt;A&gt;"])
    page.fill("[name=count]", "1")
    expect(shear).to_have_count(0)  # it is no longer this building's
    assert "1755.0" not in report()

    choose(page, "2002")
    page.fill("[name=r]", "8")
    page.fill("[name=i]", "1")
    page.fill("[name=period]", "0.4")
    page.keyboard.press("Enter")
    expect(shear).to_have_text("285.0 kN")  # Am I W / R = 0.38 × 6,000 / 8
