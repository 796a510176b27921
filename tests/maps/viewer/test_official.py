"""Official values in the viewer, from a stand-in for the ministry's service."""

from unittest import mock
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import hazard
from hazard.official import store
from hazard_api.http.app import create_app
from hazard_api.http.settings import Settings
from scripts.stand_in import Reply, standing_in
from tests.http.live import serving
from tests.maps.viewer.driving import PALEMBANG, address_of, expect_result, figure, pixel_of

pytestmark = pytest.mark.slow

ADDRESS = "https://rsa.ciptakarya.pu.go.id/2021/index.php?pga=0.1572&ss=0.3222&s1=0.2578&tl=6"
PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


@pytest.fixture(scope="module")
def served():
    with standing_in() as ministry, mock.patch("hazard.official.pacing.PAUSE_SECONDS", 0):
        app = create_app()
        with serving(app) as url:
            app.state.settings = Settings(install_origins=(url,))
            yield ministry, url


@pytest.fixture
def ministry(served):
    store.remove_all_sites()
    served[0].visits.clear()
    served[0].answer = lambda *_: None
    return served[0]


@pytest.fixture
def viewer(open_page, served, ministry):
    return lambda query, **options: open_page(f"{served[1]}/?{urlencode(query)}", **options)


def press(page, name):
    page.get_by_role("button", name=name).locator("visible=true").first.click()


def test_from_a_click_on_the_map_to_a_report(viewer, ministry):
    page = viewer({"view": "7_-3_104.5", "site_class": "SD"})
    page.mouse.click(*pixel_of(page, -3.2, 104.3))
    expect(page.locator("#verdict")).to_contain_text("sends the site's position to the ministry")
    assert ministry.visits == []
    press(page, "Get official values")
    expect(page.locator("#verdict")).to_contain_text("Desain Spektra Indonesia, asked on")
    [site] = ministry.asked
    expect_result(page, hazard.lookup(*site, site_class="SD", official=True))

    press(page, "Report")
    with page.expect_download() as download:
        page.locator("#report-form button").first.click()
    report = download.value.path().read_text("utf-8")
    assert ministry.address in report
    assert "ESTIMATE" not in report
    page.keyboard.press("Escape")

    page.mouse.click(*pixel_of(page, -2.6, 104.0))
    expect(page.locator(".verdict.estimate")).to_be_visible()
    page.reload()
    page.click(".stored-mark")
    expect(page.locator("#hazard .quality.official")).to_have_count(3)
    assert ministry.asked == [site]


def test_a_link_sends_nothing_and_a_failure_says_why(viewer, ministry):
    hazard.official_values(-7, 110)
    building = {"system": "SRPMK", "storeys": "3x3.6:6500"}
    query = {"where": "Padang", "lat": -7, "lon": 110, "official": 1} | building
    page = viewer(query, failing="v1/(official|shear)")
    expect(page.locator(".verdict.estimate")).to_be_visible()
    assert ministry.asked == [(-7, 110)]
    ministry.answer = lambda *_: Reply("<html>Maintenance</html>")
    press(page, "Get official values")
    expect(page.locator("#verdict [role=alert]")).to_contain_text("not the expected JSON")
    expect(page.locator(".verdict.estimate")).to_be_visible()


def test_a_pasted_address_keeps_the_site_and_can_be_saved(viewer, ministry):
    page = viewer(PALEMBANG)
    page.fill("#search-box", ADDRESS)
    page.press("#search-box", "Enter")
    expect(page.locator("#hazard .quality.user")).to_have_count(3)
    assert address_of(page).items() >= {"lat": "-2.99", "ss": "0.3222", "tl": "6"}.items()

    page.click("#own-values summary")
    page.locator("#own-form [name=s1]").evaluate(PASTE, ADDRESS.replace("0.3222", "0.35"))
    expect(figure(page, "ss")).to_have_attribute("value", "0.35")
    press(page, "Save for this site")
    expect(page.locator(".stored-mark.user")).to_have_count(1)
    press(page, "Back to the map's")
    press(page, "Use the values that you saved")
    expect(page.locator("#hazard .quality.user")).to_have_count(3)
    page.click("#stored-sites summary")
    press(page, "Remove")
    expect(page.locator(".stored-mark")).to_have_count(0)
    assert ministry.visits == []


def test_a_list_asks_only_after_a_button(viewer, ministry):
    page = viewer({"tab": "list"}, failing="v1/jobs/")
    rows = b"lat,lon\n-6.6,106.8\n0.5,114\n"
    file = {"name": "sites.csv", "mimeType": "text/csv", "buffer": rows}
    page.set_input_files("#list-file", file)
    mark = page.locator("#list-result .estimate-mark")
    expect(mark).to_contain_text("2 of 2")
    assert ministry.visits == []
    press(page, "Only where uncertain")
    expect(mark).to_contain_text("1 of 2")
    press(page, "Get official values")
    expect(page.locator("[data-total=with_result]")).to_have_text("2")
    expect(mark).to_have_count(0)
    assert ministry.asked == [(0.5, 114), (-6.6, 106.8)]
