"""The Maps tab in a browser, against a server with a home of its own."""

import re
from base64 import b64encode
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import hazard
from hazard_api.http.app import create_app
from hazard_api.http.settings import Settings
from scripts.printed_maps import PrintedMap, Style
from tests.http.live import serving
from tests.http.test_own_maps import BORNEO, grid
from tests.mapping.digitising import plain_map
from tests.mapping.digitising.test_without_spec import ODD
from tests.maps.viewer.driving import MARKUP, PHONE, choose, expect_result, figure, pixel_of

pytestmark = pytest.mark.slow

READING_MS = 300_000
# The last question about a job's progress may arrive after its end.
ENDED_JOBS = "v1/jobs/"


@pytest.fixture(scope="module")
def own_url(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SNI_HAZARD_HOME", str(tmp_path_factory.mktemp("home")))
        app = create_app()
        with serving(app) as url:
            app.state.settings = Settings(install_origins=(url,))
            yield url


@pytest.fixture
def own_viewer(open_page, own_url):
    def open_(query, failing=ENDED_JOBS, **options):
        return open_page(f"{own_url}/?{urlencode(query)}", failing=failing, **options)

    return open_


def own_maps():
    return [each for each in hazard.list_maps() if not each.bundled]


def button(page, name):
    return page.locator("#maps-tab").get_by_role("button", name=name, exact=True)


def finished(page):
    expect(page.locator("#maps-progress")).to_be_hidden(timeout=READING_MS)
    return page.locator("#maps-verdict")


def drop(page, name, content):
    page.evaluate(
        """([name, content]) => {
            const dataTransfer = new DataTransfer();
            const bytes = Uint8Array.from(atob(content), (each) => each.charCodeAt(0));
            dataTransfer.items.add(new File([bytes], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        [name, b64encode(content).decode()],
    )
    expect(page.locator("#maps-name")).to_have_text(name)


def on_screen(page, x, y):
    """A pixel of the upright map, whether or not the page still lies sideways."""
    box = page.locator("#maps-canvas .original").bounding_box()
    size = max(box["width"], box["height"]) / plain_map.WIDTH
    if box["height"] > box["width"]:
        x, y = y, plain_map.WIDTH - 1 - x
    return box["x"] + (x + 0.5) * size, box["y"] + (y + 0.5) * size


def click_stripes(page, x, y):
    page.mouse.click(*on_screen(page, x, y))


def remove_newest(page, word="Remove"):
    for _ in ("ask", "confirm"):
        button(page, word).first.click()
    expect(button(page, word)).to_have_count(0)
    assert own_maps() == []


def test_the_empty_zone_map_leads_to_a_picture_that_installs_without_typing(own_viewer, tmp_path):
    drawn = PrintedMap(
        Style(210, widening=3.5, edition="2002", zones=True, palette="turbo", legend="bar")
    )
    picture, _ = drawn.save(tmp_path)
    site = {"lat": -2.5, "lon": 120.5, "site_class": "SD", "edition": "2002"}
    page = own_viewer(site, failing=f"{ENDED_JOBS}|v1/lookup")
    page.locator("#result").get_by_role("button", name="Add the standard’s map").click()
    drop(page, picture.name, picture.read_bytes())
    expect(page.locator("#maps-progress")).to_contain_text(
        re.compile("Placing|Finding|Reading|Making"), timeout=READING_MS
    )
    expect(finished(page)).to_contain_text("Zone · SNI 1726:2002")
    expect(page.locator("#maps-canvas .coastline")).to_be_visible()
    assert own_maps() == []

    def covered():
        clip = page.locator("#maps-canvas .result").evaluate("image => image.style.clipPath")
        return float(re.findall(r"[\d.]+", clip)[-1])

    before, line = covered(), page.locator("#maps-swipe i").bounding_box()
    page.mouse.move(line["x"], 300)
    page.mouse.down()
    page.mouse.move(line["x"] - 200, 300)
    page.mouse.up()
    assert covered() == pytest.approx(before - 200, abs=3)

    button(page, "Install").click()
    button(page, "See the site").click()
    zone = hazard.lookup(**site).hazard["zone"]
    assert zone.quality == "digitised"
    expect(figure(page, "zone")).to_have_attribute("value", f"{zone.value:g}")
    choose(page, "Maps")
    remove_newest(page)
    choose(page, "Site")
    expect(page.locator("#result")).to_contain_text("Add the standard’s map")


def test_unusual_limits_are_confirmed_beside_the_pictures_own_legend(own_viewer, tmp_path):
    picture, _ = PrintedMap(ODD).save(tmp_path)
    page = own_viewer({"tab": "maps"})
    page.set_input_files("#maps-file", picture)
    expect(finished(page).locator("h2")).to_have_text("Confirm the legend")
    expect(button(page, "Install")).to_be_hidden()
    expect(page.locator(".swatch-number")).to_have_count(9)
    shown = page.locator("#maps-canvas .original").bounding_box()
    assert shown["width"] > 2 * page.locator("#maps-canvas").bounding_box()["width"]

    line = page.locator("#maps-legend").get_by_label("Limits")
    expect(line).to_have_value(re.compile(r"0\.5; "))
    line.fill("0,1 0,2")
    expect(page.locator("#maps-legend")).to_contain_text("9 colours need 8 limits, and you gave 2")
    line.fill("0,1 0,2 0,35 0,5 0,75 1 1,25 2")
    expect(page.locator(".band-label").nth(3)).to_have_text("0,35 – 0,5")
    button(page, "Confirm the legend").click()
    button(page, "Install").click(timeout=READING_MS)
    expect(page.locator("#maps-news")).to_contain_text("Installed: Ss", timeout=READING_MS)
    ss = hazard.lookup(lat=-3.0, lon=104.0).hazard["ss"]
    assert (ss.quality, {ss.low, ss.high} <= set(ODD.edges)) == ("digitised", True)
    remove_newest(page)


def test_a_refused_picture_is_placed_and_given_its_legend_by_clicking(own_viewer, tmp_path):
    picture, _ = plain_map.save(tmp_path, plain_map.stripes().rotate(90, expand=True))
    page = own_viewer({"tab": "maps", "view": "8_-1_113"})
    page.select_option("#maps-form [name=layer]", "tl")
    page.set_input_files("#maps-file", picture)
    expect(finished(page)).to_contain_text("The coastline of Indonesia was not found")
    expect(button(page, "Install")).to_be_hidden()

    for x, y in [(10, 10), (190, 10), (190, 90), (10, 90)]:
        button(page, "Add a point").click()
        click_stripes(page, x, y + 20 * (x == y == 10))  # the first one is a slip
        expect(page.locator("#maps-picture")).to_be_hidden()
        page.mouse.click(*pixel_of(page, *map(float, plain_map.position(x, y))))
    button(page, "Read again").click()
    expect(finished(page)).to_contain_text(re.compile("point 1 is (19|20|21) pixels from"))
    button(page, "Move point 1").click()
    click_stripes(page, 10, 50)
    page.locator(".control-point").first.hover()
    page.mouse.down()
    page.mouse.move(*on_screen(page, 10, 10), steps=3)
    page.mouse.up()
    button(page, "Read again").click()
    expect(finished(page)).to_contain_text("cannot be installed yet")

    shown = page.locator("#maps-canvas .original").bounding_box()
    assert shown["width"] > shown["height"], "once placed, the page is shown upright"

    # Whatever colours were found, the user gives them from left to right.
    while button(page, "Remove band 1").count():
        button(page, "Remove band 1").click()
    for stripe in (0, 1, 2, 3, 3):
        button(page, "Add a band").click()
        click_stripes(page, 20 + stripe * plain_map.STRIPE, 50)
    button(page, "Colour of band 5").click()
    click_stripes(page, 180, 50)
    expect(button(page, "Colour of band 5")).to_have_css("background-color", "rgb(208, 40, 40)")
    page.get_by_label("Band 1, from").select_option("8")
    button(page, "Read again").click()
    expect(page.locator("#maps-error")).to_contain_text("Give every band its value")
    button(page, "Fill in the rest in order").click()
    button(page, "Read again").click()
    expect(finished(page)).to_contain_text("not checked against known values")

    # A change after the check must be read again before it can be installed.
    page.get_by_label("Band 5, from").select_option("20")
    expect(button(page, "Install")).to_be_hidden()
    button(page, "Read again").click()
    button(page, "Install").click(timeout=READING_MS)
    expect(page.locator("#layers [value=tl]")).to_be_checked()
    middles = (plain_map.position(20 + stripe * plain_map.STRIPE, 50) for stripe in range(5))
    found = [hazard.lookup(lat=float(lat), lon=float(lon)).hazard["tl"] for lat, lon in middles]
    assert [each.value for each in found] == [8, 10, 12, 14, 20]
    remove_newest(page)


def test_a_file_is_forced_and_installed_on_a_phone_in_indonesian(own_viewer):
    page = own_viewer(BORNEO | {"lang": "id"}, failing=f"{ENDED_JOBS}|maps/check", **PHONE)
    expect_result(page, estimate := hazard.lookup(**BORNEO))
    page.click("#sheet-handle")
    page.locator("#result").get_by_role("button", name="Pasang peta dari standar").click()
    expect(page.locator("#maps-form")).to_contain_text("Anda harus berhak")
    drop(page, MARKUP + ".csv", grid(0.2, "ss_475y"))
    expect(page.locator("#maps-error")).to_contain_text("“Tetap lanjutkan”", timeout=READING_MS)
    button(page, "Tetap lanjutkan").click()
    expect(finished(page)).to_contain_text("Baca peringatannya")
    assert own_maps() == []
    assert page.locator("#maps-tab .scroll").evaluate("e => e.scrollWidth <= e.clientWidth")

    button(page, "Pasang").click()
    button(page, "Lihat lokasi").click()
    imported = hazard.lookup(**BORNEO)
    assert imported.design.sds != estimate.design.sds
    expect_result(page, imported)
    choose(page, "Peta")
    remove_newest(page, "Hapus")
    choose(page, "Lokasi")
    expect_result(page, estimate)


def test_a_locked_tab_lists_the_maps_and_says_why(viewer):
    page = viewer({"tab": "maps"})
    expect(page.locator("#maps-locked")).to_contain_text("SNI_HAZARD_INSTALL_ORIGINS")
    expect(page.locator("#maps-list li")).to_have_count(len(hazard.list_maps()) - len(own_maps()))
    expect(page.locator("#maps-form")).to_be_hidden()


def test_another_page_can_neither_frame_the_buttons_nor_send_a_form(open_page, own_url, live_url):
    page = open_page(f"{live_url}/healthz", failing="maps/import|favicon")
    page.set_content(f'<iframe src="{own_url}/?tab=maps" width="900" height="600"></iframe>')
    locked = page.frame_locator("iframe").locator("#maps-locked")
    expect(locked).to_contain_text("inside another page")
    with page.expect_response(re.compile("maps/import")) as sent:
        page.evaluate(
            """([address, table]) => {
                const body = new FormData();
                body.append("file", new File([table], "ss.csv"));
                body.append("edition", "2019");
                return fetch(address, { method: "POST", mode: "no-cors", body }).catch(() => {});
            }""",
            [f"{own_url}/viewer/maps/import", grid(0.2).decode()],
        )
    assert (sent.value.status, own_maps()) == (403, [])
