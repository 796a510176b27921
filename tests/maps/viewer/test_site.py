"""Choosing a site, and what the panel then says."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from hazard import lookup
from hazard.atlas.layer import Quality
from hazard.official.values import SERVICE_ADDRESS
from hazard_api.http.app import create_app
from tests.http.live import serving
from tests.maps.viewer.driving import (
    PALEMBANG,
    PHONE,
    PUBLISHED,
    address_of,
    choose,
    eventually,
    expect_result,
    figure,
    next_frame,
    pixel_of,
    search,
    too_wide_for_a_phone,
)
from tests.sites.synthetic import atlas_of, flat

JAVA = {"view": "8_-7.2_110"}


def chosen_position(page):
    address = address_of(page)
    return float(address["lat"]), float(address["lon"])


def test_a_click_and_a_drag_show_what_the_library_gives(viewer):
    page = viewer(JAVA)
    page.mouse.click(*pixel_of(page, -7.5, 110.5))
    expect(page.locator("#site-name")).to_contain_text("° S")
    lat, lon = chosen_position(page)
    assert (lat, lon) == pytest.approx((-7.5, 110.5), abs=0.01)
    result = lookup(lat, lon)
    expect_result(page, result)
    ss = result.hazard["ss"]
    expect(page.locator(".mapped > div").first).to_contain_text(f"{ss.low:.3f}–{ss.high:.3f}")
    for part in ("#verdict", "#hazard", "#chart"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)

    x, y = pixel_of(page, lat, lon)
    page.mouse.move(x, y - 20)
    page.mouse.down()
    page.mouse.move(x - 182, y - 60, steps=3)  # 182 pixels are one degree at this zoom
    page.mouse.up()
    eventually(lambda: chosen_position(page) != (lat, lon), page)
    assert chosen_position(page)[1] == pytest.approx(lon - 1, abs=0.01)

    page.locator("#site-tab").get_by_label("Site class").first.select_option(label="SC – hard soil")
    page.locator("#site-tab").get_by_label("Risk category").select_option("IV")
    expect_result(page, lookup(*chosen_position(page), site_class="SC", risk="IV"))
    expect(figure(page, "ie")).to_have_text("1.50")


def test_search_takes_names_coordinates_links_and_metres(viewer):
    page = viewer(failing="v1/lookup")
    name = page.locator("#site-name")
    page.fill("#search-box", "palemb")
    expect(page.locator("#suggestions li").first).to_contain_text("Palembang")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(name).to_have_text("Palembang, Sumatera Selatan")
    expect(page.locator("#site-subtitle")).to_contain_text(re.compile(r"2\.9\d+° S\s104\.7"))
    expect(page.locator(".pin")).to_be_in_viewport()

    search(page, "102°15'11.65\" BT, 3°47'39\" LS")
    expect(name).to_have_text("3.7942° S 102.2532° E")
    search(page, "https://www.google.com/maps/@-7.7956,110.3695,15z")
    expect(name).to_have_text("7.7956° S 110.3695° E")
    search(page, "-8,65; 115,22")
    expect(name).to_have_text("8.6500° S 115.2200° E")

    page.fill("#search-box", "500000 9900000")
    page.fill("#search-crs input", "UTM 48S")
    page.keyboard.press("Enter")
    expect(name).to_contain_text("105.0000° E")  # the central meridian of zone 48

    search(page, "Sukamaju")
    expect(page.locator("#namesakes")).to_be_visible()
    page.locator("#suggestions li", has_text="Jawa Barat").first.click()
    expect(name).to_have_text(re.compile("Sukamaju, .*Jawa Barat"))
    search(page, "<img src=x>qqq")
    expect(page.locator("#search-error")).to_contain_text('"<img src=x>qqq"')


def test_an_estimate_is_marked_until_the_official_values_are_typed(viewer):
    page = viewer(PALEMBANG | JAVA, permissions=["clipboard-read", "clipboard-write"])
    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text("ESTIMATE, not for final design")
    expect(verdict.locator(".about")).to_have_count(3)
    expect(page.locator(".readout")).to_contain_text("≈")

    verdict.get_by_role("button", name="Enter official values").click()
    page.locator("#official-steps").get_by_role("button").click()
    expect(page.locator("#toast")).to_contain_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == "-2.99, 104.76"
    expect(page.locator("#official-service")).to_have_attribute("href", SERVICE_ADDRESS)

    page.fill("#own-form [name=ss]", "0,3")
    page.get_by_role("button", name="Use these values").click()
    expect(figure(page, "sds")).to_have_text("0.312")
    expect(verdict).to_contain_text("ESTIMATE")  # S1 is still the map's
    page.fill("#own-form [name=s1]", "0.25")
    page.keyboard.press("Enter")
    expect(figure(page, "sd1")).to_have_text("0.350")
    expect(verdict).not_to_contain_text(re.compile("ESTIMATE|≈"))
    expect(page.locator(".mapped .quality")).to_have_text(["user", "user", "estimated"])
    expect(page.locator(".parameters > div", has_text="PGAM")).to_contain_text("≈")

    choose(page, "2012")  # 2019's values are not 2012's
    expect_result(page, lookup(**PALEMBANG, edition=2012))
    choose(page, "2019")
    expect(figure(page, "sds")).to_have_text("0.312")

    page.mouse.click(*pixel_of(page, -7.5, 110.5))  # nor are they another site's
    expect(verdict).to_contain_text("ESTIMATE")
    expect(page.locator("#toast")).to_contain_text("cleared")
    expect(page.locator("#own-form [name=ss]")).to_have_value("")
    page.go_back()
    expect(figure(page, "sds")).to_have_text("0.312")
    expect(page.locator(".pin")).to_be_in_viewport()


def test_an_official_grid_carries_no_estimate_mark_and_adds_its_layers(open_page, tmp_path):
    values = {"ss": 0.3, "s1": 0.25, "pga": 0.15, "tl": 20.0}
    layers = {name: flat(value, quality=Quality.OFFICIAL) for name, value in values.items()}
    with serving(create_app(atlas=atlas_of(tmp_path, "2019", layers))) as url:
        page = open_page(f"{url}/?{urlencode(PALEMBANG)}")
        expect(figure(page, "sds")).to_have_text("0.312")
        expect(figure(page, "tl")).to_have_text("20.0")
        expect(page.locator(".mapped .quality")).to_have_text(["official"] * 3)
        expect(page.locator("#legend")).to_contain_text("Ss on bedrock")
        expect(page.get_by_role("radio", name="TL")).to_be_attached()
        assert not re.search("ESTIMATE|≈", page.locator("body").inner_text())
        page.close()


def test_typed_values_need_no_position(viewer):
    page = viewer({"site_class": "SD"})
    page.get_by_text("Official or your own values").click()
    page.fill("#own-form [name=ss]", "0.3")
    page.fill("#own-form [name=s1]", "0.25")
    page.keyboard.press("Enter")
    expect(page.locator("#verdict data")).to_have_text(["0.312", "0.350", "D"])
    expect(page.locator("#site-name")).to_have_text("Your own values")


def test_a_bad_value_or_a_site_without_an_answer_shows_its_reason_and_no_number(viewer):
    page = viewer(PALEMBANG | {"ss": 30}, failing="v1/lookup")
    reason = page.locator("#site-error")
    expect(reason).to_contain_text("Ss must be a number in g")
    expect(page.locator("#own-form [name=ss]")).to_have_attribute("aria-invalid", "true")
    page.get_by_role("button", name="Back to the map's").click()
    expect_result(page, lookup(**PALEMBANG))

    page.select_option("#site-tab [data-state=site_class]", "SF")
    expect(reason).to_contain_text("site-specific study")
    search(page, "3.14, 101.69")
    expect(reason).to_contain_text("outside Indonesia")
    expect(page.locator("#result data:visible")).to_have_count(0)
    expect(page.locator("#site-actions")).to_be_hidden()


def test_the_2002_zone_is_chosen_where_no_map_gives_it(viewer):
    page = viewer(PALEMBANG | {"lat": -1.6, "lon": 103.6, "edition": 2002})
    expect(page.locator("#site-error")).to_contain_text("choose it above")
    page.select_option("#zone-choice select", "2")
    expect(page.locator("#verdict data")).to_have_text(["0.15", "0.38", "0.23"])  # Tables 5 and 6
    search(page, "Bengkulu")
    expect(figure(page, "zone")).to_have_text("6")
    expect(page.locator(".mapped .quality")).to_have_text("published")


def test_the_chart_reads_along_the_spectrum_and_overlays_classes_and_editions(viewer):
    # South of the city, where no 2002 zone is bundled.
    page = viewer(PUBLISHED | {"lat": -3.3, "ss_2012": 0.264, "s1_2012": 0.165})
    readout = page.locator(".readout data")
    expect(readout).to_have_text(["1.000", "0.312"])
    tick = page.locator("#chart text", has_text=re.compile("^2$")).bounding_box()
    page.mouse.move(tick["x"] + tick["width"] / 2, tick["y"] - 40)
    expect(readout).to_have_text(["2.000", "0.175"])  # SD1 / T
    page.press("#chart", "Home")
    page.press("#chart", "ArrowRight")
    expect(readout).to_have_text(["0.050", "0.167"])  # SDS (0.4 + 0.6 T / T0)
    page.mouse.move(tick["x"] + tick["width"] / 2, tick["y"] - 50)

    choose(page, "Site classes")
    expect(readout).to_have_text(["2.000", "0.067", "0.067", "0.125", "0.175", "0.254"])

    choose(page, "Editions")
    expect(page.locator("#ratios tbody td")).to_have_text(["1.12", "1.12", "1.49"])  # as published
    page.locator("#chart-notes select").select_option("2")
    expect(readout).to_have_text(["2.000", "0.175", "0.118", "0.115"])


def test_a_link_reproduces_the_view(viewer, open_page):
    page = viewer()
    search(page, "Padang")
    expect(page.locator("#site-name")).to_contain_text("Padang")
    for name in ("2012", "PGA", "Site classes"):
        choose(page, name)
    page.select_option("#site-tab [data-state=site_class]", "SC")
    page.click("#map-options summary")
    page.get_by_label("Opacity").fill("40")
    page.get_by_label("Contours").uncheck()
    before = address_of(page)["view"]
    page.locator(".folium-map").get_by_title("Zoom out").click()
    eventually(lambda: address_of(page)["view"] != before, page)
    expect(page.locator(".readout data")).to_have_count(6)

    again = open_page(page.evaluate("location.href"))
    for part in ("#site-head", "#result", "#legend"):
        shown = page.locator(part).inner_text()
        expect(again.locator(part)).to_have_text(shown, use_inner_text=True)
    expect(again.locator("#legend")).to_contain_text("PGA")
    expect(again.locator(".leaflet-hazard-pane")).to_have_css("opacity", "0.4")
    expect(again.get_by_label("Contours")).not_to_be_checked()
    assert pixel_of(again, -1, 100) == pytest.approx(pixel_of(page, -1, 100), abs=1)


def test_a_mangled_link_still_opens(viewer):
    nonsense = dict.fromkeys(["edition", "layer", "view", "chart", "span", "tab"], "constructor")
    page = viewer(PUBLISHED | nonsense | {"lat": "2°59'24\" LS", "place": "<b>{text}</b>"})
    expect(figure(page, "sds")).to_have_text("0.312")
    expect(page.locator("#site-name")).to_have_text("<b>{text}</b>")
    expect(page.locator(".pin")).to_be_in_viewport()


def test_a_slow_reply_never_overwrites_a_newer_one_and_a_failed_one_is_shown(viewer):
    page = viewer(failing="v1/lookup")
    # The first answer is held back after it has arrived, where cancelling no longer stops it.
    page.evaluate("""() => {
        const realFetch = window.fetch;
        window.fetch = async (url, options) => {
            if (!url.includes("v1/lookup") || window.release) return realFetch(url, options);
            const answer = await (await realFetch(url)).json();
            await new Promise((resolve) => (window.release = resolve));
            return {ok: true, json: async () => answer};
        };
    }""")
    page.mouse.click(*pixel_of(page, -1, 101))
    page.wait_for_function("() => Boolean(window.release)")
    expect(page.locator("#result")).to_have_attribute("aria-busy", "true")
    page.mouse.click(*pixel_of(page, -1, 113))
    newer = lookup(*chosen_position(page))
    assert newer.lon > 112
    expect_result(page, newer)
    page.evaluate("window.release()")
    next_frame(page)
    expect_result(page, newer)

    page.route("**/v1/lookup*", lambda route: route.abort(), times=1)
    page.mouse.click(*pixel_of(page, -4, 139))
    expect(page.locator("#site-error")).to_contain_text("did not answer")
    expect(page.locator("#result data:visible")).to_have_count(0)
    page.get_by_role("button", name="Try again").click()
    expect_result(page, lookup(*chosen_position(page)))


def test_the_language_follows_the_browser_and_can_be_switched(viewer):
    page = viewer(PUBLISHED, locale="id-ID")
    expect(page.locator("#verdict data")).to_have_text(["0,312", "0,350", "D"])
    expect(page.locator("html")).to_have_attribute("lang", "id")
    expect(page.locator("#site-name")).to_have_text("2,9900° LS 104,7600° BT")
    expect(page.locator("#notices")).to_contain_text("TL tidak diketahui")
    expect(page.locator("#legend")).to_contain_text("batuan dasar")
    assert not re.search(r"\d\.\d", page.locator("#result").text_content())

    page.get_by_role("link", name="English").click()
    expect(figure(page, "sds")).to_have_text("0.312")
    expect(page.locator("#notices")).to_contain_text("TL is not known")


def test_a_site_can_be_chosen_by_keyboard_alone(viewer):
    page = viewer(JAVA)
    page.keyboard.press("Tab")
    expect(page.locator("#search-box")).to_be_focused()
    for _ in range(6):  # the button, edition, layer, design layers, options, and the map
        page.keyboard.press("Tab")
    expect(page.locator(".folium-map")).to_be_focused()
    page.keyboard.press("ArrowRight")
    eventually(lambda: address_of(page)["view"] != JAVA["view"], page)
    page.keyboard.press("Enter")
    lat, lon = chosen_position(page)
    assert (lat, lon) == pytest.approx((-7.2, 110.44), abs=0.01)  # 80 pixels to the east
    expect_result(page, lookup(lat, lon))


def test_on_a_phone_the_panel_is_a_sheet(viewer):
    page = viewer(JAVA, locale="id-ID", **PHONE)
    page.touchscreen.tap(*pixel_of(page, -7.3, 110.2))
    expect(page.locator("#verdict dl")).to_be_in_viewport(ratio=1)
    expect(page.locator(".pin")).to_be_in_viewport(ratio=1)
    expect(page.locator("#chart")).not_to_be_in_viewport()
    page.tap("#sheet-handle")
    expect(page.locator("#chart")).to_be_in_viewport(ratio=1)
    expect(page.locator("#site-actions")).to_be_in_viewport(ratio=1)
    assert too_wide_for_a_phone(page) == []

    finger = page.context.new_cdp_session(page)
    for kind, heights in (("touchStart", [85]), ("touchMove", [160]), ("touchEnd", [])):
        points = [{"x": 60, "y": y} for y in heights]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(page.locator("#chart")).not_to_be_in_viewport()
