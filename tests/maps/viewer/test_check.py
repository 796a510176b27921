"""The building check in the viewer."""

import re

from playwright.sync_api import expect

import hazard
from scripts.benchmark_etabs import CASES, SPECTRUM_CASES, export, write
from tests.building.samples import EXAMPLE
from tests.maps.viewer.driving import PHONE, PUBLISHED, drop, report_of, too_wide_for_a_phone

FRAME = "concrete-special-moment-frame"


def expect_check(page, check):
    """The table has the library's rows, each under its own result."""
    expect(page.locator("#check-verdict")).to_contain_text(check.summary.en)
    expect(page.locator("#check-verdict")).to_have_attribute("data-result", check.verdict)
    for result in {row.result for row in check.checks}:
        names = [row.name.en for row in check.checks if row.result == result]
        expect(page.locator(f"#check [data-result={result}] [scope=row]")).to_contain_text(names)


def test_a_dropped_workbook_asks_for_its_system_and_cases_and_gives_the_table(viewer, tmp_path):
    path = write(tmp_path / "model.xlsx", export(3, CASES | SPECTRUM_CASES))
    page = viewer(PUBLISHED | {"tab": "list"}, failing="v1/check/file")
    drop(page, path.name, path.read_bytes())
    expect(page.locator("#check-result")).to_contain_text("does not name its structural system")
    keys = page.locator("#check optgroup option").evaluate_all("all => all.map((o) => o.value)")
    assert len(set(keys)) == 85
    page.select_option("#check [name=system]", FRAME)
    expect(page.locator("#check-result")).to_contain_text("the earthquake cases in direction x")
    page.check("#missing-form [name=case_x][value=RSX]")
    page.check("#missing-form [name=case_y][value=RSY]")

    building = hazard.read_etabs(path, FRAME, case_x="RSX", case_y="RSY")
    expect_check(page, hazard.check_building(building, hazard.lookup(**PUBLISHED)))
    expect(page.locator("#check-result")).to_contain_text('Direction x is load case "RSX"')
    expect(page.locator("#check-result")).not_to_contain_text(re.compile("`|--"))

    page.select_option("#site-tab [data-state=risk]", "IV")
    check = hazard.check_building(building, hazard.lookup(**PUBLISHED, risk="IV"))
    expect(page.locator("#check-verdict")).to_contain_text("risk category IV")
    expect_check(page, check)
    assert check.summary.en.replace(",", "") in report_of(page)


def test_the_form_asks_for_all_that_is_missing_and_the_answers_give_a_pass(viewer):
    page = viewer({"ss": 0.3, "s1": 0.25, "site_class": "SD"}, failing="v1/check/file", **PHONE)
    page.set_input_files("#check-file", EXAMPLE / "model.xlsx")
    expect(page.locator("#missing-form .field")).to_have_count(6)
    expect(page.locator("#check .needed")).to_have_count(7)
    page.select_option("#check [name=system]", FRAME)
    expect(page.locator("[data-key='x.force_scale']")).to_contain_text("at least 1.169")
    assert too_wide_for_a_phone(page) == []
    page.select_option("#missing-form [name=accidental_torsion]", "true")
    for key, typed in {"force_scale": "1,18", "setback_mm": "3000"}.items():
        for direction in "xy":
            page.fill(f"[name='{direction}.{key}']", typed)
    page.locator("#check").get_by_text("Mark the rest as absent").click()
    expect(page.locator("#check-verdict")).to_have_attribute("data-result", "passes")
    expect(page.locator("[data-check=non_parallel]")).to_contain_text("passes, as stated")


def test_incomplete_never_looks_like_a_pass(viewer):
    office = (EXAMPLE / "office-check.toml").read_text()
    page = viewer(PUBLISHED, **PHONE)
    verdict = page.locator("#check-verdict")

    def look():
        return verdict.evaluate("box => getComputedStyle(box).border")

    drop(page, "office.toml", office)
    expect(verdict).to_have_attribute("data-result", "passes")
    expect(verdict).to_be_in_viewport()
    passing = look()
    drop(page, "office.toml", office.replace("H2 = false, ", ""))
    expect(verdict).to_have_attribute("data-result", "incomplete")
    assert "dashed" in look() != passing
    assert too_wide_for_a_phone(page) == []
    page.select_option("#check [data-type=H2]", "0")
    expect(verdict).to_have_attribute("data-result", "passes")


def test_the_files_own_risk_and_irregularities_hold(viewer, tmp_path):
    office = (EXAMPLE / "office-check.toml").read_text()
    path = tmp_path / "school.toml"
    path.write_text(office.replace('"II"', '"IV"').replace("H4 = false", "H4 = true"))
    check = hazard.check_building(hazard.read_building(path), hazard.lookup(**PUBLISHED, risk="IV"))
    page = viewer(PUBLISHED, failing="v1/check")
    page.set_input_files("#check-file", path)
    expect_check(page, check)
    expect(page.locator("#site-tab [data-state=risk]")).to_have_value("IV")

    page.locator("#check").get_by_text("Irregularities, from").click()
    with page.expect_request("**/v1/check?*") as sent:
        page.select_option("#check [data-type=H4]", "0")
    assert sent.value.post_data_json["building"]["irregularities"]["H4"] is True
