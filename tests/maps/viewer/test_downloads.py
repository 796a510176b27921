"""The exports, the base shear and the report."""

import httpx2
from playwright.sync_api import expect

from hazard_maps.exports import Format
from tests.maps.viewer.driving import (
    PHONE,
    PUBLISHED,
    choose,
    downloaded,
    report_of,
    too_wide_for_a_phone,
)


def test_every_export_is_offered_and_is_the_services_file(viewer, live_url):
    page = viewer(PUBLISHED, failing="v1/export")
    page.get_by_role("button", name="Download spectrum").click()
    page.select_option("#export-kind", "mcer")
    files = {}
    for button in page.locator("[data-format]").all():
        name, content = downloaded(page, button)
        files[button.get_attribute("data-format"), button.get_attribute("data-plot")] = content
        assert "mcer" in name
    assert {format for format, _ in files} == set(Format)
    served = httpx2.get(f"{live_url}/v1/export/csv", params=PUBLISHED | {"spectrum": "mcer"})
    assert files["csv", ""] == served.content
    assert b"0.468" in files["etabs", ""]  # SMS
    assert files["png", "classes"].startswith(b"\x89PNG")
    assert files["png", "classes"] != files["png", "editions"]

    page.route("**/v1/export/*", lambda route: route.fulfill(status=502, body="Bad gateway"))
    page.get_by_role("button", name="ETABS").click()
    expect(page.locator("#export-dialog [role=alert]")).to_contain_text("error 502")


def test_the_base_shear_follows_the_site_and_goes_into_the_report(viewer, open_page):
    page = viewer(PUBLISHED | {"zone": 2}, failing="v1/shear")
    page.get_by_text("Seismic base shear").click()
    page.select_option("#shear [name=system]", "concrete-special-moment-frame")
    page.fill("[name=count]", "5")
    page.fill("[name=height_m]", "3,5")
    page.fill("[name=weight_kn]", "6.000")
    page.keyboard.press("Enter")
    expect(page.locator("#shear-result")).to_contain_text("6.000")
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

    assert all(text in report_of(page) for text in ["1755.0", "Gedung &lt;A&gt;"])
    page.fill("[name=count]", "1")
    expect(shear).to_have_count(0)  # it is no longer this building's
    assert "1755.0" not in report_of(page)

    choose(page, "2002")
    page.fill("[name=r]", "8")
    page.fill("[name=i]", "1")
    page.fill("[name=period]", "0.4")
    page.keyboard.press("Enter")
    expect(shear).to_have_text("285.0 kN")  # Am I W / R = 0.38 × 6,000 / 8


def test_a_large_force_has_a_decimal_comma_and_comes_into_view(viewer):
    frame = {"system": "concrete-special-moment-frame", "storeys": "5x3.5x6000", "lang": "id"}
    page = viewer(PUBLISHED | frame, **PHONE)
    page.tap("#sheet-handle")
    page.fill("[name=weight_kn]", "60000")
    page.keyboard.press("Enter")
    expect(page.locator("[data-figure=v]")).to_have_text("11\u202f700,0 kN")
    expect(page.locator("[data-figure=v]")).to_be_in_viewport()


def test_the_base_shear_says_whether_the_system_and_the_method_are_permitted(viewer):
    page = viewer(
        PUBLISHED | {"system": "concrete-special-moment-frame", "storeys": "5x3.5x6000"}, **PHONE
    )
    page.tap("#sheet-handle")

    def expect_row(code, result):
        expect(page.locator(f"#shear [data-result={result}] [data-check={code}]")).to_be_visible()

    expect_row("system", "passes")
    expect_row("method", "incomplete")
    expect(page.locator("#shear .why").first).to_contain_text("Not given: Torsional irregularity")
    page.locator("#shear").get_by_text("Irregularities, from").click()
    page.locator("#shear").get_by_role("button", name="Mark the rest as absent").click()
    page.get_by_role("button", name="Calculate").click()
    expect_row("method", "passes")

    page.fill("[name=count]", "40")  # 140 m, where Table 16 asks for T under 3.5 Ts
    page.select_option("#shear [data-type=V2]", "1")
    page.select_option("#shear [name=system]", "concrete-ordinary-moment-frame")
    page.get_by_role("button", name="Calculate").click()
    expect_row("system", "fails")
    expect_row("method", "fails")
    assert too_wide_for_a_phone(page) == []


def test_the_report_is_offered_for_word(viewer):
    page = viewer(PUBLISHED)
    page.get_by_role("button", name="Calculation report").click()
    name, content = downloaded(page, page.get_by_role("button", name="Word"))
    assert (name, content[:2]) == ("sni2019-report.docx", b"PK")
